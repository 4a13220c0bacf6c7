"""The weights of many targets at once, and how the targets' errors go together."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, hstack, vstack

from orelab.core.arrays import Array, Mask
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError
from orelab.estimation.engine.solver import OK, Solver, report
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.targets import Points, Support, Targets
from orelab.samples.located import distinct_places, locate
from orelab.variography.models import Model

MAX_TARGETS, MAX_WEIGHTS = 5000, 100_000_000


def kriging_weights(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | SampleLists | None = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """The weights behind `krige`: a row for each target, and a column for each row of the samples.

    Weights do not depend on the grades, so one table serves every realisation that is sampled at
    the same places. Merged samples share their weight, and a target with no estimate has NaN.

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> weights = kriging_weights(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Spherical(1, 50))
    >>> (weights @ samples.au).round(6).tolist()
    [4.0]
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)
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
    search: Search | SampleLists | None = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
) -> pd.DataFrame:
    """The covariance of the errors of every pair of targets, given the arguments of `krige`.

    Its diagonal is the kriging variance. It holds whether or not the targets share samples. The row
    and column of a target with no estimate are NaN.

    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [0], "au": [2.0]})
    >>> far = ol.Points(pd.DataFrame({"x": [500, -500], "y": 0}))
    >>> error_covariance(sample, "au", far, ol.Spherical(1, 50))
         0    1
    0  2.0  1.0
    1  1.0  2.0
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)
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


def _weights(solver: Solver) -> tuple[csr_array, Mask]:
    """Targets by samples, and which targets have an estimate."""
    count = len(solver.targets)
    status, estimates = np.empty(count, np.int64), np.empty(count)

    def work(rows: slice) -> csr_array:
        solved = solver.solve(rows)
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
    report(solver, status, estimates)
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
