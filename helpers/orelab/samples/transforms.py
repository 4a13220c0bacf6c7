"""Indicators, logarithms and ranks: the transforms that tame a skewed grade."""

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
    """1 at or below the threshold and 0 above it. A missing value stays missing.

    >>> indicator([1, 2, 3, None], 2)
    array([ 1.,  1.,  0., nan])
    """
    grades = require_array(values, "values")
    return np.where(np.isnan(grades), np.nan, grades <= require_number(threshold, "threshold"))


def logarithms(values: ArrayLike, *, zeros: float | None = None, shift: float = 0) -> Array:
    """ln(value + shift). A zero has no logarithm, so it needs a `shift`, or a grade as `zeros`.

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
) -> "pd.Series[float]":
    """Each sample's rank from 0 to 1: the share of the weight below it, and half of its own.

    `weights` names a column of declustering weights. A spike of equal grades, such as zeros, is
    ranked by one of these rules for `ties`:

    neighbours  by the mean grade of the nearest `neighbours` (despiking: Verly, 1984), then by lot
    random      by lot, from `seed`
    mean        not at all: they share the middle of the spike, so the scores are not uniform

    Despiking keeps a variogram's structure where the lot adds nugget. But a score then knows a
    little of its neighbours' grades, which flatters a cross-validation.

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
