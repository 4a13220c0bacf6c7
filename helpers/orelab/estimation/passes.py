"""Estimating in passes, each with a wider search than the one before."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError, once_each
from orelab.estimation.search import Search
from orelab.geometry.targets import Targets


def in_passes(
    estimate: Callable[[Any, Search], pd.DataFrame], targets: Targets, searches: Sequence[Search]
) -> pd.DataFrame:
    """Call `estimate(targets, search)` with each search in turn, on the targets still without one.

    The result has the estimator's columns and `search_pass`, counted from 1. A target that no pass
    could estimate has 0, and the status that the last pass gave it.

    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [5], "au": [2.0]})
    >>> def estimate(targets, search):
    ...     return ol.inverse_distance(sample, "au", targets, search)
    >>> searches = [ol.Search(radius=10), ol.Search(radius=20)]
    >>> in_passes(estimate, ol.Blocks((0, 0), 10, (3, 1)), searches).search_pass.tolist()
    [1, 2, 0]
    """
    if not callable(estimate):
        raise InputError("estimate must be a function of some targets and a search.")
    require_type(targets, "targets", Targets, "ol.Points(frame), ol.Blocks or ol.Polygons")
    if not isinstance(searches, list | tuple) or not searches:
        raise InputError("searches must be a list of one ol.Search or more, the tightest first.")
    left, parts = np.arange(len(targets)), []
    with once_each():
        for number, search in enumerate(searches, 1):
            require_type(search, "Each of searches", Search, "an ol.Search")
            result = estimate(targets.take(left), search)
            require_columns(result, ["status"], "what estimate returns")
            if len(result) != len(left):
                raise InputError("estimate must return a row for each target that it is given.")
            done = (result.status == "ok").to_numpy()
            kept = done | (number == len(searches))
            parts.append(result.assign(search_pass=number * done).set_axis(left)[kept])
            if not len(left := left[~done]):
                break
    return pd.concat([part for part in parts if len(part)]).sort_index().set_axis(targets.index)
