"""casestudies/poura/3_against_the_truth.ipynb"""

import numpy as np

from orelab.resources.limits import lower_limit
from orelab.teaching.marking.questions import Function, Number, Options


def rich_block() -> Number:
    def limit(power: float) -> float:
        return float(lower_limit(30, 9 * (30 / 15) ** power, 0.7))

    mistakes = {
        "That uses the kriging variance as it is. Scale it to the block's grade.": limit(0),
        "The variance goes with the square of the grade, not with the grade.": limit(1),
        "The square applies to the variance. The standard deviation only doubles.": limit(4),
    }
    return Number(
        limit(2), mistakes, "Scale the variance by (30 / 15)², then find the limit.", 0.002
    )


def coverage() -> Function:
    return Function(
        lambda truth, limits: np.mean(truth >= limits),
        {
            "That is the share that fall short.": lambda truth, limits: np.mean(truth < limits),
            "Give a share, not a count.": lambda truth, limits: np.sum(truth >= limits),
            "Give a fraction, not a percentage.": lambda t, limits: 100 * np.mean(t >= limits),
            "A block exactly at its limit has kept the promise.": lambda t, at: np.mean(t > at),
        },
        "Compare the arrays, and take the mean of the result.",
        [(np.array([5.0, 2, 9, 4]), np.array([3.0, 6, 8, 4])), (np.arange(5.0), np.full(5, 0.5))],
    )


def budget() -> Options:
    return Options(
        "c",
        {
            "Try it in the widget. The doubt is mostly about ground far from the level.": "a",
            "That makes the estimate lower, not surer.": "b",
        },
    )


EXERCISES = (rich_block, coverage, budget)
