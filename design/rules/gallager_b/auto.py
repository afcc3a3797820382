"""The thresholds that `auto` stands for.

The table is made of attempts. Each starts with the thresholds that density evolution finds best
for the noisiest channel that it can correct in a given number of iterations; they are safe on
quieter channels too. A frame that is still wrong after them is likely to be in a trapping set, so
the next thresholds vary to shake it loose. A long iteration limit has room for several attempts.
Between two of them comes an iteration in which no message flips, which restarts the frame.
Attempts of different lengths tend to fail on different frames.
"""

from collections.abc import Iterator
from itertools import cycle

from ldpcforge.design.code import QCCode
from ldpcforge.design.rules.gallager_b.thresholds import (
    Thresholds,
    named_threshold,
    parse_thresholds,
    voting_degrees,
)
from ldpcforge.design.rules.layers import Layers

_WRONG_BITS_A_FRAME = 0.1  # Not zero, which a code with variables of degree 1 or 2 never reaches.
_MOST_WORK = 4_000_000
_SHAKES = 7
_QUICK = 8  # The first of several attempts is short, which keeps the mean iterations low.
_LATER = (5, 12, 3, 7, 16, 4, 10)


def auto_thresholds(code: QCCode, layers: Layers, iterations: int) -> Thresholds:
    degrees = voting_degrees(code)
    if set(degrees) <= {1, 3}:  # Only one threshold can correct anything.
        return parse_thresholds("majority", degrees, iterations)

    from ldpcforge.design.rules.gallager_b.evolution import evolve, noisiest_channel, protograph

    graph, target = protograph(code, layers), _WRONG_BITS_A_FRAME / code.n
    if graph.work > _MOST_WORK:  # With degrees near 100, evolution is slow and inexact.
        return parse_thresholds("majority", degrees, iterations)

    table: dict[int, list[int]] = {degree: [] for degree in degrees}
    horizons, attempts = _horizons(iterations), {}
    while (room := iterations - len(table[degrees[0]])) > 0:
        horizon = next(horizons)
        if horizon not in attempts:
            crossover = noisiest_channel(graph, horizon, target)
            attempts[horizon] = evolve(graph, crossover, horizon, target)[0]
        start = attempts[horizon]
        # If no further attempt fits, this one goes on shaking until the limit.
        is_last = room < len(start) + 3 * _SHAKES
        for degree, values in table.items():
            values += start[:, degree].tolist()
            shakes = _shakes(values[-1], degree)
            values += shakes * (room // _SHAKES + 1) if is_last else [*shakes, degree]
    return {degree: tuple(values[:iterations]) for degree, values in table.items()}


def _horizons(iterations: int) -> Iterator[int]:
    """The iterations that density evolution may take in each attempt."""
    if iterations >= _QUICK + 4 * _SHAKES + 1:
        yield _QUICK
        iterations -= _QUICK + _SHAKES + 1
    yield min(iterations - iterations // 4, 20 + iterations // 10, 60)
    yield from cycle(_LATER)


def _shakes(last: int, degree: int) -> list[int]:
    """The thresholds that end an attempt. Of the patterns tried, this suited all standard codes."""
    unanimous, majority = named_threshold("unanimous", degree), named_threshold("majority", degree)
    return [last, unanimous, unanimous, majority, min(last + 1, degree), last, last]
