"""Models for several variables together, and whether they are valid."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.linalg import eigh

from orelab.core.arrays import Array
from orelab.core.checks import require_type
from orelab.core.errors import InputError, listed
from orelab.core.values import settle
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.ellipsoid import reducer
from orelab.geometry.targets import Blocks, Targets
from orelab.variography.models import Model, Nugget, Structure, require_model

Key = str | tuple[str, str]

MAX_CHECKED = 4000  # Places × variables.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False, repr=False)
class Validity:
    """Whether a model of several variables is valid: the result of `Coregionalisation.check`.

    Attributes
    ----------
    verdict
        "valid" if every structure is, so that no kriging can give a negative variance. "not valid"
        if some weighted sum of the places tried has a negative variance. "not proven" if neither
        holds: the model passed at those places, and may fail elsewhere.
    smallest_eigenvalue
        The smallest eigenvalue of the covariances among those places, with each variable's sill
        taken as 1. Below zero, the model is not valid.
    structures
        A frame with each `structure`, the `smallest_eigenvalue` of its matrix of sills, and whether
        it is `valid`.

    Examples
    --------
    >>> import orelab as ol
    >>> one = ol.Spherical(1, 50)
    >>> model = Coregionalisation({"au": one, "cu": one, ("au", "cu"): ol.Spherical(1.5, 50)})
    >>> found = model.check()
    >>> found.verdict, found.structures.smallest_eigenvalue.round(6).tolist()
    ('not valid', [0.0, -0.5])
    """

    verdict: str
    smallest_eigenvalue: float
    structures: pd.DataFrame

    def __repr__(self) -> str:
        return f"<Validity: {self.verdict}, smallest eigenvalue {self.smallest_eigenvalue:.2g}>"


@dataclass(frozen=True, repr=False, eq=False, init=False)
class Coregionalisation:
    """The variogram models of several variables, and the cross model of each pair.

    Any set of models is accepted, so that it can be checked. It is a *linear model of
    coregionalisation*, and certainly valid, if the sills of each structure form a positive
    semi-definite matrix. For two variables, that means that the square of the cross sill is at most
    the product of the other two. Read a model back as `model["au"]` or `model["au", "cu"]`.

    Parameters
    ----------
    models
        A dict with each variable's model under its name, and each pair's cross model under a tuple
        of both names. Write a negative cross variogram with a minus sign.

    Attributes
    ----------
    variables
        The names of the variables, in the order given.

    Examples
    --------
    >>> import orelab as ol
    >>> au, cu = ol.Nugget(1) + ol.Spherical(4, 50), ol.Spherical(1, 50)
    >>> model = Coregionalisation({"au": au, "cu": cu, ("au", "cu"): -ol.Spherical(1.5, 50)})
    >>> model["cu", "au"], model.check().verdict
    (-Spherical(1.5, 50), 'valid')
    >>> Coregionalisation({"au": au, "cu": cu, ("au", "cu"): ol.Spherical(1.9, 90)}).check().verdict
    'not valid'
    """

    variables: tuple[str, ...]
    _models: dict[Key, Model]
    _shapes: tuple[Structure, ...]  # Each with a sill of 1.
    _sills: Array  # (shapes + 1, variables, variables), the nugget's last.

    def __init__(self, models: Mapping[Any, Model]) -> None:
        variables, ordered = arranged(models, "model")
        for key, model in ordered.items():
            require_type(model, f"The model of {key!r}", Model, "a variogram model")
        dimension = sum(ordered.values(), Nugget(0)).dimension
        for name in variables:
            require_model(ordered[name], dimension or 2)
        every = [
            replace(s, sill=1) for model in ordered.values() for s in model.structures if s.sill
        ]
        shapes = tuple(dict.fromkeys(every))
        sills = np.zeros((len(shapes) + 1, len(variables), len(variables)))
        for key, model in ordered.items():
            a, b = (variables.index(name) for name in pair_of(key))
            sills[-1, a, b] = model.nugget
            for sign, part in zip((1, -1), model._signed, strict=True):
                for structure in (s for s in part.structures if s.sill):
                    sills[shapes.index(replace(structure, sill=1)), a, b] += sign * structure.sill
            sills[:, b, a] = sills[:, a, b]
        settle(self, variables=variables, _models=ordered, _shapes=shapes, _sills=sills)

    def __getitem__(self, key: Key) -> Model:
        a, b = pair_of(key)
        for known in [a] if a == b else [(a, b), (b, a)]:
            if known in self._models:
                return self._models[known]
        raise InputError(
            f"There is no model of {key!r}. The variables are {listed(self.variables)}."
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Coregionalisation) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        rows = "".join(f"    {key!r}: {model},\n" for key, model in self._models.items())
        return f"Coregionalisation({{\n{rows}}})"

    def check(self, places: Targets | None = None) -> Validity:
        """Test whether the model is valid, so that cokriging cannot give a negative variance.

        The structures are tested one by one, and then all together at some places.

        Parameters
        ----------
        places
            `Points`, `Blocks` or a `BlockModel`, whose centres are used. Places × variables may be
            up to 4,000. By default there is a small grid for each structure, spaced at a quarter of
            its ranges.

        Returns
        -------
        A `Validity`, whose `verdict` is "valid", "not valid" or "not proven".
        """
        require_type(places, "places", (Targets, type(None)), "ol.Points, ol.Blocks or None")
        if places is not None:
            self._require_dimension(places.dimension)
            if len(places) * len(self.variables) > MAX_CHECKED:
                raise InputError(f"Places × variables is over the limit of {MAX_CHECKED:,}.")
        tried = (
            self._grids()
            if places is None
            else [in_space(places.coordinates - places.coordinates[0])]
        )
        least = min(map(self._smallest_eigenvalue, tried))
        names = [*map(repr, self._shapes), "Nugget(1)"]
        table = pd.DataFrame({"structure": names, "smallest_eigenvalue": self._eigenvalues})
        table["valid"] = self._valid_structures
        verdict = (
            "valid" if self._is_linear else "not valid" if least < -_ROUNDING else "not proven"
        )
        return Validity(
            verdict, least, table.iloc[np.arange(len(table)) - 1].reset_index(drop=True)
        )

    @property
    def _scales(self) -> Array:
        return np.sqrt(self._sills.sum(axis=0).diagonal())

    @property
    def _standardised(self) -> Array:
        """The sills that the variables would have with a total sill of 1 each."""
        return self._sills / np.outer(self._scales, self._scales)

    @property
    def _eigenvalues(self) -> Array:
        return np.asarray(np.linalg.eigvalsh(self._standardised)[:, 0], np.float64)

    @property
    def _valid_structures(self) -> list[bool]:
        anywhere = [*(not shape._valid_on_a_line_only for shape in self._shapes), True]
        return ((self._eigenvalues >= -_ROUNDING) & anywhere).tolist()

    @property
    def _is_linear(self) -> bool:
        return all(self._valid_structures)

    def _require_dimension(self, dimension: int) -> None:
        for shape in self._shapes:
            shape._require_dimension(dimension)

    def _matrix(self, places: Array, variables: Any) -> Array:
        """Standardised covariances among measurements, each a 3D place and a variable's number."""
        matrix, sills = np.empty((len(places), len(places))), self._standardised
        for start in range(0, len(places), 64):
            rows = slice(start, start + 64)
            lags = (places.T[:, None, :] - places[rows].T[:, :, None]).reshape(3, -1)
            parts = [shape._mean_covariance(lags) for shape in self._shapes]
            parts.append(np.einsum("ai,ai->i", lags, lags) <= SAME_PLACE**2)
            weights = sills[:, variables[rows, None], variables]
            matrix[rows] = (weights * np.reshape(parts, weights.shape)).sum(axis=0)
        return matrix

    def _smallest_eigenvalue(self, places: Array) -> float:
        count = len(self.variables)
        matrix = self._matrix(places.repeat(count, axis=0), np.tile(np.arange(count), len(places)))
        return float(eigh(matrix, eigvals_only=True, subset_by_index=[0, 0])[0])

    def _grids(self) -> Iterator[Array]:
        yield np.zeros((1, 3))
        flat = any(shape.dimension == 2 for shape in self._shapes)
        unit = Blocks((0, 0), 0.25, 14) if flat else Blocks((0, 0, 0), 0.25, 6)
        for shape in self._shapes:
            yield in_space(unit.coordinates) @ np.linalg.inv(reducer(shape.range)).T


def pair_of(key: Key) -> tuple[str, str]:
    return key if isinstance(key, tuple) else (key, key)


def arranged(given: Mapping[Any, Any], what: str) -> tuple[tuple[str, ...], dict[Key, Any]]:
    """The variables, and an entry for each of them and then for each pair, in their order."""
    require_type(given, f"The {what}s", Mapping, "a dict by variable and by pair of variables")
    variables = tuple(key for key in given if isinstance(key, str))
    if len(variables) < 2:
        raise InputError(f"Give a {what} for each of two variables or more, under its name.")
    ordered: dict[Key, Any] = {name: given[name] for name in variables}
    for pair in combinations(variables, 2):
        found = [given[key] for key in (pair, pair[::-1]) if key in given]
        if len(found) != 1:
            raise InputError(f"Give one cross {what} for {pair}; there are {len(found)}.")
        ordered[pair] = found[0]
    if strays := [
        k for k in given if k not in ordered and not (isinstance(k, tuple) and k[::-1] in ordered)
    ]:
        raise InputError(f"{strays[0]!r} is neither a variable nor a pair of {listed(variables)}.")
    return variables, ordered
