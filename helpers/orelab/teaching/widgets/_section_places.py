"""Where the section widget's controls put the section, and what its frame must hold."""

import numpy as np

from orelab.core.arrays import Array, Mask
from orelab.geometry.planes import Plane
from orelab.plots.sections.choices import first_point, rounded
from orelab.plots.sections.layers import central
from orelab.plots.sections.scene import Scene
from orelab.plots.sections.sheets import Sheet
from orelab.plots.spatial.tiles import hull

BENCH, ANY = "bench", "section at the azimuth"
AZIMUTHS = {"west-east section": 90, "south-north section": 0}
ACROSS = {BENCH: "z", "west-east section": "y", "south-north section": "x"}
_INSET = 0.002  # Of the whole way. At its very end a section would only touch the model.


class Places:
    def __init__(self, scene: Scene) -> None:
        self._scene, self._slices = scene, scene.blocks[0].slices if scene.blocks else None
        across = self._slices.across if self._slices else ()
        self.levels = {each: self._slices.levels(each) for each in across if self._slices}
        subject = scene.subject
        if not scene.blocks and not scene.solids:  # Scouting holes far out are not the deposit.
            subject = subject[central(subject)]
        self._subject = _prism(subject)
        low, high = subject.min(axis=0), subject.max(axis=0)
        self._middle, self._size = (low + high) / 2, (high - low).max()
        # The frame also holds the ground over the model, and the collars of the holes into it.
        held = [subject]
        for surface in scene.surfaces:
            held.append(surface.places[_within(surface.places[:, :2], low[:2], high[:2])])
        for holes in scene.holes:
            held.append(holes.collars[np.unique(holes.hole[_within(holes.places, low, high)])])
        self._held = _prism(np.vstack(held))

    def plane(self, view: str, azimuth: float, position: float) -> Plane:
        """Benches and sections along x and y stop at the middle of each layer of blocks."""
        through, strike, dip = self._middle.copy(), *self._attitude(view, azimuth)
        if (across := ACROSS.get(view)) in self.levels:
            levels = self.levels[across]
            through = np.array(rounded(through, self._size))
            through["xyz".index(across)] = levels[round(position / 100 * (len(levels) - 1))]
            return Plane(strike, dip, tuple(through))
        forward, low, high = self._way(view, azimuth)
        through += (low + position / 100 * (high - low)) * forward
        return Plane(strike, dip, rounded(through, self._size / 10))

    def start(self, view: str, azimuth: float) -> float:
        """The position of the fullest bench, or of the fence of holes nearest to the middle."""
        if view == BENCH and self._slices:
            levels = self.levels["z"]
            fullest = np.searchsorted(levels, self._slices.fullest("z"))
            return round(100 * float(fullest / max(len(levels) - 1, 1)))
        forward, low, high = self._way(view, azimuth)
        wanted = (first_point(self._scene, azimuth) - self._middle) @ forward
        return float(np.clip(round(200 * (wanted - low) / (high - low or 1)) / 2, 0, 100))

    def held(self, sheet: Sheet) -> Array:
        """Places on a sheet that its frame must hold. They stay put as the position changes."""
        return sheet.seen(self._held)[:, :2]

    def _attitude(self, view: str, azimuth: float) -> tuple[float, float]:
        return (90, 0) if view == BENCH else (AZIMUTHS.get(view, azimuth), 90)

    def _way(self, view: str, azimuth: float) -> tuple[Array, float, float]:
        """The direction of stepping, and its two ends from the middle. It is up, north or east."""
        normal = Plane(*self._attitude(view, azimuth)).axes[2]
        forward = normal if view == BENCH or view == "south-north section" else -normal
        low, high = np.sort((self._subject - self._middle) @ forward)[[0, -1]]
        return forward, low + _INSET * (high - low), high - _INSET * (high - low)


def _prism(places: Array) -> Array:
    """The corners of the upright prism that holds these places."""
    heights = places[:, 2].min(), places[:, 2].max()
    return np.array([(*corner, z) for corner in hull(places[:, :2]) for z in heights])


def _within(places: Array, low: Array, high: Array) -> Mask:
    return np.asarray(((low <= places) & (places <= high)).all(axis=1))
