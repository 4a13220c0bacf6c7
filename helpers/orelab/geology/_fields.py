"""Interpolation in space by radial basis functions, in overlapping patches.

Each patch fits the kernel |r| and a constant to the points near it, which is ordinary kriging with
a linear variogram. The patches are blended smoothly (a partition of unity), so the field passes
through every point, the time grows in step with their number, and far points have no say.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from orelab.core.arrays import Array, Integers

OCTANTS = np.array(list(product((-0.25, 0.25), repeat=3)))  # From a unit cube's centre to theirs.
_RADIUS = 1.05  # Of a patch, in sides of its cube. The cube's corners are at 0.87.
_WITHIN, _FITTED = 130, 180  # The most points within a patch, and how many it is fitted to.
_SMALLEST = 2.0**-10
_NUGGET = 1e-7  # Two points at one place are averaged, instead of making the system singular.
_AT_ONCE = 2000


def interpolated(points: Array, values: Array, places: Array) -> Array:
    """Each column of `values` at the places. Give coordinates near 0, in about hole spacings."""
    tree, count = KDTree(points), min(_FITTED, len(points))
    sums, weights = np.zeros((len(places), values.shape[1])), np.zeros(len(places))
    side = 2 ** np.ceil(np.log2(2 * np.abs(places).max(initial=1)))
    for centre, rows, away in _patches(tree, places, np.arange(len(places)), np.zeros(3), side):
        near = np.sort(tree.query(centre, count)[1])
        weight = np.square((1 - away) ** 2) * (4 * away + 1)  # Wendland's function.
        sums[rows] += weight[:, None] * _fitted(points[near], values[near], places[rows])
        weights[rows] += weight
    return sums / weights[:, None]


def _patches(
    tree: KDTree, places: Array, rows: Integers, centre: Array, side: float
) -> Iterator[tuple[Array, Integers, Array]]:
    """A cube's patches: the centre of each, its rows, and their distances over its radius."""
    centres, radius = centre + side * OCTANTS, _RADIUS * side / 2
    counts = tree.query_ball_point(centres, radius, return_length=True)
    for child, count, away in zip(centres, counts, cdist(centres, places), strict=True):
        if not len(near := np.flatnonzero(away < radius)):
            continue
        if count <= _WITHIN or side <= _SMALLEST:
            yield child, rows[near], away[near] / radius
        else:
            yield from _patches(tree, places.take(near, axis=0), rows[near], child, side / 2)


def _fitted(points: Array, values: Array, places: Array) -> Array:
    system = np.ones((len(points) + 1, len(points) + 1))
    system[:-1, :-1], system[-1, -1] = cdist(points, points) - _NUGGET * np.eye(len(points)), 0
    weights = np.linalg.solve(system, np.vstack([values, np.zeros(values.shape[1])]))
    parts = np.split(places, range(_AT_ONCE, len(places), _AT_ONCE))
    return np.vstack([cdist(part, points) @ weights[:-1] for part in parts]) + weights[-1]
