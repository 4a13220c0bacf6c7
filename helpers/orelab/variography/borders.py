"""Whether grades pass through middling values, or jump."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from orelab.core.checks import require_number
from orelab.core.errors import InputError, expecting
from orelab.samples.located import locate
from orelab.samples.transforms import indicator
from orelab.variography.direction import Direction
from orelab.variography.experimental import cross_variogram, variogram


def border_effect(
    samples: pd.DataFrame,
    value: str,
    lower: float,
    upper: float,
    lag: float | None = None,
    lags: int = 12,
    *,
    direction: Direction | Sequence[Direction] | None = None,
) -> pd.DataFrame:
    """Test whether grades pass through middling values on the way from low to high, or jump.

    Take the pairs that step from a grade at or below `lower` to one above it. The ratio is the
    chance that the higher grade is also above `upper`. It equals the two indicators' cross
    variogram divided by the lower one's variogram (Rivoirard, 1994). In a mosaic it is flat. Where
    grades change gradually, as a Gaussian model assumes, it starts low and rises with distance.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    lower, upper
        Two threshold grades, both within the range of the samples.
    lag
        The distance between the centres of the bins, in the coordinates' unit. By default the bins
        reach a third of the way across the samples, but the lag is no shorter than about their
        spacing.
    lags
        The number of bins after a first half bin. They are centred on the multiples of `lag`.
    direction
        A `Direction`, or a list of them. By default pairs in all directions are pooled.

    Returns
    -------
    A frame with each bin's mean `distance`, the `ratio`, and the number of `pairs` that make such a
    step. With a direction it also has its angles, as in `variogram`.

    Examples
    --------
    >>> line = pd.DataFrame({"x": [0, 10, 20, 30], "y": 0, "au": [1, 2, 3, 1]})
    >>> border_effect(line, "au", 1.5, 2.5, lag=10, lags=1).round(6)
       distance  ratio  pairs
    0      10.0    0.5      2
    """
    located = locate(samples, value)
    low, high = require_number(lower, "lower"), require_number(upper, "upper")
    if not located.values.min() <= low < high < located.values.max():
        raise InputError(
            f"lower must be below upper, and both within the grades, which run from "
            f"{located.values.min():g} to {located.values.max():g}."
        )
    coded = located.table(pd.RangeIndex(len(located)).to_numpy()).assign(
        low=indicator(located.values, low), high=indicator(located.values, high)
    )
    own = variogram(coded, "low", lag, lags, direction=direction)
    with expecting("directions left out"):  # They have been counted once already.
        cross = cross_variogram(coded, "low", "high", lag, lags, direction=direction)
    steps = (2 * own.gamma * own.pairs).round().astype("int64")
    table = own.assign(gamma=(cross.gamma / own.gamma.where(steps > 0)).clip(0, 1), pairs=steps)
    return table[steps > 0].rename(columns={"gamma": "ratio"}).reset_index(drop=True)
