"""What smaller blocks do to the true grades, and fail to do to their estimates."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from orelab.core.checks import require_not_negative, require_type
from orelab.core.errors import InputError, expecting
from orelab.core.values import round_step
from orelab.estimation import Search, krige
from orelab.geometry.averaging import average
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import GRADES, INK, with_unit
from orelab.plots.resources.smoothing import draw_outlines
from orelab.resources.smoothing import conditional_bias
from orelab.samples.located import locate
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import require_plan, whole_blocks
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model, require_model

_BINS = 16


class SupportWidget(Widget):
    """True and kriged blocks side by side, for several sizes of block.

    Parameters
    ----------
    samples
        A frame with `x`, `y` and the grade.
    value
        The column of grades, in the samples and in the truth.
    truth
        A frame of true grades, on nodes that are much finer than the blocks.
    model
        The 2D variogram model to krige with.
    grids
        A dict of 2D grids by label. Each is an `ol.Blocks`, or an `ol.BlockModel` without
        sub-blocks. The last is shown first.
    cutoff
        The cut-off at which the control starts.
    unit
        The unit of the grades, for the labels and the text.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, truth = map(ol.datasets.load, ["walker_lake", "walker_lake_exhaustive"])
    >>> grids = {side: ol.Blocks((0.5, 0.5), side, 200 // side) for side in (10, 20)}
    >>> widget = SupportWidget(samples, "v", truth, ol.Spherical(90_000, 40), grids, cutoff=300)
    >>> len(widget.set(size=10).blocks)
    400
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        truth: pd.DataFrame,
        model: Model,
        grids: Mapping[Any, Blocks | BlockModel],
        *,
        cutoff: float,
        unit: str = "g/t",
    ) -> None:
        require_model(model, 2)
        require_type(grids, "grids", Mapping, "a dict of ol.Blocks by label")
        if locate(samples, value).dimension != 2 or not grids:
            raise InputError("The widget needs 2D samples and at least one grid.")
        self._samples, self._value, self._model, self._unit = samples, value, model, unit
        self._grids = {str(label): whole_blocks(grid, "A grid") for label, grid in grids.items()}
        self._truths = {name: average(truth, value, grid) for name, grid in self._grids.items()}
        self._plans = {name: require_plan(grid) for name, grid in self._grids.items()}
        self._kriged = remembered(self._krige, 64)
        top = max(float(each.quantile(0.995)) for each in self._truths.values())
        step = round_step(top := max(top, require_not_negative(cutoff, "cutoff")), 40)
        self._top, names = step * float(np.ceil(top / step)), tuple(self._grids)
        estimation: Group = {
            "size": Choice("Block size", names[-1], names),
            "samples": Slider("Samples", 16, 1, 24, 1),
        }
        mining: Group = {"cutoff": Slider("Cut-off", cutoff, 0, self._top, step)}
        super().__init__({"Estimation": estimation, "Mining": mining}, (10, 3.7))

    @property
    def blocks(self) -> pd.DataFrame:
        """The result of `krige` for the blocks on show, with their `truth`."""
        return self._kriged(self.settings["size"], round(self.settings["samples"])).copy()

    def _krige(self, size: str, count: int) -> pd.DataFrame:
        with expecting("negative estimates"):  # They count in the errors, as they should.
            blocks = krige(
                self._samples, self._value, self._grids[size], self._model, Search(count)
            )
        return blocks.assign(truth=self._truths[size])

    def _lay_out(self, figure: Figure) -> None:
        left, right, bottom, top = np.array([each.extent for each in self._plans.values()]).T
        self._maps, self._scale = [], Normalize(0, self._top)
        for start, title in [(0.055, "True blocks"), (0.325, "Kriged blocks")]:
            ax = figure.add_axes((start, 0.14, 0.245, 0.77), title=title)
            ax.set(xlim=(left.min(), right.max()), ylim=(bottom.min(), top.max()))
            frame_map(ax, "m", upright=True)
            self._maps.append(ax)
        self._maps[1].set_ylabel("")
        self._maps[1].tick_params(labelleft=False)
        bar, grade = figure.add_axes((0.58, 0.14, 0.012, 0.77)), with_unit("Grade", self._unit)
        figure.colorbar(ScalarMappable(self._scale, GRADES), cax=bar, label=grade)
        self._spread = figure.add_axes(
            (0.73, 0.14, 0.255, 0.77), title="Histograms and the cut-off"
        )
        counts = (np.histogram(t.dropna(), _BINS, (0, self._top))[0] for t in self._truths.values())
        tallest = max(100 * each.max() / max(each.sum(), 1) for each in counts)
        self._spread.set(xlabel=grade, ylabel="Share (%)", xlim=(0, self._top))
        self._spread.set_ylim(0, 1.2 * tallest)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        blocks, cutoff = self.blocks, settings["cutoff"]
        for ax, column in zip(self._maps, ("truth", "estimate"), strict=True):
            grades = blocks[column].to_numpy()
            self._plans[settings["size"]].draw(ax, grades, GRADES, self._scale)
        known = blocks.dropna(subset=["truth", "estimate"])
        found = conditional_bias(known.estimate, known.truth, cutoff).iloc[0]
        sets = {"true": known.truth.to_numpy(), "kriged": known.estimate.to_numpy()}
        draw_outlines(self._spread, sets, np.linspace(0, self._top, _BINS + 1))
        self._spread.axvline(cutoff, color=INK, lw=1, ymax=0.8)
        true, kriged = (self._grade(each.std()) for each in sets.values())
        ore = known.truth[known.truth >= cutoff]
        lines = [
            f"Standard deviation: true blocks {true}, kriged blocks {kriged}. "
            f"Root mean squared error {self._grade(found.error)}; slope {found.slope:.2f}.",
            f"Knowing the truth, you would mine {100 * len(ore) / len(known):.0f} % of the ground"
            + (f" at {self._grade(ore.mean())}." if len(ore) else "."),
        ]
        if not found.selected:
            return [*lines, "No estimate reaches the cut-off."]
        return [
            *lines,
            f"On the estimates you mine {100 * found.selected:.0f} %, expect "
            f"{self._grade(found.promised)} and get {self._grade(found.delivered)}.",
        ]

    def _grade(self, grade: float) -> str:
        return f"{rounded(grade, 3)} {self._unit}".strip()
