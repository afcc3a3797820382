import json
import re

import pytest

from helpers.floors import QUICK
from helpers.rates import tanner
from ldpcforge.cli.plots.error_floor import error_floor_figure
from ldpcforge.cli.plots.trapping_sets import trapping_set_figure
from ldpcforge.hdl import generate
from ldpcforge.sim import error_floor

QUICKLY = ["--work", 1, "--time-limit", 600]


def test_a_folders_rule_is_followed_and_its_failures_replay(cli, tmp_path):
    generate(tanner(layers="flooding"), tmp_path)
    options = ["--ebn0", "6,12", "--exhaustive", 3, *QUICKLY, "-o", tmp_path, "--json"]
    found = json.loads(cli("floor", tmp_path, *options).stdout)
    assert (found["failures"]["3"], found["least_weight"]) == (155, 3)
    assert found["trapping_sets"]["5,3"] == 155
    assert [point["method"] for point in found["points"]] == ["simulation", "importance sampling"]
    assert (found["traps"][0]["a"], found["traps"][0]["b"]) == (5, 3)
    for name in ("error_floor.png", "trapping_sets.png"):
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")
    assert len((tmp_path / "floor.csv").read_text().splitlines()) == 3

    lightest = (tmp_path / "failing_patterns.txt").read_text().splitlines()[:155]
    assert {frame.count("1") for frame in lightest} == {3} and len({*lightest}) == 155
    decoded = cli("decode", tmp_path, "-", "--json", stdin="\n".join(lightest))
    assert not any(frame["success"] for frame in json.loads(decoded.stdout)["frames"])


def test_the_table_says_how_each_figure_was_got(cli, tmp_path):
    options = ["--crossover", "auto", "--kicks", "6,11,16", "--exhaustive", 4, *QUICKLY]
    text = cli("floor", "tanner-155", *options, "--plot", tmp_path / "floor.svg").stdout
    for words in ("simulation", "importance sampling", "unchecked", "lowest check", "(8,2) 465"):
        assert words in text
    assert "4; no lighter pattern does" in text and "weight 4  155" in text
    assert "<svg" in (tmp_path / "floor.svg").read_text()


def test_no_time_gives_no_number_and_still_pictures(cli, tmp_path):
    result = cli("floor", "tanner-155", "--crossover", 0.001, "--time-limit", 1e-9, "-o", tmp_path)
    assert "unknown" in result.stdout and not re.search(r"\de-\d", result.stdout)
    assert (tmp_path / "trapping_sets.png").exists()


@pytest.mark.parametrize("against_ebn0", [False, True])
def test_the_plot_tells_simulated_points_from_estimates(against_ebn0):
    floor = error_floor(tanner(), crossover=[0, 1e-4, 0.5], **QUICK)
    [axes] = error_floor_figure(floor, against_ebn0=against_ebn0).axes
    drawn = {bars.get_label(): bars.lines[0].get_xydata().tolist() for bars in axes.containers}
    low = floor.points[1]
    assert drawn["estimated, may be too low"] == [[low.ebn0 if against_ebn0 else 1e-4, low.fer]]
    assert [fer for _, fer in drawn["simulated"]][-1] == floor.checks[-1].fer

    titles = [axes.get_title() for axes in trapping_set_figure(floor).axes]
    assert titles[-1] == "fewest errors found to fail: 4" and len(titles) > 1
