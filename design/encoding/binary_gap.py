"""Solves the gap, the rows that back-substitution leaves over, by elimination on packed bits."""

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Bits, Integers
from ldpcforge.design.encoding.triangle import Triangle
from ldpcforge.design.support.jit import compiled
from ldpcforge.design.support.progress import Progress, Status

Words = NDArray[np.uint64]

_WORDS_A_SLICE = 1 << 28


class BinaryGap:
    """Takes as parity bits the rightmost declared columns that can satisfy the gap rows.

    Only the combinations of gap rows are eliminated, never the wide matrix itself. Each pivot has
    a combination with a 1 in the pivot's column, and 0 in every column to its right.
    """

    def __init__(self, triangle: Triangle, progress: Progress) -> None:
        gap = triangle.gap
        words = -(-gap // 64)
        effects = np.zeros((triangle.slots, 1, 8 * words), np.uint8)
        units = np.arange(gap)
        effects[triangle.slots - gap + units, 0, units // 8] = 1 << units % 8
        columns = effects[:, 0].view(np.uint64)
        combinations = columns[triangle.slots - gap :].copy()
        triangle.trace_back(effects)

        pivots = np.empty(gap, np.int64)
        found, waiting = 0, triangle.declared[::-1].copy()
        while found < gap and len(waiting):
            stride = _WORDS_A_SLICE // ((gap - found) * words) + 1
            found = _eliminate(columns, waiting[:stride], combinations, pivots, found)
            waiting = waiting[stride:]
            if found < gap and len(waiting):
                progress(Status("Finding the rank", found, gap))

        self._pivots = pivots[:found]
        self._columns = columns[self._pivots]
        self._combinations = combinations[:found]
        self.parity_bits: dict[int, int] = dict.fromkeys(self._pivots.tolist(), 1)

    @staticmethod
    def bytes_needed(triangle: Triangle) -> int:
        return (triangle.slots + 2 * triangle.gap) * triangle.gap // 8

    def correct(self, values: Bits, sums: Bits) -> None:
        """Set the parity bits in `values` so that they cancel the gap rows' `sums`."""
        frames = values.shape[2]
        packed = np.zeros((frames, self._columns.shape[1] * 8), np.uint8)
        packed[:, : -(-len(sums) // 8)] = np.packbits(sums[:, 0], axis=0, bitorder="little").T
        bits = np.zeros((len(self._pivots), frames), np.uint8)
        _substitute(self._columns, self._combinations, packed.view(np.uint64), bits)
        values[self._pivots, 0] = bits


@compiled
def _dot(first: Words, second: Words) -> bool:
    folded = np.uint64(0)
    for i in range(len(first)):
        folded ^= first[i] & second[i]
    for half in range(5, -1, -1):
        folded ^= folded >> np.uint64(1 << half)
    return bool(folded & np.uint64(1))


@compiled
def _add(target: Words, source: Words) -> None:
    for i in range(len(target)):
        target[i] ^= source[i]


@compiled
def _eliminate(
    columns: Words, candidates: Integers, combinations: Words, pivots: Integers, found: int
) -> int:
    for candidate in candidates:
        column, is_pivot = columns[candidate], False
        for row in range(found, len(combinations)):
            if not _dot(combinations[row], column):
                continue
            if not is_pivot and row != found:
                _add(combinations[found], combinations[row])
            if row != found:
                _add(combinations[row], combinations[found])
            is_pivot = True
        if is_pivot:
            pivots[found] = candidate
            found += 1
    return found


@compiled
def _substitute(columns: Words, combinations: Words, sums: Words, bits: Bits) -> None:
    for pivot in range(len(columns) - 1, -1, -1):
        for frame in range(len(sums)):
            if _dot(combinations[pivot], sums[frame]):
                bits[pivot, frame] = 1
                _add(sums[frame], columns[pivot])
