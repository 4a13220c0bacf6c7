"""Collars that cannot be where their table puts them."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask

_PLACEHOLDERS = (0, -1, -99, -999, -9999, -99999, 9999, 99999)
_FEWEST_OTHERS = 3  # With fewer, nothing shows where the drilling is.


def misplaced_collars(collars: pd.DataFrame, longest: float) -> dict[str, Mask]:
    """For each problem, the collars that have it. `longest` is the depth of the deepest hole."""
    x, y, z = places = collars[["x", "y", "z"]].to_numpy().T
    spread = np.hypot(x - np.median(x), y - np.median(y))
    enough = len(collars) > _FEWEST_OTHERS + 1
    far = enough & (spread > 50 * max(np.median(spread), 100))
    far |= _unsurveyed_in_plan(places[:2].T)
    unlevelled = _is_placeholder(z, 20, 1) | _unlike_its_neighbours(places.T, far)
    low, high = np.quantile(z, [0.1, 0.9], method="nearest")
    apart = np.maximum(low - z, z - high) > np.maximum(max(100, longest, 3 * (high - low)), spread)
    return {
        "far from the other collars": far,
        "elevation looks unsurveyed": unlevelled & ~far,
        "far above or below the other collars": enough & apart & ~unlevelled & ~far,
    }


def unsurveyed_samples(places: Array) -> Mask:
    """The few rows, in 2D or 3D, that 0 or a code for a coordinate puts far from the rest."""
    found = _unsurveyed_in_plan(places[:, :2])
    found |= places.shape[1] > 2 and _is_placeholder(places[:, 2], 100, 1)
    return found & (found.mean() < 0.25)


def _unsurveyed_in_plan(plan: Array) -> Mask:
    """The rows whose easting or northing is 0 or a code, far from where all the others are."""
    real = plan[~(np.isin(plan, _PLACEHOLDERS) | np.isnan(plan)).any(axis=1)]
    least = max(3 * np.ptp(real, axis=0).max(), 100) if len(real) else 0
    return _is_placeholder(plan[:, 0], least, 0) | _is_placeholder(plan[:, 1], least, 0)


def _is_placeholder(values: Array, least: float, ranges: float) -> Mask:
    """0 or a code, further from the other values than both `least` and so many of their ranges."""
    suspect = np.isin(values, _PLACEHOLDERS)
    real = values[~suspect & ~np.isnan(values)]
    if len(real) < _FEWEST_OTHERS:
        return np.zeros(len(values), bool)
    gap = np.maximum(real.min() - values, values - real.max())
    return suspect & (gap > max(least, ranges * np.ptp(real)))


def _unlike_its_neighbours(places: Array, far: Mask) -> Mask:
    """In hills, an elevation of 0 may be near that of some collars, but not of those nearby."""
    suspect = np.isin(places[:, 2], _PLACEHOLDERS)
    real, found = places[~suspect & ~far], np.zeros(len(places), bool)
    if len(real) >= max(_FEWEST_OTHERS, suspect.sum()):
        for row in np.flatnonzero(suspect):
            distances = np.hypot(*(real[:, :2] - places[row, :2]).T)
            nearest = np.argsort(distances)[:_FEWEST_OTHERS]
            step = np.abs(real[nearest, 2] - places[row, 2])
            found[row] = (step > np.maximum(20, distances[nearest])).all()  # Steeper than 45°.
    return found
