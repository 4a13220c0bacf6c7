"""A synthetic twin of the Poura vein, calibrated to the sample statistics of Roy (2000)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_seed
from orelab.estimation import SampleLists
from orelab.geometry.polygons import Polygons
from orelab.geometry.sections import true_area
from orelab.geometry.targets import Blocks
from orelab.twins._grids import bilinear
from orelab.twins._poura_mine import LEFT, LEVELS, RIGHT, mine
from orelab.twins._textures import LognormalField, ShootField, sample_noise
from orelab.variography.models import Linear, Model, Nugget, Spherical, nested

_GRADE, _THICKNESS = 15.1, 2.0  # The published means.
_THINNING = -0.33 * np.sqrt(0.992)  # Metres of thickness for a standard deviation of x.
_BACKGROUND = 2.0  # g/t between the shoots: assumed.
_ROUNDED = 0.3  # The share of widths read to the nearest half metre: assumed.
_COLUMNS, _ROWS = RIGHT - LEFT + 1, LEVELS[-1] - LEVELS[0] + 1


@dataclass(frozen=True, eq=False, repr=False)
class PouraTwin:
    """One synthetic Poura vein, as `poura` makes it.

    It lies on a longitudinal section: x runs north along the strike and y is the elevation, both in
    metres.

    Attributes
    ----------
    seed, texture
        The arguments that it was made with.
    samples
        The `line`, `x`, `y`, `grade` (g/t) and `thickness` (m) of the channel samples.
    lines
        The ends of each line of samples, and their number.
    blocks
        The 62 remnants, whose outlines are invented, with points 1 m apart.
    lists
        Each block's own samples: those within 2 m of the rectangle round it.
    truth
        Each block's true `area`, `thickness`, `tonnes`, `grade` and `metal` (g). `grade` is metal
        over tonnes. `plain_grade` is the mean over the area, with no weighting by thickness.
    TEXTURES
        The textures that can be asked for.
    DIP, DENSITY
        The dip of the vein in degrees, and its density in t/m³.
    THICKNESS_MODEL, GRADE_MODEL
        The variogram models that the twin is made with.
    PUBLISHED_GRADE_MODEL
        The source's model, which is valid on a line only. `GRADE_MODEL` is a fit to it that holds
        in a plane.
    """

    seed: int | None
    texture: str
    samples: pd.DataFrame
    lines: pd.DataFrame
    blocks: Polygons
    lists: SampleLists
    truth: pd.DataFrame
    _fields: tuple[Array, Array]

    TEXTURES: ClassVar = ("lognormal", "shoots")
    DIP: ClassVar = -70.0
    DENSITY: ClassVar = 2.65
    THICKNESS_MODEL: ClassVar[Model] = Nugget(0.22) + Spherical(0.6, 55)
    PUBLISHED_GRADE_MODEL: ClassVar[Model] = Nugget(177) + Linear(75, 30) + Linear(80, 120)
    # The published grade model is valid on a line only. This is a fit to it that holds in a plane.
    GRADE_MODEL: ClassVar[Model] = Nugget(177) + Spherical(66, 38) + Spherical(89, 150)

    @property
    def field(self) -> pd.DataFrame:
        """The true grade and thickness on a 1 m grid, without the nugget, which samples add."""
        return _grid().to_frame().assign(grade=self._fields[0], thickness=self._fields[1])

    def __repr__(self) -> str:
        return f"<Synthetic twin of Poura: seed {self.seed}, {self.texture} texture>"


def poura(seed: int | None = 0, texture: str = "lognormal") -> PouraTwin:
    """Make a synthetic twin of the Poura vein, with its histograms and along-strike variograms.

    The workings and the positions of the samples are the same for every seed.

    Parameters
    ----------
    seed
        A whole number that picks the deposit: the same one always gives the same deposit. None
        gives a new one at each call.
    texture
        The pattern of the grades: "lognormal", which is multi-Gaussian, or "shoots", which has
        sharp-edged patches.

    Returns
    -------
    A `PouraTwin`, with its samples and its true grades.

    Examples
    --------
    >>> twin = poura(seed=1)
    >>> len(twin.samples), len(twin.blocks)
    (3232, 62)
    """
    require_choice(texture, "texture", PouraTwin.TEXTURES)
    for_grade, for_thickness = map(np.random.default_rng, require_seed(seed).spawn(2))
    layout = _layout()
    grade = _grades(texture).draw(for_grade)
    thickness = (_widths().draw(for_thickness).reshape(_ROWS, -1) * layout.trend).ravel()
    samples = mine().samples.assign(
        grade=_assays(layout.at_samples @ grade, texture, for_grade),
        thickness=_measurements(layout.at_samples @ thickness, for_thickness),
    )
    width, content, plain = (
        layout.in_blocks @ each for each in (thickness, grade * thickness, grade)
    )
    tonnes = layout.area * width * PouraTwin.DENSITY
    truth = {"area": layout.area, "thickness": width, "tonnes": tonnes, "grade": content / width}
    truth |= {"metal": tonnes * content / width, "plain_grade": plain}
    table = pd.DataFrame(truth, layout.blocks.index.rename("block"))
    lines, lists = mine().lines.copy(), SampleLists(mine().lists)
    return PouraTwin(seed, texture, samples, lines, layout.blocks, lists, table, (grade, thickness))


def _noise(model: Model, mean: float, extra: float = 0) -> float:
    """The variance of a factor with a mean of 1 that gives samples the model's nugget."""
    return (model.nugget - extra) / (mean**2 + model.sill - model.nugget)


def _assays(local: Array, texture: str, random: np.random.Generator) -> Array:
    noise = _noise(PouraTwin.GRADE_MODEL, _GRADE)
    factor = sample_noise(texture, noise, len(local), random)
    return np.maximum((local * factor).round(2), 0.01)


def _measurements(local: Array, random: np.random.Generator) -> Array:
    noise = _noise(PouraTwin.THICKNESS_MODEL, _THICKNESS, extra=_ROUNDED * 0.5**2 / 12)
    widths = local * random.gamma(1 / noise, noise, len(local))
    rough = (random.random(len(local)) < _ROUNDED) & (widths > 0.75)
    return np.maximum(np.where(rough, np.round(2 * widths) / 2, widths.round(2)), 0.01)


@cache
def _grid() -> Blocks:
    return Blocks((LEFT - 0.5, LEVELS[0] - 0.5), 1, (_COLUMNS, _ROWS), points=1)


@cache
def _grades(texture: str) -> LognormalField | ShootField:
    continuous = nested(0, PouraTwin.GRADE_MODEL.structures)
    if texture == "lognormal":
        return LognormalField(_grid(), _GRADE, continuous)
    return ShootField(_grid(), _GRADE, continuous, _BACKGROUND)


@cache
def _widths() -> LognormalField:
    return LognormalField(_grid(), _THICKNESS, nested(0, PouraTwin.THICKNESS_MODEL.structures))


class _Layout:
    """What every seed shares: how the grid's nodes make up each sample and each block."""

    def __init__(self) -> None:
        self.blocks = Polygons(mine().outlines, spacing=1)
        self.area = true_area(self.blocks.area, PouraTwin.DIP)
        points, shares = self.blocks.all_points()
        self.in_blocks = shares @ bilinear(_grid(), points)
        places = mine().samples[["x", "y"]].to_numpy()
        self.at_samples = bilinear(_grid(), places)
        along = (LEFT + np.arange(_COLUMNS) - places[:, 0].mean()) / places[:, 0].std()
        self.trend = 1 + _THINNING * along / _THICKNESS


_layout = cache(_Layout)
