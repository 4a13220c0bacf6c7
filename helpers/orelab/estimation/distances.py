"""Estimates that weigh samples by distance alone."""

from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_between
from orelab.core.chunks import run_chunks
from orelab.estimation.cross_validation import left_out
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.solver import OK, STATUSES, TOO_FEW
from orelab.estimation.kriging import neighbours_of_targets, require_targets
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.geometry.targets import Support, Targets
from orelab.samples.located import Located, locate


def inverse_distance(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    search: Search | SampleLists | None = None,
    *,
    power: float = 2,
) -> pd.DataFrame:
    """The mean of the samples found, weighted by 1 / distance ^ `power`.

    If the search has an Ellipsoid, distances are measured in units of it. A block or polygon is the
    mean over its points, all of which use the samples found from its centre. A point on a sample
    takes that sample's value, unless the power is 0, which is a plain moving average.

    The result has the centre, the `estimate`, the number of `samples`, the plain `distance` to the
    closest of them, and the `status`.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [10, -20], "y": 0, "au": [1.0, 6.0]})
    >>> inverse_distance(samples, "au", ol.Points(pd.DataFrame({"x": [0], "y": 0}))).round(6)
         x    y  estimate  samples  distance status
    0  0.0  0.0       2.0        2      10.0     ok
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)
    return _estimates(located, targets, neighbours, _Weighting(search, power))


def nearest_neighbour(
    samples: pd.DataFrame, value: str, targets: Targets, radius: float | Ellipsoid | None = None
) -> pd.DataFrame:
    """The value of the sample nearest to each centre, with the columns of `inverse_distance`.

    It is a poor estimate of any one block, but it does not smooth, and its mean is declustered.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [2, 13], "y": 5, "au": [1.0, 6.0]})
    >>> nearest_neighbour(samples, "au", ol.Blocks((0, 0), 10, (3, 1)), 10).estimate.tolist()
    [1.0, 6.0, nan]
    """
    require_targets(targets, getattr(targets, "dimension", 0))
    return inverse_distance(samples, value, targets.centres, Search(1, radius=radius))


def inverse_distance_weights(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    search: Search | SampleLists | None = None,
    *,
    power: float = 2,
    target: Any = None,
) -> pd.DataFrame:
    """The samples behind one row of `inverse_distance`, nearest first, under their own labels.

    `target` is that row's label, and can be left out if there is only one. `distance` is the plain
    one to the centre. `weight` is NaN if the search found too few samples.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [10, -20], "y": 0, "au": [1.0, 6.0]})
    >>> inverse_distance_weights(samples, "au", ol.Points(pd.DataFrame({"x": [0], "y": 0})))
        x  y   au  distance  weight
    0  10  0  1.0      10.0     0.8
    1 -20  0  6.0      20.0     0.2
    """
    located, weighting = locate(samples, value), _Weighting(search, power)
    neighbours = neighbours_of_targets(located, targets, search)
    position = targets.position(
        targets.index[0] if target is None and len(targets) == 1 else target
    )
    table = neighbours.of(rows := slice(position, position + 1))
    lags, found = _lags(located, targets, rows, table), table >= 0
    weights = weighting.of(lags, found, targets.support(position))[found]
    rows_found = located.table(table[found]).assign(
        **{value: located.values[table[found]]},
        distance=np.linalg.norm(lags[found], axis=1),
        weight=weights if found.sum() >= neighbours.least else np.nan,
    )
    return rows_found.sort_values("distance", kind="stable")


def cross_validate_inverse_distance(
    samples: pd.DataFrame,
    value: str,
    search: Search | None = None,
    *,
    power: float = 2,
    by: str | None = None,
) -> pd.DataFrame:
    """As `cross_validate`, but with no variance: each sample, or each hole, from the others.

    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [2.0, 7.0, 6.0]})
    >>> cross_validate_inverse_distance(line, "au").error.round(6).tolist()
    [4.8, -3.0, 0.0]
    """
    located = locate(samples, value)
    targets, neighbours, _ = left_out(located, search, by)
    found = _estimates(located, targets, neighbours, _Weighting(search, power))
    order = np.argsort(located.rows)
    return located.table(order).assign(
        observed=located.values[order],
        estimate=found.estimate.to_numpy(),
        error=found.estimate.to_numpy() - located.values[order],
        **{name: found[name].to_numpy() for name in ("samples", "distance", "status")},
    )


class _Weighting:
    """A power, and the frame in which distances are raised to it."""

    def __init__(self, search: Search | SampleLists | None, power: float) -> None:
        radius = search.radius if isinstance(search, Search) else None
        self._frame = reducer(radius) * radius.major if isinstance(radius, Ellipsoid) else np.eye(3)
        self._power = require_between(power, "power", 0, 100)

    def of(self, lags: Array, found: Mask, support: Support) -> Array:
        """Each target's weights, from the lags between its centre and its samples."""
        reduced, weights = lags @ self._frame.T, np.zeros(found.shape)
        for offset, share in zip(support.offsets @ self._frame.T, support.shares, strict=True):
            apart = reduced - offset
            weights += share * self._of_point(
                np.sqrt(np.einsum("ijk,ijk->ij", apart, apart)), found
            )
        return weights

    def _of_point(self, distances: Array, found: Mask) -> Array:
        """Taken relative to the nearest sample, so that no power overflows."""
        apart = np.where(found, np.maximum(distances, 1e-300), 1e300)
        nearest = apart.min(axis=1, keepdims=True)
        weights = (nearest / apart) ** self._power * found
        if self._power:
            weights = np.where(nearest <= SAME_PLACE, apart == nearest, weights)
        return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1)


def _estimates(
    samples: Located, targets: Targets, neighbours: Neighbours, weighting: _Weighting
) -> pd.DataFrame:
    estimate, distance = np.zeros((2, len(targets)))
    used = np.empty(len(targets), np.int64)

    def work(rows: slice) -> None:
        table = neighbours.of(rows)
        lags, found = _lags(samples, targets, rows, table), table >= 0
        used[rows] = found.sum(axis=1)
        distance[rows] = np.where(found, np.linalg.norm(lags, axis=2), np.inf).min(axis=1)
        for run, support in targets.runs(rows):
            weights = weighting.of(lags[run], found[run], support)
            estimate[rows][run] = (weights * samples.values[table[run]]).sum(axis=1)

    run_chunks(work, len(targets), max(1, 200_000 // neighbours.width), "Inverse distance")
    enough = used >= neighbours.least
    return targets.to_frame().assign(
        estimate=np.where(enough, estimate, np.nan),
        samples=used,
        distance=np.where(used, distance, np.nan),
        status=STATUSES[np.where(enough, OK, TOO_FEW)],
    )


def _lags(samples: Located, targets: Targets, rows: slice, table: Integers) -> Array:
    return samples.local[table] - (in_space(targets.coordinates[rows]) - samples.origin)[:, None]
