"""The decoder's stopping test."""

from ldpcforge.sim.gallager_b.sliced.layout import Graph
from ldpcforge.sim.lanes import (
    WORDS,
    Lanes,
    any_set,
    entry,
    folded,
    inlined,
    inner,
    spread,
    window,
)


@inner
def codewords(graph: Graph, bits: int, lanes: Lanes) -> Lanes:
    """Those of `lanes` in which `bits` meets every check.

    Only a check of a wrong bit can fail, and one failed check rules a lane out, so few checks
    have to be computed.
    """
    shape, members, start = graph.shape, graph.tables.members, graph.tables.columns
    for column in range(shape.columns):
        if not any_set(lanes):
            break
        for place in range(0, shape.ring, WORDS):
            wrong = window(bits, column * shape.stride + place)
            if not any_set(wrong & lanes):
                continue
            for member in range(entry(start, 2 * column), entry(start, 2 * column + 2)):
                check = place - entry(members, 3 * member + 1)
                check += shape.ring if check < 0 else 0
                parity = _parity(graph, bits, entry(members, 3 * member + 2), check)
                lanes ^= lanes & folded(parity, shape.words)
                if not any_set(wrong & lanes):
                    break
    return lanes


@inlined
def _parity(graph: Graph, bits: int, row: int, place: int) -> Lanes:
    """The parities of a block row's checks from `place` on."""
    terms, start, ring = graph.tables.terms, graph.tables.term_start, graph.shape.ring
    parity = spread(0)
    for term in range(entry(start, row), entry(start, row + 1)):
        variable = place + entry(terms, 2 * term + 1)
        variable -= ring if variable >= ring else 0
        parity ^= window(bits, entry(terms, 2 * term) + variable)
    return parity
