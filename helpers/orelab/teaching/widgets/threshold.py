"""Two ways of taming high grades, side by side on the Eastmain twin."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from orelab.core.checks import require_type
from orelab.core.errors import counted, expecting
from orelab.estimation import (
    Estimator,
    Kriging,
    Part,
    TwoPopulations,
    estimate,
    polygons_of_influence,
)
from orelab.geometry.polygons import Polygons
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import BLUE, GRADES, INK, ORANGE, thousands
from orelab.plots.spatial.maps import outline_path
from orelab.plots.spatial.tiles import Raster
from orelab.resources.veins import ore_total, vein_inventory
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.twins import EastmainTwin

_CUTOFF, _MIN_WIDTH = 5, 1.5  # As in Deutsch (1989).


class ThresholdWidget(Widget):
    """Two ways of taming high grades, side by side on the synthetic Eastmain vein.

    One control is the top cut of the polygons, and the other is the threshold of the indicator
    kriging.

    Parameters
    ----------
    twin
        A result of `ol.twins.eastmain`.
    thickness, proportion, low
        An estimator, such as an `ol.Kriging`, for each thing that is estimated: the vein's
        thickness, the proportion of high accumulations, and the low accumulation.

    Examples
    --------
    >>> import orelab as ol
    >>> part = ol.Kriging(ol.Nugget(1) + ol.Spherical(1, 70), ol.Search(12))
    >>> ThresholdWidget(ol.twins.eastmain(), part, part, part).totals.index.tolist()
    ['cut polygons', 'indicator kriging', 'truth']
    """

    def __init__(
        self,
        twin: EastmainTwin,
        thickness: Estimator | Part,
        proportion: Estimator | Part,
        low: Estimator | Part,
    ) -> None:
        require_type(twin, "twin", EastmainTwin, "a result of ol.twins.eastmain")
        require_type(thickness, "thickness", (Estimator, Part), "an ol.Kriging(model, search)")
        if isinstance(thickness, Part):
            thickness = Kriging(thickness.model, thickness.search)
        self._twin, self._holes, self._parts = (
            twin,
            twin.intercepts,
            {"proportion": proportion, "low": low},
        )
        self._all = np.r_[self._holes.accumulation, twin.channels.accumulation]
        self._thickness = estimate(self._holes, "thickness", twin.grid, thickness).estimate
        self._polygons = polygons_of_influence(self._holes, twin.BOUNDARY)
        self._truth = ore_total(
            self._inventory(twin.blocks, twin.truth.thickness, twin.truth.accumulation)
        )
        self._raster = Raster(twin.grid.to_frame().to_numpy(), np.array(twin.grid.size))
        self._kriged = remembered(self._indicator_kriging, 64)
        self._kriged(60.0)
        cutting: Group = {"cut": Slider("Cut (g/t)", 34.3, 5, 150, 0.1)}
        kriging: Group = {"threshold": Slider("Threshold", 60, 10, 250, 5)}
        super().__init__({"Polygons": cutting, "Indicator kriging (g/t·m)": kriging}, (10, 3.3))

    @property
    def totals(self) -> pd.DataFrame:
        """The `ore_total` of each method at the present settings, and of the true blocks."""
        return self._totals(
            self._cut(self.settings["cut"]), self._kriged(self.settings["threshold"])
        )

    def _totals(self, cut: pd.DataFrame, kriged: pd.DataFrame) -> pd.DataFrame:
        rows = {
            "cut polygons": ore_total(cut),
            "indicator kriging": ore_total(kriged),
            "truth": self._truth,
        }
        return pd.DataFrame(rows).T

    def _inventory(self, blocks: Polygons, thickness: Any, accumulation: Any) -> pd.DataFrame:
        rules = {"density": self._twin.DENSITY, "cutoff": _CUTOFF, "min_width": _MIN_WIDTH}
        with expecting("estimates raised"):  # A block whose estimate is negative is waste.
            return vein_inventory(blocks, thickness=thickness, accumulation=accumulation, **rules)  # type: ignore[arg-type]

    def _cut(self, level: float) -> pd.DataFrame:
        thickness = self._holes.thickness
        return self._inventory(
            self._polygons, thickness, thickness * self._holes.grade.clip(upper=level)
        )

    def _indicator_kriging(self, threshold: float) -> pd.DataFrame:
        highs = self._all[self._all > threshold]
        # The slider reaches thresholds that leave few holes high, or none, and the text says so.
        with expecting("negative estimates", "proportions clipped", "no high samples"):
            mean = highs.mean() if len(highs) else None
            method = TwoPopulations(threshold, self._parts["proportion"], self._parts["low"], mean)
            result = estimate(self._holes, "accumulation", self._twin.grid, method)
        return self._inventory(self._twin.blocks, self._thickness, result.estimate)

    def _lay_out(self, figure: Figure) -> None:
        self._maps, self._colours = list[Axes](), Normalize(0, 40)
        for left, title in [
            (0.055, "Cut polygons, synthetic"),
            (0.39, "Indicator kriging, synthetic"),
        ]:
            ax = figure.add_axes((left, 0.15, 0.29, 0.75), title=title)
            ax.axis((0, 400, 240, 0))
            frame_map(ax, "m", upright=True)
            ax.set(xlabel="Along strike (m)", ylabel="" if self._maps else "Down the dip (m)")
            ax.plot(*self._twin.BOUNDARY.exterior.xy, color=INK, lw=0.6)
            self._maps.append(ax)
        colour_bar(
            self._maps[1],
            ScalarMappable(self._colours, GRADES),
            "Ore grade (g/t)",
            np.array([99.0]),
        )
        self._bars = ax = figure.add_axes(
            (0.84, 0.15, 0.15, 0.75), title="Synthetic gold (kg)", xlim=(-0.6, 1.6)
        )
        gold = self._truth.metal / 1000
        ax.set_xticks([0, 1], ["polygons", "kriging"])
        ax.set_ylim(0, 1.1 * max(1.3 * gold, ore_total(self._cut(np.inf)).metal / 1000))
        ax.yaxis.set_major_formatter(thousands())
        ax.text(0.5, 1.01 * gold, "truth", ha="center", va="bottom", size=9)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        cut, kriged = self._cut(settings["cut"]), self._kriged(settings["threshold"])
        rings = [outline_path(shape).vertices for shape in self._polygons.outlines.values()]
        grades = np.ma.masked_array(cut.grade, ~cut.ore)
        self._maps[0].add_collection(
            PolyCollection(rings, array=grades, cmap=GRADES, norm=self._colours, ec="white", lw=0.4)
        )
        self._raster.draw(
            self._maps[1], np.where(kriged.ore, kriged.grade, np.nan), GRADES, self._colours
        )
        totals = self._totals(cut, kriged)
        gold = totals.metal.to_numpy() / 1000
        self._bars.bar([0, 1], gold[:2], 0.5, color=[ORANGE, BLUE])
        self._bars.axhline(gold[2], color=INK, ls="--", lw=1.2)
        high = int(np.sum(self._holes.accumulation > settings["threshold"]))
        remarks = [
            f" The cut touches {np.sum(self._holes.grade > settings['cut'])} of {len(self._holes)} "
            "holes.",
            f" The threshold makes {counted(high, 'hole')} high.",
            "",
        ]
        return [
            f"{str(name).capitalize()}: {rounded(row.tonnes, 3)} t at {rounded(row.grade, 3)} g/t, "
            f"{rounded(row.metal / 1000, 3)} kg.{remark}"
            for (name, row), remark in zip(totals.fillna(0).iterrows(), remarks, strict=True)
        ]
