"""The sparse part of encoding: block columns that one check solves by rotations alone.

Block columns are declared known from the left, and whenever a block row is left with one unknown
circulant it solves that column. A solved column depends only on columns to its left, so it can
never belong to the earliest message positions. The block rows that solve nothing (the gap, in
Richardson and Urbanke's words) constrain the declared columns, and go to a dense solver.
"""

from dataclasses import dataclass

import numpy as np

from ldpcforge.design.code import Bits, Integers, QCCode
from ldpcforge.design.support.jit import compiled

_BYTES_A_SLICE = 1 << 29


@dataclass(frozen=True)
class Triangle:
    """A list of steps `slot[target] += x^-shift * slot[source]` on arrays (slot, lift, width).

    There is a slot for each block column, then one for the check sum of each gap row.
    """

    declared: Integers
    gap: int
    slots: int
    targets: Integers
    sources: Integers
    shifts: Integers

    def solve(self, values: Bits) -> None:
        """From the declared columns, and zeros elsewhere, fill in all the other slots."""
        _run(values, self.targets, self.sources, self.shifts)

    def trace_back(self, effects: Bits) -> None:
        """Run the steps backwards, to find what each column adds to each gap row's check sum."""
        _run(
            effects, self.sources[::-1].copy(), self.targets[::-1].copy(), self.shifts[::-1].copy()
        )


def triangulate(code: QCCode) -> Triangle:
    rows, columns, shifts = (part.copy() for part in code.circulants.T)
    by_column = np.argsort(columns, kind="stable")
    column_start = np.concatenate([[0], np.cumsum(code.column_degrees)])
    pivots = np.empty(code.block_rows, np.int64)
    unknowns, unknown_sum = code.row_degrees, np.zeros(code.block_rows, np.int64)
    np.add.at(unknown_sum, rows, np.arange(len(rows)))
    pivots = pivots[: _peel(rows, columns, by_column, column_start, unknowns, unknown_sum, pivots)]

    gap_rows = np.setdiff1d(rows, rows[pivots])
    used_rows = np.concatenate([rows[pivots], gap_rows])
    turn, target, own_shift = np.zeros((3, code.block_rows), np.int64)
    turn[used_rows] = np.arange(len(used_rows))
    target[rows[pivots]] = columns[pivots]
    target[gap_rows] = code.block_columns + np.arange(len(gap_rows))
    own_shift[rows[pivots]] = shifts[pivots]
    steps = np.delete(np.arange(len(rows)), pivots)
    steps = steps[np.argsort(turn[rows[steps]], kind="stable")]
    return Triangle(
        declared=np.delete(np.arange(code.block_columns), columns[pivots]),
        gap=len(gap_rows),
        slots=code.block_columns + len(gap_rows),
        targets=target[rows[steps]],
        sources=columns[steps],
        shifts=(shifts[steps] - own_shift[rows[steps]]) % code.lift,
    )


@compiled
def _peel(
    rows: Integers,
    columns: Integers,
    by_column: Integers,
    column_start: Integers,
    unknowns: Integers,
    unknown_sum: Integers,
    pivots: Integers,
) -> int:
    """List the circulants that solve their column, in order, and return how many there are.

    A row's `unknown_sum` adds up the indices of its unknown circulants, so it names the last one.
    """
    known = np.zeros(len(column_start) - 1, np.uint8)
    ready = np.zeros(len(unknowns), np.int64)
    waiting = solved = leftmost = 0
    for row in range(len(unknowns)):
        if unknowns[row] == 1:
            ready[waiting] = row
            waiting += 1
    while leftmost < len(known):
        if waiting:
            waiting -= 1
            if unknowns[ready[waiting]] != 1:
                continue
            pivots[solved] = unknown_sum[ready[waiting]]
            column = columns[pivots[solved]]
            solved += 1
        else:
            column = leftmost
            leftmost += 1
            if known[column]:
                continue
        known[column] = 1
        for index in range(column_start[column], column_start[column + 1]):
            row = rows[by_column[index]]
            unknowns[row] -= 1
            unknown_sum[row] -= by_column[index]
            if unknowns[row] == 1:
                ready[waiting] = row
                waiting += 1
    return solved


def _run(values: Bits, targets: Integers, sources: Integers, shifts: Integers) -> None:
    slots, lift, width = values.shape
    flat = values.reshape(slots, lift * width)
    stride = _BYTES_A_SLICE // max(lift * width, 1) + 1
    for first in range(0, len(targets), stride):
        part = slice(first, first + stride)
        _add_rotated(flat, targets[part], sources[part], shifts[part] * width)


@compiled
def _add_rotated(values: Bits, targets: Integers, sources: Integers, shifts: Integers) -> None:
    size = values.shape[1]
    for step in range(len(targets)):
        target, source, shift = values[targets[step]], values[sources[step]], shifts[step]
        # Slices that start at 0 let the compiler use vector instructions.
        head, tail = source[shift:], target[size - shift :]
        for i in range(len(head)):
            target[i] ^= head[i]
        for i in range(len(tail)):
            tail[i] ^= source[i]
