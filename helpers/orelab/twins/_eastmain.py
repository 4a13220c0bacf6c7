"""A synthetic twin of Eastmain's A vein, calibrated to the inputs in Deutsch (1989)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_seed
from orelab.geometry.planes import Plane
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks
from orelab.geometry.tilings import blocks_within
from orelab.twins import _eastmain_drilling as drilling
from orelab.twins._grids import bilinear
from orelab.twins._textures import LognormalField, ShootField, sample_noise
from orelab.variography.models import Spherical

# The twelve published intercepts have a mean thickness of 2.14 m and a variance of 0.96 m², and two
# are above 60 g/t·m. The lognormal accumulation with that share, and the published mean of 130
# above it, has a mean of 38.2 and a log variance of 1.30, of which thickness accounts for 0.19.
_THICKNESS, _GRADE = 2.14, 38.2 / 2.14
_THICKNESS_MODEL, _THICKNESS_NOISE = Spherical(0.91, 80), 0.05 / (2.14**2 + 0.91)
# Assumed: the grade's log variance of 1.11 is half continuous and half nugget.
_SPREAD = float(np.expm1(1.11 / 2))
_GRADE_MODEL = Spherical(_SPREAD * _GRADE**2, 70)
_BACKGROUND, _ASSAY_LENGTH, _ASSAY_SHAPE, _UNDULATION = 2.0, 0.5, 1.0, 2.5  # All assumed.
_STEP = 2


@dataclass(frozen=True, eq=False, repr=False)
class EastmainTwin:
    """One synthetic Eastmain vein, as `eastmain` makes it.

    Grades are in g/t. `x` and `y` are in metres in the vein's `PLANE`, along the strike and down
    the dip. `collar`, `survey` and `assay` are the drilling as a mine keeps it.

    Attributes
    ----------
    seed, texture
        The arguments that it was made with.
    intercepts
        What the drilling gives for each hole: `section`, `x`, `y`, true `thickness`, `grade` and
        `accumulation`.
    vein_assays
        The `hole`, `length` and `au` of the assays inside the vein.
    channels
        The adit's samples: `x`, `y`, `thickness`, `grade` and `accumulation`.
    grid
        The 10 m blocks that touch the boundary.
    blocks
        The parts of those blocks that are inside it.
    truth
        Each block's true `thickness` and `accumulation`.
    TEXTURES
        The textures that can be asked for.
    PLANE, BOUNDARY
        The plane of the vein, and the outline of the deposit in that plane.
    DENSITY
        The density of the rock, in t/m³.
    """

    seed: int | None
    texture: str
    intercepts: pd.DataFrame
    vein_assays: pd.DataFrame
    channels: pd.DataFrame
    grid: Blocks
    blocks: Polygons
    truth: pd.DataFrame
    _offsets: Array

    TEXTURES: ClassVar = ("lognormal", "shoots")
    PLANE: ClassVar[Plane] = drilling.PLANE
    BOUNDARY: ClassVar[Any] = drilling.BOUNDARY
    DENSITY: ClassVar = 2.8

    @cached_property
    def _tables(self) -> tuple[pd.DataFrame, ...]:
        return drilling.tables(self._offsets, self.vein_assays)

    @property
    def collar(self) -> pd.DataFrame:
        """The collar table: `hole`, `section`, `east`, `north`, elevation `rl` and depth `eoh`."""
        return self._tables[0]

    @property
    def survey(self) -> pd.DataFrame:
        """The survey table: `hole`, `depth`, `azimuth` and `dip`, which is negative downwards."""
        return self._tables[1]

    @property
    def assay(self) -> pd.DataFrame:
        """The assay table, of the vein and its walls: `hole`, `from`, `to`, `au` and `rock`."""
        return self._tables[2]

    def __repr__(self) -> str:
        return f"<Synthetic twin of Eastmain: seed {self.seed}, {self.texture} texture>"


def eastmain(seed: int | None = 0, texture: str = "lognormal") -> EastmainTwin:
    """Make a synthetic twin of Eastmain's A vein, drilled on sections.

    The vein undulates gently and has erratic high grades. The holes meet it at the same places for
    every seed.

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
    An `EastmainTwin`, with its samples and its true grades.

    Examples
    --------
    >>> eastmain(seed=1).assay.columns.tolist()
    ['hole', 'from', 'to', 'au', 'rock']
    """
    require_choice(texture, "texture", EastmainTwin.TEXTURES)
    for_grade, for_shape = map(np.random.default_rng, require_seed(seed).spawn(2))
    grid, blocks, in_blocks, at_samples = _layout()
    grades, widths = _grades(texture).draw(for_grade), _widths().draw(for_shape)
    truth = {"thickness": in_blocks @ widths, "accumulation": in_blocks @ (widths * grades)}
    count = at_samples.shape[0]
    thickness = at_samples @ widths * for_shape.gamma(1 / _THICKNESS_NOISE, _THICKNESS_NOISE, count)
    factor = sample_noise(texture, _SPREAD, count, for_grade)
    grade, points = at_samples @ grades * factor, drilling.pierce_points()
    intercepts, assays = _drilled(thickness[: len(points)], grade[: len(points)], for_grade)
    channels = pd.DataFrame(drilling.adit(), columns=["x", "y"])
    channels = channels.assign(
        thickness=thickness[len(points) :].round(2), grade=grade[len(points) :].round(2)
    )
    channels["accumulation"] = channels.thickness * channels.grade
    waves = for_shape.normal(0, 2 * np.pi / 350, (2, 6)), for_shape.uniform(0, 2 * np.pi, 6)
    offsets = (
        _UNDULATION
        / np.sqrt(3)
        * np.cos(points[["x", "y"]].to_numpy() @ waves[0] + waves[1]).sum(axis=1)
    )
    table = pd.DataFrame(truth, blocks.index)
    return EastmainTwin(seed, texture, intercepts, assays, channels, grid, blocks, table, offsets)


def _drilled(
    thickness: Array, grade: Array, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split each intercept into assays that are more erratic than it is, and add them up again."""
    points = drilling.pierce_points()
    slant = drilling.PLANE.true_thickness(1, drilling.AZIMUTH, points.dip)
    parts = np.maximum(np.round(thickness / slant / _ASSAY_LENGTH), 1).astype(np.int64)
    hole = np.repeat(np.arange(len(points)), parts)
    length = np.maximum((thickness / slant / parts).round(2), 0.01)
    shares = random.gamma(_ASSAY_SHAPE, 1, len(hole))
    au = np.maximum((shares * (grade * parts / np.bincount(hole, shares))[hole]).round(2), 0.01)
    width, mean = length * parts * slant, np.bincount(hole, au) / parts
    intercepts = points[["section", "x", "y"]].assign(
        thickness=width, grade=mean, accumulation=width * mean
    )
    return intercepts, pd.DataFrame({"hole": points.index[hole], "length": length[hole], "au": au})


def _nodes() -> Blocks:
    return Blocks((-_STEP / 2, -_STEP / 2), _STEP, [side // _STEP + 1 for side in drilling.SIZE], 1)


@cache
def _grades(texture: str) -> LognormalField | ShootField:
    if texture == "lognormal":
        return LognormalField(_nodes(), _GRADE, _GRADE_MODEL)
    return ShootField(_nodes(), _GRADE, _GRADE_MODEL, _BACKGROUND)


@cache
def _widths() -> LognormalField:
    return LognormalField(_nodes(), _THICKNESS, _THICKNESS_MODEL)


@cache
def _layout() -> tuple[Blocks, Polygons, csr_array, csr_array]:
    whole = Blocks((0, 0), 10, [side // 10 for side in drilling.SIZE])
    blocks = Polygons(blocks_within(whole, drilling.BOUNDARY).outlines, spacing=_STEP)
    points, shares = blocks.all_points()
    places = np.vstack([drilling.pierce_points()[["x", "y"]], drilling.adit()])
    grid = Blocks.at(whole.to_frame().loc[blocks.index], whole.size)
    return grid, blocks, shares @ bilinear(_nodes(), points), bilinear(_nodes(), places)
