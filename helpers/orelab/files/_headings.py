"""The rows that describe a table's columns: their names, units, methods and limits."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from orelab.core.errors import InputError
from orelab.files import column_names
from orelab.files._numbers import UNDER_LIMIT, looks_numeric
from orelab.files._row_kinds import Row, kind_of, label_of, located_in, which_limit
from orelab.files.heading_units import GRADE_UNITS, LENGTH_UNITS, is_unit, unit_in
from orelab.files.vocabulary import LIMIT_IN_CONTEXT


@dataclass
class Heading:
    names: Row
    rows: list[int] = field(default_factory=list)  # Its rows in the file. The first has the names.
    facts: dict[str, Row] = field(default_factory=dict)  # "units", "methods" or limits, by column.
    of_several_rows: bool = False  # Whether it has rows beyond the names and those facts.


def heading_of(cells: pd.DataFrame, name: str, row: int | None) -> Heading:
    """From the header's `row`, or else the likeliest, with the rows round it that belong to it."""
    if row is not None and row not in cells.index:
        raise InputError(
            f"header must be the number, from 1, of a row of {name} that is not empty."
        )
    top = _Top(cells.head(100) if row is None else cells[cells.index >= row].head(100))
    at = _header_row(top, name) if row is None else 0
    heading, first, last = Heading(top.rows[at], [top.numbers[at]]), at, at
    while first and top.kinds[first - 1] not in (None, "names"):
        first -= 1
    groups, lower = None, at + 1
    if row is None and top.continues(heading.names, lower):
        heading.names, groups, last = _joined(heading.names, top.rows[lower]), top.rows[at], lower
        heading.facts["units"] = [cell if is_unit(cell) else "" for cell in top.rows[lower]]
    elif row is None and top.is_group_row(first - 1):
        groups = top.rows[first - 1]
        if top.completes(heading.names, groups):
            heading.facts["units"] = [cell if is_unit(cell) else "" for cell in heading.names]
            heading.names, first = _joined(groups, heading.names), first - 1
    while top.describes(last + 1):
        last += 1
    for each in (each for each in range(first, last + 1) if each != at):
        heading.rows.append(top.numbers[each])
        if kind := top.kinds[each]:
            heading.facts[kind] = top.rows[each]
        heading.of_several_rows |= not kind
    if groups:
        _take_units(heading, _spread(groups))
    if top.kinds[at] == "names" and last > first:
        heading.names = _with_sample_columns(heading.names, top.rows[last], top.kinds[last])
    heading.facts = {kind: cells for kind, cells in heading.facts.items() if any(cells)}
    return heading


class _Top:
    """The first rows of a table, and what each of them is."""

    def __init__(self, cells: pd.DataFrame) -> None:
        self.rows: list[Row] = cells.to_numpy().tolist()
        self.numbers: list[int] = cells.index.tolist()
        self._located = sorted({at for row in self.rows[:30] for at in located_in(row)})
        self.kinds = [kind_of(row, self._located) for row in self.rows]
        self._add_limits_in_context()
        self.filled = cells.to_numpy() != ""
        self.numeric = np.array([[looks_numeric(cell) for cell in row] for row in self.rows])
        self._units = 0  # The row of units, if it is near the top.
        self.data = self._first_data_row()
        self._measured = self.numeric[self.data :].any(axis=0)

    def _add_limits_in_context(self) -> None:
        """Next to a certificate's labelled rows, one called "Min" or "Upper" is a limit too."""
        labels = [next(cell for cell in row if cell) for row in self.rows]
        sure = [bool(k and label_of(label)) for k, label in zip(self.kinds, labels, strict=True)]
        for at in [*range(1, len(labels)), *range(len(labels) - 2, 0, -1)]:
            beside = any(sure[at - 1 : at + 2]) and labels.count(labels[at]) == 1
            if (
                beside
                and column_names.is_named(labels[at], LIMIT_IN_CONTEXT)
                and self._is_nowhere(at)
            ):
                self.kinds[at], sure[at] = which_limit(labels[at]), True

    def _is_nowhere(self, at: int) -> bool:
        return not any(looks_numeric(self.rows[at][column]) for column in self._located)

    def _first_data_row(self) -> int | None:
        """The first full row with a number, or a sample above it whose results are all words."""
        sizes = self.filled.sum(axis=1)
        full = np.flatnonzero((sizes >= np.median(sizes)) & self.numeric.any(axis=1)).tolist()
        if not (full := [at for at in full if not self.kinds[at]]):
            return None
        # No sample comes before the units, though a laboratory's codes may look like one.
        stating = (at for at, kind in enumerate(self.kinds) if kind == "units")
        units = next((at for at in stating if any(map(is_unit, self.rows[at]))), 0)
        self._units = units = units if units < min(full[0] + 6, full[-1]) else 0
        if units and self._is_unnamed_limit(units + 1) and full[-1] > units + 1:
            self.kinds[units + 1] = "lower_limits"
        first = next(at for at in full if at >= units and not self.kinds[at])
        for at in range(units + 1, first):
            under_a_header = sizes[:at].max() >= sizes[at] and not self.kinds[at]
            if under_a_header and _is_sample(self.rows[at], self.rows[at - 1], self.rows[first]):
                return at
        return int(first)

    def _is_unnamed_limit(self, at: int) -> bool:
        """Whether the row has numbers and no name, while every row under it has a name."""
        named = self.filled[at + 1 :, 0] & ~self.numeric[at + 1 :, 0]
        unnamed = not self.filled[at, 0] and not self.kinds[at] and self._is_nowhere(at)
        return bool(unnamed and self.numeric[at].any() and named.all())

    def describes(self, at: int) -> bool:
        """Whether this row, under the header, gives units, methods or limits, or is a caption."""
        if self.data is None:  # A table of words alone has no units.
            return at == 1 and self.kinds[1:] == ["units"]
        if at >= self.data or self.kinds[at]:
            return at < self.data and self.kinds[at] != "names"
        labels = self.kinds[at - 1] and column_names.is_label(self.rows[at][0])
        caption = labels and not (self.filled[at] & self._measured)[1:].any()
        among_others = any(self.kinds[at + 1 : self.data]) and not self.numeric[at].any()
        return bool(caption or among_others or at < self._units)

    def continues(self, names: Row, at: int) -> bool:
        """Whether this row is the header's second: it has words over numbers, and leaves gaps."""
        if self.data is None or at >= self.data or self.numeric[at].any() or self.kinds[at]:
            return False
        row, always = self.rows[at], self.filled[self.data :].all(axis=0)
        shares = any(cell == name != "" for cell, name in zip(row, names, strict=True))
        gaps = (always & ~self.filled[at]).any() or self.completes(names, row, spread=False)
        return bool((self.filled[at] & self._measured).any()) and (
            gaps or shares or any(map(is_unit, row))
        )

    def is_group_row(self, at: int) -> bool:
        """Whether this row, above the header, could name groups of columns. A title does not."""
        if self.data is None or at < 0 or self.numbers[at] + 1 != self.numbers[at + 1]:
            return False
        return bool(self.filled[at, 1:].any() and not self.numeric[at].any() and not self.kinds[at])

    def completes(self, names: Row, other: Row, spread: bool = True) -> bool:
        """Whether the other row names a column that these do not, or tells their repeats apart."""
        used = self.filled[self.data :].any(axis=0)
        columns = zip(names, other, used, strict=True)
        if any(
            cell and has_data and (not name or is_unit(name)) for name, cell, has_data in columns
        ):
            return True
        pairs = zip(names, _spread(other) if spread else other, strict=True)
        return _repeats(names) and not _repeats([name + cell for name, cell in pairs if name])


def _is_sample(row: Row, above: Row, sample: Row) -> bool:
    """Whether a row of words is shaped like a known sample, or has a word for a result."""
    if any(column_names.is_grade(cell) or is_unit(cell) for cell in row):
        return False
    whole = all(cell or not other for cell, other in zip(row, sample, strict=True))
    unnamed = (
        whole and not any(map(column_names.is_place, row[1:])) and not column_names.is_label(row[0])
    )
    for cell, heading, other in zip(row, above, sample, strict=True):
        if looks_numeric(other):
            if UNDER_LIMIT.fullmatch(cell) or (unnamed and column_names.is_grade(heading)):
                return True
        elif re.search(r"\d", cell) and re.sub(r"\d+", "", cell) == re.sub(r"\d+", "", other):
            return True
    return False


def _header_row(top: _Top, name: str) -> int:
    """The row with the most different words. Titles, group names and data all have fewer."""
    rows, kinds, data, numeric, filled = top.rows, top.kinds, top.data, top.numeric, top.filled
    if data is None:
        best = int(np.argmax(filled.sum(axis=1) >= 0.75 * filled.sum(axis=1).max()))
    else:
        words = [len({c for c in row if c and not looks_numeric(c)}) for row in rows[: data + 1]]
        # A row with a number can still be the header, as with columns for years or cut-offs.
        above = range(data + bool(numeric[data].any()))
        tried = [at for at in above if kinds[at] in (None, "names")]
        if kinds[0] and max((words[at] for at in tried if at < data), default=-1) < words[0] / 2:
            tried.append(0)  # Its first column is called "unit" or "method".
        analytes = {at: kinds[at] == "names" and any(kinds[:at] + kinds[at + 1 :]) for at in tried}
        grades = {at: sum(map(column_names.is_grade, rows[at])) > 1 for at in tried}
        ranks = {at: (analytes[at], words[at], not numeric[at].any(), grades[at]) for at in tried}
        best = max(tried, key=lambda at: (ranks[at], at))
    below = numeric[best + 1 :].sum(axis=0) > filled[best + 1 :].sum(axis=0) / 2
    if (
        numeric[best].any()
        and not (below & filled[best] & ~numeric[best]).any()
        and len(rows) > best + 1
    ) or numeric[best][filled[best]].all():
        raise InputError(
            f"{name} has no header: row {top.numbers[best]} looks like data. Name the columns, as "
            "in header=['x', 'y', 'au'], or give the header's row number."
        )
    return best


def _repeats(row: Row) -> bool:
    return len({cell for cell in row if cell}) < sum(map(bool, row))


def _spread(groups: Row) -> Row:
    """A group's name stands over its first column only."""
    return pd.Series(groups, dtype=object).where(lambda g: g != "").ffill().fillna("").tolist()


def _joined(upper: Row, lower: Row) -> Row:
    """A part keeps its own name if that says enough, as "From" does under "Depth"."""
    names, groups = [], _spread(upper)
    for own, group, part in zip(upper, groups, lower, strict=True):
        both = f"{group} {part}".strip()
        whole = (
            column_names.is_grade(own)
            and groups.count(own) == 1
            and not column_names.is_grade(part)
        )
        if not part or part == own or whole:
            names.append(own)
        elif is_unit(part) and not column_names.is_place(part):
            names.append(group)
        else:
            alone = (
                column_names.is_known(part)
                and lower.count(part) == 1
                and not column_names.is_hole(both)
            )
            names.append(
                part if alone and not column_names.is_grade(group.partition("(")[0]) else both
            )
    return names


def _with_sample_columns(analytes: Row, last: Row, kind: str | None) -> Row:
    """The word "Analyte" labels its row and not its column, which a caption under it may name."""
    label = next(at for at, cell in enumerate(analytes) if cell)
    own = [cell if not kind else "" for cell in last[: label + 1]]
    return [*own[:label], own[label] or "sample", *analytes[label + 1 :]]


def _take_units(heading: Heading, groups: Row) -> None:
    """A group's unit, as in "Depth (ft)", is that of each column under it that it can apply to."""
    units = list(heading.facts.get("units", [""] * len(groups)))
    for at, (group, name) in enumerate(zip(groups, heading.names, strict=True)):
        fitting = GRADE_UNITS if column_names.is_grade(name) else LENGTH_UNITS
        can_have_one = column_names.is_grade(name) or column_names.is_place(name)
        if can_have_one and not units[at] and not unit_in(name, fitting):
            units[at] = unit_in(group, fitting) or ""
    if any(units):
        heading.facts["units"] = units
