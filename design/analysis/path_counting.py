"""Counts the cycles of any length by visiting each one in a depth-first search.

This is the slow way. It is needed from twice the girth on, where a closed walk may cross itself and
so need not be a cycle.
"""

from collections.abc import Generator
from fractions import Fraction

import numpy as np

from ldpcforge.design.analysis.tanner_graph import STEPS_A_SLICE, Indices, TannerGraph
from ldpcforge.design.code import Bits, Integers
from ldpcforge.design.support.jit import compiled


def count_by_paths(graph: TannerGraph, length: int) -> Generator[float, None, dict[int, int]]:
    """Count the cycles of one length. The generator yields its progress and returns the count."""
    distance = np.zeros(graph.nodes, np.int32)
    near = np.zeros(graph.nodes, np.int32)
    on_path = np.zeros(graph.nodes, np.uint8)
    path, next_edge = np.zeros((2, length), np.int32)
    found = np.zeros(length // 2 + 1, np.int64)
    for done, root in enumerate(graph.roots.tolist()):
        reached = _measure(graph.start, graph.neighbour, root, length // 2, distance, near)
        path[0], next_edge[0], on_path[root] = root, graph.start[root], 1
        depth, in_block = 0, 1
        while depth >= 0:
            depth, in_block = _extend(
                graph.start, graph.neighbour, graph.lift, distance, on_path, path, next_edge,
                depth, in_block, found,
            )  # fmt: skip
            yield done / len(graph.roots)
        distance[near[:reached]] = 0
    # A cycle is met in both directions, from each variable that it has in its first block column.
    shares = (Fraction(count, 2 * times) for times, count in enumerate(found.tolist()) if count)
    return {length: int(sum(shares) * graph.lift)}


@compiled
def _measure(
    start: Indices, neighbour: Indices, root: int, radius: int, distance: Indices, near: Indices
) -> int:
    """Set `distance` to one more than the distance from the root, for nodes within `radius`.

    Earlier block columns are skipped, since their cycles are already counted. The nodes reached are
    listed in `near`, and their number is returned.
    """
    near[0], distance[root] = root, 1
    head, tail = 0, 1
    while head < tail and distance[near[head]] <= radius:
        node = near[head]
        head += 1
        for edge in range(start[node], start[node + 1]):
            other = neighbour[edge]
            if other > root and not distance[other]:
                distance[other] = distance[node] + 1
                near[tail] = other
                tail += 1
    return tail


@compiled
def _extend(
    start: Indices,
    neighbour: Indices,
    lift: int,
    distance: Indices,
    on_path: Bits,
    path: Indices,
    next_edge: Indices,
    depth: int,
    in_block: int,
    found: Integers,
) -> tuple[int, int]:
    """Continue the search for one slice of work.

    `in_block` counts the nodes of the path that lie in the root's block column.
    """
    length, block_end = len(path), path[0] + lift
    for _ in range(STEPS_A_SLICE):
        node, edge = path[depth], next_edge[depth]
        if edge == start[node + 1]:
            on_path[node] = 0
            in_block -= node < block_end
            depth -= 1
            if depth < 0:
                break
            continue
        next_edge[depth] += 1
        other = neighbour[edge]
        if on_path[other] or not 0 < distance[other] <= length - depth:
            continue
        if depth == length - 2:
            found[in_block] += 1
            continue
        depth += 1
        path[depth], next_edge[depth], on_path[other] = other, start[other], 1
        in_block += other < block_end
    return depth, in_block
