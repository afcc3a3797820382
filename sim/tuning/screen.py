"""A quick lower bound on a table's error rate, from frames that other tables fail on."""

import math

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.channels.bit_errors import SILENCE
from ldpcforge.sim.channels.patterns import Patterns, taken
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.estimate.population import evenly_drawn
from ldpcforge.sim.floor.estimate.spectrum import Reals
from ldpcforge.sim.gallager_b.sliced.decoder import decode_frames
from ldpcforge.sim.gallager_b.sliced.layout import lay_out
from ldpcforge.sim.lanes import LANES

Fails = NDArray[np.bool_]

_BATCHES = 4


class Screen:
    """A sample of the `pool`, whose frames stand for `masses` of error rate, in a few batches.

    A quarter are frames that the best table `fails` on, which show what a change gains.
    The rest show what it loses.
    """

    def __init__(
        self,
        rule: DecoderRule,
        pool: Patterns,
        masses: Reals,
        fails: Fails,
        rng: np.random.Generator,
    ) -> None:
        self._graph, count = lay_out(rule.code, rule.layers), _BATCHES * LANES
        gains, losses = masses * fails, np.sqrt(masses)
        chances = np.minimum(count * (gains / gains.sum() + 3 * losses / losses.sum()) / 4, 1)
        drawn = rng.permutation(evenly_drawn(chances, round(chances.sum()), rng))
        self._batches = [
            (taken(pool, which), masses[which] / chances[which])
            for which in np.array_split(drawn, math.ceil(len(drawn) / LANES))
        ]

    def bound(self, table: Integers, ceiling: float, halt: Halt) -> float:
        """The error rate on the pool. It is only extrapolated once it seems to pass `ceiling`."""
        total = 0.0
        for done, (patterns, masses) in enumerate(self._batches, 1):
            frames = np.arange(len(masses))
            outcomes = decode_frames(self._graph, table, SILENCE, frames, halt, patterns)
            total += float(masses @ (outcomes.bit_errors > 0))
            if total > ceiling * math.sqrt(done / len(self._batches)):
                return total * len(self._batches) / done
        return total
