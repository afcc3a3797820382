"""One iteration of the decoder, and its stopping test, on 512 frames at once.

The rule treats every codeword alike, so the zero codeword is sent and a set bit is an error.
"""

from typing import NamedTuple

import numpy as np

from ldpcforge.sim.gallager_b.sliced.layout import COLUMNS, LISTED, EdgeLayout, Indices
from ldpcforge.sim.gallager_b.sliced.steps import KICKS
from ldpcforge.sim.gallager_b.sliced.voting import at_least, of_four
from ldpcforge.sim.lanes import (
    BYTES,
    WORDS,
    Lanes,
    any_set,
    entry,
    inlined,
    inner,
    load,
    spread,
    store,
)

_ROW_BYTES = 4 * COLUMNS


class BatchState(NamedTuple):
    """The addresses of arrays of `Lanes`."""

    received: int  # by variable
    decided: int  # by variable
    flags: int
    flips: int  # by edge of the group at hand
    parities: int  # by check of that group
    counter: int  # one value for each bit of a count


Tables = tuple[int, int, int, int]  # The addresses of edges, edge_start, flag_start, thresholds.
Span = tuple[int, int]


@inner
def iterate(graph: EdgeLayout, state: BatchState, thresholds: Indices, is_first: bool) -> Lanes:
    """Update every flag and decision, and return the lanes with a wrong bit.

    The common degrees and thresholds are passed as constants, so that each compiles to a loop
    without branches.
    """
    tables = (
        np.int64(graph.first_edges.ctypes.data if is_first else graph.edges.ctypes.data),
        np.int64(graph.edge_start.ctypes.data),
        np.int64(graph.flag_start.ctypes.data),
        np.int64(thresholds.ctypes.data),
    )
    deciders = np.int64(graph.deciders.ctypes.data)
    store(state.flags, len(graph.edges), spread(0))
    if is_first and len(thresholds) > LISTED + 2:
        for flag in range(len(graph.edges)):
            store(state.flags, flag, spread(0))

    wrong = spread(0)
    for group in range(len(graph.shared_degree)):
        checks = (np.int64(graph.check_start[group]), np.int64(graph.check_start[group + 1]))
        last = (np.int64(graph.decider_start[group]), np.int64(graph.decider_start[group + 1]))
        degree = graph.shared_degree[group]
        if thresholds[KICKS]:
            _vote(tables, state, checks, 0, 0)
        elif degree == 3 and thresholds[degree] == 2:
            _vote(tables, state, checks, 3, 2)
        elif degree == 4 and thresholds[degree] == 3:
            _vote(tables, state, checks, 4, 3)
        elif degree == 4 and thresholds[degree] == 2:
            _vote(tables, state, checks, 4, 2)
        else:
            _vote(tables, state, checks, 0, 0)
        _answer(tables, state, checks)
        if degree == 3:
            wrong |= _decide(tables, state, deciders, last, 3)
        elif degree == 4:
            wrong |= _decide(tables, state, deciders, last, 4)
        else:
            wrong |= _decide(tables, state, deciders, last, 0)
    for variable in graph.unchecked:
        store(state.decided, variable, load(state.received, variable))
        wrong |= load(state.received, variable)
    return wrong


@inlined
def _vote(tables: Tables, state: BatchState, checks: Span, degree: int, threshold: int) -> None:
    """Set the flips and parities of a group. A `degree` of 0 is looked up for each edge."""
    edges, edge_start, flag_start, thresholds = tables
    is_mixed, flags, flips = degree == 0, state.flags, state.flips
    row = edges + _ROW_BYTES * entry(edge_start, checks[0])
    for check in range(checks[0], checks[1]):
        parity, end = spread(0), edges + _ROW_BYTES * entry(edge_start, check + 1)
        while row != end:
            first = 0
            if is_mixed:
                first = entry(flag_start, entry(row, 0) // WORDS)
                degree = entry(flag_start, entry(row, 0) // WORDS + 1) - first
                threshold = entry(thresholds, degree)
                if threshold > 1 and entry(row, 1) // WORDS - first < entry(thresholds, KICKS):
                    threshold -= 1
            if degree > LISTED + 1:
                slot = entry(row, 1) // WORDS - first
                flip = at_least(threshold, flags + first * BYTES, degree, slot, state.counter)
            else:
                third = _at(flags, row, 4) if is_mixed or degree == 4 else spread(0)
                flip = of_four(threshold, _at(flags, row, 2), _at(flags, row, 3), third, spread(0))
            store(flips, 0, flip)
            parity ^= flip ^ _at(state.received, row, 0)
            row, flips = row + _ROW_BYTES, flips + BYTES
        store(state.parities, check - checks[0], parity)


@inlined
def _answer(tables: Tables, state: BatchState, checks: Span) -> None:
    """Write a group's new flags, from the flips and parities that `_vote` left."""
    edges, edge_start, _, _ = tables
    row, flips = edges + _ROW_BYTES * entry(edge_start, checks[0]), state.flips
    for check in range(checks[0], checks[1]):
        parity = load(state.parities, check - checks[0])
        end = edges + _ROW_BYTES * entry(edge_start, check + 1)
        while row != end:
            store(state.flags + 8 * entry(row, 1), 0, parity ^ load(flips, 0))
            row, flips = row + _ROW_BYTES, flips + BYTES


@inlined
def _decide(tables: Tables, state: BatchState, deciders: int, span: Span, degree: int) -> Lanes:
    """Decide the variables whose flags are now final, and return the lanes with a wrong one."""
    flag_start, is_mixed, wrong = tables[2], degree == 0, spread(0)
    for index in range(span[0], span[1]):
        row = deciders + 8 * index
        own = state.flags + 8 * entry(row, 1)
        if is_mixed:
            degree = entry(flag_start, entry(row, 0) // WORDS + 1) - entry(row, 1) // WORDS
        if degree == 3:
            bit = of_four(2, load(own, 0), load(own, 1), load(own, 2), spread(0))
        elif degree == 4:
            bit = of_four(3, load(own, 0), load(own, 1), load(own, 2), load(own, 3))
        elif degree <= 2:
            bit = load(own, 0) & load(own, degree - 1)
        else:
            bit = at_least(degree // 2 + 1, own, degree, -1, state.counter)
        bit ^= _at(state.received, row, 0)
        store(state.decided + 8 * entry(row, 0), 0, bit)
        wrong |= bit
    return wrong


@inlined
def _at(array: int, row: int, column: int) -> Lanes:
    """The value at the offset that a row of a table holds."""
    return load(array + 8 * entry(row, column), 0)


@inner
def codewords(graph: EdgeLayout, word: int, lanes: Lanes) -> Lanes:
    """Those of `lanes` in which `word` meets every check.

    Only a check of a wrong bit can fail, and one failed check rules a lane out, so few checks
    have to be computed.
    """
    edge_start, flag_start = graph.edge_start, graph.flag_start
    for variable in range(len(flag_start) - 1 if any_set(lanes) else 0):
        if not any_set(load(word, variable) & lanes):
            continue
        for flag in range(flag_start[variable], flag_start[variable + 1]):
            check = graph.check_of_flag[flag]
            parity = spread(0)
            for edge in range(edge_start[check], edge_start[check + 1]):
                parity ^= load(word, graph.edges[edge, 0] // WORDS)
            lanes ^= lanes & parity
            if not any_set(load(word, variable) & lanes):
                break
        if not any_set(lanes):
            break
    return lanes
