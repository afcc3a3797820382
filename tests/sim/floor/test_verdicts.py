"""What is said, and what is withheld, for each kind of evidence."""

from math import comb

import pytest

from ldpcforge.sim.floor.estimate.pooled import PooledIslands
from ldpcforge.sim.floor.results import Check
from ldpcforge.sim.floor.verdicts import Evidence

N, WEIGHTS = 1000, list(range(60, 3, -1))


def pooled(scales=(1, 1.05, 0.95, 1), lowest=4, support=100):
    """Islands for a code in which 1000 patterns of 4 errors fail, whatever else is wrong."""
    weights = [weight for weight in WEIGHTS if weight >= lowest]
    islands = [
        {
            "weights": weights,
            "shares": [scale * 1000 * comb(weight, 4) / comb(N, 4) for weight in weights],
            "ended": lowest == 4,
            "support": [support] * len(weights),
        }
        for scale in scales
    ]
    return PooledIslands(N, islands, {})


def check(errors):
    return Check(0.01, 4_000_000, errors, 1e-5)


def point(crossover, islands, checks=(), failures=None, known=None):
    return Evidence(N, islands, checks, failures or {}, known or {}).point(crossover, None)


@pytest.mark.parametrize(
    ("crossover", "islands", "checks", "trust"),
    [
        (0.001, pooled(), [check(40)], "unchecked"),
        (0.001, pooled(), [], "unchecked"),
        (0.01, pooled(), [check(40)], "checked"),
        (0.012, pooled(), [check(40)], "checked"),
        (0.012, pooled(), [Check(0.01, 1000, 0, 1e-5)], "unchecked"),
        (0.012, pooled(), [Check(0.01, 400_000, 1, 1e-5)], "unchecked"),
        (
            0.018,
            pooled(),
            [Check(0.02, 10**6, 160, 1.6e-4), Check(0.01, 1000, 0, 1e-5)],
            "unchecked",
        ),
        (0.001, pooled((0.5, 1.5, 0.6, 1.4)), [check(40)], "rough"),
        (0.001, pooled(support=2), [check(40)], "rough"),
    ],
)
def test_an_estimate_says_how_far_to_trust_it(crossover, islands, checks, trust):
    found = point(crossover, islands, checks)
    assert (found.method, found.trust) == ("importance sampling", trust)
    assert found.fer == pytest.approx(1000 * crossover**4, rel=1e-6, abs=0)
    assert found.fer_low < found.fer < found.fer_high


@pytest.mark.parametrize(
    ("cause", "evidence"),
    [
        ("time limit", {"islands": None}),
        ("disagrees", {"islands": pooled(), "checks": [check(99)]}),
        ("disagrees", {"islands": pooled(), "checks": [check(0)]}),
        ("did not get down", {"islands": pooled(lowest=6)}),
        ("too few independent", {"islands": pooled((3.7, 0.1, 0.1, 0.1))}),
        ("known to fail", {"islands": pooled(), "known": {3: 50}}),
    ],
)
def test_doubt_gives_no_number(cause, evidence):
    found = point(0.001, **evidence)
    assert (found.fer, found.fer_low, found.fer_high, found.method) == (None, None, None, "none")
    assert cause in found.remark


@pytest.mark.parametrize("crossover", [0.001, 0.012, 0.019])
@pytest.mark.parametrize(("upper", "lower"), [(160, 4000), (16_000, 40)])
def test_a_check_that_agrees_does_not_make_up_for_one_that_does_not(crossover, upper, lower):
    found = point(crossover, pooled(), [Check(0.02, 10**6, upper, 1.6e-4), check(lower)])
    assert found.fer is None and "disagrees" in found.remark


def test_a_rate_that_underflows_is_not_given_as_zero():
    assert point(1e-90, pooled()).fer is None
    assert point(0, pooled()).fer == 0


@pytest.mark.parametrize("errors", [99, 400])
def test_simulation_overrules_the_estimate(errors):
    found = point(0.01, pooled(), [check(errors)])
    assert (found.method, found.fer) == ("simulation", errors / 4e6)


def test_counts_give_the_answer_only_where_heavier_patterns_cannot_matter():
    failures = {1: 0, 2: 0, 3: 0, 4: 1000}
    assert point(1e-13, pooled(), failures=failures).trust == "exact"
    assert point(1e-6, pooled(), failures=failures).trust == "unchecked"
