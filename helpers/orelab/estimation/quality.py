"""How good kriging will be, judged from the samples' places before any grade is known."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, once_each
from orelab.estimation.engine.solver import OK, Solver, report
from orelab.estimation.kriging import neighbours_of_targets, result_frame, results_of
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate
from orelab.variography.models import Model

_ADDED = ["negative_weights", "mean_weight", "estimate_variance"]
_MEANS = ["samples", "variance", "block_variance", "efficiency", "slope", *_ADDED]


def kriging_quality(
    samples: pd.DataFrame,
    targets: Targets,
    model: Model,
    search: Search | SampleLists | None = None,
) -> pd.DataFrame:
    """The columns of ordinary `krige` that need no grades, so planned holes will do. It adds:

    negative_weights   their sum, as a positive number
    mean_weight        the weight that simple kriging would give to the mean: high if data are few
    estimate_variance  the model's variance of the estimate; below block_variance, it is smoothed

    >>> import orelab as ol
    >>> holes = pd.DataFrame({"x": [0, 20, 0, 20], "y": [0, 0, 20, 20]})
    >>> quality = kriging_quality(holes, ol.Blocks((5, 5), 10, 1), ol.Spherical(1, 50))
    >>> quality[["efficiency", "slope", "negative_weights"]].round(3)
       efficiency  slope  negative_weights
    0       0.747  1.103               0.0
    """
    require_type(samples, "samples", pd.DataFrame, "a pandas DataFrame")
    located = locate(samples.assign(position=0.0), "position")
    neighbours = neighbours_of_targets(located, targets, search)
    ordinary, simple = (Solver(located, targets, model, neighbours, mean) for mean in (None, 0))

    def work(rows: slice) -> np.ndarray:
        table = neighbours.of(rows)
        solved, with_mean = ordinary.solve(rows, table), simple.solve(rows, table)
        extra = [
            np.maximum(-solved.weights, 0).sum(axis=0),
            np.where(with_mean.status == OK, 1 - with_mean.weights.sum(axis=0), np.nan),
            solved.block_variance - solved.variance - 2 * solved.lagrange,
        ]
        usable = np.where(solved.status == OK, extra, np.nan)
        return np.vstack([results_of(ordinary, solved), usable])

    table = np.hstack(run_chunks(work, len(targets), ordinary.chunk, "Kriging", ordinary.threaded))
    usual, added = np.split(table, [-len(_ADDED)])
    report(ordinary, usual[-1].astype(np.int64), np.zeros(0))
    frame = result_frame(targets.to_frame(), usual).drop(columns="estimate")
    status = frame.pop("status")
    return frame.assign(**dict(zip(_ADDED, added, strict=True)), status=status)


def scan_neighbourhoods(
    samples: pd.DataFrame | Mapping[Any, pd.DataFrame],
    targets: Targets | Mapping[Any, Targets],
    model: Model,
    search: Search | Mapping[Any, Search] | None = None,
) -> pd.DataFrame:
    """Kriging neighbourhood analysis: the mean `kriging_quality` under each of several choices.

    Give a dict of labelled choices for the `samples` (drill patterns), the `targets` (block sizes,
    discretisations) or the `search`. Several dicts need the same labels, and change together.

    Each row has the share of the targets `estimated`, the means over those, and `slope_low` and
    `efficiency_low`, which a tenth of them fall below. `slope_pooled` is the slope to expect of one
    line through all of them: it counts each by the variance of its estimate.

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
