"""Weighted failing patterns of one weight, which stand for all that fail."""

from typing import NamedTuple

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.sim.floor.estimate.spectrum import Reals
from ldpcforge.sim.floor.trials import Rows


class Population(NamedTuple):
    """The sum of `masses` estimates the share of patterns that fail.

    Each pattern descends from a seed, whose number is in `ancestors` and whose way of planting
    is in `families`.
    """

    rows: Rows
    masses: Reals
    ancestors: Integers
    families: Integers

    @property
    def weight(self) -> int:
        return int(self.rows.shape[1])

    @property
    def share(self) -> float:
        return float(self.masses.sum())

    @property
    def effective_ancestors(self) -> float:
        """How many equally heavy seeds would be worth as much as those that have descendants."""
        parts = np.bincount(self.ancestors, self.masses / self.share)
        return float(1 / (parts**2).sum())

    def picked(self, which: Integers, masses: Reals) -> "Population":
        return Population(self.rows[which], masses, self.ancestors[which], self.families[which])

    def drawn(self, count: int, rng: np.random.Generator) -> tuple[Integers, Reals]:
        """The indices of `count` patterns to go on with, and masses that keep the sum's mean.

        Half are drawn by mass. The others are shared equally among the families, since one that
        counts for nothing among many errors may be all that is left among few.
        """
        parts = self.masses / self.share
        of_family = np.bincount(self.families, parts)
        chances = parts / 2 + parts / of_family[self.families] / np.count_nonzero(of_family) / 2
        which = evenly_drawn(chances, count, rng)
        return which, self.masses[which] / (count * chances[which])


def evenly_drawn(chances: Reals, count: int, rng: np.random.Generator) -> Integers:
    """Systematic resampling: each index comes as often as expected, rounded up or down."""
    ends = np.cumsum(chances)
    marks = (np.arange(count) + rng.random()) / count * ends[-1]
    return np.minimum(np.searchsorted(ends, marks, side="right"), len(chances) - 1)
