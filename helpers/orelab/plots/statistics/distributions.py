"""Distributions of one variable, and two variables against each other."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_array,
    require_matching,
    require_not_negative,
    require_number,
    require_weighted,
)
from orelab.core.errors import InputError, counted, warn
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import BLUE, GREY, INK, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.resources.limits import lower_limit, probability_above


@shows_names
def histogram(
    values: ArrayLike,
    *,
    ax: Axes | None = None,
    label: str = "Value",
    bins: int | ArrayLike = 30,
    weights: ArrayLike | None = None,
    log: bool = False,
) -> Axes:
    """A histogram of some values, with a dashed line at their mean.

    Parameters
    ----------
    values
        The numbers to count. Missing ones are left out.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the horizontal axis.
    bins
        The number of bins, or a list of their edges.
    weights
        A weight for each value, such as a declustering weight. The bars then show per cent of the
        weight. By default they show counts.
    log
        Whether the bins are equal in the logarithm. Values of zero or less then have no bar, but
        still count in the mean and the shares.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = histogram([1, 9], bins=2, weights=[3, 1], ax=Figure().add_subplot())
    >>> [float(bar.get_height()) for bar in ax.patches]
    [75.0, 25.0]
    """
    numbers = require_array(values, "values").ravel()
    if np.isnan(numbers).all():
        raise InputError("There are no values to draw.")
    _, known, shares = require_weighted(numbers if weights is None else values, weights, "values")
    numbers, mean = numbers[known], float(shares @ numbers[known])
    heights = np.ones(len(numbers)) if weights is None else 100 * shares
    edges = _log_edges(numbers, bins) if log else np.histogram_bin_edges(numbers, bins)
    ax = ax or panels(1)[0]
    ax.hist(numbers, edges.tolist(), weights=heights, color=BLUE, alpha=0.5, ec="white", lw=0.5)
    ax.axvline(mean, color=INK, ls="--", lw=1.2, label=f"mean {mean:,.4g}".replace("-", "−"))
    ax.set(xlabel=label, ylabel="Count" if weights is None else "Share of the weight (%)")
    if log:
        log_axis(ax, "x")
    ax.legend(loc="upper right")
    return ax


def _log_edges(numbers: Array, bins: int | ArrayLike) -> Array:
    if not len(shown := numbers[numbers > 0]):
        raise InputError("There are no values above zero to draw. Use log=False.")
    if hidden := len(numbers) - len(shown):
        warn(
            f"The logarithmic axis hides {counted(hidden, 'value')} of zero or less.",
            "values not drawn",
            hidden,
        )
    if np.ndim(bins):
        if (edges := require_array(bins, "bins")).min() <= 0:
            raise InputError("With log=True, every edge in bins must be above zero.")
        return edges
    edges = 10 ** np.histogram_bin_edges(np.log10(shown), bins)
    # The trip through the logarithm can round an end inwards, and so lose the highest grade.
    return np.r_[min(edges[0], shown.min()), edges[1:-1], max(edges[-1], shown.max())]


@shows_names
def scatter(
    x: ArrayLike, y: ArrayLike, *, ax: Axes | None = None, labels: tuple[str, str] = ("x", "y")
) -> Axes:
    """Two measures of the same thing on equal scales, with the line on which they agree.

    Parameters
    ----------
    x, y
        The two lists of values, in matching order.
    ax
        The axes to draw on. By default a new figure is made.
    labels
        The names of the two axes.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = scatter([10, 20], [15, 35], ax=Figure().subplots())
    >>> ax.collections[0].get_offsets().tolist(), ax.get_xlim() == ax.get_ylim()
    ([[10.0, 15.0], [20.0, 35.0]], True)
    """
    require_matching(x=x, y=y)
    first, second = require_array(x, "x").ravel(), require_array(y, "y").ravel()
    if np.isnan(first + second).all():
        raise InputError("There is no pair with both values to draw.")
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    low, high = np.nanmin([first, second]), np.nanmax([first, second])
    margin = 0.04 * (high - low) or 1
    ends = (0 if 0 <= low < high / 3 else low - margin, high + margin)
    ax.plot(ends, ends, color=GREY, lw=1)
    ax.scatter(first, second, np.clip(6000 / len(first), 4, 26), BLUE, alpha=0.7, lw=0, zorder=3)
    ax.set(xlim=ends, ylim=ends, aspect="equal", xlabel=labels[0], ylabel=labels[1])
    return ax


@shows_names
def block_distribution(
    estimate: float,
    variance: float,
    confidence: float,
    distribution: str = "normal",
    *,
    ax: Axes | None = None,
    unit: str = "g/t",
) -> Axes:
    """The distribution of one block's true grade, shaded above its lower confidence limit.

    Parameters
    ----------
    estimate, variance
        The block's kriged grade and its kriging variance.
    confidence
        The probability that the true grade is above the limit, between 0 and 1: give 0.7 for 70 %.
    distribution
        The shape of the distribution: "normal" or "lognormal".
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grade, for the axis label.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> block_distribution(20, 25, 0.7, ax=Figure().subplots()).get_legend_handles_labels()[1]
    ['estimate 20', '70 % limit 17.38']
    """
    mean = require_number(estimate, "estimate")
    reach = 3.6 * require_not_negative(variance, "variance") ** 0.5 or 1
    ax = ax or panels(1, height=3.2)[0]
    ends = mean - reach, mean + reach
    top = draw_distribution(ax, mean, variance, confidence, distribution, ends)
    ax.set(xlim=ends, ylim=(0, 1.2 * top), xlabel=with_unit("True grade", unit), yticks=[])
    ax.set_ylabel("Probability density")
    ax.legend(loc="upper right")
    return ax


def draw_distribution(
    ax: Axes,
    estimate: float,
    variance: float,
    confidence: float,
    distribution: str,
    ends: tuple[float, float],
) -> float:
    """Draw between these grades, and return the height of the peak."""
    edges = np.linspace(*ends, 601)
    density = -np.diff(probability_above(estimate, variance, edges, distribution)) / np.diff(edges)
    grades = (edges[1:] + edges[:-1]) / 2
    limit = float(lower_limit(estimate, variance, confidence, distribution))
    ax.plot(grades, density, color=BLUE)
    shaded = np.r_[limit, grades[grades > limit]]
    ax.fill_between(shaded, np.interp(shaded, grades, density), color=BLUE, alpha=0.25, lw=0)
    marks = {
        "estimate": (estimate, INK, "--"),
        f"{100 * confidence:.4g} % limit": (limit, BLUE, "-"),
    }
    for name, (grade, colour, dashes) in marks.items():
        height = float(np.interp(grade, grades, density))
        label = f"{name} {grade:,.{3 if abs(grade) < 10 else 4}g}".replace("-", "−")
        ax.plot([grade] * 2, [0, height], color=colour, ls=dashes, lw=1.3, label=label)
    return float(density.max()) or 1.0
