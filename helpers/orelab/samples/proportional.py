"""The proportional effect: rich ground is more variable than poor ground."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    number_column,
    require_array,
    require_count,
    require_number,
    require_per_axis,
    require_positive,
)
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import settle, significant
from orelab.geometry.coordinates import coordinate_frame
from orelab.samples.cells import cell_numbers
from orelab.samples.located import usable_rows


@dataclass(frozen=True)
class ProportionalEffect:
    """A power law for how the local variance of grades grows with their local mean.

    The variance is `coefficient * mean ** exponent`. `fit_proportional_effect` fits one to samples.

    Parameters
    ----------
    coefficient
        The variance where the local mean is 1.
    exponent
        The power of the mean. It is 2 for lognormal grades.

    Examples
    --------
    >>> ProportionalEffect(0.5, 2).variance([2, 10])
    array([ 2., 50.])
    """

    coefficient: float
    exponent: float

    def __post_init__(self) -> None:
        settle(self, coefficient=require_positive(self.coefficient, "coefficient"))
        settle(self, exponent=require_number(self.exponent, "exponent"))

    def variance(self, mean: ArrayLike) -> Array:
        """The variance of samples about a local mean, by this law.

        Parameters
        ----------
        mean
            The local mean grade: one number or many.

        Returns
        -------
        The variance for each mean. It is zero for a mean of zero or less.
        """
        means = require_array(mean, "mean")
        return np.where(
            means <= 0, 0, self.coefficient * np.where(means <= 0, 1, means) ** self.exponent
        )

    def ratio(self, windows: pd.DataFrame) -> pd.Series[float]:
        """How much more variable each window is than this law expects.

        Parameters
        ----------
        windows
            A table with a `mean` and a `variance` for each window, as from `moving_windows`.

        Returns
        -------
        The ratio R of each window's variance to the one that the law gives for its mean. A window
        with no mean above zero gets 1, with a warning.

        Examples
        --------
        >>> ProportionalEffect(0.5, 2).ratio(pd.DataFrame({"mean": [2], "variance": [3]})).item()
        1.5
        """
        mean, variance = (number_column(windows, n, "the windows") for n in ("mean", "variance"))
        expected = self.variance(mean)
        if barren := int((expected == 0).sum()):
            warn(
                f"Took a ratio of 1 for {counted(barren, 'window')} with no mean above zero.",
                "barren windows",
                barren,
            )
        ratios = np.divide(variance, expected, out=np.ones(len(mean)), where=expected != 0)
        return pd.Series(ratios, windows.index, name="ratio")


def moving_windows(
    samples: pd.DataFrame,
    value: str,
    size: float | Sequence[float],
    *,
    min_samples: int = 10,
    overlap: bool = True,
) -> pd.DataFrame:
    """The mean and variance of the grades in a window that moves over the samples.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades.
    size
        The side of the window, in the unit of the coordinates: one number, or one for each axis.
    min_samples
        A window with fewer samples than this, or than 2, is left out.
    overlap
        Whether the window moves by half its size, as by default, or by the whole of it.

    Returns
    -------
    A table with a row for each window: the coordinates of its centre, the number of `samples`,
    their `mean`, and their `variance` (over n − 1).

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 1, 10, 11], "y": 0, "au": [1, 3, 10, 30]})
    >>> moving_windows(line, "au", 10, min_samples=2, overlap=False)
          x    y  samples  mean  variance
    0   5.0  5.0        2   2.0       2.0
    1  15.0  5.0        2  20.0     200.0
    """
    _, places, values = usable_rows(samples, value)
    sizes = np.array(require_per_axis(size, places.shape[1], "size", require_positive))
    least, corner = max(require_count(min_samples, "min_samples"), 2), places.min(axis=0)
    parts, most = [], 0
    for shift in product([0, 0.5] if overlap else [0], repeat=len(sizes)):
        cells = cell_numbers(scaled := (places - corner) / sizes + shift)
        first, count = np.unique(cells, return_index=True)[1], np.bincount(cells)
        mean = np.bincount(cells, values) / count
        variance = np.bincount(cells, (values - mean[cells]) ** 2) / np.maximum(count - 1, 1)
        centres = corner + (np.floor(scaled[first] + 1e-9) + 0.5 - shift) * sizes
        parts.append(np.c_[centres, count, mean, variance][count >= least])
        most = max(most, count.max())
    if not len(table := np.vstack(parts)):
        raise InputError(
            f"No window holds {least} samples; the fullest has {most}. Use a larger size."
        )
    count, mean, variance = table[:, -3:].T
    return coordinate_frame(table[:, :-3]).assign(
        samples=count.astype(np.int64), mean=mean, variance=variance
    )


def fit_proportional_effect(windows: pd.DataFrame) -> ProportionalEffect:
    """Fit a power law to the variances and means of moving windows.

    The exponent is the slope of log variance on log mean. The coefficient makes the fitted
    variances average to the observed ones, which the line through the logarithms would not. Both
    weight the windows by their samples. In skewed data one high assay lifts a window's mean and its
    variance together, so small windows exaggerate the exponent.

    Parameters
    ----------
    windows
        The result of `moving_windows`. Those with no mean or no variance above zero are left out,
        with a warning.

    Returns
    -------
    A `ProportionalEffect`, to four significant digits.

    Examples
    --------
    >>> windows = pd.DataFrame({"samples": 9, "mean": [1, 2, 4], "variance": [3, 12, 48]})
    >>> fit_proportional_effect(windows)
    ProportionalEffect(coefficient=3.0, exponent=2.0)
    """
    columns = np.array(
        [number_column(windows, n, "the windows") for n in ("samples", "mean", "variance")]
    )
    usable = (columns > 0).all(axis=0) & np.isfinite(columns).all(axis=0)
    count, mean, variance = columns[:, usable]
    if len(np.unique(mean)) < 2:
        raise InputError(
            "A power law needs two windows with different means, and variances, above 0."
        )
    if dropped := int((~usable).sum()):
        warn(
            f"Left out {counted(dropped, 'window')} with no mean or no variance above zero.",
            "windows left out",
            dropped,
        )
    exponent = significant(np.polyfit(np.log(mean), np.log(variance), 1, w=np.sqrt(count))[0], 4)
    return ProportionalEffect(significant(count @ variance / (count @ mean**exponent), 4), exponent)
