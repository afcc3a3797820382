import json
from functools import cache
from math import comb

import numpy as np
import pytest

from helpers.codes import DATA
from helpers.floors import QUICK, failures_by_weight, tiny_rule
from helpers.rates import tanner
from helpers.tuning import CODE
from ldpcforge.design import (
    DecoderRule,
    GoalNotMetError,
    InputError,
    QCCode,
    load_code,
    read_frames,
)
from ldpcforge.sim import decode, error_floor, simulate
from ldpcforge.sim.floor import exact, survey
from ldpcforge.sim.floor.estimate import island
from ldpcforge.sim.floor.patterns import exhaustive

RUN = {"crossover": [0.03, 1e-3, 1e-6], "exhaustive": 3, **QUICK}


@cache
def tanner_floor():
    return error_floor(tanner(), threads=1, **RUN)


def test_the_tanner_floor_is_what_its_counts_make_it():
    floor = tanner_floor()
    high, middle, low = floor.points
    assert (high.method, middle.method) == ("simulation", "importance sampling")
    assert low.fer == pytest.approx(775e-24, rel=0.1, abs=0)
    assert floor.failing_shares[5] == pytest.approx(135_811 / comb(155, 5), rel=0.1)
    assert (floor.least_weight, floor.least_weight_proven) == (4, True)
    assert floor.failures == {1: 0, 2: 0, 3: 0} and floor.trapping_sets[8, 2] == 465
    assert floor.complete and all(check.agrees for check in floor.checks)
    assert decode(tanner(), floor.failing_frames()).bits.any(axis=1).all()


def test_the_checks_are_the_counts_of_simulate():
    check = tanner_floor().checks[-1]
    [point] = simulate(tanner(), crossover=check.crossover, frames=check.frames, errors=0)
    assert point.frame_errors == check.frame_errors > 10


def test_the_papers_code_has_the_floor_of_its_cycles():
    floor = error_floor(
        DecoderRule.for_code(load_code("wdy-8000")), crossover=[3e-3, 1e-4], **QUICK
    )
    expected = [12_200 * p**5 for p in (3e-3, 1e-4)]
    assert [point.fer for point in floor.points] == pytest.approx(expected, rel=0.3, abs=0)
    assert (floor.least_weight, floor.least_weight_proven) == (5, False)
    assert (floor.traps[0].a, floor.traps[0].b, floor.traps[0].share) == (5, 5, 1)


@pytest.mark.parametrize(
    ("rule", "crossover"),
    [(DecoderRule.for_code(CODE), 0.003), (tanner(layers="flooding", kicks="15"), 0.008)],
)
def test_the_estimate_agrees_with_simulation_of_other_noise(rule, crossover):
    estimate = error_floor(rule, crossover=crossover, **QUICK).curve[0]
    [truth] = simulate(rule, crossover=crossover, frames=10**9, errors=100, seed=1)
    assert (estimate.crossover, estimate.method) == (crossover, "importance sampling")
    assert estimate.fer == pytest.approx(truth.fer, rel=0.3)


@pytest.mark.parametrize("seed", range(6))
def test_any_tiny_rule_gets_its_exact_rate(seed):
    rule, counts = tiny_rule(seed), failures_by_weight(tiny_rule(seed))
    floor = error_floor(rule, crossover=[0, 1e-7, 0.01, 0.5], work=0.2, time_limit=600)
    for point in floor.points:
        p = point.crossover
        truth = sum(count * p**w * (1 - p) ** (12 - w) for w, count in enumerate(counts))
        assert point.fer == pytest.approx(truth, rel=0.25, abs=0)
    assert floor.least_weight == np.flatnonzero(counts)[0]


def test_a_rule_that_never_fails_gets_no_number():
    rule = DecoderRule.for_code(QCCode.from_base_matrix([[0]], 5))
    floor = error_floor(rule, crossover=0.1, **QUICK)
    assert (floor.points[0].fer, floor.least_weight, floor.complete) == (None, None, True)
    assert "no pattern was seen to fail" in floor.points[0].remark


def test_threads_change_nothing_and_the_seed_does():
    assert error_floor(tanner(), threads=3, **RUN) == tanner_floor()
    assert error_floor(tanner(), seed=1, **RUN).points != tanner_floor().points


def test_an_interrupted_run_goes_on_to_the_same_result(tmp_path, monkeypatch):
    def interrupt(status):
        if status.task.startswith("Checking"):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        error_floor(tanner(), folder=tmp_path, progress=interrupt, **RUN)
    saved = sorted((tmp_path / "measured").iterdir(), key=lambda path: path.stat().st_size)
    saved[0].write_text(saved[0].read_text().replace('"is": ', '"is": [7], "was": '))
    saved[1].write_text("{")

    def run_island(*_):
        raise AssertionError("an island was run again")

    expected, notes = tanner_floor(), []  # It may not be cached yet, and needs the real islands.
    monkeypatch.setattr(survey, "run_island", run_island)
    assert error_floor(tanner(), folder=tmp_path, note=notes.append, **RUN) == expected
    assert notes == [f"went on from the work saved in {tmp_path}"]


def test_a_released_folder_keeps_its_results_and_refuses_another_rule(tmp_path):
    before = json.loads((DATA / "released" / "floor-1.json").read_text())
    backwards = dict(reversed(before["failures"].items()))  # The order of keys means nothing.
    (tmp_path / "floor.json").write_text(json.dumps(before | {"failures": backwards}))
    for rule, seed, cause in ((tanner(kicks="9"), 0, "rule"), (tanner(), 1, "seed")):
        with pytest.raises(InputError, match=f"differ from this run in the {cause}"):
            error_floor(rule, crossover=0.01, seed=seed, folder=tmp_path)
    floor = error_floor(tanner(), crossover=0.002, folder=tmp_path, **QUICK)
    after = json.loads((tmp_path / "floor.json").read_text())
    assert after["points"] == [*before["points"], floor.points[0].to_json() | {"work": 1}]
    assert after["failures"] == before["failures"] == {"1": 0, "2": 0, "3": 0, "4": 775}
    frames = np.concatenate(list(read_frames(tmp_path / "failing_patterns.txt", 155)))
    assert len(np.unique(frames[frames.sum(axis=1) == 4], axis=0)) == 775


def test_a_weaker_run_takes_nothing_from_a_folder(tmp_path):
    def kept():
        saved = json.loads((tmp_path / "floor.json").read_text())
        keys = ("points", "failures", "least_weight", "least_weight_proven", "trapping_sets")
        return [saved[key] for key in keys], len(saved["patterns"]) > 25

    options = {"crossover": [1e-3, 1e-12], "folder": tmp_path}
    error_floor(tanner(), exhaustive=4, **options, **QUICK)
    before = kept()
    error_floor(tanner(), time_limit=1e-9, **options)
    error_floor(tanner(), work=0.1, **options)
    assert kept() == before
    stronger = error_floor(tanner(), work=1.1, time_limit=600, **options)
    first, second = kept()[0][0]
    assert (first["fer"], second["trust"]) == (stronger.points[0].fer, "exact")


@pytest.mark.parametrize(
    ("key", "value"), [("fer", float("nan")), ("ebn0", float("inf")), ("trust", [1]), ("work", -1)]
)
def test_a_damaged_point_is_refused_before_any_work(tmp_path, key, value):
    saved = json.loads((DATA / "released" / "floor-1.json").read_text())
    saved["points"][0][key] = value
    (tmp_path / "floor.json").write_text(json.dumps(saved))
    with pytest.raises(InputError, match=r"floor\.json"):
        error_floor(tanner(), crossover=0.01, folder=tmp_path)


def test_sets_are_not_named_for_a_crossover_that_was_not_reached(monkeypatch):
    monkeypatch.setattr(island, "_MOST_LEVELS", 3)
    rule = DecoderRule.for_code(load_code("wdy-8000"))
    floor = error_floor(rule, crossover=0.015, work=0.3, time_limit=600)
    assert (floor.points[0].fer, floor.traps) == (None, ())


def test_the_time_that_a_refusal_names_is_enough():
    rule = DecoderRule.for_code(load_code("wifi-648-r56"), iterations=100)
    with pytest.raises(InputError, match=r"--exhaustive 4 --time-limit \d+ --work 30") as refusal:
        exact.affordable_seconds(rule, 9, 1, 60, 30)
    limit = int(str(refusal.value).split()[-3])
    seconds = exact.affordable_seconds(rule, 4, 1, limit, 30)
    assert seconds > 1.3 * exhaustive.exhaustive_seconds(rule.code, 4)  # Some frames are slow.


@pytest.mark.parametrize(
    ("name", "content"),
    [("floor.json", "{"), ("floor.json", '{"format": 1}'), ("failing_patterns.txt", "mine")],
)
def test_a_file_that_is_not_ours_is_left_alone(tmp_path, name, content):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=name):
        error_floor(tanner(), crossover=0.01, folder=tmp_path)
    assert (tmp_path / name).read_text() == content


def test_without_time_there_is_no_number():
    notes = []
    floor = error_floor(tanner(), crossover=0.001, time_limit=1e-9, note=notes.append)
    assert (floor.points[0].fer, floor.least_weight, floor.complete) == (None, None, False)
    assert "time limit" in floor.points[0].remark and "time limit" in notes[0]


def test_a_count_that_is_cut_short_is_not_given(monkeypatch):
    monkeypatch.setattr(exact, "exhaustive_seconds", lambda *_: 0)
    with pytest.raises(GoalNotMetError, match="ran out among the patterns of weight"):
        error_floor(tanner(), crossover=0.001, exhaustive=9, time_limit=0.2)


@pytest.mark.parametrize("weight", [3, 9, 8000])
def test_hopeless_counts_are_refused_with_the_weight_that_fits(weight, tmp_path):
    rule, options = DecoderRule.for_code(load_code("wdy-8000")), {"folder": tmp_path / "out"}
    with pytest.raises(InputError, match="The most that can is weight 2"):
        error_floor(rule, crossover=0.01, exhaustive=weight, threads=2, **options)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({}, "either"),
        ({"crossover": 0.6}, "0 to 0.5"),
        ({"crossover": 0.1, "exhaustive": -1}, "--exhaustive"),
        ({"crossover": 0.1, "exhaustive": 156}, "--exhaustive"),
        ({"crossover": 0.1, "work": 0}, "the work"),
        ({"crossover": 0.1, "work": 121, "threads": 2}, "at most --work 120"),
        ({"crossover": 0.1, "time_limit": float("nan")}, "time limit"),
    ],
)
def test_refuses_bad_options(options, cause):
    with pytest.raises(InputError, match=cause):
        error_floor(tanner(), **options)
