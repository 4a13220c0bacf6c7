"""casestudies/cinola/2_recoverable_reserves.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def variance() -> Number:
    local = 0.14 * 1.2**1.49
    right = 0.9 * local * (1.57 * 0.1 + 0.05)
    mistakes = {
        "Add the kriging variance: the block's mean is only an estimate.": 0.9 * local * 0.157,
        "f multiplies D² alone, and not the kriging variance.": 0.9 * local * 1.57 * 0.15,
        "Multiply by the local ratio R too.": right / 0.9,
        "That is the standard deviation. Give the variance.": right**0.5,
    }
    return Number(right, mistakes, "Work out F(m) first, then R F(m) (f D² + σ²e).", 0.01)


def affine() -> Function:
    def right(grades: Array, variance: float) -> Array:
        return np.asarray(
            grades.mean() + (variance / grades.var()) ** 0.5 * (grades - grades.mean())
        )

    mistakes = {
        "Stretch by the square root of the ratio of variances.": lambda g, v: right(
            g, v**2 / g.var()
        ),
        "Stretch about the mean, so that it stays.": lambda g, v: g * (v / g.var()) ** 0.5,
        "The factor is the new variance over the old one.": lambda g, v: right(g, v * g.var()),
    }
    advice = "Take the mean from each grade, stretch what is left, and add the mean back."
    return Function(right, mistakes, advice, [(np.array([1.2, 1.5, 1.4, 2.6, 1.9]), 0.6)])


def veins() -> Options:
    return Options(
        "c",
        {
            "Gold in the ground is not gold in the mill. Something must find the vein.": "a",
            "The veins are real, and those that lie in ore will be mined with it.": "b",
        },
    )


EXERCISES = (variance, affine, veins)
