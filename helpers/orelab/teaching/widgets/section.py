"""Paging through the benches and sections of a block model."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orelab.core.arrays import Array
from orelab.core.checks import number_column
from orelab.core.errors import counted
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES
from orelab.plots.common.columns import as_kriged
from orelab.plots.common.style import CLASS_COLOURS, COLOURS, GRADES, plain, thousands, with_unit
from orelab.plots.spatial.slices import Slices, grade_scale
from orelab.resources.classification import CLASSES, ranks_of
from orelab.resources.columns import grade_name
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import fills
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget

_VIEWS = {"bench": "z", "west-east section": "y", "south-north section": "x"}
_LAYERS = ("estimate", "class", "domain", "slope", "efficiency")


class SectionWidget(Widget):
    """Page through the benches and sections of a block model, with the samples that lie in each.

    It shows the blocks' estimate, and their class, domain, slope and efficiency if they have them.
    The blocks on show are in `slice`.

    Parameters
    ----------
    blocks
        An `ol.BlockModel`, which may be rotated or hold sub-blocks, or a frame with the centres of
        upright blocks and their `estimate`.
    size
        For a frame only: the size of its blocks, as one number or as one for each axis.
    samples
        A frame of samples. Those within half a parent block of the cut are drawn.
    value
        The samples' column of grades, which is also the blocks' if they have no `estimate`. By
        default it is `grade`, or else the only grade that has been estimated in the block model.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> blocks = ol.Blocks((0, 0, 0), 10, 3).to_frame().assign(estimate=range(27))
    >>> SectionWidget(blocks, 10).set(view="bench", position=100).slice.z.unique().tolist()
    [25.0]
    """

    def __init__(
        self,
        blocks: pd.DataFrame | BlockModel,
        size: float | Sequence[float] | None = None,
        samples: pd.DataFrame | None = None,
        value: str | None = None,
        *,
        title: str = "",
        unit: str = "",
        length_unit: str = "m",
    ) -> None:
        self._slices, self._given = Slices(blocks, size, samples), table_of(blocks).copy()
        # In a frame from krige, the grade's name is that of the samples' column alone.
        name = grade_name(blocks, None if "estimate" in self._given else value)
        self._blocks = table = as_kriged(blocks, name)
        value = value or ("grade" if name == "estimate" else name)
        self._grades = None if samples is None else number_column(samples, value, "the samples")
        self._volumes = fills(blocks)
        self._unit, self._length_unit = unit, length_unit
        self._layers = {
            name: self._layer(name)
            for name in _LAYERS
            if name == "estimate" or (name in table.columns and table[name].nunique() > 1)
        }
        self._levels = {across: self._slices.levels(across) for across in self._slices.across}
        groups: dict[str, Group] = {}
        if len(self._levels) > 1:
            levels = self._levels["z"]
            start = np.searchsorted(levels, self._slices.fullest("z")) / max(len(levels) - 1, 1)
            step = 0.5 if max(map(len, self._levels.values())) <= 200 else 0.1
            position = Slider("Position (%)", round(100 * float(start)), 0, 100, step)
            groups["Slice"] = {"view": Choice("View", "bench", tuple(_VIEWS))}
            groups["Place"] = {"position": position}
        groups["Colours"] = {"show": Choice("Show", "estimate", tuple(self._layers))}
        super().__init__(groups, (10, 5.1), title)

    @property
    def slice(self) -> pd.DataFrame:
        """The blocks on show."""
        return self._given.iloc[self._slices.cut(*self._place(self._settings)).rows]

    def _layer(self, name: str) -> tuple[Array, Colormap, Normalize, list[str]]:
        """Values, colours, their scale, and the names of any codes."""
        if name == "class":
            ranks = ranks_of(self._blocks[name]).astype(np.float64)
            return ranks, CLASS_COLOURS, Normalize(-0.5, 3.5), list(CLASSES.categories)
        if name == "domain":
            codes, names = pd.factorize(self._blocks[name].astype(str), sort=True)
            many = mpl.colormaps["tab20"](np.arange(len(names)) % 20)
            colours = ListedColormap(COLOURS[: len(names)] if len(names) <= len(COLOURS) else many)
            numbers, scale = np.where(codes < 0, np.nan, codes), Normalize(-0.5, len(names) - 0.5)
            return numbers, colours.with_extremes(bad="white"), scale, list(names)
        values = number_column(self._blocks, name, "the blocks")
        return values, GRADES, grade_scale(values) if name == "estimate" else Normalize(0, 1), []

    def _place(self, settings: dict[str, Any]) -> tuple[str, float]:
        levels = self._levels[across := _VIEWS[settings.get("view", "bench")]]
        return across, float(levels[round(settings.get("position", 0) / 100 * (len(levels) - 1))])

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.1, 0.1, 0.73, 0.83))
        self._bar = figure.add_axes((0.85, 0.1, 0.02, 0.83))
        self._bar.set_xticks([])
        self._bar.yaxis.tick_right()
        self._bar.xaxis.set_label_position("top")
        for axis in (self._map.xaxis, self._map.yaxis):
            axis.set(major_formatter=thousands(), major_locator=MaxNLocator(5, steps=[1, 2, 5, 10]))

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        (across, at), name, slices = self._place(settings), settings["show"], self._slices
        values, colours, scale, names = self._layers[name]
        dots = self._grades if name == "estimate" else None
        rows, _ = slices.draw(self._map, across, at, (values, dots), colours, scale)
        self._frame(across)
        self._draw_key(name, ScalarMappable(scale, colours), names)
        self._map.text(0, 1.02, slices.title(across, at), transform=self._map.transAxes)
        estimates = self._layers["estimate"][0][rows]
        volumes = self._volumes[rows] * np.isfinite(estimates)
        mean = np.nan_to_num(estimates) @ volumes / (volumes.sum() or np.nan)
        line = f"{counted(len(rows), 'block')} averaging {mean:.3g} {self._unit}".strip()
        if self._grades is not None and (held := slices.near(across, at)).any():
            near = pd.Series(self._grades[held])
            line += f", and {counted(len(near), 'sample')} averaging {near.mean():.3g} {self._unit}"
        advice = "Rich samples should lie in rich blocks, with no streaks or steps between."
        return [f"{line.strip()}.", "" if dots is None else advice]

    def _frame(self, across: str) -> None:
        shown, times = self._slices.shown(across), self._slices.stretch(across)
        self._map.set_aspect("auto")
        corners = np.array([self._slices.low, self._slices.high])[:, shown] * (1, times)
        show_to_scale(self._map, corners)
        first, second = (with_unit(AXES[axis], self._length_unit) for axis in shown)
        self._map.set(ylim=np.array(self._map.get_ylim()) / times, xlabel=first, ylabel=second)

    def _draw_key(self, name: str, colours: ScalarMappable, names: list[str]) -> None:
        low, high = colours.get_clim()
        ramp = colours.to_rgba(np.linspace(low, high, 256)[:, None])
        self._bar.imshow(ramp, extent=(0, 1, low, high), origin="lower", aspect="auto")
        if names:
            self._bar.set_yticks(range(len(names)), [plain(each)[:16] for each in names])
        else:
            self._bar.yaxis.set(major_locator=MaxNLocator(6), major_formatter=thousands())
        # The label goes where the picture will notice that it has changed.
        self._bar.set(xlabel=with_unit(name, self._unit * (name == "estimate")), ylim=(low, high))
