"""A family's labels during a search, and the ways to improve them."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from math import gcd

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.design.hierarchical.engine import kernels
from ldpcforge.design.hierarchical.engine.conditions import BARRED, LARGEST_GIRTH, Conditions
from ldpcforge.design.hierarchical.engine.kernels import FEWEST, STEPS, UNIT_WEIGHT, VIOLATED, WORK

Stopped = Callable[[], bool]

# Work for one call of a kernel: a few hundredths of a second, after which Ctrl-C is heard.
SLICE = 10_000_000
# A penalty, and how many of them for each label pass before they fade. No pair is best for all
# shapes, so attempts take turns.
_TEMPERS = ((1, 30), (4, 100), (1, 4), (1, 100))


def never() -> bool:
    return False


class Labelling:
    """A value for each label of a family, and the cycle conditions that those values violate.

    It starts from `labels`, or from random ones. The same state of `rng` gives the same search.
    """

    def __init__(
        self,
        conditions: Conditions,
        sizes: Sequence[int],
        rng: np.random.Generator,
        labels: Integers | None = None,
    ) -> None:
        family, count = conditions.family, len(conditions)
        self.family, self._conditions = family, conditions
        # With every label at 0, every condition gives a cycle.
        self._state = kernels.LabelState(
            conditions.member_starts,
            conditions.members,
            conditions.occurrence_starts,
            conditions.occurrences,
            conditions.coefficients,
            family.label_levels,
            sizes=np.array(sizes, dtype=np.int64),
            divisions=np.array([_divisions(int(size)) for size in sizes]),
            labels=np.zeros(len(family.label_levels), dtype=np.int64),
            sums=np.zeros((len(sizes), count), dtype=np.uint32),
            open_levels=np.zeros(count, dtype=np.uint8),
            weights=conditions.weights.copy(),
            violated=np.arange(count, dtype=np.uint32),
            places=np.arange(count, dtype=np.uint32),
            costs=np.zeros(max(sizes) + 1, dtype=np.int64),
            counters=np.array([count, count, 0, 0, rng.integers(1 << 62)], dtype=np.int64),
        )
        self._counters = self._state.counters
        kernels.assign(self._state, family.random_labels(sizes, rng) if labels is None else labels)
        self._counters[FEWEST] = self._counters[VIOLATED]

    @property
    def labels(self) -> Integers:
        return self._state.labels.copy()

    @property
    def violated(self) -> int:
        """How many conditions give cycles now."""
        return int(self._counters[VIOLATED])

    @property
    def fewest_violated(self) -> int:
        return int(self._counters[FEWEST])

    @property
    def cost(self) -> int:
        """The total weight of the violated conditions, without the search's penalties."""
        return int(self._conditions.weights[self._state.violated[: self.violated]].sum())

    @property
    def steps(self) -> int:
        """Moves made by `descend`, or guesses made by `guess`."""
        return int(self._counters[STEPS])

    @property
    def work(self) -> int:
        return int(self._counters[WORK])

    def cost_vector(self, label: int) -> Integers:
        """The cost of each value of a label; `BARRED` or more where a sibling has that value."""
        kernels.fill_costs(self._state, label)
        size = self._state.sizes[self._state.label_levels[label]]
        return np.roll(self._state.costs[:size], self._state.labels[label])

    def settle(self, work: int, stopped: Stopped = never) -> None:
        """Lower the cost by moves that never raise it. This is for costs that cannot reach zero."""
        self._wander(work, 0, 1, stopped)

    def solve(self, work: int, temper: int = 0, stopped: Stopped = never) -> bool:
        """Search until no cycle is left (True), or until `work` is spent (False).

        `temper` is any number, and picks the penalty settings from `_TEMPERS`.
        """
        penalty, memory = _TEMPERS[temper % len(_TEMPERS)]
        weights = self._state.weights
        weights[weights < BARRED] = UNIT_WEIGHT
        self._wander(work, penalty, memory * len(self._state.labels), stopped)
        return self.violated == 0

    def descend(self, stopped: Stopped = never) -> None:
        """Take the best single move until none lowers the cost."""
        while not kernels.descend(self._state, self.work + SLICE) and not stopped():
            pass

    def guess(self, ranges: Integers, guesses: int, stopped: Stopped = never) -> bool:
        """Draw labels below `ranges` until they give no cycle, or `steps` reaches `guesses`."""
        factors = self._conditions.member_coefficients
        while self.steps < guesses and not stopped():
            if kernels.guess(self._state, self.work + SLICE, ranges, factors, guesses):
                return True
        return False

    def _wander(self, work: int, penalty: int, memory: int, stopped: Stopped) -> None:
        end = self.work + work
        while self.violated and self.work < end and not stopped():
            kernels.wander(self._state, min(self.work + SLICE, end), penalty, memory)


@lru_cache(maxsize=64)
def _divisions(size: int) -> Integers:
    """For each coefficient c, g = gcd(c, size) and the inverse of c / g modulo size / g.

    A negative coefficient indexes the table from its end.
    """
    table = np.zeros((2 * LARGEST_GIRTH + 1, 2), dtype=np.int64)
    for coefficient in range(-LARGEST_GIRTH, LARGEST_GIRTH + 1):
        divisor = gcd(coefficient, size)
        table[coefficient] = divisor, pow(coefficient // divisor, -1, size // divisor)
    return table
