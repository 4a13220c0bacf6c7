"""Areas of influence: the polygonal and sectional methods, in which one sample speaks for each."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely

from orelab.core.arrays import Array
from orelab.core.checks import require_columns
from orelab.core.errors import InputError, counted, listed, warn
from orelab.estimation.engine.neighbours import find_neighbours
from orelab.estimation.search import Search
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import coordinate_frame, in_space, read_coordinates
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks, Points
from orelab.geometry.tilings import checked_boundary, clipped
from orelab.samples.located import distinct_places, locate


def polygons_of_influence(samples: pd.DataFrame, boundary: Any) -> Polygons:
    """For each 2D sample, the exact area in the boundary that is nearer to it than to others.

    Parameters
    ----------
    samples
        The places of the samples, with `x` and `y`. One outside the boundary counts, if it is the
        nearest to some of the inside.
    boundary
        The outline of the ground: a list of (x, y) vertices, a shapely polygon, or Polygons.

    Returns
    -------
    Polygons under the samples' row labels, so that the samples' columns are their estimates.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [1, 5], "y": [1, 1]})
    >>> polygons_of_influence(samples, [(0, 0), (10, 0), (10, 2), (0, 2)]).area.tolist()
    [6.0, 14.0]
    """
    places, outline = _places(samples), checked_boundary(boundary)
    centre = places.mean(axis=0)  # UTM coordinates would cost the diagram its precision.
    points = shapely.points(places - centre)
    frame = shapely.transform(outline.envelope, lambda at: at - centre)
    if len(points) == 1:
        return _influences(np.array([outline]), samples.index, outline)
    cells = shapely.get_parts(
        shapely.voronoi_polygons(shapely.multipoints(points), extend_to=frame)
    )
    own = cells[shapely.STRtree(cells).query_nearest(points, all_matches=False)[1]]
    return _influences(shapely.transform(own, lambda at: at + centre), samples.index, outline)


def sectional_blocks(samples: pd.DataFrame, boundary: Any, by: str = "section") -> Polygons:
    """As `polygons_of_influence`, but rectangles, halfway to the next section and sample.

    Parameters
    ----------
    samples, boundary
        As for `polygons_of_influence`. The outer rectangles run on to the boundary.
    by
        The name of the column that says which section each sample is on. Sections run along y, and
        each lies at the mean x of its samples.

    Returns
    -------
    Polygons under the samples' row labels.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [1, 1, 5], "y": [0, 1, 1], "section": ["a", "a", "b"]})
    >>> sectional_blocks(samples, [(0, 0), (10, 0), (10, 2), (0, 2)]).area.tolist()
    [1.5, 4.5, 14.0]
    """
    places, outline = _places(samples), checked_boundary(boundary)
    require_columns(samples, [by], "the samples")
    section, names = pd.factorize(samples[by])
    if (section < 0).any():
        raise InputError(
            f"Column '{by}' is empty for {counted(int(np.sum(section < 0)), 'sample')}."
        )
    reach = np.vstack([places, np.reshape(outline.bounds, (2, 2))])
    low, high = reach.min(axis=0) - 1, reach.max(axis=0) + 1
    left, right = _halfway(
        np.bincount(section, places[:, 0]) / np.bincount(section), low[0], high[0], "sections", "x"
    )
    bottom, top = np.empty((2, len(places)))
    for number, name in enumerate(names):
        on = section == number
        bottom[on], top[on] = _halfway(
            places[on, 1], low[1], high[1], f"samples of section '{name}'", "y"
        )
    return _influences(
        shapely.box(left[section], bottom, right[section], top), samples.index, outline
    )


def _halfway(
    positions: Array, low: float, high: float, what: str, axis: str
) -> tuple[Array, Array]:
    ordered, rank = np.unique(positions, return_inverse=True)
    if len(ordered) < len(positions):
        raise InputError(f"Two {what} have the same {axis}. Sections must run along y.")
    edges = np.r_[low, (ordered[1:] + ordered[:-1]) / 2, high]
    return edges[rank], edges[rank + 1]


def _places(samples: pd.DataFrame) -> Array:
    places = read_coordinates(samples, "the samples")
    if places.shape[1] != 2:
        raise InputError(
            "The samples are 3D. Take them into the vein's plane with Plane.to_plane, or drop z."
        )
    if not len(places) or not np.isfinite(places).all() or not samples.index.is_unique:
        raise InputError(
            "The samples need coordinates in every row, and a different label for each."
        )
    place = distinct_places(in_space(places))[1]
    if len(twins := samples.index[np.flatnonzero(np.bincount(place)[place] > 1)]):
        raise InputError(
            f"Samples share a place, in rows {listed(twins, 6)}. Average them into one first."
        )
    return places


def _influences(cells: Any, labels: pd.Index, outline: Any) -> Polygons:
    polygons = clipped(cells, labels, outline)
    if idle := len(labels) - len(polygons):
        warn(
            f"Left out {counted(idle, 'sample')} with no area inside the boundary.",
            "samples without ground",
            idle,
        )
    return polygons


def polygon_weights(samples: pd.DataFrame, value: str, boundary: Any) -> pd.Series[float]:
    """Declustering weights: each sample's share of the ground that is nearer to it than to others.

    Samples on the edge get whatever the boundary leaves them, so draw it with care.

    Parameters
    ----------
    samples, value
        The samples, and the name of the grade's column. Rows without that grade get no weight.
    boundary
        An outline, for exact areas in 2D. Or Blocks, Points or a BlockModel that fill the ground,
        in 2D or 3D. Each of those counts for the sample nearest to its centre.

    Returns
    -------
    A weight for each row of the samples. They sum to 1, and are NaN for unusable rows.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [1, 5], "y": [1, 1], "au": [9, 2]})
    >>> polygon_weights(samples, "au", [(0, 0), (10, 0), (10, 2), (0, 2)]).round(6).tolist()
    [0.3, 0.7]
    """
    located = locate(samples, value)
    if isinstance(boundary, Blocks | Points | BlockModel):
        nearest = find_neighbours(located, boundary, Search(1)).of(slice(0, len(boundary)))[:, 0]
        volumes = boundary["volume"] if isinstance(boundary, BlockModel) else None
        held = np.bincount(nearest, volumes, len(located)).astype(np.float64)
        if idle := int((held == 0).sum()):
            warn(
                f"Gave no weight to {counted(idle, 'sample')} that no centre is nearest to. If "
                "they lie inside the ground, use a finer grid.",
                "samples without ground",
                idle,
            )
    else:
        places = coordinate_frame((located.local + located.origin)[:, : located.dimension])
        cells = polygons_of_influence(places, boundary)
        held = cells.area.reindex(places.index, fill_value=0).to_numpy().astype(np.float64)
    each = held / held.sum() / np.bincount(located.of_row[located.of_row >= 0])
    return pd.Series(np.r_[each, np.nan][located.of_row], samples.index, name="weight")
