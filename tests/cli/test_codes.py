"""`codes`, and the standards' names in the other commands."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from ldpcforge.design import list_codes, load_code


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_table_has_a_line_for_each_code(cli):
    result = cli("codes")
    header, *lines = (line.split(maxsplit=5) for line in result.stdout.splitlines())
    assert header == ["name", "n", "k", "transmitted", "rate", "source"]
    assert [line[0] for line in lines] == [listed.name for listed in list_codes()]
    assert [
        "ccsds-ar4ja-1024-r12",
        "2560",
        "1024",
        "2048",
        "0.500",
        "CCSDS 131.0-B, AR4JA",
    ] in lines
    assert "-mM" in result.stderr and not cli("codes", "wifi").stderr


def test_json_of_a_5g_code_with_fewer_rows(cli):
    (listed,) = json.loads(cli("codes", "nr-bg1-z64-m10", "--json").stdout)["codes"]
    assert "38.212" in listed.pop("source")
    assert listed == {"name": "nr-bg1-z64-m10", "n": 2048, "k": 1408, "transmitted": 1920}


def test_no_match_is_a_no_with_the_nearest_names(cli):
    result = cli("codes", "nr-bg1-z100", "--json", exit_code=1)
    assert json.loads(result.stdout)["codes"] == []
    assert "no built-in code matches 'nr-bg1-z100'; did you mean nr-bg1-z104" in result.stderr


def test_listing_loads_no_compiler():
    script = "import sys, ldpcforge.cli.commands.codes as c; c.run(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "ccsds-c2" in loaded and not {"numba", "scipy"} & set(loaded)


@pytest.mark.parametrize(
    "name", ["wifi-648-r23", "ccsds-c2", "ccsds-ar4ja-1024-r45", "nr-bg2-z3-m6"]
)
def test_info_and_convert_take_a_name(cli, name):
    (listed,) = list_codes(name)
    facts = json.loads(cli("info", name, "--cycles", 6, "--json").stdout)
    assert (facts["name"], facts["n"], facts["k"]) == (name, listed.n, listed.k)
    assert facts["n"] - facts["punctured_bits"] == listed.transmitted
    cli("convert", name, "copy.qc")
    assert load_code("copy.qc") == load_code(name)


def test_only_a_generated_folder_hides_a_standard_code(cli):
    def length():
        result = cli("convert", "wifi-648-r12", "copy.qc", "--json")
        return json.loads(result.stdout)["n"], "not the built-in code" in result.stderr

    Path("wifi-648-r12").mkdir()
    assert length() == (648, False)
    cli("generate", "tanner-155", "-o", "wifi-648-r12")
    assert length() == (155, True)
