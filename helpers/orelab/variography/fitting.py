"""Fitting models to experimental variograms by weighted least squares."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from orelab.core.arrays import Array
from orelab.core.checks import number_column, require_between, require_type
from orelab.core.errors import InputError, counted
from orelab.geometry.ellipsoid import Ellipsoid, longest_first, scaled
from orelab.geometry.rotation import angles_of
from orelab.variography._parameters import Parameters
from orelab.variography._ranges import warn_of_loose_ranges
from orelab.variography.direction import Direction
from orelab.variography.experimental import by_direction
from orelab.variography.models import CrossModel, Exponential, Model, Nugget, Spherical, nested

# A pull towards the start, too weak to move a parameter on which the data have any say.
_ANCHOR = 1e-6


@dataclass(frozen=True)
class _Points:
    """Experimental points, grouped by direction."""

    parts: list[tuple[Direction | None, Array]]
    gamma: Array
    weights: Array  # Square roots, scaled so that misfits are relative to the typical gamma.
    dimension: int | None

    @property
    def directions(self) -> list[Direction]:
        return [direction for direction, _ in self.parts if direction]

    @property
    def reach(self) -> float:
        return max(float(distance.max()) for _, distance in self.parts)

    def residuals(self, model: Model) -> Array:
        fitted = [model.gamma(distance, direction) for direction, distance in self.parts]
        return self.weights * (np.concatenate(fitted) - self.gamma)

    def misfit(self, model: Model) -> float:
        return float(np.sum(self.residuals(model) ** 2))


def fit_variogram(
    experimental: pd.DataFrame | Sequence[pd.DataFrame],
    start: Model | None = None,
    *,
    fixed: str | Collection[str] = (),
    power: float = 2,
) -> Model:
    """Fit a model to one or several experimental variograms, by weighted least squares.

    Angles move only if there are three directions in 2D or six in 3D. A single direction scales an
    ellipsoid without changing its shape.

    A warning of the kind "range not fixed" counts the fitted ranges that the data do not fix: those
    over three times the longest lag, and those so short that the structure has reached 99 % of its
    sill at the first lag. Each axis of an ellipsoid is judged by the directions within 60° of it.
    Ranges that are held by `fixed` are not judged, nor are those of a structure with under 1 % of
    the total sill. No range goes beyond ten times the longest lag.

    Parameters
    ----------
    experimental
        A result of `variogram`, or a list of them.
    start
        The model to start from, whose structures the result keeps. By default the result has a
        nugget and a spherical or an exponential structure, or two sphericals if that halves the
        misfit, and it is anisotropic if there are enough directions.
    fixed
        The names of the parameters that keep their values in `start`: "nugget", "sill", "range" (or
        one of "major", "semi_major" and "minor") and "angles" (or one of "azimuth", "dip" and
        "rake"). A number after the name, as in "range2", picks one structure. By default all are
        fitted.
    power
        Each point is weighted by its pairs divided by its distance to this power, from 0 to 4. The
        default, 2, is also gstat's. It favours the short lags, which matter most to kriging.

    Returns
    -------
    The closest model, to six significant digits.

    Examples
    --------
    >>> distance = np.arange(10, 130, 10)
    >>> gamma = (Nugget(2) + Spherical(8, 75)).gamma(distance)
    >>> fit_variogram(pd.DataFrame({"distance": distance, "gamma": gamma, "pairs": 100}))
    Nugget(2) + Spherical(8, 75)
    """
    points = experimental_points(experimental, power)
    if not points.gamma.max() > 0:
        raise InputError(
            "There is nothing to fit: no experimental point is above zero. For cross variograms, "
            "use ol.fit_coregionalisation."
        )
    held = {fixed} if isinstance(fixed, str) else set(fixed)
    if start is None:
        if held:
            raise InputError("fixed holds parameters at their values in start, so give a start.")
        model = _tidied(_fit_from_nothing(points))
    else:
        require_type(start, "start", Model, "a variogram model")
        if isinstance(start, CrossModel):
            raise InputError(
                "start has negative sills. For cross variograms, use ol.fit_coregionalisation."
            )
        if points.dimension:
            start._require_dimension(points.dimension)
        model = _fit(points, start, held, restarts=True)
        if all(name.startswith(("nugget", "sill")) for name in held):
            model = _tidied(model, start)
    free = Parameters(model, held, points.directions, points.gamma.max(), points.reach).free_radii
    warn_of_loose_ranges(free, points.parts, model.sill)
    return model


def experimental_points(
    experimental: pd.DataFrame | Sequence[pd.DataFrame], power: float
) -> _Points:
    require_between(power, "power", 0, 4)
    tables = list(experimental) if isinstance(experimental, Sequence) else [experimental]
    parts, rows = [], []
    for table in tables:
        names = ("distance", "gamma", "pairs")
        columns = np.array([number_column(table, n, "the experimental variogram") for n in names])
        if not (np.isfinite(columns).all() and (columns[::2] > 0).all()):
            raise InputError("Each experimental point needs a gamma, a distance and pairs above 0.")
        for direction, part in by_direction(table):
            rows.append(part[list(names)].to_numpy(dtype=np.float64))
            parts.append((direction, rows[-1][:, 0]))
    if not rows or not (stacked := np.vstack(rows))[:, 1].any():
        raise InputError(
            "There is nothing to fit: the experimental variogram is empty or all zero."
        )
    distance, gamma, pairs = stacked.T
    weights = np.sqrt(pairs / distance**power)
    columns_given = {column for table in tables for column in table.columns}
    dimension = 3 if "dip" in columns_given else 2 if "azimuth" in columns_given else None
    return _Points(parts, gamma, weights / np.linalg.norm(weights * gamma), dimension)


def _fit(points: _Points, start: Model, fixed: set[str], restarts: bool = False) -> Model:
    parameters = Parameters(start, fixed, points.directions, points.gamma.max(), points.reach)
    first = parameters.start
    if len(first) > len(points.gamma):
        raise InputError(
            f"{counted(len(points.gamma), 'experimental point')} cannot fix {len(first)} "
            "parameters. Use more lags or fewer structures, or hold some parameters fixed."
        )
    if not len(first):
        return start

    def residuals(vector: Array) -> Array:
        return np.r_[points.residuals(parameters.model(vector)), _ANCHOR * (vector - first)]

    # A range shorter than the first lag has no gradient, so a poor start needs company.
    starts = [first, *(parameters.other_starts() if restarts else [])]
    fits = [
        scipy.optimize.least_squares(
            residuals, at, bounds=parameters.bounds, gtol=1e-12, max_nfev=60
        )
        for at in starts
    ]
    least = min(fit.cost for fit in fits)
    best = next(fit for fit in fits if fit.cost <= least * 1.001 + 1e-14)
    return parameters.model(best.x, rounded=True)


def _fit_from_nothing(points: _Points) -> Model:
    top = float(points.gamma.max())
    simple = [
        _fit(points, Nugget(0.2 * top) + kind(0.7 * top, reach), set())
        for kind in (Spherical, Exponential)
        for reach in _first_ranges(points)
    ]
    best = min(simple, key=points.misfit)
    free = len(Parameters(best, set(), points.directions, top, points.reach).start)
    if len(points.gamma) < 4 * free or points.misfit(best) < 1e-9:
        return best
    sill, reach = best.structures[0].sill / 2, best.structures[0].range
    two = tuple(Spherical(sill, scaled(reach, factor)) for factor in (0.4, 1.6))
    double = _fit(points, nested(best.nugget, two), set())
    return double if points.misfit(double) < points.misfit(best) / 2 else best


def _first_ranges(points: _Points) -> Iterator[float | Ellipsoid]:
    """Ranges to start from: spheres, or an ellipsoid along each of the first directions."""
    dimension, half = points.dimension, points.reach / 2
    vectors = np.array([direction.vector for direction in points.directions]).reshape(-1, 3)
    if dimension is None or np.linalg.matrix_rank(vectors, tol=0.05) < dimension:
        yield from (half / 2, half * 1.5)
        return
    for along, vector in zip(points.directions[:3], vectors, strict=False):
        if dimension == 2:
            yield Ellipsoid(half * 1.3, half * 0.7, azimuth=along.azimuth)
            continue
        # Rake the ellipsoid so that its second axis lies nearest to another measured direction.
        across = vectors[np.abs(vectors @ vector).argmin()]
        azimuth, dip, rake = angles_of(vector, across)
        radii = (half * 1.3, half * 0.9, half * 0.5)
        yield Ellipsoid(*radii, azimuth=azimuth, dip=dip, rake=rake)


def _tidied(model: Model, start: Model | None = None) -> Model:
    """Make each ellipsoid's longest axis its major one, unless it lies as in `start`."""
    structures = list(model.structures)
    for at, structure in enumerate(structures):
        reach, given = structure.range, start.structures[at].range if start else None
        kept = isinstance(given, Ellipsoid) and given.azimuth == getattr(reach, "azimuth", None)
        if isinstance(reach, Ellipsoid) and not kept:
            structures[at] = replace(structure, range=longest_first(reach))
    return nested(model.nugget, tuple(structures))
