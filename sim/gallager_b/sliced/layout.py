"""A rule's Tanner graph, laid out in the order in which the bit-sliced decoder walks it.

An iteration is a list of groups of checks. A group reads all its flags before it writes any.
Where the checks of a layer share no variable, their order is free, and the layer is cut into
groups so small that what they touch stays in the first-level cache.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.gallager_b.kicks import kick_ranks
from ldpcforge.design.rules.layers import Layers
from ldpcforge.sim.lanes import WORDS

Indices = NDArray[np.uint32]

LISTED = 3  # An edge lists this many other flags of its variable; more are found by counting.
COLUMNS = 2 + LISTED
_GROUP_EDGES = 48


class EdgeLayout(NamedTuple):
    """The tables that the decoder walks.

    Checks are numbered group by group, and edges check by check.
    A variable's flags lie together, one slot for each edge, in the order that kicks count them.
    Each `..._start` array says where the entries of a group, a check or a variable begin.

    A row of `edges` holds its variable, its flag and the `LISTED` other flags, each as an offset
    in words, so that the inner loop does no arithmetic. After the last flag lies one that is
    always zero. It pads short lists, and in `first_edges` it stands for the flags that the first
    iteration has yet to write, which saves clearing them.
    """

    check_start: Indices  # by group
    shared_degree: Indices  # by group: that of all its variables, or 0 if they differ
    decider_start: Indices  # by group
    deciders: Indices  # the variables whose last flag the group writes, and their first flags
    edge_start: Indices  # by check
    edges: Indices
    first_edges: Indices
    flag_start: Indices  # by variable
    check_of_flag: Indices
    unchecked: Indices  # the variables of degree 0


@lru_cache(maxsize=16)
def lay_out(code: QCCode, layers: Layers) -> EdgeLayout:
    layer_of_row = np.empty(code.block_rows, np.int64)
    layer_of_row[np.concatenate(layers)] = np.repeat(range(len(layers)), list(map(len, layers)))
    rows, columns, _ = code.circulants.T
    pairs, counts = np.unique(layer_of_row[rows] * code.block_columns + columns, return_counts=True)
    crowded_layers = pairs[counts > 1] // code.block_columns

    layer = np.repeat(layer_of_row, code.lift)
    order = np.argsort(layer, kind="stable")
    layer, weight = layer[order], np.repeat(code.row_degrees, code.lift)[order]
    piece = np.where(np.isin(layer, crowded_layers), 0, np.cumsum(weight) // _GROUP_EDGES)
    group = np.unique(layer * (piece.max() + 1) + piece, return_inverse=True)[1]

    check, variable = (ends.ravel() for ends in code.edges())
    check = np.argsort(order)[check]
    by_check = np.argsort(check, kind="stable")
    check, variable = check[by_check], variable[by_check]
    degree = np.repeat(code.column_degrees, code.lift)
    flag_start = _starts(variable, code.n)
    rank = np.repeat(kick_ranks(code, layers), code.lift)[by_check]
    edge_of_flag = np.lexsort((rank, variable))
    flag, first, zero = np.argsort(edge_of_flag), flag_start[variable, None], len(variable)

    others = first + np.arange(LISTED)
    others += others >= flag[:, None]
    others[others >= flag_start[variable + 1, None]] = zero
    group_of_flag = np.append(group[check[edge_of_flag]], 0)
    written = np.where(group_of_flag[others] < group[check, None], others, zero)
    checked = np.flatnonzero(degree)
    last_group = group_of_flag[flag_start[checked + 1] - 1]
    deciders = checked[np.argsort(last_group, kind="stable")]

    shared_degree = np.zeros(group[-1] + 1, np.uint32)
    shared_degree[group[check]] = degree[variable]
    shared_degree[group[check][shared_degree[group[check]] != degree[variable]]] = 0
    return EdgeLayout(
        check_start=_starts(group, len(shared_degree)),
        shared_degree=shared_degree,
        decider_start=_starts(last_group, len(shared_degree)),
        deciders=_offsets(deciders, flag_start[deciders]),
        edge_start=_starts(check, code.m),
        edges=_offsets(variable, flag, others),
        first_edges=_offsets(variable, flag, written),
        flag_start=flag_start,
        check_of_flag=check[edge_of_flag].astype(np.uint32),
        unchecked=np.flatnonzero(degree == 0).astype(np.uint32),
    )


def _offsets(*columns: Integers | Indices) -> Indices:
    return (np.column_stack(columns) * WORDS).astype(np.uint32)


def _starts(owners: Integers, count: int) -> Indices:
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count))).astype(np.uint32)
