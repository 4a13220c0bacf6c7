"""casestudies/cinola/1_two_step_kriging.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def block() -> Number:
    mistakes = {
        "The vein takes the place of some background. Weight that by 1 − p.": 0.9 + 0.15 * 6,
        "The proportion is that of the vein, not of the background.": 0.15 * 0.9 + 0.85 * 6,
        "That is the vein's gold alone. Add the background's.": 0.15 * 6,
    }
    return Number(0.85 * 0.9 + 0.15 * 6, mistakes, "Weight each grade by its share of the block.")


def vein_gold() -> Function:
    def right(grades: Array, threshold: float) -> float:
        return float(grades[grades > threshold].sum() / grades.sum())

    mistakes = {
        "That is the veins' share of the assays, not of the gold.": lambda g, t: (g > t).mean(),
        "That is the background's share.": lambda g, t: 1 - right(g, t),
        "Count the whole of a vein assay, not only its excess.": lambda g, t: (
            (g - t).clip(0).sum() / g.sum()
        ),
        "An assay that equals the threshold is background.": lambda g, t: right(g, t - 1e-9),
    }
    advice = "Divide the sum of the grades above the threshold by the sum of them all."
    return Function(right, mistakes, advice, [(np.array([0.4, 1.1, 2.3, 0.8, 9, 4.5]), 2.3)])


def search() -> Options:
    return Options(
        "b",
        {
            "The range says how far one assay speaks. The block is 15 ranges wide.": "a",
            "Look at the slopes in section 5: those contrasts are mostly luck.": "c",
        },
    )


EXERCISES = (block, vein_gold, search)
