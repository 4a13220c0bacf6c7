"""What turns numbers into tonnes and metal: units, density and, in 2D, thickness."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import pandas as pd

from orelab.core.checks import number_column, require_between, require_choice, require_positive
from orelab.core.errors import InputError, counted, listed, warn
from orelab.files import heading_units
from orelab.files.length_units import stated_units
from orelab.files.vocabulary import DENSITY, THICKNESS
from orelab.workflow._grade_units import choose_grade_unit, is_called, per_million, stated_unit
from orelab.workflow._reading import column_named
from orelab.workflow._study import GIVEN, Step, Study, for_domains, running

METRES = {unit: heading_units.METRES[unit] for unit in ("m", "ft")}
SHORT_TON = 0.90718474  # In tonnes.
_DENSITIES, _USUAL_DENSITY, _FEWEST = (0.5, 10), 2.7, 10


def set_units(
    study: Study,
    length_unit: str | None = None,
    grade_unit: str | None = None,
    density: float | str | Mapping[Any, float] | None = None,
    thickness: float | str | None = None,
) -> Study:
    """State the units, the density and, in 2D, the thickness.

    Grades in ppb are converted, and so is a thickness in another unit than the coordinates.

    Parameters
    ----------
    study
        What `read` or a later step returned.
    length_unit
        "m" or "ft", for coordinates and depths alike. By default it is what the headings say, or
        else a guess.
    grade_unit
        The unit that the file's numbers are in: "%", "ppm", "g/t", "ppb", or "oz/t" for troy ounces
        in a short ton. By default it is what the heading says, or else a guess.
    density
        In t/m³ whatever the length unit: a number, a dict by domain, or the name of a column. By
        default it comes from a column named like a density, or else is 2.7.
    thickness
        That of 2D samples, at right angles to their plane: a number or the name of a column. By
        default it is a column named like a thickness, or else 1.

    Returns
    -------
    A new `Study` with its `length_unit` and `grade_unit`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> study = workflow.read("v", samples=datasets.load("walker_lake"))
    >>> study = workflow.set_units(study, "m", "ppm", density=2.7, thickness=10)
    >>> study.length_unit, study.grade_unit
    ('m', 'ppm')
    """
    with running("set_units", study) as step:
        study, rows = step.earlier, step.earlier._rows
        length = _length_unit(study, length_unit, step)
        flat = study.holes is None and "z" not in rows.columns
        if thickness is not None and not flat:
            raise InputError("thickness is for samples in 2D, and these are in 3D. Set it to None.")
        unit = choose_grade_unit(study, grade_unit, length, step)
        measured = _thickness(study, thickness, length, step) if flat else None
        if unit == "ppb":
            unit = per_million(study.grade)
            _scale(study, study.grade, 1 / 1000, step)
            warn(
                f"'{study.grade}' is in ppb, so it was divided by 1,000 to give {unit}.",
                "units converted",
            )
        return step.done(
            length_unit=length,
            grade_unit=unit,
            _densities=_densities(rows, density, step),
            _thickness=measured,
        )


def _scale(study: Study, column: str, factor: float, step: Step) -> None:
    """From this step on, the study has the column multiplied by the factor."""

    def scaled(table: pd.DataFrame, name: str) -> pd.DataFrame:
        return table.assign(**{name: number_column(table, name, "the samples") * factor})

    step.results["_rows"] = scaled(step.results.get("_rows", study._rows), column)
    if study.holes is not None:
        step.results["holes"] = study.holes._changed(column, scaled)


def _length_unit(study: Study, given: str | None, step: Step) -> str:
    unit, stated = "m", _stated_lengths(study)
    reason, assumed = (
        "The files do not say. If they are in feet, the tonnes are 35 times too high.",
        True,
    )
    if given is not None:
        require_choice(given, "length_unit", METRES)
        unit, reason, assumed = given, GIVEN, False
        if others := dict.fromkeys(name for (_, name), each in stated.items() if each != given):
            warn(
                f"The file gives another unit for {listed(others)}, which is taken as {given}.",
                "units overruled",
            )
    elif study._mixed_units:
        raise InputError(f"{study._mixed_units} In the workflow, 'feet' is a key of options.")
    elif len({*stated.values()}) == 1:
        (_, name), unit = next(iter(stated.items()))
        if unit not in METRES:
            raise InputError(
                f"'{name}' is in {unit}. Put coordinates and depths in metres or feet."
            )
        assumed = unit == "ft" and not any(role in "xy" for role, _ in stated)
        reason = f"From the heading of '{name}'."
        reason += " If the coordinates are in metres, list the feet in options." * assumed
    elif study.holes is not None:
        assays = study.holes.assay
        usual = float((assays.depth_to - assays.depth_from).round(2).mode().iloc[0])
        unit = "ft" if usual in (5, 10) else "m"
        reason = f"The commonest assay is {usual:g} long, as is usual in these units."
        reason += " If they are metres, the tonnes are 35 times too low." * (unit == "ft")
    step.choose("length_unit", unit, reason, assumed=assumed)
    return unit


def _stated_lengths(study: Study) -> dict[tuple[str, str], str]:
    """The unit of each coordinate and depth that has one, by its role and its heading."""
    if study.holes is None:
        tables = [(study._rows.attrs.get("columns", {}), study._rows.attrs.get("units", {}))]
    else:
        tables = [(roles, study.holes.units[n]) for n, roles in study.holes.columns.items()]
    return {
        (role, roles[role]): unit
        for roles, units in tables
        for role, unit in stated_units(roles, units).items()
    }


def _densities(rows: pd.DataFrame, given: Any, step: Step) -> dict[str, float]:
    domains = sorted(rows._domain.unique())
    found = [c for c in rows.select_dtypes("number") if is_called(c, DENSITY)]
    in_kilograms = [c for c in found if _DENSITIES[0] <= rows[c].median() / 1000 <= _DENSITIES[1]]
    rows = rows.assign(**{str(column): rows[column] / 1000 for column in in_kilograms})
    likely = [c for c in found if _DENSITIES[0] <= rows[c].median() <= _DENSITIES[1]]
    if isinstance(given, str) or (given is None and likely):
        if (column := column_named(rows, given or likely[0], "density")) in in_kilograms:
            warn(f"'{column}' was taken as kg/m³, and divided by 1,000.", "units converted")
        return _measured(rows, column, domains, step)
    chosen = {
        name: None if value is None else require_between(value, "density, in t/m³,", *_DENSITIES)
        for name, value in for_domains(given, domains, "density").items()
    }
    shown = chosen if isinstance(given, Mapping) else {"": chosen[domains[0]]}
    for name, value in shown.items():
        reason = GIVEN if value else "There is no measurement, so this is that of ordinary rock."
        text = f"{value or _USUAL_DENSITY:g} t/m³"
        step.choose("density", text, reason, domain=name, assumed=value is None)
    return {name: value or _USUAL_DENSITY for name, value in chosen.items()}


def _measured(rows: pd.DataFrame, column: str, domains: list[str], step: Step) -> dict[str, float]:
    values = pd.Series(number_column(rows, column, "the samples"), rows.index)
    sound = values.between(*_DENSITIES)
    if sound.sum() <= values.notna().sum() / 2:
        raise InputError(f"Column '{column}' is not a density in t/m³. Set density to a number.")
    if odd := int((values.notna() & ~sound).sum()):
        warn(
            f"Left out {counted(odd, 'value')} of '{column}' that no rock has.",
            "densities left out",
            odd,
        )
    means = values[sound].groupby(rows._domain[sound]).agg(["mean", "count"])
    own, overall = means["mean"][means["count"] >= _FEWEST], values[sound].mean()
    chosen = {name: round(float(own.get(name, overall)), 2) for name in domains}
    low, high = min(chosen.values()), max(chosen.values())
    reason = f"Each domain's mean of '{column}', or that of all where it has under {_FEWEST}."
    step.choose("density", f"{low:g}{f' to {high:g}' * (high > low)} t/m³", reason)
    return chosen


def _thickness(study: Study, given: Any, length: str, step: Step) -> float | str:
    rows = study._rows
    found = [c for c in rows.select_dtypes("number") if is_called(c, THICKNESS)]
    if isinstance(given, str) or (given is None and found and found[0] != study.grade):
        column = column_named(rows, given or found[0], "thickness")
        if not (number_column(rows, column, "the samples") > 0).any():
            raise InputError(f"Column '{column}' has no thickness above zero. Change thickness.")
        if (unit := stated_unit(study, column, heading_units.LENGTH_UNITS) or length) != length:
            _scale(study, column, heading_units.METRES[unit] / METRES[length], step)
            warn(
                f"Converted '{column}' from {unit} to {length}, the unit of the coordinates.",
                "units converted",
            )
        reason = "It and grade × thickness are kriged alike, and the grade is their ratio."
        step.choose("thickness", f"column '{column}'", reason)
        return column
    value = 1.0 if given is None else require_positive(given, "thickness")
    reason = (
        GIVEN if given else f"The samples are 2D, so tonnes are for each {length} of thickness."
    )
    step.choose("thickness", f"{value:g} {length}", reason, assumed=given is None)
    return value
