"""Cumulative distributions."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from scipy.special import ndtri

from orelab.core.arrays import Array
from orelab.core.checks import require_weighted
from orelab.core.errors import InputError
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import panels, plain
from orelab.plots.common.text import shows_names

_PERCENTS = (0.01, 0.1, 1, 5, 20, 50, 80, 95, 99, 99.9, 99.99)


@shows_names
def probability(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "Value",
    name: str = "",
    log: bool = True,
) -> Axes:
    """A probability plot, on which a lognormal distribution is a straight line.

    Each distinct value is drawn at the share of the weight at or below it, less half a sample's.

    Parameters
    ----------
    values
        The grades. Missing ones are left out.
    weights
        A weight for each grade, such as a declustering weight. By default all are equal.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the grade axis.
    name
        The set's name in the legend. To compare several sets, draw each on the same `ax` with a
        name.
    log
        Whether the grade axis is logarithmic. Zeros cannot then be shown, but they count in the
        shares. If it is False, a normal distribution is the straight line.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> probability([1, 10, 100], ax=Figure().add_subplot()).lines[0].get_ydata().round(2)
    array([-0.97,  0.  ,  0.97])
    """
    points = probability_points(values, weights, log)
    ax = ax or panels(1)[0]
    ax.plot(*points, "o", ms=3.2, mew=0, label=plain(name))
    if log:
        log_axis(ax, "x")
    ax.set_xlabel(label)
    probability_axis(ax, ax.dataLim.y0 - 0.2, ax.dataLim.y1 + 0.2)
    if name:
        ax.legend(loc="lower right", markerscale=2, handletextpad=0)
    return ax


@shows_names
def cumulative(
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "Value",
    name: str = "",
    log: bool = False,
) -> Axes:
    """A cumulative distribution: the share of the weight at or below each value, as a staircase.

    Parameters
    ----------
    values
        The grades. Missing ones are left out.
    weights
        A weight for each grade, such as a declustering weight. By default all are equal.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the grade axis.
    name
        The set's name in the legend. To compare several sets, draw each on the same `ax` with a
        name.
    log
        Whether the grade axis is logarithmic. Zeros cannot then be shown, but they count in the
        shares.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> cumulative([2, 1, 2, 5], ax=Figure().add_subplot()).lines[0].get_ydata()
    array([  0.,  25.,  75., 100.])
    """
    points = cumulative_points(values, weights, log)
    ax = ax or panels(1)[0]
    ax.plot(*points, drawstyle="steps-post", lw=1.5, label=plain(name))
    if log:
        log_axis(ax, "x")
    ax.set(xlabel=label, ylabel="At or below (%)", ylim=(0, 101))
    ax.grid(True, alpha=0.25)
    if name:
        ax.legend(loc="lower right")
    return ax


def probability_points(
    values: ArrayLike, weights: ArrayLike | None, log: bool = True
) -> tuple[Array, Array]:
    grades, shares, below, counts = _steps(values, weights, log)
    return grades, ndtri((below + shares * (1 - 0.5 / counts)).clip(1e-12, 1 - 1e-12))


def cumulative_points(
    values: ArrayLike, weights: ArrayLike | None, log: bool = False
) -> tuple[Array, Array]:
    grades, shares, below, _ = _steps(values, weights, log)
    return np.r_[grades[0], grades], 100 * np.r_[below[0], below + shares]


def probability_axis(ax: Axes, low: float, high: float) -> None:
    """Between these normal scores, labelled in per cent."""
    ax.set_yticks(ndtri(np.array(_PERCENTS) / 100), [f"{percent:g}" for percent in _PERCENTS])
    ax.set(ylim=(low, high), ylabel="At or below (%)")
    ax.grid(True, alpha=0.25)


def _steps(values: ArrayLike, weights: ArrayLike | None, log: bool) -> Array:
    """The distinct values that the axis can show; their shares, the shares below, their counts."""
    given, known, shares = require_weighted(values, weights, "values")
    grades, tie, counts = np.unique(given[known][shares > 0], False, True, True)
    if log and grades[-1] <= 0:
        raise InputError("There are no values above zero to draw.")
    held = np.bincount(tie, shares[shares > 0])
    return np.array([grades, held, np.r_[0, held.cumsum()[:-1]], counts])[
        :, (grades > 0) | (not log)
    ]
