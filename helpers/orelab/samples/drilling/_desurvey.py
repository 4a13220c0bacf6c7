"""Minimum curvature: between two readings, a hole is the circular arc that is tangent to both."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.geometry.rotation import directions
from orelab.samples.drilling.depths import changes, keys


def angle_between(a: Array, b: Array) -> Array:
    """In radians, between unit vectors. Unlike an arc cosine, this is precise for small angles."""
    return 2 * np.arctan2(np.linalg.norm(a - b, axis=1), np.linalg.norm(a + b, axis=1))


class Paths:
    """The paths of holes numbered from 0, each with one reading or more, in order of depth.

    A hole is straight above its first reading and below its last.
    """

    def __init__(
        self, collars: Array, hole: Integers, depth: Array, azimuth: Array, dip: Array
    ) -> None:
        added = np.flatnonzero(changes(hole) & (depth > 0))
        rows = np.insert(np.arange(len(hole)), added, added)
        hole, depth, self._tangent = (
            hole[rows],
            np.insert(depth, added, 0),
            directions(azimuth, dip)[rows],
        )
        last = np.r_[changes(hole)[1:], True]
        self._keys, following = keys(hole, depth), np.arange(len(hole)) + ~last
        self._next, self._length = (
            self._tangent[following],
            np.where(last, 1, depth[following] - depth),
        )
        self._turn = angle_between(self._tangent, self._next)
        steps = self._along(np.arange(len(hole)), np.where(last, 0, self._length))[0]
        # Summing hole by hole keeps one hole's rounding out of the next.
        self._place = collars[hole] + pd.DataFrame(steps).groupby(hole).cumsum().to_numpy() - steps

    def at(self, hole: Integers, depth: Array) -> tuple[Array, Array]:
        """Positions and unit tangents, each as (n, 3)."""
        station = np.searchsorted(self._keys, keys(hole, depth), side="right") - 1
        offset, tangent = self._along(station, depth - self._keys.imag[station])
        return self._place[station] + offset, tangent

    def _along(self, station: Integers, distance: Array) -> tuple[Array, Array]:
        share, turn = np.minimum(distance / self._length[station], 1), self._turn[station] / np.pi
        before, after = (part * np.sinc(part * turn) / np.sinc(turn) for part in (1 - share, share))
        tangent = before[:, None] * self._tangent[station] + after[:, None] * self._next[station]
        stretch = np.sinc(share * turn / 2) / np.cos(np.pi * share * turn / 2)  # tan(a) / a
        return (distance * stretch / 2)[:, None] * (self._tangent[station] + tangent), tangent
