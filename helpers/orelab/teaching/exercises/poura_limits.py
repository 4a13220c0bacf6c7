"""casestudies/poura/2_confidence_limits.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.files.datasets import load
from orelab.resources.limits import lower_limit
from orelab.teaching.marking.questions import Function, Number, Options


def block() -> Number:
    row = load("poura_blocks").set_index("block").loc[["17"]]

    def limit(confidence: float, power: int = 1) -> float:
        return float(lower_limit(row.grade_gpt, row.grade_variance**power, confidence)[0])

    mistakes = {
        "You used the variance where the standard deviation belongs.": limit(0.8, power=2),
        "That is the upper limit. The lower one lies below the estimate.": limit(0.2),
        "That is the end of a two-sided 80 % interval. All 20 % goes in one tail.": limit(0.9),
    }
    return Number(limit(0.8), mistakes, "Subtract 0.842 times the square root of the variance.")


def total() -> Function:
    def limit(gold: Array, deviation: float, confidence: float) -> float:
        return float(lower_limit(gold.sum(), deviation**2, confidence))

    return Function(
        lambda g, s, c: limit(g, np.sqrt(s @ s), c),
        {
            "That is the sum of the blocks' limits. Add variances, not deviations.": (
                lambda g, s, c: limit(g, s.sum(), c)
            ),
            "Take the square root of the summed variances.": lambda g, s, c: limit(g, s @ s, c),
            "The limit lies below the total.": lambda g, s, c: limit(g, np.sqrt(s @ s), 1 - c),
        },
        "The total's variance is the sum of the squared deviations.",
        [(np.array([50.0, 80]), np.array([3.0, 4]), 0.7), (np.full(9, 20.0), np.full(9, 5.0), 0.9)],
    )


def statement() -> Options:
    return Options(
        "c",
        {
            "That confidence belongs to each block's grade alone, not to the sum.": "a",
            "The expected gold is the sum of the estimates, which is more.": "b",
        },
    )


EXERCISES = (block, total, statement)
