"""The one symmetry that every schedule keeps: turning all circulants by the same step.

A code may have others, which exchange block rows. Layers and kicks tell those rows apart.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np

from ldpcforge.sim.floor.trials import Rows

Pattern = list[int]  # The positions of its errors.


def distinct(patterns: Iterable[Sequence[int]], lift: int) -> list[Pattern]:
    """One pattern for each orbit among `patterns`, the lightest first."""
    orbits = {turned(pattern, _least_steps(pattern, lift)[0], lift) for pattern in patterns}
    return [list(pattern) for pattern in sorted(orbits, key=lambda each: (len(each), each))]


def orbit_size(pattern: Sequence[int], lift: int) -> int:
    """How many different patterns the turns of this one are."""
    return lift // len(_least_steps(pattern, lift))


def turns_of(pattern: Sequence[int], lift: int) -> list[Pattern]:
    """The pattern and its different turns."""
    return [list(turned(pattern, step, lift)) for step in range(orbit_size(pattern, lift))]


def total_of(by_turns: Iterable[int], lift: int) -> int:
    """How many patterns there are, if only those that begin at offset 0 were counted.

    `by_turns[k]` counts those with k positions in their first block column.
    """
    return int(sum(Fraction(lift * count, k) for k, count in enumerate(by_turns) if count))


def by_weight(patterns: Iterable[Pattern]) -> list[Rows]:
    """The patterns of each weight as an array, the lightest first."""
    groups = groupby(sorted(patterns, key=len), key=len)
    return [np.array(list(group), np.int32) for _, group in groups]


def _least_steps(pattern: Sequence[int], lift: int) -> list[int]:
    """The steps that turn a pattern into the least of its orbit.

    Each brings an error of the first block column to offset 0. The gaps within that column rule
    out most of those, so that a heavy pattern need not be turned in every way.
    """
    column = min(pattern) // lift
    firsts = sorted(bit for bit in pattern if bit // lift == column)
    starts = list(range(len(firsts)))
    for ahead in range(1, len(firsts)):
        gaps = [(firsts[(i + ahead) % len(firsts)] - firsts[i]) % lift for i in starts]
        shortest = min(gaps)
        starts = [i for i, gap in zip(starts, gaps, strict=True) if gap == shortest]
        if len(starts) == 1:
            break
    turns = {-firsts[i]: turned(pattern, -firsts[i], lift) for i in starts}
    least = min(turns.values())
    return [step for step, turn in turns.items() if turn == least]


def turned(pattern: Sequence[int], step: int, lift: int) -> tuple[int, ...]:
    return tuple(sorted(bit - bit % lift + (bit + step) % lift for bit in pattern))
