"""Summaries of grades, with declustering or length weights."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import (
    either,
    number_column,
    require_array,
    require_columns,
    require_number,
    require_positive,
    require_weighted,
    require_weights,
)
from orelab.core.errors import InputError, warn
from orelab.core.labels import Weights
from orelab.geometry.block_model import BlockModel, table_of
from orelab.samples.transforms import ranking
from orelab.samples.weighting import Rows, row_weights

_COLUMNS = (
    "count",
    "mean",
    "deviation",
    "cv",
    "skewness",
    "minimum",
    "q25",
    "median",
    "q75",
    "maximum",
)


def describe(
    samples: Rows, value: str, weights: Weights | None = None, by: str | None = None
) -> pd.DataFrame:
    """Summary statistics of a grade, for all the rows or for each code.

    Rows with no grade or no code are left out, with a warning.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    value
        The name of the column of grades.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.
    by
        The name of a column of codes, such as the domain. By default all the rows are taken
        together.

    Returns
    -------
    A table with one row, or one for each code:

    count, mean
        The number of rows used, and their weighted mean grade.
    deviation
        The standard deviation, over n − 1 or its equivalent for unequal weights.
    cv
        The coefficient of variation: the standard deviation divided by the mean.
    skewness
        Above 0 if the longer tail is that of the high grades.
    minimum, q25, median, q75, maximum
        The extremes and the quartiles, as `quantiles` gives them.

    Examples
    --------
    >>> describe(pd.DataFrame({"au": [1, 2, 6]}), "au").round(2).iloc[:, :4]
        count  mean  deviation    cv
    au      3   3.0       2.65  0.88
    """
    table = complete_rows(samples, [value], weights, by)
    groups = table.groupby("code", observed=True) if by else [(value, table)]
    rows = {code: _summary(part[0].to_numpy(), part.weight.to_numpy()) for code, part in groups}
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name=by), _COLUMNS)


def quantiles(
    values: ArrayLike, probabilities: ArrayLike, weights: ArrayLike | None = None
) -> Array:
    """The grades below which given shares of the weight lie.

    Each value stands at the middle of its share of the weight, and the result is linear between
    them.

    Parameters
    ----------
    values
        The grades. Missing ones are skipped, with no warning.
    probabilities
        The shares, from 0 to 1: give 0.95 for the 95th percentile. One number or many.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Returns
    -------
    A grade for each probability.

    Examples
    --------
    >>> quantiles([1, 2, 6], [0.5, 0.75], weights=[1, 1, 2])
    array([3.33333333, 6.        ])
    """
    grades, known, shares = require_weighted(values, weights, "values")
    wanted = require_array(probabilities, "probabilities")
    if not ((wanted >= 0) & (wanted <= 1)).all():
        raise InputError("probabilities must be from 0 to 1. For 95 %, write 0.95.")
    grades, shares = grades[known][shares > 0], shares[shares > 0]
    order, _, middles = ranking(shares, grades, shares)
    return np.interp(wanted, middles, grades[order])


def correlations(
    samples: Rows,
    values: Sequence[str] | None = None,
    weights: Weights | None = None,
    *,
    rank: bool = False,
    value: Sequence[str] | None = None,
) -> pd.DataFrame:
    """The correlation of each pair of columns, over the rows that have them all.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    values
        The older name of `value`.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.
    rank
        Whether to correlate the ranks (Spearman's coefficient), which one outlier cannot sway. By
        default it is the values themselves (Pearson's).
    value
        The names of two columns or more.

    Returns
    -------
    A square table of correlations, from −1 to 1. A column that never varies has NaN.

    Examples
    --------
    >>> frame = pd.DataFrame({"au": [1, 2, 3, 99], "cu": [3, 2, 1, 50]})
    >>> correlations(frame, value=["au", "cu"]).au.round(2).tolist()
    [1.0, 1.0]
    >>> correlations(frame, value=["au", "cu"], rank=True).au.round(2).tolist()
    [1.0, 0.2]
    """
    names = either("value", value, "values", values, ())
    if isinstance(names, str) or len(names) < 2:
        raise InputError("value must be a list of two columns or more.")
    table = complete_rows(samples, names, weights).query("weight > 0")
    shares = table.weight.to_numpy() / table.weight.sum()
    columns = table[list(range(len(names)))].to_numpy(copy=True).T
    for column in columns if rank else []:
        group = np.unique(column, return_inverse=True)[1]
        held = np.bincount(group, shares)
        column[:] = (held.cumsum() - held / 2)[group]
    columns -= columns[:, :1]
    columns -= (columns @ shares)[:, None]
    covariance = columns * shares @ columns.T
    spread = np.sqrt(np.where(covariance.diagonal() > 0, covariance.diagonal(), np.nan))
    return pd.DataFrame(covariance / np.outer(spread, spread), list(names), list(names))


def swaths(
    samples: Rows, value: str, along: str | float, width: float, weights: Weights | None = None
) -> pd.DataFrame:
    """The mean grade in each of a series of slices, to compare the trends of samples and blocks.

    Slices start at multiples of the width, so those of samples and of blocks line up. A block
    belongs to the slice that holds its centre.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    value
        The name of the column of grades.
    along
        The direction in which the slices follow each other: a column, such as "z", or an azimuth in
        degrees clockwise from north. For a rotated block model, an azimuth can follow its grid.
    width
        The thickness of a slice, in the unit of the coordinates.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.

    Returns
    -------
    A table with a row for each slice that is not empty: the `position` of its middle, the `count`
    of its rows, their summed `weight` and their `mean` grade.

    Examples
    --------
    >>> swaths(pd.DataFrame({"z": [1, 2, 14], "au": [1, 3, 7]}), "au", "z", 10)
       position  count  weight  mean
    0       5.0      2     2.0   2.0
    1      15.0      1     1.0   7.0
    """
    step = require_positive(width, "width")
    if isinstance(along, str):
        table = complete_rows(samples, [value, along], weights)
        position = table[1]
    else:
        table, azimuth = (
            complete_rows(samples, [value, "x", "y"], weights),
            require_number(along, "along"),
        )
        position = table[1] * sindg(azimuth) + table[2] * cosdg(azimuth)
    parts = pd.DataFrame({"count": 1, "weight": table.weight, "mean": table[0] * table.weight})
    sums = parts.groupby((np.floor(position / step + 1e-9) + 0.5) * step).sum()
    return sums.assign(mean=sums["mean"] / sums.weight).rename_axis("position").reset_index()


def known_values(
    values: ArrayLike, weights: ArrayLike | None, negative: bool = True
) -> tuple[Array, Array]:
    """The values that are there and have some weight, and their shares of it. Warns of gaps."""
    grades, known, shares = require_weighted(values, weights, "values", negative)
    if missing := int((~known).sum()):
        warn(
            f"Left out {missing:,} of {len(known):,} values, which are missing.",
            "samples left out",
            missing,
        )
    return grades[known][shares > 0], shares[shares > 0]


def complete_rows(
    samples: Rows, values: Sequence[str], weights: Weights | None = None, by: str | None = None
) -> pd.DataFrame:
    """The values as columns 0, 1…, `weight` and `code`, by position. Warns of rows with gaps."""
    frame, noun = table_of(samples), "block" if isinstance(samples, BlockModel) else "sample"
    called = f"the {noun}s"
    require_columns(frame, [by] if by else [], called)
    table = pd.DataFrame({k: number_column(frame, name, called) for k, name in enumerate(values)})
    complete = np.isfinite(table.to_numpy().sum(axis=1))
    if by:
        table["code"] = frame[by].array
        complete &= frame[by].notna().to_numpy()
    needed = "' or '".join([*values, *([by] if by else [])])
    if not complete.any():
        raise InputError(f"There is no usable {noun}: every row lacks '{needed}'.")
    if missing := int((~complete).sum()):
        message = f"Left out {missing:,} of {len(frame):,} {noun}s, with no value of '{needed}'."
        if isinstance(samples, BlockModel):
            warn(message, "blocks left out", missing)
        else:
            warn(message, "samples left out", missing)
    given = row_weights(samples, weights, called)
    require_weights(given[complete], weights if isinstance(weights, str) else "weights")
    return table.assign(weight=given)[complete]


def _summary(values: Array, weights: Array) -> list[float]:
    count = len(values)
    if not weights.sum():
        return [count, *[np.nan] * (len(_COLUMNS) - 1)]
    values, shares = values[weights > 0], weights[weights > 0] / weights.sum()
    mean = values[0] + shares @ (values - values[0])
    variance, freedom = shares @ (values - mean) ** 2, 1 - shares @ shares
    deviation = np.sqrt(variance / freedom) if freedom > 1e-12 else np.nan
    skewness = shares @ (values - mean) ** 3 / variance**1.5 if variance else np.nan
    cv = deviation / mean if mean > 0 else np.nan
    return [count, mean, deviation, cv, skewness, *quantiles(values, np.linspace(0, 1, 5), shares)]
