"""The one reader of tables. docs/files.md lists what it recognises and assumes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, NamedTuple, TypedDict, Unpack

import numpy as np
import pandas as pd

from orelab.core.checks import number_column
from orelab.core.errors import InputError, listed, warn
from orelab.files import _cells, column_names, length_units, placing, workbooks
from orelab.files._columns import Converter, Rules
from orelab.files.degrees import require_projected
from orelab.files.grids import Grid
from orelab.files.layout import Facts, table_in, table_of
from orelab.files.sources import PathLike, checked_path, is_workbook, read_text, require_table

Sheet = str | int | None


class Reading(TypedDict, total=False):
    """The options of every reader. `read_table` explains them."""

    sheet: Sheet | Mapping[str, Sheet]
    header: int | Sequence[str] | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None
    below_detection: float | None
    text: Collection[str]
    signed: Collection[str]
    replace: Mapping[Any, float | None]


class Table(NamedTuple):
    frame: pd.DataFrame  # Indexed by the file's row numbers, or by a DataFrame's own labels.
    name: str
    notes: list[str]

    def tell(self) -> None:
        tell(self.name, self.notes)


def tell(name: str, notes: list[str]) -> None:
    """One warning for everything that was assumed in reading a file."""
    if notes:
        warn(f"{name}: {' '.join(notes)}", "reading notes")


def read_table(path: PathLike, **options: Unpack[Reading]) -> pd.DataFrame:
    """Read a table from delimited or aligned text, a workbook or a GSLIB file, whatever its name.

    Headings are trimmed and put in lower case, and hole names stay text. Titles, totals and rows of
    units, methods or limits are left out. Values below detection become half the limit, and codes
    for no value become NaN. One DataWarning tells of all that.

    Parameters
    ----------
    path
        The file.
    **options
        Any of the following, by name.

        sheet
            A workbook's sheet, by name or by number from 0. By default, the first visible one that
            holds a table.
        header
            The header's row number, from 1, or a list of names for a file that has none.
        encoding
            The text's encoding, such as "cp1251", if it is neither Unicode nor Western.
        delimiter
            The character between fields. " " stands for any run of spaces.
        decimal
            "." or ",". It applies to numbers written as text, not to a workbook's numeric cells.
        below_detection
            The share of the detection limit to use for a result under it: 0.5 by default, or None
            to leave it missing.
        text
            Columns to keep as written.
        signed
            Columns whose negative numbers are just numbers.
        replace
            A value, or None for missing, for other texts and numbers, as in {"BDL": 0.005}.

    Returns
    -------
    The table. Its `.attrs` has the counts of all "changes" and, where the file gives them, each
    column's "units", "methods", "lower_limits" and "upper_limits".

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "assays.csv")
    ...     _ = path.write_text("Hole;Au\\n007;1,5\\n008;0,25\\n")
    ...     read_table(path)
      hole    au
    0  007  1.50
    1  008  0.25
    """
    table = load(path, options)
    rules = Rules(**_rules(options))
    if unknown := {*rules.text, *rules.signed} - set(table.frame):
        raise InputError(
            f"{table.name} has no column {listed(sorted(unknown))}. It has {listed(table.frame)}."
        )
    table.tell()
    return table.frame.reset_index(drop=True)


def read_samples(
    path: PathLike | pd.DataFrame,
    columns: Mapping[str, str | None] | None = None,
    *,
    feet: Collection[str] | None = None,
    **options: Unpack[Reading],
) -> pd.DataFrame:
    """Read a table of samples, with the coordinates named x, y and z, and the hole's name `hole`.

    Parameters
    ----------
    path
        The file, or a DataFrame whose headings and values are to be treated as a file's.
    columns
        Overrides what is recognised: {"x": "local_e"} names a column, and {"z": None} keeps the
        samples in 2D.
    feet
        The coordinates that are in feet while the others are in metres. They are converted to
        metres.
    **options
        Those of `read_table`.

    Returns
    -------
    The samples. The warning shows which columns were renamed, and `.attrs["columns"]` keeps that.

    Examples
    --------
    >>> import pathlib, tempfile, warnings
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "soil.csv")
    ...     _ = path.write_text("Easting,Northing,Cu\\n500,820,0.4\\n")
    ...     with warnings.catch_warnings(action="ignore"):  # It would list the columns renamed.
    ...         samples = read_samples(path)
    >>> samples.columns.tolist(), samples.attrs["columns"]
    (['x', 'y', 'cu'], {'x': 'easting', 'y': 'northing'})
    """
    given = column_names.checked_overrides(columns, ("x", "y", "z", "hole"))
    table = load(path, options, given)
    mapping = column_names.recognise(table.frame.columns, "xy", ("z", "hole"), given, table.name)
    frame = column_names.renamed(table.frame, mapping, reserved=given)
    for axis in mapping.keys() & set("xyz"):
        frame[axis] = number_column(table.frame, mapping[axis], table.name)
    if "z" in mapping and frame.z.isna().all():
        frame = frame.drop(columns="z")
        table.notes.append(f"Left out '{mapping.pop('z')}', which is empty, so the samples are 2D.")
    table.notes[:0] = column_names.described(mapping)
    units = dict(table.frame.attrs.get("units", {}))
    if feet is not None:
        length_units.reconcile([length_units.Lengths(frame, mapping, units, table.notes)], feet)
    elif mixed := length_units.conflict([(mapping, units)]):
        table.notes.append(f"Nothing was converted, though {mixed}")
    require_projected(frame[["x", "y"]].to_numpy(), table.name)
    if given.get("z", "") is not None:
        if stacked := placing.stacked_samples(frame, mapping):
            warn(f"{table.name}: {stacked}", "stacked samples")
        elif doubt := placing.unknown_elevation(frame):
            table.notes.append(doubt)
    table.tell()
    frame.attrs = {**table.frame.attrs, "columns": mapping} | ({"units": units} if units else {})
    return frame.reset_index(drop=True)


def load(
    source: PathLike | pd.DataFrame,
    options: Reading,
    roles: Mapping[str, str | None] | None = None,
    wanted: workbooks.Wanted | None = None,
) -> Table:
    """A file or a frame, converted. Columns that the user has given `roles` are typed by those."""
    if unknown := options.keys() - Reading.__annotations__.keys():
        raise InputError(
            f"There is no option {listed(sorted(unknown))}. Choose from "
            f"{listed(Reading.__annotations__)}."
        )
    notes, rules = list[str](), Rules(**_rules(options))
    named = {role: name for role, name in (roles or {}).items() if name}
    labels = [name for role, name in named.items() if role in ("hole", "outline")]
    rules.text, rules.signed = {*rules.text, *labels}, {*rules.signed, *named.values()}
    rules.angles = [name for role, name in named.items() if role in column_names.ANGLES]
    if isinstance(source, pd.DataFrame):
        name = f"The {wanted.table} table" if wanted else "The table"
        cells, facts = table_of(source, notes)
        facts = facts or _kept_units(source)
    else:
        name = (file := checked_path(source)).name
        cells, facts = table_in(
            _grid(file, options, wanted, notes), name, options.get("header"), notes
        )
    if wanted and "hole" not in named:
        rules.text = {*rules.text, *column_names.candidates(cells.columns, "hole", needed=True)}
    converter = Converter(cells, name, rules, facts, notes)
    frame = converter.converted()
    limits = {
        kind: {column: limit for column, limit in row.items() if not np.isnan(limit)}
        for kind, row in converter.limits.items()
    }
    found = {**facts, **limits, "changes": converter.changes}
    frame.attrs = {key: value for key, value in found.items() if value}
    return Table(frame, name, notes)


def _kept_units(frame: pd.DataFrame) -> Facts:
    """The units that a frame has brought from one of these readers, under its present names."""
    units, earlier = (frame.attrs.get(key) for key in ("units", "columns"))
    known = (
        {column_names.tidy_name(n): str(u) for n, u in units.items()}
        if isinstance(units, dict)
        else {}
    )
    if isinstance(earlier, dict):
        known |= length_units.stated_units(earlier, known)
    return {"units": known}


def _grid(file: Path, options: Reading, wanted: workbooks.Wanted | None, notes: list[str]) -> Grid:
    require_table(file)
    if is_workbook(file):
        return workbooks.workbook_grid(file, options.get("sheet"), wanted, notes)
    text = read_text(file, options.get("encoding"), notes)
    return _cells.text_grid(text, file.name, options.get("delimiter"))


def _rules(options: Mapping[str, Any]) -> dict[str, Any]:
    return {rule.name: options[rule.name] for rule in fields(Rules) if rule.name in options}
