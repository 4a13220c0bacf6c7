"""Block models with planted errors, for notebooks/19_validation.ipynb. This file spoils them."""

import pandas as pd

from orelab.estimation import Search, krige
from orelab.files.datasets import load
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.targets import Blocks
from orelab.variography.models import Nugget, Spherical


def models_to_audit() -> dict[str, pd.DataFrame]:
    """Five estimates of Walker Lake's `v` in 10 m blocks, of which only one is sound.

    Each of the others has one planted error.

    Returns
    -------
    A dict of frames with `x`, `y` and `estimate`, under the letters A to E.

    Examples
    --------
    >>> list(models_to_audit())
    ['A', 'B', 'C', 'D', 'E']
    """
    samples, grid = load("walker_lake"), Blocks((0.5, 0.5), 10, (26, 30))
    model = Nugget(22_000) + Spherical(70_000, Ellipsoid(60, 30, azimuth=166))
    runs = {
        "A": (samples[samples.v >= 50], 16),
        "B": (samples.assign(x=samples.x + 10), 16),
        "C": (samples, 1),
        "D": (samples, 16),
        "E": (samples.assign(v=samples.v.clip(upper=500)), 16),
    }
    return {
        name: krige(used, "v", grid, model, Search(count), positive_weights=True)[
            ["x", "y", "estimate"]
        ]
        for name, (used, count) in runs.items()
    }
