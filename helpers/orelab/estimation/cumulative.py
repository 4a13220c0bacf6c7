"""Local distributions from kriged indicators."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import either, require_array
from orelab.core.errors import InputError, warn
from orelab.estimation.classes import Classes
from orelab.estimation.distributions import LocalDistributions

_ROUNDING = 1e-9


def correct_order(proportions: ArrayLike) -> Array:
    """Make kriged proportions into a distribution, which never falls as the threshold rises.

    They are first kept within 0 and 1. The result is then the mean of an upward pass, in which none
    may fall, and a downward pass, in which none may rise (Deutsch and Journel, 1998).

    Parameters
    ----------
    proportions
        The proportions at or below each threshold, by rising threshold. A table has a row for each
        target.

    Returns
    -------
    The corrected proportions, in the same shape.

    Examples
    --------
    >>> correct_order([-0.1, 0.5, 0.3, 1.2])
    array([0. , 0.4, 0.4, 1. ])
    """
    kept = require_array(proportions, "proportions").clip(0, 1)
    if not kept.ndim:
        raise InputError("proportions must be a list, with one for each threshold.")
    upward = np.moveaxis(kept, -1, 0).copy()  # Whole rows at a time are much the quickest.
    downward = upward.copy()
    for k in range(1, len(upward)):
        upward[k] = np.maximum(upward[k], upward[k - 1])
        downward[-k - 1] = np.minimum(downward[-k - 1], downward[-k])
    return np.moveaxis((upward + downward) / 2, 0, -1)


class IndicatorDistributions(LocalDistributions):
    """The local distributions that `IndicatorKriging` gives. You do not make them yourself.

    Between thresholds, and beyond the first and last, grades follow the declustered histogram of
    the samples, unless `with_classes` says otherwise. An indicator counts a grade that equals its
    threshold as below, so `above` at a threshold leaves such grades out. Any other cut-off keeps
    the grades that equal it.

    Parameters
    ----------
    table
        A row for each target, with its centre, its number of `samples` and its `status`.
    raw, variances
        The kriged proportions at or below each threshold, and their kriging variances. They are
        kept under these names, as frames with a column for each threshold.
    classes
        The samples' grades between the thresholds.

    Attributes
    ----------
    probabilities
        The proportions after `correct_order`, from which all else is worked out.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2.0, 6.0]})
    >>> block, method = ol.Blocks((5, -5), 10, 1), ol.IndicatorKriging({3: ol.Nugget(1)})
    >>> local = ol.estimate(samples, "au", block, method, distributions=True)
    >>> local.probabilities[3].round(6).tolist(), local.classes["mean"].tolist()
    ([0.5], [2.0, 6.0])
    >>> local.with_classes([None, 10]).mean().round(6).tolist()
    [6.0]
    """

    def __init__(self, table: pd.DataFrame, raw: Array, variances: Array, classes: Classes) -> None:
        super().__init__(table)
        columns, corrected = pd.Index(classes.thresholds, name="threshold"), correct_order(raw)
        self.raw, self.variances, self.probabilities = (
            pd.DataFrame(each, table.index, columns, copy=True)
            for each in (raw, variances, corrected)
        )
        self._classes, self._changes = classes, np.abs(corrected - raw)
        self._shares = np.empty((len(table), len(columns) + 1), order="F")
        self._shares[:, :-1], self._shares[:, -1] = corrected, 1
        self._shares[:, 1:] -= corrected

    @property
    def classes(self) -> pd.DataFrame:
        """Each class's `lower` and `upper` grade, its count of `samples`, and the `mean` in use."""
        return self._classes.table()

    @property
    def order_relations(self) -> pd.DataFrame:
        """By threshold: how many were `corrected`, and the `mean` and `largest` change."""
        changes = pd.DataFrame(np.where(self._changes > _ROUNDING, self._changes, np.nan))
        table = changes.agg(["count", "mean", "max"]).T.fillna(0).set_axis(self.raw.columns)
        return table.set_axis(["corrected", "mean", "largest"], axis=1).astype(
            {"corrected": np.int64}
        )

    def with_classes(
        self,
        means: str | Sequence[float | None] | None = None,
        tail: str = "samples",
        *,
        mean: str | Sequence[float | None] | None = None,
    ) -> Self:
        """A copy with other class means, or another upper tail. Nothing is kriged again.

        Parameters
        ----------
        means
            The older name of `mean`.
        tail
            "samples" keeps the histogram of the last class. "hyperbolic" replaces it by the Pareto
            distribution with the same mean, which has no highest grade.
        mean
            "median" for each class's median, or a number for each class, where None keeps the
            present one. A class's histogram is squeezed or stretched to have that mean. By default
            the means stay.

        Returns
        -------
        The new distributions.
        """
        changed = copy.copy(self)
        changed._classes = self._classes.restated(
            either("mean", mean, "means", means, "mean"), tail
        )
        return changed

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        number, proportion, metal = self._classes.above(cutoffs)
        own = self._shares[np.arange(len(self)), number]
        higher = self._shares * (np.arange(self._shares.shape[1]) > number[:, None])
        tonnes = np.minimum(higher.sum(axis=1) + own * proportion, 1)
        return tonnes, higher @ self._classes.means + own * metal

    def _report(self) -> None:
        """Warn of what the correction did, if anything."""
        worst = self._changes.max(axis=1)
        if count := int((worst > _ROUNDING).sum()):
            mean = self._changes[self._changes > _ROUNDING].mean()
            warn(
                f"Corrected order relations in {count:,} of {len(self):,} targets, by {mean:.3f} "
                f"on average and {np.nanmax(worst):.3f} at most.",
                "order relations",
                count,
            )
