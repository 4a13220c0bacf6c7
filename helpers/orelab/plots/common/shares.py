"""How much of each block its value stands for, so that a picture shows no more ore than exists."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.geometry.coordinates import SIZES
from orelab.resources.columns import covered, is_modelled

_WHOLE = 0.999


class Part(NamedTuple):
    """The share of each box that is rock and has the value, and what the reader must be told."""

    shares: Array
    notes: list[str]


def valued_part(table: pd.DataFrame, column: str) -> Part:
    """For blocks that are coloured by this column."""
    shares, notes = covered(table, column), []
    if is_modelled(table):
        boxes = table[[name for name in SIZES if name in table]].to_numpy().prod(axis=1)
        shares = shares * table["volume"].to_numpy() / boxes
    shares = np.where((shares < _WHOLE) & table[column].notna(), shares, 1)
    if (shares < 1).any():
        notes.append(f"Blocks are shrunk to the share of them that '{column}' stands for.")
    domains = [name for name in table.columns if str(name).startswith(f"{column}_share_")]
    if domains and (table[domains].max(axis=1) < _WHOLE).any():
        notes.append(f"Mixed blocks show only their main '{column}'.")
    return Part(shares, notes)
