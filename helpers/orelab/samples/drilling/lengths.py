"""What the length of the composites does to their statistics."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import DataWarning, InputError, collecting, listed, pass_on
from orelab.files.column_names import tidy_name
from orelab.samples.drilling.drillholes import Drillholes


def scan_composite_lengths(
    holes: Drillholes,
    value: str,
    lengths: Sequence[float],
    *,
    by: str | None = None,
    code: Any = None,
    residual: str = "keep",
) -> pd.DataFrame:
    """Show how the statistics of composites change with their length.

    Parameters
    ----------
    holes
        The `Drillholes`.
    value
        The name of the column of grades.
    lengths
        The composite lengths to try, in the unit of the depths.
    by
        A column of codes, such as the domain. A new composite starts wherever it changes. By
        default codes are ignored.
    code
        One value of `by`, to describe its composites alone. By default all are described.
    residual
        What to do with the short piece at the end of a run: "keep", "merge", "spread" or "drop", as
        in `Drillholes.composite`.

    Returns
    -------
    A table with each `length`, and the `count`, `mean`, `variance`, `cv` and `maximum` of its
    composites. The mean and variance are weighted by assayed length, and the variance is over n.

    Examples
    --------
    >>> collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0, "azimuth": 0, "dip": -90})
    >>> assay = pd.DataFrame({"hole": "A", "from": range(4), "to": range(1, 5), "au": [1, 3, 2, 6]})
    >>> holes = Drillholes(collar, None, assay, dips="negative down")
    >>> scan_composite_lengths(holes, "au", [1, 2])[["length", "mean", "variance"]]
       length  mean  variance
    0       1   3.0       3.5
    1       2   3.0       1.0
    """
    require_type(holes, "holes", Drillholes, "ol.Drillholes")
    require_type(value, "value", str, "the name of one column")
    if np.ndim(lengths) != 1 or not len(lengths):
        raise InputError("lengths must be a list of one length or more, such as [1, 2, 4].")
    if code is not None and by is None:
        raise InputError("code picks a value of the column `by`, so give by= too.")
    with collecting() as said:
        tables = [holes.composite(value, each, by=by, residual=residual) for each in lengths]
    if by is not None and code is not None:
        tables = _of_code(tables, _column(tables[0], by), code)
    pass_on(_one_of_each_kind(said))
    rows = [length_weighted(table, _column(table, value)) for table in tables]
    return pd.DataFrame({"length": list(lengths)}).join(pd.DataFrame(rows))


def length_weighted(intervals: pd.DataFrame, value: str) -> dict[str, float]:
    """The statistics of `scan_composite_lengths`, for any intervals with a `length`."""
    rows = intervals[intervals[value].notna()]
    if rows.empty:
        return {"count": 0, **dict.fromkeys(["mean", "variance", "cv", "maximum"], np.nan)}
    mean = float(np.average(rows[value], weights=rows.length))
    variance = float(np.average((rows[value] - mean) ** 2, weights=rows.length))
    return {
        "count": len(rows),
        "mean": mean,
        "variance": variance,
        "cv": variance**0.5 / mean if mean > 0 else np.nan,
        "maximum": float(rows[value].max()),
    }


def _one_of_each_kind(said: list[DataWarning]) -> Iterator[DataWarning]:
    """Every length composites the same core, so the counts are not added."""
    for kind in dict.fromkeys(warning.kind for warning in said):
        alike = [warning for warning in said if warning.kind == kind]
        text = " ".join(dict.fromkeys(map(str, alike)))
        yield DataWarning(text, kind=kind, count=max(warning.count for warning in alike))


def _column(table: pd.DataFrame, name: str) -> str:
    return name if name in table.columns else tidy_name(name)


def _of_code(tables: list[pd.DataFrame], by: str, code: Any) -> list[pd.DataFrame]:
    chosen = [table[table[by].isin([code])] for table in tables]
    if all(table.empty for table in chosen):
        raise InputError(f"code must be one of {listed(tables[0][by].unique())}, not {code!r}.")
    return chosen
