"""The names and colours of codes, such as rock types."""

import pandas as pd

from orelab.core.errors import InputError, counted
from orelab.plots.common.style import COLOURS, PALE, plain


def code_name(code: object) -> str:
    """Whole numbers become floats in a column with a gap, but should not read as 1.0."""
    return f"{code:.15g}" if isinstance(code, float) else plain(code)


def code_colours(column: "pd.Series[float]") -> dict[object, str]:
    """The commonest codes get the colours that can be told apart."""
    codes = column.value_counts().index
    return {code: COLOURS[rank] if rank < len(COLOURS) else PALE for rank, code in enumerate(codes)}


def require_few(count: int, column: str) -> None:
    if not 1 <= count <= len(COLOURS):
        raise InputError(
            f"Column '{column}' has {counted(count, 'code')}, and a map can tell 1 to "
            f"{len(COLOURS)} apart. Merge some, or draw a few at a time."
        )
