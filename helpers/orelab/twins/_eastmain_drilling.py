"""The invented outline and drilling of the Eastmain twin, and its holes as a mine's tables."""

from functools import cache

import numpy as np
import pandas as pd
import shapely

from orelab.core.arrays import Array
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import directions

PLANE = Plane(strike=34, dip=35, through=(5000, 8000, 490))
SURFACE, AZIMUTH = 500.0, 304.0  # The holes point up the dip.
SIZE = (400, 240)
BOUNDARY = shapely.Polygon(
    [
        (8, 52),
        (62, 14),
        (215, 6),
        (338, 22),
        (392, 78),
        (371, 158),
        (288, 222),
        (166, 233),
        (71, 196),
        (22, 131),
    ]
)
_WALL = 2.0  # Metres of wall rock assayed on each side.


@cache
def pierce_points() -> pd.DataFrame:
    """Where the holes meet the vein, in its plane, on sections 50 m apart."""
    random = np.random.default_rng(0)
    section, down = (
        axis.ravel()
        for axis in np.meshgrid(np.arange(25, 400, 50), np.arange(35, 240, 45), indexing="ij")
    )
    x, y = (
        section + random.normal(0, 2.5, len(section)),
        down + random.uniform(-12, 12, len(section)),
    )
    points = pd.DataFrame(
        {"section": section, "x": x, "y": y, "dip": random.choice([-50, -60, -70, -90], len(x))}
    )
    points = points[shapely.contains_xy(BOUNDARY.buffer(-4), x, y)].round(1)
    return points.set_axis(pd.Index([f"E-{n:02}" for n in range(1, len(points) + 1)], name="hole"))


def adit() -> Array:
    """A channel after every 3.5 m of an adit along the top of the vein."""
    x = np.arange(90, 300, 3.5)
    return np.c_[x, np.full(len(x), 50.0)]


def tables(offsets: Array, vein: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Collar, survey and assay, from the vein's `offsets` and its assays: hole, length and au."""
    points = pierce_points()
    middle = PLANE.from_plane(points[["x", "y"]].assign(offset=offsets)).to_numpy()
    along = directions(np.full(len(points), AZIMUTH), points.dip)
    lengths = vein.groupby("hole").length.sum().to_numpy()
    entry = ((middle[:, 2] - SURFACE) / along[:, 2] - lengths / 2).round(2)
    x, y, z = (middle - (entry + lengths / 2)[:, None] * along).round(2).T
    end = np.ceil(entry + lengths + 10)
    collar = pd.DataFrame(
        {
            "hole": points.index,
            "section": points.section.to_numpy(),
            "east": x,
            "north": y,
            "rl": z,
            "eoh": end,
        }
    )
    survey = pd.DataFrame(
        {"hole": points.index, "depth": 0.0, "azimuth": AZIMUTH, "dip": points.dip.to_numpy()}
    )
    rows: list[tuple[object, ...]] = []
    for top, (hole, assays) in zip(entry, vein.groupby("hole"), strict=True):
        depths = (top - _WALL + np.cumsum([0, _WALL, *assays.length, _WALL])).round(2)
        grades, rocks = [0.01, *assays.au, 0.01], ["wall", *["chert"] * len(assays), "wall"]
        rows += zip([hole] * len(rocks), depths[:-1], depths[1:], grades, rocks, strict=True)
    return collar, survey, pd.DataFrame(rows, columns=["hole", "from", "to", "au", "rock"])
