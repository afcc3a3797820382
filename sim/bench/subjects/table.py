"""The parts of a generated folder that can be verified, in the order in which they run."""

from collections.abc import Callable
from dataclasses import dataclass

from ldpcforge.design.manifest import Manifest
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.storage import PathLike
from ldpcforge.design.support.wording import one_of
from ldpcforge.sim.bench.protocol.subject import Subject
from ldpcforge.sim.bench.subjects.decoder.subject import decoder_subject
from ldpcforge.sim.bench.subjects.encoder.subject import encoder_subject
from ldpcforge.sim.bench.subjects.link.subject import link_subject


@dataclass(frozen=True)
class BenchPart:
    """`has_noise` says whether its frames cross a channel.

    `has_vectors` says whether the folder gets a plain Verilog bench for it.
    """

    subject: Callable[[Manifest], Subject]
    needs_encoder: bool
    has_noise: bool
    has_vectors: bool


PARTS = {
    "decoder": BenchPart(decoder_subject, needs_encoder=False, has_noise=True, has_vectors=True),
    "encoder": BenchPart(encoder_subject, needs_encoder=True, has_noise=False, has_vectors=True),
    "link": BenchPart(link_subject, needs_encoder=True, has_noise=True, has_vectors=False),
}
MAIN_PART = "decoder"


def parts_of(manifest: Manifest) -> list[str]:
    """The names of the parts that a folder has."""
    has_encoder = manifest.encoder_top is not None
    return [name for name, part in PARTS.items() if has_encoder or not part.needs_encoder]


def find_subject(folder: PathLike, manifest: Manifest, part: str) -> Subject:
    if not isinstance(part, str) or part not in PARTS:
        raise InputError(f"--part must be {one_of(PARTS)}, not {part!r}")
    if part not in parts_of(manifest):
        raise InputError(
            f"{folder} has no encoder, which --part {part} needs: generate it again with --encoder"
        )
    return PARTS[part].subject(manifest)


def for_part(part: str, name: str, joint: str) -> str:
    """The name of a part's file, such as `encoder-waves.vcd`. The decoder's have no prefix."""
    return name if part == MAIN_PART else f"{part}{joint}{name}"
