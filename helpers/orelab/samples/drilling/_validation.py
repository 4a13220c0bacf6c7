"""Checking collar, survey and interval tables. Every row that is changed or left out is listed."""

import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import number_column
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geometry.rotation import directions
from orelab.samples.drilling._desurvey import angle_between
from orelab.samples.drilling._overlaps import spans_of, without_overlaps
from orelab.samples.drilling.depths import DIGITS, SLACK, changes, overlay
from orelab.samples.drilling.misplaced import misplaced_collars
from orelab.samples.drilling.problems import LEFT_OUT, Problems

ROUNDING = 0.01  # Degrees by which a stored angle may pass the end of its range.
_SHARP_TURN = 30  # Degrees between two readings.


def hole_key(name: object) -> str:
    """Case and spaces do not tell holes apart."""
    return "".join(unicodedata.normalize("NFKC", str(name)).split()).casefold()


def loose_key(name: object) -> str:
    bare = re.sub(r"\.0+$", "", hole_key(name))
    return re.sub(r"[\W_]", "", re.sub(r"(?<!\d)0+(?=\d)", "", bare))


def hole_numbers(names: Any, known: "pd.Series[Any]") -> np.ndarray:
    """The position of each name among the collars', or -1."""
    codes, distinct = pd.factorize(np.asarray(names, object))
    numbers = {hole_key(name): number for number, name in enumerate(known)}
    return np.array([*(numbers.get(hole_key(name), -1) for name in distinct), -1])[codes]


def checked_collar(rows: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    rows = problems.add("collar", rows, rows.hole.isna(), "no hole name", LEFT_OUT)
    unplaced = rows[["x", "y", "z"]].isna().any(axis=1)
    rows = problems.add("collar", rows, unplaced, "missing coordinate", LEFT_OUT)
    named = rows[["x", "y", "z"]].assign(key=rows.hole.map(hole_key).to_numpy())
    action = np.where(
        named.duplicated(), LEFT_OUT, f"{LEFT_OUT}; the first row, at another place, is used"
    )
    rows = problems.add("collar", rows, named.key.duplicated(), "repeated collar", action)
    if rows.empty:
        raise InputError("No collar has a name and all three coordinates.")
    problems.add(
        "collar", rows, rows.duplicated(["x", "y", "z"]), "same place as another collar", "kept"
    )
    return rows


def well_placed(
    collar: pd.DataFrame, tables: dict[str, pd.DataFrame], keep: bool, problems: Problems
) -> tuple[pd.DataFrame, dict[str, pd.DataFrame]]:
    """List the misplaced collars. Unless they are kept, take their holes out of all tables."""
    depths = [rows.depth_to.max() for rows in tables.values() if "depth_to" in rows.columns]
    found = misplaced_collars(collar, np.nanmax([0, *depths]))
    for problem, where in found.items():
        problems.add(
            "collar", collar, where, problem, "kept" if keep else f"the hole is {LEFT_OUT}"
        )
    if keep or not (misplaced := np.any(list(found.values()), axis=0)).any():
        return collar, tables
    holes = collar.hole[misplaced]
    if misplaced.mean() > 0.25:
        raise InputError(
            f"{len(holes):,} of {len(collar):,} collars look misplaced, which is too many to leave "
            f"out: {listed(holes, 8)}. Correct them, or pass misplaced='keep' if they are right."
        )
    warn(
        f"Left out {counted(len(holes), 'hole')} with a misplaced collar: {listed(holes, 8)}. "
        "Correct the coordinates, or pass misplaced='keep' if they are right.",
        "holes left out",
        len(holes),
    )
    rest = {name: rows[hole_numbers(rows.hole, holes) < 0] for name, rows in tables.items()}
    return collar[~misplaced], rest


def _with_collars(
    rows: pd.DataFrame, table: str, collar: pd.DataFrame, problems: Problems
) -> pd.DataFrame:
    """The rows of known holes, under the collar's spelling, with the hole's `_number`."""
    rows = problems.add(table, rows, rows.hole.isna(), "no hole name", LEFT_OUT)
    numbers = hole_numbers(rows.hole, collar.hole)
    if (numbers < 0).any():
        near = {loose_key(name): name for name in collar.hole}
        hints = {
            n: f"{LEFT_OUT}; is it '{near[loose_key(n)]}'?"
            for n in set(rows.hole[numbers < 0])
            if loose_key(n) in near
        }
        action = rows.hole.map(lambda name: hints.get(name, LEFT_OUT))
        if (numbers < 0).all() and table != "survey":
            raise InputError(
                f"No hole of the {table} table has a collar. It names "
                f"{listed(rows.hole.unique(), 4)}, and the "
                f"collars are {listed(collar.hole, 4)}. Spell them alike."
            )
        rows = problems.add(table, rows, numbers < 0, "no collar", action)
    numbers = numbers[numbers >= 0]
    return rows.assign(hole=collar.hole.to_numpy()[numbers], _number=numbers)


def checked_survey(rows: pd.DataFrame, collar: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    """The usable readings in order, with the dips as written."""
    rows = _with_collars(rows, "survey", collar, problems)
    if {"azimuth", "dip"} <= set(collar.columns):  # These serve the holes that have no survey.
        own = collar.assign(depth=0.0, _number=np.arange(len(collar)))
        own = own[own.dip.notna() & ~own._number.isin(rows._number)][
            ["hole", "depth", "azimuth", "dip", "_number"]
        ]
        rows = pd.concat(
            [each for each in (rows, _usable(own, "collar", problems)) if len(each)] or [rows]
        )
    rows = _usable(rows, "survey", problems)
    rows = rows.iloc[np.lexsort((rows.depth, rows._number))]
    rows = problems.add(
        "survey",
        rows,
        rows.duplicated(["_number", "depth"]),
        "repeated depth",
        f"{LEFT_OUT}; the first is used",
    )
    while (back := _turns(rows) > 179).any():  # No arc joins these. Drop the first, and look again.
        rows = problems.add(
            "survey", rows, back & ~np.r_[False, back[:-1]], "turns straight back", LEFT_OUT
        )
    problems.add(
        "survey", rows, _turns(rows) > _SHARP_TURN, f"turns by over {_SHARP_TURN}°", "kept"
    )
    late = changes(rows._number.to_numpy()) & (rows.depth > 0)
    problems.add(
        "survey", rows, late, "no reading at the collar", "the first is used from the collar"
    )
    return rows


def _usable(rows: pd.DataFrame, table: str, problems: Problems) -> pd.DataFrame:
    for angle, end in (("dip", 90), ("azimuth", 360)):
        rounded = (rows[angle].abs() - end).between(0, ROUNDING)
        rows = rows.assign(**{angle: rows[angle].mask(rounded, np.sign(rows[angle]) * end)})
    rows = rows.assign(azimuth=rows.azimuth.mask(rows.azimuth.isna() & (rows.dip.abs() == 90), 0))
    rows = problems.add(
        table,
        rows,
        rows[["depth", "azimuth", "dip"]].isna().any(axis=1),
        "missing reading",
        LEFT_OUT,
    )
    impossible = (rows.depth < 0) | (rows.dip.abs() > 90) | ~rows.azimuth.between(-180, 360)
    return problems.add(table, rows, impossible, "impossible depth, dip or azimuth", LEFT_OUT)


def _turns(rows: pd.DataFrame) -> np.ndarray:
    tangents = directions(rows.azimuth.to_numpy(), rows.dip.to_numpy())
    turn = np.degrees(angle_between(tangents, np.roll(tangents, 1, axis=0)))
    return np.where(changes(rows._number.to_numpy()), 0, turn)


def checked_intervals(
    rows: pd.DataFrame, table: str, collar: pd.DataFrame, problems: Problems
) -> pd.DataFrame:
    """The usable intervals in order, trimmed so that no length is in two of them."""
    rows = _with_collars(rows, table, collar, problems).round(
        {"depth_from": DIGITS, "depth_to": DIGITS}
    )
    rows = problems.add(
        table, rows, rows.depth_from.isna() | rows.depth_to.isna(), "missing depth", LEFT_OUT
    )
    rows = problems.add(
        table, rows, rows.depth_from >= rows.depth_to, "from is not above to", LEFT_OUT
    )
    rows = problems.add(table, rows, rows.depth_from < 0, "negative depth", LEFT_OUT)
    if rows.empty:
        raise InputError(
            f"The {table} table has no usable interval: each needs a hole, and from less than to."
        )
    rows = rows.iloc[np.lexsort((rows.depth_from, rows._number))]
    rows = without_overlaps(rows, table, problems)
    if "total_depth" in collar.columns:
        end = collar.total_depth.where(collar.total_depth > 0).to_numpy()[rows._number]
        problems.add(
            table,
            rows,
            rows.depth_to > end + SLACK,
            "past the end of the hole",
            "kept; the hole is extended",
        )
    gap = ~changes(rows._number.to_numpy()) & (rows.depth_from - rows.depth_to.shift() > SLACK)
    problems.add(table, rows, gap, "gap above this interval", "left without a value")
    return rows


def strictly_ordered(table: pd.DataFrame, numbers: np.ndarray) -> pd.DataFrame:
    """Intervals that a program made, in order. Unlike a file's, they are refused and not mended."""
    ends = {
        n: number_column(table, n, "the table").round(DIGITS) for n in ("depth_from", "depth_to")
    }
    rows = table.assign(**ends, _number=numbers).sort_values(
        ["_number", "depth_from"], kind="stable"
    )
    spans = spans_of(rows)
    faults = {
        "has a missing or negative depth, or no length": ~((spans.length > 0) & (spans.top >= 0)),
        "overlaps the one above": ~changes(spans.hole) & (spans.top < np.roll(spans.bottom, 1)),
    }
    for fault, found in faults.items():
        if found.any():
            first = rows[found].iloc[0]
            raise InputError(
                f"The interval from {first.depth_from:g} to {first.depth_to:g} in hole "
                f"'{first.hole}' {fault}. Correct the table."
            )
    return rows.reset_index(drop=True)


def merged(tables: dict[str, pd.DataFrame], collar: pd.DataFrame) -> pd.DataFrame:
    """One table, cut at the boundaries of all. A name that is taken gets its table's before it."""
    pieces, found = overlay(*map(spans_of, tables.values()))
    used = np.max(found, axis=0) >= 0
    hole, top, bottom = pieces.take(used)
    columns = {
        "hole": collar.hole.to_numpy()[hole],
        "depth_from": top,
        "depth_to": bottom,
        "_number": hole,
    }
    fixed = [*columns, "length"]
    for (table, rows), row in zip(tables.items(), found, strict=True):
        values = rows.drop(columns=fixed, errors="ignore").reset_index(drop=True).reindex(row[used])
        for name in values.columns:
            columns[f"{table} {name}" if name in columns else name] = values[name].array
    return pd.DataFrame(columns)
