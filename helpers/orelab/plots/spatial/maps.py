"""Plans of samples, blocks and polygons."""

from typing import Any, Literal

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PatchCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array, require_type
from orelab.core.errors import InputError
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.polygons import Polygons
from orelab.plots.common.style import GRADES, GREY, PALE, panels, plain, thousands, with_unit
from orelab.plots.common.text import shows_names
from orelab.samples.located import usable_rows

_MAX_CELLS = 25_000_000


@shows_names
def sample_map(
    samples: pd.DataFrame,
    value: str,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
) -> Axes:
    """Samples in plan, coloured by value, the highest on top.

    `label` names the colour bar, and `limits` are its ends: give compared maps the same ones.

    >>> from matplotlib.figure import Figure
    >>> samples = pd.DataFrame({"x": [0, 5, 9], "y": [0, 2, 4], "au": [7, 1, 3]})
    >>> sample_map(samples, "au", ax=Figure().subplots()).collections[0].get_array().tolist()
    [1.0, 3.0, 7.0]
    """
    _, places, values = usable_rows(samples, value)
    ax = ax or panels(1, height=4.8, width=5.6)[0]
    order, size = np.argsort(values, kind="stable"), np.clip(9000 / len(values), 2, 36)
    x, y = places[order, :2].T
    dots = ax.scatter(x, y, size, values[order], cmap=GRADES, norm=Normalize(*limits or ()), lw=0)
    frame_map(ax, length_unit)
    colour_bar(ax, dots, label or plain(value), values)
    return ax


@shows_names
def block_map(
    blocks: pd.DataFrame,
    value: str = "estimate",
    *,
    ax: Axes | None = None,
    label: str | None = None,
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
) -> Axes:
    """One level of a regular grid, from a frame of centres such as `krige` returns.

    Absent and unestimated blocks are white. The options are those of `sample_map`.

    >>> from matplotlib.figure import Figure
    >>> blocks = pd.DataFrame({"x": [5, 15, 5], "y": [5, 5, 15], "estimate": [1, 2, 3]})
    >>> block_map(blocks, ax=Figure().subplots()).images[0].get_array().tolist()
    [[1.0, 2.0], [3.0, None]]
    """
    values = number_column(blocks, value, "the blocks")
    if (grid := Raster.of(blocks)) is None:
        raise InputError(
            "block_map needs one level of a regular grid. Pick one z, or use sample_map."
        )
    ax = ax or panels(1, height=4.8, width=5.6)[0]
    image = grid.draw(ax, values, GRADES, Normalize(*limits or ()))
    frame_map(ax, length_unit)
    colour_bar(ax, image, label or plain(value), values)
    return ax


@shows_names
def polygon_map(
    polygons: Polygons,
    values: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "",
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
) -> Axes:
    """Outlines, coloured by a value each if there is one. A Series is matched to them by name.

    The options are those of `sample_map`.

    >>> from matplotlib.figure import Figure
    >>> outlines = {"west": [(0, 0), (4, 0), (0, 4)], "east": [(5, 0), (9, 0), (9, 4)]}
    >>> grades = pd.Series({"east": 8, "west": 2})
    >>> ax = polygon_map(Polygons(outlines, spacing=1), grades, ax=Figure().subplots())
    >>> ax.collections[0].get_array().tolist()
    [2.0, 8.0]
    """
    require_type(polygons, "polygons", Polygons, "ol.Polygons")
    matched = values.reindex(polygons.index) if isinstance(values, pd.Series) else values
    numbers = None if matched is None else require_array(matched, "values")
    if numbers is not None and (numbers.shape != (len(polygons),) or np.isnan(numbers).all()):
        raise InputError(f"values must be one number for each of the {len(polygons)} polygons.")
    ax = ax or panels(1, height=4.8, width=5.6)[0]
    patches = [PathPatch(outline_path(shape)) for shape in polygons.outlines.values()]
    shapes = PatchCollection(patches, cmap=GRADES, norm=Normalize(*limits or ()), ec=GREY, lw=0.4)
    if numbers is None:
        shapes.set(facecolor=PALE)
    else:
        shapes.set(array=numbers)
    ax.add_collection(shapes)
    ax.autoscale_view()
    frame_map(ax, length_unit)
    if numbers is not None:
        colour_bar(ax, shapes, label, numbers)
    return ax


def outline_path(shape: Any) -> Path:
    # Once normalised, holes run the other way.
    rings = shapely.get_rings(shapely.get_parts(shapely.normalize(shape)))
    return Path.make_compound_path(
        *(Path(np.array(ring.coords)[:, :2], closed=True) for ring in rings)
    )


class Raster:
    """Where each row of a frame falls in an image."""

    def __init__(self, places: Array, steps: Array) -> None:
        low, high = places.min(axis=0), places.max(axis=0)
        self._cells = np.rint((places - low) / steps).astype(np.int64)
        (left, bottom), (right, top) = low - steps / 2, high + steps / 2
        self.extent = (left, right, bottom, top)

    @classmethod
    def of(cls, blocks: pd.DataFrame) -> "Raster | None":
        """None unless the rows are distinct cells of one regular grid, at one level."""
        coordinates = read_coordinates(blocks, "the blocks")
        if not len(blocks) or not np.isfinite(coordinates).all():
            return None
        places, levels = coordinates[:, :2], np.unique(coordinates[:, 2:])
        gaps = [np.diff(np.unique(axis.round(7))) for axis in places.T]
        known = [gap.sum() / np.round(gap / gap.min()).sum() for gap in gaps if len(gap)] or [1.0]
        steps = np.array([known[0], known[-1]])
        cells = (places - places.min(axis=0)) / steps
        regular = np.abs(cells - cells.round()).max() < 0.05
        if len(levels) > 1 or not regular or (cells.max(axis=0) + 1).prod() > _MAX_CELLS:
            return None
        return None if pd.DataFrame(cells.round()).duplicated().any() else cls(places, steps)

    @property
    def filled(self) -> float:
        """The share of the image that the rows cover."""
        return len(self._cells) / (self._cells.max(axis=0) + 1).prod()

    def draw(self, ax: Axes, values: Array, colours: Colormap, scale: Normalize) -> AxesImage:
        image = np.full(self._cells.max(axis=0)[::-1] + 1, np.nan)
        image[self._cells[:, 1], self._cells[:, 0]] = values
        return ax.imshow(
            image, colours, scale, extent=self.extent, origin="lower", interpolation="nearest"
        )


def frame_map(ax: Axes, length_unit: str, upright: bool = False) -> None:
    """`upright` turns the y labels along their axis, for a figure whose margins are fixed."""
    ax.set(aspect="equal", xlabel=with_unit("x", length_unit), ylabel=with_unit("y", length_unit))
    longest = max(np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim()))
    for axis, ends in [(ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())]:
        wordy = np.abs(ends).max() >= 1e4  # As UTM coordinates are.
        most = 2 if wordy else 3 if np.ptp(ends) < longest / 3 else 4
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=2))
    for label in ax.get_yticklabels() if upright else []:
        label.set(rotation=90, va="center")


def colour_bar(ax: Axes, colours: ScalarMappable, label: str, values: Array) -> None:
    """A bar as tall as the map, with an arrow at an end that some values lie beyond."""
    low, high = colours.get_clim()
    ends: tuple[Literal["neither", "min", "max", "both"], ...] = ("neither", "min", "max", "both")
    extend = ends[int((values < low).any()) + 2 * int((values > high).any())]
    slim = min(1, 1.2 * np.ptp(ax.get_ylim()) / np.ptp(ax.get_xlim()))  # For long sections.
    beside = ax.inset_axes((1 + 0.03 * slim, 0, 0.04 * slim**0.7, 1))
    ax.figure.colorbar(colours, cax=beside, label=label, extend=extend, format=thousands())
