"""The plane of a vein, and coordinates within it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import (
    number_column,
    require_array,
    require_between,
    require_matching,
    require_number,
    require_per_axis,
    require_type,
)
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import literal, settle
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import angles_of, directions, rotation


@dataclass(frozen=True, repr=False)
class Plane:
    """The plane of a vein or a seam, with coordinates of its own.

    In these coordinates, x runs along the strike from the tie point, y runs down the dip, and
    `offset` is the distance from the plane, positive on its upper side.

    Parameters
    ----------
    strike
        In degrees clockwise from north. The plane dips to the right of someone who looks along the
        strike.
    dip
        In degrees from the horizontal. Its sign is ignored, and it is kept as negative.
    through
        The tie point: the (x, y, z) of any place on the plane.

    Examples
    --------
    >>> plane = Plane(strike=0, dip=30, through=(0, 0, 100))
    >>> plane.to_plane(pd.DataFrame({"x": [0], "y": [7], "z": [90]})).round(2)
         x    y  offset
    0  7.0  5.0   -8.66
    """

    strike: float
    dip: float
    through: Sequence[float] = (0, 0, 0)

    def __post_init__(self) -> None:
        settle(
            self,
            strike=require_number(self.strike, "strike") % 360,
            dip=0 - abs(require_between(self.dip, "dip", -90, 90)),
            through=require_per_axis(self.through, 3, "through", require_number),
        )

    @classmethod
    def fit(cls, points: pd.DataFrame) -> Plane:
        """Fit a plane to points, such as the middles of the holes' intercepts.

        Parameters
        ----------
        points
            A frame with `x`, `y` and `z`, of three rows or more. Rows with a missing coordinate are
            left out, with a warning.

        Returns
        -------
        The plane through the points' centre with the least sum of squared offsets.
        """
        places = _columns(points, ("x", "y", "z"))
        known = np.isfinite(places).all(axis=1)
        if missing := int((~known).sum()):
            warn(
                f"Left out {counted(missing, 'point')} with a missing coordinate.",
                "missing coordinates",
                missing,
            )
        if known.sum() < 3:
            raise InputError("A plane needs three points or more.")
        centre = places[known].mean(axis=0)
        _, spreads, axes = np.linalg.svd(places[known] - centre, full_matrices=False)
        if spreads[1] <= 1e-6 * spreads[0]:
            raise InputError(
                "The points lie on one line, which fixes no plane. Give its strike and dip."
            )
        if spreads[2] > spreads[1] / 3:
            warn(
                "The points are nearly as scattered across the plane as within it, so it is "
                "poorly fixed.",
                "doubtful plane",
            )
        strike, dip = strike_and_dip(axes[2])
        return cls(round(strike, 8), round(dip, 8), tuple(centre))

    @property
    def axes(self) -> Array:
        """Unit vectors along the strike, down the dip and across the plane, one to a row."""
        down_dip, along_strike, normal = rotation(self.strike + 90, self.dip)
        return np.array([along_strike, down_dip, normal])

    def ellipsoid(
        self, major: float, semi_major: float, minor: float, pitch: float = 0
    ) -> Ellipsoid:
        """An ellipsoid that lies in the plane, as for an ore shoot in a vein.

        Parameters
        ----------
        major, semi_major
            The two radii within the plane.
        minor
            The radius across the plane.
        pitch
            The angle of the major axis within the plane, in degrees from the strike towards the
            dip. The default, 0, is along the strike.

        Returns
        -------
        The `ol.Ellipsoid`, with its azimuth, dip and rake worked out.

        Examples
        --------
        >>> Plane(strike=30, dip=60).ellipsoid(100, 50, 10)
        Ellipsoid(100, 50, 10, azimuth=30, rake=60)
        """
        angles = require_number(pitch, "pitch") + np.array([0, 90])
        turned = np.c_[cosdg(angles), sindg(angles)] @ self.axes[:2]
        azimuth, dip, rake = (round(each, 6) + 0.0 for each in angles_of(*turned))
        return Ellipsoid(major, semi_major, minor, azimuth=azimuth, dip=dip, rake=rake)

    @classmethod
    def of_ellipsoid(cls, ellipsoid: Ellipsoid) -> tuple[Plane, float]:
        """The plane in which an ellipsoid lies. This is the reverse of `ellipsoid`.

        Parameters
        ----------
        ellipsoid
            An `ol.Ellipsoid`.

        Returns
        -------
        The plane of its first two axes, and the pitch of the first one, from 0 to 180 degrees.

        Examples
        --------
        >>> Plane.of_ellipsoid(Ellipsoid(100, 50, 10, azimuth=30, rake=60))
        (Plane(strike=30, dip=-60, through=(0, 0, 0)), 0.0)
        """
        require_type(ellipsoid, "ellipsoid", Ellipsoid, "an ol.Ellipsoid")
        major, _, minor = rotation(ellipsoid.azimuth, ellipsoid.dip, ellipsoid.rake)
        strike, dip = strike_and_dip(minor)
        plane = cls(round(strike, 6) if round(dip, 6) else 0, round(dip, 6))
        along, down, _ = plane.axes @ major
        return plane, round(float(np.degrees(np.arctan2(down, along))), 6) % 180

    def to_plane(self, frame: pd.DataFrame | BlockModel) -> pd.DataFrame:
        """Give samples or blocks the plane's own coordinates.

        Parameters
        ----------
        frame
            A frame with `x`, `y` and `z`, or a block model.

        Returns
        -------
        A copy of the table, in which `x` is along the strike, `y` is down the dip, and `offset`
        takes the place of `z`. Having no `z`, it is kriged in 2D.
        """
        frame = table_of(frame)
        return _moved(
            frame, (_columns(frame, ("x", "y", "z")) - self.through) @ self.axes.T, "z", "offset"
        )

    def from_plane(self, frame: pd.DataFrame | BlockModel) -> pd.DataFrame:
        """Turn the plane's own coordinates back into x, y and z. This reverses `to_plane`.

        Parameters
        ----------
        frame
            A frame or a 2D block model, with `x` along the strike, `y` down the dip and perhaps
            `offset`. With no `offset`, the rows are taken to lie in the plane.

        Returns
        -------
        A copy of the table, with the `x`, `y` and `z` of the mine's grid.
        """
        frame = table_of(frame)
        if "z" in getattr(frame, "columns", ()):
            raise InputError("The frame has a z column, so it is not in the plane's coordinates.")
        flat = (
            frame if "offset" in getattr(frame, "columns", ["offset"]) else frame.assign(offset=0.0)
        )
        return _moved(
            flat, _columns(flat, ("x", "y", "offset")) @ self.axes + self.through, "offset", "z"
        )

    def true_thickness(self, length: ArrayLike, azimuth: ArrayLike, dip: ArrayLike) -> Array:
        """The thickness across the plane of an intercept in a straight hole.

        Parameters
        ----------
        length
            The length along the hole, for one intercept or many.
        azimuth
            The hole's direction, in degrees clockwise from north.
        dip
            The hole's dip in degrees, negative downwards.

        Returns
        -------
        The true thickness of each intercept, in the unit of `length`.

        Examples
        --------
        >>> float(Plane(0, 60).true_thickness(4, azimuth=0, dip=-90).round(6))
        2.0
        """
        require_matching(length=length, azimuth=azimuth, dip=dip)
        angles = np.broadcast_arrays(require_array(azimuth, "azimuth"), require_array(dip, "dip"))
        return require_array(length, "length", negative=False) * np.abs(
            directions(*angles) @ self.axes[2]
        )

    def __repr__(self) -> str:
        through = ", ".join(map(literal, self.through))
        return f"Plane(strike={literal(self.strike)}, dip={literal(self.dip)}, through=({through}))"


def strike_and_dip(normal: Array) -> tuple[float, float]:
    """The attitude of the plane at right angles to a vector, in degrees."""
    east, north, up = normal if normal[2] >= 0 else -normal
    towards, dip = np.degrees([np.arctan2(east, north), np.arctan2(np.hypot(east, north), up)])
    return towards - 90, dip


def _columns(frame: pd.DataFrame, names: Sequence[str]) -> Array:
    return np.column_stack([number_column(frame, name, "the points") for name in names])


def _moved(frame: pd.DataFrame, places: Array, old: str, new: str) -> pd.DataFrame:
    if new in frame.columns:
        raise InputError(
            f"The frame has a column '{new}' already. Rename it, so that it is not lost."
        )
    return frame.rename(columns={old: new}).assign(
        **dict(zip(("x", "y", new), places.T, strict=True))
    )
