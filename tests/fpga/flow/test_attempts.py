"""Placers and seeds in turn, with a scripted nextpnr."""

import json
from pathlib import Path

import pytest

from helpers import fake_nextpnr as tool
from helpers.fake_nextpnr import fake_nextpnr
from helpers.tiny import tiny_folder
from ldpcforge.design.support.errors import InputError, ToolError
from ldpcforge.fpga import cost
from ldpcforge.fpga.flow import placers
from ldpcforge.fpga.flow.devices import DEVICES
from ldpcforge.fpga.flow.placers import Placements
from ldpcforge.fpga.measure import restore_cost

HEAP, STATIC = (1, "heap"), (1, "static")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tiny_folder(tmp_path_factory.mktemp("decoder"), "parallel")


@pytest.fixture
def measure(folder):
    return lambda **options: cost(folder, **{"device": "up5k", "simulate": False} | options)


@pytest.mark.parametrize(
    ("device", "luts", "first"),
    [("ecp5-85k", 1754, "heap"), ("ecp5-85k", 7250, "static"), ("ice40-hx8k", 7250, "heap")],
)
def test_the_order_goes_by_family_and_size(device, luts, first):
    order = Placements().placers(DEVICES[device], luts)
    assert (order[0], sorted(order)) == (first, ["heap", "static"])


def test_a_large_design_starts_with_the_static_placer(measure, monkeypatch):
    runs = fake_nextpnr(monkeypatch, {STATIC: 130.0}, luts=7250)
    found = measure(device="ecp5-85k")
    assert (runs, found.placer, found.fmax_mhz) == ([STATIC], "static", 130.0)
    assert (found.best_seed, found.seeds_tried, found.spread_mhz) == (1, 1, None)


@pytest.mark.parametrize(
    ("run", "outcome", "reason"),
    [
        (tool.STUCK, "unroutable", "4,000 of 5,000 connections"),
        (tool.DIVERGES, "unroutable", "not converged"),
        (tool.NO_PLACE, "unroutable", "legal placement"),
        (tool.CRASH, "failed", "Assertion failure"),
    ],
)
def test_the_next_placer_follows_a_failure_which_is_not_repeated(
    measure, monkeypatch, run, outcome, reason
):
    runs = fake_nextpnr(monkeypatch, {HEAP: run, STATIC: 50.0})
    found = measure()
    assert (found.outcome, found.problem, found.placer) == ("routed", None, "static")
    assert [(each.placer, each.outcome, each.fmax_mhz) for each in found.attempts] == [
        ("heap", outcome, None),
        ("static", "routed", 50.0),
    ]
    assert reason in found.attempts[0].problem
    assert measure() == found == restore_cost(json.loads(json.dumps(found.to_json())))
    assert runs == [HEAP, STATIC]


@pytest.mark.parametrize("run", [tool.KILLED, tool.Run("ERROR: x\nOSError: No space left", 1)])
def test_a_crash_that_the_computer_caused_is_tried_again(measure, monkeypatch, run):
    script = {HEAP: run, STATIC: 50.0}
    fake_nextpnr(monkeypatch, script)
    assert measure().placer == "static"
    script[HEAP] = 40.0
    assert measure().placer == "heap"


def test_a_named_placer_has_no_fallback(measure, monkeypatch):
    runs = fake_nextpnr(monkeypatch, {STATIC: tool.STUCK, HEAP: 50.0})
    found = measure(placer="static")
    assert (runs, found.outcome, found.fits, found.placer) == ([STATIC], "unroutable", False, None)
    assert (found.fmax_mhz, found.placed_mhz) == (None, 71.5)
    assert "static placer: the route is going nowhere" in found.problem
    assert Path(found.log).read_text() == tool.STUCK.log


def test_an_overfull_device_ends_all_attempts(measure, monkeypatch):
    runs = fake_nextpnr(monkeypatch, {HEAP: tool.OVERFULL})
    assert (measure(seeds=3).outcome, runs) == ("unroutable", [HEAP])


def test_crashes_alone_are_the_tools_fault_and_not_the_designs(measure, monkeypatch):
    fake_nextpnr(monkeypatch, {HEAP: tool.CRASH, STATIC: tool.KILLED})
    with pytest.raises(ToolError, match=r"heap placer: Assertion failure.*static placer"):
        measure()


def test_a_route_that_the_time_cut_short_is_not_called_unroutable(measure, monkeypatch):
    script = {HEAP: tool.STUCK, STATIC: tool.SLOW}
    runs = fake_nextpnr(monkeypatch, script)
    found = measure(seeds=2)
    assert (found.outcome, found.fits, found.seed_mhz) == ("timed_out", None, {1: None})
    assert "going nowhere" in found.problem and "3,600 of 5,000 connections" in found.problem
    script[STATIC] = 50.0
    assert (measure().fmax_mhz, runs) == (50.0, [HEAP, STATIC, STATIC])


def test_a_silent_placer_makes_way_until_the_limit_changes(measure, monkeypatch):
    monkeypatch.setattr(placers, "_LEAST_PATIENCE", -1000.0)
    monkeypatch.setattr(placers, "_SILENT_SHARE", -1.0)  # Any silence is too long.
    runs = fake_nextpnr(monkeypatch, {HEAP: tool.SILENT, STATIC: 50.0})
    found = measure()
    assert (found.fmax_mhz, found.attempts[0].outcome) == (50.0, "timed_out")
    assert "printed nothing" in found.attempts[0].problem
    assert (measure(), runs) == (found, [HEAP, STATIC])
    assert (measure(time_limit=950).fmax_mhz, runs) == (50.0, [HEAP, STATIC, HEAP])


def test_only_the_last_attempt_may_be_silent_to_the_end():
    order = Placements(seeds=2).in_order(DEVICES["ice40-up5k"], 100, time_limit=900)
    assert [each.patience for each in order] == [300, 300, 300, float("inf")]


def test_the_best_seed_gives_the_clock_and_the_first_stays_the_seed(measure, monkeypatch):
    script = {(4, "heap"): 40.0, (5, "heap"): tool.STUCK, (5, "static"): 62.5, (7, "heap"): 62.5}
    script |= {(6, "heap"): tool.STUCK, (6, "static"): tool.CRASH}
    fake_nextpnr(monkeypatch, script)
    found = measure(seed=4, seeds=4)
    assert (found.seed, found.best_seed, found.placer, found.fmax_mhz) == (4, 5, "static", 62.5)
    assert found.seed_mhz == {4: 40.0, 5: 62.5, 6: None, 7: 62.5}
    assert (found.spread_mhz, found.seeds_tried) == (22.5, 4)
    alone = measure(seed=5)
    assert (found.critical_path, found.log) == (alone.critical_path, alone.log)


def test_the_command_shows_each_seed_and_that_the_time_ran_out(folder, monkeypatch, cli):
    script = {HEAP: 40.0, (2, "heap"): tool.STUCK, (2, "static"): 45.0, (3, "heap"): tool.SLOW}
    fake_nextpnr(monkeypatch, script)
    words = ("cost", folder, "--device", "up5k", "--skip-simulation", "--seeds", 5)
    result = cli(*words, "--json")
    found = json.loads(result.stdout)
    assert (found["outcome"], found["fmax_mhz"], found["problem"]) == ("routed", 45.0, None)
    assert (found["seeds"], found["seeds_tried"], found["spread_mhz"]) == (5, 3, 5.0)
    assert found["seed_mhz"] == {"1": 40.0, "2": 45.0, "3": None}
    assert "raise --time-limit" in result.stderr
    shown = " ".join(cli(*words).stdout.split())
    assert "placer static, seed 2 seeds 2 of 5 seeds routed, at 40.0 to 45.0 MHz" in shown
    assert "(spread 5.0); the time ran out with 3 tried seed 1, heap 40.0 MHz" in shown
    assert "seed 2, heap the route is going nowhere" in shown


def test_a_hopeless_route_exits_with_1(folder, monkeypatch, cli):
    fake_nextpnr(monkeypatch, {(s, p): tool.STUCK for s in (1, 2) for p in placers.PLACERS})
    words = ("--device", "up5k", "--skip-simulation", "--seeds", 2, "--json")
    found = json.loads(cli("cost", folder, *words, exit_code=1).stdout)
    assert (found["outcome"], found["fmax_mhz"], len(found["attempts"])) == ("unroutable", None, 4)
    assert "no route with 1 further seed" in found["problem"]


def test_the_progress_names_the_placer_and_the_seed(measure, monkeypatch):
    fake_nextpnr(monkeypatch, {(3, "heap"): tool.SLOW})
    statuses = []
    measure(seed=3, seeds=2, progress=statuses.append)
    assert statuses[-1].task == "Routing on ice40-up5k (heap placer, seed 3, 1 of 2)"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"placer": "sa"}, "auto, static or heap, not 'sa'"),
        ({"seeds": 0}, "--seeds must be a whole number of at least 1"),
        ({"seeds": 1.5}, "--seeds must be a whole number"),
        ({"seed": 2**31 - 2, "seeds": 3}, "the last seed must be at most"),
    ],
)
def test_bad_placers_and_seeds_are_refused(measure, options, message):
    with pytest.raises(InputError, match=message):
        measure(**options)
