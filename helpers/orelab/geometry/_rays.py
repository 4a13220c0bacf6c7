"""Where straight lines cross triangles. A ray from inside a solid crosses an odd number of them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.chunks import run_chunks
from orelab.core.compiled import compiled, fresh, inlined
from orelab.geometry._boxes import BoxTree
from orelab.geometry.coordinates import SAME_PLACE

_RAYS_AT_ONCE = 20_000
_RUN, _RUNS_AT_ONCE = 512, 64
_POINTS_AT_ONCE = 4096 * _RUN


class Hits(NamedTuple):
    """Crossings, in order of the rays and then along each."""

    rays: Integers
    heights: Array
    faces: Integers
    senses: Integers  # 1 where the triangle faces along the ray, and -1 where it faces back.


class Rays:
    """Lines through some triangles, along x, y or z."""

    def __init__(self, vertices: Array, faces: Integers) -> None:
        self.vertices, self.faces = fresh(vertices), fresh(faces)
        self.tree = BoxTree(self.vertices, self.faces)
        self._low = vertices.min(axis=0) - SAME_PLACE
        self._high = vertices.max(axis=0) + SAME_PLACE

    def hits(self, low: Array, high: Array, axes: Integers, across: Array) -> Hits:
        """The crossings of bundles of rays, each with all the triangles that touch its box.

        `across` has each ray's place on the next two axes after its bundle's own. A ray on an edge
        is taken as just beyond it on both, so that it crosses one of the edge's triangles.
        """
        near = self.tree.meeting(low, high)
        return Hits(*_hits(self.vertices, self.faces, *near, fresh(axes), fresh(across)))

    def upright(self, places: Array) -> Hits:
        """The crossings of the whole vertical line through each x and y."""
        flat, far = np.ascontiguousarray(places[:, :2]), np.full(len(places), np.inf)
        axes = np.full(len(places), 2, np.int64)
        return self.hits(np.c_[flat, -far], np.c_[flat, far], axes, flat[:, None])

    def tops(self, places: Array) -> Array:
        """The highest point above or below each x and y, edges included. NaN if there is none."""
        line, flat = self._lines(places)

        def some(rows: slice) -> Array:
            at, far = flat[rows], np.full(len(flat[rows]), np.inf)
            near = self.tree.meeting(np.c_[at - SAME_PLACE, -far], np.c_[at + SAME_PLACE, far])
            return _tops(self.vertices, self.faces, *near, at)

        found = run_chunks(some, len(flat), _RAYS_AT_ONCE, "Finding elevations")
        return np.concatenate([*found, [np.nan]])[line]

    def _lines(self, places: Array) -> tuple[Integers, Array]:
        """Each place's vertical line, or -1 if it has none; and the x and y of each line.

        Neighbours come together, so that the triangles that they need are still in the cache.
        """
        line, distinct = pd.factorize(np.ascontiguousarray(places[:, :2]).view(complex).ravel())
        flat = np.asarray(distinct).view(float).reshape(-1, 2)
        cells = (256 * (flat - self._low[:2]) / (self._high - self._low)[:2]).clip(0, 255)
        order = np.argsort(cells.astype(np.uint8).view(np.uint16).ravel(), kind="stable")
        rank = np.full(len(flat) + 1, -1)
        rank[order] = np.arange(len(flat))
        return rank[line], flat[order]

    def inside(self, points: Array) -> Mask:
        """A point on the surface is taken as just east, north and above where it is."""
        inside = np.zeros(len(points), bool)
        for start in range(0, len(points), _POINTS_AT_ONCE):
            some = points[start : start + _POINTS_AT_ONCE]
            # A run of points that is clear of the surface lies on one side, so test only its first.
            tested = ~np.repeat(self._clear(some), _RUN)[: len(some)]
            tested[::_RUN] = True
            inside[start : start + len(some)] = self._inside(some[tested])[np.cumsum(tested) - 1]
        return inside

    def _clear(self, points: Array) -> Mask:
        """Whether the box round each run of points is known to touch no triangle."""
        starts = np.arange(0, len(points), _RUN)
        low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        with np.errstate(invalid="ignore", over="ignore"):  # A coordinate may be missing.
            sides = high - low
            # Scattered points make a wide box, which would have to be tried on every triangle.
            small = sides[:, :2].prod(axis=1) < (self._high - self._low)[:2].prod() / 20
        clear = small & np.isfinite(sides).all(axis=1)
        runs = np.flatnonzero(clear)
        for start in range(0, len(runs), _RUNS_AT_ONCE):
            batch = runs[start : start + _RUNS_AT_ONCE]
            near = self.tree.meeting(low[batch] - SAME_PLACE, high[batch] + SAME_PLACE)
            clear[batch] = np.diff(near.starts) == 0
        return clear

    def _inside(self, points: Array) -> Mask:
        inside = ((points >= self._low) & (points <= self._high)).all(axis=1)
        if not inside.any():
            return inside
        (ray, flat), z = self._lines(points[inside]), points[inside, 2]

        def some(rows: slice) -> np.ndarray:
            hits = self.upright(flat[rows])
            return rows.start + hits.rays + 1j * hits.heights

        crossed = run_chunks(some, len(flat), _RAYS_AT_ONCE, "Testing places")
        # Complex numbers sort by ray and then by height. Each ray has an even number of hits.
        below = np.searchsorted(np.concatenate(crossed), ray + 1j * z, side="right")
        inside[inside] = below % 2 == 1
        return inside


Corner = tuple[float, float, float]  # Across the ray, across it again, and along it.


@inlined
def _corner(vertices: Array, vertex: int, axis: int) -> Corner:
    first, second = (1, 2) if axis == 0 else (2, 0) if axis == 1 else (0, 1)
    return vertices[vertex, first], vertices[vertex, second], vertices[vertex, axis]


@inlined
def _passes(start: Corner, end: Corner, x: float, y: float) -> int:
    """1 if an edge passes north of a point going west, -1 if going east, and otherwise 0."""
    # From its western end, an edge is computed alike in both of its triangles. The products are
    # compared and not subtracted, so that the compiler cannot fuse them in one and not the other.
    west, east = (start, end) if start[0] < end[0] else (end, start)
    south = (east[0] - west[0]) * (y - west[1]) < (east[1] - west[1]) * (x - west[0])
    return ((west[0] <= x) & (x < east[0]) & south) * (-1 if start[0] < end[0] else 1)


@inlined
def _height(a: Corner, b: Corner, c: Corner, x: float, y: float) -> float:
    bx, by, cx, cy, x, y = b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1], x - a[0], y - a[1]
    rise = (x * cy - y * cx) * (b[2] - a[2]) + (bx * y - by * x) * (c[2] - a[2])
    shadow = bx * cy - by * cx
    height = a[2] + (rise / shadow if shadow else 0.0)  # Rounding can hit an upright triangle.
    return min(max(height, min(a[2], b[2], c[2])), max(a[2], b[2], c[2]))


@compiled
def _hits(
    vertices: Array,
    faces: Integers,
    starts: Integers,
    near: Integers,
    axes: Integers,
    across: Array,
) -> tuple[Integers, Array, Integers, Integers]:
    each, count = across.shape[1], 0
    room = each * len(near)  # Only the part that is written on takes any memory.
    rays, heights = np.empty(room, np.int64), np.empty(room)
    crossed, senses = np.empty(room, np.int64), np.empty(room, np.int64)
    for bundle in range(len(axes)):
        axis = axes[bundle]
        for ray in range(each):
            x, y, first = across[bundle, ray, 0], across[bundle, ray, 1], count
            for item in range(starts[bundle], starts[bundle + 1]):
                face = near[item]
                a = _corner(vertices, faces[face, 0], axis)
                b = _corner(vertices, faces[face, 1], axis)
                c = _corner(vertices, faces[face, 2], axis)
                sense = _passes(a, b, x, y) + _passes(b, c, x, y) + _passes(c, a, x, y)
                if sense:
                    height, at = _height(a, b, c, x, y), count
                    while at > first and heights[at - 1] > height:
                        heights[at], crossed[at] = heights[at - 1], crossed[at - 1]
                        senses[at] = senses[at - 1]
                        at -= 1
                    heights[at], crossed[at], senses[at] = height, face, sense
                    rays[count] = bundle * each + ray
                    count += 1
    return (
        rays[:count].copy(),
        heights[:count].copy(),
        crossed[:count].copy(),
        senses[:count].copy(),
    )


@inlined
def _on_edge(start: Corner, end: Corner, x: float, y: float) -> float:
    """The height of an edge that passes over a point, or minus infinity if it does not."""
    east, north, x, y = end[0] - start[0], end[1] - start[1], x - start[0], y - start[1]
    squared = east**2 + north**2
    upright = squared <= SAME_PLACE**2
    share = 1.0 * (end[2] > start[2]) if upright else (x * east + y * north) / squared
    share = min(max(share, 0.0), 1.0)
    if (x - share * east) ** 2 + (y - share * north) ** 2 > SAME_PLACE**2:
        return -np.inf
    return end[2] if share == 1 else start[2] + share * (end[2] - start[2])


@compiled
def _tops(vertices: Array, faces: Integers, starts: Integers, near: Integers, flat: Array) -> Array:
    tops = np.empty(len(flat))
    for place in range(len(flat)):
        x, y, top = flat[place, 0], flat[place, 1], -np.inf
        for item in range(starts[place], starts[place + 1]):
            a = _corner(vertices, faces[near[item], 0], 2)
            b = _corner(vertices, faces[near[item], 1], 2)
            c = _corner(vertices, faces[near[item], 2], 2)
            height = max(_on_edge(a, b, x, y), _on_edge(b, c, x, y), _on_edge(c, a, x, y))
            within = _passes(a, b, x, y) + _passes(b, c, x, y) + _passes(c, a, x, y)
            top = max(top, _height(a, b, c, x, y) if within and height == -np.inf else height)
        tops[place] = top if top > -np.inf else np.nan
    return tops
