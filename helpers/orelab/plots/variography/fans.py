"""Variogram maps, and the ground from which a direction takes its pairs."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_count, require_positive, require_type
from orelab.core.errors import InputError
from orelab.geometry.planes import Plane
from orelab.plots.common.frames import colour_bar
from orelab.plots.common.style import BLUE, GRADES, ORANGE, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.variography.direction import Direction


@shows_names
def variogram_map(
    fan: pd.DataFrame,
    plane: Plane | None = None,
    *,
    angle: float | None = None,
    ax: Axes | None = None,
    label: str = "Variogram γ",
    limits: tuple[float, float] | None = None,
    min_pairs: int = 10,
    length_unit: str = "m",
) -> Axes:
    """A variogram map: the variogram in every direction of one plane, as colours.

    A plan has north up. Any other plane has its strike to the right and its dip downwards.

    Parameters
    ----------
    fan
        A result of `ol.variogram_map`.
    plane
        The `ol.Plane` that it was computed in. By default it is horizontal.
    angle
        A direction to mark with a line, in degrees, measured as in the `angle` column of `fan`.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar.
    limits
        The two ends of the colour bar. By default they are the lowest and highest values.
    min_pairs
        Cells with fewer pairs than this are blank.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> cells = {"angle": [0, 90], "sector": 90, "lower": 0, "upper": 10, "gamma": [1, 4]}
    >>> ax = variogram_map(pd.DataFrame(cells).assign(pairs=[50, 3]), ax=Figure().add_subplot())
    >>> ax.collections[0].get_array().tolist()  # North and south. East and west have too few.
    [1.0, 1.0]
    """
    require_type(plane, "plane", (Plane, type(None)), "an ol.Plane or None")
    cells = fan_cells(fan, plane, require_count(min_pairs, "min_pairs"))
    cells.set_norm(Normalize(*limits or ()))
    cells.autoscale_None()
    ax, reach = ax or panels(1, height=4.4, width=5.4)[0], fan.upper.max()
    ax.add_collection(cells)
    if angle is not None:
        ax.plot(*(_on_page(angle, plane) * [[-reach], [reach]]).T, color=ORANGE)
    if plane is None or not plane.dip:
        names = "Lag east", "Lag north"
    else:
        names = (
            f"Lag towards {plane.strike:03.0f}°",
            "Lag up" if plane.dip == -90 else "Lag up the dip",
        )
    ends = -1.03 * reach, 1.03 * reach
    xlabel, ylabel = (with_unit(name, length_unit) for name in names)
    ax.set(xlim=ends, ylim=ends, aspect="equal", xlabel=xlabel, ylabel=ylabel)
    colour_bar(ax, cells, label, np.asarray(cells.get_array()))
    return ax


def fan_cells(fan: pd.DataFrame, plane: Plane | None, min_pairs: int) -> PolyCollection:
    """Each bin twice, as a pair is the same in either sense."""
    names = ("angle", "sector", "lower", "upper", "gamma", "pairs")
    table = np.array([number_column(fan, name, "the variogram map") for name in names])
    angle, sector, lower, upper, gamma, _ = table[:, table[-1] >= min_pairs, None]
    if not len(gamma):
        raise InputError(f"No cell has {min_pairs} pairs. Use a longer lag, or lower min_pairs.")
    arc = _on_page(angle + sector * np.linspace(-0.5, 0.5, 5), plane)
    rings = np.hstack([arc * lower[..., None], arc[:, ::-1] * upper[..., None]])
    return PolyCollection(
        [*rings, *-rings], array=np.tile(gamma[:, 0], 2), cmap=GRADES, lw=0, antialiaseds=False
    )


def _on_page(angle: Array | float, plane: Plane | None) -> Array:
    if plane is not None and plane.dip:
        return np.stack([cosdg(angle), -sindg(angle)], axis=-1)
    azimuth = angle + (plane.strike if plane else 0)
    return np.stack([sindg(azimuth), cosdg(azimuth)], axis=-1)


@shows_names
def direction_window(
    direction: Direction,
    lower: float,
    upper: float,
    *,
    centre: tuple[float, float] = (0, 0),
    ax: Axes | None = None,
) -> Axes:
    """A plan of the ground in which a sample finds its partners for a directional variogram.

    Parameters
    ----------
    direction
        An `ol.Direction` with no dip. Its tolerance and bandwidth shape the window.
    lower, upper
        The distances between which one bin lies. The bin is shaded, and the window ends at `upper`.
    centre
        The (x, y) of the sample.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> east = Direction(90, tolerance=45, bandwidth=20)
    >>> ax = direction_window(east, 90, 100, ax=Figure().add_subplot())
    >>> ax.patches[0].get_xy().max(axis=0).round().tolist()
    [100.0, 20.0]
    """
    require_type(direction, "direction", Direction, "an ol.Direction")
    if direction.dip or not 0 <= lower < require_positive(upper, "upper"):
        raise InputError("Give a direction with no dip, and distances with 0 ≤ lower < upper.")
    ax = ax or panels(1, height=4.4, width=4.6)[0]
    for sense in (1, -1):
        whole, part = (centre + sense * window_outline(direction, r, upper) for r in (0, lower))
        ax.fill(*whole.T, fc="none", ec=BLUE, lw=1.2)
        ax.fill(*part.T, fc=BLUE, alpha=0.25, lw=0)
    ax.set_aspect("equal")
    return ax


def window_outline(direction: Direction, lower: float, upper: float) -> Array:
    """(x, y) round one of the two halves."""
    radii = np.linspace(lower, upper, 60)
    width = direction.bandwidth or upper
    band = np.degrees(np.arcsin(width / radii.clip(width)))
    half, sweep = np.minimum(direction.tolerance, band), np.linspace(-1, 1, 40)
    turn = np.r_[-half, half[-1] * sweep, half[::-1], -half[0] * sweep]
    radius = np.r_[radii, [upper] * len(sweep), radii[::-1], [lower] * len(sweep)]
    return radius[:, None] * _on_page(direction.azimuth + turn, None)
