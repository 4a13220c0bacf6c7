"""A variogram model for each domain, and the points to judge it by."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import some
from orelab.core.errors import expecting
from orelab.core.values import significant
from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.samples.anamorphosis import Anamorphosis
from orelab.samples.located import locate
from orelab.samples.normal_scores import NormalScores
from orelab.variography.automatic import automatic_variogram
from orelab.variography.back_transforms import score_model_to_grades
from orelab.variography.direction import Direction
from orelab.variography.experimental import binned_pairs
from orelab.variography.models import Model, nested, require_model
from orelab.workflow._study import GIVEN, Study, for_domains, in_domain, running
from orelab.workflow._texts import from_text

_FEWEST_SAMPLES, _FEWEST_HOLES = 100, 8  # For a domain to have a model of its own.
_MOST_PAIRED, _FEWEST_PAIRS = 12_000, 30


class Fit(NamedTuple):
    """The model as it was fitted, and the points along its axes."""

    model: Model
    experimental: pd.DataFrame
    of_scores: bool
    borrowed: bool


def fit_variograms(
    study: Study, model: Model | str | Mapping[Any, Model | str | None] | None = None
) -> Study:
    """Give each domain a variogram model of its cut grades.

    Parameters
    ----------
    study
        What `cut` or a later step returned.
    model
        A model of the cut grades, or its text, or a dict of those by domain. It is used as it is.
        By default `ol.automatic_variogram` fits each domain's normal scores, and the model is taken
        back to grades. A small domain then borrows the one that is fitted to the scores of all the
        domains together.

    Returns
    -------
    A new `Study` with its `models`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study = workflow.cut(workflow.decluster(workflow.composite(workflow.set_units(study))))
    >>> workflow.fit_variograms(study, "Nugget(22000) + Spherical(70000, 40)").models
    {'all': Nugget(22000) + Spherical(70000, 40)}
    """
    with running("fit_variograms", study) as step:
        study, samples = step.earlier, step.earlier.samples
        samples["score"] = samples.groupby("domain").grade.transform(_scores)
        models, fits, pooled = {}, {}, None
        for name, setting in for_domains(model, study.domains, "model").items():
            own, given = samples[samples.domain == name], from_text(setting, "model")
            few = len(own) < _FEWEST_SAMPLES or own.hole.nunique() < _FEWEST_HOLES
            borrowed = given is None and len(study.domains) > 1 and (few or not own.score.any())
            with in_domain(name, study) as label:
                if given is not None:
                    require_model(given, 2 + ("z" in samples.columns))
                    fitted, reason = given, GIVEN
                elif borrowed:
                    fitted = pooled = pooled or automatic_variogram(samples, "score")
                    reason = "Too few samples or holes, so its shape is that of all the domains."
                else:
                    fitted = automatic_variogram(own, "score")
                    reason = "Fitted to normal scores, and taken back to the cut grades."
                models[name] = given or _in_grades(fitted, own, samples)
                points = _along_axes(own, "grade" if given else "score", fitted, study.spacing)
            fits[name] = Fit(fitted, points, given is None, borrowed)
            step.choose("model", models[name], reason, domain=label)
        return step.done(models=models, _fits=fits)


def shape_of(model: Model, dimension: int) -> Ellipsoid | None:
    """The ellipsoid of the structure that does most for continuity."""
    if not model.structures:
        return None
    shapes = [
        s.range if isinstance(s.range, Ellipsoid) else Ellipsoid(*[s.range] * dimension)
        for s in model.structures
    ]
    sizes = [s.sill * max(e.radii) for s, e in zip(model.structures, shapes, strict=True)]
    return shapes[int(np.argmax(sizes))]


def _scores(grades: pd.Series[float]) -> np.ndarray:
    """Tied grades share a score: drawing lots among them would add nugget."""
    if grades.nunique() < 2:
        return np.zeros(len(grades))
    scores = NormalScores(grades).to_scores(grades)
    return (scores - scores.mean()) / scores.std()


def _in_grades(fitted: Model, own: pd.DataFrame, everything: pd.DataFrame) -> Model:
    rows = own if own.grade.nunique() > 1 else everything
    model = score_model_to_grades(
        _tidy(fitted, 1 / fitted.sill), Anamorphosis(rows.grade, rows.weight)
    )
    return _tidy(model, 1)


def _tidy(model: Model, factor: float) -> Model:
    parts = tuple(replace(s, sill=significant(factor * s.sill, 3)) for s in model.structures)
    return nested(significant(factor * model.nugget, 3), parts)


def _along_axes(samples: pd.DataFrame, value: str, model: Model, spacing: float) -> pd.DataFrame:
    """Cones are taken where the ellipsoid is a sphere, so that a flat one is not blurred."""
    with expecting("samples merged"):  # An earlier step has said so.
        located = locate(samples.iloc[some(len(samples), _MOST_PAIRED)], value)
    shape = shape_of(model, located.dimension) or Ellipsoid(*[3 * spacing] * located.dimension)
    rounded = replace(located, local=located.local @ reducer(shape).T)
    cones = [Direction(90), Direction(0), Direction(0, 90)][: located.dimension]
    edges = np.r_[0, 0.02, 0.05, 0.1, 0.175, 0.275, np.arange(0.4, 1.35, 0.15)]
    tables = binned_pairs(rounded, edges, cones)
    parts = [
        table.assign(distance=table.distance * radius, azimuth=axis.azimuth, dip=axis.dip)
        for table, radius, axis in zip(
            tables, shape.radii, Direction.along_axes(shape), strict=True
        )
    ]
    points = pd.concat(parts, ignore_index=True)
    return points[points.pairs >= _FEWEST_PAIRS]
