"""Local statistics."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import number_column
from orelab.plots.common.style import BLUE, ORANGE, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.samples.proportional import ProportionalEffect


@shows_names
def proportional_effect(
    windows: pd.DataFrame,
    effect: ProportionalEffect | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
) -> Axes:
    """The standard deviation of each moving window against its mean.

    Parameters
    ----------
    windows
        A result of `ol.moving_windows`.
    effect
        An `ol.ProportionalEffect`, to draw as a curve.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> windows = pd.DataFrame({"mean": [1, 4], "variance": [4, 36]})
    >>> proportional_effect(windows, ax=Figure().subplots()).collections[0].get_offsets().tolist()
    [[1.0, 2.0], [4.0, 6.0]]
    """
    mean, variance = (number_column(windows, name, "the windows") for name in ("mean", "variance"))
    ax = ax or panels(1)[0]
    ax.scatter(mean, np.sqrt(variance), 14, BLUE, alpha=0.6, lw=0, label="windows")
    if effect is not None:
        grades = np.linspace(max(mean.min(), 1e-3 * mean.max()), mean.max(), 100)
        law = f"{effect.coefficient**0.5:.3g} × mean$^{{{effect.exponent / 2:.2f}}}$"
        ax.plot(grades, np.sqrt(effect.variance(grades)), color=ORANGE, label=law)
        ax.legend(loc="upper left")
    ax.set(xlabel=with_unit("Local mean", unit), ylabel=with_unit("Local standard deviation", unit))
    ax.set(xlim=(min(0, mean.min()), None), ylim=(0, None))
    return ax
