"""The grades of two or more groups, side by side."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.checks import require_columns, require_weighted
from orelab.core.errors import InputError, counted, listed, warn
from orelab.core.labels import Weights
from orelab.plots.common.codes import code_name
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, panels, plain, with_unit
from orelab.plots.common.text import shows_names
from orelab.samples.statistics import complete_rows, quantiles

MAX_BOXES = 100
_MOST_QUANTILES = 100
_MARKED = np.array([0.1, 0.5, 0.9])
_BOX = {"whislo": 0.05, "q1": 0.25, "med": 0.5, "q3": 0.75, "whishi": 0.95}


@shows_names
def qq(
    first: ArrayLike,
    second: ArrayLike,
    *,
    weights: tuple[ArrayLike | None, ArrayLike | None] = (None, None),
    names: tuple[str, str] = ("First", "Second"),
    unit: str = "",
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """A quantile-quantile plot: each quantile of one set against the same quantile of another.

    Two sets with the same histogram lie on the diagonal. There is a dot for each value of the
    smaller set, up to 100, and the 10th, 50th and 90th percentiles are ringed.

    Parameters
    ----------
    first, second
        The values for the horizontal and the vertical axis. They need not be paired.
    weights
        A pair of lists of weights, one for each set. None stands for equal weights.
    names
        The names of the two axes.
    unit
        The unit of the values, for the axis labels.
    log
        Whether both axes are logarithmic. Quantiles of zero or less are then left out, with a
        warning.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> qq([1, 2, 3], [6, 2, 4], ax=Figure().add_subplot()).lines[1].get_xydata().round(6)
    array([[1., 2.],
           [2., 4.],
           [3., 6.]])
    """
    for name, pair in {"weights": weights, "names": names}.items():
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(f"{name} must be a pair: one for the first set, one for the second.")
    sets = {"first": (first, weights[0]), "second": (second, weights[1])}
    sizes = [np.count_nonzero(require_weighted(*given, name)[2]) for name, given in sets.items()]
    count = min(int(np.min(sizes)), _MOST_QUANTILES)
    levels = np.r_[(np.arange(count) + 0.5) / count, _MARKED]
    points = np.transpose([quantiles(values, levels, shares) for values, shares in sets.values()])
    if log:
        points[(points <= 0).any(axis=1)] = np.nan
        if (hidden := int(np.isnan(points[:count, 0]).sum())) == count:
            raise InputError("No quantile is above zero in both sets. Use log=False.")
        if hidden:
            text = f"Left {counted(hidden, 'quantile')} of zero or less off the logarithmic axes."
            warn(text, "values not drawn", hidden)
    low, high = np.nanmin(points), np.nanmax(points)
    margin = 0.05 * (high - low) or 1
    ends = (low / 1.2, high * 1.2) if log else (low - margin, high + margin)
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    ax.plot(ends, ends, color=GREY, lw=1)
    ax.plot(*points[:count].T, "o", color=BLUE, ms=3.5)
    ax.plot(*points[count:].T, "o", mfc="none", mec=INK, ms=8, label="10th, 50th, 90th percentile")
    if log:
        log_axis(ax, "xy")
    labels = [plain(with_unit(name, unit)) for name in names]
    ax.set(xlim=ends, ylim=ends, aspect="equal", xlabel=labels[0], ylabel=labels[1])
    above = np.nansum(points[:, 1] - points[:, 0]) > 0
    ax.legend(loc="lower right" if above else "upper left", handletextpad=0, borderaxespad=0.1)
    return ax


@shows_names
def box_plots(
    samples: pd.DataFrame,
    value: str,
    by: str,
    *,
    weights: Weights | None = None,
    order: Sequence[Any] | None = None,
    label: str | None = None,
    log: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """A box plot of the grades of each code, such as each rock type, with its count of samples.

    A box spans the quartiles, with a line at the median and a diamond at the mean. Whiskers reach
    the 5th and 95th percentiles, and ticks mark the extremes.

    Parameters
    ----------
    samples
        A frame with a row for each sample.
    value
        The column of grades.
    by
        The column of codes.
    weights
        The name of a column of weights, or a weight for each sample. By default all are equal.
    order
        The codes to draw, from the top of the page down. By default all are drawn, from the highest
        mean.
    label
        The name of the grade axis. By default it is the column's.
    log
        Whether the grade axis is logarithmic.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> frame = pd.DataFrame({"au": [1, 2, 7, 8, 9], "rock": [*"aabbb"]})
    >>> ax = box_plots(frame, "au", "rock", ax=Figure().add_subplot())
    >>> [name.get_text() for name in ax.get_yticklabels()]
    ['b (3)', 'a (2)']
    """
    require_columns(samples, [by], "the samples")
    table = complete_rows(samples, [value], weights, by).query("weight > 0")
    if table.code.nunique() > MAX_BOXES:
        raise InputError(f"Column '{by}' has over {MAX_BOXES} codes. Is it a column of codes?")
    boxes = {code: _box(rows) for code, rows in table.groupby("code", observed=True)}
    codes = sorted(boxes, key=lambda code: -boxes[code]["mean"]) if order is None else list(order)
    if not codes or not set(codes) <= set(boxes):
        raise InputError(f"order must list some of the codes {listed(boxes)}, not {order!r}.")
    grades = table[0][table.code.isin(codes)]
    if log and (below := int((grades <= 0).sum())):
        if below == len(grades):
            raise InputError(f"No value of '{value}' is above zero. Use log=False.")
        message = f"The logarithmic axis hides {counted(below, 'value')} of zero or less."
        warn(message, "values not drawn", below)
    ax = ax or panels(1, height=1.3 + 0.32 * len(codes))[0]
    _draw_boxes(ax, [boxes[code] for code in codes])
    if log:
        log_axis(ax, "x")
        ax.set_xlim(grades[grades > 0].min() / 1.2, grades.max() * 1.2)
    names = [f"{code_name(code)} ({boxes[code]['count']:,})" for code in codes]
    ax.set_yticks(range(len(codes)), names)
    ax.set(ylim=(len(codes) - 0.5, -0.5), xlabel=plain(label or value))
    ax.set_ylabel(f"{plain(by)} (samples)")
    ax.tick_params("y", length=0)
    ax.grid(axis="x", alpha=0.25)
    return ax


def _box(rows: pd.DataFrame) -> dict[str, Any]:
    return {
        **dict(zip(_BOX, quantiles(rows[0], list(_BOX.values()), rows.weight), strict=True)),
        "mean": np.average(rows[0], weights=rows.weight),
        "ends": (rows[0].min(), rows[0].max()),
        "count": len(rows),
    }


def _draw_boxes(ax: Axes, boxes: list[dict[str, Any]]) -> None:
    table, y = pd.DataFrame(boxes), np.arange(len(boxes))
    ax.hlines(y, table.whislo, table.whishi, color=BLUE, lw=1.2, zorder=1)
    bars = ax.barh(y, table.q3 - table.q1, 0.6, table.q1, fc="#B3D5E8", ec=BLUE, zorder=2)
    for bar in bars:
        bar.sticky_edges.x.clear()  # Or the axis would start at a quartile.
    ax.vlines(table.med, y - 0.3, y + 0.3, color=INK, lw=1.5, zorder=3)
    ax.plot(table["mean"], y, "D", color=ORANGE, ms=4.5, zorder=4)
    ax.plot(np.ravel(table.ends.tolist()), y.repeat(2), "|", color=GREY, ms=6)
