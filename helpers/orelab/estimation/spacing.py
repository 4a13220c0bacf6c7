"""How closely the ground around each target has been drilled."""

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.checks import require_between, require_count, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, counted
from orelab.estimation.kriging import neighbours_of_targets
from orelab.estimation.search import Search
from orelab.geometry.coordinates import in_space
from orelab.geometry.targets import Targets
from orelab.samples.located import locate


def drill_spacing(samples: pd.DataFrame, targets: Targets, holes: int = 3) -> pd.DataFrame:
    """For each centre, the distance to the `nearest` sample, and the local `spacing` of the holes.

    The spacing is that of the square grid of parallel holes in which the mean distance to the
    nearest few `holes` is the same. It grows quickly beyond the last hole. With no `hole` column,
    each sample counts as a hole. Drop unassayed rows first: every row with coordinates counts.

    >>> import orelab as ol
    >>> collars = ol.Blocks((0, 0), 25, (8, 8)).to_frame()
    >>> round(drill_spacing(collars, ol.Blocks((50, 50), 5, (20, 20))).spacing.mean())
    25
    """
    require_type(samples, "samples", pd.DataFrame, "a pandas DataFrame")
    count = int(require_between(require_count(holes, "holes"), "holes", 1, 50))
    located, named = locate(samples.assign(position=0.0), "position"), "hole" in samples.columns
    if (there := len(np.unique(located.groups("hole"))) if named else len(located)) < count:
        raise InputError(f"holes is {count}, but the samples come from {counted(there, 'hole')}.")
    search = Search(count, max_per_hole=1 if named else None)
    neighbours = neighbours_of_targets(located, targets, search)
    centres = in_space(targets.coordinates) - located.origin

    def work(rows: slice) -> np.ndarray:
        return np.linalg.norm(located.local[neighbours.of(rows)] - centres[rows, None], axis=2)

    apart = np.vstack(run_chunks(work, len(targets), 4096, "Spacing"))
    spacing = apart.mean(axis=1) / _on_unit_grid(count)
    return targets.to_frame().assign(nearest=apart.min(axis=1), spacing=spacing)


@cache
def _on_unit_grid(count: int) -> float:
    """The mean distance from a place to the nearest `count` nodes of a grid of unit squares."""
    nodes, places = np.mgrid[-6:7, -6:7].reshape(2, -1).T, np.mgrid[:50, :50].reshape(2, -1).T
    return float(KDTree(nodes).query((places + 0.5) / 100, count)[0].mean())
