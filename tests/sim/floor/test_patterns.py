from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components

from helpers.codes import random_code
from helpers.floors import failures_by_weight, tiny_rule
from helpers.rates import tanner
from ldpcforge.design import DecoderRule, load_code
from ldpcforge.sim import decode
from ldpcforge.sim.channels.patterns import from_lists, to_frames
from ldpcforge.sim.floor.patterns import exhaustive
from ldpcforge.sim.floor.patterns.clusters import clusters
from ldpcforge.sim.floor.patterns.shrinking import shrunk
from ldpcforge.sim.floor.patterns.subsets import failing_subsets
from ldpcforge.sim.floor.patterns.symmetry import distinct, orbit_size, total_of, turned, turns_of
from ldpcforge.sim.floor.patterns.trapping_sets import take_census
from ldpcforge.sim.floor.patterns.traps import final_sets, traps_of
from ldpcforge.sim.floor.trials import Trials


def counted(rule, weight):
    parts = [
        exhaustive.count_chunk(rule, weight, *ends) for ends in exhaustive.chunks(rule.code, weight)
    ]
    by_turns = np.sum([part["by_turns"] for part in parts], axis=0).tolist()
    return total_of(by_turns, rule.code.lift)


def fail(rule, patterns):
    return decode(rule, to_frames(from_lists(patterns), rule.code.n)).bits.any(axis=1)


@pytest.mark.parametrize(
    ("options", "counts"),
    [
        ({"layers": "flooding"}, [0, 0, 155]),
        ({}, [0, 0, 0, 775]),
        ({"kicks": "6,11,16"}, [0, 0, 0, 155]),
    ],
)
def test_the_tanner_code_has_its_known_failures(options, counts):
    assert [counted(tanner(**options), w) for w in range(1, len(counts) + 1)] == counts


@pytest.mark.parametrize("seed", range(10))
def test_counts_by_symmetry_are_those_of_all_patterns(seed, monkeypatch):
    monkeypatch.setattr(exhaustive, "_CHUNK_SECONDS", 5e-6)  # Many chunks, which begin anywhere.
    rule = tiny_rule(seed)
    assert [counted(rule, weight) for weight in range(1, 13)] == failures_by_weight(rule)[1:]


def test_the_tanner_code_has_its_published_trapping_sets():
    census = take_census(tanner(), 0)  # Even the least work reaches these.
    counts = {(each["a"], each["b"]): each["count"] for each in census["classes"]}
    published = {(4, 4): 465, (5, 3): 155, (6, 4): 930, (7, 3): 930, (8, 2): 465, (8, 4): 5115}
    assert {key: count for key, count in counts.items() if key[0] <= 8 and key[1] <= 4} == published


def leafless_class(matrix, variables):
    part = matrix[:, variables]
    degrees = part.sum(axis=1)
    shared = part[degrees == 2]
    if degrees.max() > 2 or shared.sum(axis=0).min() < 2:
        return None
    is_connected = connected_components(shared.T @ shared)[0] == 1
    return (len(variables), int((degrees == 1).sum())) if is_connected else None


@pytest.mark.parametrize("seed", range(8))
def test_trapping_sets_are_those_that_trying_all_sets_finds(seed):
    rng, lift = np.random.default_rng(seed), (1, 2, 3, 4)[seed % 4]
    shape = {"rows": 14 // lift, "columns": 12 // lift, "lift": lift}
    code = random_code(rng, **shape, density=0.22 * lift, most_shifts=1 + seed // 4)
    matrix = code.to_sparse().toarray().astype(int)
    census = take_census(DecoderRule.for_code(code, thresholds="majority"), 1)
    everything = (list(each) for a in range(2, 13) for each in combinations(range(12), a))
    classes = Counter(filter(None, (leafless_class(matrix, each) for each in everything)))
    expected = {(a, b): count for (a, b), count in classes.items() if b <= census["most_odd"][a]}
    assert {(each["a"], each["b"]): each["count"] for each in census["classes"]} == expected != {}
    for each in census["classes"]:
        assert {leafless_class(matrix, one) for one in each["examples"]} == {(each["a"], each["b"])}


def test_orbits_may_be_short():
    assert distinct([[1, 4, 8], [3, 0, 7], [0, 3], [2, 5]], 6) == [[0, 3], [0, 3, 7]]
    assert (orbit_size([0, 3], 6), orbit_size([0, 3, 7], 6)) == (3, 6)
    assert turns_of([1, 4], 6) == [[1, 4], [2, 5], [0, 3]]


@pytest.mark.parametrize("lift", [1, 4, 6, 9])
def test_an_orbit_is_known_by_its_least_turn(lift):
    rng = np.random.default_rng(lift)
    for _ in range(300):
        pattern = rng.choice(2 * lift, rng.integers(1, 2 * lift + 1), replace=False).tolist()
        turns = {turned(pattern, step, lift) for step in range(lift)}
        assert distinct(turns, lift) == [list(min(turns))]
        assert orbit_size(pattern, lift) == len(turns)


def test_beam_search_reaches_the_best_large_sets_from_cycles():
    rule = tanner()
    matrix, cycles = rule.code.to_sparse().toarray(), take_census(rule, 0)["classes"][:1]
    found = clusters(Trials(rule, 0), cycles, 0.1)
    classes = {(len(rows[0]), int((matrix[:, rows[0]].sum(axis=1) % 2).sum())) for rows in found}
    assert {(5, 3), (8, 2), (10, 2)} <= classes
    assert all(len({*row}) == len(row) for rows in found for row in rows.tolist())


def test_subsets_give_all_the_lightest_failures_of_the_tanner_code():
    rule = tanner()
    found = failing_subsets(rule, take_census(rule, 0)["classes"], 0, 0.3)
    assert sum(orbit_size(each, 31) for each in found if len(each) == 4) == 775
    assert len(found[0]) == 4 and fail(rule, found).all()


def test_shrinking_ends_at_patterns_that_need_every_error():
    rule = tanner()
    trials = Trials(rule, 0)
    light = shrunk(trials, trials.at_random(14, 20).tolist(), 10)
    assert fail(rule, light).all() and max(map(len, light)) < 14
    parts = [each[:i] + each[i + 1 :] for each in light for i in range(len(each))]
    assert not fail(rule, parts).any()


def test_a_frame_with_a_wrong_cycle_ends_in_that_cycle():
    rule = DecoderRule.for_code(load_code("wdy-8000"))
    cycle = sorted(take_census(rule, 0)["classes"][0]["examples"][0])
    samples = [[*cycle, 7999], list(range(0, 8000, 9))]
    [trap] = traps_of(rule, samples, final_sets(rule, samples))
    assert (trap.a, trap.b, trap.share) == (5, 5, 0.5)
    assert list(trap.variables) == list(trap.errors) == cycle
