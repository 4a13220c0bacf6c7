"""notebooks/02_quality_control.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.samples.duplicates import duplicate_summary
from orelab.teaching.marking.questions import Function, Number, Options


def false_alarm() -> Number:
    chance, results = 0.0027, 200
    mistakes = {
        "That is the expected number of alarms, not the chance of any.": results * chance,
        "That is the chance of no alarm at all.": (1 - chance) ** results,
        "Give a fraction, not a percentage.": 100 * (1 - (1 - chance) ** results),
    }
    advice = "Find the chance that all 200 results stay inside the limits first."
    return Number(1 - (1 - chance) ** results, mistakes, advice, tolerance=0.01)


def hard() -> Function:
    def right(original: Array, duplicate: Array) -> float:
        return duplicate_summary(original, duplicate)["hard_90"]

    def over_original(original: Array, duplicate: Array) -> float:
        return float(np.quantile(np.abs(duplicate - original) / (2 * original), 0.9))

    def signed(original: Array, duplicate: Array) -> float:
        return float(np.quantile((duplicate - original) / (duplicate + original), 0.9))

    return Function(
        right,
        {
            "Halve the difference.": lambda a, b: 2 * right(a, b),
            "Divide by the mean of the pair, not by the original.": over_original,
            "Take the absolute difference.": signed,
            "Take the absolute difference, with np.abs.": lambda a, b: signed(b, a),
            "Return a fraction, not a percentage.": lambda a, b: 100 * right(a, b),
        },
        "Work out each pair's HARD, and then use np.quantile(..., 0.9).",
        [(np.array([1.0, 2.4, 0.5, 8, 3]), np.array([1.2, 1.5, 0.5, 9, 2.7]))],
    )


def verdict() -> Options:
    return Options(
        "b",
        {
            "Twelve in a row on one side has a chance of 1 in 2,048. Limits are not all.": "a",
            "Duplicates share the laboratory's bias, so they cannot clear it.": "c",
            "One material cannot show whether it or the laboratory is wrong. Find out first.": "d",
        },
    )


EXERCISES = (false_alarm, hard, verdict)
