"""The one symmetry that every schedule keeps: turning all circulants by the same step.

A code may have others, which exchange block rows. Layers and kicks tell those rows apart.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby

import numpy as np

from ldpcforge.sim.floor.trials import Rows

Pattern = list[int]  # The positions of its errors.


def distinct(patterns: Iterable[Sequence[int]], lift: int) -> list[Pattern]:
    """One pattern for each orbit among `patterns`, the lightest first."""
    orbits = {min(_turned_to_zero(pattern, lift)) for pattern in patterns}
    return [list(pattern) for pattern in sorted(orbits, key=lambda each: (len(each), each))]


def orbit_size(pattern: Sequence[int], lift: int) -> int:
    """How many different patterns the turns of this one are."""
    turns = _turned_to_zero(pattern, lift)
    return lift // turns.count(turns[0])


def turns_of(pattern: Sequence[int], lift: int) -> list[Pattern]:
    """The pattern and its different turns."""
    return [list(_turned(pattern, step, lift)) for step in range(orbit_size(pattern, lift))]


def by_weight(patterns: Iterable[Pattern]) -> list[Rows]:
    """The patterns of each weight as an array, the lightest first."""
    groups = groupby(sorted(patterns, key=len), key=len)
    return [np.array(list(group), np.int32) for _, group in groups]


def _turned_to_zero(pattern: Sequence[int], lift: int) -> list[tuple[int, ...]]:
    """The turns that bring an error of the pattern's first block column to offset 0."""
    column = min(pattern) // lift
    return [_turned(pattern, -first, lift) for first in pattern if first // lift == column]


def _turned(pattern: Sequence[int], step: int, lift: int) -> tuple[int, ...]:
    return tuple(sorted(bit - bit % lift + (bit + step) % lift for bit in pattern))
