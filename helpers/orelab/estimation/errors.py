"""The weights of many targets at once, and how the targets' errors go together."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, hstack, vstack

from orelab.core.arrays import Array, Mask
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError
from orelab.core.values import settle
from orelab.estimation.engine.neighbours import check_lists, find_neighbours, require_targets
from orelab.estimation.engine.solver import Solver
from orelab.estimation.engine.statuses import OK, report, report_negatives
from orelab.estimation.methods.kriging import AGAINST_NEGATIVES
from orelab.estimation.search import AnySearch
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Points, Support, Targets
from orelab.samples.located import distinct_places, locate
from orelab.variography.models import Model

MAX_TARGETS, MAX_WEIGHTS = 5000, 100_000_000


def kriging_weights(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: AnySearch = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """The weight that `krige` gives to each sample, for each target.

    Weights do not depend on the grades, so one table serves every realisation that is sampled at
    the same places.

    Parameters
    ----------
    samples, value, targets, model, search, mean, positive_weights
        As for `krige`.

    Returns
    -------
    A row for each target, and a column for each row of the samples. Samples at one place share
    their weight, and a target with no estimate has NaN.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> weights = kriging_weights(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Spherical(1, 50))
    >>> (weights @ samples.au).round(6).tolist()
    [4.0]
    """
    located, targets = locate(samples, value), _as_kriged(targets, search)
    neighbours = find_neighbours(located, targets, search)
    if len(targets) * len(samples) > MAX_WEIGHTS:
        raise InputError(
            f"Targets × samples is over the limit of {MAX_WEIGHTS:,}. Take fewer targets."
        )
    weights, solved = _weights(Solver(located, targets, model, neighbours, mean, positive_weights))
    used = located.of_row >= 0
    sample, table = located.of_row[used], np.zeros((len(targets), len(samples)))
    table[:, used] = weights.toarray()[:, sample] / np.bincount(sample)[sample]
    table[~solved] = np.nan
    return pd.DataFrame(table, targets.index, samples.index)


def error_covariance(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: AnySearch = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """The covariance of the kriging errors of every pair of targets.

    It gives the variance of a total over several blocks, whether or not they share samples.

    Parameters
    ----------
    samples, value, targets, model, search, mean, positive_weights
        As for `krige`.

    Returns
    -------
    A row and a column for each target, of which there may be 5,000. The diagonal is the kriging
    variance. The row and column of a target with no estimate are NaN.

    Examples
    --------
    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [0], "au": [2.0]})
    >>> far = ol.Points(pd.DataFrame({"x": [500, -500], "y": 0}))
    >>> error_covariance(sample, "au", far, ol.Spherical(1, 50))
         0    1
    0  2.0  1.0
    1  1.0  2.0
    """
    located, targets = locate(samples, value), _as_kriged(targets, search)
    neighbours = find_neighbours(located, targets, search)
    if len(targets) > MAX_TARGETS:
        raise InputError(
            f"There are {len(targets):,} targets, and the limit is {MAX_TARGETS:,}. Use larger "
            "blocks, or ol.simulate."
        )
    weights, solved = _weights(Solver(located, targets, model, neighbours, mean, positive_weights))
    points, shares = targets.all_points()
    # An error is one weighted sum: of the samples, less the target's own points.
    places = np.vstack([located.local, points - located.origin])
    sums = hstack([weights, -shares], format="csr")
    matrix = _covariance_of_sums(model, places, sums)
    noisy = weights
    if isinstance(targets, Points):  # A point has a nugget, which it shares with any on its place.
        place = distinct_places(places)[1]
        noisy = sums @ csr_array((np.ones(len(place)), (np.arange(len(place)), place)))
    matrix += model.nugget * (noisy @ noisy.T).toarray()
    np.fill_diagonal(matrix, matrix.diagonal().clip(0))
    matrix[~solved] = matrix[:, ~solved] = np.nan
    return pd.DataFrame(matrix, targets.index, targets.index)


def _as_kriged(targets: Targets, search: AnySearch) -> Targets:
    """A sub-block is kriged as its parent."""
    require_targets(targets)
    check_lists(search, targets.index)
    if not (isinstance(targets, BlockModel) and targets.has_sub_blocks):
        return targets
    parents, numbers = targets.parents()
    settle(repeated := parents.bare().take(numbers), index=targets.index)
    return repeated


def _weights(solver: Solver) -> tuple[csr_array, Mask]:
    """Targets by samples, and which targets have an estimate."""
    count = len(solver.targets)
    status, estimates = np.empty(count, np.int64), np.empty(count)

    def work(rows: slice) -> csr_array:
        solved = solver.solve(solver.near(rows))
        status[rows], estimates[rows] = (
            solved.status,
            solved.estimate(solver.samples.values, solver.mean),
        )
        used = solved.samples >= 0
        where = np.nonzero(used)[1], solved.samples[used]
        return csr_array((solved.weights[used], where), shape=(used.shape[1], len(solver.samples)))

    weights = vstack(
        run_chunks(work, count, solver.chunk, "Kriging", solver.threaded), format="csr"
    )
    report([solver.model], solver.samples, solver.targets, status)
    if (solver.mean or 0) >= 0:
        report_negatives(solver.samples.values, estimates, AGAINST_NEGATIVES)
    weights.data[np.repeat(status != OK, np.diff(weights.indptr))] = 0
    weights.eliminate_zeros()
    return weights, status == OK


def _covariance_of_sums(model: Model, places: Array, sums: csr_array) -> Array:
    """Without the nugget. Each row of `sums` weights the places."""
    count, reach, along = (
        sums.shape[0],
        model._reach(1e-12, np.eye(3)),
        np.ascontiguousarray(places.T),
    )
    lower = np.zeros((count, count))

    def work(rows: slice) -> None:
        for row in range(rows.start, rows.stop):
            later, own = sums[row:], sums[[row]]
            support = Support(places[own.indices], own.data)
            low, high = support.offsets.min(axis=0) - reach, support.offsets.max(axis=0) + reach
            wanted = np.zeros(len(places), bool)
            wanted[later.indices] = True
            near = wanted & ((along >= low[:, None]) & (along <= high[:, None])).all(axis=0)
            covariances = np.zeros(len(places))
            covariances[near] = model._mean_covariance(along[:, near], support)
            lower[row:, row] = later @ covariances

    run_chunks(work, count, max(1, count // 200), "Error covariance")
    return lower + np.tril(lower, -1).T
