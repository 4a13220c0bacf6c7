"""Measured, Indicated and Inferred: assigning the classes, and making them coherent."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_count, require_matching, require_per_axis, require_type
from orelab.core.errors import InputError, listed
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import MAX_BLOCKS, Blocks
from orelab.resources.columns import column_or_values, require_whole_blocks, volumes_of

CLASSES = pd.CategoricalDtype(["Unclassified", "Inferred", "Indicated", "Measured"], ordered=True)


def classify(*, measured: ArrayLike, indicated: ArrayLike, inferred: ArrayLike) -> pd.Series[Any]:
    """Give each block a resource class, from three true-or-false tests.

    A block must also pass the tests of the classes below its own. One that fails the lowest is
    "Unclassified".

    Parameters
    ----------
    measured, indicated, inferred
        Whether each block passes the test of that class, such as `spacing <= 25`, or
        `blocks["au_slope"] >= 0.9` for a block model.

    Returns
    -------
    A Series named `class`, with the index of the tests. The classes are ordered, so the lower of
    two schemes `a` and `b` is `a.where(a < b, b)`.

    Examples
    --------
    >>> spacing = pd.Series([20, 40, 90, 200])
    >>> classify(measured=spacing <= 25, indicated=spacing <= 50, inferred=spacing <= 100).tolist()
    ['Measured', 'Indicated', 'Inferred', 'Unclassified']
    """
    tests = {"inferred": inferred, "indicated": indicated, "measured": measured}
    require_matching(**tests)
    for name, test in tests.items():
        if np.asarray(test).dtype != bool or np.ndim(test) > 1:
            raise InputError(f"{name} must be true or false for each block, as in spacing <= 25.")
    passed = np.broadcast_arrays(*(np.atleast_1d(test) for test in tests.values()))
    index = next((test.index for test in tests.values() if isinstance(test, pd.Series)), None)
    return _named(np.cumprod(passed, axis=0).sum(axis=0), index)


def remove_spots(
    classes: ArrayLike,
    blocks: Blocks | BlockModel,
    window: int | Sequence[int] = 3,
    passes: int = 1,
) -> pd.Series[Any]:
    """Smooth the classes, by giving each block the middle class of those around it.

    That clears rings round single holes, and fills small gaps. A tie goes to the lower class.
    Unclassified blocks vote, but are never raised, as they may have no estimate.

    Parameters
    ----------
    classes
        The class of each block, as from `classify`, or the name of the blocks' column that holds
        it.
    blocks
        The `Blocks` or `BlockModel` that were classified. A block model's rows vote by their
        volume, and a sub-block takes the window of its parent.
    window
        The width of the window: an odd number of whole blocks, for all the grid's axes or for each.
        The default is 3.
    passes
        How many times to smooth. The default is once.

    Returns
    -------
    A Series of the new classes, as from `classify`.

    Examples
    --------
    >>> classes = ["Inferred", "Inferred", "Measured", "Inferred"]
    >>> remove_spots(classes, Blocks((0, 0), 10, (4, 1))).tolist()
    ['Inferred', 'Inferred', 'Inferred', 'Inferred']
    """
    ranks, summed = _ranks_on(classes, blocks), window_sums(blocks, window)
    votes = volumes_of(blocks) if isinstance(blocks, BlockModel) else np.ones(len(blocks))
    half = summed(votes) / 2 * (1 + 1e-9)  # So that rounding does not break a tie.
    for _ in range(require_count(passes, "passes")):
        majorities = [summed(votes * (ranks >= k)) > half for k in (1, 2, 3)]
        ranks = (ranks > 0) * np.sum(majorities, axis=0)
    return _named(ranks, blocks.index)


def class_bodies(classes: ArrayLike, blocks: Blocks | BlockModel) -> pd.DataFrame:
    """Count the separate bodies that the blocks of each class form.

    Blocks belong to one body if they share a face. Many small bodies are a spotted pattern.

    Parameters
    ----------
    classes
        The class of each block, as from `classify`, or the name of the blocks' column that holds
        it.
    blocks
        The `Blocks` or `BlockModel` that were classified. Sub-blocks are refused:
        `blocks.reblock()` gives whole parent blocks.

    Returns
    -------
    A frame with a row each for Measured, Indicated and Inferred: its number of `blocks`, its number
    of `bodies`, and the number of blocks in the `largest`.

    Examples
    --------
    >>> classes = ["Measured", "Inferred", "Measured", "Measured"]
    >>> class_bodies(classes, Blocks((0, 0), 10, (4, 1))).loc["Measured"].tolist()
    [3, 2, 2]
    """
    ranks = _ranks_on(classes, blocks)
    require_whole_blocks(blocks, "class_bodies")
    (cells, shape), rows = _grid_cells(blocks), {}
    for rank in (3, 2, 1):
        grid = np.zeros(shape, bool)
        grid[cells] = ranks == rank
        sizes = np.bincount(scipy.ndimage.label(grid)[0].ravel())[1:]
        rows[CLASSES.categories[rank]] = sizes.sum(), len(sizes), sizes.max(initial=0)
    return pd.DataFrame(rows, ["blocks", "bodies", "largest"]).T.rename_axis("class")


def ranks_of(classes: ArrayLike) -> Integers:
    """0 for Unclassified, up to 3 for Measured."""
    names = pd.Index(np.atleast_1d(np.asarray(classes, object)).ravel())
    ranks = CLASSES.categories.get_indexer(names)
    if len(unknown := names[ranks < 0].unique()):
        raise InputError(f"classes must be {listed(CLASSES.categories)}, not {listed(unknown, 5)}.")
    return ranks.astype(np.int64)


def _named(ranks: Integers, index: pd.Index | None) -> pd.Series[Any]:
    return pd.Series(pd.Categorical.from_codes(ranks, dtype=CLASSES), index, name="class")


def _ranks_on(classes: ArrayLike, blocks: Blocks | BlockModel) -> Integers:
    require_type(
        blocks,
        "blocks",
        (Blocks, BlockModel),
        "the ol.Blocks or ol.BlockModel that were classified",
    )
    classes = column_or_values(blocks.table if isinstance(classes, str) else None, classes)
    require_matching(classes=classes, blocks=pd.Series(0, blocks.index))
    if len(ranks := ranks_of(classes)) != len(blocks):
        raise InputError(f"classes needs one for each of the {len(blocks):,} blocks.")
    return ranks


def window_sums(
    blocks: Blocks | BlockModel, window: int | Sequence[int]
) -> Callable[[Array], Array]:
    """From an amount for each block, to the sum over the window round it or round its parent."""
    sizes = require_per_axis(window, blocks.dimension, "window", require_count)
    if any(size % 2 == 0 for size in sizes):
        raise InputError(f"window must be an odd number of blocks, not {window}.")
    cells, shape = _grid_cells(blocks)
    places = np.ravel_multi_index(cells, shape)

    def summed(amounts: Array) -> Array:
        grid = np.bincount(places, amounts, math.prod(shape)).reshape(shape)
        for axis, size in enumerate(sizes):  # Not a running sum, so that empty ground stays at 0.
            grid = scipy.ndimage.convolve1d(grid, np.ones(size), axis, mode="constant")
        return np.asarray(grid[cells], np.float64)

    return summed


def _grid_cells(blocks: Blocks | BlockModel) -> tuple[tuple[Integers, ...], tuple[int, ...]]:
    """Where each block falls in the smallest array that holds them all, and that array's shape."""
    if isinstance(blocks, BlockModel):
        parents, numbers = blocks.parents()
        of_parents, extent = _grid_cells(parents)
        return tuple(along[numbers] for along in of_parents), extent
    steps = (blocks.coordinates - blocks.coordinates[0]) @ blocks.axes.T / blocks.size
    cells = np.rint(steps - steps.min(axis=0)).astype(np.int64)
    shape = tuple(int(count) for count in cells.max(axis=0) + 1)
    if np.abs(steps - np.rint(steps)).max() > 0.01 or math.prod(shape) > MAX_BLOCKS:
        raise InputError(f"The blocks must lie on one grid, of at most {MAX_BLOCKS:,} cells.")
    return tuple(cells.T), shape
