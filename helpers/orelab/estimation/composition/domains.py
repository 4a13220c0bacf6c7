"""Estimation by domain, with hard, soft or one-way boundaries."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_columns, require_not_negative, require_type
from orelab.core.errors import InputError, prefixed
from orelab.core.frozen import FrozenDict
from orelab.core.values import settle
from orelab.estimation.composition.joining import Join, main_domains
from orelab.estimation.composition.shares import (
    Members,
    Soft,
    among,
    members_of,
    own_domains,
    require_sampled,
    serving,
    shown,
    warn_of_barren,
    warn_of_misspellings,
    warn_of_outsiders,
    warn_of_parts_outside,
)
from orelab.estimation.engine.task import Result, Results, Task
from orelab.estimation.estimator import Estimator, require_estimator, rules_of
from orelab.estimation.explanation import Explanation, of_parts, without_equations
from orelab.geometry.coordinates import AXES


@dataclass(frozen=True, repr=False)
class ByDomain(Estimator):
    """Estimate each geological domain from its own samples, with its own estimator.

    The samples and the targets both name their domain in the column `by`. Targets can have shares
    instead, in columns such as `domain_share_lode`, or get either from the `domains` argument of
    `estimate`. The result gains the column `by`, with each target's main domain.

    A target that straddles domains is estimated whole from each. The estimates are averaged by its
    shares, and every other column is combined too. The variance takes the domains' errors as
    independent, so it is too small where a soft boundary makes them share samples.

    If part of a target lies in no domain, or in one that is not listed here, such as the waste, the
    estimate is that of the rest, and the column `covered` gives the rest's share. A target has the
    status "no domain" if all of it lies in none, and "no estimator" if none of its domains is
    listed.

    Parameters
    ----------
    estimators
        A dict with each domain's name and its estimator.
    by
        The name of the column of domains. A ByDomain inside another uses a second column, such as
        the weathering within a lode.
    soft
        Boundaries are hard by default. A distance lets each domain also use other domains' samples
        that lie within that distance of its own. A dict such as `{("halo", "lode"): 10}` opens only
        some boundaries: here the halo borrows from the lode, and not the other way.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [1, 19], "y": 5, "au": [1, 5], "domain": ["halo", "lode"]})
    >>> points = ol.Points(pd.DataFrame({"x": [12, 13], "y": 5, "domain": ["halo", "lode"]}))
    >>> gold = ByDomain({"lode": ol.Kriging(ol.Nugget(1)), "halo": ol.InverseDistance()})
    >>> ol.estimate(samples, "au", points, gold)[["estimate", "domain"]]
       estimate domain
    0       1.0   halo
    1       5.0   lode
    """

    estimators: Mapping[Any, Estimator]
    by: str = "domain"
    _: KW_ONLY
    soft: Soft = 0

    _DISTRIBUTIONS = True

    def __post_init__(self) -> None:
        require_type(
            self.estimators, "estimators", Mapping, "a dict of domains and their estimators"
        )
        require_type(self.by, "by", str, "the name of a column")
        if self.by in (*rules_of(), *AXES, "status"):
            raise InputError(
                f"by cannot be '{self.by}', which is a column of the result. Rename it."
            )
        if not self.estimators:
            raise InputError("estimators is empty: give at least one domain and its estimator.")
        for name, estimator in self.estimators.items():
            require_estimator(estimator, f"The estimator of domain '{name}'")
        settle(self, estimators=FrozenDict(self.estimators))
        if isinstance(self.soft, Mapping):
            given = {pair: require_not_negative(each, "soft") for pair, each in self.soft.items()}
            settle(self, soft=FrozenDict(given))
        else:
            settle(self, soft=require_not_negative(self.soft, "soft"))

    @property
    def _parts(self) -> tuple[Estimator, ...]:
        return tuple(self.estimators.values())

    def _run(self, task: Task) -> Results:
        require_columns(task.samples, [self.by], "the samples")
        given = task.domains
        given = own_domains(task.targets, self.by, self.estimators) if given is None else given
        members = members_of(task.targets, given)
        if task.call.explain:
            task, members = _of_first(task, members)
        labels, task = task.samples[self.by], replace(task, domains=None)
        served = [name for name in members if name in self.estimators]
        main = main_domains(members, len(task.targets))
        members = among(members, served, len(task.targets))
        found = self._each(task, members, served)
        if task.call.explain and not all(found.values()):
            status = "too few samples" if served else "no estimator" if members else "no domain"
            return {value: _unexplained(task, status) for value in task.values}
        if not served:
            raise InputError(
                f"No target lies in a domain that has an estimator. The targets' domains are "
                f"{shown(members)}, and the estimators' {shown(self.estimators)}."
            )
        require_sampled(labels, members, min(found.values(), key=len))
        warn_of_outsiders(members, len(task.targets))
        warn_of_misspellings(labels, self.estimators)
        warn_of_parts_outside(members)
        warn_of_barren(
            members, [n for n in members if n not in served], "there is no estimator for"
        )
        for value, parts in found.items():
            barren = [name for name in served if name not in parts]
            warn_of_barren(members, barren, f"there are no samples of '{value}' in")
        results: Results = {}
        for value in task.values:
            like = next((each.table for each in results.values()), None)
            results[value] = self._joined(task, members, main, found.pop(value), like)
        return results

    def _each(
        self, task: Task, members: dict[Hashable, Members], served: list[Hashable]
    ) -> dict[str, dict[Hashable, Result]]:
        """Each grade's result in each domain that has samples of it."""
        grades = {value: number_column(task.samples, value, "the samples") for value in task.values}
        found: dict[str, dict[Hashable, Result]] = {value: {} for value in task.values}
        for name in served:
            own = task.samples[self.by].isin([name]).to_numpy()
            if values := tuple(v for v in task.values if np.isfinite(grades[v][own]).any()):
                rows = serving(task.samples, self.by, name, self.soft, self.estimators)
                part = replace(task.among(rows).at(members[name].positions), values=values)
                with prefixed(f"In domain '{name}': "):
                    for value, result in self.estimators[name]._run(part).items():
                        found[value][name] = result
        return found

    def _joined(
        self,
        task: Task,
        members: dict[Hashable, Members],
        main: np.ndarray,
        parts: dict[Hashable, Result],
        like: pd.DataFrame | None,
    ) -> Result:
        join, rules = Join(task.targets, members, list(parts)), rules_of(*map(type, self._all()))
        table = join.table({name: part.table for name, part in parts.items()}, rules, like)
        table[self.by] = main
        if (covered := join.covered()) is not None:
            table["covered"] = covered * table.get("covered", 1)
        table.loc[table[self.by].isna(), "status"] = "no domain"
        for name in members.keys() - self.estimators.keys():
            table.iloc[members[name].positions, list(table.columns).index("status")] = (
                "no estimator"
            )
        local = None
        if task.call.distributions:
            local = join.mixed(table, {n: p.local for n, p in parts.items() if p.local is not None})
        whys = {name: part.why for name, part in parts.items() if part.why}
        return Result(table, local, self._why(whys, members, table.iloc[0]) if whys else None)

    def _why(
        self,
        parts: dict[Hashable, Explanation],
        members: dict[Hashable, Members],
        row: pd.Series[Any],
    ) -> Explanation:
        if len(members) == 1:
            return replace(next(iter(parts.values())), row=row)
        return of_parts(parts, {name: members[name].shares[0] for name in parts}, self.by, row)


def _of_first(task: Task, members: dict[Hashable, Members]) -> tuple[Task, dict[Hashable, Members]]:
    """The domains of the target to be explained, and its parent's sub-blocks in those."""
    members = {name: each for name, each in members.items() if each.positions[0] == 0}
    kept = np.unique(np.concatenate([[0], *(each.positions for each in members.values())]))
    for name, each in members.items():
        members[name] = each._replace(positions=np.searchsorted(kept, each.positions))
    return task.at(kept), members


def _unexplained(task: Task, status: str) -> Result:
    """The explanation of a target that no domain's samples serve."""
    table = task.targets.to_frame().assign(estimate=np.nan, status=status)
    nothing = task.samples.filter(["x", "y", "z", "hole", *task.values])[:0]
    points = task.targets.take(np.array([0])).points_of(table.index[0])
    why = without_equations(nothing.assign(distance=0.0, weight=0.0), points, table.iloc[0])
    return Result(table, why=replace(why, row=table.iloc[0]))
