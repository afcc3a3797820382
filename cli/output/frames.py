"""Where `encode` and `decode` put their frames: a file, standard output, or a list in the JSON."""

import json
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.storage import open_whole


class FrameOutput:
    def __init__(self, lines: IO[bytes] | None, listing: IO[str] | None) -> None:
        self._lines, self._listing = lines, listing
        self._separator = ""

    def write(self, lines: bytes, entries: Iterable[object]) -> None:
        """Write one batch: `lines` to the frame file, and `entries` to the JSON if there is one."""
        if self._lines:
            self._lines.write(lines)
            self._lines.flush()
        if self._listing:
            for entry in entries:
                self._listing.write(self._separator + json.dumps(entry))
                self._separator = ", "


@contextmanager
def open_frame_output(
    path: str | None, as_json: bool, fields: Mapping[str, Any]
) -> Iterator[FrameOutput]:
    """Open the output of the frames.

    With `as_json`, leaving the block prints one object: `fields`, which the caller may update
    until then, and the written entries under the key "frames".
    """
    if as_json and path == "-":
        raise InputError("the frames and the JSON cannot share standard output: leave out -o -")
    with ExitStack() as kept:
        # The entries wait on disk, so memory stays bounded and an error prints no partial object.
        listing = kept.enter_context(tempfile.TemporaryFile("w+")) if as_json else None
        if path is None or path == "-":
            yield FrameOutput(None if as_json else sys.stdout.buffer, listing)
        else:
            with open_whole(path) as file:
                yield FrameOutput(file, listing)
        if listing:
            sys.stdout.write(json.dumps({**fields, "frames": []}).removesuffix("]}"))
            listing.seek(0)
            shutil.copyfileobj(listing, sys.stdout)
            print("]}")
