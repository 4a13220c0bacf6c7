"""How closely the ground around each target has been drilled."""

from __future__ import annotations

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.checks import require_between, require_count, require_type
from orelab.core.errors import InputError, counted, expecting
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.methods.inverse_distance import InverseDistance
from orelab.estimation.running import table_from
from orelab.estimation.search import Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate


def drill_spacing(samples: pd.DataFrame, targets: Targets, holes: int = 3) -> pd.DataFrame:
    """The spacing of the drillholes round each target, for classification.

    It is the spacing of the square grid of parallel holes in which the mean distance to the nearest
    few holes is the same. It grows quickly beyond the last hole.

    Parameters
    ----------
    samples
        The places of the samples. With no `hole` column, each sample counts as a hole. Drop
        unassayed rows first, because every row with coordinates counts.
    targets
        Points, Blocks, Polygons or a BlockModel. Distances are measured from their centres.
    holes
        How many of the nearest holes to average, from 1 to 50.

    Returns
    -------
    The centre, the distance to the `nearest` sample, and the `spacing`, in the unit of the
    coordinates.

    Examples
    --------
    >>> import orelab as ol
    >>> collars = ol.Blocks((0, 0), 25, (8, 8)).to_frame()
    >>> round(drill_spacing(collars, ol.Blocks((50, 50), 5, (20, 20))).spacing.mean())
    25
    """
    require_type(samples, "samples", pd.DataFrame, "a pandas DataFrame")
    count = int(require_between(require_count(holes, "holes"), "holes", 1, 50))
    places, named = samples.assign(position=0.0), "hole" in samples.columns
    with expecting("samples left out", "samples merged"):  # The search tells of them.
        located = locate(places, "position")
    if (there := len(np.unique(located.groups("hole"))) if named else len(located)) < count:
        raise InputError(f"holes is {count}, but the samples come from {counted(there, 'hole')}.")
    require_targets(targets)
    method = InverseDistance(Search(count, max_per_hole=1 if named else None), power=0)
    found = table_from(places, "position", targets.bare().centres, method, diagnostics=True)
    spacing = found.mean_distance.to_numpy() / _on_unit_grid(count)
    return targets.to_frame().assign(nearest=found.nearest.to_numpy(), spacing=spacing)


@cache
def _on_unit_grid(count: int) -> float:
    """The mean distance from a place to the nearest `count` nodes of a grid of unit squares."""
    nodes, places = np.mgrid[-6:7, -6:7].reshape(2, -1).T, np.mgrid[:50, :50].reshape(2, -1).T
    return float(KDTree(nodes).query((places + 0.5) / 100, count)[0].mean())
