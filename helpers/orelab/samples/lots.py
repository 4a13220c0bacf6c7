"""Sampling a lot of broken rock, fragment by fragment."""

import numpy as np
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_count, require_seed, require_weighted
from orelab.core.errors import InputError, counted, warn


def constitution_heterogeneity(grades: ArrayLike, masses: ArrayLike | None = None) -> float:
    """The variance of the fragments' contributions to the lot's grade, relative to that grade.

    Mixing cannot change it; only crushing can. Of N fragments, n taken one by one have a relative
    variance of about this × (1 / n − 1 / N).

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
    """The grades of many samples, each of so many `fragments`, from the same lot.

    The lot's fragments lie in the order given. By default they are picked one by one, which leaves
    only the fundamental error. With `increments`, the lot is cut into runs of neighbours and that
    many runs are picked, which adds a grouping and segregation error unless the lot is well mixed.
    `recovery` is each fragment's chance of staying in the scoop: if it is uneven, there is a bias.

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
