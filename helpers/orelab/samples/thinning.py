"""Declustering by leaving samples out."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.checks import require_columns, require_positive
from orelab.core.errors import InputError
from orelab.samples.cells import cell_numbers, in_cell_units
from orelab.samples.located import usable_rows


def thin(
    samples: pd.DataFrame,
    value: str,
    size: float | Sequence[float],
    *,
    origin: Sequence[float] | None = None,
) -> pd.DataFrame:
    """Decluster by keeping only the sample nearest to the centre of each cell of a grid.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades. Rows that lack one are left out, with a warning.
    size
        The side of a cell, in the unit of the coordinates: one number, or one for each axis.
    origin
        The coordinates of a corner of the grid. By default it is the lowest corner of the box round
        the samples.

    Returns
    -------
    The rows that are kept, in their order and with their labels.

    Examples
    --------
    >>> thin(pd.DataFrame({"x": [0, 4, 15], "y": 0, "au": [9, 7, 2]}), "au", 10).au.tolist()
    [7, 2]
    """
    rows, places, values = usable_rows(samples, value)
    scaled = in_cell_units(places, size, origin)
    away = np.linalg.norm(scaled - np.floor(scaled + 1e-9) - 0.5, axis=1).round(9)
    order = np.lexsort((values, *places.T[::-1], away))
    first = np.unique(cell_numbers(scaled)[order], return_index=True)[1]
    return samples.iloc[np.sort(rows[order[first]])].copy()


def remove_close(
    samples: pd.DataFrame, value: str, distance: float, by: str | None = None
) -> pd.DataFrame:
    """Decluster by dropping each sample that lies close to one that was kept before it.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`. The rows
        are taken in order, so put the first, regular campaign first.
    value
        The name of the column of grades. Rows that lack one are left out, with a warning.
    distance
        A sample nearer than this is close. It is in the unit of the coordinates.
    by
        A column whose groups are kept or dropped whole. With "hole", a hole is dropped if most of
        its samples are close to holes kept before. By default each sample is judged alone.

    Returns
    -------
    The rows that are kept, in their order and with their labels.

    Examples
    --------
    >>> remove_close(pd.DataFrame({"x": [0, 20, 3], "y": 0, "au": [9, 2, 7]}), "au", 10).au.tolist()
    [9, 2]
    """
    rows, places, _ = usable_rows(samples, value)
    require_columns(samples, [by] if by else [], "the samples")
    groups = pd.factorize(samples[by].iloc[rows])[0] if by else np.arange(len(rows))
    if (groups < 0).any():
        raise InputError(f"Column '{by}' is empty for some samples. Name them, or leave them out.")
    tree, reach = KDTree(places), require_positive(distance, "distance") * (1 - 1e-9)
    kept, crowded = np.zeros((2, len(rows)), bool)
    for members in pd.Series(groups).groupby(groups).indices.values():
        if crowded[members].mean() <= 0.5:
            kept[members] = True
            crowded[np.concatenate(tree.query_ball_point(places[members], reach))] = True
    return samples.iloc[rows[kept]].copy()
