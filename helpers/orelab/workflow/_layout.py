"""How the ground was sampled, from which most first choices follow."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, some
from orelab.core.errors import InputError, counted
from orelab.core.graphs import linked_groups
from orelab.core.values import significant
from orelab.estimation import drill_spacing
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.targets import Points
from orelab.samples.statistics import quantiles

_HOLES = 5
_AT_A_HOLE = 1.1  # On a square grid, `drill_spacing` reads a tenth low at the holes themselves.
_ROUND = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])


class Layout(NamedTuple):
    spacing: float  # Of the holes, in most of the ground.
    sparse: float  # A tenth of the samples have holes further apart than this.
    step: float  # From a sample to the next above or below it; 0 if there is none.
    strings: bool  # Whether holes have several samples each.


def layout_of(samples: pd.DataFrame) -> Layout:
    if (count := samples.hole.nunique()) < _HOLES:
        raise InputError(
            f"The grades come from {counted(count, 'hole')}. An estimate needs {_HOLES} or more."
        )
    subset = samples.iloc[some(len(samples), 2000)]
    local = _AT_A_HOLE * drill_spacing(samples, Points(subset), _HOLES).spacing
    sparse = significant(float(local.quantile(0.9)), 2)
    ground = local.clip(upper=sparse) ** 2  # Or a few clusters of close holes would set it.
    spacing = min(significant(float(quantiles(local, 0.5, ground)), 2), sparse)
    places = read_coordinates(samples, "the samples")
    step = _vertical_step(places) if places.shape[1] == 3 else 0
    return Layout(spacing, sparse, step, len(samples) >= 2 * count)


def strings_in(places: Array) -> Integers | None:
    """A number for each hole, if unnamed samples lie in lines as those of drillholes do."""
    tree, subset = KDTree(places), some(len(places), 2000)
    if places.shape[1] < 3 or len(places) < 50:
        return None
    distances, near = tree.query(places[subset], 5)
    offsets = places[near] - places[near].mean(axis=1, keepdims=True)
    spreads = np.linalg.eigvalsh(np.einsum("nka,nkb->nab", offsets, offsets))
    if np.mean(spreads[:, -1] > 0.99 * spreads.sum(axis=1)) < 0.5:
        return None
    pairs = tree.query_pairs(2.5 * np.median(distances[:, 1]), output_type="ndarray")
    return linked_groups(pairs, len(places))


def _vertical_step(places: Array) -> float:
    subset = places[some(len(places), 2000)]
    lags = places[KDTree(places).query(subset, min(48, len(places)))[1]] - subset[:, None]
    rise = np.abs(lags[..., 2])
    least = np.where(rise > np.hypot(lags[..., 0], lags[..., 1]), rise, np.inf).min(axis=1)
    step = float(np.median(least))
    return significant(step, 2) if math.isfinite(step) else 0


def round_number(number: float) -> float:
    """The nearest of the numbers that a mine would use.

    >>> round_number(187), round_number(0.27)
    (200.0, 0.25)
    """
    power = 10.0 ** math.floor(math.log10(number))
    return significant(power * _ROUND[np.abs(np.log(power * _ROUND / number)).argmin()], 2)
