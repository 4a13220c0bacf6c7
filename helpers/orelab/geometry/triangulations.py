"""What solids and surfaces have in common: vertices, and the triangles between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_array, require_choice, require_number
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.geometry import _meshes
from orelab.geometry._rays import Rays
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates
from orelab.geometry.planes import Plane


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Triangulation:
    """The base of `Solid` and `Surface`."""

    vertices: Array
    _faces: Integers

    def __init__(self, vertices: ArrayLike | pd.DataFrame, faces: ArrayLike) -> None:
        places, triangles = _meshes.welded(*_checked_triangles(vertices, faces))
        if not len(triangles):
            raise InputError("No face has three different corners.")
        places.flags.writeable = triangles.flags.writeable = False
        settle(self, vertices=places, _faces=triangles)

    @cached_property
    def faces(self) -> Integers:
        """The three vertex numbers of each triangle."""
        return self._faces

    @property
    def bounds(self) -> pd.DataFrame:
        """The extent: a frame of x, y and z, with the rows `low` and `high`."""
        ends = np.array([self.vertices.min(axis=0), self.vertices.max(axis=0)])
        return coordinate_frame(ends, pd.Index(["low", "high"]))

    @property
    def area(self) -> float:
        """The area of all the triangles, each measured along its slope."""
        return float(np.linalg.norm(_meshes.normals(self.vertices[self._faces]), axis=1).sum() / 2)

    def _cut(self, position: float | Plane, axis: str) -> Any:
        """The lines along which a plane meets the triangles, in the plane's two coordinates."""
        require_choice(axis, "axis", AXES)
        if isinstance(position, Plane):
            turned = (self.vertices - position.through) @ position.axes.T
            flat, height = turned[:, :2], turned[:, 2]
        else:
            flat = np.delete(self.vertices, AXES.index(axis), axis=1)
            height = self.vertices[:, AXES.index(axis)] - require_number(position, "position")
        height = -height if height.max() == 0 else height  # So that the far end has its outline.
        cut = self._faces[(height > 0)[self._faces].sum(axis=1) % 3 > 0]
        ends = np.c_[cut.ravel(), np.roll(cut, -1, axis=1).ravel()]
        ends = ends[(height[ends] > 0).sum(axis=1) == 1]  # Two sides of each triangle that is cut.
        under, over = np.take_along_axis(ends, np.argsort(height[ends], axis=1), axis=1).T
        share = height[under] / (height[under] - height[over])
        lines = (flat[under] + share[:, None] * (flat[over] - flat[under])).reshape(-1, 2, 2)
        lines = lines[(lines[:, 0] != lines[:, 1]).any(axis=1)]
        return shapely.union_all(shapely.linestrings(lines))

    @cached_property
    def _edges(self) -> _meshes.Edges:
        return _meshes.Edges.of(self._faces)

    @cached_property
    def _rays(self) -> Rays:
        return Rays(self.vertices, self._faces)


def _checked_triangles(
    vertices: ArrayLike | pd.DataFrame, faces: ArrayLike
) -> tuple[Array, Integers]:
    if isinstance(vertices, pd.DataFrame):
        vertices = read_coordinates(vertices, "vertices")
    places, corners = require_array(vertices, "vertices"), require_array(faces, "faces")
    if places.ndim != 2 or places.shape[1] != 3 or not len(places) or np.isnan(places).any():
        raise InputError("vertices needs an x, a y and a z in every row.")
    if corners.ndim != 2 or corners.shape[1] != 3 or not len(corners):
        raise InputError("faces needs one row or more, each with the numbers of three vertices.")
    if len(unknown := corners[corners != corners.round().clip(0, len(places) - 1)]):
        raise InputError(
            f"faces names vertex {unknown[0]:g}, but they are numbered from 0 to {len(places) - 1}."
        )
    return places, corners.astype(np.int64)
