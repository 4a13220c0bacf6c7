"""Checking estimates, and their stated uncertainty, against grades that are known."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from orelab.core.arrays import Array
from orelab.core.checks import (
    either,
    number_column,
    require_array,
    require_columns,
    require_probability,
    require_type,
)
from orelab.core.errors import InputError, counted, warn
from orelab.core.labels import Weights, weights_in
from orelab.estimation import LocalDistributions
from orelab.geometry.block_model import BlockModel
from orelab.resources.columns import (
    Table,
    beside,
    each_block,
    frame_of,
    grade_name,
    is_modelled,
    volumes_of,
)
from orelab.resources.outcomes import central_range, checked_realisations
from orelab.samples.statistics import complete_rows

_CONFIDENCES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


def error_scores(table: pd.DataFrame, weights: Weights = 1) -> pd.Series[float]:
    """Summarise the errors of estimates whose true values are known.

    Parameters
    ----------
    table
        The result of `cross_validate`, or any frame with `estimate` and `observed` columns, and
        perhaps `variance`.
    weights
        A column's name or a number for each row, such as declustering weights. By default the rows
        count equally.

    Returns
    -------
    A Series of scores.

    count
        The number of rows that were used.
    mean_error, root_mean_square
        The mean and the root mean square of estimate − observed.
    correlation
        The correlation of the estimates with the observed values.
    slope
        The slope of observed on estimate, which is 1 if there is no conditional bias.
    variance_ratio
        With a `variance` column, the mean of the squared errors over their kriging variances. It is
        1 if those are right on average.

    Examples
    --------
    >>> table = pd.DataFrame({"estimate": [1, 2, 3], "observed": [0, 2, 4]})
    >>> error_scores(table).round(3).tolist()
    [3.0, 0.0, 0.816, 1.0, 2.0]
    """
    require_columns(table, ["estimate", "observed"], "the table")
    names = ["estimate", "observed", *(["variance"] if "variance" in table.columns else [])]
    given = table[names].assign(weights=weights_in(table, weights, "the table"))
    rows = complete_rows(given, names, "weights")
    shares, errors = rows.weight / rows.weight.sum(), rows[0] - rows[1]
    (own, together), (_, other) = np.cov(rows[0], rows[1], aweights=shares, ddof=0)
    scores = {
        "count": len(rows),
        "mean_error": shares @ errors,
        "root_mean_square": np.sqrt(shares @ errors**2),
        "correlation": together / np.sqrt(own * other) if own * other > 0 else np.nan,
        "slope": together / own if own > 0 else np.nan,
    }
    if "variance" in names:
        scores["variance_ratio"] = shares @ (errors**2 / rows[2].where(rows[2] > 0))
    return pd.Series(scores, dtype=np.float64)


def accuracy(
    uncertainty: Table | LocalDistributions,
    truth: ArrayLike,
    coverages: ArrayLike | None = None,
    *,
    confidences: ArrayLike | None = None,
    value: str | None = None,
) -> pd.DataFrame:
    """Check how often the stated ranges of uncertainty hold the true grade.

    If the uncertainty is right, a central range with a confidence of 0.8 holds 80 % of the true
    grades (Deutsch, 1997). Of two methods that are right, the one with the narrower ranges is the
    better. The ends count as inside, and the rows of a block model count by their volume.

    Parameters
    ----------
    uncertainty
        A frame of realisations, `LocalDistributions`, or a `BlockModel` or a frame with kriged
        estimates and their variances, whose errors are then taken as normal.
    truth
        The true grade of each target, or the name of the column that holds it.
    coverages
        The older name of `confidences`.
    confidences
        The probabilities of the ranges to try, each between 0 and 1. By default they are 0.1, 0.2
        and so on to 0.9.
    value
        The name of the grade's column, such as "au", whose variance is then in `au_variance`. By
        default the columns are `estimate` and `variance`, or else those of the only grade that has
        a `_status` column.

    Returns
    -------
    A frame with a row for each probability.

    coverage
        The stated probability.
    inside
        The share of the true grades that lie inside their ranges.
    width
        The mean width of the ranges, in the grade's unit.

    Examples
    --------
    >>> kriged = pd.DataFrame({"estimate": [0, 0], "variance": [1, 1]})
    >>> accuracy(kriged, [0.5, 1], confidences=[0.5, 0.9]).round(2)
       coverage  inside  width
    0       0.5     0.5   1.35
    1       0.9     1.0   3.29
    """
    given = either("confidences", confidences, "coverages", coverages, _CONFIDENCES)
    name = "confidences" if coverages is None else "coverages"
    levels = [require_probability(each, name) for each in require_array(given, name).flat]
    if not levels:
        raise InputError(f"{name} is empty.")
    ends = np.array([_ends(uncertainty, level, value) for level in levels])
    table = uncertainty if isinstance(uncertainty, pd.DataFrame) else uncertainty.table
    true = each_block(table, truth, "truth")
    known = ~np.isnan(true + ends[0, 0])
    if not known.any():
        raise InputError("There is no target with both a range and a true grade.")
    if missing := int((~known).sum()):
        warn(
            f"Left out {counted(missing, 'target')} with no range or no true grade.",
            "blocks left out",
            missing,
        )
    lower, upper = ends[:, :, known].transpose(1, 0, 2)
    held = (lower <= true[known]) & (true[known] <= upper)
    inside, width = np.average([held, upper - lower], axis=2, weights=volumes_of(table)[known])
    return pd.DataFrame({"coverage": levels, "inside": inside, "width": width})


def _ends(uncertainty: Table | LocalDistributions, confidence: float, value: str | None) -> Array:
    tails = (1 - confidence) / 2, (1 + confidence) / 2
    if isinstance(uncertainty, LocalDistributions):
        return np.array([uncertainty.quantile(tail) for tail in tails])
    require_type(
        uncertainty,
        "uncertainty",
        (pd.DataFrame, BlockModel),
        "realisations, local distributions or a kriging",
    )
    table = frame_of(uncertainty)
    if value is None and "estimate" not in table.columns and not is_modelled(table):
        return central_range(checked_realisations(table), confidence)
    grade = grade_name(uncertainty, value)
    means, variances = (
        number_column(table, name, "the table") for name in (grade, beside(grade, "variance"))
    )
    return means + ndtri(tails)[:, None] * np.sqrt(require_array(variances, "variance", False))
