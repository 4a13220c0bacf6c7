"""Unconditional Gaussian fields on a grid, by circulant embedding (Dietrich and Newsam, 1997)."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
import scipy

from orelab.core.arrays import Array
from orelab.core.checks import require_count, require_seed, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, warn
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import in_space
from orelab.geometry.targets import Blocks
from orelab.variography.models import Model, require_model

MAX_CELLS = 60_000_000  # In the padded grid, which then takes about 2 GB.
MAX_VALUES = 250_000_000  # Nodes × realisations.
_TOLERANCE = 0.005  # The largest error of the covariance, as a share of the sill.


def gaussian_field(
    grid: Blocks | BlockModel, model: Model, realisations: int = 1, seed: int | None = 0
) -> pd.DataFrame:
    """Random Gaussian fields on a grid, which honour a variogram model but no samples.

    Parameters
    ----------
    grid
        A regular grid of `Blocks`, or a `BlockModel` on one. Sub-blocks are refused:
        `blocks.reblock()` gives whole parent blocks.
    model
        The variogram model. The fields have its covariance, and a mean of zero.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.

    Returns
    -------
    A frame with a row for each block and a column for each realisation. A value is that at the
    block's centre, and not the mean over the block.

    Examples
    --------
    >>> import orelab as ol
    >>> gaussian_field(ol.Blocks((0, 0), 1, (50, 40)), ol.Spherical(1, 12), 3, seed=1).shape
    (2000, 3)
    """
    require_type(grid, "grid", (Blocks, BlockModel), "a regular grid of ol.Blocks, or a BlockModel")
    if isinstance(grid, BlockModel) and grid.has_sub_blocks:
        raise InputError(
            "gaussian_field needs blocks of one size, and these include sub-blocks. "
            "blocks.reblock() gives whole parent blocks."
        )
    seeds = require_seed(seed).spawn(require_size(len(grid), realisations))
    whole = grid.grid if isinstance(grid, BlockModel) else grid
    field, values = RandomField(whole, model), np.empty((len(seeds), len(grid)))
    held = slice(None) if whole is grid else whole.holding(grid.coordinates)

    def work(rows: slice) -> None:
        values[rows] = field.draw(np.random.default_rng(seeds[rows.start]))[held]

    run_chunks(work, len(seeds), 1, "Random fields", threaded=field.cells < MAX_CELLS / 16)
    return pd.DataFrame(values.T, grid.index, copy=False)


def require_size(nodes: int, realisations: int) -> int:
    if nodes * (count := require_count(realisations, "realisations")) > MAX_VALUES:
        raise InputError(
            f"{nodes:,} points × {count:,} realisations is over the limit of {MAX_VALUES:,} "
            "values. Use fewer points, or make the realisations in batches with different seeds."
        )
    return count


def require_valid(model: Model, dimension: int, on_a_line: bool = False) -> None:
    require_model(model, dimension)
    if not on_a_line and model._valid_on_a_line_only:
        raise InputError(
            "No field in a plane or in space has a Linear structure. Fit Spherical ones to it."
        )


class RandomField:
    """The spectrum of a model on a grid that is padded until its far sides are unrelated.

    `reshape` maps the covariance without its nugget to another, as a lognormal field needs.
    """

    def __init__(
        self, grid: Blocks, model: Model, reshape: Callable[[Array], Array] = np.asarray
    ) -> None:
        if grid.count is None:
            raise InputError("A field needs a regular grid. For other places, use ol.simulate.")
        require_valid(model, grid.dimension, on_a_line=sum(n > 1 for n in grid.count) < 2)
        self._count, self._nugget = grid.count[::-1], model.nugget
        count = np.array(grid.count)
        reach = np.ceil(model._reach(1e-3, in_space(grid.axes)) / grid.size) * (count > 1)
        error = np.inf
        for growth in (1, 3, 9, 27, 81):  # A range far beyond the grid may need less than it seems.
            pad = np.minimum(reach, growth * count).astype(int)
            shape = [
                scipy.fft.next_fast_len(int(n), True) for n in np.maximum(count + pad, 2 * pad + 1)
            ]
            if math.prod(shape) > MAX_CELLS:
                break
            error = self._embed(reshape(_wrapped_covariance(model, shape, grid))) / model.sill
            if error <= _TOLERANCE or (pad == reach).all():
                break
        if error == np.inf:
            raise InputError(
                f"With room for the ranges, the grid has {math.prod(shape):,} cells, and the limit "
                f"is {MAX_CELLS:,}. Use a coarser grid."
            )
        if error > _TOLERANCE:
            warn(
                "The ranges are so long for this grid that the field's covariance is off by up to "
                f"{error:.1%} of the sill.",
                "inexact field",
            )

    @property
    def cells(self) -> int:
        return math.prod(self._shape)

    def _embed(self, covariance: Array) -> float:
        """Keep the amplitudes, and return the largest error that dropping negative ones causes."""
        self._shape, spectrum = covariance.shape, scipy.fft.rfftn(covariance).real
        lost = scipy.fft.irfftn(np.minimum(spectrum, 0), self._shape)
        self._amplitudes = np.sqrt(spectrum.clip(0) * self.cells / 2)
        # The real transform discards half of the noise on these planes, so they get twice as much.
        self._amplitudes[..., [0] if self._shape[-1] % 2 else [0, -1]] *= np.sqrt(2)
        return float(np.abs(lost).max())

    def draw(self, random: np.random.Generator) -> Array:
        """One field, x fastest."""
        noise = random.standard_normal((*self._amplitudes.shape, 2)).view(np.complex128)[..., 0]
        noise *= self._amplitudes
        field = scipy.fft.irfftn(noise, self._shape, overwrite_x=True)[
            tuple(map(slice, self._count))
        ].ravel()
        return (
            field + random.normal(0, np.sqrt(self._nugget), len(field)) if self._nugget else field
        )


def _wrapped_covariance(model: Model, shape: list[int], grid: Blocks) -> Array:
    """From the first cell to every other, the shortest way round. The last axis is x."""
    axes = [scipy.fft.fftfreq(n, 1 / (n * step)) for n, step in zip(shape, grid.size, strict=True)]
    covariance = np.empty(cells := math.prod(shape))
    for start in range(0, cells, 500_000):
        at = np.unravel_index(np.arange(start, min(start + 500_000, cells)), shape, order="F")
        along = np.array([axis[index] for axis, index in zip(axes, at, strict=True)])
        lags = in_space(grid.turned(along.T)).T
        covariance[start : start + 500_000] = model._mean_covariance(lags)
    return covariance.reshape(shape[::-1])
