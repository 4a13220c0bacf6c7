"""notebooks/18_recoverable_resources.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def sample_cutoff() -> Number:
    mean, factor, cutoff = 1.0, 0.64, 2.2
    mistakes = {
        "Distances from the mean scale with the square root of the factor.": (
            mean + (cutoff - mean) / factor
        ),
        "That takes a sample to a unit. You need the sample that becomes 2.2.": (
            mean + (cutoff - mean) * np.sqrt(factor)
        ),
        "Stretch the distance from the mean, not the grade itself.": cutoff / np.sqrt(factor),
    }
    right = mean + (cutoff - mean) / np.sqrt(factor)
    return Number(right, mistakes, "Solve 2.2 = m + √f (z − m) for z.")


def delivered() -> Function:
    def right(truth: Array, estimate: Array, cutoff: float) -> float:
        return float(np.sum((truth - cutoff)[estimate >= cutoff]))

    return Function(
        right,
        {
            "That is perfect selection. The mine must choose on the estimates.": (
                lambda t, e, c: right(t, t, c)
            ),
            "That is the promise. The mine is paid on the true grades.": (
                lambda t, e, c: right(e, e, c)
            ),
            "Waste that is sent to the mill loses money: keep its negative margin.": (
                lambda t, e, c: right(np.maximum(t, c), e, c)
            ),
            "Take the cut-off off each grade: it stands for the cost.": (
                lambda t, e, c: t[e >= c].sum()
            ),
            "A unit estimated exactly at the cut-off is ore: use >=.": (
                lambda t, e, c: right(t, e - 1e-9, c)
            ),
        },
        "Pick the units with estimate >= cutoff, and add up truth - cutoff over them.",
        [(np.array([1.0, 6, 2, 11, 4.5]), np.array([2.0, 2, 4, 7, 3]), 3)],
    )


def proportion() -> Options:
    return Options(
        "b",
        {
            "Uniform conditioning knows one number about the panel, and nothing of where.": "a",
            "It is an average over panels with this estimate. One may hold none, or far more.": "c",
        },
    )


EXERCISES = (sample_cutoff, delivered, proportion)
