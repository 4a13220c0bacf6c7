"""The volume of ore by nearest neighbour, which needs no wireframe and so can check one."""

import numpy as np
import scipy
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Mask
from orelab.geology._cores import core_of_holes
from orelab.geology._drilling import Spacing
from orelab.geology._fields import OCTANTS
from orelab.geology._logs import Logs, Marks, Runs

# How far ore reaches from a hole, in hole spacings: outside the hull of the ore, and within it.
# A disc with the first radius has the area of one square of the drilling grid.
_BEYOND, _BETWEEN = np.pi**-0.5, 2.0
_ENOUGH_CELLS, _MOST_MARKS = 100_000, 200_000


def nearest_neighbour_volume(logs: Logs | Marks) -> float:
    """Assays are composited first, or each stray one in a lonely hole would claim its share."""
    if isinstance(logs, Marks):
        return volume_nearest_ore(logs)
    core = core_of_holes(logs)

    def marks(runs: Runs) -> Marks:
        step = np.median(runs.length[runs.ore]) / 4
        return core.marks(runs, max(step, runs.length.sum() / _MOST_MARKS))

    if len(np.unique(logs.runs.hole)) < 2:
        return np.nan
    runs = core.runs(core.usual_shortest(Spacing.of(marks(logs.runs)).wide))
    return volume_nearest_ore(marks(runs)) if runs.ore.any() else 0.0


def volume_nearest_ore(
    marks: Marks, spacing: Spacing | None = None, enough: int = _ENOUGH_CELLS
) -> float:
    """The volume whose nearest mark is ore. It is counted in cells, halved until `enough`."""
    if len(np.unique(marks.hole)) < 2:
        return np.nan
    places, spacing = (
        marks.places - marks.places[marks.ore].mean(axis=0),
        spacing or Spacing.of(marks),
    )
    ore, waste = (KDTree(places[kind], compact_nodes=False) for kind in (marks.ore, ~marks.ore))
    beyond, between = _BEYOND * spacing.wide, _BETWEEN * spacing.wide
    side = 2 * (np.abs(ore.data).max() + spacing.gap)
    cells = np.zeros((1, 3))
    while len(cells) < enough:
        to_ore, to_waste = _distances(ore, waste, cells, between + 2 * side)
        corner = side * 3**0.5 / 2
        possible = (to_ore - corner <= between) & (to_ore - corner <= to_waste + corner)
        cells, side = (cells[possible, None] + side * OCTANTS).reshape(-1, 3), side / 2
    # Centres alone would miss a layer that lies between two sheets of them.
    points = cells + side * np.random.default_rng(0).uniform(-0.5, 0.5, cells.shape)
    to_ore, to_waste = _distances(ore, waste, points, between)
    points, to_ore = points[to_ore < to_waste], to_ore[to_ore < to_waste]
    near = to_ore <= beyond
    near[~near] = _in_hull(ore.data, points[~near], beyond / 10)
    # Ore also reaches halfway to a barren fence, which is further than halfway across a square.
    fenced = ~near & (to_ore <= _BEYOND * spacing.gap)
    near[fenced] = _in_hull(places, points[fenced], beyond / 10)
    return float(near.sum() * side**3)


def _distances(ore: KDTree, waste: KDTree, points: Array, most: float) -> tuple[Array, Array]:
    to_ore, to_waste = (tree.query(points, distance_upper_bound=most)[0] for tree in (ore, waste))
    return to_ore, to_waste


def _in_hull(corners: Array, points: Array, slack: float) -> Mask:
    if len(corners) < 5 or not len(points):
        return np.zeros(len(points), bool)
    inside = np.ones(len(points), bool)
    # Joggling lets marks that lie in one plane have a hull, and the slack gives that a thickness.
    for *normal, offset in scipy.spatial.ConvexHull(corners, qhull_options="QJ").equations:
        inside &= points @ normal + offset <= slack
    return inside
