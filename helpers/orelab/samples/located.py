"""Samples made ready for spatial work: finite, distinct, and in an order of their own."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column, require_columns, require_weights
from orelab.core.errors import InputError, counted, warn
from orelab.core.labels import Weights, weights_in
from orelab.geometry.coordinates import SAME_PLACE, in_space, read_coordinates

_ASKEW = np.sqrt([2, 3, 5]) / np.sqrt(10)  # A direction along which no two nodes of a grid line up.


@dataclass(frozen=True)
class Located:
    """Usable samples sorted by x, then y, then z, so that no result depends on the row order."""

    frame: pd.DataFrame
    dimension: int
    origin: Array  # The lowest x, y and z. Rotating about it keeps UTM coordinates precise.
    local: Array  # (n, 3), from the origin.
    values: Array
    rows: Integers  # For each sample, the first row of the frame that went into it.
    of_row: Integers  # For each row of the frame, its sample, or -1 if it was left out.

    def __len__(self) -> int:
        return len(self.values)

    def groups(self, column: str) -> Integers:
        """A code for each sample's value in a column, such as its hole."""
        require_columns(self.frame, [column], "the samples")
        names = self.frame[column][self.of_row >= 0]
        if missing := int(names.isna().sum()):
            raise InputError(
                f"Column '{column}' is empty for {counted(missing, 'sample')}. Name them, or "
                "leave them out."
            )
        codes = np.full(len(self), len(names))
        np.minimum.at(codes, self.of_row[self.of_row >= 0], pd.factorize(names, sort=True)[0])
        return codes

    def weights(self, weights: Weights) -> Array:
        """Each sample's declustering weight. Merged samples add theirs."""
        used, name = self.of_row >= 0, weights if isinstance(weights, str) else "weights"
        given = require_weights(weights_in(self.frame, weights)[used], name)
        return np.asarray(np.bincount(self.of_row[used], given), np.float64)

    def column(self, name: str) -> Array:
        """Each sample's value in another column. Merged samples average theirs."""
        used = self.of_row >= 0
        return self.merged(number_column(self.frame, name, "the samples")[used])

    def merged(self, values: Array) -> Array:
        """Each sample's mean of these values, which are given for the rows that were kept."""
        sample = self.of_row[self.of_row >= 0]
        return np.bincount(sample, values) / np.bincount(sample)

    def table(self, samples: Integers) -> pd.DataFrame:
        """Coordinates, and the hole if there is one, under the frame's own row labels."""
        columns = [*"xyz"[: self.dimension], *(["hole"] if "hole" in self.frame.columns else [])]
        return self.frame[columns].iloc[self.rows[samples]].copy()


def usable_rows(samples: pd.DataFrame, value: str, *also: str) -> tuple[Integers, Array, Array]:
    """Positions, coordinates and values of the rows that have them all. Warns of the others.

    A row must `also` have a value in these columns.
    """
    coordinates = read_coordinates(samples, "the samples")
    values = number_column(samples, value, "the samples")
    for other in also:
        values[~np.isfinite(number_column(samples, other, "the samples"))] = np.nan
    value = "' or '".join([value, *also])
    placed = np.isfinite(coordinates).all(axis=1)
    rows = np.flatnonzero(placed & np.isfinite(values))
    if not len(rows):
        raise InputError(
            f"There is no usable sample: none of the {counted(len(samples), 'row')} has both "
            f"finite coordinates and a value of '{value}'."
        )
    if len(rows) < len(samples):
        faults = {
            "a missing or infinite coordinate": int((~placed).sum()),
            f"no value of '{value}'": int(placed.sum()) - len(rows),
        }
        reasons = ", ".join(f"{count:,} with {fault}" for fault, count in faults.items() if count)
        warn(
            f"Left out {len(samples) - len(rows):,} of {len(samples):,} samples: {reasons}.",
            "samples left out",
            len(samples) - len(rows),
        )
    return rows, coordinates[rows], values[rows]


def locate(samples: pd.DataFrame, value: str, *also: str) -> Located:
    """Leave out unusable rows and average coincident ones, with a warning for each."""
    rows, coordinates, values = usable_rows(samples, value, *also)
    order = np.lexsort((values, *coordinates.T[::-1]))
    rows, values, places = rows[order], values[order], in_space(coordinates[order])
    origin = places.min(axis=0)
    local = places - origin
    _, first, sample, sizes = np.unique(
        _places(local), return_index=True, return_inverse=True, return_counts=True
    )
    if len(first) < len(rows):
        warn(
            f"Merged {counted(int(sizes[sizes > 1].sum()), 'sample')} at the same coordinates into "
            f"{int((sizes > 1).sum()):,}, by averaging '{value}'.",
            "samples merged",
            sizes[sizes > 1].sum(),
        )
    of_row, first_rows = np.full(len(samples), -1), np.full(len(first), len(samples))
    of_row[rows] = sample
    np.minimum.at(first_rows, sample, rows)
    means = np.bincount(sample, values) / sizes
    return Located(samples, coordinates.shape[1], origin, local[first], means, first_rows, of_row)


def distinct_places(points: Array) -> tuple[Integers, Integers]:
    """One point for each place, in sorted order, and the place of every point."""
    order, place = np.lexsort(points.T[::-1]), np.empty(len(points), np.int64)
    _, first, place[order] = np.unique(_places(points[order]), True, True)
    return order[first], place


def _places(local: Array) -> Integers:
    """One label for each group of coincident samples, given in sorted order."""
    new = np.r_[True, (np.diff(local, axis=0) != 0).any(axis=1)]
    distinct, place = local[new], np.cumsum(new) - 1
    along = (distinct * _ASKEW).sum(axis=1)  # Close points are close along any line.
    order = np.argsort(along)
    close = np.diff(along[order]) <= 2 * SAME_PLACE
    if not close.any():
        return place
    suspects = order[np.r_[close, False] | np.r_[False, close]]
    tree = KDTree(distinct[suspects], balanced_tree=False)
    pairs = suspects[tree.query_pairs(SAME_PLACE, output_type="ndarray")]
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(distinct),) * 2)
    return connected_components(graph, directed=False)[1][place]


def sample_spacing(samples: Located) -> float:
    """The median distance from a sample to its nearest neighbour."""
    some = samples.local[:: max(1, len(samples) // 5000)]
    return float(np.median(KDTree(samples.local).query(some, k=2)[0][:, 1]))
