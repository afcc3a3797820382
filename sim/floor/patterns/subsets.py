"""Looks for light failing patterns among the variables of trapping sets."""

from math import comb

import numpy as np

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct
from ldpcforge.sim.floor.patterns.trapping_sets import SetClass
from ldpcforge.sim.floor.trials import Trials
from ldpcforge.sim.lanes import LANES

_WEIGHTS = 3  # The search ends this many weights after the first that fails.
_MOST_OF_A_WEIGHT = 2048
_COVER = 3  # So many random draws for each subset miss one in twenty.


def failing_subsets(
    rule: DecoderRule, classes: list[SetClass], seed: int, seconds: float, halt: Halt | None = None
) -> list[Pattern]:
    """Failing patterns of the lowest weights, one for each orbit, from random subsets."""
    trials, found = Trials(rule, ("subsets", seed), halt), list[Pattern]()
    sets = [np.array(each["examples"], np.int32) for each in classes]
    largest = max((rows.shape[1] for rows in sets), default=0)
    for weight in range(1, largest + 1):
        if trials.spent > seconds or (found and weight >= len(found[0]) + _WEIGHTS):
            break
        suitable = [rows for rows in sets if rows.shape[1] >= weight]
        share = seconds / min(largest, 2 * _WEIGHTS) / len(suitable)
        most, failing = max(int(2 * share / trials.failing_seconds(weight)), LANES), []
        for rows in suitable:
            each = 1 if weight == rows.shape[1] else _COVER * comb(rows.shape[1], weight)
            which = np.arange(min(each * len(rows), most)) % len(rows)
            failing += trials.vary(rows, which, keep=weight, weight=weight).rows.tolist()
        chosen = trials.rng.permutation(len(failing))[: 2 * _MOST_OF_A_WEIGHT]
        found += distinct((failing[i] for i in chosen), rule.code.lift)[:_MOST_OF_A_WEIGHT]
    return found
