"""The factor that brings lognormal kriging back to the samples' mean."""

from __future__ import annotations

import numpy as np
import pandas as pd

from orelab.core.errors import InputError, expecting
from orelab.core.labels import Weights
from orelab.estimation.methods.lognormal import LognormalKriging
from orelab.estimation.search import Search
from orelab.estimation.verbs import cross_validate
from orelab.samples.located import locate
from orelab.variography.models import Model


def lognormal_factor(
    samples: pd.DataFrame,
    value: str,
    model: Model,
    search: Search | None = None,
    *,
    by: str | None = None,
    zeros: float | None = None,
    shift: float = 0,
    weights: Weights | None = None,
) -> float:
    """The multiplier that makes cross-validated lognormal estimates average to the samples' mean.

    Parameters
    ----------
    samples, value
        The samples, and the name of their column of grades.
    model, search, zeros, shift
        As for `LognormalKriging`.
    by
        The name of a column, such as "hole", to leave out whole holes. Use it for drillholes,
        because the factor depends on how near the neighbours are.
    weights
        Declustering weights for both means, as a column's name or a number for each sample. By
        default all samples weigh the same.

    Returns
    -------
    The number to give to `LognormalKriging` as its `factor`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 4, 16]})
    >>> round(lognormal_factor(samples, "au", ol.Nugget(1)), 6)
    1.5
    """
    method = LognormalKriging(model, search, zeros=zeros, shift=shift, factor=1)
    table = cross_validate(samples, value, method, by=by)
    with expecting("samples left out", "samples merged"):  # The cross-validation told of them.
        located = locate(samples, value)
    order, known = np.argsort(located.rows), (table.status == "ok").to_numpy()
    shares = (np.ones(len(order)) if weights is None else located.weights(weights))[order][known]
    if not shares.sum():
        raise InputError("No sample could be estimated from the others. Widen the search.")
    observed, logs = table[["observed", "log_estimate"]].to_numpy()[known].T
    return float(shares @ (observed + shift) / (shares @ np.exp(logs)))
