"""Which block rows can be decoded in any order, and which can share a loop."""

from collections import Counter
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.layers import Layers

RowForm = tuple[tuple[int, int], ...]  # For each edge of a check: its variable's degree, its rank.

# These bound the time that goes into compiling loops.
_MOST_FORMS = 32
_MOST_WEIGHT = 64


def stages(code: QCCode, layers: Layers) -> tuple[Integers, NDArray[np.bool_]]:
    """Join neighbouring layers that share no variable, as their order does not matter.

    Returns each block row's stage, and for each stage whether its own checks share variables.
    """
    columns_of_row = np.split(code.circulants[:, 1], np.cumsum(code.row_degrees)[:-1])
    stage, is_crowded = np.empty(code.block_rows, np.int64), [False]
    seen: set[int] = set()
    for layer in layers:
        columns = [column for row in layer for column in columns_of_row[row].tolist()]
        crowded = len(set(columns)) < len(columns)
        if crowded or is_crowded[-1] or not seen.isdisjoint(columns):
            is_crowded.append(crowded)
            seen.clear()
        seen.update(columns)
        stage[list(layer)] = len(is_crowded) - 1
    return stage, np.array(is_crowded)


def common_forms(
    edges: Integers, start: Integers, is_free: NDArray[np.bool_], most_degree: int
) -> tuple[dict[RowForm, int], Integers]:
    """The commonest forms among the rows that are free, with the number of rows that have each.

    Row i has the form `edges[start[i]:start[i + 1]]`. Also returns the index of each row's form,
    or the number of forms for a row that has none of them.
    """
    pairs = [(degree, rank) for degree, rank in edges.tolist()]
    forms = [
        tuple(pairs[first:last]) if free and last - first <= _MOST_WEIGHT else ()
        for (first, last), free in zip(pairwise(start.tolist()), is_free, strict=True)
    ]
    rows = Counter(form for form in forms if form and max(form)[0] <= most_degree)
    common = dict(rows.most_common(_MOST_FORMS))
    index = {form: place for place, form in enumerate(common)}
    return common, np.array([index.get(form, len(common)) for form in forms])
