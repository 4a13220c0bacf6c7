"""The points that stand for each size of sub-block."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.geometry.targets import Blocks, Support

_MOST_SHAPES, _STEPS_IN_A_SIDE = 500, 32


def supports_by_size(grid: Blocks, sizes: Array) -> tuple[tuple[Support, ...], Integers | None]:
    """The supports, and the number of each row's, or None if all the rows are whole blocks.

    The first support is always a whole block's, whether or not any row is one.
    """
    if (sizes == grid.size).all():
        return grid.supports, None
    scales = np.vstack([grid.size, sizes]) / grid.size
    if (numbers := _numbered(scales)).max() > _MOST_SHAPES:
        # Cuts that follow a wall give nearly every row a size of its own, and the estimator
        # works size by size. Rounding down keeps each row's points within it.
        numbers = _numbered(scales := np.floor(scales * _STEPS_IN_A_SIDE) / _STEPS_IN_A_SIDE)
    scales = scales[np.unique(numbers, return_index=True)[1][1:]]
    whole, shares = grid.supports[0]
    offsets = np.zeros((len(scales), len(shares), 3))
    along_edges = whole[:, : grid.dimension] @ grid.axes.T
    offsets[..., : grid.dimension] = grid.turned(along_edges * scales[:, None])
    return (*grid.supports, *(Support(each, shares) for each in offsets)), numbers[1:]


def _numbered(rows: Array) -> Integers:
    """A number for each distinct row, in order of first appearance."""
    numbers = np.zeros(len(rows), np.int64)
    for column in rows.T:
        codes, distinct = pd.factorize(column)
        numbers = pd.factorize(numbers * len(distinct) + codes)[0]
    return numbers
