"""The library's one rotation. See docs/conventions.md for the angles."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array


def directions(azimuth: ArrayLike, dip: ArrayLike) -> Array:
    """Unit vectors in (x, y, z), one to a row."""
    level = cosdg(dip)
    return np.stack([sindg(azimuth) * level, cosdg(azimuth) * level, sindg(dip)], axis=-1) + 0.0


def rotation(azimuth: ArrayLike, dip: ArrayLike = 0, rake: ArrayLike = 0) -> Array:
    """Unit vectors of the major, semi-major and minor axes, one to a row, in (x, y, z).

    Lists of angles, all of one length, give a stack of such matrices.

    >>> rotation(90)[0] + 0
    array([1., 0., 0.])
    """
    azimuth, dip, rake = np.asarray(azimuth), np.asarray(dip), np.asarray(rake)[..., None]
    major, left, up = directions([azimuth, azimuth - 90, azimuth], [dip, 0 * dip, dip + 90])
    sin_r, cos_r = sindg(rake), cosdg(rake)
    return np.stack([major, left * cos_r + up * sin_r, up * cos_r - left * sin_r], axis=-2)


def angles_of(major: Array, semi_major: Array) -> tuple[float, float, float]:
    """The inverse of `rotation`, for axes taken in either sense: the major one never points up.

    >>> [round(angle, 6) for angle in angles_of(*rotation(35, -20, 15)[:2])]
    [35.0, -20.0, 15.0]
    """
    level = abs(major[2]) < 1e-12
    east, north, up = -major if major[2] > 0 else major
    azimuth = float(np.degrees(np.arctan2(east, north)) % (180 if level else 360))
    dip = 0.0 if level else float(np.degrees(np.arctan2(up, np.hypot(east, north))))
    left, above = rotation(azimuth, dip)[1:] @ semi_major
    return azimuth, dip, float((np.degrees(np.arctan2(above, left)) + 90) % 180 - 90)
