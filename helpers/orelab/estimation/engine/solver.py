"""The one kriging solver: from neighbours to weights and variances.

With C the covariances among the samples, c those from the samples to the target, and a row of F
for each constraint, it solves C a = c and C B = F. Simple kriging has no constraint, and its
weights are a. Ordinary kriging has one, that the weights sum to 1, and a drift adds one for each
term. The weights are then a − B μ, with the Lagrange multipliers μ that meet the constraints.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_number
from orelab.estimation.engine.covariances import ToTargets, turns_of
from orelab.estimation.engine.drift import Drift
from orelab.estimation.engine.factors import MAX_LANE_SYSTEM, Factor, covariance_matrix, solve_each
from orelab.estimation.engine.lanes import constrain
from orelab.estimation.engine.near import Near, Weights, turned
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.statuses import NO_DRIFT, OK, SMALLEST_PIVOT, judge
from orelab.geometry.targets import Points, Targets
from orelab.samples.located import Located
from orelab.variography.models import Model, require_model


@dataclass
class Solution(Weights):
    """Weights that come from kriging systems."""

    covariances: Array  # From each neighbour to the target.
    block_variance: Array
    lagrange: Array  # The multiplier of the weights' sum.
    variance: Array
    equations: Callable[[], tuple[Array, Array]]  # C and F of the first target, for all its rows.

    def slope(self) -> Array:
        """Of the true value on the estimate: their covariance over the estimate's variance."""
        together = np.einsum("it,it->t", self.weights, self.covariances)
        spread = together - self.lagrange
        return np.divide(together, spread, out=np.ones_like(spread), where=self.lagrange != 0)


class _Solved(NamedTuple):
    weights: Array
    lagrange: Array
    variance: Array
    status: Integers


class Solver:
    """Kriges any run of the targets. Threads can share it."""

    def __init__(
        self,
        samples: Located,
        targets: Targets,
        model: Model,
        neighbours: Neighbours,
        mean: float | None = None,
        positive_weights: bool = False,
        drift: Drift | None = None,
    ) -> None:
        require_model(model, samples.dimension)
        self.samples, self.targets, self.model = samples, targets, model
        self.mean = None if mean is None else require_number(mean, "mean")
        self._neighbours, self._positive_weights, self._drift = neighbours, positive_weights, drift
        shared = neighbours.shared and neighbours.axes is None
        self._factor = Factor(covariance_matrix(model, samples.local)) if shared else None
        self._to_targets = ToTargets(model, targets)
        self._floors = np.r_[[0.0] * (mean is None), drift.noise**2 if drift else []]

    @property
    def threaded(self) -> bool:
        """Whether to share out the work. Large systems leave that to LAPACK."""
        return self._factor is None and self._neighbours.width <= MAX_LANE_SYSTEM

    @property
    def chunk(self) -> int:
        """How many targets make a few hundredths of a second of work."""
        width, shared = self._neighbours.width, self._factor and not self._positive_weights
        points = max(len(support.shares) for support in self.targets.supports)
        alike = self._neighbours.axes is None and len(self.targets.supports) * 8 < len(self.targets)
        own_variance = 0 if alike else points**2
        cost = width**2 * (0.1 if shared else width / 20) + width * (points + 20) + own_variance
        return int(np.clip(3e7 / cost, 1, 4096))

    def near(self, rows: slice) -> Near:
        """These targets' neighbours, which solvers that differ in their model alone can share."""
        return Near.find(self.samples, self.targets, self._neighbours, rows)

    def solve(self, near: Near) -> Solution:
        turns = turns_of(self.model.structures, near)
        lags = near.lags if turns is None else turned(turns, near.lags)
        sides = np.empty((1 + len(self._floors), *near.samples.shape))
        own = self._to_targets(near.lags, near.rows, turns, sides[0])
        if not near.used[-1].all():  # Padding comes last.
            sides[0] *= near.used
        sides[1:2] = near.used
        unknown = self._drift.fill(sides[2:], near) if self._drift else None
        hit = np.flatnonzero(near.on >= 0) if isinstance(self.targets, Points) else near.on[:0]
        if isinstance(self.targets, Points):
            own[:] = sides[0, near.on[hit], hit] = self.model.sill
        if self._drift:  # With another value of the drift, the target is not that sample.
            hit = hit[(np.abs(sides[2:, near.on[hit], hit].T) <= self._drift.noise).all(axis=1)]
        solved = self._solved(
            near.samples, near.counts, lags, sides, own, self._factor, (near.on[hit], hit)
        )
        samples = near.samples.copy() if self._positive_weights else near.samples
        while self._positive_weights and (solved.weights < 0).any():
            self._drop_negative(solved, samples, lags, sides, own)
        weights, lagrange, variance, status = solved
        if unknown is not None:
            status[unknown] = NO_DRIFT
        status = np.where(near.status == OK, status, near.status)
        variance[status != OK] = lagrange[status != OK] = np.nan

        def equations() -> tuple[Array, Array]:
            return covariance_matrix(self.model, lags[:, :, 0].T), sides[1:, :, 0]

        return Solution(
            samples, near.picks, weights, status, sides[0], own, lagrange, variance, equations
        )

    def _solved(
        self,
        samples: Integers,
        counts: Integers,
        lags: Array,
        sides: Array,
        own: Array,
        factor: Factor | None = None,
        exact: tuple[Integers, Integers] | None = None,
    ) -> _Solved:
        """`exact` holds the rows, and the targets, of the samples that a point lies on."""
        if factor:
            solutions, pivots = factor.solve_each(sides, samples)
        else:
            solutions, pivots = solve_each(self.model, lags, counts, sides)
        weights, lagrange, explained, lost = constrain(sides, solutions, self._floors)
        variance = own - explained - lagrange
        if exact is not None:  # On a sample the answer is known: spare it rounding.
            hit = exact[1]
            weights[:, hit], lagrange[hit], variance[hit], lost[hit] = 0, 0, 0, False
            weights[exact] = 1
        sill, invalid = self.model.sill, self.model._valid_on_a_line_only
        status = judge(sill, invalid, pivots, weights, variance)
        if self._drift:  # If the covariances are sound, wild weights come from the drift.
            status[(lost | (status != OK)) & (pivots >= SMALLEST_PIVOT * sill)] = NO_DRIFT
        weights[:, np.flatnonzero(status != OK)] = 0
        return _Solved(weights, lagrange, variance.clip(0), status)

    def _drop_negative(
        self, solved: _Solved, samples: Integers, lags: Array, sides: Array, own: Array
    ) -> None:
        """Solve again, in place, without the samples whose weights are negative."""
        again = np.flatnonzero((solved.weights < 0).any(axis=0))
        samples[solved.weights < 0] = -1
        order = np.argsort(samples[:, again] < 0, axis=0, kind="stable")
        kept = samples[order, again]
        fewer_sides = np.ascontiguousarray(sides[:, order, again] * (kept >= 0))
        fewer = self._solved(
            kept, (kept >= 0).sum(axis=0), lags[:, order, again], fewer_sides, own[again]
        )
        solved.weights[order, again] = fewer.weights
        for column, new in zip(solved[1:], fewer[1:], strict=True):
            column[again] = new
