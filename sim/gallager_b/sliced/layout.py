"""A rule's Tanner graph, laid out in the order in which the bit-sliced decoder walks it.

An iteration is a list of groups of checks. A group reads all its flags before it writes any.
Where checks share no variable, their order is free, and they are cut into groups so small that
their flips stay in the first-level cache.

Here a check, an edge or a variable stands for the vector that holds it and its neighbours in the
ring (see `shape`). Each circulant has a ring of flags, in the order of its checks. Each block
column's ring is turned so that its last circulant has the shift 0. Places in memory are offsets in
words, so that the inner loops do no arithmetic.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.gallager_b.kicks import kick_ranks
from ldpcforge.design.rules.layers import Layers
from ldpcforge.sim.gallager_b.sliced.rows import RowForm, common_forms, stages
from ldpcforge.sim.gallager_b.sliced.shape import BatchShape, shape_of
from ldpcforge.sim.lanes import WORDS

Indices = NDArray[np.uint32]

LISTED = 5  # The most flags that a variable lists.
_GROUP_EDGES = 192


class Tables(NamedTuple):
    """The addresses of tables of uint32 that have these columns.

    A `..._start` column says where a row's entries begin in another table. One more row ends them.
    A variable heavier than `LISTED` lists its `member_start` and its place in the ring, not flags.
    """

    groups: int  # check_start, vote_start, decision_start, the index in `forms` or one past them
    checks: int  # the place of the first flag, weight
    votes: int  # by edge: kind, the place of the variable, its other flags by rank
    kinds: int  # degree, rank, the number of flags that earlier layers write
    decisions: int  # by variable, in the order of its last flag: degree, its place, its flags
    columns: int  # by block column: member_start, how far its ring is turned
    members: int  # a column's circulants by rank: the place of the flags, shift, block row
    term_start: int  # by block row
    terms: int  # a row's circulants: the place of the block column, shift


class Counts(NamedTuple):
    groups: int
    checks: int
    kinds: int
    flags: int
    group_edges: int  # the most in a group
    group_checks: int
    vote_bytes: int  # of a row of that table
    decision_bytes: int


class EdgeLayout(NamedTuple):
    shape: BatchShape
    counts: Counts
    tables: dict[str, Indices]  # by the names in `Tables`
    forms: dict[RowForm, int]  # Those worth a loop of their own, and how many checks have each.
    edges: range  # Those of the Tanner graph, by whose number a caller can size its work.


class Graph(NamedTuple):
    """An `EdgeLayout` for compiled code. It is valid while that layout lives."""

    shape: BatchShape
    counts: Counts
    tables: Tables


def addressed(layout: EdgeLayout) -> Graph:
    addresses = {name: table.ctypes.data for name, table in layout.tables.items()}
    return Graph(layout.shape, layout.counts, Tables(**addresses))


@lru_cache(maxsize=16)
def lay_out(code: QCCode, layers: Layers) -> EdgeLayout:
    return lay_out_as(code, layers, shape_of(code))


def lay_out_as(code: QCCode, layers: Layers, shape: BatchShape) -> EdgeLayout:
    rings = _Rings(code, layers, shape)
    row, column, shift, rank = rings.row, rings.column, rings.shift, rings.rank
    degree, member, term_start = code.column_degrees, rings.member, _starts(row, code.block_rows)
    stage, is_crowded = stages(code, layers)
    when = column * len(is_crowded) + stage[row]
    written = np.searchsorted(when[member], when) - rings.member_start[column]
    kinds, kind = _distinct(degree[column], rank, written)
    forms, form = common_forms(kinds[kind, :2], term_start, ~is_crowded[stage], LISTED)

    check_row, check_place = _vectors(np.lexsort((form, stage)), shape)
    weight = code.row_degrees[check_row]
    edge_start = np.append(0, np.cumsum(weight))
    piece = np.where(is_crowded[stage[check_row]], 0, edge_start[:-1] // _GROUP_EDGES)
    groups, group = _distinct(stage[check_row], form[check_row], piece)
    # A last group, without checks, decides the variables that have none.
    group_form = np.append(groups[:, 1], len(forms))
    check_start = _starts(group, len(group_form))

    # Even where all variables are heavy, a vote needs room for two numbers.
    listed = np.arange(degree[degree <= LISTED].max(initial=3))
    check = np.repeat(np.arange(len(weight)), weight)
    own = term_start[check_row[check]] + np.arange(len(check)) - edge_start[check]
    others = listed[:-1] + (listed[:-1] >= rank[own, None])
    voters = rings.variables(column[own], check_place[check] + shift[own], others)

    last_group = np.where(degree, 0, len(groups))
    np.maximum.at(last_group, column[own], group[check])
    decided, place = _vectors(np.argsort(last_group, kind="stable"), shape)
    starts = (check_start, edge_start[check_start], _starts(last_group[decided], len(group_form)))
    tables = {
        "groups": _table(*starts, np.append(group_form, 0)),
        "checks": _table(term_start[check_row] * shape.stride + check_place, weight),
        "votes": _table(kind[own], voters),
        "kinds": _table(kinds),
        "decisions": _table(degree[decided], rings.variables(decided, place, listed)),
        "columns": _table(rings.member_start, np.append(rings.turn, 0)),
        "members": _table(member * shape.stride, shift[member], row[member]),
        "term_start": _table(term_start),
        "terms": _table(column * shape.stride, shift),
    }
    counts = Counts(
        groups=len(group_form),
        checks=len(weight),
        kinds=len(kinds),
        flags=len(row) * shape.stride // WORDS,
        group_edges=int(np.diff(edge_start[check_start]).max()),
        group_checks=int(np.diff(check_start).max()),
        vote_bytes=tables["votes"].shape[1] * 4,
        decision_bytes=tables["decisions"].shape[1] * 4,
    )
    checks_of_form = {each: rows * code.lift for each, rows in forms.items()}
    return EdgeLayout(shape, counts, tables, checks_of_form, range(len(row) * code.lift))


class _Rings:
    """The circulants in the order of their rings of flags: by block row, degree and rank."""

    def __init__(self, code: QCCode, layers: Layers, shape: BatchShape) -> None:
        self._shape, self._degree = shape, code.column_degrees
        (row, column, shift), rank = code.circulants.T, kick_ranks(code, layers)
        is_last = rank == self._degree[column] - 1
        self.turn = np.zeros(code.block_columns, np.int64)
        self.turn[column[is_last]] = shift[is_last] * shape.words
        order = np.lexsort((rank, self._degree[column], row))
        self.row, self.column, self.rank = row[order], column[order], rank[order]
        self.shift = (shift[order] * shape.words - self.turn[self.column]) % shape.ring
        self.member = np.lexsort((self.rank, self.column))
        self.member_start = _starts(column, code.block_columns)

    def variables(self, columns: Integers, place: Integers, ranks: Integers) -> Integers:
        """The places of these variables, and of their flags of these ranks."""
        shape, first = self._shape, self.member_start[columns]
        flags = np.zeros((len(columns), ranks.shape[-1]), np.int64)
        exists = ranks < self._degree[columns, None]
        circulant = self.member[(first[:, None] + ranks)[exists]]
        check = np.repeat(place, exists.sum(axis=1)) - self.shift[circulant]
        flags[exists] = circulant * shape.stride + check % shape.ring
        is_heavy = self._degree[columns] > LISTED
        flags[is_heavy, :2] = np.column_stack((first, place % shape.ring))[is_heavy]
        # Decisions are stored at these places, so those in the repeated part stay there.
        place = np.where(place <= (shape.vectors - 1) * WORDS, place, place % shape.ring)
        return np.column_stack((columns * shape.stride + place, flags))


def _vectors(rings: Integers, shape: BatchShape) -> tuple[Integers, Integers]:
    """The ring of each vector that covers these rings, and its place there."""
    return np.repeat(rings, shape.vectors), np.tile(np.arange(shape.vectors) * WORDS, len(rings))


def _distinct(*columns: Integers) -> tuple[Integers, Integers]:
    """The distinct rows of a table in order, and which of them each row is."""
    rows, index = np.unique(np.column_stack(columns), axis=0, return_inverse=True)
    return rows, index.ravel()


def _table(*columns: Integers) -> Indices:
    return np.ascontiguousarray(np.column_stack(columns), np.uint32)


def _starts(owners: Integers, count: int) -> Integers:
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count)))
