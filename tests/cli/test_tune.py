import json

import pytest

from helpers.rates import tanner
from helpers.tuning import CODE, make_search_repeatable
from ldpcforge.design import DecoderRule, save_code
from ldpcforge.sim import simulate, tune


def test_the_file_gives_simulate_the_reported_counts(cli, tmp_path):
    file, rule = tmp_path / "table.json", ["tanner-155", "--ebn0", 6, "--layers", "flooding"]
    rule += ["--seed", 7]
    tuned = json.loads(cli("tune", *rule, "--time-limit", 0.5, "-o", file, "--json").stdout)
    limits = ["--frames", tuned["frames"], "--errors", 0]
    result = cli("simulate", *rule, *limits, "--thresholds", file, "--json")
    (point,) = json.loads(result.stdout)["points"]
    assert point["bit_errors"] == tuned["bit_errors"] > 0


def test_the_file_holds_the_better_table_that_the_seed_leads_to(cli, tmp_path, monkeypatch):
    make_search_repeatable(monkeypatch)
    file, start = tmp_path / "table.json", DecoderRule.for_code(CODE, thresholds="majority")
    save_code(CODE, tmp_path / "code.qc")
    options = ["--crossover", 0.02, "--time-limit", 0.5, "--threads", 2, "--seed", 7]
    cli("tune", tmp_path / "code.qc", "--thresholds", "majority", *options, "-o", file)
    saved = DecoderRule.for_code(CODE, thresholds=file)
    seeded, unseeded = (
        tune(start, crossover=0.02, time_limit=0.5, threads=2, seed=seed).rule for seed in (7, 0)
    )
    assert saved == seeded != unseeded
    before, after = (
        simulate(rule, crossover=0.02, frames=20_000, errors=0, seed=99)[0].frame_errors
        for rule in (start, saved)
    )
    assert after < before / 2


@pytest.mark.parametrize(("kicks", "version"), [("auto", 2), ("9", 2), ("none", 1)])
def test_only_kicks_that_were_asked_for_are_searched(cli, tmp_path, kicks, version):
    file, options = tmp_path / "table.json", ["--crossover", 0.04, "--time-limit", 0.2]
    result = cli(
        "tune", "tanner-155", *options, "--layers", "flooding", "--kicks", kicks, "-o", file
    )
    saved = json.loads(file.read_text())
    assert saved["format"] == version
    assert ("kicks" in saved) == ("\nkicks " in result.stdout) == (version == 2)


def test_the_report_says_how_to_use_the_table(cli, tmp_path):
    file = tmp_path / "table.json"
    options = ["--crossover", 0.04, "--iterations", 9, "--time-limit", 0.2]
    result = cli("tune", "tanner-155", *options, "-o", file)
    assert f"--thresholds {file} --iterations 9" in result.stdout


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("--iterations 9", ""),
        ("", "give --iterations 9"),
        ("--iterations 9 --layers flooding", "other layers"),
    ],
)
def test_other_options_than_the_tuned_ones_get_a_warning(cli, tmp_path, options, warning):
    file = tmp_path / "table.json"
    tune(tanner(iterations=9), crossover=0.04, time_limit=0.05).save(file)
    result = cli("generate", "tanner-155", "-o", tmp_path, "--thresholds", file, *options.split())
    assert warning in result.stderr and ("warning" in result.stderr) == bool(warning)


@pytest.mark.parametrize(
    ("output", "cause"), [(".", "folder"), ("code.qc", "input"), ("code.qc/x", "another place")]
)
def test_a_bad_output_is_refused_before_the_search(cli, tmp_path, output, cause):
    code = tmp_path / "code.qc"
    cli("convert", "tanner-155", code)
    result = cli("tune", code, "--crossover", 0.04, "-o", tmp_path / output, exit_code=2)
    assert cause in result.stderr and "Tuning" not in result.stderr
