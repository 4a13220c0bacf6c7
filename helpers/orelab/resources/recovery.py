"""Local recoverable resources from a block model: the mining units within each kriged block."""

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
from orelab.estimation.distributions import (
    Histograms,
    LocalDistributions,
    LognormalDistributions,
)
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import Search
from orelab.geometry.block_model import SIZES
from orelab.geometry.coordinates import AXES
from orelab.geometry.targets import Points
from orelab.resources._columns import (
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
) -> "pd.Series[float]":
    """The variance of mining units about each block's estimate m: R F(m) (f D² + σ²).

    D² is the `dispersion` variance of units within a block, and σ² is the blocks' kriging
    `variance`, which allows for the error in m. F is the proportional `effect`; with one, both must
    come from a model whose total sill is 1. R is the local `ratio`, and f is the `shape` factor.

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
    """Mining units that are lognormal about each block's `estimate`, with this `unit_variance`.

    A variance of 0 leaves each block whole, as ore or as waste. A negative estimate counts as 0.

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
    """As `lognormal_shortcut`, but shaped like the estimates of the blocks that a search finds.

    Their histogram gets an affine correction to each block's own mean and variance, with
    `negatives` as in `affine_correction`. Blocks that cannot reach their variance are counted.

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
    neighbours = neighbours_of_targets(located, Points(table), search)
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
    """The factor f on their variance with which a lognormal best fits the upper tail of the grades.

    The lognormal keeps their mean. What is matched is the share of the metal in the richest tonnes,
    at ten steps up to the fraction `tail`. Above 1, the tail is longer than a lognormal's.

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
