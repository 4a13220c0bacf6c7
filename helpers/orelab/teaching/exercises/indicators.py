"""notebooks/15_indicator_kriging.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def ore_grade() -> Number:
    below, means = np.array([0.4, 0.7, 0.9, 1]), np.array([0.2, 0.7, 1.8, 8])
    shares = np.diff(below, prepend=0)
    metal = float(shares[2:] @ means[2:])
    mistakes = {
        "That is the metal per tonne of the whole panel. Divide by the share of ore.": metal,
        "That is the mean of the whole panel. Keep the classes above 1 g/t.": float(shares @ means),
        "The two classes do not have equal shares.": float(means[2:].mean()),
        "Kriged indicators are cumulative. A class's share is the difference of two.": float(
            np.average(means[2:], weights=below[2:])
        ),
        "The class from 0.5 to 1 g/t is waste.": float(np.average(means[1:], weights=shares[1:])),
    }
    return Number(metal / shares[2:].sum(), mistakes, "Find each class's share of the panel first.")


def share_above() -> Function:
    def right(weights: Array, grades: Array, threshold: float) -> float:
        return float(1 - weights @ (grades <= threshold))

    def with_ties(weights: Array, grades: Array, threshold: float) -> float:
        return float(weights @ (grades >= threshold))

    def all_or_nothing(weights: Array, grades: Array, threshold: float) -> float:
        return float(weights @ grades > threshold)

    def unweighted(_: Array, grades: Array, threshold: float) -> float:
        return float(np.mean(grades > threshold))

    return Function(
        right,
        {
            "That is the share at or below the threshold.": lambda *case: 1 - right(*case),
            "A grade equal to the threshold has an indicator of 1.": with_ties,
            "Code the samples first, then weight them. You coded the estimate.": all_or_nothing,
            "Use the weights.": unweighted,
            "Return a share from 0 to 1, not a percentage.": lambda *case: 100 * right(*case),
        },
        "Make the indicators, weight them, and take the result from 1.",
        [
            (np.array([0.5, 0.3, 0.2]), np.array([1.0, 2, 9]), 2),
            (np.array([0.1, 0.2, 0.3, 0.4]), np.array([7.0, 0, 5, 1]), 3),
        ],
    )


def promise() -> Options:
    return Options(
        "c",
        {
            "The 30 % is in pieces the size of a sample, and no loader can pick those out.": "a",
            "The share is of pieces within the panel. It is no chance for the panel's mean.": "b",
        },
    )


def method() -> Options:
    return Options(
        "a",
        {
            "The contact is logged and can be drawn. Indicators would only blur it.": "b",
            "A top cut would remove the lode's real metal, and still smear it into the wall.": "c",
        },
    )


EXERCISES = (ore_grade, share_above, promise, method)
