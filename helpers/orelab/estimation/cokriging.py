"""Cokriging: estimating one variable with the help of others."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_choice, require_number, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, listed, warn
from orelab.estimation.engine.cosolver import CoSolver, Variable, report_cokriging
from orelab.estimation.engine.factors import MAX_LANE_SYSTEM
from orelab.estimation.engine.solver import STATUSES
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate
from orelab.variography.coregionalisation import Coregionalisation

_SINGLE_BELOW = {"each": 0, "single": np.inf, "none": None}


def cokrige(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Coregionalisation,
    search: Search | None = None,
    *,
    constraint: str = "each",
    means: Mapping[str, float] | None = None,
    weights: str | None = None,
) -> pd.DataFrame:
    """Estimate `value` from every variable of the model. Each is a column of the samples.

    A row may lack some of the variables, and the search is made for each in turn. The
    `constraint` on the weights is one of:

    each    those of `value` sum to 1, and those of each other variable to 0: ordinary cokriging
    single  all together sum to 1, which gives the others more say. They are first shifted to the
            mean of `value`; without that the estimate is biased. They should have similar units.
    none    simple cokriging

    The last two use the `means` of the variables: by default the samples' own, with the
    declustering `weights` (a column).

    The result has the centre, `estimate`, `variance`, `samples` (of `value`) and `status`.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2, None], "cu": [1, 3]})
    >>> one = ol.Spherical(1, 50)
    >>> model = ol.Coregionalisation({"au": one, "cu": one, ("au", "cu"): ol.Spherical(0.5, 50)})
    >>> cokrige(samples, "au", ol.Points(samples), model).estimate.round(6).tolist()
    [2.0, 3.0]
    """
    require_type(model, "model", Coregionalisation, "an ol.Coregionalisation")
    require_type(search, "search", (Search, type(None)), "an ol.Search or None")
    require_choice(value, "value", model.variables)
    require_choice(constraint, "constraint", _SINGLE_BELOW)
    variables = _variables(samples, model.variables, targets, search, means, weights)
    main = model.variables.index(value)
    solver = CoSolver(variables, main, targets, model, _SINGLE_BELOW[constraint])
    threaded = solver.width <= MAX_LANE_SYSTEM
    parts = run_chunks(solver.solve, len(targets), solver.chunk, "Cokriging", threaded)
    estimate, variance, used, status = map(np.concatenate, zip(*parts, strict=True))
    report_cokriging([model], status)
    if variables[main].samples.values.min() >= 0 and (negative := int((estimate < 0).sum())):
        warn(
            f"Negative weights gave {negative:,} of {len(targets):,} estimates below zero, kept as "
            "computed."
        )
    return targets.to_frame().assign(
        estimate=estimate, variance=variance, samples=used, status=STATUSES[status]
    )


def _variables(
    samples: pd.DataFrame,
    names: tuple[str, ...],
    targets: Targets,
    search: Search | None,
    means: Mapping[str, float] | None,
    weights: str | None,
) -> list[Variable]:
    """Each variable's own samples, their search and their mean."""
    require_type(means, "means", (Mapping, type(None)), "a dict by variable")
    if means is not None and set(means) != set(names):
        raise InputError(f"means needs one for each of {listed(names)}, and no other.")
    measured = {name: ~np.isnan(number_column(samples, name, "the samples")) for name in names}
    variables = []
    for name, rows in measured.items():
        located = locate(samples[rows] if rows.any() else samples, name)
        shares = None if weights is None else located.weights(weights)
        given = np.average(located.values, weights=shares) if means is None else means[name]
        mean = require_number(given, f"The mean of '{name}'")
        variables.append(Variable(located, neighbours_of_targets(located, targets, search), mean))
    if idle := int((~np.any(list(measured.values()), axis=0)).sum()):
        warn(f"Left out {idle:,} of {len(samples):,} samples, with no value of any variable.")
    return variables
