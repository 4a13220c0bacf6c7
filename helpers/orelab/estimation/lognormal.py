"""Lognormal kriging: ordinary kriging of the logarithms, and the way back to grades."""

from dataclasses import replace

import numpy as np
import pandas as pd

from orelab.core.checks import require_choice, require_positive
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError
from orelab.estimation.cross_validation import left_out
from orelab.estimation.distributions import LognormalDistributions
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.solver import STATUSES, Solver, report
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import SampleLists, Search
from orelab.estimation.surroundings import moments
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate
from orelab.samples.transforms import logarithms
from orelab.variography.models import Model

SPREADS = ("model", "neighbours")


def krige_lognormal(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | SampleLists | None = None,
    *,
    zeros: float | None = None,
    shift: float = 0,
    factor: float | None = None,
    spread: str = "model",
) -> LognormalDistributions:
    """A lognormal distribution of sample-sized grades in each target.

    `value` holds grades, and `model` is that of their `logarithms`, with the same `zeros` and
    `shift`. The exponential of a kriged logarithm is too low, and is corrected in one of two ways:

    - By default by exp((kriging variance + within) / 2 + lagrange), where `within` is the model's
      variance of points within the target. That is unbiased if the grades are a lognormal field and
      the sill is right. An error in the sill goes into the grade, through that exponential.
    - By one `factor` for every target, such as `lognormal_factor` finds.

    The distribution's `log_variance` is the kriging variance plus a `spread`: "model" for `within`,
    or "neighbours" for the variance of the logarithms of the samples used (over n − 1; `within` for
    one sample). The result's table has `estimate`, `log_variance`, `log_estimate`,
    `kriging_variance`, `lagrange`, `within`, `samples` and `status`.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [1, 4]})
    >>> local = krige_lognormal(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Nugget(1))
    >>> local.mean().round(3).tolist()  # The geometric mean, 2, times exp(1/4).
    [2.568]
    """
    logs = _logarithms(locate(samples, value), zeros, shift)
    neighbours = neighbours_of_targets(logs, targets, search)
    return _distributions(_kriged(logs, targets, model, neighbours), shift, factor, spread)


def cross_validate_lognormal(
    samples: pd.DataFrame,
    value: str,
    model: Model,
    search: Search | None = None,
    *,
    by: str | None = None,
    zeros: float | None = None,
    shift: float = 0,
    factor: float | None = None,
) -> LognormalDistributions:
    """The distribution at each sample, from the others. Its table has the `observed` grade too.

    The arguments are those of `krige_lognormal` and `cross_validate`.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 4, 16]})
    >>> cross_validate_lognormal(samples, "au", ol.Nugget(1), factor=1).mean().round(6).tolist()
    [8.0, 4.0, 2.0]
    """
    located = locate(samples, value)
    targets, neighbours, _ = left_out(located, search, by)
    table = _kriged(_logarithms(located, zeros, shift), targets, model, neighbours)
    local = _distributions(table, shift, factor, "model")
    local.table.insert(targets.dimension, "observed", located.values[np.argsort(located.rows)])
    return local


def lognormal_factor(
    samples: pd.DataFrame,
    value: str,
    model: Model,
    search: Search | None = None,
    *,
    by: str | None = None,
    zeros: float | None = None,
    shift: float = 0,
    weights: str | None = None,
) -> float:
    """The `factor` that makes cross-validated lognormal estimates average to the samples' mean.

    It depends on how near the neighbours are, so for drillholes leave out whole holes with `by`.
    The declustering `weights` (a column) apply to both means.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 4, 16]})
    >>> round(lognormal_factor(samples, "au", ol.Nugget(1)), 6)
    1.5
    """
    located = locate(samples, value)
    targets, neighbours, _ = left_out(located, search, by)
    table = _kriged(_logarithms(located, zeros, shift), targets, model, neighbours)
    order, known = np.argsort(located.rows), (table.status == "ok").to_numpy()
    shares = (np.ones(len(order)) if weights is None else located.weights(weights))[order][known]
    if not shares.sum():
        raise InputError("No sample could be estimated from the others. Widen the search.")
    observed = located.values[order][known] + shift
    return float(shares @ observed / (shares @ np.exp(table.log_estimate.to_numpy()[known])))


def _logarithms(samples: Located, zeros: float | None, shift: float) -> Located:
    return replace(samples, values=logarithms(samples.values, zeros=zeros, shift=shift))


def _kriged(logs: Located, targets: Targets, model: Model, neighbours: Neighbours) -> pd.DataFrame:
    solver = Solver(logs, targets, model, neighbours)

    def work(rows: slice) -> pd.DataFrame:
        solved = solver.solve(rows)
        count, _, scatter = moments(logs.values, solved.samples)
        within = (model.sill - solved.block_variance).clip(0)
        columns = {
            "log_estimate": solved.estimate(logs.values, None),
            "kriging_variance": solved.variance,
            "lagrange": solved.lagrange,
            "within": within,
            "neighbours": np.where(count > 1, scatter, within),
            "samples": count,
            "status": solved.status,
        }
        return pd.DataFrame(columns)

    parts = run_chunks(work, len(targets), solver.chunk, "Lognormal kriging", solver.threaded)
    table = pd.concat(parts).set_axis(targets.index)
    report(solver, status := table.status.to_numpy(), np.zeros(0))
    columns = {str(name): column.to_numpy() for name, column in table.items()}
    return targets.to_frame().assign(**columns | {"status": STATUSES[status]})


def _distributions(
    table: pd.DataFrame, shift: float, factor: float | None, spread: str
) -> LognormalDistributions:
    require_choice(spread, "spread", SPREADS)
    if factor is None:
        correction = (table.kriging_variance + table.within) / 2 + table.lagrange
        if correction.abs().max() > 50:
            raise InputError(
                "The model's sill is far too large. It must be that of the logarithms."
            )
    else:
        correction = np.log(require_positive(factor, "factor"))
    neighbours = table.pop("neighbours")
    at = list(table.columns).index("log_estimate")
    table.insert(at, "estimate", np.exp(table.log_estimate + correction) - shift)
    table.insert(
        at + 1,
        "log_variance",
        table.kriging_variance + (table.within if spread == "model" else neighbours),
    )
    return LognormalDistributions(table, shift)
