"""Estimation by domain, with hard or soft boundaries, for any estimator."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from orelab.core.checks import require_array, require_columns, require_not_negative, require_type
from orelab.core.errors import InputError, counted, listed, prefixed, warn
from orelab.estimation.distributions import LocalDistributions, MixedDistributions
from orelab.geometry.coordinates import AXES, coordinate_frame, read_coordinates
from orelab.geometry.targets import Targets

Result = TypeVar("Result", pd.DataFrame, LocalDistributions)

MAX_POINTS = 50_000_000
# In a straddling target these columns are summed, each weighted by this power of its share.
_POWERS = {"estimate": 1, "variance": 2, "samples": 0}


def domain_shares(targets: Targets, domain_of: Callable[[pd.DataFrame], Any]) -> pd.DataFrame:
    """The share of each target (rows) in each domain (columns), counted over the target's points.

    `domain_of` takes a frame of x, y and perhaps z, and returns a domain for each row, or None for
    no domain. More points in a block give finer shares.

    >>> import orelab as ol
    >>> domain_shares(ol.Blocks((0, 0), 10, (2, 1)), lambda at: np.where(at.x < 12, "a", "b"))
          a     b
    0  1.00  0.00
    1  0.25  0.75
    """
    require_type(targets, "targets", Targets, "ol.Points(frame), ol.Blocks or ol.Polygons")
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


def by_domain(
    estimate: Callable[[Any, pd.DataFrame, Any], Result],
    samples: pd.DataFrame,
    targets: Targets,
    domains: Any,
    by: str = "domain",
    *,
    soft: float | Mapping[tuple[Any, Any], float] = 0,
) -> Result:
    """Call `estimate(domain, its samples, its targets)` for each domain, and join the results.

    The column `by` holds each sample's domain. `domains` is a domain for each target, a frame of
    their `domain_shares`, or a function for that. A target that straddles domains is estimated
    whole from each, and the results are averaged by volume, over the part that lies in any domain.

    Boundaries are hard, unless `soft` lets a domain also use other domains' samples within that
    distance of its own. A dict such as {("halo", "core"): 10} opens only some: here the halo
    borrows from the core, and not the other way.

    If `estimate` returns local distributions, the result is their mixture, with the domains' own
    as `parts`. If it returns frames, the result is one frame with the main `domain` added. In a
    straddling target, `estimate` and numbered columns (realisations) are averaged, `samples` are
    added, `variance` takes the domains' errors as independent, and other columns are NaN. The
    `status` is that of the first domain that failed; no domain, or no samples in one, counts as
    "too few samples".

    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [1, 19], "y": 5, "au": [1, 5], "domain": ["a", "b"]})
    >>> def estimate(domain, samples, targets):
    ...     return ol.krige(samples, "au", targets, ol.Nugget(1))
    >>> blocks, boundary = ol.Blocks((0, 0), 10, (2, 1)), lambda at: np.where(at.x < 12, "a", "b")
    >>> by_domain(estimate, samples, blocks, boundary)[["estimate", "domain"]]
       estimate domain
    0       1.0      a
    1       4.0      b
    """
    if not callable(estimate):
        raise InputError("estimate must be a function of a domain, its samples and its targets.")
    require_columns(samples, [by], "the samples")
    shares = _checked_shares(targets, domains)
    known = [name for name in shares.columns if (samples[by] == name).any()]
    if not known:
        raise InputError(
            f"No target lies in a domain that has samples. The targets' domains are "
            f"{listed(shares.columns)}, and the samples' {listed(samples[by].unique())}."
        )
    if unnamed := int(samples[by].isna().sum()):
        warn(f"Left out {counted(unnamed, 'sample')} with no '{by}'.")
    if barren := [name for name in shares.columns if name not in known]:
        lost = int(shares[barren].any(axis=1).sum())
        warn(
            f"No estimate for {counted(lost, 'target')}: there are no samples in {listed(barren)}."
        )
    if outside := int((~shares.any(axis=1)).sum()):
        warn(f"No estimate for {counted(outside, 'target')} in no domain.")
    parts: dict[Hashable, Any] = {}
    for name in known:
        some = targets.take(np.flatnonzero(shares[name]))
        parts[name] = _one_domain(estimate, name, _serving(samples, by, name, soft), some)
    return _joined(targets, parts, shares)


def _serving(samples: pd.DataFrame, by: str, name: Hashable, soft: Any) -> pd.DataFrame:
    """A domain's own samples, and those that it may borrow."""
    own, names = samples[by].isin([name]).to_numpy(), samples[by].dropna().unique().tolist()
    given = soft if isinstance(soft, Mapping) else {(name, other): soft for other in names}
    reach = np.zeros(len(samples))
    for pair, distance in given.items():
        if not isinstance(pair, tuple) or len(pair) != 2 or not set(pair) <= set(names):
            raise InputError(
                f"A key of soft must be two of the domains {listed(names)}, not {pair!r}."
            )
        if require_not_negative(distance, "soft") and pair[0] == name:
            reach[samples[by].isin(pair[1:]).to_numpy()] = distance
    if not reach.any():
        return samples[own]
    places = read_coordinates(samples, "the samples")
    placed, near = np.isfinite(places.sum(axis=1)), np.full(len(samples), np.inf)
    near[placed] = KDTree(places[own & placed]).query(places[placed])[0]
    # Composites often lie at exactly the reach, where rounding must not decide.
    return samples[own | ((reach > 0) & (near <= reach * (1 + 1e-7)))]


def _checked_shares(targets: Targets, domains: Any) -> pd.DataFrame:
    """A column for each domain that holds a target, and rows that sum to 1 or 0."""
    require_type(targets, "targets", Targets, "ol.Points(frame), ol.Blocks or ol.Polygons")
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
        domains = pd.get_dummies(pd.Series(domains))
    shares = np.nan_to_num(require_array(domains, "The shares of the domains", negative=False))
    total = shares.sum(axis=1, keepdims=True)
    if (total > 1 + 1e-6).any():
        raise InputError(f"A target's shares add up to {total.max():g}. They are fractions of 1.")
    table = pd.DataFrame(shares / np.where(total, total, 1), targets.index, list(domains.columns))
    return table.iloc[:, np.flatnonzero(shares.any(axis=0))]


def _one_domain(
    estimate: Callable[..., Any], name: Hashable, samples: pd.DataFrame, targets: Targets
) -> Any:
    with prefixed(f"In domain '{name}': "):
        result = estimate(name, samples, targets)
    kinds = pd.DataFrame, LocalDistributions
    require_type(result, "What estimate returns", kinds, "a DataFrame or local distributions")
    if not _table(result).index.equals(targets.index):
        raise InputError(
            f"In domain '{name}', estimate must return a row for each of its targets, in order."
        )
    return result


def _table(result: Any) -> pd.DataFrame:
    return result.table if isinstance(result, LocalDistributions) else result


def _joined(targets: Targets, parts: dict[Hashable, Any], shares: pd.DataFrame) -> Any:
    if len({isinstance(part, LocalDistributions) for part in parts.values()}) > 1:
        raise InputError("estimate must return the same kind of result for every domain.")
    table, status = _averaged({name: _table(part) for name, part in parts.items()}, shares)
    if all(not isinstance(column, str) for column in table.columns):  # Realisations alone.
        return table
    main = np.array(shares.columns, object)[shares.to_numpy().argmax(axis=1)]
    main[~shares.to_numpy().any(axis=1)] = None
    centres = {axis: targets.coordinates[:, k] for k, axis in enumerate(AXES[: targets.dimension])}
    table = table.assign(**centres, status=status, domain=main)
    if isinstance(next(iter(parts.values())), LocalDistributions):
        return MixedDistributions(table, parts, shares)
    return table


def _averaged(
    tables: dict[Hashable, pd.DataFrame], shares: pd.DataFrame
) -> tuple[pd.DataFrame, np.ndarray]:
    """A row for each target from its rows in the domains' tables, and its status."""
    rows = {name: np.flatnonzero(shares[name]) for name in tables}
    stacked = pd.concat([table.set_axis(rows[name]) for name, table in tables.items()])
    share = np.concatenate([shares[name].to_numpy()[rows[name]] for name in tables])
    at, count = stacked.index.to_numpy(), len(shares)
    covered = np.bincount(at, share, count) > 1 - 1e-9
    table = stacked[(np.bincount(at)[at] == 1) & covered[at]].reindex(range(count))
    for column in stacked.columns:
        if (power := _POWERS.get(column) if isinstance(column, str) else 1) is not None:
            total = np.bincount(at, share**power * stacked[column].to_numpy(np.float64), count)
            table[column] = np.where(covered, total, np.nan) if power else total.astype(np.int64)
    status = np.where(covered, "ok", "too few samples").astype(object)
    if "status" in stacked.columns:
        failed = stacked.status[stacked.status != "ok"].groupby(level=0).first()
        status[failed.index] = failed.to_numpy()
    return table.set_axis(shares.index), status
