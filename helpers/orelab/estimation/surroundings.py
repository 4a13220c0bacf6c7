"""The statistics of the samples around each target."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from orelab.estimation.engine.method import Columns, Weighed, Worker
from orelab.estimation.engine.near import Near, Weights, moments
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.statuses import OK, TOO_FEW
from orelab.estimation.estimator import Method
from orelab.estimation.running import table_from
from orelab.estimation.search import AnySearch, SampleLists, Search
from orelab.geometry.targets import Targets


@dataclass(frozen=True, repr=False)
class _Statistics(Method):
    search: AnySearch
    orientation: Any = None

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        def weigh(near: Near) -> Weighed:
            count, *both = moments(scene.data.grades[0], near.picks)
            status = np.where(count < 2, TOO_FEW, near.status)
            mean, variance = np.where(status == OK, both, np.nan)
            even = Weights(near.samples, near.picks, near.used / np.maximum(count, 1), status)
            columns: Columns = {"samples": count, "mean": mean, "variance": variance}
            return Weighed(even, mean[None], columns)

        return Worker(weigh, max(1, 100_000 // neighbours.width))


def local_statistics(
    samples: pd.DataFrame, value: str, targets: Targets, search: Search | SampleLists
) -> pd.DataFrame:
    """The plain mean and variance of the samples that a search finds round each target.

    These are windows that follow the targets, so `fit_proportional_effect` takes the result, and so
    does `ProportionalEffect.ratio`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`.
    search
        Which samples belong to each target's window.

    Returns
    -------
    The centre, the number of `samples`, their `mean`, their `variance` (over n − 1) and the
    `status`. A target needs two samples.

    Examples
    --------
    >>> import orelab as ol
    >>> line = pd.DataFrame({"x": [0, 1, 10, 11], "y": 0, "au": [1, 3, 10, 30]})
    >>> local_statistics(line, "au", ol.Points(line[::2]), ol.Search(2)).variance.tolist()
    [2.0, 200.0]
    """
    return table_from(samples, value, targets, _Statistics(search)).drop(columns="estimate")
