"""The neighbours of a run of targets, and their weights: what every method works with.

The last axis of every array here is the target.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.compiled import fresh
from orelab.estimation.engine.lanes import coincident, gather_lags, weighted_sums
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.statuses import OK, TOO_FEW, TOO_FEW_HOLES
from orelab.estimation.search import AnySearch, Search
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.ellipsoid import Ellipsoid, reducer, scaled
from orelab.geometry.targets import Targets
from orelab.samples.located import Located


class Near(NamedTuple):
    rows: slice  # The targets.
    samples: Integers  # (neighbours, targets), padded at the end with -1.
    picks: Integers  # Where to read each neighbour's grade: `samples`, unless some are restricted.
    lags: Array  # (3, neighbours, targets), from each target's centre.
    used: Mask
    counts: Integers
    on: Integers  # The neighbour that lies on the target's centre, or -1.
    status: Integers  # OK, unless the search found too little.
    axes: Array | None  # (3, 3, targets): each target's own major, middle and minor axis.

    @classmethod
    def find(
        cls, samples: Located, targets: Targets, neighbours: Neighbours, rows: slice
    ) -> "Near":
        table = np.ascontiguousarray(neighbours.of(rows), np.int64)
        centres = in_space(targets.coordinates[rows]) - samples.origin
        numbers, lags = table.T.copy(), gather_lags(samples.local, centres, table)
        counts = _counted(used := numbers >= 0)
        status = np.where(counts >= neighbours.least, OK, TOO_FEW)
        if neighbours.least_holes > 1 and neighbours.holes is not None:
            few = count_holes(neighbours.holes, numbers) < neighbours.least_holes
            status[few & (status == OK)] = TOO_FEW_HOLES
        axes = None if neighbours.axes is None else neighbours.axes[rows].transpose(1, 2, 0).copy()
        on = coincident(lags, numbers, SAME_PLACE)
        return cls(rows, numbers, numbers, lags, used, counts, on, status, axes)

    def distances(self) -> Array:
        """The plain distance to each neighbour, and infinity for the padding."""
        return np.where(self.used, lengths(self.lags), np.inf)

    def frames(self, reach: float | Ellipsoid) -> Array:
        """(3, 3, targets): the matrices that make a unit sphere of the reach, turned as need be."""
        frame = reducer(reach)
        if self.axes is None:
            return np.broadcast_to(frame[:, :, None], (3, 3, len(self.counts)))
        return self.axes * np.linalg.norm(frame, axis=1)[:, None, None]

    def metric(self, search: AnySearch) -> Array:
        """The frames in which the search measures, scaled so that its major axis is true."""
        radius = search.radius if isinstance(search, Search) else None
        return self.frames(scaled(radius, 1 / radius.major) if isinstance(radius, Ellipsoid) else 1)


@dataclass
class Weights:
    """What a method makes of the neighbours. The rows are those of their `Near`."""

    samples: Integers  # -1 for the padding, and for a neighbour that the method dropped.
    picks: Integers
    weights: Array
    status: Integers

    @property
    def counts(self) -> Integers:
        return _counted(self.samples >= 0)

    def estimate(self, values: Array, mean: float | None = None) -> Array:
        """The weighted sum. What the weights lack of 1 goes to the `mean`, if there is one."""
        # Working from the heaviest sample's value returns a datum, or a constant, exactly.
        base, rest = weighted_sums(*map(fresh, (values, self.picks, self.weights)))
        estimate = base + rest
        if mean is not None:
            estimate += (1 - self.weights.sum(axis=0)) * (mean - base)
        estimate[self.status != OK] = np.nan
        return estimate


def _counted(used: Mask) -> Integers:
    return np.full(used.shape[1], len(used)) if used.all() else used.sum(axis=0)


def turned(frames: Array, lags: Array) -> Array:
    """(3, neighbours, targets) lags, each in its target's frame."""
    return (
        frames[:, 0, None] * lags[0] + frames[:, 1, None] * lags[1] + frames[:, 2, None] * lags[2]
    )


def lengths(lags: Array) -> Array:
    return np.sqrt(np.einsum("ait,ait->it", lags, lags))


def count_holes(holes: Integers, samples: Integers) -> Integers:
    """How many different holes each target's samples come from."""
    codes = np.sort(np.where(samples >= 0, holes[samples], -1), axis=0)
    return (np.diff(codes, axis=0, prepend=-1) > 0).sum(axis=0)


def moments(values: Array, neighbours: Integers) -> tuple[Integers, Array, Array]:
    """The count, mean and variance of each column of a padded table; 0 where there is none."""
    used = neighbours >= 0
    count, near = used.sum(axis=0), values[neighbours] * used
    mean = near.sum(axis=0) / np.maximum(count, 1)
    return count, mean, np.sum((near - mean) ** 2 * used, axis=0) / np.maximum(count - 1, 1)
