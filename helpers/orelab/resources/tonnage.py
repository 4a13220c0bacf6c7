"""Tonnes, metal and grade-tonnage curves."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching
from orelab.core.errors import InputError, counted, warn


def tonnes(area: ArrayLike, thickness: ArrayLike, density: ArrayLike) -> Array:
    """Area × thickness × density, with the area and the thickness at right angles.

    >>> float(tonnes(area=200, thickness=2, density=2.65))
    1060.0
    """
    sizes = {"area": area, "thickness": thickness, "density": density}
    require_matching(**sizes)
    a, b, c = (require_array(size, name, negative=False) for name, size in sizes.items())
    return a * b * c


def metal(tonnes: ArrayLike, grade: ArrayLike) -> Array:
    """Tonnes × grade, in the units that follow: grams for g/t, hundredths of a tonne for %.

    >>> float(metal(tonnes=1060, grade=15))
    15900.0
    """
    require_matching(tonnes=tonnes, grade=grade)
    return require_array(tonnes, "tonnes", negative=False) * require_array(grade, "grade")


def grade_tonnage(grade: ArrayLike, tonnes: ArrayLike, cutoffs: ArrayLike) -> pd.DataFrame:
    """The `tonnes`, mean `grade` and `metal` of the blocks at or above each `cutoff`.

    `tonnes` is one number for all blocks, or one for each. With no block left, the grade is NaN.

    >>> grade_tonnage([1, 2, 6], tonnes=100, cutoffs=[0, 2, 7])
       cutoff  tonnes  grade  metal
    0     0.0   300.0    3.0  900.0
    1     2.0   200.0    4.0  800.0
    2     7.0     0.0    NaN    0.0
    """
    require_matching(grade=grade, tonnes=tonnes)
    given = require_array(grade, "grade"), require_array(tonnes, "tonnes", negative=False)
    grades, masses = (array.ravel() for array in np.broadcast_arrays(*given))
    levels = require_array(cutoffs, "cutoffs").ravel()
    if np.isnan(levels).any():
        raise InputError("cutoffs has a missing value.")
    known = known_rows(grades, masses)
    order = known[np.argsort(grades[known])]
    first = np.searchsorted(grades[order], levels, side="left")
    mass, content = (
        np.r_[np.cumsum(each[order][::-1])[::-1], 0][first] for each in (masses, masses * grades)
    )
    mean = np.divide(content, mass, out=np.full(len(levels), np.nan), where=mass > 0)
    return pd.DataFrame({"cutoff": levels, "tonnes": mass, "grade": mean, "metal": content})


def known_rows(*columns: Array) -> np.ndarray:
    """Positions of the blocks that have all of these. Warns of the others."""
    known = np.flatnonzero(~np.isnan(columns).any(axis=0))
    if not len(known):
        raise InputError("There is no block with both an estimate and a tonnage.")
    if missing := len(columns[0]) - len(known):
        warn(f"Left out {counted(missing, 'block')} with no estimate or no tonnage.")
    return known
