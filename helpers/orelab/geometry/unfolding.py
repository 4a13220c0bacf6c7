"""Coordinates in which a folded body is flat, so that it has one direction of continuity."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import scipy
import shapely
from scipy.spatial import QhullError

from orelab.core.arrays import Array
from orelab.core.checks import require_columns
from orelab.core.errors import InputError, counted, warn
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES, read_coordinates
from orelab.geometry.polygons import checked_vertices


def unfold(frame: pd.DataFrame | BlockModel, line: Any) -> pd.DataFrame:
    """Straighten a body that is folded in plan, so that it has one direction of continuity.

    Each row goes by the nearest point of a centre line, which is sound while the body is thinner
    than the radius of its bends. Unfold samples and targets alike, estimate, and read the results
    by row label.

    Parameters
    ----------
    frame
        A frame with `x` and `y`, or a block model.
    line
        The centre line, as a list of (x, y) that runs the length of the fold.

    Returns
    -------
    A copy of the table, in which `x` is the distance along the line and `y` the distance to its
    left. Any `z` is kept.

    Examples
    --------
    >>> unfold(pd.DataFrame({"x": [4, 12], "y": [1, 5]}), [(0, 0), (10, 0), (10, 10)]).to_numpy()
    array([[ 4.,  1.],
           [15., -2.]])
    """
    path = shapely.LineString(checked_vertices(line, "line", least=2))
    if not path.length or not path.is_simple:
        raise InputError("line must have a length, and must not cross itself.")
    frame = table_of(frame)
    places = read_coordinates(frame, "the frame")[:, :2]
    known, found = np.isfinite(places.sum(axis=1)), np.full((2, len(places)), np.nan)
    along = shapely.line_locate_point(path, shapely.points(places[known]))

    def at(shift: float) -> Array:
        return shapely.get_coordinates(
            shapely.line_interpolate_point(path, (along + shift).clip(0))
        )

    offsets, tangents = places[known] - at(0), at(1e-6 * path.length) - at(-1e-6 * path.length)
    tangents /= np.linalg.norm(tangents, axis=1, keepdims=True)
    left = tangents[:, 0] * offsets[:, 1] - tangents[:, 1] * offsets[:, 0]
    beyond = (along <= 0) | (along >= path.length)  # There the line runs straight on.
    found[0, known] = along + beyond * np.sum(offsets * tangents, axis=1)
    found[1, known] = np.where(beyond, left, np.sign(left) * np.linalg.norm(offsets, axis=1))
    return frame.assign(x=found[0], y=found[1])


def flatten(
    frame: pd.DataFrame | BlockModel, floor: pd.DataFrame, roof: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Flatten a gently wrinkled layer, so that it can be estimated as a level one.

    A surface is made of flat triangles between its points. Beyond them it has the z of the nearest
    one.

    Parameters
    ----------
    frame
        A frame with `x`, `y` and `z`, or a block model.
    floor
        The layer's lower surface, as a frame of `x`, `y` and `z`, such as the holes' contacts.
    roof
        Its upper surface, in the same form. If it is given, the layer is also stretched to its mean
        thickness, so that its top is level too.

    Returns
    -------
    A copy of the table, in which `z` is the height above the floor. It is NaN, with a warning,
    where the roof is not above the floor.

    Examples
    --------
    >>> floor = pd.DataFrame({"x": [0, 10, 0], "y": [0, 0, 10], "z": [100, 110, 100]})
    >>> flatten(pd.DataFrame({"x": [5], "y": [1], "z": [107]}), floor).z.round(6).tolist()
    [2.0]
    """
    frame = table_of(frame)
    places = _in_space(frame, "the frame")
    bottom = _surface(floor, "floor")
    height = places[:, 2] - elevation(bottom, places)
    if roof is not None:
        top = _surface(roof, "roof")
        if not (mean := np.mean((top[:, 2] - elevation(bottom, top)).clip(0))):
            raise InputError("The roof is nowhere above the floor. Give the floor first.")
        thickness = elevation(top, places) - elevation(bottom, places)
        if pinched := int((thickness <= 0).sum()):
            warn(
                f"No z for {counted(pinched, 'row')} where the roof is not above the floor.",
                "layer pinched out",
                pinched,
            )
        height *= mean / np.where(thickness > 0, thickness, np.nan)
    return frame.assign(z=height)


def _in_space(frame: pd.DataFrame, name: str) -> Array:
    require_columns(frame, AXES, name)
    return read_coordinates(frame, name)


def _surface(frame: pd.DataFrame, name: str) -> Array:
    points = _in_space(frame, f"the {name}")
    if not len(points) or not np.isfinite(points).all():
        raise InputError(f"The {name} needs one point or more, each with an x, a y and a z.")
    nodes, node = np.unique(points[:, :2], axis=0, return_inverse=True)
    if repeated := len(points) - len(nodes):
        warn(
            f"The {name} repeats the x and y of {counted(repeated, 'point')}. Their mean z is "
            "used.",
            "points merged",
            repeated,
        )
    return np.c_[nodes, np.bincount(node.ravel(), points[:, 2]) / np.bincount(node.ravel())]


def elevation(surface: Array, places: Array) -> Array:
    """The z of a surface at these places: on triangles between its points, else the nearest's."""
    known, found = np.isfinite(places[:, :2].sum(axis=1)), np.full(len(places), np.nan)
    nodes, wanted = surface[:, :2] - surface[0, :2], places[known, :2] - surface[0, :2]
    found[known] = scipy.interpolate.NearestNDInterpolator(nodes, surface[:, 2])(wanted)
    try:
        between = scipy.interpolate.LinearNDInterpolator(nodes, surface[:, 2])(wanted)
    except QhullError:  # Points on one line make no triangle.
        return found
    found[known] = np.where(np.isnan(between), found[known], between)
    return found
