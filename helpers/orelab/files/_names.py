"""Recognising what a column is from its name."""

import re
import unicodedata
from collections.abc import Collection, Mapping

import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, listed
from orelab.files._layout import tidy_name

_AROUND = (
    r"(?:collar|utm|mga|amg|nat|local|grid|mine|mid|centroid|cent(?:re|er)|loc(?:ation)?|"
    r"coo(?:rd(?:inate)?s?)?|world|orig|pt|best|\d)*"
)
_HOLE = r"(?:drill|bore|blast)?hole|bh|d?dh|well|collar|sondaje|sondage|furo|taladro"

# For each role: names that leave no doubt, and names that serve only if there is none of those.
_ROLES = {
    "hole": (rf"(?:{_HOLE})(?:id|no|num|number|name)?|idhole", r"id|name|site(?:id)?|station"),
    "x": (
        rf"{_AROUND}(?:east(?:ings?)?|l?este){_AROUND}|(?=..){_AROUND}x{_AROUND}|utme",
        r"x|e|xc",
    ),
    "y": (
        rf"{_AROUND}(?:north(?:ings?)?|norte){_AROUND}|(?=..){_AROUND}y{_AROUND}|utmn",
        r"y|n|yc",
    ),
    "z": (
        rf"{_AROUND}(?:m?rl|elev(?:ation)?|altitude|cota){_AROUND}|(?=..){_AROUND}z{_AROUND}",
        r"z|zc",
    ),
    "total_depth": (
        r"(?:max|total|final|hole|end|eoh)(?:depth|length)|depth(?:max|total)|eoh|td",
        r"depth|length",
    ),
    "depth": (
        r"at|(?:survey|measured|downhole|at)?depth|md|prof(?:undidad)?",
        r"dist(?:ance)?|from|depthfrom",
    ),
    "azimuth": (
        r"(?:collar|true|grid|utm|nat|local)?(?:az|azi|azm|azim|azimuth?|brg|bearing)(?:true|grid|utm|local)?",
        r"trend|dir(?:ection)?",
    ),
    "dip": (r"(?:collar)?dip", r"inc|incl|inclination|plunge"),
    "depth_from": (
        r"(?:depth|samp(?:le)?|geol|m)?from(?:depth)?|desde",
        r"top|start|(?:top|start)depth|de",
    ),
    "depth_to": (
        r"(?:depth|samp(?:le)?|geol|m)?to(?:depth)?|hasta",
        r"bottom|base|end|(?:bottom|base|end)depth",
    ),
    "length": (r"length|interval|(?:samp(?:le)?|int)length", r"len"),
    "outline": (
        r"(?:outline|polygon|poly|block|stope|panel|string|shape)(?:id|no|name|number)?",
        r"name|id|zone|domain",
    ),
}
_METALS = "au|ag|cu|pb|zn|ni|co|fe|mo|mn|sn|pt|pd|li|gold|silver|copper|grade|assay|density|sg"
_GRADE_UNITS = r"(^|[\W_])(pp[mb]|gpt|g/t|pct|oz/t|opt)($|[\W_])|%"
_SIGNED = (
    r"lat(?:itude)?|long?(?:itude)?|rake|bench|level|estimate|lagrange|efficiency|slope|error|"
    r"residual|standardi[sz]ed|n?scores?|d[xyz]|[xyz](?:from|to)"
)
_LABEL = (
    r".*(?:id|no|num|number|name|code|type|comments?|remarks?|notes?|desc(?:ription)?)|samp(?:le)?|"
    r".*(?:lith|rock|domain|zone|facies|strat|alteration|batch|date|status|class|categ).*|block|stope|outline|polygon|line|unit|vein"
)


def _key(name: str) -> str:
    """The name without its unit, accents or punctuation."""
    bare = re.sub(r"[(\[].*?[)\]]|[ _.]+(in )?(m|ft|feet|met(er|re)s?|deg(rees)?)$", "", name)
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKD", bare))


def is_grade(name: str) -> bool:
    """Whether the column must be numbers: it is named for a metal, or with a grade's unit."""
    return bool(re.fullmatch(_METALS, _key(name)) or re.search(_GRADE_UNITS, name))


def is_hole(name: str) -> bool:
    return bool(re.fullmatch(_ROLES["hole"][0], _key(name)))


def is_label(name: str) -> bool:
    """Whether the column names things, so that text among its numbers is no fault."""
    if is_grade(name):
        return False
    return bool(re.fullmatch(_LABEL, _key(name))) and _key(name) not in (
        "mno",
        "zno",
        "sno",
        "grid",
        "acid",
    )


def is_signed(name: str) -> bool:
    """Whether a negative number in the column is just a number."""
    patterns = [p for role, both in _ROLES.items() for p in both if role not in ("hole", "outline")]
    return bool(re.fullmatch("|".join([*patterns, _SIGNED]), _key(name)))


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
) -> dict[str, str]:
    """The column for each role. Doubt between two columns is an error, never a guess."""
    found: dict[str, str] = {}
    for role in (*needed, *optional):
        free = [n for n in names if n not in found.values() and n not in given.values()]
        sure, weak = ([n for n in free if re.fullmatch(p, _key(n))] for p in _ROLES[role])
        if role in optional and role == "hole":
            weak = []
        if role == "x" and {"x", "y"} <= set(free):  # Two grids, not the element yttrium.
            sure = [*sure, "x"]
        if role in ("y", "z") and found.get("x") == "x" and role in free:
            sure = [role]
        candidates = (
            [role] if role in sure and role != "x" else sure or ([role] if role in weak else weak)
        )
        if role in given:
            candidates = [name for name in names if name == given[role]]
        if len(candidates) > 1:
            raise InputError(
                f"{source}: {role} could be any of {listed(candidates)}. Choose, as in "
                f"columns={{{role!r}: {candidates[0]!r}}}."
            )
        if candidates:
            found[role] = candidates[0]
        elif role in needed or given.get(role):
            raise InputError(_not_found(role, names, given.get(role), source))
    return found


def _not_found(role: str, names: Collection[str], asked: str | None, source: str) -> str:
    degrees = role in "xy" and any(re.fullmatch(r"lat(itude)?", _key(name)) for name in names)
    advice = (
        "Project latitude and longitude to metres first"
        if degrees
        else f"Name it, as in columns={{{role!r}: 'its name'}}"
    )
    wanted = f"{asked!r} for {role}" if asked else f"for {role}"
    return f"{source} has no column {wanted}. Its columns are {listed(names)}. {advice}."


def renamed(
    table: pd.DataFrame, mapping: Mapping[str, str], reserved: Collection[str]
) -> pd.DataFrame:
    """Columns under their roles' names.

    Any other column that bears one of those names, or a `reserved` one, gets "other" before it.
    """
    taken = {*mapping, *reserved} - set(mapping.values())
    displaced = {name: f"other {name}" for name in taken}
    return table.rename(columns=displaced | {name: role for role, name in mapping.items()})


def possible_holes(names: Collection[str]) -> list[str]:
    return [name for name in names if re.fullmatch(_ROLES["hole"][1], _key(name))]


def described(mapping: Mapping[str, str]) -> list[str]:
    """A sentence on the columns that were renamed, if any were."""
    changed = [f"'{name}' as {role}" for role, name in mapping.items() if name != role]
    return [f"Read {', '.join(changed)}."] if changed else []
