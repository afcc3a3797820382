"""Hill climbing as Wang, Draper and Yedidia published it (algorithms 1 and 2).

Algorithm 1 is the case of one level and one term to an entry. Two points go beyond the text of
subroutine 2, since the paper's definition of the cost needs them. A path that is already a cycle
counts against the label's current value, and the multiplicity of a tree edge is summed over all the
leaves below it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import QCCode
from ldpcforge.design.hierarchical.code import HierarchicalCode, as_hierarchical
from ldpcforge.design.hierarchical.engine.conditions import (
    BARRED,
    Conditions,
    conditions_for,
    short_walks,
)
from ldpcforge.design.hierarchical.engine.labelling import Labelling
from ldpcforge.design.hierarchical.family import Family
from ldpcforge.design.support.errors import InputError

# The row and column of a tree, and the labels from its root down to one of its edges.
TreeEdge = tuple[int, int, tuple[int, ...]]


@dataclass(frozen=True)
class Climb:
    """The result of `climb`. `cost` is 0 when only inevitable cycles are left below the girth."""

    code: HierarchicalCode
    cost: int
    steps: int


def cost_vectors(
    code: HierarchicalCode | QCCode, girth: int, *, weights: Mapping[int, int] | None = None
) -> dict[TreeEdge, NDArray[np.float64]]:
    """For each tree edge and each value of its label, the weight of the cycles below `girth`.

    A path counts once, and only for the labels that its sum depends on. A value that a sibling edge
    already has costs infinity. `weights` maps a cycle length to a whole number; by default each
    step down in length counts four times as much.
    """
    code = as_hierarchical(code)
    family = Family.of(code)
    conditions = weighted_conditions(family, girth, weights)
    labelling = Labelling(conditions, code.sizes, np.random.default_rng(0), family.labels_of(code))
    vectors = {}
    for term, numbers in zip(code.terms.tolist(), family.label_numbers.tolist(), strict=True):
        row, column, *exponents = term
        for level, label in enumerate(numbers):
            costs = labelling.cost_vector(label)
            edge = (row, column, tuple(reversed(exponents[level:])))
            vectors[edge] = np.where(costs >= BARRED, np.inf, costs)
    return vectors


def climb(
    family: Family,
    sizes: Sequence[int],
    *,
    girth: int = 10,
    weights: Mapping[int, int] | None = None,
    seed: int = 0,
) -> Climb:
    """From random labels, take the best change of one label until none lowers the cost.

    `sizes` are the circulant sizes from the lowest level up. `weights` are as in `cost_vectors`.
    """
    family.check_sizes(sizes)
    conditions = weighted_conditions(family, girth, weights)
    labelling = Labelling(conditions, sizes, np.random.default_rng(seed))
    labelling.descend()
    return Climb(family.member(labelling.labels, sizes), labelling.cost, labelling.steps)


def default_weights(girth: int) -> dict[int, int]:
    return {length: 4 ** min((girth - length) // 2 - 1, 5) for length in range(4, girth, 2)}


def weighted_conditions(
    family: Family, girth: int, weights: Mapping[int, int] | None = None
) -> Conditions:
    walks = short_walks(family.edges, girth)
    weights = default_weights(girth) if weights is None else weights
    for length in range(4, girth, 2):
        weight = weights.get(length)
        if not isinstance(weight, int | np.integer) or not 1 <= weight < BARRED:
            raise InputError(f"cycles of length {length} need a whole weight from 1, not {weight}")
    return conditions_for(family, walks, weights)
