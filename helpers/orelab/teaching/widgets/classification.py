"""How the choice of criteria, and of confidence, moves tonnes between the classes."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import require_columns, require_number, require_positive
from orelab.core.errors import InputError
from orelab.core.values import round_step
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.columns import as_kriged
from orelab.plots.common.style import CLASS_COLOURS, legend, thousands
from orelab.plots.resources.classes import class_key, draw_classes
from orelab.plots.spatial.slices import Slices, frame_slice
from orelab.resources.classification import class_bodies, classify, ranks_of, remove_spots
from orelab.resources.outcomes import moving_precision
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.grids import fills, whole_blocks
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget

_CRITERIA = ("spacing", "efficiency", "precision", "lowest of the three")
Window = int | Sequence[int]


class ClassificationWidget(Widget):
    """Resource classes by drill spacing, kriging efficiency and simulated precision, side by side.

    Parameters
    ----------
    blocks
        The `ol.Blocks`, or an `ol.BlockModel` without sub-blocks.
    kriged
        A frame with the `estimate`, `efficiency` and `spacing` of each block, or a block model with
        those columns for one grade.
    realisations
        A frame of simulated grades, with a row for each block and a column for each realisation.
    windows
        The parcels that are mined in a quarter and in a year, each in blocks, as for
        `ol.moving_precision`.
    spacings
        The widest drill spacings of Measured, Indicated and Inferred, at which the controls start.
        Every criterion ends Inferred at the last of these.
    cutoff
        The lowest estimate that counts as ore.
    tonnes
        The mass of one whole block. A partly filled block has its share, by volume.
    samples
        A frame of samples, to draw on the map.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    value
        The grade's column in `kriged`. By default it is `estimate`, or else the only grade that has
        been estimated.

    Examples
    --------
    >>> import orelab as ol
    >>> grid = ol.Blocks((0, 0), 10, (2, 1))
    >>> kriged = grid.to_frame().assign(estimate=2.0, efficiency=0.9, spacing=[10, 40])
    >>> drawn = pd.DataFrame([[1.9, 2.1], [2.0, 2.0]])
    >>> widget = ClassificationWidget(grid, kriged, drawn, (1, 3), (12, 25, 50), 1, 2700)
    >>> widget.classes.tolist()
    ['Measured', 'Inferred']
    """

    def __init__(
        self,
        blocks: Blocks | BlockModel,
        kriged: pd.DataFrame | BlockModel,
        realisations: pd.DataFrame,
        windows: tuple[Window, Window],
        spacings: tuple[float, float, float],
        cutoff: float,
        tonnes: float,
        samples: pd.DataFrame | None = None,
        *,
        title: str = "",
        value: str | None = None,
    ) -> None:
        whole_blocks(blocks, "blocks")  # The parcels and the spots are counted in whole blocks.
        self._slices, kriged = Slices(blocks, None, samples), as_kriged(kriged, value)
        require_columns(kriged, ["estimate", "efficiency", "spacing"], "the kriged blocks")
        if not kriged.index.equals(blocks.index) or len(windows) != 2 or len(spacings) != 3:
            raise InputError("Give a kriged row for each block, two windows and three spacings.")
        self._blocks, self._kriged, self._bench = blocks, kriged, self._slices.fullest("z")
        ore = kriged.estimate.to_numpy() >= require_number(cutoff, "cutoff")
        self._ore = ore * fills(blocks) * require_positive(tonnes, "tonnes")

        @lru_cache(64)
        def precisions(confidence: float) -> list[pd.Series[float]]:
            tables = (
                moving_precision(realisations, blocks, w, confidence=confidence) for w in windows
            )
            return [table.precision for table in tables]

        self._precisions = precisions
        precisions(0.9)  # Bad input is refused here, not under the picture.
        controls = _controls([require_positive(s, "spacings") for s in spacings])
        super().__init__(controls, (10, 4), title)

    @property
    def classes(self) -> pd.Series[Any]:
        """The class of each block on the map."""
        return self._schemes(self.settings)[self.settings["criterion"]]

    def _schemes(self, settings: dict[str, Any]) -> dict[str, pd.Series[Any]]:
        spacing, efficiency = self._kriged.spacing, self._kriged.efficiency
        inferred = (spacing <= settings["inferred"]) & self._kriged.estimate.notna()
        quarter, year = self._precisions(settings["confidence"] / 100)
        tests = [
            (spacing <= settings["measured"], spacing <= settings["indicated"]),
            (efficiency >= settings["high"], efficiency >= settings["low"]),
            (quarter <= settings["tolerance"] / 100, year <= settings["tolerance"] / 100),
        ]
        tests.append((np.all(tests, axis=0)[0], np.all(tests, axis=0)[1]))
        window = int(settings["smoothing"])
        return {
            name: remove_spots(
                classify(measured=measured, indicated=indicated, inferred=inferred),
                self._blocks,
                window,
            )
            for name, (measured, indicated) in zip(_CRITERIA, tests, strict=True)
        }

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.06, 0.13, 0.32, 0.79))
        self._map.set_title(self._slices.title("z", self._bench))
        frame_slice(self._map, self._slices, "z", "m")
        self._bars = ax = figure.add_axes((0.53, 0.13, 0.44, 0.79), ylim=(3.6, -1))
        ax.set(xlim=(0, self._ore.sum() / 1000 or 1), title="Ore in each class, by criterion")
        ax.set_xlabel("Rock at or above the cut-off (thousand tonnes)")
        ax.set_yticks(range(len(_CRITERIA)), _CRITERIA)
        ax.xaxis.set_major_formatter(thousands())
        legend(ax, "upper center", handles=class_key(), ncols=4, handlelength=1, columnspacing=1)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        schemes = self._schemes(settings)
        ore = {name: np.bincount(ranks_of(c), self._ore, 4)[::-1] for name, c in schemes.items()}
        for row, amounts in enumerate(ore.values()):
            widths, colours = amounts / 1000, CLASS_COLOURS([3, 2, 1, 0])
            self._bars.barh(row, widths, 0.6, widths.cumsum() - widths, color=colours)
        chosen = settings["criterion"]
        draw_classes(self._map, self._slices, "z", self._bench, schemes[chosen])
        bodies = class_bodies(schemes[chosen], self._blocks).bodies
        totals = (f"{n} {rounded(t, 2)} t" for n, t in zip(bodies.index, ore[chosen], strict=False))
        return [
            f"The map is by {chosen}. Ore: {', '.join(totals)}.",
            f"Separate bodies: {', '.join(f'{name} {count}' for name, count in bodies.items())}.",
        ]


def _controls(spacings: Sequence[float]) -> dict[str, Group]:
    step = round_step(max(spacings), 50)
    names = ("measured", "indicated", "inferred")
    return {
        "Widest drill spacing": {
            name: Slider(name.title(), start, min(step, start), 2 * max(spacings), step)
            for name, start in zip(names, spacings, strict=True)
        },
        "Least kriging efficiency": {
            "high": Slider("Measured", 0.85, 0, 1, 0.05),
            "low": Slider("Indicated", 0.65, 0, 1, 0.05),
        },
        "Precision of a quarter or a year (%)": {
            "tolerance": Slider("Within ±", 15, 5, 40, 1),
            "confidence": Slider("Confidence", 90, 50, 98, 1),
        },
        "Map": {
            "criterion": Choice("Classify by", _CRITERIA[0], _CRITERIA),
            "smoothing": Choice("Spot window", "1", ("1", "3", "5")),
        },
    }
