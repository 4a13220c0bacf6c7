"""Block models in CSV, workbooks and OMF. docs/blocks.md and docs/exchange.md describe them."""

import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from orelab.core.checks import require_choice, require_type
from orelab.core.errors import InputError, counted, listed, prefixed
from orelab.files import _cells, _numbers, workbooks
from orelab.files._block_columns import (
    ANGLES,
    CONSTANTS,
    PARENT_CENTRE,
    PER_AXIS,
    TYPES,
    Kind,
    is_label,
    is_ours,
    kinds_in,
    parent_centres,
)
from orelab.files._block_values import Restorer, holds_numbers, text_of
from orelab.files._foreign_blocks import read_foreign
from orelab.files._items import chosen
from orelab.files._shapes import opened
from orelab.files.column_names import tidy_name
from orelab.files.exports import write_table
from orelab.files.grids import Grid
from orelab.files.sources import (
    PathLike,
    checked_path,
    is_workbook,
    read_text,
    require_table,
    shape_format,
)
from orelab.files.tables import Reading, Sheet, tell
from orelab.geometry.block_model import GEOMETRY, BlockModel
from orelab.geometry.targets import Blocks

_NUMBERS = {*CONSTANTS, *PARENT_CENTRE, *GEOMETRY} - {"parent"}
_SIGN = PER_AXIS["size"][0]  # Every such file has this column.
# Before 3.1, pandas may lose a float's last bit without this option. Since then it is deprecated.
_OLDER_PANDAS = tuple(map(int, pd.__version__.split(".")[:2])) < (3, 1)
_EXACT: dict[str, Any] = {"float_precision": "round_trip"} if _OLDER_PANDAS else {}


def write_blocks(blocks: BlockModel, path: PathLike) -> None:
    """What `BlockModel.write` does."""
    require_type(blocks, "blocks", BlockModel, "an ol.BlockModel")
    write_table(blocks, path)


def read_blocks(
    path: PathLike,
    *,
    sheet: Sheet = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    grid: Blocks | Mapping[str, Any] | None = None,
    columns: Mapping[str, str | None] | None = None,
    layer: str | None = None,
    fastest: str | None = None,
    **rules: Any,
) -> BlockModel:
    """What `BlockModel.read` does."""
    if decimal is not None:
        require_choice(decimal, "decimal", ".,")
    if fastest is not None:
        require_choice(fastest, "fastest", ("x", "z"))
    require_type(layer, "layer", (str, type(None)), "the name of one volume")
    require_type(
        grid, "grid", (Blocks, Mapping, type(None)), "ol.Blocks, or a dict of its arguments"
    )
    file, notes = checked_path(path), list[str]()
    if shape_format(file) == "omf":
        _refuse(file, "is an OMF file, with a grid of its own", grid=grid, columns=columns, **rules)
        with opened(file, fastest=fastest) as (items, notes):
            return chosen(items, ["blocks"], layer, notes)[0].load()
    require_table(file)
    _refuse(file, "is not an OMF file", layer=layer, fastest=fastest)
    options = Reading(sheet=sheet, encoding=encoding, delimiter=delimiter, decimal=decimal)
    if (cells := _our_cells(file, sheet, options, notes)) is None:
        # A block has no limit of detection, so a small negative grade is a code for no estimate.
        return read_foreign(
            file, cast(Reading, {"below_detection": None, **options, **rules}), grid, columns
        )
    _refuse(file, "defines its own grid", grid=grid, columns=columns, **rules)
    return _restored(cells, file, decimal, notes)


def _refuse(file: Path, reason: str, **arguments: object) -> None:
    if given := [name for name, value in arguments.items() if value is not None]:
        raise InputError(f"{file.name} {reason}, so leave out {listed(given)}.")


def _our_cells(file: Path, sheet: Sheet, options: Reading, notes: list[str]) -> pd.DataFrame | None:
    """The cells of a file that `write_blocks` made, or None for another program's."""
    if is_workbook(file):
        return _under_header(workbooks.workbook_grid(file, sheet, None, notes), file.name, notes)
    encoding, delimiter = options["encoding"], options["delimiter"]
    as_written = None if encoding or delimiter or options["decimal"] else _as_written(file)
    if as_written is not None:
        return as_written
    text = read_text(file, encoding, notes)
    if not re.search(r"(?i)grid[\s_]+dx", text[:1_000_000]):
        return None
    return _under_header(_cells.text_grid(text, file.name, delimiter), file.name, notes)


def _restored(cells: pd.DataFrame, file: Path, decimal: str | None, notes: list[str]) -> BlockModel:
    """Unlike `read_table`, it takes no number for a code."""
    kinds = _kinds(cells, notes)
    restorer = Restorer(file.name, decimal or _decimal(cells, kinds, file.name), notes)
    names = [name for name in cells.columns if name != TYPES]
    table = pd.DataFrame({name: restorer.restored(cells[name], kinds.get(name)) for name in names})
    with prefixed(f"{file.name}: "):
        blocks = _assembled(table, kinds)
    tell(file.name, notes)
    return blocks


def _as_written(file: Path) -> pd.DataFrame | None:
    """The cells of a file that still has the form it was written in, with its floats as floats.

    This takes a fraction of the time and memory of holding every cell as text.
    """
    options: dict[str, Any] = {"keep_default_na": False, "index_col": False}
    try:
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            head = pd.read_csv(file, header=None, nrows=2, dtype=object, **options)
            names = [text_of(name) for name in head.iloc[0]]
            if _SIGN not in names or TYPES not in names or len(head) < 2:
                return None
            kinds = kinds_in(head.iloc[1].tolist()[names.index(TYPES)])
            floats = _NUMBERS | {n for n, kind in kinds.items() if kind[1:3] == ("float64", None)}
            cells = pd.read_csv(
                file,
                header=0,
                names=names,
                dtype={name: np.float64 if name in floats else object for name in names},
                na_values={name: [""] for name in floats},
                skip_blank_lines=False,
                **options,
                **_EXACT,
            )
    except (ValueError, pd.errors.ParserWarning):
        return None
    untouched = kinds.keys() <= set(names) and all(names) and cells[_SIGN].notna().all()
    return cells.set_axis(cells.index + 2) if kinds and untouched else None


def _under_header(grid: Grid, source: str, notes: list[str]) -> pd.DataFrame | None:
    """The rows of blocks, from a file of ours that another program may have saved again."""
    cells = grid.cells
    if grid.header is not None:
        raise InputError(
            f"{source} is a GSLIB file, in which a missing value looks like a number. Write the "
            "block model as .csv or .xlsx to read it back, or use ol.read_table for this table."
        )
    found = (at for at in cells.index[:50] if _SIGN in map(_key, cells.loc[at]))
    if (header := next(found, None)) is None:
        return None
    filled = cells.notna() & (cells != "")
    names = [text_of(cell) for cell in cells.loc[header]]
    names = [t if (t := _key(n)) in GEOMETRY or is_ours(t) else n for n in names]
    below = cells.index > header
    # A title, a total or a remark has no grid. A block that has lost its grid still has a centre.
    marks = [name in (*CONSTANTS, "x", "y") for name in names]
    blocks = (
        below & (filled.loc[:, marks].sum(axis=1) > 1) & (cells != cells.loc[header]).any(axis=1)
    )
    if blocks.any() and not any(
        c.isdigit() for c in str(cells.loc[blocks.idxmax(), marks].tolist())
    ):
        blocks[blocks.idxmax()] = False  # A row of units.
    if len(others := cells.index[~blocks & filled.any(axis=1) & (cells.index != header)]):
        notes.append(f"Left out {counted(len(others), 'row')} with no block, from row {others[0]}.")
    if not blocks.any():
        raise InputError(f"{source} has a header but no rows of blocks.")
    named = np.array([bool(name.strip()) for name in names])
    if (unnamed := filled.loc[blocks, ~named].any(axis=1)).any():
        raise InputError(
            f"{source}, row {unnamed.idxmax()}: a value has no heading above it. Name its column "
            "or delete it. If it is pandas' index, save the table with index=False."
        )
    cells = cells.loc[blocks, named].set_axis(pd.Index(names)[named], axis=1)
    if len(twice := cells.columns[cells.columns.duplicated()]):
        raise InputError(f"{source} has more than one column {listed(twice)}. Rename one.")
    return cells


def _key(heading: object) -> str:
    return tidy_name(heading).replace(" ", "_")


def _kinds(cells: pd.DataFrame, notes: list[str]) -> dict[str, Kind]:
    """The kind of each column that has one, although its heading may have been retyped."""
    written = [text_of(cell) for cell in cells[TYPES].unique()] if TYPES in cells else []
    kinds = {name: kind for note in written for name, kind in kinds_in(note).items()}
    if not kinds:
        notes.append(f"Its '{TYPES}' cell is gone, so each column's type was judged by its values.")
    lost = {_key(name): kind for name, kind in kinds.items() if name not in cells}
    kinds |= {n: lost[_key(n)] for n in cells.columns if n not in kinds and _key(n) in lost}
    return kinds | {name: Kind(name, "float64") for name in _NUMBERS}


def _decimal(cells: pd.DataFrame, kinds: dict[str, Kind], source: str) -> str:
    numeric = [n for n in cells.columns if n not in kinds or holds_numbers(kinds[n])]
    columns = (cells[name].unique() for name in numeric if cells[name].dtype == object)
    texts = [cell.strip() for column in columns for cell in column if isinstance(cell, str)]
    proved, doubtful = _numbers.decimal_marks(texts)
    if (cells.dtypes == np.float64).any():
        return "."
    if len(proved) > 1 or (not proved and doubtful and "," in doubtful):
        raise InputError(
            f"{source}: the decimal mark could be a point or a comma. Give decimal='.' or "
            "decimal=','."
        )
    return proved.pop() if proved else "."


def _assembled(table: pd.DataFrame, kinds: dict[str, Kind]) -> BlockModel:
    definition = _definition(table)
    if labels := [name for name in table.columns if is_label(name)]:
        names = [kinds[name].name if name in kinds else None for name in labels]
        table = table.set_index(labels).rename_axis(names)
    else:
        table = table.reset_index(drop=True)
    if "corner" in definition:
        grid = Blocks(**definition)
    else:
        grid = Blocks.at(parent_centres(table, len(definition["size"])), **definition)
    table = table.drop(columns=[n for n in table.columns if is_ours(n) or n == "parent"])
    if "x" not in table:
        raise InputError("The column 'x' is gone, so the blocks have no places.")
    return BlockModel(grid, table.rename(columns={n: kind.name for n, kind in kinds.items()}))


def _definition(table: pd.DataFrame) -> dict[str, Any]:
    """The arguments of Blocks, or of Blocks.at."""
    dimension = 3 if "z" in table or PER_AXIS["size"][2] in table else 2
    regular = any(name in table for name in (*PER_AXIS["corner"], *PER_AXIS["count"]))
    wanted = list(PER_AXIS) if regular else ["size", "points"]
    definition: dict[str, Any] = {
        argument: tuple(_constant(table, name) for name in PER_AXIS[argument][:dimension])
        for argument in wanted
    }
    return definition | {angle: _constant(table, name) for angle, name in ANGLES.items()}


def _constant(table: pd.DataFrame, name: str) -> float:
    if name not in table:
        raise InputError(f"The column '{name}' is gone, and the grid's definition needs it.")
    column = table[name]
    if (odd := column != column.iloc[0]).any():
        row = odd.idxmax()
        fault = "is empty" if np.isnan(column[row]) else "differs from the first row's"
        raise InputError(
            f"In row {row}, '{name}' {fault}. Every row must be a block of the same grid: remove "
            "any totals, and check that the file is not cut short."
        )
    return float(column.iloc[0])
