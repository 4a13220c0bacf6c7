"""From the cells of a block model's file back to the values and types that were written."""

import re
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted, listed
from orelab.files import _numbers
from orelab.files._block_columns import Kind
from orelab.files.column_names import tidy_name
from orelab.files.exports import FORMULA
from orelab.files.grids import cell_text, is_number

_TRUTH = {"true": True, "false": False, "1": True, "0": False}
_NUMERIC = re.compile(r"(u?int|float)\d+", re.I)
_WHOLE = re.compile(r"[-+]?\d+")


def holds_numbers(kind: Kind) -> bool:
    return bool(_NUMERIC.fullmatch(kind.dtype))


def text_of(cell: Any) -> str:
    """A cell as it was before a spreadsheet was kept from running it."""
    text = cell_text(cell)
    return text[1:] if text.startswith("'") and FORMULA.match(text, 1) else text


class Restorer:
    """Converts columns of cells, which are indexed by the file's row numbers."""

    def __init__(self, source: str, decimal: str, notes: list[str]) -> None:
        self.source, self.decimal, self.notes = source, decimal, notes

    def restored(self, cells: "pd.Series[Any]", kind: Kind | None) -> "pd.Series[Any]":
        """A column whose kind is not known was added later, and is judged by its cells."""
        if cells.dtype == np.float64:
            return cells
        codes, distinct = pd.factorize(cells.to_numpy(object), use_na_sentinel=False)
        rows = cells.index[np.unique(codes, return_index=True)[1]]
        values = self._values(pd.Series(distinct, rows, object, cells.name), kind)
        if kind and kind.ordered is not None:
            names = pd.Series(kind.categories, dtype=object)
            known = pd.Index(Restorer(self.source, ".", [])._values(names, kind))
            values = self._among(values, known, kind.ordered, str(cells.name))
        return values.iloc[codes].set_axis(cells.index)

    def _among(
        self, values: "pd.Series[Any]", known: pd.Index, ordered: bool, name: str
    ) -> "pd.Series[Any]":
        """As categories. A status retyped as "OK " must not become a new one that is not "ok"."""
        spelt = {tidy_name(category): category for category in known}
        if not (values.isin(known) | values.isna()).all() and values.dtype.kind == "O":
            retyped = values.map(lambda text: spelt.get(tidy_name(text), text), na_action="ignore")
            values = values.where(values.isin(known), retyped)
        if len(new := pd.Index(values.dropna().rename(None)).difference(known)):
            if len(known):
                self.notes.append(f"Added {listed(new, 5)} to the categories of '{name}'.")
            known = known.append(new) if len(known) else new.sort_values()
        return values.astype(pd.CategoricalDtype(known, ordered))

    def _values(self, cells: "pd.Series[Any]", kind: Kind | None) -> "pd.Series[Any]":
        texts = pd.Series([text_of(cell) for cell in cells], cells.index, object, cells.name)
        dtype = kind.dtype if kind and kind.dtype != "mixed" else self._guess(cells, texts)
        if _NUMERIC.fullmatch(dtype):
            values = self._numbers(cells, texts, dtype)
        elif dtype in ("bool", "boolean"):
            values = texts.str.strip().str.lower().map(_TRUTH)
            self._refuse(values.isna() & (texts != ""), texts, "True or False")
            values = values.astype("boolean" if values.isna().any() else np.dtype(bool))
            values = values.astype("boolean") if dtype == "boolean" else values
        elif re.fullmatch(r"datetime64\[\w+\]", dtype):
            values = pd.to_datetime(texts, format="ISO8601", errors="coerce")
            self._refuse(values.isna() & (texts != ""), texts, "a date such as 2024-01-31")
            values = values.astype(np.dtype(dtype))
        else:
            values = texts.where(texts != "")
            if dtype != "object":
                values = values.astype("string") if dtype == "string" else values.infer_objects()
        return values.astype(object) if kind and kind.dtype == "mixed" else values

    def _guess(self, cells: "pd.Series[Any]", texts: "pd.Series[str]") -> str:
        filled = [text.strip() for text in texts if text.strip()]
        if filled and {text.lower() for text in filled} <= {"true", "false"}:
            return "bool"
        kinds = self._parsed(cells, texts)[1]
        padded = any(re.match(r"0\d", text) for text in filled)  # A code, such as 001.
        if padded or (kinds > _numbers.CODE).any() or (filled and _numbers.NUMBER not in kinds):
            return "str"
        return "int64" if all(map(_WHOLE.fullmatch, texts)) else "float64"

    def _parsed(self, cells: "pd.Series[Any]", texts: "pd.Series[str]") -> tuple[Array, Any]:
        trimmed = np.array([text.strip() for text in texts], object)
        values, kinds = _numbers.parse(trimmed, self.decimal)
        for at, (cell, text) in enumerate(zip(cells, trimmed, strict=True)):
            if (is_number(cell) and text) or text.lower() in ("inf", "-inf"):
                values[at], kinds[at] = float(cell), _numbers.NUMBER
        return values, kinds

    def _numbers(
        self, cells: "pd.Series[Any]", texts: "pd.Series[str]", dtype: str
    ) -> "pd.Series[Any]":
        values, kinds = self._parsed(cells, texts)
        self._refuse(kinds > _numbers.CODE, texts, "a number")
        if len(words := texts[kinds == _numbers.CODE]):
            self.notes.append(f"Read '{words.iloc[0]}' in '{cells.name}' as missing.")
        numbers, wanted = pd.Series(values, cells.index), pd.api.types.pandas_dtype(dtype)
        if wanted.kind == "f":
            return numbers.astype(wanted)
        limits, known = np.iinfo(dtype.lower()), values[~np.isnan(values)]
        fits = (known == known.round()) & (known >= limits.min) & (known <= limits.max)
        if not fits.all() or (len(known) < len(values) and dtype.islower()):
            return numbers  # Somebody has edited the column.
        # Through text, since a float cannot hold every large whole number.
        whole = [
            None if np.isnan(value) else int(text if _WHOLE.fullmatch(text) else value)
            for text, value in zip(texts, values, strict=True)
        ]
        return pd.Series(whole, cells.index, object).astype(wanted)

    def _refuse(self, wrong: Any, texts: "pd.Series[str]", expected: str) -> None:
        if len(bad := texts[wrong]):
            others = f", like {counted(len(bad) - 1, 'other value')}" * (len(bad) > 1)
            raise InputError(
                f"{self.source}, row {bad.index[0]}: '{bad.iloc[0]}' in column '{texts.name}' is "
                f"not {expected}{others}. Correct it, or leave the cell empty."
            )
