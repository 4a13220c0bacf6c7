"""Realisations one at a time, and what they say together."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orelab.core.checks import require_between, require_positive
from orelab.core.errors import InputError
from orelab.core.values import round_step, significant
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import BLUE, ORANGE, legend, thousands, with_unit
from orelab.resources.outcomes import central_range, checked_realisations
from orelab.teaching.framework.controls import Button, Group, Slider
from orelab.teaching.framework.grids import GridPanel, fills, require_blocks, require_plan
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget

_FEWEST = 19  # Fewer realisations cannot give a 90 % range.


class RealisationWidget(Widget):
    """Flip through the realisations of some blocks, and see what they say together.

    Parameters
    ----------
    realisations
        A frame of simulated grades, with a row for each block and a column for each realisation.
    grid
        The `ol.Blocks` or `ol.BlockModel` that was simulated, in 2D or on one level.
    cutoff
        The cut-off at which the control starts.
    tonnes
        The mass of one whole block. A sub-block or a partly filled block has its share, by volume.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> drawn = pd.DataFrame([[1, 3], [4, 5], [0, 0], [1, 1]])
    >>> RealisationWidget(drawn, Blocks((0, 0), 10, (2, 2)), cutoff=2, tonnes=100).ore.tolist()
    [100.0, 200.0]
    """

    def __init__(
        self,
        realisations: pd.DataFrame,
        grid: Blocks | BlockModel,
        cutoff: float,
        tonnes: float,
        *,
        unit: str = "g/t",
    ) -> None:
        require_blocks(grid, "grid")
        self._values, self._unit = checked_realisations(realisations), unit
        if len(self._values) != len(grid) or not np.isfinite(self._values).all():
            raise InputError(f"realisations needs grades for each of the {len(grid):,} blocks.")
        self._plan, self._names = require_plan(grid), realisations.columns
        self._parts = fills(grid)
        self._tonnes, count = require_positive(tonnes, "tonnes"), len(self._names)
        highest = require_positive(np.quantile(self._values, 0.995), "The highest grade")
        step = round_step(highest, 50)
        self._top = significant(step * int(highest / step), 10)
        level = require_between(cutoff, "cutoff", 0, self._top)
        one: Group = {
            "number": Slider("Number", 1, 1, count, 1),
            "next": Button("Next realisation", self._advance),
        }
        groups: dict[str, Group] = {
            "One realisation": one,
            "Together": {"count": Slider("How many", count, 2, count, 1)},
            "Ore": {"cutoff": Slider("Cut-off", level, 0, self._top, step)},
        }
        super().__init__(groups, (10, 3.6))

    @property
    def ore(self) -> pd.Series[float]:
        """The tonnes at or above the cut-off on show, in each realisation."""
        blocks = self._parts @ (self._values >= self.settings["cutoff"])
        return pd.Series(self._tonnes * blocks, self._names, np.float64, "tonnes")

    def _advance(self) -> None:
        self.set(number=self.settings["number"] % len(self._names) + 1)

    def _lay_out(self, figure: Figure) -> None:
        label = with_unit("Grade", self._unit)
        self._one = GridPanel(figure, 0.05, self._plan, label, (0, self._top))
        self._all = GridPanel(figure, 0.39, self._plan, "Chance of ore (%)", (0, 100))
        self._one.ax.set_title("One realisation")
        self._all.ax.set_title("Together")
        self._totals = ax = figure.add_axes((0.74, 0.14, 0.24, 0.77), title="Ore in the whole grid")
        ax.set(xlabel="Thousand tonnes", ylabel="Realisations", yticks=[])
        ax.xaxis.set(major_locator=MaxNLocator(4), major_formatter=thousands())

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        number, count = int(settings["number"]), int(settings["count"])
        grades, ore = self._values[:, number - 1], self._values >= settings["cutoff"]
        chance, totals = ore[:, :count].mean(axis=1), self._tonnes * (self._parts @ ore)
        self._one.draw(grades)
        self._all.draw(100 * chance)
        edges = np.linspace(totals.min() - self._tonnes, totals.max() + self._tonnes, 15) / 1000
        heights = np.histogram(totals[:count] / 1000, edges)[0]
        self._totals.stairs(heights / heights.max(), edges, fill=True, color=BLUE, alpha=0.5)
        self._totals.plot([totals[number - 1] / 1000] * 2, [0, 1.05], c=ORANGE, label="this one")
        self._totals.set(xlim=(edges[0], edges[-1]), ylim=(0, 1.2))
        legend(self._totals, "upper right")
        kept = self._parts * ore[:, number - 1]
        grade = f" at {rounded(kept @ grades / kept.sum(), 3)} {self._unit}" if kept.any() else ""
        lower, upper = (rounded(end, 3) for end in central_range(totals[None, :count], 0.9)[:, 0])
        spread = f"give a 90 % range of {lower} to {upper} t"
        doubtful = np.average((chance >= 0.1) & (chance <= 0.9), weights=self._parts)
        return [
            f"Realisation {number} has {rounded(totals[number - 1], 3)} t of ore{grade}.",
            f"The first {count} {spread if count >= _FEWEST else 'are too few for a 90 % range'}. "
            f"{100 * doubtful:.0f} % of the blocks have a chance of ore between 10 and 90 %.",
        ]
