"""Bringing the coordinates and depths of one table, or of several, to one unit."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, listed
from orelab.files import column_names
from orelab.files.heading_units import LENGTH_UNITS, METRES, unit_of
from orelab.files.vocabulary import METRIC_GRID

# The columns of one family, in one table, share their unit.
_FAMILIES = (("x", "y"), ("z",), ("total_depth",), ("depth",), ("depth_from", "depth_to", "length"))
_WORDS = {unit: unit for unit in METRES} | {"m": "metres", "ft": "feet"}


class MixedUnits(InputError):
    """The headings give two units of length, and some columns give none."""


class Lengths(NamedTuple):
    """A table whose columns are named for their roles."""

    frame: pd.DataFrame
    mapping: Mapping[str, str]  # The user's name for each role.
    units: dict[str, str]  # What a row of units says, by the user's names.
    notes: list[str]


def stated_units(mapping: Mapping[str, str], units: Mapping[str, str]) -> dict[str, str]:
    """The unit of each coordinate or depth that has one, by role. A UTM grid is in metres."""
    found = {}
    for role in (role for family in _FAMILIES for role in family if role in mapping):
        metric = role in "xy" and re.search(METRIC_GRID, column_names.key(mapping[role]))
        if unit := unit_of(mapping[role], units, LENGTH_UNITS) or (metric and "m"):
            found[role] = unit
    return found


def conflict(tables: Sequence[tuple[Mapping[str, str], Mapping[str, str]]]) -> str:
    """What to do, if these tables' roles and rows of units give more than one unit."""
    stated = {
        mapping[role]: unit
        for mapping, units in tables
        for role, unit in stated_units(mapping, units).items()
    }
    examples = {unit: name for name, unit in reversed(stated.items())}
    if len(examples) < 2:
        return ""
    first, second = sorted(examples, key=list(METRES).index)[:2]
    in_feet = [name for name, unit in stated.items() if unit == "ft"]
    return (
        f"'{examples[first]}' is in {_WORDS[first]} and '{examples[second]}' in {_WORDS[second]}. "
        f"List every column that is in feet, as in feet={in_feet}, and those are converted to "
        "metres. If the numbers are all in one unit already, pass feet=[]."
    )


def reconcile(tables: Sequence[Lengths], feet: Collection[str] | None) -> None:
    """Convert to metres, in place, if the tables mix units. `feet` overrules what they state."""
    require_type(feet, "feet", (Collection, type(None)), "a list of columns, such as ['from']")
    feet = None if feet is None else column_names.tidy_names(feet)
    units = [_by_role(table, feet) for table in tables]
    pairs = [
        (table, role, own[role]) for table, own in zip(tables, units, strict=True) for role in own
    ]
    names = dict.fromkeys(table.mapping[role] for table, role, _ in pairs)
    if unknown := sorted({*(feet or ())} - {*names}):
        raise InputError(
            f"feet names {listed(unknown)}, but the coordinates and depths are {listed(names)}."
        )
    if feet is None:
        if not (advice := conflict([(table.mapping, table.units) for table in tables])):
            return
        # A depth of zero is the same in any unit.
        silent = [t.mapping[role] for t, role, unit in pairs if not unit and t.frame[role].any()]
        if silent:
            raise MixedUnits(
                f"No unit is given for {listed(dict.fromkeys(silent))}, while {advice}"
            )
    elif not feet:
        return
    for table, own in zip(tables, units, strict=True):
        _to_metres(table, own)


def _by_role(table: Lengths, feet: Collection[str] | None) -> dict[str, str | None]:
    stated, found = stated_units(table.mapping, table.units), dict[str, str | None]()
    for family in _FAMILIES:
        roles = [role for role in family if role in table.mapping]
        shared = next((stated[role] for role in roles if role in stated), None)
        for role in roles:
            given = "ft" if feet and table.mapping[role] in feet else "m"
            found[role] = stated.get(role, shared) if feet is None else given
    return found


def _to_metres(table: Lengths, units: Mapping[str, str | None]) -> None:
    changed = {role: unit for role, unit in units.items() if unit and unit != "m"}
    for role, unit in changed.items():
        table.frame[role] = table.frame[role] * METRES[unit]
    table.units.update({table.mapping[role]: "m" for role in units})
    for unit in dict.fromkeys(changed.values()):
        names = [table.mapping[role] for role in changed if changed[role] == unit]
        table.notes.append(f"Converted {listed(names)} from {_WORDS[unit]} to metres.")
