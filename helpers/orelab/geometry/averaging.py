"""From values on a fine grid to their means over blocks and polygons."""

from __future__ import annotations

from collections.abc import Sequence
from typing import overload

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, counted, warn
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import SIZES, read_coordinates
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks

# A node on a boundary goes to the side just above it, so that neighbours never share or miss it.
_NUDGE = np.array([1e-6, 0.618e-6, 1e-6])

Rows = pd.DataFrame | BlockModel
Regions = Blocks | BlockModel | Polygons


@overload
def average(nodes: Rows, value: str, targets: Regions) -> pd.Series[float]: ...  # type: ignore[overload-overlap]
@overload
def average(nodes: Rows, value: Sequence[object], targets: Regions) -> pd.DataFrame: ...
def average(
    nodes: Rows, value: str | Sequence[object], targets: Regions
) -> pd.Series[float] | pd.DataFrame:
    """The mean of the values that lie inside each block or polygon.

    If the values are known everywhere on a fine grid, this is each target's true grade.

    Parameters
    ----------
    nodes
        A frame with `x`, `y` and, in 3D, `z`, whose rows all weigh the same. Or a block model,
        whose rows weigh by their volume and count wholly where their centres lie.
    value
        The name of the column to average, or a list of names.
    targets
        The `Blocks`, `BlockModel` or `Polygons`. A partly filled block stands for its whole box.

    Returns
    -------
    A Series under the targets' labels, or a frame for a list of columns. A target that holds no
    value gets NaN, with a warning.

    Examples
    --------
    >>> nodes = pd.DataFrame({"x": [1, 2, 12], "y": 5, "au": [1.0, 3.0, 7.0]})
    >>> average(nodes, "au", Blocks((0, 0), 10, (2, 1))).tolist()
    [2.0, 7.0]
    """
    pairs = rows_inside(nodes, targets, "node")
    names = [value] if isinstance(value, str) else list(value)
    named = table_of(nodes).rename(columns=str)  # Realisations are numbered.
    values = np.column_stack([number_column(named, str(name), "the nodes") for name in names])
    weights = nodes["volume"].to_numpy() if isinstance(nodes, BlockModel) else np.ones(len(nodes))
    inside = csr_array((weights[pairs[1]], pairs), shape=(len(targets), len(nodes)))
    known = np.isfinite(values)
    counts = inside @ known.astype(np.float64)
    if empty := int((counts == 0).any(axis=1).sum()):
        warn(
            f"No mean for {counted(empty, 'target')} with no value inside.", "empty targets", empty
        )
    means = inside @ np.where(known, values, 0) / np.where(counts, counts, np.nan)
    table = pd.DataFrame(means, targets.index, names)
    return table[value] if isinstance(value, str) else table


def rows_inside(frame: Rows, targets: Regions, noun: str) -> tuple[Integers, Integers]:
    """Pairs of a target and a row inside it, by position. `noun` names a row in messages."""
    require_type(
        targets,
        "targets",
        (Blocks, BlockModel, Polygons),
        "ol.Blocks or ol.Polygons, or an ol.BlockModel",
    )
    places = read_coordinates(table_of(frame), f"the {noun}s")
    if places.shape[1] != targets.dimension:
        raise InputError(
            f"The {noun}s are {places.shape[1]}D and the targets {targets.dimension}D."
        )
    if unplaced := int((~np.isfinite(places).all(axis=1)).sum()):
        raise InputError(f"A coordinate is missing or infinite in {counted(unplaced, noun)}.")
    return _members(targets, places + _NUDGE[: targets.dimension])


def _members(targets: Regions, places: Array) -> tuple[Integers, Integers]:
    if not len(targets):
        return np.empty(0, np.int64), np.empty(0, np.int64)
    if isinstance(targets, BlockModel):
        return _members_of_model(targets, places)
    if isinstance(targets, Polygons):
        found = []
        for shape in targets._outlines:
            low, high = np.reshape(shape.bounds, (2, 2))
            x, y = places.T
            near = np.flatnonzero((x >= low[0]) & (x <= high[0]) & (y >= low[1]) & (y <= high[1]))
            found.append(near[shapely.contains_xy(shape, places[near])])
    elif targets.count:
        blocks = targets.holding(places)
        return blocks[blocks >= 0], np.flatnonzero(blocks >= 0)
    else:
        to_cells = targets.axes.T / targets.size
        found = KDTree(places @ to_cells).query_ball_point(
            targets.coordinates @ to_cells, 0.5, np.inf
        )
    sizes = [len(rows) for rows in found]
    return np.repeat(np.arange(len(found)), sizes), np.concatenate(found).astype(np.int64)


def _members_of_model(blocks: BlockModel, places: Array) -> tuple[Integers, Integers]:
    """Each place is tried in the first row of the parent that holds it, then the second, and on."""
    grid = blocks.grid
    parents, rows = _members(grid, places)
    order = np.argsort(blocks._parents, kind="stable")
    ends = np.r_[0, np.cumsum(np.bincount(blocks._parents, minlength=len(grid)))]
    tried, stop = ends[parents], ends[parents + 1]
    halves = blocks[list(SIZES[: grid.dimension])].to_numpy() / 2
    halves[halves == np.array(grid.size) / 2] = np.inf  # There the parent has decided already.
    found = [np.empty((2, 0), np.int64)]
    while (left := tried < stop).any():
        tried, stop, rows = tried[left], stop[left], rows[left]
        block = order[tried]
        offsets = (places[rows] - blocks.coordinates[block]) @ grid.axes.T
        inside = (np.abs(offsets) <= halves[block]).all(axis=1)
        found.append(np.array([block[inside], rows[inside]]))
        tried = np.where(inside, stop, tried + 1)
    block, rows = np.hstack(found)
    return block[np.argsort(rows, kind="stable")], np.sort(rows)
