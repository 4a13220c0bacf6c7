"""Coordinates of a frame's rows. Inside the library they are always 3D, with z = 0 in a plane."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_columns
from orelab.core.errors import InputError

AXES = ("x", "y", "z")
SIZES = ("dx", "dy", "dz")  # The columns of a block model that hold the sides of its rows.

# Places closer than this, in the coordinates' own unit, are one place. It is a hundred times the
# rounding error of a UTM northing, and far below any real sample spacing.
SAME_PLACE = 1e-7
_FARTHEST = 1e12  # A hundred times as far as from the equator to a pole, in millimetres.


def read_coordinates(frame: pd.DataFrame, name: str) -> Array:
    """The x, y and, if there is one, z columns, one row for each row of the frame."""
    require_columns(frame, AXES[:2], name)
    axes = AXES if "z" in frame.columns else AXES[:2]
    return np.column_stack([number_column(frame, axis, name) for axis in axes])


def require_mappable(coordinates: Array, name: str) -> None:
    """Refuse numbers that no map has, such as a code for a missing value. NaN passes."""
    if len(far := coordinates[np.abs(coordinates) > _FARTHEST]):
        size = "an infinite coordinate" if np.isinf(far[0]) else f"a coordinate of {far[0]:g}"
        raise InputError(f"{name} has {size}, which is on no map. Correct it, or remove it.")


def in_space(coordinates: Array) -> Array:
    """A copy with three columns."""
    padded = np.zeros((len(coordinates), 3))
    padded[:, : coordinates.shape[1]] = coordinates
    return padded


def coordinate_frame(coordinates: Array, index: pd.Index | None = None) -> pd.DataFrame:
    return pd.DataFrame(coordinates, columns=list(AXES[: coordinates.shape[1]]), index=index)
