"""The distribution of grades in each panel of a bench, one panel at a time."""

from __future__ import annotations

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.checks import require_between
from orelab.core.errors import InputError
from orelab.core.values import round_step, significant
from orelab.estimation import IndicatorDistributions, LocalDistributions
from orelab.plots.common.style import ORANGE
from orelab.plots.estimation.indicators import (
    draw_local,
    frame_local,
    grade_steps,
    require_matching_targets,
    shares_below,
)
from orelab.teaching.framework.controls import Button, Group, Slider
from orelab.teaching.framework.grids import GridPanel, require_plan
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget


class LocalDistributionWidget(Widget):
    """The distribution of grades in each panel of a bench, one panel at a time.

    Parameters
    ----------
    local
        Local distributions on one level of an upright, regular grid, such as `ol.IndicatorKriging`
        gives.
    cutoff
        The cut-off at which the control starts.
    truth
        The true distributions of the same panels, from `ol.distributions_within`, if they are
        known.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, grid = ol.datasets.load("walker_lake"), ol.Blocks((0, 0), 100, 3)
    >>> local = ol.distributions_within(samples, "v", grid)
    >>> LocalDistributionWidget(local, 300).set(column=2, row=3).target
    7
    """

    def __init__(
        self,
        local: LocalDistributions,
        cutoff: float,
        truth: LocalDistributions | None = None,
        *,
        unit: str = "g/t",
    ) -> None:
        require_matching_targets(local, truth)
        self._local, self._truth, self._unit = local, truth, unit
        self._raster, self._means = require_plan(local.table), local.mean().to_numpy()
        if not (highest := 1.05 * local.quantile(0.98).max()) > 0:
            raise InputError("There is no target with a grade above zero to show.")
        self._grades = grade_steps(local, highest)
        self._shares = shares_below(local, self._grades)
        self._true_shares = None if truth is None else shares_below(truth, self._grades)
        self._cells = np.transpose(
            [np.unique(local.table[axis].round(7), return_inverse=True)[1] + 1 for axis in "xy"]
        )
        (columns, rows), step = self._cells.max(axis=0).tolist(), round_step(highest, 100)
        top = significant(step * int(highest / step), 10)
        place: Group = {
            "column": Slider("Column", (columns + 1) // 2, 1, columns, 1),
            "row": Slider("Row", (rows + 1) // 2, 1, rows, 1),
        }
        level = Slider("Cut-off", require_between(cutoff, "cutoff", 0, top), 0, top, step)
        groups = {"Panel": place, "Ore": {"cutoff": level}, "Go to": self._buttons()}
        super().__init__(groups, (10, 3.7))

    @property
    def target(self) -> Hashable:
        """The label of the target on show."""
        label: Hashable = self._local.table.index.tolist()[self._nearest(self.settings)]
        return label

    def _buttons(self) -> Group:
        below = self._shares / 100
        scores = {"Richest": self._means, "Most mixed": (below * (1 - below)).sum(axis=1)}
        if self._true_shares is not None:
            scores["Worst miss"] = np.abs(self._shares - self._true_shares).sum(axis=1)
        return {name: Button(name, partial(self._go_to, each)) for name, each in scores.items()}

    def _go_to(self, scores: Array) -> None:
        column, row = self._cells[np.nan_to_num(scores, nan=-np.inf).argmax()]
        self.set(column=column, row=row)

    def _nearest(self, settings: dict[str, Any]) -> int:
        return int(np.hypot(*(self._cells - (settings["column"], settings["row"])).T).argmin())

    def _lay_out(self, figure: Figure) -> None:
        self._map = GridPanel(figure, 0.06, self._raster, "Share above the cut-off (%)", (0, 100))
        self._map.ax.set_title("Estimated share of ore")
        self._curve = figure.add_axes((0.44, 0.13, 0.54, 0.78), title="The marked panel")
        frame_local(self._curve, self._grades[-1], self._unit)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        row, cutoff, local = self._nearest(settings), settings["cutoff"], self._local
        self._map.draw(100 * local.above(cutoff).proportion.to_numpy())
        centre = local.table.iloc[row]
        self._map.ax.plot(centre.x, centre.y, "s", ms=9, mfc=ORANGE, mec="white", mew=1.5)
        if centre.status != "ok":
            return [f"This panel has no estimate: {centre.status}."]
        true_shares = None if self._true_shares is None else self._true_shares[row]
        draw_local(self._curve, local, row, self._grades, self._shares[row], true_shares, cutoff)
        lines = [self._line("Estimated", local, row, cutoff)]
        if self._truth is not None:
            lines.append(self._line("True", self._truth, row, cutoff))
        if isinstance(local, IndicatorDistributions):
            change = (local.raw - local.probabilities).iloc[row].abs().max()
            lines.append(f"The largest correction of order here is {100 * change:.1f} points.")
        return lines

    def _line(self, name: str, local: LocalDistributions, row: int, cutoff: float) -> str:
        ore, mean = local.above(cutoff).iloc[row], local.mean().iloc[row]
        if np.isnan(mean):
            return f"{name}: not known."
        part = f"{100 * ore.proportion:.0f} % of it is ore"
        if ore.proportion >= 0.005:
            part += f", at {rounded(ore.grade, 3)} {self._unit}"
        return f"{name}: the panel averages {rounded(mean, 3)} {self._unit}, and {part}."
