"""Watching a laboratory through its reference materials and blanks."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.checks import (
    number_column,
    require_columns,
    require_count,
    require_matching,
    require_number,
    require_positive,
    require_seed,
    require_type,
    require_weighted,
)
from orelab.core.errors import InputError, counted, listed, warn
from orelab.samples.statistics import describe


def run_rules(results: ArrayLike, expected: float, deviation: float) -> pd.DataFrame:
    """Test the assays of a reference material for Nelson's (1984) eight signs of lost control.

    Parameters
    ----------
    results
        The assays, in the order in which they were made. A missing one is skipped with a warning,
        and the run carries on across it.
    expected, deviation
        The material's certified mean and standard deviation, in the unit of the results.

    Returns
    -------
    A table with a row for each result and a column for each rule, which is True where the result
    completes that rule's pattern. A name such as "2 of 3 beyond 2" counts standard deviations from
    the certified mean.

    Examples
    --------
    >>> run_rules([10, 12.5, 9, 14], 10, 1).sum()[["1 beyond 3", "2 of 3 beyond 2"]].tolist()
    [1, 1]
    """
    values, known, _ = require_weighted(results, None, "results")
    centre, spread = require_number(expected, "expected"), require_positive(deviation, "deviation")
    scores = (values[known] - centre) / spread
    if missing := int((~known).sum()):
        warn(f"Skipped {counted(missing, 'missing result')}.", "samples left out", missing)
    alarms = _alarms(scores.round(12))  # A result exactly on a limit is within it.
    table = np.zeros((len(values), len(alarms)), bool)
    table[known] = np.transpose(list(alarms.values()))
    return pd.DataFrame(
        table, results.index if isinstance(results, pd.Series) else None, list(alarms)
    )


def false_alarms(
    length: int, trials: int = 10_000, seed: int | None = 0, *, shift: float = 0
) -> pd.DataFrame:
    """Simulate how often each of the `run_rules` fires on a faultless laboratory.

    The laboratory's errors are normal and independent.

    Parameters
    ----------
    length
        The number of results in a control chart.
    trials
        How many charts to simulate.
    seed
        A whole number that fixes the random draws, or None for new ones at each call.
    shift
        A bias on every result, in standard deviations. By default there is none. With one, the
        alarms are true, and the table gives the chances of detecting it.

    Returns
    -------
    A table with a row for each rule, and a row "any" for all of them together:

    per_result
        The chance of an alarm at each result of a long run.
    per_chart
        The chance of one alarm or more in a chart of this length.

    Examples
    --------
    >>> float(false_alarms(100).per_result["1 beyond 3"].round(3))
    0.003
    """
    count, runs = require_count(length, "length"), require_count(trials, "trials")
    if (count + 15) * runs > 50_000_000:
        raise InputError("length × trials is over the limit of 50,000,000.")
    random = np.random.default_rng(require_seed(seed))
    alarms = _alarms(random.normal(require_number(shift, "shift"), 1, (runs, count + 15)))
    alarms["any"] = np.any(list(alarms.values()), axis=0)
    rows = {
        rule: (at[:, 15:].mean(), at[:, :count].any(axis=1).mean()) for rule, at in alarms.items()
    }
    return pd.DataFrame(rows, ["per_result", "per_chart"]).T


def reference_summary(
    results: pd.DataFrame,
    value: str,
    by: str,
    certified: Mapping[Any, tuple[float, float]] | None = None,
) -> pd.DataFrame:
    """Summarise the assays of each reference material, and compare them with its certificate.

    Parameters
    ----------
    results
        A table with a row for each assay.
    value
        The name of the column of assays.
    by
        The name of the column that says which material was assayed.
    certified
        A dict that gives materials their certified (mean, standard deviation). Without it the last
        four columns are left out.

    Returns
    -------
    A table with a row for each material:

    count, mean, deviation, cv
        The number of assays, and their mean, standard deviation and coefficient of variation.
    certified
        The certified mean.
    bias
        How far the mean is above the certified one, as a fraction of that.
    beyond_2, beyond_3
        How many assays are more than 2, and more than 3, certified standard deviations from the
        certified mean.

    Examples
    --------
    >>> results = pd.DataFrame({"name": "A", "cu": [10, 11, 15]})
    >>> table = reference_summary(results, "cu", "name", {"A": (10, 1)})
    >>> table.loc["A", ["bias", "beyond_3"]].round(6).tolist()
    [0.2, 1.0]
    """
    require_columns(results, [by], "the results")
    require_type(certified, "certified", (Mapping, type(None)), "a dict of (mean, deviation)")
    table = describe(results, value, by=by)[["count", "mean", "deviation", "cv"]]
    if certified is None:
        return table
    if unknown := [name for name in certified if name not in table.index]:
        raise InputError(
            f"There is no result for {listed(unknown)}. There are for {listed(table.index)}."
        )
    values, rows = number_column(results, value, "the results"), {}
    for name, given in certified.items():
        if np.shape(given) != (2,):
            raise InputError(f"certified needs a (mean, standard deviation) for '{name}'.")
        mean, deviation = (
            require_positive(each, f"A certified value of '{name}'") for each in given
        )
        own = values[(results[by] == name).to_numpy(bool, na_value=False)]
        away = np.abs((own - mean) / deviation).round(12)
        rows[name] = mean, table["mean"][name] / mean - 1, np.sum(away > 2), np.sum(away > 3)
    return table.join(pd.DataFrame(rows, ["certified", "bias", "beyond_2", "beyond_3"]).T)


def blank_summary(
    results: ArrayLike, limit: float, previous: ArrayLike | None = None
) -> pd.Series[float]:
    """Summarise the assays of blanks, which show contamination between samples.

    Parameters
    ----------
    results
        The blanks' assays. Missing ones are left out, with a warning.
    limit
        The grade above which a blank fails.
    previous
        The grade of the sample that was prepared just before each blank. Without it there is no
        `carry_over`.

    Returns
    -------
    A Series of:

    count, mean
        The number of blanks, and their mean grade.
    failed
        How many are above the limit.
    carry_over
        The share of the previous sample's grade that reaches the blank. It is the slope of a
        straight line fitted to the blanks against those grades.

    Examples
    --------
    >>> blank_summary([0.01, 0.11, 0.02], 0.05, previous=[0, 10, 1]).round(3).tolist()
    [3.0, 0.047, 1.0, 0.01]
    """
    values, known, _ = require_weighted(results, None, "results")
    if missing := int((~known).sum()):
        warn(f"Left out {counted(missing, 'missing result')}.", "samples left out", missing)
    failed = np.sum(values > require_positive(limit, "limit"))
    summary = {"count": known.sum(), "mean": values[known].mean(), "failed": failed}
    if previous is not None:
        require_matching(results=results, previous=previous)
        before, present, _ = require_weighted(previous, None, "previous")
        if before.shape != values.shape:
            raise InputError("previous needs a grade for each blank.")
        if len(np.unique(before[known & present])) < 2:
            raise InputError("Carry-over needs blanks that follow two different grades or more.")
        if alone := int((known & ~present).sum()):
            warn(
                f"Carry-over leaves out {counted(alone, 'blank')} with no previous grade.",
                "samples left out",
                alone,
            )
        summary["carry_over"] = np.polyfit(before[known & present], values[known & present], 1)[0]
    return pd.Series(summary, dtype=np.float64)


def _alarms(scores: Array) -> dict[str, Mask]:
    """Along the last axis."""
    steps = np.sign(np.diff(scores, prepend=scores[..., :1]))
    turns = steps * np.roll(steps, 1, axis=-1) < 0

    def either_side(values: Array, limit: float, needed: int, among: int) -> Mask:
        high, low = values > limit, values < -limit
        return _completes(high, needed, among) | _completes(low, needed, among)

    return {
        "1 beyond 3": np.abs(scores) > 3,
        "9 on one side": either_side(scores, 0, 9, 9),
        "6 rising or falling": either_side(steps, 0, 5, 5),
        "14 alternating": _completes(turns, 12, 12),
        "2 of 3 beyond 2": either_side(scores, 2, 2, 3),
        "4 of 5 beyond 1": either_side(scores, 1, 4, 5),
        "15 within 1": _completes(np.abs(scores) <= 1, 15, 15),
        "8 beyond 1": _completes(np.abs(scores) > 1, 8, 8),
    }


def _completes(flags: Mask, needed: int, among: int) -> Mask:
    """Where a flag is up, and is one of `needed` or more in the last `among`."""
    recent = flags.astype(np.int8)
    for back in range(1, among):
        recent[..., back:] += flags[..., :-back]
    return flags & (recent >= needed)
