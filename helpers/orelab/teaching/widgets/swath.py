"""Block models against their samples, slice by slice, in any direction."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from scipy.special import cosdg, sindg

from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, counted, expecting
from orelab.core.values import significant
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import colour_bar
from orelab.plots.common.style import GRADES, with_unit
from orelab.plots.spatial.slices import Slices, frame_slice, grade_scale
from orelab.plots.statistics.trends import swaths as draw_swaths
from orelab.resources.columns import grade_name
from orelab.resources.validation import with_nearest
from orelab.samples.statistics import swaths
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import fills, require_blocks
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget

_NEAREST, _PLAIN = "nearest sample", "plain samples"


class SwathWidget(Widget):
    """Compare block models with their samples, slice by slice and in any direction.

    In 3D the plan shows the bench with the most samples, the swaths take in every bench, and they
    can also be level. Each block weighs as its volume, and counts in the slice that holds its
    centre.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and the grade.
    value
        The column of grades.
    blocks
        The `ol.Blocks` or `ol.BlockModel` that was estimated.
    models
        A dict of estimates of those blocks by name. Each is a frame with an `estimate`, as
        `ol.krige` returns, or a block model with the column `value`. By default it is `blocks`
        alone, if that is a block model.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, grid = ol.datasets.load("walker_lake"), ol.Blocks((0.5, 0.5), 20, (13, 15))
    >>> models = {"nearest": ol.estimate(samples, "v", grid, ol.NearestNeighbour())}
    >>> SwathWidget(samples, "v", grid, models).set(azimuth=45).gap
    0.0
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        blocks: Blocks | BlockModel,
        models: Mapping[str, pd.DataFrame | BlockModel] | None = None,
        *,
        unit: str = "",
        length_unit: str = "m",
    ) -> None:
        require_blocks(blocks, "blocks")
        if models is None and isinstance(blocks, BlockModel):
            models = {value: blocks}
        require_type(models, "models", Mapping, "a dict of block models by name")
        self._slices, self._unit, self._length = Slices(blocks, None, samples), unit, length_unit
        tables = {str(n): _estimates(each, value, str(n)) for n, each in (models or {}).items()}
        if not tables or any(not each.index.equals(blocks.index) for each in tables.values()):
            raise InputError("There must be a model, and each needs a row for each of the blocks.")
        self._grades = {name: each.estimate.to_numpy() for name, each in tables.items()}
        parts = fills(blocks)
        self._models = {n: with_nearest(samples, value, each, parts) for n, each in tables.items()}
        self._samples, self._value = samples, value
        self._scale = grade_scale(np.concatenate(list(self._grades.values())))
        self._bench = self._slices.fullest("z")
        grid = blocks.grid if isinstance(blocks, BlockModel) else blocks
        side = significant(max(grid.size[:2]), 3)
        most = max(10, round((self._slices.high - self._slices.low).max() / side / 3))
        slices: dict[str, Slider | Choice] = {
            "azimuth": Slider("Azimuth", 90, 0, 175, 5),
            "width": Slider("Width", side * max(2, most // 5), side, side * most, side),
        }
        if blocks.dimension == 3:
            slices["cut"] = Choice("Slices", "upright", ("upright", "benches"))
        compared: Group = {
            "model": Choice("Model", next(iter(self._models)), tuple(self._models)),
            "against": Choice("Against", _NEAREST, (_NEAREST, _PLAIN)),
        }
        super().__init__({"Slices": slices, "Compare": compared}, (10, 4))

    @property
    def table(self) -> pd.DataFrame:
        """The slices on show by position, with the mean of the `model` and of the `samples`.

        `count` is the number of blocks, and `weight` is their volume, measured in whole blocks.
        """
        return self._compared(self._swaths(self.settings))

    @property
    def gap(self) -> float:
        """The mean distance between the two lines, by volume, as a share of the samples' mean."""
        return _gap(self.table)

    def _swaths(self, settings: dict[str, Any]) -> dict[str, pd.DataFrame]:
        both, level = self._models[settings["model"]], settings.get("cut") == "benches"
        along = "z" if level else settings["azimuth"]
        cut = along, self._slices.size[2] if level else settings["width"]
        with expecting("samples left out"):  # The constructor has said so.
            plain = swaths(self._samples, self._value, *cut)
        nearest = settings["against"] == _NEAREST
        yardstick = swaths(both, "nearest", *cut, both.tonnes) if nearest else plain
        counts = yardstick.position.map(plain.set_index("position")["count"]).fillna(0).astype(int)
        return {
            settings["against"]: yardstick.assign(count=counts),
            "blocks": swaths(both, "estimate", *cut, both.tonnes),
        }

    @staticmethod
    def _compared(lines: dict[str, pd.DataFrame]) -> pd.DataFrame:
        samples, model = (line.set_index("position") for line in lines.values())
        means = {"model": model["mean"], "samples": samples["mean"]}
        return model[["count"]].assign(**means, weight=model.weight)

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.06, 0.13, 0.3, 0.79))
        low, high = self._slices.low, self._slices.high
        self._map.set_title(self._slices.title("z", self._bench))
        frame_slice(self._map, self._slices, "z", self._length)
        grades = np.concatenate(list(self._grades.values()))
        label = with_unit("Grade", self._unit)
        colour_bar(self._map, ScalarMappable(self._scale, GRADES), label, grades)
        self._corners = np.array([(x, y) for x in (low[0], high[0]) for y in (low[1], high[1])])
        self._lines_ax = figure.add_axes((0.53, 0.13, 0.455, 0.79))
        self._lines_ax.set_title("Swaths, with bars for the number of samples")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        known = number_column(self._samples, self._value, "the samples")
        values = self._grades[settings["model"]], known
        self._slices.draw(self._map, "z", self._bench, values, GRADES, self._scale)
        if not (level := settings.get("cut") == "benches"):
            self._mark(settings["azimuth"], settings["width"])
        lines, ax = self._swaths(settings), self._lines_ax
        along = "z" if level else f"Distance towards azimuth {settings['azimuth']:g}°"
        label = with_unit("Mean grade", self._unit)
        draw_swaths(lines, ax=ax, label=label, along=with_unit(along, self._length))
        table = self._compared(lines)
        self._frame(table, level, settings["azimuth"])
        stakes = ((table.model - table.samples).abs() * table.weight).fillna(0)
        worst = table.iloc[row := int(stakes.argmax())]
        if not stakes.any():
            return [f"In {counted(len(table), 'slice')}, the lines do not differ."]
        return [
            f"In {counted(len(table), 'slice')}, the gap between the lines averages "
            f"{100 * _gap(table):.1f} % of the mean grade.",
            f"The gap that holds most metal is at {rounded(table.index[row], 10)} {self._length}, "
            f"where the blocks average {rounded(worst.model, 3)} and the samples "
            f"{rounded(worst.samples, 3)}.",
        ]

    def _frame(self, table: pd.DataFrame, level: bool, azimuth: float) -> None:
        """Limits that seldom move, so that models can be compared, and the axes need no drawing."""
        plan = self._corners @ [sindg(azimuth), cosdg(azimuth)]
        ends = [self._slices.low[2], self._slices.high[2]] if level else plan
        margin = 0.04 * np.ptp(ends)
        low, high = (
            min(min(ends) - margin, table.index[0]),
            max(max(ends) + margin, table.index[-1]),
        )
        bottom, top = self._lines_ax.get_ylim()
        step = abs(self._scale.vmax or 1) / 2
        limits = min(0, step * np.floor(bottom / step)), step * np.ceil(top / step)
        self._lines_ax.set(xlim=(low, high), ylim=limits)

    def _mark(self, azimuth: float, width: float) -> None:
        along = np.array([sindg(azimuth), cosdg(azimuth)])
        across = np.array([along[1], -along[0]])
        reach, span = self._corners @ along / width, self._corners @ across
        edges = width * np.arange(np.ceil(reach.min()), reach.max())
        lines = [
            [edge * along + end * across for end in (span.min(), span.max())] for edge in edges
        ]
        self._map.add_collection(LineCollection(lines, colors="white", lw=0.7), autolim=False)


def _estimates(model: pd.DataFrame | BlockModel, value: str, name: str) -> pd.DataFrame:
    table = table_of(model)
    column = value if isinstance(model, BlockModel) and value in table else grade_name(model, None)
    return table.filter(AXES).assign(estimate=number_column(table, column, name))


def _gap(table: pd.DataFrame) -> float:
    rows = table.dropna()
    size = abs(rows.weight @ rows.samples) or np.inf
    return float(rows.weight @ (rows.model - rows.samples).abs() / size)
