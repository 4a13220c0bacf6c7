"""The pairs of samples behind a variogram."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import number_column, require_positive
from orelab.core.errors import InputError
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.statistics.distributions import scatter
from orelab.plots.variography.variograms import frame_variogram


@shows_names
def h_scatter(pairs: pd.DataFrame, *, ax: Axes | None = None, unit: str = "") -> Axes:
    """An h-scatter plot: the grade at the head of each pair against the grade at its tail.

    The pairs' variogram is their mean squared distance from the diagonal.

    Parameters
    ----------
    pairs
        A result of `ol.variogram_pairs`.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 3, 7]})
    >>> ax = h_scatter(ol.variogram_pairs(line, "au", 15), ax=Figure().add_subplot())
    >>> ax.collections[0].get_offsets().tolist()
    [[1.0, 3.0], [3.0, 7.0]]
    """
    tail, head = (number_column(pairs, f"{end}_value", "the pairs") for end in ("tail", "head"))
    return scatter(tail, head, ax=ax, labels=(with_unit("Tail", unit), with_unit("Head", unit)))


@shows_names
def variogram_cloud(
    pairs: pd.DataFrame,
    lag: float | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
    length_unit: str = "m",
) -> Axes:
    """A variogram cloud: half the squared difference of each pair of samples, against its distance.

    Parameters
    ----------
    pairs
        A result of `ol.variogram_pairs`.
    lag
        The width of the bins. If it is given, each bin also shows its mean, which is the variogram,
        and a box from quartile to quartile with a line at the median.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades. The axis shows its square.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 3, 7]})
    >>> ax = variogram_cloud(ol.variogram_pairs(line, "au", 25), 10, ax=Figure().add_subplot())
    >>> ax.lines[-1].get_xydata().tolist()  # (2² + 4²) / 4 at 10 m, and 6² / 2 at 20 m.
    [[10.0, 5.0], [20.0, 18.0]]
    """
    distance, gamma = (number_column(pairs, name, "the pairs") for name in ("distance", "gamma"))
    if not len(distance):
        raise InputError("There is no pair to draw.")
    step = None if lag is None else require_positive(lag, "lag")
    ax = ax or panels(1)[0]
    size = np.clip(200 / len(gamma) ** 0.5, 2, 8)
    ax.plot(distance, gamma, ".", color=GREY, ms=size, mew=0)
    top = np.argsort(gamma)[-max(1, len(gamma) // 100) :]  # Sparse, and the ones to look for.
    ax.plot(distance[top], gamma[top], ".", color=GREY, ms=max(size, 5), mew=0)
    if step:
        bins = np.ceil(distance / step * (1 - 1e-9) - 0.5)
        middles, grouped = pd.Series(distance).groupby(bins).mean(), pd.Series(gamma).groupby(bins)
        low, median, high = (grouped.quantile(share) for share in (0.25, 0.5, 0.75))
        ax.bar(middles, high - low, step / 3, low, fc="white", ec=BLUE, zorder=3, label="quartiles")
        ax.hlines(median, middles - step / 6, middles + step / 6, INK, zorder=4, label="median")
        ax.plot(middles, grouped.mean(), "o-", color=ORANGE, zorder=5, label="mean: the variogram")
        ax.legend(loc="upper left", frameon=True, framealpha=1, edgecolor="white")
    frame_variogram(ax, unit, length_unit)
    ax.set_ylabel(ax.get_ylabel().replace("Variogram γ", "Half the squared difference"))
    ax.set(xlim=(0, 1.02 * distance.max()), ylim=(0, 1.12 * gamma.max() or 1))
    return ax
