"""Simple and ordinary kriging of points, blocks and polygons."""

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError
from orelab.core.jobs import run_jobs
from orelab.estimation.engine.neighbours import Neighbours, find_neighbours
from orelab.estimation.engine.solver import OK, STATUSES, Solution, Solver, report
from orelab.estimation.search import SampleLists, Search
from orelab.geometry.coordinates import in_space
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate
from orelab.variography.models import Model

_COLUMNS = ("estimate", "variance", "samples", "slope", "efficiency", "lagrange", "block_variance")
_LEAST_CHUNKS, _MOST_PIECES = 8, 256  # Each piece of an executor's work builds its own search.


def krige(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | SampleLists | None = None,
    *,
    mean: float | None = None,
    positive_weights: bool = False,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Estimate `value` at Points, or its mean over Blocks or Polygons.

    Kriging is ordinary, or simple if a `mean` is given. With no `search`, every sample serves
    every target. `positive_weights` drops the samples that get a negative weight and solves again
    until none is left, which costs some precision. A `concurrent.futures` `executor`, such as a
    Dask cluster's, shares out the targets; with a search, the result is the same to the last bit.

    The result has a row for each target, under the targets' index:

    x, y[, z]       the centre
    estimate        NaN unless `status` is "ok"
    variance        the kriging variance: the expected squared error
    samples         how many were used
    slope           of the regression of the true value on the estimate; 1 is ideal
    efficiency      1 − variance / block_variance; NaN if block_variance is 0
    lagrange        μ in C λ + μ = c; 0 in simple kriging
    block_variance  the model's variance of the target's true value
    status          "ok", "too few samples", "ill-conditioned" or "not positive definite"

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [0, 0], "au": [2.0, 6.0]})
    >>> block = ol.Blocks((5, -5), (10, 10), (1, 1))
    >>> result = krige(samples, "au", block, ol.Nugget(1) + ol.Spherical(3, 50))
    >>> result[["x", "y", "estimate", "variance", "samples", "status"]].round(2)
          x    y  estimate  variance  samples status
    0  10.0  0.0       4.0      1.04        2     ok
    """
    located = locate(samples, value)
    neighbours = neighbours_of_targets(located, targets, search)
    solver = Solver(located, targets, model, neighbours, mean, positive_weights)
    if executor is None:
        return solve_all(solver, "Kriging")
    if isinstance(search, SampleLists):
        raise InputError("An executor is for large grids: give an ol.Search, not SampleLists.")
    return _reported(solver, np.hstack(run_jobs(_pieces(solver, search), executor, "Kriging")))


def _pieces(solver: Solver, search: Search | None) -> list[Callable[[], Array]]:
    """Each is a whole number of chunks, so that every target is rounded as it is at home."""
    count, chunk = len(solver.targets), solver.chunk
    size = chunk * max(_LEAST_CHUNKS, -(-count // (chunk * _MOST_PIECES)))
    samples = replace(solver.samples, frame=solver.samples.frame.filter(["hole"]))
    shared = samples, solver.model, search, solver.mean, solver.positive_weights, chunk
    parts = (np.arange(start, min(start + size, count)) for start in range(0, count, size))
    return [partial(_solve_piece, solver.targets.take(rows), *shared) for rows in parts]


def _solve_piece(
    targets: Targets,
    samples: Located,
    model: Model,
    search: Search | None,
    mean: float | None,
    positive_weights: bool,
    chunk: int,
) -> Array:
    neighbours = neighbours_of_targets(samples, targets, search)
    return _table(Solver(samples, targets, model, neighbours, mean, positive_weights), chunk, "")


def require_targets(targets: Targets, dimension: int) -> None:
    require_type(targets, "targets", Targets, "ol.Points(frame), ol.Blocks or ol.Polygons")
    if targets.dimension != dimension:
        raise InputError(
            f"The samples are {dimension}D and the targets are {targets.dimension}D. "
            "Give both a z, or neither."
        )


def neighbours_of_targets(
    samples: Located, targets: Targets, search: Search | SampleLists | None
) -> Neighbours:
    require_targets(targets, samples.dimension)
    centres = in_space(targets.coordinates) - samples.origin
    return find_neighbours(samples, centres, targets.index, search)


def solve_all(solver: Solver, label: str) -> pd.DataFrame:
    """Krige every target of a solver, a chunk at a time."""
    return _reported(solver, _table(solver, solver.chunk, label))


def _table(solver: Solver, chunk: int, label: str) -> Array:
    table = np.empty((len(_COLUMNS) + 1, len(solver.targets)))

    def work(rows: slice) -> None:
        table[:, rows] = results_of(solver, solver.solve(rows))

    run_chunks(work, len(solver.targets), chunk, label, solver.threaded)
    return table


def _reported(solver: Solver, table: Array) -> pd.DataFrame:
    report(solver, table[-1].astype(np.int64), table[0])
    return result_frame(solver.targets.to_frame(), table)


def results_of(solver: Solver, solved: Solution) -> Array:
    """The result columns for some targets, then their status codes."""
    own, unknown = solved.block_variance, np.full(len(solved.status), np.nan)
    columns = [
        solved.estimate(solver.samples.values, solver.mean),
        solved.variance,
        (solved.samples >= 0).sum(axis=0),
        np.where(solved.status == OK, solved.slope(), np.nan),
        1 - np.divide(solved.variance, own, out=unknown, where=own > 0),
        solved.lagrange,
        own,
        solved.status,
    ]
    return np.array(columns)


def result_frame(centres: pd.DataFrame, table: Array) -> pd.DataFrame:
    frame = centres.assign(**dict(zip(_COLUMNS, table, strict=False)))
    return frame.astype({"samples": np.int64}).assign(status=STATUSES[table[-1].astype(np.int64)])
