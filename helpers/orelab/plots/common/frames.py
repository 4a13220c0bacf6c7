"""The axes of a map, and its colour bar."""

from typing import Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator

from orelab.core.arrays import Array
from orelab.plots.common.style import thousands, with_unit


def frame_map(ax: Axes, length_unit: str, upright: bool = False) -> None:
    """`upright` turns the y labels along their axis, for a figure whose margins are fixed."""
    ax.set(aspect="equal", xlabel=with_unit("x", length_unit), ylabel=with_unit("y", length_unit))
    longest = max(np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim()))
    for axis, ends in [(ax.xaxis, ax.get_xlim()), (ax.yaxis, ax.get_ylim())]:
        wordy = np.abs(ends).max() >= 1e4  # As UTM coordinates are.
        most = 2 if wordy else 3 if np.ptp(ends) < longest / 3 else 4
        axis.set_major_locator(MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=2))
    for label in ax.get_yticklabels() if upright else []:
        label.set(rotation=90, va="center")


def colour_bar(ax: Axes, colours: ScalarMappable, label: str, values: Array) -> None:
    """A bar as tall as the map, with an arrow at an end that some values lie beyond."""
    low, high = colours.get_clim()
    ends: tuple[Literal["neither", "min", "max", "both"], ...] = ("neither", "min", "max", "both")
    extend = ends[int((values < low).any()) + 2 * int((values > high).any())]
    slim = min(1, 1.2 * np.ptp(ax.get_ylim()) / np.ptp(ax.get_xlim()))  # For long sections.
    beside = ax.inset_axes((1 + 0.03 * slim, 0, 0.04 * slim**0.7, 1))
    ax.figure.colorbar(colours, cax=beside, label=label, extend=extend, format=thousands())
