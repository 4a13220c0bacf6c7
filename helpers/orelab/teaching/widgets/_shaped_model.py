"""What the two anisotropy widgets share."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import replace

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import require_positive
from orelab.core.errors import InputError
from orelab.core.progress import silent
from orelab.core.values import round_step
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import directions
from orelab.plots.common.style import GREY, legend
from orelab.plots.common.text import plain
from orelab.plots.variography.variograms import draw_direction, frame_variogram
from orelab.samples.located import locate
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets._paired import paired_samples
from orelab.variography.direction import Direction
from orelab.variography.experimental import binned_pairs, lag_edges
from orelab.variography.models import Model, nested, require_model

LAGS, RADII = 8, ("major", "semi_major", "minor")


class ShapedModel(Widget):
    """A model of one structure, whose ellipsoid the controls set."""

    _fan: pd.DataFrame  # Variograms in all directions, to measure the misfit on.

    def _prepare(
        self, samples: pd.DataFrame, value: str, model: Model, lag: float, dimension: int
    ) -> Ellipsoid:
        located = locate(samples, value)
        if located.dimension != dimension:
            other = "EllipsoidWidget" if dimension == 2 else "DirectionWidget"
            raise InputError(f"These samples are {located.dimension}D. Use {other}.")
        require_model(model, dimension)
        if len(model.structures) != 1:
            raise InputError("The model must have one structure. For more, use VariogramWidget.")
        self._samples, self._note = paired_samples(located)
        self._start, self._lag = model, require_positive(lag, "lag")
        self._located, self._reach = locate(self._samples, "value"), (LAGS + 0.5) * lag
        self._tables = remembered(self._measured, 32)
        reach = model.structures[0].range
        return reach if isinstance(reach, Ellipsoid) else Ellipsoid(*[reach] * dimension)

    def _ranges(self, start: Ellipsoid) -> Group:
        step, top = round_step(self._lag, 10), max(2 * LAGS * self._lag, *start.radii)
        labels = ("Major", "Semi-major", "Minor")
        return {
            name: Slider(label, radius, min(step, radius), top, step)
            for name, label, radius in zip(RADII, labels, start.radii, strict=False)
        }

    @property
    @abstractmethod
    def ellipsoid(self) -> Ellipsoid:
        """The ranges and angles on show."""

    @property
    def model(self) -> Model:
        """The starting model with the ellipsoid on show."""
        structure = replace(self._start.structures[0], range=self.ellipsoid)
        return nested(self._start.nugget, (structure,))

    @property
    def misfit(self) -> float:
        """The root mean squared gap between model and maps, as a share of the sill.

        The weights are pairs over distance.
        """
        fan = self._fan
        lags = directions(fan.azimuth, fan.get("dip", 0 * fan.azimuth)) * fan[["distance"]].values
        gaps = self.model.gamma_at(lags[:, : self._located.dimension]) - fan.gamma
        return float(
            np.average(gaps**2, weights=fan.pairs / fan.distance) ** 0.5 / self._start.sill
        )

    def _measured(self, *lines: Direction) -> list[pd.DataFrame]:
        with silent():
            return binned_pairs(self._located, lag_edges(self._lag, LAGS), lines)

    def _add_curves(self, figure: Figure, left: float, title: str, unit: str = "") -> None:
        self._curves = ax = figure.add_axes((left, 0.13, 0.985 - left, 0.79), title=title)
        frame_variogram(ax, plain(unit), "m")
        ax.set(xlim=(0, self._reach), ylim=(0, 1.5 * self._start.sill))
        ax.axhline(self._start.sill, color=GREY, ls="--", lw=1)

    def _draw_curves(self, lines: list[Direction]) -> list[int]:
        """Returns the number of pairs in each direction."""
        tables, model = self._tables(*lines), self.model
        for number, (line, table) in enumerate(zip(lines, tables, strict=True)):
            draw_direction(self._curves, table, model, line, number, self._reach)
        legend(self._curves, "lower right")
        return [int(table.pairs.sum()) for table in tables]
