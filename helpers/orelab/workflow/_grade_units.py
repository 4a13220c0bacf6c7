"""The unit of the grades: as the files state it, or else by a guess."""

import re
from collections.abc import Mapping

import pandas as pd

from orelab.core.checks import require_choice
from orelab.core.errors import InputError, listed, warn
from orelab.files import heading_units
from orelab.files.column_names import has_word, is_named, key, tidy_name
from orelab.files.vocabulary import PRECIOUS
from orelab.resources.statement import METAL_UNITS
from orelab.workflow._study import GIVEN, Step, Study

_LEAST_PPB = 30  # A lower mean is no ore in ppb, but is an ordinary one in g/t.


def is_called(name: object, words: str) -> bool:
    return has_word(tidy_name(name), words)


def per_million(grade: str) -> str:
    return "g/t" if is_called(grade, f"(?:{PRECIOUS})(?:ppb)?") else "ppm"


def _row_of_units(study: Study) -> dict[str, str]:
    tables = study.holes.units.values() if study.holes else [study._rows.attrs.get("units", {})]
    return {name: unit for table in reversed(list(tables)) for name, unit in table.items()}


def stated_unit(study: Study, column: str, units: Mapping[str, str]) -> str | None:
    """From the column's heading, or from a row of units under it."""
    return heading_units.unit_of(tidy_name(column), _row_of_units(study), units)


def _unit_column(rows: pd.DataFrame, grade: str) -> str | None:
    """The unit that a column such as Au_Units gives for every assay."""
    pattern = rf"(?:{re.escape(key(tidy_name(grade)))})?(?:units?|uom)"
    for column in (c for c in rows.columns if is_named(tidy_name(c), pattern)):
        written = rows[column][rows[grade].notna()].dropna().unique()
        units = {
            heading_units.unit_in(str(each), heading_units.GRADE_UNITS) for each in written
        } - {None}
        if len({"ppm" if unit == "g/t" else unit for unit in units}) > 1:
            raise InputError(
                f"Column '{column}' says that '{grade}' is in several units, {listed(written, 5)}. "
                "Convert the grades to one, and correct or delete that column."
            )
        if units:
            return min(map(str, units))
    return None


def _require_usable(study: Study, stated: str | None) -> None:
    """Refuse a unit that cannot be converted, and grades in ppb that seem converted already."""
    name, grades = study.grade, study._rows[study.grade].dropna()
    written = _row_of_units(study).get(tidy_name(name), "")
    if stated is None and heading_units.is_unit(written):
        raise InputError(
            f"'{name}' is in {written}. Convert it to one of {listed(METAL_UNITS)}, and set "
            "grade_unit to that."
        )
    if stated == "ppb" and grades.mean() < _LEAST_PPB and (grades % 1 > 0).mean() > 0.5:
        raise InputError(
            f"'{name}' is said to be in ppb, but it averages {grades.mean():.3g}, as if it had "
            "been converted already. Set grade_unit to 'g/t' or 'ppm' if so, or else to 'ppb'."
        )


def choose_grade_unit(study: Study, given: str | None, length: str, step: Step) -> str:
    rows, name = study._rows, study.grade
    stated = stated_unit(study, name, heading_units.GRADE_UNITS) or _unit_column(rows, name)
    if given is None:
        _require_usable(study, stated)
    if given is not None:
        require_choice(given, "grade_unit", (*METAL_UNITS, "ppb"))
        unit, reason = given, GIVEN
        if stated not in (None, given) and {stated, given} != {"ppm", "g/t"}:
            warn(
                f"The file says that '{name}' is in {stated}, but its numbers are taken as "
                f"{given}, with no conversion. If the file is right, set grade_unit to None.",
                "units overruled",
            )
    elif stated:
        unit, reason = stated, f"From the heading of '{name}'."
    elif is_called(name, PRECIOUS):
        unit = "oz/t" if length == "ft" and rows[name].mean() < 0.2 else "g/t"
        reason = "The usual unit for a precious metal at these grades."
    else:
        unit = "%" if rows[name].max() <= 100 else "ppm"
        reason = f"The heading does not say, and the highest grade is {rows[name].max():,.4g}."
    if unit == "%" and rows[name].max() > 100:
        raise InputError(f"'{name}' reaches {rows[name].max():,.4g}, so its grade_unit is not '%'.")
    shown = per_million(name) if unit == "ppb" else unit
    reason += " It is converted from ppb." * (unit == "ppb")
    step.choose("grade_unit", shown, reason, assumed=given is None and not stated)
    return unit
