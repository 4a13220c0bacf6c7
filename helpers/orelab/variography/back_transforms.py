"""Taking the model of logarithms or of normal scores back to grades."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_positive, require_type
from orelab.core.errors import InputError, expecting
from orelab.core.values import significant
from orelab.geometry.ellipsoid import Ellipsoid, longest_radius
from orelab.samples.anamorphosis import Anamorphosis
from orelab.variography.direction import Direction
from orelab.variography.fitting import fit_variogram
from orelab.variography.models import Model, nested, require_model


def log_model_to_grades(model: Model, mean: float | None = None, *, refit: bool = False) -> Model:
    """Turn the variogram model of the logarithms of lognormal grades into that of the grades.

    The grades' covariance is mean² × (exp(C) − 1), where C is the covariance of the logarithms. The
    nugget is converted exactly, and is a larger share of the sill than before.

    Parameters
    ----------
    model
        The model of the natural logarithms.
    mean
        The mean grade. With it, the total sill is the lognormal's variance. By default the total
        sill is 1.
    refit
        By default the structures keep their ranges and proportions (David, 1977), which overstates
        continuity at middle distances. True fits them to the exact curve instead, along the major
        axis of the first ellipsoid.

    Returns
    -------
    The model of the grades.

    Examples
    --------
    >>> import orelab as ol
    >>> round(log_model_to_grades(ol.Nugget(0.27) + ol.Spherical(1.09, 50)).nugget, 3)
    0.318
    """
    require_model(model)
    if model.sill > 30:
        raise InputError(f"A sill of {model.sill:g} is too large to be that of logarithms.")
    scale = 1 / np.expm1(model.sill) if mean is None else require_positive(mean, "mean") ** 2
    return _converted(model, lambda covariance: scale * np.expm1(covariance), refit)


def score_model_to_grades(
    model: Model, anamorphosis: Anamorphosis, *, refit: bool = False
) -> Model:
    """Turn the variogram model of normal scores into that of the grades.

    The nugget is converted exactly, if pairs of scores are jointly Gaussian.

    Parameters
    ----------
    model
        The model of the normal scores, whose total sill is near 1.
    anamorphosis
        The `Anamorphosis` of the grades, which takes scores to grades.
    refit
        By default the structures keep their ranges and proportions (David, 1977), which overstates
        continuity at middle distances. True fits them to the exact curve instead, along the major
        axis of the first ellipsoid.

    Returns
    -------
    The model of the grades. Its total sill is the variance of the anamorphosis.

    Examples
    --------
    >>> import orelab as ol
    >>> shape = ol.Anamorphosis([1, 3])
    >>> round(score_model_to_grades(ol.Nugget(0.5) + ol.Spherical(0.5, 50), shape).nugget, 3)
    0.667
    """
    require_model(model)
    require_type(anamorphosis, "anamorphosis", Anamorphosis, "an ol.Anamorphosis")
    if not 0.5 <= model.sill <= 2:
        raise InputError(
            f"model must be that of normal scores, whose sill is 1, not {model.sill:g}."
        )
    return _converted(
        model, lambda covariance: anamorphosis.covariance(covariance / model.sill), refit
    )


def _converted(model: Model, covariance: Callable[[Array], Array], refit: bool) -> Model:
    continuous = model.sill - model.nugget
    sill, kept = covariance(np.array([model.sill, continuous]))
    parts = [
        replace(s, sill=significant(s.sill / continuous * kept, 6))
        for s in model.structures
        if s.sill
    ]
    rescaled = nested(significant(max(sill - kept, 0), 6), tuple(parts))
    if not refit or not parts:
        return rescaled
    exact, held = _exact_curve(model, rescaled, lambda values: sill - covariance(values))
    with expecting("range not fixed"):  # The lags are our own, and the curve is matched on them.
        fitted = fit_variogram(exact, rescaled, fixed=held, power=0)
    factor = kept / (fitted.sill - fitted.nugget)
    refitted = (replace(s, sill=significant(s.sill * factor, 6)) for s in fitted.structures)
    return nested(rescaled.nugget, tuple(refitted))


def _exact_curve(
    model: Model, rescaled: Model, gamma: Callable[[Array], Array]
) -> tuple[pd.DataFrame, list[str]]:
    """The grades' variogram along the first major axis, and the parameters that a fit must hold."""
    ranges = [structure.range for structure in rescaled.structures]
    shaped = [each for each in ranges if isinstance(each, Ellipsoid)]
    along = Direction(shaped[0].azimuth, shaped[0].dip) if shaped else None
    distance = np.linspace(0.02, 1.5, 75) * max(map(longest_radius, ranges))
    values = gamma(model.covariance(distance, along))
    table = pd.DataFrame({"distance": distance, "gamma": values, "pairs": 1})
    if along is None:
        return table, ["nugget"]
    dip = {"dip": along.dip} if model.dimension == 3 else {}
    return table.assign(azimuth=along.azimuth, **dip), ["nugget", "angles"]
