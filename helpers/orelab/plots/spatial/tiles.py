"""Blocks as they appear on one plane: an image if they fit one, and otherwise polygons."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, Normalize
from matplotlib.image import AxesImage

from orelab.core.arrays import Array
from orelab.geometry.coordinates import read_coordinates

_MAX_CELLS = 25_000_000
_SQUARE = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_CUBE = np.array(list(product((-0.5, 0.5), repeat=3)))
_EDGES = np.array([e for e in combinations(range(8), 2) if (e[0] ^ e[1]).bit_count() == 1])


class Raster:
    """Where each of some equal, upright blocks falls in an image."""

    def __init__(self, places: Array, steps: Array) -> None:
        low, high = places.min(axis=0), places.max(axis=0)
        self._places, self._steps = places, steps
        self._cells = np.rint((places - low) / steps).astype(np.int64)
        (left, bottom), (right, top) = low - steps / 2, high + steps / 2
        self.extent = (left, right, bottom, top)

    @classmethod
    def of(cls, blocks: pd.DataFrame) -> "Raster | None":
        """For a plain frame of centres, whose block size can only be told from their spacing."""
        coordinates = read_coordinates(blocks, "the blocks")
        if not len(blocks) or not np.isfinite(coordinates).all():
            return None
        places, levels = coordinates[:, :2], np.unique(coordinates[:, 2:])
        gaps = [np.diff(np.unique(axis.round(7))) for axis in places.T]
        known = [gap.sum() / np.round(gap / gap.min()).sum() for gap in gaps if len(gap)] or [1.0]
        return None if len(levels) > 1 else cls.fitting(places, np.array([known[0], known[-1]]))

    @classmethod
    def fitting(cls, places: Array, steps: Array) -> "Raster | None":
        """None unless the places are distinct cells of one grid with these steps."""
        cells = (places - places.min(axis=0)) / steps
        if np.abs(cells - cells.round()).max() >= 0.05:
            return None
        if (cells.max(axis=0) + 1).prod() > _MAX_CELLS:
            return None
        return None if pd.DataFrame(cells.round()).duplicated().any() else cls(places, steps)

    @property
    def outlines(self) -> Array:
        return rectangles(self._places, self._steps[None], np.eye(2))

    @property
    def filled(self) -> float:
        """The share of the extent that the blocks cover."""
        return len(self._cells) / (self._cells.max(axis=0) + 1).prod()

    def draw(self, ax: Axes, values: Array, colours: Colormap, scale: Normalize) -> AxesImage:
        image = np.full(self._cells.max(axis=0)[::-1] + 1, np.nan)
        image[self._cells[:, 1], self._cells[:, 0]] = values
        return ax.imshow(
            image, colours, scale, extent=self.extent, origin="lower", interpolation="nearest"
        )


class Mosaic:
    """Blocks of any size and turn, each as a polygon. It is used as a Raster is."""

    def __init__(self, outlines: Array) -> None:
        self.outlines = outlines  # By block, corner and axis.
        (left, bottom), (right, top) = outlines.min(axis=(0, 1)), outlines.max(axis=(0, 1))
        self.extent = (left, right, bottom, top)

    @property
    def filled(self) -> float:
        """The share of the extent that the blocks cover."""
        left, right, bottom, top = self.extent
        return float(areas(self.outlines).sum() / (right - left) / (top - bottom))

    def draw(self, ax: Axes, values: Array, colours: Colormap, scale: Normalize) -> PolyCollection:
        # Smoothed edges would let the white page show between neighbours.
        shapes = PolyCollection(
            self.outlines,  # type: ignore[arg-type]
            array=np.ma.masked_invalid(values),
            cmap=colours,
            norm=scale,
            lw=0,
            antialiaseds=False,
            snap=False,
            zorder=0,
        )
        ax.add_collection(shapes, autolim=False)
        # As an image does, it frames itself unless the limits have been fixed.
        left, right, bottom, top = self.extent
        ax.update_datalim([(left, bottom), (right, top)])
        shapes.sticky_edges.x[:], shapes.sticky_edges.y[:] = [left, right], [bottom, top]
        ax.autoscale_view()
        return shapes


Tiles = Raster | Mosaic


def rectangles(centres: Array, sizes: Array, axes: Array) -> Array:
    """The corners of 2D blocks. `axes` are unit vectors along their edges, one to a row."""
    return centres[:, None] + (_SQUARE * sizes[:, None]) @ axes


def cross_sections(centres: Array, sizes: Array, axes: Array, axis: int, at: float) -> Array:
    """The polygon, in the other two coordinates, that a plane cuts from each 3D block.

    The plane must cross every block and touch no corner. A polygon has three to six corners, in
    order, and repeats its first to be as long as the others.
    """
    corners = (_CUBE * sizes[:, None]) @ axes
    heights = corners[..., axis] + (centres[:, axis] - at)[:, None]
    start, end = heights[:, _EDGES[:, 0]], heights[:, _EDGES[:, 1]]
    crossed = (start < 0) != (end < 0)
    share = np.divide(start, start - end, np.zeros_like(start), where=crossed)[..., None]
    flat = np.delete(corners, axis, axis=2)
    points = (1 - share) * flat[:, _EDGES[:, 0]] + share * flat[:, _EDGES[:, 1]]

    counts = crossed.sum(axis=1, keepdims=True)
    about = points - ((points * crossed[..., None]).sum(axis=1) / counts)[:, None]
    turn = np.where(crossed, np.arctan2(about[..., 1], about[..., 0]), np.inf)
    order = np.argsort(turn, axis=1)[:, : counts.max()]
    order = np.where(np.arange(order.shape[1]) < counts, order, order[:, :1])
    ordered = np.take_along_axis(points, order[..., None], axis=1)
    return np.asarray(ordered + np.delete(centres, axis, axis=1)[:, None])


def areas(outlines: Array) -> Array:
    """The shoelace formula, about each polygon's first corner so that no digits are lost."""
    x, y = np.moveaxis(outlines - outlines[:, :1], 2, 0)
    return np.asarray(np.abs((x[:, :-1] * y[:, 1:] - x[:, 1:] * y[:, :-1]).sum(axis=1)) / 2)


def hull(places: Array) -> Array:
    """The corners of the convex outline of some (x, y), in order round it."""
    path = shapely.linestrings(np.vstack([places, places[:1]]))  # Far quicker than many points.
    return np.asarray(shapely.get_coordinates(shapely.convex_hull(path)))
