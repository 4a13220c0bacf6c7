"""How grades behave across the boundary between two domains."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_columns, require_count, require_positive
from orelab.core.errors import InputError, listed
from orelab.geometry.coordinates import read_coordinates
from orelab.samples.located import usable_rows


def boundary_profile(
    samples: pd.DataFrame,
    value: str,
    by: str,
    domains: tuple[Any, Any],
    step: float,
    steps: int = 6,
) -> pd.DataFrame:
    """Mean grades in bands on each side of the contact between two domains.

    A step in the means argues for a hard boundary, and a ramp for a soft one. A contact is taken to
    be halfway between two samples, one of each domain, that have no other between them. Distances
    run down each hole if there is a column `hole`, and otherwise in any direction.

    Parameters
    ----------
    samples
        A table with a row for each sample, with the coordinates `x`, `y` and, in 3D, `z`.
    value
        The name of the column of grades.
    by
        The name of the column of domain codes.
    domains
        The two codes whose contact is studied.
    step
        The width of a band, in the unit of the coordinates.
    steps
        How many bands to make on each side.

    Returns
    -------
    A table with a row for each band that holds a sample:

    domain
        The band's code.
    distance
        From the contact to the middle of the band. It is negative in the first domain.
    count, mean
        The number of samples, and their mean grade.
    error
        The standard error of that mean, as if the samples were independent.

    Examples
    --------
    >>> line = pd.DataFrame({"x": range(4), "y": 0, "au": [1, 2, 7, 8], "rock": [*"aabb"]})
    >>> boundary_profile(line, "au", "rock", ("a", "b"), 1)[["distance", "mean"]].to_numpy().T
    array([[-1.5, -0.5,  0.5,  1.5],
           [ 1. ,  2. ,  7. ,  8. ]])
    """
    rows, _, values = usable_rows(samples, value)
    width, count = require_positive(step, "step"), require_count(steps, "steps")
    sides = _sides(samples, by, domains)
    places = _places(samples, width * count)
    away = KDTree(_contacts(places, *sides)).query(places[rows])[0]
    band = np.floor(away / width + 1e-9)
    tables = []
    for name, sign, side in zip(domains, (-1, 1), sides, strict=True):
        near = side[rows] & (band < count)
        grades = pd.Series(values[near]).groupby(sign * (band[near] + 0.5) * width)
        tables.append(grades.agg(count="size", mean="mean", error="sem").assign(domain=name))
    table = pd.concat(tables).rename_axis("distance").reset_index()
    if table.empty:
        raise InputError(
            f"No sample is within {width * count:g} of a contact of {listed(domains)}. Check that "
            "they touch, or take a longer step."
        )
    return table[["domain", "distance", "count", "mean", "error"]]


def _sides(samples: pd.DataFrame, by: str, domains: Any) -> list[Mask]:
    require_columns(samples, [by], "the samples")
    codes = samples[by]
    sides = [codes.isin([name]).to_numpy() for name in domains] if np.shape(domains) == (2,) else []
    if not sides or not all(side.any() for side in sides) or (sides[0] & sides[1]).any():
        raise InputError(
            f"domains must be two of {listed(codes.dropna().unique())}, not {domains!r}."
        )
    return sides


def _places(samples: pd.DataFrame, reach: float) -> Array:
    """Coordinates, and for drillholes one more that sets each far from all the others."""
    places = read_coordinates(samples, "the samples")
    if "hole" not in samples.columns or not samples.hole.dropna().duplicated().any():
        return places
    apart = 10 * (np.ptp(places[np.isfinite(places.sum(axis=1))], axis=0).sum() + reach)
    return np.c_[places, pd.factorize(samples.hole)[0] * apart]


def _contacts(places: Array, first: Mask, second: Mask) -> Array:
    """The middles of the facing pairs. A sample with no grade still shows its rock."""
    placed = np.isfinite(places.sum(axis=1))
    a, b = places[first & placed], places[second & placed]
    if not len(a) or not len(b):
        return places[:0]
    starts = np.vstack([a, b])
    ends = np.vstack([b[KDTree(b).query(a)[1]], a[KDTree(a).query(b)[1]]])
    middles, half = (starts + ends) / 2, np.linalg.norm(ends - starts, axis=1) / 2
    return middles[KDTree(places[placed]).query(middles)[0] >= half * (1 - 1e-6)]
