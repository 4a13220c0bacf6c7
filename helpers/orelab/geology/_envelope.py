"""The ground that the ore in the holes spans, beyond which a shell would be guesswork."""

from itertools import product

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.chunks import thread_count
from orelab.geology._fields import OCTANTS

_AROUND = np.array(list(product((-1, 0, 1), repeat=3)))


class Envelope:
    """What a ball cannot enter if it is rolled round the ore, with no ore inside it.

    That is the hull of each body, but it does not bridge a gap that the ball can pass through.
    """

    def __init__(self, ore: Array, radius: float) -> None:
        self._ore, self._radius = KDTree(ore), radius
        side = radius / 4
        cells = self._cells_near(2 * radius)
        for size in (2 * radius, radius, radius / 2):
            cells = _halved(cells, size)
            away, nearest = self._ore.query(cells)
            touching = np.abs(away - radius) <= size / 2
            cells, away, nearest = cells[touching], away[touching], nearest[touching]
        free = (away >= radius) & (away < radius + side)
        touched = ore[nearest[free]]
        self._balls = KDTree(touched + (cells[free] - touched) * radius / away[free, None])

    def beyond(self, places: Array) -> Array:
        """How far outside it each place is: 0 for one inside."""
        away = distances(self._ore, places)
        near = away < self._radius
        to_ball = distances(self._balls, places[near], self._radius)
        away[near] = np.maximum(self._radius - to_ball, 0)
        return away

    def nodes(self, cell: float, margin: float, most: int) -> Integers | None:
        """A lattice's nodes in it and within `margin`, and a few more. None if over `most`."""
        size = cell * 2 ** max(np.ceil(np.log2((self._radius + margin) / cell)), 1)
        cells = self._cells_near(size)
        while size > 1.5 * cell:
            cells = cells[self.beyond(cells) <= margin + size]
            if 8 * len(cells) > most:
                return None
            cells, size = _halved(cells, size), size / 2
        return np.floor(cells / cell).astype(np.int64)

    def _cells_near(self, size: float) -> Array:
        """The centres of the cubes that hold ore, and of their neighbours."""
        holding = np.unique(np.floor(self._ore.data / size), axis=0)
        return (np.unique((holding[:, None] + _AROUND).reshape(-1, 3), axis=0) + 0.5) * size


def distances(tree: KDTree, places: Array, most: float = np.inf) -> Array:
    """To the nearest point of the tree, or infinity if that is over `most`."""
    return tree.query(places, distance_upper_bound=most, workers=thread_count())[0]


def _halved(cells: Array, size: float) -> Array:
    return (cells[:, None] + size * OCTANTS).reshape(-1, 3)
