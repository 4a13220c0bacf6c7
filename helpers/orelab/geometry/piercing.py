"""Where straight lines pass through the triangles of a solid or a surface."""

from __future__ import annotations

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.geometry.triangulations import Triangulation

_LINES_AT_ONCE = 20_000
_SLACK = 1e-6  # Of a triangle's side, so that a line through an edge or a corner is not missed.


def piercings(mesh: Triangulation, starts: Array, ends: Array) -> tuple[Integers, Array]:
    """The number of the line at each crossing, and how far along it that is, from 0 to 1.

    A line through an edge is listed once for each triangle there.
    """
    least, most = np.minimum(starts, ends) - _SLACK, np.maximum(starts, ends) + _SLACK
    lines, shares = [np.empty(0, np.int64)], [np.empty(0)]
    for first in range(0, len(starts), _LINES_AT_ONCE):
        some = slice(first, first + _LINES_AT_ONCE)
        near = mesh._rays.tree.meeting(least[some], most[some])
        line = first + np.repeat(np.arange(len(near.starts) - 1), np.diff(near.starts))
        share = _along(starts[line], ends[line], mesh.vertices[mesh._faces[near.items]])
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
