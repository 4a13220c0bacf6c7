"""The one style. Its colours are Okabe and Ito's, which colour-blind readers can tell apart."""

from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import FuncFormatter

from orelab.core.checks import require_count
from orelab.plots.common.text import plain as plain

BLUE, ORANGE, GREEN, GOLD = "#0072B2", "#D55E00", "#009E73", "#E69F00"
INK, GREY, PALE = "#222222", "#8A8A8A", "#D9D9D9"
COLOURS = (BLUE, ORANGE, GREEN, "#CC79A7", "#56B4E9", GOLD)
MARKERS = "osD^vP"
GRADES = mpl.colormaps["viridis"].with_extremes(bad="white")
# From Unclassified up to Measured, darker at each step so that they also read in grey.
CLASS_COLOURS = ListedColormap([PALE, "#F0C566", "#56B4E9", "#005A8D"]).with_extremes(bad="white")

STYLE: dict[Any, Any] = {
    "figure.figsize": (6.4, 4.0),
    "figure.dpi": 100,
    "figure.constrained_layout.use": True,
    "figure.facecolor": "white",
    "font.size": 10,
    "axes.titlesize": 10.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#555555",
    "axes.prop_cycle": f"cycler(color={list(COLOURS)})",
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 8),
    "xtick.labelsize": 9,
    "ytick.labelsize": 9,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "lines.markersize": 5,
    "image.cmap": "viridis",
}


def use_style() -> None:
    """Give every later figure the course's style, by changing matplotlib's settings."""
    mpl.rcParams.update(STYLE)


def panels(count: int, height: float = 3.8, width: float | None = None) -> list[Axes]:
    """A new figure with some axes side by side, to pass to the plots as `ax`.

    Parameters
    ----------
    count
        How many axes to make.
    height, width
        The size of the whole figure, in inches. By default the width is 6.4 for one axes, and 10
        for more.

    Returns
    -------
    A list of the axes, from left to right.
    """
    from matplotlib import pyplot  # Widgets draw without it, on other threads.

    size = (width or (6.4 if require_count(count, "count") == 1 else 10), height)
    figure = pyplot.figure(figsize=size, layout="constrained")
    return list(figure.subplots(1, count, squeeze=False)[0])


def legend(ax: Axes, place: Any, **options: Any) -> None:
    """A legend in the course's style, even where that is not the current one."""
    ax.legend(
        loc=place, frameon=False, fontsize=STYLE["legend.fontsize"], borderaxespad=0.1, **options
    )


def thousands() -> FuncFormatter:
    return FuncFormatter(lambda value, _: f"{value:,.10g}".replace("-", "−"))


def with_unit(name: str, unit: str) -> str:
    return plain(f"{name} ({unit})" if unit else name)
