"""The confidence widget's figure: one block, all the blocks, and the grade-tonnage curves."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from orelab.core.arrays import Array, Integers
from orelab.plots.distributions import draw_distribution
from orelab.plots.maps import Raster, frame_map
from orelab.plots.style import (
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
from orelab.resources.tonnage import grade_tonnage

_FATES = {"below cut-off": PALE, "lost to caution": GOLD, "stays in": BLUE}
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
        grid: Raster | None,
        cutoffs: Array,
        unit: str,
        length_unit: str,
    ) -> None:
        self._grid, self._cutoffs, self._grades = grid, cutoffs, blocks.estimate.to_numpy()
        self._one = figure.add_axes((0.035, 0.13, 0.265, 0.79), yticks=[])
        self._one.set(xlabel=with_unit("True grade", unit), ylabel="Probability density")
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
            ax.plot(self._cutoffs, curve[column].iloc[:-1], color=BLUE)
            ax.plot(cutoff, curve[column].iloc[-1], "o", color=ORANGE, ms=7)

    def draw_blocks(self, limits: Array, cutoff: float, chosen: int) -> None:
        fate, ax = np.where(limits >= cutoff, 2.0, self._grades >= cutoff), self._all
        if self._grid:
            self._grid.draw(ax, fate, ListedColormap(list(_FATES.values())), Normalize(0, 2))
            return
        for code, colour in enumerate(_FATES.values()):
            for grades, alpha in [(self._grades, 0.25), (limits, 1)]:
                heights = np.where(fate == code, grades, 0)[self._ranked]
                ax.fill_between(
                    self._edges, np.r_[heights, 0], step="post", color=colour, alpha=alpha, lw=0
                )
        ax.axhline(cutoff, color=ORANGE, lw=1.2)
        for at in np.flatnonzero(self._ranked == chosen):
            above = self._grades[chosen] + 0.03 * self._cutoffs[-1]
            ax.plot(self._edges[at : at + 2].mean(), above, "v", color=INK)

    def draw_one(self, estimate: float, variance: float, settings: dict[str, Any]) -> None:
        self._one.set_title(f"Block {plain(settings['block'])}", loc="left", size=10.5)
        if settings["distribution"] == "lognormal" and estimate <= 0:
            return
        reach = 3.5 * np.sqrt(variance) or 0.1 * self._cutoffs[-1]
        ends = min(estimate - reach, 0), estimate + 1.3 * reach
        shape = settings["confidence"], settings["distribution"]
        top = draw_distribution(self._one, estimate, variance, *shape, ends)
        self._one.set(xlim=ends, ylim=(0, 1.4 * top))
        self._one.axvline(settings["cutoff"], ymax=0.74, color=ORANGE, lw=1.2, label="cut-off")
        legend(self._one, "upper right")
