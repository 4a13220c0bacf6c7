"""Which way the holes point: where their angles are, and how the dips are written."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Mask
from orelab.core.checks import number_column, require_choice
from orelab.core.errors import InputError, counted, listed
from orelab.files import column_names
from orelab.files.column_names import ANGLES
from orelab.files.tables import Table
from orelab.files.vocabulary import INCLINATION, MAGNETIC, ROLES
from orelab.samples.drilling._validation import ROUNDING

NEGATIVE_DOWN, POSITIVE_DOWN, FROM_VERTICAL = "negative down", "positive down", "from vertical"
_NEARLY_LEVEL = 15


def angles_in(
    name: str, table: Table, taken: Mapping[str, str], given: Mapping[str, str | None], rows: Mask
) -> dict[str, str]:
    """The columns of a collar or assay table that direct its holes. Only these `rows` need them."""
    free = [column for column in table.frame.columns if column not in taken.values()]
    if not rows.any():  # Every hole has a survey, so a doubt about these columns does not matter.
        fitting = {role: column_names.candidates(free, role) for role in ANGLES}
        chosen = {r: given.get(r, f[0] if len(f) == 1 else None) for r, f in fitting.items()}
        return {r: c for r, c in chosen.items() if c in free and table.frame[c].dtype.kind in "if"}
    words = [c for c in free if table.frame[c].dtype.kind == "O" and c not in given.values()]
    usable = [
        c for c in free if c not in words or any(column_names.is_surely(c, r) for r in ANGLES)
    ]
    found = column_names.recognise(usable, (), ANGLES, given, table.name, name)
    if len(found) == 2:
        if name == "assay":
            table.notes.append(f"With no survey, the holes follow its {listed(found.values())}.")
        remark_on(table, found)
        return found
    for role, column in found.items():
        values = table.frame[column][rows].dropna()
        vertical = role == "dip" and values.dtype.kind in "if" and _are_vertical(values.to_numpy())
        if len(values) and not vertical:
            other = ANGLES[role == "azimuth"]
            raise InputError(
                f"{table.name} has '{column}' for {role}, but no column for {other}. Name it, as "
                f"in {column_names.override({other: 'its name'}, name)}. If the holes are "
                f"vertical, pass {column_names.override({role: None}, name)}."
            )
    return found if name == "collar" else {}


def _are_vertical(dips: Array) -> bool:
    return bool((np.abs(np.abs(dips) - 90) <= ROUNDING).all())


def remark_on(table: Table, mapping: Mapping[str, str]) -> None:
    """Tell of angles that may not be the true ones, and refuse those that are not degrees."""
    units = table.frame.attrs.get("units", {})
    for column in (mapping[role] for role in ANGLES):
        if re.search(r"(?<![a-z])gons?(?![a-z])", f"{column} {units.get(column, '')}".lower()):
            raise InputError(
                f"{table.name}: '{column}' is in gon. Multiply it by 0.9 for degrees, and take "
                "'gon' out of its heading."
            )
    if re.search(MAGNETIC, column := mapping["azimuth"]):
        table.notes.append(f"'{column}' is magnetic, and is used without a correction to the grid.")
    if re.search("plan|design", column := mapping["dip"]):
        table.notes.append(f"'{column}' is what was planned, and is used as if it were surveyed.")


def remark_on_unused(collar: Table, given: Mapping[str, str | None]) -> None:
    """Tell of columns that might have directed the holes, which are about to be made vertical."""
    words = "|".join(ROLES[role].sure for role in ANGLES)
    likely = [
        c for c in collar.frame.select_dtypes("number") if column_names.has_word(str(c), words)
    ]
    if likely and not given.keys() & {*ANGLES}:
        named = column_names.override(dict.fromkeys(ANGLES, "its name"), "collar")
        collar.notes.append(f"Did not take {listed(likely)} for the holes' angles; {named} would.")


def survey_in(intervals: pd.DataFrame, table: Table, mapping: Mapping[str, str]) -> pd.DataFrame:
    """A reading at the top of each interval that has angles."""
    angles = {role: number_column(table.frame, mapping[role], table.name) for role in ANGLES}
    rows = (
        intervals[["hole", "depth_from"]].rename(columns={"depth_from": "depth"}).assign(**angles)
    )
    rows = rows.dropna(subset=["hole", "depth", "dip"]).sort_values("depth", kind="stable")
    straight = rows.groupby("hole")[list(ANGLES)].transform("nunique").max(axis=1) <= 1
    rows = rows.assign(depth=rows.depth.where(rows.hole.duplicated() & ~straight.to_numpy(), 0))
    return rows.drop_duplicates()


def query_dips(
    tables: Mapping[str, pd.DataFrame], columns: Mapping[str, Mapping[str, str]], stated: Any
) -> str:
    """A question for the user, if the dips could be measured from the vertical."""
    if stated is not None:
        require_choice(stated, "dips", (NEGATIVE_DOWN, POSITIVE_DOWN, FROM_VERTICAL))
    names = [name for name in ("survey", "assay", "collar") if "dip" in columns.get(name, ())]
    if stated is not None or not names:
        return ""
    column = columns[names[0]]["dip"]
    dips = tables["collar" if names[0] == "collar" else "survey"].dip.dropna()
    advice = f"If 0 is straight down, pass dips={FROM_VERTICAL!r}."
    if re.search("zenit|зенит", column):
        raise InputError(f"'{column}' is an angle from the vertical, by its name. {advice}")
    level = _NEARLY_LEVEL if column_names.has_word(column, INCLINATION) else 0
    if (dips.abs() <= level).mean() > 0.9 or (dips > 90 + ROUNDING).mean() > 0.5:
        return (
            f"'{column}' is typically {dips.median():g}°, and was taken as measured from the "
            f"horizontal. {advice}"
        )
    return ""


def dip_convention(survey: pd.DataFrame, stated: str | None) -> tuple[str, str]:
    """How the dips are written, and a sentence on it if that had to be inferred.

    Most drilling goes down, so the sign under which it does is taken as down.
    """
    if stated is not None:
        return stated, ""
    steepness = np.sin(np.radians(survey.groupby("_number").dip.median().to_numpy(np.float64)))
    if not steepness.any():
        return NEGATIVE_DOWN, ""
    positive = bool(steepness.sum() > 1e-9)
    taken, other = (POSITIVE_DOWN, NEGATIVE_DOWN) if positive else (NEGATIVE_DOWN, POSITIVE_DOWN)
    upward = int(np.sum(steepness < 0 if positive else steepness > 0))
    doubt = " That is a close call, so check it." if upward > len(steepness) / 4 else ""
    return taken, (
        f"Dips were taken as {taken}, which makes {upward:,} of "
        f"{counted(len(steepness), 'surveyed hole')} "
        f"go up.{doubt} If that is wrong, pass dips='{other}'."
    )
