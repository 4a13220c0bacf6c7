"""casestudies/cinola/3_against_the_truth.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def dilution() -> Number:
    vein, background, share = 5.6, 0.95, 0.1
    mistakes = {
        "That is the vein alone. The shovel takes the whole unit.": vein,
        "That is the vein's gold alone. The background carries gold too.": share * vein,
        "The background is only nine tenths of the unit.": share * vein + background,
        "Weight each grade by its share of the unit.": (vein + background) / 2,
    }
    right = share * vein + (1 - share) * background
    return Number(right, mistakes, "Average the two grades, weighted by their shares.")


def mill_feed() -> Function:
    def right(true: Array, seen: Array, cutoff: float) -> float:
        return float(true[seen >= cutoff].mean())

    return Function(
        right,
        {
            "That is the promise. Average the true grades.": lambda t, s, c: right(s, s, c),
            "That is perfect selection. The mine sees only `seen`.": lambda t, s, c: right(t, t, c),
            "A cut-off keeps the grades that equal it.": lambda t, s, c: t[s > c].mean(),
            "Average over the selected units alone.": lambda t, s, c: np.mean(t * (s >= c)),
        },
        "Select with `seen >= cutoff`, and average `true` there.",
        [(np.array([0.8, 1.3, 2.0, 1.2, 0.5]), np.array([1.5, 0.9, 3.1, 1.1, 0.4]), 1.1)],
    )


def reconciliation() -> Options:
    return Options(
        "b",
        {
            "Every extra tonne must be milled and paid for, and the gold has not risen.": "a",
            "Assays that read high would cost gold, but the gold is there.": "c",
        },
    )


EXERCISES = (dilution, mill_feed, reconciliation)
