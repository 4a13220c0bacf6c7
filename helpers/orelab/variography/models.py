"""Variogram models: a nugget and any number of structures, added with `+`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_array, require_not_negative, require_type
from orelab.core.errors import InputError
from orelab.core.values import literal, settle
from orelab.geometry.coordinates import SAME_PLACE, in_space
from orelab.geometry.ellipsoid import Ellipsoid, reducer, require_dimension, require_reach
from orelab.geometry.targets import POINT, Support
from orelab.variography import kernels
from orelab.variography.direction import Direction


class Model:
    """A variogram model. Make one by adding a `Nugget` and structures, such as `Spherical`.

    Attributes
    ----------
    sill
        The total sill, with the nugget. For one structure it is that structure's own part.
    nugget
        The nugget's part of the sill.
    structures
        The structures, as a tuple, without the nugget.

    Examples
    --------
    >>> model = Nugget(0.2) + Spherical(0.8, 100)
    >>> model.gamma([0, 50, 200])
    array([0.  , 0.75, 1.  ])
    >>> model.nugget, model.sill, model.structures
    (0.2, 1.0, (Spherical(0.8, 100),))
    """

    sill: float  # The total sill, nugget included. For one structure, its partial sill.
    nugget: float
    structures: tuple[Structure, ...]

    def __add__(self, other: Model) -> Model:
        if not isinstance(other, Model):
            return NotImplemented
        if isinstance(self, CrossModel) or isinstance(other, CrossModel):
            (plus, minus), (more, less) = self._signed, other._signed
            return CrossModel(plus + more, minus + less)
        return nested(self.nugget + other.nugget, self.structures + other.structures)

    def __neg__(self) -> Model:
        return CrossModel(*self._signed[::-1])

    def __sub__(self, other: Model) -> Model:
        return self + -other if isinstance(other, Model) else NotImplemented

    @property
    def _signed(self) -> tuple[Model, Model]:
        """The part that is added, and the part that is taken away."""
        return self, Nugget(0)

    def __radd__(self, other: object) -> Model:
        return self if other == 0 else NotImplemented  # So that sum() works.

    @property
    def dimension(self) -> int | None:
        """The number of dimensions that the model's ranges are for.

        Returns
        -------
        2 or 3 if a structure has an ellipse or an ellipsoid, and None if the model suits both.
        """
        shaped = (s.range for s in self.structures if isinstance(s.range, Ellipsoid))
        return next((ellipsoid.dimension for ellipsoid in shaped), None)

    def gamma(self, distance: ArrayLike, direction: Direction | None = None) -> Array:
        """The variogram at some distances.

        Parameters
        ----------
        distance
            One distance or an array of them, in the coordinates' unit.
        direction
            The `Direction` along which they are measured. By default the result is the mean over
            all directions.

        Returns
        -------
        The variogram at each distance. It is 0 at a distance of zero.
        """
        return self.sill - self.covariance(distance, direction)

    def covariance(self, distance: ArrayLike, direction: Direction | None = None) -> Array:
        """The covariance at some distances: the total sill less the variogram.

        Parameters
        ----------
        distance
            One distance or an array of them, in the coordinates' unit.
        direction
            The `Direction` along which they are measured. By default the result is the mean over
            all directions.

        Returns
        -------
        The covariance at each distance. The nugget counts only at a distance of zero.
        """
        distances = require_array(distance, "distance", negative=False)
        if direction is None:
            vectors = all_directions(self.dimension)
        else:
            require_type(direction, "direction", Direction, "an ol.Direction")
            vectors = direction.vector[None, : 3 if direction.dip else self.dimension]
        return self.covariance_at(distances[..., None, None] * vectors).mean(axis=-1)

    def gamma_at(self, lags: ArrayLike) -> Array:
        """The variogram at some lag vectors.

        Parameters
        ----------
        lags
            The vectors from one place to another, as an array whose last axis is (dx, dy) or (dx,
            dy, dz).

        Returns
        -------
        The variogram for each vector.
        """
        return self.sill - self.covariance_at(lags)

    def covariance_at(self, lags: ArrayLike) -> Array:
        """The covariance at some lag vectors.

        Parameters
        ----------
        lags
            The vectors from one place to another, as an array whose last axis is (dx, dy) or (dx,
            dy, dz).

        Returns
        -------
        The covariance for each vector. The nugget counts only at a lag of zero.

        Examples
        --------
        >>> Spherical(1, Ellipsoid(100, 50)).covariance_at([(0, 50), (50, 0)])
        array([0.3125, 0.    ])
        """
        vectors = require_array(lags, "lags")
        if vectors.shape[-1:] not in [(2,), (3,)]:
            raise InputError(f"lags must end in an axis of 2 or 3, not be {vectors.shape}.")
        self._require_dimension(vectors.shape[-1])
        flat = in_space(vectors.reshape(-1, vectors.shape[-1]))
        length = np.linalg.norm(flat, axis=1)
        covariance = self._mean_covariance(flat.T)
        covariance[length <= SAME_PLACE] = self.sill
        covariance[np.isnan(length)] = np.nan
        return covariance.reshape(vectors.shape[:-1])

    def _require_dimension(self, dimension: int) -> None:
        for structure in self.structures:
            require_dimension(structure.range, dimension, "The model's range")

    def _mean_covariance(self, lags: Array, support: Support = POINT) -> Array:
        """The mean covariance, without the nugget, from (3, n) lags to a support's points."""
        offsets, shares = support
        return kernels.mean_covariance(np.ascontiguousarray(lags), offsets, shares, *self._arrays)

    @property
    def _valid_on_a_line_only(self) -> bool:
        return any(isinstance(s, Linear) and s.sill > 0 for s in self.structures)

    def _reach(self, share: float, axes: Array) -> Array:
        """The lags along these axes beyond which no structure keeps this share of its sill."""
        decay = -np.log(share) / 3
        stretch = {kernels.EXPONENTIAL: decay, kernels.GAUSSIAN: np.sqrt(decay)}
        stretch[kernels.HOLE_EFFECT] = 1 / (np.pi * share)
        reaches = [
            stretch.get(s._KIND, 1) * np.linalg.norm(axes @ np.linalg.inv(reducer(s.range)), axis=1)
            for s in self.structures
        ]
        return np.max([np.zeros(len(axes)), *reaches], axis=0)

    def _block_variance(self, support: Support) -> float:
        return float(self._mean_covariance(support.offsets.T, support) @ support.shares)

    @cached_property
    def _arrays(self) -> tuple[Integers, Array, Array]:
        """The structures as the kernels take them."""
        return (
            np.array([s._KIND for s in self.structures], dtype=np.int64),
            np.array([s.sill for s in self.structures], dtype=np.float64),
            np.array([reducer(s.range) for s in self.structures]).reshape(-1, 3, 3),
        )


@dataclass(frozen=True, repr=False)
class Nugget(Model):
    """Variance with no continuity at all: sampling error, and structure finer than the samples.

    Parameters
    ----------
    sill
        That variance, in the grade's unit squared.

    Examples
    --------
    >>> Nugget(2).gamma([0, 0.01, 100]).tolist()
    [0.0, 2.0, 2.0]
    """

    sill: float

    def __post_init__(self) -> None:
        sill = require_not_negative(self.sill, "The nugget's sill")
        settle(self, sill=sill, nugget=sill, structures=())

    def __repr__(self) -> str:
        return f"Nugget({literal(self.sill)})"


@dataclass(frozen=True, repr=False)
class Structure(Model):
    """A partial sill and a practical range, which is a number or an Ellipsoid."""

    sill: float
    range: float | Ellipsoid
    _KIND: ClassVar[int]

    def __post_init__(self) -> None:
        settle(self, sill=require_not_negative(self.sill, "sill"), nugget=0.0, structures=(self,))
        settle(self, range=require_reach(self.range, "range"))

    def __repr__(self) -> str:
        reach = repr(self.range) if isinstance(self.range, Ellipsoid) else literal(self.range)
        return f"{type(self).__name__}({literal(self.sill)}, {reach})"


class Spherical(Structure):
    """A structure that rises steadily at first, and reaches its sill at the range.

    With h as the distance divided by the range, γ = sill × (1.5 h − 0.5 h³) up to the range, and
    the sill beyond it.

    Parameters
    ----------
    sill
        The structure's own part of the total sill, in the grade's unit squared.
    range
        The range in the coordinates' unit: one number for all directions, or an `Ellipsoid`.

    Examples
    --------
    >>> Spherical(1, 100).gamma([50, 100, 200]).round(4).tolist()
    [0.6875, 1.0, 1.0]
    """

    _KIND = kernels.SPHERICAL


class Exponential(Structure):
    """A structure that rises steeply at first, and reaches 95 % of its sill at the range.

    With h as the distance divided by the range, γ = sill × (1 − exp(−3 h)).

    Parameters
    ----------
    sill
        The structure's own part of the total sill, in the grade's unit squared.
    range
        The range in the coordinates' unit: one number for all directions, or an `Ellipsoid`.

    Examples
    --------
    >>> Exponential(1, 100).gamma([50, 100]).round(3).tolist()
    [0.777, 0.95]
    """

    _KIND = kernels.EXPONENTIAL


class Gaussian(Structure):
    """A very smooth structure, which starts flat and reaches 95 % of its sill at the range.

    With h as the distance divided by the range, γ = sill × (1 − exp(−3 h²)). Without a nugget it
    makes kriging unstable.

    Parameters
    ----------
    sill
        The structure's own part of the total sill, in the grade's unit squared.
    range
        The range in the coordinates' unit: one number for all directions, or an `Ellipsoid`.

    Examples
    --------
    >>> Gaussian(1, 100).gamma([10, 50, 100]).round(3).tolist()
    [0.03, 0.528, 0.95]
    """

    _KIND = kernels.GAUSSIAN


class HoleEffect(Structure):
    """A structure that overshoots its sill and dips again, for grades that come in bands.

    With h as the distance divided by the range, γ = sill × (1 − sin(π h) / (π h)). It meets the
    sill at the range, overshoots it by 22 % at 1.43 ranges, and dips again at 2.46, which is about
    the spacing of the bands. It is valid in 3D. Like a Gaussian structure, it needs a nugget.

    Parameters
    ----------
    sill
        The structure's own part of the total sill, in the grade's unit squared.
    range
        The range in the coordinates' unit: one number for all directions, or an `Ellipsoid`.

    Examples
    --------
    >>> HoleEffect(1, 100).gamma([100, 143, 246]).round(2).tolist()
    [1.0, 1.22, 0.87]
    """

    _KIND = kernels.HOLE_EFFECT


class Linear(Structure):
    """A structure that rises in a straight line to its sill at the range, and then stays there.

    It is valid on a line only. In a plane or in space it can give negative variances, so kriging
    warns of it there.

    Parameters
    ----------
    sill
        The structure's own part of the total sill, in the grade's unit squared.
    range
        The range in the coordinates' unit: one number for all directions, or an `Ellipsoid`.

    Examples
    --------
    >>> Linear(1, 100).gamma([25, 200]).round(6).tolist()
    [0.25, 1.0]
    """

    _KIND = kernels.LINEAR


@dataclass(frozen=True, repr=False)
class _Nested(Model):
    nugget: float
    structures: tuple[Structure, ...]

    def __post_init__(self) -> None:
        settle(self, sill=self.nugget + sum(structure.sill for structure in self.structures))
        if len({structure.dimension for structure in self.structures} - {None}) > 1:
            raise InputError(f"A model cannot mix 2D and 3D ranges, as in {self}.")

    def __repr__(self) -> str:
        parts = ([Nugget(self.nugget)] if self.nugget else []) + list(self.structures)
        return " + ".join(map(repr, parts))


@dataclass(frozen=True, repr=False)
class CrossModel(Model):
    """A model with negative sills, made with `-`. Only a cross variogram can have one.

    >>> cross = -Nugget(0.1) - Spherical(0.3, 100)
    >>> cross, cross.gamma([50, 200])
    (-Nugget(0.1) - Spherical(0.3, 100), array([-0.30625, -0.4    ]))
    """

    _added: Model
    _taken: Model

    def __post_init__(self) -> None:
        added, taken = self._signed
        settle(self, sill=added.sill - taken.sill, nugget=added.nugget - taken.nugget)
        settle(self, structures=(added + taken).structures)

    @property
    def _signed(self) -> tuple[Model, Model]:
        return self._added, self._taken

    def _mean_covariance(self, lags: Array, support: Support = POINT) -> Array:
        added, taken = (part._mean_covariance(lags, support) for part in self._signed)
        return added - taken

    def __repr__(self) -> str:
        terms = [f"{'+' if self.nugget > 0 else '-'} {Nugget(abs(self.nugget))}"] * bool(
            self.nugget
        )
        for sign, part in zip("+-", self._signed, strict=True):
            terms += [f"{sign} {structure}" for structure in part.structures]
        text = " ".join(terms) or "+ Nugget(0)"
        return text[0].strip("+") + text[2:]


def nested(nugget: float, structures: tuple[Structure, ...]) -> Model:
    """The simplest value for this model, so that equal models compare equal."""
    if not structures:
        return Nugget(nugget)
    return structures[0] if len(structures) == 1 and not nugget else _Nested(nugget, structures)


def require_model(model: Model, dimension: int | None = None) -> None:
    """One that can be a variable's own, and that suits coordinates of this dimension if given."""
    require_type(model, "model", Model, "a model such as ol.Nugget(0.2) + ol.Spherical(0.8, 100)")
    if isinstance(model, CrossModel):
        raise InputError(f"Only a cross variogram can have negative sills, as {model} has.")
    if dimension:
        model._require_dimension(dimension)
    if model.sill == 0:
        raise InputError(f"The model's total sill must be above zero, but it is {model}.")


@cache
def all_directions(dimension: int | None) -> Array:
    """Unit vectors spread evenly over a half circle, or over a hemisphere by the golden angle."""
    if dimension is None:
        return np.array([[0.0, 1.0]])
    if dimension == 2:
        angle = (np.arange(90) + 0.5) * np.pi / 90
        return np.c_[np.sin(angle), np.cos(angle)]
    up, angle = (np.arange(300) + 0.5) / 300, np.arange(300) * np.pi * (3 - np.sqrt(5))
    return np.c_[np.sqrt(1 - up**2) * np.sin(angle), np.sqrt(1 - up**2) * np.cos(angle), up]
