"""A distribution of grades for each target, and the tonnes and metal that follow from it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column, require_array, require_number, require_probability
from orelab.core.errors import InputError, counted, warn
from orelab.core.labels import for_each
from orelab.geometry.averaging import rows_inside
from orelab.geometry.block_model import BlockModel
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks
from orelab.samples.lognormal import lognormal_above


class LocalDistributions(ABC):
    """For each target, the distribution of the grades of the pieces within it.

    The pieces have the size of the samples unless the function that made it says otherwise. For a
    point, a proportion is a probability. A target whose status is not "ok" gives NaN.

    Parameters
    ----------
    table
        A row for each target, with its centre, its `status` and the method's own columns. It is
        kept as the attribute `table`.

    Examples
    --------
    >>> holes = pd.DataFrame({"x": [1, 2, 3, 4], "y": 5, "au": [1, 1, 2, 6]})
    >>> local = distributions_within(holes, "au", Blocks((0, 0), 10, 1))
    >>> local.mean().item(), round(local.quantile(0.7).item(), 6)
    (2.5, 2.0)
    >>> local.grade_tonnage(tonnes=1000, cutoffs=[2])
       cutoff  tonnes  grade   metal
    0     2.0   500.0    4.0  2000.0
    """

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table

    @abstractmethod
    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        """The proportion and the metal, given a cut-off for each target. −inf takes everything."""

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        failed = int((self.table.status != "ok").sum())
        rest = f", {failed:,} with no estimate" if failed else ""
        return f"<{type(self).__name__.lstrip('_')}: {counted(len(self), 'target')}{rest}>"

    def mean(self) -> pd.Series[float]:
        """Each target's mean grade.

        Returns
        -------
        A Series under the targets' labels.
        """
        return pd.Series(self._above(np.full(len(self), -np.inf))[1], self.table.index, name="mean")

    def above(self, cutoff: float, *, mean: ArrayLike | None = None) -> pd.DataFrame:
        """The part of each target that is above a cut-off.

        Parameters
        ----------
        cutoff
            The lowest grade that counts as ore.
        mean
            A mean grade from elsewhere, such as ordinary kriging: one for all targets, or one for
            each. The metal is then that mean less the metal below the cut-off. This indirect route
            avoids the upper tail, but can contradict the proportion. By default the metal is summed
            over the grades above the cut-off: the direct route.

        Returns
        -------
        For each target, the `proportion` of it that is above the cut-off, that part's `grade`, and
        their product, which is the `metal` per tonne of the whole target.
        """
        level = require_number(cutoff, "cutoff")
        proportion, metal = self._above(np.full(len(self), level))
        if mean is not None:
            metal = metal + self._each(mean, "mean") - self.mean().to_numpy()
            slack = 1e-9 * np.nanmax(np.abs(metal), initial=0)
            short = metal < level * proportion - slack
            if odd := int((short | ((proportion == 0) & (metal > slack))).sum()):
                warn(
                    "By the indirect route, ore is poorer than the cut-off or metal has no tonnes "
                    f"in {counted(odd, 'target')}. They are kept as computed.",
                    "indirect route",
                    odd,
                )
        columns = {"proportion": proportion, "metal": metal, "grade": _ratio(metal, proportion)}
        return pd.DataFrame(columns, self.table.index)

    def quantile(self, probability: float) -> pd.Series[float]:
        """The lowest grade with this proportion of each target at or below it.

        Parameters
        ----------
        probability
            The proportion, between 0 and 1: give 0.5 for the median.

        Returns
        -------
        A grade for each target.
        """
        # The search below would never end if the whole target were allowed above the quantile.
        allowed = min(1 - require_probability(probability, "probability") + 1e-12, 1 - 1e-12)
        means = self.mean().to_numpy()
        low, high = (sign * np.where(np.abs(means) > 0, np.abs(means), 1) for sign in (-1, 1))
        while (short := self._above(high)[0] > allowed).any():
            high[short] *= 2
        while (short := self._above(low)[0] <= allowed).any():
            low[short] *= 2
        tiny = 1e-20 * (high - low)
        for _ in range(80):  # Bisection, since a mixture has no formula.
            middle = (low + high) / 2
            enough = self._above(middle)[0] <= allowed
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        found = np.where(np.abs(high) < tiny, 0, low) + 0 * means
        return pd.Series(found, self.table.index, name="quantile")

    def grade_tonnage(self, tonnes: ArrayLike, cutoffs: ArrayLike) -> pd.DataFrame:
        """The grade-tonnage table of all the targets together.

        Parameters
        ----------
        tonnes
            One number for all targets, or one for each. To report inside a pit or any other mask,
            multiply it by each target's share inside.
        cutoffs
            The cut-off grades.

        Returns
        -------
        A row for each `cutoff`, with the `tonnes`, `grade` and `metal` above it.
        """
        masses = self._each(tonnes, "tonnes", negative=False)
        levels = [require_number(c, "cutoffs") for c in require_array(cutoffs, "cutoffs").ravel()]
        known = ~np.isnan(masses + self.mean().to_numpy())
        if not known.any():
            raise InputError("There is no target with both an estimate and a tonnage.")
        if missing := int((~known & (masses != 0)).sum()):
            warn(
                f"Left out {counted(missing, 'target')} with no estimate or no tonnage.",
                "blocks left out",
                missing,
            )
        sums = [
            np.array(self._above(np.full(len(self), c)))[:, known] @ masses[known] for c in levels
        ]
        mass, metal = np.reshape(sums, (-1, 2)).T
        return pd.DataFrame(
            {"cutoff": levels, "tonnes": mass, "grade": _ratio(metal, mass), "metal": metal}
        )

    def _each(self, values: ArrayLike, name: str, negative: bool = True) -> Array:
        return for_each(values, self.table.index, name, negative)


def _ratio(metal: Array, tonnes: Array) -> Array:
    return np.divide(metal, tonnes, out=np.full(len(metal), np.nan), where=tonnes > 0)


class LognormalDistributions(LocalDistributions):
    """Grade + shift is lognormal, with the table's `estimate` and `log_variance`.

    Parameters
    ----------
    table
        A row for each target, with those columns and its `status`.
    shift
        The constant that is added to a grade before its logarithm is taken.
    """

    def __init__(self, table: pd.DataFrame, shift: float = 0) -> None:
        super().__init__(table)
        self._means = table.estimate.to_numpy() + shift
        self._variances, self._shift = table.log_variance.to_numpy(copy=True), shift

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        levels = np.maximum(cutoffs + self._shift, 0)
        proportion, metal = lognormal_above(self._means, self._variances, levels)
        return proportion, metal - self._shift * proportion


class Histograms(LocalDistributions):
    """Equally weighted grades, each of which belongs to the target at a position."""

    def __init__(self, table: pd.DataFrame, positions: Integers, grades: Array) -> None:
        super().__init__(table)
        self._positions, self._grades = positions, grades
        counts = np.bincount(positions, minlength=len(table))
        self._counts = np.where(counts, counts, np.nan)

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        ore = self._grades >= cutoffs[self._positions]
        at, size = self._positions[ore], len(self)
        tonnes, metal = np.bincount(at, minlength=size), np.bincount(at, self._grades[ore], size)
        return tonnes / self._counts, metal / self._counts


class MixedDistributions(LocalDistributions):
    """Targets shared among `parts`, such as domains, each with distributions of its own."""

    def __init__(
        self,
        table: pd.DataFrame,
        parts: Mapping[Hashable, LocalDistributions],
        shares: pd.DataFrame,
        positions: Mapping[Hashable, Integers] | None = None,
    ) -> None:
        """A part has the targets that have a share in it, unless `positions` gives it more."""
        super().__init__(table)
        self.parts, self.shares = dict(parts), shares
        self._positions = positions or {name: np.flatnonzero(shares[name]) for name in parts}

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        total = np.zeros((2, len(self))) + np.where(self.table.status == "ok", 0, np.nan)
        for name, part in self.parts.items():
            share = self.shares[name].to_numpy()[at := self._positions[name]]
            total[:, at] += np.where(share > 0, share * part._above(cutoffs[at]), 0)
        return np.minimum(total[0], 1), total[1]


def distributions_within(
    samples: pd.DataFrame, value: str, targets: Blocks | Polygons | BlockModel
) -> LocalDistributions:
    """The grades found inside each target: of blastholes, or of a truth on a fine grid.

    Parameters
    ----------
    samples, value
        The samples or nodes, and the name of their column of grades.
    targets
        Blocks, Polygons or a BlockModel.

    Returns
    -------
    The local distributions. Their table has the number of `samples` in each target. One with none
    has the status "too few samples".

    Examples
    --------
    >>> holes = pd.DataFrame({"x": [1, 2, 3, 4], "y": 5, "au": [1, 1, 2, 6]})
    >>> distributions_within(holes, "au", Blocks((0, 0), 10, 1)).above(2)
       proportion  metal  grade
    0         0.5    2.0    4.0
    """
    positions, rows = rows_inside(samples, targets, "sample")
    grades = number_column(samples, value, "the samples")[rows]
    if missing := int((~(known := np.isfinite(grades))).sum()):
        warn(
            f"Left out {counted(missing, 'sample')} with no value of '{value}'.",
            "samples left out",
            missing,
        )
    counts = np.bincount(positions[known], minlength=len(targets))
    status = np.where(counts, "ok", "too few samples").astype(object)
    table = targets.to_frame().assign(samples=counts, status=status)
    return Histograms(table, positions[known], grades[known])
