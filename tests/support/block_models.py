"""Synthetic block models whose geometry is worked out here, without the library's help."""

import itertools

import numpy as np
import pandas as pd

import orelab as ol

GRIDS = {
    "2D": ol.Blocks((0, 0), (10, 8), (5, 4)),
    "2D rotated": ol.Blocks((612_345.6, 7_123_456.7), (10, 8), (5, 4), points=3, azimuth=33.3),
    "3D": ol.Blocks((-20, -8, -5), (10, 8, 5), (5, 4, 3)),
    "3D rotated": ol.Blocks(
        (612_345.6, 7_123_456.7, -310.1), (10, 8, 5), (5, 4, 3), azimuth=212.7, dip=-15, rake=40
    ),
}


def sub_blocks(grid):
    """A table in which the blocks, in turn, are whole, or cut in two or three along each axis."""
    rows = []
    for number, centre in enumerate(grid.coordinates):
        cuts = 1 + number % 3
        sides = np.array(grid.size) / cuts
        for cell in itertools.product(range(cuts), repeat=grid.dimension):
            offset = (np.array(cell) + 0.5) * sides - np.array(grid.size) / 2
            rows.append([*(centre + offset @ grid.axes), *sides])
    axes = "xyz"[: grid.dimension]
    return pd.DataFrame(rows, columns=[*axes, *(f"d{axis}" for axis in axes)])


def sub_blocked(grid):
    """Those sub-blocks, less every seventh, with a grade, a density and a domain."""
    table = sub_blocks(grid)
    table, random = table[table.index % 7 != 3], np.random.default_rng(0)
    return ol.BlockModel(grid, table).assign(
        au=random.lognormal(size=len(table)),
        density=random.uniform(2, 4, len(table)),
        domain=random.choice(["lode", "halo", "waste"], len(table)),
    )
