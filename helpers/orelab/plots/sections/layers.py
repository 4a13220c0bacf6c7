"""Holes, samples, blocks, solids and surfaces, each made ready to be drawn on many sheets."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import Normalize, to_rgba
from matplotlib.patches import PathPatch

from orelab.core.arrays import Array, Integers, Mask
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES, in_space, read_coordinates
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.plots.common.shares import Part, valued_part
from orelab.plots.common.style import GRADES, GREY, INK, PALE
from orelab.plots.sections.paints import Paint
from orelab.plots.sections.sheets import Sheet
from orelab.plots.spatial.maps import outline_path
from orelab.plots.spatial.slices import Slices, draw_samples
from orelab.plots.spatial.tiles import Mosaic
from orelab.plots.spatial.traces import (
    clipped,
    draw_graded,
    draw_paths,
    interval_ends,
    trace_step,
)
from orelab.samples.drilling.drillholes import Drillholes

_MOST_EDGED = 4000  # More blocks than this would be all edges.
_NONE = np.zeros(0, np.int64)


class Drawn(NamedTuple):
    """The rows of a layer's table that are on a sheet, and straight pieces that span them there."""

    rows: Integers
    pieces: Array  # By piece, end and axis.
    spots: Array = np.empty((0, 2))  # A place on the sheet for each row.

    def framed(self, ax: Axes) -> Integers:
        """The positions of those of `rows` that can be seen on these axes."""
        low, high = np.array([ax.get_xlim(), ax.get_ylim()]).T
        return np.flatnonzero(((low <= self.spots) & (self.spots <= high)).all(axis=1))


class HoleLayer:
    def __init__(self, holes: Drillholes) -> None:
        self._holes, self._step, collar = holes, trace_step(holes), holes.collar
        traces = holes.traces(self._step)
        self.names, self.collars = collar.hole.to_numpy(), collar[list(AXES)].to_numpy()
        self.places = traces[list(AXES)].to_numpy()
        self.hole = (traces.depth == 0).to_numpy().cumsum() - 1  # The number of each place's hole.
        joined = np.flatnonzero(np.diff(self.hole) == 0)
        self.pieces = np.stack([self.places[joined], self.places[joined + 1]], axis=1)
        self.owners, self.lengths = self.hole[joined], collar.total_depth.to_numpy()

    @cached_property
    def table(self) -> pd.DataFrame:
        logged = self._holes.columns.keys() - {"collar", "survey"}
        return self._holes.intervals if logged else pd.DataFrame()

    @cached_property
    def middles(self) -> Array:
        return pd.DataFrame(self.places).groupby(self.hole).mean().to_numpy()

    @cached_property
    def _intervals(self) -> tuple[Array, Integers]:
        return interval_ends(self._holes, self.table, self._step)

    def near(self, sheet: Sheet, half: float) -> Drawn:
        """The traces in the corridor, with the number of each piece's hole."""
        pieces, rows = clipped(sheet.seen(self.pieces), half)
        return Drawn(self.owners[rows], pieces[..., :2], pieces[:, 1, :2])

    def draw(self, ax: Axes, sheet: Sheet, half: float, paint: Paint | None) -> Drawn:
        traces, collars = self.near(sheet, half).pieces, sheet.seen(self.collars)
        draw_paths(ax, broken(traces), collars[np.abs(collars[:, 2]) <= half], INK)
        if paint is None:
            _draw_casing(ax, traces, 1.6)
            return Drawn(_NONE, traces)
        pieces, kept = clipped(sheet.seen(self._intervals[0]), half)
        known = np.isfinite(paint.values[rows := self._intervals[1][kept]])
        pieces, rows = _visible(pieces[known, :, :2]), rows[known]
        _draw_casing(ax, pieces, 3.9)
        lines = draw_graded(ax, pieces, paint.values[rows], paint.colours, paint.scale)
        lines.set_snap(False)  # Snapped to pixels, a very short piece would not be drawn.
        return Drawn(rows, traces, pieces.mean(axis=1))


class SampleLayer:
    def __init__(self, samples: pd.DataFrame) -> None:
        self.table, self.all = samples, in_space(read_coordinates(samples, "the samples"))
        self.places = self.all[np.isfinite(self.all).all(axis=1)]

    @cached_property
    def middles(self) -> Array:
        """Those of the samples' holes. There are none unless a column `hole` tells them apart."""
        if "hole" not in self.table.columns:
            return np.empty((0, 3))
        return pd.DataFrame(self.all).groupby(self.table.hole.to_numpy()).mean().dropna().to_numpy()

    def draw(self, ax: Axes, sheet: Sheet, half: float, paint: Paint | None) -> Drawn:
        seen = sheet.seen(self.all)
        places = seen[rows := np.flatnonzero(np.abs(seen[:, 2]) < half * (1 + 1e-9)), :2]
        if paint is None:
            draw_samples(ax, places, None, GRADES, Normalize())
        else:
            draw_samples(ax, places, paint.values[rows], paint.colours, paint.scale)
        return Drawn(rows, np.stack([places, places], axis=1), places)


class BlockLayer:
    def __init__(self, blocks: pd.DataFrame | BlockModel, slices: Slices) -> None:
        self.given = blocks
        self.table = blocks.table if isinstance(blocks, BlockModel) else blocks.copy()
        self.slices, self.footprint = slices, slices.footprint()
        heights = in_space(np.array([slices.low, slices.high]))[:, 2]
        self.places = np.array([(*corner, z) for z in heights for corner in self.footprint])
        self._parts = dict[str, Part]()

    def part(self, column: str) -> Part:
        if column not in self._parts:
            self._parts[column] = valued_part(self.table, column)
        return self._parts[column]

    def draw(self, ax: Axes, sheet: Sheet, half: float, paint: Paint | None) -> Drawn:
        rows, tiles = self.slices.cut_by(sheet.origin, sheet.axes)
        if tiles is None:
            return Drawn(rows, np.empty((0, 2, 2)))
        if paint is None:
            blank = np.full(len(rows), np.nan), GRADES.with_extremes(bad="none"), Normalize(0, 1)
            Mosaic(tiles.outlines).draw(ax, *blank).set(ec=PALE, lw=0.3, antialiased=True)
        else:
            colours = paint.colours.with_extremes(bad="none")
            shares = self.part(paint.column).shares[rows]
            drawn = tiles if (shares == 1).all() else Mosaic(_shrunk(tiles.outlines, shares))
            if drawn is not tiles and len(rows) <= _MOST_EDGED:
                _draw_frames(ax, tiles.outlines[shares < 1])
            shapes = drawn.draw(ax, paint.values[rows], colours, paint.scale)
            if len(rows) <= _MOST_EDGED and isinstance(drawn, Mosaic):
                shapes.set(ec=(1, 1, 1, 0.2), lw=0.25)
        left, right, bottom, top = tiles.extent
        edges = np.array([[(left, y), (right, y)] for y in (bottom, top)])
        return Drawn(rows, edges, sheet.seen(in_space(self.slices.centres[rows]))[:, :2])


class MeshLayer:
    """A solid as its outline, or a surface as a line."""

    def __init__(self, name: str, mesh: Solid | Surface) -> None:
        self.name, self.mesh, self.places = name, mesh, mesh.vertices
        # A solid with a tear has no inside, but the lines where it is cut can still be drawn.
        torn = isinstance(mesh, Solid) and not mesh.closed
        self._cut = Surface(mesh.vertices, mesh.faces) if torn else mesh

    def draw(self, ax: Axes, sheet: Sheet, look: dict[str, Any], filled: bool = False) -> Drawn:
        lines = shape = sheet.cut(self._cut)
        if shapely.area(shape) > 0:
            lines = shapely.boundary(shape)
            if filled:
                tint = to_rgba(look["color"], 0.1)
                ax.add_artist(PathPatch(outline_path(shape), fc=tint, lw=0, zorder=0.2))
        places, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
        path = np.insert(places, np.flatnonzero(np.diff(part)) + 1, np.nan, axis=0)
        if len(path):
            ax.plot(*path.T, color="white", lw=look["lw"] + 1.2, zorder=0.7)
            ax.plot(*path.T, **look, zorder=0.8, gid=self.name)
        return Drawn(_NONE, np.stack([places[:-1], places[1:]], axis=1)[np.diff(part) == 0])


def broken(pieces: Array) -> Array:
    """Straight pieces as one line, with a row of NaN wherever one does not start at the last."""
    places = np.concatenate([np.full_like(pieces[:, :1], np.nan), pieces], axis=1)
    wanted = np.ones(places.shape[:2], bool)
    wanted[1:, :2] = (np.abs(pieces[1:, 0] - pieces[:-1, 1]) > 1e-6).any(axis=1, keepdims=True)
    return np.asarray(places[wanted])


def _shrunk(outlines: Array, shares: Array) -> Array:
    """Each polygon with that share of its area."""
    middles = outlines.mean(axis=1, keepdims=True)
    return np.asarray(middles + (outlines - middles) * np.sqrt(shares)[:, None, None])


def _draw_frames(ax: Axes, outlines: Array) -> None:
    """The whole blocks, without which the shrunken ones would seem to be ore beside the lode."""
    sides = np.stack([outlines, np.roll(outlines, -1, axis=1)], axis=2).reshape(-1, 2, 2)
    ax.plot(*broken(sides).T, color=GREY, lw=0.3, zorder=0.1)


def _draw_casing(ax: Axes, pieces: Array, width: float) -> None:
    """A white edge, without which a hole would vanish into blocks of its own grade."""
    look: dict[str, Any] = {"solid_capstyle": "projecting", "snap": False, "zorder": 0.9}
    ax.plot(*broken(pieces).T, color="white", lw=width, **look)


def _visible(pieces: Array) -> Array:
    """A piece that is seen end on, as a vertical hole is in plan, needs a length to be drawn."""
    end_on = np.abs(pieces[:, 1] - pieces[:, 0]).max(axis=1, initial=0) < 1e-6
    return np.asarray(pieces + end_on[:, None, None] * np.array([(0, 0), (1e-5, 0)]))


def central(places: Array) -> Mask:
    """Which places are not so far out in plan that the rest would shrink to a spot beside them."""
    low, high = np.quantile(places[:, :2], [0.05, 0.95], axis=0)
    away = np.abs(places[:, :2] - (low + high) / 2).max(axis=1)
    return np.asarray(away <= ((high - low).max() or np.inf))
