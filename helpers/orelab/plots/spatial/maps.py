"""Plans of samples and of polygons."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.colors import Normalize
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from orelab.core.checks import require_array, require_type
from orelab.core.errors import InputError
from orelab.geometry.polygons import Polygons
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import GRADES, GREY, PALE, panels, plain
from orelab.plots.common.text import shows_names
from orelab.samples.located import usable_rows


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
    """A plan of samples, coloured by their value, with the highest on top.

    Parameters
    ----------
    samples
        A frame with `x` and `y`. Samples in 3D are seen from above.
    value
        The column to draw. Samples with no value are left out, with a warning.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar. By default it is the column's.
    limits
        The two ends of the colour bar. By default they are the lowest and highest values. Give the
        same limits to maps that are to be compared.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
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
def polygon_map(
    polygons: Polygons,
    values: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    label: str = "",
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
) -> Axes:
    """A plan of polygons, each coloured by a value.

    Parameters
    ----------
    polygons
        The `ol.Polygons` to draw.
    values
        A number for each polygon, in order. A Series is matched to the polygons by name. By default
        they are all drawn in grey.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar.
    limits
        The two ends of the colour bar. By default they are the lowest and highest values.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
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
