"""The estimator's parts, each against a value that is known by counting."""

from collections import Counter
from math import comb

import numpy as np
import pytest
from scipy.stats import binom, chisquare

from helpers.floors import failures_by_weight, tiny_rule
from helpers.rates import tanner
from ldpcforge.sim.floor.estimate.containment import turns_inside
from ldpcforge.sim.floor.estimate.planting import plain_population, with_planted
from ldpcforge.sim.floor.estimate.spectrum import Spectrum
from ldpcforge.sim.floor.estimate.splitting import stirred, thinned
from ldpcforge.sim.floor.patterns.subsets import failing_subsets
from ldpcforge.sim.floor.patterns.symmetry import by_weight
from ldpcforge.sim.floor.patterns.trapping_sets import take_census
from ldpcforge.sim.floor.trials import NO_ERRORS, Trials

TANNER_SHARES = {4: 775 / comb(155, 4), 5: 135_811 / comb(155, 5)}


def test_children_are_uniform():
    trials, parent = Trials(tiny_rule(0), 0), np.array([[0, 1, 2, 3]], np.int32)
    rows = trials.children(parent, np.zeros(50_000, int), keep=2, weight=3)
    seen = Counter(map(tuple, np.sort(rows).tolist()))
    assert len(seen) == 4 + 6 * 8  # Each of the four inside the parent comes in three ways.
    weighed = [3 if max(child) < 4 else 1 for child in seen]
    assert chisquare(list(seen.values()), np.array(weighed) * 50_000 / 60).pvalue > 0.001


@pytest.mark.parametrize(("members", "size"), [(5, 1), (10, 2), (400, 2), (400, 3)])
def test_containment_counts_every_turn(members, size):
    trials = Trials(tanner(), 0)
    family = trials.children(NO_ERRORS, np.zeros(members, int), keep=0, weight=size)
    rows = trials.children(NO_ERRORS, np.zeros(20, int), keep=0, weight=30)
    turns = [family // 31 * 31 + (family + step) % 31 for step in range(31)]
    expected = [np.isin(turns, row).all(axis=2).sum() for row in rows]
    assert turns_inside(trials, rows, family).tolist() == expected and sum(expected) > 0


def test_planting_gives_the_exact_share_whatever_is_planted():
    trials = Trials(tanner(), 0)
    classes = take_census(tanner(), 0)["classes"]
    families = by_weight(failing_subsets(tanner(), classes, 0, 1))[:2]
    # These overlap with the others, and the last is corrected.
    families += [families[0][:, :2], families[1][:9], np.array(classes[0]["examples"], np.int32)]
    plain = plain_population(trials, 5, 1_000_000)
    population = with_planted(trials, plain, 1_000_000, families, [20_000] * 5)
    assert population.share == pytest.approx(TANNER_SHARES[5], rel=0.05)
    assert population.effective_ancestors > 5 * plain.effective_ancestors


def test_splitting_alone_reaches_the_exact_shares():
    trials = Trials(tanner(), 0)
    population = plain_population(trials, 8, 600_000)
    for weight in (7, 6, 5, 4):
        population, _ = stirred(trials, thinned(trials, population, weight, 8000, 80_000), 0.2)
        if weight in TANNER_SHARES:
            assert population.share == pytest.approx(TANNER_SHARES[weight], rel=0.2)


def test_splitting_is_right_where_more_errors_often_help():
    rule = tanner(layers="flooding", thresholds="majority", iterations=6)
    trials = Trials(rule, 0)
    truth = plain_population(trials, 5, 2_000_000)
    which = np.arange(len(truth.rows))
    assert len(trials.vary(truth.rows, which, keep=5, weight=7).rows) < 0.85 * len(which)
    lighter = thinned(trials, plain_population(trials, 7, 500_000), 5, 20_000, 400_000)
    assert lighter.share == pytest.approx(truth.share, rel=0.08)


@pytest.mark.parametrize("crossover", [1e-9, 0.01, 0.3])
def test_a_whole_spectrum_gives_the_exact_rate(crossover):
    counts = failures_by_weight(tiny_rule(1))
    weights = [weight for weight in range(12, 0, -1) if counts[weight]]
    spectrum = Spectrum(12, weights, [counts[w] / comb(12, w) for w in weights], ended=True)
    exact = sum(c * crossover**w * (1 - crossover) ** (12 - w) for w, c in enumerate(counts))
    assert spectrum.fer(crossover) == pytest.approx(exact, rel=1e-3, abs=0)


def test_sparse_weights_are_filled_in_and_missing_ones_are_noticed():
    def share(weight):
        return -np.expm1(-12_200 * comb(weight, 5) / comb(8000, 5))

    weights = [300, 226, 171, 130, 99, 76, 59, 46]
    spectrum = Spectrum(8000, weights, list(map(share, weights)))
    exact = sum(share(w) * binom.pmf(w, 8000, 0.01) for w in range(300))
    assert spectrum.fer(0.01) == pytest.approx(exact, rel=0.01)
    assert spectrum.covers(0.01) and not spectrum.covers(0.005)
