"""notebooks/07_variograms.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options
from orelab.variography.back_transforms import log_model_to_grades
from orelab.variography.models import Nugget, Spherical


def second_lag() -> Number:
    grades = np.array([2.0, 3, 7, np.nan, 4, 1, 2])

    def gamma(values: Array, steps: int) -> float:
        return float(np.nanmean((values[steps:] - values[:-steps]) ** 2) / 2)

    right = gamma(grades, 2)
    mistakes = {
        "That is the mean squared difference. The variogram is half of it.": 2 * right,
        "The lost sample still takes up 2 m: do not close the gap.": gamma(grades[grades > 0], 2),
        "A lost sample is not a zero. Leave out its pairs.": gamma(np.nan_to_num(grades), 2),
        "Those are neighbours, 2 m apart. Pair each sample with the next but one.": gamma(
            grades, 1
        ),
    }
    return Number(right, mistakes, "Three pairs are 4 m apart and have both grades. List them.")


def pairwise() -> Function:
    def right(tail: Array, head: Array) -> float:
        return float(np.mean(((tail - head) / ((tail + head) / 2)) ** 2) / 2)

    def general(tail: Array, head: Array) -> float:
        return float(np.mean((tail - head) ** 2) / 2 / np.mean([tail, head]) ** 2)

    def unsquared(tail: Array, head: Array) -> float:
        return float(np.mean((tail - head) ** 2 / (tail + head)))

    return Function(
        right,
        {
            "Halve the mean, as for any variogram.": lambda t, h: 2 * right(t, h),
            "Divide by the pair's mean, not its sum.": lambda t, h: right(t, h) / 4,
            "That is the general relative variogram. Give each pair its own mean.": general,
            "Square the pair's mean too, so that the units cancel.": unsquared,
        },
        "Divide each difference by (tail + head) / 2. Then square, average and halve.",
        [(np.array([1.0, 4, 20]), np.array([3.0, 5, 2])), (np.array([0.5, 9]), np.array([2.0, 7]))],
    )


def log_nugget() -> Number:
    right = log_model_to_grades(Nugget(0.5) + Spherical(1.5, 1)).nugget
    mistakes = {
        "That is the nugget's share of the log variance. Grades have more.": 0.25,
        "That is the continuous share. The nugget is the rest.": 1 - right,
        "Convert the continuous part, 1.5, and not the nugget.": np.expm1(0.5) / np.expm1(2),
        "Give a fraction, not a percentage.": 100 * right,
    }
    return Number(right, mistakes, "Use the formula of section 8, with a log variance of 2.")


def flat() -> Options:
    return Options(
        "c",
        {
            "A flat traditional variogram of skewed grades often hides real continuity.": "a",
            "Logarithms have a smaller share of nugget than the grades that you will krige.": "b",
            "The rich assays were confirmed. Deleting them removes real variability.": "d",
        },
    )


EXERCISES = (second_lag, pairwise, log_nugget, flat)
