"""How many times fewer frames fail with kicks than without, by `auto` and by `tune`.

Usage: kick_gain.py [--auto] [--harm] [--tune]; without a flag, all three.
"""

import sys
from dataclasses import replace

from ldpcforge.design import DecoderRule, Shape, design_code
from ldpcforge.design.rules.gallager_b.kicks import spell_kicks
from ldpcforge.sim import error_floor, simulate, suggest_crossovers, tune

CODE_SEEDS = (0, 1, 2, 3)
# Codes of column weight 3, where `auto` kicks: a shape, its lift and its girth.
OTHERS = {
    "regular 3,4": (Shape.regular(3, 4), 1000, 10),
    "regular 3,5": (Shape.regular(3, 5), 1000, 10),
    "regular 3,6, short": (Shape.regular(3, 6), 100, 8),
    "regular 3,6, long": (Shape.regular(3, 6), 4000, 10),
    "regular 3,15": (Shape.regular(3, 15), 257, 8),
    "coupled 3,6,30": (Shape.coupled(3, 6, 30), 100, 8),
    "coupled 3,12,6": (Shape.coupled(3, 12, 6), 150, 8),
}


def coupled_rules():
    for seed in CODE_SEEDS:
        code = design_code(Shape.coupled(3, 6, 10), lift=100, seed=seed).code
        yield seed, DecoderRule.for_code(code, kicks="auto")


def compare(name, rule, crossovers, errors, frames):
    both = {"none": replace(rule, kicks=()), "auto": rule}
    for crossover in crossovers:
        none, auto = simulate(both, crossover=crossover, errors=errors, frames=frames)
        if none.frame_errors and auto.frame_errors:
            print(
                f"{name}, kicks {spell_kicks(rule.kicks)}, at {crossover:g}: {none.fer:.2e} to "
                f"{auto.fer:.2e} ({auto.frame_errors} errors), {auto.fer / none.fer:.3f} times",
                flush=True,
            )


def auto():
    for seed, rule in coupled_rules():
        compare(f"code {seed}", rule, [0.022], 100, 10**8)
        compare(f"code {seed}", rule, [0.035], 1000, 10**8)


def harm():
    for name, (shape, lift, girth) in OTHERS.items():
        rule = DecoderRule.for_code(design_code(shape, lift=lift, girth=girth).code, kicks="auto")
        compare(name, rule, suggest_crossovers(rule)[:6], 1000, 200_000)


def tuned():
    for seed, rule in coupled_rules():
        result = tune(rule, crossover=0.01, search_kicks=True)
        before, after = (
            error_floor(each, crossover=0.01, seed=100).points[0].fer
            for each in (replace(rule, kicks=()), result.rule)
        )
        print(
            f"code {seed}: {result.rule.describe()}\n  {before:.2e} to {after:.2e}, "
            f"{before / after:.0f} times fewer; {result.tuned.mean_iterations:.2f} iterations "
            f"on average against {result.start.mean_iterations:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    for flag, part in {"--auto": auto, "--harm": harm, "--tune": tuned}.items():
        if flag in sys.argv or len(sys.argv) == 1:
            part()
