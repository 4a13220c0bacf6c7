"""Logarithmic axes that read as plain numbers."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import Locator, LogLocator, MaxNLocator, NullFormatter, NullLocator

from orelab.plots.common.style import thousands


class _RoundNumbers(Locator):
    """Powers of ten, and round numbers between them when the axis is too short to hold several."""

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        decades = np.log10(vmax / vmin)
        if decades < 0.8:
            return MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        between = (1,) if decades > 3 else (1, 3) if decades > 1.6 else (1, 2, 5)
        return LogLocator(subs=between, numticks=9).tick_values(vmin, vmax)


def log_axis(ax: Axes, which: Literal["x", "y", "xy"]) -> None:
    for name in which:
        axis = ax.xaxis if name == "x" else ax.yaxis
        if isinstance(axis.get_major_locator(), _RoundNumbers):
            continue  # A widget draws its axes again whenever they get a new locator.
        ax.set(**{f"{name}scale": "log"})
        axis.set(
            major_locator=_RoundNumbers(),
            major_formatter=thousands(),
            minor_locator=NullLocator(),
            minor_formatter=NullFormatter(),
        )
