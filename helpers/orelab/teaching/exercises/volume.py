"""notebooks/10_volume_and_density.ipynb"""

from collections.abc import Callable

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def core() -> Number:
    moist, dry, under_water = 1320, 1200, 820
    volume = moist - under_water
    mistakes = {
        "That is the moist density. Assays are of dry rock, so use the dry mass.": moist / volume,
        "The volume is the moist core's loss of weight: it was moist when it was dipped.": dry
        / (dry - under_water),
        "Divide by the loss of weight in water, not by the weight in water.": dry / under_water,
    }
    return Number(dry / volume, mistakes, "A core loses 1 g in water for each cm³ of its volume.")


def total() -> Function:
    def right(share: Array, density: Array, grade: Array, volume: float) -> tuple[float, float]:
        tonnes = volume * share * density
        return float(tonnes.sum()), float(tonnes @ grade / tonnes.sum())

    mistakes: dict[str, Callable[..., object]] = {
        "Count only each block's share of the solid.": lambda s, *rest: right(s**0, *rest),
        "Weight the grades by tonnes.": lambda s, d, g, v: (v * s @ d, g.mean()),
        "Weight by tonnes, not by volume.": lambda s, d, g, v: (v * s @ d, s @ g / s.sum()),
        "That is the metal. Divide it by the tonnes to get the grade.": (
            lambda s, d, g, v: (v * s @ d, v * (s * d) @ g)
        ),
        "Return the tonnes first, then the grade.": lambda *given: right(*given)[::-1],
    }
    return Function(
        right,
        mistakes,
        "A block's tonnes are volume × share × density. Add them, and weight the grades by them.",
        [(np.array([1, 0.5, 0.2]), np.array([4.1, 3.0, 2.2]), np.array([14.0, 6, 3]), 1000)],
    )


def agreement() -> Options:
    return Options(
        "c",
        {
            "The blocks were cut from the wireframe, so they share its errors.": "a",
            "Waste taken in one place can cancel ore lost in another.": "b",
        },
    )


def shortfall() -> Options:
    return Options(
        "b",
        {
            "The survey agrees with the model's volume, so the wireframe is not the cause.": "a",
            "Water would make the trucks heavier, and these tonnes are dry anyway.": "c",
        },
    )


EXERCISES = (core, total, agreement, shortfall)
