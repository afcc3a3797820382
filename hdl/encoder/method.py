"""From a code to the sums that encode it, after Richardson and Urbanke.

Most parity columns follow from one block row each, by back-substitution. The block rows that are
left over are the gap. A trial pass with the remaining parity bits at 0 gives the gap's check sums,
dense circulant products turn those into the remaining bits, and a second pass gives the rest.
"""

from collections import defaultdict

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.design.encoding.circulant_gap import CirculantGap
from ldpcforge.design.encoding.encoder import Encoder
from ldpcforge.design.encoding.parity_order import solving_order
from ldpcforge.design.encoding.polynomials import Divisor, multiply, series_inverse
from ldpcforge.design.encoding.triangle import triangulate
from ldpcforge.design.support.progress import ignore
from ldpcforge.hdl.encoder.sums import Operand, Sums

_Blocks = dict[int, Operand | None]


class Method:
    """The structure of a code's encoder. `gap` and `gap_columns` are known before the sums are.

    Columns are numbered here in the order in which they are solved.
    """

    def __init__(self, encoder: Encoder) -> None:
        code = self._code = encoder.code
        self._payload = encoder.payload
        bits = np.bincount(encoder.message_positions // code.lift, minlength=code.block_columns)
        order = solving_order(code, bits)
        self._number = np.argsort(order)
        self._message_bits = bits[order].tolist()
        self._message_start = (np.cumsum(bits) - bits)[order].tolist()
        circulants = code.circulants.copy()
        circulants[:, 1] = self._number[circulants[:, 1]]
        self._triangle = triangulate(
            QCCode(code.block_rows, code.block_columns, code.lift, circulants)
        )
        self.gap = self._triangle.gap
        self.gap_columns = int((bits[order][self._triangle.declared] < code.lift).sum())

    def sums(self) -> Sums:
        code, triangle = self._code, self._triangle
        sums = Sums(code.lift, -(-self._payload // code.lift))
        rows: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for target, source, shift in zip(
            triangle.targets.tolist(), triangle.sources.tolist(), triangle.shifts.tolist(),
            strict=True,
        ):  # fmt: skip
            rows[target].append((source, 1 << shift))

        # `final` has the columns whose value is settled. The others have a `trial` value.
        final: _Blocks = dict.fromkeys(set(range(code.block_columns)) - set(rows))
        trial: _Blocks = {}
        for column in triangle.declared.tolist():
            final[column] = self._message(sums, column)
            if self._message_bits[column] < code.lift:
                trial[column] = final.pop(column)
        settled_part: _Blocks = {}
        for target, terms in rows.items():
            part = sums.add((final[source], shift) for source, shift in terms if source in final)
            rows[target] = terms = [term for term in terms if term[0] not in final]
            if terms or target >= code.block_columns:
                settled_part[target] = part
                trial[target] = sums.add([(part, 1), *((trial[s], shift) for s, shift in terms)])
            else:
                final[target] = part

        check_sums = [trial[slot] for slot in range(code.block_columns, triangle.slots)]
        for column, parity, shift in self._gap_parity(sums, check_sums):
            final[column] = sums.add([(trial[column], 1), (parity, shift)])
        for target, part in settled_part.items():
            if target < code.block_columns:
                terms = rows[target]
                final[target] = sums.add([(part, 1), *((final[s], shift) for s, shift in terms)])
        for column, number in enumerate(self._number.tolist()):
            if column not in code.punctured:
                sums.put_out(final[number])
        return sums

    def _message(self, sums: Sums, column: int) -> Operand | None:
        """A column's message bits, cut from the one or two blocks of the payload that hold them."""
        lift, start = sums.lift, self._message_start[column]
        block, first = divmod(start, lift)
        stop = first + min(self._message_bits[column], self._payload - start)
        pieces = Operand(block, first, min(stop, lift)), Operand(block + 1, 0, stop - lift)
        return sums.add((piece, 1 << first) for piece in pieces if piece.first < piece.stop)

    def _gap_parity(
        self, sums: Sums, check_sums: list[Operand | None]
    ) -> list[tuple[int, Operand | None, int]]:
        """Each column of the gap, its parity bits from bit 0 up, and the shift to their place."""
        lift = sums.lift
        solved: list[tuple[int, Operand | None, int]] = []
        if not self.gap_columns:
            return solved
        for equation in CirculantGap(self._triangle, lift, ignore).equations():
            degree = equation.divisor.degree
            known = [(each, 1) for each in check_sums] + [each[1:] for each in solved]
            factors = equation.on_sums + equation.on_parity
            dividend = sums.add(
                (operand, multiply(_shifts(factor, lift), multiply(shift, 1 << degree, lift), lift))
                for (operand, shift), factor in zip(known, factors, strict=True)
            )
            parity = _quotient(sums, dividend, equation.divisor)
            solved.append((equation.block, parity, _shifts(1 << degree, lift)))
        return solved


def _quotient(sums: Sums, dividend: Operand | None, divisor: Divisor) -> Operand | None:
    """An exact division, as a product with the divisor's inverse power series.

    The machine's products wrap round, so a long one is made of halves that do no harm if they do.
    """
    if dividend is None or not divisor.degree:
        return dividend
    lift, length = sums.lift, sums.lift - divisor.degree
    inverse = series_inverse(divisor.polynomial, length)
    if 2 * length - 1 <= lift:
        product = sums.add([(_bits(dividend, 0, length), _shifts(inverse, lift))])
        return _bits(product, 0, length)
    half = -(-length // 2)
    low, high = _bits(dividend, 0, half), _bits(dividend, half, length)
    inverse_low = _shifts(inverse % (1 << half), lift)
    crossed = sums.add([(low, _shifts(inverse, lift) ^ inverse_low), (high, inverse_low)])
    return sums.add([(low, inverse_low), (_bits(crossed, half, length), 1)])


def _bits(operand: Operand | None, first: int, stop: int) -> Operand | None:
    return operand and Operand(operand.block, first, stop)


def _shifts(polynomial: int, lift: int) -> int:
    """Multiplying by x^e rotates a block away from bit 0, which is the shift -e."""
    mirrored = int(f"{polynomial:0{lift}b}"[::-1], 2)
    return multiply(mirrored, 1 << (1 % lift), lift)
