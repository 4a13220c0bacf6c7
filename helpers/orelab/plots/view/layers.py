"""Turning holes, samples, strings, blocks, solids, surfaces and searches into a scene's shapes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import ConvexHull

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_array
from orelab.core.errors import InputError, counted, warn
from orelab.estimation.search import Search
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import SIZES, read_coordinates
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension
from orelab.plots.common.shares import valued_part
from orelab.plots.common.style import GREY, INK, PALE
from orelab.plots.common.things import Things
from orelab.plots.view.burial import cover_of
from orelab.plots.view.colours import Column, Palette, chosen_columns, is_grade
from orelab.plots.view.scene import NO_ENTRY, Boxes, Paint, Scene, Skin, Sticks
from orelab.plots.view.thinning import thin_mesh, thin_sticks
from orelab.samples.drilling.drillholes import Drillholes

MOST_SEARCHES = 200
_GROUND = "#B59B6E"
_STRAIGHT = 10  # The longest piece of a hole that is drawn as a straight line.


def build(
    things: Things, value: str | Sequence[str] | None, levels: Any, unit: str
) -> tuple[Scene, Palette]:
    strings = {name: each for name, each in things.samples.items() if _is_strings(each)}
    samples = {name: each for name, each in things.samples.items() if name not in strings}
    tables = {name: _intervals(holes) for name, holes in things.holes.items()}
    tables |= samples | {name: blocks.table for name, blocks in things.blocks.items()}
    columns, scene = chosen_columns(tables, value), Scene(_origin(things))
    palette = Palette(scene, columns, levels, unit)
    graded = {name for name, column in columns.items() if is_grade(column)}
    cut = graded & set(things.blocks) or graded
    kinds: dict[str, Mapping[str, Any]] = {
        "Blocks": things.blocks,
        "Intervals": things.holes,
        "Samples": samples,
    }
    scene.cut = " and ".join(kind for kind, of in kinds.items() if cut & set(of)).capitalize()

    def painted(name: str) -> tuple[Paint, Integers]:
        paint, known = palette.paint(name, len(tables[name]), name in cut)
        return paint.take(known), np.flatnonzero(known)

    for name, holes in things.holes.items():
        # Holes are thinner where they are many, or would hide a body.
        bold = _boldness(len(holes) / (30 if things.solids or things.blocks else 150))
        entry = _add_traces(scene, name, holes, (0.9 if name in columns else 1.5) * bold)
        if name in columns:
            paint, rows = painted(name)
            _add_intervals(scene, entry, holes, tables[name].iloc[rows], paint, bold)
    for name, frame in samples.items():
        paint, rows = painted(name)
        _add_samples(scene, name, frame.iloc[rows], paint)
    for name, blocks in things.blocks.items():
        _add_blocks(scene, name, blocks, columns.get(name), *painted(name))
    for name, solid in things.solids.items():
        _add_mesh(scene, scene.enter(name, palette.colour_for(name)), solid, None)
    for number, (name, surface) in enumerate(things.surfaces.items()):
        colour = palette.colour_for(name) if number else _GROUND
        _add_mesh(scene, scene.enter(name, colour), surface, 0.22)
    for number, (name, frame) in enumerate(strings.items()):
        colour, label = palette.colour_for(name) if number else INK, name
        if name.partition(" ")[0] == "samples":  # They were given no name.
            label = name.replace("samples", "strings")
        places = read_coordinates(frame, "the strings")
        _add_lines(scene, scene.enter(label, colour), places, frame["segment"].to_numpy(), 1.6)
    return scene, palette


def _is_strings(frame: pd.DataFrame) -> bool:
    return {"segment", "string"} <= set(frame.columns)


def _intervals(holes: Drillholes) -> pd.DataFrame:
    try:
        return holes.intervals
    except InputError:  # Planned holes have a collar and a survey alone.
        return pd.DataFrame()


def _origin(things: Things) -> Array:
    places = [read_coordinates(holes.collar, "the collars") for holes in things.holes.values()]
    places += [blocks.coordinates for blocks in things.blocks.values()]
    places += [mesh.vertices for mesh in (things.solids | things.surfaces).values()]
    places += [read_coordinates(frame, "the samples") for frame in things.samples.values()]
    return np.median(places[0][np.isfinite(places[0]).all(axis=1)], axis=0).round()


def _add_lines(
    scene: Scene, entry: int, places: Array, line: np.ndarray, width: float, holes: Any = ()
) -> None:
    """Join each place to the next of the same line. Lines that are holes are numbered from 0."""
    placed = np.isfinite(places.sum(axis=1))
    joined = np.flatnonzero((line[1:] == line[:-1]) & placed[1:] & placed[:-1])
    paint = Paint.plain(len(joined), scene.entries[entry].colour)
    starts, ends = scene.placed(places[joined]), scene.placed(places[joined + 1])
    owners = line[joined].astype(np.uint32) if len(holes) else None
    sticks = Sticks(entry, starts, ends, paint, [width], [str(name) for name in holes], owners)
    scene.sticks.append(thin_sticks(scene, sticks, "lines"))


def _add_traces(scene: Scene, name: str, holes: Drillholes, width: float) -> int:
    entry, collar = scene.enter(name, GREY), holes.collar
    traces = holes.traces(max(_STRAIGHT, collar.total_depth.sum() / 100_000))
    numbers, names = pd.factorize(traces.hole)
    _add_lines(scene, entry, read_coordinates(traces, "the traces"), numbers, width, names)
    tops = scene.placed(read_coordinates(collar, "the collars"))
    paint = Paint.plain(len(tops), "#555555")
    scene.sticks.append(Sticks(entry, tops, tops, paint, [4.5 * _boldness(len(holes) / 150)]))
    return entry


def _add_intervals(
    scene: Scene, entry: int, holes: Drillholes, intervals: pd.DataFrame, paint: Paint, bold: float
) -> None:
    """A long interval is drawn in pieces, so that it follows the hole's curve."""
    length = intervals["length"].to_numpy()
    pieces = np.ceil(length / max(_STRAIGHT, length.sum() / 100_000)).clip(1).astype(np.int64)
    rows = np.repeat(np.arange(len(length)), pieces)
    step, before = (length / pieces)[rows], np.arange(len(rows)) - (pieces.cumsum() - pieces)[rows]
    hole, top = intervals.hole.to_numpy()[rows], intervals.depth_from.to_numpy()[rows]
    starts, ends = (
        scene.placed(holes.locate(hole, top + step * count).to_numpy())
        for count in (before, before + 1)
    )
    widths = _widths(scene, paint, 4.2 * bold)
    sticks = Sticks(entry, starts, ends, paint.take(rows), widths)
    scene.sticks.append(thin_sticks(scene, sticks, "intervals"))


def _add_samples(scene: Scene, name: str, frame: pd.DataFrame, paint: Paint) -> None:
    places = read_coordinates(frame, f"'{name}'")
    placed = np.isfinite(places.sum(axis=1))
    if lost := int((~placed).sum()):
        message = f"Left out {counted(lost, 'row')} of '{name}' with a missing coordinate."
        warn(message, "missing coordinates", lost)
    balls = scene.placed(places[placed])
    widths = _widths(scene, paint, 7 * _boldness(len(frame) / 1500))
    sticks = Sticks(scene.enter(name, _swatch(paint)), balls, balls, paint.take(placed), widths)
    scene.sticks.append(thin_sticks(scene, sticks, "samples"))


def _boldness(crowding: float) -> float:
    return max(0.5, max(crowding, 1) ** -0.25)


def _widths(scene: Scene, paint: Paint, usual: float) -> list[float]:
    """Low grades and a host rock are thinner, so that the ore is seen through them."""
    count = len(paint.colours)
    if scene.scale is not None and paint.colours == scene.scale.colours:
        return np.linspace(0.28 * usual, 1.35 * usual, count).tolist()
    host = np.bincount(paint.shades, minlength=count) > 0.8 * len(paint.shades)
    return np.where(host & (count > 1), 0.4 * usual, usual).tolist()


def _swatch(paint: Paint) -> str:
    """A layer of codes borrows the colour of none."""
    return paint.colours[len(paint.colours) // 2] if NO_ENTRY in paint.entries else GREY


def _add_blocks(
    scene: Scene, name: str, blocks: BlockModel, column: Column | None, paint: Paint, rows: Integers
) -> None:
    centres, sizes = blocks.coordinates[rows], blocks[list(SIZES)].to_numpy()[rows]
    if column is not None:
        shares, notes = valued_part(blocks.table, str(column.name))
        sizes = sizes * np.cbrt(shares[rows, None])
        scene.notes += [note for note in notes if note not in scene.notes]
    paint = Paint.plain(len(rows), PALE) if paint.colours == [GREY] else paint
    entry, cover = scene.enter(name, _swatch(paint)), cover_of(blocks.grid, centres, sizes, paint)
    sides = np.ascontiguousarray(sizes, np.float32)
    scene.boxes.append(Boxes(entry, scene.placed(centres), sides, blocks.grid.axes, paint, cover))


def _add_mesh(scene: Scene, entry: int, mesh: Any, opacity: float | None) -> None:
    _add_skin(scene, entry, *thin_mesh(scene, entry, mesh.vertices, mesh.faces), opacity)


def _add_skin(
    scene: Scene, entry: int, vertices: Array, faces: Integers, opacity: float | None
) -> None:
    corners, colour = np.ascontiguousarray(faces, np.uint32), scene.entries[entry].colour
    scene.skins.append(Skin(entry, scene.placed(vertices), corners, colour, opacity))


def add_searches(scene: Scene, palette: Palette, search: Any, at: Any) -> None:
    """Each ellipsoid at each place, with a line round each of its three principal sections."""
    places = read_coordinates(at, "at") if isinstance(at, pd.DataFrame) else require_array(at, "at")
    places = np.atleast_2d(places)
    if places.shape[1:] != (3,) or not np.isfinite(places).all():
        raise InputError("at must be an (x, y, z), a list of them, or a frame with x, y and z.")
    if not 1 <= len(places) <= MOST_SEARCHES:
        raise InputError(f"at has {len(places):,} places. Give 1 to {MOST_SEARCHES}.")
    if isinstance(search, list | tuple):
        search = {f"search {number}": each for number, each in enumerate(search, 1)}
    ball, faces, rings = _unit_sphere()
    for name, each in (search if isinstance(search, Mapping) else {"search": search}).items():
        stretch = np.linalg.inv(reducer(_reach(each))).T
        entry = scene.enter(str(name), palette.colour_for(str(name)))
        skins, lines = ((places[:, None] + unit @ stretch).reshape(-1, 3) for unit in (ball, rings))
        every = faces + len(ball) * np.arange(len(places))[:, None, None]
        _add_skin(scene, entry, skins, every.reshape(-1, 3), 0.15)
        _add_lines(scene, entry, lines, np.arange(len(lines)) // (len(rings) // 3), 1.6)


def _reach(search: Any) -> float | Ellipsoid:
    reach = search.radius if isinstance(search, Search) else search
    if not isinstance(search, Search | Ellipsoid) or reach is None:
        raise InputError("search must be an ol.Ellipsoid, or an ol.Search that has a radius.")
    require_dimension(reach, 3, "search")
    return reach


def _unit_sphere(count: int = 1000) -> tuple[Array, Integers, Array]:
    """Points on a golden spiral, the triangles between them, and three great circles."""
    z, turn = np.linspace(-1, 1, count), np.arange(count) * np.pi * (3 - np.sqrt(5))
    ball = np.c_[np.sqrt(1 - z**2) * np.cos(turn), np.sqrt(1 - z**2) * np.sin(turn), z]
    faces = ConvexHull(ball).simplices
    faces = np.where((np.linalg.det(ball[faces]) > 0)[:, None], faces, faces[:, ::-1])
    angle = np.linspace(0, 2 * np.pi, 65)
    ring = np.c_[np.cos(angle), np.sin(angle), 0 * angle]
    return ball, faces, np.vstack([np.roll(ring, shift, axis=1) for shift in range(3)])
