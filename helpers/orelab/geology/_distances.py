"""Signed distances to the contacts, interpolated between the holes."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Mask
from orelab.geology._cores import Core
from orelab.geology._drilling import Spacing
from orelab.geology._envelope import distances
from orelab.geology._fields import interpolated
from orelab.geology._logs import Marks, Runs

_FINE, _COARSE = 1 / 8, 1 / 2  # Steps down a hole, in spacings: to measure by, and to interpolate.
_MOST_MARKS = 400_000
_COUNTED = 50_000
_MOST_LEAN = 4.0


class Space(NamedTuple):
    """Coordinates in which the ore runs as far one way as another, and holes are about 1 apart."""

    origin: Array
    matrix: Array

    def into(self, places: Array) -> Array:
        return (places - self.origin) @ self.matrix.T

    def out_of(self, places: Array) -> Array:
        return places @ np.linalg.inv(self.matrix).T + self.origin

    def marks(self, core: Core, runs: Runs, step: float) -> Marks:
        """Marks in these coordinates, at most `step` apart in them, whichever way a hole runs."""
        top, bottom = (self.into(core.at(runs.hole, depth)) for depth in (runs.top, runs.bottom))
        pieces = np.linalg.norm(bottom - top, axis=1) / step
        pieces = (pieces * min(1, _MOST_MARKS / pieces.sum().clip(1))).clip(1)
        marks = core.marks(runs, runs.length / pieces)
        return marks._replace(places=self.into(marks.places))


class Distances:
    """How deep in ore or in waste the holes are, along their length."""

    def __init__(self, core: Core, runs: Runs, main: Mask, space: Space) -> None:
        marks, contacts = space.marks(core, runs, _FINE), space.into(core.contacts(runs))
        self.ore, self._waste = (KDTree(marks.places[kind]) for kind in (marks.ore, ~marks.ore))
        self._walls = KDTree(contacts)
        own = space.marks(core, runs.take(main), _FINE)
        self.spacing, self._main = Spacing.of(own), KDTree(own.places[own.ore])
        depths, weights = self._depths(own.places[own.ore], self._waste), own.length[own.ore]
        self.depth = max(np.quantile(depths, 0.5, weights=weights, method="inverted_cdf"), 1e-3)
        coarse = space.marks(core, runs, _COARSE)
        ore, waste = coarse.places[coarse.ore], coarse.places[~coarse.ore]
        signed = np.r_[self._depths(ore, self._waste), -self._depths(waste, self.ore)]
        # Without a cap, long stretches of waste would outweigh the ore beside them.
        signed = np.r_[self.depth * np.tanh(signed / self.depth), np.zeros(len(contacts))]
        self._points, self._values = np.vstack([ore, waste, contacts]), np.c_[signed, abs(signed)]

    def _depths(self, places: Array, others: KDTree) -> Array:
        return np.minimum(distances(others, places, 4), distances(self._walls, places, 4)).clip(
            0, 4
        )

    def pulls(self, places: Array, spanned: Mask) -> tuple[Array, Array]:
        """The pull of ore and of waste at each place. The signed distance is their difference.

        Interpolation rounds off whichever is scarcer. So the two are weighted, until ore wins as
        many of the `spanned` places as have ore for their nearest core.
        """
        signed, size = interpolated(self._points, self._values, places).T
        size = np.maximum(size, np.abs(signed)) + 1e-9
        ore, waste = (size + signed) / 2, (size - signed) / 2
        rows = np.flatnonzero(spanned)
        own = distances(self._main, places[rows], 4 * self.spacing.wide)
        rows, own = rows[np.isfinite(own)], own[np.isfinite(own)]
        lean = 1.0
        if len(rows):
            some = np.random.default_rng(0).permutation(len(rows))[:_COUNTED]
            share = np.mean(own[some] < distances(self._waste, places[rows[some]], own.max()))
            lean = np.quantile(waste[rows[some]] / ore[rows[some]], share).clip(
                1 / _MOST_LEAN, _MOST_LEAN
            )
        return ore * lean**0.5, waste / lean**0.5
