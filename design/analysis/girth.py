"""Finds the exact girth by breadth-first search on the Tanner graph.

It shares no code with the search for shifts, so it can check that search's results.
"""

import numpy as np

from ldpcforge.design.analysis.tanner_graph import (
    STEPS_A_SLICE,
    Indices,
    TannerGraph,
    remove_nodes,
    tanner_graph,
)
from ldpcforge.design.code import Integers
from ldpcforge.design.matrices import AnyCode, as_code
from ldpcforge.design.support.jit import compiled


def girth(code: AnyCode) -> int | None:
    """The length of the Tanner graph's shortest cycle, or None if it has no cycle."""
    return girth_of_graph(tanner_graph(as_code(code)))


def girth_of_graph(graph: TannerGraph) -> int | None:
    degree = np.diff(graph.start)
    depth, queue = np.zeros((2, graph.nodes), np.int32)
    shortest = no_cycle = graph.nodes + 2
    done = 0
    while done < len(graph.roots) and shortest > 4:
        searched, shortest = _search(
            graph.start, graph.neighbour, degree, graph.roots[done:], graph.lift, shortest,
            depth, queue,
        )  # fmt: skip
        done += searched
    return None if shortest == no_cycle else shortest


@compiled
def _search(
    start: Indices,
    neighbour: Indices,
    degree: Indices,
    roots: Integers,
    lift: int,
    shortest: int,
    depth: Indices,
    queue: Indices,
) -> tuple[int, int]:
    """Search from the roots in turn until a slice of work is done.

    Return how many roots were searched, and the shortest cycle so far. `depth` is 1 at the root and
    0 at a node not yet reached.
    """
    steps = searched = 0
    while searched < len(roots) and steps < STEPS_A_SLICE:
        root = roots[searched]
        searched += 1
        if not degree[root]:
            continue
        queue[0], depth[root] = root, 1
        head, tail = 0, 1
        while head < tail and 2 * depth[queue[head]] < shortest:
            node = queue[head]
            head += 1
            steps += start[node + 1] - start[node]
            for edge in range(start[node], start[node + 1]):
                other = neighbour[edge]
                if depth[other] > depth[node]:  # A second way there closes a cycle.
                    shortest = 2 * depth[node]
                elif degree[other] and not depth[other]:
                    depth[other] = depth[node] + 1
                    queue[tail] = other
                    tail += 1
        for index in range(tail):
            depth[queue[index]] = 0
        # No shorter cycle passes through this block column.
        remove_nodes(start, neighbour, degree, np.arange(root, root + lift), queue)
    return searched, shortest
