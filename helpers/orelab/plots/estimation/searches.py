"""A search around one target, seen from above."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_number, require_per_axis, require_type
from orelab.core.errors import InputError
from orelab.estimation import Search
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, panels
from orelab.plots.common.text import shows_names

_MOST_LABELS = 3
_LABEL = np.array([0.075, 0.04])  # Half a label's size, as a share of the map's.
_BESIDE = _LABEL * [(0, 1), (0, -1), (1, 0), (-1, 0)]
_CORNERS = 0.5 * np.array([(1, 1), (1, -1), (-1, 1), (-1, -1)])


@shows_names
def search_map(
    samples: pd.DataFrame,
    used: pd.DataFrame,
    centre: Sequence[float],
    search: Search,
    *,
    ax: Axes | None = None,
    length_unit: str = "m",
) -> Axes:
    """A plan of a 2D search: its outline, its quadrants and the samples that it used.

    Parameters
    ----------
    samples
        A frame with the `x` and `y` of all the samples.
    used
        A frame with the `x`, `y` and `weight` of the samples used: the `samples` of
        `ol.explain`. The weight sets a dot's area, and the heaviest are labelled.
    centre
        The (x, y) of the target.
    search
        The `ol.Search` to draw.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> line = pd.DataFrame({"x": [10, -20, 90], "y": 0, "weight": [0.8, 0.2, 0]})
    >>> ax = search_map(line, line[:2], (0, 0), Search(radius=30), ax=Figure().add_subplot())
    >>> [label.get_text() for label in ax.texts]
    ['0.80', '0.20']
    """
    require_type(search, "search", Search, "an ol.Search")
    places, chosen = read_coordinates(samples, "the samples"), read_coordinates(used, "used")
    if places.shape[1] != 2 or chosen.shape[1] != 2:
        raise InputError("search_map draws 2D samples. For a section, put its axes in x and y.")
    require_dimension(search.radius, 2, "The search radius")
    middle = np.array(require_per_axis(centre, 2, "centre", require_number))
    reach = np.abs(np.vstack([chosen - middle, _rim(search)])).max(initial=0)
    ax = ax or panels(1, height=4.6, width=4.8)[0]
    half = 1.1 * reach or 1
    ax.set(xlim=middle[0] + [-half, half], ylim=middle[1] + [-half, half])
    draw_search(ax, places, used, middle, search)
    frame_map(ax, length_unit)
    return ax


def draw_search(ax: Axes, places: Array, used: pd.DataFrame, centre: Array, search: Search) -> None:
    """Draw on axes whose limits are set."""
    span = float(np.ptp(ax.get_xlim()))
    ax.plot(*places.T, "o", color=GREY, ms=2.5, mew=0, zorder=1)
    ax.plot(*(centre + _rim(search)).T, color=INK, lw=1)
    if search.max_per_octant:
        for arm in _arms(search.radius or span):
            ax.plot(*np.array([centre - arm, centre + arm]).T, color=INK, lw=0.7, ls=":")
    at, weight = (
        read_coordinates(used, "used"),
        np.nan_to_num(number_column(used, "weight", "used")),
    )
    areas = 12 + 420 * np.abs(weight)
    ax.scatter(at[:, 0], at[:, 1], areas, BLUE, lw=0.4, ec="white", zorder=3)
    ax.plot(*centre, "+", color=ORANGE, ms=11, mew=2, zorder=4)
    taken = np.vstack([at, centre])
    for i in np.argsort(-weight.round(9), kind="stable")[:_MOST_LABELS]:
        spots = at[i] + span * _BESIDE * (1 + np.sqrt(areas[i]) / 30)
        room = np.abs((spots[:, None] - taken) / (span * _LABEL)).max(axis=2).min(axis=1)
        if weight[i] >= 0.005 and room.max() > 0.9:
            x, y = spot = spots[room.argmax()]
            taken = np.vstack([taken, spot + span * _LABEL * _CORNERS])
            text = ax.text(x, y, f"{weight[i]:.2f}", ha="center", va="center")
            text.set(size=9, zorder=5, path_effects=[withStroke(linewidth=3, foreground="white")])


def _arms(radius: float | Ellipsoid) -> Array:
    """The two half-axes, one to a row."""
    return np.linalg.inv(reducer(radius)[:2, :2]).T.astype(np.float64)


def _rim(search: Search) -> Array:
    if search.radius is None:
        return np.empty((0, 2))
    turn = np.linspace(0, 2 * np.pi, 121)
    return np.c_[np.cos(turn), np.sin(turn)] @ _arms(search.radius)
