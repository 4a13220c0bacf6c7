"""Any set of weights: the error to expect of it, and what to do with its negative ones."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column, require_array, require_choice, require_number
from orelab.core.errors import InputError, counted, warn
from orelab.estimation.engine.neighbours import require_targets
from orelab.geometry.coordinates import SAME_PLACE, in_space, read_coordinates
from orelab.geometry.targets import Points, Support, Targets
from orelab.samples.located import distinct_places
from orelab.variography.models import Model, require_model

Weights = str | pd.DataFrame | ArrayLike

_SLACK = 1e-6  # Weights whose sum is this near to 1 are taken to sum to 1.
_ROUNDING = 1e-9  # A weight, or a variance as a share of the sill, this far below 0 is rounding.


class _Sum(NamedTuple):
    """The samples that have a weight for one target."""

    position: int
    rows: Integers
    weights: Array
    lags: Array  # (samples, 3), from the target's centre.
    covariances: Array  # To the target.


def estimation_variance(
    samples: pd.DataFrame,
    weights: Weights,
    targets: Targets,
    model: Model,
    *,
    known_mean: bool = False,
    mean: float | None = None,
) -> pd.Series[float]:
    """The expected squared error of a weighted sum of the samples, for each target.

    It holds for any weights, whichever method chose them, and kriging's make it least. With C the
    covariances among the samples, c those to the target and λ the weights, it is
    C(target, target) − 2 λ·c + λ·C λ.

    Parameters
    ----------
    samples
        The places of the samples, with `x`, `y` and perhaps `z`.
    weights
        A column's name or a number for each sample, to serve every target. Or a table with a row
        for each target, as `kriging_weights` gives.
    targets
        Points, Blocks, Polygons or a BlockModel.
    model
        The variogram model.
    known_mean
        The older way to say that there is a `mean`, without its value.
    mean
        The known mean, as in simple kriging, which takes whatever the weights lack of 1. Its value
        does not change the variance. Without it, weights that do not sum to 1 are warned of.

    Returns
    -------
    The variance for each target. A row of weights with a NaN gives NaN.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [-10, 10], "y": 0})
    >>> point, model = ol.Points(pd.DataFrame({"x": [0], "y": [0]})), ol.Spherical(1, 20)
    >>> [estimation_variance(samples, w, point, model).item() for w in ([1, 0], [0.5, 0.5])]
    [1.375, 0.875]
    """
    places = _places(samples, targets, model)
    table = _table(samples, weights, targets)
    variance = np.full(len(targets), np.nan)
    for each in _sums(places, table, targets, model):
        variance[each.position] = _variance(each, targets, model)
    if mean is not None and not isinstance(mean, bool):
        require_number(mean, "mean")
    known = known_mean or (mean is not None and mean is not False)
    if not known and (count := _count_unbalanced(table)):
        warn(
            f"The weights of {counted(count, 'target')} do not sum to 1, so the rest was given to "
            "a mean known without error. Divide them by their sum, or give that mean as mean=.",
            "unbalanced weights",
            count,
        )
    impossible = variance < -_ROUNDING * model.sill
    if impossible.any():
        warn(
            f"The variance is negative for {counted(int(impossible.sum()), 'target')}: the model "
            "is not positive definite here. Replace the Linear structure with a Spherical one.",
            "negative variances",
            impossible.sum(),
        )
    return pd.Series(
        np.where(impossible, variance, variance.clip(0)), targets.index, name="variance"
    )


def correct_weights(
    samples: pd.DataFrame,
    weights: Weights,
    targets: Targets,
    model: Model,
    method: str = "deutsch",
) -> pd.DataFrame:
    """Change ordinary kriging's weights so that none is negative and they still sum to 1.

    The kriging variance then no longer applies: use `estimation_variance`, which takes the same
    arguments. To solve again without those samples instead, give `krige` `positive_weights=True`.

    Parameters
    ----------
    samples, weights, targets, model
        As for `estimation_variance`.
    method
        "rescale" sets the negative weights to zero and divides the rest by their sum. "deutsch"
        (Deutsch, 1996) also drops a small positive weight that lies behind them: one that is below
        their mean size, on a sample whose covariance to the target is below their mean covariance.

    Returns
    -------
    A row for each target and a column for each sample, like the table of `kriging_weights`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [-10, 10, 20, 30], "y": 0})
    >>> point = ol.Points(pd.DataFrame({"x": [0], "y": [0]}))
    >>> correct_weights(samples, [0.54, 0.54, -0.1, 0.02], point, ol.Spherical(1, 50))
         0    1    2    3
    0  0.5  0.5  0.0  0.0
    """
    require_choice(method, "method", ("deutsch", "rescale"))
    places = _places(samples, targets, model)
    table = _table(samples, weights, targets)
    if count := _count_unbalanced(table):
        raise InputError(
            f"The weights of {counted(count, 'target')} do not sum to 1. Give ordinary kriging's, "
            "unrounded; for simple kriging, pass positive_weights=True to ol.krige."
        )
    if method == "deutsch":
        for each in _sums(places, table, targets, model):
            table[each.position, each.rows[_screened(each)]] = 0
    kept = table.clip(0)
    return pd.DataFrame(kept / kept.sum(axis=1, keepdims=True), targets.index, samples.index)


def _screened(each: _Sum) -> Integers:
    """The small weights behind the negative ones. The heaviest stays, so that one is left."""
    negative = each.weights < -_ROUNDING
    if not negative.any():
        return np.empty(0, np.int64)
    small = each.weights < min(-each.weights[negative].mean(), each.weights.max())
    return np.flatnonzero(small & (each.covariances < each.covariances[negative].mean()))


def _variance(each: _Sum, targets: Targets, model: Model) -> float:
    point = isinstance(targets, Points)
    own = model.sill if point else model._block_variance(targets.support(each.position))
    if not len(each.rows):
        return own
    among = model._mean_covariance(each.lags.T, Support(each.lags, each.weights)) @ each.weights
    # Rows at one place are one sample, as in kriging, so they share a nugget.
    pooled = np.bincount(distinct_places(each.lags)[1], each.weights)
    return float(own - 2 * each.weights @ each.covariances + among + model.nugget * pooled @ pooled)


def _sums(places: Array, table: Array, targets: Targets, model: Model) -> Iterator[_Sum]:
    known = ~np.isnan(table).any(axis=1)
    if lost := int((table[known].any(axis=0) & ~np.isfinite(places).all(axis=1)).sum()):
        raise InputError(
            f"There is a weight but a missing coordinate for {counted(lost, 'sample')}. Fill in "
            "the coordinates, or drop those rows."
        )
    centres = in_space(targets.coordinates)
    for position in np.flatnonzero(known).tolist():
        rows = np.flatnonzero(table[position])
        lags = places[rows] - centres[position]
        covariances = model._mean_covariance(lags.T, targets.support(position))
        if isinstance(targets, Points):
            covariances[np.linalg.norm(lags, axis=1) <= SAME_PLACE] = model.sill
        yield _Sum(position, rows, table[position, rows], lags, covariances)


def _places(samples: pd.DataFrame, targets: Targets, model: Model) -> Array:
    coordinates = read_coordinates(samples, "the samples")
    require_targets(targets, coordinates.shape[1])
    require_model(model, coordinates.shape[1])
    return in_space(coordinates)


def _table(samples: pd.DataFrame, weights: Weights, targets: Targets) -> Array:
    """A copy of the weights, as targets by samples."""
    if isinstance(weights, str):
        weights = number_column(samples, weights, "the samples")
    elif isinstance(weights, pd.DataFrame):
        by_target = _matched(weights, targets.index, "rows", "targets")
        weights = _matched(by_target.T, samples.index, "columns", "samples").T
    elif isinstance(weights, pd.Series):
        weights = _matched(weights.to_frame(), samples.index, "rows", "samples").iloc[:, 0]
    table, shape = require_array(weights, "weights"), (len(targets), len(samples))
    if table.shape not in (shape, shape[1:]):
        raise InputError(
            f"weights must be one number for each of the {counted(len(samples), 'sample')}, or a "
            f"table of shape {shape} with a row for each target, but its shape is {table.shape}."
        )
    if table.ndim == 1 and (missing := int(np.isnan(table).sum())):
        raise InputError(f"weights is missing for {counted(missing, 'sample')}. Give those 0.")
    return np.array(np.broadcast_to(table, shape))


def _matched(table: pd.DataFrame, labels: pd.Index, part: str, owners: str) -> pd.DataFrame:
    if table.index.equals(labels):
        return table
    if table.index.is_unique and len(table) == len(labels) and set(table.index) == set(labels):
        return table.reindex(labels)
    raise InputError(
        f"The {part} of weights must have the labels of the {owners}, such as "
        f"{labels[:3].tolist()}. To match them by position, pass weights.to_numpy()."
    )


def _count_unbalanced(table: Array) -> int:
    return int((np.abs(table.sum(axis=1) - 1) > _SLACK).sum())
