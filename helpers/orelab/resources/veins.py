"""The inventory of a vein, as it could be mined."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Mask
from orelab.core.checks import (
    number_column,
    require_columns,
    require_not_negative,
    require_number,
    require_type,
)
from orelab.core.errors import counted, warn
from orelab.core.graphs import linked_groups
from orelab.core.labels import for_each
from orelab.geometry.polygons import Polygons
from orelab.resources.tonnage import tonnes


def vein_inventory(
    blocks: Polygons,
    *,
    thickness: ArrayLike,
    accumulation: ArrayLike,
    density: ArrayLike,
    cutoff: float = 0,
    min_width: float = 0,
    keep_enclosed: bool = True,
) -> pd.DataFrame:
    """Each block's `area`, mined `width`, `tonnes`, `grade` and `metal`, and whether it is `ore`.

    The blocks are in the vein's plane, and a Series is matched to them by label. A block thinner
    than `min_width` is diluted to it with barren rock of the same density, and the cut-off applies
    to the diluted grade. Waste is `enclosed` if no chain of waste blocks, edge to edge, joins it to
    the boundary. With `keep_enclosed` it counts as ore, since it would be mined with the rest.

    >>> blocks = Polygons({"a": [(0, 0), (10, 0), (10, 10), (0, 10)]})
    >>> vein_inventory(blocks, thickness=1, accumulation=9, density=2.8, cutoff=5, min_width=1.5)
        area  width  tonnes  grade   metal  enclosed   ore
    a  100.0    1.5   420.0    6.0  2520.0     False  True
    """
    require_type(blocks, "blocks", Polygons, "ol.Polygons, such as a result of ol.blocks_within")
    given = {"thickness": thickness, "accumulation": accumulation, "density": density}
    vein, content, weight = (
        for_each(values, blocks.index, name, noun="blocks") for name, values in given.items()
    )
    if negative := int(np.sum((vein < 0) | (content < 0))):
        warn(
            f"Raised a negative thickness or accumulation to zero in {counted(negative, 'block')}.",
            "estimates raised",
            negative,
        )
    area = blocks.area.to_numpy()
    width = np.maximum(vein, require_not_negative(min_width, "min_width"))
    mass = tonnes(area, width, weight)
    grade = np.divide(content.clip(0), width, out=0 * content * width, where=width > 0)
    known = ~np.isnan(grade * mass)
    if missing := int((~known).sum()):
        warn(
            f"No estimate for {counted(missing, 'block')}, which cannot be ore.",
            "blocks left out",
            missing,
        )
    ore = known & (grade >= require_number(cutoff, "cutoff"))
    enclosed = _enclosed(blocks, ~ore) & known
    columns = {"area": area, "width": width, "tonnes": mass, "grade": grade, "metal": mass * grade}
    return pd.DataFrame(
        {**columns, "enclosed": enclosed, "ore": ore | (enclosed & bool(keep_enclosed))},
        blocks.index,
    )


def ore_total(inventory: pd.DataFrame) -> "pd.Series[float]":
    """The `tonnes`, mean `width`, `grade` and `metal` of the ore in a `vein_inventory`.

    >>> blocks = Polygons({"a": [(0, 0), (10, 0), (10, 10), (0, 10)]})
    >>> inventory = vein_inventory(blocks, thickness=2, accumulation=12, density=2.5)
    >>> ore_total(inventory).to_dict()
    {'tonnes': 500.0, 'width': 2.0, 'grade': 6.0, 'metal': 3000.0}
    """
    require_columns(inventory, ["ore"], "the inventory")
    ore = inventory["ore"].to_numpy(bool)
    area, width, mass, metal = (
        number_column(inventory, n, "the inventory")[ore]
        for n in ("area", "width", "tonnes", "metal")
    )
    means = (
        (area @ width / area.sum(), metal.sum() / mass.sum()) if mass.sum() else (np.nan, np.nan)
    )
    return pd.Series([mass.sum(), *means, metal.sum()], ["tonnes", "width", "grade", "metal"])


def _enclosed(blocks: Polygons, waste: Mask) -> Mask:
    first, second, outer = blocks.contacts
    patch = linked_groups(np.c_[first, second][waste[first] & waste[second]], len(waste))
    return waste & ~np.isin(patch, patch[waste & outer])
