"""How a column is combined where a target lies in several domains.

A rule takes the parts of such targets and a column's name, and gives a value for each target. The
domains' errors are taken as independent.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers


class Parts(NamedTuple):
    """A row for each domain of each target, sorted by target."""

    table: pd.DataFrame
    shares: Array
    starts: Integers  # Each target's first row.

    def column(self, name: str) -> Array:
        if name not in self.table.columns:
            return np.full(len(self.shares), np.nan)
        return self.table[name].to_numpy(np.float64)

    def summed(self, values: Array) -> Array:
        return np.add.reduceat(values, self.starts)


Rule = Callable[[Parts, str], Array]
Rules = Mapping[str, Rule]


def mean(parts: Parts, name: str) -> Array:
    return parts.summed(parts.shares * parts.column(name))


def variance(parts: Parts, name: str) -> Array:
    return parts.summed(parts.shares**2 * parts.column(name))


def total(parts: Parts, name: str) -> Array:
    return parts.summed(parts.column(name))


def least(parts: Parts, name: str) -> Array:
    return np.fmin.reduceat(parts.column(name), parts.starts)


def most(parts: Parts, name: str) -> Array:
    return np.fmax.reduceat(parts.column(name), parts.starts)


def weighted(by: Callable[[Parts], Array]) -> Rule:
    """The mean by share times something else, or by share alone where that is zero or unknown."""

    def rule(parts: Parts, name: str) -> Array:
        weights = parts.shares * by(parts)
        sums = parts.summed(np.where(weights == 0, 0, weights * parts.column(name)))
        totals = parts.summed(weights)
        return np.divide(sums, totals, out=mean(parts, name), where=totals > 0)

    return rule


def last_pass(parts: Parts, name: str) -> Array:
    """A target is no better informed than its worst part."""
    return most(parts, name) * (least(parts, name) > 0)


# A hole can serve both domains, so adding the counts of holes would flatter the target.
DIAGNOSTICS: Rules = {
    "holes": most,
    "nearest": least,
    "mean_distance": mean,
    "negative_weights": mean,
}
COMMON: Rules = {
    "estimate": mean,
    "samples": total,
    "search_pass": last_pass,
    "covered": mean,
    **DIAGNOSTICS,
}
