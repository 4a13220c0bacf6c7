"""A variogram model as a set of controls, and back."""

from typing import Any

import numpy as np

from orelab.core.errors import InputError
from orelab.core.values import round_step, significant
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.teaching.framework.controls import Choice, Control, Slider
from orelab.variography.models import (
    Exponential,
    Gaussian,
    HoleEffect,
    Linear,
    Model,
    Spherical,
    nested,
)

_KINDS = {
    kind.__name__.lower(): kind for kind in (Spherical, Exponential, Gaussian, Linear, HoleEffect)
}
_RANGES = {"range": "Range along", "across": "Range across", "third": "Third range"}
_ANGLES = ("azimuth", "dip", "rake")


def orientation(model: Model) -> dict[str, float]:
    """The angles that the model's ellipsoids share, within the sliders' ends."""
    turns = {
        (e.azimuth % (180 if e.dimension == 2 else 360), e.dip, round((e.rake + 90) % 180 - 90, 9))
        for e in (structure.range for structure in model.structures)
        if isinstance(e, Ellipsoid)
    }
    if len(turns) > 1:
        raise InputError(
            f"The widget turns all structures together, so they need the same angles: {model}."
        )
    return dict(zip(_ANGLES, turns.pop() if turns else (0.0, 0.0, 0.0), strict=True))


def model_settings(model: Model, dimension: int, slots: list[int]) -> dict[str, Any]:
    """The settings of the nugget, and of the structure in each of these slots."""
    settings: dict[str, Any] = {"nugget": model.nugget}
    for slot, structure in zip(slots, model.structures, strict=True):
        reach = structure.range
        radii = reach.radii if isinstance(reach, Ellipsoid) else (reach,) * dimension
        settings |= {f"type{slot}": type(structure).__name__.lower(), f"sill{slot}": structure.sill}
        settings |= {f"{name}{slot}": radius for name, radius in zip(_RANGES, radii, strict=False)}
    return settings


def model_controls(
    model: Model, dimension: int, variance: float, lengths: tuple[float, float]
) -> list[dict[str, Control]]:
    """A group of controls for each structure, and two at least. The first has the nugget too."""
    step = round_step(top := max(2 * variance, 1.5 * model.sill), 1000)
    top, count = significant(np.ceil(top / step) * step, 10), len(model.structures)
    given = model_settings(model, dimension, list(range(1, count + 1)))
    radii = [*lengths, *(value for name, value in given.items() if name[:-1] in _RANGES)]
    low, high = 10 ** np.floor(np.log10(min(radii))), 10 ** np.ceil(np.log10(max(radii)))
    groups: list[dict[str, Control]] = [{"nugget": Slider("Nugget", model.nugget, 0, top, step)}]
    groups += [{} for _ in range(max(count, 2) - 1)]
    for slot, group in enumerate(groups, start=1):
        sill = given.get(f"sill{slot}", significant(variance / 5, 1))
        group[f"type{slot}"] = Choice("Type", given.get(f"type{slot}", "none"), (*_KINDS, "none"))
        group[f"sill{slot}"] = Slider("Partial sill", sill, 0, top, step)
        for name, label in list(_RANGES.items())[:dimension]:
            spare = min(significant(2 * given.get(f"{name}1", high / 20), 2), high)
            group[f"{name}{slot}"] = Slider(label, given.get(f"{name}{slot}", spare), low, high)
    return groups


def active_slots(settings: dict[str, Any]) -> list[int]:
    return [int(n[4:]) for n, kind in settings.items() if n.startswith("type") and kind != "none"]


def model_of(settings: dict[str, Any], always_ellipsoids: bool = False) -> Model:
    structures = []
    for slot in active_slots(settings):
        radii = [settings[f"{name}{slot}"] for name in _RANGES if f"{name}{slot}" in settings]
        shape = Ellipsoid(*radii, **{name: settings.get(name, 0) for name in _ANGLES})
        reach = shape if always_ellipsoids or len(set(radii)) > 1 else radii[0]
        structures.append(_KINDS[settings[f"type{slot}"]](settings[f"sill{slot}"], reach))
    if not settings["nugget"] and not any(structure.sill for structure in structures):
        raise InputError(
            "The model's total sill must be above zero. Raise Nugget, or the Partial sill of a "
            "structure whose Type is not none."
        )
    return nested(settings["nugget"], tuple(structures))
