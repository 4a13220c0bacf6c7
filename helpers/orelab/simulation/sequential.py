"""Sequential Gaussian simulation."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, warn
from orelab.core.labels import Weights
from orelab.estimation import Search
from orelab.geometry.targets import Targets
from orelab.samples.located import locate
from orelab.samples.normal_scores import NormalScores
from orelab.samples.stepwise import StepwiseScores
from orelab.simulation._path import gaussian_walk
from orelab.simulation._run import Run
from orelab.simulation.fields import require_valid
from orelab.variography.models import Model


def simulate(
    samples: pd.DataFrame,
    value: str,
    targets: Targets,
    model: Model,
    search: Search | None = None,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    weights: Weights | None = None,
    tails: tuple[float, float] | None = None,
    shared_path: bool = True,
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Equally likely grades that honour the samples, by sequential Gaussian simulation.

    The grades are turned into `NormalScores`, which are simulated at points and then taken back to
    grades.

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
    model
        The variogram model of the normal scores, with a total sill of 1.
    search
        The `Search`, which takes samples and simulated points alike. Its `min_samples` and
        `min_holes` are ignored.
        With none, the default, the result is exact, for up to 10,000 samples and points together.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.
    weights
        The samples' declustering weights, as a column's name or a number for each row. By default
        they count equally.
    tails
        The lowest and the highest grade that may be drawn. By default no grade is beyond those of
        the samples.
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
    >>> samples, model = ol.datasets.load("walker_lake"), ol.Nugget(0.2) + ol.Spherical(0.8, 40)
    >>> grid = ol.Blocks((0.5, 0.5), 20, (13, 15))
    >>> simulate(samples, "v", grid, model, ol.Search(16), realisations=5, seed=1).shape
    (195, 5)
    """
    located = locate(samples, value)
    _require_score_model(model, located.dimension)
    shares = None if weights is None else located.weights(weights)
    transform = NormalScores(located.values, shares, tails=tails, seed=seed)
    walk = partial(gaussian_walk, replace(located, values=transform.scores), model)
    run, data = Run(located, targets, search, executor), located.values[None]
    return run.realise(realisations, seed, shared_path, [walk], transform.to_values, data)[0]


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
    executor: Executor | None = None,
) -> pd.DataFrame:
    """Simulate a variable that is already Gaussian, with no transform.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the variable.
    value
        The name of its column. It must be Gaussian with a mean of zero, as normal scores are.
    targets
        `Points`, `Blocks`, `Polygons` or a `BlockModel`. A block, a sub-block or a polygon is the
        mean over its own points, each of which has the whole nugget: use enough of them for it to
        average out.
    model
        The variogram model of that variable.
    search
        The `Search`, which takes samples and simulated points alike. Its `min_samples` and
        `min_holes` are ignored.
        With none, the default, the result is exact, for up to 10,000 samples and points together.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.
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
    >>> sample = pd.DataFrame({"x": [0], "y": [0], "score": [1.5]})
    >>> simulate_scores(sample, "score", ol.Points(sample), ol.Spherical(1, 9), realisations=2)
         0    1
    0  1.5  1.5
    """
    located = locate(samples, value)
    require_valid(model, located.dimension)
    walk, run = partial(gaussian_walk, located, model), Run(located, targets, search, executor)
    return run.realise(realisations, seed, shared_path, [walk], np.asarray, located.values[None])[0]


def cosimulate(
    samples: pd.DataFrame,
    targets: Targets,
    models: Mapping[str, Model],
    search: Search | None = None,
    realisations: int = 1,
    seed: int | None = 0,
    *,
    weights: Weights | None = None,
    classes: int | None = None,
    shared_path: bool = True,
    executor: Executor | None = None,
) -> dict[str, pd.DataFrame]:
    """Simulate several grades together, so that they keep the shape of their scatter plot.

    The grades are turned into `StepwiseScores`. Those are simulated independently, and taken back
    to grades together at each point.

    Parameters
    ----------
    samples
        A frame with `x`, `y`, in 3D `z`, and the grades. A sample that lacks any of the grades is
        left out, with a warning.
    targets
        `Points`, `Blocks`, `Polygons` or a `BlockModel`. A block, a sub-block or a polygon is the
        mean over its own points, each of which has the whole nugget: use enough of them for it to
        average out.
    models
        A dict from each grade's column, the most important first, to the variogram model of its
        stepwise scores, with a total sill of 1.
    search
        The `Search`, which takes samples and simulated points alike. Its `min_samples` and
        `min_holes` are ignored.
        With none, the default, the result is exact, for up to 10,000 samples and points together.
    realisations
        How many to make, by default 1. Asking for more leaves the first ones as they were.
    seed
        A whole number that fixes the random draws, by default 0. None gives new ones each time.
    weights
        The samples' declustering weights, as a column's name or a number for each row. By default
        they count equally.
    classes
        The number of classes into which `StepwiseScores` divides each grade. By default it chooses
        from the number of samples.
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
    A dict with a frame for each grade, as from `simulate`.

    Examples
    --------
    >>> import orelab as ol
    >>> samples, model = ol.datasets.load("jura"), ol.Nugget(0.2) + ol.Spherical(0.8, 1)
    >>> grid = ol.Blocks((1, 1), 0.5, (6, 8))
    >>> drawn = cosimulate(samples, grid, {"ni": model, "co": model}, ol.Search(16), 5)
    >>> list(drawn), drawn["co"].shape
    (['ni', 'co'], (48, 5))
    """
    require_type(models, "models", Mapping, "a dict of columns and the models of their scores")
    if len(models) < 2:
        raise InputError("models needs two columns or more. For one, use ol.simulate.")
    located = locate(samples, *models)
    for model in models.values():
        _require_score_model(model, located.dimension)
    grades = pd.DataFrame({name: located.column(name) for name in models})
    shares = None if weights is None else located.weights(weights)
    transform = StepwiseScores(grades, shares, classes=classes, seed=seed)
    walks = [
        partial(gaussian_walk, replace(located, values=transform.scores[name].to_numpy()), model)
        for name, model in models.items()
    ]
    run, data = Run(located, targets, search, executor), grades.to_numpy().T
    tables = run.realise(realisations, seed, shared_path, walks, transform._back, data)
    return dict(zip(models, tables, strict=True))


def _require_score_model(model: Model, dimension: int) -> None:
    require_valid(model, dimension)
    if not 0.5 <= model.sill <= 2:
        raise InputError(
            f"model must be that of the normal scores, whose sill is 1, but its sill is "
            f"{model.sill:g}. Fit one to the variogram of ol.NormalScores(grades).scores."
        )
    if abs(model.sill - 1) > 0.1:
        warn(
            f"The model's sill is {model.sill:.3g}, not 1, so the histogram will not be "
            "reproduced.",
            "sill not one",
        )
