"""Density evolution for the layered decoder, on the base matrix as a protograph.

This is Gallager's recursion for his algorithm B (Low-Density Parity-Check Codes, 1963, section
4.3), with a probability for each circulant. It assumes a graph without cycles, so it predicts the
waterfall but not the error floor. It uses only exactly rounded arithmetic, so that every machine
gets the same table.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.layers import Layers
from ldpcforge.design.support.jit import compiled

Floats = NDArray[np.float64]

_QUICK_WORK = 400_000
_MODEL_COLUMNS = 96
_BISECTIONS = 14


class Protograph(NamedTuple):
    """The base matrix as a graph. Edges are numbered row by row, and rows layer by layer."""

    row_start: Integers  # by layer
    edge_start: Integers  # by row
    column_of_edge: Integers
    column_start: Integers  # into `edges_by_column`
    edges_by_column: Integers

    @property
    def work(self) -> float:
        """A measure of how long one iteration of density evolution takes."""
        return _work(np.diff(self.column_start))


def protograph(code: QCCode, layers: Layers) -> Protograph:
    """The base matrix, or for a huge one a small model with the same spread of degrees."""
    order = np.concatenate(layers)
    row, column = np.argsort(order)[code.circulants[:, 0]], code.circulants[:, 1]
    layer_of_row = np.repeat(np.arange(len(layers)), [len(layer) for layer in layers])
    degrees = code.column_degrees[code.column_degrees > 0]
    affordable = int(len(degrees) * _QUICK_WORK / _work(degrees))
    enough_for_a_row = -(-len(degrees) // code.block_rows)
    columns = max(min(affordable, _MODEL_COLUMNS), 2 * enough_for_a_row)
    if max(affordable, columns) < len(degrees):
        kinds, counts = np.unique(degrees, return_counts=True)
        degrees = np.repeat(kinds, np.maximum(counts * columns // counts.sum(), 1))
        column = np.repeat(np.arange(len(degrees)), degrees)
        rows = max(len(column) * code.block_rows // len(row), 1)
        row = np.arange(len(column)) % rows
        layer_of_row = layer_of_row[np.arange(rows) * code.block_rows // rows]
    by_row = np.argsort(row, kind="stable")
    column = column[by_row]
    return Protograph(
        row_start=_starts(layer_of_row),
        edge_start=_starts(row, len(layer_of_row)),
        column_of_edge=column,
        column_start=_starts(column),
        edges_by_column=np.argsort(column, kind="stable"),
    )


def noisiest_channel(graph: Protograph, iterations: int, target: float) -> float:
    """The highest crossover at which the bit error rate falls to `target` within `iterations`."""
    high = 0.5
    while high > target and not evolve(graph, high / 2, iterations, target)[1]:
        high /= 2
    low = high / 2
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if evolve(graph, middle, iterations, target)[1] else (low, middle)
        )
    return low


def evolve(
    graph: Protograph, crossover: float, iterations: int, target: float
) -> tuple[Integers, bool]:
    """The best thresholds as `table[iteration - 1, degree]`, and whether they reach `target`.

    The table ends early once the bit error rate reaches `target` or stops changing.
    """
    widest = int(np.diff(graph.column_start).max())
    thresholds = np.maximum(np.arange(widest + 1) - 1, 1)
    flags = np.zeros((len(graph.column_of_edge), 2))
    sent, counts = np.empty(len(flags)), np.empty((widest + 1, 2))
    table = []
    for _ in range(iterations):
        before = flags
        # A threshold serves a whole iteration, so it is judged on a trial run of one.
        for is_trial in (True, False):
            flags, wrong = before.copy(), np.zeros((widest + 1, widest + 1))
            error_rate = _iterate(graph, crossover, thresholds, flags, wrong, sent, counts)
            if not is_trial or ((best := _best(wrong, thresholds)) == thresholds).all():
                break
            thresholds = best
        table.append(thresholds)
        if error_rate <= target or (np.abs(flags - before) <= 1e-7 * flags[:, :1] + 1e-15).all():
            break
    return np.array(table), error_rate <= target


def _best(wrong: Floats, thresholds: Integers) -> Integers:
    """For each degree, the threshold with the fewest wrong messages; a near tie changes nothing."""
    degrees = np.arange(len(wrong))
    allowed = (2 * degrees >= degrees[:, None]) & (degrees <= degrees[:, None]) & (degrees > 0)
    best = np.where(allowed, wrong, np.inf).argmin(axis=1)
    return np.where(wrong[degrees, best] < 0.999999 * wrong[degrees, thresholds], best, thresholds)


def _work(degrees: Integers) -> float:
    return float((degrees.astype(float) ** 3).sum())


def _starts(owners: Integers, count: int = 0) -> Integers:
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count)))


@compiled
def _iterate(
    graph: Protograph,
    crossover: float,
    thresholds: Integers,
    flags: Floats,
    wrong: Floats,
    sent: Floats,
    counts: Floats,
) -> float:
    """Update `flags[edge, r]`, the chance of a flag at a right (0) or wrong (1) received bit.

    `wrong[degree, threshold]` gathers the wrong messages that each threshold would have sent.
    Returns the bit error rate of the decisions. `sent` and `counts` are working room.
    """
    edge_start = graph.edge_start
    for layer in range(len(graph.row_start) - 1):
        first, last = graph.row_start[layer], graph.row_start[layer + 1]
        for edge in range(edge_start[first], edge_start[last]):
            degree = _count_flags(graph, graph.column_of_edge[edge], edge, flags, counts)
            for threshold in range(1, degree + 1):
                error = _error(counts, degree, threshold, crossover)
                wrong[degree, threshold] += error
                if threshold == thresholds[degree]:
                    sent[edge] = error
        for row in range(first, last):
            odd = 0.0  # The chance of an odd number of wrong messages: before an edge, then after.
            for edge in range(edge_start[row], edge_start[row + 1]):
                flags[edge, 0] = odd
                odd += sent[edge] * (1 - 2 * odd)
            odd = 0.0
            for edge in range(edge_start[row + 1] - 1, edge_start[row] - 1, -1):
                flags[edge, 0] += odd * (1 - 2 * flags[edge, 0])
                flags[edge, 1] = 1 - flags[edge, 0]
                odd += sent[edge] * (1 - 2 * odd)

    total, columns = 0.0, 0
    for column in range(len(graph.column_start) - 1):
        degree = _count_flags(graph, column, -1, flags, counts)
        if degree:
            total += _error(counts, degree, degree // 2 + 1, crossover)
            columns += 1
    return total / columns


@compiled
def _count_flags(graph: Protograph, column: int, skip: int, flags: Floats, counts: Floats) -> int:
    """Set `counts[k, r]` to the chance of k flags on the edges but `skip`; return the degree."""
    start, stop = graph.column_start[column], graph.column_start[column + 1]
    for r in range(2):
        for k in range(stop - start + 1):
            counts[k, r] = k == 0
        for index in range(start, stop):
            edge = graph.edges_by_column[index]
            if edge != skip:
                flag = flags[edge, r]
                for k in range(index - start + 1, 0, -1):
                    counts[k, r] = counts[k, r] * (1 - flag) + counts[k - 1, r] * flag
                counts[0, r] *= 1 - flag
    return stop - start


@compiled
def _error(counts: Floats, degree: int, threshold: int, crossover: float) -> float:
    """The chance that a right bit is flipped, or a wrong one is not."""
    total = 0.0
    for k in range(degree + 1):
        total += (1 - crossover) * counts[k, 0] if k >= threshold else crossover * counts[k, 1]
    return total
