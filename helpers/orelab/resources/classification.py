"""Measured, Indicated and Inferred: assigning the classes, and making them coherent."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import ArrayLike

from orelab.core.arrays import Integers
from orelab.core.checks import require_count, require_matching, require_per_axis, require_type
from orelab.core.errors import InputError, listed
from orelab.geometry.targets import MAX_BLOCKS, Blocks

CLASSES = pd.CategoricalDtype(["Unclassified", "Inferred", "Indicated", "Measured"], ordered=True)


def classify(*, measured: ArrayLike, indicated: ArrayLike, inferred: ArrayLike) -> "pd.Series[Any]":
    """Each block's class, from three true-or-false tests, such as `spacing <= 25`.

    A block must also pass the tests of the classes below its own. One that fails the lowest is
    "Unclassified". The classes are ordered, so the lower of two schemes is `a.where(a < b, b)`.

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
    classes: ArrayLike, blocks: Blocks, window: int | Sequence[int] = 3, passes: int = 1
) -> "pd.Series[Any]":
    """Give each block the middle class of those in a `window` of blocks around it.

    That clears rings round single holes, and fills small gaps. A tie goes to the lower class.
    Unclassified blocks vote, but are never raised, as they may have no estimate.

    >>> classes = ["Inferred", "Inferred", "Measured", "Inferred"]
    >>> remove_spots(classes, Blocks((0, 0), 10, (4, 1))).tolist()
    ['Inferred', 'Inferred', 'Inferred', 'Inferred']
    """
    ranks, cells, shape = _on_grid(classes, blocks)
    sizes = odd_window(window, blocks)

    def votes(chosen: ArrayLike) -> Integers:
        grid = np.zeros(shape, np.float32)
        grid[cells] = chosen
        return np.rint(
            scipy.ndimage.uniform_filter(grid, sizes, mode="constant")[cells] * math.prod(sizes)
        )

    voters = votes(1)
    for _ in range(require_count(passes, "passes")):
        ranks = (ranks > 0) * np.sum([2 * votes(ranks >= k) > voters for k in (1, 2, 3)], axis=0)
    return _named(ranks, blocks.index)


def class_bodies(classes: ArrayLike, blocks: Blocks) -> pd.DataFrame:
    """Each class's `blocks`, the separate `bodies` that they form, and the blocks in the `largest`.

    Blocks belong to one body if they share a face. Many small bodies are a spotted pattern.

    >>> classes = ["Measured", "Inferred", "Measured", "Measured"]
    >>> class_bodies(classes, Blocks((0, 0), 10, (4, 1))).loc["Measured"].tolist()
    [3, 2, 2]
    """
    ranks, cells, shape = _on_grid(classes, blocks)
    rows = {}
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


def _named(ranks: Integers, index: pd.Index | None) -> "pd.Series[Any]":
    return pd.Series(pd.Categorical.from_codes(ranks, dtype=CLASSES), index, name="class")


def _on_grid(
    classes: ArrayLike, blocks: Blocks
) -> tuple[Integers, tuple[Integers, ...], tuple[int, ...]]:
    require_type(blocks, "blocks", Blocks, "the ol.Blocks that were classified")
    require_matching(classes=classes, blocks=pd.Series(0, blocks.index))
    if len(ranks := ranks_of(classes)) != len(blocks):
        raise InputError(f"classes needs one for each of the {len(blocks):,} blocks.")
    return ranks, *grid_cells(blocks)


def odd_window(window: int | Sequence[int], blocks: Blocks) -> tuple[int, ...]:
    sizes = require_per_axis(window, blocks.dimension, "window", require_count)
    if any(size % 2 == 0 for size in sizes):
        raise InputError(f"window must be an odd number of blocks, not {window}.")
    return tuple(sizes)


def grid_cells(blocks: Blocks) -> tuple[tuple[Integers, ...], tuple[int, ...]]:
    """Where each block falls in the smallest array that holds them all, and that array's shape."""
    steps = (blocks.coordinates - blocks.coordinates[0]) @ blocks.axes.T / blocks.size
    cells = np.rint(steps - steps.min(axis=0)).astype(np.int64)
    shape = tuple(int(count) for count in cells.max(axis=0) + 1)
    if np.abs(steps - np.rint(steps)).max() > 0.01 or math.prod(shape) > MAX_BLOCKS:
        raise InputError(f"The blocks must lie on one grid, of at most {MAX_BLOCKS:,} cells.")
    return tuple(cells.T), shape
