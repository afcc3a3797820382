import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.codes import PUBLIC, needs_public, random_code
from ldpcforge.design import DecoderRule, QCCode, load_code
from ldpcforge.design.rules.gallager_b.evolution import evolve, noisiest_channel, protograph
from ldpcforge.design.rules.layers import named_layers
from ldpcforge.sim import simulate


def regular(column_weight, row_weight, layers="flooding"):
    code = QCCode.from_base_matrix(np.zeros((column_weight, row_weight), int), 1)
    return protograph(code, named_layers(code, layers))


# Gallager B's thresholds as the literature gives them, cut off after three places.
@pytest.mark.parametrize(
    ("weights", "thousandths"),
    [((3, 6), 39), ((4, 8), 51), ((5, 10), 41), ((3, 5), 61), ((4, 6), 74), ((3, 4), 106)],
)
def test_the_known_thresholds_of_regular_ensembles(weights, thousandths):
    assert int(1000 * noisiest_channel(regular(*weights), 2000, 1e-9)) == thousandths


def test_layers_halve_the_iterations():
    flooding, rows = (evolve(regular(3, 6, name), 0.038, 99, 1e-9) for name in ("flooding", "rows"))
    assert flooding[1] and rows[1]
    assert 0.4 < len(rows[0]) / len(flooding[0]) < 0.65


def test_a_large_unstructured_matrix_gets_about_the_table_of_its_base_matrix():
    code = load_code("wdy-24000")
    checks, variables = (ends.ravel() for ends in code.edges())
    flat = QCCode(code.m, code.n, 1, np.column_stack([checks, variables, 0 * checks]))
    switches = [DecoderRule.for_code(each).thresholds[4].index(2) for each in (code, flat)]
    assert 8 <= min(switches) <= max(switches) <= min(switches) + 2


def test_degree_three_and_dense_codes_take_the_majority():
    for code in (load_code("wdy-8000"), QCCode.from_base_matrix(np.zeros((300, 90), int), 1)):
        assert DecoderRule.for_code(code) == DecoderRule.for_code(code, thresholds="majority")


@settings(max_examples=60)
@given(
    seed=st.integers(0, 2**32),
    layers=st.sampled_from(["rows", "packed", "flooding"]),
    iterations=st.sampled_from([1, 2, 5, 20, 37, 100, 1000]),
)
def test_any_code_gets_a_table_that_never_sides_with_a_minority(seed, layers, iterations):
    rng = np.random.default_rng(seed)
    rows, columns, lift = map(int, rng.integers(1, 9, 3))
    code = random_code(
        rng, rows=rows, columns=columns, lift=lift, density=rng.random(), most_shifts=2
    )
    rule = DecoderRule.for_code(code, layers=layers, iterations=iterations)
    assert all(2 * min(values) >= degree for degree, values in rule.thresholds.items())
    assert rule == DecoderRule.for_code(code, layers=layers, iterations=iterations)


def test_the_long_code_gains_two_decibels():
    code = load_code("wdy-24000")
    auto = DecoderRule.for_code(code, iterations=50)
    majority = DecoderRule.for_code(code, thresholds="majority", iterations=50)
    assert simulate(auto, ebn0=6.6, frames=2048)[0].frame_errors == 0
    assert simulate(majority, ebn0=8.6, frames=512)[0].fer > 0.1


@needs_public
@pytest.mark.parametrize(("layers", "iterations"), [("rows", 20), ("packed", 60), ("flooding", 10)])
@pytest.mark.parametrize(
    ("name", "lift", "crossover", "most"),
    [
        ("IRISC_dv4_R050_L54_N1296_Base_mat", 54, 0.035, 1.3),
        ("10GBPS-ETHERNET_1723_2048.alist", None, 0.007, 0.5),
        ("N648_R12.qc", None, 0.005, 0.1),
        ("CCSDS_64_128.alist", None, 0.02, 0.8),
        ("5G_bg2.csv", 52, 0.08, 1.3),
    ],
)
def test_against_the_better_named_rule(name, lift, crossover, most, layers, iterations):
    code = load_code(PUBLIC / name, lift=lift).unpunctured()
    rules = {
        text: DecoderRule.for_code(code, layers=layers, thresholds=text, iterations=iterations)
        for text in ("auto", "majority", "unanimous:12,majority")
    }
    auto, *named = simulate(rules, crossover=crossover, frames=2048, errors=0)
    assert auto.fer <= most * min(point.fer for point in named)
