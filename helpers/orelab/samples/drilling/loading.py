"""From the user's files or frames to tables with our names for their columns."""

import os
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_type
from orelab.core.errors import InputError, counted, listed, prefixed
from orelab.files import column_names, length_units
from orelab.files.column_names import ANGLES
from orelab.files.degrees import require_projected
from orelab.files.heading_units import GRADE_UNITS, unit_in
from orelab.files.sources import PathLike
from orelab.files.tables import Reading, Sheet, Table, load
from orelab.files.workbooks import Wanted
from orelab.samples.drilling import _directions
from orelab.samples.drilling._validation import hole_numbers
from orelab.samples.drilling.depths import changes

Source = PathLike | pd.DataFrame
Columns = Mapping[str, Mapping[str, str | None]]

# The roles that a table needs, those that it may have, and the angles that it may have.
_KINDS = {
    "collar": (("hole", "x", "y", "z"), ("total_depth",), ANGLES),
    "survey": (("hole", "depth", *ANGLES), (), ()),
    "assay": (("hole", "depth_from"), ("depth_to", "length"), ANGLES),
}
_OTHER = (("hole", "depth_from"), ("depth_to", "length"), ())


class Loaded(NamedTuple):
    tables: dict[str, pd.DataFrame]
    columns: dict[str, dict[str, str]]  # For each table, the user's column for every role.
    units: dict[str, dict[str, str]]  # For each table, what its row of units says.


def named_sources(
    collar: Source, survey: Source | None, assay: Source | None, others: tuple[Source, ...]
) -> dict[str, Source]:
    """Further interval tables are called by their file's name, or by their number."""
    given: dict[str, Any] = {"collar": collar, "survey": survey, "assay": assay}
    sources = {
        name: source for name, source in given.items() if source is not None or name == "collar"
    }
    for number, source in enumerate(others, start=2):
        name = Path(source).stem.lower() if isinstance(source, str | Path) else ""
        sources[name if name and name not in {*given, *sources} else f"intervals {number}"] = source
    return sources


def load_all(
    sources: Mapping[str, Source],
    columns: Columns | None,
    feet: Collection[str] | None,
    options: Reading,
) -> Loaded:
    overrides, sheets = _overrides(columns, sources), _sheets(options.get("sheet"), sources)
    files = [os.fspath(each) for each in sources.values() if isinstance(each, str | os.PathLike)]
    read, mappings = dict[str, Table](), dict[str, dict[str, str]]()
    for name, source in sources.items():
        shared = isinstance(source, str | os.PathLike) and files.count(os.fspath(source)) > 1
        wanted = Wanted(name, shared)
        read[name] = load(source, {**options, "sheet": sheets[name]}, overrides[name], wanted)
        with prefixed(_one_sheet_for_all(options.get("sheet")) if shared else ""):
            mappings[name] = _roles(name, read[name], overrides[name])
    _add_angles(read, mappings, overrides)
    units = {name: dict(table.frame.attrs.get("units", {})) for name, table in read.items()}
    frames = {name: _under_roles(name, read[name], mappings[name]) for name in read}
    length_units.reconcile(
        [length_units.Lengths(frames[n], mappings[n], units[n], read[n].notes) for n in read], feet
    )
    require_projected(frames["collar"][["x", "y"]].to_numpy(), read["collar"].name)
    for name, table in read.items():
        if "depth_from" in mappings[name] and "depth_to" not in mappings[name]:
            frames[name]["depth_to"] = frames[name].depth_from + frames[name].length
        if ppb := [c for c, unit in units[name].items() if unit_in(unit, GRADE_UNITS) == "ppb"]:
            table.notes.append(f"Kept {listed(ppb, 8)} in ppb, which the workflow converts.")
        table.tell()
    if "dip" in mappings.get("assay", ()):
        frames["survey"] = _directions.survey_in(frames["assay"], read["assay"], mappings["assay"])
    return Loaded(frames, mappings, units)


def _overrides(
    columns: Columns | None, tables: Collection[str]
) -> dict[str, dict[str, str | None]]:
    require_type(
        columns, "columns", (Mapping, type(None)), "a dict such as {'collar': {'x': 'e2'}}"
    )
    if unknown := [name for name in columns or {} if name not in tables]:
        example = "{'collar': {'x': 'local_e'}}"
        raise InputError(
            f"columns is by table, as in {example}. It has {listed(unknown)}, and the tables are "
            f"{listed(tables)}."
        )
    roles = {name: sum(_KINDS.get(name, _OTHER), ()) for name in tables}
    return {n: column_names.checked_overrides((columns or {}).get(n), roles[n]) for n in tables}


def _sheets(given: Sheet | Mapping[str, Sheet], tables: Collection[str]) -> dict[str, Sheet]:
    """In a dict, any key that is not a table's name is for the next of the further tables."""
    if not isinstance(given, Mapping):
        return dict.fromkeys(tables, given)
    further = [name for name in tables if name not in _KINDS and name not in given]
    spare = [key for key in given if key not in tables and key not in _KINDS]
    if len(spare) > len(further):
        raise InputError(f"sheet has {listed(spare)}, and the tables are {listed(tables)}.")
    named = {**given, **{name: given[key] for name, key in zip(further, spare, strict=False)}}
    return {name: named.get(name) for name in tables}


def _one_sheet_for_all(sheet: Sheet | Mapping[str, Sheet]) -> str:
    """The likely cause, if a table that shares its workbook lacks a column."""
    if not isinstance(sheet, str | int):
        return ""
    return (
        f"Sheet {sheet!r} was read for every table. Name one for each, as in "
        f"sheet={{'assay': {sheet!r}}}. "
    )


def _roles(name: str, table: Table, given: Mapping[str, str | None]) -> dict[str, str]:
    (needed, optional, _), names = _KINDS.get(name, _OTHER), table.frame.columns
    if name == "collar" and _has_intervals(names):  # Its depth and length are those of a sample.
        totals = (column for column in names if column_names.is_surely(column, "total_depth"))
        given = {"total_depth": next(totals, None), **given}
    found = column_names.recognise(names, needed, optional, given, table.name, name)
    if "depth_from" in found and not found.keys() & {"depth_to", "length"}:
        found = column_names.recognise(names, (*needed, "depth_to"), (), given, table.name, name)
    return found


def _has_intervals(names: Collection[str]) -> bool:
    return any(column_names.is_surely(name, "depth_from") for name in names)


def _add_angles(
    read: dict[str, Table],
    mappings: dict[str, dict[str, str]],
    overrides: dict[str, dict[str, str | None]],
) -> None:
    """Holes with no survey follow the angles of the collar table, or else of the assay table."""
    holes = read["collar"].frame[mappings["collar"]["hole"]]
    if "survey" in read:
        surveyed = read["survey"].frame[mappings["survey"]["hole"]].dropna().drop_duplicates()
        bare = hole_numbers(holes, surveyed) < 0
        _directions.remark_on(read["survey"], mappings["survey"])
        tables = ["collar"]
    else:
        bare = np.ones(len(holes), bool)
        flat = _has_intervals(read["collar"].frame.columns)  # Its angles may change down the hole.
        tables = [name for name in ("collar", "assay")[:: -1 if flat else 1] if name in read]
    for name in tables:
        rows = bare if name == "collar" else np.ones(len(read[name].frame), bool)
        if angles := _directions.angles_in(name, read[name], mappings[name], overrides[name], rows):
            mappings[name] |= angles
            return
    if "survey" not in read:
        _directions.remark_on_unused(read["collar"], overrides["collar"])


def _under_roles(name: str, table: Table, mapping: Mapping[str, str]) -> pd.DataFrame:
    _, optional, angles = _KINDS.get(name, _OTHER)
    if name == "assay":  # Its angles become the survey, and stay in it under their own names.
        mapping, angles = {r: c for r, c in mapping.items() if r not in ANGLES}, ()
    frame = column_names.renamed(table.frame, mapping, reserved=(*optional, *angles))
    frame.attrs = {}
    for role in mapping.keys() - {"hole"}:
        frame[role] = number_column(table.frame, mapping[role], table.name)
    if name != "collar":
        return _with_names_filled(frame, "depth" if name == "survey" else "depth_from", table.notes)
    if _has_intervals(table.frame.columns) and not frame.hole.is_unique:
        table.notes.append("It has a row for each interval, so each hole's first is its collar.")
        return frame.drop_duplicates(["hole", "x", "y", "z"])[list(mapping)]
    return frame


def _with_names_filled(frame: pd.DataFrame, depth: str, notes: list[str]) -> pd.DataFrame:
    """If each hole is named on its first row only, as merged cells are saved, name the rest."""
    named = frame.hole.notna().to_numpy()
    if named.all() or not named[0] or not frame.hole[named].is_unique:
        return frame
    placed = frame[depth].notna().to_numpy()  # A standard has no depth, and so no hole.
    holes = frame.hole.ffill().where(named | placed)
    deeper = changes(holes[placed].to_numpy()) | (frame[depth][placed].diff() > 0).to_numpy()
    if not deeper.all() or not (placed & ~named).any():
        return frame
    notes.append(
        f"Gave {counted(int((placed & ~named).sum()), 'row')} with no hole the name from above."
    )
    return frame.assign(hole=holes.to_numpy())
