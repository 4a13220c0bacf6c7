"""notebooks/06_top_cuts.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def metal_removed() -> Number:
    grades, lengths, level = np.array([2.0, 5, 1, 90]), np.array([1, 2, 1.5, 0.5]), 30
    metal, lost = lengths @ grades, lengths @ (grades - level).clip(0)
    mistakes = {
        "Weight each grade by its length.": 100 * (grades - level).clip(0).sum() / grades.sum(),
        "A cut sample stays in, at the level of the cut.": 100 * lengths[3] * grades[3] / metal,
        "That is the metal that is left.": 100 * (1 - lost / metal),
        "Divide by the metal before the cut, not after it.": 100 * lost / (metal - lost),
        "Give it in per cent.": lost / metal,
    }
    return Number(100 * lost / metal, mistakes, "Add up grade × length, before and after the cut.")


def cut_mean() -> Function:
    def right(grades: Array, weights: Array, level: float) -> float:
        return float(np.average(np.minimum(grades, level), weights=weights))

    return Function(
        right,
        {
            "Cut the high grades back; do not drop them.": lambda g, w, c: right(
                g[g <= c], w[g <= c], c
            ),
            "Use the weights.": lambda g, w, c: right(g, w**0, c),
            "Divide by the sum of the weights.": lambda g, w, c: right(g, w, c) * w.sum(),
            "np.maximum raises the low grades. You want np.minimum.": lambda g, w, c: np.average(
                np.maximum(g, c), weights=w
            ),
        },
        "Cut with np.minimum(grades, level), then take a weighted average.",
        [
            (np.array([1.0, 3, 5, 40]), np.array([4.0, 2, 1, 1]), 10),
            (np.array([0.2, 9, 4]), np.array([0.5, 0.3, 0.4]), 3),
        ],
    )


def shoot() -> Options:
    return Options(
        "c",
        {
            "A lower CV proves nothing: every cut lowers it.": "a",
            "The check assays confirm them. Dropping good samples is worse than cutting.": "b",
            "Then they would spread into the poor rock round the shoot.": "d",
        },
    )


EXERCISES = (metal_removed, cut_mean, shoot)
