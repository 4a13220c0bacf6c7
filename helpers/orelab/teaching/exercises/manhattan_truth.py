"""casestudies/manhattan/3_against_the_truth.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def counting_error() -> Number:
    share, holes = 0.064, 45
    error = float(np.sqrt(share * (1 - share) / holes))
    mistakes = {
        "Give percentage points, not a fraction.": error,
        "That is the variance. Take its square root.": 100 * error**2,
        "That is relative to the 6.4 %. Give it in points of the panel.": 100 * error / share,
        "That is the error of one hole. There are 45.": 100 * error * holes**0.5,
    }
    return Number(100 * error, mistakes, "Put p = 0.064 and n = 45 in the formula.", 0.02)


def true_error() -> Function:
    def noise(blasted: Array, holes: int) -> float:
        return float(np.mean(blasted * (1 - blasted) / (holes - 1)))

    def apparent(estimated: Array, blasted: Array) -> float:
        return float(np.mean((estimated - blasted) ** 2))

    def right(estimated: Array, blasted: Array, holes: int) -> float:
        return float(np.sqrt(apparent(estimated, blasted) - noise(blasted, holes)))

    return Function(
        right,
        {
            "That is the mean square. Take its root.": lambda e, b, n: right(e, b, n) ** 2,
            "That still holds the blastholes' own error.": lambda e, b, n: apparent(e, b) ** 0.5,
            "Subtract the squares, and take the root afterwards.": lambda e, b, n: (
                apparent(e, b) ** 0.5 - noise(b, n) ** 0.5
            ),
            "The blastholes' error is already in the difference. Take it out.": lambda e, b, n: (
                (apparent(e, b) + noise(b, n)) ** 0.5
            ),
            "Divide by n − 1, since b is itself an estimate.": lambda e, b, n: right(e, b, n + 1),
        },
        "Take the mean of b (1 − b) / (n − 1) from the mean squared difference, then the root.",
        [(np.array([0.3, 0.1, 0.25, 0.05]), np.array([0.1, 0.2, 0.5, 0.0]), 20)],
    )


def correlation() -> Options:
    return Options(
        "b",
        {
            "Halve every estimate, and the correlation stays the same.": "a",
            "The zones alone gave 0.6 in the twins, with no kriging at all.": "c",
        },
    )


EXERCISES = (counting_error, true_error, correlation)
