"""Maps of the chance of exceeding a cut-off, beside what the blastholes found."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.checks import require_positive, require_type
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import literal, significant
from orelab.estimation import LocalDistributions
from orelab.geometry.averaging import rows_inside
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import BLUE, GRADES, GREY, INK, ORANGE, PALE, plain
from orelab.plots.spatial.slices import Slices
from orelab.samples.located import usable_rows
from orelab.teaching.framework.controls import Choice, Control, Group, Slider
from orelab.teaching.framework.grids import fills, whole_blocks
from orelab.teaching.framework.shell import Widget

_SCALE = Normalize(0, 1)


class ProbabilityWidget(Widget):
    """Map the chance of exceeding a cut-off, and outline the ground that is likely to be ore.

    The result is in `blocks`.

    Parameters
    ----------
    local
        The local distributions of the grid's blocks. A dict of several, by name, adds a choice of
        method.
    grid
        The `ol.Blocks` that were estimated, or an `ol.BlockModel` without sub-blocks.
    cutoff
        The cut-off at which the control starts. It moves tenfold either way. Keep it off grades
        that many samples share, since methods differ on ties.
    blastholes
        A frame of blastholes or any other later samples. They are mapped too, and test the
        probabilities.
    value
        The blastholes' column of grades.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> grid = ol.Blocks((0, 0), 10, (2, 1))
    >>> holes = pd.DataFrame({"x": [1, 2, 11, 12], "y": 5, "au": [1, 3, 4, 6]})
    >>> widget = ProbabilityWidget(ol.distributions_within(holes, "au", grid), grid, cutoff=2)
    >>> widget.set(probability=0.6).blocks[["proportion", "outlined"]]
       proportion  outlined
    0         0.5     False
    1         1.0      True
    """

    def __init__(
        self,
        local: LocalDistributions | Mapping[str, LocalDistributions],
        grid: Blocks | BlockModel,
        cutoff: float,
        blastholes: pd.DataFrame | None = None,
        value: str | None = None,
        *,
        title: str = "",
        unit: str = "",
        length_unit: str = "m",
    ) -> None:
        grid, self._fills = whole_blocks(grid, "grid"), fills(grid)
        self._slices, self._centres = Slices(grid), grid.to_frame()
        self._methods, self._labels = _by_name(local, self._centres), (title, unit, length_unit)
        self._holes = None if blastholes is None else _placed(blastholes, value, grid)
        self._levels = {literal(z): z for z in self._slices.levels("z")[::-1].tolist()}
        (left, bottom), (right, top) = self._slices.low[:2], self._slices.high[:2]
        self._extent = left, right, bottom, top
        self._stacked = self._holes is not None and right - left > 1.7 * (top - bottom)
        cutoff = require_positive(cutoff, "cutoff")
        ends = significant(cutoff / 10, 3), significant(cutoff * 10, 3)
        rule: dict[str, Control] = {
            "cutoff": Slider("Cut-off", cutoff, *ends),
            "probability": Slider("Outline from", 0.5, 0, 1, 0.01),
        }
        choices = {"method": tuple(self._methods), "level": tuple(self._levels)}
        view = {n: Choice(n.capitalize(), o[0], o) for n, o in choices.items() if len(o) > 1}
        groups: dict[str, Group] = {"Ore": rule, "On show": view} if view else {"Ore": rule}
        super().__init__(groups, (10, 5.4 if self._stacked else 4.2))

    @property
    def blocks(self) -> pd.DataFrame:
        """Every level's centres, the columns of `above` at this cut-off, and `outlined`."""
        return self._blocks(self.settings)

    def _blocks(self, settings: dict[str, Any]) -> pd.DataFrame:
        above = _chosen(self._methods, settings, "method").above(settings["cutoff"])
        outlined = above.proportion >= settings["probability"] - 1e-12
        return pd.concat([self._centres, above.assign(outlined=outlined)], axis=1)

    def _lay_out(self, figure: Figure) -> None:
        title, _, length_unit = self._labels
        figure.text(0.005, 0.985, plain(title), va="top", weight="bold")
        if self._stacked:
            boxes = [(0.06, 0.55, 0.56, 0.35), (0.06, 0.09, 0.56, 0.35), (0.74, 0.09, 0.245, 0.81)]
        elif self._holes is None:
            boxes = [(0.06, 0.12, 0.84, 0.75)]
        else:
            boxes = [(0.06, 0.12, 0.26, 0.75), (0.44, 0.12, 0.26, 0.75), (0.78, 0.12, 0.2, 0.75)]
        self._maps = list[Axes]()
        names = ["Probability above the cut-off", "Samples above it (dark)"]
        for box, name in zip(boxes, names, strict=False):
            self._maps.append(ax := figure.add_axes(box, title=name))
            ax.axis(self._extent)
            frame_map(ax, length_unit, upright=True)
        if self._stacked:
            self._maps[0].set_xlabel("")
        colour_bar(self._maps[0], ScalarMappable(_SCALE, GRADES), "Probability", np.zeros(0))
        if self._holes is not None:
            self._test = figure.add_axes(boxes[2], aspect="equal", title="Did it come true?")
            self._test.plot([0, 1], [0, 1], color=GREY, lw=1)
            self._test.set(xlabel="Probability", ylabel="Share of samples above")
            self._test.axis((-0.05, 1.05, -0.05, 1.05))

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        blocks, level = self._blocks(settings), _chosen(self._levels, settings, "level")
        rows, tiles = self._slices.cut("z", level)
        if tiles is None:
            return ["No block lies on this level."]
        chance, outlined = blocks.proportion.to_numpy(), blocks.outlined.to_numpy()
        tiles.draw(self._maps[0], chance[rows], GRADES, _SCALE)
        edges = _outline(tiles.outlines[outlined[rows]], self._slices.size.min())
        for ax in self._maps:
            ax.add_collection(LineCollection(list(edges), color=ORANGE, lw=1.8, zorder=3))
            ax.axis(self._extent)
        known = rows[~np.isnan(chance[rows])]
        if not len(known):
            return ["No block on this level has an estimate."]
        where = f"At z = {settings['level']}, the" if "level" in settings else "The"
        grade = f"{settings['cutoff']:g} {self._labels[1]}".strip()
        share = _percent(np.average(chance[known], weights=self._fills[known]))
        lines = [
            f"{where} outline holds {outlined[known].sum():,} of {counted(len(known), 'block')}. "
            f"In all, {share} of the ground is expected to be above {grade}.",
            f"No estimate for {counted(len(rows) - len(known), 'block')}."
            * (len(known) < len(rows)),
        ]
        if self._holes is not None:
            holes = self._holes[self._holes.block.isin(known)]
            ore, at = (holes.grade >= settings["cutoff"]).to_numpy(), holes.block.to_numpy()
            self._draw_holes(holes, ore, chance[at])
            lines.append(_comparison(ore, chance[at], outlined[at]))
        return lines

    def _draw_holes(self, holes: pd.DataFrame, ore: Any, chance: Array) -> None:
        size = np.clip((190 if self._stacked else 130) / np.sqrt(len(holes) or 1), 0.8, 6)
        for rows, colour in [(~ore, PALE), (ore, INK)]:
            self._maps[1].plot(holes.x[rows], holes.y[rows], "o", color=colour, ms=size, mew=0)
        tenth = np.minimum(chance * 10, 9).astype(np.int64)
        _, group, counts = np.unique(tenth, return_inverse=True, return_counts=True)
        said, found = (np.bincount(group, each) / counts for each in (chance, ore))
        self._test.scatter(
            said, found, 8 + 90 * counts / counts.max(initial=1), BLUE, lw=0, zorder=3
        )


def _chosen(options: Mapping[str, Any], settings: dict[str, Any], name: str) -> Any:
    return options[settings.get(name, next(iter(options)))]


def _by_name(local: Any, centres: pd.DataFrame) -> dict[str, LocalDistributions]:
    methods = {str(n): v for n, v in local.items()} if isinstance(local, Mapping) else {"": local}
    for each in methods.values() or [local]:
        require_type(each, "local", LocalDistributions, "local distributions, or a dict of them")
        places = each.table.reindex(columns=centres.columns)
        if not (places.index.equals(centres.index) and np.allclose(places, centres, 0, 1e-6)):
            raise InputError("The distributions must be those of the grid's blocks, in order.")
    return methods


def _placed(samples: pd.DataFrame, value: str | None, grid: Blocks) -> pd.DataFrame:
    """The x, y, `grade` and `block` (by position) of the samples that lie in the grid."""
    if value is None:
        raise InputError("Give value, the column that holds the blastholes' grades.")
    usable, places, grades = usable_rows(samples, value)
    blocks, rows = rows_inside(samples.iloc[usable], grid, "blasthole")
    if not len(rows):
        raise InputError("No blasthole lies in the grid. Are their coordinates the same kind?")
    if outside := len(usable) - len(set(rows)):
        message = f"Left out {counted(outside, 'blasthole')} outside the grid."
        warn(message, "samples left out", outside)
    x, y = places[rows, :2].T
    return pd.DataFrame({"x": x, "y": y, "grade": grades[rows], "block": blocks})


def _outline(polygons: Array, size: float) -> Array:
    """The sides, each as two ends, that belong to just one of these blocks."""
    sides = np.stack([polygons, np.roll(polygons, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    sides = sides[np.ptp(sides, axis=1).max(axis=1) > 1e-4 * size]
    middles = sides.mean(axis=1)
    shared = KDTree(middles).query_pairs(1e-4 * size, output_type="ndarray")
    return np.delete(sides, shared.ravel(), axis=0)


def _comparison(ore: Any, chance: Array, inside: Any) -> str:
    parts = [
        f"{name} the outline, {_percent(ore[rows])} of {counted(int(rows.sum()), 'sample')} are "
        f"above the cut-off ({_percent(chance[rows])} expected)."
        for name, rows in [("Inside", inside), ("Outside", ~inside)]
        if rows.any()
    ]
    return " ".join(parts) or "There are no samples on this level."


def _percent(shares: Any) -> str:
    return f"{100 * np.mean(shares):.0f} %"
