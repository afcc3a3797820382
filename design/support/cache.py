"""Results of slow tools, kept under a hash of everything that went into them.

Several runs may share a cache. An entry that is incomplete or damaged counts as missing.
"""

import json
import os
import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from filelock import FileLock

from ldpcforge.design.support.digests import content_key
from ldpcforge.design.support.errors import InputError
from ldpcforge.design.support.machine import cache_folder
from ldpcforge.design.support.storage import read_json, write_json, write_whole

_ABANDONED_SECONDS = 7 * 24 * 3600
_RECORD, _BUILT = "json", "built"


@dataclass(frozen=True)
class Cache:
    """A subfolder of the user's cache. Beyond `most_bytes`, the least recently used entries go.

    Raise `revision` when the same inputs would give another result.
    """

    topic: str
    most_bytes: int
    revision: int = 1

    @property
    def folder(self) -> Path:
        return cache_folder(self.topic)

    def entry(self, *inputs: object) -> "CacheEntry":
        """The place for the result of these inputs, which are JSON values or bytes."""
        return CacheEntry(self, content_key(self.revision, *inputs)[:32])

    def trim(self, spared_key: str) -> None:
        """Remove whole entries until the rest fit, but never the spared one."""
        sizes: Counter[str] = Counter()
        last_use: dict[str, float] = {}
        files = list(self.folder.glob("[!.]*"))  # A hidden file is still being written.
        for path in files:
            with suppress(FileNotFoundError):
                key, status = _key_of(path), path.stat()
                sizes[key] += status.st_size
                last_use[key] = max(last_use.get(key, 0), status.st_mtime)
        total, surplus = 0, set()
        for key in sorted(last_use, key=last_use.__getitem__, reverse=True):
            total += sizes[key]
            if total > self.most_bytes and key != spared_key:
                surplus.add(key)
        for path in files:
            if _key_of(path) in surplus:
                with suppress(OSError):
                    path.unlink()


@dataclass(frozen=True)
class CacheEntry:
    """A JSON result and the files that belong to it.

    The result is written last, with a hash of each file. So two runs that fill the same entry at
    once at worst do the work twice.
    """

    cache: Cache
    key: str

    def file(self, suffix: str) -> Path:
        return self.cache.folder / f"{self.key}.{suffix}"

    def result(self, compute: Callable[[], Mapping[str, Any]], *suffixes: str) -> dict[str, Any]:
        """The stored result, or else that of `compute`, which also writes each `file(suffix)`."""
        stored = self._load(suffixes)
        return self._save(compute(), suffixes) if stored is None else stored

    def store(self, source: Path) -> None:
        """Keep a copy of one built file."""
        write_whole(self.file(_BUILT), source.read_bytes())
        self._save({"mode": source.stat().st_mode & 0o777}, (_BUILT,))

    def fetch(self, target: Path) -> bool:
        """Copy out the file that `store` kept, if there is one. Eviction cannot touch the copy."""
        stored = self._load((_BUILT,))
        if stored is None or not isinstance(stored.get("mode"), int):
            return False
        try:
            shutil.copyfile(self.file(_BUILT), target)
        except FileNotFoundError:
            return False
        target.chmod(stored["mode"] & 0o777)
        return True

    def fetch_or_build(self, target: Path, build: Callable[[], None]) -> None:
        """Of two runs that need the same file, one builds `target` and the other waits for it."""
        if self.fetch(target):
            return
        with FileLock(cache_folder("locks") / f"build-{self.key[:2]}"):
            if not self.fetch(target):
                build()
                self.store(target)

    def _load(self, suffixes: tuple[str, ...]) -> dict[str, Any] | None:
        with suppress(InputError, OSError, KeyError, TypeError, ValueError):
            record = read_json(self.file(_RECORD), newest=1)
            if record["files"] == self._hashes(suffixes):
                os.utime(self.file(_RECORD))
                return dict(record["result"])
        return None

    def _save(self, result: Mapping[str, Any], suffixes: tuple[str, ...]) -> dict[str, Any]:
        record = {"result": result, "files": self._hashes(suffixes)}
        write_json(self.file(_RECORD), record, version=1)
        self.cache.trim(self.key)
        return dict(json.loads(json.dumps(result)))  # The same types that a later run will read.

    def _hashes(self, suffixes: tuple[str, ...]) -> dict[str, str]:
        return {suffix: content_key(self.file(suffix).read_bytes()) for suffix in suffixes}


@contextmanager
def work_folder() -> Iterator[Path]:
    """An empty folder for one run of a tool, on a path in which make can build."""
    root = cache_folder("work", plain_path=os.name == "posix")
    for left in root.iterdir():  # A run that was killed leaves its folder behind.
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(left)
    with tempfile.TemporaryDirectory(dir=root, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _key_of(path: Path) -> str:
    return path.name.partition(".")[0]
