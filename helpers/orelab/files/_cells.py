"""From delimited, aligned or GSLIB text to a grid of strings."""

import csv
import io
import re
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.errors import InputError
from orelab.files._aligned import split_aligned
from orelab.files._gslib import gslib_grid
from orelab.files._numbers import looks_numeric
from orelab.files.grids import Grid, require_cells

_DELIMITERS = "\t;|,"  # On a tie the earlier wins: commas may be decimal marks.
_GLUED = re.compile(r"\d[;\t|]|[;\t|]-?\d|\d\s+-?\d|\S\s{2,}\S")
_RULED = re.compile(r"\s*([=_-]{2,}[\s=_-]*)?")
_GAPS = re.compile(r"\S {2,}\S")
_TEMPLATE = re.compile(r'^"?H1000"? *([\t,;|])', re.M)


def text_grid(text: str, name: str, delimiter: str | None) -> Grid:
    if re.match(r"\s*<(\?xml|!doctype|html|table)|\s*[{\[]\s*[\"{\[]", text, re.I):
        raise InputError(f"{name} holds HTML, XML or JSON, not a table. Export it as CSV.")
    if "```" in text:  # As copied from a web page.
        text = re.sub(r"^```\w*$", "", text, flags=re.M)
    if declared := re.match(r'"?sep=(.)"?\s*?\n', text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    lines = text.split("\n")
    if delimiter is None and (grid := gslib_grid(lines, name)):
        return grid
    if template := _TEMPLATE.search(text, 0, 100_000):  # Its other rows are free text.
        delimiter = delimiter or template[1]
    delimiter = delimiter or _sniff([line for line in lines[:300] if line.strip()])
    if not isinstance(delimiter, str) or len(delimiter) != 1:
        raise InputError(f"delimiter must be one character, such as ';', not {delimiter!r}.")
    return _aligned(lines, name) if delimiter == " " else _delimited(text, name, delimiter)


def _split(lines: Any, delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _merit(lines: list[str], delimiter: str) -> tuple[int, int] | None:
    """The numbers that a delimiter sets free less those that it leaves glued, then the cuts made.

    None if it cannot be the delimiter: it must cut a line of names too, as decimal commas do not.
    """
    rows = [next(_split([line[:100_000]], delimiter)) for line in lines]
    cut = [[cell.strip() for cell in row] for row in rows if len(row) > 1]
    named = any(not any(re.search(r"\d$", cell) for cell in row[:-1]) for row in cut)
    if len(cut) < max(min(2, len(rows)), 0.3 * len(rows)) or not (named or len(rows[0]) > 1):
        return None
    gapped = [len(row) > 1 for row in rows if any(_GAPS.search(cell) for cell in row)]
    if 2 * sum(gapped) > len(cut) and not all(gapped):  # Aligned columns, with commas in numbers.
        return None
    cells = [cell for row in cut for cell in row]
    freed = sum(1 if looks_numeric(cell) else -bool(_GLUED.search(cell)) for cell in cells)
    even = len({len(row) for row in rows}) == 1 and not any("  " in cell for cell in cells)
    return (freed, len(cells)) if freed > 0 or even or not any(map(_GLUED.search, cells)) else None


def _sniff(lines: list[str]) -> str:
    """The most likely delimiter, or a space if there is none."""
    merits = {delimiter: merit for delimiter in _DELIMITERS if (merit := _merit(lines, delimiter))}
    best = max(merits, key=merits.__getitem__, default=" ")
    if best == "\t":  # Tabs mixed with spaces only align the columns.
        cut, spaced = ({len(line.split(by)) for line in lines} for by in ("\t", None))
        return " " if len(cut) > 1 and len(spaced) == 1 else best
    return best


def _delimited(text: str, name: str, delimiter: str) -> Grid:
    try:
        widths: Any = pd.Series(
            np.fromiter(map(len, _split(io.StringIO(text), delimiter)), np.int64)
        )
        require_cells(len(widths), int(widths.max()), name)
        cells = pd.read_csv(
            io.StringIO(text),
            sep=delimiter,
            names=range(max(1, widths.max())),
            index_col=False,
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except (csv.Error, pd.errors.ParserError):
        odd = next((n for n, line in enumerate(text.split("\n"), 1) if line.count('"') % 2), None)
        cause = f"a quotation mark in row {odd} is never closed" if odd else "a field is too long"
        raise InputError(f"{name} cannot be split into columns: {cause}.") from None
    cells.index, widths.index = cells.index + 1, widths.index + 1
    if len(cells) < text.rstrip("\n").count("\n") + 1:  # Some quoted field holds a line break.
        for _, column in cells.items():
            for row, cell in column[column.str.contains("\n", regex=False)].items():
                if cell.count(delimiter) >= max(2, cells.shape[1] - 1):
                    raise InputError(
                        f"{name}, row {row}: a stray quotation mark swallows the rows after it."
                    )
    return Grid(cells, widths)


def _aligned(lines: list[str], name: str) -> Grid:
    numbered = {n: line for n, line in enumerate(lines, 1) if not _RULED.fullmatch(line)}
    rows = split_aligned(numbered, name)
    require_cells(len(rows), max(map(len, rows), default=0), name)
    return Grid(pd.DataFrame(rows, list(numbered), dtype=object))
