"""The first step: every file is opened, and every name in it checked."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_array
from orelab.core.errors import InputError, collecting, counted, listed, pass_on, prefixed, warn
from orelab.files import column_names
from orelab.files.column_names import tidy_name
from orelab.files.grids import cell_text
from orelab.files.layout import table_of
from orelab.files.length_units import MixedUnits, conflict
from orelab.files.outlines import read_outlines
from orelab.files.solids import read_solid
from orelab.files.sources import checked_path
from orelab.files.tables import read_samples
from orelab.files.vocabulary import DOMAIN
from orelab.geometry.coordinates import read_coordinates
from orelab.samples.drilling.drillholes import Drillholes
from orelab.samples.drilling.loading import Source
from orelab.samples.drilling.misplaced import unsurveyed_samples
from orelab.samples.drilling.problems import Problems
from orelab.workflow._study import GIVEN, Step, Study, running

ALL, UNLOGGED, MOST_DOMAINS = "all", "not logged", 50
_PLACES = ("hole", "depth_from", "depth_to", "length", "x", "y", "z")


def read(
    grade: str,
    *,
    collar: Source | None = None,
    survey: Source | None = None,
    assay: Source | None = None,
    samples: Source | None = None,
    domain: str | bool | None = None,
    domain_table: Source | None = None,
    limit: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Study:
    """Start a study: read and check drillholes, or a table of samples.

    Each table is a file or a DataFrame.

    Parameters
    ----------
    grade
        The name of the column to estimate.
    collar, survey, assay
        The drillhole tables. The survey may be left out, as for `ol.Drillholes`.
    samples
        A table of points with their coordinates. If it is given, no drillhole table is read.
    domain
        The name of a column of codes. By default it is one named like domain or zone, or the
        likeliest of the `domain_table`. False estimates all the rock as one domain.
    domain_table
        Further intervals down the holes, such as lithology. It may also be given as `domain`.
    limit
        The ground to estimate: an OBJ or STL solid, a file of outlines, or any mask that
        `ol.share_inside` takes. By default it is all the drilled volume.
    options
        Options for the readers, as in `{"dips": "positive down", "replace": {"BDL": 0}}`.

    Returns
    -------
    A `Study` with its `inputs`, `problems`, `holes` and `grade`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study.choices.set_index("parameter").value.to_dict()
    {'data': '470 points in 2D', 'domain': 'none'}
    """
    with running("read", Study()) as step:
        if domain_table is None and _is_table(domain):
            domain, domain_table = None, domain
        sources = {"collar": collar, "survey": survey, "assay": assay} if samples is None else {}
        sources |= {"samples": samples, "domain_table": domain_table, "limit": limit}
        paths = {role: _path(role, s) for role, s in sources.items() if _is_path(s)}
        settings, mixed = dict(options or {}), ""
        if settings:
            step.choose("options", settings, GIVEN)
        try:
            holes, rows = _tables(sources, grade, settings, step)
        except MixedUnits as error:  # set_units can still be told that there is only one.
            holes, rows = _tables(sources, grade, {**settings, "feet": []}, step)
            mixed = str(error)
        if holes is None and "feet" not in settings:
            mixed = conflict([(rows.attrs["columns"], rows.attrs.get("units", {}))])
        name = column_named(rows, grade, "grade")
        grades = _grades(rows, name)
        if not np.nansum(grades) > 0:
            raise InputError(f"Column '{name}' has no grade above zero. Set grade to another.")
        column = _domain_column(rows, domain, holes if domain_table is not None else None, step)
        codes = ALL if column is None else _codes(rows[column], ~np.isnan(grades))
        return step.done(
            inputs=_inventory(sources, paths),
            problems=Problems().table() if holes is None else holes.problems,
            holes=holes,
            grade=name,
            _rows=rows.assign(_domain=codes),
            _domain=column,
            _mixed_units=mixed,
            _limit=_mask(paths["limit"]) if "limit" in paths else limit,
            _paths=[path.resolve() for path in paths.values()],
        )


def column_named(rows: pd.DataFrame, given: object, parameter: str) -> str:
    """The column that the user means, whatever its case."""
    names = [str(name) for name in rows.columns if name not in (*_PLACES, "_domain")]
    tidied = {tidy_name(name): name for name in names}
    if isinstance(given, str) and tidy_name(given) in tidied:
        return tidied[tidy_name(given)]
    wanted = tidy_name(given)
    close = [n for n in tidied if wanted and wanted in n] or get_close_matches(wanted, tidied, 1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    raise InputError(
        f"There is no column {given!r}.{hint} Set {parameter} to one of {listed(names)}."
    )


def _is_path(source: object) -> bool:
    return isinstance(source, str | os.PathLike)


def _is_table(domain: object) -> bool:
    if not isinstance(domain, str):
        return isinstance(domain, os.PathLike | pd.DataFrame)
    return domain.lower().endswith((".csv", ".txt", ".dat", ".xlsx", ".xls", ".ods"))


def _path(role: str, source: Any) -> Path:
    with prefixed(f"Change {role} to the right path. "):
        return checked_path(source)


def _tables(
    sources: dict[str, Any], grade: str, options: dict[str, Any], step: Step
) -> tuple[Drillholes | None, pd.DataFrame]:
    points, logs = sources["samples"], sources["domain_table"]
    if points is not None:
        if logs is not None:
            raise InputError("domain_table is for drillholes. For samples, set domain to a column.")
        rows = _points(points, grade, options)
        kind = f"{counted(len(rows), 'point')} in {2 + ('z' in rows.columns)}D"
        step.choose("data", kind, "A table of samples was given, so no drillhole file is read.")
        return None, rows
    if sources["collar"] is None or sources["assay"] is None:
        raise InputError("Set collar and assay (and survey, if there is one), or else samples.")
    tables = [sources[role] for role in ("collar", "survey", "assay")]
    holes = Drillholes(
        *tables, *([] if logs is None else [logs]), **{"misplaced": "drop", **options}
    )
    kind = f"{counted(len(holes), 'hole')}, {counted(len(holes.assay), 'assay interval')}"
    step.choose("data", kind, f"Dips are read as {holes.dips}.")
    return holes, holes.intervals


def _points(source: Source, grade: str, options: dict[str, Any]) -> pd.DataFrame:
    keep = options.get("misplaced") == "keep"
    reading = {name: value for name, value in options.items() if name != "misplaced"}
    with collecting() as said:
        # A frame with a row of units holds only text, so all of it is read as a file's.
        if isinstance(source, pd.DataFrame) and not table_of(source, [])[1]:
            rows = _frame(source, grade, reading)
        else:
            rows = read_samples(source, **reading)
    if stacked := [warning for warning in said if warning.kind == "stacked samples"]:
        raise InputError(f"The table of samples cannot be used as it is. {stacked[0]}")
    pass_on(said)
    places = read_coordinates(rows, "the samples")
    if not keep and (lost := unsurveyed_samples(places)).any():
        warn(
            f"Left out {counted(int(lost.sum()), 'sample')} far from the rest, with 0 or a code "
            f"for a coordinate, as at {tuple(places[lost][0].tolist())}. misplaced='keep' keeps "
            "them.",
            "samples left out",
            lost.sum(),
        )
        rows = rows[~lost]
    if "z" in rows.columns and rows.z.nunique() <= 1:
        warn("All the samples have the same z, so they are taken as 2D.", "flat samples")
        rows = rows.drop(columns="z")
    return rows.reset_index(drop=True)


def _frame(frame: pd.DataFrame, grade: str, options: dict[str, Any]) -> pd.DataFrame:
    """Its coordinates, holes and grades are read as a file's. Other columns stay as they are."""
    own = dict(zip(column_names.distinct_names(frame.columns, []), frame.columns, strict=True))
    exact = {role: role for role in ("x", "y", "z", "hole") if role in frame.columns}
    columns = column_names.checked_overrides({**exact, **(options.get("columns") or {})}, _PLACES)
    mapping = column_names.recognise(own, "xy", ("z", "hole"), columns, "The table of samples")
    others = [name for name in own if name not in (*mapping.values(), tidy_name(grade))]
    rows = read_samples(frame, **{**options, "columns": columns, "text": others})
    kept = [name for name in others if name in rows.columns]
    for name in kept:
        rows[name] = frame.iloc[:, list(own).index(name)].array
    return rows.rename(columns={n: own[n] for n in (*kept, tidy_name(grade)) if n in own})


def _grades(rows: pd.DataFrame, name: str) -> Array:
    grades = require_array(number_column(rows, name, "the samples"), f"'{name}'")
    if (negative := grades < 0).any():
        first, value = rows[negative].iloc[0], float(grades[negative][0])
        hole = f", in hole '{first.hole}'" if "hole" in rows.columns else ""
        raise InputError(
            f"'{name}' cannot be negative, but has {counted(int(negative.sum()), 'value')} below "
            f"0, first {value!r}{hole}. Correct it, or leave it out with "
            f"options={{'replace': {{{value!r}: None}}}}."
        )
    return grades


def _domain_column(
    rows: pd.DataFrame, given: Any, logged: Drillholes | None, step: Step
) -> str | None:
    named = [str(c) for c in rows.columns if column_names.is_named(tidy_name(c), DOMAIN)]
    column, reason = None, GIVEN
    if given is not None and given is not False:
        column = column_named(rows, given, "domain")
    elif given is None and logged is not None:
        extra = [str(c) for c in rows.columns if c not in (*_PLACES, *logged.assay.columns)]
        if not extra:
            raise InputError("The domain_table has no column of codes beside its depths.")
        column = next((name for name in named if name in extra), extra[0])
        reason = f"The likeliest of the domain table's columns, {listed(extra)}."
    elif given is None and named:
        column, reason = named[0], "From its name. Set domain = False to estimate without it."
    elif given is None:
        reason = "No column is named domain or zone, so all the rock is estimated as one kind."
    assumed = given is None and column is None
    step.choose("domain", column or "none", reason, lesson="04_domains", assumed=assumed)
    return column


def _codes(column: pd.Series[Any], assayed: np.ndarray) -> pd.Series[str]:
    codes = column.astype(object).map(cell_text, na_action="ignore").fillna(UNLOGGED)
    if (count := codes[assayed].nunique()) > MOST_DOMAINS:
        raise InputError(
            f"Column '{column.name}' has {count:,} codes, and the limit is {MOST_DOMAINS} domains. "
            "Set domain to another column, or merge the codes."
        )
    if missing := int(column[assayed].isna().sum()):
        warn(
            f"With no '{column.name}', {counted(missing, 'assay')} form the domain '{UNLOGGED}'.",
            "unlogged assays",
            missing,
        )
    return codes


def _mask(path: Path) -> Any:
    if path.suffix.lower() not in (".obj", ".stl"):
        return read_outlines(path)
    solid = read_solid(path)
    solid._require_inside()
    return solid


def _inventory(sources: dict[str, Any], paths: dict[str, Path]) -> pd.DataFrame:
    rows = {}
    for role in (role for role, source in sources.items() if source is not None):
        if path := paths.get(role):
            with path.open("rb") as stream:
                digest = hashlib.file_digest(stream, "sha256").hexdigest()
            rows[role] = [path.name, path.stat().st_size, digest]
        else:
            rows[role] = ["not a file", 0, ""]
    table = pd.DataFrame(list(rows.values()), list(rows), ["file", "bytes", "sha256"])
    return table.rename_axis("input")
