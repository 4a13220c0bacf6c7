"""Estimating each sample from the others."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_type
from orelab.core.chunks import run_chunks
from orelab.estimation.engine.factors import Factor
from orelab.estimation.engine.neighbours import Neighbours, find_neighbours
from orelab.estimation.engine.solver import OK, STATUSES, TOO_FEW, Solver, judge, report
from orelab.estimation.kriging import solve_all
from orelab.estimation.search import Search
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.targets import Points
from orelab.samples.located import Located, locate
from orelab.variography.models import Model


def cross_validate(
    samples: pd.DataFrame,
    value: str,
    model: Model,
    search: Search | None = None,
    *,
    by: str | None = None,
    mean: float | None = None,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """Leave out each sample in turn and krige it from the rest.

    `by="hole"`, or any other column, leaves out the sample's whole hole. Use it for drillholes: a
    sample's neighbours down its own hole are far closer than any that a block will have.

    The result has a row for each usable sample, in the frame's order and under its labels: x, y,
    [z, hole,] observed, estimate, variance, error (estimate − observed), standardised (error over
    the kriging standard deviation), samples and status. Coincident samples share one row.

    >>> import orelab as ol
    >>> line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [2.0, 7.0, 6.0]})
    >>> float(cross_validate(line, "au", ol.Spherical(1, 50)).error[1].round(6))
    -3.0
    """
    located = locate(samples, value)
    # The shortcut for all samples cannot drop those with negative weights.
    targets, neighbours, groups = left_out(located, search, by, shortcut=not positive_weights)
    solver = Solver(located, targets, model, neighbours, mean, positive_weights)
    order = np.argsort(located.rows)
    if solver.factor:
        kriged = _from_the_inverse(solver, solver.factor, groups).iloc[order]
    else:
        kriged = solve_all(solver, "Cross-validation")
    estimate, variance = kriged.estimate.to_numpy(), kriged.variance.to_numpy()
    error = estimate - located.values[order]
    return located.table(order).assign(
        observed=located.values[order],
        estimate=estimate,
        variance=variance,
        error=error,
        standardised=error / np.sqrt(variance),
        samples=kriged.samples.to_numpy(),
        status=kriged.status.to_numpy(),
    )


def left_out(
    samples: Located, search: Search | None, by: str | None, shortcut: bool = False
) -> tuple[Points, Neighbours, Integers]:
    """The samples as targets in their frame's order, neighbours outside their groups, and those.

    With `shortcut`, a search that takes every sample is left as a shared one, which bars none.
    """
    search = Search() if search is None else search
    require_type(search, "search", Search, "an ol.Search or None")
    groups = np.arange(len(samples)) if by is None else samples.groups(by)
    order = np.argsort(samples.rows)
    places, index = samples.local[order], samples.frame.index[samples.rows[order]]
    targets = Points(coordinate_frame((places + samples.origin)[:, : samples.dimension], index))
    neighbours = find_neighbours(samples, places, index, search, groups, order)
    if neighbours.shared and not shortcut:
        everything = Search(min_samples=search.min_samples, radius=2 * samples.local.max() + 1)
        neighbours = find_neighbours(samples, places, index, everything, groups, order)
    return targets, neighbours, groups


def _from_the_inverse(solver: Solver, factor: Factor, groups: Integers) -> pd.DataFrame:
    """All samples as the neighbourhood, from one factorisation (Dubrule, 1983).

    With Q the samples' part of the inverse of the whole kriging matrix, the errors of a left-out
    group G have covariance inv(Q[G, G]), and its weights are −inv(Q[G, G]) Q[G, rest].
    """
    values, count = solver.samples.values, len(groups)
    base = values[0] if solver.mean is None else solver.mean
    members = list(pd.Series(groups).groupby(groups).indices.values())
    others = count - np.bincount(groups)[groups]
    estimate, variance = np.full(count, np.nan), np.full(count, np.nan)
    status = judge(solver.model, np.full(count, factor.pivot), np.zeros((1, count)), variance)
    status[others < solver.neighbours.least] = TOO_FEW
    spread = factor.solve(np.ones((count, 1))) if solver.mean is None else None

    def work(rows: slice) -> None:
        if not (chunk := [group for group in members[rows] if status[group[0]] == OK]):
            return
        cuts = np.cumsum([len(group) for group in chunk])[:-1]
        parts = np.hsplit(_inverse_columns(factor, count, np.concatenate(chunk), spread), cuts)
        for group, columns in zip(chunk, parts, strict=True):
            errors = np.linalg.inv(columns[group])
            weights = -columns @ errors
            weights[group] = 0
            estimate[group], variance[group] = base + (values - base) @ weights, errors.diagonal()
            status[group] = judge(solver.model, variance[group], weights, variance[group])

    size = max(1, 256 * len(members) // count)
    run_chunks(work, len(members), size, "Cross-validation", threaded=False)
    estimate[status != OK] = variance[status != OK] = np.nan
    report(solver, status, estimate)
    return pd.DataFrame(
        {"estimate": estimate, "variance": variance, "samples": others, "status": STATUSES[status]}
    )


def _inverse_columns(factor: Factor, count: int, chosen: Integers, spread: Array | None) -> Array:
    """Some columns of Q. `spread` is inv(C) 1 in ordinary kriging, and None in simple kriging."""
    units = np.zeros((count, len(chosen)))
    units[chosen, np.arange(len(chosen))] = 1
    constraint = 0 if spread is None else spread * spread[chosen, 0] / spread.sum()
    return factor.solve(units) - constraint
