import pytest

from helpers.rates import tanner
from ldpcforge.design import DecoderRule, load_code
from ldpcforge.design.rules.gallager_b.kicks import spell_kicks
from ldpcforge.sim import simulate


@pytest.mark.parametrize(
    ("name", "options", "kicks"),
    [
        ("wdy-8000", {}, "13,14,18"),
        ("wdy-8000", {"layers": "packed", "iterations": 40}, "28,33,34,38"),
        ("wdy-8000", {"iterations": 14}, "none"),
        ("wdy-8000", {"layers": "flooding"}, "none"),
        ("wdy-8000", {"thresholds": {3: [2] * 11 + [3, 2]}}, "none"),
        ("tanner-155", {}, "18"),
        ("wdy-24000", {}, "none"),
        ("ccsds-tc-128", {}, "none"),
    ],
)
def test_auto_kicks_late_and_only_where_that_is_safe(name, options, kicks):
    assert (
        spell_kicks(DecoderRule.for_code(load_code(name), kicks="auto", **options).kicks) == kicks
    )


def test_auto_lowers_the_floor_and_spares_the_waterfall():
    code = load_code("wdy-8000")
    rules = {kicks: DecoderRule.for_code(code, kicks=kicks) for kicks in ("none", "auto")}
    none, auto = simulate(rules, crossover=0.029, frames=300_000, errors=0)
    assert auto.frame_errors < none.frame_errors / 8
    none, auto = simulate(rules, crossover=0.038, frames=30_000, errors=0)
    assert 0 < auto.frame_errors < 1.3 * none.frame_errors


def test_the_default_is_none():
    assert tanner().kicks == ()
