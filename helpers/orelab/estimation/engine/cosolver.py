"""Cokriging on the one solver: each row of a system is a place and a variable.

Every variable is first scaled to a sill of 1, so that units cannot spoil the sums.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.estimation.engine.covariances import ToTargets, turns_of
from orelab.estimation.engine.factors import MAX_LANE_SYSTEM, Factor, solve_systems
from orelab.estimation.engine.lanes import constrain, coregionalise
from orelab.estimation.engine.near import Near, turned
from orelab.estimation.engine.neighbours import Neighbours, require_solvable
from orelab.estimation.engine.solver import Solution
from orelab.estimation.engine.statuses import OK, judge
from orelab.geometry.coordinates import SAME_PLACE
from orelab.geometry.targets import Points, Targets
from orelab.samples.located import Located
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.kernels import pair_covariances


class Variable(NamedTuple):
    number: int  # Its place in the model.
    samples: Located
    neighbours: Neighbours
    values: Array
    mean: float


class Secondary(NamedTuple):
    """Another variable's part in a solution."""

    name: str
    variable: Variable
    near: Near
    weights: Array
    covariances: Array


@dataclass
class CoSolution(Solution):
    """Its own rows are those of the estimated variable. `equations` has the others' after them."""

    others: Sequence[Secondary]

    def estimate(self, values: Array, mean: float | None = None) -> Array:
        estimate = super().estimate(values, mean)
        for _, variable, near, weights, _ in self.others:
            estimate += np.einsum("it,it->t", weights, variable.values[near.picks] - variable.mean)
        return estimate


class CoSolver:
    """Estimates the first of the `variables`.

    A target with fewer than `single_below` samples of that variable gets one constraint on all the
    weights together, and any other gets one for each variable. None means no constraint.
    """

    def __init__(
        self,
        variables: Sequence[Variable],
        targets: Targets,
        model: Coregionalisation,
        single_below: float | None,
    ) -> None:
        model._require_dimension(targets.dimension)
        require_solvable(width := sum(each.neighbours.width for each in variables))
        self.variables, self._targets, self._model = variables, targets, model
        self._single_below, self._sills = single_below, model._standardised
        self._to_targets = [ToTargets(shape, targets) for shape in model._shapes]
        self._numbers = np.array([each.number for each in variables])
        sizes, origin = [len(each.samples) for each in variables], variables[0].samples.origin
        self._kinds, self._starts = self._numbers.repeat(sizes), np.cumsum([0, *sizes])
        self._factor = None
        if all(each.neighbours.shared and each.neighbours.axes is None for each in variables):
            places = np.vstack([v.samples.local + (v.samples.origin - origin) for v in variables])
            self._factor = Factor(model._matrix(places, self._kinds))
        self.threaded = not self._factor and width <= MAX_LANE_SYSTEM
        self.chunk = int(np.clip(3e7 / width**2 / (1 if self._factor else width / 20), 1, 1024))

    def solve(self, nears: Sequence[Near]) -> CoSolution:
        """`nears` holds each variable's neighbours."""
        main, model, each = nears[0], self._model, np.arange(len(nears[0].counts))
        starts = zip(nears, self._starts, strict=False)
        stacked = np.vstack([np.where(near.used, near.samples + at, -1) for near, at in starts])
        order = np.argsort(stacked < 0, axis=0, kind="stable")  # The padding must come last.
        lags = np.hstack([near.lags for near in nears])
        samples, lags = (
            (stacked[order, each], lags[:, order, each]) if (stacked < 0).any() else (stacked, lags)
        )
        kinds, used, turns = self._kinds[samples], samples >= 0, turns_of(model._shapes, main)
        covariances, own = self._covariances(lags, kinds, main.rows, turns)
        lags = lags if turns is None else turned(turns, lags)
        sides = np.concatenate([[covariances], self._constraints(kinds, main.counts)]) * used
        solutions, pivots = self._solved(samples, lags, kinds, sides)
        solutions[:, :, pivots <= 0] = 0
        weights, lagrange, explained, _ = constrain(sides, solutions, np.zeros(len(sides) - 1))
        variance = own - explained - lagrange
        status = judge(1, not model._is_linear, pivots, weights, variance)
        status = np.where(main.status == OK, status, main.status)

        # Back to the variables' own units, and to the rows of their own neighbours.
        scales, scale = model._scales[kinds], model._scales[self._numbers[0]]
        unpacked = np.empty((2, *order.shape))
        unpacked[:, order, each] = weights * scale / scales, sides[0] * scale * scales
        parts = np.split(unpacked, np.cumsum([len(near.samples) for near in nears])[:-1], axis=1)
        squared = np.where(status == OK, scale**2, np.nan)

        def equations() -> tuple[Array, Array]:
            rows = np.argsort(order[:, 0])
            matrix, units = model._matrix(lags[:, rows, 0].T, kinds[rows, 0]), scales[rows, 0]
            return matrix * np.outer(units, units), sides[1:, rows, 0] * units / scale

        others = [
            Secondary(model.variables[variable.number], variable, near, *part)
            for variable, near, part in zip(self.variables, nears, parts, strict=True)
        ]
        return CoSolution(
            *(main.samples, main.picks, parts[0][0], status, parts[0][1], scale**2 * own),
            *(squared * lagrange, squared * np.where(variance < 1e-12, 0, variance)),
            *(equations, others[1:]),
        )

    def _covariances(
        self, lags: Array, kinds: Integers, rows: slice, turns: Array | None
    ) -> tuple[Array, Array]:
        covariances, own = np.zeros(kinds.shape), np.zeros(kinds.shape[1])
        sills = self._sills[:, main := self._numbers[0]]
        for to_targets, sill in zip(self._to_targets, sills, strict=False):
            within = to_targets(lags, rows, turns, to := np.empty(kinds.shape))
            covariances += sill[kinds] * to
            own += sill[main] * within
        if isinstance(self._targets, Points):
            on = np.einsum("ait,ait->it", lags, lags) <= SAME_PLACE**2
            covariances, own = covariances + sills[-1][kinds] * on, np.ones(len(own))
        return covariances, own

    def _constraints(self, kinds: Integers, found: Integers) -> Array:
        """A row for each variable's sum of weights. A row of zeros asks nothing."""
        if self._single_below is None:
            return np.empty((0, *kinds.shape))
        terms = 1.0 * (kinds == self._numbers[:, None, None])
        single, scales = found < self._single_below, self._model._scales
        terms[:, :, single] = 0
        terms[0][:, single] = scales[self._numbers[0]] / scales[kinds[:, single]]  # In own units.
        return terms

    def _solved(
        self, samples: Integers, lags: Array, kinds: Integers, sides: Array
    ) -> tuple[Array, Array]:
        if self._factor:
            return self._factor.solve_each(sides, samples)

        def packed(size: int, lanes: slice) -> Array:
            some, which = lags[:, :size, lanes].copy(), kinds[:size, lanes].copy()
            parts = np.empty((len(self._model._shapes), size * (size + 1) // 2, some.shape[2]))
            for part, shape in zip(parts, self._model._shapes, strict=True):
                part[:] = pair_covariances(some, *shape._arrays)
            return coregionalise(parts, some, which, self._sills, SAME_PLACE)

        def whole(size: int, target: int) -> Array:
            return self._model._matrix(lags[:, :size, target].T, kinds[:size, target])

        return solve_systems(packed, whole, 1.0, (samples >= 0).sum(axis=0), sides)
