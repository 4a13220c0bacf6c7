"""Indicator kriging and probability kriging."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_not_negative, require_number, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, counted, warn
from orelab.estimation.classes import Classes
from orelab.estimation.cross_validation import left_out
from orelab.estimation.cumulative import IndicatorDistributions
from orelab.estimation.engine.cosolver import CoSolver, Variable, report_cokriging
from orelab.estimation.engine.factors import MAX_LANE_SYSTEM
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.solver import OK, STATUSES, Solver, report
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate
from orelab.samples.transforms import indicator, uniform_of
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model

Models = Mapping[float, Model | Coregionalisation]


def krige_indicators(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    models: Models,
    search: Search | SampleLists | None = None,
    *,
    weights: str | None = None,
    uniform: str | None = None,
    single_below: int = 8,
) -> IndicatorDistributions:
    """The distribution of sample-sized grades in each target, from its kriged indicators.

    `models` gives each threshold the model of its indicator, and one search serves them all.
    Thresholds with equal models share their weights too, so `dict.fromkeys(thresholds, model)` is
    median indicator kriging. The declustering `weights` (a column) shape the classes' histograms.

    A threshold whose model is a Coregionalisation, of the indicator and then the uniform score, is
    cokriged: probability kriging. The scores are the column `uniform`, or else `uniform_scores`
    with its defaults. A target with fewer than `single_below` samples gets the single constraint of
    `cokrige`, with the scores shifted to the indicator's mean; 0 turns that off.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20, 30], "y": 0, "au": [1, 2, 4, 9]})
    >>> models = dict.fromkeys([1.5, 3], ol.Nugget(1))
    >>> local = krige_indicators(samples, "au", ol.Blocks((0, 0), 5, 1), models)
    >>> local.above(3).round(6)
       proportion  metal  grade
    0         0.5   3.25    6.5
    """
    data = _prepared(samples, value, models, weights, uniform)
    neighbours = neighbours_of_targets(data.samples, targets, search)
    return _kriged(data, targets, neighbours, single_below)


def cross_validate_indicators(
    samples: pd.DataFrame,
    value: str,
    models: Models,
    search: Search | None = None,
    *,
    by: str | None = None,
    weights: str | None = None,
    uniform: str | None = None,
    single_below: int = 8,
) -> IndicatorDistributions:
    """The distribution at each sample, from the others. Its table has the `observed` grade too.

    The arguments are those of `krige_indicators` and `cross_validate`. The classes and the uniform
    scores come from all the samples, the one left out included.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 1, 7]})
    >>> cross_validate_indicators(samples, "au", {2: ol.Nugget(1)}).mean().round(6).tolist()
    [4.0, 4.0, 1.0]
    """
    data = _prepared(samples, value, models, weights, uniform)
    targets, neighbours, _ = left_out(data.samples, search, by)
    local = _kriged(data, targets, neighbours, single_below)
    local.table.insert(
        targets.dimension, "observed", data.samples.values[np.argsort(data.samples.rows)]
    )
    return local


class _Data(NamedTuple):
    samples: Located
    models: dict[float, Model | Coregionalisation]  # By rising threshold.
    weights: Array
    scores: Array | None


def _prepared(
    samples: pd.DataFrame, value: str, models: Models, weights: str | None, uniform: str | None
) -> _Data:
    require_type(models, "models", Mapping, "a dict of thresholds and their models")
    if not models:
        raise InputError("models is empty: give at least one threshold and its model.")
    checked = {require_number(key, "A threshold"): model for key, model in models.items()}
    joint = [model for model in checked.values() if isinstance(model, Coregionalisation)]
    if any(len(model.variables) != 2 for model in joint):
        raise InputError(
            "Probability kriging needs two variables: the indicator, then the uniform score."
        )
    if any(model[model.variables[0], model.variables[1]].sill > 0 for model in joint):
        raise InputError(
            "A cross variogram has a positive sill. An indicator is 1 at or below its threshold, "
            "so it falls as the uniform score rises: write the cross model with a minus sign."
        )
    if uniform is not None and not joint:
        raise InputError(
            "uniform is for probability kriging, whose models are ol.Coregionalisation."
        )
    located = locate(samples, value, *([] if uniform is None else [uniform]))
    shares = np.ones(len(located)) if weights is None else located.weights(weights)
    scores = None
    if joint:
        scores = uniform_of(located, weights) if uniform is None else located.column(uniform)
    return _Data(located, dict(sorted(checked.items())), shares, scores)


def _kriged(
    data: _Data, targets: Targets, neighbours: Neighbours, single_below: int
) -> IndicatorDistributions:
    few = require_not_negative(single_below, "single_below")
    thresholds = np.array(list(data.models))
    indicators = np.array([indicator(data.samples.values, level) for level in thresholds])
    raw, variances, status, used = _solved(data, indicators, targets, neighbours, few)
    idle = np.ptp(indicators, axis=1) == 0
    if idle.any():
        warn(f"Every sample is on the same side of {counted(int(idle.sum()), 'threshold')}.")
        raw[idle] = indicators[idle, :1]
    raw[:, status != OK] = variances[:, status != OK] = np.nan
    table = targets.to_frame().assign(samples=used, status=STATUSES[status])
    classes = Classes.of(thresholds, data.samples.values, data.weights)
    local = IndicatorDistributions(table, raw.T, variances.T, classes)
    if remark := local._remark():
        warn(remark)
    return local


def _solved(
    data: _Data, indicators: Array, targets: Targets, neighbours: Neighbours, single_below: float
) -> tuple[Array, Array, Integers, Integers]:
    """Estimates and variances by threshold and target; each target's worst status, and samples."""
    models, alone, joint = list(data.models.values()), dict[int, Solver](), dict[int, CoSolver]()
    for k, model in enumerate(models):
        if isinstance(model, Coregionalisation):
            variables = _variables(data, indicators[k], neighbours)
            joint[k] = CoSolver(variables, 0, targets, model, single_below)
        elif models.index(model) == k:
            alone[k] = Solver(data.samples, targets, model, neighbours)
    raw, variances = np.empty((2, len(models), len(targets)))
    statuses, used = np.empty(raw.shape, np.int64), np.empty(len(targets), np.int64)

    def work(rows: slice) -> None:
        table = neighbours.of(rows)
        used[rows] = (table >= 0).sum(axis=1)
        near = next(iter(alone.values())).near(rows, table) if alone else None
        for first, solver in alone.items():
            solved = solver.solve(rows, near)
            for k in (k for k, model in enumerate(models) if model == models[first]):
                raw[k, rows] = solved.estimate(indicators[k], None)
                variances[k, rows], statuses[k, rows] = solved.variance, solved.status
        for k, cosolver in joint.items():
            cokriged = cosolver.solve(rows, [table] * 2)
            raw[k, rows], variances[k, rows], _, statuses[k, rows] = cokriged

    chunk = min([each.chunk for each in alone.values()] + [each.chunk for each in joint.values()])
    threaded = not neighbours.shared and neighbours.width * (1 + bool(joint)) <= MAX_LANE_SYSTEM
    run_chunks(work, len(targets), chunk, "Indicator kriging", threaded)
    _report(alone, joint, statuses)
    return raw, variances, statuses.max(axis=0), used


def _variables(data: _Data, indicators: Array, neighbours: Neighbours) -> list[Variable]:
    assert data.scores is not None
    return [
        Variable(
            replace(data.samples, values=values),
            neighbours,
            float(np.average(values, weights=data.weights)),
        )
        for values in (indicators, data.scores)
    ]


def _report(alone: dict[int, Solver], joint: dict[int, CoSolver], statuses: Integers) -> None:
    if alone:
        doubtful = max(alone.values(), key=lambda solver: solver.model._valid_on_a_line_only)
        report(doubtful, statuses[list(alone)].max(axis=0), np.zeros(0))
    if joint:
        report_cokriging([each.model for each in joint.values()], statuses[list(joint)].max(axis=0))
