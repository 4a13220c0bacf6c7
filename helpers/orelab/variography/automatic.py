"""A first model, with its anisotropy, straight from the samples."""

from __future__ import annotations

import numpy as np
import pandas as pd
import scipy
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.checks import require_seed
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import literal, significant
from orelab.geometry.coordinates import in_space
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import angles_of
from orelab.samples.located import locate
from orelab.variography.models import Model, Nugget, Spherical

FEWEST = 10
_ANCHORS, _NEAR = 1200, 6  # At each scale, this many samples are paired with their nearest few.
_ROUND_ENOUGH = 1.25  # Below this ratio of its axes, an ellipsoid is taken as a sphere.


def automatic_variogram(samples: pd.DataFrame, value: str, seed: int | None = 0) -> Model:
    """A first variogram model, with its anisotropy, fitted straight to the samples.

    It uses no bins and no cones: it maximises the likelihood of the differences in random pairs at
    all scales (Curriero and Lele, 1999). Where holes are few it leans towards a sphere. It is a
    start, to be checked against `variogram`.

    Ranges are held back beyond half the size of the data. If the longest still ends beyond the
    whole of it, or below the samples' spacing, there is a warning of the kind "range not fixed".

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, the values, and `hole` if they come from holes. It needs
        10 samples or more.
    value
        The name of the column. Give it normal scores, and take the result back with
        `score_model_to_grades`.
    seed
        A whole number that fixes the choice of pairs, by default 0. None gives new ones each time.

    Returns
    -------
    A model of a nugget and up to two spherical structures of one shape, whose total sill is the
    values' variance. Its numbers are rounded.

    Examples
    --------
    >>> import orelab as ol
    >>> grid, truth = ol.Blocks((0, 0), 1, 90), ol.Spherical(1, ol.Ellipsoid(15, 5, azimuth=60))
    >>> field = grid.to_frame().assign(score=ol.gaussian_field(grid, truth)[0])
    >>> 50 <= automatic_variogram(field, "score").structures[-1].range.azimuth <= 70
    True
    """
    located, random = locate(samples, value), np.random.default_rng(require_seed(seed))
    if len(located) < FEWEST or not np.ptp(located.values):
        raise InputError(
            f"A variogram cannot be fitted to {counted(len(located), 'sample')}: it needs "
            f"{FEWEST} or more, with differing '{value}'. Give a model."
        )
    places, variance = located.local[:, : located.dimension], float(located.values.var())
    holes = samples.hole.nunique() if "hole" in samples.columns else len(located)
    fit = _Fit(places, located.values / np.sqrt(variance), min(len(located), 10 * max(holes, 1)))
    for _ in range(2):  # The second round finds its pairs in the shape of the first.
        fit.improve(random)
    return fit.model(variance)


class _Fit:
    """The parameters are the nugget's share, the short structure's share of the rest, the
    logarithm of its range over the long one's, and the matrix logarithm of the long one's
    ellipsoid, which unlike angles has no special cases."""

    def __init__(self, places: Array, values: Array, evidence: int) -> None:
        self._size = float(np.linalg.norm(np.ptp(places, axis=0)))
        self._places, self._values, self._evidence = places / self._size, values, evidence
        self._upper = np.triu_indices(places.shape[1])
        self._found = np.r_[
            0.2, 0.4, np.log(0.25), np.log(0.15) * np.eye(places.shape[1])[self._upper]
        ]

    def improve(self, random: np.random.Generator) -> None:
        lags, halves = self._pairs(random)
        bounds = [
            (0.01, 0.95),
            (0, 1),
            (np.log(0.05), np.log(0.6)),
            *[(-9, 9)] * len(self._upper[0]),
        ]
        # The cost is so flat in the angles that a loose stop would leave them to rounding errors.
        options = {"ftol": 1e-13, "gtol": 1e-7, "maxcor": 30}
        self._found = scipy.optimize.minimize(
            self._cost, self._found, (lags, halves), "L-BFGS-B", bounds=bounds, options=options
        ).x

    def _shape(self, vector: Array) -> tuple[Array, Array]:
        """The logarithms of the radii in falling order, and their axes as rows."""
        matrix = np.zeros((self._places.shape[1],) * 2)
        matrix[self._upper] = vector[3:]
        logs, axes = np.linalg.eigh(matrix, "U")
        return logs[::-1], axes.T[::-1]

    def _pairs(self, random: np.random.Generator) -> tuple[Array, Array]:
        """Near neighbours among ever fewer samples, so that each scale has as many pairs."""
        # Evenly spaced samples tie. A nudge and a rounded shape settle that alike on any machine.
        nudged = random.spawn(1)[0].normal(self._places, 1e-7)
        logs, axes = self._shape(self._found.round(2))
        reduced, count = nudged @ axes.T / np.exp(logs), len(self._places)
        pairs, kept = list[np.ndarray](), float(count)
        while kept > 2 * _NEAR or not pairs:
            among, anchors = (random.permutation(count)[: int(n)] for n in (kept, _ANCHORS))
            near = among[KDTree(reduced[among]).query(reduced[anchors], _NEAR + 1)[1]]
            pairs.append(np.c_[anchors.repeat(_NEAR + 1), near.ravel()])
            kept /= 3
        first, second = np.unique(np.sort(np.vstack(pairs), axis=1), axis=0).T
        first, second = first[first != second], second[first != second]
        lags = np.ascontiguousarray((self._places[first] - self._places[second]).T)
        return lags, (self._values[first] - self._values[second]) ** 2 / 2

    def _cost(self, vector: Array, lags: Array, halves: Array) -> float:
        (nugget, short, ratio), (logs, axes) = vector[:3], self._shape(vector)
        reduced = np.einsum("ab,bn->an", axes / np.exp(logs)[:, None], lags)
        h = np.sqrt(np.einsum("an,an->n", reduced, reduced))
        near, far = (np.minimum(each, 1) for each in (h / np.exp(ratio), h))
        rise = short * near * (1.5 - 0.5 * near**2) + (1 - short) * far * (1.5 - 0.5 * far**2)
        gamma = nugget + (1 - nugget) * rise
        # Weak priors: a sphere, a modest nugget and ratio, and no range beyond half the data.
        doubt = np.sum((logs - logs.mean()) ** 2) / 2 + 25 * (nugget - 0.2) ** 2
        doubt += 2 * (ratio - np.log(0.25)) ** 2
        too_long = 0.1 * np.sum(np.maximum(logs - np.log(0.5), 0) ** 2)
        return float(np.mean(np.log(gamma) + halves / gamma) + doubt / self._evidence + too_long)

    def model(self, variance: float) -> Model:
        (nugget, short, ratio), (logs, axes) = self._found[:3], self._shape(self._found)
        short = 0 if short < 0.05 else 1 if short > 0.95 else short
        closest = np.quantile(KDTree(self._places).query(self._places, [2])[0], 0.25)
        if np.exp(ratio + logs[0]) < closest:  # The samples cannot tell it from the nugget.
            nugget, short = nugget + (1 - nugget) * short, 0
        radii, model = self._size * np.exp(logs), Nugget(significant(nugget * variance, 2))
        if not closest <= np.exp(logs[0]) <= 1:
            _warn_of_range(radii[0], self._size * closest, self._size)
        parts = [
            Spherical(significant(share * (1 - nugget) * variance, 2), _reach(factor * radii, axes))
            for share, factor in [(short, np.exp(ratio)), (1 - short, 1)]
            if share * (1 - nugget) > 1e-9
        ]
        return sum(parts, start=model)


def _warn_of_range(longest: float, closest: float, size: float) -> None:
    found, spacing, across = (literal(significant(each, 2)) for each in (longest, closest, size))
    fault = (
        f"is longer than the whole sampled ground, {across}. Look for a trend"
        if longest > size
        else f"is shorter than the samples' spacing, {spacing}. It may be all nugget"
    )
    warn(f"The data do not fix 1 range: {found} {fault}.", "range not fixed")


def _reach(radii: Array, axes: Array) -> float | Ellipsoid:
    if radii[0] < _ROUND_ENOUGH * radii[-1]:
        return significant(np.exp(np.log(radii).mean()), 2)
    azimuth, dip, rake = (round(angle) for angle in angles_of(*in_space(axes)[:2]))
    rounded = [significant(radius, 2) for radius in radii]
    if len(radii) == 2:
        return Ellipsoid(*rounded, azimuth=azimuth % 180)
    return Ellipsoid(*rounded, azimuth=azimuth % 360, dip=dip, rake=rake)
