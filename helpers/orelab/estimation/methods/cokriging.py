"""Cokriging: estimating one variable with the help of others."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_choice, require_number, require_type
from orelab.core.errors import InputError, listed, warn
from orelab.core.frozen import FrozenDict
from orelab.core.values import settle
from orelab.estimation.engine import straddling
from orelab.estimation.engine.cosolver import CoSolver, Variable
from orelab.estimation.engine.method import Columns, Weighed, Worker, with_estimate
from orelab.estimation.engine.near import Near
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.statuses import report_negatives
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.estimator import Method, stored_weights
from orelab.estimation.search import Search
from orelab.variography.coregionalisation import Coregionalisation

_SINGLE_BELOW = {"each": 0, "single": np.inf, "none": None}


@dataclass(frozen=True, repr=False)
class Cokriging(Method):
    """Kriging of one variable from the samples of several, such as gold with the help of silver.

    Each variable of the model is a column of the samples, and a row may lack some of them. The
    result has the `estimate`, its `variance`, and the number of `samples` of the estimated
    variable. A cross-validation leaves out all the variables of a sample together.

    Parameters
    ----------
    model
        The Coregionalisation of the variables.
    search
        Which samples each target uses. It is made for each variable in turn. By default every
        sample is used.
    constraint
        What the weights must sum to. With "each", those of the estimated variable sum to 1 and
        those of each other variable to 0: ordinary cokriging. With "single", all together sum to
        1, which gives the other variables more say. They are first shifted to the estimated
        variable's mean, and should have similar units. "none" is simple cokriging.
    mean
        A dict with each variable's mean, which "single" and "none" use. By default they are the
        samples' own means.
    weights
        Declustering weights for those default means, as a column's name or a number for each
        sample.
    orientation
        Local angles for the model and the search, where the ore bends: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2, None], "cu": [1, 3]})
    >>> one = ol.Spherical(1, 50)
    >>> model = ol.Coregionalisation({"au": one, "cu": one, ("au", "cu"): ol.Spherical(0.5, 50)})
    >>> ol.estimate(samples, "au", ol.Points(samples), Cokriging(model)).estimate.round(6).tolist()
    [2.0, 3.0]
    """

    model: Coregionalisation
    search: Search | None = None
    _: KW_ONLY
    constraint: str = "each"
    mean: Mapping[str, float] | None = None
    weights: Any = None
    orientation: Any = None

    _POSITIONAL = 2
    _COLUMNS: ClassVar[straddling.Rules] = {"variance": straddling.variance}

    def __post_init__(self) -> None:
        require_type(self.model, "model", Coregionalisation, "an ol.Coregionalisation")
        require_type(self.search, "search", (Search, type(None)), "an ol.Search or None")
        super().__post_init__()
        require_choice(self.constraint, "constraint", _SINGLE_BELOW)
        require_type(self.mean, "The means", (Mapping, type(None)), "a dict by variable")
        settle(self, weights=stored_weights(self.weights))
        if (given := self.mean) is not None:
            if set(given) != set(names := self.model.variables):
                raise InputError(
                    f"The dict of means needs one for each of {listed(names)}, and no other."
                )
            means = {name: require_number(given[name], f"The mean of '{name}'") for name in names}
            settle(self, mean=FrozenDict(means))

    @property
    def _models(self) -> tuple[Coregionalisation]:
        return (self.model,)

    @property
    def _for_one_grade(self) -> bool:
        return True

    def _sharing(self, task: Task) -> Iterator[Task]:
        return task.singly()

    def _data(self, task: Task) -> Data:
        require_choice(value := task.values[0], "value", self.model.variables)
        each, idle = {}, np.ones(len(task.samples), bool)
        for name in self.model.variables:
            rows = ~np.isnan(number_column(task.samples, name, "the samples"))
            own = replace(task.among(rows) if rows.any() else task, values=(name,))
            data = (own if name == value else replace(own, restrictions=())).data()
            weights = own.weights(self.weights)
            shares = None if weights is None else data.samples.weights(weights)
            mean = self.mean[name] if self.mean else np.average(data.samples.values, weights=shares)
            each[name], idle = replace(data, columns={"mean": np.array(mean)}), idle & ~rows
        if count := int(idle.sum()):
            message = f"Left out {count:,} of {len(idle):,} samples, with no value of any variable."
            warn(message, "samples left out", count)
        return replace(each.pop(value), others=tuple(each.values()))

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        main, *others = variables = [
            Variable(
                self.model.variables.index(data.names[0]),
                data.samples,
                neighbours if data is scene.data else scene.neighbours(data),
                data.grades[0],
                float(data.columns["mean"]),
            )
            for data in (scene.data, *scene.data.others)
        ]
        solver = CoSolver(variables, scene.targets, self.model, _SINGLE_BELOW[self.constraint])

        def weigh(near: Near) -> Weighed:
            more = [Near.find(v.samples, scene.targets, v.neighbours, near.rows) for v in others]
            solved = solver.solve([near, *more])
            columns: Columns = {"variance": solved.variance, "samples": near.counts}
            return Weighed(solved, solved.estimate(main.values, main.mean)[None], columns)

        return Worker(weigh, solver.chunk, solver.threaded)

    def _finish(
        self, table: pd.DataFrame, estimates: Array, data: Data, grade: int
    ) -> pd.DataFrame:
        report_negatives(data.grades[grade], estimates)
        return with_estimate(table, estimates)
