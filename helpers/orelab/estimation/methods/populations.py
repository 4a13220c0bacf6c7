"""Estimating a mixture of common low grades and rare high ones, part by part."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Mask
from orelab.core.checks import require_number, require_type
from orelab.core.errors import InputError, counted, expecting, once_each, warn
from orelab.core.values import settle
from orelab.estimation.engine import straddling
from orelab.estimation.engine.method import checked_orientation
from orelab.estimation.engine.statuses import STATUSES, TOO_FEW, report_negatives
from orelab.estimation.engine.task import Result, Results, Task
from orelab.estimation.estimator import Estimator, require_estimator
from orelab.estimation.explanation import of_parts
from orelab.estimation.methods.inverse_distance import InverseDistance
from orelab.estimation.methods.kriging import Kriging
from orelab.estimation.search import Search
from orelab.samples.located import usable_rows
from orelab.variography.models import Model

_NOUGHT = 1e-9  # A proportion this near to 0 or 1 is only rounding.


@dataclass(frozen=True)
class Part:
    """The model and the search for one part of an estimate: an older form of `Kriging`.

    Parameters
    ----------
    model
        The part's variogram model.
    search
        Which samples each target uses. By default it uses them all.

    Examples
    --------
    >>> import orelab as ol
    >>> Part(ol.Spherical(1, 50), ol.Search(8))
    Part(model=Spherical(1, 50), search=Search(max_samples=8))
    """

    model: Model
    search: Search | None = None

    def __post_init__(self) -> None:
        require_type(self.model, "model", Model, "a variogram model")
        require_type(self.search, "search", (Search, type(None)), "an ol.Search or None")


@dataclass(frozen=True, repr=False)
class TwoPopulations(Estimator):
    """estimate = proportion × high + (1 − proportion) × low, with each part found in its own way.

    It keeps a few very rich samples from spreading their grade over the ground around them. The
    result has the `estimate` and the three parts. Its `status` is that of the first part that was
    needed and failed. The estimate has no variance, because the parts' errors are related, but
    `low_variance` is that of the low part.

    Parameters
    ----------
    threshold
        The grade that separates the populations. A grade that equals it is low.
    proportion
        The estimator of the share of grades above the threshold, such as a `Kriging` with the
        indicator's model. Its estimates are kept within 0 and 1.
    low
        The estimator of the low grades, which uses the low samples alone.
    high
        The estimator of the high grades, which uses the high samples alone. Or one grade for all
        targets, which by default is the mean of the high samples.
    orientation
        Local angles for the parts that have none of their own: see `Kriging`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 9, 20, 30], "y": 0, "au": [1, 2, 3, 500]})
    >>> even = ol.Kriging(ol.Nugget(1))
    >>> split = TwoPopulations(60, proportion=even, low=even, high=130)
    >>> ol.estimate(samples, "au", ol.Blocks((0, 0), 5, 1), split).round(2)
         x    y  estimate  proportion  low   high status  low_variance
    0  2.5  2.5      34.0        0.25  2.0  130.0     ok          0.33
    """

    threshold: float
    proportion: Any
    low: Any
    high: Any = None
    _: KW_ONLY
    orientation: Any = None

    _COLUMNS: ClassVar[straddling.Rules] = {
        "proportion": straddling.mean,
        "low": straddling.weighted(lambda parts: 1 - parts.column("proportion")),
        "high": straddling.weighted(lambda parts: parts.column("proportion")),
        "low_variance": straddling.variance,
    }

    def __post_init__(self) -> None:
        settle(self, threshold=require_number(self.threshold, "threshold"))
        settle(self, orientation=checked_orientation(self.orientation))
        for name in ("proportion", "low", "high"):
            if isinstance(part := getattr(self, name), Part):
                settle(self, **{name: Kriging(part.model, part.search)})
            elif name != "high":
                require_estimator(part, name)
        if not isinstance(self.high, Estimator | None):
            settle(self, high=require_number(self.high, "high"))
            if self.high <= self.threshold:
                raise InputError(
                    f"high is {self.high:g}, but a mean of high values must be above the threshold."
                )

    @property
    def _parts(self) -> tuple[Estimator, ...]:
        return tuple(p for p in (self.proportion, self.low, self.high) if isinstance(p, Estimator))

    @property
    def _for_one_grade(self) -> bool:
        return True

    def _run(self, task: Task) -> Results:
        for level, _, times in task.restrictions:
            if isinstance(self.high, float) or times or level <= self.threshold:
                raise InputError(
                    "Restricted has no meaning round this TwoPopulations. Only the samples of the "
                    "high population can be cut, so the level must be above the threshold and in "
                    "its unit, and high must not be a fixed number."
                )
        task = replace(task, orientation=self.orientation or task.orientation)
        with once_each():
            return {each.values[0]: self._one(each) for each in task.singly()}

    def _one(self, task: Task) -> Result:
        rows, _, values = usable_rows(task.samples, value := task.values[0])
        task, above = task.among(np.isin(np.arange(len(task.rows)), rows)), values > self.threshold
        plain = replace(task, restrictions=())
        indicators = replace(plain, samples=task.samples.assign(**{value: 1.0 * above}))
        with expecting("negative estimates"):  # They are counted as proportions, below.
            parts = {"proportion": self.proportion._run(indicators)[value]}
        parts |= {"low": _part(self.low, plain, ~above), "high": self._high(task, above)}
        share = parts["proportion"].table.estimate.to_numpy()
        if count := int(np.sum((share < -_NOUGHT) | (share > 1 + _NOUGHT))):
            message = f"Raised to 0 or lowered to 1: {counted(count, 'proportion')}."
            warn(message, "proportions clipped", count)
        if not above.any():
            warn(f"No sample is above the threshold of {self.threshold:g}.", "no high samples")
        return _combined(task, parts)

    def _high(self, task: Task, above: Mask) -> Result:
        if isinstance(self.high, Estimator):
            return _part(self.high, task, above)
        varies = task.restrictions or task.barred is not None or task.call.explain
        if self.high is None and varies:  # Each target's mean of the high samples that it may use.
            return _part(InverseDistance(power=0), replace(task, searches=()), above)
        mean = self.high or task.samples[task.values[0]][above].astype(float).mean()
        return Result(pd.DataFrame({"estimate": mean, "status": "ok"}, task.targets.index))


def _part(estimator: Estimator, task: Task, rows: Mask) -> Result:
    """The grade of one population, from its own samples."""
    if not rows.any():
        nothing = {"estimate": np.nan, "status": STATUSES[TOO_FEW]}
        return Result(pd.DataFrame(nothing, task.targets.index))
    value, task = task.values[0], task.among(rows)
    with expecting("samples merged", "negative estimates"):  # Merging was told of already.
        result = estimator._run(task)[value]
    grades = task.samples[value].to_numpy(np.float64)
    report_negatives(grades, result.table.estimate.to_numpy(), " They are estimates of a part.")
    return result


def _combined(task: Task, parts: dict[str, Result]) -> Result:
    first, low, high = (part.table for part in parts.values())
    share, status = first.estimate.to_numpy().clip(0, 1), first.status.to_numpy()
    estimate, passes = 0 * share, first.get("search_pass")
    for part, weight in [(low, 1 - share), (high, share)]:
        needed = weight > _NOUGHT
        estimate = estimate + np.where(needed, weight * part.estimate.to_numpy(), 0)
        status = np.where(needed & (status == "ok"), part.status, status)
        if passes is not None:
            passes = np.maximum(passes, needed * part.get("search_pass", 0)) * (status == "ok")
    table = task.targets.to_frame().assign(
        estimate=estimate,
        proportion=share,
        low=low.estimate,
        high=high.estimate,
        status=status,
        low_variance=low.get("variance", np.nan),
        **{name: first[name] for name in (*straddling.DIAGNOSTICS, "covered") if name in first},
        **({} if passes is None else {"search_pass": passes}),
    )
    if not task.call.explain:
        return Result(table)
    whys = {name: part.why for name, part in parts.items() if part.why}
    shares = {
        name: each
        for name, each in [("low", 1 - share[0]), ("high", share[0])]
        if not each <= _NOUGHT
    }
    return Result(table, why=of_parts(whys, shares, "population", table.iloc[0]))
