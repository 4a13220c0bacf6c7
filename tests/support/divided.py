"""Block models whose right answers are known, because they only divide whole blocks."""

from itertools import product

import numpy as np
import pandas as pd

import orelab as ol

GRIDS = {
    "upright": ol.Blocks((100, 200, 0), (10, 20, 5), (5, 4, 2)),
    "rotated": ol.Blocks((100, 200, 0), (10, 20, 5), (5, 4, 2), azimuth=35, dip=-20, rake=10),
}


def divided(blocks, parents):
    """These parents halved along each axis. The pieces keep their parent's other columns."""
    grid, table = blocks.grid, blocks.table.drop(columns="volume")
    axes, sizes = list("xyz"[: grid.dimension]), ["dx", "dy", "dz"][: grid.dimension]
    parts = [table.drop(index=parents)]
    for corner in product((-0.25, 0.25), repeat=grid.dimension):
        part = table.loc[parents].copy()
        part[axes] += np.multiply(corner, grid.size) @ grid.axes
        part[sizes] /= 2
        parts.append(part)
    return ol.BlockModel(grid, pd.concat(parts, ignore_index=True).drop(columns="parent"))


def of_parents(table, blocks):
    """Each row of a result for whole blocks, repeated for the pieces of that block."""
    return table.loc[blocks.table.parent].set_axis(blocks.index)
