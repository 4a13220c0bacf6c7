"""Drawing Gaussian nodes in turn, each from the samples and the nodes before it."""

from dataclasses import replace

import numpy as np
from scipy.linalg import lapack, solve_triangular

from orelab.core.arrays import Array, Integers
from orelab.core.chunks import run_chunks
from orelab.core.compiled import compiled
from orelab.core.errors import InputError
from orelab.core.progress import progress
from orelab.estimation._factors import covariance_matrix
from orelab.estimation._neighbours import Bar, require_solvable, searched
from orelab.estimation._solver import OK, Solution, Solver
from orelab.estimation.search import Search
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
        node = values[first + t]
        for r in range(len(node)):
            node[r] *= deviations[t]
        for i in range(len(samples)):
            if samples[i, t] >= 0:
                known, weight = values[samples[i, t]], weights[i, t]
                for r in range(len(node)):
                    node[r] += weight * known[r]


def along_path(samples: Located, nodes: Array, model: Model, search: Search, noise: Array) -> Array:
    """Draws at local (n, 3) nodes, in their order, from (n, realisations) independent normals.

    The weights depend on the path alone, so they are solved on threads ahead of the draws.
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
    solver = Solver(everything, targets, model, neighbours, mean=0)
    values = np.vstack([np.repeat(samples.values[:, None], noise.shape[1], axis=1), noise])
    with progress(len(nodes), "Simulation") as bar:
        for start in range(0, len(nodes), _STRETCH):
            count, first = min(_STRETCH, len(nodes) - start), known + start
            for solved in _solve(solver, start, count):
                if (solved.status != OK).any():
                    raise InputError(_UNSTABLE)
                weights = np.ascontiguousarray(solved.weights)
                _walk(values, first, solved.samples, weights, np.sqrt(solved.variance))
                first += len(solved.status)
            bar.update(count)
    return values[known:]


def _solve(solver: Solver, start: int, count: int) -> list[Solution]:
    def work(rows: slice) -> Solution:
        return solver.solve(slice(start + rows.start, start + rows.stop))

    return run_chunks(work, count, solver.chunk, "Simulation", solver.threaded)


def all_at_once(samples: Located, nodes: Array, model: Model, noise: Array) -> Array:
    """The same with no search: each row of the Cholesky factor is one step along the path."""
    known = len(samples)
    require_solvable(known + len(nodes))
    matrix = covariance_matrix(model, np.vstack([samples.local, nodes])).T
    lower, failed = lapack.dpotrf(matrix, lower=True, overwrite_a=True)
    if failed or lower.diagonal().min() ** 2 < 1e-10 * model.sill:
        raise InputError(_UNSTABLE)
    innovations = solve_triangular(lower[:known, :known], samples.values, lower=True)
    return (lower[known:, :known] @ innovations)[:, None] + lower[known:, known:] @ noise
