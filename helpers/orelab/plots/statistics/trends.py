"""Mean grades slice by slice."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.plots.common.style import COLOURS, MARKERS, PALE, legend, panels, plain, thousands
from orelab.plots.common.text import shows_names
from orelab.resources.columns import grade_name
from orelab.samples.statistics import swaths as swath_table

_BARS = 0.22  # The share of the axes' height that the tallest bar takes.


@shows_names
def swaths(
    tables: pd.DataFrame | BlockModel | Mapping[str, pd.DataFrame | BlockModel],
    *,
    ax: Axes | None = None,
    label: str = "Mean grade",
    along: str = "Position",
    counts: bool = True,
    value: str | None = None,
    axis: str | float | None = None,
    width: float | None = None,
) -> Axes:
    """A swath plot, or trend plot: the mean grade of each slice of the deposit, against its place.

    A line breaks where a slice is empty.

    Parameters
    ----------
    tables
        A result of `ol.swaths` or an `ol.BlockModel`, or a dict of either by name. Each gives a
        line.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the grade axis.
    along
        The name of the other axis.
    counts
        Whether to draw bars for the number of rows in each slice. They are those of the first
        table, so put the samples first.
    value
        For block models: the column to average. By default it is the only grade that has been
        estimated. Each block weighs as its volume, and counts in the slice that holds its centre.
    axis, width
        For block models, which need both: the direction in which the slices follow each other ("x",
        "y", "z" or an azimuth), and their width. Give those that the samples' table was made with.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> table = ol.swaths(ol.datasets.load("walker_lake"), "v", "x", 20)
    >>> len(swaths({"samples": table}, ax=Figure().subplots()).patches)
    13
    """
    kinds = (pd.DataFrame, BlockModel, Mapping)
    require_type(tables, "tables", kinds, "a result of ol.swaths, an ol.BlockModel, or a dict")
    given = dict(tables) if isinstance(tables, Mapping) else {"": tables}
    named = {name: _sliced(each, value, axis, width) for name, each in given.items()}
    for table in named.values():
        require_columns(table, ["position", "count", "mean"], "the swaths")
    if not named or any(table["mean"].isna().all() for table in named.values()):
        raise InputError("There are no slices to draw.")
    ax = ax or panels(1)[0]
    for (name, table), colour, marker in zip(named.items(), cycle(COLOURS), cycle(MARKERS)):
        places, means = table.sort_values("position")[["position", "mean"]].to_numpy(float).T
        gaps = np.flatnonzero(np.diff(places) > 1.5 * _width(table)) + 1
        broken = np.insert([places, means], gaps, np.nan, axis=1)
        ax.plot(*broken, color=colour, marker=marker, ms=4, lw=1.5, label=plain(name))
    if counts:
        _bars(ax, next(iter(named.values())))
    means = np.concatenate([table["mean"].dropna() for table in named.values()])
    span = np.ptp(means) or abs(means[0]) or 1
    floor = means.min() - (0.5 if counts else 0.1) * span
    ax.set(xlabel=along, ylabel=label)
    ax.set_ylim(max(floor, 0) if means.min() >= 0 else floor, means.max() + 0.3 * span)
    ax.xaxis.set_major_formatter(thousands())
    if counts or any(named):
        legend(ax, "upper right", ncols=2, columnspacing=1)
    return ax


def _sliced(
    given: pd.DataFrame | BlockModel,
    value: str | None,
    axis: str | float | None,
    width: float | None,
) -> pd.DataFrame:
    """A block model's swaths. Any other table is taken to be swaths already."""
    if not isinstance(given, BlockModel):
        return given
    if axis is None or width is None:
        raise InputError("To slice a block model, give axis and width, as in axis='x', width=20.")
    return swath_table(given, grade_name(given, value), axis, width)


def _width(table: pd.DataFrame) -> float:
    steps = np.diff(np.unique(table["position"]))
    return float(steps.min()) if len(steps) else 1.0


def _bars(ax: Axes, table: pd.DataFrame) -> None:
    """On the same axes, not on twinned ones, which a widget could not clear."""
    most = table["count"].max()
    ax.bar(
        table["position"],
        _BARS * table["count"] / most,
        0.85 * _width(table),
        color=PALE,
        transform=ax.get_xaxis_transform(),
        label=f"count (tallest {most:,})",
        zorder=0.5,
    )
