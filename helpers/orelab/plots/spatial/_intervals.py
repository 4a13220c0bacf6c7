"""The intervals of drillholes, coloured by a grade or a code."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.lines import Line2D

from orelab.core.arrays import Array
from orelab.plots.common.codes import code_colours, code_name
from orelab.plots.common.frames import colour_bar
from orelab.plots.common.style import GRADES, PALE
from orelab.plots.spatial.traces import draw_graded

Limits = tuple[float, float] | None


def draw_intervals(
    ax: Axes,
    segments: Array,
    column: "pd.Series[float]",
    shown: np.ndarray,
    label: str,
    limits: Limits,
) -> None:
    if column.dtype.kind in "iuf":
        values = column.to_numpy(np.float64)[shown]
        scale = Normalize(*limits or (column.min(), column.quantile(0.98)))
        colour_bar(ax, draw_graded(ax, segments, values, GRADES, scale), label, values)
        return
    colours, keys = code_colours(column), {}
    ax.add_collection(
        LineCollection(
            list(segments),
            colors=[colours[code] for code in column[shown]],
            lw=2.5,
            capstyle="projecting",
        )
    )
    for code, colour in colours.items():
        keys["others" if colour == PALE else code_name(code)] = Line2D([], [], color=colour, lw=4)
    ax.legend(keys.values(), keys, title=label, loc="upper left", bbox_to_anchor=(1, 1))


def draw_strip(
    ax: Axes,
    rows: pd.DataFrame,
    column: "pd.Series[float]",
    colours: dict[object, str],
    depth: float,
) -> None:
    new = (column != column.shift()) | (rows.depth_from != rows.depth_to.shift())
    for _, run in rows[column.notna()].groupby(new.cumsum()):
        top, bottom, code = run.depth_from.iloc[0], run.depth_to.iloc[-1], column[run.index[0]]
        ax.axhspan(top, bottom, fc=colours[code], alpha=0.55, ec="white", lw=0.5)
        if bottom - top > depth / 40:
            ax.text(0.5, (top + bottom) / 2, code_name(code), ha="center", va="center", size=8)
    ax.set(xlim=(0, 1), xticks=[])
