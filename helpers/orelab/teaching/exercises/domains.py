"""notebooks/04_domains.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def between() -> Number:
    mean = 0.2 * 5 + 0.8 * 0.5
    apart, within = 0.2 * (5 - mean) ** 2 + 0.8 * (0.5 - mean) ** 2, 0.2 * 4 + 0.8 * 0.25
    mistakes = {
        "That is the variance within the domains. Add that between their means.": within,
        "That is the variance between the means. Add that within the domains.": apart,
        "Square the standard deviations first.": apart + 0.2 * 2 + 0.8 * 0.5,
        "That is the standard deviation. Give the variance.": (apart + within) ** 0.5,
        "Weight each domain by its share of the samples.": (4 + 0.25) / 2 + 2.25**2,
    }
    return Number(apart + within, mistakes, "Start with the mean of all the samples, 1.4 g/t.")


def bands() -> Function:
    def means(grade: Array, band: Array) -> Array:
        return np.array([grade[band == each].mean() for each in np.unique(band)])

    return Function(
        lambda d, g, width: means(g, np.floor(d / width)),
        {
            "Rounding towards zero puts both sides of the contact in one band: use np.floor.": (
                lambda d, g, width: means(g, np.trunc(d / width))
            ),
            "Rounding to the nearest makes a band that straddles the contact: use np.floor.": (
                lambda d, g, width: means(g, np.round(d / width))
            ),
            "Keep the sign of the distance: it tells the two sides apart.": (
                lambda d, g, width: means(g, np.floor(np.abs(d) / width))
            ),
            "Divide the distances by the width.": lambda d, g, _: means(g, np.floor(d)),
        },
        "Number the bands with np.floor(distance / width), then average the grades of each.",
        [
            (
                np.array([-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5]),
                np.array([1.0, 2, 2, 3, 8, 9, 7]),
                2,
            ),
            (np.array([4.0, -1, 2, -7, 8]), np.array([5.0, 1, 6, 0.5, 9]), 5),
        ],
    )


def grade_shell() -> Options:
    return Options(
        "b",
        {
            "The shuffled grades made a step too, with no geology behind it at all.": "a",
            "A step is no evidence for a ramp either. This plot cannot tell.": "c",
        },
    )


def campaigns() -> Options:
    return Options(
        "c",
        {
            "The two sets of holes sampled different rock. Would they differ with no bias?": "a",
            "A factor would change good assays to hide a difference that may be real.": "b",
        },
    )


EXERCISES = (between, bands, grade_shell, campaigns)
