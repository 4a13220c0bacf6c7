"""How the triangles of a surface fit together."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.chunks import run_chunks
from orelab.core.compiled import compiled, inlined
from orelab.core.graphs import linked_groups
from orelab.geometry._rays import Rays
from orelab.geometry.coordinates import SAME_PLACE

_EDGES_AT_ONCE = 10_000
_VOTERS = 200
_ASKEW = np.array(
    [0.5377, 0.6182, 0.5733]
)  # Nearly a unit vector, along which no grid is lined up.


class Edges(NamedTuple):
    ends: Integers  # Two vertices for each distinct edge.
    uses: Integers  # The number of triangles that have it.
    of_side: Integers  # The edge of each triangle's three sides, one after another.
    forward: Mask  # Whether that side runs from the edge's first end.

    @classmethod
    def of(cls, faces: Integers) -> "Edges":
        start, end, count = faces.ravel(), np.roll(faces, -1, axis=1).ravel(), faces.max() + 1
        keys = np.minimum(start, end) * count + np.maximum(start, end)
        distinct, of_side, uses = np.unique(keys, return_inverse=True, return_counts=True)
        return cls(np.column_stack(np.divmod(distinct, count)), uses, of_side, start < end)


def welded(places: Array, faces: Integers) -> tuple[Array, Integers]:
    """One vertex for each place, in order of x, y and z, and the faces that still have three."""
    order = np.flatnonzero(np.bincount(faces.ravel(), minlength=len(places)))
    order = order[np.lexsort(places[order].T[::-1])]
    new = np.r_[True, np.diff(places[order], axis=0).any(axis=1)]
    distinct, number = places[order[new]], np.zeros(len(places), np.int64)
    number[order] = _first_at_each(distinct)[np.cumsum(new) - 1]
    a, b, c = (faces := number[faces]).T
    faces = faces[(a != b) & (b != c) & (c != a)]
    used = np.bincount(faces.ravel(), minlength=len(distinct)) > 0
    return distinct[used], (np.cumsum(used) - 1)[faces]


def _first_at_each(places: Array) -> Integers:
    """For each place, the first that is the same but for rounding."""
    # Places that coincide do so along any line too, which clears nearly all without a search.
    along = (places - places[0]) @ _ASKEW
    order = np.argsort(along)
    close = np.diff(along[order]) <= 2 * SAME_PLACE
    suspects = np.sort(order[np.r_[close, False] | np.r_[False, close]])
    first = np.arange(len(places))
    if len(suspects):
        pairs = KDTree(places[suspects]).query_pairs(SAME_PLACE, output_type="ndarray")
        group = linked_groups(pairs, len(suspects))
        first[suspects] = suspects[np.unique(group, return_index=True)[1][group]]
    return first


def repeats(edges: Edges) -> Mask:
    """The faces that an earlier one has already covered. Two edges are enough to name a face."""
    a, b, c = edges.of_side.reshape(-1, 3).T
    keys = np.minimum(np.minimum(a, b), c) * len(edges.ends) + np.maximum(np.maximum(a, b), c)
    return pd.Index(keys).duplicated()


def facing_out(vertices: Array, faces: Integers, edges: Edges, rays: Rays) -> Integers:
    """The faces of a closed surface, each anticlockwise as seen from outside."""
    count, by_edge = len(faces), np.argsort(edges.of_side, kind="stable")
    first, second = by_edge[edges.uses[edges.of_side[by_edge]] == 2].reshape(-1, 2).T
    # Node f is a face as given, and f + count the same reversed. Neighbours that agree run
    # their shared edge in opposite senses, so each group is one side of one sheet.
    clash = edges.forward[first] == edges.forward[second]
    links = np.c_[first // 3, second // 3 + count * clash]
    side = linked_groups(np.vstack([links, (links + count) % (2 * count)]), 2 * count)
    # A face that looks up has the outside just above it. Each sheet's broadest faces vote.
    triangles = vertices[faces]
    shadows, sheet = normals(triangles)[:, 2], np.minimum(side[:count], side[count:])
    order = np.lexsort((-np.abs(shadows), sheet))
    voters = order[np.arange(count) - np.searchsorted(sheet[order], sheet[order]) < _VOTERS]
    above = triangles[voters].mean(axis=1) + np.array([0, 0, 10 * SAME_PLACE])
    votes = shadows[voters] * np.where(rays.inside(above), -1, 1)
    tally = np.bincount(side[np.r_[voters, voters + count]], np.r_[votes, -votes], 2 * count)
    return np.where(tally[side[:count], None] < 0, faces[:, ::-1], faces)


def normals(triangles: Array) -> Array:
    """Each is twice as long as its triangle's area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])


def crossings(rays: Rays, edges: Edges) -> Array:
    """The places where an edge passes through a triangle."""

    def some(rows: slice) -> Array:
        ends = edges.ends[rows].copy()
        first, second = rays.vertices[ends.T]
        near = rays.tree.meeting(np.minimum(first, second), np.maximum(first, second))
        return _piercings(rays.vertices, rays.faces, ends, *near)

    found = run_chunks(some, len(edges.ends), _EDGES_AT_ONCE, "Checking the triangles")
    return np.unique(np.vstack(found).round(6), axis=0)


Vector = tuple[float, float, float]


@inlined
def _lag(vertices: Array, start: int, end: int) -> Vector:
    x, y = vertices[end, 0] - vertices[start, 0], vertices[end, 1] - vertices[start, 1]
    return x, y, vertices[end, 2] - vertices[start, 2]


@inlined
def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def _dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@compiled
def _piercings(
    vertices: Array, faces: Integers, ends: Integers, starts: Integers, near: Integers
) -> Array:
    found, count = np.empty((len(near), 3)), 0
    for edge in range(len(ends)):
        start, end = ends[edge, 0], ends[edge, 1]
        for item in range(starts[edge], starts[edge + 1]):
            a, b, c = faces[near[item], 0], faces[near[item], 1], faces[near[item], 2]
            if (a == start) | (b == start) | (c == start) | (a == end) | (b == end) | (c == end):
                continue
            first, second = _lag(vertices, a, b), _lag(vertices, a, c)
            normal, lag = _cross(first, second), _lag(vertices, a, start)
            before, after = _dot(lag, normal), _dot(_lag(vertices, a, end), normal)
            size = _dot(normal, normal) ** 0.5
            clearance = min(max(before, after), -min(before, after))
            if size <= SAME_PLACE or clearance <= 10 * SAME_PLACE * size:
                continue
            share, (x, y, z) = before / (before - after), _lag(vertices, start, end)
            at = lag[0] + share * x, lag[1] + share * y, lag[2] + share * z
            of_b, of_c = _dot(_cross(at, second), normal), _dot(_cross(first, at), normal)
            if min(of_b, of_c, size**2 - of_b - of_c) >= -1e-9 * size**2:
                for axis in range(3):
                    found[count, axis] = vertices[a, axis] + at[axis]
                count += 1
    return found[:count].copy()
