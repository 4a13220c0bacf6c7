"""A grid of blocks together with a table of what is known about each."""

from __future__ import annotations

import copy
import html
import os
from collections.abc import Hashable, Mapping, Sequence
from types import ModuleType
from typing import TYPE_CHECKING, Any, NoReturn, Self, overload

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_choice, require_type
from orelab.core.errors import InputError, counted, listed
from orelab.core.values import literal, settle
from orelab.geometry._fitting import fitted
from orelab.geometry._ledger import Ledger
from orelab.geometry._reblocking import coarser, merged
from orelab.geometry._sub_supports import supports_by_size
from orelab.geometry.coordinates import AXES, SIZES, coordinate_frame
from orelab.geometry.targets import Blocks, Targets

if TYPE_CHECKING:
    from orelab.geometry.surfaces import Surface

__all__ = ["GEOMETRY", "SIZES", "BlockModel", "table_of"]

GEOMETRY = (*AXES, *SIZES, "volume", "parent")


class BlockModel(Targets):
    """A grid, and a table with a row for each of its blocks or sub-blocks.

    `blocks["au"]` is a column, `blocks[mask]` is a block model of the rows where the mask is true,
    and `len(blocks)` counts the rows. A block model never changes: its methods return new ones.

    Parameters
    ----------
    grid
        The parent blocks, as `ol.Blocks`: 2D or 3D, upright or rotated. The columns of the frame
        that `Blocks.at` was given go into the table.
    table
        What is known of all the blocks, or of some. By default there is a row for every block.
        Rows with `x`, `y` and, in 3D, `z` are placed by these centres, which may be out by 1 % of
        a block's side. Rows without them are matched to the grid by label. Rows whose `dx`, `dy`
        and `dz` are less than the grid's size are sub-blocks: each must lie within one block, and
        they must not overlap. Give a `volume` only if some blocks are partly filled.

    Attributes
    ----------
    grid
        The parent blocks, including any that have no row.

    Examples
    --------
    >>> blocks = BlockModel(Blocks((0, 0), 10, (2, 1))).assign(au=[0.4, 2.5])
    >>> blocks.table
          x    y    dx    dy  volume  parent   au
    0   5.0  5.0  10.0  10.0   100.0       0  0.4
    1  15.0  5.0  10.0  10.0   100.0       1  2.5
    >>> blocks[blocks["au"] > 1]
    <BlockModel: 1 block of 10 × 10, in a grid of 2 × 1; columns 'au'>
    """

    grid: Blocks
    _table: pd.DataFrame
    _parents: Integers  # Each row's position in the grid.
    _ledgers: tuple[Ledger, ...] = ()  # One for each column that a split has filled.

    def __init__(self, grid: Blocks, table: pd.DataFrame | None = None) -> None:
        require_type(grid, "grid", Blocks, "ol.Blocks")
        given = grid.table if table is None else table
        require_type(given, "table", pd.DataFrame, "a pandas DataFrame")
        parents, centres, sizes, volumes = fitted(grid, given)
        index = given.index.copy()
        geometry = coordinate_frame(centres.copy(), index).assign(
            **dict(zip(SIZES, sizes.T, strict=False)),
            volume=volumes,
            parent=grid.index.to_flat_index()[parents],
        )
        if "parent" in given and "dx" not in given and (given.parent != geometry.parent).any():
            raise InputError(
                "A block model's column 'parent' holds the label of each row's block in the grid, "
                "and the table's holds something else. Rename it."
            )
        parts = [geometry, given.drop(columns=list(GEOMETRY), errors="ignore").copy()]
        if grid._columns is not None:
            inherited = grid._columns.drop(columns=[*GEOMETRY, *given.columns], errors="ignore")
            parts.append(inherited.iloc[parents].set_axis(index))
            settle(grid := copy.copy(grid), _columns=None)  # Or they could go stale there.
        settle(self, grid=grid, index=index, coordinates=centres, _parents=parents)
        settle(self, _table=pd.concat([part for part in parts if part.shape[1]], axis=1))
        self._table.attrs = copy.deepcopy(given.attrs)
        self._group_by_size(sizes)

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        *,
        sheet: str | int | None = None,
        encoding: str | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        grid: Blocks | Mapping[str, Any] | None = None,
        columns: Mapping[str, str | None] | None = None,
        layer: str | None = None,
        fastest: str | None = None,
        **options: Any,
    ) -> BlockModel:
        """Read a block model from a CSV file, a workbook or an OMF file.

        A table that `write` made carries its grid, and may have been sorted, cut down or given more
        columns since. Another program's table needs the centres of the blocks, and their sizes if
        there are sub-blocks. Its grid is then inferred, with a warning that shows it.

        Parameters
        ----------
        path
            The file.
        sheet
            A workbook's sheet, by name or by number from 0. By default, the first with a table.
        encoding
            The text's encoding, such as "cp1251", if it is neither Unicode nor Western.
        delimiter
            The character between fields. By default it is found from the file.
        decimal
            "." or ",". By default it is found from the numbers.
        grid
            For another program's table, the parent blocks as `ol.Blocks`. Or a dict of those of its
            arguments that you know, as in `{"size": (20, 20, 10), "azimuth": 30}`. A rotated model
            needs its angles.
        columns
            For such a table, the column for any of "x", "y", "z", "dx", "dy" and "dz" that is not
            recognised, as in `{"dx": "width"}`.
        layer
            The name of the volume, if an OMF file has several.
        fastest
            "x" or "z": the axis along which the values of another program's OMF volume run first.
            By default it is judged from the values, with a warning.
        **options
            For another program's table, the other options of `ol.read_table`, such as `header` or
            `replace={-1: None}`.

        Returns
        -------
        The block model. If `write` made the file, it has its labels and its columns' types again.
        The rows of another program's table are labelled by their numbers in the file.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> blocks = BlockModel(Blocks((0, 0), 10, (2, 1), azimuth=30)).assign(rock=["001", "NA"])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     blocks.write(path := pathlib.Path(folder, "model.csv"))
        ...     again = BlockModel.read(path)
        >>> again.grid, again["rock"].tolist()
        (Blocks((0, 0), (10, 10), (2, 1), points=(4, 4), azimuth=30), ['001', 'NA'])
        """
        reading = {"sheet": sheet, "encoding": encoding, "delimiter": delimiter, "decimal": decimal}
        return _files().read_blocks(
            path, **reading, grid=grid, columns=columns, layer=layer, fastest=fastest, **options
        )

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the block model to a file, in the format that the path's ending names.

        Parameters
        ----------
        path
            A .csv or .xlsx file is a plain table, with the grid's definition in its last columns,
            and `BlockModel.read` reads it back. So it does an .omf file, which is for mining
            programs. That format has no sub-blocks, so they become points, with a warning. A .vtk
            file is for a 3D viewer such as ParaView, and a .dat or .gslib file is for GSLIB. A file
            that is already there is replaced.
        """
        _files().write_blocks(self, path)

    @property
    def table(self) -> pd.DataFrame:
        """A row for each block or sub-block, with its geometry and all else that is known of it.

        To add or change a column, use `assign`.

        Returns
        -------
        x, y, z
            The centre. There is no `z` in 2D.
        dx, dy, dz
            The lengths of the sides, along the grid's own axes.
        volume
            The filled volume, or in 2D the area. It is the product of the sides, unless the block
            is only partly filled.
        parent
            The label of the grid's block that holds the row.
        """
        return self._table.copy(deep=False)

    @property
    def has_sub_blocks(self) -> bool:
        """Whether any row is smaller than the grid's blocks."""
        return self._sizes is not None

    def assign(self, /, **columns: Any) -> Self:
        """A new block model with more columns, or with other values in some.

        Parameters
        ----------
        **columns
            Each is one value for all rows, a list in the rows' order, a Series that is matched by
            label, or a function of the table. The centres, sizes, `volume` and `parent` cannot be
            assigned.

        Returns
        -------
        The new block model. This one stays as it was.

        Examples
        --------
        >>> blocks = BlockModel(Blocks((0, 0, 0), 10, (2, 1, 1)))
        >>> blocks.assign(density=2.7, tonnes=lambda t: t.volume * t.density)["tonnes"].tolist()
        [2700.0, 2700.0]
        """
        if fixed := [name for name in columns if name in GEOMETRY]:
            raise InputError(
                f"The grid fixes {listed(fixed)}, so assign cannot. Choose another name, or make a "
                "new ol.BlockModel(grid, table) from a changed table."
            )
        table = self.table
        for name, given in columns.items():
            values = given(table) if callable(given) else given
            if isinstance(values, pd.Series) and not values.index.equals(self.index):
                _require_matchable(values.index, self.index, name)
            try:
                table[name] = values
            except ValueError as error:
                raise InputError(
                    f"{name} must be one value, or one for each of the "
                    f"{counted(len(self), 'row')}: {error}."
                ) from None
        changed = copy.copy(self)
        settle(changed, _table=table)
        return changed

    def drop(self, columns: str | list[str]) -> Self:
        """A new block model without some columns.

        Parameters
        ----------
        columns
            A column's name, or a list of names. The centres, sizes, `volume` and `parent` stay.

        Returns
        -------
        The new block model. This one stays as it was.
        """
        for name in (names := [columns] if isinstance(columns, str) else list(columns)):
            self._require_column(name)
            if name in GEOMETRY:
                raise InputError(f"The grid fixes '{name}', so it cannot be dropped.")
        changed = copy.copy(self)
        settle(changed, _table=self._table.drop(columns=names))
        return changed

    def query(self, expression: str) -> Self:
        """The rows for which a condition on the columns is true.

        Parameters
        ----------
        expression
            The condition, as for a DataFrame's `query`. `@cutoff` stands for your variable
            `cutoff`.

        Returns
        -------
        A block model of those rows, on the same grid and under the same labels. It may be empty.

        Examples
        --------
        >>> blocks = BlockModel(Blocks((0, 0), 10, (3, 1))).assign(au=[0.4, 2.5, 1.2])
        >>> blocks.query("au > 1 and x < 20")["au"].tolist()
        [2.5]
        """
        require_type(expression, "expression", str, "a text such as 'au > 1'")
        try:
            mask = self.table.eval(expression, level=1)
        except (NameError, SyntaxError, TypeError, ValueError) as error:
            raise InputError(
                f"Cannot work out {expression!r}: {error}. The columns are "
                f"{listed(self._table.columns)}."
            ) from None
        if not isinstance(mask, pd.Series) or mask.dtype.kind != "b":
            raise InputError(f"{expression!r} must be true or false for each row, as 'au > 1' is.")
        return self._where(mask)

    def take(self, positions: Integers) -> Self:
        """Some of the rows, on the same grid and under their own labels.

        Parameters
        ----------
        positions
            Their places in the present order, counted from 0.

        Returns
        -------
        A block model of those rows.
        """
        some = super().take(positions)
        settle(some, _table=self._table.iloc[positions], _parents=self._parents[positions])
        if some._sizes is not None and not some._sizes.any():
            settle(some, supports=self.grid.supports, _sizes=None)
        return some

    def parents(self) -> tuple[Blocks, Integers]:
        """The grid's blocks that hold these rows.

        Returns
        -------
        Those blocks, in the grid's order, and for each row the position of its parent among them.
        """
        held, numbers = np.unique(self._parents, return_inverse=True)
        return self.grid.take(held), numbers

    def reblock(
        self,
        size: float | Sequence[float] | None = None,
        *,
        density: str | None = None,
        by: str | None = "domain",
        how: Mapping[Any, str] | None = None,
    ) -> BlockModel:
        """Merge the rows into whole parent blocks or larger ones, keeping volume, tonnes and metal.

        Grades are averaged by mass. A row's mass is its `tonnes`, if there is such a column.
        Otherwise it is its volume times its density and, in 2D, its `thickness`, as far as the
        table has those. Density and thickness are averaged by volume. Columns whose names end in
        `tonnes` or `metal` are added up. A code takes the value that has most volume, and a status
        is "ok" if that of any part is.

        A part with no grade counts as barren, with a warning, so that no metal is invented. A block
        with no grade in any part has none. Variances, slopes, counts of samples and the like do not
        follow from those of the parts, so they are left out, with a warning.

        Parameters
        ----------
        size
            The sides of the new blocks, as one length or one for each axis. Each must be a whole
            multiple of the grid's. The new grid keeps the corner and the angles. By default the
            sub-blocks are merged into their parents.
        density
            The name of the column of densities. By default it is `density`, if there is one.
        by
            The column of domains. If the table has it, each domain's share of a block's filled
            volume is added, in a column such as `domain_share_lode`. None adds no shares.
        how
            Your own rule for some columns, as in `{"profit": "sum"}`: "mass" or "volume" for a
            mean weighted by it, "sum", "largest" for the value with most volume, or "drop".

        Returns
        -------
        A block model with a row for each new block that holds any of the rows, under its label in
        the grid. Its `volume` is that of those rows, so it is less than the product of its sides
        where they do not fill it.

        Examples
        --------
        >>> blocks = BlockModel(Blocks((0, 0), 10, (2, 1))).assign(au=[1.0, 6.0], density=[3, 2])
        >>> blocks.reblock((20, 10)).table
              x    y    dx    dy  volume  parent   au  density
        0  10.0  5.0  20.0  10.0   200.0       0  3.0      2.5
        """
        if by not in (None, "domain"):
            self._require_column(by)
        grid, parents = self.grid, self._parents
        if size is not None:
            grid, parents = coarser(grid, size, parents)
        held, groups = np.unique(parents, return_inverse=True)
        table = merged(self._table, groups, density, by, {} if how is None else how)
        centres = coordinate_frame(grid.coordinates[held])
        table = pd.concat([centres, table], axis=1).set_axis(grid.index[held])
        table.attrs = self._table.attrs
        settle(result := BlockModel(grid, table), _ledgers=self._ledgers)
        return result

    def split(
        self,
        domains: Mapping[Any, Any] | None = None,
        *,
        below: Surface | None = None,
        smallest: float | Sequence[float] | None = None,
        by: str = "domain",
        rest: Hashable = "waste",
        proportions: bool = False,
        totals: str | Sequence[str] = (),
    ) -> BlockModel:
        """Divide the blocks among solids and surfaces, so that each row is in one domain.

        A block that a wall passes through is divided into columns that cross the wall. Each column
        is cut where the wall is, so even a very thin solid keeps its volume. Columns that are
        nearly alike are then merged. `volumes` compares the result with the solids.

        Make every split before any that gives proportions, and before `reblock`. A block with
        shares of several domains does not record where each lies, so cutting it gives a warning, or
        an error if such blocks hold over a tenth of a domain.

        Parameters
        ----------
        domains
            A dict of each domain's name and where it is: an `ol.Solid`, one side of a surface such
            as `contact.above` or `contact.below`, or a list of these. Where domains overlap, the
            first wins. Without domains, the blocks are only cut off at the ground.
        below
            The ground, as an `ol.Surface`. All that is above it is left out. Blocks that it does
            not cover are kept, with a warning.
        smallest
            The least width of a sub-block along a wall: one length, or one for each of the grid's
            axes. By default it is a quarter of the parent. A length that does not divide the parent
            is raised to the next that does. Across a wall a sub-block can be thinner.
        by
            The name of the new column, which replaces any of that name. To split again by other
            domains, such as the weathering, give another name.
        rest
            The name for rock that is in none of the domains. None leaves that rock out. A domain
            of this name, such as a barren dyke, joins it, and has no row in `volumes`.
        proportions
            True keeps each block whole, with each domain's share of its rock in a column such as
            `domain_share_lode`. Its `volume` is then that of the rock, and `by` is its main domain.
        totals
            Other columns that hold amounts, such as a profit. Each part gets its share of these, as
            it does of columns whose names end in `tonnes`, `metal`, `ounces`, `volume` or `area`.
            Every other column is copied.

        Returns
        -------
        A block model on the same grid. Sub-blocks are numbered afresh from 0, and `parent` has the
        label of each one's block in the grid. With proportions the rows keep their labels.

        Examples
        --------
        >>> import orelab as ol
        >>> outline = [(0, 2), (10, 2), (10, 2.5), (0, 2.5)]
        >>> seam = ol.Solid.from_sections({0: outline, 10: outline})
        >>> ground = ol.Surface.from_grid([0, 10], [0, 10], [[8, 8], [8, 8]])
        >>> block = BlockModel(Blocks((0, 0, 0), 10, 1))
        >>> block.split({"seam": seam}, below=ground)[["z", "dz", "volume", "domain"]]
              z   dz  volume domain
        0  1.00  2.0   200.0  waste
        1  2.25  0.5    50.0   seam
        2  5.25  5.5   550.0  waste
        """
        from orelab.geometry._splitting import split  # Solids import this module.

        domains = {} if domains is None else domains
        return split(self, domains, below, smallest, by, rest, proportions, totals)

    def deplete(
        self,
        mined: Any,
        *,
        smallest: float | Sequence[float] | None = None,
        keep: str = "remaining",
        totals: str | Sequence[str] = (),
    ) -> BlockModel:
        """Take out the rock that has been mined, cutting the blocks at the edge of the workings.

        Deplete sub-blocks, not proportions or the result of `reblock`. A block with shares of
        several domains does not record where its ore lies, so cutting it gives a warning, or an
        error if such blocks hold over a tenth of a domain.

        Parameters
        ----------
        mined
            An `ol.Solid`, such as a stope. Or the `ol.Surface` of a pit, above which all is mined,
            and beyond whose edge nothing is. Or a list of these, which may overlap.
        smallest, totals
            As for `split`.
        keep
            "remaining" for the rock that is left, "mined" for the rock that was taken, or "both"
            for all of it, with a column `mined` of True and False.

        Returns
        -------
        A block model of sub-blocks, numbered afresh. Each has the grades of the row that it came
        from, and its share of the tonnes.

        Examples
        --------
        >>> import orelab as ol
        >>> pit = ol.Surface.from_grid([0, 10], [0, 10], [[6, 6], [6, 6]])
        >>> blocks = BlockModel(Blocks((0, 0, 0), 10, (2, 1, 1))).assign(tonnes=2700)
        >>> blocks.deplete(pit)["tonnes"].round(6).tolist()
        [1620.0, 2700.0]
        """
        from orelab.geometry._splitting import deplete  # Solids import this module.

        require_choice(keep, "keep", ("remaining", "mined", "both"))
        return deplete(self, mined, smallest, keep, totals)

    def volumes(self, by: str = "domain") -> pd.DataFrame:
        """Compare each solid that the model was split by with the blocks that stand for it.

        Parameters
        ----------
        by
            The column that the split filled.

        Returns
        -------
        A row for each domain that was given as solids. The first column is the sum of the others.

        solid
            The solid's exact volume.
        blocks
            The volume that this model's rows have in the domain now.
        outside
            The part of the solid that was in no block: beyond the grid, or where it had no rows.
        above_ground
            The part that was left out for being above the ground.
        overlap
            The part that an earlier domain took, or that two of the domain's own solids share.
        removed_since
            What the domain has lost since the split, as by `deplete`, `query` or new codes.
        unexplained
            The error of the sub-blocks. `split` warns if it is over 1 %.

        Examples
        --------
        >>> import orelab as ol
        >>> outline = [(0, 2), (15, 2), (15, 4), (0, 4)]
        >>> seam = ol.Solid.from_sections({0: outline, 10: outline})
        >>> blocks = BlockModel(Blocks((0, 0, 0), 10, 1)).split({"seam": seam})
        >>> blocks.volumes().round(6).loc["seam", ["solid", "blocks", "outside"]].tolist()
        [300.0, 200.0, 100.0]
        """
        for ledger in self._ledgers:
            if ledger.by == by:
                return ledger.report(self._table)
        done = listed(ledger.by for ledger in self._ledgers)
        raise InputError(
            f"This model has no record of a split into the column '{by}'"
            + (f", only into {done}." if done else ". A file does not keep one, so split it again.")
        )

    def _with_rows(self, table: pd.DataFrame, rows: Integers) -> Self:
        """A model of parts of these rows, which are known to fit and so are not checked."""
        model = copy.copy(self)
        settle(model, _table=table, index=table.index, _parents=self._parents[rows])
        settle(model, coordinates=np.array(table[list(AXES)], order="C"))
        model._group_by_size(table[list(SIZES)].to_numpy())
        return model

    def _with_ledger(self, ledger: Ledger) -> Self:
        others = (each for each in self._ledgers if each.by != ledger.by)
        settle(model := copy.copy(self), _ledgers=(*others, ledger))
        return model

    @overload
    def __getitem__(self, key: str | int) -> pd.Series[Any]: ...
    @overload
    def __getitem__(self, key: list[str]) -> pd.DataFrame: ...
    @overload
    def __getitem__(self, key: pd.Series[bool] | Mask | slice) -> Self: ...
    def __getitem__(self, key: Any) -> Any:
        """A column by its name, a frame by a list of names, or a block model by a mask or slice."""
        if isinstance(key, slice):
            return self.take(np.arange(len(self))[key])
        if isinstance(key, Hashable):
            self._require_column(key)
        elif isinstance(key, list) and not any(isinstance(each, bool | np.bool_) for each in key):
            for name in key:
                self._require_column(name)
        else:
            return self._where(key)
        return self._table[key].copy()

    def __setitem__(self, name: str, values: Any) -> NoReturn:
        raise InputError(
            "A block model does not change. For one with a new column, write "
            f"blocks = blocks.assign({name if isinstance(name, str) else 'name'}=...)."
        )

    def __contains__(self, name: Hashable) -> bool:
        return name in self._table.columns

    def _require_column(self, name: Any) -> None:
        if name not in self:
            raise InputError(
                f"There is no column {name!r} in the blocks. The columns are "
                f"{listed(self._table.columns)}."
            )

    def _where(self, mask: Any) -> Self:
        if isinstance(mask, pd.Series):
            if not mask.index.equals(self.index):
                if not (mask.index.is_unique and self.index.isin(mask.index).all()):
                    raise InputError("The mask is a Series, so it needs each block's label once.")
                mask = mask.reindex(self.index)
            mask = mask.to_numpy(bool, na_value=False) if mask.dtype.kind == "b" else mask
        mask = np.asarray(mask)
        if mask.dtype != bool or mask.shape != (len(self),):
            raise InputError(
                f"A mask must be True or False for each of the {counted(len(self), 'row')}, as "
                "blocks['au'] > 1 is. For rows by position, use take."
            )
        return self.take(np.flatnonzero(mask))

    def _group_by_size(self, sizes: Array) -> None:
        supports, numbers = supports_by_size(self.grid, sizes)
        settle(self, supports=supports, _sizes=numbers)

    def _summary(self) -> str:
        grid = self.grid
        parents = counted(len(np.unique(self._parents)), "block")
        rows = f"{counted(len(self), 'sub-block')} in " if self.has_sub_blocks else ""
        text = f"{rows}{parents} of {' × '.join(map(literal, grid.size))}"
        if grid.count:
            text += f", in a grid of {' × '.join(map(str, grid.count))}"
        return text + "".join(f", {name} {angle:g}°" for name, angle in grid.angles.items())

    def __repr__(self) -> str:
        names = [name for name in self._table.columns if name not in GEOMETRY]
        return f"<BlockModel: {self._summary()}{f'; columns {listed(names, 8)}' * bool(names)}>"

    def _repr_html_(self) -> str:
        table = self._table.to_html(max_rows=10, max_cols=20, notebook=True)
        return f"<p><b>BlockModel</b>: {html.escape(self._summary())}</p>\n{table}"


def table_of(blocks: pd.DataFrame | BlockModel) -> pd.DataFrame:
    """The table of a block model, for a function that also takes a plain frame of blocks."""
    return blocks.table if isinstance(blocks, BlockModel) else blocks


def _require_matchable(labels: pd.Index, index: pd.Index, name: str) -> None:
    if not labels.is_unique or (len(labels) and len(index) and not index.isin(labels).any()):
        raise InputError(
            f"{name} is a Series, so it is matched to the blocks by label, and it "
            f"{'has none of theirs' if labels.is_unique else 'repeats a label'}. To match it by "
            "position, give its .to_numpy()."
        )


def _files() -> ModuleType:
    """The one import against the layers: people look for `read` and `write` on the model itself."""
    from orelab.files import blocks

    return blocks
