"""Cell declustering: what the size of the cells does to the weights, the mean and the histogram."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.core.values import significant
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import BLUE, GRADES, GREY, INK, ORANGE, legend, plain, with_unit
from orelab.plots.statistics.probability import cumulative_points
from orelab.samples.declustering import cell_weights
from orelab.samples.located import usable_rows
from orelab.samples.statistics import complete_rows
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget

_SHIFTS, _SIZES, _MOST_DOTS = 8, 48, 3000


class CellSizeWidget(Widget):
    """Cell declustering, with the weights, the mean and the distribution for any size of cell.

    Cells are squares in 2D. In 3D they are cubes, seen in plan.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and the grade.
    value
        The column of grades.
    truth
        A frame of true grades on an even grid, in the same column, if they are known.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = ol.datasets.load("walker_lake")
    >>> round(CellSizeWidget(samples, "v").set(size=20).weights @ samples.v)
    292
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        truth: pd.DataFrame | None = None,
        *,
        unit: str = "",
        length_unit: str = "m",
    ) -> None:
        self._rows, self._places, self._grades = usable_rows(samples, value)
        self._index, self._value, self._units = samples.index, value, (unit, length_unit)
        self._samples = samples.iloc[self._rows]
        self._truth = None if truth is None else complete_rows(truth, [value])[0].to_numpy()
        if not (extent := float(np.ptp(self._places, axis=0).max())):
            raise InputError("The samples are all at one place, so cells cannot tell them apart.")
        low, start, high = (significant(extent * share, 1) for share in (1 / 250, 1 / 30, 2))
        self._sizes = np.geomspace(low, high, _SIZES)
        self._means = np.array(  # A row for each size, and a column for each single grid.
            [[self._shares(s, 1, k) @ self._grades for k in range(_SHIFTS)] for s in self._sizes]
        )
        cells: Group = {"size": Slider(with_unit("Cell size", length_unit), start, low, high)}
        origin: Group = {"shift": Slider("Shift", 0, 0, _SHIFTS - 1, 1)}
        averaged: Group = {"grids": Choice("Grids", str(_SHIFTS), ("1", "2", "4", "8"))}
        super().__init__(
            {"Cells": cells, "Origin, in eighths of a cell": origin, "Average over": averaged},
            (10, 3.8),
        )

    @property
    def weights(self) -> "pd.Series[float]":
        """The weights on show, under the samples' row labels. Unusable rows have NaN."""
        size, shift, grids = (self.settings[name] for name in ("size", "shift", "grids"))
        weights = np.full(len(self._index), np.nan)
        weights[self._rows] = self._shares(size, int(grids), round(shift))
        return pd.Series(weights, self._index, name="weight")

    def _corner(self, size: float, shift: int) -> Array:
        return np.asarray(self._places.min(axis=0) - size * shift / _SHIFTS)

    def _shares(self, size: float, grids: int, shift: int) -> Array:
        origin = self._corner(size, shift).tolist()
        weights = cell_weights(self._samples, self._value, size, offsets=grids, origin=origin)
        return np.asarray(weights, np.float64)

    def _lay_out(self, figure: Figure) -> None:
        unit, length = self._units
        self._map = figure.add_axes((0.06, 0.13, 0.26, 0.79), title="Weights (yellow is rich)")
        self._map.set(xlabel=with_unit("x", length), ylabel=with_unit("y", length))
        show_to_scale(self._map, self._places[:, :2])
        self._curve = ax = figure.add_axes((0.395, 0.13, 0.27, 0.79), title="The mean")
        ax.axhline(self._grades.mean(), color=ORANGE, ls=":", lw=1.5)
        if self._truth is not None:
            ax.axhline(self._truth.mean(), color=INK, ls="--", lw=1.2)
        log_axis(ax, "x")
        means = np.r_[self._means.ravel(), [] if self._truth is None else self._truth.mean()]
        margin = 0.08 * np.ptp(means) or 1
        ax.set(xlim=self._sizes[[0, -1]], ylim=(means.min() - margin, means.max() + margin))
        ax.set(xlabel=with_unit("Cell size", length), ylabel=with_unit("Mean", unit))
        self._lay_out_histogram(figure)

    def _lay_out_histogram(self, figure: Figure) -> None:
        self._steps = ax = figure.add_axes((0.735, 0.13, 0.255, 0.79), title="The distribution")
        ax.plot([], [], color=BLUE, label="declustered")
        ax.plot(*cumulative_points(self._grades, None), color=ORANGE, ls=":", label="equal weights")
        if self._truth is not None:
            percents = np.linspace(0, 100, 201)
            true = np.percentile(self._truth, percents)
            ax.plot(true, percents, color=INK, ls="--", lw=1.2, label="truth")
        low, high = np.percentile(self._grades, [0, 99])
        ax.set(xlim=(low, high if high > low else low + 1), ylim=(0, 101), ylabel="At or below (%)")
        ax.set_xlabel(with_unit(plain(self._value), self._units[0]))
        legend(ax, "lower right")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        size, shift, grids = settings["size"], round(settings["shift"]), int(settings["grids"])
        shares = self._shares(size, grids, shift)
        mean, unit = float(shares @ self._grades), f" {self._units[0]}".rstrip()
        self._draw_map(size, shift, shares)
        chosen = (shift + np.arange(0, _SHIFTS, _SHIFTS // grids)) % _SHIFTS
        self._curve.plot(self._sizes, self._means[:, chosen].mean(axis=1), color=BLUE)
        self._curve.plot(size, mean, "o", color=INK, ms=7)
        self._steps.plot(*cumulative_points(self._grades, shares), c=BLUE, drawstyle="steps-post")
        line = (
            f"Declustered mean {rounded(mean, 3)}{unit}, against "
            f"{rounded(self._grades.mean(), 3)} with equal weights."
        )
        if self._truth is not None:
            line += f" The truth is {rounded(self._truth.mean(), 3)}."
        return [
            line,
            f"The heaviest sample counts {shares.max() / shares.min():.1f} times the lightest.",
        ]

    def _draw_map(self, size: float, shift: int, shares: Array) -> None:
        left, right, bottom, top = self._map.axis()
        x, y = (
            start + size * np.arange(np.ceil((low - start) / size), (high - start) / size)
            for start, low, high in zip(
                self._corner(size, shift), (left, bottom), (right, top), strict=False
            )
        )
        faint: dict[str, Any] = {"color": GREY, "lw": 0.6, "alpha": min(1, 20 / (len(x) + 1))}
        self._map.vlines(x, bottom, top, zorder=1, **faint)
        self._map.hlines(y, left, right, zorder=1, **faint)
        order = np.argsort(self._grades, kind="stable")[:: -(-len(shares) // _MOST_DOTS)]
        areas = 6000 * shares[order] / shares[order].sum()
        east, north = self._places[order, :2].T
        self._map.scatter(east, north, areas, np.arange(len(order)), cmap=GRADES, lw=0, zorder=2)
