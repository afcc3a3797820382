"""A picture of a code's base matrix."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ldpcforge.cli.plots.figures import new_figure, plain_text
from ldpcforge.design.code import QCCode

_MOST_LABELLED_COLUMNS = 32
_MOST_DRAWN_BLOCKS = 400  # Rows or columns. With more, a block would be under two pixels.
_INCHES = 9


def base_matrix_figure(code: QCCode) -> Figure:
    """Draw each circulant in the colour of its shift. A block of several shifts is striped."""
    rows, columns = code.block_rows, code.block_columns
    cell = min(_INCHES / max(rows, columns), 0.6)
    figure = new_figure(max(columns * cell + 1.6, 5.5), max(rows * cell, 1.2) + 1.1)
    axes = figure.add_subplot()
    if max(rows, columns) > _MOST_DRAWN_BLOCKS:
        _draw_occupied(axes, code)
    else:
        _draw_blocks(figure, axes, code)
    for column in code.punctured:
        axes.axvspan(column - 0.5, column + 0.5, color="tab:red", alpha=0.15, linewidth=0, zorder=0)

    unit = "block " if code.lift > 1 else ""
    axes.set(
        xlim=(-0.5, columns - 0.5),
        ylim=(rows - 0.5, -0.5),
        xlabel=f"{unit}column" + (" (shaded: punctured)" if code.punctured else ""),
        ylabel=f"{unit}row",
        title=plain_text(f"{code.name}: {rows} by {columns}, lift {code.lift}"),
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    return figure


def _draw_blocks(figure: Figure, axes: Axes, code: QCCode) -> None:
    rows, columns, shifts = code.circulants.T
    _, first, block, counts = np.unique(
        rows * code.block_columns + columns,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    height = 1 / counts[block]
    top = rows - 0.5 + (np.arange(len(rows)) - first[block]) * height
    x = columns[:, None] + np.array([-0.5, 0.5, 0.5, -0.5])
    y = top[:, None] + height[:, None] * np.array([0, 0, 1, 1])
    side = max(code.block_rows, code.block_columns)
    strips = PolyCollection(
        list(np.stack([x, y], axis=2)),
        array=shifts,
        norm=Normalize(0, max(code.lift - 1, 1)),
        edgecolors="white",
        linewidths=0.5 if side <= 100 else 0,
    )
    axes.add_collection(strips)
    if code.lift > 1:
        figure.colorbar(strips, ax=axes, label="shift", ticks=MaxNLocator(5, integer=True))
    if code.lift > 1 and side <= _MOST_LABELLED_COLUMNS and counts.max(initial=0) <= 3:
        size = min(10, 1.3 * 72 * _INCHES / side / max(len(str(code.lift - 1)), 3))
        for column, middle, shift in zip(columns, top + height / 2, shifts, strict=True):
            colour = "white" if shift < 0.6 * (code.lift - 1) else "black"
            axes.text(column, middle, str(shift), ha="center", va="center", size=size, c=colour)


def _draw_occupied(axes: Axes, code: QCCode) -> None:
    """Draw a large matrix in tiles of several blocks. A tile with more circulants is darker."""
    shape = np.array([code.block_rows, code.block_columns])
    tile = -(-shape.max() // _MOST_DRAWN_BLOCKS)
    image = np.zeros(-(-shape // tile))
    np.add.at(image, tuple((code.circulants[:, :2] // tile).T), 1)
    bottom, right = np.array(image.shape) * tile - 0.5
    # The root keeps a lone entry visible beside a full diagonal.
    axes.imshow(
        np.sqrt(image), cmap="Greys", vmin=0, extent=(-0.5, right, bottom, -0.5), aspect="auto",
        alpha=(image > 0).astype(float),
    )  # fmt: skip
