"""The discrete Gaussian model of the change of support, and uniform conditioning.

A mining unit's grade is φr(Y) for a standard normal Y, where r gives it the right variance. Within
a panel whose own score is y, Y is normal with mean R y and variance 1 − R² (Rivoirard, 1994).
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import ndtr

from orelab.core.arrays import Array
from orelab.core.checks import require_positive, require_type
from orelab.core.errors import InputError, counted, warn
from orelab.estimation import LocalDistributions
from orelab.resources.columns import Table, volumes_of
from orelab.resources.recovery import block_table
from orelab.samples.anamorphosis import Anamorphosis

_REACH = 7.0  # Scores beyond this have a chance of 10⁻¹².
_SCORES = np.linspace(-_REACH, _REACH, 1401)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(64)


def discrete_gaussian(
    shape: Anamorphosis,
    variance: float,
    cutoffs: ArrayLike,
    *,
    tonnes: float = 1,
    estimate_variance: float | None = None,
    slope: float = 1,
) -> pd.DataFrame:
    """The grade-tonnage table of mining units, by the discrete Gaussian change of support.

    If you give an `estimate_variance`, the table holds the true grades of the units that are chosen
    on their final estimates. What it then loses is the information effect.

    Parameters
    ----------
    shape
        The histogram of the samples, as an `Anamorphosis`.
    variance
        The variance of the mining units' grades, on the scale of `shape.variance`.
    cutoffs
        One cut-off grade or a list of them, in the grade's unit.
    tonnes
        The tonnes in the whole deposit. With the default, 1, the table's tonnes are proportions.
    estimate_variance
        The variance of the final estimates on which the units will be chosen. By default they are
        chosen perfectly, on their true grades.
    slope
        The slope of the regression of true grades on those final estimates. The default, 1, means
        that they have no conditional bias.

    Returns
    -------
    A frame with the `tonnes`, `grade` and `metal` at or above each `cutoff`.

    Examples
    --------
    >>> shape = Anamorphosis(np.arange(1000) / 100)
    >>> discrete_gaussian(shape, variance=4, cutoffs=[0, 5]).round(1)
       cutoff  tonnes  grade  metal
    0     0.0     1.0    5.0    5.0
    1     5.0     0.5    6.7    3.3
    """
    units = _units(shape, variance, estimate_variance, slope)
    table = pd.DataFrame({"estimate": [shape.mean], "status": "ok"})
    whole = _Conditioned(table, units, centres=np.zeros(1), spread=1)
    return whole.grade_tonnage(require_positive(tonnes, "tonnes"), cutoffs)


def uniform_conditioning(
    panels: Table,
    shape: Anamorphosis,
    variance: float,
    panel_variance: float | None = None,
    *,
    estimate_variance: float | None = None,
    slope: float = 1,
    value: str | None = None,
) -> LocalDistributions:
    """The grades of the mining units in each kriged panel, given only the panel's estimate.

    The estimates are taken to be conditionally unbiased, and each panel keeps its mean. A panel
    beyond the range of the samples is left whole, with a warning.

    Parameters
    ----------
    panels
        A `BlockModel`, or a frame such as that of `krige`, with each panel's estimate. A sub-block
        stands for a share of its parent panel, so it should hold the parent's estimate.
    shape
        The histogram of the samples, as an `Anamorphosis`.
    variance
        The variance of the mining units' grades, on the scale of `shape.variance`.
    panel_variance
        The variance of the panels' estimates. By default it is the one that they show, weighted by
        volume in a block model.
    estimate_variance
        The variance of the final estimates on which the units will be chosen. By default they are
        chosen perfectly, on their true grades.
    slope
        The slope of the regression of true grades on those final estimates. The default, 1, means
        that they have no conditional bias.
    value
        The name of the grade's column in the blocks, such as "au". By default it is `estimate`, or
        else the only grade that has a `_status` column.

    Returns
    -------
    `LocalDistributions` of the units' grades in each panel.

    Examples
    --------
    >>> shape, panels = Anamorphosis(np.arange(1000) / 100), pd.DataFrame({"estimate": [4, 6]})
    >>> uniform_conditioning(panels, shape, variance=4).above(5).proportion.round(1).tolist()
    [0.3, 0.7]
    """
    units = _units(shape, variance, estimate_variance, slope)
    table = block_table(panels, variance, value).drop(columns="unit_variance")
    means = table.estimate.to_numpy()
    if panel_variance is None:
        panel_variance = _variance(means, volumes_of(panels))
        if not panel_variance > 0:
            raise InputError("The panels' estimates do not vary, so give their panel_variance.")
    most = float(shape.covariance(units.r**2))
    if require_positive(panel_variance, "panel_variance") >= most:
        raise InputError(
            f"Panels must vary less than the mining units that can be told apart in them, but "
            f"{panel_variance:.4g} is not below {most:.4g}. Use smaller units or a wider search."
        )
    s = shape.support_coefficient(panel_variance)
    grades = shape.grades(_SCORES, s)
    beyond = (means <= grades[0]) | (means >= grades[-1])
    if count := int(beyond.sum()):
        warn(
            f"Left {counted(count, 'panel')} whole, with an estimate beyond the model's range.",
            "panels left whole",
            count,
        )
    scores = np.where(beyond, np.nan, np.interp(means, grades, _SCORES))
    return _Conditioned(table, units, s / units.r * scores, np.sqrt(1 - (s / units.r) ** 2))


def _variance(means: Array, volumes: Array) -> float:
    known = ~np.isnan(means) & (volumes > 0)
    if not known.any():
        return 0.0
    shifted = means[known] - means[known][0]  # So that equal estimates give exactly zero.
    return float(np.cov(shifted, aweights=volumes[known], ddof=0))


class _Units(NamedTuple):
    """At each of the scores: the grade by which a unit is chosen, and its expected true grade."""

    seen: Array
    true: Array
    r: float  # The support coefficient of the second.


def _units(
    shape: Anamorphosis, variance: float, estimate_variance: float | None, slope: float
) -> _Units:
    require_type(shape, "shape", Anamorphosis, "an ol.Anamorphosis of the samples")
    r = shape.support_coefficient(variance)
    if estimate_variance is None:
        if slope != 1:
            raise InputError("slope describes the final estimates: give their estimate_variance.")
        grades = shape.grades(_SCORES, r)
        return _Units(grades, grades, r)
    spread = require_positive(estimate_variance, "estimate_variance")
    together = require_positive(slope, "slope") * spread
    s = shape.support_coefficient(spread)
    # The covariance of truth and estimate is that of scores with the correlation r s ρ.
    reduced = shape.support_coefficient(min(together, shape.variance)) ** 2 / s
    if reduced > r * (1 + 1e-9):
        raise InputError(
            "These estimates would be better than the truth. With a slope of 1, estimate_variance "
            "is the units' variance less the kriging variance of the final estimates."
        )
    reduced = min(reduced, r)
    return _Units(shape.grades(_SCORES, s), shape.grades(_SCORES, reduced), reduced)


class _Conditioned(LocalDistributions):
    """Units whose scores are normal about each target's centre. With no centre it stays whole."""

    def __init__(self, table: pd.DataFrame, units: _Units, centres: Array, spread: float) -> None:
        super().__init__(table)
        self._units, self._centres, self._spread = units, centres, spread
        self._means = table.estimate.to_numpy(copy=True)
        # Quadrature leaves an error of about 10⁻⁵, and each target must keep its metal exactly.
        total = self._metal(np.full(len(table), -_REACH))
        self._scale = np.divide(self._means, total, out=np.ones(len(table)), where=total != 0)

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        seen = self._units.seen
        scores = np.where(cutoffs <= seen[0], -np.inf, np.interp(cutoffs, seen, _SCORES))
        starts = (np.where(cutoffs > seen[-1], np.inf, scores) - self._centres) / self._spread
        metal = self._scale * self._metal(starts.clip(-_REACH, _REACH))
        whole, ore = np.isnan(self._centres), (self._means >= cutoffs) + 0 * self._means
        proportion = np.where(starts < _REACH, ndtr(-starts), 0)
        return np.where(whole, ore, proportion), np.where(whole, ore * self._means, metal)

    def _metal(self, starts: Array) -> Array:
        half, total = (_REACH - starts) / 2, np.zeros(len(starts))
        for node, weight in zip(_NODES, _WEIGHTS, strict=True):
            at = starts + half * (node + 1)
            grades = np.interp(self._centres + self._spread * at, _SCORES, self._units.true)
            total += weight * grades * np.exp(-(at**2) / 2)
        return total * half / np.sqrt(2 * np.pi)
