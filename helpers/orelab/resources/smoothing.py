"""Smoothing and conditional bias, measured where the true grades are known."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_matching, require_number
from orelab.core.errors import InputError, counted, once_each, warn


def conditional_bias(
    estimates: ArrayLike | Mapping[Any, ArrayLike], truth: ArrayLike, cutoff: float | None = None
) -> pd.DataFrame:
    """Measure the smoothing and the conditional bias of estimates, against the true grades.

    Parameters
    ----------
    estimates
        An estimate for each block, or a dict of such sets by name. The blocks count equally, so
        they should be of one size.
    truth
        The true grade of each block.
    cutoff
        If it is given, blocks are also chosen on their estimates and paid on their true grades.

    Returns
    -------
    A frame with a row for each set of estimates. The last four columns need a cut-off.

    slope
        The slope of the least-squares line of the truth on the estimate.
    efficiency
        1 less the mean squared error divided by the variance of the truth.
    variance_ratio
        The estimates' variance divided by the truth's. Below 1, they are smoothed.
    error
        The root mean squared error.
    selected
        The share of the blocks that are chosen.
    promised, delivered
        Their mean estimate, and their mean true grade.
    profit
        The sum of their true grades less the cut-off, as a share of the best possible.

    Examples
    --------
    >>> found = conditional_bias([0, 4, 8], truth=[2, 4, 6], cutoff=3)
    >>> found[["slope", "variance_ratio", "promised", "delivered"]]
              slope  variance_ratio  promised  delivered
    estimate    0.5             4.0       6.0        5.0
    """
    named = estimates if isinstance(estimates, Mapping) else {"estimate": estimates}
    if not named:
        raise InputError("There are no estimates: the dict is empty.")
    with once_each():
        pairs = [known_pairs(each, truth) for each in named.values()]
    rows = [_accuracy(*pair) for pair in pairs]
    if cutoff is not None:
        limit = require_number(cutoff, "cutoff")
        rows = [row | _selection(*pair, limit) for row, pair in zip(rows, pairs, strict=True)]
    return pd.DataFrame(rows, pd.Index(list(named), tupleize_cols=False))


def known_pairs(estimate: ArrayLike, truth: ArrayLike) -> tuple[Array, Array]:
    """The blocks that have both values. Warns of the others."""
    require_matching(estimate=estimate, truth=truth)
    guess, real = require_array(estimate, "estimate"), require_array(truth, "truth")
    if guess.ndim != 1 or guess.shape != real.shape:
        raise InputError("Give one estimate and one true grade for each block, as two columns.")
    known = np.isfinite(guess + real)
    if known.sum() < 2 or not np.ptp(real[known]):
        raise InputError(
            "A comparison needs two or more estimated blocks whose true grades differ."
        )
    if missing := int((~known).sum()):
        warn(
            f"Left out {counted(missing, 'block')} with no estimate or no true grade.",
            "blocks left out",
            missing,
        )
    return guess[known], real[known]


def _accuracy(estimate: Array, truth: Array) -> dict[str, float]:
    together = np.mean((estimate - estimate.mean()) * (truth - truth.mean()))
    squared = float(np.mean((estimate - truth) ** 2))
    return {
        "slope": together / estimate.var() if np.ptp(estimate) else np.nan,
        "efficiency": 1 - squared / truth.var(),
        "variance_ratio": estimate.var() / truth.var(),
        "error": squared**0.5,
    }


def _selection(estimate: Array, truth: Array, cutoff: float) -> dict[str, float]:
    chosen, best = estimate >= cutoff, (truth - cutoff).clip(0).sum()
    return {
        "selected": chosen.mean(),
        "promised": estimate[chosen].mean() if chosen.any() else np.nan,
        "delivered": truth[chosen].mean() if chosen.any() else np.nan,
        "profit": (truth[chosen] - cutoff).sum() / best if best else np.nan,
    }
