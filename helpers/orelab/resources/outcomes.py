"""What a set of realisations says about each block, and about the deposit."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    either,
    require_array,
    require_number,
    require_probability,
    require_type,
)
from orelab.core.errors import InputError, once_each
from orelab.core.labels import for_each
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.resources.classification import window_sums
from orelab.resources.columns import column_or_values, tonnes_of, weights_of
from orelab.resources.tonnage import grade_tonnage


def summarise_realisations(
    realisations: pd.DataFrame,
    cutoff: float | None = None,
    *,
    coverage: float | None = None,
    confidence: float | None = None,
) -> pd.DataFrame:
    """Each target's mean, standard deviation and likely range over the realisations.

    Parameters
    ----------
    realisations
        A frame with a row for each target and a column for each realisation, as from `simulate`.
    cutoff
        A cut-off grade, if you want each target's chance of being ore.
    coverage
        The older name of `confidence`.
    confidence
        The probability that the range holds a further realisation, between 0 and 1. The default,
        0.9, needs 19 realisations or more.

    Returns
    -------
    A frame with a row for each target.

    mean, deviation
        The mean and the standard deviation of its realisations.
    lower, upper
        The ends of its central range, which leaves out as much below as above.
    probability
        With a cut-off, the share of the realisations that are at or above it.

    Examples
    --------
    >>> summarise_realisations(pd.DataFrame([[1, 2, 6]]), cutoff=2, confidence=0.5).round(2)
       mean  deviation  lower  upper  probability
    0   3.0       2.65    1.0    6.0         0.67
    """
    values = checked_realisations(realisations)
    lower, upper = central_range(values, _confidence(confidence, coverage))
    columns = {"mean": values.mean(axis=1), "deviation": values.std(axis=1, ddof=1)}
    table = pd.DataFrame({**columns, "lower": lower, "upper": upper}, realisations.index)
    if cutoff is not None:
        ore = values >= require_number(cutoff, "cutoff")
        table["probability"] = ore.mean(axis=1) + 0 * table["mean"]
    return table


def grade_tonnage_by_realisation(
    realisations: pd.DataFrame, tonnes: ArrayLike | BlockModel, cutoffs: ArrayLike
) -> pd.DataFrame:
    """The grade-tonnage table of each realisation, one under another.

    Take ranges from these totals. A total of the blocks' own lower limits is far too low.

    Parameters
    ----------
    realisations
        A frame with a row for each target and a column for each realisation, as from `simulate`.
    tonnes
        One number for equal blocks, one for each block, or the `BlockModel` that was simulated,
        whose tonnes are then found as in `grade_tonnage`.
    cutoffs
        One cut-off grade or a list of them, in the grade's unit.

    Returns
    -------
    One long frame, with the `realisation` and then the columns of `grade_tonnage`.

    Examples
    --------
    >>> grade_tonnage_by_realisation(pd.DataFrame([[1, 3], [4, 5]]), 100, [2])
       realisation  cutoff  tonnes  grade  metal
    0            0     2.0   100.0    4.0  400.0
    1            1     2.0   200.0    4.0  800.0
    """
    values = checked_realisations(realisations)
    if isinstance(tonnes, BlockModel):
        tonnes = pd.Series(tonnes_of(tonnes), tonnes.index)
    masses = for_each(tonnes, realisations.index, "tonnes", negative=False)
    with once_each():
        tables = [grade_tonnage(column, masses, cutoffs) for column in values.T]
    whole = pd.concat(tables, keys=list(realisations.columns), names=["realisation", None])
    return whole.reset_index("realisation").reset_index(drop=True)


def production_precision(
    realisations: pd.DataFrame,
    periods: ArrayLike,
    tonnes: ArrayLike | BlockModel = 1,
    *,
    cutoff: float | None = None,
    coverage: float | None = None,
    confidence: float | None = None,
) -> pd.DataFrame:
    """How well the grade of each production period is known, from realisations.

    Parameters
    ----------
    realisations
        A frame with a row for each target and a column for each realisation, as from `simulate`.
    periods
        The period, or any other parcel, in which each block is mined. Blocks with no period are not
        mined. If `tonnes` is a block model, this may name one of its columns.
    tonnes
        One number for equal blocks, by default 1; one for each block; or the `BlockModel` that was
        simulated, whose rows then count by their tonnes, or by their volume if it has no density.
    cutoff
        If it is given, blocks below it count as holding nothing. The precision is then that of the
        metal which perfect selection would recover.
    coverage
        The older name of `confidence`.
    confidence
        The probability that the range holds a further realisation, between 0 and 1. The default,
        0.9, needs 19 realisations or more.

    Returns
    -------
    A frame with a row for each period.

    tonnes, grade
        Its tonnes, and its mean grade over the realisations.
    lower, upper
        The ends of that grade's central range.
    precision
        Half of that range divided by the grade, so 0.15 is ±15 %.

    Examples
    --------
    >>> drawn = pd.DataFrame([[1, 2, 3], [2, 2, 2]])
    >>> production_precision(drawn, ["first", "first"], 100, confidence=0.5)
            tonnes  grade  lower  upper  precision
    period
    first    200.0    2.0    1.5    2.5       0.25
    """
    values = checked_realisations(realisations)
    if isinstance(tonnes, BlockModel):
        periods = column_or_values(tonnes.table, periods)
        tonnes = pd.Series(weights_of(tonnes, None), tonnes.index)
    masses = for_each(tonnes, realisations.index, "tonnes", negative=False)
    if isinstance(periods, pd.Series) and not periods.index.equals(realisations.index):
        periods = periods.reindex(realisations.index)
    if np.shape(periods) != (len(values),):
        raise InputError(f"periods must name one for each of the {len(values):,} blocks.")
    names = pd.Index(np.asarray(periods), name="period")
    if not names.notna().any() or np.isnan(
        values[names.notna()].sum(axis=1) @ masses[names.notna()]
    ):
        raise InputError("Each mined block needs its tonnes and grades, and there must be one.")
    if cutoff is not None:
        values = values * (values >= require_number(cutoff, "cutoff"))
    totals = pd.Series(masses).groupby(names).sum()
    grades = pd.DataFrame(values * masses[:, None]).groupby(names).sum().div(totals, axis=0)
    return _precision(grades, totals, _confidence(confidence, coverage))


def moving_precision(
    realisations: pd.DataFrame,
    blocks: Blocks | BlockModel,
    window: int | Sequence[int],
    tonnes: ArrayLike | None = None,
    *,
    coverage: float | None = None,
    confidence: float | None = None,
) -> pd.DataFrame:
    """How well the grade is known in a parcel of blocks centred on each block in turn.

    That classifies blocks before there is a schedule (Silva and Boisvert, 2014). At the model's
    edge the parcel is cut short, as its tonnes show, which tends to widen its range.

    Parameters
    ----------
    realisations
        A frame with a row for each target and a column for each realisation, as from `simulate`.
    blocks
        The `Blocks` or `BlockModel` that were simulated. A sub-block takes the parcel that is
        centred on its parent.
    window
        The width of the parcel: an odd number of whole blocks, for all the grid's axes or for each.
    tonnes
        One number for equal blocks, one for each block, or a column's name. By default a block
        model's rows count by their tonnes, or by their volume if it has no density. Plain `Blocks`
        count as 1 each.
    coverage
        The older name of `confidence`.
    confidence
        The probability that the range holds a further realisation, between 0 and 1. The default,
        0.9, needs 19 realisations or more.

    Returns
    -------
    The frame of `production_precision`, with a row for each block.

    Examples
    --------
    >>> drawn = pd.DataFrame([[1, 2, 3], [2, 2, 2]])
    >>> moving_precision(drawn, Blocks((0, 0), 10, (2, 1)), 3, confidence=0.5).precision.tolist()
    [0.25, 0.25]
    """
    values = checked_realisations(realisations)
    require_type(
        blocks, "blocks", (Blocks, BlockModel), "the ol.Blocks or ol.BlockModel that were simulated"
    )
    if not realisations.index.equals(blocks.index):
        raise InputError(f"realisations needs a row for each of the {len(blocks):,} blocks.")
    masses = weights_of(blocks.table, tonnes)
    if np.isnan(values.sum(axis=1) @ masses):
        raise InputError("Each block needs its tonnes and grades. Leave out those that lack them.")
    summed = window_sums(blocks, window)
    totals = pd.Series(summed(masses), blocks.index)
    metal = pd.DataFrame(np.column_stack([summed(v * masses) for v in values.T]), blocks.index)
    return _precision(metal.div(totals, axis=0), totals, _confidence(confidence, coverage))


def _confidence(confidence: float | None, coverage: float | None) -> float:
    given = either("confidence", confidence, "coverage", coverage, 0.9)
    return require_probability(given, "confidence" if coverage is None else "coverage")


def _precision(grades: pd.DataFrame, tonnes: pd.Series[float], confidence: float) -> pd.DataFrame:
    table = summarise_realisations(grades, confidence=confidence).rename(columns={"mean": "grade"})
    precision = (table.upper - table.lower) / 2 / table.grade.where(table.grade > 0)
    columns = ["tonnes", "grade", "lower", "upper", "precision"]
    return table.assign(tonnes=tonnes, precision=precision)[columns]


def checked_realisations(realisations: pd.DataFrame) -> Array:
    require_type(realisations, "realisations", pd.DataFrame, "a table from ol.simulate")
    if realisations.shape[1] < 2 or not len(realisations):
        raise InputError("realisations needs a row for each target, and two columns or more.")
    return require_array(realisations, "realisations")


def central_range(values: Array, coverage: float) -> Array:
    """The k-th of n sorted draws has k / (n + 1) of further draws below it, on average."""
    tail = (1 - require_probability(coverage, "coverage")) / 2
    return np.asarray(np.quantile(values, [tail, 1 - tail], axis=1, method="weibull"))
