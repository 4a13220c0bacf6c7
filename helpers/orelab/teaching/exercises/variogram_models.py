"""notebooks/09_variogram_models.ipynb"""

import numpy as np

from orelab.core.arrays import Array
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.teaching.marking.questions import Function, Number, Options
from orelab.variography.models import Exponential, Nugget, Spherical


def nested() -> Number:
    model = Nugget(2) + Spherical(3, 20) + Spherical(5, 60)
    right = float(model.gamma(30))
    mistakes = {
        "Add the nugget: it counts in full at any lag above zero.": right - 2,
        "Beyond its range a spherical structure stays at its sill. The cubic no longer applies.": (
            right - 3 + 3 * (1.5 * 1.5 - 0.5 * 1.5**3)
        ),
        "That is the covariance. The variogram is the total sill less that.": model.sill - right,
        "Beyond its range a structure adds its whole sill, not nothing.": right - 3,
    }
    return Number(right, mistakes, "Work out each of the three parts at 30 m, then add them.")


def exponential() -> Function:
    def right(h: Array, nugget: float, sill: float, reach: float) -> Array:
        return (Nugget(nugget) + Exponential(sill, reach)).gamma(h)

    return Function(
        right,
        {
            "The range is the practical one, so the exponent is -3 h / a.": (
                lambda h, c0, c, a: right(h, c0, c, 3 * a)
            ),
            "At a lag of exactly zero the variogram is zero, whatever the nugget.": (
                lambda h, c0, c, a: c0 + right(h, 0, c, a)
            ),
            "Both the 3 of the practical range and the zero at a lag of zero are missing.": (
                lambda h, c0, c, a: c0 + right(h, 0, c, 3 * a)
            ),
            "The sill given is the partial one: do not take the nugget from it.": (
                lambda h, c0, c, a: right(h, c0, c - c0, a)
            ),
        },
        "Use np.exp for the structure, and np.where for the lag of zero.",
        [(np.array([0.0, 5, 40, 200]), 0.2, 0.8, 40), (np.array([0.0, 1, 9]), 3, 7, 12)],
    )


def zonal() -> Number:
    model = Nugget(1) + Spherical(4, Ellipsoid(80, 80, 10)) + Spherical(3, Ellipsoid(1e6, 1e6, 20))
    mistakes = {
        "That is the sill across the layers. Along them one structure never starts.": model.sill,
        "The nugget counts in every direction.": 4,
        "That is what the vertical variogram has in addition.": 3,
    }
    right = float(model.gamma_at([200, 0, 0]))
    return Number(right, mistakes, "Which parts have reached their sills 200 m along a layer?")


def first_lag() -> Options:
    return Options(
        "c",
        {
            "A smaller misfit on the points says nothing of the curve before the first one.": "a",
            "They agree from 50 m on. But blocks and close samples use shorter lags too.": "b",
        },
    )


EXERCISES = (nested, exponential, zonal, first_lag)
