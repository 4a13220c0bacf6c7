"""The grades between thresholds, about which kriged indicators say nothing."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_array, require_choice
from orelab.core.errors import InputError

TAILS = ("samples", "hyperbolic")


@dataclass(frozen=True)
class Classes:
    """Each class is a weighted histogram. There is one more class than there are thresholds."""

    thresholds: Array
    grades: Array  # In rising order.
    shares: Array  # They sum to 1 in each class.
    numbers: Integers  # The class of each grade.
    samples: Integers  # How many each class holds.
    tail: str = "samples"

    @classmethod
    def of(cls, thresholds: Array, values: Array, weights: Array) -> "Classes":
        numbers = np.searchsorted(thresholds, values)
        samples = np.bincount(numbers, minlength=len(thresholds) + 1)
        # An empty class stands at its middle, or at its threshold if it is the first or the last.
        ends, empty = np.r_[thresholds[0], thresholds, thresholds[-1]], np.flatnonzero(samples == 0)
        grades, numbers = np.r_[values, (ends[empty] + ends[empty + 1]) / 2], np.r_[numbers, empty]
        shares = np.r_[np.maximum(weights / weights.sum(), 1e-12), np.ones(len(empty))]
        order = np.lexsort((grades, numbers))
        shares = shares / np.bincount(numbers, shares)[numbers]
        return cls(thresholds, grades[order], shares[order], numbers[order], samples)

    @property
    def means(self) -> Array:
        return np.asarray(np.bincount(self.numbers, self.shares * self.grades), np.float64)

    def table(self) -> pd.DataFrame:
        lower, upper = (
            np.r_[self.grades[0], self.thresholds],
            np.r_[self.thresholds, self.grades[-1]],
        )
        upper[-1] = np.inf if self.tail == "hyperbolic" else upper[-1]
        return pd.DataFrame(
            {"lower": lower, "upper": upper, "samples": self.samples, "mean": self.means}
        )

    def above(self, cutoffs: Array) -> tuple[Integers, Array, Array]:
        """The class that each cut-off falls in, and that class's proportion and metal above it."""
        number = np.searchsorted(self.thresholds, cutoffs, side="right")
        starts = np.searchsorted(self.numbers, np.arange(len(self.thresholds) + 2))
        first = np.clip(np.searchsorted(self.grades, cutoffs), starts[number], starts[number + 1])
        sums = np.pad(np.cumsum([self.shares, self.shares * self.grades], axis=1), ((0, 0), (1, 0)))
        proportion, metal = sums[:, starts[number + 1]] - sums[:, first]
        last, mean = self.thresholds[-1], self.means[-1]
        if self.tail == "hyperbolic" and mean > last:
            top, exponent = number == len(self.thresholds), mean / (mean - last)
            proportion[top] = (last / cutoffs[top]) ** exponent
            metal[top] = proportion[top] * cutoffs[top] * mean / last
        return number, np.minimum(proportion, 1), metal

    def restated(self, means: str | Sequence[float | None], tail: str) -> "Classes":
        require_choice(tail, "tail", TAILS)
        if tail == "hyperbolic" and self.thresholds[-1] <= 0:
            raise InputError("A hyperbolic tail needs a last threshold above zero.")
        old, new = self.means, self._chosen(means)
        lower, upper = (
            np.r_[min(self.grades[0], 0), self.thresholds],
            np.r_[self.thresholds, np.inf],
        )
        changed = ~np.isclose(new, old, rtol=1e-12, atol=0)
        outside = (new < lower) | (new > upper) | ((new == lower) & (np.arange(len(new)) > 0))
        if len(bad := np.flatnonzero(changed & outside)):
            at = bad[0]
            raise InputError(
                f"The class from {lower[at]:g} to {upper[at]:g} cannot have a mean of {new[at]:g}."
            )
        # Squeeze each class towards the end that its mean moves to. The last can stretch upwards.
        pivot = np.where((new > old) & np.isfinite(upper), upper, lower)
        factor = np.divide(new - pivot, old - pivot, out=np.zeros(len(old)), where=old != pivot)
        moved = new[self.numbers] + factor[self.numbers] * (self.grades - old[self.numbers])
        return replace(self, grades=np.where(changed[self.numbers], moved, self.grades), tail=tail)

    def _chosen(self, means: str | Sequence[float | None]) -> Array:
        if isinstance(means, str):
            require_choice(means, "means", ("mean", "median"))
            halves = np.searchsorted(
                np.cumsum(self.shares), np.arange(len(self.samples)) + 0.5 - 1e-9
            )
            return self.means if means == "mean" else self.grades[halves]
        given = require_array(np.array(means, object), "means")
        if given.shape != self.samples.shape:
            raise InputError(
                f"means needs a number or None for each of {len(self.samples)} classes."
            )
        return np.where(np.isnan(given), self.means, given)
