"""Mean variograms and dispersion variances: how much variance a support averages away."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from orelab.core.arrays import Array
from orelab.core.checks import require_per_axis, require_positive, require_type
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import in_space
from orelab.geometry.polygons import Polygons
from orelab.geometry.targets import Blocks, Points, Support, Targets
from orelab.samples.located import distinct_places
from orelab.variography.models import Model, require_model

Shape = Sequence[float] | Targets | None

MAX_PAIRS = 2_000_000_000
_POINTS = {2: 200, 3: 32}  # Along each side of a box that is given by its size alone.


def mean_variogram(model: Model, first: Shape, second: Targets | None = None) -> float:
    """The variogram averaged over all pairs of points within a support, or between two supports.

    A volume averages the whole nugget away, as in kriging.

    Parameters
    ----------
    model
        The variogram model.
    first
        The support. None is a sample. Two or three numbers are the sides of a box, where a side of
        0 makes a line or a sheet. `Points`, `Blocks`, `Polygons` or a `BlockModel` are taken all
        together, by their own points, and each row counts by its area or volume.
    second
        Another support, for the mean between the two. Both must then be targets, since their places
        matter. By default the mean is that within the first.

    Returns
    -------
    The mean variogram, in the unit of the sill.

    Examples
    --------
    >>> import orelab as ol
    >>> round(mean_variogram(ol.Spherical(1, 100), (100, 0)), 3)  # 1/2 − 1/20 on a line
    0.45
    """
    if second is not None:
        for support in (first, second):
            require_type(support, "Each of two supports", Targets, "Points, Blocks or Polygons")
    if isinstance(first, Targets):
        return _between(model, first, first if second is None else second)
    if first is None:
        require_model(model)
        return 0.0
    if np.shape(first) not in [(2,), (3,)]:
        raise InputError(f"A box needs two or three sides, not {first!r}.")
    sides = require_per_axis(first, len(first), "A side", _side)
    require_model(model, len(sides))
    return model.sill - _box_covariance(model, np.array(sides), [_POINTS[len(sides)]] * len(sides))


def dispersion_variance(model: Model, small: Shape, large: Shape = None) -> float:
    """The variance of the grades of small supports about the mean of a large one that holds them.

    The variances of nested supports add up, which is Krige's relation.

    Parameters
    ----------
    model
        The variogram model.
    small
        One unit: None for a sample, the sides of a box, or one polygon. `Blocks` stand for one of
        their blocks. For a `BlockModel` with sub-blocks, the result is the mean over their sizes,
        weighted by volume.
    large
        The support that holds the units, given as in `mean_variogram`. By default it is a deposit
        that is far longer than the ranges.

    Returns
    -------
    The variance, in the unit of the sill.

    Examples
    --------
    >>> import orelab as ol
    >>> model = ol.Nugget(0.5) + ol.Spherical(0.5, 90)
    >>> [round(dispersion_variance(model, unit, (30, 30)), 3) for unit in (None, (5, 5))]
    [0.628, 0.106]
    """
    inner = _within_one(model, small)
    variance = (model.sill if large is None else mean_variogram(model, large)) - inner
    if variance < -1e-9 * model.sill:
        raise InputError(
            "small averages away more variance than large. Are they the wrong way round?"
        )
    return max(variance, 0.0)


def _within_one(model: Model, unit: Shape) -> float:
    """The mean variogram within one unit. Sub-blocks of each size count by their volume."""
    if not isinstance(unit, Targets):
        return mean_variogram(model, unit)
    if isinstance(unit, Polygons) and len(unit) > 1:
        raise InputError("small must be one polygon, since each has a variance of its own.")
    shares, positions = _shares(unit), np.arange(len(unit))
    return sum(
        float(shares[run].sum()) * mean_variogram(model, unit.take(positions[run][:1]))
        for run, _ in unit.runs(slice(None))
    )


def _side(value: object, name: str) -> float:
    return 0.0 if value == 0 else require_positive(value, name)


def _box_covariance(
    model: Model, sides: Array, points: Sequence[int], axes: Array | None = None
) -> float:
    """On a regular mesh the pairs fall into few distinct lags, so weight those by their number."""
    counts = [count if side else 1 for count, side in zip(points, sides, strict=True)]
    steps = np.meshgrid(*(np.arange(1 - count, count) for count in counts), indexing="ij")
    lags = np.stack([step.ravel() for step in steps], axis=1) / counts
    shares = ((1 - np.abs(lags)) / counts).prod(axis=1)
    lags = lags * sides if axes is None else (lags * sides) @ axes
    return float(model._mean_covariance(in_space(lags).T) @ shares)


def _between(model: Model, first: Targets, second: Targets) -> float:
    if first.dimension != second.dimension:
        raise InputError(f"The supports are {first.dimension}D and {second.dimension}D.")
    require_model(model, first.dimension)
    if first is second and isinstance(first, BlockModel) and _fills_its_grid(first):
        first = second = first.grid
    if first is second and isinstance(first, Blocks) and first.count and first.point_count() < 2e6:
        sides, points = np.multiply(first.size, first.count), np.multiply(first.points, first.count)
        return model.sill - _box_covariance(model, sides, points.tolist(), first.axes)
    if first.point_count() * second.point_count() > MAX_PAIRS:
        raise InputError(
            f"The supports have over {MAX_PAIRS:,} pairs of points. Give them fewer points."
        )
    one, other = _together(first), _together(second)
    origin = one.offsets[0]
    lags, around = (one.offsets - origin).T, Support(other.offsets - origin, other.shares)
    covariance = float(model._mean_covariance(lags, around) @ one.shares)
    if isinstance(first, Points) and isinstance(second, Points):  # Samples keep their nugget.
        distinct, place = distinct_places(np.vstack([one.offsets, other.offsets]))
        here = np.bincount(place[: len(first)], one.shares, len(distinct))
        covariance += model.nugget * float(here[place[len(first) :]] @ other.shares)
    return model.sill - covariance


def _fills_its_grid(blocks: BlockModel) -> bool:
    table, grid = blocks.table, blocks.grid
    whole = len(table) == len(grid) and table.parent.is_unique and not blocks.has_sub_blocks
    return whole and np.allclose(table.volume, grid.volume, rtol=1e-9, atol=0)


def _together(targets: Targets) -> Support:
    points, averaging = targets.all_points()
    return Support(points, _shares(targets) @ averaging)


def _shares(targets: Targets) -> Array:
    """Each target's share of the volume of them all."""
    if not isinstance(targets, Polygons | BlockModel):
        return np.full(len(targets), 1 / len(targets))
    sizes = targets.area if isinstance(targets, Polygons) else targets.table.volume
    return np.asarray(sizes / sizes.sum(), np.float64)
