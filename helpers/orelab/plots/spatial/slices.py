"""Cutting blocks of any size and turn into benches and sections."""

from collections.abc import Sequence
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
from orelab.geometry.coordinates import AXES, read_coordinates
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import with_unit
from orelab.plots.spatial.tiles import Mosaic, Raster, Tiles, areas, cross_sections, rectangles

_FLATTEST = 6  # A section longer than this many times its height is stretched upwards.
_NUDGE = 1e-6  # Of the thinnest block. A plane along a wall cuts the block above it, and only that.


class Cut(NamedTuple):
    """The positions of the blocks on one plane, and their shapes if there are any."""

    rows: Integers
    tiles: Tiles | None


class Slices:
    """Blocks and samples, ready to be cut across x, y or z.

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
        axis, rows, shown = AXES.index(across), np.arange(len(self.centres)), self.shown(across)
        if not (flat := len(self.across) == 1):
            nudge = _NUDGE * self._sizes.min()
            at += -nudge if abs(at - self.high[axis]) <= nudge else nudge
            rows = rows[(self._starts[:, axis] < at) & (at < self._ends[:, axis])]
        if not len(rows):
            return Cut(rows, None)
        centres, sizes = self.centres[rows], self._sizes[rows]
        if self._square.all():
            places, spans = centres[:, shown], self._spans[rows][:, shown]
            raster = Raster.fitting(places, spans[0]) if (spans == spans[0]).all() else None
            return Cut(rows, raster or Mosaic(rectangles(places, spans, np.eye(2))))
        if flat:
            return Cut(rows, Mosaic(rectangles(centres, sizes, self._axes)))
        outlines = cross_sections(centres, sizes, self._axes, axis, at)
        seen = areas(outlines) > 10 * nudge * sizes.max(axis=1)  # Not just grazed along an edge.
        return Cut(rows[seen], Mosaic(outlines[seen]) if seen.any() else None)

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
        x, y = self.places[near][:, self.shown(across)].T
        size = float(np.clip(5000 / max(near.sum(), 1), 3, 22))
        if of_samples is None:
            ax.scatter(x, y, size / 3, "black", lw=0)
        elif near.any():
            edge = 0.4 if near.sum() < 400 else 0.1
            ax.scatter(x, y, size, of_samples[near], cmap=colours, norm=scale, ec="white", lw=edge)
        return cut

    def shown(self, across: str) -> list[int]:
        return [axis for axis in range(3) if AXES[axis] != across]

    def stretch(self, across: str) -> int:
        """The vertical exaggeration that a section needs to be read."""
        width, height = (self.high - self.low)[self.shown(across)]
        needed = 1 if across == "z" else width / height / _FLATTEST
        return next((times for times in (1, 2, 5, 10, 20, 50) if times >= needed), 100)

    def title(self, across: str, at: float) -> str:
        kind = "Bench" if across == "z" else "Section"
        stretched = (
            f", stretched {times} times upwards" if (times := self.stretch(across)) > 1 else ""
        )
        return "Plan" if len(self.across) == 1 else f"{kind} at {across} = {at:,.10g}{stretched}"

    def _crossing(self, axis: int, levels: Array) -> Integers:
        """How many blocks a plane at each level cuts."""
        begun, ended = (
            np.searchsorted(np.sort(walls[:, axis]), levels + _NUDGE * self._sizes.min())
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
