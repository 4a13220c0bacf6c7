"""The one kriging solver: from tables of neighbours to weights and variances.

With C the covariances among the samples and c those from the samples to the target, it solves
C a = c and C b = 1. Simple kriging's weights are a. Ordinary kriging's are a − μ b, with the
Lagrange multiplier μ that makes them sum to one.
"""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_number
from orelab.core.compiled import fresh
from orelab.core.errors import counted, warn
from orelab.estimation.engine.factors import MAX_LANE_SYSTEM, Factor, covariance_matrix, solve_each
from orelab.estimation.engine.lanes import coincident, combine, gather_lags, weighted_sums
from orelab.estimation.engine.neighbours import Neighbours
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.targets import Points, Targets
from orelab.samples.located import Located
from orelab.variography.models import Model, require_model

STATUSES = np.array(["ok", "too few samples", "ill-conditioned", "not positive definite"], object)
OK, TOO_FEW, ILL_CONDITIONED, NOT_POSITIVE_DEFINITE = range(4)

# A system is ill-conditioned if the other samples leave less than this share of one sample's
# variance unexplained, or if the weights would multiply an assay error more than fivefold.
_SMALLEST_PIVOT = 1e-7
_LARGEST_SQUARED_WEIGHTS = 25.0
_ROUNDING = 1e-9  # A variance this share of the sill below zero is only rounding.


@dataclass
class Solution:
    """Kriging of several targets. The last axis of each array is the target."""

    samples: Integers  # (neighbours, targets), padded with -1.
    weights: Array
    covariances: Array  # From each neighbour to the target.
    block_variance: Array
    lagrange: Array
    variance: Array
    status: Integers

    def estimate(self, values: Array, mean: float | None) -> Array:
        # Working from the heaviest sample's value returns a datum, or a constant, exactly.
        base, rest = weighted_sums(*map(fresh, (values, self.samples, self.weights)))
        estimate = base + rest
        if mean is not None:
            estimate += (1 - self.weights.sum(axis=0)) * (mean - base)
        return np.where(self.status == OK, estimate, np.nan)

    def slope(self) -> Array:
        """Of the true value on the estimate: their covariance over the estimate's variance."""
        together = np.einsum("it,it->t", self.weights, self.covariances)
        spread = together - self.lagrange
        return np.divide(together, spread, out=np.ones_like(spread), where=self.lagrange != 0)


class Near(NamedTuple):
    """The neighbours of several targets. The last axis of each array is the target."""

    samples: Integers  # Padded with -1.
    lags: Array  # (3, neighbours, targets)
    used: Mask
    counts: Integers
    on: Integers  # The neighbour that lies on the target's centre, or -1.

    @classmethod
    def of(cls, samples: Integers, lags: Array) -> "Near":
        samples, lags, used = fresh(samples), fresh(lags), samples >= 0
        return cls(samples, lags, used, used.sum(axis=0), coincident(lags, samples, SAME_PLACE))


class Solver:
    """Kriges any run of the targets. It keeps no state, so threads can share it."""

    def __init__(
        self,
        samples: Located,
        targets: Targets,
        model: Model,
        neighbours: Neighbours,
        mean: float | None = None,
        positive_weights: bool = False,
    ) -> None:
        require_model(model, samples.dimension)
        self.samples, self.targets, self.model = samples, targets, model
        self.mean = None if mean is None else require_number(mean, "mean")
        self.neighbours, self.positive_weights = neighbours, positive_weights
        self.factor = Factor(covariance_matrix(model, samples.local)) if neighbours.shared else None
        shared = len(targets.supports) == 1
        self._block_variance = model._block_variance(targets.support(0)) if shared else None

    @property
    def threaded(self) -> bool:
        """Whether to share out the work. Large systems leave that to LAPACK."""
        return self.factor is None and self.neighbours.width <= MAX_LANE_SYSTEM

    @property
    def chunk(self) -> int:
        """How many targets make a few hundredths of a second of work."""
        width, shared = self.neighbours.width, self.factor and not self.positive_weights
        points = max(len(support.shares) for support in self.targets.supports)
        own_variance = points**2 if self._block_variance is None else 0
        cost = width**2 * (0.1 if shared else width / 20) + width * (points + 20) + own_variance
        return int(np.clip(3e7 / cost, 1, 4096))

    def near(self, rows: slice, table: Integers | None = None) -> Near:
        """These targets' neighbours. `table` holds them, if they are known already."""
        table = np.ascontiguousarray(self.neighbours.of(rows) if table is None else table)
        centres = in_space(self.targets.coordinates[rows]) - self.samples.origin
        return Near.of(table.T.copy(), gather_lags(self.samples.local, centres, table))

    def solve(self, rows: slice, table: Integers | Near | None = None) -> Solution:
        """Solvers that differ in their model alone can share what `near` gives."""
        near = table if isinstance(table, Near) else self.near(rows, table)
        enough, lags = near.counts >= self.neighbours.least, near.lags
        solution = self._weigh(near, *self._to_targets(near, rows), self.factor)
        if self.positive_weights:
            solution.samples, lags = near.samples.copy(), lags.copy()
        while self.positive_weights and (solution.weights < 0).any():
            lags = self._drop_negative(solution, lags)
        solution.status[~enough] = TOO_FEW
        for column in (solution.variance, solution.lagrange):
            column[solution.status != OK] = np.nan
        return solution

    def _to_targets(self, near: Near, rows: slice) -> tuple[Array, Array]:
        """Covariances from neighbours to targets, and of each target with itself."""
        lags = near.lags
        covariances, own = np.empty(lags.shape[1:]), np.empty(lags.shape[2])
        for run, support in self.targets.runs(rows):
            mean = self.model._mean_covariance(lags[:, :, run].reshape(3, -1), support)
            covariances[:, run] = mean.reshape(len(covariances), -1)
            shared = self._block_variance
            own[run] = self.model._block_variance(support) if shared is None else shared
        if isinstance(self.targets, Points):
            hit = np.flatnonzero(near.on >= 0)
            own[:] = covariances[near.on[hit], hit] = self.model.sill
        return covariances, own

    def _weigh(self, near: Near, covariances: Array, own: Array, factor: Factor | None) -> Solution:
        samples, lags, used, counts, on = near
        if not used[-1].all():  # Padding comes last.
            covariances *= used
        if factor:
            simple = fresh(factor.solve(covariances))
            spread = factor.solve(np.ones((len(samples), 1))).repeat(len(own), axis=1)
            pivots = np.full(len(own), factor.pivot)
        else:
            sides = np.stack([covariances, used] if self.mean is None else [covariances])
            solutions, pivots = solve_each(self.model, lags, counts, sides)
            simple, spread = solutions[0], solutions[-1]
        weights, lagrange, explained = combine(simple, spread, covariances, self.mean is None)
        variance = own - explained - lagrange
        if isinstance(self.targets, Points):  # On a sample the answer is known: spare it rounding.
            hit = np.flatnonzero(on >= 0)
            weights[:, hit], lagrange[hit], variance[hit] = 0, 0, 0
            weights[on[hit], hit] = 1
        status = judge(self.model, pivots, weights, variance)
        weights[:, np.flatnonzero(status != OK)] = 0
        return Solution(samples, weights, covariances, own, lagrange, variance.clip(0), status)

    def _drop_negative(self, solution: Solution, lags: Array) -> Array:
        """Solve again, in place, without the samples whose weights are negative."""
        again = np.flatnonzero((solution.weights < 0).any(axis=0))
        dropped = (solution.weights[:, again] < 0) | (solution.samples[:, again] < 0)
        order = np.argsort(dropped, axis=0, kind="stable")
        samples = np.take_along_axis(np.where(dropped, -1, solution.samples[:, again]), order, 0)
        covariances = np.take_along_axis(solution.covariances[:, again], order, 0)
        lags[:, :, again] = np.take_along_axis(lags[:, :, again], order[None], 1)
        own = solution.block_variance[again]
        fewer = self._weigh(Near.of(samples, lags[:, :, again]), fresh(covariances), own, None)
        for field in fields(Solution):
            getattr(solution, field.name)[..., again] = getattr(fewer, field.name)
        return lags


def judge(model: Model, pivots: Array, weights: Array, variance: Array) -> Integers:
    """The status of each solved system."""
    return judge_system(model.sill, model._valid_on_a_line_only, pivots, weights, variance)


def judge_system(
    sill: float, invalid: bool, pivots: Array, weights: Array, variance: Array
) -> Integers:
    impossible = (pivots <= 0) | (variance < -_ROUNDING * sill)
    stable = np.einsum("it,it->t", weights, weights) <= _LARGEST_SQUARED_WEIGHTS
    status = np.where(stable & (pivots >= _SMALLEST_PIVOT * sill), OK, ILL_CONDITIONED)
    # A valid model can only seem otherwise through rounding.
    status[impossible] = NOT_POSITIVE_DEFINITE if invalid else ILL_CONDITIONED
    return status


def report(solver: Solver, status: Integers, estimates: Array) -> None:
    """Warn, once each, of what the user might miss in a long table."""
    if solver.model._valid_on_a_line_only and not _on_one_line(solver):
        warn(
            "A Linear structure is valid on a line only, and these samples and targets are not on "
            "one, so variances can come out too small. Prefer a Spherical structure."
        )
    if count := int((status == ILL_CONDITIONED).sum()):
        warn(
            f"No estimate for {counted(count, 'target')}: the kriging system is ill-conditioned. "
            "The model is too smooth for samples this close together; add a small nugget."
        )
    if count := int((status == NOT_POSITIVE_DEFINITE).sum()):
        warn(
            f"No estimate for {counted(count, 'target')}: the model is not positive definite for "
            "these samples. Replace the Linear structure with a Spherical one."
        )
    grades = solver.samples.values.min() >= 0 and (solver.mean or 0) >= 0
    if grades and (count := int((estimates < 0).sum())):
        warn(
            f"Negative weights gave {counted(count, 'negative estimate')}, kept as computed. "
            "To prevent them, pass positive_weights=True.",
            "negative estimates",
            count,
        )


def _on_one_line(solver: Solver) -> bool:
    offsets = [support.offsets for support in solver.targets.supports]
    centres = in_space(solver.targets.coordinates) - solver.samples.origin
    first = solver.samples.local[0]
    vectors = np.vstack([solver.samples.local - first, centres - first, *offsets])
    spreads = np.linalg.eigvalsh(vectors.T @ vectors)
    return bool(spreads[1] <= 1e-12 * spreads[2])
