"""How much of each target lies inside a solid, a pit, an outline or any other mask."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_number, require_type
from orelab.core.errors import InputError
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Side, Surface
from orelab.geometry.targets import Targets
from orelab.geometry.tilings import checked_boundary

_POINTS_AT_ONCE = 2_000_000


def share_inside(targets: Targets, mask: Any) -> pd.Series[float]:
    """The share of each target that lies inside a solid, an outline or a pit, or below a surface.

    The share is counted over the points that stand for the target, so more points give a finer
    answer.

    Parameters
    ----------
    targets
        The `Points`, `Blocks`, `BlockModel` or `Polygons`. A partly filled block stands for its
        whole box.
    mask
        A `Solid`. Or a `Surface`, for the share below it; its `.above` gives the rest. Or an
        outline in plan (vertices, a shapely polygon or `Polygons`), whose walls are vertical. Or a
        pit, as a dict of each bench's floor elevation and its outline, which holds up to the next
        floor. Or a function that takes a frame of x, y and perhaps z, and returns True or False for
        each row.

    Returns
    -------
    A share from 0 to 1 for each target, under its label. Multiply the target's tonnes by it.

    Examples
    --------
    >>> import orelab as ol
    >>> pit = {0: [(0, 0), (5, 0), (5, 10), (0, 10)], 5: [(0, 0), (20, 0), (20, 10), (0, 10)]}
    >>> share_inside(ol.Blocks((0, 0, 0), 10, (2, 1, 1)), pit).tolist()
    [0.75, 0.5]
    """
    require_type(targets, "targets", Targets, "ol.Points(frame), ol.Blocks or ol.Polygons")
    inside = _test(mask, targets.dimension)
    if isinstance(mask, Surface | Side):
        surface = mask if isinstance(mask, Surface) else mask.surface
        surface._warn_beyond(np.isnan(surface._rays.tops(targets.coordinates)), "target")
    size = max(1, _POINTS_AT_ONCE * len(targets) // max(1, targets.point_count()))
    shares = [np.empty(0)]
    for start in range(0, len(targets), size):
        points, averaging = targets.take(
            np.arange(start, min(start + size, len(targets)))
        ).all_points()
        shares.append(averaging @ inside(points).astype(np.float64))
    return pd.Series(np.concatenate(shares).round(12), targets.index, name="share")


def _test(mask: Any, dimension: int) -> Callable[[Array], Mask]:
    if isinstance(mask, Solid):
        if dimension == 2:
            raise InputError("A solid needs 3D targets. In 2D, give one of its sections.")
        mask._require_inside()
        return mask._rays.inside
    if isinstance(mask, Surface | Side):
        if dimension == 2:
            raise InputError("A surface needs 3D targets. In 2D, use its .elevation.")
        return (mask.below if isinstance(mask, Surface) else mask)._holds
    if callable(mask):
        return lambda points: _asked(mask, points[:, :dimension])
    return partial(_in_pit, _floors(mask, dimension))


def _floors(mask: Any, dimension: int) -> dict[float, Any]:
    if not isinstance(mask, Mapping):
        return {-np.inf: checked_boundary(mask)}
    if dimension == 2 or not mask:
        raise InputError("A pit needs one bench or more, and 3D targets. In 2D, give one outline.")
    floors = {
        require_number(z, "A bench's elevation"): checked_boundary(o) for z, o in mask.items()
    }
    return dict(sorted(floors.items()))


def _in_pit(floors: dict[float, Any], points: Array) -> Mask:
    bench = np.searchsorted(list(floors), points[:, 2], side="right") - 1
    inside = np.zeros(len(points), bool)
    for number, outline in enumerate(floors.values()):
        inside[bench == number] = shapely.intersects_xy(outline, points[bench == number, :2])
    return inside


def _asked(mask: Any, points: Array) -> Mask:
    inside = np.asarray(mask(coordinate_frame(points)))
    if inside.shape != (len(points),) or inside.dtype != bool:
        raise InputError("mask must return True or False for each row that it is given.")
    return inside
