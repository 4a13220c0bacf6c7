"""Local recoverable resources from a block model: the mining units within each kriged block."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array, Mask
from orelab.core.checks import (
    number_column,
    require_between,
    require_choice,
    require_not_negative,
    require_type,
    require_weighted,
)
from orelab.core.errors import InputError, counted, expecting, warn
from orelab.core.labels import for_each
from orelab.estimation import LocalDistributions, Search
from orelab.estimation.distributions import Histograms, LognormalDistributions
from orelab.estimation.engine.neighbours import find_neighbours
from orelab.geometry.block_model import SIZES
from orelab.geometry.coordinates import AXES
from orelab.geometry.targets import Points
from orelab.resources.columns import (
    Table,
    beside,
    each_block,
    frame_of,
    grade_name,
    is_modelled,
    require_whole_blocks,
)
from orelab.resources.support import NEGATIVES, without_negatives
from orelab.samples.located import locate
from orelab.samples.lognormal import lognormal_parameters
from orelab.samples.proportional import ProportionalEffect
from orelab.samples.tails import metal_in_top

MAX_GRADES = 50_000_000
_FOR_TONNES = (*SIZES, "volume", "parent", "thickness", "density", "tonnes")


def unit_variance(
    blocks: Table,
    dispersion: float,
    effect: ProportionalEffect | None = None,
    *,
    ratio: ArrayLike = 1,
    shape: float = 1,
    value: str | None = None,
) -> pd.Series[float]:
    """The variance of the mining units' grades about the estimate of the block that holds them.

    Units differ from their block's true grade, and that differs from its estimate m. So the
    variance adds the two: R × F(m) × (f × D² + σ²), where σ² is the block's kriging variance and
    the other terms are the arguments below.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's estimate and kriging
        variance.
    dispersion
        D², the `dispersion_variance` of units within a block. For sub-blocks that hold their
        parent's estimate, give that within the parent.
    effect
        F, a `ProportionalEffect`, which scales the variance with the grade. With one, D² and σ²
        must come from a model whose total sill is 1. By default nothing is scaled.
    ratio
        R, the local variance of the samples divided by the one that F expects: one number, or one
        for each block. The default is 1.
    shape
        f, a factor on D² that fits the upper tail, as from `fit_shape_factor`. The default is 1.
    value
        The name of the grade's column, such as "au", whose variance is then in `au_variance`. By
        default the columns are `estimate` and `variance`, or else those of the only grade that has
        a `_status` column.

    Returns
    -------
    A Series with the variance for each block.

    Examples
    --------
    >>> blocks = pd.DataFrame({"estimate": [2.0], "variance": [0.1]})
    >>> unit_variance(blocks, 0.2, ProportionalEffect(0.5, 2), ratio=1.5, shape=2).tolist()
    [1.5]
    """
    require_type(
        effect, "effect", (ProportionalEffect, type(None)), "an ol.ProportionalEffect or None"
    )
    grade = grade_name(blocks, value)
    means = number_column(frame_of(blocks), grade, "the blocks")
    errors = each_block(blocks, beside(grade, "variance"), "variance", negative=False)
    within = require_not_negative(shape, "shape") * require_not_negative(dispersion, "dispersion")
    if effect is not None and (dispersion > 1 or (errors > 2 + 1e-9).any()):
        raise InputError(
            "With a proportional effect, the dispersion and kriging variances must come from a "
            "model whose total sill is 1. These are too large for that."
        )
    scale = for_each(ratio, blocks.index, "ratio", False) * (
        1 if effect is None else effect.variance(means)
    )
    return pd.Series(scale * (within + errors) + 0 * means, blocks.index, name="unit_variance")


def lognormal_shortcut(
    blocks: Table, variance: ArrayLike, *, value: str | None = None
) -> LognormalDistributions:
    """Take the mining units in each block as lognormal, with the block's estimate as their mean.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's estimate. A negative
        estimate counts as 0, with a warning.
    variance
        The variance of the mining units in a block, as from `unit_variance`: one number, one for
        each block, or a column's name. A variance of 0 leaves the block whole, as ore or as waste.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.

    Returns
    -------
    `LocalDistributions` of the units' grades in each block.

    Examples
    --------
    >>> local = lognormal_shortcut(pd.DataFrame({"estimate": [1.0]}), variance=0.25)
    >>> local.above(1.1).round(3)
       proportion  metal  grade
    0       0.331  0.514  1.553
    """
    table = block_table(blocks, variance, value)
    means = table.estimate.where(table.estimate > 0)
    logs = lognormal_parameters(means, table.unit_variance)[1]
    table.insert(len(table.columns) - 1, "log_variance", np.where(table.estimate == 0, 0, logs))
    return LognormalDistributions(table)


def local_histograms(
    blocks: Table,
    variance: ArrayLike,
    search: Search,
    *,
    negatives: str = "zero",
    value: str | None = None,
) -> LocalDistributions:
    """Give the mining units in each block the histogram of the estimates around it.

    The estimates of the blocks that the search finds get an affine correction to the block's own
    mean and variance. A warning counts the blocks that cannot reach their variance.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's centre and estimate.
        Sub-blocks are refused: `blocks.reblock()` gives whole parent blocks.
    variance
        The variance of the mining units in a block, as from `unit_variance`: one number, one for
        each block, or a column's name.
    search
        The `Search` that finds the blocks around each block.
    negatives
        What to do with grades that the correction makes negative: "zero", the default, or "keep",
        as in `affine_correction`.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.

    Returns
    -------
    `LocalDistributions` of the units' grades in each block.

    Examples
    --------
    >>> blocks = pd.DataFrame({"x": [0, 10], "y": 0, "estimate": [2.0, 3.0]})
    >>> local_histograms(blocks, 1, Search(2)).above(2.5).round(6)
       proportion  metal  grade
    0         0.5    1.5    3.0
    1         0.5    2.0    4.0
    """
    require_type(search, "search", Search, "an ol.Search")
    require_choice(negatives, "negatives", NEGATIVES)
    require_whole_blocks(blocks, "local_histograms")
    table = block_table(blocks, variance, value)
    with expecting("samples left out"):  # Blocks with no estimate have a status already.
        located = locate(table, "estimate")
    neighbours = find_neighbours(located, Points(table), search)
    if len(table) * neighbours.width > MAX_GRADES:
        raise InputError(f"Blocks × neighbours is over {MAX_GRADES:,}. Give a tighter search.")
    near = neighbours.of(slice(0, len(table)))
    found = (near >= 0).sum(axis=1)
    table.loc[(found < neighbours.least) & (table.status == "ok"), "status"] = "too few samples"
    rows = np.flatnonzero(table.status == "ok")
    used, means = near[rows] >= 0, table.estimate.to_numpy()[rows, None]
    variances = table.unit_variance.to_numpy()[rows, None] * (means > 0)
    grades = _stretched(located.values[near[rows]], used, means, variances, negatives)
    return Histograms(table, rows[np.nonzero(used)[0]], grades[used])


def fit_shape_factor(
    grades: ArrayLike, weights: ArrayLike | None = None, *, tail: float = 0.1
) -> float:
    """The factor on the grades' variance with which a lognormal best fits their upper tail.

    The lognormal keeps their mean. What is matched is the share of the metal in the richest tonnes,
    at ten steps up to the fraction `tail`.

    Parameters
    ----------
    grades
        The grades, such as the estimates of the blocks. None may be negative.
    weights
        A number for each grade, such as a declustering weight or a tonnage. By default they count
        equally.
    tail
        The fraction of the tonnes that counts as the tail, from 0.001 to 0.9. The default is the
        richest tenth.

    Returns
    -------
    The factor, which `unit_variance` takes as `shape`. Above 1, the tail is longer than a
    lognormal's.

    Examples
    --------
    >>> lognormal = np.exp(0.5 * ndtri((np.arange(9999) + 0.5) / 9999))
    >>> round(fit_shape_factor(lognormal), 2)
    1.0
    """
    values, known, shares = require_weighted(grades, weights, "grades", negative=False)
    steps = np.linspace(0.1, 1, 10) * require_between(tail, "tail", 0.001, 0.9)
    if not np.ptp(values[known][shares > 0]):
        raise InputError("The grades are all equal, so they have no tail to fit.")
    values = values[known] / (shares @ values[known])
    metal = metal_in_top(values, steps, shares)
    best = scipy.optimize.minimize_scalar(
        lambda spread: np.sum((ndtr(spread + ndtri(steps)) - metal) ** 2),
        bounds=(0, 5),
        options={"xatol": 1e-10},
    )
    return float(np.expm1(best.x**2) / (shares @ (values - 1) ** 2))


def block_table(blocks: Table, variance: ArrayLike, value: str | None = None) -> pd.DataFrame:
    """The centres, estimates, variances and statuses that local distributions start from."""
    grade, blocks = grade_name(blocks, value), frame_of(blocks)
    means, statuses = number_column(blocks, grade, "the blocks"), beside(grade, "status")
    variances = each_block(blocks, variance, "variance", negative=False)
    if below := int((means < 0).sum()):
        warn(f"Raised {counted(below, 'negative estimate')} to zero.", "estimates raised", below)
    known = np.isfinite(means + variances)
    given = blocks[statuses].to_numpy(object) if statuses in blocks.columns else np.array("ok")
    status = np.where(~known & (given == "ok"), "too few samples", given).astype(object)
    kept = [*AXES, *(_FOR_TONNES if is_modelled(blocks) else ())]
    return blocks[[name for name in kept if name in blocks.columns]].assign(
        estimate=np.where(status == "ok", means.clip(0), np.nan),
        unit_variance=variances,
        status=status,
    )


def _stretched(near: Array, used: Mask, means: Array, variances: Array, negatives: str) -> Array:
    shares = used / used.sum(axis=1, keepdims=True)
    shifted = near - near[:, :1]  # So that equal grades have a spread of exactly zero.
    offsets = shifted - np.sum(shares * shifted, axis=1, keepdims=True)
    spread = np.sum(shares * offsets**2, axis=1, keepdims=True)
    grades = means + offsets * np.sqrt(variances / np.where(spread > 0, spread, np.inf))
    short, below = ((spread == 0) & (variances > 0))[:, 0], ((grades < 0) & used).any(axis=1)
    if below.any():
        if negatives == "zero":
            grades[below], short[below] = without_negatives(grades[below], shares[below])
        done = "made zero, with the mean kept" if negatives == "zero" else "kept as computed"
        count = int(below.sum())
        warn(
            f"The histograms of {counted(count, 'block')} had negative grades, {done}.",
            "negative grades",
            count,
        )
    if count := int(short.sum()):
        warn(
            f"The variance is too small in {counted(count, 'block')}, whose neighbours "
            "are too few or alike.",
            "variance not reached",
            count,
        )
    return grades
