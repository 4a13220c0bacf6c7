"""Cutting a boundary into blocks, and how the pieces of two tilings lie on each other."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import shapely

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_type
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.polygons import Polygons, checked_outline
from orelab.geometry.solids import Solid
from orelab.geometry.targets import Blocks

MAX_OVERLAPS = 100_000_000
MAX_PARTS = 1_000_000
_CENTRES_AT_ONCE = 500_000


def checked_boundary(boundary: Any) -> Any:
    """Vertices, a shapely polygon, or Polygons taken together."""
    if isinstance(boundary, Polygons):
        return shapely.union_all(boundary._outlines)
    return checked_outline("boundary", boundary)


def clipped(shapes: Any, labels: pd.Index, boundary: Any) -> Polygons:
    """The parts of the shapes inside the boundary. Those with none are left out."""
    parts = shapely.intersection(shapes, boundary)
    for at in np.flatnonzero(shapely.get_type_id(parts) == shapely.GeometryType.GEOMETRYCOLLECTION):
        pieces = shapely.get_parts(parts[at])  # An edge along the boundary leaves a stray line.
        parts[at] = shapely.union_all(pieces[shapely.area(pieces) > 0])
    inside = shapely.area(parts) > 1e-12 * boundary.area
    if not inside.any():
        raise InputError("Nothing lies inside the boundary. Are both in the same coordinates?")
    return Polygons(dict(zip(labels[inside], parts[inside], strict=True)))


def blocks_within(grid: Blocks | BlockModel, boundary: Any) -> Polygons:
    """Cut 2D blocks to a boundary.

    Each part is a polygon, so there may be a million at most. `share_inside` has no such limit.

    Parameters
    ----------
    grid
        The `Blocks` or `BlockModel`, in 2D.
    boundary
        An outline in plan: a list of (x, y) vertices, a shapely polygon, or `Polygons` taken
        together.

    Returns
    -------
    `Polygons` of the parts inside the boundary, under the blocks' labels. A block that lies wholly
    outside is left out.

    Examples
    --------
    >>> boundary = [(0, 0), (15, 0), (15, 10), (0, 10)]
    >>> blocks_within(Blocks((0, 0), 10, (3, 1)), boundary).area.tolist()
    [100.0, 50.0]
    """
    require_type(grid, "grid", (Blocks, BlockModel), "ol.Blocks or an ol.BlockModel")
    if grid.dimension != 2 or not grid.index.is_unique:
        raise InputError("grid must be 2D, with a different label for each block.")
    if callable(boundary) or isinstance(boundary, Solid | Mapping):
        raise InputError(
            "boundary must be an outline in plan. For a solid, a pit or a function, use "
            "ol.share_inside."
        )
    outline = checked_boundary(boundary)
    parents = grid.grid if isinstance(grid, BlockModel) else grid
    near = _near(grid.coordinates, parents.size, outline)
    sides = grid[["dx", "dy"]].to_numpy()[near, None] if isinstance(grid, BlockModel) else grid.size
    corners = parents.turned(np.array([(1, -1), (1, 1), (-1, 1), (-1, -1)]) * sides / 2)
    return clipped(
        shapely.polygons(grid.coordinates[near, None] + corners), grid.index[near], outline
    )


def _near(places: Array, size: tuple[float, ...], outline: Any) -> Integers:
    """The positions of the blocks that may reach into the outline."""
    # A buffer's arcs are polygons that cut their corners, so go a little beyond half a diagonal.
    reach, near = outline.buffer(0.55 * np.linalg.norm(size)), [np.empty(0, np.int64)]
    for start in range(0, len(places), _CENTRES_AT_ONCE):
        centres = places[start : start + _CENTRES_AT_ONCE]
        near.append(start + np.flatnonzero(shapely.contains_xy(reach, centres)))
        if sum(map(len, near)) > MAX_PARTS:
            raise InputError(
                f"More than the limit of {MAX_PARTS:,} blocks lie in or beside the boundary, and "
                "each would become a polygon. Use larger blocks, or ol.share_inside for the share "
                "of each block that is inside."
            )
    return np.concatenate(near)


def overlap(first: Polygons, second: Polygons) -> pd.DataFrame:
    """The area that each polygon of one set shares with each polygon of another.

    Parameters
    ----------
    first, second
        The two sets, as `ol.Polygons`.

    Returns
    -------
    A table of areas, with a row for each of the first and a column for each of the second.

    Examples
    --------
    >>> square = Polygons({"a": [(0, 0), (2, 0), (2, 2), (0, 2)]})
    >>> overlap(square, Polygons({"b": [(1, 1), (5, 1), (5, 5), (1, 5)]}))
         b
    a  1.0
    """
    for polygons in (first, second):
        require_type(polygons, "Each argument", Polygons, "ol.Polygons")
    if len(first) * len(second) > MAX_OVERLAPS:
        raise InputError(f"The table would have more than the limit of {MAX_OVERLAPS:,} cells.")
    ours, theirs = np.array(first._outlines), np.array(second._outlines)
    rows, columns = shapely.STRtree(theirs).query(ours)
    areas = np.zeros((len(ours), len(theirs)))
    areas[rows, columns] = shapely.area(shapely.intersection(ours[rows], theirs[columns]))
    return pd.DataFrame(areas, first.index, second.index)
