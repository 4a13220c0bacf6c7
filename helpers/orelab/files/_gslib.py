"""GSLIB files: a title, the number of columns, a name on each line, and then numbers."""

import json
import re

import pandas as pd

from orelab.core.errors import InputError
from orelab.files._numbers import looks_numeric
from orelab.files.grids import Grid, require_cells

_COUNT = re.compile(r"\s*(\d{1,4})(?![\w.])(.*)")  # Whatever follows is a grid or a comment.
_OUR_TITLE = "Written by orelab"


def gslib_grid(lines: list[str], name: str) -> Grid | None:
    """The table, or None if the lines are not those of a GSLIB file."""
    if len(lines) < 3 or not (declared := _COUNT.fullmatch(lines[1])):
        return None
    count = int(declared[1])
    names = [line.strip() for line in lines[2 : 2 + count]]
    first = next((line for line in lines[2 + count :] if line.strip()), "")
    if not 0 < count == len(names) or not _are_names(names, lines[0], declared[2], first):
        return None
    body = enumerate(lines[2 + count :], 3 + count)
    rows = {number: row for number, line in body if (row := _fields(line))}
    require_cells(len(rows), count, name)
    if odd := next((number for number, row in rows.items() if len(row) != count), None):
        raise InputError(
            f"{name}, row {odd}: {len(rows[odd])} values, but the GSLIB header names {count} "
            "columns."
        )
    cells = pd.DataFrame(list(rows.values()), list(rows), range(count), dtype=object)
    for at, heading in enumerate(names):
        # write_table puts the key to a coded column after its name.
        if coded := re.fullmatch(r'(.*?) ?(\{"1": ".*"\})', heading):
            names[at], cells[at] = coded[1], _texts(cells[at], coded[2], f"{name}, row {at + 3}")
    return Grid(cells, header=names)


def _fields(line: str) -> list[str]:
    return line.replace(",", " ").split()


def _are_names(names: list[str], title: str, after_count: str, first_row: str) -> bool:
    """Any table may begin its first row with a small number. Then these lines are its next rows."""
    if title.startswith(_OUR_TITLE):
        return True
    row, count = _fields(first_row), len(names)
    numbered = [bool(words and looks_numeric(words[0])) for words in map(_fields, names)]
    plain = re.fullmatch(r"(\s+[-+.\deE]+)*\s*", after_count)
    if plain and all(names) and not any(numbered):
        return not row or looks_numeric(row[0]) or len(row) == count
    for mark in ",;\t|":
        marks = {line.count(mark) for line in (after_count, *names, first_row)}
        header_last = names[-1].count(mark) == first_row.count(mark) == count - 1 > 0
        header_first = title.count(mark) == after_count.count(mark) == first_row.count(mark) > 0
        if header_first or header_last or (len(marks) == 1 and marks != {0}):
            return False
    as_wide = [
        starts and len(_fields(line)) == count for starts, line in zip(numbered, names, strict=True)
    ]
    return len(row) == count and all(map(looks_numeric, row)) and not all(as_wide)


def _texts(codes: "pd.Series[str]", key: str, place: str) -> "pd.Series[str]":
    try:
        texts = {code: str(text) for code, text in json.loads(key).items()}
    except (ValueError, RecursionError):
        raise InputError(f"{place}: the key after the column's name is damaged.") from None
    return codes.map(lambda code: texts.get(code, "")).astype(object)
