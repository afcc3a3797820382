"""The first population: failures of plain simulation, and of noise with a pattern planted in it.

All are weighed by the balance heuristic of Veach and Guibas: a failure counts as one over the
number of times that all ways of drawing together are expected to bring it. Planting therefore
adds precision and never a bias, whatever is planted.
"""

import math
from collections.abc import Sequence

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.design.support.jit import compiled
from ldpcforge.sim.floor.estimate.population import Population
from ldpcforge.sim.floor.trials import Rows, Trials
from ldpcforge.sim.lanes import LANES

_MOST_PLANTED_ROUNDS = 16


def seeded(
    trials: Trials, weight: int, frames: int, families: Sequence[Rows], wanted: int
) -> Population:
    """Simulate `frames` plain patterns, and plant each family for about `wanted` failures."""
    n, lift = trials.code.n, trials.code.lift
    families = [family for family in families if family.shape[1] <= weight]
    found, planted = [trials.at_random(weight, frames)], []
    for family in families:
        # The pilot's own failures are dropped, so that the count does not depend on those kept.
        pilot = len(_planted(trials, family, weight, LANES))
        planted.append(min(wanted * LANES // max(pilot, 1), _MOST_PLANTED_ROUNDS * wanted) + 1)
        found.append(_planted(trials, family, weight, planted[-1]))
    rows = np.concatenate(found)
    visits = np.full(len(rows), float(frames))
    for family, count in zip(families, planted, strict=True):
        size = family.shape[1]
        gain = math.comb(n, size) / math.comb(weight, size) / (len(family) * lift)
        visits += count * gain * turns_inside(rows, family, n, lift)
    origins = np.repeat(np.arange(len(found)), [len(each) for each in found])
    return Population(rows, 1 / visits, np.arange(len(rows)), origins)


def _planted(trials: Trials, family: Rows, weight: int, count: int) -> Rows:
    which = trials.rng.integers(len(family), size=count)
    return trials.vary(family, which, keep=family.shape[1], weight=weight).rows


def turns_inside(rows: Rows, family: Rows, n: int, lift: int) -> Integers:
    """For each pattern of `rows`, how many turns of the family's members lie wholly inside it."""
    columns, offsets = np.divmod(family[np.argsort(family[:, 0])].astype(np.int64), lift)
    starts = np.searchsorted(columns[:, 0], np.arange(n // lift + 1))
    # Each block column is kept twice in a row, so that a turn needs no remainder.
    places = 2 * lift * columns + (offsets - offsets[:, :1]) % lift
    counts = np.zeros(len(rows), np.int64)
    _count_inside(rows, places, starts, lift, np.zeros(2 * n, np.uint8), counts)
    return counts


@compiled
def _count_inside(
    rows: Rows, places: Integers, starts: Integers, lift: int, wrong: Integers, counts: Integers
) -> None:
    for row in range(len(rows)):
        for bit in rows[row]:
            wrong[bit + bit // lift * lift] = wrong[bit + bit // lift * lift + lift] = 1
        for bit in rows[row]:
            column, turn = divmod(bit, lift)
            for member in range(starts[column], starts[column + 1]):
                inside = 1
                while inside < places.shape[1] and wrong[places[member, inside] + turn]:
                    inside += 1
                counts[row] += inside == places.shape[1]
        for bit in rows[row]:
            wrong[bit + bit // lift * lift] = wrong[bit + bit // lift * lift + lift] = 0
