"""Finding the table in a grid of cells: what is above it, and what in it is not data."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import pandas as pd

from orelab.core.errors import InputError, counted
from orelab.files import _headings, _row_kinds
from orelab.files._headings import Heading
from orelab.files._numbers import looks_numeric
from orelab.files._template import template
from orelab.files.column_names import distinct_names
from orelab.files.grids import Grid, cell_text, is_number
from orelab.files.heading_units import is_unit
from orelab.files.vocabulary import CONTROL_SECTION

Facts = dict[str, dict[str, str]]  # The "units", "methods" or limits, each by column.
_SUMMARY = re.compile(
    r"((grand|sub|weighted) ?)?((totals?|average)( [a-z]+){0,3}|sum|summe|gesamt|avg|mean|count|"
    r"(min|max)(imum)?)[ :.]*",
    re.I,
)


def table_in(
    grid: Grid, name: str, header: int | Sequence[str] | None, notes: list[str]
) -> tuple[pd.DataFrame, Facts]:
    """The data rows under their names, and what other rows say of each column.

    The layout is found from the cells' text, but a cell that holds a number is returned as one.
    """
    trimmed = {at: _trimmed(column) for at, column in grid.cells.items()}
    cells = pd.DataFrame(trimmed, grid.cells.index, dtype=object)
    cells = cells[(cells.to_numpy() != "").any(axis=1)]
    if cells.empty and grid.header is None:
        raise InputError(f"{name} is empty.")
    cells, heading, width = _under_heading(cells, grid, name, header, notes)
    cells = _without_footer(cells, heading, notes)
    if cells.empty:
        raise InputError(f"{name} has a header but no rows of data.")
    given = heading.names
    named = max(at for at, each in enumerate(given) if each or not at) + 1
    if width is not None:
        _check_widths(cells, grid, width, named, name, notes)
    used = [at for at, each in enumerate(given) if each or (cells[at] != "").any()]
    if not used:
        raise InputError(f"{name} has no columns.")
    names = distinct_names([given[at] or f"column {at + 1}" for at in used], notes)
    cells = cells[used]
    if grid.typed:
        stored = grid.cells.reindex(index=cells.index, columns=used, fill_value="")
        cells = cells.mask(stored.map(is_number), stored)
    if heading.facts.keys() - {"units"}:
        _tell_of_controls(cells.iloc[:, 0], notes)
    facts = _by_column(heading, dict(zip(names, used, strict=True)))
    if units := facts.get("units"):
        stated = ", ".join(f"'{column}' in {unit}" for column, unit in list(units.items())[:8])
        notes.append(f"It gives {stated}{' and more' * (len(units) > 8)}.")
    return cells.set_axis(names, axis=1), facts


def table_of(frame: pd.DataFrame, notes: list[str]) -> tuple[pd.DataFrame, Facts]:
    """The same for a DataFrame, whose first row may be one of units."""
    cells = frame.set_axis(distinct_names(frame.columns, notes), axis=1)
    if not any(map(is_unit, first := _first_row_units(cells))):
        return cells, {}
    notes.append("Took its first row as units.")
    positions = {name: at for at, name in enumerate(cells.columns)}
    return cells.iloc[1:], _by_column(Heading([], facts={"units": first}), positions)


def _first_row_units(cells: pd.DataFrame) -> list[str]:
    """The first row, if it gives units. A table of words alone has none."""
    rows = [[cell_text(cell).strip() for cell in row] for row in cells.head(21).to_numpy(object)]
    numbers = any(looks_numeric(cell) for row in rows[1:] for cell in row)
    return rows[0] if numbers and _row_kinds.are_units(rows[0]) else []


def _under_heading(
    cells: pd.DataFrame, grid: Grid, name: str, header: int | Sequence[str] | None, notes: list[str]
) -> tuple[pd.DataFrame, Heading, int | None]:
    """The rows under the heading, the heading, and the most fields that a row may have."""
    given = grid.header if header is None or isinstance(header, int) else list(map(str, header))
    if given is not None:
        heading = Heading(given + [""] * (cells.shape[1] - len(given)))
        cells = cells.reindex(columns=range(len(heading.names)), fill_value="")
        if first := _first_row_units(cells):
            notes.append(f"Took row {cells.index[0]} as units.")
            heading.facts["units"], cells = first, cells.iloc[1:]
        return cells, heading, len(given)
    if header is None and (found := template(cells, notes)):
        return *found, None
    heading = _headings.heading_of(cells, name, header if isinstance(header, int) else None)
    row, *others = heading.rows
    if above := int((cells.index < min(heading.rows)).sum()):
        notes.append(f"Skipped {counted(above, 'row')} above the header, which is row {row}.")
    if others:
        rows = f"row{'s' * (len(others) > 1)} {', '.join(map(str, sorted(others)))}"
        roles = ", ".join(heading.facts).replace("_", " ")
        notes.append(
            f"Took {rows} as {'part of the header' if heading.of_several_rows else roles}."
        )
    below, repeats = cells[cells.index > max(heading.rows)], np.zeros(1, bool)
    for each in cells.loc[heading.rows].to_numpy():
        repeats = repeats | (below.to_numpy() == each).all(axis=1)
    width = cells.shape[1] if grid.widths is None else grid.widths[heading.rows].max()
    return _without(below, repeats, "repeating the header", notes), heading, width


def _tell_of_controls(names: "pd.Series[str]", notes: list[str]) -> None:
    """A certificate may go on, under a caption, to the laboratory's own control samples."""
    pattern = re.compile(CONTROL_SECTION)
    for row, name in names.items():
        if isinstance(name, str) and pattern.fullmatch(re.sub(r"\W", "", name.lower())):
            notes.append(f"The rows from {row}, '{name}', look like controls, and were kept.")
            return


def _by_column(heading: Heading, positions: dict[str, int]) -> Facts:
    """Without each row's own label, and without the cells that say "none"."""
    facts: Facts = {}
    for kind, row in heading.facts.items():
        labels = [cell for cell in row if cell][:1]
        label = labels[0] if labels and _row_kinds.label_of(labels[0]) else None
        cells = {name: row[at].strip("()[]") for name, at in positions.items() if row[at] != label}
        facts[kind] = {name: c for name, c in cells.items() if not _row_kinds.says_nothing(c)}
    return facts


def _trimmed(column: "pd.Series[str]") -> np.ndarray:
    codes, cells = pd.factorize(column.to_numpy(object))
    texts = (cell if isinstance(cell, str) else cell_text(cell) for cell in cells)
    tidy = [
        text.strip() if text.isascii() else unicodedata.normalize("NFC", text).strip()
        for text in texts
    ]
    return np.array([*tidy, ""], object)[codes]


def _without(cells: pd.DataFrame, rows: np.ndarray, reason: str, notes: list[str]) -> pd.DataFrame:
    if not rows.any():
        return cells
    notes.append(
        f"Left out {counted(int(rows.sum()), 'row')} {reason}, from row {cells.index[rows][0]}."
    )
    return cells[~rows]


def _without_footer(cells: pd.DataFrame, heading: Heading, notes: list[str]) -> pd.DataFrame:
    """Some laboratories put their units and limits last. Those are added to the heading."""
    end, located = len(cells), _row_kinds.located_in(heading.names)
    while end > max(1, len(cells) - 10):
        row = cells.iloc[end - 1].tolist()
        label = next((cell for cell in row if cell), "")
        labelled = (
            _row_kinds.label_of(label) and (cells.iloc[:, row.index(label)] == label).sum() == 1
        )
        if labelled and (kind := _row_kinds.kind_of(row, located)) not in (None, "names"):
            heading.facts.setdefault(str(kind), row)
        elif not _is_footer(cells, end - 1):
            break
        end -= 1
    return _without(cells, np.arange(len(cells)) >= end, "of totals or remarks", notes)


def _is_footer(cells: pd.DataFrame, position: int) -> bool:
    row, above = cells.iloc[position], cells.iloc[:position]
    filled = row[row != ""]
    labels = [(at, cell) for at, cell in filled.items() if not looks_numeric(cell)]
    if len(labels) == 1:
        at, label = labels[0]
        remark = len(filled) == 1 and len(row) > 2 and (" " in label or label[0] in "#*")
        summary = _SUMMARY.fullmatch(label)
        return bool(remark or summary) and not (above[at] == label).any()
    if labels or len(filled) == len(row) or position < 3:
        return False
    # With no label, a row of totals has blanks where all the others have names, and it adds up.
    sums = [pd.to_numeric(above[at], errors="coerce").sum() for at in filled.index]
    named = (above[row.index[row == ""]] != "").all().any()
    return bool(
        named and any(sums) and np.allclose(pd.to_numeric(filled, errors="coerce"), sums, rtol=1e-4)
    )


def _check_widths(
    cells: pd.DataFrame, grid: Grid, width: int, named: int, name: str, notes: list[str]
) -> None:
    beyond = (cells.iloc[:, width:].to_numpy() != "").any(axis=1)
    if grid.widths is not None and not beyond.any():
        # A spare delimiter in a few rows has shifted them.
        widths = grid.widths[cells.index].to_numpy()
        beyond = (widths > np.median(widths)) & (cells.iloc[:, named:].to_numpy() != "").any(axis=1)
        if len(short := cells.index[widths < named]):
            notes.append(
                f"Took the last columns as empty in {counted(len(short), 'short row')}, first row "
                f"{short[0]}."
            )
    if beyond.any():
        raise InputError(
            f"{name}, row {cells.index[np.flatnonzero(beyond)[0]]}: more fields than the header "
            "has names. A decimal comma, or a delimiter inside a text, needs quotation marks round "
            "its field."
        )
