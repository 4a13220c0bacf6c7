"""The terms of a drift, which the weights must reproduce."""

from collections.abc import Mapping, Sequence

import numpy as np

from orelab.core.arrays import Array, Mask
from orelab.core.errors import InputError
from orelab.estimation.engine.near import Near
from orelab.geometry.coordinates import AXES, SAME_PLACE
from orelab.geometry.targets import Targets


class Drift:
    """Each term is a neighbour's value less its target's, so that its weighted sum must be 0.

    That keeps the sums precise at UTM coordinates, and leaves one multiplier in the variance.
    """

    def __init__(
        self,
        names: Sequence[str],
        targets: Targets,
        at_samples: Mapping[str, Array],
        at_targets: Mapping[str, Array],
    ) -> None:
        if "z" in names and targets.dimension == 2:
            raise InputError("The drift has a term in z, but the samples and targets are 2D.")
        self._names, self._targets = names, targets
        self._at_samples, self._at_targets = at_samples, at_targets
        # A term that differs by less than this among the neighbours is only rounding.
        self.noise = np.array(
            [SAME_PLACE if n in AXES else 1e-12 * np.abs(at_samples[n]).max() for n in names]
        )

    def fill(self, terms: Array, near: Near) -> Mask:
        """Write the terms, as (terms, neighbours, targets). Returns the targets that lack one."""
        unknown = np.zeros(len(near.counts), bool)
        for term, name in zip(terms, self._names, strict=True):
            if name in AXES:
                term[:] = near.lags[axis := AXES.index(name)]
                for run, (offsets, shares) in self._targets.runs(near.rows):
                    if abs(shift := shares @ offsets[:, axis]) > 1e-9:  # Points listed by hand.
                        term[:, run] -= shift * near.used[:, run]
            else:
                known = np.isfinite(own := self._at_targets[name][near.rows])
                term[:] = np.where(near.used & known, self._at_samples[name][near.samples] - own, 0)
                unknown |= ~known
        return unknown
