"""Corner-case payloads for the encoder.

An encoder is a linear map, so a wrong or missing term shows in half of all random payloads.
A payload with a single 1 tells which term it is. Payloads that are nearly or wholly constant show
what is not linear, such as a stuck bit or an OR in place of an XOR.
"""

import numpy as np

from ldpcforge.design.code import Bits
from ldpcforge.design.encoding.encoder import Encoder
from ldpcforge.sim.bench.protocol.subject import Random


def constant(bits: int) -> Bits:
    """Zeros, ones, zeros and both alternating patterns, so that each stored bit goes both ways."""
    odd = np.arange(bits) % 2
    return np.array([0 * odd, 0 * odd + 1, 0 * odd, odd, 1 - odd], np.uint8)


def single_bits(encoder: Encoder, beat_width: int, count: int, rng: Random) -> Bits:
    """Up to `count` different payloads with a single 1.

    The first and last bit come first. Then come the bits on both sides of each break in the
    payload's positions, of each boundary between block columns, and of each boundary between
    beats, in that order. Other bits fill the rest.
    """
    positions, bits = encoder.payload_positions, encoder.payload
    places = [0, bits - 1]
    for boundaries in (
        np.diff(positions) > 1,
        np.diff(positions // encoder.code.lift) > 0,
        np.diff(np.arange(bits) // beat_width) > 0,
    ):
        before = rng.permutation(np.flatnonzero(boundaries))
        places += np.column_stack([before, before + 1]).ravel().tolist()
    chosen = list(dict.fromkeys([*places, *rng.permutation(bits).tolist()]))[:count]
    payloads = np.zeros((len(chosen), bits), np.uint8)
    payloads[np.arange(len(chosen)), chosen] = 1
    return payloads
