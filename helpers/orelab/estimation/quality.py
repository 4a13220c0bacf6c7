"""How good kriging will be, judged from the samples' places before any grade is known."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, once_each
from orelab.estimation.engine import straddling
from orelab.estimation.engine.method import Weighed, Worker
from orelab.estimation.engine.near import Near
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.solver import Solver
from orelab.estimation.engine.statuses import OK
from orelab.estimation.methods.kriging import Kriging, kriging_columns
from orelab.estimation.running import table_from
from orelab.estimation.search import AnySearch, Search
from orelab.geometry.targets import Targets
from orelab.variography.models import Model

_ADDED = ["negative_weights", "mean_weight", "estimate_variance"]
_MEANS = ["samples", "variance", "block_variance", "efficiency", "slope", *_ADDED]


@dataclass(frozen=True, repr=False)
class _Quality(Kriging):
    _COLUMNS: ClassVar[straddling.Rules] = {
        "mean_weight": straddling.mean,
        "estimate_variance": straddling.variance,
    }

    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker:
        given = scene.data.samples, scene.targets, self.model, neighbours
        ordinary, simple = Solver(*given), Solver(*given, mean=0)

        def weigh(near: Near) -> Weighed:
            solved, with_mean = ordinary.solve(near), simple.solve(near)
            extra = [
                np.maximum(-solved.weights, 0).sum(axis=0),
                np.where(with_mean.status == OK, 1 - with_mean.weights.sum(axis=0), np.nan),
                solved.block_variance - solved.variance - 2 * solved.lagrange,
            ]
            added = dict(zip(_ADDED, np.where(solved.status == OK, extra, np.nan), strict=True))
            return Weighed(solved, np.zeros((1, len(near.counts))), kriging_columns(solved) | added)

        return Worker(weigh, ordinary.chunk, ordinary.threaded)


def kriging_quality(
    samples: pd.DataFrame,
    targets: Targets,
    model: Model,
    search: AnySearch = None,
) -> pd.DataFrame:
    """How good ordinary kriging will be at each target.

    It needs no grades, so planned holes will do.

    Parameters
    ----------
    samples
        The places of the samples, with `x`, `y`, and perhaps `z` and `hole`.
    targets, model, search
        As for `krige`.

    Returns
    -------
    The columns of `krige` apart from the estimate, and these:

    negative_weights
        Their sum, as a positive number.
    mean_weight
        The weight that simple kriging would give to the mean. It is high where samples are few.
    estimate_variance
        The model's variance of the estimate. The further it is below `block_variance`, the more
        the estimate is smoothed.

    Examples
    --------
    >>> import orelab as ol
    >>> holes = pd.DataFrame({"x": [0, 20, 0, 20], "y": [0, 0, 20, 20]})
    >>> quality = kriging_quality(holes, ol.Blocks((5, 5), 10, 1), ol.Spherical(1, 50))
    >>> quality[["efficiency", "slope", "negative_weights"]].round(3)
       efficiency  slope  negative_weights
    0       0.747  1.103               0.0
    """
    require_type(samples, "samples", pd.DataFrame, "a pandas DataFrame")
    places, method = samples.assign(position=0.0), _Quality(model, search)
    return table_from(places, "position", targets, method).drop(columns="estimate")


def scan_neighbourhoods(
    samples: pd.DataFrame | Mapping[Any, pd.DataFrame],
    targets: Targets | Mapping[Any, Targets],
    model: Model,
    search: Search | Mapping[Any, Search] | None = None,
) -> pd.DataFrame:
    """Kriging neighbourhood analysis: the mean `kriging_quality` under each of several choices.

    Give one of the arguments as a dict of labelled choices. Several dicts need the same labels, and
    change together.

    Parameters
    ----------
    samples
        The places of the samples, or a dict of drill patterns.
    targets
        The blocks, or a dict of them with different sizes or numbers of points.
    model
        The variogram model.
    search
        The search, or a dict of searches. By default every sample is used.

    Returns
    -------
    A row for each label. It has the share of the targets `estimated`, and the means over those.
    A tenth of them fall below `slope_low` and `efficiency_low`. `slope_pooled` is the slope to
    expect of one line through all of them, which counts each by the variance of its estimate.

    Examples
    --------
    >>> import orelab as ol
    >>> holes, block = ol.Blocks((0, 0), 20, (6, 6)).to_frame(), ol.Blocks((55, 55), 10, 1)
    >>> searches = {count: ol.Search(count) for count in (1, 4)}
    >>> scan_neighbourhoods(holes, block, ol.Nugget(1) + ol.Spherical(1, 50), searches).slope
    1    0.290...
    4    0.748...
    Name: slope, dtype: float64
    """
    given: list[Any] = [samples, targets, search]
    labels = [list(each) for each in given if isinstance(each, Mapping)]
    if not labels or not labels[0] or any(set(each) != set(labels[0]) for each in labels):
        raise InputError(
            "Give samples, targets or search as a dict of labelled choices, such as "
            "{8: ol.Search(8), 16: ol.Search(16)}. Several dicts need the same labels."
        )
    rows = []
    with once_each():
        for label in labels[0]:
            holes, blocks, near = (e[label] if isinstance(e, Mapping) else e for e in given)
            rows.append(_summary(kriging_quality(holes, blocks, model, near)))
    return pd.DataFrame(rows, pd.Index(labels[0], tupleize_cols=False))


def _summary(quality: pd.DataFrame) -> dict[str, float]:
    done = quality[quality.status == "ok"]
    spread = done.estimate_variance
    return {
        "estimated": len(done) / len(quality),
        **{name: done[name].mean() for name in _MEANS},
        **{f"{name}_low": done[name].quantile(0.1) for name in ("slope", "efficiency")},
        "slope_pooled": done.slope @ spread / spread.sum() if len(done) else np.nan,
    }
