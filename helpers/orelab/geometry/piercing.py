"""Where straight lines pass through the triangles of a solid or a surface."""

from __future__ import annotations

import numpy as np
import shapely

from orelab.core.arrays import Array, Integers
from orelab.geometry._meshes import normals
from orelab.geometry.triangulations import Triangulation

_LINES_AT_ONCE = 20_000
_SLACK = 1e-6  # Of a triangle's side, so that a line through an edge or a corner is not missed.


def piercings(mesh: Triangulation, starts: Array, ends: Array) -> tuple[Integers, Array]:
    """The number of the line at each crossing, and how far along it that is, from 0 to 1.

    A line through an edge is listed once for each triangle there.
    """
    triangles = mesh.vertices[mesh._faces]
    low, high = triangles.min(axis=1) - _SLACK, triangles.max(axis=1) + _SLACK
    least, most = np.minimum(starts, ends), np.maximum(starts, ends)
    near = np.flatnonzero(((most >= low.min(axis=0)) & (least <= high.max(axis=0))).all(axis=1))
    # Seen from its broadest side, the fewest triangles hide one another.
    depth, *flat = np.argsort(-np.abs(normals(triangles)).sum(axis=0))
    tree = shapely.STRtree(shapely.box(*low.T[flat], *high.T[flat]))
    lines, shares = [np.empty(0, np.int64)], [np.empty(0)]
    for first in range(0, len(near), _LINES_AT_ONCE):
        some = near[first : first + _LINES_AT_ONCE]
        line, face = tree.query(shapely.box(*least[some].T[flat], *most[some].T[flat]))
        line = some[line]
        close = (least[line, depth] <= high[face, depth]) & (most[line, depth] >= low[face, depth])
        line, face = line[close], face[close]
        share = _along(starts[line], ends[line], triangles[face])
        lines.append(line[~np.isnan(share)])
        shares.append(share[~np.isnan(share)])
    return np.concatenate(lines), np.concatenate(shares)


def _along(starts: Array, ends: Array, triangles: Array) -> Array:
    """Cramer's rule for each line and its triangle. It gives NaN where the line misses."""
    first, second = (triangles[:, corner] - triangles[:, 0] for corner in (1, 2))
    way, lag = ends - starts, starts - triangles[:, 0]
    across, aside = np.cross(way, second), np.cross(lag, first)
    size = np.vecdot(first, across)
    size[size == 0] = np.nan
    u, v, share = np.vecdot([lag, way, second], [across, aside, aside]) / size
    within = np.min([u, v, 1 - u - v, share, 1 - share], axis=0) >= -_SLACK
    return np.where(within, share.clip(0, 1), np.nan)
