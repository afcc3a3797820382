"""A shorter rotator for a sum whose terms may come in any order, such as the stopping test's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import islice
from operator import and_, or_

import numpy as np
from scipy.optimize import linear_sum_assignment

from ldpcforge.design.code import QCCode
from ldpcforge.hdl.blocks.shift_plan import ShiftPlan, candidate_steps, rotate_down, settings_of

# A try takes about the square of the longest row's circulants, since most end with that row.
_WORK_A_STAGE = 200_000


@dataclass(frozen=True)
class SpinPlan:
    """The sum of a block row turns by `spin` lanes before each circulant is added.

    That is wiring, and it shifts each circulant by an amount that depends on its place in the row.
    The rotator, `shifts`, makes up the rest. `rows` has each row's circulants in their order,
    which is free if `spin` is 0.
    """

    shifts: ShiftPlan
    spin: int
    rows: tuple[tuple[int, ...], ...]


@lru_cache(maxsize=1)  # Each core of a bank asks for the same plan.
def plan_spin(code: QCCode, plain: ShiftPlan, lanes: int) -> SpinPlan:
    """The plan with the fewest stages that is found, which is at worst `plain` without a spin."""
    of_row: dict[int, list[int]] = {}
    for index, row in enumerate(code.circulants[:, 0].tolist()):
        of_row.setdefault(row, []).append(index)
    shifts = code.circulants[:, 2].tolist()
    rows = tuple(tuple(sorted(row, key=shifts.__getitem__)) for row in of_row.values())
    plan = SpinPlan(plain, 0, rows)
    if lanes != code.lift:
        return plan
    while plan.shifts.steps and (fewer := _plan_with(code, rows, len(plan.shifts.steps) - 1)):
        plan = fewer
    return plan


def _plan_with(code: QCCode, rows: Sequence[Sequence[int]], stages: int) -> SpinPlan | None:
    lift, shifts = code.lift, code.circulants[:, 2].tolist()
    patterns = [tuple(shifts[index] for index in row) for row in rows]
    different = sorted(set(patterns), key=lambda pattern: (-len(pattern), pattern))
    tries = _WORK_A_STAGE // len(different[0]) ** 2
    for turn, steps in enumerate(islice(candidate_steps(lift, stages), tries)):
        spin = 1 + turn % max(lift // 2, 1)
        setting_of = settings_of(steps, lift)
        reachable = sum(1 << amount for amount in setting_of)
        found = {}
        for pattern in different:
            if not (placed := _placed(pattern, spin, reachable, lift)):
                break
            found[pattern] = placed
        else:
            settings, ordered = [0] * len(shifts), []
            for row, pattern in zip(rows, patterns, strict=True):
                offset, order = found[pattern]
                ordered.append(tuple(row[member] for member in order))
                for place, index in enumerate(ordered[-1]):
                    settings[index] = setting_of[(shifts[index] + offset + place * spin) % lift]
            plan = ShiftPlan(steps, (0,) * len(shifts), tuple(settings))
            return SpinPlan(plan, spin, tuple(ordered))
    return None


def _placed(
    shifts: Sequence[int], spin: int, reachable: int, lift: int
) -> tuple[int, list[int]] | None:
    """An offset and an order for a row's shifts, with which the rotator reaches them all."""
    # Bit o of fits[place][k]: with the offset o, shift k can stand at this place.
    fits = [
        [rotate_down(reachable, (shift + place * spin) % lift, lift) for shift in shifts]
        for place in range(len(shifts))
    ]
    offsets = reduce(and_, (reduce(or_, line) for line in [*fits, *zip(*fits, strict=True)]))
    while offsets:
        offset = offsets.bit_length() - 1
        offsets ^= 1 << offset
        possible = np.array([[mask >> offset & 1 for mask in line] for line in fits])
        places, order = linear_sum_assignment(possible, maximize=True)
        if possible[places, order].all():
            return offset, order.tolist()
    return None
