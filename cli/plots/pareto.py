"""Throughput against LUTs for the points of a sweep."""

import math
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter, StrMethodFormatter

from ldpcforge.cli.plots.figures import new_figure, plain_text
from ldpcforge.design.architectures import ARCHITECTURES
from ldpcforge.fpga.sweep.points import DesignPoint, Exploration

_MARKERS = dict(zip(ARCHITECTURES, cycle("osD^v")))
_LINES = ("-", "--", ":")


def plot_pareto(result: Exploration, best: DesignPoint | None = None) -> Figure:
    """Plot each code in its own colour, with a line through its own Pareto front.

    Rings mark the front of the whole sweep, and a star marks `best`.
    """
    figure = new_figure(7.5, 5.2)
    axes = figure.add_subplot()
    points = [point for point in result.points if point.throughput]
    cost = result.points[0].cost
    axes.set_title(f"{cost.device}, crossover {cost.crossover:g}")
    if not points:
        axes.text(0.5, 0.5, "No decoder has a throughput", ha="center", transform=axes.transAxes)
        axes.set_axis_off()
        return figure

    handles, labels = [], []
    for index, code in enumerate(dict.fromkeys(point.code for point in points)):
        own = [point for point in points if point.code == code]
        # Codes of one shape cost nearly the same: a later one must leave the earlier in sight.
        colour, size = f"C{index % 10}", 8 - 2 * (index % 3)
        front = sorted(_position(point) for point in own if point.pareto_for_code)
        handles += axes.plot(*zip(*front, strict=True), _LINES[index % 3], color=colour)
        labels.append(plain_text(code))
        for point in own:
            axes.plot(*_position(point), _MARKERS[point.arch], color=colour, markersize=size)
    for index, point in enumerate(points):
        if not any(_share_a_label(point, earlier) for earlier in points[:index]):
            place = _position(point)
            axes.annotate(point.label, place, (9, -10), textcoords="offset points", fontsize=7)
    rings = [_position(point) for point in points if point.pareto]
    handles += axes.plot(*zip(*rings, strict=True), "ko", fillstyle="none", markersize=12)
    labels.append("Pareto front: LUTs, block RAMs, throughput")
    if best:
        handles += axes.plot(*_position(best), "k*", fillstyle="none", markersize=24)
        labels.append("best within the budget")

    axes.set(xscale="log", yscale="log", xlabel="LUTs")
    axes.set_ylabel("coded Mb/s" if points[0].cost.mbps else "coded bits a clock (not routed)")
    axes.margins(0.2, 0.08)
    for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
        span = high / low
        ticks = LogLocator(subs=(1, 2, 5) if span < 1000 else (1,)) if span > 8 else AutoLocator()
        axis.set_major_locator(ticks)
        axis.set_major_formatter(StrMethodFormatter("{x:,g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    axes.legend(handles, labels, fontsize=8, loc="upper left", markerscale=0.6)
    return figure


def _position(point: DesignPoint) -> tuple[float, float]:
    assert point.cost.luts is not None and point.throughput
    return point.cost.luts, point.throughput


def _share_a_label(one: DesignPoint, other: DesignPoint) -> bool:
    pairs = zip(_position(one), _position(other), strict=True)
    return one.label == other.label and all(math.isclose(a, b, rel_tol=0.15) for a, b in pairs)
