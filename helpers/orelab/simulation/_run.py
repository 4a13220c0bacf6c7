"""What every sequential simulation shares: its nodes, its paths, its noise and its averaging."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_seed, require_type
from orelab.core.chunks import run_chunks, thread_count
from orelab.core.errors import InputError
from orelab.core.jobs import require_executor, run_jobs
from orelab.estimation import Search
from orelab.estimation.engine.neighbours import require_targets
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import SAME_PLACE
from orelab.geometry.ellipsoid import require_dimension
from orelab.geometry.targets import Blocks, Targets
from orelab.samples.located import Located, distinct_places
from orelab.simulation.fields import require_size

MAX_NODES = 20_000_000
_BATCH = 25

# From local (n, 3) nodes in the path's order, a search and (n, realisations) independent normals,
# to the draws at those nodes.
Walk = Callable[[Array, Search, Array], Array]


class _Places(NamedTuple):
    nodes: Array  # The distinct places that hold no sample.
    of_point: Integers  # Each of the targets' points, among the samples and then the nodes.
    averaging: csr_array
    search: Search


class Run:
    """The distinct places to simulate, and the way back from them to the targets."""

    def __init__(
        self, samples: Located, targets: Targets, search: Search | None, executor: Executor | None
    ) -> None:
        require_executor(executor)
        require_targets(targets, samples.dimension)
        search = Search() if search is None else search
        require_type(search, "search", Search, "an ol.Search or None")
        require_dimension(search.radius, samples.dimension, "The search radius")
        if (count := targets.point_count()) > MAX_NODES:
            raise InputError(
                f"The targets have {count:,} points, and the limit is {MAX_NODES:,}. Use a coarser "
                "grid, or fewer points in each block."
            )
        self._index, self._executor = targets.index, executor
        points, averaging = targets.all_points()
        distinct = _on_one_grid(targets)
        nodes, of_point = _free_places(samples, points - samples.origin, distinct)
        self._places = _Places(
            nodes, of_point, averaging, replace(search, min_samples=1, min_holes=1)
        )

    def realise(
        self,
        realisations: int,
        seed: int | None,
        shared: bool,
        walks: Sequence[Walk],
        back: Callable[[Array], Array],
        data: Array,
    ) -> list[pd.DataFrame]:
        """A table for each variable. Each has a walk, a row of `data` and a row in `back`."""
        count = require_size(len(walks) * len(self._places.of_point), realisations)
        seeds = require_seed(seed).spawn(count)
        exact = self._places.search == Search()
        # Each batch on a shared path solves its weights again, so only many make it worth a split.
        size = 1 if not (shared or exact) else count if exact or not self._executor else _BATCH
        paths = [each.spawn(1)[0] for each in seeds]
        jobs = [
            partial(
                _realise,
                self._places,
                walks,
                back,
                data,
                paths[0 if shared else n],
                seeds[n : n + size],
            )
            for n in range(0, count, size)
        ]
        if len(jobs) == 1 and not self._executor:  # The path then shows its own progress.
            tables = jobs[0]()
        else:
            tables = np.concatenate(run_jobs(jobs, self._executor, "Simulation"), axis=1)
        return [pd.DataFrame(table.T, self._index, copy=False) for table in tables]


def _realise(
    places: _Places,
    walks: Sequence[Walk],
    back: Callable[[Array], Array],
    data: Array,
    path: np.random.SeedSequence,
    seeds: list[np.random.SeedSequence],
) -> Array:
    """The targets' values as (variables, realisations, targets), all on one path."""
    count = len(places.nodes)
    drawn = np.empty((len(walks), count, len(seeds)))

    def draw_noise(one: slice) -> None:
        rng = np.random.default_rng(seeds[one.start])
        drawn[:, :, one.start] = rng.standard_normal((len(walks), count))

    run_chunks(draw_noise, len(seeds), 1, "Simulation")
    order = np.random.default_rng(path).permutation(count)
    for noise, walk in zip(drawn, walks, strict=True) if count else ():
        noise[order] = walk(places.nodes[order], places.search, noise)
    tables = np.empty((len(walks), len(seeds), places.averaging.shape[0]))

    def to_targets(one: slice) -> None:
        for table, known, values in zip(tables, data, back(drawn[:, :, one.start]), strict=True):
            table[one] = places.averaging @ np.r_[known, values][places.of_point]

    run_chunks(to_targets, len(seeds), 1, "Simulation")
    return tables


def _on_one_grid(targets: Targets) -> bool:
    """Whether each target is a block of its own in a grid, so that no two share a point."""
    if isinstance(targets, BlockModel):
        whole = not targets.has_sub_blocks and targets.table.parent.is_unique
        return whole and targets.grid.count is not None
    return isinstance(targets, Blocks) and targets.count is not None


def _free_places(samples: Located, points: Array, distinct: bool) -> tuple[Array, Integers]:
    """The places that hold no sample, and each point's number among the samples and then those."""
    first, place = (np.arange(len(points)),) * 2 if distinct else distinct_places(points)
    tree, reach = KDTree(samples.local), 1.001 * SAME_PLACE
    _, number = tree.query(points[first], distance_upper_bound=reach, workers=thread_count())
    free = number == len(samples)
    number[free] += np.arange(free.sum())
    return points[first[free]], number[place]
