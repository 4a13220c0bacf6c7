"""notebooks/08_anisotropy.ipynb"""

import numpy as np
from scipy.special import cosdg, sindg

from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.geometry.planes import Plane
from orelab.teaching.marking.questions import Function, Number, Options
from orelab.variography.direction import Direction


def oblique_range() -> Number:
    def along(turn: float) -> float:
        return 1 / float(np.linalg.norm(reducer(Ellipsoid(100, 25)) @ Direction(turn).vector))

    mistakes = {
        "The range does not change in proportion to the angle. Use the ellipse.": 75,
        "The cosine goes with the major range, and the sine with the other.": along(60),
        "Measure the angle from the major axis, not from north.": along(50),
        "Add the squares of the reciprocal ranges, not of the ranges.": float(
            np.hypot(100 * cosdg(30), 25 * sindg(30))
        ),
    }
    return Number(along(30), mistakes, "Find the distance whose reduced distance is 1.")


def plunge() -> Function:
    def right(dip: float, pitch: float) -> float:
        return -Plane(0, dip).ellipsoid(3, 2, 1, pitch).dip

    return Function(
        right,
        {
            "Return degrees, not radians.": lambda d, p: np.radians(right(d, p)),
            "A plunge is positive downwards, unlike the library's dip.": lambda d, p: -right(d, p),
            "The pitch is measured from the strike, not the dip.": lambda d, p: right(d, 90 - p),
            "That is the sine of the plunge. Take its arcsine.": lambda d, p: sindg(right(d, p)),
            "That is an apparent dip, for an angle from the strike in plan. Use sines.": (
                lambda d, p: np.degrees(np.arctan2(sindg(d) * sindg(p), cosdg(d)))
            ),
            "NumPy's sine takes radians: convert the angles first.": lambda d, p: np.degrees(
                np.arcsin(np.sin(d) * np.sin(p))
            ),
        },
        "A metre of line goes sin(pitch) down the dip, and each metre of that drops sin(dip).",
        [(60, 40), (90, 25), (35, 90), (20, 70)],
    )


def two_lines() -> Options:
    return Options(
        "b",
        {
            "Holes 50 m apart say nothing of what happens over 10 or 30 m.": "a",
            "The nugget is a jump at zero distance, so it is the same in every direction.": "c",
        },
    )


EXERCISES = (oblique_range, plunge, two_lines)
