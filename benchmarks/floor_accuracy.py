"""The estimate of `floor` against plain simulation with other noise, on codes of many kinds.

The estimate has a quarter of the default work, and is taken before `floor`'s own checks could
replace it. Simulation goes to where it finds 100 errors in about half a minute of one core.
"""

from ldpcforge.design import DecoderRule, Shape, design_code, load_code
from ldpcforge.sim import error_floor, simulate
from ldpcforge.sim.rates.curve import floor_crossovers

WORK, ERRORS, SIMULATED_EDGES = 5, 100, 4e11


def designed(shape, lift, girth):
    method = {"method": "guess"} if girth == 6 else {}
    return design_code(shape, lift=lift, girth=girth, seed=7, **method).code


CASES = {
    "regular 3,6, girth 6": (designed(Shape.regular(3, 6), 120, 6), {}),
    "regular 3,6, girth 8": (designed(Shape.regular(3, 6), 120, 8), {}),
    "regular 3,6, girth 8, flooding": (
        designed(Shape.regular(3, 6), 120, 8),
        {"layers": "flooding"},
    ),
    "regular 3,12, girth 8, kicks": (designed(Shape.regular(3, 12), 200, 8), {"kicks": "auto"}),
    "regular 4,8, girth 6": (designed(Shape.regular(4, 8), 80, 6), {}),
    "regular 4,8, girth 8": (designed(Shape.regular(4, 8), 160, 8), {}),
    "regular 4,16, girth 6": (designed(Shape.regular(4, 16), 101, 6), {"thresholds": "majority"}),
    "coupled 4,8,3, girth 8": (designed(Shape.coupled(4, 8, 3), 60, 8), {}),
    "regular 5,10, girth 6": (designed(Shape.regular(5, 10), 80, 6), {}),
    "wifi-648-r56": (load_code("wifi-648-r56"), {}),
    "wdy-8000, kicks": (load_code("wdy-8000"), {"kicks": "auto"}),
}


def main():
    for name, (code, options) in CASES.items():
        rule = DecoderRule.for_code(code, **options)
        curve = error_floor(rule, crossover=floor_crossovers(rule), work=WORK).curve
        reach = ERRORS * code.edge_count / SIMULATED_EDGES
        point = next(point for point in curve if point.fer and point.fer >= reach)
        [truth] = simulate(rule, crossover=point.crossover, errors=ERRORS, frames=10**10, seed=1)
        print(
            f"{name}, at {point.crossover:.3g}: estimate {point.fer:.2e} ({point.trust}), "
            f"simulated {truth.fer:.2e}, ratio {point.fer / truth.fer:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
