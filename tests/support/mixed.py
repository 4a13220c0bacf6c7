"""A block model with sub-blocks of mixed sizes."""

import numpy as np
import pandas as pd

import orelab as ol


def mixed(grid):
    """The grid's blocks in turn: whole, halved along their first axis, and halved along all."""
    count, parts = grid.dimension, []
    for first, pieces in enumerate([[1] * count, [2] + [1] * (count - 1), [2] * count]):
        size = np.divide(grid.size, pieces)
        offsets = (np.array(list(np.ndindex(*pieces))) + 0.5) * size - np.divide(grid.size, 2)
        centres = (grid.coordinates[first::3, None] + offsets @ grid.axes).reshape(-1, count)
        sizes = dict(zip(["dx", "dy", "dz"], size, strict=False))
        parts.append(pd.DataFrame(centres, columns=[*"xyz"[:count]]).assign(**sizes))
    return ol.BlockModel(grid, pd.concat(parts, ignore_index=True))
