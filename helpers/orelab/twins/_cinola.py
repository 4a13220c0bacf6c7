"""A synthetic twin of Cinola, calibrated to the inputs in the report of City Resources (1988)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_between, require_choice, require_count, require_seed
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.targets import Blocks
from orelab.samples.drilling.drillholes import Drillholes
from orelab.samples.proportional import ProportionalEffect
from orelab.twins import _cinola_site as site
from orelab.twins._cinola_rock import Rock, Zone
from orelab.twins._zones import named_zones

_DIPPING, _UPRIGHT = {"azimuth": 7, "rake": 55}, {"azimuth": 55, "rake": 90}
_ZONES = (
    Zone(
        1.62,
        ProportionalEffect(0.27, 2.47),
        Ellipsoid(90, 55, 32.5, **_DIPPING),
        11,
        12.64,
        0.037,
        (90, 55),
        True,
    ),
    Zone(
        0.95,
        ProportionalEffect(0.14, 1.49),
        Ellipsoid(140, 90, 115, **_UPRIGHT),
        2.3,
        5.6,
        0.176,
        (90, 90),
        True,
    ),
    Zone(
        0.46,
        ProportionalEffect(0.40, 1.94),
        Ellipsoid(140, 55, 115, **_UPRIGHT),
        2,
        4.2,
        0.039,
        (90, 90),
        False,
    ),
)
_BLAST = 5


@dataclass(frozen=True, eq=False, repr=False)
class CinolaTwin:
    """One synthetic Cinola deposit, as `cinola` makes it.

    It is in metres and g/t, with a level surface at z = 90.

    Attributes
    ----------
    seed, texture
        The arguments that it was made with.
    collar
        The `hole`, `section`, `x`, `y`, `z`, `azimuth`, `dip` and `length` of the straight holes.
    assays
        The `hole`, `depth_from`, `depth_to`, `x`, `y`, `z`, `zone` and `au` of each assay, and
        whether it is truly `vein`.
    blocks
        The grid of 30 × 30 × 6 m blocks, each of which lies in one zone.
    blastholes
        The `x`, `y`, `z`, `zone` and `au` of a 6 m hole in each row of `units(5)`.
    TEXTURES
        The textures that can be asked for.
    ZONES
        The names of the three zones.
    PITS
        The "ultimate" and "stage one" pits, as `ol.share_inside` takes them.
    DENSITY
        The density of the rock, in t/m³.
    """

    seed: int | None
    texture: str
    collar: pd.DataFrame
    assays: pd.DataFrame
    blocks: Blocks
    blastholes: pd.DataFrame
    _columns: Any  # Background metal, vein share and vein metal of 1 × 1 × 6 m, as (3, z, y, x).

    TEXTURES: ClassVar = ("lognormal", "mosaic")
    ZONES: ClassVar = site.ZONES
    PITS: ClassVar = site.pits()
    DENSITY: ClassVar = 2.5

    @cached_property
    def drillholes(self) -> Drillholes:
        """The collars and assays as `ol.Drillholes`, for logs and sections."""
        intervals = self.assays[["hole", "depth_from", "depth_to", "zone", "au"]]
        return Drillholes(self.collar, None, intervals, dips="negative down")

    def units(self, side: int) -> pd.DataFrame:
        """The true grades of mining units that are one bench, or 6 m, high.

        Parameters
        ----------
        side
            The side of a unit in metres, which must divide 30. With 30 the units are the blocks.

        Returns
        -------
        A table with a row for each unit:

        x, y, z, zone
            Its centre, and the zone that it lies in.
        au
            Its true grade, in g/t.
        background
            The grade of the rock between the veins.
        vein_share, vein_grade
            The share of the unit that is vein, and the grade of that, which is NaN if there is
            none.
        """
        if site.BLOCK % (step := require_count(side, "side")):
            raise InputError(f"side must divide {site.BLOCK}, as 2, 5 and 10 do, not be {side}.")
        _, benches, rows, columns = self._columns.shape
        strips = self._columns.reshape(3, benches, rows // step, step, columns).mean(
            axis=3, dtype=np.float64
        )
        metal, share, vein = (sum(strips[..., k::step] for k in range(step)) / step).reshape(3, -1)  # type: ignore[union-attr]
        return _places(_unit_grid(step, rows)).assign(
            au=metal + vein,
            background=metal / (1 - share),
            vein_share=share,
            vein_grade=vein / np.where(share > 0, share, np.nan),
        )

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
        return named_zones(places, site.zone_numbers, site.ZONES)

    def __repr__(self) -> str:
        return f"<Synthetic twin of Cinola: seed {self.seed}, {self.texture} texture>"


def cinola(
    seed: int | None = 0, texture: str = "lognormal", *, sections: int = 23, halo: float = 0.25
) -> CinolaTwin:
    """Make a synthetic twin of the Cinola gold deposit, drilled on a 30 m grid.

    It has three zones, each with a continuous background grade and thin rich veins.

    Parameters
    ----------
    seed
        A whole number that picks the deposit: the same one always gives the same deposit. None
        gives a new one at each call.
    texture
        The pattern of the background. "lognormal" is close to a lognormal field. "mosaic" has
        sharp-edged patches, with the same histogram and nearly the same variogram.
    sections
        How many of the 23 drill sections to make. Fewer make only the southern end of the ground,
        with grades of its own, in less time.
    halo
        The share of the background's continuous variance that follows the veins, from 0 to 1, in
        zones 1 and 2 West.

    Returns
    -------
    A `CinolaTwin`, with its samples and its true grades.

    Examples
    --------
    >>> cinola(seed=1, sections=2).units(30).shape
    (420, 8)
    """
    require_choice(texture, "texture", CinolaTwin.TEXTURES)
    count = int(require_between(require_count(sections, "sections"), "sections", 1, site.SECTIONS))
    strength = require_between(halo, "halo", 0, 1)
    *streams, for_assays = map(np.random.default_rng, require_seed(seed).spawn(4))
    blocks, half = site.blocks(count), np.array([site.BLOCK, site.BLOCK, site.BENCH]) / 2
    numbers, rocks = site.zone_numbers(blocks.coordinates), []
    for number, (zone, random) in enumerate(zip(_ZONES, streams, strict=True)):
        own = blocks.coordinates[numbers == number]
        box = tuple(own.min(axis=0) - half), tuple(own.max(axis=0) + half)
        rocks.append(Rock(zone, box, texture, strength, random))
    collar, assays = site.drilling(count)
    grades, vein = _assayed(rocks, assays[["x", "y", "z"]].to_numpy(), for_assays)
    assays = assays.assign(
        zone=CinolaTwin.zone_of(assays), au=grades.round(2).clip(0.01), vein=vein
    )
    units = _unit_grid(_BLAST, count * site.BLOCK)
    thirds = [
        _assayed(rocks, units.coordinates + np.array([0, 0, dz]), for_assays)[0]
        for dz in (-2, 0, 2)
    ]
    blastholes = _places(units).assign(au=np.mean(thirds, axis=0).round(2))
    return CinolaTwin(
        seed, texture, collar.copy(), assays, blocks, blastholes, _truth(rocks, blocks)
    )


def _unit_grid(side: int, length: int) -> Blocks:
    count = site.WIDTH // side, length // side, site.HEIGHT // site.BENCH
    return Blocks((0, 0, 0), (side, side, site.BENCH), count, points=1)


def _places(grid: Blocks) -> pd.DataFrame:
    zones = pd.Categorical.from_codes(site.zone_numbers(grid.coordinates), pd.Index(site.ZONES))
    return grid.to_frame().assign(zone=zones)


def _assayed(rocks: list[Rock], places: Array, random: np.random.Generator) -> tuple[Array, Mask]:
    numbers = site.zone_numbers(places)
    grades, vein = np.empty(len(places)), np.empty(len(places), bool)
    for number, rock in enumerate(rocks):
        grades[numbers == number], vein[numbers == number] = rock.assay(
            places[numbers == number], random
        )
    return grades, vein


def _truth(rocks: list[Rock], blocks: Blocks) -> Any:
    """Read every 1 × 1 × 2 m, a bench of one zone at a time, and keep the bench's means."""
    assert blocks.count
    (columns, rows, benches), side = blocks.count, site.BLOCK
    within = Blocks((0, 0, 0), blocks.size, 1, (side, side, 3)).support(0).offsets
    numbers, levels = site.zone_numbers(blocks.coordinates), blocks.coordinates[:, 2]
    truth = np.empty((3, len(blocks), side * side), np.float32)
    for number, rock in enumerate(rocks):
        for level in np.unique(levels):
            own = np.flatnonzero((numbers == number) & (levels == level))
            background, share, grade = rock.at(
                (blocks.coordinates[own, None] + within).reshape(-1, 3)
            )
            parts = np.array([background * (1 - share), share, share * grade])
            truth[:, own] = parts.reshape(3, len(own), 3, -1).mean(axis=2)
    tiles = truth.reshape(3, benches, rows, columns, side, side).transpose(0, 1, 2, 4, 3, 5)
    return tiles.reshape(3, benches, rows * side, columns * side)
