"""Which blocks their neighbours hide. Most of a model is hidden, and need not be drawn."""

import numpy as np
from scipy import ndimage

from orelab.core.arrays import Array
from orelab.geometry.targets import Blocks
from orelab.plots.view.scene import Floats, Paint

_MOST_CELLS = 50_000_000
_NEIGHBOURS = ndimage.generate_binary_structure(3, 1)


def cover_of(grid: Blocks, centres: Array, sizes: Array, paint: Paint) -> Floats:
    """The highest cut-off at which a block's parent, and the six round that, are drawn in full.

    With no cut-off, a block is buried only if they all have its shade, as a code can be hidden.
    """
    bare = np.full(len(centres), -np.inf, np.float32)
    steps = (grid.axes / np.array(grid.size)[:, None]).T
    if grid.count is None:
        lattice = (grid.coordinates - grid.coordinates[0]) @ steps
        if np.abs(lattice - lattice.round()).max() > 1e-3:
            return bare
    cells = np.rint((centres - grid.coordinates[0]) @ steps).astype(np.int64)
    cells -= cells.min(axis=0)
    if np.prod(shape := cells.max(axis=0) + 1, dtype=float) > _MOST_CELLS:
        return bare
    parents = np.ravel_multi_index(tuple(cells.T), shape)
    full = np.bincount(parents, sizes.prod(axis=1), shape.prod()) > grid.volume * (1 - 1e-6)

    def lowest_round(values: Floats) -> Floats:
        lowest = np.where(full, np.float32(np.inf), np.float32(-np.inf))
        np.minimum.at(lowest, parents, values)
        spread = ndimage.minimum_filter(
            lowest.reshape(shape), footprint=_NEIGHBOURS, mode="constant", cval=-np.inf
        )
        return spread.ravel()[parents]

    if paint.grades is not None:
        return lowest_round(paint.grades)
    shades = paint.shades.astype(np.float32)
    return np.where(lowest_round(shades) == -lowest_round(-shades), np.float32(np.inf), bare)
