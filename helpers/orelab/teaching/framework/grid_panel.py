"""A map of a regular grid, at a fixed place in a widget's figure."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.plots.common.style import GRADES, thousands
from orelab.plots.spatial.maps import Raster, frame_map


def require_raster(centres: pd.DataFrame) -> Raster:
    if (raster := Raster.of(centres)) is None or min(centres[["x", "y"]].nunique()) < 2:
        raise InputError("The widget needs one level of a regular grid, at least 2 by 2.")
    return raster


class GridPanel:
    """The frame and the colour bar last, and `draw` fills them. `left` is a share of the width."""

    def __init__(
        self, figure: Figure, left: float, raster: Raster, label: str, limits: tuple[float, float]
    ) -> None:
        self._raster, self._scale = raster, Normalize(*limits)
        self.ax: Axes = figure.add_axes((left, 0.13, 0.225, 0.78))
        self.ax.set(xlim=raster.extent[:2], ylim=raster.extent[2:])
        frame_map(self.ax, "m", upright=True)
        bar = figure.add_axes((left + 0.231, 0.2, 0.009, 0.64))
        figure.colorbar(ScalarMappable(self._scale, GRADES), bar, label=label, format=thousands())
        for tick in bar.get_yticklabels():
            tick.set(rotation=90, va="center")

    def draw(self, values: Array) -> None:
        self._raster.draw(self.ax, values, GRADES, self._scale)
