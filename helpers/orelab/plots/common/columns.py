"""Finding a grade's columns, in a block model or in the frame that `krige` gives."""

import pandas as pd

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError, listed
from orelab.geometry.block_model import BlockModel, table_of

_RESULTS = ["variance", "slope", "efficiency", "spacing"]


def grade_name(blocks: pd.DataFrame | BlockModel, value: str | None) -> str:
    """`value` if it is given, or else `estimate`, or else the only grade that has a status."""
    require_type(blocks, "blocks", (pd.DataFrame, BlockModel), "an ol.BlockModel or a DataFrame")
    if value is not None:
        return value
    columns = table_of(blocks).columns
    grades = [name for name in columns if f"{name}_status" in columns]
    if "estimate" in columns or not (grades or isinstance(blocks, BlockModel)):
        return "estimate"
    if len(grades) != 1:
        raise InputError(f"Give value, the name of a grade: one of {listed(grades or columns)}.")
    return str(grades[0])


def as_kriged(blocks: pd.DataFrame | BlockModel, value: str | None) -> pd.DataFrame:
    """The table, with one grade's columns also under the names that `krige` gives them."""
    name, table = grade_name(blocks, value), table_of(blocks)
    require_columns(table, [name], "the blocks")
    if name == "estimate":
        return table
    own = {each: table[f"{name}_{each}"] for each in _RESULTS if f"{name}_{each}" in table.columns}
    # Beside an `estimate`, a plain `variance` is that grade's and not this one's.
    others = _RESULTS if "estimate" in table.columns else []
    return table.drop(columns=others, errors="ignore").assign(estimate=table[name], **own)
