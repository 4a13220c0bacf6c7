"""What the verbs share: matching grades to estimators, running them, and naming the columns."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError, listed
from orelab.estimation.composition.domains import ByDomain
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.engine.straddling import DIAGNOSTICS
from orelab.estimation.engine.task import Call, Results, Task
from orelab.estimation.estimator import Estimator, kinds, require_estimator, rules_of
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES
from orelab.geometry.targets import Targets
from orelab.variography.models import Model

Estimators = Estimator | Mapping[str, Estimator]


def by_grade(value: Any, estimator: Estimators | None) -> dict[str, Estimator]:
    if isinstance(value, Mapping) and estimator is None:
        value, estimator = list(value), value
    several = isinstance(value, list | tuple | pd.Index | np.ndarray)
    if not len(names := list(value) if several else [value]):
        raise InputError("value is empty: name at least one grade.")
    if not all(isinstance(name, str) for name in names):
        raise InputError(f"value must be a column's name, or a list of names, not {value!r:.60}.")
    if isinstance(estimator, Model):
        raise InputError(
            "estimator is a variogram model. Wrap it in a method, as in ol.Kriging(model, search)."
        )
    given = estimator if isinstance(estimator, Mapping) else dict.fromkeys(names, estimator)
    if lacking := [name for name in names if name not in given]:
        raise InputError(
            f"The dict of estimators has none for {listed(lacking)}. Its keys must be grades, and "
            f"are {listed(given)}. For an estimator in each domain, wrap the dict in ol.ByDomain."
        )
    chosen: dict[str, Any] = {name: given[name] for name in names}
    for each in chosen.values():
        require_estimator(each)
    return chosen


def run(
    call: Call,
    estimators: Mapping[str, Estimator],
    targets: Targets,
    *,
    domains: Any = None,
    barred: Integers | None = None,
) -> Results:
    """Grades whose estimators are equal go together. The others share what searches they can."""
    require_columns(call.samples, [], "the samples")
    every = [each for estimator in estimators.values() for each in estimator._all()]
    if call.distributions and (plain := [each for each in every if not each._DISTRIBUTIONS]):
        raise InputError(
            f"{type(plain[0]).__name__} gives no distributions. IndicatorKriging and "
            "LognormalKriging do."
        )
    if domains is not None and not any(isinstance(each, ByDomain) for each in every):
        raise InputError("domains is for an estimator that is wrapped in ol.ByDomain.")
    distinct = [
        each for k, each in enumerate(estimators.values()) if each not in [*estimators.values()][:k]
    ]
    call = replace(call, searched={} if len(distinct) > 1 else None)
    results: Results = {}
    for estimator in distinct:
        values = tuple(name for name, each in estimators.items() if each == estimator)
        rows = np.arange(len(call.samples))
        results |= estimator._run(Task(call, call.samples, rows, values, targets, barred, domains))
    return {name: results[name] for name in estimators}


def table_from(
    samples: pd.DataFrame, value: str, targets: Targets, estimator: Estimator, **options: Any
) -> pd.DataFrame:
    """One grade's plain frame, whatever the targets are. The options are those of a Call."""
    require_type(value, "A column of the samples", str, "given by its name")
    require_targets(targets)
    return run(Call(samples, targets.index, **options), {value: estimator}, targets)[value].table


def side_by_side(first: pd.DataFrame, tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """A frame, and then each grade's other columns under names that start with the grade's."""
    _require_distinct(tables)
    return pd.concat(
        [first, *(_named(name, table, first) for name, table in tables.items())], axis=1
    )


def _named(value: str, table: pd.DataFrame, beside: pd.DataFrame) -> pd.DataFrame:
    if value in AXES:
        raise InputError(f"A grade cannot be called '{value}' here, as a coordinate is. Rename it.")
    shared = [name for name in table.columns if name in (*AXES, "hole") and name in beside.columns]
    table = table.drop(columns=shared)
    return table.rename(columns=lambda name: value if name == "estimate" else f"{value}_{name}")


def in_block_model(blocks: BlockModel, tables: Mapping[str, pd.DataFrame]) -> BlockModel:
    """No column of an earlier estimate stays, since it would seem to belong to this one."""
    had, columns, known = blocks.table, dict[Any, Any](), [*rules_of(), *AXES, "status"]
    _require_distinct(tables, [name for name in had.columns if f"{name}_status" in had.columns])
    for value, table in tables.items():
        codes = [name for name in table.columns if name not in known and name in had.columns]
        repeats = [name for name in codes if _same(table[name], had[name])]
        columns |= dict(_named(value, table.drop(columns=repeats), table).items())
    stale = {name for value in tables for name in _earlier(value, had)} - columns.keys()
    return blocks.drop(sorted(stale)).assign(**columns)


def _same(first: "pd.Series[Any]", second: "pd.Series[Any]") -> bool:
    return bool(
        (
            first.astype(object).eq(second.astype(object).where(second.notna(), "")) | first.isna()
        ).all()
    )


def _earlier(value: str, table: pd.DataFrame) -> list[str]:
    """An estimator's columns come in sets. One alone, such as `au_nearest`, is the user's own."""
    if f"{value}_status" not in table.columns:
        return []
    sets: list[Collection[str]] = [*(kind._COLUMNS for kind in kinds()), DIAGNOSTICS]
    sets += [[name] for name in ("samples", "search_pass", "covered", "domain")]
    found = []
    for names in sets:
        there = [f"{value}_{name}" for name in names if f"{value}_{name}" in table.columns]
        found += there if len(there) >= min(2, len(names)) else []
    return [name for name in found if f"{name}_status" not in table.columns]


def _require_distinct(tables: Mapping[str, pd.DataFrame], others: Collection[str] = ()) -> None:
    for value, table in tables.items():
        if clash := {f"{value}_{name}" for name in table.columns} & {*tables, *others}:
            raise InputError(
                f"The grade {listed(clash)} has the name of a column of the estimate of '{value}'. "
                "Rename one of them."
            )
