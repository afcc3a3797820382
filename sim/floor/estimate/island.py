"""An island: one independent estimate of the whole spectrum, and one task for a worker."""

from typing import TypedDict

import numpy as np

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.estimate.descent import Descent, next_step
from ldpcforge.sim.floor.estimate.families import Families
from ldpcforge.sim.floor.estimate.planting import frames_for, plain_population, with_planted
from ldpcforge.sim.floor.estimate.population import Population, evenly_drawn
from ldpcforge.sim.floor.estimate.spectrum import Spectrum
from ldpcforge.sim.floor.estimate.splitting import FAILING_TRIALS, stirred, thinned
from ldpcforge.sim.floor.patterns.shrinking import shrunk
from ldpcforge.sim.floor.patterns.symmetry import Pattern
from ldpcforge.sim.floor.trials import Rows, Trials
from ldpcforge.sim.lanes import LANES

_FALL = 5  # From one weight to the next.
_PLAIN_FAILURES = 100  # The most at each weight above the anchor.
_SMALLEST, _LARGEST = 96, 8192  # Populations.
_MOST_POSITIONS = 1 << 21  # In one population, which bounds the memory.
_MOST_LEVELS, _SPARE_LEVELS = 120, 3
_OVERRUN, _LEAST_SECONDS = 2, 0.6  # An island stops at this multiple of its work, or this late.
_SHRUNK, _SHRINKING_SHARE = 16, 0.1


class Voyage(TypedDict):
    """What an island is to do. It goes down until it covers `crossover`, or to the end if None."""

    descent: Descent
    families: Families
    crossover: float | None
    levels: int  # How many it may expect to need.
    seed_seconds: float
    split_seconds: float
    samples: int


class Island(TypedDict):
    """The fields of a `Spectrum`, and the effective number of independent seeds behind each share.

    `samples` are failing frames as they come at the crossover. `lightest` are the lightest found.
    """

    weights: list[int]
    shares: list[float]
    ended: bool
    support: list[float]
    samples: list[Pattern]
    lightest: list[Pattern]


def spectrum_of(island: Island, n: int) -> Spectrum:
    return Spectrum(n, island["weights"], island["shares"], island["ended"])


def levels_needed(scout: Island, descent: Descent, n: int, crossover: float) -> int:
    """How many weights below the anchor the scout took to cover `crossover`, and a few more."""
    weights, shares, first = scout["weights"], scout["shares"], len(descent["weights"])
    ends = range(first, len(weights))
    covering = (end for end in ends if Spectrum(n, weights[:end], shares[:end]).covers(crossover))
    return max(next(covering, len(weights)) - first, 0) + _SPARE_LEVELS


def run_island(
    rule: DecoderRule, voyage: Voyage, name: list[object], halt: Halt | None = None
) -> Island:
    """Another `name` gives an independent island."""
    trials, descent = Trials(rule, name, halt), voyage["descent"]
    levels = _Levels(trials, voyage["samples"])
    anchor = descent["weights"][-1]
    level_seconds = voyage["split_seconds"] / voyage["levels"]
    size = level_seconds / FAILING_TRIALS / trials.failing_seconds(anchor // 2)
    size = int(max(min(size, _LARGEST, _MOST_POSITIONS / anchor), _SMALLEST))
    frames = min(
        voyage["seed_seconds"] / descent["frame_seconds"][-1], size / descent["shares"][-1]
    )
    frames = int(max(frames, _SMALLEST / 4 / descent["shares"][-1], LANES))
    failures = min(frames * descent["shares"][-1], _PLAIN_FAILURES)
    for weight, share in zip(descent["weights"][:-1], descent["shares"], strict=False):
        levels.add(plain_population(trials, weight, max(int(failures / share), LANES)))

    failing = [np.array(family, np.int32) for family in voyage["families"]["failing"]]
    families = failing + [np.array(family, np.int32) for family in voyage["families"]["sets"]]
    counts = [frames_for(trials, family, anchor, size // len(families)) for family in families]
    plain = plain_population(trials, anchor, frames)
    levels.add(with_planted(trials, plain, frames, families, counts))
    _go_down(trials, levels, voyage, failing, size)

    samples = [] if voyage["crossover"] is None else levels.samples(voyage["crossover"])
    last = levels.last.rows[trials.rng.permutation(len(levels.last.rows))]
    lightest = shrunk(trials, last[:_SHRUNK].tolist(), _SHRINKING_SHARE * voyage["split_seconds"])
    return {
        "weights": levels.weights,
        "shares": levels.shares,
        "ended": levels.ended,
        "support": levels.support,
        "samples": samples,
        "lightest": lightest,
    }


class _Levels:
    """What is kept of the population at each weight."""

    last: Population

    def __init__(self, trials: Trials, samples: int) -> None:
        self.weights: list[int] = []
        self.shares: list[float] = []
        self.support: list[float] = []
        self.ended = False
        self._trials, self._count, self._kept = trials, samples, list[Population]()

    def add(self, population: Population) -> None:
        if len(population.rows):
            self.last = population
            self.weights.append(population.weight)
            self.shares.append(min(population.share, 1))
            self.support.append(population.effective_ancestors)
            which = evenly_drawn(population.masses, self._count, self._trials.rng)
            self._kept.append(population.picked(which, population.masses[which]))

    def spectrum(self) -> Spectrum:
        return Spectrum(self._trials.code.n, self.weights, self.shares, self.ended)

    def samples(self, crossover: float) -> list[Pattern]:
        chances, rng = self.spectrum().level_shares(crossover), self._trials.rng
        drawn = evenly_drawn(chances, self._count if chances.any() else 0, rng)
        rows = rng.permutation(len(drawn))
        return [
            self._kept[level].rows[row].tolist() for level, row in zip(drawn, rows, strict=True)
        ]


def _go_down(
    trials: Trials, levels: _Levels, voyage: Voyage, failing: list[Rows], size: int
) -> None:
    crossover = voyage["crossover"]
    end = trials.spent + max(_OVERRUN * voyage["split_seconds"], _LEAST_SECONDS)
    step, part, fall, first = 1, 0.1, float(_FALL), len(levels.weights)
    if first > 1:
        fall = levels.shares[-2] / levels.shares[-1]
        step = next_step(levels.weights[-1], levels.weights[-2] - levels.weights[-1], fall, _FALL)
    while len(levels.weights) - first < _MOST_LEVELS and trials.spent < end:
        if crossover is not None and levels.spectrum().covers(crossover):
            return
        if (above := levels.last).weight == 1:
            levels.ended = True
            return
        # Steps of one error cannot be made shorter, so few may survive them.
        each = 3 * _FALL if step == 1 else 2 * min(max(fall, 2), _FALL)
        lighter = thinned(trials, above, above.weight - step, size, int(each * size))
        if not len(lighter.rows) and step > 1:
            step //= 2
            continue
        lighter, part = stirred(trials, lighter, part)
        # A pattern may fail alone and seldom among other errors, so it is planted at every weight.
        worth = _FALL * above.effective_ancestors / above.share
        lighter = with_planted(trials, lighter, worth, failing, [size // 3] * len(failing))
        if not len(lighter.rows):
            levels.ended = True
            return
        levels.add(lighter)
        fall = above.share / lighter.share
        step = next_step(lighter.weight, step, fall, _FALL)
