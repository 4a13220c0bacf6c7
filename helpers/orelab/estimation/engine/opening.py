"""From one target's weights to the explanation of its estimate."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.estimation.engine.cosolver import CoSolution
from orelab.estimation.engine.method import Weighed
from orelab.estimation.engine.near import Near, Weights
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.solver import Solution
from orelab.estimation.engine.statuses import OK, STATUSES
from orelab.estimation.explanation import Explanation, without_equations
from orelab.samples.located import Located


def laid_open(
    scene: Scene, near: Near, weighed: Weighed, grade: int, row: "pd.Series[Any]"
) -> Explanation:
    """The scene has one target, which got this row from these neighbours and weights."""
    data, name = scene.data, scene.data.names[grade]
    given = data.samples.column(name) if grade else data.samples.values
    grades = np.concatenate([given, *(np.minimum(given, levels) for levels, _ in data.caps)])
    shown = {name: grades} | ({"uncut": np.tile(given, 1 + len(data.caps))} if data.caps else {})
    parts = {
        label: replace(_opened(scene, near, part, shown | {"weighed": values}), estimate=estimate)
        for label, (part, values, estimate) in weighed.parts.items()
    }
    whole = _opened(scene, near, weighed.weights, shown)
    variance = float(row.get("variance", np.nan))
    whole = replace(whole, estimate=float(row["estimate"]), variance=variance, status=row["status"])
    return replace(whole, parts=parts, row=row)


def _opened(scene: Scene, near: Near, found: Weights, shown: dict[str, Array]) -> Explanation:
    table, rows = _listed(scene.data.samples, near, found.samples, shown)
    points, status = scene.targets.points_of(scene.targets.index[0]), STATUSES[found.status[0]]
    failed = 0 if found.status[0] == OK else np.nan
    if not isinstance(found, Solution):
        table["weight"] = found.weights[rows, 0] + failed
        return without_equations(table, points, {"status": status})
    table = table.assign(covariance=found.covariances[rows, 0], weight=found.weights[rows, 0])
    if isinstance(found, CoSolution):
        name, start = next(iter(shown)), len(near.samples)
        tables = [table.assign(variable=name)]
        for other, variable, around, weights, covariances in found.others:
            more, own = _listed(variable.samples, around, around.samples, {other: variable.values})
            more = more.assign(covariance=covariances[own, 0], weight=weights[own, 0])
            tables.append(more.assign(variable=other))
            rows, start = np.r_[rows, start + own], start + len(around.samples)
        table = pd.concat(tables)
    table["weight"] += failed
    among, terms = found.equations()
    among, terms = among[np.ix_(rows, rows)], terms[:, rows]
    terms = terms[terms.any(axis=1) | (np.arange(len(terms)) == 0)]
    matrix = np.block([[among, terms.T], [terms, np.zeros((len(terms), len(terms)))]])
    side = np.r_[table.covariance, np.arange(len(terms)) == 0]
    numbers = found.lagrange[0], found.block_variance[0], np.nan, found.variance[0]
    lagrange, itself, estimate, variance = map(float, numbers)
    weights = table.weight.to_numpy(copy=True)
    return Explanation(
        table, points, matrix, side, weights, lagrange, itself, estimate, variance, status
    )


def _listed(
    samples: Located, near: Near, kept: Integers, shown: dict[str, Array]
) -> tuple[pd.DataFrame, Integers]:
    """The samples that were used, nearest first, and their rows among the neighbours."""
    rows, distances = np.flatnonzero(kept[:, 0] >= 0), near.distances()[:, 0]
    rows = rows[np.argsort(distances[rows], kind="stable")]
    values = {name: column[near.picks[rows, 0]] for name, column in shown.items()}
    return samples.table(kept[rows, 0]).assign(**values | {"distance": distances[rows]}), rows
