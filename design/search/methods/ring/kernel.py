"""The compiled depth-first search of the ring form. `form.py` holds its state and drives it."""

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers
from ldpcforge.design.support.jit import compiled

# Places in `counters`.
DEPTH, DEEPEST, WORK, STAMP = range(4)


@compiled
def grow(
    column_starts: Integers,
    starts: Integers,
    columns: NDArray[np.int32],
    coefficients: NDArray[np.int32],
    samples: Integers,
    widths: Integers,
    pools: NDArray[np.int32],
    sizes: Integers,
    cursors: Integers,
    values: Integers,
    known_sums: Integers,
    guilty: Integers,
    counters: Integers,
    work: int,
) -> bool:
    """Go on until `values` is complete (True), the tree is used up, or `work` is reached.

    `pools[d, :sizes[d]]` are the values of column `d` that fit the columns before it. A cursor of
    -1 marks a pool that is new. Its first `samples[d]` values are then ranked by how many of the
    others each leaves, and the best `widths[d]` are tried in turn.
    """
    count, lift = len(values), len(guilty)
    scores = np.zeros(lift, dtype=np.int64)
    while counters[DEPTH] >= 0 and counters[WORK] < work:
        depth = counters[DEPTH]
        counters[DEEPEST] = max(counters[DEEPEST], depth)
        pool, size, wanted = pools[depth], sizes[depth], count - depth - 1
        if wanted == 0:
            values[depth] = pool[0]
            return True
        first, last = column_starts[depth + 1], column_starts[depth + 2]
        ranking = cursors[depth] < 0
        if ranking:
            for form in range(first, last):
                total = 0
                for slot in range(starts[form], starts[form + 1] - 2):
                    total += coefficients[slot] * values[columns[slot]]
                known_sums[form] = total
            counters[WORK] += starts[last] - starts[first]
            begin, end = 0, min(samples[depth], size)
        elif cursors[depth] < min(widths[depth], size):
            begin, end = cursors[depth], cursors[depth] + 1
        else:
            counters[DEPTH] -= 1
            continue
        cursors[depth] += 1

        for index in range(begin, end):
            value = pool[index]
            counters[STAMP] += 1
            stamp = counters[STAMP]
            for form in range(first, last):
                slot = starts[form + 1] - 1
                total = known_sums[form] + coefficients[slot - 1] * value
                rest = lift - np.int64(np.uint64(total) % np.uint64(lift))
                divisor = coefficients[slot]
                if divisor == 1:
                    guilty[rest if rest < lift else 0] = stamp
                elif rest % divisor == 0:
                    period = lift // divisor
                    for other in range(rest // divisor % period, lift, period):
                        guilty[other] = stamp
            counters[WORK] += last - first + size
            # A value whose subtree is done is left out of its later siblings' subtrees.
            left = 0
            for place in range(begin, size):
                if guilty[pool[place]] != stamp and place != index:
                    pools[depth + 1, left] = pool[place]
                    left += 1
            scores[index] = left
            if not ranking and left:
                counters[DEEPEST] = max(counters[DEEPEST], depth + 1)
                if left >= wanted:
                    values[depth], sizes[depth + 1], cursors[depth + 1] = value, left, -1
                    counters[DEPTH] += 1

        if ranking:
            for index in range(1, end):
                while index and scores[index - 1] < scores[index]:
                    scores[index - 1], scores[index] = scores[index], scores[index - 1]
                    pool[index - 1], pool[index] = pool[index], pool[index - 1]
                    index -= 1
            if end == size:
                while sizes[depth] and scores[sizes[depth] - 1] < wanted:
                    sizes[depth] -= 1
    return False
