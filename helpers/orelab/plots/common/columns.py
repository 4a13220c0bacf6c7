"""One grade of a block model, under the names that `krige` gives its columns."""

import pandas as pd

from orelab.geometry.block_model import BlockModel, table_of
from orelab.resources.columns import grade_name

_RESULTS = ["variance", "slope", "efficiency", "spacing"]


def as_kriged(blocks: pd.DataFrame | BlockModel, value: str | None) -> pd.DataFrame:
    """The table, with one grade's columns also under the names that `krige` gives them."""
    name, table = grade_name(blocks, value), table_of(blocks)
    if name == "estimate":
        return table
    own = {each: table[f"{name}_{each}"] for each in _RESULTS if f"{name}_{each}" in table.columns}
    # Beside an `estimate`, a plain `variance` is that grade's and not this one's.
    others = _RESULTS if "estimate" in table.columns else []
    return table.drop(columns=others, errors="ignore").assign(estimate=table[name], **own)
