"""Tonnes, metal and grade-tonnage curves."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching, require_number
from orelab.core.errors import InputError, counted, warn
from orelab.resources._columns import (
    Table,
    column_or_values,
    grade_named_second,
    grades_and_tonnes,
    required,
)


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


@grade_named_second
def grade_tonnage(
    grade: ArrayLike | Table,
    tonnes: ArrayLike | None = None,
    cutoffs: ArrayLike | None = None,
    *,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> pd.DataFrame:
    """The `tonnes`, mean `grade` and `metal` of the blocks at or above each `cutoff`.

    `tonnes` is one number for all blocks, or one for each. With no block left, the grade is NaN.

    >>> grade_tonnage([1, 2, 6], tonnes=100, cutoffs=[0, 2, 7])
       cutoff  tonnes  grade  metal
    0     0.0   300.0    3.0  900.0
    1     2.0   200.0    4.0  800.0
    2     7.0     0.0    NaN    0.0
    >>> import orelab as ol
    >>> blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, (3, 1, 1))).assign(au=[1, 2, 6])
    >>> grade_tonnage(blocks, "au", cutoffs=[2], density=2.5)
       cutoff  tonnes  grade    metal
    0     2.0  5000.0    4.0  20000.0
    """
    _, own, weights = grades_and_tonnes(grade, tonnes, value, density)
    require_matching(grade=own, tonnes=weights)
    given = require_array(own, "grade"), require_array(weights, "tonnes", negative=False)
    grades, masses = (array.ravel() for array in np.broadcast_arrays(*given))
    levels = require_array(required(cutoffs, "cutoffs"), "cutoffs").ravel()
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


@grade_named_second
def joint_grade_tonnage(
    grade: ArrayLike | Table,
    tonnes: ArrayLike | None = None,
    cutoffs: ArrayLike | None = None,
    other: ArrayLike | None = None,
    limit: float | None = None,
    *,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> pd.DataFrame:
    """As `grade_tonnage`, of the blocks whose `other` grade is also at or below a `limit`.

    The result adds the mean of that `other` grade, and the tonnes `rejected` by the limit alone.

    >>> joint_grade_tonnage([1, 2, 6], tonnes=100, cutoffs=[2], other=[3, 4, 9], limit=5)
       cutoff  tonnes  grade  metal  other  rejected
    0     2.0   100.0    2.0  200.0    4.0     100.0
    """
    blocks, own, weights = grades_and_tonnes(grade, tonnes, value, density)
    second = column_or_values(blocks, required(other, "other"))
    require_matching(grade=own, tonnes=weights, other=second)
    given = [require_array(own, "grade"), require_array(second, "other")]
    given.append(require_array(weights, "tonnes", negative=False))
    columns = np.array([array.ravel() for array in np.broadcast_arrays(*given)])
    grades, others, masses = columns[:, known_rows(*columns)]
    clean = masses * (others <= require_number(required(limit, "limit"), "limit"))
    table, refused = (grade_tonnage(grades, each, cutoffs) for each in (clean, masses - clean))
    content = np.array([clean[grades >= level] @ others[grades >= level] for level in table.cutoff])
    return table.assign(
        other=content / table.tonnes.where(table.tonnes > 0), rejected=refused.tonnes
    )


def known_rows(*columns: Array) -> np.ndarray:
    """Positions of the blocks that have all of these. Warns of the others."""
    known = np.flatnonzero(~np.isnan(columns).any(axis=0))
    if not len(known):
        raise InputError("There is no block with both an estimate and a tonnage.")
    if missing := len(columns[0]) - len(known):
        warn(
            f"Left out {counted(missing, 'block')} with no estimate or no tonnage.",
            "blocks left out",
            missing,
        )
    return known
