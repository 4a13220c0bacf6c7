"""Checking a block model against the samples that it came from."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.checks import number_column, require_probability
from orelab.core.errors import InputError, expecting
from orelab.core.labels import Weights, weights_in
from orelab.estimation import NearestNeighbour, Search, estimate
from orelab.geometry.ellipsoid import Ellipsoid, scaled
from orelab.geometry.targets import Points
from orelab.resources.columns import (
    Table,
    covered,
    for_grade,
    frame_of,
    grade_name,
    is_modelled,
    volumes_of,
    weights_of,
)
from orelab.resources.tonnage import known_rows
from orelab.samples.statistics import correlations, describe

_SLICES = 6
_LEAST_CORRELATION = 0.3

Check = tuple[str, float, float, bool, str]


def with_nearest(
    samples: pd.DataFrame,
    value: str,
    blocks: Table,
    tonnes: ArrayLike | None = None,
    *,
    anisotropy: Ellipsoid | None = None,
) -> pd.DataFrame:
    """Put the grade of the nearest sample beside the estimate of each block.

    Those grades are declustered over exactly the blocks' volume, so they are the fair yardstick for
    the blocks' mean and swaths.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column in the samples. A block model's estimate has the same name,
        and that of a frame from `krige` is `estimate`.
    blocks
        A `BlockModel` or a frame, with the centre and the estimate of each block.
    tonnes
        The tonnes by which the blocks are weighted: one number, one for each block, or a column's
        name. By default a block model's are its `tonnes` column, or else its `volume` times any
        `density` and, in 2D, any `thickness` that it has. Other frames' rows count as 1 each.
    anisotropy
        An `Ellipsoid` in whose shape the distance to a sample is measured. Its size sets no limit.
        By default distance is the same in all directions.

    Returns
    -------
    The blocks' table as a frame, with the `estimate`, the `tonnes` by which each row counts, and
    the grade of the `nearest` sample. Blocks with no estimate or no tonnage are left out, with a
    warning.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [2, 13], "y": 5, "au": [1.0, 6.0]})
    >>> blocks = pd.DataFrame({"x": [5, 15], "y": 5, "estimate": [2.0, 5.0]})
    >>> with_nearest(samples, "au", blocks).nearest.tolist()
    [1.0, 6.0]
    """
    table, grade = frame_of(blocks), _estimate_of(blocks, value)
    estimates = number_column(table, grade, "the blocks")
    masses = weights_of(for_grade(table, grade), tonnes) * covered(table, grade)
    known = table.assign(estimate=table[grade], tonnes=masses).iloc[known_rows(estimates, masses)]
    if anisotropy is not None and not isinstance(anisotropy, Ellipsoid):
        raise InputError("anisotropy must be an ol.Ellipsoid, or None.")
    reach = None if anisotropy is None else scaled(anisotropy, 1e6)
    nearest = estimate(samples, value, Points(known), NearestNeighbour(Search(radius=reach)))
    return known.assign(nearest=nearest.estimate.to_numpy())


def compare_grades(
    samples: pd.DataFrame,
    value: str,
    blocks: Table,
    tonnes: ArrayLike | None = None,
    *,
    weights: Weights | None = None,
    anisotropy: Ellipsoid | None = None,
) -> pd.DataFrame:
    """The statistics of the samples and of the blocks that were estimated from them.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column in the samples. A block model's estimate has the same name,
        and that of a frame from `krige` is `estimate`.
    blocks
        A `BlockModel` or a frame, with the centre and the estimate of each block.
    tonnes
        The tonnes by which the blocks are weighted: one number, one for each block, or a column's
        name. By default a block model's are its `tonnes` column, or else its `volume` times any
        `density` and, in 2D, any `thickness` that it has. Other frames' rows count as 1 each.
    weights
        The samples' declustering weights, as a column's name or a number for each row. By default
        there is no declustered row.
    anisotropy
        An `Ellipsoid` in whose shape the distance to a sample is measured. Its size sets no limit.
        By default distance is the same in all directions.

    Returns
    -------
    The frame of `describe`, with rows for the "samples", the "declustered" samples, the "nearest
    neighbour" grades of `with_nearest`, and the "blocks".

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [2, 12, 13], "y": 5, "au": [1.0, 6.0, 5.0]})
    >>> blocks = pd.DataFrame({"x": [5, 15], "y": 5, "estimate": [2.0, 5.0]})
    >>> compare_grades(samples, "au", blocks)["mean"].round(6).to_dict()
    {'samples': 4.0, 'nearest neighbour': 3.0, 'blocks': 3.5}
    """
    both = with_nearest(samples, value, blocks, tonnes, anisotropy=anisotropy)
    with expecting("samples left out"):  # They have been counted once already.
        rows = {"samples": describe(samples, value)}
        if weights is not None:
            given = {"grade": samples[value], "weights": weights_in(samples, weights)}
            rows["declustered"] = describe(pd.DataFrame(given), "grade", "weights")
    rows["nearest neighbour"] = describe(both, "nearest", "tonnes")
    rows["blocks"] = describe(both, "estimate", "tonnes")
    return pd.concat(rows).droplevel(1)


def check_model(
    samples: pd.DataFrame,
    value: str,
    blocks: Table,
    tonnes: ArrayLike | None = None,
    *,
    anisotropy: Ellipsoid | None = None,
    tolerance: float = 0.05,
) -> pd.DataFrame:
    """Run the usual checks of a block model against the samples that it came from.

    The yardstick is the grade of each block's nearest sample, as in `with_nearest`. The limits are
    rules of thumb. Check one domain at a time. A pass does not replace looking.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column in the samples. A block model's estimate has the same name,
        and that of a frame from `krige` is `estimate`.
    blocks
        A `BlockModel` or a frame, with the centre and the estimate of each block.
    tonnes
        The tonnes by which the blocks are weighted: one number, one for each block, or a column's
        name. By default a block model's are its `tonnes` column, or else its `volume` times any
        `density` and, in 2D, any `thickness` that it has. Other frames' rows count as 1 each.
    anisotropy
        An `Ellipsoid` in whose shape the distance to a sample is measured. Its size sets no limit.
        By default distance is the same in all directions.
    tolerance
        The limit for the mean, as a fraction: the default is 5 %. The limit for swaths is three
        times it, and that for unestimated or negative blocks is a fifth of it.

    Returns
    -------
    A frame with each check's `value`, its `limit`, whether it `passed`, and a plain `remark`. Its
    rows are these.

    unestimated
        The share of the tonnes with no estimate. A block model's rows that have no density count
        with the mean density of the others.
    negative
        The share with a negative estimate, though no sample is negative.
    mean
        The blocks' mean divided by that of their nearest samples, less 1.
    spread
        The blocks' variance divided by that of their nearest samples. Blocks must vary less.
    local
        The rank correlation of the blocks with their nearest samples.
    swath x, swath y, swath z
        The mean gap between the two in six slices along that coordinate, as a share of the mean
        grade.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, grid = ol.datasets.load("walker_lake"), ol.Blocks((0.5, 0.5), 20, (13, 15))
    >>> blocks = ol.estimate(samples, "v", grid, ol.InverseDistance(power=0.5))
    >>> bool(check_model(samples, "v", blocks).passed["mean"])
    False
    """
    allowed = require_probability(tolerance, "tolerance")
    masses = weights_of(blocks, tonnes)
    if tonnes is None and 0 < (lacking := np.isnan(masses)).sum() < len(masses):
        # A density that is estimated is missing just where the grade is, which would hide both.
        volumes = volumes_of(blocks)
        masses[lacking] = volumes[lacking] * masses[~lacking].sum() / volumes[~lacking].sum()
    # The first is one of the checks, and the estimate has reported the others.
    with expecting("blocks left out", "samples left out", "samples merged"):
        both = with_nearest(samples, value, blocks, masses, anisotropy=anisotropy)
    floor = 0 if np.nanmin(number_column(samples, value, "the samples")) >= 0 else -np.inf
    missing = max(1 - both.tonnes.sum() / np.nansum(masses), 0)
    negative = both.tonnes[both.estimate < floor].sum() / both.tonnes.sum()
    checks = [
        _share("unestimated", missing, allowed / 5, "has no estimate", "Widen the search."),
        _share("negative", negative, allowed / 5, "is negative", "Use positive_weights=True."),
        *_against_nearest(both, allowed),
    ]
    columns = ["check", "value", "limit", "passed", "remark"]
    return pd.DataFrame(checks, columns=columns).set_index("check")


def _estimate_of(blocks: Table, value: str) -> str:
    """The blocks' column for this grade of the samples. Beside `estimate`, it may be the truth."""
    columns = frame_of(blocks).columns
    own = f"{value}_status" in columns or (is_modelled(blocks) and "estimate" not in columns)
    return grade_name(blocks, value if own else "estimate")


def _check(name: str, value: float, limit: float, passed: bool, fact: str, advice: str) -> Check:
    return name, float(value), limit, bool(passed), fact if passed else f"{fact} {advice}"


def _share(name: str, share: float, limit: float, fault: str, advice: str) -> Check:
    return _check(name, share, limit, share <= limit, f"{share:.1%} of the rock {fault}.", advice)


def _against_nearest(both: pd.DataFrame, allowed: float) -> Iterator[Check]:
    grades, shares = both[["estimate", "nearest"]], both.tonnes / both.tonnes.sum()
    means = grades.mul(shares, axis=0).sum()
    size = abs(means.nearest) or np.inf
    gap = (means.estimate - means.nearest) / size
    fact = (
        f"The blocks average {means.estimate:.3g}, {abs(gap):.1%} "
        f"{'below' if gap < 0 else 'above'} the {means.nearest:.3g} of their nearest samples."
    )
    advice = "Look for a few samples that govern much ground, or for different top cuts."
    yield _check("mean", gap, allowed, abs(gap) <= allowed, fact, advice)
    if not (variances := ((grades - means) ** 2).mul(shares, axis=0).sum()).nearest > 0:
        return
    ratio = variances.estimate / variances.nearest
    fact = f"The blocks have {ratio:.0%} of the variance of their nearest samples."
    advice = "Blocks should vary less than samples: check the units, the nugget and the search."
    yield _check("spread", ratio, 1.0, ratio < 1 - 1e-9, fact, advice)
    rho = (
        correlations(both, ["estimate", "nearest"], "tonnes", rank=True)
        .fillna(0)
        .estimate["nearest"]
    )
    fact = f"The rank correlation of the blocks with their nearest samples is {rho:.2f}."
    advice = "The model hardly follows its samples: check the coordinates, and the nugget."
    yield _check("local", rho, _LEAST_CORRELATION, rho >= _LEAST_CORRELATION, fact, advice)
    for axis in (axis for axis in "xyz" if axis in both.columns and both[axis].nunique() > 1):
        slices = pd.cut(both[axis], _SLICES, labels=False).to_numpy()
        off = ((both.estimate - both.nearest) * shares).groupby(slices).sum().abs().sum() / size
        fact = f"Slices along {axis} differ from their nearest samples by {off:.1%} on average."
        advice = "A trend is smoothed away or misplaced, or few samples govern a slice."
        yield _check(f"swath {axis}", off, 3 * allowed, off <= 3 * allowed, fact, advice)
