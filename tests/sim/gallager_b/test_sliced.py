import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.codes import from_frames, random_code, random_kicks, random_thresholds
from ldpcforge.design import DecoderRule, QCCode, load_code
from ldpcforge.sim import decode
from ldpcforge.sim.channels.bit_errors import SILENCE, error_patterns, make_noise
from ldpcforge.sim.decoding import Halt, HaltedError
from ldpcforge.sim.gallager_b.sliced.decoder import decode_frames
from ldpcforge.sim.gallager_b.sliced.layout import lay_out
from ldpcforge.sim.gallager_b.sliced.steps import steps_of


def sliced(rule, noise, frames, halt=None):
    graph = lay_out(rule.code, rule.layers)
    return decode_frames(graph, steps_of(rule), noise, frames, halt)


def assert_as_reference(rule, crossover, frames):
    noise = make_noise(crossover, 1)
    expected = decode(rule, error_patterns(noise, frames, rule.code.n))
    outcomes = sliced(rule, noise, frames)
    assert outcomes.iterations.tolist() == expected.iterations.tolist()
    assert outcomes.bit_errors.tolist() == expected.bits.sum(axis=1).tolist()
    assert outcomes.success.tolist() == expected.success.tolist()
    return outcomes


@settings(max_examples=250)
@given(
    seed=st.integers(0, 2**32),
    rows=st.integers(1, 7),
    density=st.sampled_from([0.15, 0.5, 1, 1]),
    most_shifts=st.sampled_from([1, 1, 3]),
    layers=st.sampled_from(["rows", "packed", "flooding", "shuffled"]),
    crossover=st.sampled_from([0.005, 0.03, 0.1, 0.5]),
    count=st.sampled_from([1, 65, 512, 1300]),
)
def test_any_code_layers_thresholds_and_kicks_give_the_references_results(
    seed, rows, density, most_shifts, layers, crossover, count
):
    rng = np.random.default_rng(seed)
    columns, lift, iterations = map(int, rng.integers(1, 12, 3))
    code = random_code(
        rng, rows=rows, columns=columns, lift=lift, density=density, most_shifts=most_shifts
    )
    if layers == "shuffled":
        parts = np.array_split(rng.permutation(rows), rng.integers(1, rows + 1))
        layers = [part.tolist() for part in parts]
    thresholds = random_thresholds(rng, code, iterations)
    kicks = random_kicks(rng, code, iterations) if seed % 2 else None
    rule = DecoderRule.for_code(
        code, layers=layers, thresholds=thresholds, iterations=iterations, kicks=kicks
    )
    assert_as_reference(rule, crossover, rng.integers(0, 2**50, count))


@pytest.mark.parametrize("degree", [16, 17, 33, 70])
def test_very_heavy_columns(degree):
    rng = np.random.default_rng(degree)
    code = random_code(rng, rows=degree, columns=5, lift=7, density=1)
    thresholds = {degree: [degree // 2, 16, degree - 1, degree, degree // 2 + 1, 2]}
    rule = DecoderRule.for_code(code, thresholds=thresholds, iterations=6)
    assert len(set(assert_as_reference(rule, 0.2, np.arange(100)).iterations)) > 2


@pytest.mark.parametrize(("name", "crossover"), [("wdy-8000", 0.042), ("wdy-24000", 0.049)])
def test_the_papers_codes_in_their_waterfalls(name, crossover):
    outcomes = assert_as_reference(DecoderRule.for_code(load_code(name)), crossover, np.arange(16))
    assert 0 < outcomes.success.sum() < 16


def test_frames_that_are_put_back_end_as_they_would_have():
    rule = DecoderRule.for_code(load_code("tanner-155"), iterations=200)
    outcomes = assert_as_reference(rule, 0.03, np.arange(5000))
    assert 20 < (outcomes.iterations == 200).sum() < 500


@settings(max_examples=150)
@given(seed=st.integers(0, 2**32), steps=st.integers(1, 30), iterations=st.integers(25, 130))
def test_passing_over_repeats_changes_no_result(seed, steps, iterations):
    rng = np.random.default_rng(seed)
    code = random_code(rng, rows=3, columns=6, lift=int(rng.integers(1, 6)), density=0.8)
    thresholds = random_thresholds(rng, code, steps)
    kicks = random_kicks(rng, code, int(rng.integers(1, iterations))) if seed % 2 else None
    rule = DecoderRule.for_code(code, thresholds=thresholds, iterations=iterations, kicks=kicks)
    assert_as_reference(rule, 0.1, np.arange(rng.integers(1, 12)))


def test_another_codeword_is_an_undetected_error():
    rule = DecoderRule.for_code(QCCode.from_base_matrix([[0, 0, 0, -1], [0, 1, -1, 0]], 2))
    outcomes = assert_as_reference(rule, 0.3, np.arange(2000))
    undetected = outcomes.success & (outcomes.bit_errors > 0)
    assert {0, 1} <= set(outcomes.iterations[undetected])


@pytest.mark.parametrize("crossover", [None, 0.02])
def test_planted_errors_join_the_noise(crossover):
    rule = DecoderRule.for_code(load_code("tanner-155"), kicks="6,11")
    rng, frames = np.random.default_rng(0), np.arange(3000)[::-1].copy()
    received = (rng.random((len(frames), 155)) < 0.03).astype(np.uint8)
    noise = make_noise(crossover, 0) if crossover else SILENCE
    graph = lay_out(rule.code, rule.layers)
    outcomes = decode_frames(graph, steps_of(rule), noise, frames, planted=from_frames(received))
    if crossover:
        received |= error_patterns(noise, frames, 155)
    expected = decode(rule, received)
    assert outcomes.iterations.tolist() == expected.iterations.tolist()
    assert outcomes.bit_errors.tolist() == expected.bits.sum(axis=1).tolist()


def test_a_halt_gives_no_partial_results():
    halt = Halt()
    halt.set()
    with pytest.raises(HaltedError):
        sliced(
            DecoderRule.for_code(load_code("tanner-155")), make_noise(0.1, 0), np.arange(9), halt
        )
