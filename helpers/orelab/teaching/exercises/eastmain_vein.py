"""casestudies/eastmain/1_vein_inventory.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def block() -> Number:
    share, low, high, thickness, width = 0.1, 12, 130, 1.2, 1.5
    content = share * high + (1 - share) * low
    mistakes = {
        "That is the vein's own grade. Dilute it to the mining width.": content / thickness,
        "That is the accumulation. Divide it by a width.": content,
        "The low part fills only 90 % of the block.": (share * high + low) / width,
    }
    return Number(
        content / width, mistakes, "Combine the two parts, then divide by the width mined."
    )


def mean_grade() -> Function:
    def right(grades: Array, lengths: Array, cosines: Array) -> float:
        return float(np.average(grades, weights=lengths * cosines))

    return Function(
        right,
        {
            "Weight each grade by its true thickness.": lambda g, n, c: g.mean(),
            "Those are the lengths of core. Correct them first.": lambda g, n, c: right(
                g, n, c * 0 + 1
            ),
            "A true thickness is shorter than the core: multiply.": lambda g, n, c: right(
                g, n, 1 / c
            ),
            "That is the mean accumulation. Divide by the mean thickness.": (
                lambda g, n, c: np.mean(g * n * c)
            ),
        },
        "Divide the sum of grade × true thickness by the sum of true thickness.",
        [(np.array([40.0, 5, 9]), np.array([0.5, 4, 2]), np.array([1, 0.8, 0.6]))],
    )


def rich_hole() -> Options:
    return Options(
        "b",
        {
            "The kriging sees only that the hole is high. Where does its grade go?": "a",
            "The hole still counts as high, and its grade goes into the high mean.": "c",
        },
    )


EXERCISES = (block, mean_grade, rich_hole)
