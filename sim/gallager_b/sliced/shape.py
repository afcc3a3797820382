"""How a batch of frames lies in memory.

A bit of the code has `words` 64-bit words, with a lane for each frame of the batch. The `lift` bits
of a block column, or the flags of a circulant, follow one another in a ring. So one vector holds
several neighbouring nodes, and a shift is a load from another place. The ring's beginning is
repeated after its end, so that no load has to wrap round.

Fewer words keep a long code in the cache. More words waste less on the repeated part.
"""

import math
from typing import NamedTuple

from ldpcforge.design.code import QCCode
from ldpcforge.sim.lanes import WORDS

_CACHE_WORDS = 48 * 1024  # The flags that a second-level cache holds beside the other arrays.
_MOST_WASTE = 0.15


class BatchShape(NamedTuple):
    words: int  # to a bit; a power of two up to `WORDS`
    ring: int  # the words of a ring
    vectors: int  # those that cover a ring and its repeated part
    stride: int  # the words from one ring to the next
    columns: int


def shape_of(code: QCCode) -> BatchShape:
    shape = shape_with(code, WORDS)
    while shape.words > 1 and shape.ring * len(code.circulants) > _CACHE_WORDS:
        narrower = shape_with(code, shape.words // 2)
        if narrower.vectors * WORDS > (1 + _MOST_WASTE) * narrower.ring:
            break
        shape = narrower
    return shape


def shape_with(code: QCCode, words: int) -> BatchShape:
    """The ring must fill at least one vector."""
    ring = code.lift * words
    vectors = 1 + math.ceil((ring - words) / WORDS)
    # An odd stride spreads the rings over the sets of the cache.
    return BatchShape(words, ring, vectors, (vectors | 1) * WORDS, code.block_columns)
