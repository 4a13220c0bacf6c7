"""Drawing nodes in turn, each from the samples and the nodes before it."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np
from scipy.linalg import lapack, solve_triangular

from orelab.core.arrays import Array, Integers
from orelab.core.chunks import stream_chunks
from orelab.core.compiled import compiled
from orelab.core.errors import InputError
from orelab.core.progress import progress
from orelab.estimation import Search
from orelab.estimation.engine.factors import covariance_matrix
from orelab.estimation.engine.neighbours import Bar, require_solvable, searched
from orelab.estimation.engine.solver import Solution, Solver
from orelab.estimation.engine.statuses import OK
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.targets import Points
from orelab.samples.located import Located
from orelab.variography.models import Model

_STRETCH = 32_768  # Nodes whose weights are held at one time.
_UNSTABLE = (
    "The model is too smooth for points this close together. Add a small nugget, such as 0.01."
)


@compiled
def _walk(values: Array, first: int, samples: Integers, weights: Array, deviations: Array) -> None:
    """Turn the noise in rows `first` onwards into draws. `values` is (places, realisations)."""
    for t in range(len(deviations)):
        node = np.uint64(first + t)
        for r in range(values.shape[1]):
            values[node, r] *= deviations[t]
        for i in range(len(samples)):
            if samples[i, t] >= 0:
                known, weight = np.uint64(samples[i, t]), weights[i, t]
                for r in range(values.shape[1]):
                    values[node, r] += weight * values[known, r]


def gaussian_walk(
    samples: Located, model: Model, nodes: Array, search: Search, noise: Array
) -> Array:
    """Draws at local (n, 3) nodes, in their order, from (n, realisations) independent normals."""
    if search == Search():
        return _all_at_once(samples, nodes, model, noise)
    values = np.vstack([np.repeat(samples.values[:, None], noise.shape[1], axis=1), noise])

    def draw(first: int, solved: list[Solution]) -> None:
        weights = np.ascontiguousarray(solved[0].weights)
        _walk(values, first, solved[0].samples, weights, np.sqrt(solved[0].variance))

    along_path(samples, nodes, [model], search, draw)
    return values[len(samples) :]


def along_path(
    samples: Located,
    nodes: Array,
    models: Sequence[Model],
    search: Search,
    draw: Callable[[int, list[Solution]], None],
) -> None:
    """Call `draw` with each run of nodes: its first place, and each model's simple kriging.

    The places are the samples and then the nodes. The weights depend on the path alone, so they are
    solved on threads ahead of the draws.
    """
    known, steps = len(samples), np.arange(1, len(nodes) + 1)
    places = np.vstack([samples.local, nodes])
    everything = replace(samples, origin=np.zeros(3), local=places, values=np.zeros(len(places)))
    holes = (
        np.r_[samples.groups("hole"), len(samples.frame) + steps] if search.max_per_hole else None
    )
    later = Bar(
        np.r_[np.zeros(known, np.int64), steps], np.c_[steps, np.full(len(steps), len(places))]
    )
    neighbours = searched(everything, nodes, search, holes, later)._replace(least=0)
    targets = Points(coordinate_frame(nodes[:, : samples.dimension]))
    solvers = [Solver(everything, targets, model, neighbours, mean=0) for model in models]
    stretch = max(1, _STRETCH // len(models))
    with progress(len(nodes), "Simulation") as bar:
        for start in range(0, len(nodes), stretch):
            count, first = min(stretch, len(nodes) - start), known + start
            with closing(_solve(solvers, start, count)) as runs:
                for solved in runs:
                    if any((each.status != OK).any() for each in solved):
                        raise InputError(_UNSTABLE)
                    draw(first, solved)
                    first += len(solved[0].status)
            bar.update(count)


def _solve(solvers: list[Solver], start: int, count: int) -> Generator[list[Solution], None, None]:
    def work(rows: slice) -> list[Solution]:
        near = solvers[0].near(slice(start + rows.start, start + rows.stop))
        return [solver.solve(near) for solver in solvers]

    return stream_chunks(work, count, solvers[0].chunk, "Simulation", solvers[0].threaded)


def _all_at_once(samples: Located, nodes: Array, model: Model, noise: Array) -> Array:
    """The same with no search: each row of the Cholesky factor is one step along the path."""
    known = len(samples)
    require_solvable(known + len(nodes))
    matrix = covariance_matrix(model, np.vstack([samples.local, nodes])).T
    lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
    if failed or lower.diagonal().min() ** 2 < 1e-10 * model.sill:
        raise InputError(_UNSTABLE)
    innovations = solve_triangular(lower[:known, :known], samples.values, lower=True)
    return (lower[known:, :known] @ innovations)[:, None] + lower[known:, known:] @ noise
