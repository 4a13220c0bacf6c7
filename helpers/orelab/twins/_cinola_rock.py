"""The rock of one Cinola zone: a continuous background, cut by thin sheets that carry veins."""

from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.ndimage import convolve1d
from scipy.optimize import brentq
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array, Mask
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import rotation
from orelab.geometry.targets import Blocks
from orelab.samples.proportional import ProportionalEffect
from orelab.simulation.fields import RandomField
from orelab.twins._textures import mosaic, sample_noise
from orelab.variography.models import Spherical

_NUGGET, _VEIN_NUGGET, _SHEET = 0.5, 0.65, 2  # Published: shares of the sill, and metres.
_EXCESS_CV = 1.5  # Assumed, for the part of a vein's grade that is above the threshold.
_HALO = np.array([1, 2, 3, 2, 1]) / np.sqrt(19)  # Assumed: it fades over two sheets each way.
_STRUCTURED = (1 - _VEIN_NUGGET) * _EXCESS_CV**2


Box = tuple[tuple[float, ...], tuple[float, ...]]  # The lowest corner, and the highest.


class Zone(NamedTuple):
    mean: float
    effect: ProportionalEffect
    ranges: Ellipsoid  # Along the veins' strike, down their dip, and across them.
    threshold: float
    vein_mean: float
    vein_share: float
    vein_ranges: tuple[float, float]
    has_halo: bool

    @property
    def filling(self) -> float:
        """The share of vein within a veined sheet, which gives the indicator its nugget."""
        return self.vein_share + (1 - _VEIN_NUGGET) * (1 - self.vein_share)

    @property
    def veined_above(self) -> float:
        return float(-ndtri(self.vein_share / self.filling))


class Rock:
    """One realisation of a zone within a box, which can be read at any place in it."""

    def __init__(
        self, zone: Zone, box: Box, texture: str, halo: float, random: np.random.Generator
    ) -> None:
        self._zone, self._halo = zone, halo * zone.has_halo
        self._cells, self._sheets = _grids(zone, box)
        if texture == "lognormal":
            self._scores = _background_field(zone, box).draw(random)
        else:
            self._scores = mosaic(self._cells.coordinates, Spherical(1, zone.ranges), random)
        veining, richness = (_vein_field(zone, box).draw(random) for _ in range(2))
        assert self._sheets.count
        self._nearness = convolve1d(veining.reshape(self._sheets.count[2], -1), _HALO, 0).ravel()
        self._shares = zone.filling * (veining > zone.veined_above).astype(np.float64)
        spread = np.log1p(_STRUCTURED)
        self._excess = (zone.vein_mean - zone.threshold) * np.exp(
            spread**0.5 * richness - spread / 2
        )

    def at(self, places: Array) -> tuple[Array, Array, Array]:
        """The background's grade, the share of vein and the vein's grade, all free of nugget."""
        sheet = self._sheets.holding(places)
        scores = self._scores[self._cells.holding(places)]
        if self._halo:
            scores = np.sqrt(1 - self._halo) * scores + np.sqrt(self._halo) * self._nearness[sheet]
        scale, spread, _ = _calibration(self._zone, self._halo)
        background = scale * _grade(scores, spread, self._zone)
        return background, self._shares[sheet], self._zone.threshold + self._excess[sheet]

    def assay(self, places: Array, random: np.random.Generator) -> tuple[Array, Mask]:
        """A sample's grade at each place, and whether it is vein."""
        (background, share, grade), zone = self.at(places), self._zone
        relative = _calibration(zone, self._halo)[2] * background ** (zone.effect.exponent - 2)
        noise = (_EXCESS_CV**2 - _STRUCTURED) / (1 + _STRUCTURED)
        rich = zone.threshold + (grade - zone.threshold) * sample_noise(
            "lognormal", noise, len(places), random
        )
        vein = random.random(len(places)) < share
        return np.where(
            vein, rich, background * sample_noise("lognormal", relative, len(places), random)
        ), vein


def _grade(scores: Array, spread: float, zone: Zone) -> Array:
    """The power of a Gaussian field whose local variance has the zone's proportional exponent."""
    power = 1 - zone.effect.exponent / 2
    return np.maximum(1 + power * spread * scores, 0.05) ** (1 / power)


@cache
def _calibration(zone: Zone, halo: float) -> tuple[float, float, float]:
    """The scale, spread and nugget coefficient that give non-vein assays their mean and sill."""
    scores, link = np.linspace(-6, 6, 601), np.sqrt(halo) * _HALO.max()
    veined = ndtr((link * scores - zone.veined_above) / np.sqrt(1 - link**2))
    weights = np.exp(-(scores**2) / 2) * (1 - zone.filling * veined)
    weights /= weights.sum()
    sill = float(zone.effect.variance(zone.mean))

    def scale(spread: float) -> float:
        return zone.mean / float(weights @ _grade(scores, spread, zone))

    def grades(spread: float) -> Array:
        return scale(spread) * _grade(scores, spread, zone)

    spread = brentq(
        lambda s: weights @ (grades(s) - zone.mean) ** 2 - (1 - _NUGGET) * sill, 0.01, 0.55
    )
    return (
        scale(spread),
        spread,
        _NUGGET * sill / float(weights @ grades(spread) ** zone.effect.exponent),
    )


@lru_cache(6)
def _grids(zone: Zone, box: Box) -> tuple[Blocks, Blocks]:
    """Cubes for the background, and cells that lie in the plane of the veins."""
    low, high = np.array(box)
    angles = {"azimuth": zone.ranges.azimuth, "rake": zone.ranges.rake}
    axes, size = rotation(**angles), np.array([5, 5, _SHEET])
    corners = np.array(list(product(*zip(low, high, strict=True)))) @ axes.T
    first, last = corners.min(axis=0) - 2 * size, corners.max(axis=0) + 2 * size
    sheets = Blocks(first @ axes, size.tolist(), np.ceil((last - first) / size), 1, **angles)
    return Blocks(box[0], 2, np.ceil((high - low) / 2), 1), sheets


@lru_cache(6)
def _background_field(zone: Zone, box: Box) -> RandomField:
    return RandomField(_grids(zone, box)[0], Spherical(1, zone.ranges))


@lru_cache(6)
def _vein_field(zone: Zone, box: Box) -> RandomField:
    shape = Ellipsoid(*zone.vein_ranges, _SHEET, azimuth=zone.ranges.azimuth, rake=zone.ranges.rake)
    return RandomField(_grids(zone, box)[1], Spherical(1, shape))
