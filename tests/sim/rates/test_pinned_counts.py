"""A saved run resumes only if a seed's counts never change. These are those of commit 6fb43be."""

import pytest

from ldpcforge.design import DecoderRule, load_code
from ldpcforge.sim import simulate

# The code, layers, iteration limit, crossover and seed; then the counts, as the test lists them.
PINNED = [
    (("wdy-8000", "rows", 200, 0.01, 0), (300000, 2, 11, 0, 678005, 353671)),
    (("wdy-8000", "rows", 30, 0.038, 1), (5000, 94, 320510, 0, 31414, 236616)),
    (("wdy-8000", "flooding", 20, 0.025, 2), (2000, 2, 7, 0, 11289, 2663)),
    (("wdy-24000", "rows", 50, 0.047, 3), (700, 58, 388582, 0, 19914, 19829)),
    (("tanner-155", "rows", 200, 0.03, 4), (50000, 805, 54090, 0, 258746, 331665)),
    (("tanner-155", "flooding", 20, 0.5, 5), (700, 700, 54453, 0, 14000, 4950)),
    (("wifi-648-r56", "rows", 20, 0.0005, 6), (50000, 8, 41, 0, 15066, 153562)),
    (("ccsds-tc-128", "packed", 20, 0.04, 7), (50000, 15930, 498741, 0, 449840, 16595)),
]


@pytest.mark.parametrize(("run", "expected"), PINNED)
def test_a_seed_keeps_its_counts(run, expected):
    name, layers, iterations, crossover, seed = run
    rule = DecoderRule.for_code(load_code(name), layers=layers, iterations=iterations)
    (point,) = simulate(
        rule, crossover=crossover, frames=expected[0], errors=0, seed=seed, threads=1
    )
    errors = (point.frame_errors, point.bit_errors, point.undetected)
    assert (point.frames, *errors, point.total_iterations, sum(point.failures)) == expected
