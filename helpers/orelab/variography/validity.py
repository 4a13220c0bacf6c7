"""Whether a model is positive definite for some places."""

from __future__ import annotations

import numpy as np
from scipy.linalg import eigh

from orelab.core.checks import require_type
from orelab.core.errors import InputError
from orelab.geometry.targets import Targets
from orelab.variography.coregionalisation import MAX_CHECKED
from orelab.variography.models import Model, require_model


def smallest_eigenvalue(model: Model, places: Targets) -> float:
    """Test whether a model is valid at some places, by the least variance that it can give.

    That is the least variance of any weighted sum of the values there, where the squares of the
    weights add up to 1.

    Parameters
    ----------
    model
        The variogram model.
    places
        Up to 4,000 `Points`, `Blocks` or rows of a `BlockModel`, whose centres are used.

    Returns
    -------
    The variance. A negative variance is impossible, so a result below zero shows that the model is
    not valid for these places. A result within rounding of zero is 0: the model is valid, but it is
    too smooth to krige with, or two places coincide.

    Examples
    --------
    >>> import orelab as ol
    >>> grid = ol.Blocks((0, 0), 1, 12)
    >>> [smallest_eigenvalue(kind(1, 2**0.5), grid) > 0 for kind in (ol.Spherical, ol.Linear)]
    [True, False]
    """
    require_type(places, "places", Targets, "ol.Points or ol.Blocks")
    require_model(model, places.dimension)
    if len(places) > MAX_CHECKED:
        raise InputError(f"There are {len(places):,} places, and the limit is {MAX_CHECKED:,}.")
    matrix = [model.covariance_at(places.coordinates - centre) for centre in places.coordinates]
    smallest = float(eigh(matrix, eigvals_only=True, subset_by_index=[0, 0])[0])
    rounding = 100 * np.finfo(np.float64).eps * len(places) * model.sill
    return smallest if abs(smallest) > rounding else 0.0
