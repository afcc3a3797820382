"""The memory of a batch. The zero codeword is sent, so a set bit is an error."""

import threading
from typing import NamedTuple

from ldpcforge.sim.gallager_b.sliced.layout import EdgeLayout, Graph
from ldpcforge.sim.lanes import (
    WORDS,
    Words,
    allocate,
    chosen,
    entry,
    first_words,
    inner,
    store,
    window,
)

COUNTER_BITS = 33
_kept = threading.local()


class BatchState(NamedTuple):
    """The addresses of arrays of `Lanes`."""

    errors: int  # the received bits in a row, between spare ones
    counter: int  # one value for each bit of a count; scratch memory between counts
    received: int  # a ring for each block column
    decided: int  # likewise
    syndrome: int  # of the received bits, by check
    flips: int  # by edge of the group at hand
    parities: int  # by check of that group
    ballots: int  # by kind of edge: how it votes in the iteration at hand
    flags: int  # a ring for each circulant
    earlier_flags: int  # a copy, to find repeats


def arrays_for(layout: EdgeLayout) -> list[Words]:
    """The arrays of a `BatchState`. A thread reuses its last ones: new memory is slow to touch."""
    shape, counts = layout.shape, layout.counts
    # `fill_rings` reads past both ends of the errors, and `add_errors` writes past the last.
    errors = 2 + (shape.columns * shape.ring) // WORDS + shape.words
    bits = shape.columns * shape.stride // WORDS
    scratch = (counts.group_edges, counts.group_checks, counts.kinds)
    sizes = (errors, COUNTER_BITS, bits, bits, counts.checks, *scratch, counts.flags, counts.flags)
    if getattr(_kept, "sizes", None) != sizes:
        _kept.arrays, _kept.sizes = list(map(allocate, sizes)), sizes
    return list(_kept.arrays)


@inner
def fill_rings(graph: Graph, state: BatchState) -> None:
    """Copy `errors` to `received`, turning each ring and repeating its beginning."""
    shape = graph.shape
    for column in range(shape.columns):
        source, place = WORDS + column * shape.ring, entry(graph.tables.columns, 2 * column + 1)
        for vector in range(shape.vectors):
            left, bits = shape.ring - place, window(state.errors, source + place)
            if left < WORDS:
                bits = chosen(first_words(left), bits, window(state.errors, source - left))
            store(state.received + 8 * column * shape.stride, vector, bits)
            place += WORDS - (shape.ring if left <= WORDS else 0)
