"""What every format is first read into: a grid of cells under the file's own row numbers."""

from datetime import datetime
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.errors import InputError
from orelab.core.values import literal

MAX_CELLS = 100_000_000


class Grid(NamedTuple):
    cells: pd.DataFrame
    widths: "pd.Series[int] | None" = None  # The fields that each row of a text file really has.
    header: list[str] | None = None  # Where the format says what it is.
    typed: bool = False  # Whether some cells are numbers or dates. Otherwise all are text.


def require_cells(rows: int, columns: int, name: str) -> None:
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{name} has {rows:,} rows of up to {columns:,} fields. The limit is {MAX_CELLS:,} in "
            "all."
        )


def is_number(cell: Any) -> bool:
    """Whether a cell of a workbook or a DataFrame holds a number, as opposed to text for one."""
    return type(cell) is float or (isinstance(cell, Real | Decimal) and not isinstance(cell, bool))


def cell_text(value: Any) -> str:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else literal(float(value))
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    return value.isoformat(" ") if isinstance(value, datetime) else str(value)
