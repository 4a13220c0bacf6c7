"""Precision and bias from pairs of assays of the same material."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import require_array, require_matching, require_not_negative
from orelab.core.errors import InputError, counted, warn


def duplicate_pairs(original: ArrayLike, duplicate: ArrayLike) -> pd.DataFrame:
    """Each complete pair's `original`, `duplicate`, `mean`, and its measures of disagreement.

    relative_difference  duplicate − original, over their mean. Over the original alone, it would
                         show a bias where there is none
    half_difference      half the absolute difference, in grade units
    hard                 that over their mean: the half absolute relative difference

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
) -> "pd.Series[float]":
    """The number of `pairs`, the means of `original` and `duplicate`, and these fractions:

    bias        the duplicates' mean over the originals', less 1
    bias_error  its standard error. A bias within about twice this may be chance, or within three
                times if a few rich pairs rule the means
    cv          of a single assay: the root mean square of each pair's coefficient of variation
    hard_90     the half absolute relative difference that 90 % of pairs are within

    Pairs whose mean is not `above` a grade are left out: near the detection limit, relative
    differences are large and mean little.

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
