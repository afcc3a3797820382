"""Every command that makes, shows or stores a rule keeps its kicks."""

import json
import shlex

import pytest

from helpers.bench import QUICKEST
from helpers.codes import DATA
from helpers.sweeps import fake_tools
from helpers.tiny import TINY
from ldpcforge.design import read_folder, save_code

RULE = ("--thresholds", "majority", "--iterations", 4)


@pytest.fixture
def code(tmp_path):
    save_code(TINY, tmp_path / "tiny.qc")
    return tmp_path / "tiny.qc"


def test_a_folder_shows_its_kicks_and_decodes_with_them(cli, tmp_path):
    vectors = json.loads((DATA / "vectors" / "tanner_kicks.json").read_text())
    kicks = ("--kicks", vectors["kicks"])
    assert "6,11,16:2" in cli("generate", "tanner-155", *kicks, "-o", tmp_path).stdout
    assert "| Kicks (iteration:edges) | 6,11,16:2 |" in (tmp_path / "datasheet.md").read_text()
    assert "// Kicks:     6,11,16:2" in (tmp_path / "decoder.v").read_text()

    received = "".join(f"{frame.pop('received')}\n" for frame in vectors["frames"])
    for source in ([tmp_path], ["tanner-155", *kicks]):
        found = json.loads(cli("decode", *source, "-", "--json", stdin=received).stdout)
        assert found["frames"] == vectors["frames"]
    refused = cli("decode", tmp_path, "-", "--kicks", "none", stdin=received, exit_code=2)
    assert "a rule of its own" in refused.stderr


@pytest.mark.parametrize(
    ("kicks", "cause"), [("2;3", "cannot read"), ("5", "raise --iterations"), ("2:4", "0 to 3")]
)
def test_wrong_kicks_are_refused_before_anything_is_written(cli, code, tmp_path, kicks, cause):
    result = cli("generate", code, *RULE, "--kicks", kicks, "-o", tmp_path / "out", exit_code=2)
    assert cause in result.stderr
    assert not (tmp_path / "out").exists()


def test_a_table_brings_its_kicks_and_losing_them_is_noted(cli, code, tmp_path):
    table, out = tmp_path / "table.json", tmp_path / "out"
    table.write_text(json.dumps({"format": 2, "thresholds": {"3": [2]}, "kicks": [0, 1, 2]}))
    generate = ("generate", code, "--thresholds", table, "--iterations", 4, "-o", out)
    assert "warning" not in cli(*generate).stderr
    assert read_folder(out).rule.kicks == (0, 1, 2, 0)
    assert "--kicks replaces the kicks" in cli(*generate, "--kicks", "none").stderr
    assert read_folder(out).rule.kicks == ()
    short = cli("decode", code, "-", "--thresholds", table, "--iterations", 2, stdin="0" * 20)
    assert "kicks past the limit of 2" in short.stderr


@pytest.mark.parametrize(("first", "second"), [("2", "none"), ("none", "2"), ("2", "3")])
def test_a_saved_run_does_not_go_on_with_other_kicks(cli, code, tmp_path, first, second):
    run = ("simulate", code, *RULE, "--crossover", 0.05, "--frames", 100, "-o", tmp_path / "run")
    cli(*run, "--kicks", first)
    cli(*run, "--kicks", second, exit_code=2)


def test_a_sweep_measures_again_with_other_kicks_and_its_command_has_them(
    cli, code, tmp_path, monkeypatch
):
    kicks = []
    fake_tools(monkeypatch, lambda candidate, _: kicks.append(candidate.rule.kicks))
    sweep = ("explore", code, *RULE, "--arch", "parallel", "--frames", 0, "-o", tmp_path / "out")
    # Four iterations leave `auto` no room for a kick.
    assert "--kicks auto is none for tiny" in cli(*sweep, "--kicks", "auto").stderr
    found = json.loads(cli(*sweep, "--kicks", "2,3:2", "--max-luts", 5000, "--json").stdout)
    assert kicks == [(), (0, 1, 2, 0)]
    cli(*shlex.split(found["command"])[1:])
    assert read_folder(tmp_path / "out" / "best").rule.kicks == (0, 1, 2, 0)


def test_a_build_reports_its_kicks_and_quotes_them_in_its_command(cli, code, tmp_path):
    options = ("--arch", "parallel", "--frames", 8, "--simulator", QUICKEST)
    shown = cli("build", code, *RULE, "--kicks", "2,3:2", *options, "-o", tmp_path / "out").stdout
    report = (tmp_path / "out" / "report.html").read_text()
    assert "2,3:2 (iteration:edges)" in shown
    assert "2,3:2 (iteration:edges)" in report
    assert "--kicks 2,3:2" in report
