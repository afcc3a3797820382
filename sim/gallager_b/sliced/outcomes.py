"""Turns the bit-sliced state of a batch into a result for each frame."""

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.sim.decoding import Outcomes
from ldpcforge.sim.gallager_b.sliced.shape import BatchShape
from ldpcforge.sim.gallager_b.sliced.state import COUNTER_BITS
from ldpcforge.sim.lanes import (
    WORDS,
    Lanes,
    Words,
    any_set,
    first_words,
    inner,
    load,
    lowest_set,
    spread,
    store,
    window,
)


@inner
def count_errors(shape: BatchShape, bits: int, lanes: Lanes, counter: int) -> int:
    """Count the set bits in each of `lanes`, in binary; return how many places that took."""
    places = 0
    for column in range(shape.columns if any_set(lanes) else 0):
        for word in range(0, shape.ring, WORDS):
            carry = window(bits, column * shape.stride + word) & lanes
            carry &= first_words(shape.ring - word)
            place = 0
            while any_set(carry):
                digit = load(counter, place) if place < places else spread(0)
                store(counter, place, digit ^ carry)
                carry &= digit
                place += 1
            places = max(places, place)
    return places


@inner
def record(
    outcomes: Outcomes, batch: Integers, ended: Words, iteration: int, counter: Words, places: int
) -> int:
    """Store the results of the frames in `ended`, and return how many they are.

    The lowest `places` of `counter` hold the bit errors, which a frame has in every word that
    belongs to it. The top place holds success.
    """
    count, words = 0, len(ended)
    for word in range(words):
        remaining = ended[word]
        while remaining:
            position = lowest_set(remaining)
            remaining &= remaining - np.uint64(1)
            errors = 0
            for place in range(places):
                for part in range(word, WORDS, words):
                    errors += bit_of(counter[place, part], position) << place
            frame = batch[64 * word + position]
            outcomes.iterations[frame] = iteration
            outcomes.bit_errors[frame] = errors
            outcomes.success[frame] = bit_of(counter[COUNTER_BITS - 1, word], position)
            count += 1
    return count


@inner
def bit_of(word: np.uint64, position: int) -> np.int64:
    return np.int64((word >> np.uint64(position)) & np.uint64(1))
