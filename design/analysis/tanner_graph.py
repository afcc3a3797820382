"""The Tanner graph as arrays, for the kernels that look for cycles."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.support.jit import compiled

Indices = NDArray[np.int32]

# Kernels return to Python after about this many steps, so that Ctrl-C and time limits work.
STEPS_A_SLICE = 1 << 23


@dataclass(frozen=True)
class TannerGraph:
    """A code's graph without the trees that hang off it, which lie on no cycle.

    Variables are nodes 0 to n - 1, and the checks follow. The edges of node u are numbered from
    `start[u]` up to `start[u + 1]`. Edge e leads to node `neighbour[e]`, where the same edge has
    the number `opposite[e]`. All variables of a block column look alike, so searches begin only at
    `roots`: the first variable of each block column that may lie on a cycle.
    """

    lift: int
    start: Indices
    neighbour: Indices
    opposite: Indices
    roots: Integers

    @property
    def nodes(self) -> int:
        return len(self.start) - 1


def tanner_graph(code: QCCode) -> TannerGraph:
    rows, columns, _ = code.circulants.T
    start, neighbour, _ = _adjacency(
        columns, rows + code.block_columns, code.block_columns + code.block_rows
    )
    degree = np.diff(start)
    remove_nodes(start, neighbour, degree, np.flatnonzero(degree == 1), np.empty_like(degree))
    kept = (degree[columns] > 0) & (degree[rows + code.block_columns] > 0)
    checks, variables = (ends[kept].ravel() for ends in code.edges())
    roots = np.flatnonzero(degree[: code.block_columns] > 0) * code.lift
    return TannerGraph(code.lift, *_adjacency(variables, checks + code.n, code.n + code.m), roots)


def _adjacency(left: Integers, right: Integers, nodes: int) -> tuple[Indices, Indices, Indices]:
    ends = np.concatenate([left, right], dtype=np.int32)
    order = np.argsort(ends, kind="stable")
    place = np.empty_like(ends)
    place[order] = np.arange(len(ends), dtype=np.int32)
    start = np.zeros(nodes + 1, np.int32)
    start[1:] = np.cumsum(np.bincount(ends, minlength=nodes))
    return start, np.roll(ends, len(left))[order], np.roll(place, len(left))[order]


@compiled
def remove_nodes(
    start: Indices, neighbour: Indices, degree: Indices, nodes: Integers, stack: Indices
) -> None:
    """Remove `nodes` by setting their `degree` to 0, and so every node that is left dangling."""
    waiting = 0
    for node in nodes:
        if degree[node]:
            degree[node] = 0
            stack[waiting] = node
            waiting += 1
    while waiting:
        waiting -= 1
        node = stack[waiting]
        for edge in range(start[node], start[node + 1]):
            other = neighbour[edge]
            if degree[other] > 2:
                degree[other] -= 1
            elif degree[other]:
                degree[other] = 0
                stack[waiting] = other
                waiting += 1
