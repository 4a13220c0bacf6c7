"""Compiling every kernel ahead of time, so that no notebook stalls."""

import pandas as pd

from orelab.core.progress import silent
from orelab.estimation import Cokriging, Kriging, Search, estimate, krige
from orelab.geometry.block_model import BlockModel
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.geometry.targets import Blocks
from orelab.simulation.indicators import simulate_indicators
from orelab.simulation.sequential import simulate
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.experimental import variogram
from orelab.variography.models import Nugget, Spherical


@silent()
def warm_up() -> None:
    """Run each kernel once. numba keeps the machine code on disk for later runs."""
    samples = pd.DataFrame({"x": [0, 1, 3], "y": [0, 2, 1], "grade": [1.0, 2.0, 3.0]})
    variogram(samples, "grade", lag=1)
    for search in (Search(max_samples=2), Search(max_per_octant=1)):
        krige(samples, "grade", Blocks((0, 0), 1, 2), Nugget(1) + Spherical(1, 5), search)
    turned = Kriging(
        Spherical(1, Ellipsoid(5, 2)),
        Search(2, radius=Ellipsoid(9, 4)),
        orientation={"azimuth": [30]},
    )
    estimate(samples, "grade", Blocks((0, 0), 1, 1), turned)
    both = Coregionalisation({"x": Nugget(1), "grade": Spherical(1, 5), ("x", "grade"): Nugget(0)})
    estimate(samples, "grade", Blocks((0, 0), 1, 2), Cokriging(both, Search(max_samples=2)))
    simulate(samples, "grade", Blocks((0, 0), 1, 2), Spherical(1, 5), Search(max_samples=2))
    simulate_indicators(samples, "grade", Blocks((0, 0), 1, 2), {2: Nugget(1)}, Search(2))
    wedge = Solid.from_sections({0: [(0, 0), (1, 0), (0, 1)]}, ends=1)
    ground = Surface.from_points(samples.assign(z=0.5), margin=2)
    BlockModel(Blocks((0, 0, 0), 1, 1)).split({"wedge": wedge}, below=ground)
