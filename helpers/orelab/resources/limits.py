"""Confidence limits of one estimate, from its variance and an assumed shape of its error."""

from __future__ import annotations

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
    """The value that the truth exceeds with a given probability.

    The truth is taken as normal or lognormal, with the estimate as its mean and with this variance.
    For an upper limit, give 1 − confidence.

    Parameters
    ----------
    estimate, variance
        The estimate and the variance of its error, such as a kriged grade and its kriging variance,
        for one block or many.
    confidence
        The probability, between 0 and 1: give 0.7 for 70 %.
    distribution
        The shape that is assumed for the error: "normal", the default, or "lognormal".

    Returns
    -------
    The lower confidence limit of each block. A normal limit can be negative, and is returned as it
    is. The lognormal limit at 50 % is the median, which lies below the estimate.

    Examples
    --------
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
    """The probability that the true grade is at or above a cut-off.

    It is the inverse of `lower_limit`, and makes the same assumptions.

    Parameters
    ----------
    estimate, variance
        The kriged grade and its kriging variance, for one block or many.
    cutoff
        The cut-off grade: one for all blocks, or one for each.
    distribution
        The shape that is assumed for the error: "normal", the default, or "lognormal".

    Returns
    -------
    The probability for each block, from 0 to 1.

    Examples
    --------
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
