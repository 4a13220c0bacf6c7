"""Whether the lags of an experimental variogram can have fixed a fitted range."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import counted, warn
from orelab.core.values import literal, significant
from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.geometry.rotation import rotation
from orelab.variography._parameters import LONGEST
from orelab.variography.direction import Direction
from orelab.variography.models import Structure

Lags = Sequence[tuple[Direction | None, Array]]

_UNSEEN = 0.01  # A share of a sill that is too small to show in an experimental variogram.
_FAR = 3  # Over the first third of its range, a spherical structure is straight to within 4 %.
_NEAR_AN_AXIS = np.cos(np.radians(60)) - 1e-9


def warn_of_loose_ranges(
    free: Sequence[tuple[Structure, list[int]]], lags: Lags, sill: float
) -> None:
    """`free` has each fitted range as its structure, and the axes that it scales together."""
    seen = [(structure, axes) for structure, axes in free if structure.sill > _UNSEEN * sill]
    if faults := [fault for each in seen if (fault := _fault(*each, lags))]:
        facts, advice = (dict.fromkeys(each) for each in zip(*faults, strict=True))
        warn(
            f"The data do not fix {counted(len(faults), 'range')}: {'; '.join(facts)}. "
            + " ".join(advice),
            "range not fixed",
            len(faults),
        )


def _fault(structure: Structure, axes: list[int], lags: Lags) -> tuple[str, str] | None:
    """What is wrong with a range, and what to do about it."""
    reach = structure.range
    radii = reach.radii if isinstance(reach, Ellipsoid) else (reach,)
    longest = max(float(distances.max()) for _, distances in lags)
    stopped = radii[axes[0]] > 0.99 * LONGEST * longest  # At the fit's own limit.
    least, most = min(radii[axis] for axis in axes), max(radii[axis] for axis in axes)
    if isinstance(reach, Ellipsoid) and len(axes) == 1:
        lags = _informing(rotation(reach.azimuth, reach.dip, reach.rake)[axes[0]], lags)
    elif along := next((direction for direction, _ in lags if direction), None):
        # One direction has scaled the whole ellipsoid, so only the range along it was fitted.
        least = most = 1 / float(np.linalg.norm(reducer(reach) @ along.vector))
    distances = np.concatenate([each for _, each in lags])
    if stopped or least > _FAR * distances.max():
        return (
            f"{_shown(radii[axes[0]] if stopped else least)} is far beyond the longest lag, "
            f"{_shown(distances.max())}",
            "The variogram reaches no sill: look for a trend, or use longer lags.",
        )
    if np.abs(replace(structure, sill=1, range=most).covariance(distances)).max() < _UNSEEN:
        return (
            f"{_shown(most)} acts as a nugget from the first lag, {_shown(distances.min())}",
            "Any shorter range fits as well: use shorter lags, or hold it fixed.",
        )
    return None


def _informing(axis: Array, lags: Lags) -> Lags:
    """The directions within 60° of an axis, or all of them if there is none so near."""
    near = [(d, each) for d, each in lags if d is None or abs(d.vector @ axis) >= _NEAR_AN_AXIS]
    return near or lags


def _shown(length: float) -> str:
    return literal(significant(length, 3))
