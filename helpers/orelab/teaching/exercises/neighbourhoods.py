"""notebooks/14_neighbourhoods.ipynb"""

from collections.abc import Callable
from typing import Any

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def slope() -> Number:
    own, variance, mu = 0.8, 0.3, 0.05
    gain = own - variance
    mistakes = {
        "Keep the sign of μ. With its absolute value, no slope could exceed 1.": (gain + mu)
        / (gain + 2 * mu),
        "That is the efficiency. The slope needs μ as well.": gain / own,
        "That is upside down: the estimate's variance goes underneath.": (gain - 2 * mu)
        / (gain - mu),
    }
    advice = "Take the kriging variance from the block variance, then μ once above and twice below."
    return Number((gain - mu) / (gain - 2 * mu), mistakes, advice)


def any_weights() -> Function:
    def right(weights: Array, among: Array, to_block: Array, own: float) -> float:
        return float(2 * weights @ to_block - weights @ among @ weights) / own

    mistakes: dict[str, Callable[[Array, Array, Array, float], Any]] = {
        "That is the error's share of the block variance. Take it from 1.": (
            lambda w, among, c, own: 1 - right(w, among, c, own)
        ),
        "That is the error variance. Divide it by the block variance, and take that from 1.": (
            lambda w, among, c, own: own * (1 - right(w, among, c, own))
        ),
        "The covariance of the estimate and the truth counts twice.": (
            lambda w, among, c, own: (w @ c - w @ among @ w) / own
        ),
        "That short cut holds for simple kriging only. Use the estimate's variance too.": (
            lambda w, among, c, own: w @ c / own
        ),
        "That is the slope.": lambda w, among, c, own: w @ c / (w @ among @ w),
    }
    among = np.array([[1, 0.4, 0.1], [0.4, 1, 0.2], [0.1, 0.2, 1]])
    return Function(
        right,
        mistakes,
        "The error variance is block_variance − 2 λ·c + λᵀCλ, as in section 2.",
        [
            (np.array([0.5, 0.3, 0.2]), among, np.array([0.55, 0.4, 0.3]), 0.6),
            (np.array([1.0, 0, 0]), 2 * among, np.array([0.7, 0.5, 0.2]), 1.3),
        ],
    )


def low_efficiency() -> Options:
    return Options(
        "b",
        {
            "With a slope of 0.97 the search has little left to give: see section 4.": "a",
            "That improves the report and not the estimates: see section 8.": "c",
            "More points only make the same number more exact.": "d",
        },
    )


EXERCISES = (slope, any_weights, low_efficiency)
