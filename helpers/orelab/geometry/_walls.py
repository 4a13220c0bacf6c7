"""A solid or a surface in a grid's own axes, as something that a ray goes into and out of."""

from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.geometry._meshes import Edges, normals
from orelab.geometry._rays import Rays
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.geometry.targets import Blocks


class Frame(NamedTuple):
    """A grid's axes, each reversed if need be so that no ray along one goes downhill."""

    origin: Array
    axes: Array

    @classmethod
    def of(cls, grid: Blocks) -> "Frame":
        axes = grid.axes if grid.angles else np.eye(3)
        return cls(grid.coordinates[0], axes * np.where(axes[:, 2:] < 0, -1, 1))

    def local(self, places: Array) -> Array:
        return (places - self.origin) @ self.axes.T

    def world(self, places: Array) -> Array:
        return self.origin + places @ self.axes

    def rays(self, vertices: Array, faces: Integers) -> Rays:
        mirrored = np.linalg.det(self.axes) < 0
        return Rays(self.local(vertices), faces[:, ::-1] if mirrored else faces)


class Wall:
    """The boundary of a solid. The less its `thickness`, the more squarely it must be met."""

    def __init__(self, solid: Solid, frame: Frame) -> None:
        self.rays = frame.rays(solid.vertices, solid.faces)
        self.thickness = max(solid._thickness, 1e-9)

    def passages(
        self, low: Array, high: Array, axes: Integers, across: Array
    ) -> tuple[Mask, Integers, Array]:
        """Whether each ray enters its box inside, and which change sides how far on from there."""
        boxes, each = np.arange(len(low)), across.shape[1]
        start, end = low[boxes, axes], high[boxes, axes]
        low, high = low.copy(), high.copy()
        low[boxes, axes] = -np.inf
        rays, heights = self._changes(low, high, axes, across)
        box = rays // each
        behind = heights <= start[box]
        inside = np.bincount(rays[behind], minlength=each * len(boxes)) % 2 == 1
        within = ~behind & (heights < end[box])
        return inside, rays[within], (heights - start[box])[within]

    def _changes(
        self, low: Array, high: Array, axes: Integers, across: Array
    ) -> tuple[Integers, Array]:
        return self.rays.hits(low, high, axes, across)[:2]


class Sky(Wall):
    """The boundary of all that is above a surface: it has a sheet below it, and none above.

    Curtains rise and hang from the edges and folds. With them a ray in any direction can count the
    sheets above and below it, however the surface overhangs, overlaps itself or is torn.
    """

    def __init__(self, surface: Surface, frame: Frame, low: Array, high: Array) -> None:
        """`low` and `high` are the corners of a box round the blocks, in the mine's own axes."""
        vertices, faces = surface.vertices, self.sheets(surface, low, high)
        ends, times = _rim(faces)
        heights = max(high[2], vertices[:, 2].max()) + 1, min(low[2], vertices[:, 2].min()) - 1
        self._counts = np.ones((len(faces) + 4 * len(ends), 2), np.int64)  # As below, as above.
        self._counts[len(faces) :] = np.kron(np.eye(2), np.tile(times, 2)[:, None])
        for height in heights:
            hem = np.c_[vertices[ends.ravel(), :2], np.full(ends.size, height)]
            (a, b), (c, d) = ends.T, len(vertices) + np.arange(ends.size).reshape(-1, 2).T
            vertices = np.vstack([vertices, hem])
            faces = np.vstack([faces, np.c_[b, a, c], np.c_[b, c, d]])
        self.rays, self.thickness = frame.rays(vertices, faces), (high - low).max()

    def _changes(
        self, low: Array, high: Array, axes: Integers, across: Array
    ) -> tuple[Integers, Array]:
        high[np.arange(len(high)), axes] = np.inf
        hits = self.rays.hits(low, high, axes, across)
        steps = hits.senses[:, None] * self._counts[hits.faces]
        sums = np.vstack([np.zeros(2, np.int64), np.cumsum(steps, axis=0)])
        counts = np.bincount(hits.rays)
        end = np.cumsum(counts)[hits.rays]
        below = sums[1:, 0] - sums[end - counts[hits.rays], 0]
        above = sums[end, 1] - sums[1:, 1]
        before = (below - steps[:, 0] > 0) & (above + steps[:, 1] <= 0)
        changed = before != ((below > 0) & (above <= 0))
        return hits.rays[changed], hits.heights[changed]

    @staticmethod
    def sheets(surface: Surface, low: Array, high: Array) -> Integers:
        """The faces over the box that are not upright, each anticlockwise from above."""
        low, high = np.array([[*low[:2] - 1, -np.inf]]), np.array([[*high[:2] + 1, np.inf]])
        faces = surface.faces[np.sort(surface._rays.tree.meeting(low, high).items)]
        shadows = normals(surface.vertices[faces])[:, 2]
        return np.where(shadows[:, None] < 0, faces[:, ::-1], faces)[shadows != 0]


def _rim(faces: Integers) -> tuple[Integers, Integers]:
    """The edges that do not cancel, and how many more times each is run forwards than back."""
    edges = Edges.of(faces)
    times = np.bincount(edges.of_side, np.where(edges.forward, 1, -1)).astype(np.int64)
    return edges.ends[times != 0], times[times != 0]
