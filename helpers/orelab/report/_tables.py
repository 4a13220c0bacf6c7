"""A study's results as tables for reading: rounded, and with their units."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import require_choice
from orelab.core.values import significant
from orelab.workflow import Study


def table(study: Study, name: str) -> pd.DataFrame:
    """Make one of the report's tables, for reading.

    Parameters
    ----------
    study
        A `workflow.Study` that has been through the step that the table shows.
    name
        "problems", "statistics", "top cuts", "comparison", "checks", "grade-tonnage", "classes" or
        "resource".

    Returns
    -------
    A table of text, rounded and with units in its headings. The study itself holds the numbers.

    Examples
    --------
    >>> from orelab import datasets, report, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> report.table(study, "resource").columns.tolist()
    ['Tonnes', 'Grade (ppm)', 'Metal (t)']
    """
    require_choice(name, "name", TABLES)
    return TABLES[name](Study._checked(study))


def _figures(count: int) -> Callable[[float], str]:
    def text(number: float) -> str:
        rounded = significant(number, count)
        decimals = count - 1 - int(np.floor(np.log10(abs(rounded)))) if rounded else 0
        return f"{rounded:,.{max(decimals, 0)}f}"

    return text


def _shown(
    frame: pd.DataFrame, columns: Mapping[str, tuple[str, Callable[[Any], str]]]
) -> pd.DataFrame:
    texts = {
        heading: frame[column].map(lambda v, form=form: "–" if pd.isna(v) else form(v))
        for column, (heading, form) in columns.items()
    }
    return pd.DataFrame(texts)


_COUNT, _TWO, _SHARE, _GRADE = "{:,.0f}".format, "{:.2f}".format, "{:.1%}".format, _figures(3)


def mass_unit(study: Study) -> str:
    return "Short tons" if study.grade_unit == "oz/t" else "Tonnes"


def _amounts(study: Study, frame: pd.DataFrame, count: int) -> pd.DataFrame:
    form = _figures(count)
    columns = {
        "tonnes": (mass_unit(study), form),
        "grade": (f"Grade ({study.grade_unit})", form),
        "metal": (f"Metal ({frame.metal_unit.iloc[0]})", form),
    }
    return _shown(frame, columns)


def _problems(study: Study) -> pd.DataFrame:
    kinds = study.problems.groupby(["table", "problem", "action"], sort=False)
    return pd.DataFrame({"rows": kinds.size(), "first hole": kinds.hole.first()}).reset_index()


def _statistics(study: Study) -> pd.DataFrame:
    unit = study.grade_unit
    columns = {
        "holes": ("Holes", _COUNT),
        "count": ("Samples", _COUNT),
        "plain_mean": (f"Mean ({unit})", _GRADE),
        "mean": (f"Declustered ({unit})", _GRADE),
        "cv": ("CV", _TWO),
        "maximum": (f"Highest ({unit})", _GRADE),
    }
    return _shown(study.statistics, columns)


def _top_cuts(study: Study) -> pd.DataFrame:
    columns = {
        "level": (f"Top cut ({study.grade_unit})", "{:,g}".format),
        "cut": ("Samples cut", _COUNT),
        "mean": (f"Cut mean ({study.grade_unit})", _GRADE),
        "metal_removed": ("Metal removed", _SHARE),
    }
    return _shown(study.top_cuts, columns)


def _comparison(study: Study) -> pd.DataFrame:
    unit = study.grade_unit
    columns = {
        "metal_share": ("Of the metal", "{:.0%}".format),
        "declustered": (f"Declustered samples ({unit})", _GRADE),
        "nearest": (f"Nearest sample ({unit})", _GRADE),
        "blocks": (f"Blocks ({unit})", _GRADE),
        "difference": ("Blocks against nearest", "{:+.1%}".format),
        "slope": ("Mean slope", _TWO),
        "left_out_correlation": ("Hole left out: correlation", _TWO),
        "left_out_slope": ("Hole left out: slope", _TWO),
    }
    return _shown(study.comparison, columns)


def _checks(study: Study) -> pd.DataFrame:
    whole = study.checks.xs(study.checks.index[0][0])
    assert isinstance(whole, pd.DataFrame)
    result = whole.passed.map({True: "passed", False: "FAILED"})
    return pd.DataFrame({"Result": result, "Finding": whole.remark})


def _grade_tonnage(study: Study) -> pd.DataFrame:
    curve = study.grade_tonnage
    index = pd.Index(curve.cutoff.map("{:g}".format), name=f"Cut-off ({study.grade_unit})")
    return _amounts(study, curve.set_axis(index), 3)


def _classes(study: Study) -> pd.DataFrame:
    _ = study.resource
    blocks = study.blocks
    groups = blocks.groupby("class", observed=False)
    means = groups[["slope", "efficiency"]].mean()
    frame = means.assign(blocks=groups.size(), share=groups.tonnes.sum() / blocks.tonnes.sum())
    columns = {
        "blocks": ("Blocks", _COUNT),
        "share": ("Of all the rock", "{:.0%}".format),
        "slope": ("Mean slope", _TWO),
        "efficiency": ("Mean efficiency", _TWO),
    }
    return _shown(frame[::-1], columns)


TABLES: dict[str, Callable[[Study], pd.DataFrame]] = {
    "problems": _problems,
    "statistics": _statistics,
    "top cuts": _top_cuts,
    "comparison": _comparison,
    "checks": _checks,
    "grade-tonnage": _grade_tonnage,
    "classes": _classes,
    "resource": lambda study: _amounts(study, study.resource, 2),
}
