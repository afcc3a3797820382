"""Looks for light failing patterns among the variables of trapping sets."""

from math import comb

import numpy as np

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.channels.patterns import from_rows, joined, taken, to_lists
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.patterns.clusters import clusters
from ldpcforge.sim.floor.patterns.shrinking import shrunk
from ldpcforge.sim.floor.patterns.symmetry import Pattern, distinct
from ldpcforge.sim.floor.patterns.trapping_sets import SetClass
from ldpcforge.sim.floor.trials import Rows, Trials

_WEIGHTS = 3  # So many are searched, from the lowest that fails.
_MOST_OF_A_WEIGHT = 2048
_COVER = 3  # So many random draws for each subset miss one in twenty.
_FEWEST_DRAWS = 16
_SHRUNK = 8  # Of each kind of set.
_SPARE_VARIABLES = 6  # A set with more than these beyond a pattern seldom gives it by chance.


def failing_subsets(
    rule: DecoderRule,
    classes: list[SetClass],
    seed: object,
    seconds: float,
    halt: Halt | None = None,
) -> list[Pattern]:
    """Failing patterns of the lowest weights, one for each orbit.

    Whole sets that fail are shrunk, which shows at what weights random subsets are worth trying.
    """
    trials = Trials(rule, ("subsets", seed), halt)
    sets = [np.array(each["examples"], np.int32) for each in classes]
    sets += clusters(trials, classes, seconds / 5)
    found = shrunk(trials, _failing_wholes(trials, sets, seconds / 10), seconds / 5)
    if not found:
        return []
    weight = max(len(found[0]) - 1, 1)
    for _ in range(_WEIGHTS + 1):
        suitable = [rows for rows in sets if 0 <= rows.shape[1] - weight <= _SPARE_VARIABLES]
        found += _failing_parts(trials, suitable, weight, seconds / 2 / (_WEIGHTS + 1))
        weight += 1
    return distinct(found, rule.code.lift)


def _failing_wholes(trials: Trials, sets: list[Rows], seconds: float) -> list[Pattern]:
    most = _draws(trials, sets, seconds)
    patterns = joined(from_rows(rows[:most]) for rows in sets)
    ends = np.cumsum([len(rows[:most]) for rows in sets], dtype=np.int64)
    failed = np.flatnonzero(trials.fail(patterns))
    by_set = np.split(failed, np.searchsorted(failed, ends))
    chosen = np.concatenate([trials.rng.permutation(each)[:_SHRUNK] for each in by_set])
    return to_lists(taken(patterns, chosen))


def _failing_parts(trials: Trials, sets: list[Rows], weight: int, seconds: float) -> list[Pattern]:
    most, parts = _draws(trials, sets, seconds), [np.empty((0, weight), np.int32)]
    for rows in sets:
        each = 1 if weight == rows.shape[1] else _COVER * comb(rows.shape[1], weight)
        which = np.arange(min(each * len(rows), most)) % len(rows)
        parts.append(trials.children(rows, which, keep=weight, weight=weight))
    tried = np.concatenate(parts)
    failing = trials.rng.permutation(tried[trials.fail(from_rows(tried))])
    return distinct(failing[: 2 * _MOST_OF_A_WEIGHT].tolist(), trials.code.lift)[:_MOST_OF_A_WEIGHT]


def _draws(trials: Trials, sets: list[Rows], seconds: float) -> int:
    """How many patterns each kind of set may have tried. Most are corrected early."""
    frames = min(3 * seconds / trials.failing_seconds(0), 1 << 20)
    return max(int(frames / max(len(sets), 1)), _FEWEST_DRAWS)
