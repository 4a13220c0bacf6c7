"""A plane as a sheet of paper: which way up it is, where a place falls on it, and what it is."""

from typing import Any

import numpy as np
import shapely

from orelab.core.arrays import Array
from orelab.geometry.planes import Plane

_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


class Sheet:
    """A plane seen from its upper side, with its strike to the right. A level one has north up.

    Across a plan are x and y. Across a section are the distance from the plane's tie point, and the
    distance up the dip from an elevation of zero: on a vertical section, that is the elevation.

    >>> Sheet(Plane(90, 90, (100, 20, 7))).seen(np.array([130, 15, 50])).tolist()
    [30.0, 50.0, 5.0]
    """

    def __init__(self, plane: Plane) -> None:
        self.level, self.vertical = plane.dip == 0, plane.dip == -90
        self.plane = Plane(90, 0, plane.through) if self.level else plane
        self.axes = self.plane.axes * np.c_[[1, -1, 1]]  # Right, up and towards the reader.
        self.through = through = np.array(plane.through, np.float64)
        above = through * (1, 1, 0) if self.level else through[2] / self.axes[1, 2] * self.axes[1]
        self.origin = through - above

    def seen(self, places: Array) -> Array:
        """Right, up, and the distance in front of the sheet, along the last axis."""
        flat = (places.reshape(-1, 3) - self.origin) @ self.axes.T
        return flat.reshape(places.shape)

    def located(self, places: Any) -> Array:
        """The x, y and z of places on the sheet."""
        return np.asarray(self.origin + np.asarray(places) @ self.axes[:2])

    def cut(self, mesh: Any) -> Any:
        """The shapely shape in which the sheet cuts a solid or a surface."""
        tie = self.seen(self.through)[:2]
        return shapely.transform(mesh.section(self.plane), lambda places: tie + places * (1, -1))

    @property
    def heading(self) -> str:
        """What the sheet is, and which way the reader looks."""
        (x, y, z), strike = (written(each) for each in self.through), self.plane.strike
        if self.level:
            return f"Plan at z = {z}"
        looking = f"looking {_compass(strike - 90)}"
        if not self.vertical:
            attitude = f"strikes {_bearing(strike)} and dips {-self.plane.dip:.3g}°"
            return f"Plane that {attitude} {initials(strike + 90)}, seen from above"
        if strike % 90 == 0:
            return f"Section at {f'y = {y}' if strike % 180 else f'x = {x}'}, {looking}"
        return f"Section at {_bearing(strike)} through {x} E, {y} N, {looking}"


def written(number: float, decimals: int = 2) -> str:
    """In full, with no power of ten and no needless zeros."""
    return f"{round(number, decimals) + 0.0:,.12g}".replace("-", "−")


def initials(azimuth: float) -> str:
    return "".join(word[0] for word in _compass(azimuth).upper().split("-"))


def _compass(azimuth: float) -> str:
    return _POINTS[round(azimuth / 45) % 8]


def _bearing(azimuth: float) -> str:
    return f"{azimuth:05.1f}".removesuffix(".0") + "°"
