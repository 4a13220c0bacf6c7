"""Sequential Gaussian simulation."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_seed, require_type
from orelab.core.chunks import run_chunks
from orelab.core.errors import InputError, warn
from orelab.estimation.kriging import require_targets
from orelab.estimation.search import Search
from orelab.geometry.coordinates import SAME_PLACE
from orelab.geometry.ellipsoid import require_dimension
from orelab.geometry.targets import Blocks, Targets
from orelab.samples.located import Located, distinct_places, locate
from orelab.samples.normal_scores import NormalScores
from orelab.simulation._path import all_at_once, along_path
from orelab.simulation.fields import require_size, require_valid
from orelab.variography.models import Model

MAX_NODES = 20_000_000


def simulate(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | None = None,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    weights: str | None = None,
    tails: tuple[float, float] | None = None,
    shared_path: bool = True,
) -> pd.DataFrame:
    """Equally likely grades that honour the samples, with a column for each realisation.

    The grades are turned into `NormalScores`, with the declustering `weights` (a column) and the
    `tails`, so `model` is that of the scores, with a sill of 1. A block or polygon is the mean over
    its points, each of which has the whole nugget: use enough of them for it to average out.

    The search takes samples and simulated points alike, and `min_samples` is ignored. With no
    search the result is exact, for up to 10,000 samples and points together.

    Realisations on a `shared_path` use the same weights, so many cost little more than one. They
    are independent draws, but all carry the same small error from the limited search; with a fresh
    path for each, that error averages out. Asking for more leaves the first ones as they were.

    >>> import orelab as ol
    >>> samples, model = ol.datasets.load("walker_lake"), ol.Nugget(0.2) + ol.Spherical(0.8, 40)
    >>> grid = ol.Blocks((0.5, 0.5), 20, (13, 15))
    >>> simulate(samples, "v", grid, model, ol.Search(16), realisations=5, seed=1).shape
    (195, 5)
    """
    located = locate(samples, value)
    require_valid(model, located.dimension)
    if not 0.5 <= model.sill <= 2:
        raise InputError(
            f"model must be that of the normal scores, whose sill is 1, but its sill is "
            f"{model.sill:g}. Fit one to the variogram of ol.NormalScores(grades).scores."
        )
    if abs(model.sill - 1) > 0.1:
        warn(
            f"The model's sill is {model.sill:.3g}, not 1, so the histogram will not be reproduced."
        )
    shares = None if weights is None else located.weights(weights)
    transform = NormalScores(located.values, shares, tails=tails, seed=seed)
    scores = replace(located, values=transform.scores)
    run = _Run(scores, targets, model, search)
    return run.realise(realisations, seed, shared_path, transform.to_values, located.values)


def simulate_scores(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | None = None,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    shared_path: bool = True,
) -> pd.DataFrame:
    """As `simulate`, with no transform: `value` is Gaussian already, with a mean of zero.

    >>> import orelab as ol
    >>> sample = pd.DataFrame({"x": [0], "y": [0], "score": [1.5]})
    >>> simulate_scores(sample, "score", ol.Points(sample), ol.Spherical(1, 9), realisations=2)
         0    1
    0  1.5  1.5
    """
    located = locate(samples, value)
    require_valid(model, located.dimension)
    run = _Run(located, targets, model, search)
    return run.realise(realisations, seed, shared_path, np.asarray, located.values)


class _Run:
    """The distinct places to simulate, and the way back from them to the targets."""

    def __init__(
        self, samples: Located, targets: Targets, model: Model, search: Search | None
    ) -> None:
        require_targets(targets, samples.dimension)
        search = Search() if search is None else search
        require_type(search, "search", Search, "an ol.Search or None")
        require_dimension(search.radius, samples.dimension, "The search radius")
        if (count := targets._point_count()) > MAX_NODES:
            raise InputError(
                f"The targets have {count:,} points, and the limit is {MAX_NODES:,}. Use a coarser "
                "grid, or fewer points in each block."
            )
        self._samples, self._index, self._model = samples, targets.index, model
        self._search = replace(search, min_samples=1)
        points, self._averaging = targets._all_points()
        distinct = isinstance(targets, Blocks) and targets.count is not None
        self._nodes, self._of_point = _free_places(samples, points - samples.origin, distinct)

    def realise(
        self,
        realisations: int,
        seed: int | None,
        shared: bool,
        back: Callable[[Array], Array],
        data: Array,
    ) -> pd.DataFrame:
        seeds = require_seed(seed).spawn(require_size(len(self._of_point), realisations))
        table = np.empty((len(seeds), len(self._index)))

        def work(rows: slice) -> None:
            for row, scores in zip(table[rows], self._draw(seeds[rows]).T, strict=True):
                row[:] = self._averaging @ np.r_[data, back(scores)][self._of_point]

        if shared or self._search == Search():
            work(slice(None))
        else:
            run_chunks(work, len(seeds), 1, "Simulation", threaded=False)
        return pd.DataFrame(table.T, self._index, copy=False)

    def _draw(self, seeds: list[np.random.SeedSequence]) -> Array:
        """Scores as (nodes, realisations), on the path of the first seed."""
        count, drawn = len(self._nodes), np.empty((len(self._nodes), len(seeds)))
        if not count:
            return drawn
        path = np.random.default_rng(seeds[0].spawn(1)[0]).permutation(count)
        for column, seed in zip(drawn.T, seeds, strict=True):
            column[:] = np.random.default_rng(seed).standard_normal(count)
        if self._search == Search():
            drawn[path] = all_at_once(self._samples, self._nodes[path], self._model, drawn)
        else:
            drawn[path] = along_path(
                self._samples, self._nodes[path], self._model, self._search, drawn
            )
        return drawn


def _free_places(samples: Located, points: Array, distinct: bool) -> tuple[Array, Integers]:
    """The places that hold no sample, and each point's number among the samples and then those."""
    first, place = (np.arange(len(points)),) * 2 if distinct else distinct_places(points)
    _, number = KDTree(samples.local).query(points[first], distance_upper_bound=1.001 * SAME_PLACE)
    free = number == len(samples)
    number[free] += np.arange(free.sum())
    return points[first[free]], number[place]
