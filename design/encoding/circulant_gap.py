"""Solves the gap, the rows that back-substitution leaves over, on polynomials mod x^lift - 1.

That ring is no field, and has repeated factors when the lift is even, so a pivot cannot simply be
inverted. Hermite's elimination needs no inverses: Euclid's algorithm gathers a column into one
pivot that divides x^lift - 1. A pivot of degree d leaves d message bits in its block column.
"""

from dataclasses import dataclass

import numpy as np

from ldpcforge.design.code import Bits
from ldpcforge.design.encoding.polynomials import (
    Divisor,
    Spectrum,
    divide,
    euclid,
    from_spectrum,
    spectrum,
    to_coefficients,
    to_integer,
)
from ldpcforge.design.encoding.triangle import Triangle
from ldpcforge.design.support.progress import Progress, Status


@dataclass(frozen=True)
class _Pivot:
    """A block column with parity bits. `column` is what it adds to the gap rows' check sums.

    The `combination` of those rows has the entry `divisor` in this column, and 0 to its right.
    """

    block: int
    column: Spectrum
    combination: Spectrum
    divisor: Divisor


@dataclass(frozen=True)
class GapEquation:
    """What gives the parity bits of `block`, which follow its `divisor.degree` message bits.

    `divisor` times those bits is the sum of `on_sums` times each gap row's check sum, taken with
    all parity bits at 0, and of `on_parity` times the parity bits of the earlier equations.
    """

    block: int
    divisor: Divisor
    on_sums: list[int]
    on_parity: list[int]


class CirculantGap:
    """Takes as parity bits the rightmost declared bits that can satisfy the gap rows."""

    def __init__(self, triangle: Triangle, lift: int, progress: Progress) -> None:
        gap = triangle.gap
        effects = np.zeros((triangle.slots, lift, gap), np.uint8)
        effects[triangle.slots - gap :, 0] = np.eye(gap, dtype=np.uint8)
        combinations = spectrum(effects[triangle.slots - gap :].transpose(0, 2, 1))
        triangle.trace_back(effects)

        self._lift = lift
        self._pivots: list[_Pivot] = []
        for done, block in enumerate(triangle.declared[::-1].tolist()):
            if not len(combinations):
                break
            column = spectrum(effects[block].T)
            entries = from_spectrum(np.einsum("rgf,gf->rf", combinations, column), lift)
            if entries.any():
                combination, divisor = self._gather(combinations, entries)
                self._pivots.append(_Pivot(block, column, combination, divisor))
                combinations = combinations[combinations[:, :, 0].any(axis=1)]
                progress(Status("Finding the rank", done, len(triangle.declared)))
        self.parity_bits = {pivot.block: lift - pivot.divisor.degree for pivot in self._pivots}

    @staticmethod
    def bytes_needed(triangle: Triangle, lift: int) -> int:
        return (triangle.slots + 48 * triangle.gap) * triangle.gap * lift

    def _gather(self, combinations: Spectrum, entries: Bits) -> tuple[Spectrum, Divisor]:
        """Make the pivot of a column with these `entries`, and clear it from `combinations`."""
        lift = self._lift
        # The first pivot is the relation x^lift - 1 = 0 itself, which combines no rows.
        value, pivot = 1 << lift | 1, np.zeros_like(combinations[0])
        for row, entry in enumerate(entries):
            if value == 1:
                break
            polynomial = to_integer(entry)
            if divide(polynomial, value)[1]:
                value, *factors = euclid(value, polynomial)
                mix = spectrum(np.array([[to_coefficients(f, lift) for f in r] for r in factors]))
                mixed = mix[:, :1] * pivot + mix[:, 1:] * combinations[row]
                pivot, combinations[row] = self._reduced(mixed)
                entry[:] = 0
        divisor = Divisor(value, lift)
        rows = np.flatnonzero(entries.any(axis=1))
        multiples = spectrum(divisor.quotients(entries[rows]))[:, None] * pivot
        combinations[rows] = self._reduced(combinations[rows] + multiples)
        return pivot, divisor

    def _reduced(self, values: Spectrum) -> Spectrum:
        return spectrum(from_spectrum(values, self._lift))

    def equations(self) -> list[GapEquation]:
        """The pivots as equations to solve in turn, with as few terms between them as can be."""
        lift, pivots = self._lift, self._pivots
        if not pivots:
            return []
        combinations = np.array([pivot.combination for pivot in pivots])
        for index, pivot in enumerate(pivots[1:], 1):
            entries = from_spectrum(
                np.einsum("rgf,gf->rf", combinations[:index], pivot.column), lift
            )
            quotients = [
                divide(to_integer(entry), pivot.divisor.polynomial)[0] for entry in entries
            ]
            factors = spectrum(np.array([to_coefficients(each, lift) for each in quotients]))
            multiples = factors[:, None] * combinations[index]
            combinations[:index] = self._reduced(combinations[:index] + multiples)
        columns = np.array([pivot.column for pivot in pivots])

        def integers(values: Spectrum) -> list[int]:
            return [to_integer(row) for row in from_spectrum(values, lift)]

        return [
            GapEquation(
                pivots[index].block,
                pivots[index].divisor,
                integers(combinations[index]),
                integers(np.einsum("gf,pgf->pf", combinations[index], columns[:index:-1])),
            )
            for index in reversed(range(len(pivots)))
        ]

    def correct(self, values: Bits, sums: Bits) -> None:
        """Set the parity bits in `values` so that they cancel the gap rows' `sums`."""
        lift = self._lift
        remaining = spectrum(sums.transpose(2, 0, 1))
        for pivot in reversed(self._pivots):
            wanted = from_spectrum(np.einsum("bgf,gf->bf", remaining, pivot.combination), lift)
            # Dividing by x^degree first keeps the correction clear of the message bits.
            degree = pivot.divisor.degree
            parity = pivot.divisor.quotients(np.roll(wanted, -degree, axis=1))
            correction = np.roll(parity, degree, axis=1)
            values[pivot.block] ^= correction.T
            remaining += spectrum(correction)[:, None] * pivot.column
