"""The lognormal shortcut: the mining units of one block, and the curve of all the blocks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_per_axis, require_positive, require_type
from orelab.core.errors import InputError, counted, expecting, warn
from orelab.core.values import round_step, significant
from orelab.estimation import LocalDistributions
from orelab.geometry.block_model import BlockModel
from orelab.plots.common.columns import as_kriged
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, PALE, plain, with_unit
from orelab.resources.recovery import lognormal_shortcut, unit_variance
from orelab.samples.lognormal import lognormal_above
from orelab.samples.proportional import ProportionalEffect
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import fills, turned_box, whole_blocks
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.variography.dispersion import dispersion_variance
from orelab.variography.models import Model

_DIVISIONS, _BINS = (20, 10, 5, 4, 2, 1), 40
_LOOKS: dict[str, dict[str, Any]] = {
    "Shortcut": {"color": BLUE, "lw": 2},
    "Whole blocks": {"color": ORANGE, "lw": 1.4, "ls": "-."},
    "True units": {"color": INK, "lw": 1.4, "ls": "--"},
}


class ShortcutWidget(Widget):
    """Move the terms of the lognormal shortcut, and see the mining units that it forecasts.

    A mining unit is a block made smaller in plan, and its side is the one along the block's first
    axis, which is x in an upright grid. The result is in `units`.

    Parameters
    ----------
    blocks
        A frame with the `estimate` and `variance` of blocks of one size and tonnage, or an
        `ol.BlockModel` without sub-blocks.
    model
        The variogram model that they were kriged with.
    size
        For a frame only: the two or three sides of a block.
    truth
        A dict that gives, for each side of unit on offer, the `ol.distributions_within` the same
        blocks of the true units. By default six sides are on offer, with no truth.
    effect, ratio
        The proportional effect and the ratio that scales it, as in `ol.unit_variance`.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    unit
        The unit of the grades, for the labels and the text.
    value
        The grade's column. By default it is `estimate`, or else the only grade that has been
        estimated.

    Examples
    --------
    >>> import orelab as ol
    >>> blocks = pd.DataFrame({"estimate": [1.0, 3.0], "variance": 0.2})
    >>> widget = ShortcutWidget(blocks, ol.Spherical(1, 100), (20, 20))
    >>> widget.set(side=20, error=0, cutoff=2).units.above(2).proportion.tolist()
    [0.0, 1.0]
    """

    def __init__(
        self,
        blocks: pd.DataFrame | BlockModel,
        model: Model,
        size: Sequence[float] | None = None,
        truth: Mapping[float, LocalDistributions] | None = None,
        *,
        effect: ProportionalEffect | None = None,
        ratio: ArrayLike = 1,
        title: str = "",
        unit: str = "g/t",
        value: str | None = None,
    ) -> None:
        angles, self._fills = {}, fills(blocks)
        if isinstance(blocks, BlockModel):
            if size is not None:
                raise InputError("A block model knows the size of its blocks, so leave out size.")
            grid = whole_blocks(blocks, "blocks")
            size, angles = grid.size, grid.angles
        blocks = as_kriged(blocks, value)
        if size is None or np.shape(size) not in [(2,), (3,)]:
            raise InputError(f"size must be a block's two or three sides, not {size!r}.")
        box = require_per_axis(size, len(size), "size", require_positive)
        self._truth = _by_side(truth, blocks, box[0])
        sides = list(self._truth) or [f"{box[0] / n:g}" for n in _DIVISIONS]
        self._within = {side: _dispersion(model, float(side), box, angles) for side in sides}
        if effect is not None and abs(model.sill - 1) > 1e-6:
            raise InputError(f"With an effect, the model's sill must be 1, not {model.sill:g}.")
        self._whole = lognormal_shortcut(blocks, 0 * unit_variance(blocks, 0, effect, ratio=ratio))
        self._blocks, self._effect, self._ratio = blocks.copy(), effect, ratio
        self._title, self._unit, self._shares = title, unit, self._tonnage_shares()
        means, count = self._whole.mean().to_numpy(), np.count_nonzero(self._shares)
        self._ranked = np.argsort(np.where(self._shares, means, np.inf), kind="stable")[:count]
        mean = float(self._overall(means[self._ranked]))
        if mean <= 0:
            raise InputError("The shortcut needs some estimates above zero.")
        top = significant(max(2 * mean, 1.5 * float(np.quantile(means[self._ranked], 0.99))), 2)
        self._levels, step = np.linspace(0, top, _BINS + 1), round_step(top, 100)
        self._tables = {side: self._table(each) for side, each in self._truth.items()}
        self._whole_table, self._forecast = self._table(self._whole), remembered(self._shortcut, 8)
        mining: Group = {
            "side": Choice("Unit side", sides[len(sides) // 3], tuple(sides)),
            "cutoff": Slider("Cut-off", significant(step * round(mean / step), 6), 0, top, step),
        }
        terms: Group = {
            "shape": Slider("Shape f", 1, 0, 3, 0.01),
            "error": Slider("Times σ²e", 1, 0, 3, 0.05),
        }
        shown: Group = {"block": Slider("Percentile", 50, 0, 100, 1)}
        groups = {"Mining": mining, "Variance of the units": terms, "Block, poor to rich": shown}
        super().__init__(groups, (10, 3.6))

    @property
    def units(self) -> LocalDistributions:
        """The distribution of mining units in each block, at the present settings."""
        return self._shortcut(*_terms(self.settings))[0]

    def _tonnage_shares(self) -> Array:
        """Each block's share of the tonnes. All curves rest on the same blocks."""
        known = np.isfinite([each.mean() for each in (self._whole, *self._truth.values())])
        usable = np.asarray(known.all(axis=0))
        if not usable.any():
            raise InputError("No block has an estimate, a variance and, if one is given, a truth.")
        if missing := int((~usable).sum()):
            message = f"Left out {counted(missing, 'block')} with no estimate, variance or truth."
            warn(message, "blocks left out", missing)
        return usable * self._fills / self._fills[usable].sum()

    def _overall(self, table: Any) -> Array:
        """The mean by tonnes over the last axis, along which the blocks run from poor to rich."""
        return np.asarray(np.average(table, axis=-1, weights=self._fills[self._ranked]))

    def _table(self, local: LocalDistributions, levels: ArrayLike | None = None) -> Array:
        """The proportion and the metal, by cut-off and by block from poor to rich."""
        cutoffs = self._levels if levels is None else np.ravel(levels)
        found = np.array([local._above(np.full(len(local), level)) for level in cutoffs])
        return found[:, :, self._ranked].swapaxes(0, 1)

    def _shortcut(self, side: str, shape: float, error: float) -> tuple[LocalDistributions, Array]:
        within = self._within[side]
        with expecting("estimates raised"):  # The constructor has said so.
            # unit_variance would refuse a σ² scaled beyond what a sill of 1 allows, so scale after.
            with_f, errors = (
                unit_variance(self._blocks, within, self._effect, ratio=self._ratio, shape=f)
                for f in (shape, 0)
            )
            units = lognormal_shortcut(self._blocks, (with_f - errors) + error * errors)
        return units, self._table(units)

    def _lay_out(self, figure: Figure) -> None:
        labels = [
            ("One block", "Grade of a unit", "Share of the block in each bin (%)"),
            ("All blocks: tonnes", "Cut-off", "Tonnes above the cut-off (%)"),
            ("All blocks: grade", "Cut-off", with_unit("Grade above the cut-off", self._unit)),
        ]
        top = self._levels[-1]
        self._axes = [figure.add_axes((0.06 + n / 3, 0.14, 0.262, 0.69)) for n in range(3)]
        for ax, (title, across, up) in zip(self._axes, labels, strict=True):
            ax.set(title=title, xlabel=with_unit(across, self._unit), ylabel=up, xlim=(0, top))
        for ax, height in zip(self._axes, (20, 102, 1.4 * top), strict=True):
            ax.set_ylim(0, height)
            ax.tick_params(labelsize=9)  # Or the ticks depend on the style when they are redrawn.
        names = list(_LOOKS)[: 3 if self._truth else 2]
        handles = [Line2D([], [], label=name.lower(), **_LOOKS[name]) for name in names]
        figure.legend(handles=handles, loc="upper right", ncols=3, borderaxespad=0.3)
        figure.text(0.01, 0.97, plain(self._title), va="top", size=11)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        side, cutoff = settings["side"], settings["cutoff"]
        curves = {
            "Shortcut": self._forecast(*_terms(settings)),
            "Whole blocks": (self._whole, self._whole_table),
        }
        if self._truth:
            curves["True units"] = self._truth[side], self._tables[side]
        rank, totals = round(settings["block"] / 100 * (len(self._ranked) - 1)), []
        for name, (local, table) in curves.items():
            tonnes, metal = self._overall(table)
            self._axes[1].plot(self._levels, 100 * tonnes, **_LOOKS[name])
            grade = metal / np.where(tonnes > 0, tonnes, np.nan)
            self._axes[2].plot(self._levels, grade, **_LOOKS[name])
            totals.append(f"{name}: {self._ore(*self._overall(self._table(local, cutoff))[:, 0])}.")
        for ax in self._axes:
            ax.axvline(cutoff, color=GREY, lw=1)
        return [self._draw_block(curves["Shortcut"][0], rank, side, cutoff), " ".join(totals)]

    def _draw_block(self, units: LocalDistributions, rank: int, side: str, cutoff: float) -> str:
        row, ax = units.table.iloc[self._ranked[rank]], self._axes[0]
        edges = np.linspace(0, self._levels[-1], 10 * _BINS + 1)
        shares = -1000 * np.diff(lognormal_above(row.estimate, row.log_variance, edges)[0])
        grades, highest = (edges[1:] + edges[:-1]) / 2, min(shares.max(), 90)
        if self._truth:
            found = -100 * np.diff(self._tables[side][0, :, rank])
            ax.stairs(found, self._levels, fill=True, color=PALE)
            outline: dict[str, Any] = {**_LOOKS["True units"], "lw": 1}
            ax.stairs(found, self._levels, **outline)
            highest = max(highest, found.max())
        ax.plot(grades, shares, **_LOOKS["Shortcut"])
        ax.fill_between(grades, shares, where=list(grades >= cutoff), color=BLUE, alpha=0.2, lw=0)
        ax.axvline(row.estimate, **_LOOKS["Whole blocks"])
        ax.set_ylim(0, next((top for top in (25, 50) if highest <= top), 102))
        ore = self._ore(*map(float, lognormal_above(row.estimate, row.log_variance, cutoff)))
        return (
            f"Block {row.name}: estimate {rounded(row.estimate, 3)}, "
            f"D² {rounded(self._within[side], 3)}, variance of units "
            f"{rounded(row.unit_variance, 3)}. Ore: {ore}."
        )

    def _ore(self, share: float, metal: float) -> str:
        if share < 5e-4:
            return "under 0.05 %" if share else "none"
        return f"{100 * share:.1f} % at {rounded(metal / share, 3)} {self._unit}".rstrip()


def _terms(settings: dict[str, Any]) -> tuple[str, float, float]:
    return settings["side"], settings["shape"], settings["error"]


def _dispersion(model: Model, side: float, box: Sequence[float], angles: dict[str, float]) -> float:
    scale = min(round(side / box[0], 5), 1)  # The side was rounded to make its label.
    unit = scale * box[0], scale * box[1], *box[2:]
    return dispersion_variance(model, turned_box(unit, angles), turned_box(box, angles))


def _by_side(truth: Any, blocks: pd.DataFrame, longest: float) -> dict[str, LocalDistributions]:
    number_column(blocks, "estimate", "the blocks")
    require_type(truth, "truth", (Mapping, type(None)), "a dict of distributions by unit side")
    for side, local in (truth or {}).items():
        if require_positive(side, "A side in truth") > longest:
            raise InputError(f"truth has units of side {side:g}, in blocks of side {longest:g}.")
        require_type(local, "Each truth", LocalDistributions, "from ol.distributions_within")
        if not local.table.index.equals(blocks.index):
            raise InputError("Each truth needs the same rows as the blocks, in the same order.")
    return {f"{side:g}": truth[side] for side in sorted(truth or {})}
