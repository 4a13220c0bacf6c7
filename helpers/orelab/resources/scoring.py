"""Checking estimates, and their stated uncertainty, against grades that are known."""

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
from orelab.estimation.distributions import LocalDistributions
from orelab.geometry.block_model import BlockModel
from orelab.resources._columns import (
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


def error_scores(table: pd.DataFrame, weights: Weights = 1) -> "pd.Series[float]":
    """Summarise `cross_validate`, or any table with `estimate` and `observed` columns.

    count, mean_error, root_mean_square, correlation, and the `slope` of observed on estimate, which
    is 1 if there is no conditional bias. With a `variance` column, `variance_ratio` is the mean of
    the squared errors over their kriging variances: 1 if those are right on average.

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
    """For central ranges of each stated `coverage`: the share of truths `inside`, and mean `width`.

    `uncertainty` is a table of realisations, local distributions, or a kriging's `estimate` and
    `variance`, whose errors are then taken as normal. If it is right, `inside` equals `coverage`
    (Deutsch, 1997). Of two that are right, the narrower is the better. The ends count as inside.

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
