"""Simulated and estimated frame error rates in one picture."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ldpcforge.cli.plots.figures import new_figure, plain_text
from ldpcforge.design.encoding.rank import rank
from ldpcforge.sim.channels.binary_symmetric import ebn0_from_crossover
from ldpcforge.sim.floor.results import ErrorFloor

# Of the requested points that were not simulated, by their trust: a marker and its legend.
_MARKS = {
    "exact": ("D", "counted exactly"),
    "checked": ("s", "estimated, within the reach of simulation"),
    "unchecked": ("^", "estimated, may be too low"),
    "rough": ("x", "rough estimate"),
}

_Dot = tuple[float, float, float, float]  # Its place, its rate and the ends of its interval.


def error_floor_figure(floor: ErrorFloor, *, against_ebn0: bool = False) -> Figure:
    """Draw plain simulation as filled points, and estimates as a dashed line and open points."""
    code = floor.rule.code
    rate = 1 - rank(code) / code.n

    def dot(crossover: float, *rates: float | None) -> _Dot:
        place = ebn0_from_crossover(crossover, rate) if against_ebn0 else crossover or None
        fer, low, high = (value if rates[0] and value is not None else math.nan for value in rates)
        return math.nan if place is None else place, fer, low, high

    figure = new_figure(7, 5)
    axes = figure.subplots()
    if any(point.fer for point in floor.curve):
        dots = (dot(p.crossover, p.fer, p.fer_low, p.fer_high) for p in floor.curve)
        places, rates, lows, highs = zip(*dots, strict=True)
        axes.plot(places, rates, "--", color="C1", label="estimate, with its 95% interval")
        axes.fill_between(places, lows, highs, color="C1", alpha=0.25, linewidth=0)
    for trust, (marker, label) in _MARKS.items():
        points = (point for point in floor.points if point.trust == trust)
        marked = [dot(p.crossover, p.fer, p.fer_low, p.fer_high) for p in points]
        _draw(axes, marked, label, marker, "C1", "none")
    simulated = [dot(check.crossover, check.fer, *check.interval) for check in floor.checks]
    _draw(axes, simulated, "simulated", "o", "C0", "full")
    clean = (check for check in floor.checks if not check.frame_errors)
    bounds = [dot(check.crossover, *[check.interval[1]] * 3) for check in clean]
    _draw(axes, bounds, "simulated, no error: upper bound", "v", "C0", "full")

    if axes.has_data():
        axes.legend(frameon=False)
    else:
        axes.set(xlim=(1e-4, 0.5), ylim=(1e-15, 1))
        axes.text(0.5, 0.5, "no figure could be given", ha="center", transform=axes.transAxes)
    axes.set(yscale="log", ylabel="Frame error rate", title=plain_text(code.name))
    if against_ebn0:
        axes.set(xlabel="Eb/N0 (dB)")
    else:
        axes.set(xscale="log", xlabel="Crossover probability")
    axes.grid(alpha=0.3)
    return figure


def _draw(axes: Axes, dots: list[_Dot], label: str, marker: str, colour: str, fill: str) -> None:
    if dots := [dot for dot in dots if not math.isnan(sum(dot))]:
        places, rates, *_ = zip(*dots, strict=True)
        bars = [[fer - low for _, fer, low, _ in dots], [high - fer for _, fer, _, high in dots]]
        axes.errorbar(
            places, rates, bars, fmt=marker, color=colour, fillstyle=fill, capsize=2, label=label
        )
