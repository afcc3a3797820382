"""The compiled search over cycle conditions. `labelling.py` holds its state and drives it.

Every condition's sum is kept up to date, so a step costs only the occurrences of one label, and
the work of a search grows in proportion to the length of a coupled chain. Each kernel returns
after `work` units (about one occurrence each), and goes on from there when called again.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers
from ldpcforge.design.hierarchical.engine.conditions import BARRED, GROUPS
from ldpcforge.design.support.jit import compiled

Indices = NDArray[np.uint32]
Weights = NDArray[np.int32]

# Places in `LabelState.counters`.
VIOLATED, FEWEST, WORK, STEPS, RANDOM = range(5)
_STEP_OVERHEAD = 100
# What a condition weighs in `wander` before any penalty.
UNIT_WEIGHT = 16


class LabelState(NamedTuple):
    member_starts: Indices
    members: Indices
    occurrence_starts: Indices
    occurrences: Indices
    coefficients: NDArray[np.int8]
    label_levels: Integers
    sizes: Integers
    # By level and coefficient c: g = gcd(c, size), and the inverse of c / g modulo size / g.
    divisions: Integers
    labels: Integers
    # By level and condition.
    sums: Indices
    # For each condition, the number of levels at which its sum is not zero.
    open_levels: NDArray[np.uint8]
    weights: Weights
    # The conditions that give a cycle, and where each of them stands in that list.
    violated: Indices
    places: Indices
    costs: Integers
    counters: Integers


@compiled
def random_below(counters: Integers, limit: int) -> int:
    """A 64-bit linear congruential generator, of which only the top bits are used."""
    counters[RANDOM] = counters[RANDOM] * 6364136223846793005 + 1442695040888963407
    return (((counters[RANDOM] >> 32) & 0xFFFFFFFF) * limit) >> 32


@compiled
def fill_costs(state: LabelState, label: int) -> None:
    """Compute the paper's cost vector: `costs[d]` weighs the cycles if `d` is added to `label`."""
    level = state.label_levels[label]
    size = state.sizes[level]
    sums, costs, weights = state.sums[level], state.costs, state.weights
    starts, occurrences = state.occurrence_starts, state.occurrences
    open_levels, layered = state.open_levels, len(state.sizes) > 1
    for step in range(size + 1):
        costs[step] = 0
    group = label * GROUPS
    for slot in range(starts[group], starts[group + 1]):
        condition = occurrences[np.uint32(slot)]
        if not layered or open_levels[condition] == (sums[condition] != 0):
            costs[sums[condition]] += weights[condition]
    for slot in range(starts[group + 1], starts[group + 2]):
        condition = occurrences[np.uint32(slot)]
        if not layered or open_levels[condition] == (sums[condition] != 0):
            costs[np.uint32(size - sums[condition])] += weights[condition]
    costs[0] += costs[size]
    # A label that a walk crosses several times has g guilty values, or none.
    for slot in range(starts[group + 2], starts[group + 3]):
        condition = occurrences[np.uint32(slot)]
        if not layered or open_levels[condition] == (sums[condition] != 0):
            divisor = state.divisions[level, state.coefficients[slot], 0]
            inverse = state.divisions[level, state.coefficients[slot], 1]
            if sums[condition] % divisor == 0:
                period = size // divisor
                step = (size - sums[condition]) // divisor * inverse % period
                while step < size:
                    costs[step] += weights[condition]
                    step += period
    state.counters[WORK] += starts[group + 3] - starts[group] + size // 4 + _STEP_OVERHEAD


@compiled
def move(state: LabelState, label: int, step: int) -> None:
    """Add `step` to a label."""
    level = state.label_levels[label]
    size = state.sizes[level]
    sums, open_levels = state.sums[level], state.open_levels
    violated, places, count = state.violated, state.places, state.counters[VIOLATED]
    occurrences, coefficients = state.occurrences, state.coefficients
    state.labels[label] = (state.labels[label] + step) % size
    first = state.occurrence_starts[label * GROUPS]
    last = state.occurrence_starts[label * GROUPS + GROUPS]
    coefficient = change = 0
    for slot in range(first, last):
        if coefficients[np.uint32(slot)] != coefficient:
            coefficient = coefficients[np.uint32(slot)]
            change = coefficient * step % size
        condition = occurrences[np.uint32(slot)]
        before = sums[condition]
        after = before + change
        after -= size * (after >= size)
        sums[condition] = after
        if after == 0 and before != 0:
            open_levels[condition] -= 1
            if open_levels[condition] == 0:
                violated[count], places[condition] = condition, count
                count += 1
        elif before == 0 and after != 0:
            open_levels[condition] += 1
            if open_levels[condition] == 1:
                count -= 1
                violated[places[condition]] = violated[count]
                places[violated[count]] = places[condition]
    state.counters[VIOLATED] = count
    state.counters[WORK] += last - first


@compiled
def assign(state: LabelState, labels: Integers) -> None:
    for label in range(len(labels)):
        size = state.sizes[state.label_levels[label]]
        move(state, label, (labels[label] - state.labels[label]) % size)


@compiled
def wander(state: LabelState, work: int, penalty: int, memory: int) -> None:
    """Local search that leaves local minima, by making the cycles that persist weigh more.

    A step picks a label on a remaining cycle, and moves it to its cheapest other value unless that
    is worse. If it is, that cycle gains `penalty`. Penalties fade after every `memory` of them.
    """
    counters, costs, weights = state.counters, state.costs, state.weights
    while counters[VIOLATED] and counters[WORK] < work:
        condition = state.violated[random_below(counters, counters[VIOLATED])]
        first = np.int64(state.member_starts[condition])
        choice = random_below(counters, state.member_starts[condition + 1] - first)
        label: Any = np.int64(state.members[first + choice])
        size = state.sizes[state.label_levels[label]]
        fill_costs(state, label)
        least = np.int64(BARRED)
        for step in range(1, size):
            least = min(least, costs[np.uint32(step)])
        if least <= costs[0]:
            step = 1 + random_below(counters, size - 1)
            while costs[step] != least:
                step = step + 1 if step < size - 1 else 1
            move(state, label, step)
            counters[FEWEST] = min(counters[FEWEST], counters[VIOLATED])
        elif penalty:
            weights[condition] += penalty
            counters[STEPS] += 1
            if counters[STEPS] % memory == 0:
                for other in range(len(weights)):
                    if weights[other] < BARRED:
                        weights[other] -= (weights[other] - UNIT_WEIGHT + 3) // 4


@compiled
def descend(state: LabelState, work: int) -> bool:
    """Run the paper's steepest descent, with random ties. Return True at a local minimum."""
    counters, costs = state.counters, state.costs
    suspects = np.zeros(len(state.labels), dtype=np.uint8)
    while counters[WORK] < work:
        # A label that lies on no cycle costs nothing now, and so has nothing to gain.
        for place in range(counters[VIOLATED]):
            condition = state.violated[place]
            for slot in range(state.member_starts[condition], state.member_starts[condition + 1]):
                suspects[state.members[slot]] = 1
        best_gain = best_label = best_step = ties = 0
        for label in range(len(suspects)):
            if not suspects[label]:
                continue
            suspects[label] = 0
            fill_costs(state, label)
            for step in range(1, state.sizes[state.label_levels[label]]):
                gain = costs[0] - costs[step]
                if gain > 0 and gain >= best_gain:
                    ties = ties + 1 if gain == best_gain else 1
                    best_gain = gain
                    if random_below(counters, ties) == 0:
                        best_label, best_step = label, step
        if best_gain == 0:
            return True
        move(state, best_label, best_step)
        counters[STEPS] += 1
        counters[FEWEST] = min(counters[FEWEST], counters[VIOLATED])
    return False


@compiled
def guess(
    state: LabelState, work: int, ranges: Integers, factors: NDArray[np.int8], most: int
) -> bool:
    """Guess and test, for one level: draw each label below its range until no cycle is left.

    Stops after `most` guesses in all. `factors` are the coefficients of `state.members`. The sums
    are not kept up to date.
    """
    counters, labels, starts = state.counters, state.labels, state.member_starts
    while counters[WORK] < work and counters[STEPS] < most:
        counters[STEPS] += 1
        for label in range(len(labels)):
            labels[label] = random_below(counters, ranges[label])
        counters[WORK] += len(labels) + 1
        passed = True
        for condition in range(len(starts) - 1):
            total = 0
            for slot in range(starts[condition], starts[condition + 1]):
                total += factors[slot] * labels[state.members[slot]]
            counters[WORK] += 4
            if total % state.sizes[0] == 0:
                passed = False
                break
        if passed:
            return True
    return False
