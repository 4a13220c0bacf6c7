"""One top cut, seen three ways: on the probability plot, in the mean and CV, and on the map."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import require_array
from orelab.core.errors import InputError, counted
from orelab.core.labels import Weights, weights_in
from orelab.core.values import significant
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, legend, plain, with_unit
from orelab.plots.statistics.probability import probability_axis, probability_points
from orelab.plots.statistics.tails import draw_top_cuts
from orelab.samples.located import usable_rows
from orelab.samples.statistics import complete_rows
from orelab.samples.tails import scan_top_cuts
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget

_ALL, _MOST_DOTS = "all together", 4000


class TopCutWidget(Widget):
    """One top cut, seen on the probability plot, in the mean and the CV, and on the map.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and the grade.
    value
        The column of grades.
    weights
        The declustering weights, as the name of a column or one for each sample. By default all are
        equal.
    by
        A column of domains. The cut can then be seen in each domain, or in all together.
    truth
        A frame of true grades on an even grid, with the columns `value` and `by`, if they are
        known. A control hides its mean until it is asked for.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    title
        The title of the probability plot.

    Examples
    --------
    >>> samples = pd.DataFrame({"x": [0, 1, 2, 3], "y": 0, "au": [1, 1, 2, 16]})
    >>> float(TopCutWidget(samples, "au").set(level=6).effect.metal_removed)
    0.5
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        weights: Weights | None = None,
        by: str | None = None,
        *,
        truth: pd.DataFrame | None = None,
        unit: str = "g/t",
        length_unit: str = "m",
        title: str = "The tail",
    ) -> None:
        rows, places, grades = usable_rows(samples, value)
        require_array(grades, f"Column '{value}'", negative=False)
        if weights is not None and not isinstance(weights, str):
            weights = weights_in(samples, weights)[rows]
        table = complete_rows(samples.iloc[rows], [value], weights, by).rename(columns={0: "grade"})
        table = table.assign(x=places[table.index, 0], y=places[table.index, 1]).query("weight > 0")
        self._domains = {n: part for n, part in _split(table).items() if part.grade.any()}
        if not self._domains or table.grade.nunique() < 2:
            raise InputError(f"Column '{value}' never varies, so it has no tail to cut.")
        self._truths = {} if truth is None else _true_means(truth, value, by)
        self._label, self._title, self._units = plain(value), plain(title), (unit, length_unit)
        low = significant(np.average(table.grade, weights=table.weight) / 2, 1)
        self._ends = low, significant(1.1 * table.grade.max(), 2)
        first = next(iter(self._domains))
        start = significant(np.clip(self._domains[first].grade.quantile(0.98), *self._ends), 2)
        groups: dict[str, Group] = {"The cut": {"level": Slider("Level", start, *self._ends)}}
        if len(self._domains) > 1:
            groups["The samples"] = {"domain": Choice("Domain", first, tuple(self._domains))}
        if truth is not None:
            groups["The answer"] = {"truth": Choice("True mean", "hidden", ("hidden", "shown"))}
        super().__init__(groups, (10, 3.8))

    @property
    def effect(self) -> pd.Series[float]:
        """The row of `ol.scan_top_cuts` for the level and the domain on show."""
        part = self._domains[self.settings.get("domain", _ALL)]
        return scan_top_cuts(part.grade, [self.settings["level"]], part.weight).iloc[0]

    def _lay_out(self, figure: Figure) -> None:
        (unit, length), everything = self._units, self._domains[_ALL]
        self._tail = figure.add_axes((0.07, 0.13, 0.26, 0.79), title=plain(self._title))
        scores = [probability_points(p.grade, p.weight)[1][-1] for p in self._domains.values()]
        probability_axis(self._tail, -0.1, max(scores) + 0.2)
        self._tail.set_xlabel(with_unit(self._label, unit))
        self._curves = ax = figure.add_axes((0.40, 0.13, 0.26, 0.79), title="What the cut leaves")
        ax.set(xlabel=with_unit("Top cut", unit), ylabel="Share of the uncut value (%)")
        for each, low in [(self._tail, self._ends[0] / 2), (ax, self._ends[0])]:
            log_axis(each, "x")
            each.set_xlim(low, 1.15 * self._ends[1])
        ax.grid(alpha=0.25)
        self._map = figure.add_axes((0.73, 0.13, 0.26, 0.79), title="The cut samples, in plan")
        self._map.set(xlabel=with_unit("x", length), ylabel=with_unit("y", length))
        show_to_scale(self._map, everything[["x", "y"]].to_numpy())

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        name, level = settings.get("domain", _ALL), settings["level"]
        part, effect, unit = self._domains[name], self.effect, f" {self._units[0]}".rstrip()
        scan = scan_top_cuts(part.grade, np.geomspace(*self._ends, 50), part.weight)
        uncut, true = scan.iloc[-1], self._truths.get(name, np.nan)
        self._draw_samples(part, level)
        draw_top_cuts(self._curves, scan, effect)
        lines = [
            f"A cut at {rounded(level, 3)}{unit} changes {int(effect.cut):,} of "
            f"{counted(len(part), 'sample')} and removes {100 * effect.metal_removed:.1f} % of the "
            "metal.",
            f"The mean goes from {rounded(uncut['mean'], 3)} to {rounded(effect['mean'], 3)}{unit},"
            f" and the CV from {uncut.cv:.2f} to {effect.cv:.2f}.",
        ]
        top = 105.0
        if settings.get("truth") == "shown" and np.isfinite(true):
            self._curves.axhline(100 * true / uncut["mean"], color=INK, lw=1.2, label="true mean")
            top = max(top, 100 * true / uncut["mean"] + 5)
            lines.append(f"The true mean is {rounded(true, 3)}{unit}.")
        self._curves.set_ylim(0, top)
        legend(self._curves, "lower right")
        return lines

    def _draw_samples(self, part: pd.DataFrame, level: float) -> None:
        grades, scores = probability_points(part.grade, part.weight)
        for chosen, colour in [(grades <= level, BLUE), (grades > level, ORANGE)]:
            self._tail.plot(grades[chosen], scores[chosen], "o", color=colour, ms=3.5, mew=0)
        self._tail.axvline(level, color=INK, ls=":", lw=1.2)
        some, high = part.iloc[:: -(-len(part) // _MOST_DOTS)], part[part.grade > level]
        self._map.plot(some.x, some.y, "o", color=GREY, ms=1.8, mew=0)
        self._map.plot(high.x, high.y, "o", color=ORANGE, ms=5, mec="white", mew=0.4)


def _split(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """Each domain, the largest first, and then all together."""
    parts = [*table.groupby("code", observed=True)] if "code" in table else []
    ordered = sorted(parts, key=lambda named: -len(named[1]))
    return {**{str(code): part for code, part in ordered}, _ALL: table}


def _true_means(truth: pd.DataFrame, value: str, by: str | None) -> dict[str, float]:
    table = complete_rows(truth, [value], None, by)
    return {name: float(part[0].mean()) for name, part in _split(table).items()}
