"""Triangles over a plane, and the closed slab between two heights over them."""

import numpy as np
from scipy.spatial import Delaunay, KDTree

from orelab.core.arrays import Array, Integers

_CLEAR = 0.35  # Of a step: a node nearer than this to a fixed point would make a sliver.
_CLEAR_OF_CORNERS = 0.01  # Of an edge, so that a cut never falls on one of its ends.


def distinct(places: Array, tolerance: float) -> Integers:
    """The positions of the points that are not this near to an earlier one."""
    pairs = KDTree(places).query_pairs(tolerance, output_type="ndarray")
    return np.setdiff1d(np.arange(len(places)), pairs.max(axis=1))


def triangles_through(fixed: Array, nodes: Array, step: float) -> tuple[Array, Integers]:
    """The fixed points, then the nodes that are clear of them; and anticlockwise triangles."""
    clear = KDTree(fixed).query(nodes, distance_upper_bound=_CLEAR * step)[0] == np.inf
    places = np.vstack([fixed, nodes[clear]])
    return places, Delaunay(places - places[0]).simplices.astype(np.int64)


def trimmed(places: Array, faces: Integers, room: Array) -> tuple[Array, Integers]:
    """The part of the triangles where `room`, which is linear over each, is above zero.

    The places keep their numbers, and those along the cut are added after them.
    """
    inside = room[faces] > 0
    whole, cut = faces[inside.all(axis=1)], inside.any(axis=1) & ~inside.all(axis=1)
    faces, inside = faces[cut], inside[cut]
    tip = inside.sum(axis=1) == 1  # Only one corner is kept. Otherwise only one is lost.
    odd = np.argmax(inside == tip[:, None], axis=1)
    a, b, c = np.take_along_axis(faces, (odd[:, None] + np.arange(3)) % 3, axis=1).T
    edges, number = np.unique(np.sort(np.c_[np.r_[a, a], np.r_[b, c]]), axis=0, return_inverse=True)
    start, end = edges.T
    share = (room[start] / (room[start] - room[end])).clip(_CLEAR_OF_CORNERS, 1 - _CLEAR_OF_CORNERS)
    added = places[start] + share[:, None] * (places[end] - places[start])
    ab, ac = len(places) + number.reshape(2, -1)
    parts = np.c_[a, ab, ac][tip], np.c_[ab, b, c][~tip], np.c_[ab, c, ac][~tip]
    return np.vstack([places, added]), np.vstack([whole, *parts])


def slab(places: Array, faces: Integers, lower: Array, upper: Array) -> tuple[Array, Integers]:
    """Two walls on the same triangles, so that they cannot cross, and a rim that joins them."""
    count = len(places)
    start, end = faces.ravel(), np.roll(faces, -1, axis=1).ravel()
    rim = ~np.isin(start * count + end, end * count + start)
    start, end = start[rim], end[rim]
    band = np.c_[end, start, start + count], np.c_[end, start + count, end + count]
    vertices = np.vstack([np.c_[places, upper], np.c_[places, lower]])
    return vertices, np.vstack([faces, faces[:, ::-1] + count, *band])
