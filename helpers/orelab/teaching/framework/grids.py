"""The blocks that a widget is given, and a map of them at a fixed place in its figure."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.checks import require_type
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import GRADES, thousands
from orelab.plots.spatial.slices import plan_of
from orelab.plots.spatial.tiles import Tiles


def require_blocks(blocks: object, name: str) -> None:
    require_type(blocks, name, (Blocks, BlockModel), "an ol.Blocks or an ol.BlockModel")


def whole_blocks(blocks: Blocks | BlockModel, name: str) -> Blocks:
    """The same blocks under the same labels, for a widget that needs them all of one size."""
    require_blocks(blocks, name)
    if isinstance(blocks, Blocks):
        return blocks
    if blocks.has_sub_blocks:
        raise InputError(
            f"{name} has sub-blocks, and this widget needs blocks of one size. "
            "The block model's reblock() gives whole parent blocks."
        )
    grid, centres = blocks.grid, blocks.to_frame()
    if centres.equals(grid.to_frame()):
        return grid
    return Blocks.at(centres, grid.size, grid.points, **grid.angles)


def fills(blocks: pd.DataFrame | Blocks | BlockModel) -> Array:
    """Each block's volume as a share of a whole one's: under 1 if it is cut or partly filled."""
    if not isinstance(blocks, BlockModel):
        return np.ones(len(blocks))
    return blocks.table.volume.to_numpy(np.float64) / blocks.grid.volume


def turned_box(size: Sequence[float], angles: dict[str, float]) -> Sequence[float] | Blocks:
    """One block as `dispersion_variance` takes it: its sides alone, unless it is rotated."""
    points = (40, 40) if len(size) == 2 else (16, 16, 8)
    return Blocks([0] * len(size), size, 1, points, **angles) if angles else size


def require_plan(blocks: pd.DataFrame | Blocks | BlockModel) -> Tiles:
    plan = plan_of(blocks)
    if isinstance(blocks, pd.DataFrame) and (not plan or min(blocks[["x", "y"]].nunique()) < 2):
        raise InputError("The widget needs one level of a regular grid, at least 2 by 2.")
    if plan is None:
        raise InputError("The widget needs one level of blocks: a 2D grid, or one bench.")
    return plan


class GridPanel:
    """The frame and the colour bar last, and `draw` fills them. `left` is a share of the width."""

    def __init__(
        self, figure: Figure, left: float, plan: Tiles, label: str, limits: tuple[float, float]
    ) -> None:
        self._plan, self._scale = plan, Normalize(*limits)
        self.ax: Axes = figure.add_axes((left, 0.13, 0.225, 0.78))
        self.ax.set(xlim=plan.extent[:2], ylim=plan.extent[2:])
        frame_map(self.ax, "m", upright=True)
        bar = figure.add_axes((left + 0.231, 0.2, 0.009, 0.64))
        figure.colorbar(ScalarMappable(self._scale, GRADES), bar, label=label, format=thousands())
        for tick in bar.get_yticklabels():
            tick.set(rotation=90, va="center")

    def draw(self, values: Array) -> None:
        self._plan.draw(self.ax, values, GRADES, self._scale)
