"""The confidence widget's figure: one block, all the blocks, and the grade-tonnage curves."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.collections import PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from orelab.core.arrays import Array, Integers
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import (
    BLUE,
    GOLD,
    GREY,
    INK,
    ORANGE,
    PALE,
    legend,
    plain,
    thousands,
    with_unit,
)
from orelab.plots.spatial.tiles import Tiles
from orelab.plots.statistics.distributions import draw_distribution
from orelab.resources.tonnage import grade_tonnage

_FATES = {"below cut-off": PALE, "lost to caution": GOLD, "stays in": BLUE}
_CUTOFF: dict[str, Any] = {"color": ORANGE, "lw": 1.2, "label": "cut-off"}
_MAX_RANKED = 200


def ranked(blocks: pd.DataFrame) -> tuple[Integers, Array]:
    """Rows from richest to poorest, thinned if there are many, and the tonnes up to each."""
    richest = np.argsort(-blocks.estimate.to_numpy(), kind="stable")
    shown = np.linspace(0, len(blocks) - 1, min(len(blocks), _MAX_RANKED)).round().astype(int)
    return richest[shown], np.r_[0, np.cumsum(blocks.tonnes.to_numpy()[richest])[shown]]


class ConfidenceFigure:
    def __init__(
        self,
        figure: Figure,
        blocks: pd.DataFrame,
        grid: Tiles | None,
        cutoffs: Array,
        unit: str,
        length_unit: str,
    ) -> None:
        self._grid, self._cutoffs, self._grades = grid, cutoffs, blocks.estimate.to_numpy()
        self._frame = figure.add_axes(box := (0.035, 0.13, 0.265, 0.79), yticks=[])
        self._frame.set(xlabel=with_unit("True grade", unit), ylabel="Probability density")
        # The density has bare axes of its own, so that a new height draws no label again.
        self._one = figure.add_axes(box, sharex=self._frame)
        self._one.set_axis_off()
        self._all = ax = figure.add_axes((0.37, 0.13, 0.29, 0.79))
        keys: dict[str, Any] = {name: Patch(color=c) for name, c in reversed(_FATES.items())}
        if grid:
            ax.axis(grid.extent)
            frame_map(ax, length_unit, upright=True)
            figure.legend(keys.values(), keys, loc="upper center", ncols=3, handlelength=1)
        else:
            self._ranked, self._edges = ranked(blocks)
            line = ax.stairs(self._grades[self._ranked], self._edges, color=INK, baseline=None)
            keys = {"estimate": Line2D([], [], color=line.get_edgecolor(), lw=1), **keys}
            ax.set(
                xlim=(0, self._edges[-1]),
                ylim=(0, 1.15 * cutoffs[-1]),
                title="Limits of all blocks",
            )
            ax.set(xlabel="Tonnes, richest block first", ylabel=with_unit("Grade", unit))
            ax.xaxis.set_major_formatter(thousands())
            ax.locator_params("x", nbins=4, steps=[1, 2, 5, 10])
            ax.legend(keys.values(), keys, loc="upper right", handlelength=1, borderaxespad=0)
        self._lay_out_curves(figure, grade_tonnage(self._grades, blocks.tonnes, cutoffs), unit)

    def _lay_out_curves(self, figure: Figure, estimated: pd.DataFrame, unit: str) -> None:
        tonnes = figure.add_axes(
            (0.775, 0.56, 0.21, 0.36), ylabel="Tonnes", title="Above the cut-off"
        )
        grade = figure.add_axes((0.775, 0.13, 0.21, 0.36), sharex=tonnes)
        grade.set(xlabel=with_unit("Cut-off", unit), ylabel=with_unit("Grade", unit))
        tonnes.tick_params(labelbottom=False)
        self._curves = {"tonnes": tonnes, "grade": grade}
        for column, ax in self._curves.items():
            ax.plot(self._cutoffs, estimated[column], color=GREY, ls="--", lw=1.2)
            ax.set(xlim=(0, self._cutoffs[-1]), ylim=(0, 1.25 * estimated[column].max()))
            ax.yaxis.set_major_formatter(thousands())
            ax.locator_params(nbins=4)
        handles = [*tonnes.lines, Line2D([], [], color=BLUE)]
        tonnes.legend(handles, ["estimates", "limits"], loc="upper right", borderaxespad=0)

    def draw_curves(self, limits: pd.DataFrame, cutoff: float) -> None:
        curve = grade_tonnage(limits.grade, limits.tonnes, np.r_[self._cutoffs, cutoff])
        for column, ax in self._curves.items():
            values = curve[column].to_numpy()
            ax.plot(self._cutoffs, values[:-1], color=BLUE)
            ax.plot(cutoff, values[-1], "o", color=ORANGE, ms=7)

    def draw_blocks(self, limits: Array, cutoff: float) -> None:
        fate, ax = np.where(limits >= cutoff, 2.0, self._grades >= cutoff), self._all
        if self._grid:
            self._grid.draw(ax, fate, ListedColormap(list(_FATES.values())), Normalize(0, 2))
            return
        outlines, colours = [], []
        for code, colour in enumerate(_FATES.values()):
            for grades, alpha in [(self._grades, 0.25), (limits, 1)]:
                heights = np.where(fate == code, grades, 0)[self._ranked]
                outlines.append(np.c_[self._edges.repeat(2), np.r_[0, heights.repeat(2), 0]])
                colours.append(to_rgba(colour, alpha))
        ax.add_collection(PolyCollection(outlines, facecolors=colours, lw=0), autolim=False)
        ax.axhline(cutoff, **_CUTOFF)

    def point_at(self, row: int) -> None:
        """Mark one of the ranked blocks."""
        for at in [] if self._grid else np.flatnonzero(self._ranked == row):
            above = self._grades[row] + 0.03 * self._cutoffs[-1]
            self._all.plot(self._edges[at : at + 2].mean(), above, "v", color=INK)

    def draw_one(
        self, name: str, estimate: float, variance: float, confidence: float, distribution: str
    ) -> None:
        """One block's distribution, with a legend that also serves `draw_cutoff`."""
        self._frame.set_title(f"Block {plain(name)}", loc="left", size=10.5, y=1)
        reach = 3.5 * np.sqrt(variance) or 0.1 * self._cutoffs[-1]
        ends = min(estimate - reach, 0), estimate + 1.3 * reach
        self._one.set_xlim(ends)
        if distribution == "lognormal" and estimate <= 0:
            return
        top = draw_distribution(self._one, estimate, variance, confidence, distribution, ends)
        self._one.set_ylim(0, 1.4 * top)
        marks, _ = self._one.get_legend_handles_labels()
        legend(self._one, "upper right", handles=[*marks, Line2D([], [], **_CUTOFF)])

    def draw_cutoff(self, cutoff: float) -> None:
        if self._one.get_legend():
            self._one.axvline(cutoff, ymax=0.74, **_CUTOFF)
