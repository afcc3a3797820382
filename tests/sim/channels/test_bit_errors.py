from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from ldpcforge.sim.channels.bit_errors import SYMBOLS, error_patterns, gap_table, make_noise


@pytest.mark.parametrize("crossover", [0.0, 1e-12, 1e-4, 0.01, 0.3, 0.5])
def test_the_alias_table_is_the_geometric_distribution_to_64_bits(crossover):
    draws = [0] * SYMBOLS
    for symbol, entry in enumerate(gap_table(crossover).tolist()):
        own, alias = divmod(entry, SYMBOLS)
        draws[symbol] += own
        draws[alias] += 2**64 // SYMBOLS - own
    p, longer = Fraction(crossover), Fraction(2**64)
    for count in draws[:-1]:
        assert abs(count - int(longer * p)) <= 2
        longer = Fraction(int(longer * (1 - p) * 2**64), 2**64)
    assert abs(draws[-1] - longer) <= 2


@pytest.mark.parametrize(("crossover", "length"), [(0.5, 16), (0.05, 200), (0.0005, 5000)])
def test_errors_are_independent_and_equally_likely(crossover, length):
    frames = 8000
    errors = error_patterns(make_noise(crossover, 3), range(frames), length)

    def is_plausible(bits, chance):
        return stats.binomtest(int(bits.sum()), bits.size, chance).pvalue > 1e-4

    assert is_plausible(errors, crossover)
    assert is_plausible(errors[:, :1], crossover) and is_plausible(errors[:, -1:], crossover)
    assert is_plausible(errors[:, ::2] & errors[:, 1::2], crossover**2)
    assert is_plausible(errors[::2] & errors[1::2], crossover**2)
    assert stats.chisquare(errors.reshape(frames, 8, -1).sum(axis=(0, 2))).pvalue > 1e-4
    variance = length * crossover * (1 - crossover)
    assert errors.sum(axis=1).var() == pytest.approx(variance, rel=0.07)


def test_a_frame_depends_on_its_number_and_not_on_its_neighbours():
    noise = make_noise(0.1, 0)
    many = error_patterns(noise, range(700), 300)
    assert (error_patterns(noise, [699, 3, 520], 300) == many[[699, 3, 520]]).all()
    assert len(np.unique(many, axis=0)) == 700


def test_seeds_and_purposes_give_other_frames():
    noises = [make_noise(0.1, 0), make_noise(0.1, 1), make_noise(0.1, 0, "tune")]
    frames = np.concatenate([error_patterns(noise, range(100), 300) for noise in noises])
    assert len(np.unique(frames, axis=0)) == 300
