"""Sequential indicator simulation, of grades and of rock types."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import ndtr

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_columns, require_number, require_type
from orelab.core.compiled import compiled
from orelab.core.errors import InputError, listed
from orelab.core.labels import Weights
from orelab.estimation import Search
from orelab.estimation.classes import Classes
from orelab.estimation.engine.neighbours import require_targets
from orelab.estimation.engine.solver import Solution
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate
from orelab.simulation._path import along_path
from orelab.simulation._run import Run, Walk
from orelab.simulation.fields import require_valid
from orelab.variography.models import Model


def simulate_indicators(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    models: Mapping[float, Model],
    search: Search,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    weights: Weights | None = None,
    shared_path: bool = True,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Equally likely grades in which each threshold has a continuity of its own.

    This is sequential indicator simulation. At each point the indicators are kriged about their
    declustered means and put in order. A class of grade is drawn, and then one of that class's
    sample grades, with no regard to its neighbours.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grade.
    value
        The name of the grade's column.
    targets
        `Points`, `Blocks`, `Polygons` or a `BlockModel`. A block, a sub-block or a polygon is the
        mean over its own points, each of which has the whole nugget: use enough of them for it to
        average out.
    models
        A dict from each threshold grade to the variogram model of its indicator.
    search
        The `Search`, which must have `max_samples`. It takes samples and simulated points alike,
        and its `min_samples` and `min_holes` are ignored.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.
    weights
        The samples' declustering weights, as a column's name or a number for each row. By default
        they count equally.
    shared_path
        Whether all realisations visit the points in one order, as they do by default. They then use
        the same kriging weights, so many cost little more than one. They are independent draws, but
        all carry the same small error from the limited search. With a fresh path for each, that
        error averages out.
    executor
        A `concurrent.futures` executor that shares out the realisations, and changes none of them.
        By default they are made in this process.

    Returns
    -------
    A frame with a row for each target and a column for each realisation.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, grid = ol.datasets.load("walker_lake"), ol.Blocks((0.5, 0.5), 20, (13, 15))
    >>> models = {100: ol.Spherical(0.15, 60), 500: ol.Nugget(0.1) + ol.Spherical(0.1, 30)}
    >>> simulate_indicators(samples, "v", grid, models, ol.Search(16), realisations=3).shape
    (195, 3)
    """
    _require_models(models, "thresholds", 1)
    ordered = dict(sorted((require_number(key, "A threshold"), m) for key, m in models.items()))
    located, thresholds = locate(samples, value), np.array(list(ordered))
    shares = np.ones(len(located)) if weights is None else located.weights(weights)
    classes = Classes.of(thresholds, located.values, shares)
    numbers = np.searchsorted(thresholds, located.values)
    walk = _walk_of(located, numbers, shares, list(ordered.values()), search, ranked=True)
    back = partial(_grades, classes)
    run = Run(located, targets, search, executor)
    return run.realise(realisations, seed, shared_path, [walk], back, located.values[None])[0]


def simulate_categories(
    samples: pd.DataFrame,
    column: str,
    targets: Targets,
    models: Mapping[Hashable, Model],
    search: Search,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    weights: Weights | None = None,
    shared_path: bool = True,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Equally likely codes, such as rock types, by sequential indicator simulation.

    The kriged chances of the codes are kept from going below zero, and are scaled to sum to 1. Any
    code can touch any other.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the codes.
    column
        The name of the column of codes.
    targets
        `Points`, `Blocks`, `Polygons` or a `BlockModel`. Each gets the code at its centre.
    models
        A dict from each code to the variogram model of its indicator.
    search
        The `Search`, which must have `max_samples`. It takes samples and simulated points alike,
        and its `min_samples` and `min_holes` are ignored.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.
    weights
        The samples' declustering weights, as a column's name or a number for each row. By default
        they count equally.
    shared_path
        Whether all realisations visit the points in one order, as they do by default. They then use
        the same kriging weights, so many cost little more than one. They are independent draws, but
        all carry the same small error from the limited search. With a fresh path for each, that
        error averages out.
    executor
        A `concurrent.futures` executor that shares out the realisations, and changes none of them.
        By default they are made in this process.

    Returns
    -------
    A frame of codes, with a row for each target and a column for each realisation.

    Examples
    --------
    >>> import orelab as ol
    >>> logs = pd.DataFrame({"x": [5, 35], "y": 5, "rock": ["shale", "dyke"]})
    >>> models = dict.fromkeys(["shale", "dyke"], ol.Spherical(0.25, 30))
    >>> drawn = simulate_categories(logs, "rock", ol.Blocks((0, 0), 10, (4, 1)), models, Search(8))
    >>> drawn[0].iloc[[0, 3]].tolist()
    ['shale', 'dyke']
    """
    _require_models(models, "codes", 2)
    require_columns(samples, [column], "the samples")
    codes = pd.Index(list(models))
    given = pd.Series(codes.get_indexer(pd.Index(samples[column])), samples.index)
    logged = samples[column].notna()
    if len(unknown := samples[column][logged & (given < 0)].unique()):
        raise InputError(f"Give a model for every code. There is none for {listed(unknown)}.")
    located = locate(samples.assign(**{column: given.where(logged)}), column)
    used = located.of_row >= 0
    if (located.values[located.of_row[used]] != given[used]).any():
        raise InputError(f"Samples at the same place disagree on '{column}'. Keep one of each.")
    shares = np.ones(len(located)) if weights is None else located.weights(weights)
    numbers = located.values.astype(np.int64)
    walk = _walk_of(located, numbers, shares, list(models.values()), search, ranked=False)
    require_targets(targets, located.dimension)
    run = Run(located, targets.centres, search, executor)
    (drawn,) = run.realise(realisations, seed, shared_path, [walk], np.floor, located.values[None])
    columns = [pd.Categorical.from_codes(each, codes) for each in drawn.to_numpy(np.int64).T]
    return pd.DataFrame(dict(enumerate(columns)), drawn.index)


def _grades(classes: Classes, drawn: Array) -> Array:
    """The shares sum to 1 in each class, so their running total counts the classes."""
    return classes.grades[np.searchsorted(np.cumsum(classes.shares), drawn)]


def _require_models(models: object, keys: str, least: int) -> None:
    require_type(models, "models", Mapping, f"a dict of {keys} and their models")
    assert isinstance(models, Mapping)
    if len(models) < least:
        raise InputError(f"models needs {least} or more {keys}, each with its model.")


def _walk_of(
    samples: Located,
    numbers: Integers,
    shares: Array,
    models: Sequence[Model],
    search: Search,
    ranked: bool,
) -> Walk:
    require_type(search, "search", Search, "an ol.Search")
    if search.max_samples is None:
        raise InputError("Indicator simulation needs a search with max_samples, such as 16.")
    for model in models:
        require_valid(model, samples.dimension)
    # Each indicator's value in each class, about its mean.
    coding = np.tri(len(models), len(models) + 1) if ranked else np.eye(len(models))
    means = coding[:, numbers] @ shares / shares.sum()
    residuals = np.ascontiguousarray((coding - means[:, None]).T)
    return partial(_indicator_walk, samples, numbers, models, means, residuals)


def _indicator_walk(
    samples: Located,
    numbers: Integers,
    models: Sequence[Model],
    means: Array,
    residuals: Array,
    nodes: Array,
    search: Search,
    noise: Array,
) -> Array:
    """Each draw is its class's number, plus a uniform fraction for the place within the class."""
    distinct = [model for k, model in enumerate(models) if models.index(model) == k]
    own = [distinct.index(model) for model in models]
    values = np.vstack([np.repeat(numbers[:, None], noise.shape[1], axis=1), ndtr(noise)])

    def draw(first: int, solved: list[Solution]) -> None:
        weights = np.ascontiguousarray(np.array([solved[k].weights for k in own]).T)
        _draw_classes(values, first, solved[0].samples, weights, means, residuals)

    along_path(samples, nodes, distinct, search, draw)
    return values[len(samples) :]


@compiled
def _draw_classes(
    values: Array, first: int, samples: Integers, weights: Array, means: Array, residuals: Array
) -> None:
    """Turn the uniforms in rows `first` onwards into draws. `weights` is (nodes, near, models)."""
    kriged, below = np.empty(len(means)), np.empty(len(residuals) + 1)
    for t in range(len(weights)):
        for r in range(values.shape[1]):
            for k in range(len(means)):
                kriged[k] = means[k]
            for i in range(len(samples)):
                if samples[i, t] >= 0:
                    number = int(values[samples[i, t], r])
                    for k in range(len(means)):
                        kriged[k] += weights[t, i, k] * residuals[number, k]
            _accumulate(kriged, below)
            level, number = min(values[first + t, r], 1 - 1e-12) * below[-1], 0
            while number < len(residuals) - 1 and level >= below[number + 1]:
                number += 1
            within = (level - below[number]) / max(below[number + 1] - below[number], 1e-300)
            values[first + t, r] = number + min(max(within, 1e-9), 1 - 1e-9)


@compiled
def _accumulate(kriged: Array, below: Array) -> None:
    """Fill in the chance of a lower class, from kriged chances of codes or of thresholds."""
    below[0] = 0
    if len(below) == len(kriged) + 1:
        for k in range(len(kriged)):
            below[k + 1] = below[k] + max(kriged[k], 0)
        return
    upward, downward, below[-1] = 0.0, 1.0, 1  # As in `correct_order`.
    for k in range(len(kriged)):
        upward = max(upward, min(kriged[k], 1))
        below[k + 1] = upward / 2
    for k in range(len(kriged) - 1, -1, -1):
        downward = min(downward, max(kriged[k], 0))
        below[k + 1] += downward / 2
