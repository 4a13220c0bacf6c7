"""One kriging system, laid open."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.estimation.engine.factors import covariance_matrix
from orelab.estimation.engine.solver import OK, STATUSES, Solver, report
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate
from orelab.variography.models import Model


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Everything that went into one estimate.

    `samples` lists the samples used, nearest first, under their own row labels, with `distance`
    from the centre, `covariance` to the target and `weight`. `matrix` and `right_hand_side` are
    the whole system in that order: in ordinary kriging their last row holds the weights to a sum
    of one, and the last unknown is `lagrange`. `points` stand for the target.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2.0, 6.0]})
    >>> why = explain(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Spherical(1, 50))
    >>> why.samples.weight.round(6).tolist(), why.matrix.shape, why.status
    ([0.5, 0.5], (3, 3), 'ok')
    """

    samples: pd.DataFrame
    points: pd.DataFrame
    matrix: Array
    right_hand_side: Array
    weights: Array
    lagrange: float
    block_variance: float
    estimate: float
    variance: float
    status: str

    def __repr__(self) -> str:
        heading = (
            f"estimate {self.estimate:.5g}, variance {self.variance:.5g}, status {self.status}"
        )
        return f"{heading}\n{self.samples.to_string(max_rows=30, float_format='{:.6g}'.format)}"


def explain(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | SampleLists | None = None,
    *,
    target: Any = None,
    mean: float | None = None,
    positive_weights: bool = False,
) -> Explanation:
    """The samples, system and weights behind one row of `krige`, given the same arguments.

    `target` is that row's label. It can be left out if there is only one.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> point = ol.Points(pd.DataFrame({"x": [5], "y": [0]}))
    >>> why = explain(samples, "au", point, ol.Spherical(1, 100))
    >>> np.linalg.solve(why.matrix, why.right_hand_side)[:2].round(3), why.weights.round(3)
    (array([0.751, 0.249]), array([0.751, 0.249]))
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)
    label = targets.index[0] if target is None and len(targets) == 1 else target
    position = targets.position(label)
    solver = Solver(located, targets, model, neighbours, mean, positive_weights)
    solved = solver.solve(slice(position, position + 1))
    estimate = solved.estimate(located.values, solver.mean)
    report(solver, solved.status, estimate)

    used = np.flatnonzero(solved.samples[:, 0] >= 0)
    places = (located.local + located.origin)[solved.samples[used, 0], : located.dimension]
    distance = np.linalg.norm(places - targets.coordinates[position], axis=1)
    used = used[np.argsort(distance, kind="stable")]
    numbers, side = solved.samples[used, 0], solved.covariances[used, 0]
    weights = solved.weights[used, 0] if solved.status[0] == OK else np.full(len(used), np.nan)
    table = located.table(numbers).assign(**{value: located.values[numbers]})
    table = table.assign(distance=np.sort(distance), covariance=side, weight=weights)
    matrix = covariance_matrix(model, located.local[numbers])
    if mean is None:
        matrix, side = np.pad(matrix, (0, 1), constant_values=1), np.r_[side, 1]
        matrix[-1, -1] = 0
    lagrange, own, variance = solved.lagrange[0], solved.block_variance[0], solved.variance[0]
    scalars = float(lagrange), float(own), float(estimate[0]), float(variance)
    points, status = targets.points_of(label), STATUSES[solved.status[0]]
    return Explanation(table, points, matrix, side, weights, *scalars, status)
