"""Counts how many turns of a family's members lie inside each of many patterns."""

import numpy as np

from ldpcforge.design.code import Bits, Integers
from ldpcforge.design.support.jit import compiled
from ldpcforge.sim.floor.trials import Rows, Trials

_BUCKETS, _SPREAD = 1 << 13, 769  # Of the hash table for pairs.
_LOOKUP_SECONDS = 3e-9


def turns_inside(trials: Trials, rows: Rows, family: Rows) -> Integers:
    """For each pattern of `rows`, the number of pairs of a member and a turn that it contains."""
    code, weight = trials.code, rows.shape[1]
    columns, offsets = np.divmod(family.astype(np.int64), code.lift)
    # Each block column is kept twice in a row, so that a turn needs no remainder.
    places = 2 * code.lift * columns + (offsets - offsets[:, :1]) % code.lift
    # Members are looked up by their first error, or by the first two if that takes fewer steps.
    in_a_column = len(family) / code.block_columns
    by_pairs = family.shape[1] > 1 and weight < in_a_column
    keys = (places[:, 0] * _SPREAD + places[:, 1]) % _BUCKETS if by_pairs else columns[:, 0]
    order = np.argsort(keys)
    starts = np.searchsorted(keys[order], np.arange(max(_BUCKETS, code.block_columns) + 1))
    counts, wrong = np.zeros(len(rows), np.int64), np.zeros(2 * code.n, np.uint8)
    _count_inside(rows, places[order], starts, by_pairs, code.lift, wrong, counts)
    trials.spent += rows.size * (3 + min(weight, in_a_column)) * _LOOKUP_SECONDS
    return counts


@compiled
def _count_inside(
    rows: Rows,
    places: Integers,
    starts: Integers,
    by_pairs: bool,
    lift: int,
    wrong: Bits,
    counts: Integers,
) -> None:
    weight, size = rows.shape[1], places.shape[1]
    columns, offsets = np.empty(weight, np.int64), np.empty(weight, np.int64)
    for row in range(len(rows)):
        for i in range(weight):
            columns[i], offsets[i] = divmod(rows[row, i], lift)
            at = 2 * lift * columns[i] + offsets[i]
            wrong[at] = wrong[at + lift] = 1
        for i in range(weight):
            first, turn = 2 * lift * columns[i], offsets[i]
            for j in range(weight if by_pairs else 1):
                second = 2 * lift * columns[j] + offsets[j] - turn + lift * (offsets[j] < turn)
                key = (first * _SPREAD + second) & (_BUCKETS - 1) if by_pairs else columns[i]
                for member in range(starts[key], starts[key + 1]):
                    if by_pairs and (places[member, 0] != first or places[member, 1] != second):
                        continue
                    inside = 1
                    while inside < size and wrong[places[member, inside] + turn]:
                        inside += 1
                    counts[row] += inside == size
        for i in range(weight):
            at = 2 * lift * columns[i] + offsets[i]
            wrong[at] = wrong[at + lift] = 0
