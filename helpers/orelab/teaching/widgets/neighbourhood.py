"""Drill known ground, choose a neighbourhood, and compare what it predicts with what happens."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Ellipse, Rectangle
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted, expecting
from orelab.core.values import round_step
from orelab.estimation import Search, explain, krige, kriging_quality
from orelab.geometry.averaging import average
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.ellipsoid import Ellipsoid, require_dimension, require_reach
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import GRADES, GREY, INK, legend, with_unit
from orelab.plots.estimation.systems import draw_weights
from orelab.plots.resources.smoothing import draw_regression
from orelab.plots.spatial.slices import plan_of
from orelab.plots.spatial.tiles import Raster
from orelab.resources.smoothing import conditional_bias
from orelab.samples.located import usable_rows
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.framework.grids import require_plan
from orelab.teaching.framework.picture import say_why_empty
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model, require_model

_SCALE = Normalize(0, 1)


class NeighbourhoodWidget(Widget):
    """Try a drill spacing, a block size and a search on ground whose true grades are known.

    Holes lie on a square grid, and each takes the grade of the nearest node of the truth.

    Parameters
    ----------
    truth
        A frame with the `x`, `y` and grade of every node of an upright, regular 2D grid, or such a
        grid as an `ol.BlockModel`.
    value
        The column of grades.
    model
        The 2D variogram model to krige with.
    reach
        A distance or an `ol.Ellipsoid`, usually the variogram's range. The search radius is a
        multiple of it.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> truth = ol.datasets.load("walker_lake_exhaustive")
    >>> widget = NeighbourhoodWidget(truth, "v", ol.Nugget(1) + ol.Spherical(3, 40), reach=40)
    >>> widget.set(samples=8, radius=1.5).search
    Search(max_samples=8, radius=60)
    """

    def __init__(
        self,
        truth: pd.DataFrame | BlockModel,
        value: str,
        model: Model,
        reach: float | Ellipsoid,
        *,
        unit: str = "g/t",
    ) -> None:
        require_model(model, 2)
        self._reach = require_reach(reach, "reach")
        require_dimension(self._reach, 2, "reach")
        _, places, values = usable_rows(table_of(truth), value)
        raster = plan_of(truth)
        if places.shape[1] != 2 or not isinstance(raster, Raster) or raster.filled < 1:
            raise InputError(
                "truth must be a full, regular 2D grid of nodes, upright and without sub-blocks."
            )
        self._nodes = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], "grade": values})
        self._tree, self._model, self._unit = KDTree(places, balanced_tree=False), model, unit
        self._corner, far = np.reshape(raster.extent, (2, 2)).T
        self._sides, self._ends = far - self._corner, _ends(values)
        self._truth = lru_cache(16)(self._true_blocks)
        step = round_step(self._sides.min(), 50)
        ground: Group = {
            "spacing": Slider("Hole spacing", 4 * step, 2 * step, 12 * step, step),
            "size": Slider("Block size", 2 * step, step, 8 * step, step),
            "points": Slider("Points a side", 4, 1, 6, 1),
        }
        search: Group = {
            "samples": Slider("Most samples", 12, 1, 32, 1),
            "radius": Slider("Radius (×)", 1.5, 0.25, 3, 0.25),
        }
        super().__init__({"Holes and blocks": ground, "Search": search}, (10, 3.7))

    @property
    def search(self) -> Search:
        """The search on show."""
        reach, times = self._reach, self.settings["radius"]
        if isinstance(reach, Ellipsoid):
            reach = Ellipsoid(*(times * radius for radius in reach.radii), azimuth=reach.azimuth)
        else:
            reach *= times
        return Search(round(self.settings["samples"]), radius=reach)

    @property
    def holes(self) -> pd.DataFrame:
        """The x, y and `grade` of the holes on show."""
        planned = self._grid(self.settings["spacing"], 1).to_frame()
        # Off the tie, where a planned hole falls midway between nodes.
        nearest = self._tree.query(planned.to_numpy() + 1e-6)[1]
        return self._nodes.iloc[np.unique(nearest)].reset_index(drop=True)

    @property
    def blocks(self) -> pd.DataFrame:
        """The `kriging_quality` of the blocks on show, with their `estimate` and `truth`."""
        size, holes = self.settings["size"], self.holes
        setting = self._grid(size, round(self.settings["points"])), self._model, self.search
        with expecting("negative estimates"):  # They count in the errors, as they should.
            quality, kriged = kriging_quality(holes, *setting), krige(holes, "grade", *setting)
            return quality.assign(estimate=kriged.estimate, truth=self._truth(size))

    def _grid(self, size: float, points: int) -> Blocks:
        """As many whole squares as fit, in the middle of the ground."""
        count = np.floor(self._sides / size + 1e-9)
        corner = self._corner + (self._sides - count * size) / 2
        return Blocks(corner.tolist(), size, count.tolist(), points)

    def _true_blocks(self, size: float) -> pd.Series[float]:
        return average(self._nodes, "grade", self._grid(size, 1))

    def _lay_out(self, figure: Figure) -> None:
        self._near = figure.add_axes((0.05, 0.14, 0.25, 0.77), title="One block's weights")
        self._map = figure.add_axes((0.345, 0.14, 0.235, 0.77), title="Predicted efficiency")
        (left, bottom), (right, top) = self._corner, self._corner + self._sides
        self._map.set(xlim=(left, right), ylim=(bottom, top))
        (x, y), half = self._corner + self._sides / 2, 0.37 * self._sides.min()
        self._near.set(xlim=(x - half, x + half), ylim=(y - half, y + half))
        for ax in (self._near, self._map):
            frame_map(ax, "m", upright=True)
        self._map.set_ylabel("")
        bar = figure.add_axes((0.59, 0.14, 0.012, 0.77))
        figure.colorbar(ScalarMappable(_SCALE, GRADES), cax=bar)
        self._scatter = ax = figure.add_axes((0.71, 0.14, 0.285, 0.77), title="What happened")
        ax.set(xlabel=with_unit("Estimate", self._unit), xlim=self._ends)
        ax.set(ylabel=with_unit("True grade", self._unit), ylim=self._ends)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        blocks, holes = self.blocks, self.holes
        require_plan(self._grid(settings["size"], 1)).draw(
            self._map, blocks.efficiency.to_numpy(), GRADES, _SCALE
        )
        self._map.plot(holes.x, holes.y, ".", color=INK, ms=2)
        self._draw_one(blocks, holes, settings["size"], round(settings["points"]))
        done = blocks.dropna(subset=["estimate", "truth"])
        tally = (
            f"{counted(len(holes), 'hole')}. {len(done):,} of {counted(len(blocks), 'block')} "
            "estimated"
        )
        if min(done.estimate.nunique(), done.truth.nunique()) < 2:
            say_why_empty(self._scatter, "Too few blocks")
            return [f"{tally}: too few to judge. Raise Radius, or lower Hole spacing."]
        found = conditional_bias(done.estimate, done.truth).iloc[0]
        draw_regression(
            self._scatter, done.estimate.to_numpy(), done.truth.to_numpy(), self._ends, 8
        )
        legend(self._scatter, "upper left")
        return [
            f"{tally}, from {done.samples.mean():.1f} samples on average. "
            f"Negative weights sum to {done.negative_weights.mean():.3f}.",
            f"Predicted: slope {done.slope.mean():.2f}, efficiency {done.efficiency.mean():.2f}.",
            f"True: slope {found.slope:.2f}, efficiency {found.efficiency:.2f}. The estimates have "
            f"{found.variance_ratio:.2f} times the variance of the true blocks.",
        ]

    def _draw_one(
        self, blocks: pd.DataFrame, holes: pd.DataFrame, size: float, points: int
    ) -> None:
        middle, search = self._corner + self._sides / 2, self.search
        apart = np.hypot(blocks.x - middle[0], blocks.y - middle[1]).round(6)
        centre = blocks[["x", "y"]].iloc[[int(np.argmin(apart))]]
        (x, y), reach = centre.iloc[0], search.radius
        across, along, azimuth = (
            (*reach.radii[::-1], reach.azimuth)
            if isinstance(reach, Ellipsoid)
            else (reach, reach, 0)
        )
        assert across and along
        self._near.add_patch(
            Ellipse((x, y), 2 * across, 2 * along, angle=-azimuth, fc="none", ec=GREY)
        )
        self._near.add_patch(Rectangle((x - size / 2, y - size / 2), size, size, fc="none", ec=INK))
        self._near.plot(holes.x, holes.y, ".", color=GREY, ms=2, zorder=0.5)
        with expecting("negative estimates"):  # Only the weights are drawn.
            why = explain(holes, "grade", Blocks.at(centre, size, points), self._model, search)
        if why.status == "ok":
            draw_weights(self._near, why)
            for label in list(self._near.texts):  # At this scale they would hide the holes.
                label.remove()


def _ends(grades: Array) -> tuple[float, float]:
    return min(0, grades.min()), float(np.quantile(grades, 0.9995))
