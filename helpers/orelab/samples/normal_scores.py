"""Transforming grades to a standard normal distribution, and back."""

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
    """The transform that a set of values, with optional declustering weights, defines.

    `scores` holds the score of each value: the normal quantile at the middle of its share of the
    weight. Tied values are ranked at random from `seed`, so that their scores are normal too and
    show no trend with row order. A missing value has a missing score.

    Between the values, both directions are linear in probability. Beyond the lowest and the highest
    they run, also linearly, to `tails`, a (minimum, maximum). By default those are the extreme
    values themselves, so nothing more extreme is ever returned.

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
        """The back-transform."""
        probabilities = ndtr(require_array(scores, "scores"))
        return np.interp(probabilities, self._probabilities, self._values)

    def to_scores(self, values: ArrayLike) -> Array:
        """Scores of any values, such as cut-offs. Those beyond the tails score as the tails do."""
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
