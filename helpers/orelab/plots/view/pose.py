"""All that the reader can change: the camera, the cut-off, the slice and what is hidden."""

from dataclasses import dataclass

import numpy as np

from orelab.core.arrays import Array, Mask
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import rotation
from orelab.plots.view.scene import Boxes, Paint

FAR = 1e30  # Stands for no limit. It fits in 32 bits, and JSON has no infinity.


@dataclass(frozen=True)
class Pose:
    """The camera has no perspective. It shows at least `span`, across and up, round `centre`.

    `plane` is the slice's strike and dip. It lies `offset` along its normal from the origin.
    """

    azimuth: float = 0
    dip: float = 0
    centre: tuple[float, ...] = (0, 0, 0)
    span: tuple[float, ...] = (1, 1)
    cutoff: float | None = None
    plane: tuple[float, ...] | None = None
    offset: float = 0
    thickness: float | None = None
    opacity: float = 1
    hidden: tuple[int, ...] = ()

    @property
    def axes(self) -> Array:
        """Unit vectors to the right, up the screen and towards the reader, one to a row."""
        ahead, left, up = rotation(self.azimuth, self.dip)
        return np.array([-left, up, -ahead])

    def magnification(self, width: float, height: float) -> float:
        """Pixels to a unit of length."""
        return min(width / self.span[0], height / self.span[1])

    def slab(self) -> tuple[Array, float, float]:
        """A normal, and the least and greatest distances along it that are drawn."""
        if self.plane is None:
            return np.array([0.0, 0, 1]), -FAR, FAR
        normal = Plane(self.plane[0], self.plane[1]).axes[2]
        if self.thickness is not None:
            low, high = self.offset - self.thickness / 2, self.offset + self.thickness / 2
        else:
            facing = normal @ self.axes[2] >= 0
            low, high = (-FAR, self.offset) if facing else (self.offset, FAR)
        # A cut exactly between two blocks would show either at random.
        hair = 1e-5 * min(self.span[1], self.thickness or FAR) + 1e-6 * abs(self.offset)
        return normal, low + hair, high - hair

    @property
    def least(self) -> np.float32:
        return np.float32(-FAR if self.cutoff is None else self.cutoff)

    def shows(self, paint: Paint) -> Mask:
        shown = ~np.isin(paint.entries, self.hidden)[paint.shades]
        return shown if paint.grades is None else shown & (paint.grades >= self.least)

    def exposes(self, boxes: Boxes) -> Mask:
        """The blocks that could be seen: those on the outside, and those that the slice cuts."""
        normal, low, high = self.slab()
        along, reach = boxes.centres @ normal, boxes.sizes @ np.abs(boxes.axes @ normal) / 2
        inside = (along + reach >= low) & (along - reach <= high)
        cut = (along - reach <= low) | (along + reach >= high)
        return self.shows(boxes.paint) & inside & (cut | (boxes.cover < self.least))
