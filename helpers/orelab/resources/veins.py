"""The inventory of a vein, as it could be mined."""

from __future__ import annotations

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
    """The tonnes and grade of each of a vein's blocks as it could be mined, and whether it is ore.

    Parameters
    ----------
    blocks
        `Polygons` in the plane of the vein, as from `blocks_within`.
    thickness
        The vein's true thickness in metres. This and the next two are one number, or one for each
        block, and a Series is matched to the blocks by label.
    accumulation
        Grade × thickness.
    density
        The density in tonnes per cubic metre.
    cutoff
        The lowest diluted grade that is ore. The default is 0.
    min_width
        The narrowest width that can be mined, in metres. A thinner block is diluted to it with
        barren rock of the same density. By default there is no dilution.
    keep_enclosed
        Whether enclosed waste counts as ore, as it does by default, since it would be mined with
        the rest. Waste is enclosed if no chain of waste blocks, edge to edge, joins it to the
        boundary.

    Returns
    -------
    A frame with each block's `area`, mined `width`, `tonnes`, diluted `grade` and `metal`, whether
    it is `enclosed` waste, and whether it is `ore`.

    Examples
    --------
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


def ore_total(inventory: pd.DataFrame) -> pd.Series[float]:
    """Add up the ore in a vein's inventory.

    Parameters
    ----------
    inventory
        A result of `vein_inventory`.

    Returns
    -------
    A Series with the ore's `tonnes`, mean `width`, mean `grade` and `metal`.

    Examples
    --------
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
