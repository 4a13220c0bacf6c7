"""The directions in which ore carries on from one hole to the next."""

import numpy as np
import scipy
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Mask
from orelab.geology._drilling import Spacing
from orelab.geology._logs import Marks
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import angles_of, directions

_PAIRS = 30_000
_LONGEST_LAG = 4.0  # In hole spacings.
_MOST_FLATTENED = 20.0
_DOUBT = 0.15  # How hard the shape is drawn towards a sphere, against the evidence of one hole.
_UPPER = np.triu_indices(3)
_POLES = directions(137.5 * np.arange(40), np.degrees(np.arcsin(np.linspace(0, 1, 40))))


def anisotropy_of(marks: Marks, spacing: Spacing) -> Ellipsoid:
    """Fit the chance that a place is ore, given ore at some lag from it in another hole.

    The chance falls off with distance, measured by an ellipsoid. Pairs within one hole are not
    used, and the drilling only decides at which lags the chance is seen, so neither the direction
    nor the pattern of the holes shapes the answer.
    """
    lags, ore = _pairs(marks, spacing)
    if ore.all() or not ore.any():
        return Ellipsoid(1, 1, 1)
    doubt = _DOUBT / len(np.unique(marks.hole[marks.ore]))
    given = (lags / spacing.wide, ore, doubt)
    # From a sphere alone, the search would not find a thin sheet.
    shapes = [-np.eye(3), *(2.5 * np.outer(pole, pole) for pole in _POLES)]
    starts = [np.r_[shape[_UPPER], scipy.special.logit(ore.mean() / 4)] for shape in shapes]
    start = min(starts, key=lambda numbers: _misfit(numbers, *given))
    fit = scipy.optimize.minimize(_misfit, start, given, bounds=[(-4, 4)] * 6 + [(-8, 3)], tol=1e-6)
    logs, axes = _spectrum(fit.x)
    # No lag under one gap is seen across the fences, so no range can be shown to be shorter.
    # The shortest axis is left alone, as the holes run across the ore and see it at every lag.
    logs[1] = min(logs[1], max(logs[0], np.log(spacing.wide / spacing.gap)))
    radii = np.exp(logs[0] - logs).clip(1 / _MOST_FLATTENED).round(2)
    azimuth, dip, rake = (round(angle) for angle in angles_of(axes[:, 0], axes[:, 1]))
    return Ellipsoid(*radii.tolist(), azimuth=azimuth, dip=dip, rake=rake)


def _pairs(marks: Marks, spacing: Spacing) -> tuple[Array, Mask]:
    """Lags from ore to the marks nearest to random places round it, and whether those are ore."""
    random, ore = np.random.default_rng(0), np.flatnonzero(marks.ore)
    heads = random.choice(ore, _PAIRS, p=marks.length[ore] / marks.length[ore].sum())
    ways = random.normal(size=(_PAIRS, 3))
    ways *= random.uniform(0, _LONGEST_LAG, (_PAIRS, 1)) / np.linalg.norm(ways, axis=1)[:, None]
    # Long lags reach the next fence, but without short ones a thin sheet is hardly ever hit.
    scale = np.resize([spacing.wide, spacing.gap], _PAIRS)
    away, tails = KDTree(marks.places).query(
        marks.places[heads] + scale[:, None] * ways, distance_upper_bound=spacing.gap
    )
    heads, tails = heads[away < scale], tails[away < scale]
    apart = marks.hole[heads] != marks.hole[tails]
    return (marks.places[tails] - marks.places[heads])[apart], marks.ore[tails[apart]]


def _spectrum(numbers: Array) -> tuple[Array, Array]:
    """The logarithms of 1 / radius, longest radius first, and the axes as columns."""
    matrix = np.zeros((3, 3))
    matrix[_UPPER] = numbers[:6]
    return np.linalg.eigh(matrix, "U")


def _misfit(numbers: Array, lags: Array, ore: Mask, doubt: float) -> float:
    logs, axes = _spectrum(numbers)
    reduced = lags @ (axes * np.exp(logs))
    far_off = scipy.special.expit(numbers[6])  # The chance of ore at any distance.
    chance = far_off + (0.99 - far_off) * np.exp(-np.sqrt(np.einsum("ij,ij->i", reduced, reduced)))
    likelihood = np.log(np.where(ore, chance, 1 - chance)).sum() / min(ore.sum(), (~ore).sum())
    return float(doubt * np.sum((logs - logs.mean()) ** 2) - likelihood)
