"""notebooks/16_simulation.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def one_node() -> Number:
    covariance, score, draw = 0.6, 1.5, -0.5
    mean, variance = covariance * score, 1 - covariance**2
    mistakes = {
        "Multiply the draw by the standard deviation, not the variance.": mean + variance * draw,
        "That is the kriged value. Add the random part.": mean,
        "Scale the draw by the kriging standard deviation.": mean + draw,
        "The random number is negative.": mean - variance**0.5 * draw,
        "In simple kriging the sample's weight is 0.6, not 1.": score + variance**0.5 * draw,
        "The kriging variance is 1 less the weight times the covariance.": (
            mean + (1 - covariance) ** 0.5 * draw
        ),
    }
    return Number(mean + variance**0.5 * draw, mistakes, "Find the weight, then the variance.")


def stope() -> Function:
    def right(grades: Array, cutoff: float) -> float:
        return float((grades.mean(axis=0) >= cutoff).mean())

    return Function(
        right,
        {
            "That is the blocks' mean chance. Average the blocks first, then apply the cut-off.": (
                lambda grades, cutoff: (grades >= cutoff).mean()
            ),
            "You averaged the realisations. Average the blocks: axis=0.": (
                lambda grades, cutoff: right(grades.T, cutoff)
            ),
            "A grade equal to the cut-off pays.": (
                lambda grades, cutoff: (grades.mean(axis=0) > cutoff).mean()
            ),
            "Return a share of the realisations, not their count.": (
                lambda grades, cutoff: (grades.mean(axis=0) >= cutoff).sum()
            ),
            "The stope's grade is the mean of its blocks, not their sum.": (
                lambda grades, cutoff: (grades.sum(axis=0) >= cutoff).mean()
            ),
            "The stope can pay even if some of its blocks do not.": (
                lambda grades, cutoff: (grades >= cutoff).all(axis=0).mean()
            ),
        },
        "Find the stope's grade in each realisation, then count.",
        [
            (np.array([[1.0, 4, 0, 2, 9], [3, 5, 1, 1, 0]]), 2),
            (np.array([[1.0, 8], [1, 0], [1, 4]]), 3),
        ],
    )


def best_one() -> Options:
    return Options(
        "c",
        {
            "The right histogram does not put the rich blocks in the right places.": "a",
            "Its total is middling, but block by block it is as wrong as any other.": "b",
        },
    )


EXERCISES = (one_node, stope, best_one)
