"""Giving each target the grade of the nearest sample."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from orelab.estimation.engine.method import Weighed, Worker
from orelab.estimation.engine.near import Near, Weights, lengths, turned
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.estimator import Method
from orelab.estimation.methods.inverse_distance import InverseDistance, by_distance
from orelab.estimation.search import AnySearch, Search


@dataclass(frozen=True, repr=False)
class NearestNeighbour(Method):
    """The grade of the sample that is nearest to each target's centre.

    It is a poor estimate of any one block. But it does not smooth, and its mean is declustered, so
    it is the usual check on other estimates. Its columns are those of `InverseDistance`.

    Parameters
    ----------
    search
        How far to look, as in `Search(radius=50)`. With an Ellipsoid, nearness is measured in units
        of it. `min_samples` and `min_holes` still apply. By default there is no limit.
    orientation
        Local angles for the search's ellipsoid, where the ore bends: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> samples = pd.DataFrame({"x": [2, 13], "y": 5, "au": [1.0, 6.0]})
    >>> nearest = NearestNeighbour(ol.Search(radius=10))
    >>> ol.estimate(samples, "au", ol.Blocks((0, 0), 10, (3, 1)), nearest).estimate.tolist()
    [1.0, 6.0, nan]
    """

    search: AnySearch = None
    _: KW_ONLY
    orientation: Any = None

    _COLUMNS = InverseDistance._COLUMNS

    def _narrowed(self, search: AnySearch) -> AnySearch:
        if isinstance(search := search or Search(), Search) and search.min_holes == 1:
            return replace(search, max_samples=search.min_samples)
        return search

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        def weigh(near: Near) -> Weighed:
            apart = lengths(turned(near.metric(scene.search), near.lags))
            first = np.where(near.used, apart, np.inf).astype(np.float32).argmin(axis=0)
            chosen = np.arange(len(apart))[:, None] == first
            kept = Weights(
                np.where(chosen, near.samples, -1), near.picks, 1.0 * chosen, near.status
            )
            return by_distance(scene, near, kept)

        return Worker(weigh, max(1, 100_000 // neighbours.width))
