"""The systematic encoder of any code, dependent rows included."""

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import Bits, Integers, QCCode, as_bits
from ldpcforge.design.encoding.binary_gap import BinaryGap
from ldpcforge.design.encoding.circulant_gap import CirculantGap
from ldpcforge.design.encoding.payload import payload_bits
from ldpcforge.design.encoding.triangle import triangulate
from ldpcforge.design.matrices import AnyCode, as_code
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.progress import Progress, ignore

_MOST_BYTES = 3 << 30
_BITS_A_BATCH = 1 << 21


class Encoder:
    """Turns messages of `k` bits into codewords that hold them at `message_positions`.

    `k` is n minus the rank, so it exceeds n - m when rows are dependent. The positions, counted
    from 0, are the earliest that the matrix allows: 0 to k - 1 whenever that is possible. They
    depend on the parity-check matrix alone, not on its lift or the order of its rows.
    A codeword has all n bits, and `transmitted` leaves out the punctured ones.

    With a `payload`, only that many of the first message bits carry data, and the rest are 0.
    `encode` then takes, and `extract` gives, the payload alone. By default it is all `k` bits.
    """

    def __init__(
        self, code: AnyCode, *, payload: int | str | None = None, progress: Progress = ignore
    ) -> None:
        self.code = code = as_code(code)
        # Very many small circulants are quicker as packed bits than as polynomials.
        blocks = _at_lift_one(code) if 1 < code.lift < 32 and code.block_rows > 64 else code
        lift = self._lift = blocks.lift
        triangle = self._triangle = triangulate(blocks)
        self._gap: BinaryGap | CirculantGap
        if lift == 1:
            _check_memory(code, BinaryGap.bytes_needed(triangle))
            self._gap = BinaryGap(triangle, progress)
        else:
            _check_memory(code, CirculantGap.bytes_needed(triangle, lift))
            self._gap = CirculantGap(triangle, lift, progress)

        message_bits = np.zeros(blocks.block_columns, np.int64)
        message_bits[triangle.declared] = lift
        for block, parity_bits in self._gap.parity_bits.items():
            message_bits[block] -= parity_bits
        self.message_positions: Integers = np.flatnonzero(np.arange(lift) < message_bits[:, None])
        self.message_positions.flags.writeable = False
        self.k: int = len(self.message_positions)
        self.payload: int = self.k if payload is None else payload_bits(payload, self.k, code.name)
        self.payload_positions: Integers = self.message_positions[: self.payload]

    def encode(self, messages: ArrayLike) -> Bits:
        """The codeword of one message, or a row of codewords for a row of messages."""
        bits = as_bits(messages, self.payload, "message" if self.payload == self.k else "payload")
        rows = np.atleast_2d(bits)
        words = np.empty((len(rows), self.code.n), np.uint8)
        stride = max(_BITS_A_BATCH // self.code.n, 16)
        for first in range(0, len(rows), stride):
            words[first : first + stride] = self._encode_columns(rows[first : first + stride].T).T
        return words if bits.ndim == 2 else words[0]

    def extract(self, words: ArrayLike) -> Bits:
        """The message bits of one word of n bits, or of each row of an array of words."""
        return as_bits(words, self.code.n, "word")[..., self.payload_positions]

    def transmitted(self, words: ArrayLike) -> Bits:
        """One word of n bits, or each row of an array of words, without the punctured bits."""
        sent = ~np.isin(np.arange(self.code.n) // self.code.lift, self.code.punctured)
        return as_bits(words, self.code.n, "word")[..., sent]

    def _encode_columns(self, messages: Bits) -> Bits:
        triangle, frames = self._triangle, messages.shape[1]
        values = np.zeros((triangle.slots, self._lift, frames), np.uint8)
        bits = values.reshape(-1, frames)
        bits[self.payload_positions] = messages
        if self._gap.parity_bits:
            trial = values.copy()
            triangle.solve(trial)
            self._gap.correct(values, trial[triangle.slots - triangle.gap :])
        triangle.solve(values)
        return bits[: self.code.n]


def _at_lift_one(code: QCCode) -> QCCode:
    checks, variables = (ends.ravel() for ends in code.edges())
    return QCCode(code.m, code.n, 1, np.column_stack([checks, variables, np.zeros_like(checks)]))


def _check_memory(code: QCCode, needed: int) -> None:
    if needed > _MOST_BYTES:
        raise InputError(
            f"the rank of {code.name} would take {needed / 2**30:.0f} GB of memory to find, and "
            f"the limit is {_MOST_BYTES >> 30} GB: use a shorter code, or one with a larger lift"
        )
