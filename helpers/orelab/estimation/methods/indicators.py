"""Indicator kriging and probability kriging."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_not_negative, require_number, require_type
from orelab.core.errors import InputError, counted, warn
from orelab.core.frozen import FrozenDict
from orelab.core.values import settle
from orelab.estimation.classes import Classes
from orelab.estimation.cumulative import IndicatorDistributions
from orelab.estimation.engine.cosolver import CoSolver, Variable
from orelab.estimation.engine.method import Weighed, Worker
from orelab.estimation.engine.near import Near
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.solver import Solver
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.estimator import Method, stored_weights
from orelab.estimation.search import AnySearch
from orelab.samples.transforms import indicator, uniform_of
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model, require_model

Models = Mapping[float, Model | Coregionalisation]


@dataclass(frozen=True, repr=False)
class IndicatorKriging(Method):
    """Kriging of the proportion of each target that is at or below each of several thresholds.

    That gives the distribution of sample-sized grades in the target. The result has its mean as the
    `estimate`, and the number of `samples`. For the proportions themselves, and the tonnes and
    metal above a cut-off, pass `distributions=True` to `estimate`.

    Parameters
    ----------
    models
        A dict with each threshold, in the grade's unit, and the variogram model of its indicator.
        Thresholds with equal models share their weights, so `dict.fromkeys(thresholds, model)` is
        median indicator kriging. A threshold whose model is a Coregionalisation, of the indicator
        and then the uniform score, is cokriged: that is probability kriging.
    search
        Which samples each target uses, at every threshold. By default it uses them all.
    weights
        Declustering weights, as a column's name or a number for each sample. They shape the
        histogram of the grades between the thresholds. By default all samples weigh the same.
    uniform
        For probability kriging, the column of uniform scores. By default they are found by
        `uniform_scores`.
    single_below
        In probability kriging, a target with fewer samples than this gets the single constraint of
        `Cokriging`, with the scores shifted to the indicator's mean. 0 turns that off.
    orientation
        Local angles for the models and the search, where the ore bends: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20, 30], "y": 0, "au": [1, 2, 4, 9]})
    >>> median = IndicatorKriging(dict.fromkeys([1.5, 3], ol.Nugget(1)))
    >>> local = ol.estimate(samples, "au", ol.Blocks((0, 0), 5, 1), median, distributions=True)
    >>> local.above(3).round(6)
       proportion  metal  grade
    0         0.5   3.25    6.5
    """

    models: Models
    search: AnySearch = None
    _: KW_ONLY
    weights: Any = None
    uniform: str | None = None
    single_below: float = 8
    orientation: Any = None

    _POSITIONAL, _DISTRIBUTIONS = 2, True

    def __post_init__(self) -> None:
        super().__post_init__()
        settle(self, models=_checked(self.models), weights=stored_weights(self.weights))
        settle(self, single_below=require_not_negative(self.single_below, "single_below"))
        if self.uniform is not None and not self._joint:
            raise InputError(
                "uniform is for probability kriging, whose models are ol.Coregionalisation."
            )

    @property
    def _models(self) -> tuple[Model | Coregionalisation, ...]:
        return tuple(self.models.values())

    @property
    def _joint(self) -> bool:
        return any(isinstance(model, Coregionalisation) for model in self._models)

    @property
    def _of_samples(self) -> tuple[str, ...]:
        return () if self.uniform is None else (self.uniform,)

    @property
    def _for_one_grade(self) -> bool:
        return True

    def _sharing(self, task: Task) -> Iterator[Task]:
        return task.singly()

    def _data(self, task: Task) -> Data:
        data, weights, top = (
            task.data(*self._of_samples),
            task.weights(self.weights),
            max(self.models),
        )
        samples, (grades,) = data.samples, data.grades
        if idle := sum(levels.min() > top for levels, _ in data.caps):
            warn(
                f"A restriction above the highest threshold, {top:g}, changes no indicator. Lower "
                "its level, or cut the grades that give the top class its mean.",
                "idle restriction",
                idle,
            )
        columns = {
            "weights": np.ones(len(samples)) if weights is None else samples.weights(weights)
        }
        if self._joint:  # A grade that is cut gets the score of its level.
            scores = data.columns[self.uniform] if self.uniform else uniform_of(samples, weights)
            whole, tiers = np.resize(samples.values, len(grades)), np.resize(scores, len(grades))
            lowered = np.interp(grades, np.sort(samples.values), np.sort(scores))
            columns["scores"] = np.where(grades < whole, lowered, tiers)
        columns["indicators"] = np.array([indicator(grades, level) for level in self.models])
        return replace(data, columns=columns)

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        samples, known, models = scene.data.samples, scene.data.columns, self._models
        indicators, means = known["indicators"], dict[int, float]()
        firsts = [
            k if isinstance(m, Coregionalisation) else models.index(m) for k, m in enumerate(models)
        ]
        solvers: dict[int, Solver | CoSolver] = {}
        for k in set(firsts):
            if isinstance(model := models[k], Model):
                solvers[k] = Solver(samples, scene.targets, model, neighbours)
                continue
            variables = [
                Variable(number, samples, neighbours, values, _mean(values, known["weights"]))
                for number, values in enumerate([indicators[k], known["scores"]])
            ]
            solvers[k] = CoSolver(variables, scene.targets, model, self.single_below)
            means[k] = variables[0].mean

        def weigh(near: Near) -> Weighed:
            solved = {
                k: each.solve(near) if isinstance(each, Solver) else each.solve([near, near])
                for k, each in solvers.items()
            }
            each = [solved[first] for first in firsts]
            raw = [each[k].estimate(values, means.get(k)) for k, values in enumerate(indicators)]
            status = np.max([one.status for one in solved.values()], axis=0)
            parts = {at: (each[k], indicators[k], raw[k][0]) for k, at in enumerate(self.models)}
            middle = replace(each[len(each) // 2], status=status)
            estimates = np.array([[raw, [one.variance for one in each]]])
            return Weighed(middle, estimates, {"samples": near.counts}, parts)

        every = solvers.values()
        return Worker(
            weigh, min(each.chunk for each in every), all(each.threaded for each in every)
        )

    def _finish(
        self, table: pd.DataFrame, estimates: Array, data: Data, grade: int
    ) -> IndicatorDistributions:
        (raw, variances), indicators = estimates, data.columns["indicators"]
        if count := int((idle := np.ptp(indicators, axis=1) == 0).sum()):
            message = f"Every sample is on the same side of {counted(count, 'threshold')}."
            warn(message, "idle thresholds", count)
            raw[idle] = indicators[idle, :1] + 0 * raw[idle]
        thresholds = np.array(list(self.models))
        classes = Classes.of(thresholds, data.samples.values, data.columns["weights"])
        local = IndicatorDistributions(table, raw.T, variances.T, classes)
        local._report()
        return local


def _mean(values: Array, weights: Array) -> float:
    return float(np.average(values[: len(weights)], weights=weights))


def _checked(models: Models) -> Models:
    """By rising threshold."""
    require_type(models, "models", Mapping, "a dict of thresholds and their models")
    if not models:
        raise InputError("models is empty: give at least one threshold and its model.")
    checked = {require_number(key, "A threshold"): model for key, model in models.items()}
    for model in checked.values():
        if not isinstance(model, Coregionalisation):
            require_model(model)
        elif len(model.variables) != 2:
            raise InputError(
                "Probability kriging needs two variables: the indicator, then the uniform score."
            )
        elif model[model.variables[0], model.variables[1]].sill > 0:
            raise InputError(
                "A cross variogram has a positive sill. An indicator is 1 at or below its "
                "threshold, so it falls as the uniform score rises: write the cross model with a "
                "minus sign."
            )
    return FrozenDict(sorted(checked.items()))
