"""Directions, for experimental variograms and for reading a model along a line."""

from __future__ import annotations

from dataclasses import dataclass

from orelab.core.arrays import Array
from orelab.core.checks import require_between, require_number, require_positive, require_type
from orelab.core.values import literal, settle
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.rotation import angles_of, rotation


@dataclass(frozen=True, repr=False)
class Direction:
    """A line, in either sense, and how far a pair of samples may stray from it.

    Parameters
    ----------
    azimuth
        The line's bearing, in degrees clockwise from north.
    dip
        Its angle from the horizontal, in degrees from −90 to 90. Downwards is negative, and the
        default is level.
    tolerance
        The greatest angle between a pair of samples and the line, in degrees from 0 to 90. The
        default is 22.5.
    bandwidth
        The greatest distance from the line, which turns the cone into a cylinder at long lags. By
        default there is no such limit.

    Examples
    --------
    >>> Direction(166, bandwidth=25)
    Direction(166, tolerance=22.5, bandwidth=25)
    """

    azimuth: float
    dip: float = 0
    tolerance: float = 22.5
    bandwidth: float | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            azimuth=require_number(self.azimuth, "azimuth"),
            dip=require_between(self.dip, "dip", -90, 90),
            tolerance=require_between(self.tolerance, "tolerance", 0, 90),
        )
        if self.bandwidth is not None:
            settle(self, bandwidth=require_positive(self.bandwidth, "bandwidth"))

    @property
    def vector(self) -> Array:
        """The direction as a vector.

        Returns
        -------
        The unit vector along the line, as (x, y, z).
        """
        return rotation(self.azimuth, self.dip)[0]

    @classmethod
    def along_axes(
        cls, ellipsoid: Ellipsoid, tolerance: float = 22.5, bandwidth: float | None = None
    ) -> list[Direction]:
        """The directions of an ellipsoid's axes.

        Parameters
        ----------
        ellipsoid
            An `Ellipsoid`, such as the range of a structure.
        tolerance
            The greatest angle between a pair of samples and the line, in degrees from 0 to 90. The
            default is 22.5.
        bandwidth
            The greatest distance from the line, which turns the cone into a cylinder at long lags.
            By default there is no such limit.

        Returns
        -------
        A list of the major, the semi-major and, in 3D, the minor direction.

        Examples
        --------
        >>> Direction.along_axes(Ellipsoid(60, 30, azimuth=166))
        [Direction(166, tolerance=22.5), Direction(76, tolerance=22.5)]
        """
        require_type(ellipsoid, "ellipsoid", Ellipsoid, "an ol.Ellipsoid")
        axes = rotation(ellipsoid.azimuth, ellipsoid.dip, ellipsoid.rake)[: ellipsoid.dimension]
        angles = [angles_of(axis, axis) for axis in axes]
        return [cls(round(a, 9), round(dip, 9), tolerance, bandwidth) for a, dip, _ in angles]

    def __repr__(self) -> str:
        dip = f", dip={literal(self.dip)}" if self.dip else ""
        band = f", bandwidth={literal(self.bandwidth)}" if self.bandwidth else ""
        return f"Direction({literal(self.azimuth)}{dip}, tolerance={literal(self.tolerance)}{band})"
