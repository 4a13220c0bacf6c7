"""Cokriging on the one solver: each row of a system is a place and a variable.

With C the covariances among the measurements, c those to the target, and a column of F for each
constraint, it solves C a = c and C B = F. The weights are a − B μ, with the multipliers μ that meet
the constraints. Every variable is first scaled to a sill of 1, so that units cannot spoil the sums.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.errors import counted, warn
from orelab.estimation.engine.factors import Factor, solve_systems
from orelab.estimation.engine.lanes import coregionalise, gather_lags
from orelab.estimation.engine.neighbours import Neighbours, require_solvable
from orelab.estimation.engine.solver import (
    ILL_CONDITIONED,
    NOT_POSITIVE_DEFINITE,
    OK,
    TOO_FEW,
    judge_system,
)
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.targets import Points, Targets
from orelab.samples.located import Located
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.kernels import pair_covariances


class Variable(NamedTuple):
    samples: Located
    neighbours: Neighbours
    mean: float


class Cokriged(NamedTuple):
    estimate: Array
    variance: Array
    samples: Integers  # Of the estimated variable.
    status: Integers


class CoSolver:
    """Estimates the variable numbered `main`. `variables` are in the model's order.

    A target with fewer than `single_below` samples of that variable gets one constraint on all the
    weights together, and any other gets one for each variable. None means no constraint.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        main: int,
        targets: Targets,
        model: Coregionalisation,
        single_below: float | None,
    ) -> None:
        model._require_dimension(targets.dimension)
        require_solvable(width := sum(each.neighbours.width for each in variables))
        self.variables, self.main, self.targets, self.model = variables, main, targets, model
        self.width, self._single_below = width, single_below
        self._sills, self._invalid = model._standardised, not model._is_linear
        self._origin = origin = variables[main].samples.origin
        self._places = np.vstack([v.samples.local + (v.samples.origin - origin) for v in variables])
        sizes = [len(each.samples) for each in variables]
        self._kinds, self._starts = np.repeat(np.arange(len(sizes)), sizes), np.cumsum([0, *sizes])
        residuals = np.concatenate([each.samples.values - each.mean for each in variables])
        self._values = residuals / model._scales[self._kinds]
        shared = all(each.neighbours.shared for each in variables)
        self._factor = Factor(model._matrix(self._places, self._kinds)) if shared else None

    @property
    def chunk(self) -> int:
        return int(np.clip(3e7 / self.width**2 / (1 if self._factor else self.width / 20), 1, 1024))

    def solve(self, rows: slice, tables: Sequence[Integers] | None = None) -> Cokriged:
        """`tables` are the variables' neighbours for these rows, if they are known already."""
        tables = tables or [each.neighbours.of(rows) for each in self.variables]
        table = np.hstack(
            [np.where(t < 0, -1, t + at) for t, at in zip(tables, self._starts, strict=False)]
        )
        table = np.take_along_axis(table, np.argsort(table < 0, axis=1, kind="stable"), axis=1)
        lags = gather_lags(
            self._places, in_space(self.targets.coordinates[rows]) - self._origin, table
        )
        kinds, used = self._kinds[table.T.copy()], table.T >= 0
        covariances, own = self._to_targets(lags, kinds, rows)
        members = (kinds == np.arange(len(tables))[:, None, None]) & used
        solutions, pivots = self._solved(
            lags, kinds, np.concatenate([[covariances * used], members])
        )
        found = members[self.main].sum(axis=0)
        weights, penalty = self._constrained(solutions, members, found, pivots > 0)
        variance = own - np.einsum("it,it->t", weights, covariances) - penalty
        status = judge_system(1, self._invalid, pivots, weights, variance)
        status[found < self.variables[self.main].neighbours.least] = TOO_FEW
        scale, failed = self.model._scales[self.main], np.where(status == OK, 0, np.nan)
        estimate = scale * np.einsum("it,it->t", weights, self._values[table.T])
        variance = scale**2 * np.where(variance < 1e-12, 0, variance)
        return Cokriged(
            self.variables[self.main].mean + estimate + failed, variance + failed, found, status
        )

    def _to_targets(self, lags: Array, kinds: Integers, rows: slice) -> tuple[Array, Array]:
        covariances, own = np.zeros(kinds.shape), np.zeros(kinds.shape[1])
        sills = self._sills[:, self.main]
        for run, support in self.targets.runs(rows):
            for shape, sill in zip(self.model._shapes, sills, strict=False):
                mean = shape._mean_covariance(lags[:, :, run].reshape(3, -1), support)
                covariances[:, run] += sill[kinds[:, run]] * mean.reshape(len(kinds), -1)
                own[run] += sill[self.main] * shape._block_variance(support)
        if isinstance(self.targets, Points):
            covariances += sills[-1][kinds] * (
                np.einsum("ait,ait->it", lags, lags) <= SAME_PLACE**2
            )
            own[:] = 1
        return covariances, own

    def _solved(self, lags: Array, kinds: Integers, sides: Array) -> tuple[Array, Array]:
        if self._factor:
            spread = (
                self._factor.solve(sides[1:, :, 0].T).T[:, :, None].repeat(sides.shape[2], axis=2)
            )
            solutions = np.concatenate([[self._factor.solve(sides[0])], spread])
            return solutions, np.full(sides.shape[2], self._factor.pivot)

        def packed(size: int, lanes: slice) -> Array:
            some, which = lags[:, :size, lanes].copy(), kinds[:size, lanes].copy()
            parts = np.empty((len(self.model._shapes), size * (size + 1) // 2, some.shape[2]))
            for part, shape in zip(parts, self.model._shapes, strict=True):
                part[:] = pair_covariances(some, *shape._arrays)
            return coregionalise(parts, some, which, self._sills, SAME_PLACE)

        def whole(size: int, target: int) -> Array:
            return self.model._matrix(lags[:, :size, target].T, kinds[:size, target])

        counts = sides[1:].sum(axis=(0, 1)).astype(np.int64)
        return solve_systems(packed, whole, 1.0, counts, np.ascontiguousarray(sides))

    def _constrained(
        self, solutions: Array, members: Array, found: Integers, solved: Mask
    ) -> tuple[Array, Array]:
        """The weights, and what the constraints take from the variance."""
        solutions = np.where(solved, solutions, 0)
        simple, spread, size = solutions[0], solutions[1:], len(members)
        if self._single_below is None:
            return simple, np.zeros(len(found))
        # Each row of `rules` is a constraint on the variables' sums of weights, in their own units.
        single = np.zeros((size, size))
        single[self.main] = self.model._scales[self.main] / self.model._scales
        rules = np.where((found < self._single_below)[:, None, None], single, np.eye(size))
        gram = rules @ np.einsum("ait,bit->tab", members, spread) @ rules.transpose(0, 2, 1)
        gram += np.eye(size) * (gram.diagonal(axis1=1, axis2=2) <= 0)[:, None]  # Idle constraints.
        excess = np.einsum("tca,ait,it->tc", rules, members, simple) - np.eye(size)[self.main]
        lagrange = np.linalg.solve(gram, excess[:, :, None])[:, :, 0]
        return simple - np.einsum("tc,tca,ait->it", lagrange, rules, spread), lagrange[:, self.main]


def report_cokriging(models: Sequence[Coregionalisation], status: Integers) -> None:
    if doubtful := sum(not model._is_linear for model in models):
        warn(
            f"Variances can come out too small: for {counted(doubtful, 'set')} of models there is "
            "no valid linear model of coregionalisation. See its check(), and "
            "ol.fit_coregionalisation."
        )
    if count := int((status == ILL_CONDITIONED).sum()):
        warn(
            f"No estimate for {counted(count, 'target')}: the cokriging system is ill-conditioned. "
            "Add a small nugget to each variable's own model, and none to the cross models."
        )
    if count := int((status == NOT_POSITIVE_DEFINITE).sum()):
        warn(
            f"No estimate for {counted(count, 'target')}: the models are not positive definite for "
            "these samples."
        )
