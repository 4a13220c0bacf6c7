"""What a sampling pattern buys, before any sample is taken."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import NullLocator

from orelab.core.arrays import Array
from orelab.core.checks import require_positive
from orelab.core.errors import counted, expecting
from orelab.estimation.engine.neighbours import find_neighbours
from orelab.estimation.engine.solver import Solver
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import COLOURS, GREY, INK, PALE, legend, with_unit
from orelab.resources.limits import lower_limit, probability_above
from orelab.samples.located import locate
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model, require_model

# The sampled lines, by their ends in a unit square.
_FLOOR, _ROOF, _MIDDLE = (0, 0, 1, 0), (0, 1, 1, 1), (0, 0.5, 1, 0.5)
_PATTERNS: dict[str, list[tuple[float, ...]]] = {
    "one level": [_FLOOR],
    "two levels": [_FLOOR, _ROOF],
    "levels and raises": [_FLOOR, _ROOF, (0, 0, 0, 1), (1, 0, 1, 1)],
    "with a sublevel": [_FLOOR, _ROOF, _MIDDLE],
}
_SPACINGS, _MOST_ON_A_LINE = (1, 2, 4, 8, 16, 32), 100


class SpacingWidget(Widget):
    """The confidence in one block of a vein, for any spacing of samples along its workings.

    The block lies between two levels of the mine, and lengths are in metres. No samples are needed,
    because the kriging variance depends on the model and on where the samples lie, and not on their
    grades.

    Parameters
    ----------
    model
        The variogram model of the grade, in the plane of the vein: x is along the strike, and y is
        up the dip.
    mean
        The grade at which the block is taken to be estimated. Errors are measured against it.
    unit
        The unit of the grade, for the text under the picture.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> widget = SpacingWidget(ol.Nugget(1) + ol.Spherical(1, 50), mean=2)
    >>> widget.set(spacing=16).variance > widget.set(spacing=2).variance
    True
    """

    def __init__(self, model: Model, mean: float, *, unit: str = "g/t", title: str = "") -> None:
        require_model(model, 2)
        self._model, self._mean, self._unit = model, require_positive(mean, "mean"), unit
        self._variance = lru_cache(4096)(self._kriging_variance)
        sampling: Group = {
            "pattern": Choice("Sampled", "two levels", tuple(_PATTERNS)),
            "spacing": Slider("Spacing", 2, _SPACINGS[0], _SPACINGS[-1], 1),
        }
        block: Group = {
            "length": Slider("Length", 60, 20, _MOST_ON_A_LINE, 10),
            "height": Slider("Height", 40, 10, 80, 10),
        }
        promise: Group = {"shortfall": Slider("Shortfall (%)", 15, 5, 50, 1)}
        super().__init__(
            {"Sampling": sampling, "Block": block, "What can be borne": promise}, (10, 3.8), title
        )

    @property
    def variance(self) -> float:
        """The kriging variance of the block on show."""
        return self._variance(
            *(self.settings[n] for n in ("pattern", "spacing", "length", "height"))
        )

    def _kriging_variance(
        self, pattern: str, spacing: float, length: float, height: float
    ) -> float:
        places = _places(pattern, spacing, length, height)
        samples = pd.DataFrame({"x": places[:, 0], "y": places[:, 1], "grade": self._mean})
        block = Blocks((0, 0), (length, height), 1, points=(20, 16))
        with expecting("samples merged"):
            located = locate(samples, "grade")
        # A new block needs 24 krigings, and krige would spend most of each on its table.
        solver = Solver(located, block, self._model, find_neighbours(located, block, None))
        return float(solver.solve(solver.near(slice(0, 1))).variance[0])

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.06, 0.13, 0.36, 0.79), title="The block and its samples")
        self._map.set(xlabel="Along strike (m)", ylabel="Up the dip (m)")
        show_to_scale(self._map, np.array([(0, 0), (_MOST_ON_A_LINE, 80)]))
        self._curves = ax = figure.add_axes((0.51, 0.13, 0.47, 0.79), xscale="log", ylim=(50, 100))
        ax.set(xlabel=with_unit("Sample spacing", "m"), ylabel="Confidence (%)", xlim=(0.9, 35))
        ax.set_title("The chance that the shortfall is bearable")
        ax.set_xticks(_SPACINGS, [str(spacing) for spacing in _SPACINGS])
        ax.xaxis.set_minor_locator(NullLocator())
        ax.grid(alpha=0.25)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        pattern, spacing, size = (
            settings["pattern"],
            settings["spacing"],
            (settings["length"], settings["height"]),
        )
        floor = self._mean * (1 - settings["shortfall"] / 100)
        for name, colour, dashes in zip(_PATTERNS, COLOURS, ("-", "--", "-.", ":"), strict=False):
            spacings = sorted({*_SPACINGS, spacing}) if name == pattern else _SPACINGS
            chances = probability_above(
                self._mean, [self._variance(name, s, *size) for s in spacings], floor
            )
            self._curves.plot(spacings, 100 * chances, color=colour, ls=dashes, lw=1.6, label=name)
        variance, places = self._variance(pattern, spacing, *size), _places(pattern, spacing, *size)
        chance = float(probability_above(self._mean, variance, floor))
        self._curves.plot(spacing, 100 * chance, "o", color=INK, ms=8)
        legend(self._curves, "lower left", ncols=2)
        self._map.add_patch(Rectangle((0, 0), *size, fc=PALE, ec=GREY, lw=0.5))
        self._map.plot(*places.T, "o", color=INK, ms=2.5)
        if np.isnan(variance):
            return ["The model is too smooth for samples this close together: add a nugget."]
        limit = float(lower_limit(self._mean, variance, 0.9))
        return [
            f"{counted(len(places), 'sample')} give a standard deviation of "
            f"{rounded(variance**0.5, 3)} {self._unit}.",
            f"A block estimated at {rounded(self._mean, 3)} has a {100 * chance:.0f} % chance of "
            f"at least {rounded(floor, 3)} {self._unit}, which is {settings['shortfall']:g} % "
            f"less. Its 90 % limit is {rounded(limit, 3)} {self._unit}.",
        ]


def _places(pattern: str, spacing: float, length: float, height: float) -> Array:
    """Samples at this spacing, centred on each line."""
    lines = []
    for start, end in np.reshape(_PATTERNS[pattern], (-1, 2, 2)) * np.array([length, height]):
        span = float(np.linalg.norm(end - start))
        count = max(1, round(span / spacing))
        along = 0.5 + (np.arange(count) - (count - 1) / 2) * spacing / span
        lines.append(start + along[:, None] * (end - start))
    return np.vstack(lines)
