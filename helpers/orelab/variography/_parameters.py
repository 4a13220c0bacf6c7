"""A model's free parameters as one well-scaled vector, for the optimiser."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError, listed
from orelab.core.values import significant
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.variography.direction import Direction
from orelab.variography.models import Model, Structure, nested

LONGEST = 10  # Ranges stay below this many times the longest lag.
_RADII, _ANGLES = ("major", "semi_major", "minor"), ("azimuth", "dip", "rake")
_GROUP = dict.fromkeys(_RADII, "range") | dict.fromkeys(_ANGLES, "angles")


class _Free(NamedTuple):
    """One entry of the vector. Several names make radii that keep their proportions."""

    structure: int  # From 1; 0 is the nugget.
    names: tuple[str, ...]


class Parameters:
    """Sills count in units of `top`, ranges by their logarithm, and angles in radians."""

    def __init__(
        self, model: Model, fixed: set[str], directions: list[Direction], top: float, reach: float
    ) -> None:
        self._model, self._top, self._reach = model, top, reach
        self._values = [{"nugget": model.nugget}, *map(_values_of, model.structures)]
        aliases = {
            (number, name): _aliases(number, name)
            for number, values in enumerate(self._values)
            for name in values
        }
        known = set().union(*aliases.values())
        if unknown := fixed - known:
            raise InputError(
                f"fixed names {listed(sorted(unknown, key=str))}, which the start does not have. "
                f"Choose from {listed(sorted(known), most=80)}."
            )
        held = {key for key, names in aliases.items() if names & fixed}
        # Parallel directions tell the same thing, so count the independent ones.
        forms = np.array([np.outer(d.vector, d.vector).ravel() for d in directions]).reshape(-1, 9)
        rank = int(np.linalg.matrix_rank(forms, tol=1e-6)) if directions else 0
        self._free = [
            free
            for free in self._candidates(rank)
            if not any((free.structure, name) in held for name in free.names)
        ]
        self.bounds = np.array([self._limits(free) for free in self._free]).reshape(-1, 2).T
        self.start = np.clip([self._encoded(free) for free in self._free], *self.bounds)

    @property
    def free_radii(self) -> list[tuple[Structure, list[int]]]:
        """Each range that a fit moves: its structure, and the axes that it scales together."""
        return [
            (self._model.structures[number - 1], [_RADII.index(name) for name in names])
            for number, names in self._free
            if names[0] in _RADII
        ]

    def _candidates(self, directions: int) -> Iterator[_Free]:
        yield _Free(0, ("nugget",))
        for number, values in enumerate(self._values[1:], start=1):
            yield _Free(number, ("sill",))
            radii = tuple(name for name in _RADII if name in values)
            if directions < 2:
                yield _Free(number, radii)
                continue
            yield from (_Free(number, (name,)) for name in radii)
            if directions >= {2: 3, 3: 6}.get(len(radii), np.inf):
                yield from (_Free(number, (name,)) for name in _ANGLES if name in values)

    def _limits(self, free: _Free) -> tuple[float, float]:
        if free.names[0] in _RADII:
            return np.log(1e-4), np.log(LONGEST)
        if free.names[0] in _ANGLES:
            return (-np.pi / 2, np.pi / 2) if free.names[0] == "dip" else (-np.inf, np.inf)
        return 0, np.inf

    def _encoded(self, free: _Free) -> float:
        value = self._values[free.structure][free.names[0]]
        if free.names[0] in _RADII:
            return np.log(value / self._reach)
        return np.radians(value) if free.names[0] in _ANGLES else value / self._top

    def other_starts(self) -> Iterator[Array]:
        """The start, with its free ranges spread over the lags and its free sills made equal."""
        count = len(self._model.structures)
        for stretch in (0.4, 1.0):
            vector = self.start.copy()
            for at, (number, names) in enumerate(self._free):
                if names[0] in _RADII:
                    vector[at] = np.log(stretch * number / count)
                elif names[0] not in _ANGLES:
                    vector[at] = 1 / (count + 1)
            yield vector

    def model(self, vector: Array, rounded: bool = False) -> Model:
        values = [dict(part) for part in self._values]
        for (number, names), entry in zip(self._free, vector, strict=True):
            given = self._values[number]
            for name in names:
                if name in _RADII:
                    value = self._reach * np.exp(entry) * given[name] / given[names[0]]
                elif name in _ANGLES:
                    value = np.degrees(entry)
                    value = value % 360 if name == "azimuth" else value
                else:  # The optimiser only approaches a bound, so finish the journey to zero.
                    value = 0.0 if rounded and entry < 1e-6 else entry * self._top
                values[number][name] = significant(value, 6) if rounded else value
        structures = tuple(map(_rebuilt, self._model.structures, values[1:]))
        return nested(float(values[0]["nugget"]), structures)


def _aliases(number: int, name: str) -> set[str]:
    """The words in `fixed` that hold this parameter."""
    words = {name, _GROUP.get(name, name)}
    return words | {f"{word}{number}" for word in words if number}


def _values_of(structure: Structure) -> dict[str, float]:
    reach = structure.range
    if not isinstance(reach, Ellipsoid):
        return {"sill": structure.sill, "major": reach}
    names = _RADII + _ANGLES if reach.dimension == 3 else (*_RADII[:2], "azimuth")
    return {"sill": structure.sill} | {name: getattr(reach, name) for name in names}


def _rebuilt(structure: Structure, values: dict[str, float]) -> Structure:
    shape = {name: value for name, value in values.items() if name != "sill"}
    reach = Ellipsoid(**shape) if len(shape) > 1 else shape["major"]
    return type(structure)(values["sill"], reach)
