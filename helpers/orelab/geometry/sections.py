"""Positions and areas on the longitudinal section of a vein."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array, require_columns, require_matching
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geometry.coordinates import AXES


def place_along_lines(samples: pd.DataFrame, lines: pd.DataFrame, by: str = "line") -> pd.DataFrame:
    """Give coordinates to samples when only the ends of their lines were surveyed.

    A line is cut into equal parts, one for each of its rows in the order given, and each sample
    goes to the middle of its part. So keep the rows of lost assays.

    Parameters
    ----------
    samples
        A row for each sample, in order along its line.
    lines
        A row for each line, with `x_from`, `y_from`, `x_to` and `y_to`, and perhaps `z_from` and
        `z_to`.
    by
        The column that names the line, in both tables.

    Returns
    -------
    A copy of the samples with `x`, `y` and perhaps `z`. These are NaN, with a warning, on a line
    whose ends are not known.

    Examples
    --------
    >>> lines = pd.DataFrame({"line": ["a"], "x_from": 0, "y_from": 5, "x_to": 8, "y_to": 5})
    >>> place_along_lines(pd.DataFrame({"line": "a", "au": [3, 9]}), lines)
      line  au    x    y
    0    a   3  2.0  5.0
    1    a   9  6.0  5.0
    """
    require_columns(samples, [by], "the samples")
    require_columns(lines, [by], "the lines")
    names = pd.Index(lines[by])
    if not names.is_unique:
        raise InputError(
            f"Lines are listed more than once: {listed(names[names.duplicated()], 5)}."
        )
    line = np.where(samples[by].isna(), -1, names.get_indexer(pd.Index(samples[by])))
    rows = pd.Series(line).groupby(line)
    share = ((rows.cumcount() + 0.5) / rows.transform("size")).to_numpy()
    places = {}
    for axis in AXES if {"z_from", "z_to"} & set(lines.columns) else AXES[:2]:
        ends = (number_column(lines, f"{axis}_{end}", "the lines") for end in ("from", "to"))
        start, stop = (np.r_[end, np.nan][line] for end in ends)
        places[axis] = start + share * (stop - start)
    if (lost := np.isnan(list(places.values())).any(axis=0)).any():
        warn(
            f"No coordinates for {counted(int(lost.sum()), 'sample')}, on lines with no known "
            f"ends: {listed(samples[by].iloc[np.flatnonzero(lost)].unique(), most=5)}.",
            "missing coordinates",
            int(lost.sum()),
        )
    return samples.assign(**places)


def true_area(area: ArrayLike, dip: ArrayLike, strike_offset: ArrayLike = 0) -> Array:
    """The area in a vein's plane, from its area on a vertical longitudinal section.

    Parameters
    ----------
    area
        The area measured on the section, for one block or many.
    dip
        The vein's dip in degrees. Its sign is ignored.
    strike_offset
        The angle in plan between the section and the strike, in degrees. By default they are
        parallel.

    Returns
    -------
    The true area, in the unit of `area`.

    Examples
    --------
    >>> float(true_area(100, dip=30).round(6))
    200.0
    """
    require_matching(area=area, dip=dip, strike_offset=strike_offset)
    steep, aside = np.abs(require_array(dip, "dip")), require_array(strike_offset, "strike_offset")
    if ((steep == 0) | (steep > 90)).any() or (np.abs(aside) >= 90).any():
        raise InputError(
            "dip must be above 0 and at most 90 degrees, and strike_offset below 90: otherwise "
            "the section shows the vein edge on."
        )
    return require_array(area, "area", negative=False) / (sindg(steep) * cosdg(aside))
