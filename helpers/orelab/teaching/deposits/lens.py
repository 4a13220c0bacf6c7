"""A synthetic lens of zinc sulphide, whose volume and density are known everywhere."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.integrate import quad
from scipy.special import expit

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_between, require_columns, require_count, require_seed
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import directions
from orelab.geometry.targets import Blocks
from orelab.samples.drilling.depths import changes, counting
from orelab.samples.drilling.drillholes import Drillholes
from orelab.simulation.fields import gaussian_field
from orelab.variography.models import Spherical

_LENGTH, _LEVEL, _HALF_HEIGHT, _HALF_WIDTH = 400, 100, 90, 12
_FIELD = Blocks((-25, 0, 0), 5, (10, 80, 40))  # x is measured from the lens's middle surface.
_CONTINUITY = Spherical(1, Ellipsoid(90, 20, 60))
_ZONES, _FLOORS, _POROSITY = ("fresh", "transition", "oxide"), (120, 150), (0.01, 0.12, 0.28)
_SPHALERITE, _PYRITE, _GANGUE = 4.1, 5.0, 2.7  # t/m³
_ZINC_IN_SPHALERITE, _IRON_IN_PYRITE = 67, 46.5  # %
_GROUND, _WAY = 200, directions(270, -50)
_WEIGHING_ERROR, _WEIGHED_ONE_IN = 0.06, 3


class SulphideLens:
    """A synthetic lens of zinc sulphide that strikes north for 400 m, and pinches and swells.

    It dips east, and copies no real deposit. Weathering adds pores and changes nothing else, which
    is a simplification.

    Parameters
    ----------
    seed
        The seed of the random numbers. It changes the grades and densities, but not the shape.

    Attributes
    ----------
    samples
        The 2 m samples in the lens, with `hole`, `x`, `y`, `z`, `weathering`, and `zn` and `fe` in
        per cent. Every third has a `density`, in t/m³.
    seed
        The seed that was given.
    SECTIONS
        The northings of the drilled sections.

    Examples
    --------
    >>> lens = SulphideLens(seed=1)
    >>> lens.samples.columns.tolist()
    ['hole', 'x', 'y', 'z', 'weathering', 'zn', 'fe', 'density']
    """

    SECTIONS = tuple(range(25, _LENGTH, 50))

    def __init__(self, seed: int | None = 0) -> None:
        self.seed = seed
        self._fields = gaussian_field(_FIELD, _CONTINUITY, 3, seed).to_numpy()
        self.samples = self._drilled(np.random.default_rng(require_seed(seed)))

    @property
    def volume(self) -> float:
        """The true volume, in m³."""
        return float(quad(lambda y: np.pi * np.prod(_half_axes(y)), 0, _LENGTH, limit=200)[0])

    @cached_property
    def holes(self) -> Drillholes:
        """Fences of inclined holes from level ground at z = 200, for modelling the lens's shape.

        The `rock` is logged to 0.1 m as "sulphide" or "volcanic". They also have `weathering`, and
        `zn` in per cent on samples of up to 2 m. They are not the holes of `samples`.
        """
        aims = [(y, z) for y in range(-25, _LENGTH + 50, 50) for z in range(-5, 200, 25)]
        y, z = np.array(aims, np.float64).T
        reach, names = (_GROUND - z) / -_WAY[2], [f"D{n:02}" for n in range(1, len(y) + 1)]
        collar = coordinate_frame(np.c_[_middle(y, z), y, z] - reach[:, None] * _WAY).round(1)
        collar = collar.assign(hole=names, azimuth=270, dip=-50, depth=reach.round() + 40)
        return Drillholes(collar, None, self._logged(collar), dips="negative down")

    def _logged(self, collar: pd.DataFrame) -> pd.DataFrame:
        hole, step = counting((10 * collar.depth).to_numpy(np.int64))
        places = coordinate_frame(
            collar[list(AXES)].to_numpy()[hole] + (step[:, None] + 0.5) / 10 * _WAY
        )
        inside, zone = self.contains(places).to_numpy(), _zone(places.z.to_numpy())
        first = np.flatnonzero((step % 20 == 0) | changes(inside) | changes(zone))
        last = np.r_[first[1:], len(step)] - 1
        true = self.rock(places.iloc[(first + last) // 2])
        background = np.random.default_rng(require_seed(self.seed)).lognormal(-2.5, 0.6, len(true))
        columns = {
            "hole": collar.hole.to_numpy()[hole[first]],
            "from": step[first] / 10,
            "to": (step[last] + 1) / 10,
            "rock": np.where(inside[first], "sulphide", "volcanic"),
            "weathering": np.array(_ZONES)[zone[first]],
            "zn": np.where(inside[first], true.zn, background).round(2),
        }
        return pd.DataFrame(columns)

    @staticmethod
    def outline(y: float, vertices: int = 32) -> Array:
        """The true contact of the lens on one west-east section.

        Parameters
        ----------
        y
            The section's northing, from 0 to 400 m.
        vertices
            How many points to give.

        Returns
        -------
        An array with a row of (x, z) for each point.
        """
        width, height = _half_axes(require_between(y, "y", 0, _LENGTH))
        turn = np.linspace(0, 2 * np.pi, require_count(vertices, "vertices"), endpoint=False)
        z = _LEVEL + height * np.sin(turn)
        return np.c_[_middle(y, z) + width * np.cos(turn), z]

    @staticmethod
    def contains(places: pd.DataFrame) -> pd.Series[bool]:
        """Whether each of some places truly lies in the lens.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`.

        Returns
        -------
        A Series of True and False, under the frame's labels.
        """
        x, y, z = _coordinates(places)
        width, height = _half_axes(y)
        reach = np.hypot((x - _middle(y, z)) * height, (z - _LEVEL) * width)
        return pd.Series(reach < width * height, places.index, name="inside")

    @staticmethod
    def weathering(places: pd.DataFrame) -> pd.Series[str]:
        """The weathering zone of each of some places.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`.

        Returns
        -------
        A Series with "oxide" from z = 150 up, "transition" from 120, and "fresh" below that.
        """
        return pd.Series(np.array(_ZONES)[_zone(_coordinates(places)[2])], places.index, dtype=str)

    def rock(self, places: pd.DataFrame) -> pd.DataFrame:
        """The true grades and densities at some places.

        The values are those of the lens, even for a place that is just outside it.

        Parameters
        ----------
        places
            A frame with `x`, `y` and `z`.

        Returns
        -------
        A copy of the frame with `weathering`, `zn` and `fe` in per cent, and the dry bulk `density`
        and the `grain_density` in t/m³.
        """
        x, y, z = _coordinates(places)
        cells = np.c_[x - _middle(y, z), y, z].clip((-24, 1, 1), (24, _LENGTH - 1, 199))
        total, kind, pores = self._fields[_FIELD.holding(cells)].T
        sulphide = 0.95 * expit(1.3 * total - 0.2)  # By mass.
        sphalerite = sulphide * expit(0.5 * kind - 1)
        pyrite = sulphide - sphalerite
        grains = 1 / (sphalerite / _SPHALERITE + pyrite / _PYRITE + (1 - sulphide) / _GANGUE)
        porosity = np.array(_POROSITY)[_zone(z)] * 2 * expit(0.4 * pores)
        return places.assign(
            weathering=self.weathering(places),
            zn=_ZINC_IN_SPHALERITE * sphalerite,
            fe=_IRON_IN_PYRITE * pyrite,
            density=grains * (1 - porosity),
            grain_density=grains,
        )

    def _drilled(self, random: np.random.Generator) -> pd.DataFrame:
        """Samples of 2 m in holes inclined 30° to the west, every third of them weighed."""
        aims = [(y, z) for y in self.SECTIONS for z in range(25, 200, 25)]
        holes = [_hole(f"L{number:02}", *aim) for number, aim in enumerate(aims, 1)]
        cores = pd.concat(holes, ignore_index=True)
        true = self.rock(cores[self.contains(cores)].reset_index(drop=True))
        weighed = true.density + random.normal(0, _WEIGHING_ERROR, len(true))
        assays = true[["zn", "fe"]] * random.normal(1, 0.05, (len(true), 2))
        return true[["hole", *AXES, "weathering"]].assign(
            zn=assays.zn.round(2),
            fe=assays.fe.round(2),
            density=weighed.round(2).where(true.index % _WEIGHED_ONE_IN == 0),
        )

    def __repr__(self) -> str:
        return f"<Synthetic sulphide lens: seed {self.seed}>"


def _half_axes(y: ArrayLike) -> tuple[Array, Array]:
    """Each section is an ellipse, with every level slid sideways, which keeps its area."""
    along = np.asarray(y, np.float64)
    tapering = np.sqrt((1 - (2 * along / _LENGTH - 1) ** 2).clip(0))
    return _HALF_WIDTH * tapering * (1 + 0.35 * np.sin(along / 22)), _HALF_HEIGHT * tapering


def _middle(y: float | Array, z: float | Array) -> Array:
    return 90 + 12 * np.sin(y / 70) - 0.55 * (z - _LEVEL) + 6 * np.sin(np.divide(z, 30))


def _zone(z: Array) -> Integers:
    return np.searchsorted(_FLOORS, z, side="right")


def _hole(name: str, y: float, z: float) -> pd.DataFrame:
    along = np.arange(-25, 26, 2.0)[:, None] * np.array([-np.sqrt(3) / 2, 0, -0.5])
    return coordinate_frame(np.array([_middle(y, z), y, z]) + along).assign(hole=name)


def _coordinates(places: pd.DataFrame) -> Sequence[Array]:
    require_columns(places, AXES, "the places")
    return list(read_coordinates(places, "the places").T)
