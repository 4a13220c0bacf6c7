"""Finding a column by its name, and the rows that were logged with some codes."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Mask
from orelab.core.checks import require_columns
from orelab.core.errors import InputError, counted, listed, warn
from orelab.files.column_names import tidy_name
from orelab.files.grids import cell_text
from orelab.samples.drilling._validation import hole_key


def column_named(table: pd.DataFrame, column: str, name: str) -> str:
    """The column's name in the table, whether it is given so or as it was headed in the file."""
    found = tidy_name(column) if isinstance(column, str) and column not in table else column
    require_columns(table, [found], name)
    return found


def code_key(code: Any) -> str:
    """Case and spaces do not tell codes apart, and 2, 2.0 and "2" are one code."""
    return hole_key(cell_text(code))


def code_list(codes: Any) -> list[Any]:
    """One code or several, as a list."""
    several = isinstance(codes, Collection) and not isinstance(codes, str)
    return list(codes) if several else [codes]


def has_code(column: pd.Series[Any], wanted: Any, noun: str, every: bool = False) -> Mask:
    """The rows with any of these codes. There must be some. `every` warns of an unused code."""
    numbers, labels = pd.factorize(column)
    asked = {code_key(code): code for code in code_list(wanted)}
    logged = [code_key(label) for label in labels]
    absent = [code for key, code in asked.items() if key not in logged]
    if len(absent) == len(asked):
        raise InputError(
            f"No {noun} has {column.name} = {wanted!r}. The values are {listed(labels)}."
        )
    if absent and every:
        warn(
            f"No {noun} has {counted(len(absent), 'code')} of those given: {listed(absent)}. The "
            f"values of '{column.name}' are {listed(labels)}.",
            "codes not logged",
            len(absent),
        )
    return np.array([*(key in asked for key in logged), False])[numbers]
