"""Drillholes in plan, in section and as a log."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.arrays import Array
from orelab.core.checks import (
    either,
    require_columns,
    require_number,
    require_per_axis,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError
from orelab.files.column_names import tidy_name
from orelab.geometry.rotation import rotation
from orelab.plots.common.codes import code_colours
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import BLUE, PALE, panels, plain, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.spatial._intervals import Limits, draw_intervals, draw_strip
from orelab.plots.spatial.traces import draw_paths, interval_ends, name_holes, trace_step
from orelab.samples.drilling.drillholes import Drillholes

_MAX_NAMED = 15


@shows_names
def hole_plan(
    holes: Drillholes,
    value: str | None = None,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    limits: Limits = None,
    length_unit: str = "m",
) -> Axes:
    """A plan of the collars and traces of drillholes, coloured by a grade or a code.

    Parameters
    ----------
    holes
        The `ol.Drillholes` to draw. Up to 15 holes are named, at their toes.
    value
        A column of the intervals, with grades or codes. By default the traces are grey.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar or the legend. By default it is the column's.
    limits
        The two ends of the colour bar. By default they are the lowest grade and the 98th
        percentile.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 90, "dip": -60})
    >>> assay = pd.DataFrame({"hole": "A", "from": [0, 4], "to": [4, 10], "au": [1, 3]})
    >>> holes = Drillholes(collar, None, assay, dips="negative down")
    >>> ax = hole_plan(holes, ax=Figure().subplots())
    >>> ax.lines[0].get_xydata()[-1].round(2).tolist()  # The toe lies 10 cos 60° to the east.
    [5.0, 0.0]
    """
    ax = ax or panels(1, height=5.2, width=6.6)[0]
    _draw(ax, holes, value, np.eye(3), np.zeros(3), np.inf, (label, limits, length_unit))
    return ax


@shows_names
def hole_section(
    holes: Drillholes,
    value: str | None = None,
    *,
    azimuth: float = 90,
    through: Sequence[float] | None = None,
    width: float | None = None,
    ax: Axes | None = None,
    label: str | None = None,
    limits: Limits = None,
    length_unit: str = "m",
) -> Axes:
    """A vertical section of drillholes, coloured by a grade or a code.

    Parameters
    ----------
    holes
        The `ol.Drillholes` to draw. Up to 15 holes are named, at their toes.
    value
        A column of the intervals, with grades or codes. By default the traces are grey.
    azimuth
        The direction in which the section runs from left to right, in degrees clockwise from north.
    through
        An (x, y) on the section. By default it is the middle of the collars.
    width
        The thickness of the slab of ground to draw, half on each side of the section. By default
        everything is drawn.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar or the legend. By default it is the column's.
    limits
        The two ends of the colour bar. By default they are the lowest grade and the 98th
        percentile.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 90, "dip": -60})
    >>> assay = pd.DataFrame({"hole": "A", "from": [0, 4], "to": [4, 10], "au": [1, 3]})
    >>> holes = Drillholes(collar, None, assay, dips="negative down")
    >>> ax = hole_section(holes, azimuth=270, ax=Figure().subplots())
    >>> ax.lines[0].get_xydata()[-1].round(2).tolist()  # The toe, with west to the right.
    [-5.0, -8.66]
    """
    require_type(holes, "holes", Drillholes, "ol.Drillholes")
    along, across, up = rotation(require_number(azimuth, "azimuth"))
    middle = holes.collar[["x", "y"]].mean().tolist() if through is None else through
    origin = np.r_[require_per_axis(middle, 2, "through", require_number), 0]
    half = np.inf if width is None else require_positive(width, "width") / 2
    ax = ax or panels(1, height=4.8, width=8)[0]
    _draw(
        ax, holes, value, np.array([along, up, across]), origin, half, (label, limits, length_unit)
    )
    start = f"Distance towards {azimuth:g}° from x = {origin[0]:.0f}, y = {origin[1]:.0f}"
    ax.set(xlabel=with_unit(start, length_unit), ylabel=with_unit("Elevation", length_unit))
    return ax


def _draw(
    ax: Axes,
    holes: Drillholes,
    value: str | None,
    axes: Array,
    origin: Array,
    half: float,
    look: tuple[str | None, Limits, str],
) -> None:
    """The first two `axes` span the picture, and the third measures the distance from it."""
    require_type(holes, "holes", Drillholes, "ol.Drillholes")

    def seen(places: pd.DataFrame) -> Array:
        return (places[["x", "y", "z"]].to_numpy() - origin) @ axes.T

    traces = holes.traces(step=trace_step(holes))
    path, names = seen(traces), traces.hole.to_numpy()
    inside, top = np.abs(path[:, 2]) <= half, (traces.depth == 0).to_numpy()
    if not inside.any():
        raise InputError("No hole passes through this section. Move it with through=, or widen it.")
    broken = np.insert(np.where(inside[:, None], path, np.nan), np.flatnonzero(top), np.nan, axis=0)
    draw_paths(ax, broken, path[top & inside])
    toes = pd.DataFrame(path[inside, :2]).groupby(names[inside], sort=False).last()
    if len(toes) <= _MAX_NAMED:
        room = np.ptp(path[inside, :2], axis=0).max() / 25
        name_holes(ax, list(toes.index), toes.to_numpy(), (room, 2 * room))
        ax.margins(0.08, 0.2)
    label, limits, length_unit = look
    frame_map(ax, length_unit)
    if value is not None:
        rows = _with_values(holes.intervals, name := tidy_name(value))
        ends = (interval_ends(holes, rows)[0] - origin) @ axes.T
        shown = np.abs(ends[:, :, 2].mean(axis=1)) <= half
        draw_intervals(ax, ends[shown, :, :2], rows[name], shown, label or plain(value), limits)


def _with_values(intervals: pd.DataFrame, name: str) -> pd.DataFrame:
    require_columns(intervals, [name], "the intervals")
    if intervals[name].isna().all():
        raise InputError(f"No interval has a value of '{name}'.")
    return intervals[intervals[name].notna()]


@shows_names
def hole_log(
    holes: Drillholes,
    hole: str,
    values: str | Sequence[str] | None = None,
    *,
    axes: Sequence[Axes] | None = None,
    length_unit: str = "m",
    value: str | Sequence[str] | None = None,
) -> list[Axes]:
    """A log of one hole against depth, with bars for each grade and a named strip for each code.

    Parameters
    ----------
    holes
        The `ol.Drillholes` that hold the hole.
    hole
        The hole's name.
    values
        The older name of `value`.
    axes
        One axes for each column. By default a new figure is made.
    length_unit
        The unit of depth, as the axis label should give it.
    value
        The column of the intervals to draw, or a list of columns. Either this or `values` must be
        given.

    Returns
    -------
    A list of the axes, one for each column.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 90, "dip": -60})
    >>> assay = pd.DataFrame({"hole": "A", "from": [0, 4], "to": [4, 10], "au": [1, 3]})
    >>> holes = Drillholes(collar, None, assay, dips="negative down")
    >>> (ax,) = hole_log(holes, "A", "au", axes=[Figure().subplots()])
    >>> ax.dataLim.max.tolist(), bool(ax.yaxis_inverted())  # The highest grade, and the depth.
    ([3.0, 10.0], True)
    """
    require_type(holes, "holes", Drillholes, "ol.Drillholes")
    if (values := either("value", value, "values", values)) is None:
        raise InputError("Give value: the name of a column to draw, or a list of names.")
    names, every = [values] if isinstance(values, str) else list(values), holes.intervals
    require_columns(every, [tidy_name(name) for name in names], "the intervals")
    collar = holes.collar.iloc[holes._numbers(hole)[0]]
    rows = every[every.hole == collar.hole]
    tracks = (
        panels(len(names), height=6, width=1 + 1.9 * len(names)) if axes is None else list(axes)
    )
    if len(tracks) != len(names):
        raise InputError(f"axes must be {len(names)}: one for each of the values.")
    for ax, name in zip(tracks, names, strict=True):
        column = rows[tidy_name(name)]
        if column.dtype.kind in "iuf":
            depths, grades = (
                rows[["depth_from", "depth_to"]].to_numpy(),
                column.to_numpy(np.float64),
            )
            outline = np.c_[np.zeros(len(rows)), grades, grades, np.zeros(len(rows))]
            ax.fill_betweenx(
                depths.repeat(2, axis=1).ravel(), np.nan_to_num(outline).ravel(), color=BLUE, lw=0
            )
            for top, bottom in depths[np.isnan(grades)]:
                ax.axhspan(top, bottom, color=PALE, alpha=0.5, lw=0)
            ax.set_xlim(left=min(0, np.nan_to_num(grades).min(initial=0)))
        else:
            draw_strip(ax, rows, column, code_colours(every[tidy_name(name)]), collar.total_depth)
        ax.set(xlabel=plain(name), ylim=(collar.total_depth or 1, 0))
        ax.tick_params(labelleft=ax is tracks[0])
    tracks[0].set(ylabel=with_unit("Depth", length_unit), title=f"Hole {plain(collar.hole)}")
    return tracks
