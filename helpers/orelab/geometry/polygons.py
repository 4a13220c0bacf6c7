"""Irregular outlines in a plane, as targets."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_array, require_positive, require_type
from orelab.core.errors import InputError, listed
from orelab.core.values import settle
from orelab.geometry.coordinates import in_space
from orelab.geometry.targets import MAX_POINTS, Support, Targets

_DEFAULT_CELLS = 400
_MOST_COUNTED = 5000  # More polygons than this are not meshed merely to be printed.
_MAX_MESH = 20_000_000
_MAX_CELLS = 40_000_000  # In all the outlines together, at 32 bytes each.


class Polygons(Targets):
    """Named outlines in a plane, each estimated as the mean over its area.

    A square mesh is laid over each outline. Each cell is cut to the outline and stands at its own
    centroid, weighted by its area, so that no sliver falls between the points.

    Parameters
    ----------
    outlines
        A dict of names and outlines. An outline is a list of (x, y) vertices, clockwise or
        anticlockwise, or a shapely polygon, which may have holes or several parts.
    spacing
        The side of the mesh's cells, in the unit of the coordinates. By default each outline gets
        about 400 cells.
    points
        A dict with a list of (x, y) for each name. These points have equal weights and replace the
        mesh, to reproduce what another program did.

    Examples
    --------
    >>> stopes = Polygons({"7": [(0, 0), (108, 0), (108, 4), (0, 4)]}, spacing=1)
    >>> float(stopes.area["7"]), len(stopes.points_of("7"))
    (432.0, 432)
    """

    spacing: float | None
    _outlines: tuple[Any, ...]

    def __init__(
        self,
        outlines: Mapping[Any, Any],
        spacing: float | None = None,
        *,
        points: Mapping[Any, ArrayLike] | None = None,
    ) -> None:
        require_type(outlines, "outlines", Mapping, "a dict of names and vertices")
        if not outlines:
            raise InputError("outlines is empty: give at least one polygon.")
        if spacing is not None and points is not None:
            raise InputError("Give spacing or points, not both.")
        spacing = None if spacing is None else require_positive(spacing, "spacing")
        shapes = {name: checked_outline(name, vertices) for name, vertices in outlines.items()}
        centres = shapely.get_coordinates(shapely.centroid(list(shapes.values())))
        settle(self, index=pd.Index(list(shapes)), coordinates=centres)
        settle(self, spacing=spacing, _outlines=tuple(shapes.values()))
        if spacing is not None or points is not None:  # These can be wrong, so try them now.
            settle(self, supports=self._meshed(points))

    @cached_property
    def supports(self) -> tuple[Support, ...]:
        """Made on first use, since many polygons are only ever measured."""
        return self._meshed(None)

    def _meshed(self, points: Mapping[Any, ArrayLike] | None) -> tuple[Support, ...]:
        if points is None and self._cells() > _MAX_CELLS:
            raise InputError(
                f"The {len(self):,} polygons need about {self._cells():,.0f} points, and the limit "
                f"is {_MAX_CELLS:,}. Give them a wider spacing, as in ol.Polygons(polygons."
                "outlines, spacing=5), or use ol.Blocks."
            )
        supports = []
        for (name, shape), centre in zip(self.outlines.items(), self.coordinates, strict=True):
            at, areas = (
                _mesh(name, shape, self.spacing) if points is None else _listed(name, points)
            )
            supports.append(Support(in_space(at - centre), areas / areas.sum()))
        return tuple(supports)

    def _cells(self) -> float:
        """About how many cells the meshes have, without making them."""
        if self.spacing is None:
            return _DEFAULT_CELLS * len(self)
        return float((self.area / self.spacing / self.spacing).clip(upper=MAX_POINTS).sum())

    def take(self, positions: Integers) -> Self:
        """Some of the polygons, under their own names.

        Parameters
        ----------
        positions
            Their places in the present order, counted from 0.

        Returns
        -------
        Those polygons, with the points that stood for them.
        """
        some = super().take(positions)
        settle(some, _outlines=tuple(self._outlines[at] for at in positions))
        settle(some, supports=tuple(map(self.support, positions)))
        vars(some).pop("contacts", None)
        return some

    @cached_property
    def contacts(self) -> tuple[Integers, Integers, Mask]:
        """Which polygons are neighbours, and which lie on the outside.

        The first two arrays hold the positions of each pair that shares an edge. The third says of
        each polygon whether it has an edge that no other shares.
        """
        shapes = np.array(self._outlines)
        slack = 1e-6 * np.sqrt(np.median(shapely.area(shapes)))
        grown = shapely.buffer(shapes, slack, join_style="mitre")
        pairs = shapely.STRtree(grown).query(shapes)
        first, second = pairs[:, pairs[0] != pairs[1]]
        shared = shapely.length(
            shapely.intersection(shapely.boundary(shapes)[first], grown[second])
        )
        free = shapely.length(shapes) - np.bincount(first, shared, len(shapes))
        along_an_edge = shared > 100 * slack
        return first[along_an_edge], second[along_an_edge], free > 100 * slack

    @property
    def outlines(self) -> dict[Hashable, Any]:
        """The shapely polygon of each name."""
        return dict(zip(self.index, self._outlines, strict=True))

    @property
    def area(self) -> pd.Series[float]:
        """The exact area of each outline."""
        return pd.Series(shapely.area(self._outlines), index=self.index, name="area")

    def __repr__(self) -> str:
        names = listed(self.index, most=4)
        if len(self) > _MOST_COUNTED and "supports" not in vars(self):
            return f"<Polygons: {names}>"
        return f"<Polygons: {names}; {self.point_count():,} points>"


def checked_vertices(values: ArrayLike, name: str, least: int) -> Array:
    if isinstance(values, pd.DataFrame) and {"x", "y"} <= set(values.columns):
        values = values[["x", "y"]]
    array = require_array(values, name)
    if array.ndim != 2 or array.shape[1] != 2 or len(array) < least or np.isnan(array).any():
        raise InputError(f"{name} needs {least} or more (x, y) pairs, with none missing.")
    return array


def checked_outline(name: Hashable, vertices: Any) -> Any:
    shape = vertices
    if not isinstance(vertices, shapely.Geometry):
        shape = shapely.Polygon(checked_vertices(vertices, f"Polygon '{name}'", least=3))
    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise InputError(f"Polygon '{name}' has a missing or infinite coordinate.")
    if shape.geom_type not in ("Polygon", "MultiPolygon") or shape.convex_hull.area == 0:
        raise InputError(f"Polygon '{name}' encloses no area. Check its vertices.")
    if not shape.is_valid:
        raise InputError(
            f"Polygon '{name}' crosses or touches itself ({shapely.is_valid_reason(shape)}). "
            "List its vertices in order round the outline."
        )
    return shape


def _listed(name: Hashable, points: Mapping[Any, ArrayLike]) -> tuple[Array, Array]:
    if name not in points:
        raise InputError(f"points has no entry for polygon '{name}'.")
    at = checked_vertices(points[name], f"points for polygon '{name}'", least=1)
    return at, np.ones(len(at))


def _mesh(name: Hashable, shape: Any, spacing: float | None) -> tuple[Array, Array]:
    """The centroid and area of every cell's part inside the outline."""
    low, high = np.reshape(shape.bounds, (2, 2))
    if spacing is None:  # The second term keeps long slivers from asking for a huge mesh.
        spacing = max(np.sqrt(shape.area / _DEFAULT_CELLS), shape.length / (4 * _DEFAULT_CELLS))
        spacing = max(spacing, (high - low).max() / 2000)
    count = np.ceil((high - low) / spacing)
    if shape.area / spacing**2 > MAX_POINTS or count.prod() > _MAX_MESH:
        raise InputError(
            f"A spacing of {spacing:g} is too fine for polygon '{name}': the limit is "
            f"{MAX_POINTS:,} points in it and {_MAX_MESH:,} in its bounding box. Use a wider one."
        )
    local = shapely.transform(shape, lambda vertices: vertices - low)
    x, y = (axis.ravel() for axis in np.meshgrid(*((np.arange(n) + 0.5) * spacing for n in count)))
    # Cutting is slow, so cut only the cells within reach of the boundary.
    whole = shapely.contains_xy(local.buffer(-0.75 * spacing), x, y)
    edge = shapely.contains_xy(local.buffer(0.75 * spacing), x, y) & ~whole
    half = spacing / 2
    cells = shapely.box(x[edge] - half, y[edge] - half, x[edge] + half, y[edge] + half)
    parts = shapely.intersection(cells, local)
    parts = parts[shapely.area(parts) > 1e-9 * min(spacing**2, shape.area)]
    at = np.vstack([np.c_[x[whole], y[whole]], shapely.get_coordinates(shapely.centroid(parts))])
    return low + at, np.r_[np.full(whole.sum(), spacing**2), shapely.area(parts)]
