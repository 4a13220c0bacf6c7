"""From values on a fine grid to their means over blocks and polygons."""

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
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks

# A node on a boundary goes to the side just above it, so that neighbours never share or miss it.
_NUDGE = np.array([1e-6, 0.618e-6, 1e-6])


@overload
def average(nodes: pd.DataFrame, value: str, targets: Blocks | Polygons) -> "pd.Series[float]": ...  # type: ignore[overload-overlap]
@overload
def average(
    nodes: pd.DataFrame, value: Sequence[object], targets: Blocks | Polygons
) -> pd.DataFrame: ...
def average(
    nodes: pd.DataFrame, value: str | Sequence[object], targets: Blocks | Polygons
) -> "pd.Series[float] | pd.DataFrame":
    """The plain mean of the rows inside each target: its true grade, if the rows are exhaustive.

    A list of columns gives a frame. A target that holds no value gets NaN, with a warning.

    >>> nodes = pd.DataFrame({"x": [1, 2, 12], "y": 5, "au": [1.0, 3.0, 7.0]})
    >>> average(nodes, "au", Blocks((0, 0), 10, (2, 1))).tolist()
    [2.0, 7.0]
    """
    pairs = rows_inside(nodes, targets, "node")
    names = [value] if isinstance(value, str) else list(value)
    named = nodes.rename(columns=str)  # Realisations are numbered.
    values = np.column_stack([number_column(named, str(name), "the nodes") for name in names])
    inside = csr_array((np.ones(len(pairs[0])), pairs), shape=(len(targets), len(nodes)))
    known = np.isfinite(values)
    counts = inside @ known.astype(np.float64)
    if empty := int((counts == 0).any(axis=1).sum()):
        warn(f"No mean for {counted(empty, 'target')} with no value inside.")
    means = inside @ np.where(known, values, 0) / np.where(counts, counts, np.nan)
    table = pd.DataFrame(means, targets.index, names)
    return table[value] if isinstance(value, str) else table


def rows_inside(
    frame: pd.DataFrame, targets: Blocks | Polygons, noun: str
) -> tuple[Integers, Integers]:
    """Pairs of a target and a row inside it, by position. `noun` names a row in messages."""
    require_type(targets, "targets", (Blocks, Polygons), "ol.Blocks or ol.Polygons")
    places = read_coordinates(frame, f"the {noun}s")
    if places.shape[1] != targets.dimension:
        raise InputError(
            f"The {noun}s are {places.shape[1]}D and the targets {targets.dimension}D."
        )
    if unplaced := int((~np.isfinite(places).all(axis=1)).sum()):
        raise InputError(f"A coordinate is missing or infinite in {counted(unplaced, noun)}.")
    return _members(targets, places + _NUDGE[: targets.dimension])


def _members(targets: Blocks | Polygons, places: Array) -> tuple[Integers, Integers]:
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
