"""Evidence for a top cut: where the high tail breaks up, and what a cut would do."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_positive, require_probability
from orelab.core.errors import InputError
from orelab.samples.statistics import known_values


def scan_top_cuts(
    values: ArrayLike, levels: ArrayLike | None = None, weights: ArrayLike | None = None
) -> pd.DataFrame:
    """Show what each of several top cuts would do to the mean, the spread and the metal.

    Parameters
    ----------
    values
        The grades. Missing ones are left out, with a warning.
    levels
        The top cuts to try. By default, 60 run from the mean to the maximum.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Returns
    -------
    A table with a row for each top cut:

    level, cut
        The top cut, and how many samples are above it.
    mean, cv
        The mean and the coefficient of variation of the cut grades.
    metal_removed
        A fraction of the uncut metal. It holds if the weights are in proportion to tonnes.

    Examples
    --------
    >>> scan_top_cuts([1, 1, 2, 16], [6]).round(2)
       level  cut  mean    cv  metal_removed
    0    6.0    1   2.5  0.95            0.5
    """
    grades, shares = _graded(values, weights)
    tried = (
        np.geomspace(shares @ grades, grades.max(), 60)
        if levels is None
        else require_array(levels, "levels").ravel()
    )
    rows, freedom = [], 1 - shares @ shares or np.nan
    for level in tried:
        cut = np.minimum(grades, require_positive(level, "levels"))
        mean = shares @ cut
        cv = np.sqrt(shares @ (cut - mean) ** 2 / freedom) / mean
        rows.append((level, int(np.sum(grades > level)), mean, cv, 1 - mean / (shares @ grades)))
    return pd.DataFrame(rows, columns=["level", "cut", "mean", "cv", "metal_removed"])


def disintegration(values: ArrayLike, *, gap: float = 0.15, tail: float = 0.05) -> float | None:
    """Find the grade at which the high tail of the samples breaks up.

    Even a pure lognormal has gaps at its very top. So this is a prompt to look at the probability
    plot, and no proof of a second population.

    Parameters
    ----------
    values
        The grades. Missing ones are left out, with a warning.
    gap
        A break is a step of more than this fraction from one grade to the next: 0.15 is 15 %.
    tail
        The share of the samples, from the top, in which to look.

    Returns
    -------
    The grade just below the lowest break, or None if there is no break.

    Examples
    --------
    >>> disintegration([*range(1, 100), 150, 400])
    99.0
    """
    grades = np.sort(_graded(values, None)[0])
    top = grades[-int(np.ceil(require_probability(tail, "tail") * len(grades))) - 1 :]
    breaks = np.flatnonzero(
        (top[:-1] > 0) & (top[1:] > (1 + require_positive(gap, "gap")) * top[:-1])
    )
    return float(top[breaks[0]]) if len(breaks) else None


def cut_for_mean(values: ArrayLike, mean: float, weights: ArrayLike | None = None) -> float | None:
    """Find the top cut that brings the mean grade down to a given one.

    Parameters
    ----------
    values
        The grades. Missing ones are left out, with a warning.
    mean
        The mean to aim for, such as `sichel_mean` or that of past production.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Returns
    -------
    The top cut, or None if the mean is already no higher.

    Examples
    --------
    >>> round(cut_for_mean([1, 1, 2, 16], 2.5), 6)
    6.0
    """
    (grades, shares), wanted = _graded(values, weights), require_positive(mean, "mean")
    if wanted >= shares @ grades:
        return None
    ends, precision = (0, grades.max()), 1e-12 * wanted
    cut = scipy.optimize.brentq(
        lambda at: shares @ np.minimum(grades, at) - wanted, *ends, xtol=precision
    )
    return float(cut)


def metal_in_top(
    values: ArrayLike, fractions: ArrayLike = (0.1, 0.01), weights: ArrayLike | None = None
) -> Array:
    """The share of the metal that lies in the richest samples.

    Parameters
    ----------
    values
        The grades. Missing ones are left out, with a warning.
    fractions
        The richest shares of the weight to look at, from 0 to 1. By default they are the top 10 %
        and the top 1 %.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Returns
    -------
    The share of the metal in each of those fractions, from 0 to 1.

    Examples
    --------
    >>> metal_in_top([1, 1, 2, 16], [0.25, 0.5]).round(6)
    array([0.8, 0.9])
    """
    (grades, shares), wanted = _graded(values, weights), require_array(fractions, "fractions")
    if not ((wanted >= 0) & (wanted <= 1)).all():
        raise InputError("fractions must be from 0 to 1. For the top 10 %, write 0.1.")
    order = np.argsort(-grades, kind="stable")
    metal = np.r_[0, (shares * grades)[order].cumsum()]
    return np.interp(wanted, np.r_[0, shares[order].cumsum()], metal / metal[-1])


def _graded(values: ArrayLike, weights: ArrayLike | None) -> tuple[Array, Array]:
    grades, shares = known_values(values, weights, negative=False)
    if not grades.any():
        raise InputError("The grades are all zero, so they have no tail.")
    return grades, shares
