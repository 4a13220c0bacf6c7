"""How well blocks of each size stand for a solid."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.checks import require_choice, require_type
from orelab.core.errors import InputError
from orelab.core.values import round_step
from orelab.geometry.coordinates import AXES
from orelab.geometry.solids import Solid
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, legend, plain, with_unit
from orelab.plots.spatial.solids import draw_blocks, draw_outline
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget

_RULES = ("centre inside", "half inside", "any part inside", "proportions")
_SIDES = range(2, 17)  # Of a block, in cells.
_LEAST_CELLS = 400_000


class VolumeWidget(Widget):
    """The volume of a block model against its solid's, by block size and by the rule for coding.

    Blocks are cubes. The solid is cut once into small cells, by their centres, and each block's
    share of it is counted from those.

    Parameters
    ----------
    solid
        The `ol.Solid` to fill with blocks.
    axis
        The axis that the section on show cuts across: "x", "y" or "z".
    title
        The title of the section.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> wedge = ol.Solid.from_sections({0: [(0, 0), (97, 0), (0, 61)]}, ends=50)
    >>> errors = VolumeWidget(wedge).set(rule="any part inside").errors
    >>> bool((errors.volume > 0).all())
    True
    """

    def __init__(
        self, solid: Solid, axis: str = "y", *, title: str = "", length_unit: str = "m"
    ) -> None:
        self._title = title
        require_type(solid, "solid", Solid, "an ol.Solid")
        require_choice(axis, "axis", AXES)
        self._solid, self._axis, self._unit, self._volume = solid, axis, length_unit, solid.volume
        box = np.ptp(solid.vertices, axis=0).prod()
        self._cell = cell = round_step((box / _LEAST_CELLS) ** (1 / 3), 1) if box else 1
        self._cells = solid.grid(cell, points=1)
        inside = solid._rays.inside(self._cells.coordinates).reshape(
            self._cells.count or (), order="F"
        )
        if not inside.any():
            raise InputError(f"The solid is too thin for the widget's cells of {cell:g}.")
        self._sums = np.pad(inside.cumsum(0).cumsum(1).cumsum(2), (1, 0))
        self._errors = lru_cache(64)(self._errors_by_size)
        low, high = solid.bounds[axis]
        middle = cell * round((low + high) / 2 / cell)
        reach = cell * max(1, (high - low) // (2 * cell) - 1)
        blocks: Group = {
            "size": Slider("Block size", 5 * cell, _SIDES[0] * cell, _SIDES[-1] * cell, cell),
            "shift": Slider("Shift of grid", 0, 0, 10 * cell, cell),
        }
        coding: Group = {"rule": Choice("Keep by", _RULES[0], _RULES)}
        view: Group = {"position": Slider(axis, middle, middle - reach, middle + reach, cell)}
        super().__init__({"Blocks": blocks, "Coding": coding, "Section": view}, (10, 3.9))

    @property
    def errors(self) -> pd.DataFrame:
        """By block size: the error in `volume`, the `waste` taken and the ore `lost`.

        All are shares of the solid's volume, for the rule and the shift on show.
        """
        return self._errors(self.settings["rule"], self._in_cells("shift")).copy()

    def _in_cells(self, control: str) -> int:
        return round(self.settings[control] / self._cell)

    def _coded(self, rule: str, side: int, shift: int) -> tuple[Blocks, Array, Array]:
        """The grid, each block's share of the solid, and the share that the rule gives it."""
        grid = self._solid.grid(side * self._cell, 1, origin=shift * self._cell)
        starts = np.rint(np.subtract(grid.corner or 0, self._cells.corner or 0) / self._cell)
        walls = [
            (int(start) + side * np.arange(count + 1)).clip(0, most - 1)
            for start, count, most in zip(starts, grid.count or (), self._sums.shape, strict=True)
        ]
        counts = np.diff(np.diff(np.diff(self._sums[np.ix_(*walls)], axis=0), axis=1), axis=2)
        share = counts.ravel("F") / side**3
        if rule == "centre inside":
            return grid, share, self._solid._rays.inside(grid.coordinates).astype(np.float64)
        kept = {"half inside": share >= 0.5, "any part inside": share > 0}.get(rule, share)
        return grid, share, 1.0 * kept

    def _errors_by_size(self, rule: str, shift: int) -> pd.DataFrame:
        rows = {}
        for side in _SIDES:
            grid, share, kept = self._coded(rule, side, shift)
            sums = kept.sum(), (kept - share).clip(0).sum(), (share - kept).clip(0).sum()
            rows[side * self._cell] = np.array(sums) * grid.volume / self._volume - [1, 0, 0]
        table = pd.DataFrame.from_dict(rows, orient="index", columns=["volume", "waste", "lost"])
        return table.rename_axis("size")

    def _lay_out(self, figure: Figure) -> None:
        across, up = (each for each in AXES if each != self._axis)
        self._map = figure.add_axes(
            (0.07, 0.13, 0.29, 0.79), title=plain(self._title) or "Blocks and solid on section"
        )
        self._map.set(xlabel=with_unit(across, self._unit), ylabel=with_unit(up, self._unit))
        show_to_scale(self._map, self._solid.bounds[[across, up]].to_numpy())
        self._map.locator_params(nbins=4)
        self._total = figure.add_axes((0.44, 0.13, 0.23, 0.79), title="Error in the total volume")
        self._local = figure.add_axes((0.75, 0.13, 0.23, 0.79), title="Rock on the wrong side")
        self._total.axhline(0, color=GREY, lw=1)
        for ax in (self._total, self._local):
            ax.set(xlim=(0, (_SIDES[-1] + 1) * self._cell), ylabel="Share of the solid (%)")
            ax.set_xlabel(with_unit("Block size", self._unit))
            ax.grid(alpha=0.25)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        side, position = self._in_cells("size"), settings["position"]
        grid, _, kept = self._coded(settings["rule"], side, self._in_cells("shift"))
        if not (shape := self._solid.section(position, self._axis)).is_empty:
            draw_blocks(self._map, grid, kept, position, self._axis)
            draw_outline(self._map, shape)
        errors = 100 * self.errors
        now, scale = errors.iloc[_SIDES.index(side)], _round_up(errors.volume.abs().max())
        self._total.plot(errors.volume, ".-", color=INK, lw=1)
        self._total.plot(side * self._cell, now.volume, "o", color=INK, ms=9)
        self._total.set_ylim(-scale, scale)
        for name, label, colour, dashes in [
            ("waste", "waste taken", ORANGE, "-"),
            ("lost", "ore lost", BLUE, "--"),
        ]:
            self._local.plot(errors[name], color=colour, ls=dashes, label=label)
            self._local.plot(side * self._cell, now[name], "o", color=colour, ms=8)
        top = _round_up(errors[["waste", "lost"]].to_numpy().max())
        self._local.set_ylim(-0.03 * top, top)
        legend(self._local, "upper left")
        error = f"{now.volume:+z.1f}".replace("-", "−")
        return [
            f"{np.count_nonzero(kept):,} blocks hold {rounded(kept.sum() * grid.volume, 4)} "
            f"{self._unit}³, against the solid's {rounded(self._volume, 4)}: {error} %.",
            f"The waste taken is {now.waste:.0f} % of the solid, and the ore lost "
            f"{now.lost:.0f} %. Shares are counted on points {self._cell:g} {self._unit} apart.",
        ]


def _round_up(percent: float) -> float:
    """One of a few limits, so that the axes seldom change."""
    return float(25 * 2 ** np.ceil(np.log2(max(1.05 * percent, 25) / 25)))
