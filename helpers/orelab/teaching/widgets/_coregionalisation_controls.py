"""The models of two variables and of their cross variogram as a set of controls, and back."""

import math
from dataclasses import dataclass, replace
from typing import Any

from orelab.core.errors import InputError
from orelab.core.values import significant
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.variography.coregionalisation import Coregionalisation, Key
from orelab.variography.models import Model, Nugget, Structure

PARTS = ("first", "second", "cross")


@dataclass(frozen=True)
class Form:
    """What the controls cannot change: the variables, and each structure's type and proportions.

    The settings are named as "first_nugget", "second_sill1" and "cross_range2" are.
    """

    first: str
    second: str
    shapes: tuple[Structure, ...]

    @property
    def keys(self) -> dict[str, Key]:
        return dict(zip(PARTS, [self.first, self.second, (self.first, self.second)], strict=True))

    @property
    def sills(self) -> list[str]:
        return ["nugget", *(f"sill{slot + 1}" for slot in range(len(self.shapes)))]

    def structures(self, settings: dict[str, Any], part: str) -> list[Structure]:
        """One variogram's structures at their present ranges, each with a sill of 1."""
        return [
            _sized(shape, settings[f"{part}_range{slot}"])
            for slot, shape in enumerate(self.shapes, start=1)
        ]

    def model(self, settings: dict[str, Any]) -> Coregionalisation:
        models = {}
        for part, key in self.keys.items():
            total: Model = Nugget(0)
            shapes: list[Any] = [Nugget(1), *self.structures(settings, part)]
            for name, shape in zip(self.sills, shapes, strict=True):
                if sill := settings[f"{part}_{name}"]:
                    term = replace(shape, sill=abs(sill))
                    total = total + term if sill > 0 else total - term
            models[key] = total
        return Coregionalisation(models)

    def settings(self, model: Coregionalisation) -> dict[str, float]:
        """A structure goes to the slot that has its range, or else to the first that is like it."""
        found = {}
        for part, key in self.keys.items():
            found[f"{part}_nugget"], free = model[key].nugget, dict(enumerate(self.shapes, start=1))
            for slot, shape in free.items():
                found |= {f"{part}_sill{slot}": 0.0, f"{part}_range{slot}": length_of(shape)}
            for sill, shape in sorted(_terms(model[key]), key=lambda t: t[1] not in self.shapes):
                alike = [slot for slot in free if _sized(free[slot], length_of(shape)) == shape]
                if not alike:
                    raise InputError(
                        "The three models' structures may differ in sill and range, but not in "
                        f"type, angles or proportions, as those of {key!r} do: {model[key]}."
                    )
                del free[slot := min(alike, key=lambda at: free[at] != shape)]
                found |= {f"{part}_sill{slot}": sill, f"{part}_range{slot}": length_of(shape)}
        return found

    def tidied(self, model: Coregionalisation) -> dict[str, float]:
        """The settings of a valid model with three digits in each sill, and still valid."""
        found = self.settings(model)
        for name in self.sills:
            first, second, cross = (significant(found[f"{part}_{name}"], 3) for part in PARTS)
            if abs(cross) > (limit := math.sqrt(first * second)):
                step = 10.0 ** (math.floor(math.log10(limit or 1)) - 2)
                cross = math.copysign(significant(limit // step * step, 3), cross)
            found |= {f"first_{name}": first, f"second_{name}": second, f"cross_{name}": cross}
        return found


def shapes_of(*models: Model) -> tuple[Structure, ...]:
    """The structures of the model that has most, each with a sill of 1."""
    return tuple(shape for _, shape in max(map(_terms, models), key=len))


def length_of(shape: Structure) -> float:
    return shape.range.major if isinstance(shape.range, Ellipsoid) else shape.range


def _terms(model: Model) -> list[tuple[float, Structure]]:
    """Each structure's signed sill and its shape, the shortest first."""
    terms = [
        (sign * structure.sill, replace(structure, sill=1))
        for sign, part in zip((1, -1), model._signed, strict=True)
        for structure in part.structures
    ]
    return sorted(terms, key=lambda term: length_of(term[1]))


def _sized(shape: Structure, length: float) -> Structure:
    if not isinstance(reach := shape.range, Ellipsoid):
        return replace(shape, range=length)
    if length == reach.major:
        return shape
    others = (significant(radius * length / reach.major, 3) for radius in reach.radii[1:])
    angles = {"azimuth": reach.azimuth, "dip": reach.dip, "rake": reach.rake}
    return replace(shape, range=Ellipsoid(length, *others, **angles))
