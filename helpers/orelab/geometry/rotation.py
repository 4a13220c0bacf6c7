"""The library's one rotation. See docs/conventions.md for the angles."""

import numpy as np
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array


def rotation(azimuth: float, dip: float = 0, rake: float = 0) -> Array:
    """Unit vectors of the major, semi-major and minor axes, one to a row, in (x, y, z).

    >>> rotation(90)[0] + 0
    array([1., 0., 0.])
    """
    angles = np.array([azimuth, dip, rake], dtype=np.float64)
    (sin_a, sin_d, sin_r), (cos_a, cos_d, cos_r) = sindg(angles), cosdg(angles)
    major = np.array([sin_a * cos_d, cos_a * cos_d, sin_d])
    left = np.array([-cos_a, sin_a, 0])
    up = np.array([-sin_a * sin_d, -cos_a * sin_d, cos_d])
    return np.array([major, left * cos_r + up * sin_r, up * cos_r - left * sin_r])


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
