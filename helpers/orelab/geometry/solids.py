"""Wireframes: closed surfaces of triangles, and the rock inside them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    require_between,
    require_choice,
    require_columns,
    require_not_negative,
    require_number,
    require_per_axis,
    require_positive,
)
from orelab.core.errors import InputError, counted, warn
from orelab.geometry import _meshes
from orelab.geometry._lofting import lofted
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates
from orelab.geometry.planes import Plane
from orelab.geometry.targets import Blocks
from orelab.geometry.triangulations import Triangulation


class Solid(Triangulation):
    """A wireframe: a surface of triangles round a body of rock.

    There may be several bodies, and a body inside another is a cavity.

    Parameters
    ----------
    vertices
        A list of (x, y, z), or a frame with those columns. Vertices at one place become one.
    faces
        A row for each triangle, with the numbers of its three vertices, counted from 0. They may
        run either way round.

    Examples
    --------
    >>> corners = [(0, 0, 0), (3, 0, 0), (0, 4, 0), (0, 0, 5)]
    >>> Solid(corners, [(0, 1, 2), (0, 1, 3), (0, 2, 3), (1, 2, 3)]).volume
    10.0
    >>> Solid(corners, [(0, 1, 2), (0, 1, 3), (0, 2, 3)])
    <Solid: 3 triangles, not closed>
    """

    @classmethod
    def from_sections(
        cls, sections: Mapping[float, Any], axis: str = "y", ends: float = 0, taper: float = 1
    ) -> Solid:
        """Join outlines on parallel sections into a solid, and close both ends.

        Parameters
        ----------
        sections
            A dict of each section's position along `axis` and its outline. An outline is a list of
            vertices in the other two axes (x and z, for the axis "y"), a frame with those columns,
            or a shapely polygon.
        axis
            The axis at right angles to the sections: "x", "y" or "z".
        ends
            How far the solid runs on beyond each outer section. By default it stops there.
        taper
            The width at those ends, as a share of the outer section's: 1 for a prism, and 0 for a
            point.

        Returns
        -------
        The closed solid.

        Examples
        --------
        >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
        >>> round(Solid.from_sections({0: square, 50: square}, ends=15, taper=0).volume, 6)
        6000.0
        """
        require_choice(axis, "axis", AXES)
        beyond, scale = require_not_negative(ends, "ends"), require_between(taper, "taper", 0, 1)
        corners = lofted(sections, axis, beyond, scale).reshape(-1, 3)
        return cls(corners, np.arange(len(corners)).reshape(-1, 3))

    @cached_property
    def faces(self) -> Integers:
        """The three vertex numbers of each triangle.

        If the solid is closed, they run anticlockwise as seen from outside.
        """
        faces = self._faces
        if self.closed:
            faces = _meshes.facing_out(self.vertices, faces, self._edges, self._rays)
        faces.flags.writeable = False
        return faces

    @property
    def closed(self) -> bool:
        """Whether the surface has an inside. Crossing triangles leave it closed."""
        return not any(map(len, self._leaks.values()))

    @property
    def problems(self) -> pd.DataFrame:
        """A table of each `problem`, with the x, y and z at which to look for it.

        A sound solid has none. An "open edge" belongs to one triangle only, so it is the rim of a
        hole. A "branching edge" belongs to three, or another odd number, as at a fin or an inner
        wall. A "repeated triangle" is listed again. At "crossing triangles", an edge passes through
        a triangle.
        """
        found = {**self._leaks, "crossing triangles": self._crossings}
        table = coordinate_frame(np.vstack(list(found.values())))
        table.insert(0, "problem", np.repeat(list(found), [len(at) for at in found.values()]))
        return table

    @property
    def volume(self) -> float:
        """The exact volume of a closed solid."""
        self._require_inside()
        return self._volume

    def contains(self, places: pd.DataFrame | BlockModel) -> pd.Series[bool]:
        """Find which places lie inside the solid.

        A point on the surface is taken as just east, north and above where it is, so that of two
        solids with a wall in common only one has it.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`, or a block model, whose centres are then tested. For the
            part of each block that is inside, use `ol.share_inside`.

        Returns
        -------
        True or False for each row, under its label. A row with a missing coordinate is outside.
        """
        places = table_of(places)
        require_columns(places, AXES, "the places")
        points = read_coordinates(places, "the places")
        self._require_inside()
        if unplaced := int((~np.isfinite(points).all(axis=1)).sum()):
            warn(
                f"Counted {counted(unplaced, 'row')} with a missing coordinate as outside.",
                "missing coordinates",
                unplaced,
            )
        return pd.Series(self._rays.inside(points), places.index, name="inside")

    def section(self, position: float | Plane, axis: str = "y") -> Any:
        """Cut a slice through the solid.

        Parameters
        ----------
        position
            The coordinate of the slice along `axis`. Or an `ol.Plane`, for a slice at any angle.
        axis
            The axis at right angles to the slice: "x" or "y" for a vertical section, or "z" for a
            plan.

        Returns
        -------
        A shapely shape in the other two axes, or in the plane's own: along its strike, and down its
        dip. It is empty where the slice misses the solid.

        Examples
        --------
        >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
        >>> Solid.from_sections({0: square, 50: square}).section(5, "z").area
        500.0
        """
        self._require_closed()
        shape = shapely.build_area(self._cut(position, axis))
        return shapely.Polygon() if shape.is_empty else shape

    def grid(
        self,
        size: float | Sequence[float],
        points: int | Sequence[int] | None = None,
        origin: float | Sequence[float] = 0,
    ) -> Blocks:
        """The smallest upright grid of blocks that covers the solid.

        Parameters
        ----------
        size
            The sides of a block: one length, or one for each axis.
        points
            How many points stand for a block along each axis. By default 4 × 4 × 2.
        origin
            A place where blocks have a corner, as one number or (x, y, z). By default the corners
            are at whole multiples of `size`.

        Returns
        -------
        The `ol.Blocks`.

        Examples
        --------
        >>> Solid.from_sections({3: [(1, 1), (25, 1), (1, 8)]}, ends=2).grid(10)
        Blocks((0, 0, 0), (10, 10, 10), (3, 1, 1), points=(4, 4, 2))
        """
        step = np.array(require_per_axis(size, 3, "size", require_positive))
        start = np.array(require_per_axis(origin, 3, "origin", require_number))
        low, high = ((self.bounds.to_numpy() - start) / step).round(9)
        count = np.maximum(np.ceil(high) - np.floor(low), 1)
        return Blocks(
            (start + np.floor(low) * step).tolist(), step.tolist(), count.tolist(), points
        )

    @cached_property
    def _volume(self) -> float:
        triangles = (self.vertices - self.vertices.min(axis=0))[self.faces]
        return float(_meshes.normals(triangles)[:, 2] @ triangles[:, :, 2].sum(axis=1) / 6)

    @cached_property
    def _thickness(self) -> float:
        """That of a sheet with the same volume and area."""
        return 2 * self._volume / self.area

    @cached_property
    def _crossings(self) -> Array:
        return _meshes.crossings(self._rays, self._edges)

    @cached_property
    def _leaks(self) -> dict[str, Array]:
        ends, uses = self._edges.ends, self._edges.uses
        found = {
            "open edge": ends[uses == 1],
            "branching edge": ends[(uses > 1) & (uses % 2 == 1)],
            "repeated triangle": self._faces[_meshes.repeats(self._edges)],
        }
        return {name: self.vertices[corners].mean(axis=1) for name, corners in found.items()}

    @property
    def _faults(self) -> str:
        return ", ".join(counted(len(at), name) for name, at in self._leaks.items() if len(at))

    def _require_closed(self) -> None:
        if not self.closed:
            raise InputError(
                f"The solid is not closed, so it has no inside: it has {self._faults}. Its "
                ".problems says where. Mend it in the program that made it."
            )

    def _require_inside(self) -> None:
        self._require_closed()
        if len(self._crossings):
            warn(
                f"The solid's triangles cross in {counted(len(self._crossings), 'place')}, so its "
                "volume and its inside are wrong near there. Its .problems says where.",
                "crossing triangles",
                len(self._crossings),
            )

    def __repr__(self) -> str:
        state = "closed" if self.closed else "not closed"
        return f"<Solid: {counted(len(self._faces), 'triangle')}, {state}>"
