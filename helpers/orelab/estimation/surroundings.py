"""The statistics of the samples around each target."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.chunks import run_chunks
from orelab.estimation.engine.solver import OK, STATUSES, TOO_FEW
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate


def local_statistics(
    samples: pd.DataFrame, value: str, targets: Targets, search: Search | SampleLists
) -> pd.DataFrame:
    """The centre, `samples`, plain `mean`, `variance` (over n − 1) and `status` of each search.

    These are windows that follow the targets, so `fit_proportional_effect` takes the result, and so
    does `ProportionalEffect.ratio`. A variance needs two samples.

    >>> import orelab as ol
    >>> line = pd.DataFrame({"x": [0, 1, 10, 11], "y": 0, "au": [1, 3, 10, 30]})
    >>> local_statistics(line, "au", ol.Points(line[::2]), ol.Search(2)).variance.tolist()
    [2.0, 200.0]
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)

    def work(rows: slice) -> Array:
        return np.array(moments(located.values, neighbours.of(rows).T))

    size = max(1, 200_000 // neighbours.width)
    count, mean, variance = np.hstack(run_chunks(work, len(targets), size, "Local statistics"))
    enough = count >= max(neighbours.least, 2)
    return targets.to_frame().assign(
        samples=count.astype(np.int64),
        mean=np.where(enough, mean, np.nan),
        variance=np.where(enough, variance, np.nan),
        status=STATUSES[np.where(enough, OK, TOO_FEW)],
    )


def moments(values: Array, neighbours: Integers) -> tuple[Integers, Array, Array]:
    """The count, mean and variance of each column of a padded table; 0 where there is none."""
    used = neighbours >= 0
    count, near = used.sum(axis=0), values[neighbours] * used
    mean = near.sum(axis=0) / np.maximum(count, 1)
    return count, mean, np.sum((near - mean) ** 2 * used, axis=0) / np.maximum(count - 1, 1)
