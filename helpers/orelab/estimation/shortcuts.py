"""One call for one method: `krige`, and the older functions that estimators have replaced.

Each makes an estimator and gives it to a verb. On a BlockModel they return a plain frame.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any

import pandas as pd

from orelab.core.checks import either, require_type
from orelab.core.labels import Weights
from orelab.estimation.composition.functions import Outcome, for_each_domain, for_each_search
from orelab.estimation.composition.restriction import Restricted
from orelab.estimation.composition.shares import Soft
from orelab.estimation.cumulative import IndicatorDistributions
from orelab.estimation.distributions import LognormalDistributions
from orelab.estimation.methods.cokriging import Cokriging
from orelab.estimation.methods.indicators import IndicatorKriging, Models
from orelab.estimation.methods.inverse_distance import InverseDistance
from orelab.estimation.methods.kriging import Kriging
from orelab.estimation.methods.lognormal import LognormalKriging
from orelab.estimation.methods.nearest_neighbour import NearestNeighbour
from orelab.estimation.methods.populations import Part, TwoPopulations
from orelab.estimation.running import table_from
from orelab.estimation.search import AnySearch, Search
from orelab.estimation.verbs import cross_validate, estimate, explain
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.targets import Targets
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model


def krige(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: AnySearch = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Estimate a grade by kriging: at points, or as the mean of blocks or polygons.

    It is short for `estimate` with a `Kriging`, which also takes a drift and local orientations.

    Parameters
    ----------
    samples
        A row for each sample, with `x`, `y`, perhaps `z` and `hole`, and the grade. Rows that lack
        the grade are left out, and samples at one place are averaged.
    value
        The name of the grade's column.
    targets
        Points, Blocks, Polygons or a BlockModel.
    model
        The variogram model, such as `Nugget(1) + Spherical(3, 50)`.
    search
        Which samples each target uses: a Search, or SampleLists. By default it uses them all.
    mean
        The known mean grade, for simple kriging. By default kriging is ordinary, and needs none.
    positive_weights
        If True, samples that get a negative weight are dropped, and the target is kriged again
        until there are none. That prevents negative grades, and costs some precision.
    executor
        A `concurrent.futures` executor, such as a Dask cluster's, to share out the targets. With a
        search, the result is the same to the last bit.

    Returns
    -------
    A row for each target, under the targets' labels, with these columns:

    x, y, z
        The centre.
    estimate
        The kriged grade. It is NaN unless the status is "ok".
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
    status
        "ok", "too few samples", "too few holes", "ill-conditioned" or "not positive definite".

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> block = ol.Blocks((5, -5), (10, 10), (1, 1))
    >>> result = krige(samples, "au", block, ol.Nugget(1) + ol.Spherical(3, 50))
    >>> result[["x", "y", "estimate", "variance", "samples", "status"]].round(2)
          x    y  estimate  variance  samples status
    0  10.0  0.0       4.0      1.04        2     ok
    """
    kriging = Kriging(model, search, mean=mean, positive_weights=positive_weights)
    return table_from(samples, value, targets, kriging, executor=executor)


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
    """Krige with high grades cut for distant targets: an older form of `Restricted`.

    Parameters
    ----------
    samples, value, targets, model, search, positive_weights
        As for `krige`.
    level
        The grade to which higher ones are cut.
    reach
        The distance, or the Ellipsoid, within which a sample keeps its whole grade.

    Returns
    -------
    The frame of `krige`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 50], "y": 0, "au": [100, 2]})
    >>> points = ol.Points(pd.DataFrame({"x": [5, 40], "y": 0}))
    >>> kriged = krige_restricted(samples, "au", points, ol.Nugget(1), level=10, reach=15)
    >>> kriged.estimate.round(6).tolist()
    [51.0, 6.0]
    """
    kriging = Kriging(model, search, positive_weights=positive_weights)
    return table_from(samples, value, targets, Restricted(kriging, level, reach))


def inverse_distance(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    search: AnySearch = None,
    *,
    power: float = 2,
) -> pd.DataFrame:
    """Estimate by inverse distance: short for `estimate` with an `InverseDistance`.

    Parameters
    ----------
    samples, value, targets, search
        As for `krige`.
    power
        Each sample is weighted by 1 / distance ^ power.

    Returns
    -------
    The centre, the `estimate`, the number of `samples`, the `distance` to the closest, and the
    `status`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [10, -20], "y": 0, "au": [1.0, 6.0]})
    >>> inverse_distance(samples, "au", ol.Points(pd.DataFrame({"x": [0], "y": 0}))).round(6)
         x    y  estimate  samples  distance status
    0  0.0  0.0       2.0        2      10.0     ok
    """
    return table_from(samples, value, targets, InverseDistance(search, power))


def nearest_neighbour(
    samples: pd.DataFrame, value: str, targets: Targets, radius: float | Ellipsoid | None = None
) -> pd.DataFrame:
    """Give each target its nearest sample's grade: short for `estimate` with a `NearestNeighbour`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`.
    radius
        How far to look from a target's centre: a distance or an Ellipsoid. By default there is
        no limit.

    Returns
    -------
    The columns of `inverse_distance`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [2, 13], "y": 5, "au": [1.0, 6.0]})
    >>> nearest_neighbour(samples, "au", ol.Blocks((0, 0), 10, (3, 1)), 10).estimate.tolist()
    [1.0, 6.0, nan]
    """
    return table_from(samples, value, targets, NearestNeighbour(Search(radius=radius)))


def inverse_distance_weights(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    search: AnySearch = None,
    *,
    power: float = 2,
    target: Any = None,
) -> pd.DataFrame:
    """The samples behind one inverse distance estimate: an older form of `explain`.

    Parameters
    ----------
    samples, value, targets, search, power
        As for `inverse_distance`.
    target
        The label of the target's row. It can be left out if there is only one target.

    Returns
    -------
    The samples, nearest first, with their plain `distance` to the centre and their `weight`. The
    weights are NaN if the search found too few samples.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [10, -20], "y": 0, "au": [1.0, 6.0]})
    >>> inverse_distance_weights(samples, "au", ol.Points(pd.DataFrame({"x": [0], "y": 0})))
        x  y   au  distance  weight
    0  10  0  1.0      10.0     0.8
    1 -20  0  6.0      20.0     0.2
    """
    return explain(samples, value, targets, InverseDistance(search, power), target=target).samples


def cross_validate_inverse_distance(
    samples: pd.DataFrame,
    value: str,
    search: Search | None = None,
    *,
    power: float = 2,
    by: str | None = None,
) -> pd.DataFrame:
    """An older form of `cross_validate` with an `InverseDistance`.

    Parameters
    ----------
    samples, value, search, power
        As for `inverse_distance`.
    by
        The name of a column, such as "hole", to leave out the sample's whole hole.

    Returns
    -------
    The frame of `cross_validate`, which has no variance for this method.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [2.0, 7.0, 6.0]})
    >>> cross_validate_inverse_distance(line, "au").error.round(6).tolist()
    [4.8, -3.0, 0.0]
    """
    return cross_validate(samples, value, InverseDistance(search, power), by=by)


def krige_indicators(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    models: Models,
    search: AnySearch = None,
    *,
    weights: Weights | None = None,
    uniform: str | None = None,
    single_below: int = 8,
) -> IndicatorDistributions:
    """An older form of `estimate` with an `IndicatorKriging` and `distributions=True`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`.
    models, search, weights, uniform, single_below
        As for `IndicatorKriging`.

    Returns
    -------
    The distribution of sample-sized grades in each target.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20, 30], "y": 0, "au": [1, 2, 4, 9]})
    >>> models = dict.fromkeys([1.5, 3], ol.Nugget(1))
    >>> krige_indicators(samples, "au", ol.Blocks((0, 0), 5, 1), models).above(3).round(6)
       proportion  metal  grade
    0         0.5   3.25    6.5
    """
    method = IndicatorKriging(
        models, search, weights=weights, uniform=uniform, single_below=single_below
    )
    return estimate(samples, value, targets, method, distributions=True)


def cross_validate_indicators(
    samples: pd.DataFrame,
    value: str,
    models: Models,
    search: Search | None = None,
    *,
    by: str | None = None,
    weights: Weights | None = None,
    uniform: str | None = None,
    single_below: int = 8,
) -> IndicatorDistributions:
    """An older form of `cross_validate` with an `IndicatorKriging` and `distributions=True`.

    Parameters
    ----------
    samples, value, by
        As for `cross_validate`.
    models, search, weights, uniform, single_below
        As for `IndicatorKriging`.

    Returns
    -------
    The distribution at each sample, from the others. Its table has the `observed` grade too.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 1, 7]})
    >>> cross_validate_indicators(samples, "au", {2: ol.Nugget(1)}).mean().round(6).tolist()
    [4.0, 4.0, 1.0]
    """
    method = IndicatorKriging(
        models, search, weights=weights, uniform=uniform, single_below=single_below
    )
    return cross_validate(samples, value, method, by=by, distributions=True)


def krige_lognormal(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: AnySearch = None,
    *,
    zeros: float | None = None,
    shift: float = 0,
    factor: float | None = None,
    spread: str = "model",
) -> LognormalDistributions:
    """An older form of `estimate` with a `LognormalKriging` and `distributions=True`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`. The column holds grades, and not their logarithms.
    model, search, zeros, shift, factor, spread
        As for `LognormalKriging`.

    Returns
    -------
    A lognormal distribution of sample-sized grades in each target.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [1, 4]})
    >>> local = krige_lognormal(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Nugget(1))
    >>> local.mean().round(3).tolist()  # The geometric mean, 2, times exp(1/4).
    [2.568]
    """
    method = LognormalKriging(model, search, zeros=zeros, shift=shift, factor=factor, spread=spread)
    return estimate(samples, value, targets, method, distributions=True)


def cross_validate_lognormal(
    samples: pd.DataFrame,
    value: str,
    model: Model,
    search: Search | None = None,
    *,
    by: str | None = None,
    zeros: float | None = None,
    shift: float = 0,
    factor: float | None = None,
    spread: str = "model",
) -> LognormalDistributions:
    """An older form of `cross_validate` with a `LognormalKriging` and `distributions=True`.

    Parameters
    ----------
    samples, value, by
        As for `cross_validate`.
    model, search, zeros, shift, factor, spread
        As for `LognormalKriging`.

    Returns
    -------
    The distribution at each sample, from the others. Its table has the `observed` grade too.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 4, 16]})
    >>> cross_validate_lognormal(samples, "au", ol.Nugget(1), factor=1).mean().round(6).tolist()
    [8.0, 4.0, 2.0]
    """
    method = LognormalKriging(model, search, zeros=zeros, shift=shift, factor=factor, spread=spread)
    return cross_validate(samples, value, method, by=by, distributions=True)


def cokrige(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Coregionalisation,
    search: Search | None = None,
    *,
    constraint: str = "each",
    means: Mapping[str, float] | None = None,
    weights: Weights | None = None,
    mean: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """An older form of `estimate` with a `Cokriging`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`. The samples have a column for each variable of the model.
    model, search, constraint, weights, mean
        As for `Cokriging`.
    means
        The older name of `mean`.

    Returns
    -------
    The centre, the `estimate`, its `variance`, the number of `samples` and the `status`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2, None], "cu": [1, 3]})
    >>> one = ol.Spherical(1, 50)
    >>> model = ol.Coregionalisation({"au": one, "cu": one, ("au", "cu"): ol.Spherical(0.5, 50)})
    >>> cokrige(samples, "au", ol.Points(samples), model).estimate.round(6).tolist()
    [2.0, 3.0]
    """
    mean = either("mean", mean, "means", means)
    method = Cokriging(model, search, constraint=constraint, mean=mean, weights=weights)
    return table_from(samples, value, targets, method)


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
    """An older form of `estimate` with a `TwoPopulations`.

    Parameters
    ----------
    samples, value, targets
        As for `krige`.
    threshold
        The grade that separates the populations. A grade that equals it is low.
    proportion, low
        The Part with which to krige the share above the threshold, and the one for the low grades.
    high
        The Part for the high grades. Or one grade for all targets, which by default is the mean of
        the high samples.

    Returns
    -------
    The centre, the `estimate`, the three parts, the `status` and `low_variance`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 9, 20, 30], "y": 0, "au": [1, 2, 3, 500]})
    >>> even, block = Part(ol.Nugget(1)), ol.Blocks((0, 0), 5, 1)
    >>> parts = {"proportion": even, "low": even, "high": 130}
    >>> krige_two_populations(samples, "au", block, 60, **parts).estimate.round(2).tolist()
    [34.0]
    """
    for name, part in [("proportion", proportion), ("low", low)]:
        require_type(part, name, (Part, Kriging), "an ol.Part(model, search)")
    return table_from(samples, value, targets, TwoPopulations(threshold, proportion, low, high))


def in_passes(
    estimate: Callable[[Any, Search], Outcome], targets: Targets, searches: Sequence[Search]
) -> Outcome:
    """As `Passes`, for a function of your own in place of an estimator.

    Parameters
    ----------
    estimate
        A function of some targets and a search. It returns a frame with a `status`, or local
        distributions.
    targets
        The targets. Each pass gets those that are still without an estimate.
    searches
        A list of Search, the tightest first.

    Returns
    -------
    The function's columns and `search_pass`, counted from 1. A target that no pass could estimate
    has 0, and the status that the last pass gave it.

    Examples
    --------
    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [5], "au": [2.0]})
    >>> def estimate(targets, search):
    ...     return ol.inverse_distance(sample, "au", targets, search)
    >>> searches = [ol.Search(radius=10), ol.Search(radius=20)]
    >>> in_passes(estimate, ol.Blocks((0, 0), 10, (3, 1)), searches).search_pass.tolist()
    [1, 2, 0]
    """
    return for_each_search(estimate, targets, searches)


def by_domain(
    estimate: Callable[[Any, pd.DataFrame, Any], Outcome],
    samples: pd.DataFrame,
    targets: Targets,
    domains: Any,
    by: str = "domain",
    *,
    soft: Soft = 0,
) -> Outcome:
    """As `ByDomain`, for a function of your own, such as a simulation, in place of estimators.

    Parameters
    ----------
    estimate
        A function of a domain's name, its samples and its targets. It returns a frame with a row
        for each of those targets, or local distributions.
    samples, targets
        All the samples, and all the targets.
    domains
        A domain for each target, a frame of their `domain_shares`, or a function for that.
    by
        The name of the samples' column of domains.
    soft
        As for `ByDomain`. Boundaries are hard by default.

    Returns
    -------
    One frame, with each target's main `domain` added. Or the mixture of the distributions, with
    the domains' own as `parts`. Where a target straddles domains, the estimators' columns are
    combined as in `ByDomain`. Realisations are averaged, and so are other fractional numbers, with
    a warning. Anything else is the main domain's. The `status` is that of the first domain that
    failed. No domain, or no samples in one, counts as "too few samples".

    Examples
    --------
    >>> import numpy as np, orelab as ol
    >>> samples = pd.DataFrame({"x": [1, 19], "y": 5, "au": [1, 5], "domain": ["a", "b"]})
    >>> def estimate(domain, samples, targets):
    ...     return ol.krige(samples, "au", targets, ol.Nugget(1))
    >>> blocks, boundary = ol.Blocks((0, 0), 10, (2, 1)), lambda at: np.where(at.x < 12, "a", "b")
    >>> by_domain(estimate, samples, blocks, boundary)[["estimate", "domain"]]
       estimate domain
    0       1.0      a
    1       4.0      b
    """
    return for_each_domain(estimate, samples, targets, domains, by, soft)
