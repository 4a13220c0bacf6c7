"""Least-squares relations: one variable on others, or a grade on its coordinates."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_between, require_count
from orelab.core.errors import InputError, counted, listed, warn
from orelab.core.labels import Weights
from orelab.geometry.block_model import table_of
from orelab.samples.statistics import complete_rows
from orelab.samples.weighting import Rows


@dataclass(frozen=True, eq=False, repr=False)
class Regression:
    """A polynomial fitted by least squares: the result of `regression`.

    Attributes
    ----------
    value
        The name of the column that is predicted.
    centre
        The mean of each predictor.
    coefficients
        Those of the constant, named "1", and of each term. The terms are in the predictors less
        their `centre`.
    explained
        The share of the variance that the fit accounts for, r².
    deviation
        The standard deviation of the residuals, allowing for the terms fitted. It is NaN if there
        are no more samples than terms.
    leverage
        Each sample's pull on its own fitted value, from 0 to 1. One far above the rest marks a
        sample that sets the fit almost alone.

    Examples
    --------
    >>> cores = pd.DataFrame({"fe": [20, 40, 60], "density": [3, 3.5, 4]})
    >>> fit = regression(cores, "density", "fe")
    >>> fit, round(fit.intercept, 6)
    (<Regression: 'density' on 'fe', explaining 100%>, 2.5)
    """

    value: str
    centre: pd.Series[float]
    coefficients: pd.Series[float]
    explained: float
    deviation: float
    leverage: pd.Series[float]
    _degree: int
    _ends: Array

    @property
    def intercept(self) -> float:
        """The fitted value where every predictor is zero: the a of a + bx."""
        origin = -np.asarray(self.centre, np.float64)[None]
        return float(_terms(origin, self._degree)[0] @ self.coefficients)

    def predict(self, frame: Rows) -> pd.Series[float]:
        """Apply the fit to other rows, such as blocks.

        Parameters
        ----------
        frame
            A table or a `BlockModel` with a column for each predictor. A warning counts the rows
            that are beyond the range of the samples.

        Returns
        -------
        The fitted value at each row.
        """
        given = np.column_stack(
            [number_column(table_of(frame), name, "the frame") for name in self.centre.index]
        )
        if beyond := int(((given < self._ends[0]) | (given > self._ends[1])).any(axis=1).sum()):
            warn(
                f"Extrapolated to {counted(beyond, 'row')} beyond the samples' "
                f"{listed(self.centre.index)}.",
                "rows extrapolated",
                beyond,
            )
        fitted = _terms(given - self.centre.to_numpy(), self._degree) @ self.coefficients.to_numpy()
        return pd.Series(fitted, frame.index, name=self.value)

    def __repr__(self) -> str:
        on = listed(self.centre.index)
        return f"<Regression: '{self.value}' on {on}, explaining {self.explained:.0%}>"


def regression(
    samples: Rows,
    value: str,
    on: str | Sequence[str],
    weights: Weights | None = None,
    *,
    degree: int = 1,
) -> Regression:
    """Fit the polynomial in some columns that best predicts another, by least squares.

    Parameters
    ----------
    samples
        A table with a row for each sample or block, or a `BlockModel`.
    value
        The name of the column to predict.
    on
        The name of the predictor, or a list of several. With "x" and "y", the fit is a trend
        surface.
    weights
        A weight for each row, such as a declustering weight or a length: the name of a column, an
        array, or a Series. By default the rows count alike, but the blocks of a `BlockModel` count
        by volume if they differ in size. A named column that looks like codes is queried with a
        warning.
    degree
        The degree of the polynomial, from 1 to 5. The default is a straight line or a plane.

    Returns
    -------
    A `Regression`, which holds the coefficients and can `predict`.

    Examples
    --------
    >>> cores = pd.DataFrame({"fe": [20, 40, 60], "density": [3, 3.5, 4]})
    >>> fit = regression(cores, "density", "fe")
    >>> fit.predict(pd.DataFrame({"fe": [50]})).round(6).tolist()
    [3.75]
    >>> float(fit.coefficients["fe"].round(6))
    0.025
    """
    names = [on] if isinstance(on, str) else list(on)
    order = int(require_between(require_count(degree, "degree"), "degree", 1, 5))
    table = complete_rows(samples, [value, *names], weights)
    given, values = table[list(range(1, len(names) + 1))].to_numpy(), table[0].to_numpy()
    shares = table.weight.to_numpy() / table.weight.sum()
    terms, counting = _terms(given - shares @ given, order), shares > 0
    varied = bool(names) and np.ptp(given[counting], axis=0).all()
    if not varied or (solved := _solve(terms, values, shares)) is None:
        raise InputError(
            f"{counted(int(counting.sum()), 'sample')} cannot fix a polynomial of degree {order} "
            f"in {listed(names)}: they are too few, or a predictor is constant or follows another."
        )
    coefficients, leverage = solved
    left, freedom = shares @ (values - terms @ coefficients) ** 2, shares @ (1 - leverage)
    total = shares @ (values - shares @ values) ** 2
    return Regression(
        value,
        pd.Series(shares @ given, names),
        pd.Series(coefficients, ["*".join(term) or "1" for term in _products(names, order)]),
        float(1 - left / total) if np.ptp(values[counting]) else 0.0,
        float(np.sqrt(left / freedom)) if freedom > 1e-12 else np.nan,
        pd.Series(leverage, samples.index[table.index], name="leverage"),
        order,
        np.array([given[counting].min(axis=0), given[counting].max(axis=0)]),
    )


def _solve(terms: Array, values: Array, shares: Array) -> tuple[Array, Array] | None:
    """The coefficients and the leverages, or None if the terms are not independent."""
    scaled = terms * np.sqrt(shares)[:, None]
    sizes = np.linalg.norm(scaled, axis=0)
    if not sizes.all() or np.linalg.matrix_rank(scaled / sizes, 1e-9) < len(sizes):
        return None
    basis, upper = np.linalg.qr(scaled / sizes)
    coefficients = np.linalg.solve(upper, basis.T @ (values * np.sqrt(shares))) / sizes
    return coefficients, (basis**2).sum(axis=1)


def _products(factors: Sequence[Any], degree: int) -> list[list[Any]]:
    return [
        list(term) for k in range(degree + 1) for term in combinations_with_replacement(factors, k)
    ]


def _terms(centred: Array, degree: int) -> Array:
    chosen = _products(range(centred.shape[1]), degree)
    return np.column_stack([centred[:, term].prod(axis=1) for term in chosen])
