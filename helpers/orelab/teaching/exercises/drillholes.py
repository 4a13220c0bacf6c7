"""notebooks/03_drillholes.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.teaching.marking.questions import Function, Number, Options


def mass_weighted() -> Number:
    length, density = np.array([1.2, 0.3, 0.5]), np.array([2.7, 4.6, 3.2])
    grade = np.array([0.5, 12.0, 4.0])
    mistakes = {
        "That is the plain average. Long, heavy pieces must count for more.": grade.mean(),
        "That is weighted by length alone. Mass is length × density.": length @ grade / 2,
        "That is weighted by density alone. Mass is length × density.": np.average(
            grade, None, density
        ),
        "Divide by the sum of the weights, not by the length.": length * density @ grade / 2,
    }
    return Number(
        float(np.average(grade, weights=length * density)),
        {hint: float(wrong) for hint, wrong in mistakes.items()},
        "Weight each grade by length × density, and divide by the sum of those weights.",
    )


def straight_hole() -> Function:
    def place(collar: Array, azimuth: float, dip: float, depth: float, turn: float = 180) -> Array:
        a, d = np.pi * azimuth / turn, np.pi * dip / turn
        return collar + depth * np.array([np.sin(a) * np.cos(d), np.cos(a) * np.cos(d), np.sin(d)])

    return Function(
        place,
        {
            "NumPy wants radians: use np.radians.": lambda c, a, d, m: place(c, a, d, m, np.pi),
            "Azimuth runs from north, so its sine gives east.": (
                lambda c, a, d, m: place(c, 90 - a, d, m)
            ),
            "The dip is already negative: add its sine.": lambda c, a, d, m: place(c, a, -d, m),
            "Add the collar's coordinates.": lambda c, a, d, m: place(0 * c, a, d, m),
        },
        "The horizontal distance is depth × cos(dip). Share that between east and north.",
        [(np.array([100.0, 200, 300]), 70, -55, 120), (np.array([5.0, -8, 40]), 215, 10, 33)],
    )


def true_thickness() -> Number:
    dip = np.radians(70)
    mistakes = {
        "That is the length in the hole, which cuts the vein at a slant.": 12.0,
        "The hole meets the vein at 20°, not at 70°.": float(12 * np.sin(dip)),
        "NumPy wants radians: use np.radians(20).": float(12 * np.sin(20)),
        "NumPy wants radians: use np.radians(70).": float(12 * np.cos(70)),
        "Multiply by the sine: a true thickness is never more than the length.": 12 / np.cos(dip),
    }
    return Number(float(12 * np.cos(dip)), mistakes, "Sketch it, and find the angle between them.")


def smooth() -> Options:
    return Options(
        "c",
        {
            "The ore is the same rock whatever the length: only our picture of it changed.": "a",
            "Compositing by length keeps every gram of metal, so the mean does not move.": "b",
        },
    )


EXERCISES = (mass_weighted, straight_hole, true_thickness, smooth)
