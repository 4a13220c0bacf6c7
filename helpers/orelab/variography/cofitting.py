"""Fitting a linear model of coregionalisation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.errors import InputError
from orelab.core.values import significant
from orelab.variography.coregionalisation import Coregionalisation, arranged, pair_of
from orelab.variography.fitting import experimental_points
from orelab.variography.models import Model, Nugget, require_model

# Cross sills give up this share, so that a model on the edge of validity survives rounding.
_MARGIN = 1e-4
_PULL, _MAX_STEPS = 0.02, 5000


def fit_coregionalisation(
    experimental: Mapping[Any, pd.DataFrame | Sequence[pd.DataFrame]],
    start: Model,
    *,
    power: float = 2,
) -> Coregionalisation:
    """Fit a valid model to the variograms and cross variograms of several variables.

    Only valid matrices of sills are considered, whatever the points say. The variables count alike,
    whatever their units.

    Parameters
    ----------
    experimental
        A dict with each variable's experimental variogram under its name, and each pair's cross
        variogram under a tuple of both names. An entry may be a list of tables.
    start
        A model whose structures every fitted model gets, with a nugget. Its sills are ignored. Its
        ranges are kept, and are not checked against the lags, so take it from `fit_variogram` of
        the main variable, which does check them.
    power
        Each point is weighted by its pairs divided by its distance to this power, from 0 to 4. The
        default, 2, is also gstat's. It favours the short lags, which matter most to kriging.

    Returns
    -------
    The `Coregionalisation` that is closest to the points.

    Examples
    --------
    >>> import orelab as ol
    >>> jura = ol.datasets.load("jura")
    >>> tables = {name: ol.variogram(jura, name, lag=0.15) for name in ("cd", "zn")}
    >>> tables["cd", "zn"] = ol.cross_variogram(jura, "cd", "zn", lag=0.15)
    >>> fit_coregionalisation(tables, ol.Spherical(1, 0.2) + ol.Spherical(1, 1.3)).check().verdict
    'valid'
    """
    variables, tables = arranged(experimental, "variogram")
    points = {key: experimental_points(table, power) for key, table in tables.items()}
    require_model(start, points[variables[0]].dimension)
    if start._valid_on_a_line_only:
        raise InputError("A Linear structure is valid on a line only. Start from Spherical ones.")
    if any(points[name].gamma.min() < 0 for name in variables):
        raise InputError("A variable's own variogram is negative. Key a cross variogram by a pair.")
    shapes = [Nugget(1), *dict.fromkeys(replace(s, sill=1) for s in start.structures)]
    scales = np.sqrt([points[name].gamma.max() for name in variables])
    size, count = len(variables), len(shapes)
    normal, sides = np.zeros((size, size, count, count)), np.zeros((count, size, size))
    for key, each in points.items():
        a, b = (variables.index(name) for name in pair_of(key))
        curves = [np.concatenate([s.gamma(h, d) for d, h in each.parts]) for s in shapes]
        weights = each.weights / np.linalg.norm(each.weights)
        target = each.gamma / (scales[a] * scales[b])
        design = weights * np.array(curves)
        normal[a, b] = normal[b, a] = design @ design.T
        sides[:, a, b] = sides[:, b, a] = design @ (weights * target)
    sills = _nearest_valid(normal, sides) * np.outer(scales, scales)
    models = {}
    for key in points:
        a, b = (variables.index(name) for name in pair_of(key))
        models[key] = _model(shapes, sills[:, a, b] * (1 if a == b else 1 - _MARGIN))
    return Coregionalisation(models)


def _nearest_valid(normal: Array, sides: Array) -> Array:
    """Least squares for each pair's sills, with every structure's matrix positive semi-definite.

    The problem is convex, and is solved by alternating directions (Boyd and others, 2011): fit each
    pair with a pull towards the valid sills, then drop the negative eigenvalues of each structure.
    """
    inverse = np.linalg.inv(normal + _PULL * np.eye(normal.shape[-1]))
    valid, debt = np.zeros((2, *sides.shape))
    for _ in range(_MAX_STEPS):
        free = np.einsum("abst,tab->sab", inverse, sides + _PULL * (valid - debt))
        values, vectors = np.linalg.eigh(free + debt)
        before, valid = valid, vectors * values.clip(0)[:, None] @ vectors.transpose(0, 2, 1)
        debt += free - valid
        if max(np.abs(valid - before).max(), np.abs(free - valid).max()) < 1e-11:
            break
    present = valid.diagonal(axis1=1, axis2=2) > 1e-7
    return valid * present[:, :, None] * present[:, None, :]


def _model(shapes: list[Any], sills: Array) -> Model:
    model: Model = Nugget(0)
    for shape, sill in zip(shapes, sills, strict=True):
        part = replace(shape, sill=significant(abs(sill), 6))
        model = model + part if sill > 0 else model - part if sill < 0 else model
    return model
