"""casestudies/manhattan/2_probability_and_lognormal_kriging.ipynb"""

import numpy as np
from scipy.special import ndtr

from orelab.teaching.marking.questions import Function, Number, Options


def ounces() -> Number:
    tons, middle, top = 18_000, (0.9 - 0.7) * 0.03, (1 - 0.9) * 0.15
    mistakes = {
        "That is per ton of the panel. Multiply by its tons.": middle + top,
        "That is the top class alone. The class below it is ore too.": tons * top,
        "That is the grade of the ore, and not its gold.": (middle + top) / 0.3,
        "The 30 % above 0.016 includes the 10 % above 0.05.": tons * (0.3 * 0.03 + top),
    }
    return Number(tons * (middle + top), mistakes, "A class's share is a difference of two.")


def rendu() -> Function:
    def share(mean: float, spread: float, cutoff: float, sign: int = 1) -> float:
        return float(1 - ndtr(np.log(cutoff / mean) / spread + sign * spread / 2))

    def right(mean: float, log_variance: float, cutoff: float) -> float:
        return share(mean, log_variance**0.5, cutoff)

    return Function(
        right,
        {
            "The formula takes the square root of the variance.": share,
            "That is the share of the metal.": lambda m, v, c: share(m, v**0.5, c, -1),
            "That is the share below the cut-off.": lambda m, v, c: 1 - right(m, v, c),
            "The mean is not the median: add σ / 2.": lambda m, v, c: share(m, v**0.5, c, 0),
        },
        "Follow the formula for T in section 4, with ndtr as G.",
        [(0.026, 3.0, 0.05), (0.02, 0.5, 0.01)],
    )


def right_mean() -> Options:
    return Options(
        "b",
        {
            "B is defined as the number that makes those two means agree.": "a",
            "A factor on the mean says nothing of how the grades spread about it.": "c",
        },
    )


EXERCISES = (ounces, rendu, right_mean)
