"""One estimate, laid open."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """Everything that went into one estimate, as `explain` returns it.

    A number that the method does not have, such as the variance of an inverse distance estimate,
    is NaN. Where there is no one system of equations, `matrix` is empty: look in `parts`.

    Parameters
    ----------
    samples
        The samples used, nearest first, under their own row labels. Each has its grade, its
        `distance` from the target's centre, its `covariance` to the target and its `weight`. If
        high grades are restricted, the grade is the one that was used, and `uncut` is the assay.
    points
        The points that stand for the target, and the `share` of each.
    matrix, right_hand_side
        The kriging equations, in the order of the samples. In ordinary kriging the next row holds
        the weights to a sum of 1. Any further rows are the terms of a drift, as differences from
        the target's own values, or the constraints on the other variables of a cokriging.
    weights
        The `weight` column, as an array.
    lagrange
        The Lagrange multiplier: the unknown that follows the weights.
    block_variance
        The model's variance of the target's true grade.
    estimate, variance, status
        As in the result of `estimate`.
    parts
        The explanations that this one is made of: one for each domain of a target that straddles
        a boundary, for each threshold of indicator kriging, or for each part of a vein's or of a
        two-population estimate. In a threshold's, the column `weighed` holds the indicators.
    row
        The target's whole row in the result of `estimate`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": 0, "au": [2.0, 6.0]})
    >>> why = ol.explain(samples, "au", ol.Blocks((5, -5), 10, 1), ol.Spherical(1, 50))
    >>> why.samples.weight.round(6).tolist(), why.matrix.shape, why.status
    ([0.5, 0.5], (3, 3), 'ok')
    """

    samples: pd.DataFrame
    points: pd.DataFrame
    matrix: Array
    right_hand_side: Array
    weights: Array
    lagrange: float
    block_variance: float
    estimate: float
    variance: float
    status: str
    parts: Mapping[Hashable, Explanation] = field(default_factory=dict)
    row: pd.Series[Any] | None = None

    def __repr__(self) -> str:
        heading = (
            f"estimate {self.estimate:.5g}, variance {self.variance:.5g}, status {self.status}"
        )
        return f"{heading}\n{self.samples.to_string(max_rows=30, float_format='{:.6g}'.format)}"


def without_equations(
    samples: pd.DataFrame, points: pd.DataFrame, row: Mapping[str, Any] | pd.Series[Any]
) -> Explanation:
    """An explanation that has weights alone. Its numbers are those of the row, if it has them."""
    lagrange, own, estimate, variance = (
        float(row.get(name, np.nan))
        for name in ("lagrange", "block_variance", "estimate", "variance")
    )
    arrays = np.empty((0, 0)), np.empty(0), samples.weight.to_numpy(np.float64, copy=True)
    return Explanation(samples, points, *arrays, lagrange, own, estimate, variance, row["status"])


def of_parts(
    parts: Mapping[Any, Explanation],
    shares: Mapping[Any, float],
    label: str,
    row: pd.Series[Any],
) -> Explanation:
    """The samples of the parts that have a share, each weighted by it and marked under `label`."""
    tables = [
        part.samples.assign(weight=part.weights * shares[name], **{label: name})
        for name, part in parts.items()
        if name in shares
    ]
    table = pd.concat(tables).sort_values("distance", kind="stable")
    points = next(iter(parts.values())).points
    return replace(without_equations(table, points, row), parts=dict(parts), row=row)
