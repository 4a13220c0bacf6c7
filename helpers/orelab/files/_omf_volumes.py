"""From an OMF volume to a block model: the order of its cells, and its grid."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.rotation import rotation
from orelab.geometry.targets import Blocks

_CLEARLY = 0.8  # An order whose neighbours differ this much less than the other's is the right one.


def in_grid_order(
    values: pd.DataFrame, count: list[int], fastest: str | None, notes: list[str]
) -> pd.DataFrame:
    """With the first axis fastest, as in `Blocks`.

    The file does not say which order it has, and programs differ. The usual one has the last axis
    fastest. The wrong one scrambles the grades, so that neighbours are no longer alike.
    """
    rows = {"z": np.arange(len(values)).reshape(count).T, "x": np.arange(len(values))}
    if fastest is None and values.shape[1] and sorted(count)[1] > 1:
        rough = {axis: _roughness(values, each.reshape(count[::-1])) for axis, each in rows.items()}
        fastest, other = ("x", "z") if rough["x"] < _CLEARLY * rough["z"] else ("z", "x")
        reason = (
            "since neighbouring blocks are then more alike"
            if rough[fastest] < _CLEARLY * rough[other]
            else "as is usual, though the values do not confirm it"
        )
        notes.append(
            f"OMF does not record the order of a volume's cells. They were read with {fastest} "
            f"fastest, {reason}. Look at a section, and if it is wrong give fastest='{other}' to "
            "ol.BlockModel.read."
        )
    return values.iloc[rows[fastest or "z"].ravel()].reset_index(drop=True)


def _roughness(values: pd.DataFrame, rows: Integers) -> float:
    """How much neighbours differ, in units of each column's own spread."""
    total = 0.0
    for _, column in list(values.items())[:5]:
        numeric = column.dtype.kind in "iuf"
        numbers = column.to_numpy(np.float64) if numeric else pd.factorize(column)[0]
        numbers = np.nan_to_num(numbers, nan=0, posinf=0, neginf=0)
        if spread := numbers.std():
            steps = (np.diff(numbers[rows], axis=axis) for axis in range(3))
            total += sum(float(np.abs(step).sum()) for step in steps) / spread
    return total


def placed(
    table: pd.DataFrame, corner: Array, widths: list[Array], axes: Array, name: str
) -> BlockModel:
    if not all(np.allclose(each, each[0], rtol=1e-6, atol=0) for each in widths):
        raise InputError(
            f"The cells of '{name}' vary in size, and a block model needs one size of parent. "
            "Export it on a regular grid."
        )
    if not np.allclose(axes @ axes.T, np.eye(3), atol=1e-4):
        raise InputError(f"The axes of '{name}' are not at right angles, as a block model's are.")
    size, count = [float(each[0]) for each in widths], [len(each) for each in widths]
    if np.linalg.det(axes) < 0:  # As when levels count downwards. Start from the other end.
        corner = corner + axes[2] * size[2] * count[2]
        rows = np.arange(len(table)).reshape(count[2], -1)[::-1].ravel()
        table = table.iloc[rows].reset_index(drop=True)
    east, north, up = axes[0]
    azimuth, dip = np.degrees([np.arctan2(east, north), np.arctan2(up, np.hypot(east, north))])
    left, above = rotation(azimuth, dip)[1:] @ axes[1]
    turns = np.round([azimuth % 360, dip, np.degrees(np.arctan2(above, left))], 9) + 0.0
    angles = dict(zip(("azimuth", "dip", "rake"), turns.tolist(), strict=True))
    return BlockModel(Blocks(corner.tolist(), size, count, **angles), table)
