"""Adds failures to a population by planting known patterns among random errors.

All are weighed by the balance heuristic of Veach and Guibas: a failure counts as one over the
number of times that all ways of drawing together are expected to bring it. Planting therefore
adds precision and never a bias, whatever is planted.
"""

import math
from collections.abc import Sequence

import numpy as np

from ldpcforge.sim.channels.patterns import from_rows
from ldpcforge.sim.floor.estimate.containment import turns_inside
from ldpcforge.sim.floor.estimate.population import Population
from ldpcforge.sim.floor.trials import Rows, Trials
from ldpcforge.sim.lanes import LANES

_MOST_FRAMES_A_FAILURE = 8


def plain_population(trials: Trials, weight: int, frames: int) -> Population:
    """The failures of plain simulation."""
    rows = trials.at_random(weight, frames)
    count = len(rows)
    return Population(rows, np.full(count, 1 / frames), np.arange(count), np.zeros(count, np.int64))


def frames_for(trials: Trials, family: Rows, weight: int, wanted: int) -> int:
    """How often to plant the family for about `wanted` failures, by a separate pilot."""
    if family.shape[1] > weight:
        return 0
    failures = max(int(trials.fail(from_rows(_planted(trials, family, weight, LANES))).sum()), 1)
    return min(wanted * LANES // failures, _MOST_FRAMES_A_FAILURE * wanted) + 1


def with_planted(
    trials: Trials,
    population: Population,
    worth: float,
    families: Sequence[Rows],
    frames: Sequence[int],
) -> Population:
    """Plant each family in so many `frames`. `population` is `worth` so many plain frames.

    That need only be a guess, but it must not be read off the population itself.
    """
    n, weight = trials.code.n, population.weight
    planting = [
        (number, family, count)
        for number, (family, count) in enumerate(zip(families, frames, strict=True), 1)
        if family.shape[1] <= weight
    ]
    if not planting:
        return population
    tried = np.concatenate([_planted(trials, each, weight, count) for _, each, count in planting])
    origins = np.concatenate([np.full(count, number) for number, _, count in planting])
    failed = np.flatnonzero(trials.fail(from_rows(tried)))
    rows = np.concatenate([population.rows, tried[failed]])
    visits = np.full(len(rows), float(worth))
    for _, family, count in planting:
        size = family.shape[1]
        gain = math.comb(n, size) / math.comb(weight, size) / (len(family) * trials.code.lift)
        visits += count * gain * turns_inside(trials, rows, family)
    newcomers = population.ancestors.max(initial=0) + 1 + np.arange(len(failed))
    return Population(
        rows,
        np.append(population.masses * worth, np.ones(len(failed))) / visits,
        np.append(population.ancestors, newcomers),
        np.append(population.families, origins[failed]),
    )


def _planted(trials: Trials, family: Rows, weight: int, count: int) -> Rows:
    which = trials.rng.integers(len(family), size=count)
    return trials.children(family, which, keep=family.shape[1], weight=weight)
