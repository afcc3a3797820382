"""The table that gives each decoding algorithm its software."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from ldpcforge.design.rules.algorithms import is_rule
from ldpcforge.design.rules.rule import Rule
from ldpcforge.design.support.errors import InputError
from ldpcforge.sim.channels.binary_symmetric import BinarySymmetric
from ldpcforge.sim.channels.channel import Channel
from ldpcforge.sim.decoding import Decoded, FastDecoder
from ldpcforge.sim.gallager_b import reference as gallager_b
from ldpcforge.sim.gallager_b.sliced.decoder import SlicedDecoder
from ldpcforge.sim.lanes import LANES


@dataclass(frozen=True)
class Model:
    """An algorithm in software. Each function takes a rule of that algorithm first.

    `reference` decodes the frames that it is given. `fast` takes the arguments of
    `fast_decoder`, and makes a decoder that works on `batch` frames at once. `channel` gives the
    kind of channel that feeds the rule, which may depend on the rule's settings.
    """

    reference: Callable[[Any, ArrayLike], Decoded]
    fast: Callable[[Any, Any, int, str], FastDecoder]
    batch: int
    channel: Callable[[Any], type[Channel]]


MODELS = {
    "gallager-b": Model(gallager_b.decode, SlicedDecoder, LANES, lambda rule: BinarySymmetric),
}


def model_of(rule: Rule) -> Model:
    if not is_rule(rule):
        raise InputError("give a decoder rule, as from DecoderRule.for_code(code)")
    return MODELS[rule.algorithm]


def decode(rule: Rule, received: ArrayLike) -> Decoded:
    """Decode an array of frames, one to a row. A single frame counts as one row."""
    return model_of(rule).reference(rule, received)


def fast_decoder(rule: Rule, channel: Channel, seed: int, purpose: str = "simulate") -> FastDecoder:
    """Another `purpose` gives independent frames from the same seed."""
    return model_of(rule).fast(rule, channel, seed, purpose)
