"""Experimental variograms."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import cosdg

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_array,
    require_choice,
    require_count,
    require_positive,
    require_type,
)
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, expecting, warn
from orelab.core.values import significant
from orelab.samples.located import Located, locate, sample_spacing
from orelab.variography._measures import MEASURES, measured, require_measurable, unrelated_level
from orelab.variography._pairs import pair_sums
from orelab.variography.direction import Direction

MAX_LAGS = 10_000

# A pair exactly on the edge of a bin, cone or band stays inside it whatever the rounding.
SLACK = 1e-9


def variogram(
    samples: pd.DataFrame,
    value: str,
    lag: float | None = None,
    lags: int = 12,
    *,
    edges: ArrayLike | None = None,
    direction: Direction | Sequence[Direction] | None = None,
    measure: str = "variogram",
    lag_tolerance: float | None = None,
    standardise: bool = False,
) -> pd.DataFrame:
    """Half the mean squared difference between samples, by the distance between them.

    For log, normal-score and indicator variograms, give a column made by `logarithms`,
    `NormalScores` or `indicator`. Each other `measure` is also given as a rising `gamma`, so that
    all can be drawn and fitted alike. A pair's tail is its first sample, and its head is its
    second.

    "covariance"
        The variance less the covariance about each bin's own head and tail means.
    "global covariance"
        The same about the mean of all the samples, as in gstat.
    "correlogram"
        1 less the correlation of heads and tails.
    "general relative"
        The variogram divided by the square of the bin's mean grade.
    "pairwise relative"
        The variogram of each difference divided by its pair's mean. Pairs of zeros are left out.
    "madogram", "rodogram"
        Half the mean of the absolute difference, and of its square root.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    lag
        The distance between the centres of the bins, in the coordinates' unit. By default the bins
        reach a third of the way across the samples, but the lag is no shorter than about their
        spacing.
    lags
        The number of bins after a first half bin. They are centred on the multiples of `lag`.
    edges
        The distances that bound any other bins, in place of `lag` and `lags`. A pair on an edge
        belongs to the bin below it.
    direction
        A `Direction`, or a list of them. By default pairs in all directions are pooled.
    measure
        "variogram", the default, or one of the measures above.
    lag_tolerance
        How far a bin reaches on either side of its centre, by default half a lag. With less, some
        pairs are in no bin. With more, some are in two.
    standardise
        Whether to divide `gamma` by its value for two samples drawn at random, which for the
        variogram is their variance. Every measure then levels off near 1. By default it is not
        divided.

    Returns
    -------
    A frame with a row for each bin that holds a pair.

    distance, gamma, pairs
        The mean distance of the bin's pairs, the measure, and the number of pairs.
    covariance, correlation
        For the measures that are made from one of these, that value itself.
    azimuth, dip
        With a direction, its angles. There is a dip only in 3D.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20, 30], "y": 0, "au": [1, 3, 2, 6]})
    >>> variogram(line, "au", lag=10, lags=2)
       distance  gamma  pairs
    0      10.0    3.5      3
    1      20.0    2.5      2
    """
    located = locate(samples, value)
    table = _measured(located, _bins(located, lag, lags, edges, lag_tolerance), direction, measure)
    if standardise:
        table["gamma"] /= unrelated_level(measure, located.values)
    return table


def cross_variogram(
    samples: pd.DataFrame,
    first: str,
    second: str,
    lag: float | None = None,
    lags: int = 12,
    *,
    edges: ArrayLike | None = None,
    direction: Direction | Sequence[Direction] | None = None,
) -> pd.DataFrame:
    """Half the mean product of two variables' differences, by the distance between samples.

    It is negative where one variable rises as the other falls.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the two variables. Only the samples that have both are
        used.
    first, second
        The names of the two columns.
    lag
        The distance between the centres of the bins, in the coordinates' unit. By default the bins
        reach a third of the way across the samples, but the lag is no shorter than about their
        spacing.
    lags
        The number of bins after a first half bin. They are centred on the multiples of `lag`.
    edges
        The distances that bound any other bins, in place of `lag` and `lags`. A pair on an edge
        belongs to the bin below it.
    direction
        A `Direction`, or a list of them. By default pairs in all directions are pooled.

    Returns
    -------
    A frame like that of `variogram`, with `distance`, `gamma` and `pairs` for each bin.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 3, 2], "cu": [6, 2, 4]})
    >>> cross_variogram(line, "au", "cu", lag=10, lags=1).round(6)
       distance  gamma  pairs
    0      10.0   -2.5      2
    """
    located = locate(samples, first, second)
    one, other = located.values, located.column(second)
    # 4 a b = (a + b)² − (a − b)². Equal spreads keep the subtraction precise.
    scale = float(one.std() / other.std()) if np.ptp(one) and np.ptp(other) else 1.0
    bins = _bins(located, lag, lags, edges)
    added = _measured(replace(located, values=one + scale * other), bins, direction)
    with expecting("directions left out"):  # They have been counted once already.
        taken = _measured(replace(located, values=one - scale * other), bins, direction)
    return added.assign(gamma=(added.gamma - taken.gamma) / (4 * scale))


def _bins(
    located: Located,
    lag: float | None,
    lags: int,
    edges: ArrayLike | None,
    tolerance: float | None = None,
) -> Array:
    if edges is not None:
        if lag is not None or tolerance is not None:
            raise InputError(
                f"Give {'lag_tolerance' if lag is None else 'lag'} or edges, not both."
            )
        require_pairs(located)
        return _checked_edges(edges)
    bins = centred_edges(located, lag, lags)
    if tolerance is None:
        return bins
    centres, half = 2 * bins[1] * np.arange(lags + 1), require_positive(tolerance, "lag_tolerance")
    return np.c_[centres - half, centres + half].clip(0)


def _measured(
    located: Located, bins: Array, direction: Any, measure: str = "variogram"
) -> pd.DataFrame:
    directions = checked_directions(direction, located.dimension)
    tables = binned_pairs(located, bins, directions, measure)
    if not any(len(table) for table in tables):
        kind = "samples" if measure == "variogram" else f"samples that gives a {measure} value"
        raise InputError(
            f"No pair of {kind} lies {'' if bins.ndim == 1 else 'in a bin '}between "
            f"{bins.min():g} and {bins.max():g} apart"
            f"{' in that direction' if directions else ''}. The samples' spacing is about "
            f"{sample_spacing(located):.3g}: try a lag near that"
            f"{', or a wider tolerance' if directions else ''}."
        )
    if empty := [d for d, table in zip(directions, tables, strict=False) if table.empty]:
        warn(
            f"Left out {len(empty)} of {len(directions)} directions, which hold no pair: {empty}.",
            "directions left out",
            len(empty),
        )
    return pd.concat([table for table in tables if len(table)], ignore_index=True)


def binned_pairs(
    samples: Located, edges: Array, directions: Sequence[Direction], measure: str = "variogram"
) -> list[pd.DataFrame]:
    """A table for each direction, or one for all directions if none is given.

    `edges` may also be a (lower, upper) for each bin, if the bins overlap or have gaps.
    """
    require_choice(measure, "measure", MEASURES)
    require_measurable(measure, samples.values)
    axes = np.argsort(-np.ptp(samples.local, axis=0), kind="stable")  # Sort on the longest.
    order = np.argsort(samples.local[:, axes[0]], kind="stable")
    points, values = np.ascontiguousarray(samples.local[order][:, axes].T), samples.values[order]
    bins = np.unique(edges) * (1 + SLACK)
    lines = directions or [Direction(0, tolerance=90)]
    cones = np.array([[*line.vector[axes], *cone_of(line, bins[-1])] for line in lines])

    def work(rows: slice) -> Array:
        return pair_sums(points, values, rows.start, rows.stop, bins, cones, measure != "variogram")

    totals = np.sum(run_chunks(work, len(values), 512, "Variogram"), axis=0)
    if edges.ndim == 2:
        spans = np.searchsorted(np.unique(edges), edges)
        totals = np.stack([totals[:, first:last].sum(axis=1) for first, last in spans], axis=1)
    tables = measured(totals, measure, values, oriented=bool(directions))
    for table, direction in zip(tables, directions, strict=False):
        table["azimuth"] = direction.azimuth
        if samples.dimension == 3:
            table["dip"] = direction.dip
    return tables


def cone_of(direction: Direction, reach: float) -> tuple[float, float]:
    """The squared cosine of the tolerance, and the squared bandwidth."""
    band = (direction.bandwidth or reach) ** 2
    return cosdg(direction.tolerance) ** 2 - SLACK, band * (1 + SLACK)


def by_direction(table: pd.DataFrame) -> list[tuple[Direction | None, pd.DataFrame]]:
    """The parts of an experimental variogram, each with the direction that its columns give."""
    angles = table.reindex(columns=["azimuth", "dip"]).fillna({"dip": 0})
    groups = angles.groupby(["azimuth", "dip"], sort=False, dropna=False).ngroup().to_numpy()
    parts = []
    for group in pd.unique(groups):
        azimuth, dip = angles[groups == group].iloc[0]
        parts.append(
            (None if pd.isna(azimuth) else Direction(azimuth, dip), table[groups == group])
        )
    return parts


def default_lag(samples: Located, lags: int) -> float:
    """A round lag with which the bins reach a third of the samples' diagonal."""
    lag = float(np.linalg.norm(np.ptp(samples.local, axis=0))) / 3 / lags
    return significant(max(lag, sample_spacing(samples)), 2)


def lag_edges(lag: float, lags: int) -> Array:
    return np.r_[0, np.arange(lags + 1) + 0.5] * lag


def require_pairs(samples: Located) -> None:
    if len(samples) < 2:
        raise InputError("A variogram needs samples at two places or more, and there is only one.")


def centred_edges(samples: Located, lag: float | None, lags: int) -> Array:
    require_pairs(samples)
    if (lags := require_count(lags, "lags")) > MAX_LAGS:
        raise InputError(f"lags is {lags:,}, and the limit is {MAX_LAGS:,}. Use a longer lag.")
    lag = default_lag(samples, lags) if lag is None else require_positive(lag, "lag")
    return lag_edges(lag, lags)


def _checked_edges(edges: ArrayLike) -> Array:
    bins = require_array(edges, "edges", negative=False)
    if bins.ndim != 1 or not 2 <= len(bins) <= MAX_LAGS or not (np.diff(bins) > 0).all():
        raise InputError(f"edges must be 2 to {MAX_LAGS:,} distances, each above the one before.")
    return bins


def checked_directions(given: Any, dimension: int) -> list[Direction]:
    directions = [] if given is None else list(given) if isinstance(given, Sequence) else [given]
    for direction in directions:
        require_type(direction, "direction", Direction, "an ol.Direction, or a list of them")
        if dimension == 2 and direction.dip:
            raise InputError(f"{direction} has a dip, but the samples have no z column.")
    return directions
