"""What the holes that missed a vein say about it."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.geology._intercepts import Intercepts, in_plane
from orelab.geology._logs import Logs
from orelab.geology._outline import Outline
from orelab.geology._walls import Walls
from orelab.geometry.planes import Plane

_FELT_WITHIN = 3  # Spacings. Farther out, it is not known where the vein would have been.


class Passes(NamedTuple):
    """Both are in the plane's coordinates."""

    barren: Array  # Where holes crossed the vein's middle surface in waste.
    ends: Array  # The last two points of each hole that stopped where the vein is expected.


def passes_through_waste(
    logs: Logs, used: Intercepts, plane: Plane, walls: Walls, outline: Outline
) -> Passes:
    """A hole that ends where the vein is expected has not shown that it is absent."""
    runs = logs.runs._replace(ore=logs.runs.ore & np.isin(logs.runs.hole, used.hole)).joined()
    waste = runs.take(~runs.ore)
    run, places = logs.along(waste, outline.spacing / 4)
    places = in_plane(places, plane)
    near = outline.within(places[:, :2], _FELT_WITHIN * outline.spacing)
    side = np.full(len(places), np.nan)
    side[near] = walls.near(places[near])
    steps = np.flatnonzero((np.diff(run) == 0) & np.diff(side > 0) & near[:-1] & near[1:])
    share = (side[steps] / (side[steps] - side[steps + 1]))[:, None]
    barren = (places[steps] + share * (places[steps + 1] - places[steps]))[:, :2]
    last = np.flatnonzero(np.diff(run, append=-1))
    deepest = np.diff(waste.hole, append=-1) != 0
    ended = (np.abs(side[last]) < 1) & deepest & ~np.isin(waste.hole, used.hole)
    clear = _clear_of_own_ore(barren, waste.hole[run[steps]], used.hole, outline)
    ends = np.stack([places[last[ended] - 1], places[last[ended]]], axis=1)
    return Passes(barren[clear & ~ended[run[steps]]], ends)


def _clear_of_own_ore(barren: Array, hole: Integers, of_ore: Integers, outline: Outline) -> Mask:
    """A hole that cut the vein is barren only where it crosses the vein's line again, far off."""
    apart = 1e3 * outline.spacing  # Each hole is put on a level of its own.
    own = KDTree(np.c_[outline.ore, apart * of_ore])
    return own.query(np.c_[barren, apart * hole])[0] > outline.spacing
