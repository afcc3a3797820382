"""Short runs of small codes use neither narrow batches nor unrolled loops, so these force both."""

from collections import Counter
from contextlib import contextmanager
from functools import cache
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.codes import from_frames, random_code, random_kicks, random_thresholds
from helpers.rates import tanner
from ldpcforge.design import DecoderRule, QCCode, load_code
from ldpcforge.sim import decode
from ldpcforge.sim.channels.binary_symmetric import BinarySymmetric
from ldpcforge.sim.channels.bit_errors import error_patterns, make_noise
from ldpcforge.sim.gallager_b.sliced import loops
from ldpcforge.sim.gallager_b.sliced.decoder import decode_frames
from ldpcforge.sim.gallager_b.sliced.layout import lay_out, lay_out_as
from ldpcforge.sim.gallager_b.sliced.shape import shape_of, shape_with
from ldpcforge.sim.gallager_b.sliced.steps import steps_of
from ldpcforge.sim.rates.chunks import prepare_decoder


@contextmanager
def nothing_compiled(**changes):
    fresh = {"_addresses": {}, "_demand": Counter(), "_plans": cache(loops._Plans)}
    with patch.multiple(loops, _REPORTED_FRAMES=0, **fresh, **changes):
        yield


def assert_as_reference(rule, words, crossover, count):
    noise, frames = make_noise(crossover, 1), np.arange(count)
    planted = (np.random.default_rng(0).random((count, rule.code.n)) < 0.002).astype(np.uint8)
    expected = decode(rule, error_patterns(noise, frames, rule.code.n) | planted)
    graph = lay_out_as(rule.code, rule.layers, shape_with(rule.code, words))
    outcomes = decode_frames(graph, steps_of(rule), noise, frames, planted=from_frames(planted))
    assert outcomes.iterations.tolist() == expected.iterations.tolist()
    assert outcomes.bit_errors.tolist() == expected.bits.sum(axis=1).tolist()
    assert outcomes.success.tolist() == expected.success.tolist()
    return outcomes


def assert_for_a_random_rule(seed, words, layers, most_iterations):
    rng = np.random.default_rng(seed)
    rows, columns, lift = map(int, rng.integers((1, 1, 8 // words), (8, 9, 20)))
    density, most_shifts = rng.choice([0.3, 0.6, 1]), int(rng.choice([1, 1, 1, 2]))
    code = random_code(
        rng, rows=rows, columns=columns, lift=lift, density=density, most_shifts=most_shifts
    )
    iterations = int(rng.integers(1, most_iterations + 1))
    rule = DecoderRule.for_code(
        code,
        layers=layers,
        iterations=iterations,
        thresholds=random_thresholds(rng, code, min(iterations, 8)),
        kicks=random_kicks(rng, code, min(iterations, 8)) if seed % 2 else None,
    )
    assert_as_reference(rule, words, float(rng.choice([0.005, 0.05, 0.3])), rng.choice([9, 300]))


@settings(max_examples=200)
@given(
    seed=st.integers(0, 2**32),
    words=st.sampled_from([1, 2, 4]),
    layers=st.sampled_from(["rows", "packed", "flooding"]),
)
def test_narrow_batches_give_the_references_results(seed, words, layers):
    assert_for_a_random_rule(seed, words, layers, most_iterations=40)


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    words=st.sampled_from([1, 2, 4, 8]),
    register=st.sampled_from([2, 4, 8]),
)
def test_unrolled_loops_give_the_references_results(seed, words, register):
    with nothing_compiled(_WORTH_COMPILING=0, register_words=lambda: register):
        assert_for_a_random_rule(seed, words, "rows", most_iterations=4)


@pytest.mark.parametrize(("degree", "crossover"), [(3, 0.03), (4, 0.05), (5, 0.06)])
def test_unrolled_loops_with_kicks_on_regular_codes(degree, crossover):
    shifts = np.random.default_rng(degree).integers(0, 61, (degree, 2 * degree))
    rule = DecoderRule.for_code(QCCode.from_base_matrix(shifts.tolist(), 61), kicks="1,6,11:2")
    with nothing_compiled(_WORTH_COMPILING=0):
        assert 0 < assert_as_reference(rule, 1, crossover, 200).success.sum() < 200
        assert len(loops._addresses) > degree


def test_a_bit_without_checks_stays_as_received_beside_unrolled_loops():
    rule = DecoderRule.for_code(QCCode.from_base_matrix([[0, 1, -1], [0, 3, -1]], 12))
    with nothing_compiled(_WORTH_COMPILING=0):
        assert_as_reference(rule, 1, 0.05, 300)


def test_a_code_without_edges_accepts_every_frame():
    rule = DecoderRule.for_code(QCCode.from_base_matrix([[-1, -1]], 3))
    assert assert_as_reference(rule, 8, 0.1, 100).success.all()


def test_a_loop_is_compiled_once_enough_frames_have_asked_for_it():
    rule = DecoderRule.for_code(load_code("tanner-155"))
    layout, steps = lay_out(rule.code, rule.layers), steps_of(rule)
    with nothing_compiled(_WORTH_COMPILING=31 * 1000):
        # Two of the three rows vote alike, and their demands add up.
        assert not loops.loops_for(layout, steps, 400).addresses.any()
        assert loops.loops_for(layout, steps, 600).addresses[:, :-1].all()


@pytest.mark.parametrize(("name", "words"), [("tanner-155", 8), ("wdy-8000", 2), ("wdy-24000", 1)])
def test_long_codes_get_narrow_batches(name, words):
    assert shape_of(load_code(name)).words == words


@pytest.mark.parametrize(
    ("crossover", "errors", "compiled"), [(0.1, 0, True), (0.1, 100, False), (0.001, 100, True)]
)
def test_loops_are_compiled_ahead_only_for_a_run_that_will_be_long(crossover, errors, compiled):
    with nothing_compiled(_WORTH_COMPILING=31 * 100_000):
        prepare_decoder(tanner(), BinarySymmetric(crossover), 10**6, errors)
        assert bool(loops._addresses) == compiled
