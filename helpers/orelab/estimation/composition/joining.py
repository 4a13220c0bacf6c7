"""One result for all the targets, from a result for each domain."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Integers
from orelab.estimation.composition.shares import Members
from orelab.estimation.distributions import LocalDistributions, MixedDistributions
from orelab.estimation.engine.straddling import Parts, Rules, mean
from orelab.geometry.coordinates import AXES
from orelab.geometry.targets import Targets

_COUNTS = ("samples", "search_pass", "holes")  # They are 0, and not NaN, where nothing is known.


class Join:
    """Where each target's rows are, in the tables of some domains stacked end to end."""

    def __init__(
        self, targets: Targets, members: Mapping[Hashable, Members], names: list[Hashable]
    ) -> None:
        self._targets, self._members, count = targets, members, len(targets)
        self._at = at = np.concatenate([members[name].positions for name in names])
        self._shares = shares = np.concatenate([members[name].shares for name in names])
        self._covered = np.bincount(at, shares, count) > 1 - 1e-9
        self._main = _largest(at, shares, count)
        split = np.flatnonzero(shares < 1)
        self._split = split[np.argsort(at[split], kind="stable")]
        self._straddling, self._starts = np.unique(at[self._split], return_index=True)

    def table(
        self,
        tables: Mapping[Hashable, pd.DataFrame],
        rules: Rules,
        like: pd.DataFrame | None = None,
    ) -> pd.DataFrame:
        """A column with no rule is averaged if it holds fractions, or is the main domain's.

        A column that equals one of `like`, another grade's table, is held only once.
        """
        if any("search_pass" in table for table in tables.values()):  # The others have one pass.
            tables = {name: _with_pass(table) for name, table in tables.items()}
        if any("covered" in table for table in tables.values()):
            tables = {
                name: each.assign(covered=each.get("covered", 1.0)) for name, each in tables.items()
            }
        names = list(dict.fromkeys(name for table in tables.values() for name in table.columns))
        ends = np.cumsum([len(table) for table in tables.values()])
        within = np.searchsorted(ends, self._split, side="right")
        pieces = [
            table.iloc[self._split[within == k] - (ends[k] - len(table))]
            for k, table in enumerate(tables.values())
        ]
        stacked = pd.concat(pieces).iloc[np.argsort(np.argsort(within, kind="stable"))]
        parts = Parts(stacked, self._shares[self._split], self._starts)
        columns = {n: _once(n, self._column(n, tables, parts, rules), like) for n in names}
        if any(isinstance(name, str) for name in names):  # Realisations alone stay as they are.
            for axis, centres in zip(AXES, self._targets.coordinates.T, strict=False):
                columns[axis] = _once(axis, centres.copy(), like)
            columns["status"] = status = self._status(_stacked("status", tables, "ok"))
            if "estimate" in columns:
                columns["estimate"][status != "ok"] = np.nan
        return pd.DataFrame(columns, self._targets.index, copy=False)

    def _column(
        self, name: Any, tables: Mapping[Hashable, pd.DataFrame], parts: Parts, rules: Rules
    ) -> np.ndarray:
        column = _stacked(name, tables, np.nan)[self._main]
        numbers = column.dtype.kind == "f" or (
            column.dtype.kind in "iu" and not isinstance(name, str)
        )
        if rule := rules.get(name, mean if numbers else None):
            column = column.astype(np.float64, copy=False)
            column[self._straddling] = rule(parts, name) if len(parts.shares) else []
        if name in _COUNTS and not np.isnan(column[self._covered]).any():
            known = self._main >= 0 if name == "samples" else self._covered
            return np.where(known, np.nan_to_num(column), 0).astype(np.int64)
        return (
            column
            if self._covered.all()
            else pd.Series(column).where(self._covered).to_numpy(copy=True)
        )

    def _status(self, stacked: np.ndarray) -> np.ndarray:
        """That of the first domain that failed."""
        status = np.array(["too few samples", "ok"], object)[1 * self._covered]
        failed = np.flatnonzero(stacked != "ok")[::-1]
        status[self._at[failed]] = stacked[failed]
        return status

    def covered(self) -> np.ndarray | None:
        """The share of each target that lies in any domain. None says all of it, or nothing."""
        covered = np.zeros(len(self._targets))
        for positions, _, own in self._members.values():
            if own is None:
                return None
            covered[positions] = own
        return covered

    def unruled(self, table: pd.DataFrame, rules: Rules) -> tuple[list[str], int]:
        """The named columns that were averaged for want of a rule, and in how many targets."""
        numbers = table.select_dtypes("float").columns
        names = [n for n in numbers if isinstance(n, str) and n not in rules and n not in AXES]
        return names, len(self._straddling)

    def mixed(
        self, table: pd.DataFrame, parts: Mapping[Hashable, LocalDistributions]
    ) -> MixedDistributions:
        shares = np.zeros((len(table), len(self._members)))
        for column, (positions, share, _) in zip(shares.T, self._members.values(), strict=True):
            column[positions] = share
        return MixedDistributions(
            table, parts, pd.DataFrame(shares, table.index, list(self._members))
        )


def main_domains(members: Mapping[Hashable, Members], count: int) -> np.ndarray:
    """The domain with the largest share of each target, or None."""
    positions = np.concatenate([np.empty(0, np.int64), *(m.positions for m in members.values())])
    shares = np.concatenate([np.empty(0), *(each.shares for each in members.values())])
    names = np.fromiter([*members, None], object)
    sizes = [len(each.shares) for each in members.values()]
    return names.repeat([*sizes, 1])[_largest(positions, shares, count)]


def _once(name: Any, column: np.ndarray, like: pd.DataFrame | None) -> Any:
    """pandas copies a shared column before it lets either frame change it."""
    if like is None or name not in like or name == "estimate" or column.dtype.kind not in "fi":
        return column
    other = like[name]
    same = other.dtype == column.dtype and np.array_equal(other, column, equal_nan=True)
    return other if same else column


def _largest(at: Integers, shares: np.ndarray, count: int) -> Integers:
    """For each target, the first of its rows that has the largest share, or -1."""
    rows, rising = np.full(count, -1), np.argsort(-shares, kind="stable")[::-1]
    rows[at[rising]] = rising
    return rows


def _stacked(name: Any, tables: Mapping[Hashable, pd.DataFrame], absent: Any) -> np.ndarray:
    kind = object if isinstance(absent, str) else None
    return np.concatenate(
        [
            table[name].to_numpy() if name in table else np.full(len(table), absent, kind)
            for table in tables.values()
        ]
    )


def _with_pass(table: pd.DataFrame) -> pd.DataFrame:
    if "search_pass" in table:
        return table
    return table.assign(search_pass=1 * (table.get("status", "ok") == "ok"))
