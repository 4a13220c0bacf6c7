"""Tonnes, metal and grade-tonnage curves."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching, require_number
from orelab.core.errors import InputError, counted, warn
from orelab.resources.columns import (
    Table,
    column_or_values,
    grade_named_second,
    grades_and_tonnes,
    required,
)


def tonnes(area: ArrayLike, thickness: ArrayLike, density: ArrayLike) -> Array:
    """The tonnes in a slab of rock: area × thickness × density.

    Parameters
    ----------
    area
        The area in square metres, of one block or of many.
    thickness
        The thickness in metres, measured at right angles to that area.
    density
        The density in tonnes per cubic metre.

    Returns
    -------
    The tonnes of each block.

    Examples
    --------
    >>> float(tonnes(area=200, thickness=2, density=2.65))
    1060.0
    """
    sizes = {"area": area, "thickness": thickness, "density": density}
    require_matching(**sizes)
    a, b, c = (require_array(size, name, negative=False) for name, size in sizes.items())
    return a * b * c


def metal(tonnes: ArrayLike, grade: ArrayLike) -> Array:
    """The metal in some rock: tonnes × grade.

    Parameters
    ----------
    tonnes
        The tonnes of one block or of many.
    grade
        The grade of each, in any unit.

    Returns
    -------
    The metal in each block, in the unit that follows from the grade's: grams for g/t, and
    hundredths of a tonne for %.

    Examples
    --------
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
    """The tonnes, mean grade and metal of the blocks at or above each cut-off.

    Give a block model and the name of a grade, as in `grade_tonnage(blocks, "au", cutoffs=[1, 2])`,
    or give the grades and their tonnes. Blocks with no grade or no tonnage are left out, with a
    warning.

    In a 2D block model `volume` is an area, so it is also multiplied by the `thickness` column. If
    there is none, the tonnes are those of a layer 1 m thick, with a warning.

    Parameters
    ----------
    grade
        A `BlockModel` or a frame of blocks, or else the grade of each block.
    tonnes
        The tonnes: one number for equal blocks, one for each block, or a column's name. By default
        they are the blocks' `tonnes` column, or else `volume` × the `density` column. A name in
        this place straight after the blocks is that of the grade instead, so write `tonnes="name"`
        for a column of tonnes.
    cutoffs
        One cut-off grade or a list of them, in the grade's unit. It must be given.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        The tonnes are then `volume` × density, whatever a `tonnes` column says.

    Returns
    -------
    A frame with a row for each `cutoff`, and the `tonnes`, mean `grade` and `metal` (tonnes ×
    grade) at or above it. Where no block is left, the grade is NaN.

    Examples
    --------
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
    """A grade-tonnage table of the blocks that also meet a limit on a second grade.

    Parameters
    ----------
    grade
        A `BlockModel` or a frame of blocks, or else the grade of each block.
    tonnes
        As in `grade_tonnage`: one number, one for each block, or a column's name. A name in this
        place straight after the blocks is that of the grade instead.
    cutoffs
        One cut-off or a list of them, for the first grade. It must be given.
    other
        The second grade, such as an impurity: one for each block, or a column's name. It must be
        given.
    limit
        The highest second grade that ore may have. It must be given.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        The tonnes are then `volume` × density, whatever a `tonnes` column says.

    Returns
    -------
    The frame of `grade_tonnage` for the blocks at or below the limit, with two more columns.

    other
        The mean of the second grade in those blocks.
    rejected
        The tonnes that reach the cut-off, but are over the limit.

    Examples
    --------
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
