"""What the composite length does to one hole, to the histogram and to the variance."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import number_column, require_columns, require_positive, require_type
from orelab.core.errors import InputError, counted, expecting, listed
from orelab.core.values import round_step
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, PALE, legend, plain, with_unit
from orelab.samples.drilling.compositing import RESIDUALS
from orelab.samples.drilling.drillholes import Drillholes
from orelab.samples.drilling.lengths import length_weighted
from orelab.samples.statistics import quantiles
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget

_CONTACTS, _MOST_HOLES = ("respected", "ignored"), 200


class CompositeWidget(Widget):
    """What the composite length does to one hole, to the histogram and to the variance.

    When contacts are ignored, a composite takes the code at its middle. Lengths are in metres.

    Parameters
    ----------
    holes
        The `ol.Drillholes` to composite.
    value
        The column of grades.
    by
        The column of codes whose changes are the contacts, such as the rock type.
    code
        The one code whose composites are shown.
    longest
        The longest composite on offer.
    unit
        The unit of the grades, for the labels and the text.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> from orelab.teaching import Prospect
    >>> p = Prospect()
    >>> holes = ol.Drillholes(p.collar, p.survey, p.assay, p.geology, dips="negative down")
    >>> widget = CompositeWidget(holes, "au", "rock", "lode")
    >>> float(widget.set(length=4).composites.length.max())
    4.0
    """

    def __init__(
        self,
        holes: Drillholes,
        value: str,
        by: str,
        code: Any,
        *,
        longest: float = 10,
        unit: str = "g/t",
        title: str = "",
    ) -> None:
        require_type(holes, "holes", Drillholes, "ol.Drillholes")
        self._holes, self._value, self._by, self._code = holes, value, by, code
        self._unit, self._title, self._every = unit, title, holes.intervals
        require_columns(self._every, [by], "the intervals")
        assayed = np.isfinite(number_column(self._every, value, "the intervals"))
        self._assays = self._every[assayed & self._every[by].isin([code])]
        if self._assays[value].nunique() < 2:
            codes = listed(self._every[by].dropna().unique())
            raise InputError(f"code must be one of {codes} whose '{value}' varies, not {code!r}.")
        step = round_step(require_positive(longest, "longest"), 20)
        self._lengths = np.unique(np.rint(np.geomspace(1, longest / step, 9))) * step
        self._composited = remembered(self._composite, 256)
        names = tuple(self._assays.hole.astype(str).unique()[:_MOST_HOLES])
        rules: Group = {
            "length": Slider("Length (m)", 4 * step, step, longest, step),
            "residual": Choice("Residual", "keep", tuple(RESIDUALS)),
        }
        shown: Group = {
            "contacts": Choice("Contacts", _CONTACTS[0], _CONTACTS),
            "hole": Choice("Hole", names[len(names) // 2], names),
        }
        super().__init__({"Compositing": rules, "Geology": shown}, (10, 4.0))

    @property
    def composites(self) -> pd.DataFrame:
        """The code's composites, as on show."""
        rules = (self.settings[name] for name in ("length", "residual", "contacts"))
        return self._own(self._composited(*rules)).reset_index(drop=True)

    def _own(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[table[self._by].isin([self._code]) & table[self._value].notna()]

    def _composite(self, length: float, residual: str, contacts: str) -> pd.DataFrame:
        by = self._by if contacts == _CONTACTS[0] else None
        # The text gives the share of the metal that the composites keep.
        with expecting("residuals dropped", "composites left out"):
            table = self._holes.composite(self._value, length, by=by, residual=residual)
        if by:
            return table
        middles = table.assign(middle=(table.depth_from + table.depth_to) / 2).sort_values("middle")
        tops = self._every[["hole", self._by]].assign(middle=self._every.depth_from)
        coded = pd.merge_asof(middles, tops.sort_values("middle"), on="middle", by="hole")
        return coded.set_axis(middles.index).sort_index().drop(columns="middle")

    def _lay_out(self, figure: Figure) -> None:
        grade, grades = with_unit("Grade", self._unit), self._assays[self._value]
        self._log, self._bars, self._curve = (
            figure.add_axes((left, 0.13, 0.26, 0.73)) for left in (0.06, 0.395, 0.73)
        )
        figure.suptitle(plain(self._title), x=0.06, ha="left", size=10.5)
        self._log.set(xlabel=grade, ylabel="Depth (m)", title="One hole")
        top = max(quantiles(grades, [0.97], self._assays.length)[0], grades.mean())
        self._bins = np.linspace(min(0, grades.min()), top, 21)
        shares = self._histogram(self._assays)
        self._bars.stairs(shares, self._bins, fill=True, color=PALE, label="assays")
        self._bars.set(
            xlabel=f"{grade}; the last bar holds all above", ylabel="Share of length (%)"
        )
        self._bars.set(title=f"All holes: {plain(self._code)}", ylim=(0, 1.9 * shares.max()))
        self._bars.set_xlim(self._bins[0], self._bins[-1])
        self._raw = length_weighted(self._assays, self._value)
        self._curve.set(xlabel="Composite length (m)", ylabel="Share of the assays' variance (%)")
        self._curve.set(xlim=(0, 1.04 * self._lengths[-1]), ylim=(0, 110), title="Variance left")
        self._curve.grid(alpha=0.25)

    def _histogram(self, rows: pd.DataFrame) -> Any:
        grades, shares = (
            rows[self._value].clip(upper=self._bins[-1]),
            rows.length / rows.length.sum(),
        )
        return 100 * np.histogram(grades, self._bins, weights=shares)[0]

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        length, rules = settings["length"], (settings["residual"], settings["contacts"])
        table, lengths = self._composited(length, *rules), sorted({*self._lengths, length})
        self._draw_hole(table, settings["hole"])
        if (own := self._own(table)).empty:
            return [f"No composite of this length is left in {self._code}."]
        self._bars.stairs(self._histogram(own), self._bins, color=BLUE, lw=1.8, label="composites")
        legend(self._bars, "upper right")
        found = [
            length_weighted(self._own(self._composited(n, *rules)), self._value) for n in lengths
        ]
        left = [100 * each["variance"] / self._raw["variance"] for each in found]
        self._curve.plot(lengths, left, color=BLUE)
        self._curve.plot(length, left[lengths.index(length)], "o", color=INK, ms=8)
        kept = (own.length @ own[self._value]) / (self._assays.length @ self._assays[self._value])
        return [
            self._summary("assay", self._raw),
            self._summary("composite", found[lengths.index(length)]),
            f"The composites hold {100 * kept:.1f} % of the assays' length × grade. Composites of "
            f"under half the chosen length: {int((own.length < length / 2).sum()):,}.",
        ]

    def _summary(self, noun: str, found: dict[str, float]) -> str:
        return (
            f"{counted(int(found['count']), noun)}: mean {rounded(found['mean'], 3)}, CV "
            f"{found['cv']:.2f}, highest {rounded(found['maximum'], 3)} {self._unit}."
        )

    def _draw_hole(self, table: pd.DataFrame, hole: str) -> None:
        ax, own = self._log, self._assays[self._assays.hole.astype(str) == hole]
        top, bottom = own.depth_from.min(), own.depth_to.max()
        assays, composites = (t[t.hole == own.hole.iloc[0]] for t in (self._every, table))
        depths, grades = self._steps(assays)
        ax.fill_betweenx(
            depths, np.nan_to_num(grades), color=GREY, alpha=0.45, lw=0, label="assays"
        )
        ax.plot(*self._steps(composites)[::-1], color=BLUE, lw=1.6, label="composites")
        reach = 1.3 * max(own[self._value].max(), self._bins[1])
        ax.hlines([top, bottom], 0, reach, ORANGE, "--", lw=1, label="contacts")
        margin = 0.8 * self._lengths[-1]
        ax.set(xlim=(self._bins[0], reach), ylim=(bottom + margin, max(0, top - margin)))
        legend(ax, "lower right")

    def _steps(self, rows: pd.DataFrame) -> tuple[Any, Any]:
        """The outline of a bar for each row."""
        grades = rows[self._value].to_numpy(np.float64)
        depths = rows[["depth_from", "depth_to"]].to_numpy().repeat(2, axis=1)
        return depths.ravel(), np.outer(grades, [0, 1, 1, 0]).ravel()
