"""Solving C x = b for neighbourhoods of any size: in lanes when small, by LAPACK when large."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import fresh
from orelab.estimation.engine.lanes import LANES, cholesky_solve, put_lanes, some_lanes
from orelab.variography.kernels import pair_covariances
from orelab.variography.models import Model

MAX_LANE_SYSTEM = 100


def covariance_matrix(model: Model, points: Array) -> Array:
    """Covariances among distinct (n, 3) points, with the nugget on the diagonal."""
    matrix = np.empty((len(points), len(points)))
    for start in range(0, len(points), 64):
        rows = points[start : start + 64]
        lags = points.T[:, None, :] - rows.T[:, :, None]
        matrix[start : start + 64] = model._mean_covariance(lags.reshape(3, -1)).reshape(
            len(rows), -1
        )
    np.fill_diagonal(matrix, model.sill)
    return matrix


class Factor:
    """The Cholesky factor of one neighbourhood, to be used for any number of right-hand sides."""

    def __init__(self, matrix: Array) -> None:
        # Transposed it is in Fortran order, so LAPACK works in place.
        self._lower, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
        self.pivot = -np.inf if failed else float(self._lower.diagonal().min() ** 2)
        self._barred: dict[int, Factor] = {}  # Each group of barred samples, under its first.

    def solve(self, sides: Array) -> Array:
        """Solutions for (rows, sides), or zeros if the factorisation failed."""
        if self.pivot <= 0:
            return np.zeros_like(sides)
        return lapack.dpotrs(self._lower, sides, lower=True)[0]

    def solve_each(self, sides: Array, samples: Integers) -> tuple[Array, Array]:
        """As the function `solve_each`, where the targets use all the samples, or all but a group.

        `samples` is (neighbours, targets): the samples' rising numbers, padded with -1.
        """
        pivots = np.full(sides.shape[2], self.pivot)
        if (samples[-1] < 0).any() and self.pivot > 0:
            return self._without(sides, samples), pivots
        solutions = np.empty(sides.shape)
        for side, solution in zip(sides, solutions, strict=True):
            solution[:] = self.solve(side[:, :1] if (side == side[:, :1]).all() else side)
        return solutions, pivots

    @cached_property
    def _inverse(self) -> Array:
        lower = np.tril(lapack.dpotri(self._lower, lower=True)[0])
        return lower + np.tril(lower, -1).T

    def _without(self, sides: Array, samples: Integers) -> Array:
        """With Q the whole inverse and G barred, x = Q b − Q[:, G] inv(Q[G, G]) (Q b)[G].

        So leaving each sample out in turn takes one factorisation (Dubrule, 1983).
        """
        size, each = len(samples), np.arange(samples.shape[1])
        spread = np.zeros((size + 1, len(each), len(sides)))  # The padding lands in the last row.
        spread[samples, each] = sides.transpose(1, 2, 0)
        barred = np.ones(spread.shape[:2], bool)
        barred[samples, each] = False
        for side in np.moveaxis(spread[:-1], 2, 0):  # A barred row may hold anything, even a 1.
            ones = ((side == 1) | barred[:-1]).all()
            side[:] = self._inverse @ (np.ones((size, 1)) if ones else side.copy())
        firsts = np.where(samples[-1] < 0, barred.argmax(axis=0), -1)
        for first in np.unique(firsts[firsts >= 0]).tolist():
            same = np.flatnonzero(firsts == first)
            group = np.flatnonzero(barred[:-1, same[0]])
            if first not in self._barred:
                self._barred[first] = Factor(self._inverse[np.ix_(group, group)])
            excess = self._barred[first].solve(spread[group[:, None], same].reshape(len(group), -1))
            spread[:-1, same] -= (self._inverse[group].T @ excess).reshape(size, len(same), -1)
        spread[-1] = 0
        return np.ascontiguousarray(spread[samples, each].transpose(2, 0, 1))


def solve_each(model: Model, lags: Array, counts: Integers, sides: Array) -> tuple[Array, Array]:
    """Solve a system for each target. Returns solutions shaped as `sides`, and smallest pivots.

    `lags` is (3, neighbours, targets) and `sides` is (sides, neighbours, targets).
    """

    lags = fresh(lags)

    def packed(size: int, lanes: slice) -> Array:
        some = some_lanes(lags, size, lanes.start, lanes.stop - lanes.start)
        return pair_covariances(some, *model._arrays)

    def whole(size: int, target: int) -> Array:
        return covariance_matrix(model, lags[:, :size, target].T)

    return solve_systems(packed, whole, model.sill, counts, sides)


def solve_systems(
    packed: Callable[[int, slice], Array],
    whole: Callable[[int, int], Array],
    diagonal: float,
    counts: Integers,
    sides: Array,
) -> tuple[Array, Array]:
    """As `solve_each`, for any matrices: `packed` makes small ones, and `whole` a large one."""
    sides, solutions, pivots = fresh(sides), np.empty(sides.shape), np.full(len(counts), diagonal)
    starts = np.arange(0, len(counts), LANES)
    for start, size in zip(
        starts.tolist(), np.maximum.reduceat(counts, starts).tolist(), strict=True
    ):
        lanes = slice(start, min(start + LANES, len(counts)))
        if size <= MAX_LANE_SYSTEM:
            batch = some_lanes(sides, size, start, lanes.stop - start)
            pivots[lanes] = cholesky_solve(packed(size, lanes), diagonal, counts[lanes], batch)
            put_lanes(solutions, start, batch)
            continue
        solutions[:, :, lanes] = 0
        for t in start + np.flatnonzero(counts[lanes]):
            factor = Factor(whole(counts[t], int(t)))
            solutions[:, : counts[t], t] = factor.solve(sides[:, : counts[t], t].T).T
            pivots[t] = factor.pivot
    return solutions, pivots
