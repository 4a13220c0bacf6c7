"""Estimating a vein's grade from its metal and its thickness."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar

import numpy as np

from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, counted, once_each, warn
from orelab.core.values import settle
from orelab.estimation.engine import straddling
from orelab.estimation.engine.method import checked_orientation, with_estimate
from orelab.estimation.engine.task import Result, Results, Task
from orelab.estimation.estimator import Estimator, require_estimator
from orelab.estimation.explanation import of_parts


@dataclass(frozen=True, repr=False)
class Accumulation(Estimator):
    """A vein's grade, as its estimated grade × thickness over its estimated thickness.

    The grades of intersections of different thickness cannot be averaged, but their accumulations
    (grade × thickness) can. Each sample is one whole intersection. One with a thickness of 0 needs
    no grade, and counts as a place where the vein is absent.

    The result has the grade as its `estimate`, the `accumulation` and the `thickness`, and their
    kriging variances as `accumulation_variance` and `thickness_variance`. Other columns, such as
    `samples` and `slope`, are those of the accumulation. Where the thickness comes out as zero or
    less there is no grade, and the status is "no thickness".

    Parameters
    ----------
    estimator
        The estimator of the accumulation. Any model, threshold or level in it is in the unit of
        grade × thickness. To restrict grades instead, wrap the Accumulation in `Restricted`.
    thickness
        The name of the samples' column of thicknesses.
    thickness_estimator
        The estimator of the thickness. By default it is the same, with the same weights, which
        keeps the ratio steady. Its variance is then on the scale of the accumulation's model.
    orientation
        Local angles for the estimators that have none of their own: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> vein = pd.DataFrame({"x": [0, 20], "y": 0, "au": [20.0, 4.0], "thickness": [1.0, 3.0]})
    >>> middle = ol.Points(pd.DataFrame({"x": [10], "y": 0}))
    >>> found = ol.estimate(vein, "au", middle, Accumulation(ol.InverseDistance()))
    >>> found[["estimate", "accumulation", "thickness"]]
       estimate  accumulation  thickness
    0       8.0          16.0        2.0
    """

    estimator: Estimator
    thickness: str = "thickness"
    _: KW_ONLY
    thickness_estimator: Estimator | None = None
    orientation: Any = None

    _COLUMNS: ClassVar[straddling.Rules] = {
        "estimate": straddling.weighted(lambda parts: parts.column("thickness")),
        **dict.fromkeys(("accumulation", "thickness"), straddling.mean),
        **dict.fromkeys(("accumulation_variance", "thickness_variance"), straddling.variance),
    }

    def __post_init__(self) -> None:
        require_estimator(self.estimator)
        require_type(self.thickness, "thickness", str, "the name of a column")
        settle(self, orientation=checked_orientation(self.orientation))
        if self.thickness_estimator is not None:
            require_estimator(self.thickness_estimator, "thickness_estimator")
        elif tied := [each for each in self.estimator._all() if each._for_one_grade]:
            raise InputError(
                f"This {type(tied[0]).__name__} is in the unit of the accumulation, so it cannot "
                "estimate the thickness too. Give Accumulation a thickness_estimator."
            )
        if any(isinstance(each, Accumulation) for part in self._parts for each in part._all()):
            raise InputError("An Accumulation inside an Accumulation has no meaning.")

    @property
    def _parts(self) -> tuple[Estimator, ...]:
        return self.estimator, self.thickness_estimator or self.estimator

    @property
    def _of_samples(self) -> tuple[str, ...]:
        return (self.thickness,)

    def _run(self, task: Task) -> Results:
        task = replace(task, orientation=self.orientation or task.orientation)
        with once_each():
            return {each.values[0]: self._one(each) for each in task.singly()}

    def _one(self, task: Task) -> Result:
        value, width = task.values[0], self.thickness
        grades, widths = (number_column(task.samples, n, "the samples") for n in (value, width))
        if value == width or (widths < 0).any():
            raise InputError(
                f"'{width}' must be a column of thicknesses: not the grade, and none below 0."
            )
        metal = np.where(widths == 0, 0, grades * widths)
        samples = task.samples.assign(**{value: metal, width: widths + 0 * metal})
        cuts = tuple(each._replace(times=width) for each in task.restrictions)
        task = replace(task, samples=samples, restrictions=cuts)
        if self.thickness_estimator or cuts:
            found = self.estimator._run(task)
            found |= self._parts[1]._run(replace(task, values=(width,), restrictions=()))
        else:
            found = self.estimator._run(replace(task, values=(value, width)))
        return _divided(found[value], found[width], value)


def _divided(metal: Result, size: Result, value: str) -> Result:
    first, second = metal.table, size.table
    status, thickness = first.status.where(first.status != "ok", second.status), second.estimate
    if count := int((thin := (status == "ok") & (thickness <= 0)).sum()):
        message = f"No grade for {counted(count, 'target')}: the thickness is zero or less there."
        warn(message, "no thickness", count)
    columns = {"accumulation": first.estimate, "thickness": thickness}
    for name, part in [("accumulation_variance", first), ("thickness_variance", second)]:
        columns |= {name: part.variance} if "variance" in part else {}
    rest = first.drop(
        columns=["estimate", "variance", "lagrange", "block_variance"], errors="ignore"
    )
    grade = (first.estimate / thickness.where(thickness > 0)).to_numpy()
    table = with_estimate(rest, grade, **{name: each.to_numpy() for name, each in columns.items()})
    table["status"] = status.mask(thin, "no thickness")
    if "search_pass" in first:
        table["search_pass"] = np.maximum(first.search_pass, second.get("search_pass", 0)) * (
            table.status == "ok"
        )
    if not (metal.why and size.why):
        return Result(table)
    # The grade is a weighted sum of the accumulations, with their weights over the thickness.
    shares = {"accumulation": 1 / thickness.where(thickness > 0).iloc[0]}
    why = of_parts(
        {"accumulation": metal.why, "thickness": size.why}, shares, "part", table.iloc[0]
    )
    listed = why.samples.drop(columns="part").rename(columns={value: "accumulation"})
    return Result(table, why=replace(why, samples=listed))
