"""casestudies/manhattan/1_zones_and_variograms.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def cross_sill() -> Number:
    indicator, uniform = 0.060, 0.053
    limit = float(np.sqrt(indicator * uniform))
    mistakes = {
        "That is the limit of its square. Take the root.": indicator * uniform,
        "Give its size, without the minus sign.": -limit,
        "Those are the total sills. Each structure must pass alone.": np.sqrt(0.235 * 0.082),
        "That is the limit for the nugget.": np.sqrt(0.175 * 0.029),
    }
    return Number(limit, mistakes, "Its square may not exceed the product of the other two.", 0.01)


def cross_gamma() -> Function:
    def right(first: Array, second: Array) -> float:
        return float(np.mean(np.diff(first) * np.diff(second)) / 2)

    return Function(
        right,
        {
            "Remember the half.": lambda a, b: 2 * right(a, b),
            "Keep the sign: a cross variogram can be negative.": lambda a, b: abs(right(a, b)),
            "Divide by the number of pairs, not of composites.": lambda a, b: (
                right(a, b) * (len(a) - 1) / len(a)
            ),
            "Multiply the two differences. Do not square them.": lambda a, b: (
                np.mean((np.diff(a) * np.diff(b)) ** 2) / 2
            ),
        },
        "np.diff gives the differences between neighbours. Multiply those of the two variables.",
        [(np.array([1.0, 1, 0, 1, 0]), np.array([0.1, 0.4, 0.9, 0.3, 0.8]))],
    )


def it_ran() -> Options:
    return Options(
        "c",
        {
            "The inequality is enough only if the three models share their ranges.": "a",
            "That run tried a few arrangements of samples. A wider search tries others.": "b",
        },
    )


EXERCISES = (cross_sill, cross_gamma, it_ran)
