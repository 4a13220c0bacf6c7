"""Two variables together: their three variograms, and a selection on both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.checks import require_array, require_not_negative, require_type
from orelab.core.errors import InputError
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, panels, plain
from orelab.plots.common.text import shows_names
from orelab.plots.variography.variograms import variogram
from orelab.variography.coregionalisation import Coregionalisation, Key


@shows_names
def cross_variograms(
    tables: Mapping[Key, pd.DataFrame],
    model: Coregionalisation | None = None,
    *,
    axes: Sequence[Axes] | None = None,
    unit: str = "",
    length_unit: str = "m",
) -> list[Axes]:
    """The variograms and cross variograms of several variables, side by side.

    Parameters
    ----------
    tables
        A dict of experimental variograms by a variable's name or by a pair of names, as
        `ol.fit_coregionalisation` takes.
    model
        An `ol.Coregionalisation`, whose curves are drawn over the points.
    axes
        One axes for each table. By default a new figure is made.
    unit
        The unit of all the variables. Leave it out if they differ.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    A list of the axes, one for each table.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> table = pd.DataFrame({"distance": [5, 10], "gamma": [-1.0, -2.0], "pairs": 30})
    >>> (ax,) = cross_variograms({("fe", "si"): table}, axes=[Figure().subplots()])
    >>> ax.get_ylabel(), ax.lines[0].get_ydata().tolist()
    ('Cross variogram γ', [-1.0, -2.0])
    """
    if not isinstance(tables, Mapping) or not tables:
        raise InputError("tables must map each name, or pair of names, to its variogram.")
    require_type(model, "model", (Coregionalisation, type(None)), "an ol.Coregionalisation or None")
    if axes is not None and len(axes) != len(tables):
        raise InputError(f"axes must be {len(tables)}: one for each table.")
    used = panels(len(tables), height=3.2) if axes is None else list(axes)
    for ax, (key, table) in zip(used, tables.items(), strict=True):
        curve = None if model is None else model[key]
        variogram(table, curve, ax=ax, unit=unit, length_unit=length_unit)
        ax.set_title(plain(key if isinstance(key, str) else " × ".join(key)))
        if not isinstance(key, str):
            ax.set_ylabel(ax.get_ylabel().replace("Variogram", "Cross variogram"))
    return used


@shows_names
def joint_selection(
    grade: ArrayLike,
    other: ArrayLike,
    cutoff: float,
    limit: float,
    *,
    ax: Axes | None = None,
    labels: tuple[str, str] = ("Grade", "Second grade"),
) -> Axes:
    """Blocks by their two grades, sorted into waste, ore and rejected, with the share of each.

    They are sorted as `ol.joint_grade_tonnage` sorts them. A block that lacks either grade is not
    shown.

    Parameters
    ----------
    grade, other
        Each block's grade of the metal, and of the impurity.
    cutoff
        The lowest `grade` that is ore.
    limit
        The most of `other` that ore may hold. Richer blocks with more are rejected.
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
    >>> ax = joint_selection([1, 2, 3, 4], [9, 5, 1, 6], cutoff=2, limit=5, ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['waste, 25 %', 'ore, 50 %', 'rejected, 25 %']
    """
    x, y = require_array(grade, "grade").ravel(), require_array(other, "other").ravel()
    if len(x) != len(y) or not (known := np.isfinite(x + y)).any():
        raise InputError("grade and other need one value for each block, and a block with both.")
    x, y = x[known], y[known]
    rich, clean = (
        x >= require_not_negative(cutoff, "cutoff"),
        y <= require_not_negative(limit, "limit"),
    )
    ax = ax or panels(1)[0]
    for name, rows, colour, marker in [
        ("waste", ~rich, GREY, "."),
        ("ore", rich & clean, BLUE, "o"),
        ("rejected", rich & ~clean, ORANGE, "^"),
    ]:
        label = f"{name}, {100 * rows.mean():.0f} %"
        ax.scatter(x[rows], y[rows], 9, colour, marker=marker, lw=0, label=label)
    ax.axvline(cutoff, color=INK, lw=0.8)
    ax.axhline(limit, color=INK, lw=0.8)
    ax.set(xlabel=plain(labels[0]), ylabel=plain(labels[1]))
    # Without a frame, the key's markers would pass for blocks.
    ax.legend(loc="upper right", markerscale=2, handletextpad=0, frameon=True)
    return ax
