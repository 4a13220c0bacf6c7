"""Simple kriging, ordinary kriging, and kriging with a drift."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_number
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.estimation.engine import straddling
from orelab.estimation.engine.drift import Drift
from orelab.estimation.engine.method import Weighed, Worker, with_estimate
from orelab.estimation.engine.near import Near
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.solver import Solution, Solver
from orelab.estimation.engine.statuses import OK, report_negatives
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.estimator import Method
from orelab.estimation.search import AnySearch
from orelab.geometry.coordinates import AXES
from orelab.variography.models import Model, require_model

AGAINST_NEGATIVES = " To prevent them, pass positive_weights=True."
_WITH_DRIFT = " A drift extrapolates: widen the search, or take a term out of the drift."


def _spread(parts: straddling.Parts) -> Array:
    """The variance of each part's estimate, times its share."""
    own, error, lagrange = map(parts.column, ("block_variance", "variance", "lagrange"))
    return parts.shares * (own - error - 2 * lagrange).clip(0)


@dataclass(frozen=True, repr=False)
class Kriging(Method):
    """Kriging: the weighted mean of the samples that has the least expected squared error.

    It is ordinary kriging unless you give a `mean` or a `drift`. Its result has these columns:

    estimate
        The grade at a point, or the mean grade of a block or polygon.
    variance
        The kriging variance: the expected squared error.
    samples
        How many samples were used.
    slope
        The slope of the regression of the true grade on the estimate. 1 is ideal.
    efficiency
        1 − variance / block_variance, or NaN if block_variance is 0.
    lagrange
        The Lagrange multiplier that holds the weights to a sum of 1. It is 0 in simple kriging.
    block_variance
        The model's variance of the target's true grade.

    Parameters
    ----------
    model
        The variogram model. With a drift, it is the model of what is left when the drift is taken
        away.
    search
        Which samples each target uses: a Search, or SampleLists. By default it uses them all.
    mean
        The known mean grade, for simple kriging.
    drift
        The names of columns with which the mean grade changes in a straight line, within each
        neighbourhood. "x", "y" and "z" give a trend across the ground (universal kriging). Any
        other column is an external drift, which both the samples and the targets must have. A
        target whose samples cannot fit the drift has the status "cannot fit drift".
    positive_weights
        If True, samples that get a negative weight are dropped, and the target is kriged again
        until there are none. That prevents negative grades, and costs some precision.
    orientation
        Local angles, where the ore bends: a frame with `azimuth`, `dip` and `rake` in degrees. Its
        rows belong to the targets with the same labels. If it has `x`, `y` and `z` too, each target
        takes the nearest row, which also serves a cross-validation. At each target the angles
        replace those of the search's ellipsoid, and of the model's longest ellipsoid. The model's
        other structures turn with that one. A parent block takes the angles of its largest
        sub-block in the domain, and the mean of their drifts.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1.0, 2.0, 3.0]})
    >>> beyond, model = ol.Points(pd.DataFrame({"x": [30], "y": 0})), ol.Nugget(1)
    >>> ol.estimate(samples, "au", beyond, Kriging(model)).estimate.round(6).tolist()
    [2.0]
    >>> ol.estimate(samples, "au", beyond, Kriging(model, drift=["x"])).estimate.round(6).tolist()
    [4.0]
    """

    model: Model
    search: AnySearch = None
    _: KW_ONLY
    mean: float | None = None
    drift: Sequence[str] = ()
    positive_weights: bool = False
    orientation: Any = None

    _POSITIONAL = 2
    _COLUMNS: ClassVar[straddling.Rules] = {
        **dict.fromkeys(("variance", "block_variance", "lagrange"), straddling.variance),
        "slope": straddling.weighted(_spread),
        "efficiency": straddling.weighted(lambda each: each.shares * each.column("block_variance")),
    }

    def __post_init__(self) -> None:
        require_model(self.model)
        super().__post_init__()
        drift = [self.drift] if isinstance(self.drift, str) else self.drift
        drift = () if drift is None else drift
        if not np.iterable(drift) or not all(isinstance(name, str) for name in drift):
            raise InputError(f'drift must list column names, as ["x", "y"] does, not {drift!r}.')
        settle(
            self, drift=tuple(dict.fromkeys(drift)), positive_weights=bool(self.positive_weights)
        )
        if self.mean is not None:
            settle(self, mean=require_number(self.mean, "mean"))
            if self.drift:
                raise InputError("Give mean or drift, not both: a drift is an unknown mean.")

    @property
    def _models(self) -> tuple[Model]:
        return (self.model,)

    @property
    def _of_targets(self) -> tuple[str, ...]:
        return tuple(name for name in self.drift if name not in AXES)

    @property
    def _for_one_grade(self) -> bool:
        return self.mean is not None

    def _data(self, task: Task) -> Data:
        if itself := set(task.values) & set(self._of_targets):
            raise InputError(f"'{itself.pop()}' cannot be the drift of its own estimate.")
        return task.data(*self._of_targets)

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        data, targets = scene.data, scene.targets
        drift = Drift(self.drift, targets, data.columns, scene.columns) if self.drift else None
        options = self.mean, self.positive_weights, drift
        solver = Solver(data.samples, targets, self.model, neighbours, *options)

        def weigh(near: Near) -> Weighed:
            solved = solver.solve(near)
            estimates = np.array([solved.estimate(each, self.mean) for each in data.grades])
            return Weighed(solved, estimates, kriging_columns(solved))

        return Worker(weigh, solver.chunk, solver.threaded)

    def _finish(
        self, table: pd.DataFrame, estimates: Array, data: Data, grade: int
    ) -> pd.DataFrame:
        if (self.mean or 0) >= 0:
            advice = _WITH_DRIFT if self.drift else AGAINST_NEGATIVES
            report_negatives(data.grades[grade], estimates, advice)
        return with_estimate(table, estimates)


def kriging_columns(solved: Solution) -> dict[str, Any]:
    own, unknown = solved.block_variance, np.full(len(solved.status), np.nan)
    return {
        "variance": solved.variance,
        "samples": solved.counts,
        "slope": np.where(solved.status == OK, solved.slope(), np.nan),
        "efficiency": 1 - np.divide(solved.variance, own, out=unknown, where=own > 0),
        "lagrange": solved.lagrange,
        "block_variance": own,
    }
