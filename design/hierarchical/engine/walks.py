"""Lists the closed walks of a base graph, each of which may lift to a cycle.

A walk is a row of edge numbers. It leaves a row by its first edge, never turns straight back, and
is listed once whatever its start and direction. The paper calls it a path (its definition 4).
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers
from ldpcforge.design.hierarchical.family import Edges
from ldpcforge.design.support.jit import compiled

Walks = NDArray[np.int32]

_WALKS_IN_BATCH = 1 << 16
_STEPS_IN_BATCH = 20_000_000


def closed_walks(edges: Edges, length: int, *, balanced: bool = False) -> Iterator[Walks]:
    """Yield the walks of exactly `length` edges in batches.

    A batch ends after a bounded amount of work, so it may be empty. `balanced` keeps only the walks
    that cross every edge equally often each way, whose shifts cancel.
    """
    count = len(edges.rows)
    ends = np.concatenate([edges.rows, edges.columns + edges.rows.max(initial=0) + 1])
    incident = np.argsort(ends, kind="stable") % max(count, 1)
    starts = np.concatenate([[0], np.cumsum(np.bincount(ends))])
    position = np.array([-1, 0, 0])
    path = np.zeros((3, length + 1), dtype=np.int64)
    nearby = np.full((3, len(starts)), -1)
    crossings = np.zeros(count, dtype=np.int64)
    graph = (ends[:count], ends[:count] + ends[count:], starts, incident)
    batch = np.empty((_WALKS_IN_BATCH, length), dtype=np.int32)
    while position[0] < count:
        found = _walk(*graph, position, path, nearby, crossings, int(balanced), batch)
        yield batch[:found].copy()


@compiled
def _walk(
    row_ends: Integers,
    end_sums: Integers,
    starts: Integers,
    incident: Integers,
    position: Integers,
    path: Integers,
    nearby: Integers,
    crossings: Integers,
    balanced: int,
    batch: Walks,
) -> int:
    """Continue the depth-first search until the batch is full or its steps are spent.

    `first` is the lowest-numbered edge of the walk. Return the number of walks put in `batch`.
    """
    length = batch.shape[1]
    first, depth, excess = position[0], position[1], position[2]
    walk, nodes, cursors = path[0], path[1], path[2]
    seen_from, distances, queue = nearby[0], nearby[1], nearby[2]
    found = steps = 0
    while found < len(batch) and steps < _STEPS_IN_BATCH:
        steps += 1
        if depth == 0:
            first += 1
            if first == len(row_ends):
                break
            # Distances from home let the search drop a walk that could not get back in time.
            home = queue[0] = row_ends[first]
            seen_from[home], distances[home] = first, 0
            head, tail = 0, 1
            while head < tail and distances[queue[head]] < length // 2 - 1:
                node = queue[head]
                head += 1
                for slot in range(starts[node], starts[node + 1]):
                    steps += 1
                    other = end_sums[incident[slot]] - node
                    if incident[slot] >= first and seen_from[other] != first:
                        seen_from[other], distances[other] = first, distances[node] + 1
                        queue[tail] = other
                        tail += 1
            walk[0], nodes[1] = first, end_sums[first] - home
            cursors[1] = starts[nodes[1]]
            crossings[first] = depth = excess = 1
            continue
        node = nodes[depth]
        if cursors[depth] == starts[node + 1]:
            depth -= 1
            before = crossings[walk[depth]]
            crossings[walk[depth]] = before - 1 + 2 * (depth & 1)
            excess += abs(crossings[walk[depth]]) - abs(before)
            continue
        edge = incident[cursors[depth]]
        cursors[depth] += 1
        if edge < first or edge == walk[depth - 1]:
            continue
        other, left = end_sums[edge] - node, length - depth - 1
        crossed = crossings[edge] + 1 - 2 * (depth & 1)
        new_excess = excess + abs(crossed) - abs(crossings[edge])
        distance = distances[other] if seen_from[other] == first else length // 2
        if distance > left or balanced * new_excess > left:
            continue
        walk[depth] = edge
        if left:
            crossings[edge], excess = crossed, new_excess
            depth += 1
            nodes[depth], cursors[depth] = other, starts[other]
        elif edge != first:
            # Where the first edge recurs, only the least reading of the walk is kept.
            order = 0
            for start in range(2, length):
                if walk[start] == first and order >= 0:
                    for step in range(1, length):
                        order = walk[(start + step - 2 * step * (start & 1)) % length] - walk[step]
                        if order:
                            break
            if order >= 0:
                for step in range(length):
                    batch[found, step] = walk[step]
                found += 1
    position[0], position[1], position[2] = first, depth, excess
    return found
