"""notebooks/20_classification_and_risk.ipynb"""

import numpy as np
from scipy.special import ndtri

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def year() -> Number:
    quarter = 100 * 0.3 / 2.0
    factor = float(ndtri(0.95))
    mistakes = {
        "That is one quarter's ±, or the year's whole range. Give the year's ±.": factor * quarter,
        "That is a 95 % range. A 90 % range reaches 1.645 standard deviations.": (
            float(ndtri(0.975)) * quarter / 2
        ),
        "The variance falls by 4, so the standard deviation falls by 2.": factor * quarter / 4,
        "That is one standard deviation. A 90 % range reaches 1.645 of them.": quarter / 2,
        "That leaves 10 % in one tail. A central range leaves 5 % in each.": (
            float(ndtri(0.9)) * quarter / 2
        ),
        "Give it in per cent.": factor * quarter / 200,
    }
    advice = "Find the year's standard deviation, then half its 90 % range over the grade."
    return Number(factor * quarter / 2, mistakes, advice, tolerance=0.03)


def chance() -> Function:
    def near(grades: Array, allowed: float) -> float:
        return float(np.mean(np.abs(grades - grades.mean()) <= allowed))

    def right(drawn: Array, tolerance: float) -> float:
        return near(drawn.mean(axis=0), tolerance * drawn.mean())

    mistakes = {
        "That tests single blocks. Average the parcel first, in each realisation.": (
            lambda d, t: near(d.ravel(), t * d.mean())
        ),
        "That averages the realisations. Average the blocks, with axis=0.": (
            lambda d, t: near(d.mean(axis=1), t * d.mean())
        ),
        "The tolerance is a share of the expected grade.": lambda d, t: near(d.mean(axis=0), t),
        "Count the misses on both sides.": (
            lambda d, t: float(np.mean(d.mean(axis=0) >= (1 - t) * d.mean()))
        ),
    }
    drawn = np.random.default_rng(0).lognormal(1, 0.5, (7, 50))
    advice = "Get one grade for each realisation, then count those near the mean of them all."
    return Function(right, mistakes, advice, [(drawn, 0.15), (drawn[:3], 0.3)])


def old_holes() -> Options:
    return Options(
        "b",
        {
            "All three criteria take the assays and the collars on trust.": "a",
            "Hiding the doubt in the grade leaves the reader thinking that it is well known.": "c",
        },
    )


def headline() -> Options:
    return Options(
        "c",
        {
            "NI 43-101 does not allow Inferred to be added to the other classes.": "a",
            "A resource is not a reserve, and those figures claim to know every tonne.": "b",
        },
    )


EXERCISES = (year, chance, old_holes, headline)
