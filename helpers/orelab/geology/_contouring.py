"""The closed surface round the nodes of a lattice at which a field is above zero.

Each cube is cut into six tetrahedra, in which the field is linear. Unlike marching cubes this has
no ambiguous case, so no triangles cross and each edge has two, and a higher field gives a solid
that holds the lower one. Only the nodes that are given take memory, however far apart they lie.
"""

from functools import cache
from itertools import permutations, product

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.graphs import linked_groups

WIDEST = 2**19  # Nodes are numbered within this many cells of the origin.
_STRIDES = (2 * WIDEST) ** np.arange(2, -1, -1, dtype=np.int64)
_CORNERS = np.array(list(product((0, 1), repeat=3)))
_CLEAR = 0.01  # Vertices keep this share of an edge from its nodes, so that none are welded.


class Lattice:
    """Some nodes with whole coordinates, and the cubes that have all eight of theirs."""

    def __init__(self, nodes: Integers) -> None:
        keys = (nodes + WIDEST) @ _STRIDES
        order = np.argsort(keys)
        self.nodes, keys = nodes[order], keys[order]
        cubes, whole = np.empty((len(keys), 8), np.int32), np.ones(len(keys), bool)
        for corner, step in enumerate(_CORNERS @ _STRIDES):
            cubes[:, corner] = np.searchsorted(keys, keys + step).clip(max=len(keys) - 1)
            whole &= keys[cubes[:, corner]] == keys + step
        self._cubes = cubes[whole]
        self._enclosed = np.bincount(self._cubes.ravel(), minlength=len(keys)) == 8

    def triangles(self, inside: Mask) -> int:
        """How many triangles the surface round these nodes has."""
        cases = np.packbits(inside[self._cubes], axis=1, bitorder="little").ravel()
        return int(np.bincount(cases, minlength=256) @ [len(_cut(case)) for case in range(256)])

    def surface(self, field: Array) -> tuple[Array, Integers]:
        """Vertices, and faces that look outwards. The outermost nodes always count as outside."""
        field = np.where(self._enclosed, field, -np.abs(field))
        cases = np.packbits((field > 0)[self._cubes], axis=1, bitorder="little").ravel()
        order = np.argsort(cases, kind="stable")
        groups = np.split(order, np.searchsorted(cases[order], np.arange(1, 256)))
        ends = np.vstack(
            [self._cubes[rows][:, _cut(case)].reshape(-1, 2) for case, rows in enumerate(groups)]
        ).astype(np.int64)
        edges, faces = np.unique(ends[:, 0] * len(field) + ends[:, 1], return_inverse=True)
        inner, outer = np.divmod(edges, len(field))
        share = (field[inner] / (field[inner] - field[outer])).clip(_CLEAR, 1 - _CLEAR)
        start, stop = self.nodes[inner], self.nodes[outer]
        return start + share[:, None] * (stop - start), faces.reshape(-1, 3)


def without_specks(vertices: Array, faces: Integers, smallest: float) -> Integers:
    """The faces, less those of each body or cavity whose volume is under `smallest`."""
    sheet = linked_groups(np.vstack([faces[:, :2], faces[:, 1:]]), len(vertices))[faces[:, 0]]
    first, second, third = vertices[faces.T]
    volumes = np.bincount(sheet, np.vecdot(first, np.cross(second - first, third - first))) / 6
    return faces[np.abs(volumes[sheet]) >= smallest]


@cache
def _cut(case: int) -> Integers:
    """A cube's triangles, given a bit for each corner inside. A vertex is two corners: in, out."""
    triangles = []
    for steps in permutations((1, 2, 4)):
        corners = np.cumsum([0, *steps])
        inside = (case >> corners) & 1 == 1
        edges = np.array(list(product(corners[inside], corners[~inside])))
        for start in range(len(edges) - 2):
            triangle = edges[start : start + 3]
            first, second, third = _CORNERS[triangle].mean(axis=1)
            outwards = _CORNERS[triangle[0, 1]] - _CORNERS[triangle[0, 0]]
            facing = np.cross(second - first, third - first) @ outwards
            triangles.append(triangle if facing > 0 else triangle[::-1])
    return np.array(triangles, np.int64).reshape(-1, 3, 2)
