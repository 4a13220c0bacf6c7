"""Weights that undo the clustering of samples."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_count, require_per_axis, require_positive
from orelab.core.errors import InputError
from orelab.samples.cells import cell_numbers, in_cell_units
from orelab.samples.located import usable_rows


def cell_weights(
    samples: pd.DataFrame,
    value: str,
    size: float | Sequence[float],
    *,
    offsets: int = 8,
    origin: Sequence[float] | None = None,
) -> pd.Series[float]:
    """Declustering weights, which give each occupied cell of a grid the same total.

    The samples in a cell share its weight equally, so crowded samples count for less.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades. It only decides which rows are usable.
    size
        The side of a cell, in the unit of the coordinates: one number, or one for each axis.
    offsets
        How many grids the weights are averaged over. They are shifted from `origin` in equal steps
        along a cell's diagonal.
    origin
        The coordinates of a corner of the grid. By default it is the lowest corner of the box round
        the samples.

    Returns
    -------
    A weight for each row. They sum to 1, and are NaN for rows that lack a grade or a coordinate.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [1, 2, 15], "y": 0, "au": [9, 7, 2]})
    >>> cell_weights(samples, "au", 10, offsets=1).tolist()
    [0.25, 0.25, 0.5]
    """
    rows, places, _ = usable_rows(samples, value)
    weights = np.full(len(samples), np.nan)
    weights[rows] = _weights(in_cell_units(places, size, origin), offsets)
    return pd.Series(weights, samples.index, name="weight")


def scan_cell_sizes(
    samples: pd.DataFrame,
    value: str,
    sizes: Iterable[float],
    *,
    shape: float | Sequence[float] = 1,
    offsets: int = 8,
) -> pd.DataFrame:
    """The declustered mean grade for each of several cell sizes, to help in choosing one.

    Very small and very large cells both give the plain mean. A size near the spacing of the sparse
    samples is the usual choice. The size with the lowest mean is a fair choice only if rich ground
    was sampled on purpose.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades.
    sizes
        The cell sizes to try, in the unit of the coordinates.
    shape
        A factor for each axis: a cell's sides are its size times these. By default the cells are
        squares or cubes.
    offsets
        How many shifted grids the weights are averaged over, as in `cell_weights`.

    Returns
    -------
    A table with each `size` and its declustered `mean`.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [1, 2, 15], "y": 0, "au": [9, 7, 2]})
    >>> scan_cell_sizes(samples, "au", [0.1, 10], offsets=1)["mean"].round(6).tolist()
    [6.0, 5.0]
    """
    _, places, values = usable_rows(samples, value)
    scaled = (places - places.min(axis=0)) / require_per_axis(
        shape, places.shape[1], "shape", require_positive
    )
    if not isinstance(sizes, Iterable) or not (
        tried := [require_positive(s, "sizes") for s in sizes]
    ):
        raise InputError("sizes must be a list of one or more cell sizes.")
    means = [_weights(scaled / size, offsets) @ values for size in tried]
    return pd.DataFrame({"size": tried, "mean": means})


def _weights(scaled: Array, offsets: int) -> Array:
    total, count = np.zeros(len(scaled)), require_count(offsets, "offsets")
    for step in range(count):
        cells = cell_numbers(scaled + step / count)
        held = np.bincount(cells)
        total += 1 / (held[cells] * len(held))
    return total / count
