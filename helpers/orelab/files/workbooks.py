"""Choosing a workbook's sheet, and reading its cells as they are shown."""

import re
import zipfile
from bisect import bisect_right
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from orelab.core.errors import InputError, counted, listed
from orelab.core.values import significant
from orelab.files import column_names, vocabulary
from orelab.files._sheet_markup import Markup, Place, markup_of
from orelab.files.grids import Grid, is_number, require_cells

Rows = dict[int, list[Any]]  # Those that are not empty, by their number from 0.


class Wanted(NamedTuple):
    """One table of a set of drillholes."""

    table: str
    shared: bool = False  # Whether its file holds other tables too.


def workbook_grid(file: Path, sheet: Any, wanted: Wanted | None, notes: list[str]) -> Grid:
    """With no `sheet`: the one that is named for the `wanted` table, or the first with a table."""
    try:
        with file.open("rb") as stream:  # So that the engine judges it by its content.
            book = CalamineWorkbook.from_filelike(stream)
        chosen = _sheets(book, sheet, wanted, file)
        best: tuple[str, Rows, list[str]] = ("", {}, [])
        for name in chosen:
            rows, remarks = _read(book, name, file)
            is_table = len(rows) > 1 and _used_columns(rows) > 1  # Or else a cover sheet.
            if is_table or not best[1]:
                best = name, rows, remarks
            if is_table:
                break
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The engine has an error for each damage, and can panic.
        raise InputError(
            f"{file.name} cannot be opened as a workbook: it may be damaged or have a password "
            f"({error})."
        ) from None
    name, rows, remarks = best
    notes += remarks
    named_so = wanted and _fit(name, wanted.table) == 2
    if sheet is None and len(book.sheet_names) > 1 and not named_so:
        notes.append(f"Read sheet '{name}' of {listed(book.sheet_names)}; sheet= picks another.")
    return Grid(pd.DataFrame(list(rows.values()), [n + 1 for n in rows], dtype=object), typed=True)


def _used_columns(rows: Rows) -> int:
    return sum(any(cell != "" for cell in column) for column in zip(*rows.values(), strict=True))


def _sheets(book: CalamineWorkbook, sheet: Any, wanted: Wanted | None, file: Path) -> list[str]:
    """The sheets to try, in order. A hidden one is read only if it is asked for."""
    names = book.sheet_names
    if sheet is not None:
        if isinstance(sheet, int) and 0 <= sheet < len(names):
            return [names[sheet]]
        if found := [
            name for name in names if column_names.tidy_name(name) == column_names.tidy_name(sheet)
        ]:
            return found[:1]
        raise InputError(f"{file.name} has no sheet {sheet!r}. Its sheets are {listed(names)}.")
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    shown = [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]
    shown = shown or [each.name for each in sheets]
    if wanted is None or len(shown) < 2:
        return shown
    fits = {name: _fit(name, wanted.table) for name in shown}
    best = [name for name in shown if fits[name] == max(fits.values())]
    if (len(best) > 1 and fits[best[0]] > 0) or (wanted.shared and fits[best[0]] <= 0):
        raise InputError(
            f"{file.name}: the {wanted.table} table could be on any of the sheets "
            f"{listed(best if fits[best[0]] > 0 else shown)}. Name a sheet for each table, as in "
            f"sheet={{{wanted.table!r}: {best[0]!r}}}."
        )
    return best


def _fit(sheet: str, table: str) -> int:
    """2 if the sheet has the table's name, 1 if that is a part of it, -1 for control samples."""
    words = vocabulary.SHEETS.get(table, vocabulary.SHEETS["other"])
    if column_names.is_named(sheet, rf"(?:dh|tbl|drill(?:hole)?)*(?:{words})s?"):
        return 2
    if re.search(vocabulary.CONTROL_SHEET, column_names.key(sheet)):
        return -1
    return int(bool(re.search(words, column_names.key(sheet))))


def _read(book: CalamineWorkbook, name: str, file: Path) -> tuple[Rows, list[str]]:
    markup = None
    if zipfile.is_zipfile(file):
        with zipfile.ZipFile(file) as archive:
            markup = markup_of(archive, name)
    if markup:
        _require_compact(markup, f"{file.name}, sheet '{name}'")
    sheet = book.get_sheet_by_name(name)
    require_cells(sheet.total_height, sheet.total_width, file.name)
    cells = sheet.to_python(skip_empty_area=False)
    rows: Rows = {at: row for at, row in enumerate(cells) if row.count("") < len(row)}
    remarks = _as_shown(rows, markup) if markup else _unknown_formats(rows)
    if filled := _fill_merged(rows, sheet.merged_cell_ranges or (markup.merged if markup else [])):
        remarks.append(f"Gave {counted(filled, 'merged cell')} the value at the top of the range.")
    return rows, remarks


def _require_compact(markup: Markup, source: str) -> None:
    """The engine takes memory for every cell of the box round the values, so look first."""
    from openpyxl.utils import get_column_letter

    tall, wide = markup.lowest[0] + 1, markup.rightmost[1] + 1
    if tall * wide > max(1_000_000, 20 * markup.filled):
        row, column = markup.lowest if tall > 10 * wide else markup.rightmost
        raise InputError(
            f"{source}: cell {get_column_letter(column + 1)}{row + 1} has something in it, far "
            "from the table. Delete it, or save the table alone as CSV."
        )
    require_cells(tall, wide, source)


def _as_shown(rows: Rows, markup: Markup) -> list[str]:
    """Turn percentages into the numbers that are shown, and tell of the cells with no value."""
    remarks = []
    for row, column in markup.percentages:
        if row in rows and is_number(value := rows[row][column]):
            rows[row][column] = significant(100 * value, 15)
    if count := len(markup.percentages):
        remarks.append(f"Read {counted(count, 'percentage')} as shown: 1.2% is 1.2, not 0.012.")
    if markup.errors:
        remarks.append(
            f"The sheet has {counted(markup.errors, 'error')} such as #DIV/0!, read as empty."
        )
    if markup.unsaved:
        remarks.append(
            f"The sheet has {counted(markup.unsaved, 'formula')} with no saved result, read as "
            "empty. Open the workbook in a spreadsheet and save it, to have them worked out."
        )
    return remarks


def _unknown_formats(rows: Rows) -> list[str]:
    """A warning if a column headed % might hold hundredths that are shown as percentages."""
    for column in zip(*rows.values(), strict=True):
        numbers = [cell for cell in column if is_number(cell)]
        headed = any(re.search("%|pct|perc", str(cell), re.I) for cell in column[:20])
        if headed and numbers and max(numbers) <= 1:
            return [
                "The formats of this kind of workbook cannot be read, so a cell that is shown as "
                "the percentage 1.2% is read as 0.012. If it has such cells, save it as .xlsx."
            ]
    return []


def _fill_merged(rows: Rows, ranges: list[tuple[Place, Place]]) -> int:
    """Downwards only: a value that spans columns is a title or a remark."""
    numbers, filled = list(rows), 0
    for (top, column), (bottom, _) in ranges:
        if top in rows and column < len(rows[top]) and rows[top][column] != "":
            for row in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                rows[row][column], filled = rows[top][column], filled + 1
    return filled
