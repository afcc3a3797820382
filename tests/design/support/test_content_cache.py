import os
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from ldpcforge.design.support.cache import Cache, work_folder

CACHE = Cache("topic", most_bytes=2500)


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("LDPCFORGE_CACHE", str(tmp_path / "cache"))


def test_every_input_and_the_revision_decide_the_key():
    inputs = [("ab", "c"), ("a", "bc"), (b"ab", "c"), (b"ac", "c"), (["ab", "c"],)]
    keys = {CACHE.entry(*each).key for each in inputs}
    keys.add(replace(CACHE, revision=2).entry(*inputs[0]).key)
    assert len(keys) == len(inputs) + 1


def test_two_runs_at_once_build_once(tmp_path):
    builds, together = [], threading.Barrier(2)

    def run(target):
        def build():
            builds.append(target)
            target.write_text("program")
            target.chmod(0o755)

        together.wait()
        CACHE.entry("key").fetch_or_build(target, build)
        return target.read_text(), os.access(target, os.X_OK)

    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(run, [tmp_path / "a", tmp_path / "b"])) == [("program", True)] * 2
    assert len(builds) == 1


def test_the_entry_used_longest_ago_goes_first(tmp_path):
    file = tmp_path / "file"
    file.write_bytes(bytes(1000))
    for age, name in enumerate("ab"):
        CACHE.entry(name).store(file)
        for path in CACHE.folder.glob(f"{CACHE.entry(name).key}.*"):
            os.utime(path, (age, age))
    assert CACHE.entry("a").fetch(file)
    CACHE.entry("c").store(file)
    assert [CACHE.entry(name).fetch(file) for name in "abc"] == [True, False, True]
    assert not list(CACHE.folder.glob(f"{CACHE.entry('b').key}*"))


def test_an_entry_larger_than_the_cache_is_kept_until_the_next(tmp_path):
    (tmp_path / "file").write_bytes(bytes(3000))
    CACHE.entry("large").store(tmp_path / "file")
    assert CACHE.entry("large").fetch(tmp_path / "copy")


@pytest.mark.parametrize(
    ("suffix", "damage"),
    [
        *(("json", text) for text in ("", "{", '{"format": 1}', '{"format": 1, "result": 3}')),
        ("log", "who"),
        ("log", None),
    ],
)
def test_a_damaged_entry_is_made_again(suffix, damage):
    entry = CACHE.entry("damaged")

    def result(luts):
        def compute():
            entry.file("log").write_text("whole")
            return {"luts": luts}

        return entry.result(compute, "log")["luts"]

    assert result(1) == 1
    entry.file(suffix).unlink()
    if damage is not None:
        entry.file(suffix).write_text(damage)
    assert [result(2), result(3)] == [2, 2]


def test_only_a_long_abandoned_work_folder_is_cleared():
    with work_folder() as old, work_folder() as recent:
        os.utime(old, (0, 0))
        with work_folder():
            assert (old.exists(), recent.exists()) == (False, True)
    assert not recent.exists()
