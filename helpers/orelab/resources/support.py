"""Global change of support: one histogram made into another, with the same mean."""

from __future__ import annotations

import numpy as np
import scipy
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_choice, require_not_negative, require_weighted
from orelab.core.errors import InputError, counted, warn

NEGATIVES = ("zero", "keep")


def affine_correction(
    grades: ArrayLike, factor: float, weights: ArrayLike | None = None, *, negatives: str = "zero"
) -> Array:
    """Change the variance of some grades, and keep their mean and the shape of their histogram.

    Each grade becomes mean + √factor × (grade − mean).

    Parameters
    ----------
    grades
        The grades. A missing grade stays missing.
    factor
        The new variance divided by the old. A factor below 1 takes samples to blocks. One above 1
        takes smooth estimates to mining units.
    weights
        A number for each grade, such as a declustering weight or a tonnage. By default they count
        equally.
    negatives
        A factor above 1 can make negative grades, which a warning counts. With "zero", the default,
        they become zero, and the stretch is adjusted so that the mean and the variance still hold.
        "keep" leaves them.

    Returns
    -------
    The corrected grades, in the same order.

    Examples
    --------
    >>> affine_correction([2, 3, 4], factor=4)
    array([1., 3., 5.])
    """
    require_choice(negatives, "negatives", NEGATIVES)
    values, known, shares = require_weighted(grades, weights, "grades")
    scale, mean = np.sqrt(require_not_negative(factor, "factor")), shares @ values[known]
    plain = mean + scale * (values[known] - mean)
    if below := int((plain < -1e-12 * abs(mean)).sum()):
        if negatives == "zero":
            floored, short = without_negatives(plain[None], shares[None])
            if short[0] or mean <= 0:
                raise InputError(
                    f"Grades of zero or more cannot have this mean and {factor:g} times the "
                    "variance in this shape. Use a smaller factor, or negatives='keep'."
                )
            plain = floored[0]
        done = f"{int((plain == 0).sum()):,} are now zero, with the mean and variance kept"
        warn(
            f"The affine correction made {counted(below, 'negative grade')}: "
            f"{done if negatives == 'zero' else 'they are kept as computed'}.",
            "negative grades",
            below,
        )
    values[known] = plain if negatives == "keep" else plain.clip(0)
    return values


def indirect_lognormal_correction(
    grades: ArrayLike, factor: float, weights: ArrayLike | None = None, *, exact: bool = False
) -> Array:
    """Change the variance of some grades by a power, which keeps their mean and none below zero.

    Each grade becomes a × grade ^ b, so zeros stay zero. The power b is the one that would be right
    for a lognormal (Isaaks and Srivastava, 1989), so for any other histogram the variance is only
    near its target.

    Parameters
    ----------
    grades
        The grades, of which none may be negative. A missing grade stays missing.
    factor
        The new variance divided by the old. A factor below 1 takes samples to blocks.
    weights
        A number for each grade, such as a declustering weight or a tonnage. By default they count
        equally.
    exact
        Whether to search instead for the power that meets the variance exactly. By default it does
        not.

    Returns
    -------
    The corrected grades, in the same order.

    Examples
    --------
    >>> indirect_lognormal_correction([1, 1, 4], factor=0.25, exact=True).round(3)
    array([1.5, 1.5, 3. ])
    """
    values, known, shares = require_weighted(grades, weights, "grades", negative=False)
    given, wanted = values[known], require_not_negative(factor, "factor")
    if not np.ptp(given[shares > 0]):
        return values

    def powered(power: float) -> Array:
        raised = np.where(given > 0, (given / given.max()) ** power, 0)
        return raised / (shares @ raised)

    def spread(power: float) -> float:
        return float(shares @ (powered(power) - 1) ** 2)

    target = wanted * spread(1)
    power = float(lognormal_power(spread(1), wanted))
    if exact:
        if not spread(0) - 1e-12 <= target <= spread(50):
            raise InputError(
                f"No power of these grades has {factor:g} times their variance. Zeros set a lower "
                "limit, and the share of the highest grade an upper one."
            )
        power = scipy.optimize.brentq(
            lambda b: spread(b) - max(target, spread(0)), 0, 50, xtol=1e-14
        )
    values[known] = powered(power) * (shares @ given)
    return values


def lognormal_power(relative_variance: Array | float, factor: float) -> Array:
    """The power that gives a lognormal with this squared CV `factor` times its variance."""
    return np.asarray(np.sqrt(np.log1p(factor * relative_variance) / np.log1p(relative_variance)))


def without_negatives(grades: Array, shares: Array) -> tuple[Array, Mask]:
    """Each row as scale × max(grade − floor, 0), with its mean and variance; and where none has.

    A higher floor leaves a larger coefficient of variation, up to that of the top grade alone.
    """

    def mean(values: Array) -> Array:
        return np.sum(shares * values, axis=1, keepdims=True)

    def spread(values: Array) -> Array:
        return mean(values**2) / mean(values) ** 2

    top = np.where(shares > 0, grades, -np.inf).max(axis=1, keepdims=True)
    low, high = np.zeros_like(top), top * (1 - 1e-6)
    with np.errstate(divide="ignore", invalid="ignore"):
        wanted = spread(grades)
        for _ in range(45):
            floor = (low + high) / 2
            narrow = spread((grades - floor).clip(0)) < wanted
            low, high = np.where(narrow, floor, low), np.where(narrow, high, floor)
        kept = (grades - high).clip(0)
        return kept * mean(grades) / mean(kept), ~(spread(kept) >= wanted * (1 - 1e-6))[:, 0]
