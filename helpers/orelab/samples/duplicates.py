"""Precision and bias from pairs of assays of the same material."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import require_array, require_matching, require_not_negative
from orelab.core.errors import InputError, counted, warn


def duplicate_pairs(original: ArrayLike, duplicate: ArrayLike) -> pd.DataFrame:
    """Measure how far the two assays of each duplicate pair disagree.

    Parameters
    ----------
    original, duplicate
        The first and the second assay of each pair, in the same order. A pair that lacks either is
        left out, with a warning.

    Returns
    -------
    A table with a row for each complete pair:

    original, duplicate, mean
        The two assays, and their mean.
    relative_difference
        The duplicate less the original, divided by their mean. Dividing by the original alone would
        show a bias where there is none.
    half_difference
        Half the absolute difference, in the unit of the grades.
    hard
        The half absolute relative difference: `half_difference` divided by the mean.

    Examples
    --------
    >>> duplicate_pairs([9], [11]).iloc[0].tolist()
    [9.0, 11.0, 10.0, 0.2, 1.0, 0.1]
    """
    require_matching(original=original, duplicate=duplicate)
    first = require_array(original, "original", negative=False)
    second = require_array(duplicate, "duplicate", negative=False)
    if first.ndim != 1 or first.shape != second.shape or np.isnan(first + second).all():
        raise InputError(
            "original and duplicate must be lists of one length, with a complete pair."
        )
    mean = (first + second) / 2
    relative = (second - first) / np.where(mean == 0, 1, mean)
    table = pd.DataFrame(
        {
            "original": first,
            "duplicate": second,
            "mean": mean,
            "relative_difference": relative,
            "half_difference": np.abs(second - first) / 2,
            "hard": np.abs(relative) / 2,
        },
        original.index if isinstance(original, pd.Series) else None,
    )
    if missing := int(np.isnan(mean).sum()):
        warn(
            f"Left out {counted(missing, 'pair')} with a missing assay.", "pairs left out", missing
        )
    return table[~np.isnan(mean)]


def duplicate_summary(
    original: ArrayLike, duplicate: ArrayLike, *, above: float = 0
) -> pd.Series[float]:
    """The bias and the precision that a set of duplicate pairs shows.

    Parameters
    ----------
    original, duplicate
        The first and the second assay of each pair, in the same order. A pair that lacks either is
        left out, with a warning.
    above
        Only pairs whose mean is above this grade are used. Near the detection limit, relative
        differences are large and mean little. By default only pairs of zeros are left out.

    Returns
    -------
    A Series, in which the last four are fractions:

    pairs
        The number of pairs used.
    original, duplicate
        The mean of each set of assays.
    bias
        The duplicates' mean divided by the originals', less 1.
    bias_error
        The standard error of the bias. A bias within about twice this may be chance, or within
        three times if a few rich pairs rule the means.
    cv
        The coefficient of variation of a single assay: the root mean square of those of the pairs.
    hard_90
        The half absolute relative difference that 90 % of the pairs are within.

    Examples
    --------
    >>> float(duplicate_summary([9, 20], [11, 20]).cv.round(6))
    0.1
    """
    pairs = duplicate_pairs(original, duplicate)
    kept = pairs[pairs["mean"] > require_not_negative(above, "above")]
    if not kept.original.sum():
        raise InputError(f"No pair has a mean above {above:g} and an original above zero.")
    if not above and len(kept) < len(pairs):
        warn(
            f"Left out {counted(len(pairs) - len(kept), 'pair')} of zeros.",
            "pairs left out",
            len(pairs) - len(kept),
        )
    first, second = kept.original.mean(), kept.duplicate.mean()
    return pd.Series(
        {
            "pairs": len(kept),
            "original": first,
            "duplicate": second,
            "bias": second / first - 1,
            "bias_error": (kept.duplicate - second / first * kept.original).sem() / first,
            "cv": np.sqrt(2 * np.mean(kept.hard**2)),
            "hard_90": kept.hard.quantile(0.9),
        }
    )
