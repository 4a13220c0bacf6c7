"""From a search to neighbours: a row of sample numbers for each target, padded with -1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, listed, warn
from orelab.estimation.engine import tree as _tree
from orelab.estimation.search import AnySearch, SampleLists, Search, require_search
from orelab.geometry.coordinates import in_space
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension
from orelab.geometry.targets import Targets
from orelab.samples.located import Located

MAX_SYSTEM = 10_000  # Samples in one kriging system, whose matrix then takes 800 MB.


class Neighbours(NamedTuple):
    of: Callable[[slice], Integers]  # The table for these targets.
    width: int  # The size of a large neighbourhood, for planning the work.
    least: int  # Fewer samples than this give no estimate.
    shared: bool = False  # Every target uses every sample that is not barred to it.
    least_holes: int = 1
    holes: Integers | None = None  # A code for each sample, if `least_holes` needs them.
    axes: Array | None = None  # (targets, 3, 3): each target's own major, middle and minor axis.


class Bar(NamedTuple):
    """Which samples a target may not use."""

    labels: Integers  # One for each sample.
    ranges: Integers  # For each target, the labels barred to it: from the first, below the second.

    @classmethod
    def of(cls, labels: Integers, own: Integers) -> "Bar":
        """Bars each target from the samples that have its own label."""
        return cls(labels, own[:, None] + np.arange(2))


def require_targets(targets: Targets, dimension: int | None = None) -> None:
    kinds = "ol.Points(frame), ol.Blocks, ol.Polygons or an ol.BlockModel"
    require_type(targets, "targets", Targets, kinds)
    if not len(targets):
        raise InputError("There are no targets: the selection of blocks is empty.")
    if dimension and targets.dimension != dimension:
        raise InputError(
            f"The samples are {dimension}D and the targets are {targets.dimension}D. "
            "Give both a z, or neither."
        )


def find_neighbours(
    samples: Located,
    targets: Targets,
    search: AnySearch,
    bar: Bar | None = None,
    axes: Array | None = None,
) -> Neighbours:
    """With `axes`, the search's ellipsoid and octants follow those and not its own angles."""
    require_targets(targets, samples.dimension)
    require_search(search := Search() if search is None else search)
    if isinstance(search, SampleLists):
        return _listed(samples, targets.index, search)._replace(axes=axes)
    require_dimension(search.radius, samples.dimension, "The search radius")
    holes = samples.groups("hole") if search.max_per_hole or search.min_holes > 1 else None
    limited = search.radius or search.max_per_hole or search.max_per_octant
    if limited or (search.max_samples or len(samples)) < len(samples):
        centres = in_space(targets.coordinates) - samples.origin
        found = searched(samples, centres, search, holes, bar, axes)
    else:
        found = _everything(len(samples), search, bar)
    return found._replace(least_holes=search.min_holes, holes=holes, axes=axes)


def _everything(count: int, search: Search, bar: Bar | None) -> Neighbours:
    require_solvable(count)

    def of(rows: slice) -> Integers:
        if bar is None:
            return np.tile(np.arange(count), (rows.stop - rows.start, 1))
        barred = (bar.labels >= bar.ranges[rows, :1]) & (bar.labels < bar.ranges[rows, 1:])
        order = np.argsort(barred, axis=1, kind="stable")
        return np.where(np.take_along_axis(barred, order, axis=1), -1, order)

    return Neighbours(of, count, search.min_samples, shared=True)


def require_solvable(count: int) -> None:
    if count > MAX_SYSTEM:
        raise InputError(
            f"A target would be kriged from {count:,} samples or more at once, and the limit is "
            f"{MAX_SYSTEM:,}. Give a tighter search, such as ol.Search(max_samples=24)."
        )


def searched(
    samples: Located,
    centres: Array,
    search: Search,
    holes: Integers | None,
    bar: Bar | None = None,
    axes: Array | None = None,
) -> Neighbours:
    count, radius = len(samples), search.radius
    frame = reducer(radius) if isinstance(radius, Ellipsoid) else np.eye(3)
    reach = 1.0 if isinstance(radius, Ellipsoid) else radius or np.inf
    stretch = np.ones(3)
    if not (search.max_per_octant or isinstance(radius, Ellipsoid)):
        axes = None  # A sphere is the same whichever way it is turned.
    elif axes is not None and isinstance(radius, Ellipsoid):  # The tree stays in plain distances.
        frame, reach = np.eye(3), radius.major
        stretch = reach * np.linalg.norm(reducer(radius), axis=1)

    def reduced(points: Array) -> Array:  # Not by BLAS, whose rounding varies with the row.
        return np.ascontiguousarray(sum(points[:, [k]] * frame[:, k] for k in range(3)))

    labels = bar.labels if bar else np.zeros(count, np.int64)
    tree = _tree.build(places := reduced(samples.local), labels)
    holes = np.zeros(count, np.int64) if holes is None else holes
    quotas = _tree.Quotas(places, holes, search.max_per_hole or 0, search.max_per_octant or 0)
    most = min(search.max_samples or count, count, MAX_SYSTEM + 1)
    if search.max_per_octant:
        most = min(most, room := search.max_per_octant * 2**samples.dimension)
        if search.min_samples > room:
            raise InputError(f"min_samples is above the {room} samples that max_per_octant allows.")

    def query(rows: slice, width: int) -> Integers:
        at = reduced(centres[rows])
        barred = bar.ranges[rows].copy() if bar else np.zeros((len(at), 2), np.int64)
        frames = None if axes is None else np.ascontiguousarray(axes[rows] * stretch[:, None])
        return _tree.nearest(tree, at, frames, barred, width, reach, quotas)

    def of(rows: slice) -> Integers:
        table = query(rows, width := min(most, 128))
        while width < most and (table[:, -1] >= 0).any():
            table = query(rows, width := min(most, 10 * width))
        used = int((table >= 0).any(axis=0).sum())
        require_solvable(used)
        return table[:, : max(used, 1)]

    probe = slice(None, None, max(1, len(centres) // 8))
    return Neighbours(of, most if most <= 64 else of(probe).shape[1], search.min_samples)


def check_lists(search: AnySearch, index: pd.Index) -> None:
    """Tell of lists for none of these targets."""
    if not isinstance(search, SampleLists):
        return
    if unknown := [target for target in search.lists if target not in index]:
        if len(unknown) == len(search.lists):
            raise InputError(
                f"No list in SampleLists belongs to a target. The lists are for {unknown[:5]}, "
                f"and the targets are {index[:5].tolist()}."
            )
        warn(
            f"Ignored {counted(len(unknown), 'list')} for no target: {listed(unknown, most=5)}.",
            "lists ignored",
            len(unknown),
        )


def _listed(samples: Located, index: pd.Index, search: SampleLists) -> Neighbours:
    if not samples.frame.index.is_unique:
        raise InputError("SampleLists needs unique row labels: call samples.reset_index() first.")
    lists = []
    for target in index:
        labels = list(search.lists.get(target, ()))
        rows = samples.frame.index.get_indexer(pd.Index(labels))
        if (rows < 0).any():
            raise InputError(
                f"The list for target '{target}' names {labels[rows.argmin()]!r}, which is no "
                "row label of the samples."
            )
        numbers = np.unique(samples.of_row[rows])
        lists.append(numbers[numbers >= 0])
    require_solvable(width := max(1, *map(len, lists)))

    def of(rows: slice) -> Integers:
        table = np.full((len(lists[rows]), max(1, *map(len, lists[rows]))), -1)
        for row, numbers in zip(table, lists[rows], strict=True):
            row[: len(numbers)] = numbers
        return table

    return Neighbours(of, width, search.min_samples)
