"""A synthetic lode whose directions of continuity are known."""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.core.checks import require_seed
from orelab.geometry.ellipsoid import reducer
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import directions
from orelab.geometry.targets import Blocks
from orelab.simulation.fields import RandomField
from orelab.variography.models import Model, Nugget, Spherical

_CELLS_IN_A_RANGE = 20


@dataclass(frozen=True)
class DippingLode:
    """A synthetic gold lode 60 m wide, cut by 130 holes about 20 m apart, in 2 m samples.

    Its directions of continuity are known. It copies no real deposit.

    Parameters
    ----------
    seed
        The seed of the random numbers. It changes the grades, but not the holes.

    Attributes
    ----------
    MODEL
        The variogram of the logarithm of the grade, which is a Gaussian field.
    PLANE
        The plane of the lode, in which the model's ellipsoid lies.
    PITCH
        The angle in that plane from the strike to the ellipsoid's major axis, in degrees.

    Examples
    --------
    >>> DippingLode(seed=1).samples.shape
    (3900, 5)
    """

    seed: int | None = 0

    PLANE: ClassVar[Plane] = Plane(strike=30, dip=60, through=(200, 200, -150))
    PITCH: ClassVar[float] = 40
    MODEL: ClassVar[Model] = Nugget(0.2) + Spherical(0.8, PLANE.ellipsoid(100, 50, 20, PITCH))

    @property
    def samples(self) -> pd.DataFrame:
        """The samples, with `hole`, `x`, `y`, `z`, and `au` in g/t."""
        (places, cells, field), random = _ground(), np.random.default_rng(require_seed(self.seed))
        logs = field.draw(random)[cells] + random.normal(0, self.MODEL.nugget**0.5, len(cells))
        return places.assign(au=2 * np.exp(logs))


@cache
def _ground() -> tuple[pd.DataFrame, Integers, RandomField]:
    """The samples' places, and their cells in a field on which the ellipsoid is a sphere."""
    plane, (structure,) = DippingLode.PLANE, DippingLode.MODEL.structures
    random, depths = np.random.default_rng(0), np.arange(-29, 30, 2)
    pattern = np.mgrid[-120:121:20, -90:91:20].reshape(2, -1).T + random.uniform(-7, 7, (130, 2))
    azimuth, dip = random.uniform((-15, -60), (15, -20), (len(pattern), 2)).T
    lines = directions(plane.strike - 90 + azimuth, dip)
    holes = (pattern @ plane.axes[:2] + plane.through)[:, None] + depths[:, None] * lines[:, None]
    places = pd.DataFrame(holes.reshape(-1, 3), columns=[*"xyz"])
    reduced = places.to_numpy() @ reducer(structure.range).T * _CELLS_IN_A_RANGE
    cells = np.rint(reduced - reduced.min(axis=0)).astype(np.int64)
    count = tuple(int(n) for n in cells.max(axis=0) + 1)
    field = RandomField(Blocks((0, 0, 0), 1, count), Spherical(structure.sill, _CELLS_IN_A_RANGE))
    places.insert(0, "hole", np.repeat([f"H{n + 1:03d}" for n in range(len(holes))], len(depths)))
    return places, np.ravel_multi_index(tuple(cells.T), count, order="F"), field
