"""notebooks/00_start_here.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.resources.tonnage import grade_tonnage
from orelab.teaching.marking.questions import Function, Number, Options


def gamma() -> Number:
    steps = np.diff([200, 400, 300, 700, 500])
    right = float(np.mean(steps**2) / 2)
    mistakes = {
        "That is the mean squared difference. The variogram is half of it.": 2 * right,
        "Divide by the number of pairs, not the number of samples.": right * 4 / 5,
        "Square each difference before you average.": float(np.abs(steps).mean() / 2),
    }
    return Number(right, mistakes, "There are four pairs 10 m apart. List their differences first.")


def ore() -> Function:
    def right(grades: Array, block_tonnes: float, cutoff: float) -> tuple[float, float]:
        curve = grade_tonnage(grades, block_tonnes, [cutoff])
        return curve.tonnes[0], curve.grade[0]

    return Function(
        right,
        {
            "A block exactly at the cut-off is ore: use >=.": lambda g, t, c: right(g, t, c + 1e-9),
            "Multiply the count of blocks by their tonnes.": lambda g, t, c: right(g, 1, c),
            "Average the ore blocks only.": lambda g, t, c: (right(g, t, c)[0], g.mean()),
            "Return the tonnes first, then the grade.": lambda g, t, c: right(g, t, c)[::-1],
        },
        "Pick the ore with grades[grades >= cutoff], then count it and average it.",
        [(np.array([100.0, 300, 500, 900]), 2700, 300), (np.array([1.0, 2.5, 7]), 50, 2)],
    )


def sample_mean() -> Options:
    return Options(
        "b",
        {
            "Kriging smooths the highs and the lows alike, so that hardly moves the mean.": "a",
            "Volume changes the spread of grades, not their mean.": "c",
        },
    )


EXERCISES = (gamma, ore, sample_mean)
