"""How far a vein reaches within its plane: to a distance past its ore, and not to barren holes."""

from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.errors import InputError
from orelab.geology._drilling import weighted_median
from orelab.geology._sheets import Sheet, in_line

# Towards a barren hole the thickness falls along a quarter of an ellipse. Closing 2/π of the way
# there gives it the same volume as a square end halfway, which is what polygons assume.
_CLOSES_AT = 2 / np.pi
_WIDEST_GAP = 2.5  # Times the usual longest side of a triangle of holes.
_MOST_INFILL = 10  # How many times closer infill holes may be than those that outline the vein.
_SEVERAL = 6  # Fewer holes than this are strays, and not a wider pattern.
_STEPS_IN_A_SPACING, _MOST_NODES = 7, 40_000


class Outline:
    """`intercepts` has the two ends of each, and `barren` the places where holes missed the vein.

    Both are in the plane's two coordinates. `filled` is the minimum thickness, as a share of the
    usual one.
    """

    def __init__(
        self, intercepts: Array, barren: Array, extend: float | None = None, filled: float = 0
    ) -> None:
        self.ore, self.barren = intercepts.mean(axis=1), barren
        places, count = np.vstack([self.ore, barren]), len(self.ore)
        corners, joined, self.spacing = triangles_between(places, count)
        self.extend = self.spacing / 2 if extend is None else extend
        in_ore = (corners < count).all(axis=1)
        joined |= in_ore & (_longest_sides(places[corners]) <= 4 * self.extend)
        shapes = shapely.convex_hull(shapely.multipoints(places[corners]))
        margin = self.spacing / 100  # The contacts must be within it, even with no extension.
        ore = shapely.union_all([*shapes[joined & in_ore], *shapely.points(self.ore)])
        parts = [
            ore.buffer(max(self.extend, margin)),
            shapely.union_all(shapes[joined & ~in_ore]).buffer(margin),
            *shapely.buffer(shapely.linestrings(intercepts), margin),
        ]
        self.limit: Any = shapely.union_all(parts)
        shapely.prepare(self.limit)
        self.step = max(self.spacing / _STEPS_IN_A_SPACING, np.sqrt(self.limit.area / _MOST_NODES))
        self._barrenness = Sheet(places, (np.arange(len(places)) >= count).astype(np.float64))
        # A minimum thickness fills the taper, so that must end sooner, or it would add volume.
        self._ends_at = _CLOSES_AT - (_CLOSES_AT - 0.5) * min(filled, 1) ** 2

    def within(self, places: Array, distance: float) -> np.ndarray:
        """Whether places are inside the limit, or this near to it."""
        return shapely.intersects_xy(self.limit.buffer(distance), places)

    def taper(self, places: Array) -> Array:
        """The share of its full thickness that the vein has."""
        return np.sqrt(1 - (self._barrenness(places) / _CLOSES_AT).clip(0, 1) ** 2)

    def room(self, places: Array) -> Array:
        """Above zero where the vein is, and near its edge roughly the distance to that."""
        rings = shapely.get_rings(shapely.get_parts(self.limit))
        corners = [shapely.get_coordinates(ring) for ring in rings]
        edges = shapely.linestrings(np.vstack([np.stack([c[:-1], c[1:]], axis=1) for c in corners]))
        nearest = shapely.STRtree(edges).query_nearest
        _, apart = nearest(shapely.points(places), return_distance=True, all_matches=False)
        to_limit = np.where(shapely.intersects_xy(self.limit, places), apart, -apart)
        return np.minimum(to_limit, (self._ends_at - self._barrenness(places)) * self.spacing)

    def nodes(self) -> Array:
        """A triangular lattice that covers the limit, with two rows to spare."""
        cell, found = self.step * np.array([1, 3**0.5 / 2]), []
        for part in shapely.get_parts(self.limit.buffer(2.5 * self.step)):
            low, high = np.reshape(part.bounds, (2, 2)) // cell
            column, row = np.mgrid[low[0] - 1 : high[0] + 1, low[1] : high[1] + 1].reshape(2, -1)
            nodes = np.c_[column + row % 2 / 2, row] * cell
            found.append(nodes[shapely.intersects_xy(part, nodes)])
        return np.vstack(found)


def triangles_between(places: Array, count: int) -> tuple[Integers, Mask, float]:
    """The triangles that touch the first `count` points, which are drilled ground, and its spacing.

    The spacing is the side of a square grid that is as dense as that ground.
    """
    if in_line(places):
        way = np.linalg.svd(places - places.mean(axis=0), full_matrices=False)[2][0]
        order = np.argsort(places @ way)
        corners = np.c_[order[:-1], order[1:], order[1:]]
    else:
        corners = Delaunay(places - places[0]).simplices.astype(np.int64)
    triangles = places[corners := corners[(corners < count).any(axis=1)]]
    sides = _longest_sides(triangles)
    squares = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1]))
    sizes = squares if squares.any() else sides**2
    joined = sides <= _WIDEST_GAP * max(np.median(sides), 2**0.5 * _outer_spacing(places, count))
    spacing = np.sqrt(weighted_median(sizes[joined])) if sizes[joined].any() else 0
    if spacing < 1e-3:
        raise InputError("The contacts are at one place, so they show no shape. Check the collars.")
    return corners, joined, float(spacing)


def _outer_spacing(places: Array, count: int) -> float:
    """Infill holes are many and cover little, so each point counts by the area round it."""
    apart = KDTree(places).query(places[:count], min(4, len(places)))[0][:, -1]
    apart = np.sort(apart[apart <= _MOST_INFILL * np.median(apart)])
    return min(weighted_median(apart, apart**2), apart[-_SEVERAL:][0]) if apart.any() else 0


def _longest_sides(triangles: Array) -> Array:
    return np.linalg.norm(triangles - np.roll(triangles, 1, axis=1), axis=2).max(axis=1)
