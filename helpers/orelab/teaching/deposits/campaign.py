"""A synthetic drilling campaign and its laboratory, whose faults we choose and so know."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_between, require_count, require_seed
from orelab.core.errors import InputError

CERTIFIED = {"low": (0.8, 0.025), "high": (4.0, 0.12)}  # Mean and standard deviation, in g/t.
DETECTION_LIMIT = 0.01
_FIELD, _PULP, _ASSAY, _NOISE = 0.2, 0.05, 0.03, 0.005

# Places in a batch of 50. A duplicate follows its original.
_FIELDS, _PULPS, _LOW, _BLANK, _HIGH = np.array([4, 29]), np.array([9, 34]), 14, 22, 42
_KINDS = np.full(50, "routine", dtype=object)
_KINDS[_FIELDS], _KINDS[_PULPS] = "field duplicate", "pulp duplicate"
_KINDS[[_LOW, _BLANK, _HIGH]] = "low", "blank", "high"


def assay_campaign(
    batches: int = 60,
    seed: int | None = 0,
    *,
    start: int = 1,
    bias: float = 0,
    drift: float = 0,
    carry_over: float = 0,
    swap: bool = False,
    loss: float = 0,
) -> pd.DataFrame:
    """Synthetic gold assays and control samples, from a laboratory with known faults.

    A batch has 43 routine samples, two field and two pulp duplicates, the reference materials "low"
    and "high", and a blank after its richest sample. A faultless second laboratory, the umpire,
    repeats two of its pulps. Relative errors are 20 % in the field, 5 % in the pulp and 3 % in the
    assay. A result under the detection limit is given as half of it. The faults leave the random
    errors as they were.

    Parameters
    ----------
    batches
        The number of batches, each of 50 assays.
    seed
        The seed of the random numbers. None gives a new campaign each time.
    start
        The batch with which the faults begin, counted from 1.
    bias
        Every assay is too high by this fraction.
    drift
        A bias that grows steadily, to reach this fraction at the last batch.
    carry_over
        This share of each sample gets into the next. Reference materials are not milled, and so
        escape it.
    swap
        Whether, in batch `start`, the high reference trades places with the sample after it.
    loss
        This share of the gold is lost at the drill rig.

    Returns
    -------
    A frame with a row for each assay, in the order in which they were made. Grades are in g/t.

    batch, kind
        The batch's number, and what the sample is.
    au
        The laboratory's result.
    original
        For a duplicate, the result of its original.
    umpire
        The second laboratory's result, where there is one.
    truth
        The true grade.

    Examples
    --------
    >>> assays = assay_campaign(bias=0.1)
    >>> len(assays), round(float(assays.query("kind == 'high'").au.mean()), 1)
    (3000, 4.4)
    """
    count, random = require_count(batches, "batches"), np.random.default_rng(require_seed(seed))
    if require_count(start, "start") > count:
        raise InputError(f"start must be one of the {count} batches, not {start}.")
    for name, value, low in [
        ("bias", bias, -0.5),
        ("drift", drift, -0.5),
        ("carry_over", carry_over, 0),
        ("loss", loss, 0),
    ]:
        require_between(value, name, low, 0.5)
    batch = np.arange(1, count + 1)[:, None]
    faulty, reference = batch >= start, np.isin(_KINDS, list(CERTIFIED))
    truth = _true_grades(count, random)

    pulp = truth * np.where(reference, 1, _factors(_FIELD, truth, random) * (1 - loss * faulty))
    pulp[:, _PULPS] = pulp[:, _PULPS - 1]
    milled = pulp[:, ~reference]
    previous = np.r_[0, milled.ravel()[:-1]].reshape(milled.shape)
    pulp[:, ~reference] += carry_over * faulty * (previous - milled)
    pulp[:, _PULPS] = pulp[:, _PULPS - 1]

    scale = 1 + faulty * (bias + drift * (batch - start + 1) / (count - start + 1))
    au, umpire = (_assayed(pulp, reference, each, random) for each in (scale, np.ones(1)))
    if swap:
        au[start - 1, [_HIGH, _HIGH + 1]] = au[start - 1, [_HIGH + 1, _HIGH]]
    return _table(batch, au, umpire, truth)


def _table(batch: ArrayLike, au: Array, umpire: Array, truth: Array) -> pd.DataFrame:
    place = np.arange(len(_KINDS))
    columns: dict[str, ArrayLike] = {
        "batch": batch,
        "kind": _KINDS,
        "au": au,
        "original": np.where(np.isin(place, [_FIELDS, _PULPS]), np.roll(au, 1, axis=1), np.nan),
        "umpire": np.where(place % 25 == 0, umpire, np.nan),
        "truth": truth,
    }
    return pd.DataFrame({name: np.broadcast_to(c, au.shape).ravel() for name, c in columns.items()})


def _true_grades(batches: int, random: np.random.Generator) -> Array:
    truth = random.lognormal(np.log(0.7), 1.3, (batches, len(_KINDS)))
    routine, rows = np.flatnonzero(_KINDS == "routine"), np.arange(batches)
    richest = routine[truth[:, routine].argmax(axis=1)]
    truth[rows, _BLANK - 1], truth[rows, richest] = truth[rows, richest], truth[rows, _BLANK - 1]
    for copies in (_FIELDS, _PULPS):
        truth[:, copies] = truth[:, copies - 1]
    truth[:, [_LOW, _BLANK, _HIGH]] = CERTIFIED["low"][0], 0, CERTIFIED["high"][0]
    return truth


def _factors(cv: float, like: Array, random: np.random.Generator) -> Array:
    """Positive errors with a mean of 1."""
    return random.gamma(1 / cv**2, cv**2, like.shape)


def _assayed(pulp: Array, reference: Mask, scale: Array, random: np.random.Generator) -> Array:
    charge = pulp * np.where(reference, 1, _factors(_PULP, pulp, random))
    read = scale * charge + np.hypot(_ASSAY * charge, _NOISE) * random.standard_normal(pulp.shape)
    return np.where(read < DETECTION_LIMIT, DETECTION_LIMIT / 2, read.round(3))
