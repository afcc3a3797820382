"""The option --payload, which says how many of the message bits carry the user's data."""

import re
from typing import Annotated

from typer import Option

from ldpcforge.cli.options.code import is_folder
from ldpcforge.design.support.errors import InputError

Payload = Annotated[
    str | None,
    Option(
        "--payload",
        metavar="BITS|all",
        help="Only the first BITS message bits carry data; the others are 0.",
    ),
]


def parse_payload(text: str | None) -> int | str | None:
    """Return a number of bits, "all", or None if the option was not given."""
    from ldpcforge.design.encoding.payload import checked_payload

    if text is None:
        return None
    word = text.strip().lower()
    return checked_payload(int(word) if re.fullmatch("[0-9]{1,18}", word) else word)


def payload_for(source: str, text: str | None) -> int | str | None:
    """Return the payload of a generated folder that has one, and otherwise that of --payload.

    The two must agree, so that the software never quietly differs from the folder's hardware.
    """
    from ldpcforge.design.encoding.payload import WHOLE_MESSAGE
    from ldpcforge.design.manifest import read_folder

    given = parse_payload(text)
    if not is_folder(source) or (manifest := read_folder(source)).payload is None:
        return given
    if (manifest.k if given == WHOLE_MESSAGE else given) not in (None, manifest.payload):
        raise InputError(
            f"{source} is a generated folder with --payload {manifest.payload} of its own: "
            f"leave out --payload {given}, or name the code file inside it"
        )
    return manifest.payload
