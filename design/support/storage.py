"""Files that are written whole or not at all, and JSON that carries a format version."""

import json
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ldpcforge.design.support.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def open_whole(path: PathLike) -> Iterator[BinaryIO]:
    """Open a draft file, which replaces `path` only if the block ends without an error."""
    target = Path(path)
    _refuse_folder(target)
    if target.exists() and not target.is_file():  # A pipe or a device cannot be replaced.
        with target.open("wb") as file:
            yield file
        return
    target = target.resolve()
    draft = target.with_name(f".ldpcforge-{secrets.token_hex(6)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        file = draft.open("xb")
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}; choose another place") from error
    try:
        with file:
            yield file
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_writable(path: PathLike) -> None:
    """Fail now, rather than after long work, if `open_whole` could not write there."""
    target = Path(path)
    _refuse_folder(target)
    if target.exists() and not target.is_file():
        return
    folder = next(parent for parent in target.resolve().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK | os.X_OK):
        raise InputError(
            f"cannot write {path}: {folder} is no writable folder; choose another place"
        )


def _refuse_folder(target: Path) -> None:
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder; give a file name")


def write_whole(path: PathLike, content: str | bytes) -> None:
    with open_whole(path) as file:
        file.write(content.encode() if isinstance(content, str) else content)


def write_json(path: PathLike, fields: Mapping[str, Any], *, version: int) -> None:
    write_whole(path, format_json(fields, version=version))


def format_json(fields: Mapping[str, Any], *, version: int) -> str:
    """JSON with one top-level key to a line, so that long tables stay short and diffs readable."""
    lines = [
        f"  {json.dumps(key)}: {json.dumps(value, allow_nan=False)}"
        for key, value in {"format": version, **fields}.items()
    ]
    return "{\n" + ",\n".join(lines) + "\n}\n"


def read_json(path: PathLike, *, newest: int) -> dict[str, Any]:
    """Read an object whose `format` is from 1 to `newest`."""
    try:
        fields = json.loads(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not valid JSON: {error}") from error
    version = fields.get("format") if isinstance(fields, dict) else None
    if type(version) is not int or version < 1:
        raise InputError(f'{path} must be a JSON object with a version, such as "format": 1')
    if version > newest:
        raise InputError(
            f"{path} has format {version}, and this ldpcforge reads up to {newest}: upgrade it"
        )
    return fields
