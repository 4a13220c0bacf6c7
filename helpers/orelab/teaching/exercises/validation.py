"""notebooks/19_validation.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def mean() -> Number:
    grades, volumes, densities = np.array([[1.0, 4.0, 6.0], [1000, 125, 125], [2.5, 3.0, 3.0]])
    mistakes = {
        "That gives a sub-block the same vote as a whole one. Weight them.": float(grades.mean()),
        "That weights by volume. Grade is metal per tonne: use the densities too.": float(
            np.average(grades, weights=volumes)
        ),
    }
    right = float(np.average(grades, weights=volumes * densities))
    return Number(right, mistakes, "Divide the total metal by the total tonnes.")


def inside() -> Function:
    def share(drawn: Array, truth: Array, low: float, high: float, axis: int | None = 1) -> float:
        lower, upper = np.quantile(drawn, [low, high], axis=axis)
        return float(np.mean((lower <= truth) & (truth <= upper)))

    def right(drawn: Array, truth: Array, coverage: float) -> float:
        return share(drawn, truth, (1 - coverage) / 2, (1 + coverage) / 2)

    # No truth is near the end of a range, so every definition of a quantile gives one answer.
    centres = 10.0 * np.arange(8)
    drawn = centres[:, None] + np.linspace(0, 10, 101)
    truth = centres + np.array([0.2, 0.3, 0.7, 1.5, 4, 6, 8.5, 9.3])
    mistakes = {
        "Share what is left out between the two tails: (1 - coverage) / 2 each.": (
            lambda d, t, c: share(d, t, 1 - c, c)
        ),
        "The range is central: it leaves out low grades as well as high ones.": (
            lambda d, t, c: share(d, t, 0, c)
        ),
        "Each block has its own range: take the quantiles with axis=1.": (
            lambda d, t, c: share(d, t, (1 - c) / 2, (1 + c) / 2, None)
        ),
        "Return a share, not a count.": lambda d, t, c: right(d, t, c) * len(t),
    }
    advice = "Find each row's lower and upper quantile, and count the truths between them."
    return Function(right, mistakes, advice, [(drawn, truth, 0.9), (drawn, truth, 0.6)])


def sound() -> Options:
    return Options(
        "d",
        {
            "Compare its mean with the yardstick, and look at the barren ground.": "a",
            "Step between it and the others in the widget, with narrow slices.": "b",
            "It matches its samples perfectly. Should blocks vary as much as samples?": "c",
            "Look at its richest block, and at the swaths through the rich zone.": "e",
        },
    )


def shortfall() -> Options:
    return Options(
        "c",
        {
            "The model agrees with grade control: its factors are near 1.": "a",
            "A low bias in the mill's assays would not add tonnes.": "b",
        },
    )


EXERCISES = (mean, inside, sound, shortfall)
