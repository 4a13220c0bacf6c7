"""The curves of a kriging neighbourhood analysis."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns
from orelab.core.errors import InputError
from orelab.plots.common.style import BLUE, GREEN, GREY, ORANGE, legend, panels, plain
from orelab.plots.common.text import shows_names

_LOOKS = {"slope": (BLUE, "o"), "efficiency": (ORANGE, "s")}


@shows_names
def neighbourhood_scan(
    scan: pd.DataFrame,
    measured: pd.DataFrame | None = None,
    *,
    ax: Axes | None = None,
    label: str = "Choice",
) -> Axes:
    """The mean slope of regression, kriging efficiency and negative weights of each search.

    The choices are evenly spaced, in their order. A band reaches down from each curve to the value
    that a tenth of the blocks fall below.

    Parameters
    ----------
    scan
        A result of `ol.scan_neighbourhoods`.
    measured
        A result of `ol.conditional_bias` with the same labels. Its true slopes and efficiencies are
        drawn as open markers.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the horizontal axis.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> holes, block = ol.Blocks((0, 0), 20, 4).to_frame(), ol.Blocks((35, 35), 10, 1)
    >>> searches = {"one": ol.Search(1), "four": ol.Search(4)}
    >>> scan = ol.scan_neighbourhoods(holes, block, ol.Spherical(1, 50), searches)
    >>> slope = neighbourhood_scan(scan, ax=Figure().add_subplot()).lines[1]
    >>> slope.get_label(), slope.get_ydata().round(1).tolist()
    ('slope', [0.6, 1.1])
    """
    lows = [f"{name}_low" for name in _LOOKS]
    require_columns(scan, [*_LOOKS, *lows, "negative_weights"], "the scan")
    if measured is not None:
        require_columns(measured, list(_LOOKS), "measured")
        if set(measured.index) != set(scan.index):
            raise InputError("measured needs a row for each of the scan's labels, and no other.")
    ax, places = ax or panels(1)[0], np.arange(len(scan))
    ax.axhline(1, color=GREY, lw=0.8)
    for (name, (colour, marker)), low in zip(_LOOKS.items(), lows, strict=True):
        ax.plot(places, scan[name], color=colour, marker=marker, label=name)
        ax.fill_between(places, scan[low], scan[name], color=colour, alpha=0.15, lw=0)
        if measured is not None:
            values = measured[name].reindex(scan.index)
            ax.plot(places, values, marker, color=colour, mfc="none", ms=8, label=f"true {name}")
    ax.plot(places, scan.negative_weights, "v:", color=GREEN, label="negative weights")
    ax.set_xticks(places, [plain(choice) for choice in scan.index])
    ax.set(xlabel=label, ylabel="Mean over the blocks")
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, top + 0.2 * (top - bottom))  # Room for the legend.
    ax.grid(alpha=0.25)
    legend(ax, "upper left", ncols=3, columnspacing=1, handletextpad=0.4)
    return ax
