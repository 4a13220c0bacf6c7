"""Turning a direction and an ellipse on a variogram map."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse

from orelab.core.values import round_step
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.plots.common.style import COLOURS
from orelab.plots.variography import fans
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.widgets._shaped_model import LAGS, ShapedModel
from orelab.variography.anisotropy import variogram_map
from orelab.variography.direction import Direction
from orelab.variography.models import Model


class DirectionWidget(ShapedModel):
    """Turn a direction and a model's ellipse on the variogram map of 2D samples.

    Parameters
    ----------
    samples
        A frame with `x`, `y` and the grade.
    value
        The column of grades.
    model
        A variogram model with one structure, at whose ranges and azimuth the controls start.
    lag
        The width of the variogram's bins, in metres.
    unit
        The unit of the grades, for the labels and the text.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> model = ol.Nugget(22_000) + ol.Spherical(70_000, ol.Ellipsoid(60, 25))
    >>> widget = DirectionWidget(ol.datasets.load("walker_lake"), "v", model, lag=10)
    >>> widget.set(azimuth=160).misfit < widget.set(azimuth=70).misfit
    True
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        model: Model,
        lag: float,
        *,
        unit: str = "",
        title: str = "",
    ) -> None:
        start, self._unit = self._prepare(samples, value, model, lag, 2), unit
        self._fan, step = variogram_map(self._samples, "value", lag, LAGS), round_step(lag, 10)
        look: Group = {
            "towards": Slider("Azimuth", 45, 0, 180, 1),
            "tolerance": Slider("Tolerance", 22.5, 2.5, 90, 2.5),
            "bandwidth": Slider("Bandwidth", 9 * lag, step, 9 * lag, step),
        }
        shape = {
            "azimuth": Slider("Azimuth", start.azimuth % 180, 0, 180, 1),
            **self._ranges(start),
        }
        super().__init__({"The direction": look, "The model's ellipse": shape}, (10, 4), title)

    @property
    def direction(self) -> Direction:
        """The blue direction. The orange one is at right angles to it."""
        given = self.settings
        return Direction(given["towards"], 0, given["tolerance"], given["bandwidth"])

    @property
    def ellipsoid(self) -> Ellipsoid:
        """The ellipse on show."""
        given = self.settings
        return Ellipsoid(given["major"], given["semi_major"], azimuth=given["azimuth"])

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes(
            (0.07, 0.13, 0.316, 0.79), title="The variogram map (colour is γ)"
        )
        limits = 0.3 * self._start.sill, 1.2 * self._start.sill
        fans.variogram_map(self._fan, ax=self._map, limits=limits, min_pairs=1, label="")
        self._add_curves(figure, 0.57, "Along the direction, and across it", self._unit)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        along, shape = self.direction, self.ellipsoid
        for sense in (1, -1):
            outline = sense * fans.window_outline(along, 0, self._reach)
            self._map.plot(*outline.T, color="white", lw=3.5)
            self._map.plot(*outline.T, color=COLOURS[0], lw=1.8)
        size = 2 * shape.semi_major, 2 * shape.major
        for colour, width in [("white", 3.5), ("black", 1.5)]:
            self._map.add_patch(
                Ellipse((0, 0), *size, angle=-shape.azimuth, fc="none", ec=colour, lw=width)
            )
        pairs = self._draw_curves([along, replace(along, azimuth=(along.azimuth + 90) % 180)])
        return [
            f"{pairs[0]:,} pairs lie along the direction and {pairs[1]:,} across it.",
            f"{self.model} misses the whole map by {100 * self.misfit:.1f} % of the sill.",
            self._note,
        ]
