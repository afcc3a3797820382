"""A rule's thresholds and kicks as one table, with a row for each iteration."""

from dataclasses import replace

from ldpcforge.design.code import Integers
from ldpcforge.design.rules.gallager_b.rule import DecoderRule

KICKS = 0  # The column of the kicks. Column d has the threshold of degree d, and 0 needs none.


def steps_of(rule: DecoderRule) -> Integers:
    steps = rule.threshold_array()
    steps[:, KICKS] = rule.kick_array()
    return steps


def with_steps(rule: DecoderRule, steps: Integers) -> DecoderRule:
    """The rule of the same code and layers that has these steps."""
    thresholds = {degree: tuple(steps[:, degree].tolist()) for degree in rule.thresholds}
    return replace(rule, thresholds=thresholds, kicks=tuple(steps[:, KICKS].tolist()))
