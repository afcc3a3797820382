"""Finding a built-in code: by name, by pattern, from a mistyped name, and beside a file."""

import re
from pathlib import Path

import pytest

from ldpcforge.design import (
    BUILT_IN_CODES,
    InputError,
    list_codes,
    load_code,
    load_hierarchical,
    save_code,
)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusal(source, **options):
    with pytest.raises(InputError) as raised:
        load_code(source, **options)
    return str(raised.value)


def test_the_public_tuple_keeps_to_the_codes_from_papers():
    assert BUILT_IN_CODES == ("wdy-8000", "wdy-24000", "tanner-155")


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("tc-", ["ccsds-tc-128", "ccsds-tc-256", "ccsds-tc-512"]),
        ("WiFi-*-r12", ["wifi-648-r12", "wifi-1296-r12", "wifi-1944-r12"]),
        ("nr-bg?-z2", ["nr-bg1-z2", "nr-bg2-z2"]),
        ("nr-bg1-z64", ["nr-bg1-z64"]),
        ("nr-bg1-z64-m10", ["nr-bg1-z64-m10"]),
        ("nr-bg2-z64-m4?", ["nr-bg2-z64-m40", "nr-bg2-z64-m41", "nr-bg2-z64-m42"]),
        ("yedidia", ["wdy-8000", "wdy-24000"]),
        ("dvb", []),
        ("[", []),
    ],
)
def test_patterns(pattern, names):
    assert [listed.name for listed in list_codes(pattern)] == names


def test_a_pattern_is_text():
    with pytest.raises(InputError, match="must be text"):
        list_codes(648)


@pytest.mark.parametrize(
    ("typed", "nearest"),
    [
        ("WIFI-648-R12", ["wifi-648-r12"]),
        ("wifi_648_r1/2", ["wifi-648-r12"]),
        ("wifi-1994-r12", ["wifi-1944-r12"]),
        ("wify-648-r34", ["wifi-648-r34"]),
        ("wifi-648-r56.qc", ["wifi-648-r56"]),
        ("wifi-1296", ["wifi-1296-r12", "wifi-1296-r23"]),
        ("ccsds-c3", ["ccsds-c2"]),
        ("ar4ja-1024-r12", ["ccsds-ar4ja-1024-r12"]),
        ("tanner", ["tanner-155"]),
        ("wify", ["wifi-648-r12"]),
        ("c2", ["ccsds-c2"]),
        ("nr-bg1-z100", ["nr-bg1-z104", "nr-bg1-z96"]),
        ("nr-bg2-z99-m10", ["nr-bg2-z96-m10", "nr-bg2-z104-m10"]),
        ("nr-bg1-z512", ["nr-bg1-z384"]),
        ("nr-bg1-z064", ["nr-bg1-z64"]),
        ("nr-bg3-z64", ["nr-bg2-z64", "nr-bg1-z64"]),
        ("nr-bg1-z64-m3", ["nr-bg1-z64-m4"]),
        ("nr-bg1-z64-m0", ["nr-bg1-z64-m4"]),
        ("nr-bg1-z64-m47", ["nr-bg1-z64-m46"]),
        ("nr-bg2-z64-m43", ["nr-bg2-z64-m42"]),
        ("5g-bg1-z64-m10", ["nr-bg1-z64-m10"]),
    ],
)
def test_a_mistyped_name_gets_the_nearest_ones(typed, nearest):
    offered = re.search(r"did you mean the built-in code (.*)\?", refusal(typed))[1]
    assert re.split(", | or ", offered)[: len(nearest)] == nearest


@pytest.mark.parametrize("path", ["code.qc", "out/h.alist", "", "nr-bg1-z" + "9" * 5000], ids=len)
def test_a_missing_file_is_not_taken_for_a_mistyped_name(path):
    assert "no such file; check the path" in refusal(path)


def test_a_path_object_is_always_a_file():
    assert "give the name as a string" in refusal(Path("wifi-648-r12"))


def test_options_that_contradict_a_built_in_code_are_refused():
    assert "its own lift, 64, not 32" in refusal("nr-bg1-z64", lift=32)
    assert "leave out --transposed" in refusal("ccsds-c2", transposed=True)
    assert load_code("nr-bg1-z64", lift=64, transposed=False).lift == 64


def test_a_built_in_code_has_a_hierarchical_form():
    assert load_hierarchical("ccsds-tc-128").to_qc() == load_code("ccsds-tc-128")


@pytest.mark.parametrize("name", ["wifi-648-r12", "nr-bg1-z64-m10"])
def test_a_file_with_a_standards_name_is_still_read(name):
    own, notes = load_code("tanner-155"), []
    save_code(own, name)
    assert load_code(name, note=notes.append) == own
    assert len(notes) == 1 and "not the built-in code" in notes[0]


def test_a_papers_name_still_wins_over_a_file():
    notes = []
    save_code(load_code("tanner-155"), "wdy-8000")
    assert load_code("wdy-8000", note=notes.append).n == 8000
    assert len(notes) == 1 and "./wdy-8000" in notes[0]
    assert load_code("./wdy-8000").n == 155
