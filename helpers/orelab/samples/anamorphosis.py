"""Grades as a function of a normal score, at the size of samples and of blocks."""

from __future__ import annotations

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_between, require_positive, require_weighted
from orelab.core.errors import InputError, counted

_DEGREE, _STEPS = 100, 4000


class Anamorphosis:
    """The function that turns a standard normal score into a grade with the samples' histogram.

    It is a step function, usually written φ. Its expansion in Hermite polynomials turns a
    correlation of scores into a covariance of grades, and so gives the discrete Gaussian model of
    the change of support.

    Parameters
    ----------
    values
        The samples' grades, with two different ones or more. Missing ones are ignored.
    weights
        A weight for each value, such as a declustering weight. They need not sum to 1. By default
        the values count alike.

    Attributes
    ----------
    mean, variance
        The weighted mean and variance of the grades.
    coefficients
        The expansion on normalised Hermite polynomials, of degree 0 to 100. The first is the mean,
        and the squares of the others sum to nearly the variance.

    Examples
    --------
    >>> shape = Anamorphosis([1, 3])
    >>> shape.mean, shape.variance, shape.covariance(0.5).round(4).item()  # 2 arcsin(ρ) / π
    (2.0, 1.0, 0.3333)
    """

    def __init__(self, values: ArrayLike, weights: ArrayLike | None = None) -> None:
        given, known, shares = require_weighted(values, weights, "values")
        grades, group = np.unique(given[known][shares > 0], return_inverse=True)
        held = np.bincount(group, shares[shares > 0])
        if len(grades) < 2:
            raise InputError("An anamorphosis needs two different values or more.")
        self.mean, self.variance = float(held @ grades), float(held @ (grades - held @ grades) ** 2)
        if len(grades) > _STEPS:  # Merge close neighbours, in equal steps of score.
            step = np.unique(
                (ndtri(held.cumsum() - held / 2) * _STEPS / 10).round(), return_inverse=True
            )[1]
            grades, held = (
                np.bincount(step, held * grades) / np.bincount(step, held),
                np.bincount(step, held),
            )
        self._grades, self._rises = grades, np.diff(grades)
        self._scores = ndtri(held.cumsum()[:-1].clip(1e-15, 1 - 1e-15))
        self.coefficients = self._expansion()

    def _expansion(self) -> Array:
        """On normalised polynomials, so the squares after the first sum to nearly the variance."""
        weighted = self._rises * np.exp(-(self._scores**2) / 2) / np.sqrt(2 * np.pi)
        before, current, found = 0 * self._scores, np.ones(len(self._scores)), [self.mean]
        for n in range(1, _DEGREE + 1):
            found.append(weighted @ current / np.sqrt(n))
            before, current = (
                current,
                (self._scores * current - np.sqrt(n - 1) * before) / np.sqrt(n),
            )
        return np.array(found)

    def covariance(self, correlation: ArrayLike) -> Array:
        """The covariance of two grades whose normal scores are bi-Gaussian.

        Parameters
        ----------
        correlation
            The correlation of the two scores, from −1 to 1: one number or many.

        Returns
        -------
        The covariance for each correlation, in grade units squared.
        """
        given = require_array(correlation, "correlation")
        if (np.abs(given) > 1 + 1e-9).any():
            raise InputError("correlation must be from −1 to 1.")
        squares = self.coefficients[1:] ** 2
        terms = np.r_[self.variance - squares.sum(), squares[::-1], 0]
        return np.asarray(np.polyval(terms, given), np.float64)

    def support_coefficient(self, variance: float) -> float:
        """The correlation between the normal scores of a point and of the block that holds it.

        Parameters
        ----------
        variance
            The variance of the blocks' grades. It cannot be above that of the samples.

        Returns
        -------
        The support coefficient r. It is 1 for points, and falls towards 0 for large blocks.
        """
        wanted = require_positive(variance, "variance")
        if wanted > self.variance * (1 + 1e-9):
            raise InputError(
                f"Blocks cannot vary more than samples: {wanted:.4g} is above {self.variance:.4g}. "
                "Scale the model's sill to the declustered variance."
            )
        target = min(wanted, float(self.covariance(1)))
        squared = scipy.optimize.brentq(lambda rho: self.covariance(rho) - target, 0, 1, xtol=1e-14)
        return float(np.sqrt(squared))

    def grades(self, scores: ArrayLike, r: float = 1) -> Array:
        """The grades of samples, or of blocks, that have these normal scores.

        Parameters
        ----------
        scores
            Standard normal scores: one number or many.
        r
            The blocks' `support_coefficient`, from 0 to 1. The default, 1, gives the grades of
            samples.

        Returns
        -------
        A grade for each score.
        """
        given, spread = (
            require_array(scores, "scores"),
            np.sqrt(1 - require_between(r, "r", 0, 1) ** 2),
        )
        if not spread:
            return self._grades[np.searchsorted(self._scores, given)] + 0 * given
        parts = np.array_split(given.ravel(), 1 + given.size // 500)
        rises = [ndtr((r * part[:, None] - self._scores) / spread) @ self._rises for part in parts]
        return self._grades[0] + np.concatenate(rises).reshape(given.shape)

    def __repr__(self) -> str:
        steps = counted(len(self._grades), "step")
        return f"<Anamorphosis: {steps}, mean {self.mean:.4g}, variance {self.variance:.4g}>"
