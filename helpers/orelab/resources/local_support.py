"""Local change of support: each target's distribution of samples made into one of mining units."""

from __future__ import annotations

import numpy as np

from orelab.core.arrays import Array
from orelab.core.checks import require_between, require_choice, require_positive, require_type
from orelab.core.errors import InputError
from orelab.estimation import LocalDistributions
from orelab.resources.support import lognormal_power

METHODS = ("affine", "indirect lognormal")
_RUNGS = 96


def local_correction(
    local: LocalDistributions, factor: float, method: str = "affine"
) -> LocalDistributions:
    """Change each target's distribution of sample grades into one of mining units.

    Each target keeps its mean, and its variance is multiplied by the factor.

    Parameters
    ----------
    local
        `LocalDistributions` of sample grades, such as those of indicator kriging.
    factor
        The dispersion variance of mining units within a target, divided by that of samples within
        it. It is above 0, and at most 1.
    method
        "affine", the default, as in `affine_correction`; or "indirect lognormal", as in
        `indirect_lognormal_correction`. The second sums over narrow classes of grade, which leaves
        an error of about one part in a thousand.

    Returns
    -------
    `LocalDistributions` of the units' grades in each target.

    Examples
    --------
    >>> import orelab as ol, pandas as pd
    >>> holes = pd.DataFrame({"x": [1, 2], "y": 5, "au": [1, 5]})
    >>> local = ol.distributions_within(holes, "au", ol.Blocks((0, 0), 10, 1))
    >>> local_correction(local, 0.25).above(3)
       proportion  metal  grade
    0         0.5    2.0    4.0
    """
    require_type(
        local,
        "local",
        LocalDistributions,
        "local distributions, as from ol.estimate with distributions=True",
    )
    require_choice(method, "method", METHODS)
    wanted = require_between(require_positive(factor, "factor"), "factor", 0, 1)
    return (_Affine if method == "affine" else _IndirectLognormal)(local, wanted)


class _Affine(LocalDistributions):
    def __init__(self, source: LocalDistributions, factor: float) -> None:
        super().__init__(source.table.copy())
        self._source, self._means, self._scale = source, source.mean().to_numpy(), np.sqrt(factor)

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        means = np.nan_to_num(self._means)
        proportion, metal = self._source._above(means + (cutoffs - means) / self._scale)
        return proportion, self._scale * metal + (1 - self._scale) * means * proportion


class _IndirectLognormal(LocalDistributions):
    """scale × grade ^ power, with the moments summed between the rungs of a ladder of grades."""

    def __init__(self, source: LocalDistributions, factor: float) -> None:
        super().__init__(source.table.copy())
        means = source.mean().to_numpy()
        if (source._above(np.full(len(source), -1e-300))[0] < 1 - 1e-9).any():
            raise InputError("The indirect lognormal correction needs grades of zero or more.")
        self._source, sizes = source, np.where(means > 0, means, 1)
        self._rungs = np.r_[-np.inf, np.geomspace(0.01, 300, _RUNGS)][:, None] * sizes
        self._sums = np.array([source._above(rung) for rung in self._rungs]).transpose(1, 0, 2)
        self._sums = np.pad(self._sums, ((0, 0), (0, 1), (0, 0)))  # Nothing is above the last.
        shares, metals = -np.diff(self._sums, axis=1)
        spread = _raised(shares, metals, 2).sum(axis=0) / sizes**2 - 1
        varies = spread > 1e-12
        self._power = np.where(varies, lognormal_power(np.where(varies, spread, 1), factor), 1)
        parts = np.pad(_raised(shares, metals, self._power), ((0, 1), (0, 0)))
        self._higher = parts[::-1].cumsum(axis=0)[::-1]
        self._scale = sizes / np.where(self._higher[0] > 0, self._higher[0], 1)

    def _above(self, cutoffs: Array) -> tuple[Array, Array]:
        levels = np.where(
            cutoffs > 0, (cutoffs.clip(0) / self._scale) ** (1 / self._power), -np.inf
        )
        proportion, metal = self._source._above(levels)
        rung, each = (self._rungs <= levels).sum(axis=0), np.arange(len(self))
        shares, metals = self._sums[:, rung, each]
        own = _raised(proportion - shares, metal - metals, self._power)
        return proportion, self._scale * (own + self._higher[rung, each]) + 0 * proportion


def _raised(shares: Array, metals: Array, power: Array | float) -> Array:
    """Each class's share, times its mean grade to a power."""
    held = shares > 1e-14
    return np.where(held, shares * (metals.clip(0) / np.where(held, shares, 1)) ** power, 0)
