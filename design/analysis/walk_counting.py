"""Counts the cycles that are shorter than twice the girth, without visiting them.

Take two walks of L/2 edges from one variable that never turn back, end at the same node, and differ
in their first edges and in their last. If they met on the way they would hold two cycles, so for L
under twice the girth they form exactly one. The number of such pairs follows from the number of
walks that arrive on each edge.
"""

from collections.abc import Generator

import numpy as np

from ldpcforge.design.analysis.tanner_graph import STEPS_A_SLICE, Indices, TannerGraph
from ldpcforge.design.code import Integers
from ldpcforge.design.support.jit import compiled


def most_steps(graph: TannerGraph, length: int) -> int:
    """A bound on the work of `count_by_walks`: every step of every search crosses all edges."""
    searches = int((np.diff(graph.start)[graph.roots] + 1).sum())
    return searches * len(graph.neighbour) // 2 * length // 2


def count_by_walks(graph: TannerGraph, lengths: range) -> Generator[float, None, dict[int, int]]:
    """Count the cycles of all `lengths`, in about the time that the longest alone takes.

    The generator yields its progress and returns the counts.
    """
    on_edge = np.zeros(len(graph.neighbour), np.int64)
    at_node = np.zeros((2, graph.nodes), np.int64)
    frontier = np.zeros((2, graph.nodes), np.int32)
    pairs = np.zeros((len(graph.roots), len(lengths)), np.int64)
    # At lift 1 each cycle is counted from its lowest variable alone, which saves most walks.
    only_above = graph.lift == 1
    done = choice = 0
    while done < len(graph.roots):
        done, choice = _count_pairs(
            graph.start, graph.neighbour, graph.opposite, graph.roots, done, choice,
            lengths[-1] // 2, only_above, pairs, on_edge, at_node, frontier,
        )  # fmt: skip
        yield done / len(graph.roots)
    totals = map(sum, pairs.view(np.uint64).T.tolist())
    return {
        length: total // 2 if only_above else total * graph.lift // length
        for length, total in zip(lengths, totals, strict=True)
    }


@compiled
def _count_pairs(
    start: Indices,
    neighbour: Indices,
    opposite: Indices,
    roots: Integers,
    done: int,
    choice: int,
    radius: int,
    only_above: bool,
    pairs: Integers,
    on_edge: Integers,
    at_node: Integers,
    frontier: Indices,
) -> tuple[int, int]:
    """Continue the count for one slice of work, from root number `done`, and return the new place.

    Each root has a pass for each of its edges, with walks that start on that edge, and a last pass
    with walks on all of them; `choice` numbers the passes. The pairs that differ in their first
    edges are those of the last pass less those of the others. `on_edge[e]` counts the walks that
    have just arrived by edge e. Sums may overflow on the way, since only the result has to fit.
    """
    steps = 0
    while done < len(roots) and steps < STEPS_A_SLICE:
        root = roots[done]
        lowest = root + 1 if only_above else 0
        first, last = start[root], start[root + 1]
        together = choice == last - first
        if not together:
            first, last = first + choice, first + choice + 1
        size = 0
        for edge in range(first, last):
            on_edge[opposite[edge]] = at_node[0, neighbour[edge]] = 1
            frontier[0, size] = neighbour[edge]
            size += 1

        for step in range(1, radius):
            now, then, reached, squares = (step - 1) & 1, step & 1, 0, 0
            for index in range(size):
                node = frontier[now, index]
                arrived = at_node[now, node]
                at_node[now, node] = 0
                steps += start[node + 1] - start[node]
                for edge in range(start[node], start[node + 1]):
                    other, walks = neighbour[edge], arrived - on_edge[edge]
                    on_edge[edge] = 0
                    if walks == 0 or other < lowest:
                        continue
                    if at_node[then, other] == 0:
                        frontier[then, reached] = other
                        reached += 1
                    at_node[then, other] += walks
                    squares -= walks * walks
                    if step < radius - 1:
                        on_edge[opposite[edge]] = walks
            size = reached
            for index in range(size):
                arrived = at_node[then, frontier[then, index]]
                squares += arrived * arrived
            column = step - radius + pairs.shape[1]
            if column >= 0:
                pairs[done, column] += squares if together else -squares
        final = (radius - 1) & 1
        for index in range(size):
            at_node[final, frontier[final, index]] = 0

        done, choice = (done + 1, 0) if together else (done, choice + 1)
    return done, choice
