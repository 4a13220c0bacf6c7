"""Cutting blocks of any size and turn into benches and sections."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Colormap, Normalize

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import (
    require_choice,
    require_number,
    require_per_axis,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError
from orelab.geometry.block_model import SIZES, BlockModel
from orelab.geometry.coordinates import AXES, in_space, read_coordinates
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import with_unit
from orelab.plots.spatial.tiles import (
    Mosaic,
    Raster,
    Tiles,
    areas,
    cross_sections,
    hull,
    rectangles,
)

_FLATTEST = 6  # A section longer than this many times its height is stretched upwards.
_NUDGE = 1e-6  # Of the thinnest block. A plane along a wall cuts the block above it, and only that.


class Cut(NamedTuple):
    """The positions of the blocks on one plane, and their shapes if there are any."""

    rows: Integers
    tiles: Tiles | None


class Slices:
    """Blocks and samples, ready to be cut across x, y or z, or by any plane.

    A plain frame of centres needs the `size` of its blocks, which are taken to be upright.
    """

    def __init__(
        self,
        blocks: pd.DataFrame | Blocks | BlockModel,
        size: float | Sequence[float] | None = None,
        samples: pd.DataFrame | None = None,
    ) -> None:
        self.centres, self._sizes, self._axes, parent = _geometry(blocks, size)
        count = self.centres.shape[1]
        self.places = (
            np.empty((0, count)) if samples is None else read_coordinates(samples, "the samples")
        )
        if not len(blocks) or self.places.shape[1] != count:
            raise InputError(
                "There must be blocks, and both they and the samples need a z, or neither."
            )
        # A slice's thickness along x, y and z. For a cube it is the side, however that is turned.
        self.size = np.linalg.norm(parent[:, None] * self._axes, axis=0)
        self._spans = self._sizes @ np.abs(self._axes)
        self._starts, self._ends = self.centres - self._spans / 2, self.centres + self._spans / 2
        self.low, self.high = self._starts.min(axis=0), self._ends.max(axis=0)
        self._square = np.isclose(np.abs(self._axes).max(axis=0), 1, 0, 1e-12)  # To x, y and z.
        self._equal = bool((self._sizes == self._sizes[0]).all())
        self._parent, self._nudge = parent, _NUDGE * self._sizes.min()
        self._last: tuple[Array, Array, Array] | None = None  # For stepping along one direction.
        self.across = ("z", "y", "x")[: 3 if count == 3 else 1]

    def levels(self, across: str) -> Array:
        """The middle of each layer of blocks. Where they form no layers, evenly spaced cuts."""
        require_choice(across, "across", self.across)
        if (axis := AXES.index(across)) == self.centres.shape[1]:
            return np.zeros(1)
        if self._square[axis] and self._equal:
            return np.unique(self.centres[:, axis].round(6))
        if self._square[axis]:
            walls = np.unique(np.r_[self._starts[:, axis], self._ends[:, axis]].round(6))
        else:
            count = np.ceil((self.high - self.low)[axis] / self.size[axis])
            walls = np.linspace(self.low[axis], self.high[axis], int(count) + 1)
        middles = ((walls[1:] + walls[:-1]) / 2).round(6)
        if not self._square[axis]:  # For the title's sake: a hundredth of a block is no matter.
            middles = middles.round(2 - int(np.floor(np.log10(self.size[axis]))))
        held = middles[self._crossing(axis, middles) > 0]
        return held if len(held) else np.unique(self.centres[:, axis].round(6))

    def fullest(self, across: str) -> float:
        """The slice that holds the most samples, or else the most blocks."""
        if len(levels := self.levels(across)) == 1:
            return float(levels[0])
        if len(self.places):
            return float(levels[np.argmax([self.near(across, at).sum() for at in levels])])
        return float(levels[self._crossing(AXES.index(across), levels).argmax()])

    def chosen(self, across: str, at: float | None) -> float:
        """Where to cut: at the middle of the nearest layer, or if there are none, just `at`."""
        if at is None:
            return self.fullest(across)
        levels, axis, wanted = self.levels(across), AXES.index(across), require_number(at, "at")
        layered = len(self.across) == 1 or (self._square[axis] and self._equal)
        if not layered and len(self.cut(across, wanted).rows):
            return wanted
        return float(levels[np.abs(levels - wanted).argmin()])

    def cut(self, across: str, at: float) -> Cut:
        axis, rows = AXES.index(across), np.arange(len(self.centres))
        if len(self.across) == 1:
            return self._tiled(rows, self.centres, self._axes, at)
        order = [*self.shown(across), axis]
        rows, at = self._crossed(self._starts[:, axis], self._ends[:, axis], at)
        return self._tiled(rows, self.centres[rows][:, order], self._axes[:, order], at)

    def cut_by(self, origin: Array, axes: Array) -> Cut:
        """Cut by any plane. The first two `axes` span it, and measure the shapes."""
        if len(self.across) == 1:
            return self.cut("z", 0)
        # Whichever side it is seen from, a plane along a wall cuts the same blocks.
        normal = axes[2] * np.sign(axes[2, np.abs(axes[2]).argmax()])
        axes = np.array([*axes[:2], normal])
        if (last := self._last) is None or not np.array_equal(last[0], normal):
            middles, half = self.centres @ normal, self._sizes @ np.abs(self._axes @ normal) / 2
            last = self._last = normal, middles - half, middles + half
        rows, at = self._crossed(last[1], last[2], level := origin @ normal)
        seen = (self.centres[rows] - origin) @ axes.T
        return self._tiled(rows, seen, self._axes @ axes.T, at - level)

    def _crossed(self, starts: Array, ends: Array, at: float) -> tuple[Integers, float]:
        """The blocks that a plane cuts, and its place once it has been nudged off any wall."""
        at += -self._nudge if abs(at - ends.max()) <= self._nudge else self._nudge
        return np.flatnonzero((starts < at) & (at < ends)), at

    def _tiled(self, rows: Integers, centres: Array, axes: Array, at: float) -> Cut:
        """These blocks' shapes, where the third of their `centres`' coordinates is `at`."""
        if not len(rows):
            return Cut(rows, None)
        sizes = self._sizes[rows]
        if np.allclose(np.abs(axes).max(axis=0), 1, 0, 1e-12):
            places, spans = centres[:, :2], (sizes @ np.abs(axes))[:, :2]
            raster = Raster.fitting(places, spans[0]) if (spans == spans[0]).all() else None
            return Cut(rows, raster or Mosaic(rectangles(places, spans, np.eye(2))))
        if len(axes) == 2:
            return Cut(rows, Mosaic(rectangles(centres, sizes, axes)))
        outlines = cross_sections(centres, sizes, axes, 2, at)
        seen = areas(outlines) > 10 * self._nudge * sizes.max(axis=1)  # Not just grazed.
        return Cut(rows[seen], Mosaic(outlines[seen]) if seen.any() else None)

    def thickness(self, normal: Array) -> float:
        """That of a slice of parent blocks across a direction. Along x, y and z it is `size`."""
        return float(np.linalg.norm(self._parent * (self._axes @ normal[: len(self._axes)])))

    def narrowest(self) -> float:
        """The azimuth of the blocks' edge, of the two most level, along which they reach least."""
        level = self._axes[np.argsort(np.abs(in_space(self._axes)[:, 2]), kind="stable")[:2]]
        east, north = level[np.ptp(self.centres @ level.T, axis=0).round(6).argmin(), :2]
        return round(float(np.degrees(np.arctan2(east, north))), 6) % 180

    def footprint(self) -> Array:
        """The corners of the convex outline of the blocks in plan."""
        places = self.centres[:, 0] + 1j * self.centres[:, 1]
        outer = np.isin(places, hull(self.centres[:, :2]) @ (1, 1j))
        signs = np.array(list(product((-0.5, 0.5), repeat=len(self._axes))))
        corners = self.centres[outer, None] + (signs * self._sizes[outer, None]) @ self._axes
        return hull(corners[..., :2].reshape(-1, 2))

    def near(self, across: str, at: float) -> Mask:
        """Which samples lie within half a parent block of the plane."""
        if (axis := AXES.index(across)) == self.places.shape[1]:
            return np.ones(len(self.places), bool)
        return np.asarray(np.abs(self.places[:, axis] - at) < self.size[axis] / 2 * (1 + 1e-9))

    def draw(
        self,
        ax: Axes,
        across: str,
        at: float,
        values: tuple[Array, Array | None],
        colours: Colormap,
        scale: Normalize,
    ) -> Cut:
        """`values` are the blocks' and the samples', or None for dots."""
        (of_blocks, of_samples), cut, near = values, self.cut(across, at), self.near(across, at)
        if cut.tiles:
            cut.tiles.draw(ax, of_blocks[cut.rows], colours, scale)
        dots = None if of_samples is None else of_samples[near]
        draw_samples(ax, self.places[near][:, self.shown(across)], dots, colours, scale)
        return cut

    def shown(self, across: str) -> list[int]:
        return [axis for axis in range(3) if AXES[axis] != across]

    def stretch(self, across: str) -> int:
        """The vertical exaggeration that a section needs to be read."""
        return 1 if across == "z" else stretch_for(*(self.high - self.low)[self.shown(across)])

    def title(self, across: str, at: float) -> str:
        kind = "Bench" if across == "z" else "Section"
        stretched = (
            f", stretched {times} times upwards" if (times := self.stretch(across)) > 1 else ""
        )
        return "Plan" if len(self.across) == 1 else f"{kind} at {across} = {at:,.10g}{stretched}"

    def _crossing(self, axis: int, levels: Array) -> Integers:
        """How many blocks a plane at each level cuts."""
        begun, ended = (
            np.searchsorted(np.sort(walls[:, axis]), levels + self._nudge)
            for walls in (self._starts, self._ends)
        )
        return begun - ended


def _geometry(
    blocks: pd.DataFrame | Blocks | BlockModel, size: float | Sequence[float] | None
) -> tuple[Array, Array, Array, Array]:
    """The centres, each block's sizes, the directions of their edges, and a parent's sizes."""
    require_type(blocks, "blocks", (pd.DataFrame, Blocks, BlockModel), "an ol.BlockModel")
    if isinstance(blocks, pd.DataFrame):
        if size is None:
            raise InputError(
                "A frame does not know the size of its blocks. Give size, or an ol.BlockModel."
            )
        centres = read_coordinates(blocks, "the blocks")
        parent = np.array(require_per_axis(size, centres.shape[1], "size", require_positive), float)
        return centres, np.broadcast_to(parent, centres.shape), np.eye(len(parent)), parent
    if size is not None:
        raise InputError(
            f"These blocks know their own sizes, so leave out size, which is {size!r}. "
            "Give the other arguments by name, as in value='au'."
        )
    grid = blocks.grid if isinstance(blocks, BlockModel) else blocks
    parent = np.array(grid.size, float)
    sizes = np.broadcast_to(parent, blocks.coordinates.shape)
    if isinstance(blocks, BlockModel) and blocks.has_sub_blocks:
        sizes = blocks.table[list(SIZES[: grid.dimension])].to_numpy(np.float64)
    return blocks.coordinates, sizes, grid.axes, parent


def stretch_for(width: float, height: float) -> int:
    """The vertical exaggeration that a section of this size needs to be read."""
    needed = width / height / _FLATTEST if height else 1
    return next((times for times in (1, 2, 5, 10, 20, 50) if times >= needed), 100)


def draw_samples(
    ax: Axes, places: Array, values: Array | None, colours: Colormap, scale: Normalize
) -> None:
    """Dots that are smaller the more there are, and black if they have no values."""
    (x, y), size = places.T, float(np.clip(5000 / max(len(places), 1), 3, 22))
    if values is None:
        ax.scatter(x, y, size / 3, "black", lw=0)
    elif len(places):
        edge = 0.4 if len(places) < 400 else 0.1
        ax.scatter(x, y, size, values, cmap=colours, norm=scale, ec="white", lw=edge)


def plan_of(blocks: pd.DataFrame | Blocks | BlockModel) -> Tiles | None:
    """All the blocks in plan. None unless one level cuts them all, or a frame's form a grid."""
    if isinstance(blocks, pd.DataFrame):
        return Raster.of(blocks)
    slices = Slices(blocks)
    rows, tiles = slices.cut("z", slices.fullest("z"))
    return tiles if len(rows) == len(blocks) else None


def grade_scale(values: Array) -> Normalize:
    if np.isnan(values).all():
        raise InputError("No block has a value to draw.")
    low, high = min(np.nanmin(values), 0), np.nanquantile(values, 0.98)
    return Normalize(low, high if high > low else low + 1)


def frame_slice(ax: Axes, slices: Slices, across: str, length_unit: str) -> None:
    first, second = slices.shown(across)
    ax.set(
        xlim=(slices.low[first], slices.high[first]), ylim=(slices.low[second], slices.high[second])
    )
    frame_map(ax, length_unit)
    labels = (with_unit(AXES[axis], length_unit) for axis in (first, second))
    ax.set(aspect=slices.stretch(across), xlabel=next(labels), ylabel=next(labels))
