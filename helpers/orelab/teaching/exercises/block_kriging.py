"""notebooks/13_block_kriging.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.resources.smoothing import conditional_bias
from orelab.teaching.marking.questions import Function, Number, Options


def units_in_a_panel() -> Number:
    sill, in_unit, in_panel = 4.0, 1.75, 2.56
    mistakes = {
        "That is the variance. Take its square root.": in_panel - in_unit,
        "That is the spread of units over the whole deposit, not within one panel.": (
            sill - in_unit
        )
        ** 0.5,
        "That is the spread of the panels themselves.": (sill - in_panel) ** 0.5,
        "That is the spread of samples within a panel. Take off what a unit averages away.": (
            in_panel**0.5
        ),
        "Subtract the variances, and only then take the root.": in_panel**0.5 - in_unit**0.5,
    }
    advice = "The dispersion variance is the panel's mean variogram less the unit's."
    return Number((in_panel - in_unit) ** 0.5, mistakes, advice)


def delivered() -> Number:
    mean, slope, promised = 2.0, 0.6, 5.0
    mistakes = {
        "The line passes through the mean, not zero: shrink the excess only.": slope * promised,
        "Multiply by the slope: it is of the truth on the estimate.": mean
        + (promised - mean) / slope,
        "That is the excess over the mean. Add the mean back.": slope * (promised - mean),
    }
    advice = "Only the slope's share of the excess over the mean is real."
    return Number(mean + slope * (promised - mean), mistakes, advice)


def mill() -> Function:
    def right(estimate: Array, truth: Array, cutoff: float) -> tuple[float, float]:
        found = conditional_bias(estimate, truth, cutoff).iloc[0]
        return found.promised, found.delivered

    return Function(
        right,
        {
            "Choose the blocks once, on their estimates: the miner cannot see the truth.": (
                lambda e, t, c: (right(e, t, c)[0], t[t >= c].mean())
            ),
            "A block exactly at the cut-off is ore: use >=.": lambda e, t, c: right(e, t, c + 1e-9),
            "Return the promised grade first.": lambda e, t, c: right(e, t, c)[::-1],
        },
        "Make the mask estimate >= cutoff, and average both arrays under it.",
        [
            (np.array([1.0, 3, 5, 9]), np.array([4.0, 2, 3, 7]), 3),
            (np.array([200.0, 450, 700]), np.array([520.0, 380, 600]), 400),
        ],
    )


def smaller_blocks() -> Options:
    return Options(
        "c",
        {
            "Look at section 6 again: the kriged curve moved far less than the true one.": "a",
            "That widens the histogram, but the blocks it picks deliver less than promised.": "b",
        },
    )


EXERCISES = (units_in_a_panel, delivered, mill, smaller_blocks)
