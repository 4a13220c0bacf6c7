"""Whether realisations reproduce their inputs, and whether stated ranges hold the truth."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from orelab.core.checks import require_columns, require_number, require_type
from orelab.core.errors import InputError
from orelab.plots.common.style import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    MARKERS,
    ORANGE,
    legend,
    panels,
    plain,
    thousands,
    with_unit,
)
from orelab.plots.common.text import shows_names
from orelab.plots.variography.variograms import frame_variogram
from orelab.resources.outcomes import checked_realisations
from orelab.samples.statistics import quantiles
from orelab.variography.direction import Direction
from orelab.variography.models import Model

_FAINT = {"color": BLUE, "lw": 0.6, "alpha": 0.35}


@shows_names
def accuracy(tables: pd.DataFrame | Mapping[str, pd.DataFrame], *, ax: Axes | None = None) -> Axes:
    """An accuracy plot: how often the truth fell in a range, against how often it should have.

    Honest ranges lie on the diagonal. Those above it are too wide, and those below too narrow.

    Parameters
    ----------
    tables
        A result of `ol.accuracy`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> table = pd.DataFrame({"coverage": [0.5], "inside": [0.25]})
    >>> accuracy(table, ax=Figure().subplots()).lines[1].get_xydata().tolist()
    [[50.0, 25.0]]
    """
    require_type(tables, "tables", (pd.DataFrame, Mapping), "a result of ol.accuracy, or a dict")
    named = {"": tables} if isinstance(tables, pd.DataFrame) else dict(tables)
    if not named:
        raise InputError("tables must hold a result of ol.accuracy.")
    for table in named.values():
        require_columns(table, ["coverage", "inside"], "the accuracy table")
    ax = ax or panels(1, height=4.4, width=4.8)[0]
    ax.plot([0, 100], [0, 100], color=GREY, lw=1)
    for (name, table), colour, marker in zip(named.items(), cycle(COLOURS), cycle(MARKERS)):
        points = 100 * table.sort_values("coverage")[["coverage", "inside"]].to_numpy(float)
        ax.plot(*points.T, color=colour, marker=marker, lw=1.2, label=plain(name))
    ax.text(30, 66, "too wide", color=GREY, ha="right")
    ax.text(75, 30, "too narrow", color=GREY)
    ax.set(xlim=(0, 100), ylim=(0, 100), aspect="equal")
    ax.set(xlabel="Stated coverage (%)", ylabel="True values inside the range (%)")
    if any(named):
        legend(ax, "upper left")
    return ax


@shows_names
def realisation_qq(
    realisations: pd.DataFrame,
    values: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
) -> Axes:
    """Each realisation's percentiles, from 1 to 99, against those of the samples.

    Parameters
    ----------
    realisations
        A frame with a column for each realisation. They must be of points: blocks vary less than
        samples, and should not match them.
    values
        The samples' grades.
    weights
        The samples' declustering weights. By default all are equal.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> too_rich = pd.DataFrame([[2, 3], [4, 5], [8, 9]])
    >>> realisation_qq(too_rich, [1, 2, 4], ax=Figure().subplots()).lines[0].get_xydata()[49]
    array([2., 4.])
    """
    levels = np.arange(1, 100) / 100
    simulated = np.column_stack(
        [quantiles(each, levels) for each in checked_realisations(realisations).T]
    )
    wanted = quantiles(values, levels, weights)
    ends = min(wanted[0], simulated.min()), max(wanted[-1], simulated.max())
    ax = ax or panels(1, height=4.4, width=4.8)[0]
    ax.plot(wanted, simulated, **_FAINT)  # type: ignore[arg-type]
    ax.plot(ends, ends, color=INK, lw=1.2)
    ax.set(xlabel=with_unit("Samples", unit), ylabel=with_unit("Realisations", unit), aspect=1)
    ax.xaxis.set_major_formatter(thousands())
    ax.yaxis.set_major_formatter(thousands())
    return ax


@shows_names
def realisation_variograms(
    tables: Sequence[pd.DataFrame],
    model: Model,
    direction: Direction | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
    length_unit: str = "m",
) -> Axes:
    """Each realisation's variogram in one direction, with the model that they should follow.

    Parameters
    ----------
    tables
        A list with a result of `ol.variogram` for each realisation.
    model
        The variogram model that was simulated.
    direction
        The `ol.Direction` of the variograms. By default the model is averaged over all directions.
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
    >>> table = pd.DataFrame({"distance": [10, 20], "gamma": [0.5, 1]})
    >>> ax = realisation_variograms([table], ol.Spherical(3, 20), ax=Figure().subplots())
    >>> [float(line.get_ydata()[-1]) for line in ax.lines]
    [1.0, 3.0]
    """
    require_type(model, "model", Model, "a variogram model")
    if not isinstance(tables, Sequence) or not tables:
        raise InputError(
            "tables must be a list with a result of ol.variogram for each realisation."
        )
    for table in tables:
        require_columns(table, ["distance", "gamma"], "each variogram")
        if not len(table) or not table.distance.is_monotonic_increasing:
            raise InputError("Each variogram must hold one direction. Draw the others apart.")
    reach = 1.04 * max(table.distance.max() for table in tables)
    distance = np.linspace(reach * 1e-4, reach, 120)
    wanted = model.gamma(distance, direction)
    ax = ax or panels(1)[0]
    for table in tables:
        (line,) = ax.plot(table.distance, table.gamma, **_FAINT)  # type: ignore[arg-type]
    line.set_label("realisations")
    ax.plot(distance, wanted, color=INK, label="model")
    frame_variogram(ax, unit, length_unit)
    ax.set(xlim=(0, reach), ylim=(0, None))
    legend(ax, "lower right")
    return ax


@shows_names
def running_mean(
    realisations: pd.DataFrame, target: float, *, ax: Axes | None = None, label: str = "Mean grade"
) -> Axes:
    """The mean of each realisation, and the mean of all the realisations so far.

    Parameters
    ----------
    realisations
        A frame with a column for each realisation. Only rows with a grade in all of them count.
    target
        The mean that they should settle on, which is the declustered mean of the samples.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the vertical axis.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> running_mean(pd.DataFrame([[1, 3, 8]]), 4, ax=Figure().subplots()).lines[1].get_ydata()
    array([1., 2., 4.])
    """
    known = pd.DataFrame(checked_realisations(realisations)).dropna()
    if known.empty:
        raise InputError("No target has a grade in every realisation.")
    level, means = require_number(target, "target"), known.mean().to_numpy()
    numbers = np.arange(1, len(means) + 1)
    ax = ax or panels(1)[0]
    ax.plot(numbers, means, "o", color=BLUE, ms=3, alpha=0.5, label="each")
    ax.plot(numbers, means.cumsum() / numbers, color=ORANGE, label="running mean")
    ax.axhline(level, color=INK, lw=1.2, ls="--", label="samples")
    ax.set(xlabel="Realisation", ylabel=label)
    ax.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    ax.margins(y=0.2)
    legend(ax, "upper right", ncols=3, columnspacing=1)
    return ax
