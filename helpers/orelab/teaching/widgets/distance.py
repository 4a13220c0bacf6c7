"""What the power and the search do to an inverse distance estimate."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array
from orelab.core.errors import InputError, counted
from orelab.core.values import round_step, significant
from orelab.estimation import InverseDistance, Search, estimate, explain
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import BLUE, GRADES, GREY, ORANGE, plain, thousands, with_unit
from orelab.plots.estimation.searches import draw_search
from orelab.plots.spatial.slices import Slices, plan_of
from orelab.samples.located import locate
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import whole_blocks
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget

_NO_LIMIT, _MOST_SAMPLES, _MOST_POINTS = "no limit", 40, 25_000


class InverseDistanceWidget(Widget):
    """A 2D grid estimated by inverse distance, with one block's weights and the errors of all.

    Take `search` and `power` on to `ol.InverseDistance`.

    Parameters
    ----------
    samples
        A frame with `x`, `y` and the grade.
    value
        The column of grades.
    grid
        The 2D `ol.Blocks` to estimate, or an `ol.BlockModel` without sub-blocks.
    truth
        The true grade of each block, in order or as a Series by label.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [5, 95, 50], "y": [5, 5, 90], "au": [1.0, 6.0, 2.0]})
    >>> widget = InverseDistanceWidget(samples, "au", ol.Blocks((0, 0), 50, 2), [1, 5, 2, 3])
    >>> widget.set(radius=40, ratio=0.5, azimuth=30).search
    Search(max_samples=16, radius=Ellipsoid(40, 20, azimuth=30))
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        grid: Blocks | BlockModel,
        truth: ArrayLike,
        *,
        unit: str = "",
    ) -> None:
        grid = whole_blocks(grid, "grid")
        located, plan = locate(samples, value), plan_of(grid)
        if plan is None or grid.dimension != 2 or located.dimension != 2:
            raise InputError("The widget needs 2D samples and a 2D grid.")
        if grid.point_count() > _MOST_POINTS:
            raise InputError(f"The grid has over {_MOST_POINTS:,} points. Give it fewer.")
        matched = truth.reindex(grid.index) if isinstance(truth, pd.Series) else truth
        self._truth = require_array(matched, "truth")
        if self._truth.shape != (len(grid),) or np.isnan(self._truth).any():
            raise InputError(f"truth must be one number for each of the {len(grid):,} blocks.")
        self._places = (located.local + located.origin)[:, :2]
        self._samples = coordinate_frame(self._places).assign(grade=located.values)
        self._grid, self._plan, self._unit = grid, plan, plain(unit)
        self._estimates = remembered(self._estimated, 8)
        left, right, bottom, top = plan.extent
        step = round_step(max(right - left, top - bottom), 50)
        self._reach = step * (max(right - left, top - bottom) // (2 * step))
        weighting: Group = {
            "power": Slider("Power", 2, 0, 8, 0.5),
            "max_samples": Slider("Most samples", 16, 1, _MOST_SAMPLES, 1),
            "per_quadrant": Choice("Per quadrant", _NO_LIMIT, (_NO_LIMIT, "1", "2", "4")),
        }
        shape: Group = {
            "radius": Slider(
                "Long radius", step * (self._reach // (2.5 * step)), step, self._reach, step
            ),
            "ratio": Slider("Short / long", 1, 0.1, 1, 0.05),
            "azimuth": Slider("Azimuth", 0, 0, 180, 1),
        }
        block: Group = {
            axis: _along(axis, centres, size)
            for axis, centres, size in zip(
                "xy", grid.coordinates.T, Slices(grid).size.tolist(), strict=True
            )
        }
        super().__init__(
            {"Weights": weighting, "Ellipse": shape, "Block on show": block}, (10, 3.8)
        )

    @property
    def power(self) -> float:
        """The power of the distance that the control shows now."""
        return float(self.settings["power"])

    @property
    def search(self) -> Search:
        """The `ol.Search` that the controls show now."""
        given = self.settings
        short = significant(given["radius"] * given["ratio"], 10)
        return Search(
            round(given["max_samples"]),
            radius=Ellipsoid(given["radius"], short, azimuth=given["azimuth"]),
            max_per_octant=None
            if given["per_quadrant"] == _NO_LIMIT
            else int(given["per_quadrant"]),
        )

    def _estimated(self, search: Search, power: float) -> Array:
        result = estimate(self._samples, "grade", self._grid.bare(), InverseDistance(search, power))
        return result.estimate.to_numpy()

    def _lay_out(self, figure: Figure) -> None:
        ends = np.r_[self._truth, np.quantile(self._samples.grade, [0, 0.98])]
        self._scale = Normalize(ends.min(), ends.max() + (np.ptp(ends) == 0))
        self._map = figure.add_axes((0.055, 0.14, 0.24, 0.76), title="Estimate")
        (left, right, bottom, top), colours = (
            self._plan.extent,
            ScalarMappable(self._scale, GRADES),
        )
        self._map.set(xlim=(left, right), ylim=(bottom, top))
        figure.colorbar(colours, figure.add_axes((0.3, 0.14, 0.01, 0.76)), format=thousands())
        self._map.set_title(with_unit("Estimate", self._unit))
        self._near = figure.add_axes((0.41, 0.14, 0.26, 0.76), title="One block's weights")
        for ax in (self._map, self._near):
            frame_map(ax, "m", upright=True)
        self._near.set(xlabel="East of the block (m)", ylabel="North (m)", aspect="auto")
        self._fit = ax = figure.add_axes((0.745, 0.14, 0.245, 0.76), title="Against the truth")
        limits = (self._scale.vmin, self._scale.vmax)
        ax.set(xlim=limits, ylim=limits, xlabel=with_unit("Estimate", self._unit))
        ax.set_ylabel(with_unit("True value", self._unit))
        ax.axline((ends.min(), ends.min()), slope=1, color=GREY, lw=1)
        ax.locator_params(nbins=4)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        search, centres = self.search, self._grid.coordinates
        estimates = self._estimates(search, self.power)
        at = int(np.linalg.norm(centres - [settings["x"], settings["y"]], axis=1).argmin())
        block, method = self._grid.take(np.array([at])), InverseDistance(search, self.power)
        used = explain(self._samples, "grade", block, method).samples
        self._plan.draw(self._map, estimates, GRADES, self._scale)
        self._map.plot(*centres[at], "+", color=ORANGE, ms=11, mew=2)
        half = self._reach / 2 ** np.floor(np.log2(self._reach / settings["radius"]))
        show_to_scale(self._near, 0.87 * np.array([(-half, -half), (half, half)]))
        used[["x", "y"]] -= centres[at]
        draw_search(self._near, self._places - centres[at], used, np.zeros(2), search)
        self._fit.plot(estimates, self._truth, "o", color=BLUE, ms=2.5, mew=0, alpha=0.7)
        self._fit.plot(estimates[at], self._truth[at], "+", color=ORANGE, ms=11, mew=2)
        return [
            self._summary(estimates),
            f"power={self.power:g}, search=ol.{search}".replace("=Ell", "=ol.Ell"),
        ]

    def _summary(self, estimates: Array) -> str:
        if not (done := ~np.isnan(estimates)).any():
            return "No block has a sample within reach."
        ours, true = estimates[done], self._truth[done]
        missed = f" No estimate for {counted(int((~done).sum()), 'block')}." * (not done.all())
        return (
            f"Root mean squared error {rounded(np.sqrt(np.mean((ours - true) ** 2)), 3)}. Mean "
            f"{rounded(ours.mean(), 3)} (true {rounded(true.mean(), 3)}). Standard deviation "
            f"{rounded(ours.std(), 3)} (true {rounded(true.std(), 3)}).{missed}"
        )


def _along(axis: str, centres: Array, size: float) -> Slider:
    places = np.unique(centres)
    return Slider(axis, places[len(places) // 2], places[0], places[-1], size)
