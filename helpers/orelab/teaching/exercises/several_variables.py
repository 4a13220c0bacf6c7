"""notebooks/17_several_variables.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.resources.tonnage import joint_grade_tonnage
from orelab.teaching.marking.questions import Function, Number, Options


def cross_gamma() -> Number:
    products = np.diff([10, 16, 12, 22, 20]) * np.diff([5, 8, 9, 12, 10])
    right = float(products.mean() / 2)
    mistakes = {
        "That is the mean product. The cross variogram is half of it.": 2 * right,
        "Keep the signs: where one rises and the other falls, the product is negative.": float(
            np.abs(products).mean() / 2
        ),
        "Divide by the number of pairs, not the number of samples.": right * 4 / 5,
    }
    return Number(right, mistakes, "List the four differences of each metal, and multiply them.")


def largest_sill() -> Number:
    first, second = 64, 9
    mistakes = {
        "That is the limit on its square. Take the root.": first * second,
        "The limit is the geometric mean of the two, not their average.": (first + second) / 2,
        "Each structure has its own limit: leave the nuggets out.": np.sqrt(
            (first + 11) * (second + 3)
        ),
    }
    return Number(np.sqrt(first * second), mistakes, "Its square cannot exceed their product.")


def clean_share() -> Function:
    def right(grade: Array, other: Array, cutoff: float, limit: float) -> float:
        return float(joint_grade_tonnage(grade, 1 / len(grade), [cutoff], other, limit).tonnes[0])

    return Function(
        right,
        {
            "Multiplying two shares takes the grades as independent. Test each unit on both.": (
                lambda g, o, c, top: np.mean(g >= c) * np.mean(o <= top)
            ),
            "A unit exactly at the cut-off or at the limit passes: use >= and <=.": (
                lambda g, o, c, top: np.mean((g > c) & (o < top))
            ),
            "A unit exactly at the cut-off passes: use >=.": (
                lambda g, o, c, top: np.mean((g > c) & (o <= top))
            ),
            "A unit exactly at the limit passes: use <=.": (
                lambda g, o, c, top: np.mean((g >= c) & (o < top))
            ),
            "A unit must pass both tests: join them with &.": (
                lambda g, o, c, top: np.mean((g >= c) | (o <= top))
            ),
            "Return a share of the units, not their count.": (
                lambda g, o, c, top: np.sum((g >= c) & (o <= top))
            ),
        },
        "Make one True or False for each unit, and take their mean.",
        [
            (np.array([1.0, 2, 3, 4, 5, 6, 7]), np.array([1.0, 1, 2, 3, 5, 9, 8]), 3, 5),
            (np.array([1.0, 3, 3, 4, 6]), np.array([1.0, 2, 4, 5, 7]), 3, 5),
        ],
    )


def worth_it() -> Options:
    return Options(
        "c",
        {
            "Silver is known only where gold is, so it has little to add.": "a",
            "A correlation of 0.2 is too weak: the gain goes with its square, 4 %.": "b",
        },
    )


EXERCISES = (cross_gamma, largest_sill, clean_share, worth_it)
