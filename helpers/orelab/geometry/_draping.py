"""Joining scattered points into a surface, and carrying it on beyond them."""

import numpy as np
from scipy.spatial import Delaunay

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, counted, warn
from orelab.geometry.coordinates import SAME_PLACE

_WIDEST_TURN = np.pi / 6


def one_at_each_place(points: Array) -> Array:
    """Without rows that lack a coordinate, and with the mean z where an x and y are repeated."""
    known = ~np.isnan(points).any(axis=1)
    if not known.any():
        raise InputError("None of the points has an x, a y and a z.")
    if missing := int((~known).sum()):
        message = f"Left out {counted(missing, 'point')} with a missing coordinate."
        warn(message, "missing coordinates", missing)
    x, y, z = points[known].T
    _, first, place = np.unique(x.round(6) + 1j * y.round(6), True, True)
    mean = z[first] + np.bincount(place, z - z[first][place]) / np.bincount(place)
    if (apart := np.abs(z - mean[place]) > SAME_PLACE).any():
        count, worst = len(np.unique(place[apart])), np.abs(z - mean[place]).argmax()
        warn(
            f"At {counted(count, 'place')}, points have the same x and y but different z, so the "
            f"surface takes their mean. They differ most at ({x[worst]:.10g}, {y[worst]:.10g}), by "
            f"{np.ptp(z[place == place[worst]]):.3g}.",
            "points merged",
            count,
        )
    return np.c_[x[first], y[first], mean]


def draped(points: Array, margin: float) -> tuple[Array, Integers]:
    """The vertices and faces of the Delaunay triangles, and of a level rim round them."""
    flat = points[:, :2] - points[:, :2].mean(axis=0)
    along, across = np.linalg.eigh(flat.T @ flat)[1].T[::-1] @ flat.T
    if np.ptp(across) > max(1e-6 * np.ptp(along), 10 * SAME_PLACE):
        joined = Delaunay(flat)
        faces = joined.simplices.astype(np.int64)
        face, corner = np.nonzero(joined.neighbors < 0)
        rim = _in_turn(faces[face, (corner + 1) % 3], faces[face, (corner + 2) % 3])
    elif margin:
        faces, order = np.empty((0, 3), np.int64), np.argsort(along)
        rim = np.r_[order, order[-2:0:-1]]  # Along the line, and back on its other side.
    else:
        fault = "are all at one place" if len(points) == 1 else "all lie on one line"
        raise InputError(
            f"In plan the points {fault}, so they enclose no ground. Add others, or give a margin, "
            "as in margin=100, to carry the surface on level to each side."
        )
    if not margin:
        return points, faces
    corners = _apron(points[rim], margin).reshape(-1, 3)
    more = len(points) + np.arange(len(corners)).reshape(-1, 3)
    return np.vstack([points, corners]), np.vstack([faces, more])


def _in_turn(starts: Integers, ends: Integers) -> Integers:
    following, rim = dict(zip(starts, ends, strict=True)), [starts[0]]
    while len(rim) < len(starts):
        rim.append(following[rim[-1]])
    return np.array(rim)


def _apron(rim: Array, margin: float) -> Array:
    """A strip outside each edge of a convex, anticlockwise rim, and a fan at each corner."""
    east, north, _ = (np.roll(rim, -1, axis=0) - rim).T
    outward = np.arctan2(-east, north)
    triangles = []
    for at, (here, there) in enumerate(zip(rim, np.roll(rim, -1, axis=0), strict=True)):
        before, after = outward[at - 1], outward[at]
        # Rounding can make a straight rim turn a little the wrong way.
        turn = (after - before + 0.5) % (2 * np.pi) - 0.5 if len(rim) > 1 else 2 * np.pi
        steps = int(np.ceil(turn / _WIDEST_TURN)) if turn > 1e-3 else 0
        between = before + turn * (np.arange(steps) + 0.5) / max(steps, 1)
        # The fan's sides touch the circle from outside, so that it reaches the margin everywhere.
        reach = np.r_[1, np.full(steps, 1 / np.cos(turn / max(steps, 1) / 2)), 1] * margin
        angles = np.r_[before, between, after]
        lags = reach[:, None] * np.c_[np.cos(angles), np.sin(angles), 0 * angles]
        triangles += [(here, here + lags[k], here + lags[k + 1]) for k in range(steps + 1)]
        triangles += [(here, here + lags[-1], there + lags[-1]), (here, there + lags[-1], there)]
    return np.array(triangles)
