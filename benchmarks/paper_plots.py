"""Redraw the two error-rate plots of Wang, Draper and Yedidia into docs/images/.

Each code stands against three girth-6 codes like it, with 200 iterations as in the paper. The
first plot adds a girth-12 code, and the second the `auto` thresholds. It takes about six minutes
of CPU time. With `--keep DIR` the counts are saved, and a later run goes on from them.
"""

import argparse
import tempfile
import time
from pathlib import Path

from ldpcforge.cli.output import console, rate_table
from ldpcforge.cli.plots.error_rates import error_rate_figure
from ldpcforge.cli.plots.figures import save_figure
from ldpcforge.design import DecoderRule, QCCode, Shape, design_code, load_code
from ldpcforge.sim import ErrorRate, simulate

IMAGES = Path(__file__).parents[1] / "docs" / "images"
ERRORS = 40
SHORT_DB = (5.0, 5.2, 5.4, 5.6, 5.8, 6.3, 6.8, 7.3, 7.8)
LONG_DB = (8.5, 8.7, 8.8, 8.9, 9.0, 9.1, 9.25)
AUTO_DB = (5.9, 6.1, 6.3, 6.5, 6.8)

Curve = tuple[str, QCCode, str, tuple[float, ...], int]  # With thresholds, points, most frames.


def girth_six(code: QCCode, points: tuple[float, ...], frames: int) -> list[Curve]:
    designs = (design_code(Shape.like(code), girth=6, method="guess", seed=s) for s in (1, 2, 3))
    return [
        (f"girth 6, seed {seed}", design.code, "majority", points, frames)
        for seed, design in enumerate(designs, 1)
    ]


def short_curves(code: QCCode) -> list[Curve]:
    twelve = design_code(Shape.like(code), girth=12, seed=1, time_limit=600).code
    return [
        *girth_six(code, SHORT_DB, 4_000_000),
        ("girth 10, the paper's", code, "majority", SHORT_DB, 40_000_000),
        ("girth 12", twelve, "majority", SHORT_DB, 40_000_000),
    ]


def long_curves(code: QCCode) -> list[Curve]:
    return [
        *girth_six(code, LONG_DB, 1_000_000),
        ("girth 10, the paper's", code, "majority", LONG_DB, 2_000_000),
        ("girth 10, auto thresholds", code, "auto", AUTO_DB, 300_000),
    ]


def measure(curve: Curve, folder: Path, effort: float) -> list[ErrorRate]:
    label, code, thresholds, decibels, frames = curve
    rules = {label: DecoderRule.for_code(code, thresholds=thresholds, iterations=200)}
    points: list[ErrorRate] = []
    for ebn0 in decibels:
        most = round(frames * effort)
        points += simulate(rules, ebn0=ebn0, frames=most, errors=ERRORS, folder=folder)
        if not points[-1].frame_errors:
            break
    console.print_table(rate_table.HEADERS, map(rate_table.row, points))
    return points


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, metavar="DIR")
    parser.add_argument("--effort", type=float, default=1, help="a factor on the frame limits")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name, curves in (("wdy-8000", short_curves), ("wdy-24000", long_curves)):
            folder = (options.keep or Path(scratch)) / name
            points = [
                point
                for curve in curves(load_code(name))
                for point in measure(curve, folder, options.effort)
            ]
            title = f"{name} and codes like it, 200 iterations"
            figure = error_rate_figure(points, against_ebn0=True, title=title)
            save_figure(figure, IMAGES / f"error-rates-{name}.png")
    print(f"{time.process_time() / 60:.1f} minutes of CPU time")
