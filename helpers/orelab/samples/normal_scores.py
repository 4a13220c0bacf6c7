"""Transforming grades to a standard normal distribution, and back."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_array,
    require_number,
    require_seed,
    require_weighted,
)
from orelab.core.errors import InputError, counted, warn
from orelab.samples.transforms import ranking


class NormalScores:
    """The transform from a set of grades to standard normal scores, and back.

    Between the given values, both directions are linear in probability. Beyond the lowest and the
    highest they run, also linearly, to the `tails`.

    Parameters
    ----------
    values
        The grades. A missing one has a missing score, with a warning.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.
    tails
        The (minimum, maximum) that a back-transformed grade can reach. By default they are the
        lowest and highest of the values, so nothing more extreme is ever returned.
    seed
        Fixes the random order in which tied values are ranked. Ranking them at random makes their
        scores normal too, with no trend in the order of the rows.

    Attributes
    ----------
    scores
        The score of each value: the normal quantile at the middle of its share of the weight.

    Examples
    --------
    >>> transform = NormalScores([1, 9, 2])
    >>> transform.scores.round(3)
    array([-0.967,  0.967,  0.   ])
    >>> transform.to_values([0, 5])
    array([2., 9.])
    """

    def __init__(
        self,
        values: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        tails: tuple[float, float] | None = None,
        seed: int | None = 0,
    ) -> None:
        given, present, shares = require_weighted(values, weights, "values")
        known = np.flatnonzero(present)
        if missing := len(given) - len(known):
            warn(f"No score for {counted(missing, 'missing value')}.", "samples left out", missing)
        lots = np.random.default_rng(require_seed(seed)).random(len(known))
        order, shares, middles = ranking(shares, given[known], lots)
        ranked = given[known][order]
        self.scores = np.full(len(given), np.nan)
        self.scores[known[order]] = ndtri(middles)
        low, high = _checked_tails(tails, ranked)
        self._values, self._probabilities = np.r_[low, ranked, high], np.r_[0, middles, 1]
        # The other way, a tied value goes to the middle of its whole share.
        distinct, group = np.unique(ranked, return_inverse=True)
        centres = np.bincount(group, shares * middles) / np.bincount(group, shares)
        keep = np.r_[low < ranked[0], np.ones(len(distinct), bool), high > ranked[-1]]
        self._table = np.r_[low, distinct, high][keep], np.r_[1e-12, centres, 1 - 1e-12][keep]

    def to_values(self, scores: ArrayLike) -> Array:
        """Turn normal scores back into grades.

        Parameters
        ----------
        scores
            Standard normal scores, in an array of any shape.

        Returns
        -------
        A grade for each score.
        """
        probabilities = ndtr(require_array(scores, "scores"))
        return np.interp(probabilities, self._probabilities, self._values)

    def to_scores(self, values: ArrayLike) -> Array:
        """Turn any grades, such as cut-offs, into normal scores.

        Parameters
        ----------
        values
            The grades. Those beyond the tails score as the tails do.

        Returns
        -------
        A score for each grade. Tied values share one score, at the middle of their share of the
        weight.
        """
        return ndtri(np.interp(require_array(values, "values"), *self._table))

    def __repr__(self) -> str:
        count, low, high = len(self._values) - 2, self._values[0], self._values[-1]
        return f"<NormalScores: {counted(count, 'value')}, tails {low:g} and {high:g}>"


def _checked_tails(tails: tuple[float, float] | None, ranked: Array) -> tuple[float, float]:
    if tails is None:
        return ranked[0], ranked[-1]
    if np.shape(tails) != (2,):
        raise InputError(f"tails must be a (minimum, maximum), not {tails!r}.")
    low, high = (require_number(end, "tails") for end in tails)
    if low > ranked[0] or high < ranked[-1]:
        raise InputError(
            f"tails must enclose the values, which run from {ranked[0]:g} to {ranked[-1]:g}."
        )
    return low, high
