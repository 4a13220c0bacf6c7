"""Sampling a lot of broken rock, fragment by fragment."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_count, require_seed, require_weighted
from orelab.core.errors import InputError, counted, warn


def constitution_heterogeneity(grades: ArrayLike, masses: ArrayLike | None = None) -> float:
    """Gy's measure of how much the fragments of a lot differ in grade.

    Mixing cannot change it; only crushing can. A sample of n fragments, taken one by one from N,
    has a relative variance of about this × (1 / n − 1 / N).

    Parameters
    ----------
    grades
        The grade of each fragment of the lot. None may be missing.
    masses
        The mass of each fragment, in any one unit. By default they are equal.

    Returns
    -------
    The variance of the fragments' contributions to the lot's grade, relative to that grade. It has
    no unit.

    Examples
    --------
    >>> constitution_heterogeneity([0, 0, 0, 8])
    3.0
    """
    values, shares = _lot(grades, masses)
    if not (mean := shares @ values):
        raise InputError("The lot is barren, so it has no relative variance.")
    return float(len(values) * np.sum((shares * (values / mean - 1)) ** 2))


def sample_lot(
    grades: ArrayLike,
    fragments: int,
    draws: int = 1000,
    seed: int | None = 0,
    *,
    masses: ArrayLike | None = None,
    increments: int | None = None,
    recovery: ArrayLike | None = None,
) -> Array:
    """Draw many samples from one lot of broken rock, to see how their grades scatter.

    Parameters
    ----------
    grades
        The grade of each fragment, in the order in which they lie in the lot.
    fragments
        How many fragments each sample takes.
    draws
        How many samples to draw. Each is from the whole lot.
    seed
        A whole number that fixes the random draws, or None for new ones at each call.
    masses
        The mass of each fragment, in any one unit. By default they are equal.
    increments
        How many scoops of neighbouring fragments make up a sample. Scoops add a grouping and
        segregation error, unless the lot is well mixed. By default the fragments are picked one by
        one, which leaves only the fundamental error.
    recovery
        Each fragment's chance of staying in the scoop, from 0 to 1. If it is uneven, there is a
        bias. By default all stay.

    Returns
    -------
    The grade of each sample. It is NaN for one that lost every fragment.

    Examples
    --------
    >>> sorted(set(sample_lot([0, 0, 8, 8], 2, increments=1).tolist()))
    [0.0, 8.0]
    """
    values, shares = _lot(grades, masses)
    count = require_count(fragments, "fragments")
    scoops = count if increments is None else require_count(increments, "increments")
    run = count // scoops
    if count > len(values) or count % scoops or len(values) % run:
        raise InputError(
            f"The lot has {len(values):,} fragments. A sample needs at most that many, in equal "
            "increments whose size divides the lot."
        )
    chances = np.ones(len(values)) if recovery is None else require_array(recovery, "recovery")
    if chances.shape != values.shape or not ((chances >= 0) & (chances <= 1)).all():
        raise InputError("recovery must be a chance from 0 to 1 for each fragment.")
    random = np.random.default_rng(require_seed(seed))
    found = np.empty(require_count(draws, "draws"))
    for draw in range(len(found)):
        starts = run * random.choice(len(values) // run, (scoops, 1), replace=False)
        taken = (starts + np.arange(run)).ravel()
        kept = shares[taken] * (random.random(count) < chances[taken])
        found[draw] = kept @ values[taken] / kept.sum() if kept.any() else np.nan
    if empty := int(np.isnan(found).sum()):
        warn(
            f"No grade for {counted(empty, 'sample')} that lost every fragment.",
            "empty samples",
            empty,
        )
    return found


def _lot(grades: ArrayLike, masses: ArrayLike | None) -> tuple[Array, Array]:
    values, known, shares = require_weighted(
        grades, masses, "The fragments' values", negative=False
    )
    if not known.all():
        raise InputError("Every fragment needs a value.")
    return values, shares
