"""Kicks: in some iterations, each variable's first edges vote with a threshold lower by one.

A cycle whose bits are all wrong is a fixed point of Gallager-B, and a kick shakes it loose.
"""

import re
from collections.abc import Sequence
from itertools import chain, islice, repeat
from numbers import Integral

import numpy as np

from ldpcforge.design.code import Integers, QCCode
from ldpcforge.design.rules.layers import Layers
from ldpcforge.design.support.errors import InputError

# The number of kicked edges in each iteration. A rule without any kick has an empty tuple.
Kicks = tuple[int, ...]

_KICK = re.compile(r"(0*[1-9][0-9]{0,8})(?:\s*:\s*(0*[1-9][0-9]{0,8}))?")


def parse_kicks(text: str, iterations: int) -> Kicks:
    """Expand `none`, or a list such as `6,11,16:2`."""
    if text.strip() == "none":
        return ()
    counts = [0] * iterations
    for kick in text.split(","):
        match = _KICK.fullmatch(kick.strip())
        if not match:
            raise InputError(
                f"cannot read {kick.strip()!r} in the kicks {text!r}: give none, auto, or a list "
                "of ITERATION or ITERATION:EDGES, each from 1, as in 6,11,16:2"
            )
        iteration = int(match[1])
        if iteration > iterations:
            raise InputError(
                f"a kick in iteration {iteration} lies past the limit of {iterations}: "
                "leave it out, or raise --iterations"
            )
        if counts[iteration - 1]:
            raise InputError(f"the kicks {text!r} name iteration {iteration} twice")
        counts[iteration - 1] = int(match[2] or 1)
    return tuple(counts)


def spell_kicks(kicks: Sequence[int]) -> str:
    """The text that `parse_kicks` reads."""
    steps = (f"{t}:{count}" if count > 1 else str(t) for t, count in enumerate(kicks, 1) if count)
    return ",".join(steps) or "none"


def complete_kicks(counts: object, code: QCCode, iterations: int) -> Kicks:
    """Check a list of counts, and give it one for each iteration. It ends in zeros if short."""
    if isinstance(counts, np.ndarray):
        counts = counts.tolist()
    if not isinstance(counts, list | tuple):
        raise InputError("kicks must be a list with a count of edges for each iteration")
    most = int(code.column_degrees.max())
    for count in counts:
        if (
            isinstance(count, bool)
            or not isinstance(count, Integral)
            or not 0 <= int(count) <= most
        ):
            raise InputError(
                f"a kick takes from 0 to {most} edges, the most that a variable of {code.name} "
                f"has, not {count!r}"
            )
    kicks = tuple(map(int, islice(chain(counts, repeat(0)), iterations)))
    return kicks if any(kicks) else ()


def kicked_thresholds(thresholds: Sequence[int], kicks: Kicks, rank: int) -> tuple[int, ...]:
    """One degree's thresholds by iteration, as the edges of this rank use them."""
    counts = kicks or (0,) * len(thresholds)
    return tuple(
        max(value - (rank < count), 1) for value, count in zip(thresholds, counts, strict=True)
    )


def kick_ranks(code: QCCode, layers: Layers) -> Integers:
    """For each of `code.circulants`, how many edges of its variables come before its own.

    Edges count by layer, then by block row, then by shift. A kick of k edges lowers the threshold
    of those with a rank below k.
    """
    layer_of_row = np.empty(code.block_rows, np.int64)
    for layer, members in enumerate(layers):
        layer_of_row[list(members)] = layer
    rows, columns, shifts = code.circulants.T
    order = np.lexsort((shifts, rows, layer_of_row[rows], columns))
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(len(order)) - np.searchsorted(columns[order], columns[order])
    return ranks
