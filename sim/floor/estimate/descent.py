"""Chooses the weights that plain simulation measures: from hopeless down to the anchor."""

import math
from typing import NamedTuple, TypedDict

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.estimate.spectrum import hazard
from ldpcforge.sim.floor.trials import Trials
from ldpcforge.sim.lanes import LANES

_HOPELESS = 0.98
_FALL = 3  # From one weight to the next.
_ENOUGH, _TOO_FEW = 60, 12  # Failures at one weight.
_SEEDS = 150  # The failures that an island should find at the anchor.


class Descent(TypedDict):
    """Falling weights, the last of which is the anchor, with rough measurements of each.

    There are none if no pattern was seen to fail.
    """

    weights: list[int]
    shares: list[float]  # Of the patterns that fail.
    frame_seconds: list[float]


class _Reading(NamedTuple):
    weight: int
    failures: int
    frames: int
    seconds: float

    @property
    def share(self) -> float:
        return self.failures / self.frames


def descend(rule: DecoderRule, seed: object, seconds: float, halt: Halt | None = None) -> Descent:
    """Go down as far as an island finds enough failures in nominal `seconds`."""
    trials = Trials(rule, ("descent", seed), halt)
    readings = [_hopeless(trials)]
    if not readings[0].failures:
        return {"weights": [], "shares": [], "frame_seconds": []}
    step = max(readings[0].weight // 16, 1)
    while (last := readings[-1]).weight > 1:
        reading = _measure(trials, max(last.weight - step, 1), seconds)
        cost = _SEEDS * reading.seconds / max(reading.failures, 1)
        fall = hazard(last.share) / hazard(max(reading.failures, 0.5) / reading.frames)
        if step > 1 and (fall > _FALL**2 or reading.failures < _TOO_FEW):
            step //= 2
            continue
        if reading.failures < _TOO_FEW or (cost > 2 * seconds and last.share < 0.1):
            break
        readings.append(reading)
        if cost * math.sqrt(_FALL) > seconds and reading.share < 0.1:
            break
        step = next_step(reading.weight, step, fall, _FALL)
    return {
        "weights": [reading.weight for reading in readings],
        "shares": [reading.share for reading in readings],
        "frame_seconds": [reading.seconds / reading.frames for reading in readings],
    }


def next_step(weight: int, step: int, fall: float, wanted: float) -> int:
    """The step down from `weight` that should lower failures `wanted` times, if `step` did `fall`.

    Light patterns get every weight, since each may be the last at which some kind of them fails.
    """
    scaled = step * math.log(wanted) / math.log(max(fall, 1.01)) * weight / (weight + step)
    return max(min(round(scaled), 2 * step, max(weight // 6, weight // 4 - 2)), 1)


def _hopeless(trials: Trials) -> _Reading:
    """The first of some rising weights at which nearly all patterns fail, or else the worst."""
    readings = [last := _measure(trials, 1, 0)]
    while last.share < _HOPELESS and last.weight < trials.code.n:
        weight = math.ceil(last.weight * (2 if last.share < 0.01 else 1.25))
        readings.append(last := _measure(trials, min(weight, trials.code.n), 0))
    return max(readings, key=lambda reading: reading.share)


def _measure(trials: Trials, weight: int, seconds: float) -> _Reading:
    began, failures, frames = trials.spent, 0, 0
    while not frames or (failures < _ENOUGH and trials.spent - began < seconds / 2):
        count = max(frames // 2, LANES)
        failures, frames = failures + len(trials.at_random(weight, count)), frames + count
    return _Reading(weight, failures, frames, trials.spent - began)
