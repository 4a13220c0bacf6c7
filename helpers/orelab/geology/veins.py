"""Tabular bodies, modelled as the rock between a hanging wall and a footwall."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_not_negative, require_type
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geology._barren import passes_through_waste
from orelab.geology._intercepts import Intercepts, found_in, in_plane, of_one_vein
from orelab.geology._logs import Logs, Ore
from orelab.geology._outline import Outline
from orelab.geology._slabs import distinct, slab, triangles_through, trimmed
from orelab.geology._walls import Walls
from orelab.geology.checking import Orebody
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.planes import Plane
from orelab.geometry.solids import Solid
from orelab.samples.drilling.drillholes import Drillholes

_LEAST_TAPER = 0.3


def vein(
    holes: Drillholes,
    value: str,
    ore: Ore,
    *,
    plane: Plane | None = None,
    extend: float | None = None,
    min_thickness: float = 0,
    max_gap: float | None = None,
    missing: str = "waste",
    exclude: Solid | Sequence[Solid] = (),
) -> Orebody:
    """Model a vein, a lens or a layer as a closed solid between its two walls.

    The walls pass through the contacts in each hole. The vein pinches out about two thirds of the
    way to a barren hole, and ends squarely where no hole closes it. It may be steep, flat or
    curved, but not folded back on itself. For a body that is not tabular, use `shell`.

    Where a hole has several intercepts, the vein takes those that lie along its surface, and warns
    of the rest. Where a hole ends in ore, the vein is as thick as its neighbours suggest, and at
    least as thick as was drilled.

    Parameters
    ----------
    holes
        The `ol.Drillholes`.
    value
        The name of the column of logged codes or of grades.
    ore
        What the vein is: a code, a list of codes, or the least grade. Give codes that are numbers
        in a list, such as `[2]`.
    plane
        The vein's general strike and dip, as an `ol.Plane`. By default it is fitted to the
        intercepts.
    extend
        How far the vein runs on beyond its outermost intercepts where no hole closes it, measured
        in that plane. By default it is half the spacing of the holes.
    min_thickness
        The least true thickness. Where the vein is thinner, both walls move out to take in waste.
    max_gap
        Ore up to this far apart down a hole is one intercept, with the waste between. By default
        waste is bridged if it is shorter than the ore on each side of it, where higher grades count
        for more, and shorter than half the ore in a typical hole.
    missing
        Core with no code or grade is "waste", or is left out with "ignore". A short blank stretch
        within ore is taken as lost core, and so as ore.
    exclude
        One solid or several, whose ore is already modelled. Give the first vein to get the second.

    Returns
    -------
    The solid. Its `report` says how well it honours the logs, and its `choices` has the settings
    that were used. It is not cut off at the ground, which `BlockModel.split` does.

    Examples
    --------
    >>> import orelab as ol
    >>> lens = ol.teaching.SulphideLens()  # Synthetic, so its true volume is known.
    >>> solid = vein(lens.holes, "rock", "sulphide")
    >>> round(solid.volume / lens.volume, 1), float(solid.report.ore_left_out)
    (1.0, 0.0)
    """
    require_type(plane, "plane", (Plane, type(None)), "an ol.Plane")
    least = require_not_negative(min_thickness, "min_thickness")
    reach = None if extend is None else require_not_negative(extend, "extend")
    logs = Logs(holes, value, ore, missing)
    gap = None if max_gap is None else require_not_negative(max_gap, "max_gap")
    found = _outside(found_in(logs, gap), exclude)
    chosen, plane = of_one_vein(found, plane, logs.runs.length.sum())
    used = found.take(chosen)
    walls = Walls(used, plane)
    ends = np.stack([in_plane(end, plane)[:, :2] for end in (used.entry, used.exit)], axis=1)
    passes = passes_through_waste(logs, used, plane, walls, Outline(ends, np.empty((0, 2)), reach))
    outline = Outline(ends, passes.barren, reach, least / max(walls.thickness, 1e-9))
    if len(short := passes.ends[outline.room(passes.ends[:, 1, :2]) > 0]):
        walls.keep_clear(short[:, 1], short[:, 1] - short[:, 0])
    vertices, faces = _mesh(walls, outline, least)
    _remark(logs, found, chosen, walls.grazing)
    choices = {"plane": plane, "extend": outline.extend, "min_thickness": least, "max_gap": gap}
    return Orebody(
        vertices @ plane.axes + plane.through, faces, logs, choices | {"missing": missing}
    )


def _outside(found: Intercepts, exclude: Solid | Sequence[Solid]) -> Intercepts:
    for solid in exclude if isinstance(exclude, Sequence) else [exclude]:
        require_type(solid, "exclude", Solid, "an ol.Solid, or a list of them")
        found = found.take(~solid.contains(coordinate_frame(found.middle)).to_numpy())
    if not len(found.hole):
        raise InputError("All the ore is inside the solids of `exclude`, so no other vein is left.")
    return found


def _mesh(walls: Walls, outline: Outline, min_thickness: float) -> tuple[Array, Integers]:
    ore = np.vstack([walls.contacts, outline.ore])
    fixed = np.vstack([ore, outline.barren])
    kept = distinct(fixed, outline.step / 1000)
    places, faces = triangles_through(fixed[kept], outline.nodes(), outline.step)
    room, held = outline.room(places), np.flatnonzero(kept < len(ore))
    room[held] = room[held].clip(outline.spacing / 100)
    places, faces = trimmed(places, faces, room)
    tapers = outline.taper(places)
    tapers[held] = tapers[held].clip(_LEAST_TAPER)
    lower, upper = walls.heights(places, tapers, outline.taper(walls.contacts).clip(_LEAST_TAPER))
    if min_thickness:
        lacking = (min_thickness / walls.normals(places)[:, 2] - (upper - lower)).clip(0)
        lower, upper = lower - lacking / 2, upper + lacking / 2
    return slab(places, faces, lower, upper)


def _remark(logs: Logs, found: Intercepts, chosen: Mask, grazing: Mask) -> None:
    if grazing.mean() > 0.1:
        names = dict.fromkeys(logs.names[found.hole[chosen][grazing]])
        warn(
            f"The hole runs nearly along the vein in {counted(int(grazing.sum()), 'intercept')}: "
            f"{listed(names, 5)}. These hardly show its thickness, so look at the solid's report "
            "and at some sections.",
            "intercepts grazing",
            int(grazing.sum()),
        )
    if count := int((opened := chosen & found.open.any(axis=1)).sum()):
        names = dict.fromkeys(logs.names[found.hole[opened]])
        warn(
            f"Only part of the vein was seen in {counted(count, 'intercept')}, where the hole or "
            f"its log starts or ends in ore: {listed(names, 5)}. "
            "The vein is taken to be as thick there as in the holes nearby, if that is more.",
            "intercepts open",
            count,
        )
    if count := int((~chosen).sum()):
        aside = found.take(~chosen)
        names = dict.fromkeys(logs.names[aside.hole[np.argsort(-aside.ore, kind="stable")]])
        warn(
            f"Set aside {counted(count, 'intercept')} off the line of the vein, with "
            f"{aside.ore.sum() / found.ore.sum():.0%} of the length of ore, most of all in "
            f"{listed(names, 5)}. A larger max_gap joins them to it. For a second vein, call vein "
            "again with exclude= this one. For a body that is not tabular, use shell.",
            "intercepts set aside",
            count,
        )
