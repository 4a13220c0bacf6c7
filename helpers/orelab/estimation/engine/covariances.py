"""Covariances from neighbours to their targets, with the model fixed or turned for each."""

from collections.abc import Iterable

import numpy as np

from orelab.core.arrays import Array
from orelab.estimation.engine.near import Near
from orelab.geometry.ellipsoid import Ellipsoid, longest_radius
from orelab.geometry.rotation import rotation
from orelab.geometry.targets import Support, Targets
from orelab.variography.kernels import turned_covariance
from orelab.variography.models import Model, Structure


def turns_of(structures: Iterable[Structure], near: Near) -> Array | None:
    """(3, 3, targets): what takes each target's own axes to those of the longest ellipsoid.

    Any other structure keeps its attitude to that one. None says that nothing needs turning.
    """
    shaped = [each.range for each in structures if isinstance(each.range, Ellipsoid)]
    if near.axes is None or not shaped:
        return None
    longest = max(shaped, key=longest_radius)
    own = rotation(longest.azimuth, longest.dip, longest.rake)
    return np.einsum("ka,kbt->abt", own, near.axes, order="C")


class ToTargets:
    """A model's covariances without its nugget, averaged over each target's points."""

    def __init__(self, model: Model, targets: Targets) -> None:
        self._model, self._targets = model, targets
        self._variances: dict[int, float] = {}  # By support, since many targets share one.

    def __call__(self, lags: Array, rows: slice, turns: Array | None, covariances: Array) -> Array:
        """Fill in those from each neighbour to its target. Returns each target's with itself."""
        own = np.empty(lags.shape[2])
        for run, support in self._targets.runs(rows):
            some = lags[:, :, run]
            if turns is None:
                mean = self._model._mean_covariance(some.reshape(3, -1), support)
                covariances[:, run], own[run] = mean.reshape(len(some[0]), -1), self._own(support)
                continue
            points = support.offsets.T[:, :, None].repeat(some.shape[2], axis=2)
            covariances[:, run] = self._turned(some, turns[:, :, run], support)
            among = self._turned(points, turns[:, :, run], support)
            own[run] = np.einsum("p,pt->t", support.shares, among)
        return own

    def _own(self, support: Support) -> float:
        if id(support) not in self._variances:
            self._variances[id(support)] = self._model._block_variance(support)
        return self._variances[id(support)]

    def _turned(self, lags: Array, turns: Array, support: Support) -> Array:
        lags, turns = np.ascontiguousarray(lags), np.ascontiguousarray(turns)
        return turned_covariance(lags, turns, support.offsets, support.shares, *self._model._arrays)
