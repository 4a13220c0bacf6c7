"""Deciding what each column holds, and converting it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import require_between, require_choice, require_type
from orelab.core.errors import InputError, listed
from orelab.files import _angles, _codes, _numbers, column_names
from orelab.files._numbers import ABOVE, BELOW, BLANK, CODE, NUMBER, TEXT, Parsed
from orelab.files.grids import cell_text, is_number
from orelab.files.heading_units import GRADE_UNITS, unit_of
from orelab.files.layout import Facts
from orelab.files.vocabulary import DENSITY

_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?")


@dataclass
class Rules:
    """What the user has said about the values. Names are matched as `tidy_name` writes them."""

    decimal: str | None = None
    below_detection: float | None = 0.5
    text: Collection[str] = ()
    signed: Collection[str] = ()
    replace: Mapping[Any, float | None] = field(default_factory=dict)
    angles: Collection[str] = ()

    def __post_init__(self) -> None:
        if self.decimal is not None:
            require_choice(self.decimal, "decimal", (".", ","))
        if self.below_detection is not None:
            require_between(self.below_detection, "below_detection", 0, 1)
        self.text, self.signed = (
            column_names.tidy_names(self.text),
            column_names.tidy_names(self.signed),
        )
        require_type(
            self.replace, "replace", Mapping, "a dict such as {'BDL': 0.005, 'lost': None}"
        )


class _Cells(NamedTuple):
    """The different cells of a column, so that each is looked at once."""

    codes: np.ndarray  # For each row, which of them it has.
    texts: np.ndarray
    numbers: Array  # NaN for a cell that does not hold a number as such.

    @property
    def written(self) -> np.ndarray:
        """The texts that may still have to be read as numbers."""
        return self.texts[np.isnan(self.numbers)]

    def parsed(self, decimal: str) -> Parsed:
        values, kinds = self.numbers.copy(), np.full(len(self.texts), NUMBER)
        written = np.isnan(self.numbers)
        values[written], kinds[written] = _numbers.parse(self.written, decimal)
        return Parsed(values, kinds)


class Converter:
    """Converts the columns of one table, and counts what it changes."""

    def __init__(
        self, table: pd.DataFrame, name: str, rules: Rules, facts: Facts, notes: list[str]
    ) -> None:
        self._table, self._name, self._rules, self._notes = table, name, rules, notes
        self._units, self._places = (
            facts.get("units", {}),
            column_names.likely_places(table.columns),
        )
        found = (
            column_names.candidates(table.columns, role, needed=True)
            for role in column_names.ANGLES
        )
        self._angles = {*rules.angles}.union(*found)
        self.changes: dict[str, dict[str, int]] = {}
        self._cells = {
            n: _factorised(column)
            for n, column in table.items()
            if self._is_written(str(n), column)
        }
        self._evidence = {
            n: _numbers.decimal_marks(cells.written)
            for n, cells in self._cells.items()
            if not self._is_name(str(n))
        }
        self._proved = set().union(
            *(
                marks
                for n, (marks, _) in self._evidence.items()
                if not column_names.is_label(str(n))
            )
        )
        self.limits = {
            kind: {column: self._limit(text) for column, text in row.items()}
            for kind, row in facts.items()
            if kind.endswith("_limits")
        }

    def _limit(self, text: str) -> float:
        marks = _numbers.decimal_marks([text])[0] or self._proved
        decimal = self._rules.decimal or ("," if marks == {","} else ".")
        return float(_numbers.parse(np.array([text], object), decimal).values[0])

    def converted(self) -> pd.DataFrame:
        columns = {name: self._column(str(name)) for name in self._table.columns}
        for change, counts in self.changes.items():
            where = ", ".join(f"{count:,} in '{name}'" for name, count in list(counts.items())[:6])
            more = (
                f" and {sum(list(counts.values())[6:]):,} in other columns"
                if len(counts) > 6
                else ""
            )
            self._notes.append(f"{change[0].upper()}{change[1:]}: {where}{more}.")
        return pd.DataFrame(columns, self._table.index)

    def _is_name(self, name: str) -> bool:
        return name in self._rules.text or column_names.is_hole(name)

    def _is_written(self, name: str, column: "pd.Series[Any]") -> bool:
        return column.dtype.kind == "O" or self._is_name(name)

    def _column(self, name: str) -> Any:
        if name not in self._cells:
            return self._typed(name)
        codes, texts, _ = self._cells[name]
        if self._is_name(name):
            return _as_text(texts)[codes]
        parsed = self._cells[name].parsed(self._decimal(name))
        odd = parsed.kinds == TEXT
        replaced = {str(old).lower() for old in self._rules.replace}
        odd[odd] = [text.lower() not in replaced for text in texts[odd]]
        self._read_words(name, parsed, odd)
        odd &= parsed.kinds == TEXT
        counts, filled = np.bincount(codes, minlength=len(texts)), texts[parsed.kinds != BLANK]
        numeric = counts[np.isin(parsed.kinds, [NUMBER, BELOW, ABOVE])].sum()
        whole = all(text.lstrip("-").isdecimal() for text in filled)
        padded = whole and _are_padded(filled) and not self._is_place(name)
        if column_names.is_label(name) and (odd.any() or padded or not numeric) and len(filled):
            return _as_text(texts)[codes]
        if counts[odd].sum() > numeric and not (numeric and column_names.is_grade(name)):
            change = "numbers in a column that is mostly text, kept as text"
            self._count(change, name, (parsed.kinds == NUMBER)[codes])
            return _as_dates_or_text(texts, filled)[codes]
        if odd.any():
            self._refuse(name, odd[codes], texts[codes])
        percentages = np.array([text.endswith("%") for text in texts], bool)
        self._count("percentages, read as shown (1.2% is 1.2)", name, percentages[codes])
        by_row = Parsed(parsed.values[codes], parsed.kinds[codes])
        return self._resolved(name, by_row, whole, texts[codes])

    def _read_words(self, name: str, parsed: Parsed, odd: np.ndarray) -> None:
        """Give a value to bearings, and to words such as BDL if the file states the limit."""
        codes, texts, _ = self._cells[name]
        limit = self.limits.get("lower_limits", {}).get(name, np.nan)
        for at in np.flatnonzero(odd) if name in self._angles or limit > 0 else ():
            if limit > 0 and _numbers.UNDER_LIMIT.fullmatch(texts[at]):
                parsed.values[at], parsed.kinds[at] = limit, BELOW
            elif name in self._angles and (angle := _angles.degrees(texts[at])) is not None:
                parsed.values[at], parsed.kinds[at] = angle, NUMBER
        bearings = odd & (parsed.kinds == NUMBER)
        self._count("bearings or minutes, turned into degrees", name, bearings[codes])

    def _typed(self, name: str) -> Any:
        """A column of a DataFrame that is not text."""
        column = self._table[name]
        if column.dtype.kind not in "iuf":
            return column.array
        values = column.to_numpy(np.float64, na_value=np.nan)
        parsed = Parsed(values, np.where(np.isnan(values), BLANK, NUMBER))
        return self._resolved(name, parsed, whole=column.dtype.kind != "f")

    def _decimal(self, name: str) -> str:
        """The column's own evidence, or else the file's."""
        (own, doubtful), texts = self._evidence[name], self._cells[name].written
        if self._rules.decimal:
            return self._rules.decimal
        if len(own) == 2:  # The rarer convention will be refused, with its row.
            return max(".,", key=lambda mark: np.sum(_numbers.parse(texts, mark).kinds != TEXT))
        if own or doubtful is None:
            return next(iter(own), ".")
        if "." in doubtful and self._proved != {","}:
            return "."
        beside_numbers = len(texts) < len(self._cells[name].texts) and self._proved == {"."}
        if (
            len(self._proved) == 1
            and not beside_numbers
            and ("," in doubtful or self._grouped_elsewhere())
        ):
            return next(iter(self._proved))
        if column_names.is_label(name) or not all(_numbers.looks_numeric(t) for t in texts if t):
            return "."
        codes, every, numbers = self._cells[name]
        row = self._table.index[int(np.argmax(((every == doubtful) & np.isnan(numbers))[codes]))]
        raise InputError(
            f"{self._name}, row {row}, column '{name}': '{doubtful}' could have a decimal mark or "
            "a thousands separator. Say which mark is the decimal one, with decimal=',' or "
            "decimal='.'."
        )

    def _grouped_elsewhere(self) -> bool:
        texts = (text for cells in self._cells.values() for text in cells.written)
        return any(re.search(r"\.\d{3}[.,]", text) for text in texts)

    def _refuse(self, name: str, odd: np.ndarray, texts: np.ndarray) -> None:
        first, kinds = int(np.argmax(odd)), pd.unique(texts[odd])
        others = f" The column also has {listed(kinds[1:], most=5)}." if len(kinds) > 1 else ""
        raise InputError(
            f"{self._name}, row {self._table.index[first]}, column '{name}': '{texts[first]}' is "
            f"not a number.{others} "
            f"Correct it, give it a value or None with replace={{{texts[first]!r}: None}}, or keep "
            f"the column as text with text=[{name!r}]."
        )

    def _resolved(
        self, name: str, parsed: Parsed, whole: bool, texts: np.ndarray | None = None
    ) -> np.ndarray:
        """The numbers, with the user's replacements made, and codes and limits dealt with."""
        values, kinds, replaced = parsed.values.copy(), parsed.kinds.copy(), []
        for old, new in self._rules.replace.items():
            if not isinstance(old, str):
                found = (values == old) & (kinds == NUMBER) & (not self._is_place(name))
            elif texts is not None:
                found = pd.Series(texts).str.lower().to_numpy() == old.lower()
            else:
                continue
            values[found], kinds[found] = np.nan, BLANK
            replaced.append((found, new))
            self._count("replaced as asked", name, found)
        values = self._decoded(name, Parsed(values, kinds))
        for found, new in replaced:
            values[found] = np.nan if new is None else new
        exact = (
            whole and (values == np.round(values)).all() and np.abs(values).max(initial=0) < 2**53
        )
        return values.astype(np.int64) if exact else values

    def _is_place(self, name: str) -> bool:
        return name in self._places or column_names.is_place(name)

    def _nature(self, name: str) -> str:
        """What a negative number in the column can be. `_codes.decoded` explains the answers."""
        if name in self._rules.signed or self._is_place(name):
            return "place"
        if column_names.is_grade(name) or unit_of(name, self._units, GRADE_UNITS):
            return "grade"
        if column_names.is_signed(name):
            return "signed"
        return "label" if column_names.is_label(name) else "other"

    def _decoded(self, name: str, parsed: Parsed) -> np.ndarray:
        nature, share = self._nature(name), self._rules.below_detection
        unit = (
            "t/m3"
            if column_names.is_named(name, DENSITY)
            else unit_of(name, self._units, GRADE_UNITS)
        )
        limit = self.limits.get("lower_limits", {}).get(name, np.nan)
        values, kinds = _codes.decoded(parsed, nature, unit, limit)
        written = parsed.kinds == BELOW
        values[kinds == BELOW] *= np.nan if share is None else share
        fate = {None: "missing", 0.5: "half the limit"}.get(share) or f"{share:g} × the limit"
        self._count(f"below detection, set to {fate}", name, written)
        negative = f"negative, so taken as below detection and set to {fate} (signed= keeps them)"
        self._count(negative, name, (kinds == BELOW) & ~written)
        self._count("above the range, set to the limit", name, kinds == ABOVE)
        self._count("codes for a missing value", name, kinds == CODE)
        below_zero = values < 0
        few = below_zero.sum() < 0.2 * len(values) or len(np.unique(values[below_zero])) < 7
        if nature == "grade" or (nature == "other" and few):
            self._count("negative, and kept as written", name, below_zero)
        if name not in self._rules.signed and not column_names.is_label(name):
            doubtful = _codes.doubtful_codes(values) & (below_zero | (nature == "grade"))
            self._count("kept as written, though they may be codes for no value", name, doubtful)
        return values

    def _count(self, change: str, name: str, rows: np.ndarray) -> None:
        if count := int(rows.sum()):
            counts = self.changes.setdefault(change, {})
            counts[name] = counts.get(name, 0) + count


def _factorised(column: "pd.Series[Any]") -> _Cells:
    cells = column.to_numpy(object)
    try:
        codes, cells = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:  # Some cell of a DataFrame holds a list or the like.
        codes = np.arange(len(cells))
    texts = [(cell if isinstance(cell, str) else cell_text(cell)).strip() for cell in cells]
    numbers = [np.nan if isinstance(c, str) or not is_number(c) else float(c) for c in cells]
    return _Cells(codes, np.array(texts, object), np.array(numbers, np.float64))


def _are_padded(digits: np.ndarray) -> bool:
    """Whether some would change if read as numbers: a leading zero, or too many digits."""
    return any(len(text) > 15 or (text[0] == "0" and len(text) > 1) for text in digits)


def _as_dates_or_text(texts: np.ndarray, filled: np.ndarray) -> Any:
    if all(_DATE.fullmatch(text) for text in filled):
        stamps = pd.to_datetime(texts, format="ISO8601", errors="coerce")
        if np.sum(stamps.notna()) == len(filled):
            return stamps
    return _as_text(texts)


def _as_text(texts: np.ndarray) -> np.ndarray:
    """An apostrophe that only keeps a spreadsheet from running the text is not part of it."""
    return np.array(
        [text[1:] if text[:2] in ("'=", "'+", "'-", "'@") else text or np.nan for text in texts],
        object,
    )
