"""Which multiplexer stages a rotator needs for a code, and their setting for each circulant."""

import random
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from ldpcforge.design.code import QCCode

_TRIES = 2000


@dataclass(frozen=True)
class ShiftPlan:
    """The stages of a rotator, and how it makes each shift of a code.

    Stage `k` moves a word by `steps[k]` lanes when bit `k` of the setting is set. For each
    circulant, `first_words` has the word of the block column at which its checks begin, and
    `settings` has the setting that makes the rest of its shift.
    """

    steps: tuple[int, ...]
    first_words: tuple[int, ...]
    settings: tuple[int, ...]


@lru_cache(maxsize=1)  # Each core of a bank asks for the same plan.
def plan_shifts(code: QCCode, lanes: int) -> ShiftPlan:
    shifts = code.circulants[:, 2].tolist()
    stages = max(shift % lanes for shift in [0, *shifts]).bit_length()
    plan = ShiftPlan(
        tuple(1 << stage for stage in range(stages)),
        tuple(shift // lanes for shift in shifts),
        tuple(shift % lanes for shift in shifts),
    )
    while lanes == code.lift and plan.steps and (fewer := _plan_with(code, len(plan.steps) - 1)):
        plan = fewer
    return plan


def _plan_with(code: QCCode, stages: int) -> ShiftPlan | None:
    """Look for a rotator of so few stages that still makes all the shifts that the code needs.

    The order of the checks within a block row is ours to choose, so each row may add any
    offset to all its shifts. That often saves a stage, and with it a LUT for each lane
    in both rotators.
    """
    lift = code.lift
    rows: dict[int, list[int]] = {}
    for row, _, shift in code.circulants.tolist():
        rows.setdefault(row, []).append(shift)
    patterns = sorted({frozenset(shifts) for shifts in rows.values()}, key=len, reverse=True)
    for steps in candidate_steps(lift, stages):
        reachable = 1  # Bit s: the stages can add up to s.
        for step in steps:
            reachable |= rotate_down(reachable, lift - step, lift)
        if all(_offsets(shifts, reachable, lift) for shifts in patterns):
            setting_of = settings_of(steps, lift)
            settings = []
            for shifts in rows.values():
                offset = _offsets(shifts, reachable, lift).bit_length() - 1
                settings += [setting_of[(shift + offset) % lift] for shift in shifts]
            return ShiftPlan(steps, (0,) * len(settings), tuple(settings))
    return None


def settings_of(steps: Iterable[int], lift: int) -> dict[int, int]:
    """A setting for each amount that these stages can add up to."""
    totals = [0]
    for step in steps:
        totals += [(total + step) % lift for total in totals]
    return {total: setting for setting, total in enumerate(totals)}


def candidate_steps(lift: int, stages: int) -> Iterator[tuple[int, ...]]:
    """Short steps first, since they make short wires."""
    yield tuple(1 << stage for stage in range(stages))
    # Only random() is promised to give the same numbers in every Python version.
    draw = random.Random(0).random
    for _ in range(_TRIES):
        yield tuple(sorted(1 + int(draw() * (lift // 2)) for _ in range(stages)))


def _offsets(shifts: Iterable[int], reachable: int, lift: int) -> int:
    """A mask in which bit o is set if every shift plus the offset o is reachable."""
    offsets = (1 << lift) - 1
    for shift in shifts:
        offsets &= rotate_down(reachable, shift, lift)
    return offsets


def rotate_down(bits: int, amount: int, width: int) -> int:
    return (bits >> amount | bits << (width - amount)) & ((1 << width) - 1)
