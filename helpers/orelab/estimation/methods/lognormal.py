"""Lognormal kriging: ordinary kriging of the logarithms, and the way back to grades."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_not_negative, require_positive
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.estimation.distributions import LognormalDistributions
from orelab.estimation.engine import straddling
from orelab.estimation.engine.method import Columns, Weighed, Worker, with_estimate
from orelab.estimation.engine.near import Near, moments
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.solver import Solver
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.estimator import Method
from orelab.estimation.search import AnySearch
from orelab.samples.transforms import logarithms
from orelab.variography.models import Model, require_model


@dataclass(frozen=True, repr=False)
class LognormalKriging(Method):
    """Ordinary kriging of the grades' logarithms, which gives each target a lognormal distribution.

    The exponential of a kriged logarithm is too low. By default it is multiplied by
    exp((kriging variance + within) / 2 + lagrange), where `within` is the model's variance of
    points within the target. That is unbiased if the grades are a lognormal field and the sill is
    right. An error in the sill goes into the grade, through that exponential.

    The result has the `estimate`, which is the distribution's mean, and its `log_variance`. It also
    has `log_estimate`, `kriging_variance`, `lagrange`, `within` and `samples`. For the tonnes and
    metal above a cut-off, pass `distributions=True` to `estimate`.

    Parameters
    ----------
    model
        The variogram model of the `logarithms`, taken with the same `zeros` and `shift`.
    search
        Which samples each target uses. By default it uses them all.
    zeros
        A grade to stand for grades of zero, such as half the detection limit.
    shift
        A constant to add to every grade before its logarithm is taken.
    factor
        One multiplier for every target in place of the default correction, such as
        `lognormal_factor` finds.
    spread
        What is added to the kriging variance to give `log_variance`. "model" adds `within`.
        "neighbours" adds the variance of the logarithms of the samples used, over n − 1, or
        `within` where there is only one.
    orientation
        Local angles for the model and the search, where the ore bends: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [1, 4]})
    >>> block = ol.Blocks((5, -5), 10, 1)
    >>> kriged = ol.estimate(samples, "au", block, LognormalKriging(ol.Nugget(1)))
    >>> kriged.estimate.round(3).tolist()  # The geometric mean, 2, times exp(1/4).
    [2.568]
    """

    model: Model
    search: AnySearch = None
    _: KW_ONLY
    zeros: float | None = None
    shift: float = 0
    factor: float | None = None
    spread: str = "model"
    orientation: Any = None

    _POSITIONAL, _DISTRIBUTIONS = 2, True
    _COLUMNS: ClassVar[straddling.Rules] = {
        **dict.fromkeys(("log_variance", "log_estimate", "within"), straddling.mean),
        **dict.fromkeys(("kriging_variance", "lagrange"), straddling.variance),
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        require_model(self.model)
        require_choice(self.spread, "spread", ("model", "neighbours"))
        settle(self, shift=require_not_negative(self.shift, "shift"))
        for name in ("zeros", "factor"):
            if getattr(self, name) is not None:
                settle(self, **{name: require_positive(getattr(self, name), name)})

    @property
    def _models(self) -> tuple[Model]:
        return (self.model,)

    @property
    def _for_one_grade(self) -> bool:
        return True

    def _data(self, task: Task) -> Data:
        data = task.data()
        cuts = data.grades.reshape(-1, len(data.samples))
        logs = [logarithms(each, zeros=self.zeros, shift=self.shift) for each in cuts]
        return replace(data, grades=np.reshape(logs, data.grades.shape))

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        solver = Solver(scene.data.samples, scene.targets, self.model, neighbours)

        def weigh(near: Near) -> Weighed:
            solved = solver.solve(near)
            within = (self.model.sill - solved.block_variance).clip(0)
            scattered = (near.counts > 1) & (self.spread == "neighbours")
            estimates = [
                (solved.estimate(logs), np.where(scattered, moments(logs, near.picks)[2], within))
                for logs in scene.data.grades
            ]
            columns: Columns = {"kriging_variance": solved.variance}
            columns |= {"lagrange": solved.lagrange, "within": within, "samples": near.counts}
            return Weighed(solved, np.array(estimates), columns)

        return Worker(weigh, solver.chunk, solver.threaded)

    def _finish(
        self, table: pd.DataFrame, estimates: Array, data: Data, grade: int
    ) -> LognormalDistributions:
        (logs, spread), variance = estimates, table.kriging_variance.to_numpy()
        correction = (variance + table.within.to_numpy()) / 2 + table.lagrange.to_numpy()
        if self.factor is None and (np.abs(correction) > 50).any():
            raise InputError(
                "The model's sill is far too large. It must be that of the logarithms."
            )
        mean = np.exp(logs + (correction if self.factor is None else np.log(self.factor)))
        table = with_estimate(
            table, mean - self.shift, log_variance=variance + spread, log_estimate=logs
        )
        return LognormalDistributions(table, self.shift)
