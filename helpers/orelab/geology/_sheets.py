"""A smooth height over a plane, through points where it is known."""

from functools import cached_property

import numpy as np
import scipy
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from orelab.core.arrays import Array
from orelab.core.errors import InputError

MOST_POINTS = 10_000
_STIFFNESSES = (0, 0.1, 1, 10, 100)
_TRIED_ON = 250
_PAIRS_AT_ONCE = 4_000_000
_NUGGET = 1e-6  # So that two holes may pass through one place.


class Sheet:
    """Kriging in its dual form, with the generalised covariance -h + stiffness × h² log h.

    The first term is a linear variogram, which never swings far past its data, even between twin
    holes that disagree. The second is a thin plate spline, which carries a curve on between holes.
    A `sloping` sheet has a linear drift, and the stiffness that predicts best when each point is
    left out. One that is not sloping has neither, and so suits a thickness.
    """

    def __init__(
        self, places: Array, heights: Array, sloping: bool = False, stiffness: float | None = None
    ) -> None:
        if len(places) > MOST_POINTS:
            raise InputError(
                f"There are {len(places):,} contacts, and at most {MOST_POINTS:,} can be joined. "
                "Model one part of the deposit at a time."
            )
        self._centre = places.mean(axis=0)
        self._unit = float(np.ptp(places, axis=0).max() / np.sqrt(len(places))) or 1.0
        self._places, self._heights = (places - self._centre) / self._unit, heights
        self._sloping = sloping and len(places) > 3 and not in_line(places)
        if self._sloping and stiffness is None:
            stiffness = _best_stiffness(places, heights)
        self.stiffness = (stiffness or 0) if self._sloping else 0
        rows, count = self._terms(self._places), len(places)
        system = np.zeros((rows.shape[1],) * 2)
        system[:count], system[count:, :count] = rows, rows[:, count:].T
        system[np.diag_indices(count)] += _NUGGET
        self._factors = scipy.linalg.lu_factor(system, overwrite_a=True)
        known = np.r_[heights, np.zeros(len(system) - count)]
        self._weights = scipy.linalg.lu_solve(self._factors, known)

    def __call__(self, places: Array) -> Array:
        scaled, size = (places - self._centre) / self._unit, _PAIRS_AT_ONCE // len(self._places)
        parts = [scaled[start : start + size] for start in range(0, len(places), size)]
        return np.concatenate([[], *(self._terms(part) @ self._weights for part in parts)])

    @cached_property
    def surprises(self) -> Array:
        """Each height less what all the others predict for it, in Dubrule's closed form."""
        count = len(self._places)
        inverse = scipy.linalg.lu_solve(self._factors, np.eye(len(self._weights), count))
        diagonal = inverse.diagonal()
        # Without a point that alone fixes the drift, nothing is predicted.
        return self._weights[:count] / np.where(diagonal > 1e-12, diagonal, np.inf)

    def slopes(self, places: Array) -> Array:
        """The rise along each of the two axes."""
        step = self._unit / 4
        rises = [self(places + lag) - self(places - lag) for lag in step * np.eye(2)]
        return np.column_stack(rises) / (2 * step)

    def _terms(self, places: Array) -> Array:
        lags = cdist(places, self._places)
        if self.stiffness:
            lags *= 1 - self.stiffness * lags * np.log(lags + 1e-300)
        return np.c_[-lags, np.ones(len(places)), places[:, : 2 * self._sloping]]


def in_line(places: Array, share: float = 0.02) -> bool:
    """Whether points are no wider than this share of their length."""
    spreads = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    return bool(len(places) < 3 or spreads[1] <= share * spreads[0])


def _best_stiffness(places: Array, heights: Array) -> float:
    some = np.ravel(KDTree(places).query(np.median(places, axis=0), min(len(places), _TRIED_ON))[1])
    sheets = [Sheet(places[some], heights[some], True, each) for each in _STIFFNESSES]
    errors = np.array([np.abs(sheet.surprises).mean() for sheet in sheets])
    # Stiffness overshoots, so take the least that does nearly as well as any.
    return _STIFFNESSES[int(np.argmax(errors <= 1.02 * errors.min() + 1e-9))]
