"""Cutting boxes into smaller ones along walls, all in the grid's own axes.

A box that a wall passes through is divided into columns, along the axis that meets its walls most
squarely. Each column is then cut where the walls are, and not at a fixed step. That keeps the
volume of a sheet that is thinner than the step, which a test of centres would double or miss.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, counted
from orelab.geometry._clipping import shadows_within, volumes_within
from orelab.geometry._layering import boxes_of_blocks, layers_of_columns, runs_of_rays
from orelab.geometry._walls import Wall

MAX_SUB_BLOCKS = 10_000_000
DROPPED = -1  # The label of what is left out of the model.

_BOXES_AT_ONCE, _CLIPPED_AT_ONCE, _RAYS_AT_ONCE = 20_000, 4096, 65_536
# The rays in a column. It takes many to measure a thin solid from its edge, as where veins cross.
_FEW, _MANY = 16, 128
# The rays form a lattice, with no two in line. These steps never bring it back to one place.
_LATTICE = 1, 27
_STEPS = np.array([(0.75488, 0.56984), (0.41421, 0.73205)])


class Boxes(NamedTuple):
    low: Array
    high: Array
    filled: Array  # The share of each that is rock.

    def some(self, rows: Integers | slice) -> "Boxes":
        return Boxes(self.low[rows], self.high[rows], self.filled[rows])

    @property
    def volumes(self) -> Array:
        return (self.high - self.low).prod(axis=1) * self.filled


class Pieces(NamedTuple):
    boxes: Integers  # The box that each came from.
    labels: Integers
    centres: Array
    sizes: Array


class Cutter:
    """Some boxes, and which walls pass through each. `cell` is a column's size on each axis."""

    def __init__(self, boxes: Boxes, walls: Sequence[Wall], cell: Array) -> None:
        self._boxes, self._walls, self._cell = boxes, walls, cell
        self._step = 10 ** (np.floor(np.log10(cell.min())) - 4)  # Cuts are rounded to this.
        found = run_chunks(self._survey, len(boxes.low), _BOXES_AT_ONCE, "Finding the walls")
        joined = map(np.concatenate, zip(*found, strict=True))
        self.crossed, self._inside, self._axes, self._rays = joined

    def _survey(self, rows: slice) -> tuple[Mask, Mask, Integers, Integers]:
        """The walls that cross each box, its centre's side of each, and its axis and rays."""
        low, high, _ = self._boxes.some(rows)
        crossed, inside = np.zeros((2, len(low), len(self._walls)), bool)
        centres, facing = (low + high) / 2, np.zeros((len(low), 3))
        upright, margin = np.full(len(low), 2, np.int64), self._step / 4
        glancing = np.zeros((len(low), 3), bool)
        for number, wall in enumerate(self._walls):
            shadows = shadows_within(wall.rays, low + margin, high - margin)
            crossed[:, number] = shadows.any(axis=1)
            inside[:, number] = wall.passages(centres, centres, upright, centres[:, None, :2])[0]
            facing += shadows / wall.thickness
            if wall.thickness < self._cell.max():
                glancing |= shadows < shadows.max(axis=1, keepdims=True) / 2
        # At 45° rounding must not choose, or a sheet would change its axis from block to block.
        axes = (facing * [1, 1.001, 1.002]).argmax(axis=1)
        return crossed, inside, axes, np.where(glancing[np.arange(len(low)), axes], _MANY, _FEW)

    def exact_volume(self, number: int) -> float:
        """How much of a solid is in the boxes, by clipping its triangles and with no rays."""
        boxes, rays = (
            self._boxes.some(np.flatnonzero(self.crossed[:, number])),
            self._walls[number].rays,
        )

        def part(rows: slice) -> float:
            low, high, filled = boxes.some(rows)
            return float(volumes_within(rays, low, high) @ filled)

        whole = self._boxes.some(np.flatnonzero(self._inside[:, number] & ~self.crossed[:, number]))
        parts = run_chunks(part, len(boxes.low), _CLIPPED_AT_ONCE, "Checking the volume")
        return float(whole.volumes.sum()) + sum(parts)

    def cut(self, claims: Integers) -> tuple[Pieces, Array]:
        """The pieces in the order of their boxes, and the volume that each claim lost to each.

        The claims are those of `runs_of_rays`.
        """
        crossed = np.asarray(self.crossed.any(axis=1))
        rows = np.flatnonzero(crossed)
        parts, columns = [self._whole(np.flatnonzero(~crossed), claims)], self._counts(rows).prod(1)
        _require_few(2 * int(columns.sum()), len(rows))
        for rays in np.unique(self._rays[rows]):
            some = rows[(alike := self._rays[rows] == rays)]
            size = max(1, int(_RAYS_AT_ONCE / rays / columns[alike].mean()))
            parts += run_chunks(partial(self._divided, some, claims), len(some), size, "Splitting")
        pieces = Pieces(*map(np.concatenate, zip(*(each for each, _ in parts), strict=True)))
        order = np.argsort(pieces.boxes, kind="stable")
        order = order[pieces.labels[order] != DROPPED]
        _require_few(int(crossed[pieces.boxes[order]].sum()), len(rows))
        return Pieces(*(each[order] for each in pieces)), np.sum([t for _, t in parts], axis=0)

    def _whole(self, rows: Integers, claims: Integers) -> tuple[Pieces, Array]:
        boxes, count = self._boxes.some(rows), len(claims)
        holds = np.c_[
            self._inside[rows][:, claims[:-1, 0]] == claims[:-1, 1], np.ones(len(rows), bool)
        ]
        winners, volumes = holds.argmax(axis=1), boxes.volumes
        tally = np.array([np.bincount(winners[own], volumes[own], count) for own in holds.T], float)
        centres, sizes = (boxes.low + boxes.high) / 2, boxes.high - boxes.low
        return Pieces(rows, claims[winners, 2], centres, sizes), tally

    def _turns(self, rows: Integers) -> Integers:
        """For each box, the two axes across its columns and the one along them."""
        return (self._axes[rows, None] + [1, 2, 0]) % 3

    def _counts(self, rows: Integers) -> Integers:
        low, high, _ = self._boxes.some(rows)
        counts = np.floor((high - low) / self._cell + 0.499).clip(min=1).astype(np.int64)
        return np.take_along_axis(counts, self._turns(rows)[:, :2], axis=1)

    def _divided(self, rows: Integers, claims: Integers, some: slice) -> tuple[Pieces, Array]:
        rows = rows[some]
        turns, counts, boxes = self._turns(rows), self._counts(rows), self._boxes.some(rows)
        low, high = (np.take_along_axis(each, turns, axis=1) for each in boxes[:2])
        sides = (high - low) / np.c_[counts, np.ones(len(rows))]
        box = np.repeat(np.arange(len(rows)), counts.prod(axis=1))
        v, u = np.divmod(np.arange(len(box)) - np.searchsorted(box, box), counts[box, 0])
        corners = low[box] + np.c_[u, v, 0 * u] * sides[box]
        areas = sides[box, :2].prod(axis=1) * boxes.filled[box]
        passed = self._passages(rows[box], corners, sides[box])
        starts, labels, ends, tally = runs_of_rays(*passed, sides[box, 2], areas, claims)
        reaches = self._cell[turns[:, 2]]
        layers = layers_of_columns(starts, labels, ends, 1.01 * reaches[box])
        found, spans = boxes_of_blocks(*layers, counts, 0.501 * reaches)
        box = found[:, 0]
        spans = self._rounded(spans, sides[box, 2:])
        sizes = np.c_[found[:, 4:] * sides[box, :2], spans[:, 1] - spans[:, 0]]
        centres = low[box] + np.c_[found[:, 2:4] * sides[box, :2], spans[:, 0]] + sizes / 2
        pieces = rows[box], found[:, 1], *(_unturned(a, turns[box]) for a in (centres, sizes))
        return Pieces(*(each[sizes[:, 2] > 0] for each in pieces)), tally

    def _rounded(self, cuts: Array, lengths: Array) -> Array:
        rounded = np.round(cuts / self._step) * self._step
        return np.where(np.maximum(rounded, cuts) > lengths - self._step / 2, lengths, rounded)

    def _passages(
        self, rows: Integers, corners: Array, sides: Array
    ) -> tuple[Mask, Integers, Array]:
        """Where each column's rays start, and the walls that they pass, in order."""
        turns, each = self._turns(rows), self._rays[rows[0]]
        spots = _spots((corners / self._cell[turns])[:, :2], each)
        across = corners[:, None, :2] + sides[:, None, :2] * spots
        low, high = _unturned(corners, turns), _unturned(corners + sides, turns)
        inside = np.repeat(self._inside[rows, None], each, axis=1)
        changes, distances = [], []
        for number in np.flatnonzero((crossed := self.crossed[rows]).any(axis=0)).tolist():
            own = np.flatnonzero(crossed[:, number])
            begun, rays, far = self._walls[number].passages(
                low[own], high[own], turns[own, 2], across[own]
            )
            inside[own, :, number] = begun.reshape(-1, each)
            changes.append(
                np.c_[own[rays // each] * each + rays % each, np.full(len(rays), number)]
            )
            distances.append(far)
        change, far = np.vstack(changes), np.concatenate(distances)
        order = np.argsort(change[:, 0] + far / (2 * sides[:, 2].max()), kind="stable")
        return inside.reshape(-1, len(self._walls)), change[order], far[order]


def _spots(cells: Array, count: int) -> Array:
    """Where the rays are in each column, as shares of its width.

    They come in opposite pairs, so that a plane wall is exact. They shift from each column to the
    next, so that no wall that runs along the grid is always met early or always late.
    """
    lattice = np.outer(np.arange(count // 2), _LATTICE) / (count // 2)
    half = (lattice + (np.round(2 * cells) @ _STEPS + 0.03)[:, None]) % 1
    return np.concatenate([half, 1 - half], axis=1)


def _unturned(values: Array, turns: Integers) -> Array:
    result = np.empty_like(values)
    np.put_along_axis(result, turns, values, axis=1)
    return result


def _require_few(count: int, crossed: int) -> None:
    if count > MAX_SUB_BLOCKS:
        raise InputError(
            f"Walls pass through {counted(crossed, 'block')}, which could make {count:,} "
            f"sub-blocks, and the limit is {MAX_SUB_BLOCKS:,}. Give a larger smallest: twice the "
            "size makes about a quarter as many. Or split a part of the model at a time."
        )
