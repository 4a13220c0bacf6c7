"""notebooks/21_your_own_data.ipynb"""

from collections.abc import Callable
from functools import partial

import pandas as pd

from orelab.teaching.marking.questions import Function, Number, Options


def envelope() -> Number:
    cubic_feet = 20_000 * 50 * 50 * 20 / 1e6
    mistakes = {
        "The density is per cubic metre, and the volume is in cubic feet.": cubic_feet * 2.7,
        "Convert all three sides, not only one.": cubic_feet * 0.3048 * 2.7,
        "That is tonnes. Give it in millions.": 1e6 * cubic_feet * 0.3048**3 * 2.7,
        "Convert the height too.": cubic_feet * 0.3048**2 * 2.7,
        "That is the volume. Multiply by the density.": cubic_feet * 0.3048**3,
    }
    return Number(
        cubic_feet * 0.3048**3 * 2.7, mistakes, "Find one block's cubic metres first.", 0.01
    )


def ounces() -> Function:
    def total(
        blocks: pd.DataFrame, cutoff: float, classes: int = 2, ounce: float = 31.1035
    ) -> float:
        named = ["Measured", "Indicated", "Inferred"][:classes]
        ore = blocks[(blocks.estimate >= cutoff) & blocks["class"].isin(named)]
        return float(ore.tonnes @ ore.estimate / ounce)

    classes = ["Measured", "Indicated", "Indicated", "Inferred"]
    blocks = pd.DataFrame(
        {"estimate": [3, 1, 0.4, 5], "tonnes": [900, 2000, 700, 400], "class": classes}
    )
    mistakes: dict[str, Callable[..., float]] = {
        "Inferred is never added to the other classes.": partial(total, classes=3),
        "Those are grams. Divide by 31.1035.": partial(total, ounce=1),
        "A block exactly at the cut-off is ore: use >=.": lambda b, c: total(b, c + 1e-9),
    }
    advice = "Pick the rows by grade and by class, and add up tonnes × estimate."
    return Function(total, mistakes, advice, [(blocks, 1), (blocks, 0.2)])


def skipped_core() -> Options:
    return Options(
        "c",
        {
            "The checks compare the blocks with the samples. Are the samples fair?": "a",
            "Think of the rock round the three fifths that nobody assayed. What is its grade?": "b",
        },
    )


EXERCISES = (envelope, ounces, skipped_core)
