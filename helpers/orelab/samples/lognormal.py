"""The lognormal distribution: its parameters, and its tonnes and metal above a cut-off."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import hyp0f1, ndtr

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching
from orelab.core.errors import InputError, counted
from orelab.samples.statistics import known_values


def lognormal_parameters(mean: ArrayLike, variance: ArrayLike) -> tuple[Array, Array]:
    """The mean and variance of the logarithms of a lognormal grade.

    Parameters
    ----------
    mean, variance
        Those of the grade itself: one number each, or many. The mean must be above zero.

    Returns
    -------
    The mean and the variance of the natural logarithms, as a pair.

    Examples
    --------
    >>> [round(float(p), 4) for p in lognormal_parameters(20, 25)]
    [2.9654, 0.0606]
    """
    require_matching(mean=mean, variance=variance)
    means = require_array(mean, "mean")
    variances = require_array(variance, "variance", negative=False)
    if bad := int((means <= 0).sum()):
        raise InputError(
            f"A lognormal distribution needs a mean above zero, and there "
            f"{'is' if bad == 1 else 'are'} {counted(bad, 'value')} of zero or less. Leave those "
            "out, raise them to a small grade, or use the normal distribution."
        )
    log_variance = np.log1p(variances / means**2)
    return np.log(means) - log_variance / 2, log_variance


def lognormal_above(
    mean: ArrayLike, log_variance: ArrayLike, cutoff: ArrayLike
) -> tuple[Array, Array]:
    """The tonnage and the metal above a cut-off, if the grades are lognormal.

    Let s be the standard deviation of the logarithms, Φ the standard normal distribution function,
    and d = ln(mean / cutoff) / s. The proportion is then Φ(d − s / 2), and the metal is mean × Φ(d
    + s / 2) (Rendu, 1981). A mean or a variance of zero stands for a constant grade.

    Parameters
    ----------
    mean
        The mean of the grades themselves: one number or many.
    log_variance
        The variance of their natural logarithms.
    cutoff
        The cut-off, in the unit of the mean.

    Returns
    -------
    A pair: the proportion of the tonnes at or above the cut-off, and the metal in it for each tonne
    of the whole. The second divided by the first is its grade.

    Examples
    --------
    >>> [round(float(each), 4) for each in lognormal_above(2, 1, cutoff=2)]
    [0.3085, 1.3829]
    """
    require_matching(mean=mean, log_variance=log_variance, cutoff=cutoff)
    means, level = require_array(mean, "mean", negative=False), require_array(cutoff, "cutoff")
    spread = np.sqrt(require_array(log_variance, "log_variance", negative=False))
    with np.errstate(divide="ignore", invalid="ignore"):
        distance = np.log(means / level) / spread
    certain = (spread == 0) | (means == 0) | (level <= 0)
    distance = np.where(certain, np.where(means >= level, np.inf, -np.inf), distance)
    distance = np.where(np.isnan(means + level), np.nan, distance)
    return ndtr(distance - spread / 2), means * ndtr(distance + spread / 2)


def lognormal_mean(values: ArrayLike, weights: ArrayLike | None = None) -> float:
    """Estimate the mean grade from the mean and variance of the logarithms.

    The estimate is exp(mean + variance / 2), with the variance over n − 1. It holds only if the
    grades are lognormal, and is too high for few samples. Many reports call it the Sichel mean, but
    see `sichel_mean`.

    Parameters
    ----------
    values
        The grades, all above zero. Missing ones are left out, with a warning.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Returns
    -------
    The estimate of the mean grade.

    Examples
    --------
    >>> round(lognormal_mean([1, 2, 8]), 3)
    4.414
    """
    mean, variance, count = _log_moments(values, weights)
    return float(np.exp(mean + variance * count / max(count - 1, 1e-12) / 2))


def sichel_mean(values: ArrayLike) -> float:
    """Sichel's (1952) estimate of the mean of lognormal grades.

    It is unbiased for any number of independent samples. It is their geometric mean, times a factor
    that grows with the variance of the logarithms and depends on the number of samples.

    Parameters
    ----------
    values
        The grades, all above zero. Missing ones are left out, with a warning.

    Returns
    -------
    The estimate of the mean grade.

    Examples
    --------
    >>> round(sichel_mean([1, 2, 8]), 3)
    3.553
    """
    mean, variance, count = _log_moments(values, None)
    return float(np.exp(mean) * hyp0f1(max(count - 1, 1) / 2, (count - 1) * variance / 4))


def _log_moments(values: ArrayLike, weights: ArrayLike | None) -> tuple[float, float, float]:
    """The mean and variance of the logarithms, and the effective number of samples."""
    grades, shares = known_values(values, weights)
    if bad := int((grades <= 0).sum()):
        raise InputError(
            f"A lognormal has no grade of zero or less, and these have {bad:,}. Replace them, as "
            "with half the detection limit, and see how much the answer depends on it."
        )
    logs = np.log(grades)
    mean = float(shares @ logs)
    return mean, float(shares @ (logs - mean) ** 2), float(1 / (shares @ shares))
