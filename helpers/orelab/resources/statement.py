"""The table in which a resource is reported."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import (
    require_array,
    require_choice,
    require_count,
    require_matching,
    require_number,
)
from orelab.core.errors import InputError, counted
from orelab.core.values import significant
from orelab.resources.classification import CLASSES, ranks_of
from orelab.resources.columns import (
    Table,
    column_or_values,
    grade_named_second,
    grades_and_tonnes,
    required,
)
from orelab.resources.tonnage import grade_tonnage

# For each unit of grade: the unit of the metal, and what turns tonnes × grade into it.
METAL_UNITS = {
    "%": ("t", 0.01),
    "ppm": ("t", 1e-6),
    "g/t": ("oz", 1 / 31.1034768),
    "oz/t": ("oz", 1),
}
_ROWS = {"Measured": [3], "Indicated": [2], "Measured + Indicated": [2, 3], "Inferred": [1]}


@grade_named_second
def resource_table(
    grade: ArrayLike | Table,
    tonnes: ArrayLike | None = None,
    classes: ArrayLike | None = None,
    cutoff: float | None = None,
    unit: str | None = None,
    figures: int | None = 2,
    *,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> pd.DataFrame:
    """A resource statement: the tonnes, grade and metal at or above a cut-off, by class.

    For a block model, write `resource_table(blocks, "au", cutoff=0.5, unit="g/t")`. Inferred is
    never added to the other classes, and Unclassified is left out.

    Parameters
    ----------
    grade
        A `BlockModel` or a frame of blocks, or else the grade of each block.
    tonnes
        As in `grade_tonnage`: one number, one for each block, or a column's name. A name in this
        place straight after the blocks is that of the grade instead.
    classes
        The class of each block, as from `classify`, or a column's name. By default it is the
        blocks' `class` column.
    cutoff
        The lowest grade that is reported. It must be given.
    unit
        The grade's unit: "%", "ppm", "g/t" or "oz/t". It must be given. With "oz/t", give the rock
        in short tons.
    figures
        The significant figures to keep, 2 by default. Each number is rounded on its own, so the
        rows may not add up. None keeps all the figures.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        The tonnes are then `volume` × density, whatever a `tonnes` column says.

    Returns
    -------
    A frame with rows for Measured, Indicated, their sum and Inferred, and the columns `tonnes`,
    `grade`, `metal` and `metal_unit`. The metal is in tonnes for "%" and "ppm", and in troy ounces
    for the other units.

    Examples
    --------
    >>> resource_table([1.5, 3.2], 123_456, ["Measured", "Inferred"], cutoff=1, unit="g/t")
                            tonnes  grade    metal metal_unit
    class
    Measured              120000.0    1.5   6000.0         oz
    Indicated                  0.0    NaN      0.0         oz
    Measured + Indicated  120000.0    1.5   6000.0         oz
    Inferred              120000.0    3.2  13000.0         oz
    """
    require_choice(unit := required(unit, "unit"), "unit", METAL_UNITS)
    level = require_number(required(cutoff, "cutoff"), "cutoff")
    blocks, own, weights = grades_and_tonnes(grade, tonnes, value, density)
    names = "class" if blocks is not None and classes is None else required(classes, "classes")
    if not (isinstance(names, str) and names in CLASSES.categories):  # One class for all.
        names = column_or_values(blocks, names)
    require_matching(grade=own, tonnes=weights, classes=names)
    given = require_array(own, "grade"), require_array(weights, "tonnes", False), ranks_of(names)
    grades, masses, ranks = np.broadcast_arrays(*given)
    if lacking := int((np.isnan(grades + masses) & (ranks > 0)).sum()):
        raise InputError(
            f"There is no grade or no tonnage for {counted(lacking, 'classified block')}. Estimate "
            "them, or leave them Unclassified."
        )
    grades, masses = np.nan_to_num(grades), np.nan_to_num(masses)
    rows = [grade_tonnage(grades, masses * np.isin(ranks, each), level) for each in _ROWS.values()]
    table = pd.concat(rows).drop(columns="cutoff").set_axis(pd.Index(list(_ROWS), name="class"))
    metal_unit, factor = METAL_UNITS[unit]
    table["metal"] *= factor
    if figures is not None:
        kept = require_count(figures, "figures")
        table = table.map(lambda number: significant(number, kept), na_action="ignore")
    return table.assign(metal_unit=metal_unit)
