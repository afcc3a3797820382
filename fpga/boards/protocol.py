"""What the host and the board say to each other. docs/boards.md has it as a table.

Packets are framed as in SLIP (RFC 1055), so either side recovers from a damaged byte.
A request is a command byte and its data. Its reply ends in a CRC-32 of request and reply
together, so one check covers both directions.
"""

import math
import struct
import zlib
from typing import NamedTuple

import numpy as np

from ldpcforge.design.code import Bits
from ldpcforge.design.manifest import Manifest
from ldpcforge.design.ports import decoder_status
from ldpcforge.design.rules.rule import MOST_ITERATIONS, Rule

DEFAULT_BAUD = 115_200

END, ESCAPE, ESCAPED_END, ESCAPED_ESCAPE = 0xC0, 0xDB, 0xDC, 0xDD
DECODE, IDENTIFY = b"D", b"I"

# The reply to IDENTIFY in each version of the protocol. Version 2 adds the payload's length, and
# only a board with a payload speaks it.
IDENTITIES = {1: struct.Struct("<?BII8s"), 2: struct.Struct("<?BII8sI")}
STATUS = struct.Struct("<H")  # m_axis_tuser, filled with zeros to its longest.
STATUS_FIELDS = decoder_status(MOST_ITERATIONS)
CHECK = struct.Struct("<I")


class Identity(NamedTuple):
    """What a board says about itself. No frame takes longer to decode than `longest_ms`."""

    self_test_passed: bool
    version: int
    n: int
    longest_ms: int
    fingerprint: bytes
    payload: int | None = None

    @classmethod
    def of(cls, manifest: Manifest, clock_hz: float) -> "Identity":
        """The identity of this decoder before its self-test has passed."""
        return cls(
            self_test_passed=False,
            version=1 if manifest.payload is None else 2,
            n=manifest.ports.input.symbols,
            longest_ms=math.ceil(1000 * manifest.max_latency / clock_hz),
            fingerprint=fingerprint(manifest.rule),
            payload=manifest.payload,
        )

    def pack(self) -> bytes:
        return IDENTITIES[self.version].pack(*(value for value in self if value is not None))


def frame_bytes(bits: int) -> int:
    return -(-bits // 8)


def pack_bits(bits: Bits) -> bytes:
    return np.packbits(bits, bitorder="little").tobytes()


def fingerprint(rule: Rule) -> bytes:
    return bytes.fromhex(rule.digest)[:8]


def checksum(request: bytes, reply: bytes) -> int:
    return zlib.crc32(request + reply)


def escape(packet: bytes) -> bytes:
    """The bytes that carry a packet on the line, with the END that closes it."""
    packet = packet.replace(bytes([ESCAPE]), bytes([ESCAPE, ESCAPED_ESCAPE]))
    return packet.replace(bytes([END]), bytes([ESCAPE, ESCAPED_END])) + bytes([END])


def unescape(line: bytes) -> bytes:
    """The packet that these bytes carry. `line` is what arrived before an END."""
    line = line.replace(bytes([ESCAPE, ESCAPED_END]), bytes([END]))
    return line.replace(bytes([ESCAPE, ESCAPED_ESCAPE]), bytes([ESCAPE]))
