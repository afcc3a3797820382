"""The ring form as a strategy: which multipliers to try in each round, and how widely."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ldpcforge.design.code import QCCode
from ldpcforge.design.hierarchical.engine.conditions import short_walks
from ldpcforge.design.hierarchical.engine.labelling import Stopped
from ldpcforge.design.hierarchical.engine.walks import Walks
from ldpcforge.design.hierarchical.family import Family
from ldpcforge.design.search.attempts import Attempts, Batch, Found, Miss
from ldpcforge.design.search.methods.ring.form import (
    Multipliers,
    RingConditions,
    best_multipliers,
    common_factor,
    ring_conditions,
)
from ldpcforge.design.search.methods.strategies import Goal, Strategy, effort

# Narrow trees suit many columns, and the full one finds the rare solutions of a few.
_WIDTHS = (1 << 30, 2, 8, 4)
_MULTIPLIERS_A_ROUND, _MULTIPLIERS_DRAWN = 4, 64
_STREAM = 101


class Ring(Strategy):
    """With `any_multipliers`, random ones join in at a lift that has no good symmetric set."""

    method = "ring"
    description = "each shift the product of a multiplier for its row and one for its column"

    def __init__(self, goal: Goal, run: Attempts, *, any_multipliers: bool) -> None:
        super().__init__(goal, run)
        family = goal.shape.family
        self.any_multipliers = any_multipliers
        self._transposed = family.rows > family.columns
        self._rows, self._columns = sorted((family.rows, family.columns))
        self._edges = Family.from_protograph(np.ones((self._rows, self._columns))).edges

    def suits(self, lift: int) -> bool:
        """Whether the lift has symmetric multipliers whose differences are all units."""
        choices = best_multipliers(self._rows, lift, self.goal.girth)
        return bool(choices) and common_factor(choices[0], lift) == 1

    def batches(self, lift: int, round_number: int) -> Iterator[Batch]:
        choices = self._multipliers(lift, round_number)
        for multipliers in choices:
            walks = self.run.keep("ring", self._walks)
            conditions = ring_conditions(self._edges, walks, multipliers, lift, self.run.check_in)
            if conditions:
                count, work = effort(round_number, sum(batch.size for batch in walks) // 16)
                attempt = partial(self._attempt, conditions, multipliers, work // len(choices))
                yield Batch(attempt, count, 8 * len(conditions.starts) + 4 * lift * self._columns)

    def _attempt(
        self,
        conditions: RingConditions,
        multipliers: Multipliers,
        work: int,
        number: int,
        rng: np.random.Generator,
        stopped: Stopped,
    ) -> Found | Miss:
        values, placed = conditions.search(work, _WIDTHS[number % len(_WIDTHS)], rng, stopped)
        if values is None:
            lines = "rows" if self._transposed else "columns"
            return Miss(self._columns - placed, f"{placed} of {self._columns} {lines} placed")
        base = np.outer(multipliers, np.sort(values)) % conditions.lift
        return Found(QCCode.from_base_matrix(base.T if self._transposed else base, conditions.lift))

    def _multipliers(self, lift: int, round_number: int) -> list[Multipliers]:
        choices = list(best_multipliers(self._rows, lift, self.goal.girth))
        rng = self.run.generator(_STREAM, lift, round_number)
        chosen = [choices[index] for index in rng.permutation(len(choices))[:_MULTIPLIERS_A_ROUND]]
        if self.any_multipliers and not self.suits(lift):
            rests = rng.integers(lift, size=(_MULTIPLIERS_DRAWN, self._rows - 2)).tolist()
            drawn = [(0, 1 % lift, *rest) for rest in rests]
            chosen += sorted(drawn, key=lambda r: common_factor(r, lift))[:_MULTIPLIERS_A_ROUND]
        return list(dict.fromkeys(chosen))

    def _walks(self) -> tuple[list[Walks], int]:
        walks = short_walks(self._edges, self.goal.girth, check_in=self.run.check_in)
        return walks, sum(batch.size for batch in walks)
