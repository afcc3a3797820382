"""Frames as beats: bit `i` of a frame is bit `i % width` of beat `i // width`."""

from collections.abc import Sequence

import numpy as np

from ldpcforge.design.code import Bits
from ldpcforge.design.ports import FrameShape

_WORD_BITS = 4096


def beats_a_word(shape: FrameShape) -> int:
    """How many beats pass between Python and the harness at once, since each exchange is slow."""
    words = -(-shape.beats // max(_WORD_BITS // shape.width, 1))
    return -(-shape.beats // words)


def to_beats(bits: Bits, width: int) -> list[int]:
    """The beats of one frame, with zeros in the spare bits of the last."""
    padded = np.zeros(-(-len(bits) // width) * width, np.uint8)
    padded[: len(bits)] = bits
    raw = np.packbits(padded.reshape(-1, width), axis=1, bitorder="little").tobytes()
    size = -(-width // 8)
    return [int.from_bytes(raw[at : at + size], "little") for at in range(0, len(raw), size)]


def from_beats(beats: Sequence[int], width: int) -> Bits:
    """All the bits of the beats, the spare ones included."""
    size = -(-width // 8)
    raw = np.frombuffer(b"".join(beat.to_bytes(size, "little") for beat in beats), np.uint8)
    return np.unpackbits(raw.reshape(-1, size), axis=1, count=width, bitorder="little").ravel()
