"""Hashes that tell whether a stored result came from the same inputs and the same source code."""

import json
from functools import cache
from hashlib import sha256
from pathlib import Path

# Every package that has a say in a result. The command line only passes options on.
_LIBRARIES = ("design", "hdl", "sim", "fpga")


def content_key(*inputs: object) -> str:
    """The SHA-256 of JSON values and bytes, in hex. Saved sweeps name their files after it."""
    text = json.dumps(inputs, default=lambda content: sha256(memoryview(content)).hexdigest())
    return sha256(text.encode()).hexdigest()


@cache
def installed_digest() -> str:
    """The `source_digest` of this installation. The version number alone can miss a change."""
    return source_digest(Path(__file__).parents[2])


def source_digest(root: Path) -> str:
    """A hash of the libraries' modules and templates. A checkout and its wheel have the same."""
    files = {
        path.relative_to(root).as_posix(): path.read_bytes().replace(b"\r\n", b"\n")
        for library in _LIBRARIES
        for pattern in ("*.py", "templates/*")
        for path in (root / library).rglob(pattern)
        if path.is_file() and not _is_editor_litter(path.name)
    }
    return content_key(sorted(files.items()))


def _is_editor_litter(name: str) -> bool:
    return name.startswith((".", "#")) or name.endswith("~")
