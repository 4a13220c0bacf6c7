"""Bias, error and coverage over an ensemble, each with an interval."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from orelab.core.arrays import Array
from orelab.core.checks import (
    either,
    number_column,
    require_choice,
    require_columns,
    require_probability,
)
from orelab.core.errors import InputError, counted, warn

MEASURES = ("bias", "relative bias", "error", "relative error", "coverage", "mean")


def summarise(
    table: pd.DataFrame,
    measure: str,
    by: str | Sequence[str] = (),
    *,
    estimate: str = "estimate",
    truth: str = "truth",
    level: float | None = None,
    confidence: float | None = None,
) -> pd.DataFrame:
    """The bias, error or coverage of estimates over an ensemble, with a confidence interval.

    Rows of one realisation are related, so the interval comes from the spread between realisations
    alone. It is Student's interval for a ratio of sums, and Wilson's for coverage.

    Parameters
    ----------
    table
        A result of `ensemble`, or any frame with a `realisation` column.
    measure
        "bias" is the mean of estimate − truth, and "error" is its root mean square. "relative bias"
        and "relative error" divide those by the mean truth. "coverage" is the share of rows whose
        truth is at or above the estimate, which is then a lower limit. "mean" is the mean of the
        estimate alone.
    by
        One column or a list of them, whose groups are summarised apart. By default all the rows are
        one group.
    estimate, truth
        The names of the two columns to compare, by default "estimate" and "truth".
    level
        The older name of `confidence`.
    confidence
        The probability of the interval, between 0 and 1. The default is 0.95.

    Returns
    -------
    A frame with a row for each group: the measure's `value`, the `low` and `high` ends of its
    interval, and the number of `realisations`.

    Examples
    --------
    >>> table = pd.DataFrame({"realisation": range(4), "estimate": [9, 11, 12, 12], "truth": 10})
    >>> summarise(table, "relative bias").round(2)
                   value   low  high  realisations
    relative bias    0.1 -0.13  0.33             4
    """
    require_choice(measure, "measure", MEASURES)
    given = either("confidence", confidence, "level", level, 0.95)
    chance = require_probability(given, "confidence" if level is None else "level")
    keys = [by] if isinstance(by, str) else list(by)
    require_columns(table, ["realisation", *keys], "the table")
    first = number_column(table, estimate, "the table")
    second = np.zeros(len(table)) if measure == "mean" else number_column(table, truth, "the table")
    known = np.isfinite(first) & np.isfinite(second)
    if not known.any():
        raise InputError(f"No row has the values that the {measure} needs.")
    if missing := int((~known).sum()):
        warn(
            f"Left out {counted(missing, 'row')} with no estimate or no truth.",
            "rows left out",
            missing,
        )
    table, first, second = table[known], first[known], second[known]
    terms = (
        second >= first if measure == "coverage" else (first - second) ** (1 + ("error" in measure))
    )
    parts = pd.DataFrame({"terms": terms.astype(np.float64), "truth": second, "rows": 1.0})
    groups = [table[key].reset_index(drop=True) for key in keys] or [
        pd.Series([measure] * len(table))
    ]
    runs = pd.factorize(table["realisation"])[0]
    grouped = parts.groupby(groups, sort=False, observed=True, dropna=False)
    rows = [
        _interval(measure, group.groupby(runs[group.index]).sum().to_numpy(), chance)
        for _, group in sorted(grouped, key=lambda item: item[1].index[0])
    ]
    index = pd.MultiIndex.from_frame(
        pd.concat(groups, axis=1).drop_duplicates(), names=keys or [None]
    )
    columns = ["value", "low", "high", "realisations"]
    return pd.DataFrame(rows, index if len(keys) > 1 else index.get_level_values(0), columns)


def _interval(measure: str, sums: Array, confidence: float) -> tuple[float, float, float, int]:
    """From each realisation's sums of the terms, the truth and the rows, by the delta method."""
    (terms, truth, rows), count = sums.T, len(sums)
    relative = measure.startswith("relative")
    if relative and truth.sum() <= 0:
        return np.nan, np.nan, np.nan, count
    under = truth if measure == "relative bias" else rows
    value = terms.sum() / under.sum()
    influence = (terms - value * under) / under.mean()
    if "error" in measure:
        value, influence = np.sqrt(value), influence / (2 * np.sqrt(value) or 1)
        if relative:
            mean = truth.sum() / rows.sum()
            value /= mean
            influence = (influence - value * (truth - mean * rows) / rows.mean()) / mean
    if count < 2:
        return value, np.nan, np.nan, count
    variance, score = influence.var(ddof=1) / count, stdtrit(count - 1, (1 + confidence) / 2)
    if measure != "coverage":
        half = score * np.sqrt(variance)
        return (
            value,
            max(value - half, 0) if "error" in measure else value - half,
            value + half,
            count,
        )
    # As many independent trials as would give this variance; if there is none, one a realisation.
    pull = score**2 / (value * (1 - value) / variance if variance > 1e-20 else count)
    centre, half = value + pull / 2, np.sqrt(pull * value * (1 - value) + pull**2 / 4)
    return value, max((centre - half) / (1 + pull), 0), min((centre + half) / (1 + pull), 1), count
