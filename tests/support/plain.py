"""Kriging as the textbooks write it, sharing no arithmetic with the library."""

import numpy as np
import pandas as pd

import orelab as ol

SHAPES = {
    ol.Spherical: lambda h: np.where(h < 1, 1 - 1.5 * h + 0.5 * h**3, 0),
    ol.Exponential: lambda h: np.exp(-3 * h),
    ol.Gaussian: lambda h: np.exp(-3 * h**2),
    ol.Linear: lambda h: np.clip(1 - h, 0, None),
}


def reduced(lags, reach):
    """Lags along the axes of an ellipsoid, in units of its radii."""
    if not isinstance(reach, ol.Ellipsoid):
        return lags / reach
    a, d, r = np.radians([reach.azimuth, reach.dip, reach.rake])
    major = np.array([np.sin(a) * np.cos(d), np.cos(a) * np.cos(d), np.sin(d)])
    left = np.array([-np.cos(a), np.sin(a), 0])
    up = np.cross(major, left)
    axes = np.array([major, left * np.cos(r) + up * np.sin(r), up * np.cos(r) - left * np.sin(r)])
    return lags @ axes[: lags.shape[-1], : lags.shape[-1]].T / reach.radii


def covariance(model, a, b):
    """Between two sets of points, without the nugget."""
    lags, total = a[:, None] - b[None], np.zeros((len(a), len(b)))
    for s in model.structures:
        total += s.sill * SHAPES[type(s)](np.linalg.norm(reduced(lags, s.range), axis=-1))
    return total


def krige(places, values, points, model, mean=None, point=False, shares=None):
    """The estimate and variance of the mean over `points`."""
    shares = np.full(len(points), 1 / len(points)) if shares is None else shares
    matrix = covariance(model, places, places) + model.nugget * np.eye(len(places))
    side = covariance(model, places, points) @ shares
    own = model.sill if point else shares @ covariance(model, points, points) @ shares
    if mean is not None:
        weights = np.linalg.solve(matrix, side)
        return mean + weights @ (values - mean), own - weights @ side
    matrix, side = np.pad(matrix, (0, 1), constant_values=1), np.r_[side, 1]
    matrix[-1, -1] = 0
    solution = np.linalg.solve(matrix, side)
    return solution[:-1] @ values, own - solution @ side


def scattered(count, dimension=2, seed=0, side=100):
    """Random samples with lognormal grades in `au`, five to a hole."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(random.uniform(0, side, (count, dimension)), columns=[*"xyz"[:dimension]])
    return frame.assign(au=random.lognormal(0, 0.5, count) + 1, hole=np.arange(count) // 5)


def places(frame):
    return frame[[axis for axis in "xyz" if axis in frame]].to_numpy(dtype=float)
