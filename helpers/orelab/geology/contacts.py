"""Contacts that have one elevation at each place, such as the base of oxidation."""

from __future__ import annotations

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_not_negative, require_type
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geology._logs import Logs, Ore, Runs
from orelab.geology._outline import triangles_between
from orelab.geology._sheets import Sheet
from orelab.geology._slabs import distinct, triangles_through
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.surfaces import Surface
from orelab.samples.drilling.depths import changes
from orelab.samples.drilling.drillholes import Drillholes

_STEPS_IN_A_SPACING, _MOST_NODES = 4, 60_000
_CLEARANCE = 0.01  # By which the contact passes a hole that only sets a limit to it.
_ROUNDS = 10


def contact(
    holes: Drillholes,
    value: str,
    above: Ore,
    *,
    follow: Surface | None = None,
    extend: float | None = None,
) -> Surface:
    """Model the base of some logged units, such as the oxide or the cover, as a surface.

    It passes through the contact in each hole. Where the units alternate with those under them, the
    contact is put where it leaves the least core on the wrong side. The surface passes under the
    end of a hole that stopped above it, and over the top of a log that starts below it.

    Parameters
    ----------
    holes
        The `ol.Drillholes`. Core that was not logged plays no part.
    value
        The name of the column of logged codes or of grades.
    above
        All that lies above the contact: a code, a list of codes, or the least grade.
    follow
        A surface whose shape the contact takes between the holes, usually the ground. The depth
        below it is then interpolated, and the contact never rises above it.
    extend
        How far the surface runs on beyond the rectangle round the holes. By default it is a quarter
        of that rectangle's diagonal. It ends sooner if `follow` does.

    Returns
    -------
    The `ol.Surface`. Its `above` and `below` are domains for `tag` and `BlockModel.split`.

    Examples
    --------
    >>> import orelab as ol
    >>> holes = ol.teaching.SulphideLens().holes  # Synthetic, with fresh rock under z = 120.
    >>> base = contact(holes, "weathering", ["oxide", "transition"])
    >>> base.bounds.z.round().tolist()
    [120.0, 120.0]
    """
    require_type(follow, "follow", (Surface, type(None)), "an ol.Surface")
    logs = Logs(holes, value, above, "ignore")
    hole, depth, limit = _picks(logs.runs)
    if (seen := int((limit == 0).sum())) < 3:
        raise InputError(
            f"A contact needs three holes or more that pass down through it, and there are {seen}. "
            "`above` must name everything over the contact, and nothing under it."
        )
    places = logs.at(hole, depth)
    heights = places[:, 2] - _datum(follow, places)
    known = _covered(heights, limit, logs.names[hole])
    places, heights, limit = places[known], heights[known], limit[known]
    sheet, held = _through(places[:, :2], heights, limit, sloping=follow is None)
    flat, faces = _mesh(places[held, :2], holes, follow, extend)
    rise = sheet(flat)
    if follow is None:  # A slope is not carried on for ever.
        margin = np.ptp(heights[held]) / 2
        rise = rise.clip(heights[held].min() - margin, heights[held].max() + margin)
    z = _datum(follow, flat) + (rise if follow is None else rise.clip(max=0))
    return Surface(np.c_[flat, np.nan_to_num(z)], faces[~np.isnan(z)[faces].any(axis=1)])


def _picks(runs: Runs) -> tuple[Integers, Array, Integers]:
    """Each hole, a depth, and whether the contact is there (0), deeper (-1) or higher (1)."""
    firsts = np.flatnonzero(changes(runs.hole))
    depths, limits = [], []
    for own in np.split(np.arange(len(runs.hole)), firsts[1:]):
        top, bottom, upper = runs.top[own], runs.bottom[own], runs.ore[own]
        over = int(np.argmax(np.r_[0, np.cumsum((bottom - top) * np.where(upper, 1, -1))]))
        limits.append(1 if over == 0 else -1 if over == len(own) else 0)
        depths.append(
            (bottom[over - 1] + top[over]) / 2 if limits[-1] == 0 else np.r_[top[0], bottom][over]
        )
    return runs.hole[firsts], np.array(depths), np.array(limits)


def _datum(follow: Surface | None, places: Array) -> Array:
    if follow is None:
        return np.zeros(len(places))
    return np.asarray(follow.elevation(coordinate_frame(places)), np.float64)


def _covered(heights: Array, limit: Integers, names: np.ndarray) -> Mask:
    known = ~np.isnan(heights)
    if (known & (limit == 0)).sum() < 3:
        raise InputError(
            "The surface to follow covers fewer than three of the contacts. Check that it is in "
            "the holes' coordinates, or give a larger one."
        )
    if count := int((~known).sum()):
        warn(
            f"Left out {counted(count, 'hole')} beyond the surface to follow: "
            f"{listed(names[~known], 5)}. Give a larger surface to use them.",
            "surface too small",
            count,
        )
    return known


def _through(places: Array, heights: Array, limit: Integers, sloping: bool) -> tuple[Sheet, Mask]:
    """Through the contacts, and through those limits that it would otherwise break."""
    held, heights = limit == 0, heights + _CLEARANCE * limit
    for _ in range(_ROUNDS):
        sheet = Sheet(places[held], heights[held], sloping)
        broken = ~held & (limit * (heights - sheet(places)) > _CLEARANCE / 2)
        if not broken.any():
            break
        held = held | broken
    return sheet, held


def _mesh(
    fixed: Array, holes: Drillholes, follow: Surface | None, extend: float | None
) -> tuple[Array, Integers]:
    """A grid with the contacts in it. The nodes of the surface to follow keep its ridges sharp."""
    drilled = holes.traces(50)[["x", "y"]].to_numpy()
    low, high = drilled.min(axis=0), drilled.max(axis=0)
    reach = np.hypot(*high - low) / 4 if extend is None else require_not_negative(extend, "extend")
    low, high = low - reach - _CLEARANCE, high + reach + _CLEARANCE
    if follow is not None:
        edge = follow.bounds[["x", "y"]].to_numpy()
        low, high = np.maximum(low, edge[0]), np.minimum(high, edge[1])
    spacing = triangles_between(fixed, len(fixed))[2]
    step = max(spacing / _STEPS_IN_A_SPACING, np.sqrt(np.prod(high - low) / _MOST_NODES))
    lines = [np.linspace(a, b, int((b - a) / step) + 2) for a, b in zip(low, high, strict=True)]
    nodes = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    if follow is not None:
        own = follow.vertices[:, :2]
        own = own[((own >= low) & (own <= high)).all(axis=1)]
        fixed = np.vstack([fixed, own[:: len(own) // (4 * _MOST_NODES) + 1]])
    rim = nodes[((nodes == low) | (nodes == high)).any(axis=1)]
    fixed = np.vstack([fixed, rim])
    return triangles_through(fixed[distinct(fixed, step / 1000)], nodes, step)
