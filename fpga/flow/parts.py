"""The modules of a generated folder that can be costed, each on its own."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ldpcforge.design.manifest import ENCODER_VERILOG, VERILOG, Manifest
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.wording import one_of


class TopModule(NamedTuple):
    """A part in one folder. `coded_bits` is the length of a frame on the channel."""

    name: str
    coded_bits: int
    max_latency: int | None


@dataclass(frozen=True)
class CostedPart:
    """`smaller` names the options that shrink it. `top` finds it in a folder, if it is there.

    `sees_noise` says whether its speed depends on the channel.
    """

    name: str
    file: str
    smaller: str
    sees_noise: bool
    top: Callable[[Manifest], TopModule | None]


def _decoder(manifest: Manifest) -> TopModule:
    return TopModule(manifest.top, manifest.ports.input.symbols, manifest.max_latency)


def _encoder(manifest: Manifest) -> TopModule | None:
    if manifest.encoder_top is None or manifest.encoder_ports is None:
        return None
    coded_bits = manifest.encoder_ports.output.symbols
    return TopModule(manifest.encoder_top, coded_bits, manifest.encoder_latency)


DECODER = CostedPart("decoder", VERILOG, "fewer --lanes or --cores", sees_noise=True, top=_decoder)
ENCODER = CostedPart(
    "encoder", ENCODER_VERILOG, "a smaller --width", sees_noise=False, top=_encoder
)
PARTS = {part.name: part for part in (DECODER, ENCODER)}


def find_part(name: str) -> CostedPart:
    if not isinstance(name, str) or name not in PARTS:
        raise InputError(f"--part must be {one_of(PARTS)}, not {name!r}")
    return PARTS[name]
