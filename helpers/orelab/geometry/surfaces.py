"""Open surfaces of triangles: the ground, a pit, the base of oxidation."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_array, require_columns, require_not_negative
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geometry._draping import draped, one_at_each_place
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates, require_mappable
from orelab.geometry.planes import Plane
from orelab.geometry.triangulations import Triangulation


class Surface(Triangulation):
    """A surface of triangles with rock under it, such as the ground or the base of oxidation.

    It has one elevation at each place that it covers. Where a wall is vertical or overhangs, that
    is the highest.

    Parameters
    ----------
    vertices
        A list of (x, y, z), or a frame with those columns. Vertices at one place become one.
    faces
        A row for each triangle, with the numbers of its three vertices, counted from 0. They may
        run either way round.

    Examples
    --------
    >>> ground = Surface([(0, 0, 100), (40, 0, 120), (0, 40, 100)], [(0, 1, 2)])
    >>> ground.elevation(pd.DataFrame({"x": [10, 40, 50], "y": 0})).tolist()
    [105.0, 120.0, nan]
    """

    @classmethod
    def from_points(cls, points: Any, margin: float = 0) -> Surface:
        """Join scattered points, such as the collars, by triangles.

        The surface passes through every point. Points with the same x and y take their mean z, and
        points with a missing coordinate are left out, each with a warning.

        Parameters
        ----------
        points
            A frame with `x`, `y` and `z`. Or `ol.Drillholes`, for their collars.
        margin
            How far the surface runs on beyond the outermost points. There it keeps the elevation
            of the nearest part of its edge. Points that all lie on one line need a margin.

        Returns
        -------
        The surface.

        Examples
        --------
        >>> collars = pd.DataFrame({"x": [0, 40, 0], "y": [0, 0, 40], "z": [100, 120, 100]})
        >>> ground = Surface.from_points(collars, margin=25)
        >>> ground.elevation(pd.DataFrame({"x": [10, 60], "y": [-20, 0]})).round(6).tolist()
        [105.0, 120.0]
        """
        places = _places(getattr(points, "collar", points), "the points")
        require_mappable(places, "A point")
        return cls(*draped(one_at_each_place(places), require_not_negative(margin, "margin")))

    @classmethod
    def from_grid(cls, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Surface:
        """Join the nodes of a grid of elevations, with two triangles to each cell.

        Parameters
        ----------
        x, y
            The coordinates of the grid's columns and of its rows. Each must rise or fall
            throughout, but its steps need not be equal.
        z
            The elevations, with a row for each y and a column for each x. NaN leaves a hole.

        Returns
        -------
        The surface, which ends at the outermost nodes.

        Examples
        --------
        >>> Surface.from_grid([0, 10, 20], [0, 10], [[5, 6, 7], [5, 6, 8]])
        <Surface: 4 triangles>
        """
        east, north = np.meshgrid(_grid_lines(x, "x"), _grid_lines(y, "y"))
        if (heights := require_array(z, "z")).shape != east.shape:
            raise InputError(
                f"z needs a row for each y and a column for each x, which is the shape "
                f"{east.shape}, not {heights.shape}."
            )
        require_mappable(heights, "z")
        node, known = np.arange(east.size).reshape(east.shape), ~np.isnan(heights.ravel())
        a, b, c, d = (
            n.ravel() for n in (node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1])
        )
        turned = ~(known[a] & known[c])  # The other diagonal saves half of such a cell.
        faces = np.r_[np.c_[a, b, np.where(turned, d, c)], np.c_[np.where(turned, b, a), c, d]]
        if not len(faces := faces[known[faces].all(axis=1)]):
            raise InputError("z is missing at so many nodes that no cell has three corners.")
        return cls(np.c_[east.ravel(), north.ravel(), np.nan_to_num(heights.ravel())], faces)

    @property
    def above(self) -> Side:
        """All that lies above the surface, as a domain for `BlockModel.split`."""
        return Side(self, True)

    @property
    def below(self) -> Side:
        """All that lies below the surface or beyond it, as a domain for `BlockModel.split`."""
        return Side(self, False)

    def elevation(self, places: pd.DataFrame | BlockModel) -> pd.Series[float]:
        """The height of the surface at some places.

        Parameters
        ----------
        places
            A frame with `x` and `y`, or a block model, whose centres are then used.

        Returns
        -------
        The surface's z for each row, under its label. It is NaN beyond the edge, in a hole, and
        where a coordinate is missing. The edge itself is covered.
        """
        places = table_of(places)
        require_columns(places, AXES[:2], "the places")
        flat = read_coordinates(places[["x", "y"]], "the places")
        return pd.Series(self._rays.tops(flat), places.index, name="elevation")

    def check_collars(self, collars: Any, tolerance: float = 2) -> pd.DataFrame:
        """Compare the holes' collars with the ground, and warn of those that are not on it.

        A collar off the ground moves every sample of its hole by as much. It may also be right: the
        hole may start underground, or be older than a pit or a dump.

        Parameters
        ----------
        collars
            `ol.Drillholes`, or a frame with `x`, `y`, `z` and perhaps `hole`.
        tolerance
            How far above or below the surface a collar may lie, in the unit of the coordinates.

        Returns
        -------
        A row for each collar, with its `hole` if it has one, and its `x`, `y` and `z`.

        ground
            The surface's elevation there.
        difference
            z minus `ground`, which is positive for a collar in the air.
        status
            "ok", "above", "below", "not covered" by the surface, or "no coordinates".

        Examples
        --------
        >>> ground = Surface.from_grid([0, 100], [0, 100], [[50, 50], [50, 50]])
        >>> collars = pd.DataFrame({"hole": ["A", "B"], "x": [10, 60], "y": 20, "z": [50.5, 47]})
        >>> ground.check_collars(collars, tolerance=5)
          hole     x     y     z  ground  difference status
        0    A  10.0  20.0  50.5    50.0         0.5     ok
        1    B  60.0  20.0  47.0    50.0        -3.0     ok
        """
        limit = require_not_negative(tolerance, "tolerance")
        collars = getattr(collars, "collar", collars)
        places = _places(collars, "the collars")
        table = coordinate_frame(places, collars.index).assign(ground=self._rays.tops(places))
        table["difference"] = table.z - table.ground
        faults = {
            "no coordinates": ~np.isfinite(places).all(axis=1),
            "not covered": table.ground.isna(),
            "above": table.difference > limit + 1e-9,
            "below": table.difference < -limit - 1e-9,
        }
        table["status"] = np.select(list(faults.values()), list(faults), "ok")
        if "hole" in collars.columns:
            table.insert(0, "hole", collars["hole"].to_numpy())
        _warn_of_collars(table, limit)
        return table

    def section(self, position: float | Plane, axis: str = "y") -> Any:
        """Find the profile of the surface on a slice.

        Parameters
        ----------
        position
            The coordinate of the slice along `axis`. Or an `ol.Plane`, for a slice at any angle.
        axis
            The axis at right angles to the slice: "x" or "y" for a vertical section, or "z" for a
            contour.

        Returns
        -------
        Shapely lines in the other two axes, or in the plane's own: along its strike, and down its
        dip. They are empty where the slice misses the surface.

        Examples
        --------
        >>> Surface.from_grid([0, 40], [0, 10], [[0, 30], [0, 30]]).section(5).length
        50.0
        """
        return shapely.line_merge(self._cut(position, axis))

    def _warn_beyond(self, beyond: Mask, noun: str, name: str = "The surface") -> None:
        if count := int(beyond.sum()):
            warn(
                f"{name} does not cover {counted(count, noun)}. All that lies beyond its edge, or "
                f"in a hole, counts as below it, however high it is. It spans {self._span}. Give "
                "a larger surface, or a margin in Surface.from_points.",
                "surface too small",
                count,
            )

    @property
    def _span(self) -> str:
        low, high = self.bounds.to_numpy().round(1)
        return f"x {low[0]:.10g} to {high[0]:.10g} and y {low[1]:.10g} to {high[1]:.10g}"

    def __repr__(self) -> str:
        return f"<Surface: {counted(len(self._faces), 'triangle')}>"


@dataclass(frozen=True, repr=False)
class Side:
    """All that lies on one side of a surface. Get it as `surface.above` or `surface.below`.

    Every place is on one side and no more. A place on the surface is above it, and a place that it
    does not cover is below it, as the rock beside a pit is.

    Parameters
    ----------
    surface
        The `ol.Surface`.
    upper
        True for the side above it, and False for the side below.

    Examples
    --------
    >>> contact = Surface.from_grid([0, 100], [0, 100], [[50, 50], [50, 50]])
    >>> contact.above.contains(pd.DataFrame({"x": 10, "y": 10, "z": [40, 60]})).tolist()
    [False, True]
    """

    surface: Surface
    upper: bool

    def contains(self, places: pd.DataFrame | BlockModel) -> pd.Series[bool]:
        """Find which places lie on this side, and warn of those that the surface does not cover.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`, or a block model, whose centres are then tested.

        Returns
        -------
        True or False for each row, under its label. A row with a missing coordinate is on neither
        side.
        """
        points = _places(places := table_of(places), "the places")
        placed, tops = np.isfinite(points).all(axis=1), self.surface._rays.tops(points)
        if unplaced := int((~placed).sum()):
            message = f"Counted {counted(unplaced, 'row')} with a missing coordinate as outside."
            warn(message, "missing coordinates", unplaced)
        self.surface._warn_beyond(placed & np.isnan(tops), "place")
        inside = placed & ((points[:, 2] >= tops) == self.upper)
        return pd.Series(inside, places.index, name="inside")

    def _holds(self, points: Array) -> Mask:
        return (points[:, 2] >= self.surface._rays.tops(points)) == self.upper

    def __repr__(self) -> str:
        return f"{self.surface!r}.{'above' if self.upper else 'below'}"


def _places(frame: pd.DataFrame, name: str) -> Array:
    require_columns(frame, AXES, name)
    return read_coordinates(frame, name)


def _grid_lines(values: ArrayLike, name: str) -> Array:
    lines = require_array(values, name)
    if lines.ndim != 1 or len(lines) < 2 or abs(np.sign(np.diff(lines)).sum()) != len(lines) - 1:
        raise InputError(
            f"{name} must be a list of two coordinates or more, which rise or fall throughout. For "
            "a table with a row for each node, use Surface.from_points."
        )
    return lines


def _warn_of_collars(table: pd.DataFrame, limit: float) -> None:
    names = table["hole"].to_numpy() if "hole" in table.columns else table.index.to_numpy()
    if (off := table.status.isin(["above", "below"]).to_numpy()).any():
        worst = np.argsort(-table.difference.abs().to_numpy()[off], kind="stable")
        warn(
            f"Found {counted(int(off.sum()), 'collar')} more than {limit:g} from the ground, by up "
            f"to {table.difference.abs().max():.1f}: {listed(names[off][worst], 5)}. The median "
            f"collar is {table.difference.median():+.1f} from it. Check their survey, and that "
            "both use one datum.",
            "collars off the ground",
            int(off.sum()),
        )
    if (beyond := (table.status == "not covered").to_numpy()).any():
        warn(
            f"The surface does not cover {counted(int(beyond.sum()), 'collar')}: "
            f"{listed(names[beyond], 5)}. Check their x and y, or give a larger surface.",
            "surface too small",
            int(beyond.sum()),
        )
    if unplaced := int((table.status == "no coordinates").sum()):
        message = f"Could not check {counted(unplaced, 'collar')} with a missing coordinate."
        warn(message, "missing coordinates", unplaced)
