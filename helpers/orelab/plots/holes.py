"""Drillholes in plan, in section and as a log."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_columns,
    require_number,
    require_per_axis,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError
from orelab.files._layout import tidy_name
from orelab.geometry.rotation import rotation
from orelab.plots.maps import colour_bar, frame_map
from orelab.plots.style import BLUE, COLOURS, GRADES, GREY, INK, PALE, panels, plain, with_unit
from orelab.samples.drilling.drillholes import Drillholes

_MAX_NAMED = 15
Limits = tuple[float, float] | None


def hole_plan(
    holes: Drillholes,
    value: str | None = None,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    limits: Limits = None,
    length_unit: str = "m",
) -> Axes:
    """Collars and traces from above, coloured by a grade or a code if one is named.

    The options are those of `sample_map`. By default the colours end at the 98th percentile.
    """
    ax = ax or panels(1, height=5.2, width=6.6)[0]
    _draw(ax, holes, value, np.eye(3), np.zeros(3), np.inf, (label, limits, length_unit))
    return ax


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
    """The holes on a vertical section that runs towards `azimuth`, through an (x, y).

    Only what lies in a slab of this `width` is drawn; with none, everything is. By default the
    section passes through the middle of the collars.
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

    traces = holes.traces(step=max(holes.collar.total_depth.max() / 100, 1e-3))
    path, names = seen(traces), traces.hole.to_numpy()
    inside, top = np.abs(path[:, 2]) <= half, (traces.depth == 0).to_numpy()
    if not inside.any():
        raise InputError("No hole passes through this section. Move it with through=, or widen it.")
    broken = np.insert(np.where(inside[:, None], path, np.nan), np.flatnonzero(top), np.nan, axis=0)
    ax.plot(*broken.T[:2], color=GREY, lw=0.6, zorder=1)
    ax.plot(*path[top & inside].T[:2], "o", color=INK, ms=2.5, zorder=3)
    toes = pd.DataFrame(path[inside, :2]).groupby(names[inside], sort=False).last()
    if len(toes) <= _MAX_NAMED:  # At the toes, since a fan of holes shares its collar.
        room, named = np.ptp(path[inside, :2], axis=0).max() / 25, np.empty((0, 2))
        for name, place in zip(toes.index, toes.to_numpy(), strict=True):
            if (np.abs(named - place) > (room, 2 * room)).any(axis=1).all():
                named = np.vstack([named, place])
                ax.annotate(
                    plain(name),
                    tuple(place),
                    (0, -4),
                    textcoords="offset points",
                    size=8,
                    rotation=90,
                    ha="center",
                    va="top",
                )
        ax.margins(0.08, 0.2)
    label, limits, length_unit = look
    frame_map(ax, length_unit)
    if value is not None:
        rows = _with_values(holes.intervals, name := tidy_name(value))
        ends = np.stack(
            [seen(holes.locate(rows.hole, rows[d])) for d in ("depth_from", "depth_to")], 1
        )
        shown = np.abs(ends[:, :, 2].mean(axis=1)) <= half
        _colour(ax, ends[shown, :, :2], rows[name], shown, label or plain(value), limits)


def _with_values(intervals: pd.DataFrame, name: str) -> pd.DataFrame:
    require_columns(intervals, [name], "the intervals")
    if intervals[name].isna().all():
        raise InputError(f"No interval has a value of '{name}'.")
    return intervals[intervals[name].notna()]


def _colour(
    ax: Axes,
    segments: Array,
    column: "pd.Series[float]",
    shown: np.ndarray,
    label: str,
    limits: Limits,
) -> None:
    if column.dtype.kind in "iuf":
        values = column.to_numpy(np.float64)[shown]
        order, scale = (
            np.argsort(values),
            Normalize(*limits or (column.min(), column.quantile(0.98))),
        )
        lines = LineCollection(
            list(segments[order]),
            array=values[order],
            cmap=GRADES,
            norm=scale,
            lw=2.5,
            capstyle="projecting",
        )
        ax.add_collection(lines)
        colour_bar(ax, lines, label, values)
        return
    colours, keys = _code_colours(column), {}
    ax.add_collection(
        LineCollection(
            list(segments),
            colors=[colours[code] for code in column[shown]],
            lw=2.5,
            capstyle="projecting",
        )
    )
    for code, colour in colours.items():
        keys["others" if colour == PALE else plain(code)] = Line2D([], [], color=colour, lw=4)
    ax.legend(keys.values(), keys, title=label, loc="upper left", bbox_to_anchor=(1, 1))


def _code_colours(column: "pd.Series[float]") -> dict[object, str]:
    """The commonest codes get the colours that can be told apart."""
    codes = column.value_counts().index
    return {code: COLOURS[rank] if rank < len(COLOURS) else PALE for rank, code in enumerate(codes)}


def hole_log(
    holes: Drillholes,
    hole: str,
    values: str | Sequence[str],
    *,
    axes: Sequence[Axes] | None = None,
    length_unit: str = "m",
) -> list[Axes]:
    """One hole against depth: bars for each grade, and a named strip for each column of codes."""
    require_type(holes, "holes", Drillholes, "ol.Drillholes")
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
            _strip(ax, rows, column, _code_colours(every[tidy_name(name)]), collar.total_depth)
        ax.set(xlabel=plain(name), ylim=(collar.total_depth or 1, 0))
        ax.tick_params(labelleft=ax is tracks[0])
    tracks[0].set(ylabel=with_unit("Depth", length_unit), title=f"Hole {plain(collar.hole)}")
    return tracks


def _strip(
    ax: Axes,
    rows: pd.DataFrame,
    column: "pd.Series[float]",
    colours: dict[object, str],
    depth: float,
) -> None:
    new = (column != column.shift()) | (rows.depth_from != rows.depth_to.shift())
    for _, run in rows[column.notna()].groupby(new.cumsum()):
        top, bottom, code = run.depth_from.iloc[0], run.depth_to.iloc[-1], column[run.index[0]]
        ax.axhspan(top, bottom, fc=colours[code], alpha=0.55, ec="white", lw=0.5)
        if bottom - top > depth / 40:
            ax.text(0.5, (top + bottom) / 2, plain(code), ha="center", va="center", size=8)
    ax.set(xlim=(0, 1), xticks=[])
