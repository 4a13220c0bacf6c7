"""From the sums over a bin's pairs to each measure of continuity."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted, warn

MEASURES = (
    "variogram",
    "covariance",
    "global covariance",
    "correlogram",
    "general relative",
    "pairwise relative",
    "madogram",
    "rodogram",
)
_MOST_VALUES = 1000


def require_measurable(measure: str, values: Array) -> None:
    if "relative" in measure and values.min() < 0:
        raise InputError(f"A {measure} variogram needs grades of zero or more.")
    if measure == "correlogram" and not np.ptp(values):
        raise InputError("All the samples have the same value, so they have no correlogram.")
    if "relative" in measure and not values.any():
        raise InputError(f"All the grades are zero, so they have no {measure} variogram.")


def measured(totals: Array, measure: str, values: Array, oriented: bool) -> list[pd.DataFrame]:
    """A table for each cone of `pair_sums`. Bins that have no such measure are left out."""
    tables = [_table(sums[sums[:, 0] > 0], measure, values, oriented) for sums in totals]
    if measure == "pairwise relative":
        if zeros := int((totals[..., 0] - totals[..., 11]).sum()):
            warn(
                f"Left out {counted(zeros, 'pair')} of two zeros: 0 / 0 has no value.",
                "pairs left out",
                zeros,
            )
    elif lost := int((totals[..., 0] > 0).sum()) - sum(map(len, tables)):
        reason = "do not vary" if measure == "correlogram" else "are all zero"
        warn(f"Left out {counted(lost, 'bin')} whose grades {reason}.", "bins left out", lost)
    return tables


def unrelated_level(measure: str, values: Array) -> float:
    """The measure of two samples drawn at random: for the variogram, the variance."""
    if not np.ptp(values):
        raise InputError("All the samples have the same value, so there is no level to divide by.")
    if measure == "correlogram":
        return 1.0
    if measure == "general relative":
        return float(values.var() / values.mean() ** 2)
    if measure not in ("pairwise relative", "madogram", "rodogram"):
        return float(values.var())
    # Many values are replaced by the means of equal classes, as there are n² pairs.
    classes = np.arange(len(values)) * min(len(values), _MOST_VALUES) // len(values)
    sizes = np.bincount(classes)
    some = np.bincount(classes, np.sort(values)) / sizes
    gaps, weights = np.abs(some[:, None] - some), np.outer(sizes, sizes)
    if measure == "pairwise relative":
        kept = (both := some[:, None] + some) > 0
        return float(np.average((2 * gaps[kept] / both[kept]) ** 2, weights=weights[kept]) / 2)
    return float(np.average(gaps if measure == "madogram" else np.sqrt(gaps), weights=weights) / 2)


def _table(sums: Array, measure: str, values: Array, oriented: bool) -> pd.DataFrame:
    if measure == "pairwise relative":  # It is a variogram with sums of its own.
        sums, measure = sums[sums[:, 11] > 0][:, [11, 12, 10]], "variogram"
    pairs, means = sums[:, 0].astype(np.int64), (sums / sums[:, :1]).T
    columns = {"gamma": means[2] / 2}
    if measure != "variogram":
        columns = _other(means[2:10], measure, values, oriented)
    table = pd.DataFrame({"distance": means[1], "gamma": 0.0, "pairs": pairs} | columns)
    return table[np.isfinite(table.gamma)].reset_index(drop=True)


def _other(means: Array, measure: str, values: Array, oriented: bool) -> dict[str, Array]:
    squares, tail, head, tail_squares, head_squares, product, gap, root = means
    if not oriented:  # Then either sample of a pair may be its head.
        tail = head = (tail + head) / 2
        tail_squares = head_squares = (tail_squares + head_squares) / 2
    covariance = product - tail * head * (measure != "global covariance")
    if "covariance" in measure:
        return {"gamma": values.var() - covariance, "covariance": covariance}
    if measure == "correlogram":
        spreads = np.array([tail_squares - tail**2, head_squares - head**2])
        spreads[spreads <= 1e-12 * values.var()] = np.nan
        correlation = covariance / np.sqrt(spreads.prod(axis=0))
        return {"gamma": 1 - correlation, "correlation": correlation}
    if measure == "general relative":
        mean = values.mean() + (tail + head) / 2
        return {"gamma": squares / np.where(mean > 1e-9 * values.mean(), mean, np.nan) ** 2 / 2}
    return {"gamma": (gap if measure == "madogram" else root) / 2}
