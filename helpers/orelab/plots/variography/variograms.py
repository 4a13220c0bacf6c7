"""Experimental variograms and their models."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns
from orelab.core.errors import InputError
from orelab.plots.common.style import COLOURS, GREY, MARKERS, panels, plain, thousands, with_unit
from orelab.plots.common.text import shows_names
from orelab.variography.direction import Direction
from orelab.variography.experimental import by_direction
from orelab.variography.models import Model


@shows_names
def variogram(
    experimental: pd.DataFrame,
    model: Model | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
    length_unit: str = "m",
) -> Axes:
    """An experimental variogram in each of its directions, and the model along each.

    Points are larger where they rest on more pairs. A table with no direction gets the model's mean
    over all directions, and the legend says so if that matters. A downhole variogram is such a
    table: give it the holes' direction, as in the example.

    Parameters
    ----------
    experimental
        A result of `ol.variogram`, or any table with `distance`, `gamma` and `pairs`.
    model
        The variogram model to draw. By default a thin line joins the points.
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
    >>> downhole = pd.DataFrame({"distance": [5, 10], "gamma": [0.7, 1.0], "pairs": 90})
    >>> flat = ol.Spherical(1, ol.Ellipsoid(100, 100, 10))
    >>> for table in (downhole, downhole.assign(azimuth=0, dip=-90)):
    ...     ax = variogram(table, flat, ax=Figure().add_subplot())
    ...     print(ax.get_legend().get_texts()[0].get_text(), ax.lines[0].get_ydata()[-1].round(1))
    model: mean over all directions 0.7
    vertical 1.0
    """
    require_columns(experimental, ["distance", "gamma", "pairs"], "the experimental variogram")
    ax = ax or panels(1)[0]
    reach = 1.04 * experimental.distance.max()
    parts = by_direction(experimental)
    anisotropic = model is not None and model.dimension is not None
    for number, (direction, table) in enumerate(parts):
        draw_direction(ax, table, model, direction, number, reach)
        if anisotropic and direction is None:  # The pairs may all run one way, as down holes.
            ax.collections[-1].set_label("")
            ax.lines[-1].set_label("model: mean over all directions")
    if anisotropic or any(direction for direction, _ in parts):
        ax.legend(loc="upper right" if experimental.gamma.mean() < 0 else "lower right")
    frame_variogram(ax, unit, length_unit)
    low, high = 1.08 * min(ax.dataLim.y0, 0), 1.08 * max(ax.dataLim.y1, 0)  # A cross one may fall.
    ax.set(xlim=(0, reach), ylim=(low, high if high > low else 1))
    return ax


@shows_names
def variogram_comparison(
    tables: Mapping[str, pd.DataFrame],
    *,
    ax: Axes | None = None,
    label: str = "Variogram γ",
    level: float | None = None,
    length_unit: str = "m",
) -> Axes:
    """Several experimental variograms on one pair of axes.

    Parameters
    ----------
    tables
        A dict of variograms by name, each of one direction.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the vertical axis, since the tables may hold any measure.
    level
        A height to mark with a dashed line, such as the variance.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> raw = pd.DataFrame({"distance": [10, 20], "gamma": [0.8, 1.5], "pairs": 50})
    >>> tables = {"raw": raw, "cut": raw.assign(gamma=[0.5, 0.9])}
    >>> ax = variogram_comparison(tables, ax=Figure().add_subplot())
    >>> {dots.get_label(): dots.get_offsets()[-1].tolist() for dots in ax.collections}
    {'raw': [20.0, 1.5], 'cut': [20.0, 0.9]}
    """
    if not isinstance(tables, Mapping) or not tables:
        raise InputError("tables must map a name to each experimental variogram.")
    for name, table in tables.items():
        require_columns(table, ["distance", "gamma", "pairs"], f"the variogram '{name}'")
        if len(by_direction(table)) != 1:
            raise InputError(f"The variogram '{name}' must hold one direction. Name each apart.")
    ax = ax or panels(1)[0]
    for number, (name, table) in enumerate(tables.items()):
        draw_direction(ax, table, None, None, number, 0)
        ax.collections[-1].set_label(plain(name))
    if level is not None:
        ax.axhline(level, color=GREY, ls="--", lw=1)
    frame_variogram(ax, "", length_unit)
    top = 1.08 * max(level or 0, *(table.gamma.max() for table in tables.values()))
    ax.set(xlim=(0, None), ylim=(min(0, 1.08 * ax.dataLim.y0), top or 1), ylabel=label)
    ax.legend(loc="lower right")
    return ax


def draw_direction(
    ax: Axes,
    table: pd.DataFrame,
    model: Model | None,
    direction: Direction | None,
    number: int,
    reach: float,
) -> None:
    colour, marker = COLOURS[number % len(COLOURS)], MARKERS[number % len(MARKERS)]
    pairs = table.pairs.to_numpy()
    sizes = 8 + 34 * np.sqrt(pairs / pairs.max(initial=1))
    x, y = table.distance.to_numpy(), table.gamma.to_numpy()
    ax.scatter(x, y, sizes, colour, marker=marker, lw=0, label=name_of(direction), zorder=3)
    if model is None:
        ax.plot(x, y, color=colour, lw=0.7)
    else:  # Start just off zero, where the curve meets the nugget.
        distance = np.linspace(reach * 1e-4, reach, 120)
        ax.plot(distance, model.gamma(distance, direction), color=colour, lw=1.8)


def frame_variogram(ax: Axes, unit: str, length_unit: str) -> None:
    squared = f"({unit})²" if "/" in unit else f"{unit}²" if unit else ""
    ax.set_xlabel(with_unit("Distance", length_unit))
    ax.set_ylabel(f"Variogram γ, {squared}" if "/" in unit else with_unit("Variogram γ", squared))
    ax.yaxis.set_major_formatter(thousands())


def name_of(direction: Direction | None) -> str:
    if direction is None:
        return "all directions"
    if abs(direction.dip) == 90:
        return "vertical"
    dip = f", dip {direction.dip:.0f}°".replace("-", "−") if direction.dip else ""
    return f"azimuth {direction.azimuth:.0f}°{dip}"
