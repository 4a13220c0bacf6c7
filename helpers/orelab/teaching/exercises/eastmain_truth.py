"""casestudies/eastmain/2_against_the_truth.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def high_mean() -> Number:
    def mean(high: float) -> float:
        return high / 6 + 20 * 5 / 6

    excess = mean(170) - mean(130)
    right = 100 * excess / mean(130)
    mistakes = {
        "That is the change in the high mean. Only a sixth of the vein has it.": 100 * 40 / 130,
        "That is the change in g/t·m. Give it as a percentage of the true mean.": excess,
        "Give a percentage, not a fraction.": right / 100,
        "That is the whole estimate. Give only its excess over the truth.": 100 + right,
        "Divide by the true mean, not by the overstated one.": 100 * excess / mean(170),
    }
    return Number(right, mistakes, "Work out the mean both ways.", 0.03)


def metal_cut() -> Function:
    def right(grades: Array, thickness: Array, level: float) -> float:
        return 1 - float(np.minimum(grades, level) @ thickness / (grades @ thickness))

    return Function(
        right,
        {
            "That is the share that is left.": lambda g, t, level: 1 - right(g, t, level),
            "Weight the grades by thickness.": lambda g, t, level: right(g, t * 0 + 1, level),
            "That is the share of holes that are cut.": lambda g, t, level: np.mean(g > level),
            "A cut hole keeps the metal up to the level.": lambda g, t, c: (
                (g * (g > c)) @ t / (g @ t)
            ),
        },
        "Compare the sum of grade × thickness before and after np.minimum(grades, level).",
        [(np.array([90.0, 5, 20]), np.array([1, 3, 2.5]), 34.3)],
    )


def agreement() -> Options:
    return Options(
        "c",
        {
            "They share their holes, so they share their luck.": "a",
            "A difference between two estimates says nothing of the error that both have.": "b",
        },
    )


EXERCISES = (high_mean, metal_cut, agreement)
