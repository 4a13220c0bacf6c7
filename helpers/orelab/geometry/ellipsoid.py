"""Ellipses and ellipsoids, for the ranges of models and the reach of searches."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from orelab.core.arrays import Array
from orelab.core.checks import require_between, require_number, require_positive
from orelab.core.errors import InputError
from orelab.core.values import literal, settle
from orelab.geometry.rotation import angles_of, rotation


@dataclass(frozen=True, repr=False)
class Ellipsoid:
    """An ellipse or an ellipsoid, for ranges or a search that differ by direction.

    Parameters
    ----------
    major
        The radius along the first axis, which the angles point. It is in the unit of the
        coordinates.
    semi_major
        The radius along the second axis. With no rake, that axis is level.
    minor
        The radius along the third axis. Leave it out for an ellipse in 2D.
    azimuth
        The direction of the first axis, in degrees clockwise from north.
    dip
        The slope of the first axis in degrees, negative downwards. Only in 3D.
    rake
        The turn of the other two axes about the first, in degrees. Only in 3D.

    Examples
    --------
    >>> Ellipsoid(150, 100, 50, azimuth=30, dip=-20)
    Ellipsoid(150, 100, 50, azimuth=30, dip=-20)
    """

    major: float
    semi_major: float
    minor: float | None = None
    _: KW_ONLY
    azimuth: float = 0
    dip: float = 0
    rake: float = 0

    def __post_init__(self) -> None:
        for name in ("major", "semi_major", "minor")[: self.dimension]:
            settle(self, **{name: require_positive(getattr(self, name), f"The {name} range")})
        settle(
            self,
            azimuth=require_number(self.azimuth, "azimuth"),
            dip=require_between(self.dip, "dip", -90, 90),
            rake=require_number(self.rake, "rake"),
        )
        if self.minor is None and (self.dip or self.rake):
            raise InputError("An ellipse has no dip or rake. Give a third radius for 3D.")

    @property
    def dimension(self) -> int:
        """2 for an ellipse, and 3 for an ellipsoid."""
        return 2 if self.minor is None else 3

    @property
    def radii(self) -> tuple[float, ...]:
        """The major, semi-major and, in 3D, minor radii."""
        return (self.major, self.semi_major) + (() if self.minor is None else (self.minor,))

    def __repr__(self) -> str:
        angles = {"azimuth": self.azimuth, "dip": self.dip, "rake": self.rake}
        given = [f"{name}={literal(angle)}" for name, angle in angles.items() if angle]
        return f"Ellipsoid({', '.join([*map(literal, self.radii), *given])})"


def require_reach(reach: float | Ellipsoid, name: str) -> float | Ellipsoid:
    return reach if isinstance(reach, Ellipsoid) else require_positive(reach, name)


def require_dimension(reach: float | Ellipsoid | None, dimension: int, name: str) -> None:
    if isinstance(reach, Ellipsoid) and reach.dimension != dimension:
        raise InputError(
            f"{name} is {reach.dimension}D, {reach}, but the coordinates are {dimension}D. "
            f"Give it {dimension} radii, or {'drop' if dimension == 3 else 'add'} the z column."
        )


def reducer(reach: float | Ellipsoid) -> Array:
    """The 3 × 3 matrix that takes a lag to the frame in which the reach is a unit sphere."""
    if not isinstance(reach, Ellipsoid):
        return np.eye(3) / reach
    radii = np.array([reach.major, reach.semi_major, reach.minor or 1.0])
    return rotation(reach.azimuth, reach.dip, reach.rake) / radii[:, None]


def longest_radius(reach: float | Ellipsoid) -> float:
    return max(reach.radii) if isinstance(reach, Ellipsoid) else reach


def longest_first(reach: Ellipsoid) -> Ellipsoid:
    """The same shape, described with its radii in falling order and its angles to 0.0001°.

    >>> longest_first(Ellipsoid(30, 80, azimuth=70))
    Ellipsoid(80, 30, azimuth=160)
    """
    order = np.argsort(-np.array(reach.radii), kind="stable")
    axes = rotation(reach.azimuth, reach.dip, reach.rake)[order]
    azimuth, dip, rake = (round(angle, 4) for angle in angles_of(axes[0], axes[1]))
    return Ellipsoid(*(reach.radii[i] for i in order), azimuth=azimuth, dip=dip, rake=rake)


def scaled(reach: float | Ellipsoid, factor: float) -> float | Ellipsoid:
    """The same shape and angles, larger or smaller."""
    if not isinstance(reach, Ellipsoid):
        return reach * factor
    radii = [factor * radius for radius in reach.radii]
    return Ellipsoid(*radii, azimuth=reach.azimuth, dip=reach.dip, rake=reach.rake)
