"""The high tail: how much metal it holds, and what a top cut does to it."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.values import significant
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, legend, panels, plain
from orelab.plots.common.text import shows_names
from orelab.samples.statistics import known_values
from orelab.samples.tails import metal_in_top, scan_top_cuts


@shows_names
def top_cuts(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "Top cut",
    level: float | None = None,
) -> Axes:
    """The mean and the coefficient of variation (CV) that are left after a top cut at each level.

    Both are in per cent of their uncut values. What the mean loses is the metal that the cut
    removes. Ticks along the bottom mark the samples.

    Parameters
    ----------
    values
        The grades.
    weights
        A weight for each grade, such as a declustering weight. By default all are equal.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the horizontal axis.
    level
        One top cut to mark, as a grade.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = top_cuts([1, 1, 2, 16], ax=Figure().add_subplot())
    >>> ax.lines[0].get_xydata()[[0, -1]].round(6)
    array([[  5.,  45.],
           [ 16., 100.]])
    """
    grades, shares = known_values(values, weights, negative=False)
    scan = scan_top_cuts(grades, None, shares)
    marked = None if level is None else scan_top_cuts(grades, [level], shares).iloc[0]
    ax = ax or panels(1)[0]
    draw_top_cuts(ax, scan, marked)
    high = grades[grades >= scan.level[0]]
    floor = ax.get_xaxis_transform()
    ax.plot(high, np.full(len(high), 0.02), "|", color=GREY, transform=floor, label="samples")
    log_axis(ax, "x")
    ax.set(xlabel=label, ylabel="Share of the uncut value (%)", ylim=(0, 103))
    ax.grid(True, alpha=0.25)
    legend(ax, "lower right", bbox_to_anchor=(1, 0.05))
    return ax


def draw_top_cuts(ax: Axes, scan: pd.DataFrame, marked: pd.Series[float] | None) -> None:
    """From a result of `scan_top_cuts` whose last level cuts nothing, and one such row to mark."""
    uncut = scan.cv.iloc[-1]
    ax.plot(scan.level, 100 * (1 - scan.metal_removed), color=BLUE, label="mean, and metal")
    ax.plot(scan.level, 100 * scan.cv / uncut, color=ORANGE, ls="--", label="CV")
    if marked is not None:
        left = 100 * np.array([1 - marked.metal_removed, marked.cv / (uncut or np.nan)])
        name = f"a cut at {significant(marked.level, 3):,.10g} removes {100 - left[0]:.0f} %"
        ax.plot([marked.level] * 2, left, "o", color=INK, label=name)


@shows_names
def metal_share(
    values: ArrayLike, weights: ArrayLike | None = None, *, ax: Axes | None = None, name: str = ""
) -> Axes:
    """The share of the metal that the richest samples hold, from the top 0.1 % to all of them.

    Parameters
    ----------
    values
        The grades.
    weights
        A weight for each grade, such as a declustering weight. By default all are equal.
    ax
        The axes to draw on. By default a new figure is made.
    name
        The curve's name in the legend. To compare several sets, draw each on the same `ax` with a
        name.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = metal_share([1, 1, 2, 16], ax=Figure().add_subplot())
    >>> ax.lines[0].get_xydata()[80].round(6)  # The richest tenth holds 32 %.
    array([10., 32.])
    """
    fractions = np.geomspace(0.001, 1, 121)
    metal = metal_in_top(values, fractions, weights)
    ax = ax or panels(1)[0]
    ax.plot(100 * fractions, 100 * metal, label=plain(name))
    log_axis(ax, "x")
    ax.set(xlabel="The richest samples (% of the weight)", ylabel="Their share of the metal (%)")
    ax.set(xlim=(0.1, 100), ylim=(0, 101))
    ax.grid(True, alpha=0.25)
    if name:
        legend(ax, "upper left")
    return ax
