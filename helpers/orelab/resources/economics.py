"""From value at each confidence to a decision."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_probability
from orelab.core.errors import InputError


def expected_value(confidence: ArrayLike, value: ArrayLike) -> float:
    """The mean of a quantity, from the values that it exceeds with a few probabilities.

    The mean is the area under the curve of value against confidence, from 0 to 1. Between the
    points the curve is straight on a normal probability scale. Beyond them it continues with the
    slope of the line that best fits them all. That is exact for a normal distribution and a guess
    for any other, so give points as far into both tails as you can.

    Parameters
    ----------
    confidence
        Two or more different probabilities, between 0 and 1.
    value
        For each of them, the amount that is exceeded with that probability, such as a lower limit
        of the profit. It must not rise with the confidence.

    Returns
    -------
    The expected value, in the unit of `value`.

    Examples
    --------
    >>> round(expected_value([0.1, 0.5, 0.9], [14, 6, -2]), 6)
    6.0
    """
    scores, values = _curve(confidence, value)
    slopes = np.diff(values) / np.diff(scores)
    tail = np.polyfit(scores, values, 1)[0]
    # The curve is a line plus a hinge at each point, and each hinge has a closed-form mean.
    bends = np.diff(np.r_[tail, slopes, tail])
    hinges = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi) - scores * ndtr(-scores)
    return float(values[0] - tail * scores[0] + bends @ hinges)


def break_even_confidence(confidence: ArrayLike, value: ArrayLike) -> float:
    """The probability that a value, such as a mine's profit, is above zero.

    It is read from the curve of value against confidence that `expected_value` uses.

    Parameters
    ----------
    confidence
        Two or more different probabilities, between 0 and 1.
    value
        For each of them, the amount that is exceeded with that probability, such as a lower limit
        of the profit. It must not rise with the confidence.

    Returns
    -------
    The probability, from 0 to 1.

    Examples
    --------
    >>> round(break_even_confidence([0.5, 0.7, 0.9], [6, 0, -9]), 6)
    0.7
    """
    scores, values = _curve(confidence, value)
    if values[0] == values[-1]:
        return float(values[0] > 0)
    beyond = np.clip(0, values[-1], values[0]) / np.polyfit(scores, values, 1)[0]
    return float(ndtr(np.interp(0, -values, scores) - beyond))


def _curve(confidence: ArrayLike, value: ArrayLike) -> tuple[Array, Array]:
    """Normal scores of the confidences in rising order, and their values."""
    levels, values = require_array(confidence, "confidence"), require_array(value, "value")
    if levels.ndim != 1 or levels.shape != values.shape or np.isnan(values).any():
        raise InputError("confidence and value must be lists of one length, with nothing missing.")
    scores = ndtri([require_probability(level, "confidence") for level in levels])
    order = np.argsort(scores)
    if len(scores) < 2 or (np.diff(scores[order]) == 0).any():
        raise InputError("confidence needs two or more levels, all different.")
    if (np.diff(values[order]) > 0).any():
        raise InputError("value must not rise with confidence: each is a lower limit.")
    return scores[order], values[order]
