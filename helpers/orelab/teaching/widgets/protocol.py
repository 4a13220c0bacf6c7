"""A crushing and splitting protocol on its nomogram."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import require_probability
from orelab.core.errors import InputError
from orelab.plots.common.style import BLUE, INK, ORANGE
from orelab.plots.common.text import plain
from orelab.plots.sampling.protocols import draw_protocol, frame_nomogram
from orelab.samples.sampling import Material, protocol_errors
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget

_MOST_STAGES, _TALLEST = 4, 60


class ProtocolWidget(Widget):
    """Change the size and mass at each stage of a sampling protocol, and see where the error is.

    Parameters
    ----------
    material
        The `ol.Material` that is sampled.
    lot
        The mass at the start, in grams.
    stages
        Up to four (size, mass) pairs, as for `ol.protocol_errors`: the size to crush to, in
        centimetres, and the mass then kept, in grams.
    limit
        The relative error that a stage should stay under: give 0.1 for 10 %.
    title
        The title of the nomogram.

    Examples
    --------
    >>> widget = ProtocolWidget(Material(1.6e6, liberation=1e-4), 4000, [(1, 2000), (0.1, 50)])
    >>> widget.set(size_1=0.5).errors.total.round(3).tolist()
    [0.025, 0.032]
    """

    def __init__(
        self,
        material: Material,
        lot: float,
        stages: Sequence[tuple[float, float]],
        *,
        limit: float = 0.1,
        title: str = "Nomogram",
    ) -> None:
        start = protocol_errors(material, lot, stages)
        if len(start) > _MOST_STAGES:
            raise InputError(f"The widget has room for {_MOST_STAGES} stages, not {len(start)}.")
        self._material, self._lot, self._numbers = material, lot, list(start.index)
        self._limit, self._title = require_probability(limit, "limit"), title
        self._lightest = min(10, start.mass.min())
        finest, coarsest = min(0.005, start["size"].min()), max(3, start["size"].max())
        crushing: Group = {
            f"size_{n}": Slider(f"Size {n} (cm)", size, finest, coarsest)
            for n, size in start["size"].items()
        }
        splitting: Group = {
            f"mass_{n}": Slider(f"Mass {n} (g)", mass, self._lightest, lot)
            for n, mass in start.mass.items()
        }
        groups = {"Crush to": crushing, "Then keep": splitting}
        if (free := material.liberation_size) is not None:
            grains = Slider("Grains (cm)", free, min(0.0005, free), max(0.05, free))
            groups["The ore"] = {"liberation_size": grains}
        super().__init__(groups, (10, 4.4))

    @property
    def stages(self) -> list[tuple[float, float]]:
        """The (size, mass) pairs on show. None is coarser or heavier than the one before."""
        return self._stages(self.settings)

    @property
    def errors(self) -> pd.DataFrame:
        """The result of `ol.protocol_errors` for the protocol and the ore on show."""
        settings = self.settings
        return protocol_errors(self._ore(settings), self._lot, self._stages(settings))

    def _asked(self, settings: dict[str, Any]) -> list[tuple[float, float]]:
        return [(settings[f"size_{n}"], settings[f"mass_{n}"]) for n in self._numbers]

    def _stages(self, settings: dict[str, Any]) -> list[tuple[float, float]]:
        possible = np.minimum.accumulate(self._asked(settings))
        return [(float(size), float(mass)) for size, mass in possible]

    def _ore(self, settings: dict[str, Any]) -> Material:
        return replace(self._material, liberation_size=settings.get("liberation_size"))

    def _lay_out(self, figure: Figure) -> None:
        self._chart = figure.add_axes((0.155, 0.12, 0.525, 0.81), title=plain(self._title))
        frame_nomogram(self._chart, (self._lightest / 8, 3 * self._lot), (1e-5, 20), self._limit)
        self._bars = ax = figure.add_axes((0.75, 0.12, 0.24, 0.81), title="Where the error is")
        ax.set(xlabel="Stage", ylabel="Relative error (%)", ylim=(0, 1.08 * _TALLEST))
        ax.set_xticks(range(len(self._numbers) + 1), [*map(str, self._numbers), "all"])
        ax.set_xlim(-0.6, len(self._numbers) + 0.6)
        ax.axhline(100 * self._limit, color=ORANGE, ls="--", lw=1.2)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        ore, stages = self._ore(settings), self._stages(settings)
        errors = protocol_errors(ore, self._lot, stages)
        draw_protocol(self._chart, ore, errors)
        percents = 100 * np.r_[errors.error, errors.total.iloc[-1]]
        colours = [*(ORANGE if error > self._limit else BLUE for error in errors.error), INK]
        bars = self._bars.bar(range(len(percents)), np.minimum(percents, _TALLEST), color=colours)
        self._bars.bar_label(bars, [f"{percent:,.1f}" for percent in percents], size=9, padding=2)
        return [
            _verdict(errors),
            f"Stage {len(stages)} must grind {rounded(errors.lot.iloc[-1], 3)} g to "
            f"{stages[-1][0]:g} cm.",
            f"stages = [{', '.join(f'({d:g}, {m:g})' for d, m in stages)}]",
            "A stage cannot be coarser or heavier than the one before, so it is held to that."
            if stages != self._asked(settings)
            else "",
        ]


def _verdict(errors: pd.DataFrame) -> str:
    if not (variance := errors.variance.sum()):
        return "The whole lot is assayed, so there is no sampling error."
    return (
        f"The total error is {100 * variance**0.5:,.1f} %. Stage {errors.variance.idxmax()} gives "
        f"{100 * errors.variance.max() / variance:.0f} % of its variance."
    )
