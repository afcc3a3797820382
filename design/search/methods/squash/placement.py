"""Chooses the y exponents, which decide where a protograph's edges go in the base matrix.

Every closed walk of the base matrix is a condition on the shifts, so the exponents are chosen to
leave few such walks. The search engine does this too, on the protograph's own walks at size 4.
"""

from dataclasses import dataclass

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.design.hierarchical.code import HierarchicalCode
from ldpcforge.design.hierarchical.engine.conditions import (
    Conditions,
    TooManyWalksError,
    conditions_for,
    short_walks,
)
from ldpcforge.design.hierarchical.engine.labelling import Labelling
from ldpcforge.design.hierarchical.family import Family
from ldpcforge.design.hierarchical.squashing import Y_SIZE, inflate, squash, tied_family
from ldpcforge.design.search.attempts import Attempts

_MOST_STEPS = 2_000_000
_LONGEST_WALK = 12
_SWEEPS = 30
_STREAM = 100


@dataclass(frozen=True, eq=False)
class Placement:
    """The squashed base matrix for one choice of y exponents.

    In the family `tied`, the blocks that expand from one term share a shift, as in the paper's
    pipeline. In `free`, each block has its own. `x_labels` gives the number in `inflated` of each
    label of `tied`; squashing removes the other x labels of `inflated`.
    """

    inflated: Family
    y_exponents: Integers
    x_labels: Integers
    tied: Family
    free: Family

    def inflated_code(self, tied_labels: Integers, lift: int) -> HierarchicalCode:
        x_exponents = np.zeros(len(self.inflated.entries), dtype=np.int64)
        x_exponents[self.x_labels] = tied_labels
        return self.inflated.member(np.concatenate([x_exponents, self.y_exponents]), (lift, Y_SIZE))


def place(protograph: Integers, girth: int, variant: int, run: Attempts) -> Placement:
    conditions = run.keep("protograph walks", lambda: _protograph_walks(protograph, girth, run))
    labelling = Labelling(conditions, (Y_SIZE,), run.generator(_STREAM, variant))
    labelling.settle(_SWEEPS * len(conditions.members))

    # Squashing a code whose x exponents are the labels' own numbers shows where each one lands.
    inflation = inflate(protograph)
    inflated = tied_family(inflation)
    numbers = np.arange(len(inflated.entries))
    traced = inflated.member(np.concatenate([numbers, labelling.labels]), (len(numbers), Y_SIZE))
    base = squash(traced.to_qc(), inflation)
    entries, landed = base.circulants[:, :2], base.circulants[:, 2:]
    tied = Family.from_keys(base.block_rows, base.block_columns, entries, [landed])
    return Placement(inflated, labelling.labels, np.unique(landed), tied, Family.of(base))


def _protograph_walks(protograph: Integers, girth: int, run: Attempts) -> tuple[Conditions, int]:
    family = Family.from_protograph(protograph)
    # A few short walks are guide enough, and 4-cycles always count.
    walks = []
    for longest in range(min(max(girth - 2, 4), _LONGEST_WALK), 2, -2):
        try:
            walks = short_walks(
                family.edges, longest + 2, most_steps=_MOST_STEPS, check_in=run.check_in
            )
            break
        except TooManyWalksError:
            continue
    costs = dict.fromkeys(range(4, _LONGEST_WALK + 1, 2), 1)
    if girth > 12:  # Inevitable cycles are made of short walks that touch.
        costs |= {4: 4000, 6: 200}
    conditions = conditions_for(family, walks, costs)
    return conditions, len(conditions.members)
