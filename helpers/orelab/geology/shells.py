"""Solids round a grade or round logged codes, for bodies of any shape."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask
from orelab.core.checks import (
    require_between,
    require_choice,
    require_not_negative,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError, warn
from orelab.geology._anisotropy import anisotropy_of
from orelab.geology._contouring import WIDEST, Lattice, without_specks
from orelab.geology._cores import Core, core_of_frame, core_of_holes
from orelab.geology._distances import Distances, Space
from orelab.geology._drilling import Spacing, main_holes, require_a_body
from orelab.geology._envelope import Envelope
from orelab.geology._logs import MISSING, Logs, Marks, Ore, Runs
from orelab.geology.checking import Orebody
from orelab.geometry.coordinates import coordinate_frame
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension
from orelab.samples.drilling.drillholes import Drillholes

_USUAL_NODES, _MOST_NODES = 1_000_000, 8_000_000
_USUAL_TRIANGLES, _MOST_TRIANGLES = 200_000, 2_000_000
_BALL = 2.0  # The radius of the ball that cannot pass between holes in one body, in spacings.
_MOST_LEFT_OUT = 0.2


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
    where they are zero. For a thin sheet, `vein` does better.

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
        Where the wall is put between a hole in ore and a hole in waste, as a share of the way from
        the first. Try 0.25 for a tight shell and 0.75 for a loose one. Each shell lies within
        every looser one, and all pass through the same contacts.
    anisotropy
        An `ol.Ellipsoid` that is longest in the directions in which the ore carries on furthest.
        Only its shape and angles count. By default it is fitted to the ore in neighbouring holes.
    extend
        How far the shell may reach beyond the last ore where no hole closes it. This is along the
        longest axis of the anisotropy, and is less in proportion along the others. By default it
        is `looseness` times the spacing of the holes.
    shortest
        Runs of ore or waste that are shorter than this are merged into the rock round them, and
        grades are first averaged over twice this length. By default it is 0 for codes. For grades
        it is a quarter of the spacing of the holes, or of the ore in a typical hole if that is
        less.
    smallest
        Separate bodies and cavities with less than this volume are dropped. By default it is the
        volume of a few cells of the mesh.
    resolution
        The side of the mesh's cells along the longest axis of the anisotropy. By default it is a
        quarter of the spacing of the holes, less for thin ore, and more if that would give over
        about 200,000 triangles. The limit is 2 million triangles.
    missing
        Core of `ol.Drillholes` with no grade or code is "waste", or is left out with "ignore".
        A frame's rows with none are always left out.

    Returns
    -------
    An `Orebody`, which is a closed `ol.Solid`. Its `choices` holds the settings that were used,
    and its `report` says how well it honours the logs. It is not cut off at the ground.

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
    main, usual = _main_prospect(core)
    if shortest is None:
        shortest = 0.0 if core.excess is None else _shortest(core, main, usual)
    runs = core.runs(shortest)
    own = np.isin(runs.hole, main)
    marks = core.marks(runs.take(own), usual / 16)
    require_a_body(marks)
    _warn_if_no_waste(runs)
    anisotropy = anisotropy or anisotropy_of(marks, Spacing.of(marks).wide)
    space, unit = _space(marks, anisotropy)
    distances = Distances(core, runs, own, space)
    if extend is None:
        extend = _rounded(looseness * distances.spacing.wide * unit)
    grid = _grid(distances, extend / unit, resolution, unit)
    cell = grid.resolution / unit
    cell_volume = cell**3 / abs(np.linalg.det(space.matrix))
    if smallest is None:
        smallest = _rounded((1 if core.excess is None else 16) * cell_volume)
    field = np.minimum(grid.field(looseness), extend / unit - grid.beyond)
    vertices, faces = grid.lattice.surface(field)
    faces = without_specks(vertices, faces, smallest / cell_volume)
    if not len(faces):
        raise InputError(
            "The ore is too thin or too scattered to leave a shell. Give a smaller `resolution` or "
            "`smallest`, or use ol.geology.vein for a thin sheet."
        )
    choices = {
        "looseness": looseness,
        "anisotropy": anisotropy,
        "extend": extend,
        "shortest": shortest,
        "smallest": smallest,
        "resolution": grid.resolution,
        "missing": missing,
    }
    body = Orebody(space.out_of((vertices + 0.5) * cell), faces, logs, choices)
    _warn_if_ore_left_out(body, core.marks(runs.take(runs.ore), usual / 16))
    return body


class _Grid(NamedTuple):
    lattice: Lattice
    resolution: float
    ore: Array
    waste: Array
    beyond: Array

    def field(self, looseness: float) -> Array:
        return 2 * (looseness * self.ore - (1 - looseness) * self.waste)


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
    return core_of_holes(logs, value, ore), logs


def _main_prospect(core: Core) -> tuple[np.ndarray, float]:
    """The holes from which the settings are worked out, and their spacing."""

    def marks(runs: Runs) -> Marks:
        return core.marks(runs, runs.length.sum() / 50_000)

    runs = core.samples.joined()
    require_a_body(every := marks(runs))
    main = main_holes(every)
    return main, Spacing.of(marks(runs.take(np.isin(runs.hole, main)))).usual


def _shortest(core: Core, main: np.ndarray, spacing: float) -> float:
    samples = core.samples
    in_each = np.bincount(samples.hole, samples.length * samples.ore)[main]
    return _rounded(min(spacing, np.median(in_each[in_each > 0])) / 4)


def _space(marks: Marks, anisotropy: Ellipsoid) -> tuple[Space, float]:
    """The coordinates to work in, and the length of their unit along the longest axis."""
    space = Space(np.median(marks.places[marks.ore], axis=0), reducer(anisotropy))
    spacing = Spacing.of(marks._replace(places=space.into(marks.places))).usual
    return space._replace(matrix=space.matrix / spacing), spacing * max(anisotropy.radii)


def _grid(distances: Distances, extend: float, resolution: float | None, unit: float) -> _Grid:
    """The pulls of ore and waste on a lattice, which by default is as fine as is sensible."""
    wide = distances.spacing.wide
    envelope = Envelope(distances.ore.data, _BALL * wide)
    size = resolution or _rounded(unit * np.clip(distances.depth, 1 / 8, 1 / 4))
    # The default must not depend on the looseness, or the shells would not be nested.
    while not resolution and envelope.nodes(2 * size / unit, wide, _USUAL_NODES // 8) is None:
        size = _rounded(1.25 * size)
    while True:
        cell = size / unit
        nodes = envelope.nodes(cell, max(extend, wide / 2) + 2 * cell, _MOST_NODES)
        if nodes is None or np.abs(nodes).max() >= WIDEST - 1:
            raise _too_fine(size)
        lattice = Lattice(nodes)
        places = (lattice.nodes + 0.5) * cell
        beyond = envelope.beyond(places)
        spanned: Mask = beyond <= wide / 2
        grid = _Grid(lattice, size, *distances.pulls(places, spanned), beyond)
        triangles = lattice.triangles(spanned & (grid.field(0.5) > 0))
        if triangles > _MOST_TRIANGLES and resolution:
            raise _too_fine(size)
        if resolution or triangles <= _USUAL_TRIANGLES:
            return grid
        size = _rounded(1.05 * size * (triangles / _USUAL_TRIANGLES) ** 0.5)


def _too_fine(resolution: float) -> InputError:
    return InputError(
        f"A resolution of {resolution:g} needs more than {_MOST_NODES:,} cells or "
        f"{_MOST_TRIANGLES:,} triangles. Give a larger `resolution` or a smaller `extend`, or "
        "model fewer holes at a time."
    )


def _rounded(size: float) -> float:
    return float(f"{size:.2g}")


def _warn_if_no_waste(runs: Runs) -> None:
    if runs.ore.all():
        warn(
            "The holes have no waste, so only `extend` closes the shell, and its volume says how "
            "much ground was drilled. Raise the cut-off, or add the holes that missed the ore.",
            "intercepts open",
            len(np.unique(runs.hole)),
        )


def _warn_if_ore_left_out(body: Orebody, ore: Marks) -> None:
    outside = ~body.contains(coordinate_frame(ore.places)).to_numpy()
    if (share := np.average(outside, weights=ore.length)) > _MOST_LEFT_OUT:
        warn(
            f"The shell leaves out {100 * share:.0f} % of the ore in the holes, which is too thin "
            "or too scattered for it. Give a smaller `resolution`, or use ol.geology.vein for a "
            "thin sheet.",
            "logs not honoured",
            len(np.unique(ore.hole[outside])),
        )
