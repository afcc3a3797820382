"""One step of multilevel splitting: from failing patterns of one weight to those of a lower one.

Let X be a uniform pattern, and Y a uniform part of it. If f is the share that fails,

    f(X's weight) P(Y fails | X fails) = f(Y's weight) P(X fails | Y fails).

Taking errors away from failing patterns measures the first conditional chance. The second would
be 1 if more errors never helped, but at times they do. It is measured for each Y by adding errors.
"""

import numpy as np

from ldpcforge.sim.floor.estimate.population import Population
from ldpcforge.sim.floor.estimate.spectrum import Reals
from ldpcforge.sim.floor.trials import Rows, Trials
from ldpcforge.sim.lanes import LANES

_REPEATS, _STIRS = 2, 4  # For each pattern of a population, at each weight.
FAILING_TRIALS = 13  # About what a pattern costs there, in frames that run to the iteration limit.
_MOST_TRIES = 256
_ACCEPTED = 0.35  # The part of the stirs that should still fail.


def thinned(
    trials: Trials, population: Population, weight: int, size: int, count: int
) -> Population:
    """At most `size` patterns of the lower `weight`, from `count` trials. There may be none."""
    which, masses = population.drawn(count, trials.rng)
    failed, rows = trials.vary(population.rows, which, keep=weight, weight=weight)
    parents = which[failed]
    lighter = Population(
        rows, masses[failed], population.ancestors[parents], population.families[parents]
    )
    if len(rows) > size:
        lighter = lighter.picked(*lighter.drawn(size, trials.rng))
    tries = _tries_to_fail(trials, lighter.rows, population.weight)
    return lighter._replace(masses=lighter.masses * tries)


def stirred(trials: Trials, population: Population, part: float) -> tuple[Population, float]:
    """Redraw a `part` of each pattern's errors, a few times, wherever it then still fails.

    These Metropolis moves leave the distribution as it is, and let copies of a pattern drift
    apart. Also returns the part to redraw at the next weight.
    """
    rows, weight = population.rows.copy(), population.weight
    keep, accepted = weight - max(round(part * weight), 1), 0
    stirs = _STIRS if len(rows) > LANES // 2 else _STIRS // 2  # A small batch costs as a full one.
    for _ in range(stirs):
        failed, children = trials.vary(rows, np.arange(len(rows)), keep=keep, weight=weight)
        rows[failed] = children
        accepted += len(failed)
    change = np.exp(2 * (accepted / (stirs * len(rows) or 1) - _ACCEPTED))
    return population._replace(rows=rows), min(max(part * change, 1 / weight), 0.5)


def _tries_to_fail(trials: Trials, rows: Rows, weight: int) -> Reals:
    """For each pattern, an unbiased estimate of 1 / P(it still fails, filled up to `weight`)."""
    tries, missing = np.zeros(len(rows), np.int64), np.full(len(rows), _REPEATS)
    each = _REPEATS
    while len(active := np.flatnonzero((missing > 0) & (tries < _MOST_TRIES))):
        each = min(max(each, LANES // len(active)), _MOST_TRIES)
        fails = np.zeros(each * len(active), np.bool_)
        which = np.repeat(active, each)
        fails[trials.vary(rows, which, keep=rows.shape[1], weight=weight).trials] = True
        so_far = np.cumsum(fails.reshape(-1, each), axis=1)
        tries[active] += np.minimum((so_far < missing[active, None]).sum(axis=1) + 1, each)
        missing[active] -= so_far[:, -1]
        each *= 2
    return tries / _REPEATS
