"""All that a method needs for one search of some targets. It can be sent to another machine."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import number_column
from orelab.core.errors import InputError
from orelab.estimation.engine.near import Near, lengths, turned
from orelab.estimation.engine.neighbours import Bar, Neighbours, find_neighbours
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.search import AnySearch
from orelab.geometry.block_model import BlockModel
from orelab.geometry.orientations import Orientations, require_level
from orelab.geometry.rotation import rotation
from orelab.geometry.targets import Targets

_PIECE = 20_000
_MOST_REMEMBERED = 40_000_000  # Neighbours kept for other estimators, at 4 bytes each.


@dataclass(frozen=True)
class Scene:
    data: Data
    targets: Targets
    columns: Mapping[str, Array]  # The targets' values of what the method needs, such as a drift.
    barred: Integers | None = None
    axes: Array | None = None
    search: AnySearch = None
    searched: dict[Hashable, Any] | None = None

    def at(self, positions: Integers) -> Self:
        return replace(
            self,
            targets=self.targets.take(positions),
            columns={name: column[positions] for name, column in self.columns.items()},
            barred=None if self.barred is None else self.barred[positions],
            axes=None if self.axes is None else self.axes[positions],
        )

    def neighbours(self, data: Data) -> Neighbours:
        """The search, among the samples of the estimated grades or of a secondary variable."""
        bar = None
        if data.groups is not None and self.barred is not None:
            bar = Bar.of(data.groups, self.barred)
        if self.searched is None:
            return find_neighbours(data.samples, self.targets, self.search, bar, self.axes)
        inputs = data.samples.local, data.samples.of_row, self.targets.coordinates, self.axes
        key = self.search, *(None if each is None else hash(each.tobytes()) for each in inputs)
        if key in self.searched:
            return self.searched[key]
        found = find_neighbours(data.samples, self.targets, self.search, bar, self.axes)
        held = self.searched.get("held", 0) + found.width * len(self.targets)
        if held <= _MOST_REMEMBERED:
            self.searched.update({key: (found := _remembering(found)), "held": held})
        return found

    def near(self, neighbours: Neighbours, rows: slice) -> Near:
        """These targets' neighbours. Each reads the lowest cut whose reach it lies beyond."""
        near = Near.find(self.data.samples, self.targets, neighbours, rows)
        picks, lowest = near.samples, np.full(1, np.inf)
        for tier, (levels, reach) in enumerate(self.data.caps, 1):
            beyond = lengths(turned(near.frames(reach), near.lags)) > 1 + 1e-9
            cut = near.used & beyond & (levels[near.samples] < lowest)
            picks = np.where(cut, near.samples + tier * len(levels), picks)
            lowest = np.where(cut, levels[near.samples], lowest)
        return near._replace(picks=picks)


def _remembering(neighbours: Neighbours) -> Neighbours:
    tables: dict[tuple[int, int], Any] = {}

    def of(rows: slice) -> Integers:
        if (key := (rows.start, rows.stop)) not in tables:
            tables[key] = neighbours.of(rows).astype(np.int32)
        return tables[key]

    return neighbours._replace(of=of)


def set_scene(
    task: Task, data: Data, needed: Sequence[str], orientation: Orientations | None
) -> tuple[Scene, Integers | None]:
    """The scene, and for sub-blocks that take their parent's estimate, each one's parent in it.

    A parent has the mean drift of these sub-blocks, and the orientation of the largest.
    """
    targets = task.targets
    table = targets.table if needed else pd.DataFrame()
    columns = {name: number_column(table, name, "the targets") for name in needed}
    angles = None if orientation is None else _angles(orientation, task)
    parents = None
    if isinstance(targets, BlockModel) and targets.has_sub_blocks and task.call.from_parents:
        volumes, places = targets["volume"].to_numpy(), targets.coordinates
        targets, parents = targets.parents()
        columns = {name: _means(column, volumes, parents) for name, column in columns.items()}
        if angles is not None:  # Ties go by place, so that the order of the rows does not matter.
            order = np.lexsort((*places.T, -volumes.round(6), parents))
            angles = angles[order[np.searchsorted(parents[order], np.arange(len(targets)))]]
    axes = None if angles is None else _axes(angles)
    scene = Scene(data, targets.bare(), columns, task.barred, axes, searched=task.call.searched)
    return scene, parents


def _axes(angles: Array) -> Array:
    """A piece at a time, because the working takes several times the memory of the result."""
    axes = np.empty((len(angles), 3, 3))
    for start in range(0, len(angles), _PIECE):
        axes[start : start + _PIECE] = rotation(*angles[start : start + _PIECE].T)
    return axes


def _means(values: Array, volumes: Array, parents: Integers) -> Array:
    weights = volumes * np.isfinite(values)
    totals = np.bincount(parents, weights)
    return np.bincount(parents, weights * np.nan_to_num(values)) / np.where(totals, totals, np.nan)


def _angles(orientation: Orientations, task: Task) -> Array:
    """Only a selection from a block model can be expected to leave some of the labels unused."""
    by_label = not orientation.placed and not isinstance(task.targets, BlockModel)
    if by_label and not orientation.labels.isin(task.call.labels).all():
        raise InputError(
            "The orientations have labels that no target has, so they may have been made for other "
            "targets. Leave those rows out. Or give them x, y and z columns, so that each target, "
            "and each sample in a cross-validation, takes the nearest."
        )
    angles = orientation.at(task.targets.to_frame()).to_numpy()
    if task.targets.dimension == 2:
        require_level(angles)
    return angles
