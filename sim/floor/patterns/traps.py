"""Tells in which sets of variables the failing frames end."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.sim.channels.patterns import from_lists, to_frames
from ldpcforge.sim.decoding import Halt
from ldpcforge.sim.floor.patterns.symmetry import Pattern
from ldpcforge.sim.gallager_b.reference import decode

_LARGEST = 24


@dataclass(frozen=True)
class Trap:
    """A `share` of the failing frames ends in a set of `a` variables with `b` odd checks.

    `variables` is one such set, and `errors` are those of them that were received wrong.
    """

    a: int
    b: int
    share: float
    variables: tuple[int, ...]
    errors: tuple[int, ...]

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"variables": list(self.variables), "errors": list(self.errors)}


def final_sets(
    rule: DecoderRule, samples: list[Pattern], halt: Halt | None = None
) -> list[Pattern]:
    """The bits of each frame that are wrong after either of the last two iterations.

    Two are taken because a trapped decoder often alternates. A large set is left empty.
    """
    shorter = replace(rule, max_iterations=max(rule.max_iterations - 1, 1))
    frames = to_frames(from_lists(samples), rule.code.n)
    wrong = decode(rule, frames).bits | decode(shorter, frames).bits
    return [np.flatnonzero(row).tolist() if row.sum() <= _LARGEST else [] for row in wrong]


def traps_of(rule: DecoderRule, samples: Sequence[Pattern], sets: Sequence[Pattern]) -> list[Trap]:
    """The classes of `final_sets`, the commonest first. The other frames end in large sets."""
    checks_of, members = rule.code.to_sparse().T.tocsr(), defaultdict(list)
    for sample, variables in zip(samples, sets, strict=True):
        if variables:
            odd = int((np.bincount(checks_of[variables].indices) % 2).sum())
            members[len(variables), odd].append((variables, sorted({*sample} & {*variables})))
    return [
        Trap(a, b, len(each) / len(samples), *map(tuple, each[0]))
        for (a, b), each in sorted(members.items(), key=lambda item: (-len(item[1]), item[0]))
    ]
