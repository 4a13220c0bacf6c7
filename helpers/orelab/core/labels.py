"""Matching an argument to the targets, by label or by position."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array
from orelab.core.errors import InputError, listed

Weights = str | ArrayLike  # A column's name, or a number for each row.


def for_each(
    values: ArrayLike, index: pd.Index, name: str, negative: bool = True, noun: str = "targets"
) -> Array:
    """A value for each label, from one for all, a list in order, or a Series by label.

    >>> for_each(pd.Series({"b": 2, "a": 1}), pd.Index(["a", "b"]), "tonnes").tolist()
    [1.0, 2.0]
    """
    if isinstance(values, pd.Series) and not values.index.equals(index):
        matched = f"{name} is a Series, so it is matched to the {noun} by label"
        if not values.index.is_unique:
            raise InputError(f"{matched}, and it repeats a label.")
        if len(absent := index[~index.isin(values.index)]):
            raise InputError(f"{matched}, and it lacks {noun} {listed(absent, 5)}.")
        values = values.reindex(index)
    array = require_array(values, name, negative)
    if array.shape not in [(), (len(index),)]:
        raise InputError(
            f"{name} must be one number, or one for each of the {len(index):,} {noun}."
        )
    return np.broadcast_to(array, len(index)).copy()


def weights_in(frame: pd.DataFrame, weights: Weights, name: str = "the samples") -> Array:
    """A number for each row, from a column's name, a list in order, or a Series by label."""
    if isinstance(weights, str):
        return number_column(frame, weights, name)
    return for_each(weights, frame.index, "weights", noun=name.removeprefix("the "))
