"""notebooks/12_kriging.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def two_samples() -> Number:
    sill, to_target, between = 10, 6, 3
    among = (sill + between) / 2
    right = sill - 2 * to_target + among
    mistakes = {
        "That is the standard deviation. Give the variance.": right**0.5,
        "That is for one sample alone. Each of the two has a weight of 0.5.": (
            2 * (sill - to_target)
        ),
        "The middle term counts twice.": right + to_target,
        "The double sum includes each sample with itself, where C is the sill.": right - sill / 2,
        "The two samples make two terms of the double sum: 1 with 2, and 2 with 1.": (
            right - between / 4
        ),
        "Include the covariance between the two samples.": right - between / 2,
    }
    return Number(right, mistakes, "Write out the three terms. The double sum has four parts.")


def simple() -> Function:
    def right(among: Array, to_target: Array, grades: Array, mean: float) -> float:
        return float(mean + np.linalg.solve(among, to_target) @ (grades - mean))

    def ordinary(among: Array, to_target: Array, grades: Array, _: float) -> float:
        spread = np.linalg.solve(among, np.ones(len(grades)))
        return right(among, to_target, grades, float(spread @ grades / spread.sum()))

    def rescaled(among: Array, to_target: Array, grades: Array, _: float) -> float:
        return float(np.average(grades, weights=np.linalg.solve(among, to_target)))

    among = np.array([[10.0, 3, 1], [3, 10, 5], [1, 5, 10]])
    return Function(
        right,
        {
            "The weight that the samples do not take goes to the mean.": (
                lambda big, small, z, _: right(big, small, z, 0)
            ),
            "Weight the differences from the mean, not the grades themselves.": (
                lambda big, small, z, m: right(big, small, z, 0) + m
            ),
            "That is the estimate's difference from the mean. Add the mean back.": (
                lambda big, small, z, m: right(big, small, z, m) - m
            ),
            "That is ordinary kriging. Simple kriging has no condition on the weights.": ordinary,
            "Do not rescale the weights: what they leave goes to the mean.": rescaled,
        },
        "Get the weights from np.linalg.solve(among, to_target).",
        [
            (among, np.array([6.0, 4, 1]), np.array([1.0, 5, 9]), 3),
            (among[:2, :2], np.array([1.0, 2]), np.array([40.0, 10]), 15),
        ],
    )


def rescaled() -> Number:
    weights, grades = np.array([0.6, 0.5, -0.1]), np.array([1, 2, 30])
    kept = weights.clip(0)
    mistakes = {
        "That is the estimate before the correction.": float(weights @ grades),
        "The weights that are left sum to 1.1. Divide by that.": float(kept @ grades),
        "Set the negative weight to zero; do not turn its sign.": float(
            np.average(grades, weights=np.abs(weights))
        ),
    }
    right = float(np.average(grades, weights=kept))
    return Number(right, mistakes, "Two weights are left. Make them sum to one.")


def same_variance() -> Options:
    return Options(
        "b",
        {
            "The variance saw the places and the model. It never saw these grades.": "a",
            "No grade enters the kriging variance, so equal patterns must give equal values.": "c",
        },
    )


EXERCISES = (two_samples, simple, rescaled, same_variance)
