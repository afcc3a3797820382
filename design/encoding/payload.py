"""The payload: the first message bits of a codeword, which carry the user's data."""

import numpy as np

from ldpcforge.design.code import Integers
from ldpcforge.design.support.arguments import whole
from ldpcforge.design.support.errors import InputError

WHOLE_MESSAGE = "all"

Runs = tuple[tuple[int, int], ...]


def checked_payload(payload: object) -> int | str:
    """A number of bits or "all", as far as that can be checked without the code."""
    if isinstance(payload, str) and payload == WHOLE_MESSAGE:
        return payload
    try:
        return whole("--payload", payload)
    except InputError:
        raise InputError(
            f"--payload must be a number of bits of at least 1, or {WHOLE_MESSAGE}, not {payload!r}"
        ) from None


def payload_bits(payload: object, k: int, code_name: str) -> int:
    """The length of `payload` in a code with `k` message bits."""
    wanted = checked_payload(payload)
    if k == 0:
        raise InputError(f"{code_name} has no message bits, so it can carry no payload")
    if isinstance(wanted, str):
        return k
    if wanted > k:
        raise InputError(
            f"--payload {wanted} is longer than the {k} message bits of {code_name}: "
            f"the nearest is --payload {k}"
        )
    return wanted


def runs_of(positions: Integers) -> Runs:
    """The first and the last of each run of consecutive positions."""
    runs = np.split(positions, np.flatnonzero(np.diff(positions) != 1) + 1)
    return tuple((int(run[0]), int(run[-1])) for run in runs if len(run))
