"""Estimating a mixture of common low grades and rare high ones, part by part."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_number, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, collecting, counted, once_each, warn
from orelab.estimation.engine.solver import STATUSES, TOO_FEW, Solver, report
from orelab.estimation.kriging import (
    neighbours_of_targets,
    require_targets,
)
from orelab.estimation.search import Search
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate, usable_rows
from orelab.variography.models import Model


@dataclass(frozen=True)
class Part:
    """The model and the search for one part of an estimate.

    >>> import orelab as ol
    >>> Part(ol.Spherical(1, 50), ol.Search(8))
    Part(model=Spherical(1, 50), search=Search(max_samples=8))
    """

    model: Model
    search: Search | None = None

    def __post_init__(self) -> None:
        require_type(self.model, "model", Model, "a variogram model")
        require_type(self.search, "search", (Search, type(None)), "an ol.Search or None")


def krige_two_populations(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    threshold: float,
    *,
    proportion: Part,
    low: Part,
    high: Part | float | None = None,
) -> pd.DataFrame:
    """estimate = proportion × high + (1 − proportion) × low, each part found in its own way.

    `proportion` is the kriged share of values above the threshold, kept within 0 and 1; a value
    that equals the threshold is low. `low` is kriged from the low samples alone. `high` is kriged
    from the high ones if it is a Part, and otherwise is one mean for all targets: the number given,
    or by default that of the high samples.

    The result has the centre, `estimate`, the three parts and a `status`, which is that of the
    first part that was needed and failed. The estimate has no variance, since the parts' errors are
    related; `low_variance` is the kriging variance of the low part.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 9, 20, 30], "y": 0, "au": [1, 2, 3, 500]})
    >>> even, block = Part(ol.Nugget(1)), ol.Blocks((0, 0), 5, 1)
    >>> parts = {"proportion": even, "low": even, "high": 130}
    >>> krige_two_populations(samples, "au", block, 60, **parts).round(2)
         x    y  estimate  proportion  low   high status  low_variance
    0  2.5  2.5      34.0        0.25  2.0  130.0     ok          0.33
    """
    for name, part in [("proportion", proportion), ("low", low)]:
        require_type(part, name, Part, "an ol.Part(model, search)")
    rows, places, values = usable_rows(samples, value)
    require_targets(targets, places.shape[1])
    above = values > require_number(threshold, "threshold")
    if not isinstance(high, Part | None) and require_number(high, "high") <= threshold:
        raise InputError(
            f"high is {high:g}, but a mean of high values must be above the threshold."
        )
    usable = coordinate_frame(places).assign(**{value: values})
    if "hole" in samples.columns:
        usable["hole"] = samples["hole"].to_numpy()[rows]
    with once_each():
        indicators = locate(usable.assign(**{value: 1.0 * above}), value)
        share = _kriged(indicators, targets, proportion)
        poor = _grades(usable[~above], value, targets, low)
        rich = _grades(usable[above], value, targets, high)
    if beyond := int(np.sum((share.values < -1e-9) | (share.values > 1 + 1e-9))):
        warn(f"Raised to 0 or lowered to 1: {counted(beyond, 'proportion')}.")
    if not above.any():
        warn(f"No sample is above the threshold of {threshold:g}.")
    return _combined(targets, share, poor, rich)


class _Estimates(NamedTuple):
    """One part, at each target."""

    values: Array
    variance: Array
    status: np.ndarray

    @classmethod
    def constant(cls, count: int, value: float, status: str) -> "_Estimates":
        return cls(np.full(count, value), np.full(count, np.nan), np.full(count, status, object))


def _grades(
    samples: pd.DataFrame, value: str, targets: Targets, part: Part | float | None
) -> _Estimates:
    """The grade of one population: kriged, the number given, or its samples' mean."""
    if not isinstance(part, Part):
        mean = samples[value].mean() if part is None else part
        return _Estimates.constant(len(targets), float(mean), "ok")
    if samples.empty:
        return _Estimates.constant(len(targets), np.nan, STATUSES[TOO_FEW])
    with collecting():  # Coincident samples have been counted for the proportion.
        located = locate(samples, value)
    found = _kriged(located, targets, part)
    if located.values.min() >= 0 and (count := int((found.values < 0).sum())):
        negative = counted(count, "negative estimate")
        warn(f"Negative weights gave {negative} of a part, kept as computed.")
    return found


def _kriged(samples: Located, targets: Targets, part: Part) -> _Estimates:
    """As `krige`, without its advice on negative estimates, which a Part cannot follow."""
    neighbours = neighbours_of_targets(samples, targets, part.search)
    solver = Solver(samples, targets, part.model, neighbours)

    def work(rows: slice) -> Array:
        solved = solver.solve(rows)
        return np.array([solved.estimate(samples.values, None), solved.variance, solved.status])

    parts = run_chunks(work, len(targets), solver.chunk, "Kriging", solver.threaded)
    estimate, variance, codes = np.hstack(parts)
    report(solver, status := codes.astype(np.int64), np.zeros(0))
    return _Estimates(estimate, variance, STATUSES[status])


def _combined(
    targets: Targets, proportion: _Estimates, low: _Estimates, high: _Estimates
) -> pd.DataFrame:
    share, status = proportion.values.clip(0, 1), proportion.status
    estimate = 0 * share
    for part, weight in [(low, 1 - share), (high, share)]:
        needed = weight > 1e-9
        estimate = estimate + np.where(needed, weight * part.values, 0)
        status = np.where(needed & (status == "ok"), part.status, status)
    return targets.to_frame().assign(
        estimate=estimate,
        proportion=share,
        low=low.values,
        high=high.values,
        status=status,
        low_variance=low.variance,
    )
