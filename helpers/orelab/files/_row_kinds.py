"""Telling a row of units, methods or limits from a row of data."""

import re

from orelab.files import column_names
from orelab.files._numbers import looks_numeric
from orelab.files.heading_units import bare, is_unit
from orelab.files.vocabulary import CERTIFICATE_ROWS, UPPER

Row = list[str]
_NO_UNIT = r"|-+|text|id|name|code|no\.?|#|n/?a|none|date|number|count|description|sample"


def label_of(cell: str) -> str | None:
    kind = next(
        (k for k, words in CERTIFICATE_ROWS.items() if column_names.is_named(cell, words)), None
    )
    return which_limit(cell) if kind == "lower_limits" else kind


def which_limit(label: str) -> str:
    return "upper_limits" if re.search(UPPER, bare(label)) else "lower_limits"


def located_in(names: Row) -> list[int]:
    """The columns that this row, if it is a header, names for coordinates or depths."""
    found = column_names.locates([name for name in names if name and not looks_numeric(name)])
    return [at for at, name in enumerate(names) if name in found]


def kind_of(row: Row, located: list[int]) -> str | None:
    """What a row gives for each column, if that is not data: "units", "methods" and so on.

    A row that has a number in one of the `located` columns is a sample, whatever it is called.
    """
    if any(re.search(r"\d", row[at]) and looks_numeric(row[at]) for at in located):
        return None
    label, *rest = [cell for cell in row if cell]
    if rest and label_of(rest[-1]) and all(map(looks_numeric, [label, *rest[:-1]])):
        label, rest = rest[-1], [label, *rest[:-1]]  # The samples' names are in the last column.
    kind, numbers = label_of(label), [looks_numeric(cell) for cell in rest if cell != "-"]
    if kind in ("lower_limits", "upper_limits") and any(numbers):
        return kind
    if kind == "units" and any(map(is_unit, rest)):
        return kind
    if kind in ("names", "methods") and rest and not all(numbers):
        headings = kind == "methods" and 2 * sum(map(column_names.is_known, rest)) > len(rest)
        return None if headings else kind
    return "units" if are_units(row) else None


def are_units(row: Row) -> bool:
    if len(row) > 1 and not "".join(row).strip("-"):
        return True
    others = [cell for cell in row if not is_unit(cell) and not says_nothing(cell)]
    return sum(map(is_unit, row)) > len(others) and not re.search(r"\d", "".join(others))


def says_nothing(cell: str) -> bool:
    """Whether this is what a row of units has under a column that has none."""
    return bool(re.fullmatch(_NO_UNIT, bare(cell).strip("()[] ")))
