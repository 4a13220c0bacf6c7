"""notebooks/01_sampling.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.samples.sampling import Material, sample_mass
from orelab.teaching.marking.questions import Function, Number, Options


def mass() -> Number:
    ore = Material(2e6, liberation=4e-4)
    right = float(sample_mass(ore, 0.05, size=0.5))
    mistakes = {
        "The formula gives a variance, so square the error of 0.05.": right * 0.05,
        "Write the error as a fraction: 0.05, not 5.": right / 100**2,
        "Cube the size.": right / 0.5**2,
        "The formula takes the size in centimetres.": right * 10**3,
        "That is in kilograms. Give it in grams.": right / 1000,
    }
    return Number(right, mistakes, "Multiply f, g, c, l and d³, and divide by the variance.")


def heterogeneity() -> Function:
    def right(assays: Array, grams: float) -> float:
        return float(grams * assays.var(ddof=1) / assays.mean() ** 2)

    return Function(
        right,
        {
            "Divide by n − 1 in the variance: use ddof=1.": lambda a, m: (
                m * a.var() / a.mean() ** 2
            ),
            "Make it relative: divide by the squared mean.": lambda a, m: m * a.var(ddof=1),
            "Use the relative variance, not its root.": lambda a, m: m * a.std(ddof=1) / a.mean(),
            "Square the mean, as well as the deviation.": lambda a, m: right(a, m) * a.mean(),
            "That is the relative variance. Now use the mass.": lambda a, _: right(a, 1),
            "Multiply by the mass.": lambda a, m: right(a, 1 / m),
        },
        "The relative variance is the heterogeneity divided by the mass. Turn that round.",
        [(np.array([1.2, 3.1, 1.9, 0.8, 2.6]), 500), (np.array([0.4, 0.5, 0.9]), 30)],
    )


def spending() -> Options:
    return Options(
        "c",
        {
            "The last stage has 2 % of the variance. Removing all of it would hardly show.": "a",
            "Both assays come from the same 250 g, and share the errors made before it.": "b",
        },
    )


EXERCISES = (mass, heterogeneity, spending)
