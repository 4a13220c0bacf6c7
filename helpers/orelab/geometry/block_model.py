"""A grid of blocks together with a table of what is known about each."""

import copy
from typing import Any, Self

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_type
from orelab.core.values import settle
from orelab.geometry.coordinates import AXES, coordinate_frame, in_space
from orelab.geometry.targets import Blocks, Points, Support, Targets

SIZES = ("dx", "dy", "dz")


class BlockModel(Targets):
    """A grid, and a table with a row for each of its blocks or sub-blocks.

    Parameters
    ----------
    grid
        The parent blocks, upright or rotated.
    table
        What is known of the blocks. Rows with `x`, `y`, `z`, `dx`, `dy` and `dz` are sub-blocks.

    Examples
    --------
    >>> BlockModel(Blocks((0, 0), 10, (2, 1))).assign(density=2.7).table
          x    y    dx    dy  volume  parent  density
    0   5.0  5.0  10.0  10.0   100.0       0      2.7
    1  15.0  5.0  10.0  10.0   100.0       1      2.7
    """

    grid: Blocks
    _table: pd.DataFrame
    _parents: Integers  # Each row's position in the grid.

    def __init__(self, grid: Blocks, table: pd.DataFrame | None = None) -> None:
        require_type(grid, "grid", Blocks, "ol.Blocks")
        axes, names = list(AXES[: grid.dimension]), list(SIZES[: grid.dimension])
        given = grid.table if table is None else table
        centres = Points(given).coordinates
        parents = np.arange(len(grid)) if table is None else grid.holding(centres)
        sizes = np.broadcast_to(given[names] if names[0] in given else grid.size, centres.shape)
        geometry = coordinate_frame(centres, given.index).assign(
            **dict(zip(names, sizes.T.astype(float), strict=True)),
            volume=sizes.prod(axis=1),
            parent=grid.index[parents],
        )
        others = given.drop(columns=[*axes, *names, "volume", "parent"], errors="ignore")
        settle(self, grid=grid, index=given.index, coordinates=centres, _parents=parents)
        settle(self, _table=pd.concat([geometry, others], axis=1), supports=grid.supports)
        if (sizes != grid.size).any():
            distinct, numbers = np.unique(sizes, axis=0, return_inverse=True)
            supports = tuple(self._support_of(size) for size in distinct)
            settle(self, supports=supports, _sizes=numbers.ravel())

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block: its centre, its sizes, `volume`, `parent`, and all else known."""
        return self._table

    @property
    def has_sub_blocks(self) -> bool:
        """Whether any row is smaller than the grid's blocks."""
        return self._sizes is not None

    def assign(self, **columns: Any) -> Self:
        """A new block model with more columns, or other values in them.

        Parameters
        ----------
        **columns
            As for a DataFrame's `assign`.
        """
        changed = copy.copy(self)
        settle(changed, _table=self._table.assign(**columns))
        return changed

    def take(self, positions: Integers) -> Self:
        some = super().take(positions)
        settle(some, _table=self._table.iloc[positions], _parents=self._parents[positions])
        return some

    def parents(self) -> tuple[Blocks, Integers]:
        """The grid's blocks that hold these rows, and the position among them of each row's."""
        held, numbers = np.unique(self._parents, return_inverse=True)
        return self.grid.take(held), numbers

    def _support_of(self, size: Array) -> Support:
        grid, (offsets, shares) = self.grid, self.grid.supports[0]
        along_edges = offsets[:, : self.dimension] @ grid.axes.T
        return Support(in_space(grid.turned(along_edges * size / grid.size)), shares)

    def __repr__(self) -> str:
        return f"<BlockModel: {len(self):,} blocks>"


def table_of(blocks: pd.DataFrame | BlockModel) -> pd.DataFrame:
    """The table of a block model, for a function that also takes a plain frame of blocks."""
    return blocks.table if isinstance(blocks, BlockModel) else blocks
