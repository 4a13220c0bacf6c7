"""Confidence limits of one estimate, from its variance and an assumed shape of its error."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_choice, require_matching, require_probability
from orelab.samples.lognormal import lognormal_parameters

DISTRIBUTIONS = ("normal", "lognormal")


def lower_limit(
    estimate: ArrayLike, variance: ArrayLike, confidence: float, distribution: str = "normal"
) -> Array:
    """The value that the truth exceeds with the given probability.

    The truth is taken as normal or lognormal, with the estimate as its mean and this variance. A
    normal limit can be negative, and is returned as it is. The lognormal limit at 50 % is the
    median, which lies below the estimate. For an upper limit, pass 1 − confidence.

    >>> float(lower_limit(20, 25, confidence=0.7).round(2))
    17.38
    >>> float(lower_limit(20, 25, confidence=0.7, distribution="lognormal").round(2))
    17.05
    """
    score = ndtri(require_probability(confidence, "confidence"))
    centre, spread = _normal_scale(estimate, variance, distribution)
    limit = centre - score * spread
    if distribution == "normal":
        return limit
    # A certain block must stay exactly at its grade, which exp(log(grade)) may miss.
    return np.where(spread == 0, require_array(estimate, "estimate"), np.exp(limit))[()]


def probability_above(
    estimate: ArrayLike, variance: ArrayLike, cutoff: ArrayLike, distribution: str = "normal"
) -> Array:
    """The probability that the truth is at or above the cut-off: the inverse of `lower_limit`.

    >>> float(probability_above(20, 25, cutoff=17.378).round(3))
    0.7
    """
    require_matching(estimate=estimate, variance=variance, cutoff=cutoff)
    centre, spread = _normal_scale(estimate, variance, distribution)
    level = require_array(cutoff, "cutoff")
    with np.errstate(divide="ignore", invalid="ignore"):
        margin = centre - (level if distribution == "normal" else np.log(level.clip(0)))
        return ndtr(np.where((margin == 0) & (spread == 0), np.inf, margin / spread))


def _normal_scale(
    estimate: ArrayLike, variance: ArrayLike, distribution: str
) -> tuple[Array, Array]:
    """The mean and standard deviation of the value, or of its logarithm."""
    require_choice(distribution, "distribution", DISTRIBUTIONS)
    require_matching(estimate=estimate, variance=variance)
    centre = require_array(estimate, "estimate")
    variances = require_array(variance, "variance", negative=False)
    if distribution == "lognormal":
        centre, variances = lognormal_parameters(centre, variances)
    return centre, np.sqrt(variances)
