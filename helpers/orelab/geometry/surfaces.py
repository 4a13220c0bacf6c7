"""Open surfaces of triangles: the ground, a pit, the base of oxidation."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike
from scipy.spatial import Delaunay

from orelab.core.errors import counted
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.planes import Plane
from orelab.geometry.triangulations import Triangulation


class Surface(Triangulation):
    """A surface of triangles with rock under it, such as the ground or the base of oxidation."""

    @classmethod
    def from_points(cls, points: pd.DataFrame) -> Surface:
        """Join scattered points, such as the collars, by triangles."""
        places = read_coordinates(points, "the points")
        return cls(places, Delaunay(places[:, :2] - places[0, :2]).simplices)

    @classmethod
    def from_grid(cls, x: ArrayLike, y: ArrayLike, z: ArrayLike) -> Surface:
        """Join the nodes of a grid. `z` has a row for each y, and NaN where it is not known."""
        east, north = np.meshgrid(np.asarray(x, float), np.asarray(y, float))
        places = np.c_[east.ravel(), north.ravel(), np.asarray(z, float).ravel()]
        node = np.arange(east.size).reshape(east.shape)
        a, b, c, d = (
            n.ravel() for n in (node[:-1, :-1], node[:-1, 1:], node[1:, 1:], node[1:, :-1])
        )
        faces = np.r_[np.c_[a, b, c], np.c_[a, c, d]]
        return cls(np.nan_to_num(places), faces[~np.isnan(places[faces, 2]).any(axis=1)])

    def elevation(self, places: pd.DataFrame | BlockModel) -> pd.Series[float]:
        """The surface's z at each row's x and y, or NaN where it does not reach."""
        places = table_of(places)
        x, y = read_coordinates(places, "the places").T[:2]
        hits, z = self._rays._hits(x + 1j * y), np.full(len(x), np.nan)
        np.fmax.at(z, hits.real.astype(np.int64), hits.imag)
        return pd.Series(z, places.index, name="elevation")

    def section(self, position: float | Plane, axis: str = "y") -> Any:
        """The shapely lines along which a slice meets the surface. See `Solid.section`."""
        return shapely.line_merge(self._cut(position, axis))

    def __repr__(self) -> str:
        return f"<Surface: {counted(len(self._faces), 'triangle')}>"
