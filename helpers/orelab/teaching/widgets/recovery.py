"""Forecasts of what mining units of any size recover, against the true units."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure

from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, expecting
from orelab.core.labels import Weights, weights_in
from orelab.core.values import round_step
from orelab.geometry.averaging import average
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, PALE, legend, with_unit
from orelab.resources.gaussian_model import discrete_gaussian, uniform_conditioning
from orelab.resources.support import affine_correction, indirect_lognormal_correction
from orelab.resources.tonnage import grade_tonnage
from orelab.samples.anamorphosis import Anamorphosis
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import fills, require_plan, turned_box, whole_blocks
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.variography.dispersion import dispersion_variance
from orelab.variography.models import Model, require_model

_CORRECTIONS = {"affine": affine_correction, "indirect lognormal": indirect_lognormal_correction}
_METHODS = (*_CORRECTIONS, "discrete Gaussian", "uniform conditioning")
_ORE = ListedColormap([PALE, INK]).with_extremes(bad="white")
_LINES = ((INK, "-"), (ORANGE, ":"), (BLUE, "--"))


class RecoveryWidget(Widget):
    """Forecasts of the ore that mining units of several sizes recover, against the true units.

    It opens on the last grid, with a cut-off near the mean.

    Parameters
    ----------
    samples
        A frame with the samples' grades.
    value
        The column of grades, in the samples and in the truth.
    truth
        A frame of true grades, on nodes that are much finer than the units.
    model
        A 2D variogram model. Only its shape matters: its sill is taken to be the variance of the
        samples.
    panels
        The kriged panels: a result of `ol.krige`, or an `ol.BlockModel` without sub-blocks.
    grids
        A dict of 2D grids of mining units by label. Each is an `ol.Blocks`, or an `ol.BlockModel`
        without sub-blocks.
    weights
        The samples' declustering weights, as the name of a column or one for each sample. By
        default all are equal.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, truth = map(ol.datasets.load, ["walker_lake", "walker_lake_exhaustive"])
    >>> model, panels = ol.Spherical(1, 40), pd.DataFrame({"estimate": [200, 400]})
    >>> grids = {10: ol.Blocks((0.5, 0.5), 10, (26, 30))}
    >>> RecoveryWidget(samples, "v", truth, model, panels, grids).table.index.tolist()
    ['true units', 'kriged panels', 'discrete Gaussian']
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        truth: pd.DataFrame,
        model: Model,
        panels: pd.DataFrame | BlockModel,
        grids: Mapping[Any, Blocks | BlockModel],
        *,
        weights: Weights | None = None,
        unit: str = "g/t",
    ) -> None:
        require_model(model, 2)
        require_type(grids, "grids", Mapping, "a dict of ol.Blocks by label")
        if not grids or not all(isinstance(grid, Blocks | BlockModel) for grid in grids.values()):
            raise InputError("grids needs one ol.Blocks or more, by label.")
        self._grades = number_column(samples, value, "the samples")
        self._weights = None if weights is None else weights_in(samples, weights)
        self._shape, self._unit = Anamorphosis(self._grades, self._weights), unit
        column, self._fills = "estimate", fills(panels)
        if isinstance(panels, BlockModel):
            whole_blocks(panels, "panels")
            panels, column = panels.table, value if value in panels.table else column
        self._panels = pd.DataFrame({"estimate": number_column(panels, column, "the panels")})
        named = {str(label): whole_blocks(grid, "A grid") for label, grid in grids.items()}
        self._plans = {name: require_plan(grid) for name, grid in named.items()}
        self._truths = {name: average(truth, value, grid) for name, grid in named.items()}
        self._factors = {
            name: dispersion_variance(model, turned_box(grid.size, grid.angles)) / model.sill
            for name, grid in named.items()
        }
        top = min(float(each.quantile(0.98)) for each in self._truths.values())
        step = round_step(top := max(top, self._shape.mean), 30)
        cutoff = step * round(self._shape.mean / step)
        self._cutoffs = step * np.arange(np.ceil(top / step) + 1)
        self._curves, names = remembered(self._curves_of, 64), tuple(named)
        mining: Group = {
            "size": Choice("Unit size", names[-1], names),
            "cutoff": Slider("Cut-off", cutoff, 0, float(self._cutoffs[-1]), step),
        }
        forecast: Group = {"method": Choice("Method", "discrete Gaussian", _METHODS)}
        super().__init__({"Mining": mining, "Forecast": forecast}, (10, 3.7))

    @property
    def table(self) -> pd.DataFrame:
        """The ore at the cut-off on show, with `tonnes` in per cent of the ground."""
        return self._table(self.settings)

    def _table(self, settings: dict[str, Any]) -> pd.DataFrame:
        found = self._curves(settings["size"], settings["method"], (settings["cutoff"],))
        return pd.concat(found.values()).set_axis(list(found))

    def _curves_of(
        self, size: str, method: str, cutoffs: tuple[float, ...]
    ) -> dict[str, pd.DataFrame]:
        def curve(grades: Any, shares: Any = None) -> pd.DataFrame:
            held = np.isfinite(grades) * (1 if shares is None else np.nan_to_num(shares))
            return grade_tonnage(grades, 100 * held / held.sum(), cutoffs)

        factor, estimates, parts = self._factors[size], self._panels.estimate, self._fills
        variance = factor * self._shape.variance
        # The poorest panels have no ore to share out, whatever is done with them.
        with expecting("estimates raised", "panels left whole"):
            if method in _CORRECTIONS:
                correct: Any = _CORRECTIONS[method]
                forecast = curve(correct(self._grades, factor, self._weights), self._weights)
            elif method == "discrete Gaussian":
                forecast = discrete_gaussian(self._shape, variance, cutoffs, tonnes=100)
            else:
                local = uniform_conditioning(self._panels, self._shape, variance)
                forecast = local.grade_tonnage(
                    100 * parts / parts[estimates.notna()].sum(), cutoffs
                )
            true = curve(self._truths[size])
            return {"true units": true, "kriged panels": curve(estimates, parts), method: forecast}

    def _lay_out(self, figure: Figure) -> None:
        left, right, bottom, top = np.array([each.extent for each in self._plans.values()]).T
        self._map = figure.add_axes((0.055, 0.14, 0.245, 0.77), title="True ore, in black")
        self._map.set(xlim=(left.min(), right.max()), ylim=(bottom.min(), top.max()))
        frame_map(self._map, "m", upright=True)
        last = float(self._cutoffs[-1])
        self._axes = {}
        for column, start, label, most in [
            ("tonnes", 0.385, "Ore (% of the ground)", 102),
            ("grade", 0.73, with_unit("Grade of the ore", self._unit), 1.35 * last),
        ]:
            ax = figure.add_axes((start, 0.14, 0.25, 0.77), xlim=(0, last), ylim=(0, most))
            ax.set(xlabel=with_unit("Cut-off", self._unit), ylabel=label)
            ax.grid(alpha=0.25)
            self._axes[column] = ax

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        size, cutoff = settings["size"], settings["cutoff"]
        true = self._truths[size].to_numpy()
        self._plans[size].draw(self._map, (true >= cutoff) + 0 * true, _ORE, Normalize(0, 1))
        curves = self._curves(size, settings["method"], tuple(self._cutoffs))
        for column, ax in self._axes.items():
            ax.axvline(cutoff, color=GREY, lw=1, ymin=0.24 * (column == "grade"))
            for (name, curve), (colour, dashes) in zip(curves.items(), _LINES, strict=True):
                ax.plot(self._cutoffs, curve[column], color=colour, ls=dashes, lw=1.6, label=name)
        legend(ax, "lower right")
        ore = (
            f"{name} {share:.1f} % at {rounded(grade, 3)} {self._unit}".strip()
            if share >= 0.05
            else f"{name} none"
            for name, share, grade in self._table(settings)[["tonnes", "grade"]].itertuples()
        )
        return [
            f"Ore: {'; '.join(ore)}.",
            f"Variance of the units over that of the samples: {self._factors[size]:.2f} by the "
            f"model, and {np.nanvar(true) / self._shape.variance:.2f} in truth.",
        ]
