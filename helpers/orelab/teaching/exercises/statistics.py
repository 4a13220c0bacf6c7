"""notebooks/05_statistics.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def cell_mean() -> Number:
    cells = [[2.0], [1.0, 3.0], [6.0, 8.0, 9.0, 13.0]]
    grades, means = np.concatenate(cells), [np.mean(cell) for cell in cells]
    mistakes = {
        "That is the plain mean. Each cell should get one vote.": grades.mean(),
        "An empty cell is unknown, not barren. Count the occupied cells only.": sum(means) / 4,
        "Divide by the sum of the weights, not by the number of samples.": sum(means) / len(grades),
    }
    return Number(float(np.mean(means)), mistakes, "Average within each cell, then across cells.")


def log_mean() -> Number:
    mean, deviation = 0.4, 1.2
    mistakes = {
        "That is the median, exp(0.4). The mean is higher.": np.exp(mean),
        "The formula takes the variance: square the deviation.": np.exp(mean + deviation / 2),
        "Add half the variance, not all of it.": np.exp(mean + deviation**2),
    }
    return Number(float(np.exp(mean + deviation**2 / 2)), mistakes, "Use exp(mean + variance / 2).")


def ore() -> Function:
    def right(grades: Array, weights: Array, cutoff: float) -> tuple[float, float]:
        kept = grades >= cutoff
        return weights[kept].sum() / weights.sum(), np.average(grades[kept], weights=weights[kept])

    return Function(
        right,
        {
            "Use the weights, for the share and for the grade.": lambda g, w, c: right(g, w**0, c),
            "The grade needs the weights too.": lambda g, w, c: (
                right(g, w, c)[0],
                g[g >= c].mean(),
            ),
            "The weights need not sum to 1: divide by their sum.": lambda g, w, c: (
                w[g >= c].sum(),
                right(g, w, c)[1],
            ),
            "A grade exactly at the cut-off is ore: use >=.": lambda g, w, c: right(g, w, c + 1e-9),
        },
        "Pick the ore with grades >= cutoff, and use that to pick its weights as well.",
        [
            (np.array([1.0, 3, 5, 9]), np.array([4.0, 2, 1, 1]), 3),
            (np.array([0.2, 0.9, 4]), np.array([0.5, 0.3, 0.2]), 0.5),
        ],
    )


def cell_size() -> Options:
    return Options(
        "c",
        {
            "The lowest mean is a guide only when the extra holes went to rich ground.": "a",
            "Cells that small hold one hole each, so the crowded holes keep all their votes.": "b",
        },
    )


EXERCISES = (cell_mean, log_mean, ore, cell_size)
