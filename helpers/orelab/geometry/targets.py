"""What kriging estimates: points and blocks, and what they share with polygons."""

from __future__ import annotations

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    require_between,
    require_count,
    require_number,
    require_per_axis,
    require_positive,
)
from orelab.core.errors import InputError, counted
from orelab.core.values import literal, settle
from orelab.geometry.coordinates import AXES, coordinate_frame, in_space, read_coordinates
from orelab.geometry.rotation import rotation

MAX_BLOCKS = 50_000_000
MAX_POINTS = 200_000


class Support(NamedTuple):
    """The points that stand for a target: 3D offsets from its centre, and shares that sum to 1."""

    offsets: Array
    shares: Array


POINT = Support(np.zeros((1, 3)), np.ones(1))


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Targets:
    """Places to estimate, in order. Each is a centre, and a set of points around it.

    `Points`, `Blocks`, `Polygons` and `BlockModel` are all targets.

    Attributes
    ----------
    index
        The targets' labels, which an estimate takes as its index.
    coordinates
        The centres as an array, one to a row.
    supports
        The shapes of the targets, each as the offsets of its points from the centre and their
        shares. `support` gives that of one target.
    """

    index: pd.Index
    coordinates: Array  # The centres, one to a row.
    supports: tuple[Support, ...]  # One that all targets share, one for each, or one for each size.
    _sizes: Integers | None = None  # Each target's place in `supports`, if they come in sizes.
    _columns: pd.DataFrame | None = None  # What the frame that they came from had beside x, y, z.

    def __len__(self) -> int:
        return len(self.index)

    def __copy__(self) -> Self:
        same = object.__new__(type(self))
        vars(same).update(vars(self))
        return same

    @property
    def dimension(self) -> int:
        """2 for targets in a plane, and 3 for targets in space."""
        return self.coordinates.shape[1]

    @property
    def centres(self) -> Points:
        """The same places as Points, with the same other columns."""
        return Points(self.table)

    @property
    def table(self) -> pd.DataFrame:
        """The centres, and any other columns of the frame that the targets were made from."""
        frame = self.to_frame()
        return frame if self._columns is None else pd.concat([frame, self._columns], axis=1)

    def to_frame(self) -> pd.DataFrame:
        """The centres alone, without any other columns.

        Returns
        -------
        A frame of `x`, `y` and, in 3D, `z`, under the targets' labels.
        """
        return coordinate_frame(self.coordinates.copy(), self.index)

    def points_of(self, target: Any) -> pd.DataFrame:
        """The points that stand for one target.

        Parameters
        ----------
        target
            The target's label, as in the index of an estimate.

        Returns
        -------
        A row for each point, with its coordinates and its `share` of the target. The shares sum to
        1.
        """
        position = self.position(target)
        offsets, shares = self.support(position)
        points = self.coordinates[position] + offsets[:, : self.dimension]
        return coordinate_frame(points).assign(share=shares)

    def all_points(self) -> tuple[Array, csr_array]:
        """The points that stand for all the targets, and the means to average over them.

        Returns
        -------
        An array of x, y and z with a row for each point, in which z is 0 in 2D. Then a sparse
        matrix of targets by points: multiply values at the points by it to get each target's mean.
        """
        ends, centres = np.r_[0, np.cumsum(self._point_counts())], in_space(self.coordinates)
        points, shares = np.empty((ends[-1], 3)), np.empty(ends[-1])
        for run, support in self.runs(slice(None)):
            rows = ends[:-1][run, None] + np.arange(len(support.shares))
            points[rows], shares[rows] = centres[run, None] + support.offsets, support.shares
        return points, csr_array((shares, np.arange(len(points)), ends), (len(self), len(points)))

    def take(self, positions: Integers) -> Self:
        """Some of the targets, under their own labels.

        Parameters
        ----------
        positions
            Their places in the present order, counted from 0.

        Returns
        -------
        Targets of the same kind, in the order given.
        """
        some = copy.copy(self)
        settle(some, index=self.index[positions], coordinates=self.coordinates[positions])
        if self._columns is not None:
            settle(some, _columns=self._columns.iloc[positions])
        if self._sizes is not None:
            settle(some, _sizes=self._sizes[positions])
        elif len(self.supports) > 1:
            settle(some, supports=tuple(self.supports[at] for at in positions))
        return some

    def bare(self) -> Targets:
        """The same places and shapes, without a grid or any columns.

        Returns
        -------
        Targets that hold only what an estimate needs, so that they are cheap to send to a worker.
        """
        bare = object.__new__(Points if isinstance(self, Points) else Targets)
        settle(bare, index=self.index, coordinates=self.coordinates)
        settle(bare, supports=self.supports, _sizes=self._sizes)
        return bare

    def point_count(self) -> int:
        """How many points stand for all the targets together.

        Returns
        -------
        The number of points. The time that an estimate takes grows with it.
        """
        return int(self._point_counts().sum())

    def _point_counts(self) -> Integers:
        counts = np.array([len(support.shares) for support in self.supports])
        return np.broadcast_to(counts, len(self)) if self._sizes is None else counts[self._sizes]

    def position(self, label: Any) -> int:
        """Find one target in the order.

        Parameters
        ----------
        label
            The target's label, as in the index of an estimate.

        Returns
        -------
        Its place, counted from 0.
        """
        found = np.flatnonzero(self.index.to_flat_index().isin([label]))
        if len(found) != 1:
            raise InputError(
                f"target must be the label of one target, but {len(found)} have the label "
                f"{label!r}. The first labels are {self.index[:5].tolist()}."
            )
        return int(found[0])

    def support(self, position: int) -> Support:
        """The shape of one target.

        Parameters
        ----------
        position
            The target's place in the order, counted from 0.

        Returns
        -------
        The `offsets` in x, y and z from its centre to its points, and their `shares`, which sum to
        1.
        """
        if self._sizes is not None:
            return self.supports[self._sizes[position]]
        return self.supports[position if len(self.supports) > 1 else 0]

    def runs(self, rows: slice) -> Iterator[tuple[slice | Integers, Support]]:
        """Group the targets that have the same shape.

        Parameters
        ----------
        rows
            A slice of the targets to group.

        Returns
        -------
        For each group, its positions, counted from the start of the slice, and its shape, as
        `support` gives it.
        """
        if len(self.supports) == 1:
            yield slice(None), self.supports[0]
        elif self._sizes is None:
            for at, support in enumerate(self.supports[rows]):
                yield slice(at, at + 1), support
        else:
            order = np.argsort(sizes := self._sizes[rows], kind="stable")
            distinct, starts = np.unique(sizes[order], return_index=True)
            for size, run in zip(distinct, np.split(order, starts[1:]), strict=False):
                yield run, self.supports[size]

    def _place(self, frame: pd.DataFrame) -> None:
        """Take the centres, the labels and the other columns from a frame."""
        centres = _target_coordinates(frame)
        others = frame.drop(columns=list(AXES[: centres.shape[1]])).copy()
        settle(self, index=frame.index.copy(), coordinates=centres)
        settle(self, _columns=others if others.shape[1] else None)


class Points(Targets):
    """Places to estimate that have the size of a sample.

    Parameters
    ----------
    frame
        A row for each point, with `x`, `y` and, in 3D, `z`. Its other columns are kept in `table`,
        where an estimator can find a point's domain or drift.

    Examples
    --------
    >>> Points(pd.DataFrame({"x": [10, 20], "y": [5, 5]}))
    <Points: 2 in 2D>
    """

    def __init__(self, frame: pd.DataFrame) -> None:
        self._place(frame)
        settle(self, supports=(POINT,))

    def __repr__(self) -> str:
        return f"<Points: {len(self):,} in {self.dimension}D>"


class Blocks(Targets):
    """A regular grid of blocks, upright or rotated.

    The blocks are numbered from 0, with the first axis (x) running fastest, then the second (y),
    then the third (z). `Blocks.at` makes blocks that form no grid, and `ol.BlockModel` joins a grid
    to a table.

    The angles turn the grid about its corner, and are those of an `Ellipsoid`. For blocks that lie
    in a plane, give the plane's strike as `azimuth` and its dip as a positive `rake`: the sizes are
    then along the strike, up the dip and across. Centres are always in x, y and z.

    Parameters
    ----------
    corner
        The lower corner of the first block, as (x, y) or (x, y, z). It is not that block's centre.
    size
        The sides of a block along its own axes, in the unit of the coordinates: one length, or one
        for each axis.
    count
        The number of blocks along each axis, or one number for all.
    points
        How many points stand for a block along each axis: its grade is the mean over them. By
        default 4 × 4 in 2D, and 4 × 4 × 2 in 3D.
    azimuth
        The direction of the first axis, in degrees clockwise from north. The default, 90, is east,
        so that the axes are x, y and z. The second axis points to the left of the first.
    dip
        The slope of the first axis in degrees, negative downwards. Only in 3D.
    rake
        The turn of the other two axes about the first, in degrees. Only in 3D.

    Examples
    --------
    >>> grid = Blocks((0, 0), (10, 10), (3, 2))
    >>> grid
    Blocks((0, 0), (10, 10), (3, 2), points=(4, 4))
    >>> grid.to_frame().x.tolist()
    [5.0, 15.0, 25.0, 5.0, 15.0, 25.0]
    >>> Blocks((0, 0), (10, 2), (2, 1), azimuth=0).to_frame().to_numpy().tolist()
    [[-1.0, 5.0], [-1.0, 15.0]]
    """

    corner: tuple[float, ...] | None
    size: tuple[float, ...]
    count: tuple[int, ...] | None
    points: tuple[int, ...]
    azimuth: float
    dip: float
    rake: float

    def __init__(
        self,
        corner: Sequence[float],
        size: float | Sequence[float],
        count: int | Sequence[int],
        points: int | Sequence[int] | None = None,
        *,
        azimuth: float = 90,
        dip: float = 0,
        rake: float = 0,
    ) -> None:
        if np.shape(corner) not in [(2,), (3,)]:
            raise InputError(f"corner must be (x, y) or (x, y, z), not {corner!r}.")
        corner = require_per_axis(corner, len(corner), "corner", require_number)
        count = require_per_axis(count, len(corner), "count", require_count)
        if math.prod(count) > MAX_BLOCKS:
            raise InputError(
                f"count asks for {math.prod(count):,} blocks, and the limit is {MAX_BLOCKS:,}. "
                "Use a coarser grid, or Blocks.at for only the blocks that matter."
            )
        self._shape(len(corner), size, points, (azimuth, dip, rake))
        settle(self, corner=corner, count=count, index=pd.RangeIndex(math.prod(count)))
        self._lay_out()

    @classmethod
    def at(
        cls,
        frame: pd.DataFrame,
        size: float | Sequence[float],
        points: int | Sequence[int] | None = None,
        *,
        azimuth: float = 90,
        dip: float = 0,
        rake: float = 0,
    ) -> Blocks:
        """Blocks of one size, centred on the rows of a frame.

        Parameters
        ----------
        frame
            A row for each block, with its centre in `x`, `y` and, in 3D, `z`. Its other columns are
            kept in `table`, where an estimator can find a block's domain or drift.
        size
            The sides of a block along its own axes, in the unit of the coordinates: one length, or
            one for each axis.
        points
            How many points stand for a block along each axis: its grade is the mean over them. By
            default 4 × 4 in 2D, and 4 × 4 × 2 in 3D.
        azimuth, dip, rake
            The angles that turn each block about its centre, in degrees, as for `Blocks`. By
            default the blocks are upright.

        Returns
        -------
        The blocks, under the frame's labels. Their `corner` and `count` are None.

        Examples
        --------
        >>> Blocks.at(pd.DataFrame({"x": [10], "y": [5]}), (10, 10))
        <Blocks: 1 of size (10, 10), points=(4, 4)>
        """
        blocks = cls.__new__(cls)
        blocks._place(frame)
        blocks._shape(blocks.dimension, size, points, (azimuth, dip, rake))
        settle(blocks, corner=None, count=None)
        return blocks

    @property
    def volume(self) -> float:
        """The volume of one block; in 2D, its area."""
        return math.prod(self.size)

    @property
    def axes(self) -> Array:
        """Unit vectors along the blocks' edges, one to a row."""
        return rotation(self.azimuth, self.dip, self.rake)[: len(self.size), : len(self.size)]

    @property
    def angles(self) -> dict[str, float]:
        """The angles that differ from an upright grid's, by name. It is empty for such a grid."""
        upright = {"azimuth": 90, "dip": 0, "rake": 0}
        return {n: getattr(self, n) for n, angle in upright.items() if getattr(self, n) != angle}

    def turned(self, along_edges: Array) -> Array:
        """Turn offsets along the blocks' edges into offsets in x, y and z.

        Parameters
        ----------
        along_edges
            An array of offsets, one to a row, with a column for each of the blocks' axes.

        Returns
        -------
        The same offsets in x, y and, in 3D, z.
        """
        return along_edges @ self.axes if self.angles else along_edges

    def holding(self, places: Array) -> Integers:
        """Find the block of a regular grid that holds each place.

        Parameters
        ----------
        places
            An array of x, y and, in 3D, z, with a row for each place.

        Returns
        -------
        The position of each place's block, counted from 0, or -1 for a place outside the grid.
        """
        if not (self.corner and self.count):
            raise InputError("These blocks form no regular grid, which holding needs.")
        along = (self.axes / np.array(self.size)[:, None]) @ (places - self.corner).T
        position, inside = np.zeros(len(places)), np.ones(len(places), bool)
        for cells, count in zip(np.floor(along)[::-1], self.count[::-1], strict=True):
            position = position * count + cells
            inside &= (cells >= 0) & (cells < count)
        return np.where(inside, position, -1).astype(np.int64)

    def take(self, positions: Integers) -> Self:
        """Some of the blocks, under their own labels.

        Parameters
        ----------
        positions
            Their places in the present order, counted from 0.

        Returns
        -------
        Those blocks. They form no grid, so their `corner` and `count` are None.
        """
        some = super().take(positions)
        settle(some, corner=None, count=None)
        return some

    def __getstate__(self) -> dict[str, Any]:
        """Without a regular grid's centres, which every piece of a block model would carry."""
        return vars(self) | ({"coordinates": None} if self.count else {})

    def __setstate__(self, state: dict[str, Any]) -> None:
        settle(self, **state)
        if self.count:
            self._lay_out()

    def _lay_out(self) -> None:
        assert self.count
        along_edges = _cell_centres(self.count) * np.array(self.size)
        settle(self, coordinates=np.array(self.corner) + self.turned(along_edges))

    def _shape(self, dimension: int, size: Any, points: Any, angles: Sequence[float]) -> None:
        azimuth, dip, rake = angles
        settle(self, azimuth=require_number(azimuth, "azimuth"), rake=require_number(rake, "rake"))
        settle(self, dip=require_between(dip, "dip", -90, 90))
        if dimension == 2 and (dip or rake):
            raise InputError("Blocks in 2D have no dip or rake. Give three sizes for 3D.")
        size = require_per_axis(size, dimension, "size", require_positive)
        points = (4, 4, 2)[:dimension] if points is None else points
        points = require_per_axis(points, dimension, "points", require_count)
        if (total := math.prod(points)) > MAX_POINTS:
            raise InputError(f"points asks for {total:,} in a block; the limit is {MAX_POINTS:,}.")
        settle(self, size=size, points=points)
        offsets = self.turned((_cell_centres(points) / points - 0.5) * size)
        settle(self, supports=(Support(in_space(offsets), np.full(total, 1 / total)),))

    def __repr__(self) -> str:
        size = f"({', '.join(map(literal, self.size))})"
        rest = f"points={self.points}"
        rest += "".join(f", {name}={literal(angle)}" for name, angle in self.angles.items())
        if self.corner is None:
            return f"<Blocks: {len(self):,} of size {size}, {rest}>"
        corner = f"({', '.join(map(literal, self.corner))})"
        return f"Blocks({corner}, {size}, {self.count}, {rest})"


def _cell_centres(count: Sequence[int]) -> Array:
    """Centres of unit cells, x fastest."""
    return np.ascontiguousarray(np.indices(count[::-1]).reshape(len(count), -1)[::-1].T + 0.5)


def _target_coordinates(frame: pd.DataFrame) -> Array:
    coordinates = read_coordinates(frame, "the targets")
    if not len(coordinates):
        raise InputError("There are no targets: the frame has no rows.")
    if len(bad := frame.index[np.flatnonzero(~np.isfinite(coordinates).all(axis=1))]):
        raise InputError(
            f"A coordinate is missing or infinite in {counted(len(bad), 'target')}, first in "
            f"row {bad[0]}. Drop those rows, or fill them in."
        )
    return coordinates
