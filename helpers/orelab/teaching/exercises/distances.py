"""notebooks/11_inverse_distance.ipynb"""

from collections.abc import Callable

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def estimate() -> Number:
    grades, distances = np.array([6.0, 2, 1]), np.array([10.0, 20, 40])

    def mean(power: float) -> float:
        return float(np.average(grades, weights=distances**-power))

    mistakes = {
        "That is a power of 1. Square the distances.": mean(1),
        "That is the plain average. Near samples count for more.": mean(0),
        "Weight by one over the squared distance: far samples count for less.": mean(-2),
        "Divide by the sum of the weights.": float(grades @ distances**-2),
    }
    return Number(mean(2), mistakes, "Doubling a sample's distance divides its weight by four.")


def ellipse() -> Function:
    def right(east: Array, north: Array, long: float, short: float, azimuth: float) -> Array:
        sine, cosine = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        return np.hypot(
            (east * sine + north * cosine) / long, (east * cosine - north * sine) / short
        )

    def turned(wrongly: Callable[[float], float]) -> Callable[..., Array]:
        return lambda east, north, long, short, angle: right(
            east, north, long, short, wrongly(angle)
        )

    mistakes: dict[str, Callable[..., Array]] = {
        "Turn the azimuth into radians.": turned(np.degrees),
        "Azimuth runs from north, not from east.": turned(lambda angle: 90 - angle),
        "Use the azimuth: split each lag along and across it first.": turned(lambda _: 90),
        "Azimuth runs clockwise.": turned(np.negative),
        "The long radius lies along the azimuth.": turned(lambda angle: angle + 90),
        "Take the square root.": lambda *given: right(*given) ** 2,
    }
    return Function(
        right,
        mistakes,
        "The part of the lag along the azimuth A is east × sin A + north × cos A.",
        [(np.array([10.0, -25, 3]), np.array([30.0, 5, -40]), 80, 20, 25)],
    )


def nugget() -> Options:
    return Options(
        "c",
        {
            "A high power copies the nearest assay into the block, with all its noise.": "a",
            "Samples vary far more than blocks do, so blocks should not match their spread.": "b",
        },
    )


def audit() -> Options:
    return Options(
        "a",
        {
            "Nearest neighbour is poor block by block, but its mean is declustered.": "b",
            "Smoothing narrows the spread. By itself it does not move the mean.": "c",
        },
    )


EXERCISES = (estimate, ellipse, nugget, audit)
