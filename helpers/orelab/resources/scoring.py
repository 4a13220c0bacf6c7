"""Checking estimates, and their stated uncertainty, against grades that are known."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtri

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array, require_columns, require_probability
from orelab.core.errors import InputError, counted, warn
from orelab.core.labels import for_each
from orelab.estimation.distributions import LocalDistributions
from orelab.resources.outcomes import central_range, checked_realisations
from orelab.samples.statistics import complete_rows

_COVERAGES = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9)


def error_scores(table: pd.DataFrame, weights: ArrayLike = 1) -> "pd.Series[float]":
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
    given = table[names].assign(weights=for_each(weights, table.index, "weights", negative=False))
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
    uncertainty: pd.DataFrame | LocalDistributions,
    truth: ArrayLike,
    coverages: ArrayLike = _COVERAGES,
) -> pd.DataFrame:
    """For central ranges of each stated `coverage`: the share of truths `inside`, and mean `width`.

    `uncertainty` is a table of realisations, local distributions, or a kriging's `estimate` and
    `variance`, whose errors are then taken as normal. If it is right, `inside` equals `coverage`
    (Deutsch, 1997). Of two that are right, the narrower is the better. The ends count as inside.

    >>> kriged = pd.DataFrame({"estimate": [0, 0], "variance": [1, 1]})
    >>> accuracy(kriged, [0.5, 1], coverages=[0.5, 0.9]).round(2)
       coverage  inside  width
    0       0.5     0.5   1.35
    1       0.9     1.0   3.29
    """
    levels = [
        require_probability(c, "coverages") for c in require_array(coverages, "coverages").flat
    ]
    if not levels:
        raise InputError("coverages is empty.")
    ends = np.array([_ends(uncertainty, level) for level in levels])
    table = uncertainty.table if isinstance(uncertainty, LocalDistributions) else uncertainty
    true = for_each(truth, table.index, "truth")
    known = ~np.isnan(true + ends[0, 0])
    if not known.any():
        raise InputError("There is no target with both a range and a true grade.")
    if missing := int((~known).sum()):
        warn(f"Left out {counted(missing, 'target')} with no range or no true grade.")
    lower, upper = ends[:, :, known].transpose(1, 0, 2)
    inside = ((lower <= true[known]) & (true[known] <= upper)).mean(axis=1)
    return pd.DataFrame({"coverage": levels, "inside": inside, "width": (upper - lower).mean(1)})


def _ends(uncertainty: pd.DataFrame | LocalDistributions, coverage: float) -> Array:
    tails = (1 - coverage) / 2, (1 + coverage) / 2
    if isinstance(uncertainty, LocalDistributions):
        return np.array([uncertainty.quantile(tail) for tail in tails])
    if "estimate" not in getattr(uncertainty, "columns", []):
        return central_range(checked_realisations(uncertainty), coverage)
    means, variances = (
        number_column(uncertainty, c, "the table") for c in ("estimate", "variance")
    )
    return means + ndtri(tails)[:, None] * np.sqrt(require_array(variances, "variance", False))
