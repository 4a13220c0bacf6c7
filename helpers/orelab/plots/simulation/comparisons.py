"""Methods side by side, over an ensemble."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns
from orelab.plots.common.style import COLOURS, GREY, MARKERS, panels, plain
from orelab.plots.common.text import shows_names


@shows_names
def intervals(
    summary: pd.DataFrame,
    *,
    ax: Axes | None = None,
    label: str = "",
    ideal: float | None = None,
    percent: bool = False,
) -> Axes:
    """A dot and an interval for each group of an ensemble, such as each method.

    Parameters
    ----------
    summary
        A result of `ol.summarise`. With two levels of groups or more, the last sets the colour.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the horizontal axis.
    ideal
        The value that a perfect method would have, to mark with a line.
    percent
        Whether to write the values, which are then fractions, in per cent.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> errors = {"value": [0.16, 0.01], "low": [0.12, -0.02], "high": [0.2, 0.04]}
    >>> ax = intervals(pd.DataFrame(errors, ["polygons", "kriging"]), ax=Figure().add_subplot())
    >>> ax.get_yticklabels()[1].get_text(), ax.collections[0].get_segments()[1].tolist()
    ('kriging', [[-0.02, 1.0], [0.04, 1.0]])
    """
    require_columns(summary, ["value", "low", "high"], "the summary")
    keys = [key if isinstance(key, tuple) else (key, "") for key in summary.index]
    row, rows = pd.factorize(np.array([plain(", ".join(map(str, key[:-1]))) for key in keys]))
    series, names = pd.factorize(np.array([plain(key[-1]) for key in keys]))
    ax = ax or panels(1, height=1.2 + 0.14 * len(rows) * (1.5 + len(names)))[0]
    if ideal is not None:
        ax.axvline(ideal, color=GREY, lw=1)
    for number, name in enumerate(names):
        part, colour = summary[series == number], COLOURS[number % len(COLOURS)]
        y = row[series == number] + 0.6 * ((number + 0.5) / len(names) - 0.5)
        ax.hlines(y, part.low, part.high, color=colour)
        ax.plot(part.value, y, MARKERS[number % len(MARKERS)], color=colour, label=name)
    ax.set_yticks(range(len(rows)), list(rows))
    ax.set(ylim=(len(rows) - 0.5, -0.5), xlabel=label)
    ax.tick_params("y", length=0)
    ax.grid(axis="x", alpha=0.25)
    if percent:
        ax.xaxis.set_major_formatter(lambda share, _: f"{100 * share:.10g} %".replace("-", "−"))
        ax.locator_params("x", nbins=6, steps=[1, 2, 5, 10])
    if any(names):
        ax.legend(
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=len(names),
            borderaxespad=0,
            handletextpad=0,
            columnspacing=0.8,
        )
    return ax
