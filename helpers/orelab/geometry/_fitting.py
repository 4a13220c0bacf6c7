"""Fitting the rows of a table into a grid, as its blocks or as sub-blocks of them."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import number_column
from orelab.core.errors import InputError, counted, listed
from orelab.geometry.coordinates import AXES, SIZES, read_coordinates
from orelab.geometry.targets import Blocks

# Files round their numbers. A place may be out by this share of a parent's side,
_SLACK = 0.01
# and a side counts as the parent's own if it is within this share of it, as 3.33 is of 10 / 3.
_SAME_SIDE = 0.0011
_MOST_FILLED = 1 + 3 * _SLACK
_COORDINATE = re.compile(r"[xy](c|_?cent(re|er))?|(east|north)(ing)?", re.I)


class Fit(NamedTuple):
    """Where the rows lie. `parents` are positions in the grid."""

    parents: Integers
    centres: Array
    sizes: Array
    volumes: Array


def fitted(grid: Blocks, table: pd.DataFrame) -> Fit:
    """Whole blocks get the grid's exact centres and sizes. Sub-blocks stay as they were given."""
    _require_distinct(grid.index, "grid")
    _require_distinct(table.index, "table")
    if not table.columns.is_unique:
        repeated = table.columns[table.columns.duplicated()]
        raise InputError(f"The table has more than one column {listed(repeated, 5)}. Rename them.")
    sizes = _sizes(grid, table)
    if any(axis in table for axis in AXES):
        centres = _centres(grid, table)
        parents = _holding(grid, table.index, centres)
    else:
        parents = _labelled(grid, table, sizes)
        centres = grid.coordinates[parents]
    alone = np.bincount(parents, minlength=len(grid))[parents] == 1
    whole = alone & (np.abs(sizes / grid.size - 1) <= _SAME_SIDE).all(axis=1)
    sizes[whole] = grid.size
    _require_within(grid, table.index, parents, centres, sizes, shared=~alone)
    centres[whole] = grid.coordinates[parents[whole]]
    return Fit(parents, centres, sizes, _volumes(table, sizes))


def _refuse(wrong: Mask | np.bool_, labels: pd.Index, fault: str, advice: str) -> None:
    if wrong.any():
        rows, first = counted(int(wrong.sum()), "row"), labels[int(wrong.argmax())]
        raise InputError(
            f"{fault} in {rows} of the table, first in the one labelled {first}. {advice}"
        )


def _require_distinct(labels: pd.Index, name: str) -> None:
    if not labels.is_unique:
        raise InputError(
            f"Each block needs a label of its own, and the {name} repeats "
            f"{listed(labels[labels.duplicated()].unique(), 5)}. Number the rows afresh with "
            "reset_index(drop=True)."
        )


def _sizes(grid: Blocks, table: pd.DataFrame) -> Array:
    names = SIZES[: grid.dimension]
    if grid.dimension == 2 and ("z" in table or "dz" in table):
        raise InputError("The grid is 2D, so the table cannot have z or dz. Drop or rename it.")
    if not any(name in table for name in names):
        return np.tile(grid.size, (len(table), 1))
    sizes = np.column_stack([number_column(table, name, "the table") for name in names])
    _refuse(
        ~(np.isfinite(sizes) & (sizes > 0)).all(axis=1),
        table.index,
        "A size is missing, infinite or not above zero",
        f"{listed(names)} are the full lengths of a block's sides.",
    )
    _refuse(
        (sizes / grid.size > 1 + _SAME_SIDE).any(axis=1),
        table.index,
        f"The block is larger than the grid's, which are {grid.size},",
        f"{listed(names)} lie along the grid's own axes.",
    )
    return sizes


def _centres(grid: Blocks, table: pd.DataFrame) -> Array:
    centres = read_coordinates(table, "the table")
    if centres.shape[1] != grid.dimension:
        raise InputError("The grid is 3D, so the table needs a z column beside its x and y.")
    _refuse(
        ~np.isfinite(centres).all(axis=1),
        table.index,
        "A coordinate is missing or infinite",
        "Drop those rows, or fill them in.",
    )
    return centres


def _holding(grid: Blocks, labels: pd.Index, centres: Array) -> Integers:
    if np.array_equal(centres, grid.coordinates):
        return np.arange(len(grid))
    if grid.count:
        parents = grid.holding(centres)
    else:
        to_cells = grid.axes.T / grid.size
        tree = KDTree(grid.coordinates @ to_cells)
        distances, nearest = tree.query(centres @ to_cells, p=np.inf)
        parents = np.where(distances <= 0.5, nearest, -1)
    _refuse(
        parents < 0,
        labels,
        "The centre lies outside the grid",
        f"Check the grid's corner, count and angles: it is {grid}.",
    )
    return parents


def _labelled(grid: Blocks, table: pd.DataFrame, sizes: Array) -> Integers:
    if places := [name for name in table.columns if _COORDINATE.fullmatch(str(name))]:
        raise InputError(
            f"The table's {listed(places)} look like coordinates. Rename them x, y and z, or drop "
            "them to match the rows to the blocks by label."
        )
    if (sizes / grid.size < 1 - _SAME_SIDE).any():
        raise InputError("Sub-blocks need their centres, in the columns x, y and, in 3D, z.")
    parents = grid.index.get_indexer(table.index).astype(np.int64)
    _refuse(
        parents < 0,
        table.index,
        "The label is not one of the grid's",
        "A table with no x and y is matched to the blocks by label, and the grid's labels begin "
        f"{grid.index[:3].tolist()}.",
    )
    return parents


def _require_within(
    grid: Blocks, labels: pd.Index, parents: Integers, centres: Array, sizes: Array, shared: Mask
) -> None:
    offsets = (centres - grid.coordinates[parents]) @ grid.axes.T
    # Each box is shrunk by what rounding may have done to it, so that any fault left is real.
    halves = sizes / 2 - np.minimum(_SLACK * np.array(grid.size), sizes / 4)
    beyond = (np.abs(offsets) + halves > np.array(grid.size) / 2).any(axis=1)
    _refuse(
        beyond & (sizes == grid.size).all(axis=1),
        labels,
        "The centre is not that of one of the grid's blocks",
        f"Check the grid's corner, size and angles: it is {grid}. A corner is half a block from "
        "the first centre, and sub-blocks need their sizes in dx, dy and dz.",
    )
    _refuse(
        beyond,
        labels,
        "The sub-block reaches out of its parent",
        f"Each must lie within one block of the grid, which is {grid}.",
    )
    rows = np.flatnonzero(shared)
    offsets, halves = offsets[rows], halves[rows]
    if pair := _overlapping(parents[rows], offsets - halves, offsets + halves):
        first, second = labels[np.sort(rows[list(pair)])]
        raise InputError(
            f"Rows {first} and {second} of the table overlap, so their rock would count twice. "
            "Drop one, or correct their centres and sizes."
        )
    filled = np.bincount(parents, sizes.prod(axis=1), len(grid))[parents] / grid.volume
    _refuse(
        filled > _MOST_FILLED,
        labels,
        "The sub-blocks have more volume than their parent",
        "Check their sizes, and write them with more decimals.",
    )


def _overlapping(parents: Integers, low: Array, high: Array) -> tuple[int, int] | None:
    """Two boxes of one parent that overlap, found by a sweep along the first axis."""
    order = np.lexsort((low[:, 0], parents))
    parents, low, high = parents[order], low[order].T.copy(), high[order].T.copy()
    ours, lag = np.arange(len(order)), 1
    while len(ours := ours[ours + lag < len(order)]):
        ours = ours[(parents[ours + lag] == parents[ours]) & (low[0, ours + lag] < high[0, ours])]
        met = ours
        for start, end in zip(low[1:], high[1:], strict=True):
            met = met[(start[met + lag] < end[met]) & (start[met] < end[met + lag])]
        if len(met):
            return order[met[0]], order[met[0] + lag]
        lag += 1
    return None


def _volumes(table: pd.DataFrame, sizes: Array) -> Array:
    boxes = sizes.prod(axis=1)
    if "volume" not in table:
        return boxes
    volumes = number_column(table, "volume", "the table")
    _refuse(
        ~((volumes > 0) & (volumes <= _MOST_FILLED * boxes)),
        table.index,
        "The volume is missing, not above zero or more than the block can hold",
        "It is the filled part of a block, and in 2D an area. Drop the column for full blocks.",
    )
    return volumes
