"""Modelling a variogram by hand, beside the map and the errors that the model gives."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import some
from orelab.core.checks import require_positive
from orelab.core.errors import InputError, collecting, counted, warn
from orelab.core.values import significant
from orelab.estimation import Search
from orelab.geometry.rotation import angles_of, rotation
from orelab.samples.located import locate, sample_spacing
from orelab.teaching.framework.controls import Button, Control, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets import _model_controls as knobs
from orelab.teaching.widgets._trial import MAX_NEIGHBOURS, Outcome, Trial
from orelab.teaching.widgets._variogram_figure import LAGS, Curve, VariogramFigure, layout_for
from orelab.variography.direction import Direction
from orelab.variography.experimental import binned_pairs, default_lag, lag_edges
from orelab.variography.fitting import fit_variogram
from orelab.variography.models import Linear, Model, Nugget, Spherical, require_model

_MAX_PAIRED = 4000
# Moving one of these pairs the samples anew.
VIEW_CONTROLS = ("lag", "third_lag", "azimuth", "dip", "rake", "tolerance", "bandwidth")


class VariogramWidget(Widget):
    """Tune a variogram model by hand, beside the map and the errors that it gives.

    The result is in `model`. The variogram is shown along the azimuth and across it, and the model
    turns with them. A bandwidth leaves out pairs that stray further than that from a direction's
    line; at its far end it leaves out none. A tolerance of 90° then takes all directions together.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, perhaps `z`, and the grade.
    value
        The column of grades.
    model
        The model at which the controls start. By default it is a nugget of a fifth of the variance,
        and a spherical structure with a range of five lags.
    search
        The `ol.Search` for the map and the cross-validation. By default it takes 16 samples, or 24
        with at most 4 from a hole if the samples have a `hole` column.
    lag
        The lag at which the control starts. By default it is chosen from the samples' layout.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> widget = VariogramWidget(ol.datasets.load("walker_lake"), "v", ol.Spherical(70_000, 40))
    >>> widget.set(nugget=20_000, azimuth=166, range1=60).model
    Nugget(20000) + Spherical(70000, Ellipsoid(60, 40, azimuth=166))
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        value: str,
        model: Model | None = None,
        search: Search | None = None,
        *,
        lag: float | None = None,
        unit: str = "",
        length_unit: str = "m",
        title: str = "",
    ) -> None:
        located = self._samples = locate(samples, value)
        self._labels = value, unit, length_unit
        if len(located) < 3 or not np.ptp(located.values):
            raise InputError(f"The widget needs three samples or more, with differing '{value}'.")
        variance, spacing = float(located.values.var()), sample_spacing(located)
        lag = default_lag(located, LAGS) if lag is None else require_positive(lag, "lag")
        if model is None:
            nugget, sill = significant(variance / 5, 1), significant(0.8 * variance, 2)
            model = Nugget(nugget) + Spherical(sill, significant(5 * lag, 2))
        require_model(model, located.dimension)
        paired = some(len(located), _MAX_PAIRED)
        self._paired = replace(located, local=located.local[paired], values=located.values[paired])
        self._trial = Trial(located, search)
        self._outcome, self._pairs = (
            remembered(self._trial.run, 1),
            remembered(self._pairs_along, 4),
        )
        size = float(np.linalg.norm(located.local.max(axis=0)))
        first, *rest = knobs.model_controls(model, located.dimension, variance, (spacing / 2, size))
        self._widest = float(10 ** np.ceil(np.log10(max(size, lag))))  # Wider than any pair.
        groups = {"Experimental variogram": self._view_controls(model, lag, spacing, size)}
        groups["Nugget and structure 1"] = {**first, "fit": Button("Fit the model", self.fit)}
        groups.update({f"Structure {n}": group for n, group in enumerate(rest, start=2)})
        super().__init__(groups, layout_for(self._trial).size, title)

    @property
    def model(self) -> Model:
        """The model that the controls show now."""
        return knobs.model_of(self.settings)

    @property
    def usable_model(self) -> Model:
        """The model on show if kriging can use it, and otherwise the starting one, with a warning.

        Kriging cannot use a model with no sill, or one that leaves part of the widget's map or
        cross-validation unsolved, as a Gaussian structure with no nugget may.
        """
        start = knobs.model_of({name: each.value for name, each in self._controls.items()})
        try:
            model = self.model
        except InputError as error:
            fault = str(error)
        else:
            if model == start or self._trial.can_solve(model):
                return model
            fault = "Kriging cannot solve the widget's model everywhere. Raise Nugget."
        warn(f"{fault} Until then, the starting model is used in its place.", "starting model used")
        return start

    def fit(self) -> Self:
        """Fit the nugget, sills and ranges to the points on show, as the button does.

        Anything doubtful, such as a range that the points do not fix, is shown under the picture.

        Returns
        -------
        The widget itself.
        """
        settings = self.settings
        tables = [curve.table for curve in self._curves(settings) if len(curve.table)]
        start = knobs.model_of(settings, always_ellipsoids=True)
        with collecting() as said:
            fitted = fit_variogram(tables, start, fixed="angles" if start.structures else ())
        notices = list(map(str, said))
        found = knobs.model_settings(fitted, self._samples.dimension, knobs.active_slots(settings))
        for name, value in found.items():
            if isinstance(slider := self._controls[name], Slider):
                found[name] = min(max(significant(value, 3), slider.low), slider.high)
                if found[name] != significant(value, 3):
                    notices.append(f"The fit of {name}, {rounded(value, 3)}, is off its slider.")
        return self._apply(found, " ".join(notices))

    def _view_controls(self, model: Model, lag: float, spacing: float, size: float) -> Group:
        angles, flat = knobs.orientation(model), self._samples.dimension == 2
        ends = significant(min(spacing, lag) / 4, 1), significant(max(size / 6, 2 * lag), 1)
        controls: dict[str, Control] = {
            "lag": Slider("Lag", lag, *ends),
            "azimuth": Slider("Azimuth", angles["azimuth"], 0, 180 if flat else 360, 1),
            "tolerance": Slider("Tolerance", 22.5, 2.5, 90, 0.5),
            "bandwidth": Slider("Bandwidth", self._widest, ends[0], self._widest),
        }
        if not flat:
            short = significant(max(spacing, self._samples.local[:, 2].max() / 2 / LAGS), 2)
            controls["dip"] = Slider("Dip", angles["dip"], -90, 90, 1)
            controls["rake"] = Slider("Rake", angles["rake"], -90, 90, 1)
            controls["third_lag"] = Slider("Third lag", min(short, lag), *ends)
        return controls

    def _pairs_along(self, lag: float, *directions: Direction) -> list[Curve]:
        tables = binned_pairs(self._paired, lag_edges(lag, LAGS), directions)
        return [Curve(d, table, lag) for d, table in zip(directions or [None], tables, strict=True)]

    def _curves(self, settings: dict[str, Any]) -> list[Curve]:
        lag, tolerance, third = settings["lag"], settings["tolerance"], settings.get("third_lag")
        band = settings["bandwidth"] if settings["bandwidth"] < self._widest else None
        if tolerance == 90 and band is None:
            return self._pairs(lag) + (self._pairs(third) if third else [])
        axes = rotation(settings["azimuth"], settings.get("dip", 0), settings.get("rake", 0))
        along = [Direction(*angles_of(axis, axis)[:2], tolerance, band) for axis in axes]
        return self._pairs(lag, *along[:2]) + (self._pairs(third, along[2]) if third else [])

    def _lay_out(self, figure: Figure) -> None:
        self._figure = VariogramFigure(figure, self._trial, *self._labels)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        curves, view = self._curves(settings), [settings.get(name) for name in VIEW_CONTROLS]
        self._picture.keep("points", view, partial(self._figure.draw_points, curves))
        model = knobs.model_of(settings)
        self._figure.draw_model(curves, model)
        outcome = self._outcome(model)
        self._picture.keep("outcome", model, partial(self._figure.draw_outcome, outcome))
        line = "model = " + re.sub(r"\b(?=[A-Z])", "ol.", repr(model))
        return [line, self._errors(outcome), self._remarks(model, curves, outcome)]

    def _errors(self, outcome: Outcome) -> str:
        known = ~np.isnan(outcome.estimate)
        if not known.any():
            return "No sample could be estimated from the others."
        error = (outcome.estimate - self._trial.observed)[known]
        ratio = np.mean(error**2 / outcome.variance[known].clip(1e-200))
        return (
            f"Cross-validation{' by hole' * self._trial.by_hole}: root mean squared error "
            f"{rounded(np.sqrt(np.mean(error**2)), 4)}, mean error {rounded(error.mean(), 2)}, "
            f"squared error over kriging variance {rounded(ratio, 2)} (1 is ideal)."
        )

    def _remarks(self, model: Model, curves: list[Curve], outcome: Outcome) -> str:
        count, missed = len(self._samples), int(np.isnan(outcome.estimate).sum())
        checked, paired = len(outcome.estimate), len(self._paired)
        empty = any(curve.table.empty for curve in curves)
        linear = any(isinstance(structure, Linear) for structure in model.structures)
        remarks = {
            f"For speed, {checked:,} of {count:,} samples are cross-validated.": checked < count,
            f"The variogram uses a random {paired:,}.": paired < count,
            f"The search stops at {MAX_NEIGHBOURS} samples.": self._trial.capped,
            "A direction has no pairs: try another lag, or a wider tolerance or bandwidth.": empty,
            f"No estimate for {counted(missed, 'sample')}: too few neighbours, or an unstable "
            "model that needs a nugget.": missed,
            "A linear structure is valid on a line only.": linear,
        }
        return " ".join(remark for remark, holds in remarks.items() if holds)
