"""The metal in many blocks together, and how well it is known."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_array, require_between, require_type
from orelab.core.errors import InputError, listed
from orelab.resources.columns import Table, frame_of, is_modelled
from orelab.resources.inventory import checked_blocks


class Total(NamedTuple):
    """An estimate and its variance, in the order that `lower_limit` takes them.

    Attributes
    ----------
    estimate
        The metal in all the blocks: the sum of tonnes × grade.
    variance
        The variance of its error.
    """

    estimate: float
    variance: float


def total_metal(
    blocks: Table,
    correlation: float = 0,
    *,
    grade_covariance: pd.DataFrame | None = None,
    tonnes_covariance: pd.DataFrame | None = None,
    value: str | None = None,
    density: ArrayLike | None = None,
) -> Total:
    """The metal in all the blocks together, and the variance of its error.

    Errors of grade are taken as independent of errors of tonnes. Let g and t be the blocks' grades
    and tonnes, and G and T the covariances of their errors between blocks. The variance is then the
    sum over all pairs of blocks of tᵢ tⱼ Gᵢⱼ + gᵢ gⱼ Tᵢⱼ + Gᵢⱼ Tᵢⱼ.

    Unless a covariance says otherwise, the sub-blocks of one parent all err together, because they
    share its estimate.

    Parameters
    ----------
    blocks
        A `BlockModel`, or a frame such as that of `krige`, with each block's grade, its variance
        and its tonnes. The tonnes are taken as exact unless there is a column `tonnes_variance`.
        Blocks that lack any of these are left out, with a warning.
    correlation
        Where no covariance is known, the correlation to assume between the metal errors of any two
        blocks: 0, the default, if they err independently, and 1 if they all err together.
    grade_covariance, tonnes_covariance
        Results of `error_covariance`. Only their correlations are used, with the blocks' own
        variances, so that of thickness serves for tonnes. Where one is left out, those errors are
        independent from block to block.
    value
        The name of the grade's column, such as "au", whose variance is then in `au_variance`. By
        default the columns are `estimate` and `variance`, or else those of the only grade that has
        a `_status` column.
    density
        The density in tonnes per cubic metre, as one number, one for each block or a column's name.
        By default the tonnes are the `tonnes` column, or else `volume` × the `density` column. A 2D
        model also needs a `thickness` column, as in `grade_tonnage`.

    Returns
    -------
    The pair (`estimate`, `variance`), which `lower_limit(*total, confidence)` takes.

    Examples
    --------
    >>> blocks = pd.DataFrame({"estimate": [10, 20], "variance": [9, 16], "tonnes": [1, 1]})
    >>> total_metal(blocks), total_metal(blocks, correlation=1)
    (Total(estimate=30.0, variance=25.0), Total(estimate=30.0, variance=49.0))
    """
    shared = require_between(correlation, "correlation", 0, 1)
    table = checked_blocks(blocks, value, density)
    parents = _parents_of(blocks, table.index)
    grade, of_grade, mass, of_mass = table.to_numpy().T
    if grade_covariance is None and tonnes_covariance is None:
        errors = mass * of_grade**0.5, grade * of_mass**0.5, (of_grade * of_mass) ** 0.5
        each = np.sum([np.bincount(parents, error) ** 2 for error in errors], axis=0)
        variance = (1 - shared) * each.sum() + shared * np.sqrt(each).sum() ** 2
    elif shared:
        raise InputError("Give a correlation or covariances, not both.")
    else:
        grades = _rescaled(grade_covariance, "grade_covariance", table.index, of_grade, parents)
        masses = _rescaled(tonnes_covariance, "tonnes_covariance", table.index, of_mass, parents)
        variance = max(0, mass @ grades @ mass + grade @ masses @ grade + np.sum(grades * masses))
    return Total(float(grade @ mass), float(variance))


def _parents_of(blocks: Table, index: pd.Index) -> Integers:
    """A number for each group of blocks that err together: the sub-blocks of one parent."""
    table = frame_of(blocks)
    if not is_modelled(table) or table.parent.is_unique:
        return np.arange(len(index))
    if not table.index.is_unique:
        raise InputError("The sub-blocks need unique labels, to be matched to their parents.")
    return pd.factorize(table.parent.reindex(index))[0].astype(np.int64)


def _rescaled(
    covariance: pd.DataFrame | None, name: str, index: pd.Index, variances: Array, parents: Integers
) -> Array:
    if covariance is None:
        return np.sqrt(np.outer(variances, variances)) * np.equal.outer(parents, parents)
    require_type(covariance, name, pd.DataFrame, "a result of ol.error_covariance")
    if not (index.is_unique and covariance.index.is_unique and covariance.columns.is_unique):
        raise InputError(f"The blocks and {name} need unique labels, to be matched by them.")
    matrix = require_array(covariance.reindex(index=index, columns=index), name)
    if np.isnan(matrix).any():
        absent = index[np.flatnonzero(np.isnan(matrix.diagonal()))]
        raise InputError(f"{name} lacks values for some blocks: {listed(absent, most=5)}.")
    own = require_array(matrix.diagonal(), f"The diagonal of {name}", negative=False)
    scale = np.sqrt(np.divide(variances, own, out=np.zeros(len(own)), where=own > 0))
    matrix *= np.outer(scale, scale)
    np.fill_diagonal(matrix, variances)
    return matrix
