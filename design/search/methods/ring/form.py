"""The ring form of a full base matrix: the shift at (j, l) is `r[j] * x[l]` modulo the lift.

The idea is Tasdighi and Boutillon's integer ring sieve. When an affine map permutes the
multipliers `r`, the cycle conditions fall together in groups, and far fewer are left. The columns
are interchangeable, so `x` is a set, which a depth-first search grows one member at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import permutations
from math import gcd

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix, vstack

from ldpcforge.design.code import Integers
from ldpcforge.design.hierarchical.engine.conditions import forms, signs
from ldpcforge.design.hierarchical.engine.labelling import SLICE, Stopped
from ldpcforge.design.hierarchical.engine.walks import Walks
from ldpcforge.design.hierarchical.family import Edges
from ldpcforge.design.search.methods.ring.kernel import DEEPEST, DEPTH, WORK, grow

Multipliers = tuple[int, ...]

# Candidates that are tried one step ahead before a choice is made among them.
_LOOK_AHEAD = 128


@lru_cache(maxsize=1 << 14)
def best_multipliers(rows: int, lift: int, girth: int) -> tuple[Multipliers, ...]:
    """The symmetric sets of multipliers with the smallest `common_factor`. There may be none."""
    choices = symmetric_multipliers(rows, lift)
    if girth <= 6 and rows <= lift:  # Array codes.
        choices = (*choices, tuple(range(rows)))
    if girth > 8:  # Two equal differences close an 8-cycle between any two columns.
        choices = tuple(r for r in choices if len(set(_differences(r, lift))) == rows * (rows - 1))
    least = min((common_factor(r, lift) for r in choices), default=0)
    return tuple(r for r in choices if common_factor(r, lift) == least)


def common_factor(multipliers: Multipliers, lift: int) -> int:
    """The largest factor that the lift shares with a difference of two multipliers."""
    return max((gcd(step, lift) for step in _differences(multipliers, lift)), default=1)


def symmetric_multipliers(rows: int, lift: int) -> tuple[Multipliers, ...]:
    """The sets of multipliers that an affine map permutes in one cycle, or in one beside 0."""
    roots = np.arange(lift)
    powers = [np.ones(lift, dtype=np.int64) % lift]
    for _ in range(rows - 1):
        powers.append(powers[-1] * roots % lift)
    found = []
    # t -> a t + 1 visits 0, 1, 1 + a and so on. For three rows, b = 1 + a has b (1 - b) = 1.
    for root in np.flatnonzero(sum(powers) % lift == 0).tolist():
        if root <= pow(root, -1, lift):
            found.append((0, *(np.cumsum([p[root] for p in powers[:-1]]) % lift).tolist()))
    for root in np.flatnonzero(powers[-1] == 1).tolist():
        found.append((0, *sorted(int(p[root]) for p in powers[:-1])))
    return tuple(r for r in dict.fromkeys(found) if len(set(r)) == rows)


@dataclass(frozen=True, eq=False)
class RingConditions:
    """The cycle conditions on `x`, grouped by the last column that they involve.

    Group `d` keeps only the conditions whose last two columns are `d - 1` and `d`. By symmetry, the
    other conditions that end in `d` were met when the candidates for earlier columns were sifted.
    Each is scaled so that its last coefficient divides the lift.
    """

    lift: int
    column_starts: Integers
    starts: Integers
    columns: NDArray[np.int32]
    coefficients: NDArray[np.int32]

    def search(
        self, work: int, width: int, rng: np.random.Generator, stopped: Stopped
    ) -> tuple[Integers | None, int]:
        """Search depth first for `x`, trying `width` values for each column.

        Return `x` or None, and the most columns that were placed at one time.
        """
        count = len(self.column_starts) - 1
        pools = np.zeros((count, self.lift), dtype=np.int32)
        # Adding to x or scaling it changes no cycle, so it may as well begin with 0 and 1.
        pools[0] = np.arange(self.lift)
        rng.shuffle(pools[0, 2:])
        depths = np.arange(count)
        samples = np.where(depths < 3, 0, _LOOK_AHEAD)
        widths = np.select([depths < 2, depths == 2], [1, self.lift], width)
        values, sizes, cursors = (np.zeros(count, dtype=np.int64) for _ in range(3))
        sizes[0], cursors[0] = self.lift, -1
        known_sums, guilty = (np.zeros(size, np.int64) for size in (len(self.starts), self.lift))
        counters = np.zeros(4, dtype=np.int64)
        step = partial(
            grow, self.column_starts, self.starts, self.columns, self.coefficients,
            samples, widths, pools, sizes, cursors, values, known_sums, guilty, counters,
        )  # fmt: skip
        while counters[DEPTH] >= 0 and counters[WORK] < work and not stopped():
            if step(min(counters[WORK] + SLICE, work)):
                return values, count
        return None, int(counters[DEEPEST]) + 1


def ring_conditions(
    edges: Edges,
    walks: list[Walks],
    multipliers: Multipliers,
    lift: int,
    check_in: Callable[[], None] = lambda: None,
) -> RingConditions | None:
    """Turn walks into conditions on `x`. None if the multipliers give a short cycle for any `x`."""
    count = int(edges.columns.max()) + 1
    by_edge, scales = np.array(multipliers)[edges.rows], _scales(lift)
    blocks = [csr_matrix((0, count), dtype=np.int64)]
    for batch in walks:
        check_in()
        matrix = forms(
            edges.columns[batch][..., None], by_edge[batch] * signs(batch), count, np.int64
        )
        matrix.data %= lift
        matrix.eliminate_zeros()
        if not np.diff(matrix.indptr).all():
            return None
        # The coefficients add up to zero, so a form that is left has two columns or more.
        ends = matrix.indptr[1:]
        matrix = matrix[matrix.indices[ends - 1] == matrix.indices[ends - 2] + 1]
        matrix.data *= np.repeat(scales[matrix.data[matrix.indptr[1:] - 1]], np.diff(matrix.indptr))
        matrix.data %= lift
        blocks.append(matrix)
    matrix = vstack(blocks, format="csr")
    keys = np.random.default_rng(0).integers(1 << 63, size=count, dtype=np.int64)
    _, distinct = np.unique(matrix @ keys, return_index=True)
    last_columns = matrix.indices[matrix.indptr[distinct + 1] - 1]
    matrix = matrix[distinct[np.argsort(last_columns, kind="stable")]]
    return RingConditions(
        lift,
        np.searchsorted(np.sort(last_columns), np.arange(count + 1)).astype(np.int64),
        matrix.indptr.astype(np.int64),
        matrix.indices.astype(np.int32),
        matrix.data.astype(np.int32),
    )


def _differences(multipliers: Multipliers, lift: int) -> list[int]:
    return [(a - b) % lift for a, b in permutations(multipliers, 2)]


@lru_cache(maxsize=4)
def _scales(lift: int) -> Integers:
    """For each coefficient, a unit that turns it into its greatest common divisor with the lift."""
    scales = np.ones(lift, dtype=np.int64)
    for coefficient in range(1, lift):
        period = lift // gcd(coefficient, lift)
        scale = pow(coefficient * period // lift, -1, period)
        while gcd(scale, lift) > 1:
            scale += period
        scales[coefficient] = scale
    return scales
