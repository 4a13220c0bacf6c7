"""Gy's fundamental sampling error. Sizes are in centimetres and masses in grams, as is usual."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_array,
    require_between,
    require_matching,
    require_positive,
    require_type,
)
from orelab.core.errors import InputError
from orelab.core.values import settle


@dataclass(frozen=True)
class Material:
    """The factors that describe an ore in Gy's formula for the fundamental sampling error.

    The relative variance of a sample's grade is f g c l d³ (1 / sample mass − 1 / lot mass), where
    d is the size of the fragments in centimetres and the masses are in grams. Give either
    `liberation` or `liberation_size`.

    Parameters
    ----------
    mineralogical
        The factor c, in g/cm³, as `mineralogical_factor` gives it.
    liberation
        The factor l, from 0 to 1, if it is one number for every size.
    liberation_size
        The size at which the mineral is free, in centimetres. Then l is `(liberation_size / d) **
        exponent`, and 1 below that size.
    exponent
        The power in that formula. The default is Gy's 0.5; tests on gold ores often give about 1.5.
    shape
        The factor f: a fragment's volume as a share of the cube on its size.
    granulometric
        The factor g. It is 0.25 for crushed rock of which 95 % passes the size d, and 1 if all the
        fragments are of one size.

    Examples
    --------
    >>> Material(4e6, liberation_size=0.01, exponent=1.5).liberation_at([0.005, 1]).round(6)
    array([1.   , 0.001])
    """

    mineralogical: float
    _: KW_ONLY
    liberation: float | None = None
    liberation_size: float | None = None
    exponent: float = 0.5
    shape: float = 0.5
    granulometric: float = 0.25

    def __post_init__(self) -> None:
        if (self.liberation is None) == (self.liberation_size is None):
            raise InputError("Give either liberation, a fixed factor, or liberation_size.")
        for name in ("mineralogical", "liberation", "liberation_size", "shape", "granulometric"):
            if getattr(self, name) is not None:
                settle(self, **{name: require_positive(getattr(self, name), name)})
        require_between(self.liberation or 1, "liberation", 0, 1)
        require_between(self.granulometric, "granulometric", 0, 1)
        settle(self, exponent=require_between(self.exponent, "exponent", 0, 2.9))

    def liberation_at(self, size: ArrayLike) -> Array:
        """The liberation factor l of fragments of a given size.

        Parameters
        ----------
        size
            The size of the fragments in centimetres: the mesh that 95 % of the mass passes.

        Returns
        -------
        The factor for each size, from 0 to 1.
        """
        sizes = _positive(size, "size")
        if self.liberation_size is None:
            return np.full(sizes.shape, self.liberation)
        return np.minimum(self.liberation_size / sizes, 1) ** self.exponent

    def heterogeneity(self, size: ArrayLike) -> Array:
        """The relative variance of a sample of one gram from a large lot.

        Parameters
        ----------
        size
            The size of the fragments in centimetres: the mesh that 95 % of the mass passes.

        Returns
        -------
        The product f g c l d³ of Gy's formula for each size, in grams.
        """
        constant = self.shape * self.granulometric * self.mineralogical
        return constant * self.liberation_at(size) * _positive(size, "size") ** 3


def mineralogical_factor(
    content: float, mineral_density: float, gangue_density: float = 2.7
) -> float:
    """The factor c of Gy's formula, which is large for a dense mineral at a low grade.

    Parameters
    ----------
    content
        The mineral's share of the mass, so 5 g/t of gold is 5e-6.
    mineral_density, gangue_density
        The densities of the mineral and of the rock round it, in g/cm³.

    Returns
    -------
    The factor, in g/cm³.

    Examples
    --------
    >>> round(mineralogical_factor(5e-6, 19.3), -4)
    3860000.0
    """
    if (share := require_positive(content, "content")) >= 1:
        raise InputError(
            f"content is the mineral's share of the mass, below 1: {share:g} % is "
            f"{share / 100:g}, and {share:g} g/t is {share / 1e6:g}."
        )
    mineral = require_positive(mineral_density, "mineral_density")
    gangue = require_positive(gangue_density, "gangue_density")
    return (1 - share) / share * ((1 - share) * mineral + share * gangue)


def fundamental_error(
    material: Material, mass: ArrayLike, size: ArrayLike, lot: ArrayLike | None = None
) -> Array:
    """The error that remains in a perfectly taken sample of broken rock, by Gy's formula.

    Parameters
    ----------
    material
        The ore's sampling factors, as a `Material`.
    mass
        The mass of the sample, in grams.
    size
        The size of the fragments in centimetres: the mesh that 95 % of the mass passes.
    lot
        The mass of the lot that is sampled, in grams. By default it is far larger than the sample.

    Returns
    -------
    The standard deviation of the sample's grade, as a fraction of the lot's grade.

    Examples
    --------
    >>> float(fundamental_error(Material(1.6e6, liberation=1e-4), mass=2000, size=1).round(6))
    0.1
    """
    _require(material, mass=mass, size=size, lot=lot)
    return np.sqrt(material.heterogeneity(size) * _mass_term(mass, lot))


def sample_mass(
    material: Material, error: ArrayLike, size: ArrayLike, lot: ArrayLike | None = None
) -> Array:
    """The mass that a sample needs, to keep its `fundamental_error` to a given level.

    Parameters
    ----------
    material
        The ore's sampling factors, as a `Material`.
    error
        The standard deviation that is allowed, as a fraction of the grade: give 0.1 for 10 %.
    size
        The size of the fragments in centimetres: the mesh that 95 % of the mass passes.
    lot
        The mass of the lot that is sampled, in grams. By default it is far larger than the sample.

    Returns
    -------
    The mass, in grams.

    Examples
    --------
    >>> float(sample_mass(Material(1.6e6, liberation=1e-4), error=0.05, size=1).round(6))
    8000.0
    """
    _require(material, error=error, size=size, lot=lot)
    rest = 0 if lot is None else 1 / _positive(lot, "lot")
    return 1 / (_error(error) ** 2 / material.heterogeneity(size) + rest)


def crush_size(
    material: Material, error: ArrayLike, mass: ArrayLike, lot: ArrayLike | None = None
) -> Array:
    """The size to crush to, to keep a sample's `fundamental_error` to a given level.

    Parameters
    ----------
    material
        The ore's sampling factors, as a `Material`.
    error
        The standard deviation that is allowed, as a fraction of the grade: give 0.1 for 10 %.
    mass
        The mass of the sample, in grams.
    lot
        The mass of the lot that is sampled, in grams. By default it is far larger than the sample.

    Returns
    -------
    The size that 95 % of the mass must pass, in centimetres. It is infinite if the whole lot is
    taken.

    Examples
    --------
    >>> float(crush_size(Material(1.6e6, liberation=1e-4), error=0.1, mass=250).round(6))
    0.5
    """
    _require(material, error=error, mass=mass, lot=lot)
    constant = material.shape * material.granulometric * material.mineralogical
    with np.errstate(divide="ignore"):
        cube = _error(error) ** 2 / (constant * _mass_term(mass, lot))  # This is l d³.
    if (free := material.liberation_size) is None:
        return np.cbrt(cube / (material.liberation or 1))
    return np.maximum(
        np.cbrt(cube), (cube / free**material.exponent) ** (1 / (3 - material.exponent))
    )


def protocol_errors(
    material: Material, lot: float, stages: Sequence[tuple[float, float]]
) -> pd.DataFrame:
    """The fundamental error of each stage of a sample's preparation, and of all of them.

    Each stage crushes to a size and then splits off a mass. The stages are independent, so their
    variances add.

    Parameters
    ----------
    material
        The ore's sampling factors, as a `Material`.
    lot
        The mass that enters the first stage, in grams.
    stages
        The (size, mass) of each stage, in order, in centimetres and grams.

    Returns
    -------
    A table with a row for each stage, numbered from 1:

    size, lot, mass
        The size crushed to, the mass that enters, and the mass that is kept.
    variance, error
        The stage's relative variance, and its square root: a fraction of the grade.
    total
        The error of this stage and all those before it.

    Examples
    --------
    >>> ore = Material(1.6e6, liberation=1e-4)
    >>> protocol_errors(ore, 4000, [(1, 2000), (0.1, 50)]).total.round(3).tolist()
    [0.071, 0.073]
    """
    steps = _positive(stages, "stages")
    if steps.ndim != 2 or steps.shape[1] != 2 or not len(steps):
        raise InputError("stages must be a list of one or more (size, mass) pairs.")
    size, mass = steps.T
    if (np.diff(size) > 0).any():
        raise InputError("A stage is coarser than the one before. Each is (size, mass), in order.")
    lots = np.r_[require_positive(lot, "lot"), mass[:-1]]
    for stage, (kept, given) in enumerate(zip(mass, lots, strict=True), 1):
        if kept > given:
            raise InputError(f"Stage {stage} keeps {kept:g} g of {given:g} g. Masses are in grams.")
    error = fundamental_error(material, mass, size, lots)
    columns = {"size": size, "lot": lots, "mass": mass, "variance": error**2, "error": error}
    table = pd.DataFrame(columns, pd.RangeIndex(1, len(size) + 1, name="stage"))
    return table.assign(total=np.sqrt(table.variance.cumsum()))


def _require(material: Material, **arrays: ArrayLike | None) -> None:
    require_type(material, "material", Material, "an ol.Material")
    require_matching(**arrays)


def _positive(values: ArrayLike, name: str) -> Array:
    if not ((array := require_array(values, name)) > 0).all():
        raise InputError(f"{name} must be above zero, with none missing.")
    return array


def _error(error: ArrayLike) -> Array:
    if ((errors := _positive(error, "error")) > 1).any():
        raise InputError("error is a fraction of the grade: for 10 %, write 0.1.")
    return errors


def _mass_term(mass: ArrayLike, lot: ArrayLike | None) -> Array:
    term = 1 / _positive(mass, "mass") - (0 if lot is None else 1 / _positive(lot, "lot"))
    if (term < 0).any():
        raise InputError("A sample cannot weigh more than the lot that it is taken from.")
    return term
