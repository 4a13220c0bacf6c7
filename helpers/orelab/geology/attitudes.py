"""Local directions of continuity, from the walls of a solid or the slope of a surface."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array
from orelab.core.checks import require_number, require_positive, require_type
from orelab.core.errors import InputError
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.faces import vector_area
from orelab.geometry.orientations import ANGLES, Orientations
from orelab.geometry.planes import Plane, strike_and_dip
from orelab.geometry.rotation import angles_of, directions
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface

_POINTS, _MOST_NODES = 200_000, 10_000
_NODES_IN_A_RADIUS = 3


def orientations(
    shape: Solid | Surface,
    *,
    pitch: float = 0,
    azimuth: float | None = None,
    radius: float | None = None,
) -> Orientations:
    """Angles that turn a variogram and a search to follow a curved lode or a folded layer.

    At each place the ellipsoid's minor axis is at right angles to the nearby walls, and the other
    two axes lie along them. Give the result to an estimator as its `orientation`.

    Parameters
    ----------
    shape
        An `ol.Solid` or an `ol.Surface`.
    pitch
        The direction of the major axis, in degrees from the body's general strike towards its dip,
        as for `Plane.ellipsoid`. That direction is bent to lie along the walls. By default it runs
        along the strike.
    azimuth
        In place of `pitch`, the major axis's direction in plan. It suits a flat body, whose strike
        means little.
    radius
        The walls are averaged within this distance. A larger one gives smoother angles. By default
        it is a twentieth of the body's breadth, or more if the body is thick.

    Returns
    -------
    The angles at nodes along the walls. Any place takes those of the nearest node. `at(frame)`
    gives them for some places, and `to_frame()` lists the nodes.

    Examples
    --------
    >>> slope = Surface.from_grid([0, 100], [0, 100], [[100, 0], [100, 0]])  # It dips 45° east.
    >>> orientations(slope, pitch=90).at(pd.DataFrame({"x": [50], "y": 50, "z": 50})).round()
       azimuth   dip  rake
    0     90.0 -45.0   0.0
    """
    require_type(shape, "shape", (Solid, Surface), "an ol.Solid or an ol.Surface")
    if require_number(pitch, "pitch") and azimuth is not None:
        raise InputError("Give pitch or azimuth, not both: each fixes the major axis.")
    area = shape.area
    reach = _usual_radius(shape, area) if radius is None else require_positive(radius, "radius")
    side = max(reach / _NODES_IN_A_RADIUS, np.sqrt(area / _MOST_NODES))
    nodes, tensors = _gathered(*_scattered(shape), side)
    normals = _main_axes(_smoothed(nodes, tensors, reach))
    if azimuth is None:
        plane = Plane(*strike_and_dip(_main_axes(tensors.sum(axis=0))))
        turns = pitch + np.array([0, 90])
        wanted, other = np.c_[cosdg(turns), sindg(turns)] @ plane.axes[:2]
        majors = wanted - normals * (normals @ wanted)[:, None]
    else:
        other = directions(require_number(azimuth, "azimuth") + 90, 0)
        majors = np.cross(normals, other)
        other = directions(azimuth, 0)
    # Where a wall faces the wanted direction, as at a hinge, any direction along it must do.
    lost = np.linalg.norm(majors, axis=1) < 1e-3
    majors[lost] = np.cross(normals[lost], other)
    majors /= np.linalg.norm(majors, axis=1, keepdims=True)
    angles = np.array([*map(angles_of, majors.round(9), np.cross(normals, majors).round(9))])
    table = pd.DataFrame(angles.round(2) + 0.0, columns=list(ANGLES))
    return Orientations(coordinate_frame(nodes).join(table))


def _usual_radius(shape: Solid | Surface, area: float) -> float:
    if isinstance(shape, Surface) or not shape.closed:
        return float(np.sqrt(area)) / 20
    # Beyond the thickness, the two walls outweigh the rim between them.
    return max(float(np.sqrt(area / 2)) / 20, 2 * 2 * shape.volume / area)


def _scattered(shape: Solid | Surface) -> tuple[Array, Array]:
    """Points spread evenly over the triangles, whatever their sizes, and their unit normals."""
    triangles = shape.vertices[shape.faces]
    areas = vector_area(triangles)
    sizes = np.linalg.norm(areas, axis=1)
    face = np.searchsorted(np.cumsum(sizes), (np.arange(_POINTS) + 0.5) / _POINTS * sizes.sum())
    shares = np.random.default_rng(0).dirichlet(np.ones(3), _POINTS)
    return np.einsum("ij,ijk->ik", shares, triangles[face]), areas[face] / sizes[face, None]


def _gathered(points: Array, normals: Array, side: float) -> tuple[Array, Array]:
    """For each cube, its points' centre and the sum of n nᵀ, in which opposite walls agree."""
    cubes = ((points - points.min(axis=0)) // side).astype(np.int64)
    cube = pd.factorize(np.ravel_multi_index(tuple(cubes.T), tuple(cubes.max(axis=0) + 1)))[0]
    columns = np.c_[points, (normals[:, :, None] * normals[:, None]).reshape(-1, 9)]
    sums = np.column_stack([np.bincount(cube, column) for column in columns.T]).astype(np.float64)
    return sums[:, :3] / np.bincount(cube)[:, None], sums[:, 3:].reshape(-1, 3, 3)


def _smoothed(nodes: Array, tensors: Array, radius: float) -> Array:
    tree = KDTree(nodes)
    weights = tree.sparse_distance_matrix(tree, radius, output_type="coo_matrix")
    weights.data = 1 - (weights.data / radius) ** 2
    return (weights @ tensors.reshape(-1, 9)).reshape(-1, 3, 3)


def _main_axes(tensors: Array) -> Array:
    return np.linalg.eigh(tensors)[1][..., -1]
