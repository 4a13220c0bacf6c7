"""Writing samples and block models for other programs."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, listed, once_each, warn
from orelab.files._block_columns import with_definition
from orelab.files._numeric_exports import Size, write_gslib, write_vtk
from orelab.files.layers import layers_writer
from orelab.files.replacing import Writer, replace_files
from orelab.files.sources import PathLike
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks

_FORMATS = {".csv": "csv", ".xlsx": "excel", ".dat": "gslib", ".gslib": "gslib", ".vtk": "vtk"}
_FORMATS |= {".omf": "omf"}
_EXCEL_ROWS, _EXCEL_COLUMNS = 1_048_575, 16_384
FORMULA = re.compile(r"[=@]|[-+].*[-+*/(|!=]", re.S)


def write_table(
    frame: pd.DataFrame | BlockModel,
    path: PathLike,
    *,
    size: float | Sequence[float] | Blocks | None = None,
) -> None:
    """Write a table or a block model as CSV, as a workbook, or as GSLIB, VTK or OMF.

    Parameters
    ----------
    frame
        A DataFrame, in which an index other than 0, 1, 2… becomes a column. Or an `ol.BlockModel`,
        which is written with its grid, as its own `write` does.
    path
        The file. Its ending chooses the format: .csv, .xlsx, .dat or .gslib for GSLIB, .vtk or
        .omf. A file that is already there is replaced only once the new one is complete.
    size
        For a DataFrame in VTK, the sides of the blocks that are centred on its rows, as one length
        or one for each axis. For rotated blocks, give the `Blocks` themselves. By default the rows
        are points. Leave it out for a block model.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "blocks.csv")
    ...     write_table(pd.DataFrame({"x": [5], "y": [15], "estimate": [1.25]}), path)
    ...     print(path.read_text())
    x,y,estimate
    5,15,1.25
    """
    require_type(path, "path", (str, os.PathLike), "the name of a file")
    file = Path(path).expanduser()
    with once_each():
        replace_files({file: table_writer(frame, file, size)})


def table_writer(frame: pd.DataFrame | BlockModel, file: Path, size: Size = None) -> Writer:
    """What `write_table` would write, for `replace_files` to write along with other files."""
    require_type(
        frame, "frame", (pd.DataFrame, BlockModel), "a pandas DataFrame or an ol.BlockModel"
    )
    if (kind := _FORMATS.get(file.suffix.lower())) is None:
        raise InputError(f"{file.name} must end in one of {listed(_FORMATS)}.")
    if kind == "omf":
        if size is not None:
            raise InputError("For blocks in OMF, write an ol.BlockModel, and leave size out.")
        return layers_writer(frame, file)
    if isinstance(frame, BlockModel):
        if size is not None:
            raise InputError("A block model knows the sizes of its blocks. Leave size out.")
        if not len(frame):
            raise InputError("The block model has no rows, so there is nothing to write.")
        size = frame
        frame = frame.table if kind == "vtk" else with_definition(frame, typed=kind != "gslib")
    plain_index = frame.index.names == [None] and frame.index.equals(pd.RangeIndex(len(frame)))
    repeated = set(frame.index.names) <= set(frame.columns)
    table = frame.reset_index(drop=plain_index or repeated, allow_duplicates=True).rename(
        columns=str
    )
    if table.empty or not table.columns.is_unique or table.columns.nlevels > 1:
        raise InputError(
            "The frame needs at least one row, and one different name for each column."
        )
    if kind == "vtk":
        return partial(write_vtk, table, size)
    return partial({"csv": _write_csv, "excel": _write_excel, "gslib": write_gslib}[kind], table)


def _write_csv(table: pd.DataFrame, stream: BinaryIO) -> None:
    guarded = set()

    def guard(cell: Any) -> Any:
        if isinstance(cell, str) and FORMULA.match(cell):
            guarded.add(cell)
            return f"'{cell}"
        return cell

    texts = {
        name: column.astype(object).map(guard)
        for name, column in table.items()
        if column.dtype.kind == "O"
    }
    safe = pd.DataFrame({guard(name): texts.get(name, table[name]) for name in table.columns})
    # Excel reads UTF-8 as such only after a byte-order mark, which other programs can do without.
    accents = not all(
        str(c).isascii() for cells in (table.columns, *texts.values()) for c in set(cells)
    )
    safe.to_csv(
        stream, index=False, lineterminator="\n", encoding="utf-8-sig" if accents else "utf-8"
    )
    if guarded:
        warn(
            f"Put an apostrophe before {counted(len(guarded), 'text')} that a spreadsheet would "
            "run as a formula.",
            "formulas guarded",
            len(guarded),
        )


def _write_excel(table: pd.DataFrame, stream: BinaryIO) -> None:
    from openpyxl import Workbook  # Slow to import, and seldom needed.
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if len(table) > _EXCEL_ROWS or table.shape[1] > _EXCEL_COLUMNS:
        raise InputError(
            f"A sheet holds {_EXCEL_ROWS:,} rows of {_EXCEL_COLUMNS:,} columns at most. Write a "
            ".csv file."
        )
    book = Workbook(write_only=True)
    sheet = book.create_sheet("data")

    def cell(value: Any) -> Any:
        if isinstance(value, int | np.number) or (isinstance(value, float) and np.isfinite(value)):
            return value
        if pd.isna(value) is True:
            return None
        if isinstance(value, pd.Timestamp) and value.tz is None:
            return value
        text = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("\ufffd", str(value)))
        text.data_type = "s"  # Or "=1+1" would be a formula.
        return text

    sheet.append([cell(name) for name in table.columns])
    for row in table.itertuples(index=False):
        sheet.append([cell(value) for value in row])
    book.save(stream)
