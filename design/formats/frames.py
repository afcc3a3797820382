"""Reads and writes files that have one frame or message to a line, as 0 and 1."""

import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import ArrayLike

from ldpcforge.design.code import Bits, as_bits
from ldpcforge.design.formats.text.pasted import SPREADSHEET_ERROR
from ldpcforge.design.formats.text.source import Source, TextDecoder, open_file, quoted
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.progress import Note, ignore
from ldpcforge.design.support.storage import PathLike, open_whole

_BYTES_A_BATCH = 1 << 20
_SEPARATORS = b" \t,;\"'[]_="
_COMMENT = re.compile(rf"({SPREADSHEET_ERROR}).*|(?:#|%|//|^\s*```).*")
_NUMPY = re.compile(r"^(?:np\.)?array\(|(?:dtype=[\w.]{1,20})?\)$")
# As numpy.savetxt and spreadsheets write 0 and 1: 1.0, 1.000e+00 or 1E+00.
_DECIMALS = re.compile(r"(?<![^\s,;\"\[])([01])(?:\.0*)?(?:[eE][-+]?0+)?(?![^\s,;\"\]])")


def read_frames(
    source: PathLike | IO[Any], length: int, *, what: str = "frame", note: Note = ignore
) -> Iterator[Bits]:
    """Yield the frames of a file, an open stream or `-` (standard input), in 2-D arrays.

    Each frame has `length` bits. A batch holds the lines that have arrived so far, so a pipe is
    answered line by line and memory stays bounded. `what` is the word for a frame in messages.
    """
    opened: AbstractContextManager[IO[Any]]
    if source == "-":
        name, opened = "standard input", nullcontext(sys.stdin.buffer)
    elif isinstance(source, str | os.PathLike):
        name, opened = os.fspath(source), open_file(Path(source))
    else:
        name, opened = str(getattr(source, "name", "the stream")), nullcontext(source)
    reader = _Reader(Source(name, note), length, what)
    with opened as file:
        for lines in _whole_lines(file, reader):
            frames = []
            try:
                for line in lines:
                    if bits := reader.frame(line):
                        frames.append(bits)
            except InputError:
                yield from _batch(frames, length)
                raise
            yield from _batch(frames, length)
    reader.finish()


def write_frames(path: PathLike, frames: ArrayLike | Iterator[Bits]) -> None:
    """Write a 2-D array of bits, or each array that an iterator yields, whole or not at all."""
    with open_whole(path) as file:
        for batch in frames if isinstance(frames, Iterator) else [frames]:
            bits = np.atleast_2d(batch)
            file.write(format_frames(as_bits(bits, bits.shape[-1], "frame")))


def format_frames(bits: ArrayLike) -> bytes:
    """Format one frame, or a 2-D array of frames, as lines of 0 and 1."""
    frames = np.atleast_2d(np.asarray(bits, np.uint8))
    text = np.full((len(frames), frames.shape[1] + 1), ord("\n"), np.uint8)
    np.add(frames, ord("0"), out=text[:, :-1])
    return text.tobytes()


def _batch(frames: list[bytes], length: int) -> Iterator[Bits]:
    if frames:
        yield np.frombuffer(b"".join(frames), np.uint8).reshape(-1, length) & np.uint8(1)


class _Reader:
    """Takes lines one by one, and skips comments, a title at the top and a remark at the end."""

    def __init__(self, source: Source, length: int, what: str) -> None:
        self.source, self.length, self.what = source, length, what
        self.line = 0
        self._frames = 0
        self._has_comments = False
        self._text: tuple[int, str, InputError] | None = None

    def frame(self, text: str) -> bytes | None:
        self.line += 1
        bits = text.encode("ascii", "replace").translate(None, _SEPARATORS)
        if bits.translate(None, b"01"):
            self._has_comments |= bool(_COMMENT.search(text))
            text = _DECIMALS.sub(r"\1", _NUMPY.sub("", _COMMENT.sub(r"\1", text)))
            bits = text.encode("ascii", "replace").translate(None, _SEPARATORS)
            if bits.translate(None, b"01"):
                self._set_aside(text, bits)
                return None
        if not bits:
            return None
        if len(bits) != self.length:
            raise self.source.error(
                self.line,
                f"it has {len(bits)} bits, and a {self.what} of this code has {self.length}; "
                f"give one whole {self.what} to a line",
            )
        if self._text and self._frames:
            raise self._text[2]
        self._note_text()
        self._frames += 1
        return bits

    def finish(self) -> None:
        if self._text and not self._frames:
            raise self._text[2]
        self._note_text()
        if not self._frames:
            if not self._has_comments:
                raise self.source.error(None, f"it is empty; give one {self.what} to a line")
            self.source.note(None, f"it holds no {self.what}")

    def _set_aside(self, text: str, packed: bytes) -> None:
        stray = next(c for c in text if c not in "01" and c not in _SEPARATORS.decode())
        error = self.source.error(
            self.line,
            f"{stray!r} in column {text.index(stray) + 1} is not a bit; a {self.what} is "
            f"{self.length} of 0 and 1 (hard decisions), and a remark begins with #",
        )
        cells = re.split(r"[\s,;\"]+", text.strip(' \t,;"'))
        is_heading = not self._frames and cells in (
            [str(first + i) for i in range(self.length)] for first in (0, 1)
        )
        is_prose = re.search(r"[^\W\d_eE]", text) and (
            2 * (packed.count(b"0") + packed.count(b"1")) < len(packed)
        )
        if not (is_heading or is_prose) or re.match(r"\W*#|(?:0x)?[0-9a-fA-F]{8,}$", text):
            raise error
        self._text = self._text or (self.line, text, error)

    def _note_text(self) -> None:
        if self._text:
            self.source.note(self._text[0], f"ignored the text {quoted(self._text[1])}")
            self._text = None


def _whole_lines(file: Any, reader: _Reader) -> Iterator[list[str]]:
    def read() -> bytes:
        if isinstance(file, io.TextIOBase):
            return file.read(_BYTES_A_BATCH).encode(errors="replace")
        return getattr(file, "read1", file.read)(_BYTES_A_BATCH)

    piece = read()
    while len(piece) < 4 and not piece.endswith(b"\n") and (more := read()):
        piece += more
    decoder = TextDecoder(piece, reader.source)
    rest = ""
    while piece:
        *lines, rest = (rest + decoder.decode(piece, final=False)).split("\n")
        yield lines
        if len(rest) > 32 * reader.length + _BYTES_A_BATCH:
            raise reader.source.error(
                reader.line + 1,
                f"this line is far longer than {reader.length} bits; "
                f"give one {reader.what} to a line",
            )
        piece = read()
    yield (rest + decoder.decode(b"", final=True)).split("\n")
