"""Recognising what a column is from its name."""

import re
import unicodedata
from collections.abc import Collection, Mapping
from functools import lru_cache

import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, listed
from orelab.files import vocabulary
from orelab.files.heading_units import GRADE_UNITS, LENGTH_UNITS, bare, unit_in
from orelab.files.vocabulary import ROLES

ANGLES = ("azimuth", "dip")
_PLACES = [role for role in ROLES if role not in ("hole", "outline")]
_ONLY_IN_COMPANY = ("a", "est")  # French for "to" and "east", but more often something else.
_UNIT_WORD = rf"{LENGTH_UNITS['ft']}|m|м|met(?:re|er|ro)s?|deg(?:rees)?"


def tidy_name(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).split()).lower()


def tidy_names(names: Collection[str]) -> set[str]:
    """Of a list of names, or of one."""
    return {tidy_name(name) for name in ([names] if isinstance(names, str) else names)}


def distinct_names(headings: Collection[object], notes: list[str]) -> list[str]:
    names: list[str] = []
    for name in (tidy := [tidy_name(heading) for heading in headings]):
        number, unique = 1, name
        while unique in names or (number > 1 and unique in tidy):
            unique = f"{name} {(number := number + 1)}"
        names.append(unique)
    if renamed := [new for new, old in zip(names, tidy, strict=True) if new != old]:
        notes.append(f"Numbered the columns whose names repeat: {listed(renamed)}.")
    return names


@lru_cache(maxsize=4096)
def _words(name: str) -> tuple[str, ...]:
    """The words of a name, without accents, its unit, or the "of" between two others."""
    text = re.sub(rf"[(\[].*?[)\]]|[ _.,]+((in|en|em) )?({_UNIT_WORD})$", "", bare(name[:200]))
    words = re.findall(r"[^\W_]+", text)
    inner = [word for word in words[1:-1] if word not in vocabulary.FILLERS]
    return (*words[:1], *inner, *words[1:][-1:])


def key(name: str) -> str:
    """The name as the vocabulary writes it.

    >>> key("Élévation (m)"), key("Nom du sondage"), key("От, м")
    ('elevation', 'nomsondage', 'от')
    """
    return "".join(_words(name))


def is_named(name: str, pattern: str) -> bool:
    return bool(key(name) and re.fullmatch(pattern, key(name)))


def has_word(name: str, pattern: str) -> bool:
    """Whether the whole name is one of these, or any word of it, whatever digits it carries."""
    words = (word.strip("0123456789") for word in _words(name))
    return is_named(name, pattern) or any(word and re.fullmatch(pattern, word) for word in words)


def is_grade(name: str) -> bool:
    """Whether the column must be numbers: it is named for a metal, or with a grade's unit."""
    named = is_named(name, f"{vocabulary.METALS}|{vocabulary.DENSITY}")
    return named or unit_in(name, GRADE_UNITS) is not None


def is_surely(name: str, role: str) -> bool:
    return is_named(name, ROLES[role].sure)


def is_hole(name: str) -> bool:
    return is_surely(name, "hole")


def is_label(name: str) -> bool:
    """Whether the column names things, so that text among its numbers is no fault."""
    chemical_or_other = key(name) in ("mno", "zno", "sno", "grid", "acid")
    return is_named(name, vocabulary.LABEL) and not is_grade(name) and not chemical_or_other


def is_place(name: str) -> bool:
    """Whether it is a coordinate, a depth or an angle, in which even -99 is just a number."""
    patterns = [pattern for role in _PLACES for pattern in ROLES[role][:2]]
    named = is_named(name, "|".join([*patterns, vocabulary.SIGNED_PLACE]))
    return named and key(name) not in _ONLY_IN_COMPANY


def is_signed(name: str) -> bool:
    """Whether the column can hold numbers below zero."""
    return is_place(name) or is_named(name, vocabulary.SIGNED_RESULT)


def locates(names: Collection[str]) -> set[str]:
    """The columns that beyond doubt say where a sample is."""
    roles = ("x", "y", "z", "depth", "depth_from", "depth_to")
    tidy = {name: tidy_name(name) for name in names}
    axes = {"x", "y"} if {"x", "y"} <= {*tidy.values()} else set()
    return {n for n in names if tidy[n] in axes or any(is_surely(n, role) for role in roles)}


def is_known(name: str) -> bool:
    return is_place(name) or is_grade(name) or is_hole(name) or is_label(name)


def candidates(names: Collection[str], role: str, needed: bool = False) -> list[str]:
    """The names that suit a role best. Only a `needed` one is looked for inside longer names."""
    sure, weak = ([n for n in names if is_named(n, p)] for p in ROLES[role][:2])
    if role == "x" and {"x", "y"} <= set(names):  # Two grids, not the element yttrium.
        return ["x", *sure]
    if role in sure or (not sure and role in weak):
        return [role]
    if role == "hole" and not needed:
        return sure
    if sure or weak or not needed:
        return sure or weak
    if role in ANGLES:
        return [n for n in names if is_named(n, ROLES[role].word)]
    within = [n for n in names if has_word(n, ROLES[role].word)]
    return [n for n in within if not has_word(n, vocabulary.ABOUT) and not is_grade(n)]


def likely_places(names: Collection[str]) -> set[str]:
    """The columns that could be taken for coordinates or angles, judged beside the others."""
    found = {role: candidates(names, role, needed=True) for role in (*"xyz", *ANGLES)}
    roles = found if found["x"] and found["y"] else ANGLES
    return {name for role in roles for name in found[role]}


def checked_overrides(
    columns: Mapping[str, str | None] | None, roles: Collection[str]
) -> dict[str, str | None]:
    require_type(columns, "columns", (Mapping, type(None)), "a dict such as {'x': 'local_east'}")
    if unknown := [role for role in columns or {} if role not in roles]:
        raise InputError(
            f"columns has {listed(unknown)}. Its keys are {listed(roles)}, and its values your "
            "names."
        )
    return {
        role: None if name is None else tidy_name(name) for role, name in (columns or {}).items()
    }


def recognise(
    names: Collection[str],
    needed: Collection[str],
    optional: Collection[str],
    given: Mapping[str, str | None],
    source: str,
    table: str = "",
) -> dict[str, str]:
    """The column for each role. Doubt between two columns is an error, never a guess.

    `table` is the name under which a set of drillholes takes `columns` for this source.
    """
    found: dict[str, str] = {}
    for role in (*needed, *optional):
        free = [n for n in names if n not in found.values() and n not in given.values()]
        if role in given:
            fitting = [name for name in names if name == given[role]]
        elif role in ("y", "z") and found.get("x") == "x" and role in free:
            fitting = [role]
        else:
            fitting = candidates(free, role, role in needed or role in ANGLES)
        if len(fitting) > 1:
            raise InputError(
                f"{source}: {role} could be any of {listed(fitting)}. Choose, as in "
                f"{override({role: fitting[0]}, table)}."
            )
        if fitting:
            found[role] = fitting[0]
        elif role in needed or given.get(role):
            raise InputError(_not_found(role, names, given.get(role), source, table))
    return found


def override(columns: Mapping[str, str | None], table: str = "") -> str:
    """The argument that sets these roles, as the user would type it."""
    return f"columns={ ({table: columns} if table else columns)!r}"


def _not_found(
    role: str, names: Collection[str], asked: str | None, source: str, table: str
) -> str:
    degrees = role in "xy" and any(has_word(name, r"lat(itude?)?|широта") for name in names)
    advice = (
        "Project latitude and longitude to metres first"
        if degrees
        else f"Name it, as in {override({role: 'its name'}, table)}"
    )
    wanted = f"{asked!r} for {role}" if asked else f"for {role}"
    read_as = f" (It was read as the {table} table.)" if table else ""
    return f"{source} has no column {wanted}. Its columns are {listed(names)}. {advice}.{read_as}"


def renamed(
    table: pd.DataFrame, mapping: Mapping[str, str], reserved: Collection[str]
) -> pd.DataFrame:
    """Columns under their roles' names.

    Any other column that bears one of those names, or a `reserved` one, gets "other" before it.
    """
    displaced = {}
    for name in {*mapping, *reserved} - set(mapping.values()):
        displaced[name] = f"other {name}"
        while displaced[name] in table.columns:
            displaced[name] = f"other {displaced[name]}"
    return table.rename(columns=displaced | {name: role for role, name in mapping.items()})


def described(mapping: Mapping[str, str]) -> list[str]:
    """A sentence on the columns that were renamed, if any were."""
    changed = [f"'{name}' as {role}" for role, name in mapping.items() if name != role]
    return [f"Read {', '.join(changed)}."] if changed else []
