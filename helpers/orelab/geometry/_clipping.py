"""The parts of triangles that lie within upright boxes, and the volumes that they bound."""

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import compiled, inlined
from orelab.geometry._rays import Rays

_CORNERS = 16  # Each of a box's six sides can give a triangle one more, or two by rounding.


def shadows_within(rays: Rays, low: Array, high: Array) -> Array:
    """The area of the triangles within each box, as it is seen along each of the three axes."""
    near = rays.tree.meeting(low, high)
    return _clipped(rays.vertices, rays.faces, *near, low.copy(), high.copy())[:, :3]


def volumes_within(rays: Rays, low: Array, high: Array) -> Array:
    """The exact volume within each box of a solid whose faces run anticlockwise from outside."""
    sky = np.c_[high[:, :2], np.full(len(high), np.inf)]
    near, volumes = rays.tree.meeting(low, sky), []
    for floor in (low.copy(), np.c_[low[:, :2], high[:, 2]]):
        volumes.append(_clipped(rays.vertices, rays.faces, *near, floor, sky)[:, 3])
    return volumes[0] - volumes[1]


@inlined
def _clip(corners: Array, count: int, axis: int, limit: float, sense: int) -> int:
    """Keep the part of a polygon on one side of a plane. The rows after it are working space."""
    kept = 0
    for end in range(count):
        start = end - 1 if end else count - 1
        before, after = sense * (corners[start, axis] - limit), sense * (corners[end, axis] - limit)
        if (before < 0) != (after < 0) and kept < _CORNERS:
            for k in range(3):
                step = (corners[end, k] - corners[start, k]) * before / (before - after)
                corners[_CORNERS + kept, k] = corners[start, k] + step
            kept += 1
        if after >= 0 and kept < _CORNERS:
            for k in range(3):
                corners[_CORNERS + kept, k] = corners[end, k]
            kept += 1
    for corner in range(kept):
        for k in range(3):
            corners[corner, k] = corners[_CORNERS + corner, k]
    return kept


@compiled
def _clipped(
    vertices: Array, faces: Integers, starts: Integers, near: Integers, low: Array, high: Array
) -> Array:
    """For each box, the three shadows, and the signed volume from its floor to the triangles."""
    sums, corners = np.zeros((len(low), 4)), np.empty((2 * _CORNERS, 3))
    for box in range(len(low)):
        for item in range(starts[box], starts[box + 1]):
            for corner in range(3):
                for axis in range(3):
                    vertex = faces[near[item], corner]
                    corners[corner, axis] = vertices[vertex, axis] - low[box, axis]
            count = 3
            for side in range(6):
                axis, upper = side // 2, side % 2
                limit = high[box, axis] - low[box, axis] if upper else 0.0
                count = _clip(corners, count, axis, limit, 1 - 2 * upper)
            for last in range(2, count):
                area = 0.0
                for axis in range(3):
                    u, v = (axis + 1) % 3, (axis + 2) % 3
                    a, b = corners[last - 1, u] - corners[0, u], corners[last, v] - corners[0, v]
                    c, d = corners[last - 1, v] - corners[0, v], corners[last, u] - corners[0, u]
                    area = (a * b - c * d) / 2
                    sums[box, axis] += abs(area)
                sums[box, 3] += area * (corners[0, 2] + corners[last - 1, 2] + corners[last, 2]) / 3
    return sums
