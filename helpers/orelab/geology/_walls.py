"""The two walls of a vein, as heights over its mean plane."""

import numpy as np

from orelab.core.arrays import Array, Mask
from orelab.geology._intercepts import Intercepts, in_plane
from orelab.geology._sheets import Sheet
from orelab.geometry.planes import Plane

_GRAZING = np.sin(np.radians(12))
_PAST_THE_END = 0.05  # Of the thickness: the least by which a wall clears a hole that ends in ore.


class Walls:
    """A middle surface, and a half thickness on each side of it."""

    def __init__(self, found: Intercepts, plane: Plane) -> None:
        entry, leaving = in_plane(found.entry, plane), in_plane(found.exit, plane)
        self._lay(entry, leaving, ~(found.open[:, 0] | found.open[:, 1]))
        if found.open.any():
            entry, leaving = self._completed(entry, leaving, found.open)
            self._lay(entry, leaving, np.ones(len(entry), bool))
        self._entry, self._exit = entry, leaving
        self.grazing = ~self._square(entry, leaving)

    def _lay(self, entry: Array, leaving: Array, whole: Mask) -> None:
        """A hole that runs along the vein does not show where its middle is, or how thick it is."""
        middles = (entry + leaving) / 2
        used = whole if whole.sum() >= 3 else np.ones(len(whole), bool)
        self.middle = Sheet(middles[used, :2], middles[used, 2], True)
        square = used & self._square(entry, leaving)
        if 3 <= square.sum() < used.sum():
            used, self.middle = square, Sheet(middles[square, :2], middles[square, 2], True)
        ends = np.vstack([entry, leaving])
        self._rise = ends[:, 2] - self.middle(ends[:, :2])
        first, second = self._rise.reshape(2, -1)
        self._upper = np.where(
            np.tile(used, 2), np.r_[first >= second, first < second], self._rise > 0
        )
        self._ends, self._halves = ends, np.abs(first - second) / 2
        self._typical_half = Sheet(middles[used, :2], self._halves[used])
        self.thickness = 2 * float(np.median(self._halves[used]))

    def _square(self, entry: Array, leaving: Array) -> Mask:
        across = np.vecdot(leaving - entry, self.normals((entry + leaving)[:, :2] / 2))
        return np.abs(across) >= _GRAZING * np.linalg.norm(leaving - entry, axis=1)

    def normals(self, places: Array) -> Array:
        """Unit vectors at right angles to the middle surface."""
        normals = np.c_[-self.middle.slopes(places), np.ones(len(places))]
        return normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def _completed(self, entry: Array, leaving: Array, opened: Mask) -> tuple[Array, Array]:
        """Carry open intercepts on along their holes, to the thickness that the others suggest."""
        middles, ways = (entry + leaving)[:, :2] / 2, leaving - entry
        normals, lengths = self.normals(middles), np.linalg.norm(ways, axis=1)
        sines = np.abs(np.vecdot(ways, normals)) / lengths
        thickness = 2 * self._typical_half(middles) * normals[:, 2]
        lacking = np.where(sines >= _GRAZING, thickness / sines.clip(_GRAZING) - lengths, 0)
        more = np.maximum(lacking, _PAST_THE_END * self.thickness) / opened.sum(axis=1).clip(1)
        steps = ways * (more / lengths)[:, None]
        return entry - opened[:, :1] * steps, leaving + opened[:, 1:] * steps

    def keep_clear(self, ends: Array, ways: Array) -> None:
        """Move the vein on beyond the ends of holes that stopped short of it, in waste."""
        normals, ways = self.normals(ends[:, :2]), ways / np.linalg.norm(ways, axis=1)[:, None]
        thickness = 2 * self._typical_half(ends[:, :2]).clip(1e-3) * normals[:, 2]
        lengths = (thickness / np.abs(np.vecdot(ways, normals)).clip(_GRAZING))[:, None]
        self._entry = np.vstack([self._entry, ends + _PAST_THE_END * lengths * ways])
        self._exit = np.vstack([self._exit, ends + (1 + _PAST_THE_END) * lengths * ways])
        self._lay(self._entry, self._exit, np.ones(len(self._entry), bool))

    def near(self, places: Array) -> Array:
        """How far places are above the middle surface, in half thicknesses."""
        half = self._typical_half(places[:, :2]).clip(self.thickness / 20)
        return (places[:, 2] - self.middle(places[:, :2])) / half

    @property
    def contacts(self) -> Array:
        """Where the walls are known, in the plane's two coordinates."""
        return self._ends[:, :2]

    def heights(self, places: Array, tapers: Array, at_contacts: Array) -> tuple[Array, Array]:
        """The lower and upper walls. `at_contacts` is the taper there, which must not move them."""
        middle, least, walls = self.middle(places), self.thickness / 200 + 1e-4, []
        for side, own in (-1, ~self._upper), (1, self._upper):
            half = Sheet(self._ends[own, :2], side * self._rise[own] / at_contacts[own])
            walls.append(middle + side * half(places) * tapers)
        lacking = (least - (walls[1] - walls[0])).clip(0) / 2
        return walls[0] - lacking, walls[1] + lacking
