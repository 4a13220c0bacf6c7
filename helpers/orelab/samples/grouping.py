"""Finding domains: splitting by logged codes, merging alike ones, and cluster analysis."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
import scipy
from scipy.spatial.distance import pdist, squareform

from orelab.core.checks import either, require_columns, require_count, require_seed
from orelab.core.errors import InputError, counted
from orelab.core.labels import Weights
from orelab.geometry.block_model import table_of
from orelab.samples.statistics import complete_rows
from orelab.samples.weighting import Rows

MAX_CODES = 500


def combine_codes(samples: Rows, columns: Sequence[str]) -> pd.Series[str]:
    """Join several columns of logged codes into one code, such as "BX:oxide".

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    columns
        The names of the columns, in the order in which they are joined.

    Returns
    -------
    A code for each row. A missing part is written "?".

    Examples
    --------
    >>> logged = pd.DataFrame({"rock": ["BX", "SS"], "zone": ["oxide", None]})
    >>> combine_codes(logged, ["rock", "zone"]).tolist()
    ['BX:oxide', 'SS:?']
    """
    names = [columns] if isinstance(columns, str) else list(columns)
    frame = table_of(samples)
    require_columns(frame, names, "the samples")
    if not names:
        raise InputError("columns is empty: name the codes to combine.")
    parts = [
        frame[name].convert_dtypes().astype("string").fillna("?").to_numpy(object) for name in names
    ]
    return pd.Series(
        [":".join(row) for row in zip(*parts, strict=True)], samples.index, name="code"
    )


def code_distances(
    samples: Rows, value: str, by: str, weights: Weights | None = None
) -> pd.DataFrame:
    """Measure how unlike the grades of each two codes are.

    The distance is the widest gap between their cumulative distributions. It is 0 for the same
    histogram, and 1 if the grades do not overlap.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    value
        The name of the column of grades.
    by
        The name of the column of codes, of which there may be up to 500.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.

    Returns
    -------
    A square table of distances, with the codes in the order of their mean grades.

    Examples
    --------
    >>> frame = pd.DataFrame({"au": [1, 2, 2, 3], "rock": [*"aabb"]})
    >>> float(code_distances(frame, "au", "rock").loc["a", "b"])
    0.5
    """
    require_columns(table_of(samples), [by], "the samples")
    table = complete_rows(samples, [value], weights, by).query("weight > 0")
    levels, curves, means = np.unique(table[0]), {}, {}
    if table.code.nunique() > MAX_CODES:
        raise InputError(f"Column '{by}' has over {MAX_CODES} codes. Is it a column of codes?")
    for code, rows in table.groupby("code", observed=True):
        held = np.bincount(np.searchsorted(levels, rows[0]), rows.weight, len(levels))
        curves[code], means[code] = held.cumsum() / held.sum(), held @ levels / held.sum()
    codes = pd.Index(sorted(curves, key=means.__getitem__), name=by)
    return pd.DataFrame(
        squareform(pdist([curves[code] for code in codes], "chebyshev")), codes, codes
    )


def merge_codes(
    samples: Rows, value: str, by: str, groups: int, weights: Weights | None = None
) -> pd.Series[int]:
    """Merge codes into a few groups, starting with those whose grades are most alike.

    It compares grades only, by `code_distances`. The geology must agree too.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    value
        The name of the column of grades.
    by
        The name of the column of codes.
    groups
        How many groups to make.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.

    Returns
    -------
    The group of each code, numbered from 1 for the poorest. `samples[by].map(result)` gives each
    sample its group.

    Examples
    --------
    >>> frame = pd.DataFrame({"au": [1, 2, 1, 3, 8, 9], "rock": [*"aabbcc"]})
    >>> merge_codes(frame, "au", "rock", 2).to_dict()
    {'a': 1, 'b': 1, 'c': 2}
    """
    distances, count = code_distances(samples, value, by, weights), require_count(groups, "groups")
    if count > len(distances):
        raise InputError(
            f"groups is {count}, but there are only {counted(len(distances), 'code')}."
        )
    merged = np.zeros(1)
    if len(distances) > 1:
        merged = scipy.cluster.hierarchy.cut_tree(
            scipy.cluster.hierarchy.linkage(squareform(distances), "complete"), count
        ).ravel()
    return pd.Series(pd.factorize(merged)[0] + 1, distances.index, name="group")


def cluster(
    samples: pd.DataFrame,
    values: Sequence[str] | None = None,
    groups: int | None = None,
    seed: int | None = 0,
    *,
    value: Sequence[str] | None = None,
) -> pd.Series[float]:
    """Sort samples into groups with similar grades of several variables, by k-means.

    The variables are scaled to equal spread, but not transformed, so take logarithms of skewed ones
    first. Where the samples lie plays no part. It keeps the best of 20 to 100 random starts, more
    for fewer samples, which need not be the best of all groupings.

    Parameters
    ----------
    samples
        A table with a row for each sample.
    values
        The older name of `value`.
    groups
        How many groups to make. It must be given.
    seed
        A whole number that fixes the random draws, or None for new ones at each call.
    value
        The names of the columns to compare.

    Returns
    -------
    Each sample's group, numbered from 1 in the order of the first variable's mean. A row that lacks
    a value has NaN.

    Examples
    --------
    >>> frame = pd.DataFrame({"zn": [9, 1, 2, 8], "pb": [5, 1, 1, 6]})
    >>> cluster(frame, value=["zn", "pb"], groups=2).tolist()
    [2.0, 1.0, 1.0, 2.0]
    """
    named = either("value", value, "values", values, ())
    names = [named] if isinstance(named, str) else list(named)
    if not names:
        raise InputError("value is empty: name the columns to cluster on.")
    require_columns(samples, names, "the samples")  # Not a block model: k-means takes no weights.
    count, table = require_count(groups, "groups"), complete_rows(samples, names)
    given = table[list(range(len(names)))].to_numpy()
    if count > len(np.unique(given, axis=0)):
        raise InputError(f"groups is {count}, which is more than there are different samples.")
    scaled = (given - given.mean(axis=0)) / np.where(np.ptp(given, axis=0), given.std(axis=0), 1)
    ordered, random = scaled[np.lexsort(scaled.T)], np.random.default_rng(require_seed(seed))
    vq = scipy.cluster.vq
    tries = [
        vq.kmeans(ordered, vq.kmeans2(ordered, count, 1, minit="++", seed=random)[0])[0]
        for _ in range(np.clip(100_000 // len(ordered), 20, 100))
    ]
    centres = min(tries, key=lambda each: np.sum(vq.vq(ordered, each)[1] ** 2))
    found = np.full(len(samples), np.nan)
    found[table.index] = vq.vq(scaled, centres[np.argsort(centres[:, 0])])[0] + 1
    return pd.Series(found, samples.index, name="cluster")
