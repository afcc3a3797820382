"""Opens the software encoder, and tells the user where the data lies in a codeword."""

from typing import Any

from ldpcforge.cli.output import console
from ldpcforge.cli.output.late_progress import late_progress
from ldpcforge.design.analysis.summary import format_ranges
from ldpcforge.design.code import QCCode
from ldpcforge.design.encoding.encoder import Encoder
from ldpcforge.design.encoding.payload import runs_of
from ldpcforge.design.support.errors import InputError


def open_encoder(code: QCCode, payload: int | str | None) -> Encoder:
    """Make the encoder, with a note if `k` or the data's positions are not the obvious ones."""
    with late_progress() as progress:
        encoder = Encoder(code, payload=payload, progress=progress)
    k = encoder.k
    if not k:
        raise InputError(
            f"{code.name} has no message bits, since its checks allow only all zeros; "
            "if the matrix is stored transposed, give --transposed"
        )
    if dependent := k - (code.n - code.m):
        rows = "1 row is" if dependent == 1 else f"{dependent} rows are"
        console.note(f"k is {k}, not n - m = {code.n - code.m}, since {rows} dependent")
    if encoder.payload_positions[-1] >= encoder.payload:
        console.note(
            f"the first {encoder.payload} bits cannot hold the {data_name(payload)}, so it lies "
            f"at positions {format_ranges(runs_of(encoder.payload_positions))}"
        )
    return encoder


def data_name(payload: int | str | None) -> str:
    """Name what `encode` takes and `decode --message` returns."""
    return "message" if payload is None else "payload"


def message_json(encoder: Encoder, payload: int | str | None) -> dict[str, Any]:
    """Return the JSON keys that describe the message, and the payload if there is one."""
    fields = {"k": encoder.k, "message_ranges": runs_of(encoder.message_positions)}
    return fields if payload is None else fields | {"payload": encoder.payload}
