"""The three things to do with an estimator: estimate, cross-validate and explain."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, Literal, overload

import numpy as np
import pandas as pd

from orelab.core.checks import either, require_type
from orelab.core.errors import InputError
from orelab.estimation.composition.shares import members_of
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.engine.task import Call
from orelab.estimation.estimator import Estimator
from orelab.estimation.explanation import Explanation
from orelab.estimation.leaving_out import left_out
from orelab.estimation.methods.kriging import Kriging
from orelab.estimation.running import Estimators, by_grade, in_block_model, run, side_by_side
from orelab.estimation.search import AnySearch, Search
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Targets
from orelab.variography.models import Model

Grades = str | Sequence[str] | Mapping[str, Estimator]


@overload
def estimate(
    samples: pd.DataFrame,
    value: Grades,
    targets: BlockModel,
    estimator: Estimators | None = None,
    *,
    distributions: Literal[False] = False,
    **options: Any,
) -> BlockModel: ...
@overload
def estimate(
    samples: pd.DataFrame,
    value: Grades,
    targets: Targets,
    estimator: Estimators | None = None,
    *,
    distributions: Literal[False] = False,
    **options: Any,
) -> pd.DataFrame: ...
@overload
def estimate(
    samples: pd.DataFrame,
    value: Grades,
    targets: Targets,
    estimator: Estimators | None = None,
    *,
    distributions: Literal[True],
    **options: Any,
) -> Any: ...
def estimate(  # type: ignore[misc]
    samples: pd.DataFrame,
    value: Grades,
    targets: Targets,
    estimator: Estimators | None = None,
    *,
    domains: Any = None,
    diagnostics: bool = False,
    distributions: bool = False,
    from_parents: bool = True,
    executor: Executor | None = None,
) -> Any:
    """Estimate one grade or several, at points or over blocks, with any estimator.

    Parameters
    ----------
    samples
        A row for each sample, with `x`, `y`, perhaps `z` and `hole`, and the grades. Rows that
        lack a grade are left out, and samples at one place are averaged.
    value
        The name of the grade's column, or a list of names. Grades that have the same estimator, and
        were assayed in the same rows, share the search and the weights, so each further one costs
        little. Estimators that have only the search in common share that.
    targets
        Points, Blocks, Polygons or a BlockModel.
    estimator
        A method such as `Kriging(model, search)`, perhaps wrapped in `Passes`, `Restricted` or
        `ByDomain`. For several grades it can be a dict with an estimator for each. Such a dict can
        also stand in the place of `value`.
    domains
        For `ByDomain`, if the targets have no column of domains: a domain for each target, a frame
        of their `domain_shares`, or the function of coordinates that `domain_shares` takes.
    diagnostics
        If True, add what classification needs. `holes` is the number of drillholes that were used,
        or of samples if there is no `hole` column. `nearest` and `mean_distance` are plain
        distances from the centre to those samples. `negative_weights` is the sum of the negative
        weights, as a positive number.
    distributions
        If True, return the local distributions of `IndicatorKriging` or `LognormalKriging`, which
        give the tonnes and metal above any cut-off. For a list of grades, a dict of them.
    from_parents
        By default a sub-block takes the estimate of its whole parent block, made from the samples
        of its own domain. If False, each sub-block is estimated at its own place and size.
    executor
        A `concurrent.futures` executor, such as a Dask cluster's, to share out the targets. With a
        search, the result is the same to the last bit. By default the work runs on this machine's
        cores.

    Returns
    -------
    For one grade, a frame with a row for each target under the targets' labels: the centre, the
    `estimate`, the method's own columns and the `status`. The estimate is NaN unless the status is
    "ok". For a list of grades, the columns are named after each: `au`, `au_variance`, `au_status`
    and so on. For a BlockModel, a new BlockModel that has such columns, in place of any from an
    earlier estimate of those grades.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2.0, 6.0], "ag": [30.0, 10.0]})
    >>> kriging, grid = ol.Kriging(ol.Nugget(1) + ol.Spherical(3, 50)), ol.Blocks((5, -5), 10, 1)
    >>> kriged = estimate(samples, "au", grid, kriging)
    >>> kriged[["x", "y", "estimate", "variance", "status"]].round(2)
          x    y  estimate  variance status
    0  10.0  0.0       4.0      1.04     ok
    >>> blocks = estimate(samples, ["au", "ag"], ol.BlockModel(grid), kriging)
    >>> blocks.table[["au", "ag", "ag_status"]].round(2)
        au    ag ag_status
    0  4.0  20.0        ok
    """
    estimators = by_grade(value, estimator)
    require_targets(targets)
    call = Call(
        samples, targets.index, None, executor, diagnostics, distributions, False, from_parents
    )
    results = run(call, estimators, targets, domains=domains)
    if distributions:
        local = {name: result.local for name, result in results.items()}
        return local[value] if isinstance(value, str) else local
    tables = {name: result.table for name, result in results.items()}
    if isinstance(targets, BlockModel):
        return in_block_model(targets, tables)
    return tables[value] if isinstance(value, str) else side_by_side(targets.to_frame(), tables)


def cross_validate(
    samples: pd.DataFrame,
    value: Grades,
    model: Estimators | Model | None = None,
    search: Search | None = None,
    *,
    by: str | None = None,
    mean: float | None = None,
    positive_weights: bool = False,
    estimator: Estimators | None = None,
    diagnostics: bool = False,
    distributions: bool = False,
    executor: Executor | None = None,
) -> Any:
    """Leave out each sample in turn, and estimate it from the rest.

    Each sample is a point target, in its own domain and with its own value of any drift. What an
    estimator takes from all the samples at once, such as the class means of indicator kriging,
    still includes the sample that is left out.

    Parameters
    ----------
    samples, value
        As for `estimate`.
    model
        The estimator to test: the very one that you give to `estimate`. Or a variogram model, which
        is short for `Kriging` with that model.
    search, mean, positive_weights
        The other arguments of that `Kriging`. Leave them out if you give an estimator.
    by
        The name of a column, such as "hole", to leave out the sample's whole hole. Use it for
        drillholes: a sample's neighbours down its own hole are far closer than any that a block
        will have.
    estimator
        Another name for `model`, to match `estimate`.
    diagnostics, distributions, executor
        As for `estimate`. The table of the distributions has the `observed` grade too.

    Returns
    -------
    A row for each usable sample, in the frame's order and under its labels. Samples at one place
    share a row. It has the coordinates, the `hole`, the `observed` grade, the `estimate`, the
    `error` (estimate − observed), the method's other columns and the `status`. If the method has a
    `variance`, `standardised` is the error over its square root. For a list of grades, the columns
    are named after each, as in `au_error`.

    Examples
    --------
    >>> import orelab as ol
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [2.0, 7.0, 6.0]})
    >>> cross_validate(line, "au", ol.InverseDistance()).error.round(6).tolist()
    [4.8, -3.0, 0.0]
    >>> float(cross_validate(line, "au", ol.Spherical(1, 50)).error[1].round(6))
    -3.0
    """
    chosen = _chosen(model, estimator, search, mean, positive_weights)
    call = Call(samples, pd.Index([]), None, executor, diagnostics, distributions)
    return left_out(call, by_grade(value, chosen), by, several=not isinstance(value, str))


def explain(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Estimators | Model | None = None,
    search: AnySearch = None,
    *,
    target: Any = None,
    mean: float | None = None,
    positive_weights: bool = False,
    estimator: Estimators | None = None,
    domains: Any = None,
    from_parents: bool = True,
    executor: Executor | None = None,
) -> Explanation:
    """The samples, equations and weights behind one target's estimate.

    Parameters
    ----------
    samples, value, targets
        As for `estimate`, with one grade.
    model
        The estimator that you give to `estimate`. Or a variogram model, which is short for
        `Kriging` with that model.
    search, mean, positive_weights
        The other arguments of that `Kriging`. Leave them out if you give an estimator.
    target
        The label of the target's row. It can be left out if there is only one target.
    estimator
        Another name for `model`, to match `estimate`.
    domains, from_parents
        As for `estimate`.
    executor
        It is accepted so that the arguments can be those of `estimate`. One target needs none.

    Returns
    -------
    An Explanation. Of several passes it shows the one that gave the estimate, or else the last.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> point = ol.Points(pd.DataFrame({"x": [5], "y": [0]}))
    >>> why = explain(samples, "au", point, ol.Kriging(ol.Spherical(1, 100)))
    >>> np.linalg.solve(why.matrix, why.right_hand_side)[:2].round(3), why.weights.round(3)
    (array([0.751, 0.249]), array([0.751, 0.249]))
    """
    require_type(value, "value", str, "the name of one grade")
    estimators = by_grade(value, _chosen(model, estimator, search, mean, positive_weights))
    require_targets(targets)
    first = targets.position(targets.index[0] if target is None and len(targets) == 1 else target)
    rows = np.array([first])
    if isinstance(targets, BlockModel) and targets.has_sub_blocks and from_parents:
        parents = targets.parents()[1]
        rows = np.r_[first, np.setdiff1d(np.flatnonzero(parents == parents[first]), rows)]
    if domains is not None and not callable(domains):
        members_of(targets, domains)  # Checks them against all the targets.
        labelled = isinstance(domains, pd.Series | pd.DataFrame)
        domains = domains if labelled else pd.Series(list(domains), targets.index)
        domains = domains.iloc[rows] if domains.index.equals(targets.index) else domains
    call = Call(samples, targets.index, None, executor, explain=True, from_parents=from_parents)
    why = run(call, estimators, targets.take(rows), domains=domains)[value].why
    assert why is not None
    return why


def _chosen(
    model: Any, estimator: Any, search: AnySearch, mean: float | None, positive_weights: bool
) -> Any:
    given = either("estimator", estimator, "model", model)
    if not isinstance(given, Estimator | Mapping | None):
        return Kriging(given, search, mean=mean, positive_weights=positive_weights)
    if search is not None or mean is not None or positive_weights:
        raise InputError(
            "search, mean and positive_weights go with a variogram model. An estimator has its "
            "own, as in ol.Kriging(model, search)."
        )
    return given
