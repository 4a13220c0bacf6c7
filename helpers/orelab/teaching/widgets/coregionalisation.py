"""Modelling two variables together, with a verdict on whether the three models agree."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import some
from orelab.core.checks import require_positive, require_type
from orelab.core.errors import InputError, expecting, listed
from orelab.core.values import round_step, significant
from orelab.geometry.coordinates import coordinate_frame
from orelab.plots.common.style import BLUE, GREEN, GREY, INK, ORANGE, PALE, legend, plain
from orelab.plots.variography.variograms import draw_direction, frame_variogram, name_of
from orelab.samples.located import locate
from orelab.teaching.framework.controls import Button, Choice, Control, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets._coregionalisation_controls import PARTS, Form, length_of, shapes_of
from orelab.variography.cofitting import fit_coregionalisation
from orelab.variography.coregionalisation import Coregionalisation, Key
from orelab.variography.direction import Direction
from orelab.variography.experimental import by_direction, cross_variogram, default_lag, variogram
from orelab.variography.fitting import fit_variogram
from orelab.variography.models import Model, Nugget, Spherical

_LAGS, _MAX_PAIRED = 10, 4000
_VERDICTS = {
    "valid": (GREEN, "no weighted sum of these variables can have a negative variance."),
    "not proven": (INK, "no negative variance turned up on a small grid, but one may elsewhere."),
    "not valid": (ORANGE, "some weighted sum of these variables has a negative variance."),
}


class CoregionalisationWidget(Widget):
    """Tune the variograms of two grades and their cross variogram, and see if they are valid.

    The result is in `model`. A range slider scales a whole ellipsoid.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and both grades.
    first, second
        The two columns of grades.
    model
        Where the controls start: an `ol.Coregionalisation`, valid or not, or one variogram model,
        to whose structures valid sills are fitted. By default it is a nugget and a spherical
        structure, with a range fitted to the first grade.
    lag
        The lag at which the control starts. By default it is chosen from the samples' layout.
    direction
        An `ol.Direction`, or a list of them. One is on show at a time, and the fit uses them all.
        By default all directions are taken together.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    length_unit
        The unit of distances, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> widget = CoregionalisationWidget(ol.datasets.load("jura"), "cd", "zn", ol.Spherical(1, 1))
    >>> widget.verdict, widget.set(first_sill1=0.01).verdict
    ('valid', 'not valid')
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        first: str,
        second: str,
        model: Coregionalisation | Model | None = None,
        *,
        lag: float | None = None,
        direction: Direction | Sequence[Direction] | None = None,
        title: str = "",
        length_unit: str = "m",
    ) -> None:
        located = locate(samples, first, second)
        columns = {first: located.values, second: located.column(second)}
        if len(columns) < 2 or len(located) < 3 or not all(map(np.ptp, columns.values())):
            raise InputError("The widget needs two columns that vary, at three places or more.")
        places = coordinate_frame(located.local[:, : located.dimension])
        self._samples = places.assign(**columns).iloc[some(len(located), _MAX_PAIRED)]
        self._names, self._direction, self._labels = (
            (first, second),
            direction,
            (title, length_unit),
        )
        self._count, self._tables = len(located), remembered(self._measured, 4)
        self._judged = ("", "")  # The last models, and their verdict.
        lag = default_lag(located, _LAGS) if lag is None else require_positive(lag, "lag")
        self._form, start = self._start(model, lag)
        self._directions = {name_of(d): d for d, _ in by_direction(self._tables(lag)[first])}
        tops = [
            max(columns[key].var(), sum(start[f"{part}_{name}"] for name in self._form.sills))
            for part, key in zip(PARTS, columns, strict=False)
        ]
        self._tops = dict(zip(PARTS, [*tops, math.sqrt(tops[0] * tops[1])], strict=True))
        view: dict[str, Control | Button] = {"lag": Slider("Lag", lag, lag / 4, lag * 4)}
        if len(names := tuple(self._directions)) > 1:
            view["direction"] = Choice("Direction", names[0], names)
        headings = [f"First: {first}", f"Second: {second}", "Cross variogram"]
        groups = {
            h: self._sliders(part, start, lag) for h, part in zip(headings, PARTS, strict=True)
        }
        groups["Experimental variograms"] = view | {"fit": Button("Fit a valid set", self.fit)}
        super().__init__(groups, (10, 3.5))

    @property
    def model(self) -> Coregionalisation:
        """The models that the controls show now, whatever the verdict."""
        return self._form.model(self.settings)

    @property
    def verdict(self) -> str:
        """That of `Coregionalisation.check`: "valid", "not proven" or "not valid"."""
        return self.model.check().verdict

    def fit(self) -> Self:
        """Give all three the first variable's ranges and fit valid sills, as the button does.

        Returns
        -------
        The widget itself.
        """
        settings = self.settings
        shapes = tuple(self._form.structures(settings, "first"))
        fitted = fit_coregionalisation(self._tables(settings["lag"]), sum(shapes, Nugget(1)))
        found = Form(*self._names, shapes).tidied(fitted)
        notice = f"Fitted the sills, with the ranges of {self._names[0]}."
        for name, value in found.items():
            if isinstance(slider := self._controls[name], Slider):
                found[name] = min(max(value, slider.low), slider.high)
                notice += f" The fit of {name} is off its slider." * (found[name] != value)
        return self._apply(found, notice)

    def _measured(self, lag: float) -> dict[Key, pd.DataFrame]:
        samples, names, along = self._samples, self._names, self._direction
        with expecting("directions left out"):  # One is reported when it is on show.
            tables: dict[Key, pd.DataFrame] = {
                name: variogram(samples, name, lag, _LAGS, direction=along) for name in names
            }
            return tables | {names: cross_variogram(samples, *names, lag, _LAGS, direction=along)}

    def _start(self, model: Any, lag: float) -> tuple[Form, dict[str, float]]:
        names, tables = self._names, self._tables(lag)
        if model is None:
            half = tables[names[0]].gamma.max() / 2
            with expecting("range not fixed"):  # It is only where the slider starts.
                fitted = fit_variogram(tables[names[0]], Nugget(half) + Spherical(half, 5 * lag))
            model = Spherical(1, significant(length_of(fitted.structures[0]), 2))
        require_type(
            model, "model", (Coregionalisation, Model), "a model or an ol.Coregionalisation"
        )
        model._require_dimension(3 if "z" in self._samples else 2)
        if isinstance(model, Model):
            form = Form(*names, shapes_of(model))
            return form, form.tidied(fit_coregionalisation(tables, model))
        if set(model.variables) != set(names):
            raise InputError(f"The model is of {listed(model.variables)}, not of {listed(names)}.")
        form = Form(*names, shapes_of(*(model[key] for key in tables)))
        return form, form.settings(model)

    def _sliders(self, part: str, start: dict[str, float], lag: float) -> Group:
        largest = max(abs(start[f"{part}_{name}"]) for name in self._form.sills)
        step = round_step(top := max(1.5 * self._tops[part], 1.2 * largest), 1000)
        top = significant(math.ceil(top / step) * step, 10)
        lengths = [lag / 2, _LAGS * lag, *(v for name, v in start.items() if "range" in name)]
        ends = {
            "sill": (-top if part == "cross" else 0, top, step),
            "range": (significant(min(lengths) / 2, 1), significant(2 * max(lengths), 1), None),
        }
        group = {f"{part}_nugget": Slider("Nugget", start[f"{part}_nugget"], *ends["sill"])}
        for slot in range(1, len(self._form.shapes) + 1):
            for kind, label in [("sill", "Partial sill"), ("range", "Range")]:
                name, number = f"{part}_{kind}{slot}", f" {slot}" * (len(self._form.shapes) > 1)
                group[name] = Slider(label + number, start[name], *ends[kind])
        return group

    def _lay_out(self, figure: Figure) -> None:
        title, length_unit = self._labels
        figure.text(0.005, 0.98, plain(title), va="top", weight="bold")
        self._axes = {}
        for at, (part, name) in enumerate(zip(PARTS, [*self._names, "Cross"], strict=True)):
            ax = figure.add_axes((0.075 + at * 0.333, 0.14, 0.25, 0.71), title=plain(name))
            frame_variogram(ax, "", length_unit)
            ax.locator_params(nbins=5)
            ax.set_ylim(np.array([-1.6 * (part == "cross"), 1.6]) * self._tops[part])
            self._axes[part] = ax
        ax.axhline(0, color=GREY, lw=0.8)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        for part, name in zip(PARTS, self._names, strict=False):
            if not any(settings[f"{part}_{sill}"] for sill in self._form.sills):
                return [
                    f"The total sill must be above zero. Raise {name}'s Nugget or Partial sill."
                ]
        model, tables = self._form.model(settings), self._tables(settings["lag"])
        along = self._directions[settings.get("direction") or next(iter(self._directions))]
        reach, counts = (_LAGS + 0.5) * settings["lag"], []
        for part, key in self._form.keys.items():
            ax, table = (
                self._axes[part],
                dict(by_direction(tables[key])).get(along, tables[key][:0]),
            )
            draw_direction(ax, table, model[key], along, 0, reach)
            ax.collections[-1].set_label("")
            marks = [length_of(shape) for shape in self._form.structures(settings, part)]
            ax.plot(marks, [0] * len(marks), "|", color=BLUE, ms=12, mew=1.5)
            ax.set_xlim(0, reach)
            counts.append(len(table))
        distance = np.linspace(reach * 1e-4, reach, 120)
        one, other = (model[name].gamma(distance, along) for name in self._names)
        if self._judged[0] != repr(model):  # The check is slow, and the lag does not alter it.
            self._judged = repr(model), model.check().verdict
        bound, verdict = np.sqrt(one * other), self._judged[1]
        ax.fill_between(distance, -bound, bound, color=PALE, lw=0, zorder=0, label="±√(γ₁ γ₂)")
        legend(
            ax, "lower right" if settings["cross_nugget"] + model[key].sill > 0 else "upper right"
        )
        colour, meaning = _VERDICTS[verdict]
        ax.text(1, 1.025, verdict, transform=ax.transAxes, ha="right", color=colour, weight="bold")
        remarks = [
            f"{verdict.capitalize()}: {meaning}",
            *self._faults(settings),
            "This direction has no pairs: try another lag." * (not all(counts)),
            f"The variograms use a random {_MAX_PAIRED:,} samples." * (self._count > _MAX_PAIRED),
        ]
        terms = (
            f"{key!r}: {re.sub(r'(?=[A-Z])', 'ol.', repr(model[key]))}"
            for key in self._form.keys.values()
        )
        line = f"model = ol.Coregionalisation({{{', '.join(terms)}}})"
        return [" ".join(filter(None, remarks)), line]

    def _faults(self, settings: dict[str, Any]) -> list[str]:
        """Where the set departs from a linear model of coregionalisation."""
        faults = []
        for slot, name in enumerate(self._form.sills):
            first, second, cross = (settings[f"{part}_{name}"] for part in PARTS)
            if abs(cross) > (limit := math.sqrt(first * second)) * (1 + 1e-9):
                what = f"partial sill {slot}" if slot else "nugget"
                faults.append(f"The cross {what} must lie within ±{rounded(limit, 3)}.")
            if slot and cross and len({settings[f"{part}_range{slot}"] for part in PARTS}) > 1:
                faults.append(f"The three ranges of structure {slot} differ.")
        return faults
