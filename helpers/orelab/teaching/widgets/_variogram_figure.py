"""The variogram widget's figure: variograms, pair counts, a map and a cross-validation."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter

from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import BLUE, COLOURS, GRADES, GREY, legend, plain, with_unit
from orelab.plots.variography.variograms import draw_direction, frame_variogram
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import say_why_empty
from orelab.teaching.widgets._trial import Outcome, Trial
from orelab.variography.direction import Direction
from orelab.variography.models import Model

LAGS = 12
Box = tuple[float, float, float, float]


class Layout(NamedTuple):
    size: tuple[float, float]
    mapped: Box
    checked: Box
    curves: list[Box]


def layout_for(trial: Trial) -> Layout:
    left, right, bottom, top = trial.raster.extent
    long = right - left > 2.2 * (top - bottom)  # Such a map goes above the cross-validation.
    if trial.samples.dimension == 3:
        curves = [(0.085, 0.13, 0.225, 0.79), (0.35, 0.13, 0.185, 0.79)]
        if long:
            return Layout((10, 3.7), (0.6, 0.68, 0.33, 0.24), (0.6, 0.13, 0.33, 0.35), curves)
        return Layout((10, 3.7), (0.59, 0.13, 0.16, 0.79), (0.85, 0.13, 0.135, 0.79), curves)
    if long:
        curves = [(0.09, 0.11, 0.33, 0.82)]
        return Layout((10, 4.2), (0.5, 0.72, 0.43, 0.21), (0.5, 0.11, 0.43, 0.42), curves)
    return Layout(
        (10, 3.9), (0.45, 0.13, 0.22, 0.79), (0.8, 0.13, 0.185, 0.79), [(0.09, 0.13, 0.295, 0.79)]
    )


class Curve(NamedTuple):
    direction: Direction | None
    table: pd.DataFrame
    lag: float


class VariogramFigure:
    def __init__(
        self, figure: Figure, trial: Trial, name: str, unit: str, length_unit: str
    ) -> None:
        self._trial, values = trial, trial.samples.values
        self._variance = float(values.var())
        _, mapped, checked, curves = layout_for(trial)
        self._curves = [self._variogram_axes(figure, box, unit, length_unit) for box in curves]
        if len(self._curves) > 1:
            self._share_scale()

        self._map = figure.add_axes(mapped)
        low, high = np.quantile(values, [0, 0.98])
        self._colours = Normalize(low, high if high > low else values.max())
        level = f" at z = {rounded(trial.level, 4)}" if trial.samples.dimension == 3 else ""
        self._map.set_title(f"Kriged {with_unit(plain(name), unit)}{level}")
        self._map.axis(trial.raster.extent)
        frame_map(self._map, length_unit, upright=True)
        colour_bar(self._map, ScalarMappable(self._colours, GRADES), "", values)

        self._check = figure.add_axes(checked, aspect="equal", title="Cross-validation")
        ends = values.min() + np.ptp(values) * np.array([-0.03, 1.03])
        self._check.plot(ends, ends, color=GREY, lw=1)
        self._check.set(xlim=ends, ylim=ends)
        self._check.set(xlabel=with_unit("Estimate", unit), ylabel=with_unit("Sample", unit))
        self._check.locator_params(nbins=4)

    def _variogram_axes(
        self, figure: Figure, box: Box, unit: str, length_unit: str
    ) -> tuple[Axes, Axes]:
        left, bottom, width, height = box
        curve = figure.add_axes((left, bottom + 0.22 * height, width, 0.78 * height))
        pairs = figure.add_axes((left, bottom, width, 0.16 * height), sharex=curve)
        frame_variogram(curve, plain(unit), length_unit)
        pairs.set(xlabel=curve.get_xlabel(), ylabel="Pairs")
        pairs.locator_params("y", nbins=2)
        curve.set_xlabel("")
        curve.set_title("Variogram (dotted: sample variance)", y=1)  # A fixed place draws faster.
        curve.tick_params(labelbottom=False)
        curve.locator_params("y", nbins=5)
        curve.axhline(self._variance, color=GREY, ls=":", lw=1.2)
        return curve, pairs

    def _share_scale(self) -> None:
        """The two panels have one scale of gamma, which leaves room for the map."""
        (first, _), (second, second_pairs) = self._curves
        first.set_title("Variogram (dotted: variance)", y=1)
        second.set_title("With the third lag", y=1)
        second.tick_params(labelleft=False)
        second.set_ylabel("")
        second_pairs.set_ylabel("")
        for _, pairs in self._curves:
            pairs.yaxis.set_major_formatter(EngFormatter(sep=""))

    def draw_points(self, curves: list[Curve]) -> None:
        """The experimental variograms and their pairs, which no model changes."""
        for ax, bars, parts in self._panels(curves):
            for number, (direction, table, lag) in parts.items():
                draw_direction(ax, table, None, direction, number, 0)
                ax.lines[-1].remove()  # The model's curve takes the place of this joining line.
                shift = (number - 0.5) * 0.4 * (len(parts) - 1)
                at = (np.ceil(table.distance.to_numpy() / lag - 0.5).clip(0.25) + shift) * lag
                bars.vlines(at, 0, table.pairs.to_numpy(), color=COLOURS[number], lw=6)
            pairs = max(c.table.pairs.to_numpy().max(initial=1) for c in parts.values())
            bars.set(xlim=(0, (LAGS + 0.5) * lag), ylim=(0, 2 ** np.ceil(np.log2(pairs))))
            if all(curve.table.empty for curve in parts.values()):
                say_why_empty(ax, "No pairs")
            legend(ax, "lower right", handletextpad=0.2, handlelength=1)

    def draw_model(self, curves: list[Curve], model: Model) -> None:
        highest = max(curve.table.gamma.to_numpy().max(initial=model.sill) for curve in curves)
        # Limits move in steps, which keeps the axes still and the drawing fast.
        steps = np.ceil(np.log(highest / self._variance + 0.03) / np.log(1.6))
        for ax, _, parts in self._panels(curves):
            reach = ax.get_xlim()[1]
            distance = np.linspace(reach * 1e-4, reach, 120)  # From where it meets the nugget.
            for number, (direction, _, _) in parts.items():
                ax.plot(distance, model.gamma(distance, direction), color=COLOURS[number], lw=1.8)
            ax.set_ylim(0, self._variance * 1.6 ** max(1, steps))

    def _panels(self, curves: list[Curve]) -> list[tuple[Axes, Axes, dict[int, Curve]]]:
        """In 3D the last curve has its own lag, and so its own panel."""
        numbered = list(enumerate(curves))
        shares = [numbered] if len(self._curves) == 1 else [numbered[:-1], numbered[-1:]]
        return [(*axes, dict(parts)) for axes, parts in zip(self._curves, shares, strict=True)]

    def draw_outcome(self, outcome: Outcome) -> None:
        self._trial.raster.draw(self._map, outcome.mapped, GRADES, self._colours)
        self._check.plot(
            outcome.estimate, self._trial.observed, "o", c=BLUE, ms=3, mew=0, alpha=0.6
        )
