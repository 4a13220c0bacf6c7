"""Signed distances to the contacts, interpolated between the holes."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Mask
from orelab.geology._cores import Core
from orelab.geology._drilling import Spacing, weighted_median
from orelab.geology._envelope import distances
from orelab.geology._fields import interpolated
from orelab.geology._logs import Marks, Runs
from orelab.geometry.ellipsoid import Ellipsoid, reducer

_FINE, _COARSE = 1 / 8, 1 / 2  # Steps down a hole, in spacings: to measure by, and to interpolate.
_FAR = 4.0  # In spacings. Longer distances are all alike.
_MOST_MARKS = 400_000
_COUNTED = 50_000
_MOST_WEIGHT = 8.0


class Space(NamedTuple):
    """Coordinates in which the ore runs as far one way as another, and holes are about 1 apart."""

    origin: Array
    matrix: Array
    unit: float  # The true length of 1, along the longest axis.

    @classmethod
    def of(cls, marks: Marks, anisotropy: Ellipsoid) -> "Space":
        origin, matrix = np.median(marks.places[marks.ore], axis=0), reducer(anisotropy)
        spacing = Spacing.of(marks._replace(places=(marks.places - origin) @ matrix.T)).usual
        return cls(origin, matrix / spacing, spacing * max(anisotropy.radii))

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
    """How deep in ore or in waste the holes are, in a `Space`.

    What is typical is judged from the `main` runs alone, so that scout holes do not change it.
    """

    def __init__(self, core: Core, runs: Runs, main: Mask, space: Space) -> None:
        marks, contacts = space.marks(core, runs, _FINE), space.into(core.contacts(runs))
        own = marks if main.all() else space.marks(core, runs.take(main), _FINE)
        self.core, self.spacing = marks.places, Spacing.of(own)
        self.ore, self._waste = (KDTree(marks.places[kind]) for kind in (marks.ore, ~marks.ore))
        self.main, self._contacts = KDTree(own.places[own.ore]), KDTree(contacts)
        depths, lengths = self._depths(self.main.data, self._waste), own.length[own.ore]
        self.depth = max(weighted_median(depths, lengths), 1e-3)
        coarse = space.marks(core, runs, _COARSE)
        ore, waste = coarse.places[coarse.ore], coarse.places[~coarse.ore]
        signed = np.r_[self._depths(ore, self._waste), -self._depths(waste, self.ore)]
        # Without a cap, long stretches of waste would outweigh the ore beside them.
        signed = np.r_[self.depth * np.tanh(signed / self.depth), np.zeros(len(contacts))]
        self._points, self._values = np.vstack([ore, waste, contacts]), np.c_[signed, abs(signed)]

    def _depths(self, places: Array, others: KDTree) -> Array:
        found = [distances(tree, places, _FAR) for tree in (others, self._contacts)]
        return np.min(found, axis=0).clip(max=_FAR)

    def pulls(self, places: Array) -> Array:
        """A row for the pull of ore, and one for waste. The signed distance is their difference.

        Both are 0 at a contact, so a wall passes through it however the two are weighted.
        """
        signed, size = interpolated(self._points, self._values, places).T
        return (np.maximum(size, np.abs(signed)) + 1e-9 + [signed, -signed]) / 2

    def weight(self, places: Array, pulls: Array) -> float:
        """The weight with which ore wins as many places as have ore for their nearest core.

        Interpolation rounds off whichever rock is scarcer. Nearest neighbours draw ragged walls,
        but favour neither.
        """
        if not len(places):
            return 1.0
        some = np.random.default_rng(0).permutation(len(places))[:_COUNTED]
        to_ore = distances(self.main, places[some])
        share = np.mean(to_ore < distances(self._waste, places[some], to_ore.max()))
        weight = np.quantile(pulls[1, some] / pulls[0, some], share)
        return float(weight.clip(1 / _MOST_WEIGHT, _MOST_WEIGHT)) if share < 1 else 1.0
