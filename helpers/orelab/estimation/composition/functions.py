"""Passes and domains for a function of the user's own, which the driver cannot see into."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError, counted, listed, once_each, prefixed, warn
from orelab.estimation.composition.joining import Join, main_domains
from orelab.estimation.composition.passes import checked_searches
from orelab.estimation.composition.shares import (
    Soft,
    members_of,
    require_sampled,
    serving,
    warn_of_barren,
    warn_of_outsiders,
)
from orelab.estimation.distributions import LocalDistributions, MixedDistributions
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.engine.straddling import mean, weighted
from orelab.estimation.estimator import rules_of
from orelab.estimation.search import Search
from orelab.geometry.targets import Targets

Outcome = TypeVar("Outcome", pd.DataFrame, LocalDistributions)

# The other columns of `LocalDistributions.above`.
_ABOVE = {"metal": mean, "grade": weighted(lambda parts: parts.column("proportion"))}


def for_each_search(
    estimate: Callable[[Any, Search], Any], targets: Targets, searches: Sequence[Search]
) -> Any:
    if not callable(estimate):
        raise InputError("estimate must be a function of some targets and a search.")
    require_targets(targets)
    left, tables = np.arange(len(targets)), []
    parts: dict[Hashable, Any] = {}
    positions: dict[Hashable, Any] = {}
    with once_each():
        for number, search in enumerate(checked_searches(searches), 1):
            parts[number], positions[number] = estimate(targets.take(left), search), left
            require_columns(table := _table(parts[number]), ["status"], "what estimate returns")
            if len(table) != len(left):
                raise InputError("estimate must return a row for each target that it is given.")
            done = (table.status == "ok").to_numpy()
            kept = done | (number == len(searches))
            tables.append(table.assign(search_pass=number * done).set_axis(left)[kept])
            if not len(left := left[~done]):
                break
    table = pd.concat([each for each in tables if len(each)]).sort_index().set_axis(targets.index)
    if not _are_distributions(parts):
        return table
    shares = pd.DataFrame({number: 1.0 * (table.search_pass == number) for number in parts})
    return MixedDistributions(table, parts, shares, positions)


def for_each_domain(
    estimate: Callable[..., Any],
    samples: pd.DataFrame,
    targets: Targets,
    domains: Any,
    by: str,
    soft: Soft,
) -> Any:
    if not callable(estimate):
        raise InputError("estimate must be a function of a domain, its samples and its targets.")
    require_columns(samples, [by], "the samples")
    members = members_of(targets, domains)
    known = [name for name in members if (samples[by] == name).any()]
    require_sampled(samples[by], members, known)
    warn_of_barren(members, [n for n in members if n not in known], "there are no samples in")
    warn_of_outsiders(members, len(targets))
    parts: dict[Hashable, Any] = {}
    for name in known:
        own, some = samples[serving(samples, by, name, soft)], targets.take(members[name].positions)
        with prefixed(f"In domain '{name}': "):
            parts[name] = estimate(name, own, some)
        if not _table(parts[name]).index.equals(some.index):
            raise InputError(
                f"In domain '{name}', estimate must return a row for each of its targets, in order."
            )
    join, local = Join(targets, members, known), _are_distributions(parts)
    rules = rules_of() | _ABOVE | {"estimate": mean}
    table = join.table({name: _table(part) for name, part in parts.items()}, rules)
    names, count = join.unruled(table, rules)
    if names and count:
        warn(
            f"Averaged {listed(names, 8)} by volume in {counted(count, 'target')} that lie in "
            "several domains. That is wrong for a ratio or a total.",
            "columns averaged",
            count,
        )
    if "status" in table.columns:
        table = table.assign(domain=main_domains(members, len(targets)))
    return join.mixed(table, parts) if local else table


def _table(result: Any) -> pd.DataFrame:
    kinds = pd.DataFrame, LocalDistributions
    require_type(result, "What estimate returns", kinds, "a DataFrame or local distributions")
    return result.table if isinstance(result, LocalDistributions) else result


def _are_distributions(parts: dict[Hashable, Any]) -> bool:
    if len(kinds := {isinstance(part, LocalDistributions) for part in parts.values()}) > 1:
        raise InputError("estimate must return the same kind of result every time.")
    return kinds.pop()
