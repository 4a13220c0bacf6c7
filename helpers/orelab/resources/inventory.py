"""Confidence in a table of blocks.

A table of blocks has the columns `estimate` and `variance`, for the grade, and `tonnes`: the result
of `krige` with a tonnage added. If the tonnage is uncertain too, it has `tonnes_variance`. A block
model, with `au` and `au_variance`, is read into the same columns.
"""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array, require_matching
from orelab.core.errors import InputError, counted, warn
from orelab.resources.columns import (
    Table,
    beside,
    covered,
    for_grade,
    frame_of,
    grade_name,
    tonnes_of,
)
from orelab.resources.limits import lower_limit
from orelab.resources.tonnage import grade_tonnage, known_rows, metal, tonnes


def vein_blocks(
    *,
    grade: ArrayLike,
    grade_variance: ArrayLike,
    thickness: ArrayLike,
    thickness_variance: ArrayLike = 0,
    area: ArrayLike,
    density: ArrayLike,
) -> pd.DataFrame:
    """A table of a vein's blocks, from their kriged grades and thicknesses.

    Each argument is one number, or one for each block. They are paired by position. The area and
    the density are taken as exact.

    Parameters
    ----------
    grade, grade_variance
        The kriged grade and its kriging variance.
    thickness, thickness_variance
        The kriged thickness in metres and its kriging variance. By default the thickness is exact.
    area
        The area in square metres, in the plane of the vein.
    density
        The density in tonnes per cubic metre.

    Returns
    -------
    A frame with `estimate`, `variance`, `tonnes`, `tonnes_variance` and `metal`, as `block_limits`
    and `total_metal` take it. It has the index of `grade`, if that is a Series.

    Examples
    --------
    >>> vein_blocks(grade=[20], grade_variance=25, thickness=2, thickness_variance=0.01,
    ...             area=400, density=2.5)
       estimate  variance  tonnes  tonnes_variance    metal
    0      20.0      25.0  2000.0          10000.0  40000.0
    """
    variances = {"grade_variance": grade_variance, "thickness_variance": thickness_variance}
    require_matching(grade=grade, thickness=thickness, area=area, density=density, **variances)
    of_grade, of_thickness = (require_array(v, n, negative=False) for n, v in variances.items())
    mass = tonnes(area, thickness, density)
    columns = {
        "estimate": np.atleast_1d(require_array(grade, "grade")),
        "variance": of_grade,
        "tonnes": mass,
        "tonnes_variance": of_thickness * tonnes(area, 1, density) ** 2,
        "metal": metal(mass, grade),
    }
    table = dict(zip(columns, np.broadcast_arrays(*columns.values()), strict=True))
    return pd.DataFrame(table, index=grade.index if isinstance(grade, pd.Series) else None)


def checked_blocks(
    blocks: Table, value: str | None = None, density: ArrayLike | None = None
) -> pd.DataFrame:
    """The four columns of a table of blocks, without the blocks that lack any of them."""
    grade, blocks = grade_name(blocks, value), frame_of(blocks)
    columns = {
        "estimate": number_column(blocks, grade, "the blocks"),
        "variance": number_column(blocks, beside(grade, "variance"), "the blocks"),
        "tonnes": tonnes_of(for_grade(blocks, grade), density=density) * covered(blocks, grade),
    }
    exact = "tonnes_variance" not in blocks.columns
    columns["tonnes_variance"] = (
        np.zeros(len(blocks)) if exact else number_column(blocks, "tonnes_variance", "the blocks")
    )
    for name, column in columns.items():
        require_array(column, name, negative=name == "estimate")
    return pd.DataFrame(columns, index=blocks.index).iloc[known_rows(*columns.values())]


def limits_of(
    blocks: pd.DataFrame, confidence: float, distribution: str
) -> tuple[pd.DataFrame, int]:
    """Limits for checked blocks, and the number of blocks in which one was raised to zero."""

    def limit(estimate: Array, variance: Array) -> Array:
        usable = (estimate > 0) | (distribution != "lognormal")
        limits = estimate.copy()
        limits[usable] = lower_limit(estimate[usable], variance[usable], confidence, distribution)
        return limits

    grade = limit(blocks.estimate.to_numpy(), blocks.variance.to_numpy())
    mass = limit(blocks.tonnes.to_numpy(), blocks.tonnes_variance.to_numpy())
    table = pd.DataFrame({"grade": grade.clip(0), "tonnes": mass.clip(0)}, index=blocks.index)
    return table.assign(metal=table.grade * table.tonnes), int(((grade < 0) | (mass < 0)).sum())


def block_limits(
    blocks: Table,
    confidence: float,
    distribution: str = "normal",
    *,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> pd.DataFrame:
    """The lower confidence limits of each block's grade and tonnes.

    Negative limits are raised to zero, with a warning. A block estimated at zero or less has no
    lognormal distribution, and its lognormal limit is zero.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's grade, its variance
        and its tonnes. The tonnes are taken as exact unless there is a column `tonnes_variance`.
        Blocks that lack any of these are left out, with a warning.
    confidence
        The probability, between 0 and 1: give 0.7 for 70 %.
    distribution
        The shape that is assumed for the error: "normal", the default, or "lognormal".
    value
        The name of the grade's column, such as "au", whose variance is then in `au_variance`. By
        default the columns are `estimate` and `variance`, or else those of the only grade that has
        a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        By default the tonnes are the `tonnes` column, or else `volume` × the `density` column. A 2D
        model also needs a `thickness` column, as in `grade_tonnage`.

    Returns
    -------
    A frame with each block's limits of `grade` and `tonnes`, and their product, `metal`. Neither
    that product nor a sum of limits is itself a limit at this confidence: for the whole deposit,
    use `total_metal`.

    Examples
    --------
    >>> blocks = pd.DataFrame({"estimate": [20], "variance": [25], "tonnes": [1000]})
    >>> block_limits(blocks, 0.7).round(2)
       grade  tonnes    metal
    0  17.38  1000.0  17378.0
    """
    table, raised = limits_of(checked_blocks(blocks, value, density), confidence, distribution)
    if raised:
        warn(
            f"Raised a negative limit to zero in {counted(raised, 'block')}.",
            "limits raised",
            raised,
        )
    return table


def grade_tonnage_by_confidence(
    blocks: Table,
    cutoffs: ArrayLike,
    confidences: float | Iterable[float],
    distribution: str = "normal",
    *,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> pd.DataFrame:
    """A grade-tonnage curve of the blocks' lower limits, for each of several confidences.

    The limits are those of `block_limits`, and the cut-off is applied to the limit of the grade.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's grade, its variance
        and its tonnes. The tonnes are taken as exact unless there is a column `tonnes_variance`.
        Blocks that lack any of these are left out, with a warning.
    cutoffs
        One cut-off grade or a list of them, in the grade's unit.
    confidences
        One probability or a list of them, each between 0 and 1.
    distribution
        The shape that is assumed for the error: "normal", the default, or "lognormal".
    value
        The name of the grade's column, such as "au", whose variance is then in `au_variance`. By
        default the columns are `estimate` and `variance`, or else those of the only grade that has
        a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        By default the tonnes are the `tonnes` column, or else `volume` × the `density` column. A 2D
        model also needs a `thickness` column, as in `grade_tonnage`.

    Returns
    -------
    One long frame, with the `confidence` and then the columns of `grade_tonnage`.

    Examples
    --------
    >>> blocks = pd.DataFrame({"estimate": [6, 20], "variance": [9, 25], "tonnes": [500, 1000]})
    >>> grade_tonnage_by_confidence(blocks, [5], [0.5, 0.7]).round(2)
       confidence  cutoff  tonnes  grade    metal
    0         0.5     5.0  1500.0  15.33  23000.0
    1         0.7     5.0  1000.0  17.38  17378.0
    """
    checked, curves, most = checked_blocks(blocks, value, density), [], 0
    for confidence in confidences if isinstance(confidences, Iterable) else [confidences]:
        limits, raised = limits_of(checked, confidence, distribution)
        curves.append(grade_tonnage(limits.grade, limits.tonnes, cutoffs))
        curves[-1].insert(0, "confidence", confidence)
        most = max(most, raised)
    if not curves:
        raise InputError("confidences is empty: give at least one, such as [0.7].")
    if most:
        warn(
            f"Raised a negative limit to zero in {counted(most, 'block')}, at the top confidence.",
            "limits raised",
            most,
        )
    return pd.concat(curves, ignore_index=True)
