"""The West Pit's zones and drilling. They are invented to fit Van Brunt (1989), and never vary."""

from functools import cache

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.geometry.planes import Plane
from orelab.geometry.targets import Blocks

ZONES = ("hanging_wall", "little_grey_fault", "footwall")
# The mine grid's x runs along the strike, to S20E, so that the zone dips towards −y.
FAULT = Plane(strike=90, dip=55, through=(0, 400, 6840))
THICKNESS = 200
PIECES = Blocks((0, 0, 6700), (5, 5, 20), (240, 100, 13), points=1)
PANELS = Blocks((0, 0, 6820), (100, 100, 20), (12, 5, 2), points=(5, 5, 2))
_SPACING, _ANGLE_HOLES, _BLAST = 70, 12, 3  # Blastholes are at every third piece.


def zone_numbers(places: Array) -> Integers:
    above_fault = (places - FAULT.through) @ FAULT.axes[2]
    return np.where(above_fault > THICKNESS, 0, np.where(above_fault > 0, 1, 2))


@cache
def piece_zones() -> Integers:
    return zone_numbers(PIECES.coordinates)


@cache
def blastholes() -> Integers:
    """The pieces that they sample."""
    column, row = (PIECES.coordinates[:, :2] // 5 % _BLAST == 1).T
    return np.flatnonzero(column & row & (np.abs(PIECES.coordinates[:, 2] - 6840) < 20))


@cache
def composites(counts: tuple[int, ...]) -> pd.DataFrame:
    """The `hole` and `piece` of each. Holes end early, the deepest first, to leave these counts."""
    random = np.random.default_rng(1989)
    x, y = np.meshgrid(np.arange(17) * _SPACING + 40, np.arange(7) * _SPACING + 40, indexing="ij")
    vertical = np.c_[x.ravel(), y.ravel()] + random.normal(0, 8, (x.size, 2))
    # Angle holes cross the middle of the zone between the sections, dipping at 50°.
    angled = np.c_[390 + _SPACING * (np.arange(_ANGLE_HOLES) // 2 + 0.5), np.tile([130, 220], 6)]
    depths, pieces = np.arange(13) * 20 + 10, []
    for collars, drift in [(vertical, 0), (angled, 1 / np.tan(np.radians(50)))]:
        for east, north in collars:
            pieces.append(
                PIECES.holding(np.c_[np.full(13, east), north + drift * depths, 6960 - depths])
            )
    zones, lengths = piece_zones()[pieces], np.full(len(pieces), 13)
    holes, early = np.arange(len(pieces)), random.uniform(0, 3, len(pieces))
    for zone in (2, 1, 0):
        for _ in range(int((zones == zone).sum()) - counts[zone]):
            lengths[np.argmax((zones[holes, lengths - 1] == zone) * (lengths + early))] -= 1
    kept = np.arange(13) < lengths[:, None]
    names = np.array([f"WP{hole + 1:03}" for hole in holes])
    return pd.DataFrame({"hole": names[np.nonzero(kept)[0]], "piece": np.array(pieces)[kept]})
