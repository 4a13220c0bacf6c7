"""Indicators, logarithms and ranks: the transforms that tame a skewed grade."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    require_array,
    require_choice,
    require_count,
    require_not_negative,
    require_number,
    require_positive,
    require_seed,
)
from orelab.core.errors import InputError, counted
from orelab.core.labels import Weights
from orelab.samples.located import Located, locate

TIES = ("neighbours", "random", "mean")


def indicator(values: ArrayLike, threshold: float) -> Array:
    """Code each grade as 1 if it is at or below a threshold, and as 0 if it is above.

    Parameters
    ----------
    values
        The grades.
    threshold
        The threshold, in the same unit.

    Returns
    -------
    An array of ones and zeros. A missing value stays missing.

    Examples
    --------
    >>> indicator([1, 2, 3, None], 2)
    array([ 1.,  1.,  0., nan])
    """
    grades = require_array(values, "values")
    return np.where(np.isnan(grades), np.nan, grades <= require_number(threshold, "threshold"))


def logarithms(values: ArrayLike, *, zeros: float | None = None, shift: float = 0) -> Array:
    """The natural logarithms of grades, with a stated treatment of zeros.

    A zero has no logarithm, so it is refused unless `zeros` or `shift` is given.

    Parameters
    ----------
    values
        The grades, none of them negative.
    zeros
        A grade to put in the place of each zero, such as half the detection limit.
    shift
        A constant to add to every grade first. By default nothing is added.

    Returns
    -------
    The logarithm of each grade plus the shift. A missing value stays missing.

    Examples
    --------
    >>> logarithms([0, 1], zeros=0.5).round(3)
    array([-0.693,  0.   ])
    """
    grades = require_array(values, "values", negative=False)
    if zeros is not None:
        grades[grades == 0] = require_positive(zeros, "zeros")
    grades += require_not_negative(shift, "shift")
    if count := int((grades == 0).sum()):
        raise InputError(
            f"{counted(count, 'grade')} of zero can have no logarithm. Give zeros= a grade to "
            "stand for them, such as half the detection limit, or shift= a constant to add to "
            "every grade. Leaving them out would overstate the rest."
        )
    return np.log(grades)


def uniform_scores(
    samples: pd.DataFrame,
    value: str,
    weights: Weights | None = None,
    *,
    ties: str = "neighbours",
    neighbours: int = 8,
    seed: int | None = 0,
) -> pd.Series[float]:
    """Rank the samples by grade, on a scale from 0 to 1.

    Despiking, the default for ties, keeps a variogram's structure where ranking at random adds
    nugget. But a score then knows a little of its neighbours' grades, which flatters a
    cross-validation.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades.
    weights
        A declustering weight for each row: the name of a column, an array, or a Series. By default
        the samples count alike.
    ties
        How a spike of equal grades, such as zeros, is ranked. "neighbours" ranks them by the mean
        grade round each (despiking: Verly, 1984), and then at random. "random" ranks them at
        random. "mean" gives them all the middle of the spike, so the scores are not uniform.
    neighbours
        How many of the nearest samples are averaged in despiking.
    seed
        A whole number that fixes the random draws, or None for new ones at each call.

    Returns
    -------
    Each row's score: the share of the weight that ranks below it, and half of its own. It is NaN
    for a row that lacks a grade or a coordinate.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20, 28], "y": 0, "au": [0, 0, 0, 5]})
    >>> uniform_scores(line, "au", neighbours=2).tolist()[2:]
    [0.625, 0.875]
    """
    located = locate(samples, value)
    scores = uniform_of(located, weights, ties, neighbours, seed)
    return pd.Series(np.r_[scores, np.nan][located.of_row], samples.index, name="uniform")


def uniform_of(
    samples: Located,
    weights: Weights | None,
    ties: str = "neighbours",
    neighbours: int = 8,
    seed: int | None = 0,
) -> Array:
    require_choice(ties, "ties", TIES)
    count = min(require_count(neighbours, "neighbours") + 1, len(samples))
    keys = [np.random.default_rng(require_seed(seed)).random(len(samples))]
    if ties == "neighbours":
        near = KDTree(samples.local).query(samples.local, range(1, count + 1))[1]
        keys.insert(0, np.sort(samples.values[near], axis=1).mean(axis=1))
    given = np.ones(len(samples)) if weights is None else samples.weights(weights)
    order, shares, middles = ranking(given, samples.values, *keys)
    if ties == "mean":
        group = np.unique(samples.values[order], return_inverse=True)[1]
        middles = (np.bincount(group, shares * middles) / np.bincount(group, shares))[group]
    return middles[np.argsort(order)]


def ranking(weights: Array, *keys: Array) -> tuple[Integers, Array, Array]:
    """The order by the first key, then the next; and in it, the shares and their middles."""
    order = np.lexsort(keys[::-1])
    shares = np.maximum(weights[order] / weights.sum(), 1e-12)  # A weight of 0 still has a rank.
    return order, shares, (np.cumsum(shares) - shares / 2) / shares.sum()
