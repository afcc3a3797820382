import numpy as np
import pytest

from helpers.codes import random_code, random_rule
from helpers.decoders import check_against_reference, noisy_frames
from ldpcforge.design import DecoderRule, QCCode
from ldpcforge.design.loading import load_code
from ldpcforge.hdl.gallager_b.parallel.core import ParallelCore


@pytest.mark.parametrize("seed", range(45))
def test_random_codes_rules_and_depths_match_the_reference(seed):
    rng = np.random.default_rng(seed)
    code = random_code(
        rng,
        rows=rng.integers(1, 8),
        columns=rng.integers(8, 13),
        lift=rng.choice([1, 3, 4, 7]),
        density=rng.choice([0.2, 0.4, 0.8]),
        most_shifts=rng.choice([1, 1, 3]),
    )
    rule = random_rule(rng, code, int(rng.integers(1, 9)), seed)
    core = ParallelCore(rule, levels_per_clock=(1, 7, 12, 1000)[seed % 4])
    check_against_reference(core, noisy_frames(rng, code, 10), gaps=0.3, stalls=0.5, seed=seed)


@pytest.mark.parametrize("levels_per_clock", [1, 7, 1000])
@pytest.mark.parametrize("kicks", ["1,3:2,4", "2:3,4:4"])
def test_kicks_follow_the_edges_whether_or_not_they_share_a_vote(kicks, levels_per_clock):
    # Columns that begin late, skip a step and end early. Random words keep the flags busy.
    base = [[0, 1, -1, 2, -1], [1, -1, 3, 0, 4], [2, 4, 1, -1, 0], [3, 0, 2, 4, 1]]
    rule = DecoderRule.for_code(
        QCCode.from_base_matrix(base, 5),
        layers=[[2], [0], [3], [1]],
        thresholds={3: [2, 3, 2, 2], 4: [2, 3, 4, 3]},
        iterations=4,
        kicks=kicks,
    )
    frames = np.random.default_rng(0).integers(0, 2, (4, rule.code.n))
    check_against_reference(ParallelCore(rule, levels_per_clock=levels_per_clock), frames)


@pytest.mark.parametrize("levels_per_clock", [1, 6, 1000])
def test_clocks_per_frame(levels_per_clock):
    code = load_code("tanner-155")
    rule = DecoderRule.for_code(code, thresholds="majority", iterations=6)
    core = ParallelCore(rule, levels_per_clock=levels_per_clock)
    frames = noisy_frames(np.random.default_rng(1), code, 16)
    trace, expected = check_against_reference(core, frames)
    assert {0, 1, 6} <= set(expected.iterations)
    clocks = np.maximum(core.clocks_per_iteration * expected.iterations + 1, 2)
    assert np.diff(trace.received_at).tolist() == clocks[1:].tolist()
