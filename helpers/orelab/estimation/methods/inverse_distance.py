"""Weighing samples by their distance alone."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_between
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.estimation.engine import straddling
from orelab.estimation.engine.method import Columns, Weighed, Worker
from orelab.estimation.engine.near import Near, Weights, lengths, turned
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.estimator import Method
from orelab.estimation.search import AnySearch
from orelab.geometry.coordinates import SAME_PLACE


@dataclass(frozen=True, repr=False)
class InverseDistance(Method):
    """The mean of the samples found, weighted by 1 / distance ^ `power`.

    A block or polygon is the mean over its points, all of which use the samples found from its
    centre. A point on a sample takes that sample's grade. The result has the `estimate`, the number
    of `samples`, and the plain `distance` to the closest of them. It has no variance.

    Parameters
    ----------
    search
        Which samples each target uses. By default it uses them all. If the search has an
        Ellipsoid, distances are measured in units of that ellipsoid.
    power
        From 0 to 100. A high power gives nearly all the weight to the nearest sample, and 0 is a
        plain moving average.
    orientation
        Local angles for the search's ellipsoid, where the ore bends: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> samples = pd.DataFrame({"x": [10, -20], "y": 0, "au": [1.0, 6.0]})
    >>> point = ol.Points(pd.DataFrame({"x": [0], "y": 0}))
    >>> ol.estimate(samples, "au", point, InverseDistance(power=2)).round(6)
         x    y  estimate  samples  distance status
    0  0.0  0.0       2.0        2      10.0     ok
    """

    search: AnySearch = None
    power: float = 2
    _: KW_ONLY
    orientation: Any = None

    _COLUMNS: ClassVar[straddling.Rules] = {"distance": straddling.least}

    def __post_init__(self) -> None:
        if isinstance(self.search, int | float):
            raise InputError(f"The first argument is the search. Write power={self.search}.")
        super().__post_init__()
        settle(self, power=require_between(self.power, "power", 0, 100))

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        def weigh(near: Near) -> Weighed:
            frames, weights = near.metric(scene.search), np.zeros(near.used.shape)
            lags = turned(frames, near.lags)
            for run, (offsets, shares) in scene.targets.runs(near.rows):
                points = turned(frames[:, :, run], offsets.T[:, :, None])
                around, used = lags[:, :, run], near.used[:, run]
                for at, share in enumerate(shares):
                    apart = lengths(around - points[:, at, None])
                    weights[:, run] += share * self._of_point(apart, used)
            return by_distance(scene, near, Weights(near.samples, near.picks, weights, near.status))

        return Worker(weigh, max(1, 100_000 // neighbours.width))

    def _of_point(self, distances: Array, used: Mask) -> Array:
        """Taken relative to the nearest sample, so that no power overflows."""
        apart = np.where(used, np.maximum(distances, 1e-300), 1e300)
        nearest = apart.min(axis=0)
        weights = (nearest / apart) ** self.power * used
        if self.power:
            weights = np.where(nearest <= SAME_PLACE, apart == nearest, weights)
        return weights / np.maximum(weights.sum(axis=0), 1)


def by_distance(scene: Scene, near: Near, weights: Weights) -> Weighed:
    """The estimates and columns of a method that has no model."""
    closest = np.where(weights.samples >= 0, near.distances(), np.inf).min(axis=0)
    columns: Columns = {"samples": weights.counts}
    columns["distance"] = np.where(np.isfinite(closest), closest, np.nan)
    return Weighed(weights, np.array([*map(weights.estimate, scene.data.grades)]), columns)
