"""Turning an ellipsoid in space until it fits the variograms."""

from __future__ import annotations

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from orelab.core.errors import InputError
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.planes import Plane
from orelab.plots.variography import orientations
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.widgets._shaped_model import RADII, ShapedModel
from orelab.variography.direction import Direction
from orelab.variography.models import Model

_VIEWS = {
    "north-west, from above": Direction(315, dip=-25),
    "down (plan)": orientations.PLAN,
    "north": Direction(0),
    "west": Direction(270),
}


class EllipsoidWidget(ShapedModel):
    """Turn a model's ellipsoid in space until it fits the variograms of 3D samples.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, `z` and the grade.
    value
        The column of grades.
    model
        A variogram model with one structure, at whose ranges and angles the controls start.
    lag
        The width of the variogram's bins, in metres.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = ol.datasets.load("oilsands")[:500]
    >>> widget = EllipsoidWidget(samples, "bitumen", ol.Spherical(26, 30), lag=5)
    >>> widget.set(major=80, dip=-30).ellipsoid
    Ellipsoid(80, 30, 30, dip=-30)
    """

    def __init__(
        self, samples: pd.DataFrame, value: str, model: Model, lag: float, *, title: str = ""
    ) -> None:
        start = self._prepare(samples, value, model, lag, 3)
        rings = [(0, 180, 12), (-20, 360, 22), (-40, 360, 18), (-60, 360, 12), (-80, 360, 4)]
        everywhere = [Direction(k * turn / n, dip, 12) for dip, turn, n in rings for k in range(n)]
        if not (tables := [table for table in self._measured(*everywhere) if len(table)]):
            raise InputError(f"No two samples are within {self._reach:g}. Use a longer lag.")
        self._fan = pd.concat(tables, ignore_index=True)
        angles: Group = {
            "azimuth": Slider("Azimuth", start.azimuth % 360, 0, 360, 1),
            "dip": Slider("Dip", start.dip, -90, 90, 1),
            "rake": Slider("Rake", (start.rake + 90) % 180 - 90, -90, 90, 1),
        }
        look: Group = {
            "view": Choice("Looking", next(iter(_VIEWS)), tuple(_VIEWS)),
            "tolerance": Slider("Tolerance", 15, 5, 45, 2.5),
        }
        groups = {"Angles": angles, "Ranges": self._ranges(start), "View": look}
        super().__init__(groups, (10, 3.7), title)

    @property
    def ellipsoid(self) -> Ellipsoid:
        """The ellipsoid on show."""
        given = self.settings
        angles = {name: given[name] for name in ("azimuth", "dip", "rake")}
        return Ellipsoid(*(given[name] for name in RADII), **angles)

    def _lay_out(self, figure: Figure) -> None:
        self._shape = figure.add_axes((0.075, 0.13, 0.255, 0.79), title="The ellipsoid")
        self._net = figure.add_axes((0.335, 0.05, 0.27, 0.9))
        orientations.frame_net(self._net)
        self._add_curves(figure, 0.67, "Along its three axes")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        shape, view = self.ellipsoid, _VIEWS[settings["view"]]
        orientations.draw_ellipsoid(self._shape, shape, view)
        orientations.frame_view(self._shape, view, 1.05 * max(1.5 * self._reach, *shape.radii), "m")
        orientations.draw_on_net(self._net, shape)
        self._draw_curves(Direction.along_axes(shape, settings["tolerance"]))
        plane, pitch = Plane.of_ellipsoid(shape)
        return [
            f"Its plane strikes {plane.strike:03.0f}° and dips {abs(plane.dip):.0f}° to the right. "
            f"The major axis pitches {pitch:.0f}° from the strike.",
            f"{self.model} misses the variograms all round by {100 * self.misfit:.1f} % "
            "of the sill.",
            self._note,
        ]
