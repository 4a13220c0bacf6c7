"""Letting high grades count in full close by, and cut further off."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_positive
from orelab.core.chunks import run_chunks
from orelab.estimation.engine.solver import Solver, report
from orelab.estimation.kriging import neighbours_of_targets, result_frame, results_of
from orelab.estimation.search import Search
from orelab.geometry.coordinates import in_space
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension, require_reach
from orelab.geometry.targets import Targets
from orelab.samples.located import locate
from orelab.variography.models import Model


def krige_restricted(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | None = None,
    *,
    level: float,
    reach: float | Ellipsoid,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """As `krige`, but a grade above `level` is cut to it for targets beyond `reach` of the sample.

    The reach is measured to a target's centre. Unless a high sample has a negative weight, the
    estimate lies between the cut and the uncut one: like a cut, it removes metal. The other
    columns are those of plain kriging.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 50], "y": 0, "au": [100, 2]})
    >>> points = ol.Points(pd.DataFrame({"x": [5, 40], "y": 0}))
    >>> kriged = krige_restricted(samples, "au", points, ol.Nugget(1), level=10, reach=15)
    >>> kriged.estimate.round(6).tolist()
    [51.0, 6.0]
    """
    located = locate(samples, value)
    require_dimension(reach := require_reach(reach, "reach"), located.dimension, "reach")
    excess = (located.values - require_positive(level, "level")).clip(0)
    neighbours = neighbours_of_targets(located, targets, search)
    solver = Solver(located, targets, model, neighbours, positive_weights=positive_weights)

    def work(rows: slice) -> Array:
        solved = solver.solve(rows)
        lags = located.local[solved.samples] - (
            in_space(targets.coordinates[rows]) - located.origin
        )
        beyond = np.linalg.norm(lags @ reducer(reach).T, axis=2) > 1 + 1e-9
        columns = results_of(solver, solved)
        columns[0] -= np.sum(solved.weights * excess[solved.samples] * beyond, axis=0)
        return columns

    table = np.hstack(run_chunks(work, len(targets), solver.chunk, "Kriging", solver.threaded))
    report(solver, table[-1].astype(np.int64), table[0])
    return result_frame(targets.to_frame(), table)
