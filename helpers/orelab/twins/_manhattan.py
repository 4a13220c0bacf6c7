"""A synthetic twin of Manhattan's West Pit, calibrated to the inputs in Van Brunt (1989)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar, NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import ndtr

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_choice, require_not_negative, require_seed
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.planes import Plane
from orelab.geometry.targets import Blocks
from orelab.samples.lognormal import lognormal_above
from orelab.simulation.fields import RandomField
from orelab.twins import _manhattan_pit as pit
from orelab.twins._textures import mosaic, sample_noise
from orelab.twins._zones import named_zones
from orelab.variography.models import Spherical


class _Zone(NamedTuple):
    composites: int
    mean: float
    cv: float
    nugget: float  # As a share of the sill: the mean of those along the strike and down the dip.
    ranges: tuple[float, float, float]


# The fault zone has no published range across it, only nugget. We assume one composite's length.
_ZONES = (
    _Zone(431, 0.006, 2.06, 0.30, (150, 114, 80)),
    _Zone(790, 0.026, 2.85, 0.20, (101, 71, 20)),
    _Zone(165, 0.012, 3.54, 0.45, (148, 112, 24)),
)
_ZEROS, _STEP = 0.35, 0.001


@dataclass(frozen=True, eq=False, repr=False)
class ManhattanTwin:
    """One synthetic Manhattan pit, as `manhattan` makes it.

    It is in feet and oz/t. x runs along the strike, and the zones dip towards −y.

    Attributes
    ----------
    seed, texture
        The arguments that it was made with.
    composites
        The `hole`, `x`, `y`, `z`, `zone` and `au` of the 20 ft exploration composites.
    blastholes
        The `x`, `y`, `z`, `zone` and `au` of the blastholes on two benches, and the `true` grade
        that each one sampled.
    TEXTURES
        The textures that can be asked for.
    ZONES
        The names of the three zones.
    PANELS, PANEL_TONS
        The 100 × 100 × 20 ft panels of those two benches, and the tons in each.
    FAULT
        The plane of the Little Grey fault, with the fault zone on its upper side.
    ANGLES
        The azimuth and rake that lay an `ol.Ellipsoid`, or `ol.Blocks`, in that plane.
    """

    seed: int | None
    texture: str
    composites: pd.DataFrame
    blastholes: pd.DataFrame
    _grades: Array

    TEXTURES: ClassVar = ("lognormal", "lenses")
    ZONES: ClassVar = pit.ZONES
    FAULT: ClassVar[Plane] = pit.FAULT
    ANGLES: ClassVar = {"azimuth": 90, "rake": 55}
    PANELS: ClassVar[Blocks] = pit.PANELS
    PANEL_TONS: ClassVar = 18_000

    @cached_property
    def truth(self) -> pd.DataFrame:
        """The `x`, `y`, `z`, `zone` and true grade `au` of every piece of the pit.

        A piece measures 5 × 5 × 20 ft, and stands for a sample.
        """
        zone = pd.Categorical.from_codes(pit.piece_zones(), pd.Index(pit.ZONES))
        return pit.PIECES.to_frame().assign(zone=zone, au=self._grades)

    @staticmethod
    def zone_of(places: pd.DataFrame | BlockModel) -> pd.Series[str]:
        """Find the zone in which each place lies.

        Parameters
        ----------
        places
            A table with the columns `x`, `y` and `z`, or a `BlockModel`, whose blocks are judged by
            their centres.

        Returns
        -------
        The name of each row's zone. It is missing where a coordinate is.
        """
        return named_zones(places, pit.zone_numbers, pit.ZONES)

    def __repr__(self) -> str:
        return f"<Synthetic twin of Manhattan: seed {self.seed}, {self.texture} texture>"


def manhattan(
    seed: int | None = 0, texture: str = "lognormal", *, blasthole_error: float = 0.5
) -> ManhattanTwin:
    """Make a synthetic twin of Manhattan's West Pit, drilled on 70 ft and blasted on 15 ft.

    It has three zones about a dipping fault. In each, a grade is a lognormal value less a small
    constant, or zero if that is negative.

    Parameters
    ----------
    seed
        A whole number that picks the deposit: the same one always gives the same deposit. None
        gives a new one at each call.
    texture
        The pattern of the logarithms. "lognormal" is a Gaussian field. "lenses" is a mosaic of
        sharp-edged lenses, with the same histogram and nearly the same variogram.
    blasthole_error
        The coefficient of variation of a blasthole's sampling error, which has no bias: 0.5 is
        50 %.

    Returns
    -------
    A `ManhattanTwin`, with its samples and its true grades.

    Examples
    --------
    >>> manhattan(seed=1).composites.zone.value_counts().tolist()
    [790, 431, 165]
    """
    require_choice(texture, "texture", ManhattanTwin.TEXTURES)
    error = require_not_negative(blasthole_error, "blasthole_error")
    *streams, for_assays = map(np.random.default_rng, require_seed(seed).spawn(4))
    grades, (shift, parameters) = np.empty(len(pit.PIECES)), _histograms()
    for number, (zone, random) in enumerate(zip(_ZONES, streams, strict=True)):
        inside = pit.piece_zones() == number
        if texture == "lognormal":
            scores = _field(zone).draw(random)[inside]
        else:
            scores = mosaic(pit.PIECES.coordinates[inside], _structure(zone), random)
        scores = np.sqrt(1 - zone.nugget) * scores + random.normal(
            0, np.sqrt(zone.nugget), len(scores)
        )
        mean, spread = parameters[number]
        grades[inside] = _reported(mean * np.exp(spread * scores - spread**2 / 2) - shift)
    drilled = pit.composites(tuple(zone.composites for zone in _ZONES))
    composites = _samples(drilled.piece.to_numpy(), grades)
    composites.insert(0, "hole", drilled.hole)
    blasted = _samples(pit.blastholes(), grades)
    noise = sample_noise("lognormal", error**2, len(blasted), for_assays)
    blastholes = blasted.assign(au=_reported(blasted.au.to_numpy() * noise), true=blasted.au)
    return ManhattanTwin(seed, texture, composites, blastholes, grades)


def _reported(grades: Array) -> Array:
    return np.maximum(grades, 0).round(3)


def _samples(pieces: Integers, grades: Array) -> pd.DataFrame:
    zones = np.array(pit.ZONES)[pit.piece_zones()[pieces]]
    return coordinate_frame(pit.PIECES.coordinates[pieces]).assign(zone=zones, au=grades[pieces])


def _structure(zone: _Zone) -> Spherical:
    return Spherical(1, Ellipsoid(*zone.ranges, **ManhattanTwin.ANGLES))


@cache
def _field(zone: _Zone) -> RandomField:
    return RandomField(pit.PIECES, _structure(zone))


@cache
def _histograms() -> tuple[float, list[tuple[float, float]]]:
    """The constant that gives the published share of zeros, and each zone's lognormal for it."""

    def excess_of_zeros(shift: float) -> float:
        above = [lognormal_above(m, s**2, shift + _STEP / 2)[0] for m, s in _lognormals(shift)]
        return 1 - float(np.average(above, weights=[zone.composites for zone in _ZONES])) - _ZEROS

    shift = brentq(excess_of_zeros, 1e-4, 0.01)
    return shift, _lognormals(shift)


def _lognormals(shift: float) -> list[tuple[float, float]]:
    return [_lognormal(zone, shift) for zone in _ZONES]


def _lognormal(zone: _Zone, shift: float) -> tuple[float, float]:
    """The mean and log deviation for which max(value − shift, 0) has the zone's moments."""

    def moments(mean: float, spread: float) -> tuple[float, float]:
        share, metal = lognormal_above(mean, spread**2, shift)
        squares = mean**2 * np.exp(spread**2) * ndtr(np.log(mean / shift) / spread + 1.5 * spread)
        return float(metal - shift * share), squares - 2 * shift * metal + shift**2 * share

    def mean_for(spread: float) -> float:
        return brentq(lambda mean: moments(mean, spread)[0] - zone.mean, 1e-4, 1)

    square = zone.mean**2 * (1 + zone.cv**2)
    spread = brentq(lambda s: moments(mean_for(s), s)[1] - square, 0.3, 3)
    return mean_for(spread), spread
