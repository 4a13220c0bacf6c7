"""What asking for more confidence costs, in one block and in the whole inventory."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.checks import require_not_negative, require_probability, require_type
from orelab.core.errors import InputError, counted
from orelab.core.values import round_step, significant
from orelab.geometry.block_model import BlockModel, table_of
from orelab.plots.spatial.slices import plan_of
from orelab.resources.columns import grade_name
from orelab.resources.inventory import checked_blocks, limits_of
from orelab.resources.limits import DISTRIBUTIONS, probability_above
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import metal_amount, rounded
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets._confidence_figure import ConfidenceFigure, ranked


class ConfidenceWidget(Widget):
    """What asking for more confidence costs, in one block and in the whole inventory.

    Blocks on one level of a grid are shown as a map. Any others are ranked by grade.

    Parameters
    ----------
    blocks
        A frame with `estimate`, `variance`, `tonnes` and perhaps `tonnes_variance`, or an
        `ol.BlockModel` with a grade, its variance, and `tonnes` or a `density`.
    cutoff
        The cut-off at which the control starts. By default it is about a quarter of the highest
        grades.
    confidence
        The probability at which the control starts, between 0 and 1.
    block
        The label of the block whose distribution is shown first. By default it is one of middling
        grade.
    unit
        The unit of the grades, for the labels and the text.
    metal
        What the grades measure, for the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    value
        The grade's column. By default it is `estimate`, or else the only grade that has been
        estimated.

    Examples
    --------
    >>> blocks = pd.DataFrame({"estimate": [6, 20], "variance": [9, 25], "tonnes": [500, 1000]})
    >>> ConfidenceWidget(blocks, cutoff=5).set(confidence=0.7).ore.round(2)
       grade  tonnes    metal
    1  17.38  1000.0  17378.0
    """

    def __init__(
        self,
        blocks: pd.DataFrame | BlockModel,
        cutoff: float | None = None,
        confidence: float = 0.7,
        *,
        block: Any = None,
        unit: str = "g/t",
        metal: str = "gold",
        length_unit: str = "m",
        title: str = "",
        value: str | None = None,
    ) -> None:
        require_type(
            blocks, "blocks", (pd.DataFrame, BlockModel), "a DataFrame or an ol.BlockModel"
        )
        given = table_of(blocks)
        table = checked_blocks(given.reset_index(drop=True), grade_name(blocks, value))
        known = blocks.take(table.index.to_numpy())
        grid = plan_of(known) if {"x", "y"} <= set(given.columns) else None
        self._grid = grid if grid and grid.filled > 0.1 else None
        self._blocks = table = table.set_axis(given.index[table.index])
        self._unit, self._metal, self._length_unit = unit, metal, length_unit
        if not (table.estimate * table.tonnes).max() > 0:
            raise InputError("No block has both tonnes and a grade above zero.")
        self._limits = remembered(partial(limits_of, table), 1)
        top = float(table.estimate[table.estimate > 0].quantile(0.995))
        step = round_step(top, 60)
        cutoff = (
            significant(top / 4, 1) if cutoff is None else require_not_negative(cutoff, "cutoff")
        )
        top = significant(step * np.ceil(max(top, cutoff) / step), 10)
        self._cutoffs = np.linspace(0, top, 121)
        level = require_probability(confidence, "confidence")
        inventory: Group = {
            "confidence": Slider("Confidence", level, min(level, 0.05), max(level, 0.99), 0.01),
            "cutoff": Slider("Cut-off", cutoff, 0, top, step),
        }
        errors: Group = {
            "distribution": Choice("Distribution", "normal", DISTRIBUTIONS),
            "block": self._block_choice(block),
        }
        groups = {"What to report": inventory, "The blocks' errors": errors}
        super().__init__(groups, (10, 4.0), title)

    @property
    def ore(self) -> pd.DataFrame:
        """The `block_limits` of the blocks that stay in at the present settings."""
        settings = self.settings
        limits, _ = self._limits(settings["confidence"], settings["distribution"])
        return limits[limits.grade >= settings["cutoff"]].copy()

    def _block_choice(self, block: Any) -> Choice:
        """A list of the blocks; of many, a spread from the richest to the poorest."""
        labels, rows = [str(label) for label in self._blocks.index], ranked(self._blocks)[0]
        if block is not None and str(block) not in labels:
            raise InputError(f"No estimated block has the label {block!r}.")
        first = rows[len(rows) // 2] if block is None else labels.index(str(block))
        if len(set(labels)) < len(labels):
            labels = [f"{label} (row {row})" for row, label in enumerate(labels)]
        self._rows = {labels[row]: row for row in sorted({*rows, first})}
        return Choice("Block", labels[first], tuple(self._rows))

    def _lay_out(self, figure: Figure) -> None:
        units = self._unit, self._length_unit
        self._figure = ConfidenceFigure(figure, self._blocks, self._grid, self._cutoffs, *units)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        confidence, cutoff, shape = (settings[n] for n in ("confidence", "cutoff", "distribution"))
        name, (limits, raised) = settings["block"], self._limits(confidence, shape)
        grades, variances, tonnes, _ = self._blocks.to_numpy().T
        estimate, variance = grades[row := self._rows[name]], variances[row]
        figure, keep = self._figure, self._picture.keep
        one, whole = (name, estimate, variance, confidence, shape), (confidence, cutoff, shape)
        keep("one", one, partial(figure.draw_one, *one))
        keep("blocks", whole, partial(figure.draw_blocks, limits.grade.to_numpy(), cutoff))
        keep("curves", whole, partial(figure.draw_curves, limits, cutoff))
        figure.draw_cutoff(cutoff)
        figure.point_at(row)
        if shape == "lognormal" and estimate <= 0:
            last = f"Block {name} is estimated at zero or less, and has no lognormal distribution."
        else:
            chance = float(probability_above(estimate, variance, cutoff, shape))
            last = f"The chance that block {name} reaches the cut-off is {100 * chance:.0f} %."
        if raised:
            last += f" A negative limit is raised to zero in {counted(raised, 'block')}."
        cautious = self._total(limits.grade.to_numpy(), limits.tonnes.to_numpy(), cutoff)
        return [
            f"Each block at its {100 * confidence:.4g} % limit: {cautious}",
            f"Each block as estimated: {self._total(grades, tonnes, cutoff)}",
            last,
        ]

    def _total(self, grades: Array, tonnes: Array, cutoff: float) -> str:
        ore = grades >= cutoff
        mass, metal = tonnes[ore].sum(), float(tonnes[ore] @ grades[ore])
        if not mass:
            return "no tonnes reach the cut-off."
        grade = f"{rounded(metal / mass, 4)} {self._unit}"
        return (
            f"{ore.sum():,} of {len(ore):,} blocks, {rounded(mass, 4)} t at {grade}, "
            f"{metal_amount(metal, self._unit)} of {self._metal}."
        )
