"""Error patterns as lists of positions, which suits a few errors in a long frame."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Bits, Integers

Positions = NDArray[np.int32]


class Patterns(NamedTuple):
    """Pattern i has errors at `bits[start[i]:start[i + 1]]`."""

    start: Integers
    bits: Positions


NO_PATTERNS = Patterns(np.zeros(1, np.int64), np.empty(0, np.int32))


def count_of(patterns: Patterns) -> int:
    return len(patterns.start) - 1


def weights_of(patterns: Patterns) -> Integers:
    """The number of errors in each pattern."""
    return np.diff(patterns.start)


def packed(weights: Sequence[int] | Integers, bits: NDArray[np.integer]) -> Patterns:
    """The patterns whose positions follow one another in `bits`."""
    start = np.zeros(len(weights) + 1, np.int64)
    np.cumsum(weights, out=start[1:])
    return Patterns(start, np.ascontiguousarray(bits, np.int32).ravel())


def from_lists(lists: Sequence[Sequence[int]]) -> Patterns:
    bits = np.array([bit for each in lists for bit in each], np.int32)
    return packed(np.array([len(each) for each in lists], np.int64), bits)


def to_lists(patterns: Patterns) -> list[list[int]]:
    bits, start = patterns.bits.tolist(), patterns.start.tolist()
    return [bits[first:last] for first, last in pairwise(start)]


def from_rows(rows: NDArray[np.integer]) -> Patterns:
    """Patterns of one weight, from an array with the positions of one in each row."""
    return packed(np.full(len(rows), rows.shape[1]), rows)


def to_frames(patterns: Patterns, length: int) -> Bits:
    frames = np.zeros((count_of(patterns), length), np.uint8)
    frames[np.repeat(np.arange(len(frames)), weights_of(patterns)), patterns.bits] = 1
    return frames


def taken(patterns: Patterns, which: Integers) -> Patterns:
    """The patterns with these indices, which may repeat."""
    weights = weights_of(patterns)[which]
    shifts = patterns.start[which] - (np.cumsum(weights) - weights)
    return packed(weights, patterns.bits[np.repeat(shifts, weights) + np.arange(weights.sum())])


def joined(parts: Iterable[Patterns]) -> Patterns:
    parts = [NO_PATTERNS, *parts]
    weights = np.concatenate([weights_of(part) for part in parts])
    return packed(weights, np.concatenate([part.bits for part in parts]))
