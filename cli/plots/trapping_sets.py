"""The sets in which most failures end, and the lightest failing pattern, as Tanner graphs."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.sparse.csgraph import shortest_path

from ldpcforge.cli.plots.figures import new_figure, plain_text
from ldpcforge.design.code import QCCode
from ldpcforge.sim.floor.results import ErrorFloor

_MOST_TRAPS, _COLUMNS = 5, 3
_MOST_VARIABLES = 24
# The marker, colour and size of each kind of node.
_NODES = {
    "variable, received wrong": ("o", "C3", 10),
    "variable, received right": ("o", "white", 10),
    "odd check": ("s", "black", 6),
    "even check": ("s", "white", 6),
}


def trapping_set_figure(floor: ErrorFloor) -> Figure:
    panels = [
        (f"({trap.a},{trap.b}): {trap.share:.1%} of the failures", trap.variables, trap.errors)
        for trap in floor.traps[:_MOST_TRAPS]
    ]
    if floor.patterns and len(lightest := floor.patterns[0]) <= _MOST_VARIABLES:
        panels.append((f"fewest errors found to fail: {len(lightest)}", lightest, lightest))
    columns = min(max(len(panels), 1), _COLUMNS)
    rows = max(math.ceil(len(panels) / columns), 1)
    figure = new_figure(max(3.6 * columns, 7.2), 3.6 * rows + 0.7)
    for index, (title, variables, errors) in enumerate(panels):
        axes = figure.add_subplot(rows, columns, index + 1)
        _draw(axes, floor.rule.code, variables, errors)
        axes.set_title(title, fontsize=10)
    if panels:
        handles = [_marker([], [], kind) for kind in _NODES]
        figure.legend(handles, _NODES, loc="outside lower center", ncols=4, frameon=False)
    else:
        figure.text(0.5, 0.5, "no failure ended in a small set", ha="center")
    figure.suptitle(plain_text(floor.rule.code.name))
    return figure


def _draw(axes: Axes, code: QCCode, variables: Sequence[int], errors: Sequence[int]) -> None:
    columns = code.to_sparse()[:, list(variables)]
    joins = columns[np.flatnonzero(columns.getnnz(axis=1))].toarray()  # A row for each check.
    adjacent = np.zeros((sum(joins.shape),) * 2)
    adjacent[len(variables) :, : len(variables)] = joins
    places = _places(adjacent)
    for ends in zip(*adjacent.nonzero(), strict=True):
        axes.plot(*places[list(ends)].T, color="grey", linewidth=1, zorder=1)
    kinds = [f"variable, received {'wrong' if each in errors else 'right'}" for each in variables]
    kinds += ["odd check" if degree % 2 else "even check" for degree in joins.sum(axis=1)]
    for (x, y), kind in zip(places, kinds, strict=True):
        axes.add_line(_marker([x], [y], kind))
    for variable, (x, y) in zip(variables, places, strict=False):
        axes.annotate(str(variable), (x, y), (6, 6), textcoords="offset points", fontsize=7)
    axes.update_datalim(places)
    axes.margins(0.1)
    axes.set_aspect("equal", "datalim")
    axes.set_axis_off()


def _marker(x: list[float], y: list[float], kind: str) -> Line2D:
    marker, colour, size = _NODES[kind]
    return Line2D(x, y, marker=marker, mfc=colour, mec="black", ms=size, linestyle="")


def _places(adjacent: NDArray[np.float64]) -> NDArray[np.float64]:
    """Kamada and Kawai's layout: distances in the plane as near as can be to those in the graph."""
    hops = shortest_path(adjacent, directed=False)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 2
    np.fill_diagonal(hops, np.inf)

    def stress(flat: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
        gaps = flat.reshape(-1, 1, 2) - flat.reshape(1, -1, 2)
        lengths = np.linalg.norm(gaps, axis=2) + 1e-9
        strain = lengths / hops - 1
        slope = (gaps * (strain / hops / lengths)[:, :, None]).sum(axis=1)
        return float((strain**2).sum()), 4 * slope.ravel()

    starts = np.random.default_rng(0).normal(size=(8, 2 * len(hops)))
    tries = (minimize(stress, start, jac=True, method="L-BFGS-B") for start in starts)
    return np.asarray(min(tries, key=lambda result: result.fun).x).reshape(-1, 2)
