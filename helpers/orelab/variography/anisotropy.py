"""Finding the directions of continuity: variogram maps, and the variogram down the holes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.special import cosdg, sindg

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    number_column,
    require_between,
    require_count,
    require_type,
)
from orelab.core.errors import InputError
from orelab.geometry.planes import Plane
from orelab.geometry.rotation import angles_of
from orelab.samples.located import Located, locate
from orelab.variography._measures import unrelated_level
from orelab.variography.direction import Direction
from orelab.variography.experimental import SLACK, binned_pairs, centred_edges

HORIZONTAL = Plane(strike=0, dip=0)


def variogram_map(
    samples: pd.DataFrame,
    value: str,
    lag: float | None = None,
    lags: int = 10,
    *,
    plane: Plane | None = None,
    sectors: int = 18,
    tolerance: float | None = None,
    measure: str = "variogram",
) -> pd.DataFrame:
    """Variograms in a fan of directions within a plane, to show where grades are most continuous.

    Find the strike in plan, then the dip in `Plane(strike + 90, 90)`, and then the pitch in
    `Plane(strike, dip)`, whose `ellipsoid` turns the three into the library's angles. An angle over
    90 in the second step is a dip to the left: use `Plane(strike + 180, 180 - angle)`.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    lag
        The distance between the centres of the bins, in the coordinates' unit. By default the bins
        reach a third of the way across the samples, but the lag is no shorter than about their
        spacing.
    lags
        The number of bins after a first half bin. They are centred on the multiples of `lag`.
    plane
        The `Plane` in which the directions lie. By default it is horizontal.
    sectors
        The number of directions in a half circle, from 4 to 180. The default, 18, puts them 10°
        apart.
    tolerance
        The greatest angle between a pair of samples and its direction, in degrees. By default it is
        the angle between directions, so neighbours overlap.
    measure
        The measure of continuity, as in `variogram`. The default is the variogram itself.

    Returns
    -------
    The frame of `variogram` for all the directions, with more columns.

    angle
        The direction's angle from the plane's strike towards its dip. In plan it is the azimuth.
    lower, upper
        The distances that bound the bin.
    sector
        The angle between directions.

    Examples
    --------
    >>> import orelab as ol
    >>> fan = variogram_map(ol.datasets.load("walker_lake"), "v", lag=10, lags=6)
    >>> 150 < most_continuous(fan) < 175
    True
    """
    require_type(plane, "plane", (Plane, type(None)), "an ol.Plane or None")
    count = int(require_between(require_count(sectors, "sectors"), "sectors", 4, 180))
    located = locate(samples, value)
    if located.dimension == 2 and plane is not None and plane.dip:
        raise InputError("The plane has a dip, but the samples have no z column.")
    angles, edges = np.arange(count) * 180 / count, centred_edges(located, lag, lags)
    vectors = np.c_[cosdg(angles), sindg(angles)] @ (plane or HORIZONTAL).axes[:2]
    width = 180 / count if tolerance is None else tolerance
    turns = [np.round(angles_of(vector, vector), 9) for vector in vectors]
    fan = [Direction(azimuth, dip, width) for azimuth, dip, _ in turns]
    tables = binned_pairs(located, edges, fan, measure)
    if not any(map(len, tables)):
        raise InputError(
            "No pair of samples lies in that plane. Try a longer lag, or a wider tolerance."
        )
    table = pd.concat(
        [t.assign(angle=a) for t, a in zip(tables, angles, strict=True) if len(t)],
        ignore_index=True,
    )
    bins = np.searchsorted(edges, table.distance * (1 - 2 * SLACK))
    return table.assign(lower=edges[bins - 1], upper=edges[bins], sector=180 / count)


def most_continuous(fan: pd.DataFrame) -> float:
    """The direction in a variogram map along which the variogram is lowest.

    Each lag's values, less their mean, are fitted by a cosine of twice the angle. The weights are
    pairs over distance cubed: long lags have most of the pairs, but beyond the range they hold only
    noise. It always gives an angle, so look at the map to see whether it means much.

    Parameters
    ----------
    fan
        A result of `variogram_map`.

    Returns
    -------
    The angle in degrees, from 0 to 180, measured as the map's `angle` is.

    Examples
    --------
    >>> fan = pd.DataFrame({"angle": [0, 60, 120], "gamma": [3, 1, 3], "pairs": 50, "upper": 10})
    >>> round(most_continuous(fan))
    60
    """
    names = ("angle", "gamma", "pairs", "upper")
    angle, gamma, pairs, upper = (number_column(fan, name, "the variogram map") for name in names)
    weights = np.sqrt(pairs / (upper / upper.max()) ** 3)
    design = np.c_[cosdg(2 * angle), sindg(2 * angle), upper[:, None] == np.unique(upper)]
    solution, _, rank, _ = np.linalg.lstsq(design * weights[:, None], gamma * weights)
    if rank < design.shape[1]:
        raise InputError("The map needs three directions or more with pairs at the same lag.")
    return float(np.degrees(np.arctan2(-solution[1], -solution[0])) / 2 % 180)


def downhole_variogram(
    samples: pd.DataFrame,
    value: str,
    lag: float | None = None,
    lags: int = 12,
    *,
    measure: str = "variogram",
    standardise: bool = False,
) -> pd.DataFrame:
    """The variogram of pairs of samples from the same hole, whose short lags show the nugget best.

    Parameters
    ----------
    samples
        A frame with `hole`, `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    lag
        The distance between the centres of the bins, in the coordinates' unit. By default it is the
        median spacing of the samples within their holes.
    lags
        The number of bins after a first half bin. They are centred on the multiples of `lag`.
    measure
        The measure of continuity, as in `variogram`. The default is the variogram itself.
    standardise
        Whether to divide `gamma` by its value for two samples drawn at random from all the holes,
        which for the variogram is their variance. It then has the scale of a standardised
        `variogram`. By default it is not divided.

    Returns
    -------
    A frame like that of `variogram`, with `distance`, `gamma` and `pairs` for each bin.

    Examples
    --------
    >>> holes = pd.DataFrame({"hole": [*"aabb"], "x": [0, 0, 2, 2], "y": [0, 2] * 2})
    >>> downhole_variogram(holes.assign(au=[1, 3, 50, 52]), "au")
       distance  gamma  pairs
    0       2.0    2.0      2
    """
    located = locate(samples, value)
    holes = located.groups("hole")
    if np.bincount(holes).max() < 2:
        raise InputError("No hole has two samples.")
    if lag is None:
        size = float(np.linalg.norm(located.local.max(axis=0)))
        places = _apart(located, holes, 2 * size)[np.bincount(holes)[holes] > 1]
        lag = float(np.median(KDTree(places).query(places, k=2)[0][:, 1]))
    edges = centred_edges(located, lag, lags)
    moved = replace(located, local=_apart(located, holes, 2 * edges[-1]))
    (table,) = binned_pairs(moved, edges, [], measure)
    if table.empty:
        raise InputError(f"No two samples of a hole are within {edges[-1]:g}. Use a longer lag.")
    if standardise:
        table["gamma"] /= unrelated_level(measure, located.values)
    return table


def _apart(samples: Located, holes: Integers, gap: float) -> Array:
    """The samples with their holes moved along x, until at least this gap lies between any two."""
    return samples.local + np.outer(holes * (samples.local[:, 0].max() + gap), (1, 0, 0))
