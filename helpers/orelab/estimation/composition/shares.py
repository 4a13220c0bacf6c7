"""Which targets lie in each domain, and which samples serve it."""

from __future__ import annotations

from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import require_array, require_not_negative
from orelab.core.errors import InputError, counted, listed, warn
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.plain import as_code
from orelab.geometry.coordinates import coordinate_frame, read_coordinates
from orelab.geometry.targets import Targets

MAX_POINTS = 50_000_000

Soft = float | Mapping[tuple[Any, Any], float]


class Members(NamedTuple):
    """The targets of one domain. A target's shares, over all the domains, sum to 1."""

    positions: Integers
    shares: Array
    covered: Array | None = None  # The share of each that lies in any domain, if not the whole.


def domain_shares(targets: Targets, domain_of: Callable[[pd.DataFrame], Any]) -> pd.DataFrame:
    """The share of each target that lies in each domain, counted over the target's points.

    Parameters
    ----------
    targets
        Blocks or polygons. More points in each give finer shares.
    domain_of
        A function that takes a frame of `x`, `y` and perhaps `z`, and returns a domain for each
        row, or None for no domain.

    Returns
    -------
    A row for each target and a column for each domain, with fractions of 1. `estimate` takes it as
    `domains`.

    Examples
    --------
    >>> import orelab as ol
    >>> domain_shares(ol.Blocks((0, 0), 10, (2, 1)), lambda at: np.where(at.x < 12, "a", "b"))
          a     b
    0  1.00  0.00
    1  0.25  0.75
    """
    require_targets(targets)
    if not callable(domain_of):
        raise InputError("domain_of must be a function of a frame of coordinates.")
    if targets.point_count() > MAX_POINTS:
        raise InputError(f"The targets have over {MAX_POINTS:,} points. Give them fewer each.")
    points, averaging = targets.all_points()
    labels = np.asarray(domain_of(coordinate_frame(points[:, : targets.dimension])))
    if labels.shape != (len(points),):
        raise InputError("domain_of must return one domain for each row that it is given.")
    codes, names = pd.factorize(labels, sort=True)
    rows = np.flatnonzero(codes >= 0)
    members = csr_array((np.ones(len(rows)), (rows, codes[rows])), shape=(len(codes), len(names)))
    return pd.DataFrame((averaging @ members).toarray().round(12), targets.index, names.tolist())


def own_domains(targets: Targets, by: str, names: Collection[Hashable]) -> Any:
    """The targets' columns of shares, under the domains' names; or else their column `by`."""
    table, prefix = targets.table, f"{by}_share_"
    shared = [n for n in table.columns if isinstance(n, str) and n.startswith(prefix)]
    if not shared and by not in table.columns:
        raise InputError(
            f"The targets have no column '{by}'. Give a BlockModel one with assign({by}=...), or "
            "make Points or Blocks.at from a frame that has it. For any targets, you can pass "
            "domains= to the verb instead."
        )
    if not shared:
        return table[by]
    known = {f"{prefix}{as_code(n) if isinstance(n, float) else n}": n for n in names}
    for column, name in known.items() if by in table.columns else ():
        # A domain that was assigned after the shares must not be overruled by them unsaid.
        if (table[by].isin([name]) & ~np.greater(table.get(column, 0), 0)).any():
            raise InputError(
                f"Some targets have the {by} '{name}' but no share in '{column}'. Drop either the "
                f"column '{by}' or the columns of shares."
            )
    return table[shared].set_axis([known.get(n, n.removeprefix(prefix)) for n in shared], axis=1)


def members_of(targets: Targets, domains: Any) -> dict[Hashable, Members]:
    """Each domain that holds a target, from their names, their shares, or a function."""
    require_targets(targets)
    domains = domain_shares(targets, domains) if callable(domains) else domains
    if isinstance(domains, pd.Series | pd.DataFrame) and not domains.index.equals(targets.index):
        if not (domains.index.is_unique and targets.index.isin(domains.index).all()):
            raise InputError("domains needs one row under each target's label.")
        domains = domains.reindex(targets.index)
    if not isinstance(domains, pd.DataFrame):
        if np.shape(domains) != (len(targets),):
            raise InputError(
                f"domains must name one for each of {counted(len(targets), 'target')}."
            )
        codes, names = pd.factorize(pd.Series(domains), sort=True)
        rows = [np.flatnonzero(codes == code) for code in range(len(names))]
        return {
            n: Members(at, np.ones(len(at))) for n, at in zip(names.tolist(), rows, strict=True)
        }
    shares = np.nan_to_num(require_array(domains, "The shares of the domains", negative=False))
    total = shares.sum(axis=1)
    if (total > 1 + 1e-6).any():
        raise InputError(f"A target's shares add up to {total.max():g}. They are fractions of 1.")
    partly = ((total > 0) & (total < 1 - 1e-6)).any()
    return {
        name: Members(at, share[at] / total[at], total[at].clip(max=1) if partly else None)
        for name, share in zip(domains.columns, shares.T, strict=True)
        if len(at := np.flatnonzero(share))
    }


def among(
    members: dict[Hashable, Members], served: Collection[Hashable], count: int
) -> dict[Hashable, Members]:
    """As if the other domains were no domain, in the targets that they share with these."""
    share = np.zeros(count)
    for name in served:
        share[members[name].positions] += members[name].shares
    if not any(share[each.positions].any() for name, each in members.items() if name not in served):
        return members
    kept = {}
    for name, (at, shares, covered) in members.items():
        covered = share[at] * (1 if covered is None else covered)
        if name in served:
            kept[name] = Members(at, shares / share[at], covered)
        elif (alone := share[at] == 0).any():
            kept[name] = Members(at[alone], shares[alone], covered[alone])
    return kept


def count_in(members: Mapping[Hashable, Members], names: Collection[Hashable]) -> int:
    """How many targets have a part in any of these domains."""
    positions = np.concatenate([np.empty(0, np.int64), *(members[n].positions for n in names)])
    return int(np.count_nonzero(np.bincount(positions)))


def require_sampled(
    labels: pd.Series[Any],
    members: Mapping[Hashable, Members],
    known: Collection[Hashable],
) -> None:
    """Warn of samples in no domain. Some target must lie in a `known` one."""
    if not known:
        raise InputError(
            f"No target lies in a domain that has samples. The targets' domains are "
            f"{shown(members)}, and the samples' {shown(labels.dropna().unique().tolist())}."
        )
    if unnamed := int(labels.isna().sum()):
        message = f"Left out {counted(unnamed, 'sample')} with no '{labels.name}'."
        warn(message, "samples left out", unnamed)


def warn_of_outsiders(members: Mapping[Hashable, Members], count: int) -> None:
    if outside := count - count_in(members, members):
        warn(f"No estimate for {counted(outside, 'target')} in no domain.", "no domain", outside)


def warn_of_parts_outside(members: Mapping[Hashable, Members]) -> None:
    partly = [
        at[(own > 0) & (own < 1 - 1e-6)] for at, _, own in members.values() if own is not None
    ]
    if partly and (count := len(np.unique(np.concatenate(partly)))):
        warn(
            f"Part of {counted(count, 'target')} is in no domain, or in one with no estimator. "
            "The estimate is that of the rest, whose share is in the column 'covered'. "
            "ol.grade_tonnage counts only that share of a block model's tonnes.",
            "partly covered",
            count,
        )


def warn_of_misspellings(labels: pd.Series[Any], names: Collection[Hashable]) -> None:
    spellings = {str(name).strip().casefold() for name in names}
    others = [name for name in labels.dropna().unique() if name not in names]
    if alike := [name for name in others if str(name).strip().casefold() in spellings]:
        count = int(labels.isin(alike).sum())
        warn(
            f"Left out {counted(count, 'sample')} in {shown(alike)}, which is nearly the name of "
            "a domain. Spell them alike.",
            "samples left out",
            count,
        )


def warn_of_barren(
    members: Mapping[Hashable, Members], names: Collection[Hashable], why: str
) -> None:
    if lost := count_in(members, names):
        message = f"No estimate for {counted(lost, 'target')}: {why} {listed(names)}."
        warn(message, "no domain", lost)


def serving(
    samples: pd.DataFrame, by: str, name: Hashable, soft: Soft, more: Collection[Hashable] = ()
) -> Mask:
    """A domain's own samples, and those that it may borrow. `more` domains may have none."""
    own, names = samples[by].isin([name]).to_numpy(), samples[by].dropna().unique().tolist()
    given = soft if isinstance(soft, Mapping) else {(name, other): soft for other in names}
    reach = np.zeros(len(samples))
    for pair, distance in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or not set(pair) <= {*names, *more}:
            raise InputError(
                f"A key of soft must be two of the domains {listed(names)}, not {pair!r}."
            )
        if require_not_negative(distance, "soft") and pair[0] == name:
            reach[samples[by].isin(pair[1:]).to_numpy()] = distance
    if not reach.any():
        return own
    places = read_coordinates(samples, "the samples")
    placed, near = np.isfinite(places.sum(axis=1)), np.full(len(samples), np.inf)
    near[placed] = KDTree(places[own & placed]).query(places[placed])[0]
    # Composites often lie at exactly the reach, where rounding must not decide.
    return own | ((reach > 0) & (near <= reach * (1 + 1e-7)))


def shown(names: Collection[Hashable]) -> str:
    """Names for a message, in which the number 1 and the text '1' look different."""
    return ", ".join(map(as_code, list(names)[:40])) or "all missing"
