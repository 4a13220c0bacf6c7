"""Solids round a grade or round logged codes, for bodies of any shape."""

from __future__ import annotations

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    require_between,
    require_choice,
    require_not_negative,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError, warn
from orelab.geology._anisotropy import anisotropy_of
from orelab.geology._contouring import Lattice, without_specks
from orelab.geology._cores import Core, core_of_frame, core_of_holes
from orelab.geology._distances import Distances, Space
from orelab.geology._doubts import warn_if_doubtful
from orelab.geology._drilling import Spacing, main_holes, require_a_body, rounded
from orelab.geology._logs import MISSING, Logs, Marks, Ore, Runs
from orelab.geology._sampling import Ground
from orelab.geology.checking import Orebody
from orelab.geometry.ellipsoid import Ellipsoid, require_dimension
from orelab.samples.drilling.drillholes import Drillholes

_SPECK = 30  # In cells: the smallest body of grades that is kept.


def shell(
    holes: Drillholes | pd.DataFrame,
    value: str,
    ore: Ore,
    *,
    looseness: float = 0.5,
    anisotropy: Ellipsoid | None = None,
    extend: float | None = None,
    shortest: float | None = None,
    smallest: float | None = None,
    resolution: float | None = None,
    missing: str = "waste",
) -> Orebody:
    """Wrap a closed solid round a grade, or round logged codes.

    Each point of a hole is given its distance from the nearest contact, positive in ore and
    negative in waste. These distances are interpolated between the holes, and the wall is drawn
    where they are zero. Interpolation rounds off whichever rock is scarcer, so ore and waste are
    weighted to give the volume that nearest neighbours would. For a thin sheet, use `vein`.

    Parameters
    ----------
    holes
        The `ol.Drillholes`, or a frame of composites or points with `x`, `y` and `z`. A frame's
        `hole` and `length` are used if it has them.
    value
        The name of the column of grades or of logged codes.
    ore
        What should be inside: the least grade, a code, or a list of codes.
    looseness
        About where the wall is put between a hole in ore and a hole in waste, as a share of the way
        from the first, from 0.05 to 0.95. Try 0.25 for a tight shell and 0.75 for a loose one. Each
        shell lies within every looser one, and all pass through the same contacts.
    anisotropy
        An `ol.Ellipsoid` that is longest in the directions in which the ore carries on furthest.
        Only its shape and angles count. By default it is fitted to the ore in neighbouring holes.
    extend
        How far the shell may reach beyond the last ore where no hole closes it. This is along the
        longest axis of the anisotropy, and is less in proportion along the others. By default it
        is `looseness` times the spacing of the holes. For fences, that spacing is the side of a
        square grid with as many holes.
    shortest
        Runs of ore or waste that are shorter than this are merged into the rock round them, and
        grades are first averaged over twice this length. By default it is 0 for codes. For grades
        it is a quarter of the spacing of the holes, or of the ore in a typical hole if that is
        less.
    smallest
        Separate bodies and cavities with less than this volume are dropped. By default it is the
        volume of 1 cell of the mesh for codes, and of 30 for grades.
    resolution
        The side of the mesh's cells along the longest axis of the anisotropy. By default it is
        about a third of the spacing of the holes, less for thin ore, and more if that would give
        over about 200,000 triangles. The limits are 2 million triangles and 8 million cells.
    missing
        Core of `ol.Drillholes` with no grade or code is "waste", or is left out with "ignore".
        A frame's rows with none are always left out.

    Returns
    -------
    An `Orebody`, which is a closed `ol.Solid`. Its `choices` holds the settings that were used,
    and its `report` says how well it honours the logs. It is not cut off at the ground, which
    `BlockModel.split` does.

    Examples
    --------
    Synthetic points in a ball of ore, whose volume is 113,000 m³:

    >>> x, y, z = np.mgrid[-50:51:10, -50:51:10, -50:51:2].reshape(3, -1)
    >>> samples = pd.DataFrame({"x": x, "y": y, "z": z, "au": 2 - (x**2 + y**2 + z**2) / 30**2})
    >>> round(shell(samples, "au", 1).volume, -4)
    110000.0
    """
    require_type(holes, "holes", (Drillholes, pd.DataFrame), "ol.Drillholes or a frame of samples")
    looseness = require_between(looseness, "looseness", 0.05, 0.95)
    _require_settings(anisotropy, extend, shortest, smallest, resolution, missing)
    core, logs = _read(holes, value, ore, missing)
    main, drilled = _main_prospect(core)
    if shortest is None:
        shortest = core.usual_shortest(drilled.wide, main)
    runs = core.runs(shortest)
    own = np.isin(runs.hole, main)
    marks = core.marks(runs.take(own), drilled.usual / 8)
    require_a_body(marks)
    _warn_if_no_waste(runs)
    spacing = Spacing.of(marks)
    anisotropy = anisotropy or anisotropy_of(marks, spacing)
    space = Space.of(marks, anisotropy)
    signed = Distances(core, runs, own, space)
    extend = extend or rounded(looseness * spacing.wide)
    ground = Ground(signed, space.unit, rounded(spacing.wide / 2) / space.unit)
    resolution = resolution or ground.affordable(_finest(signed, space, spacing))
    lattice, field = ground.sampled(resolution, looseness, extend / space.unit)
    cell = resolution / space.unit
    cell_volume = float(cell**3 / abs(np.linalg.det(space.matrix)))
    if smallest is None:
        smallest = rounded((1 if core.excess is None else _SPECK) * cell_volume)
    vertices, faces = _surface(lattice, field, smallest / cell_volume)
    choices = {
        "looseness": looseness,
        "anisotropy": anisotropy,
        "extend": extend,
        "shortest": shortest,
        "smallest": smallest,
        "resolution": resolution,
        "missing": missing,
    }
    body = Orebody(space.out_of((vertices + 0.5) * cell), faces, logs, choices)
    in_holes = core.marks(runs.take(runs.ore), drilled.usual / 16)
    depth = signed.depth * signed.spacing.wide / signed.spacing.gap
    warn_if_doubtful(body, in_holes, marks, spacing, depth)
    return body


def _require_settings(
    anisotropy: Ellipsoid | None,
    extend: float | None,
    shortest: float | None,
    smallest: float | None,
    resolution: float | None,
    missing: str,
) -> None:
    require_choice(missing, "missing", MISSING)
    if anisotropy is not None:
        require_type(anisotropy, "anisotropy", Ellipsoid, "an ol.Ellipsoid")
        require_dimension(anisotropy, 3, "anisotropy")
    for name, size in {"shortest": shortest, "smallest": smallest}.items():
        if size is not None:
            require_not_negative(size, name)
    for name, size in {"extend": extend, "resolution": resolution}.items():
        if size is not None:
            require_positive(size, name)


def _read(
    holes: Drillholes | pd.DataFrame, value: str, ore: Ore, missing: str
) -> tuple[Core, Logs | Marks]:
    if isinstance(holes, pd.DataFrame):
        return core_of_frame(holes, value, ore)
    logs = Logs(holes, value, ore, missing)
    return core_of_holes(logs), logs


def _main_prospect(core: Core) -> tuple[Integers, Spacing]:
    """The holes from which the settings are worked out, and their spacing."""

    def marks(runs: Runs) -> Marks:
        return core.marks(runs, runs.length.sum() / 20_000)

    runs = core.samples.joined()
    require_a_body(every := marks(runs))
    main = main_holes(every)
    return main, Spacing.of(marks(runs.take(np.isin(runs.hole, main))))


def _finest(signed: Distances, space: Space, spacing: Spacing) -> float:
    """The resolution that shows both the thickness of the ore and the gaps between holes."""
    wanted = min(space.unit * min(signed.depth, 1 / 4), spacing.usual / 3)
    return rounded(max(wanted, space.unit * signed.spacing.wide / 8))


def _surface(lattice: Lattice, field: Array, smallest: float) -> tuple[Array, Integers]:
    vertices, faces = lattice.surface(field)
    if not len(faces := without_specks(vertices, faces, smallest)):
        raise InputError(
            "The ore is too thin or too scattered to leave a shell. Give a smaller `resolution` or "
            "`smallest`, or use ol.geology.vein for a thin sheet."
        )
    return vertices, faces


def _warn_if_no_waste(runs: Runs) -> None:
    if runs.ore.all():
        warn(
            "The holes have no waste, so only `extend` closes the shell, and its volume says how "
            "much ground was drilled. Raise the cut-off, or add the holes that missed the ore.",
            "intercepts open",
            len(np.unique(runs.hole)),
        )
