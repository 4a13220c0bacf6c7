"""What the lag, the measure and one outlier do to an experimental variogram."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.checks import require_positive
from orelab.core.errors import InputError, expecting
from orelab.core.values import round_step, significant
from orelab.plots.common.style import BLUE, GRADES, GREY, ORANGE, legend, with_unit
from orelab.samples.located import locate
from orelab.samples.normal_scores import NormalScores
from orelab.samples.transforms import indicator, logarithms
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import say_why_empty, show_to_scale
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets._paired import paired_samples
from orelab.variography.clouds import variogram_pairs
from orelab.variography.experimental import default_lag, variogram

_TRANSFORMED = ("traditional", "log", "normal score", "median indicator")
_KINDS = (
    _TRANSFORMED[0],
    *("covariance", "correlogram", "general relative", "pairwise relative"),
    *_TRANSFORMED[1:],
    *("madogram", "rodogram"),
)
_PLACES, _LAGS, _TOP = ("in a crowd", "on its own"), 10, 2


class LagWidget(Widget):
    """A standardised variogram of any type and lag, with and without one false assay.

    The false assay is a multiple of the highest grade. It replaces the grade of the sample with the
    most neighbours, or of that with the fewest.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and the grade.
    value
        The column of grades.
    lag
        The lag at which the control starts, in metres. By default it is chosen from the samples'
        layout.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> widget = LagWidget(ol.datasets.load("walker_lake"), "v", lag=10)
    >>> bool(widget.set(outlier=8).experimental.gamma[1] > 1)
    True
    """

    def __init__(
        self, samples: pd.DataFrame, value: str, lag: float | None = None, *, unit: str = ""
    ) -> None:
        located = locate(samples, value)
        self._samples, self._note = paired_samples(located)
        lag = default_lag(located, _LAGS) if lag is None else require_positive(lag, "lag")
        self._reach, self._unit = _LAGS * lag, unit
        places = self._samples.drop(columns="value").to_numpy()
        crowds = KDTree(places).query_ball_point(places, 2 * lag, return_length=True)
        self._rows = dict(zip(_PLACES, (crowds.argmax(), crowds.argmin()), strict=True))
        self._table = remembered(self._measured, 64)
        step = round_step(lag, 10)
        bins: Group = {
            "lag": Slider("Lag", lag, step, significant(4 * lag, 3), step),
            "tolerance": Slider("Tolerance (%)", 50, 10, 200, 10),
        }
        outlier: Group = {
            "outlier": Slider("× highest", 0, 0, 10, 0.5),
            "place": Choice("Place", _PLACES[0], _PLACES),
        }
        kind: Group = {"kind": Choice("Type", _KINDS[0], _KINDS)}
        super().__init__({"Bins": bins, "Measure": kind, "One outlier": outlier}, (10, 3.6))

    @property
    def experimental(self) -> pd.DataFrame:
        """The standardised variogram on show, with the outlier if there is one."""
        return self._table(**self.settings).copy()

    def _values(self, kind: str, outlier: float, place: str) -> Array:
        grades = self._samples.value.to_numpy().copy()
        if outlier:
            grades[self._rows[place]] = outlier * grades.max()
        if kind == "log":
            return logarithms(grades, shift=self._shift)
        if kind == "normal score":
            return NormalScores(grades).scores
        median = float(self._samples.value.median())
        return indicator(grades, median) if kind == "median indicator" else grades

    @property
    def _shift(self) -> float:
        grades = self._samples.value
        return 0 if grades.min() != 0 else significant(grades.mean() / 50, 1)

    def _measured(
        self, lag: float, tolerance: float, kind: str, outlier: float, place: str
    ) -> pd.DataFrame:
        with expecting("pairs left out"):  # Two zeros have no relative difference.
            return variogram(
                self._samples.assign(value=self._values(kind, outlier, place)),
                "value",
                lag,
                int(np.ceil(self._reach / lag)),
                measure="variogram" if kind in _TRANSFORMED else kind,
                lag_tolerance=lag * tolerance / 100,
                standardise=True,
            )

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.06, 0.14, 0.22, 0.77), title="Samples (yellow is high)")
        x, y, grade = self._samples.sort_values("value")[["x", "y", "value"]].to_numpy().T
        self._map.scatter(x, y, 10, grade, cmap=GRADES, vmax=np.quantile(grade, 0.95), lw=0)
        self._map.set(xlabel="x (m)", ylabel="y (m)")
        self._map.locator_params(nbins=3)
        show_to_scale(self._map, np.c_[x, y])
        self._pairs = figure.add_axes((0.355, 0.14, 0.22, 0.77), title="Pairs one lag apart")
        self._pairs.set(xlabel=with_unit("Tail", self._unit), ylabel=with_unit("Head", self._unit))
        self._pairs.set(aspect="equal")
        self._pairs.locator_params(nbins=3)
        self._pairs.tick_params("y", labelrotation=90)
        self._curve = figure.add_axes((0.645, 0.14, 0.34, 0.77), title="The variogram")
        self._curve.set(xlim=(0, 1.04 * self._reach), ylim=(0, _TOP), xlabel="Distance (m)")
        self._curve.set_ylabel("Standardised γ")
        self._curve.axhline(1, color=GREY, ls="--", lw=1)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        row, lag, outlier = self._rows[settings["place"]], settings["lag"], settings["outlier"]
        self._map.plot(*self._samples.loc[row, ["x", "y"]], "o", ms=11, mfc="none", c=ORANGE, mew=2)
        table, clean = self._table(**settings), self._table(**settings | {"outlier": 0})
        self._draw_curve(clean, BLUE, "o", "as assayed")
        lines = [
            f"The first point is {clean.gamma[0]:.2f}, from {clean.pairs[0]:,} pairs about "
            f"{rounded(clean.distance[0], 2)} m apart. The median bin has "
            f"{clean.pairs.median():,.0f} pairs."
        ]
        grades = self._values("traditional", outlier, settings["place"])
        if outlier:
            assay = f"{rounded(grades[row], 3)} {self._unit}".strip()
            self._draw_curve(table, ORANGE, "s", "with the outlier")
            lines.append(
                f"One assay of {assay} moves the points by up to "
                f"{(table.gamma - clean.gamma).abs().max():.2f}."
                + (" Triangles are off the scale." if table.gamma.max() > _TOP else "")
            )
        legend(self._curve, "lower right")
        lines.append(self._draw_pairs(grades, row, lag, lag * settings["tolerance"] / 100))
        if settings["kind"] == "log" and self._shift:
            lines.append(f"Some grades are zero, so the logarithm is of grade + {self._shift:g}.")
        return [*lines, self._note]

    def _draw_curve(self, table: pd.DataFrame, colour: str, marker: str, name: str) -> None:
        self._curve.plot(table.distance, table.gamma, c=colour, marker=marker, lw=1, label=name)
        off = table.distance[table.gamma > _TOP]
        self._curve.plot(off, 0 * off + 0.97 * _TOP, "^", color=colour)

    def _draw_pairs(self, grades: Array, row: int, lag: float, half: float) -> str:
        """Returns a line for the reader if there are none."""
        ends = grades.min() - 0.04 * np.ptp(grades), grades.max() + 0.04 * np.ptp(grades)
        self._pairs.set(xlim=ends, ylim=ends)
        self._pairs.plot(ends, ends, color=GREY, lw=1)
        samples = self._samples.assign(value=grades)
        nearest, furthest = max(lag - half, 0), lag + half
        try:
            pairs = variogram_pairs(samples, "value", furthest, nearest)
        except InputError:
            say_why_empty(self._pairs, "No pairs")
            apart = f"between {nearest:g} and {furthest:g} m apart"
            return f"No two samples lie {apart}. Raise Lag or Tolerance."
        own = (pairs.tail_row == row) | (pairs.head_row == row)
        others = pairs[~own][:: 1 + len(pairs) // 4000]
        for part, colour, size in [(others, BLUE, 4), (pairs[own], ORANGE, 8)]:
            self._pairs.plot(part.tail_value, part.head_value, ".", color=colour, ms=size, mew=0)
        return ""
