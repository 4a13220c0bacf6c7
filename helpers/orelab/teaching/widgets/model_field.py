"""Ground that obeys a variogram model, and changes with it."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from scipy import fft

from orelab.core.arrays import Array
from orelab.geometry.ellipsoid import Ellipsoid, reducer
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import BLUE, GRADES, ORANGE, legend
from orelab.plots.variography.variograms import frame_variogram
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.shell import Widget
from orelab.variography.direction import Direction
from orelab.variography.models import (
    Exponential,
    Gaussian,
    HoleEffect,
    Model,
    Spherical,
    Structure,
    all_directions,
    nested,
)

_SHAPES = {
    "spherical": Spherical,
    "exponential": Exponential,
    "Gaussian": Gaussian,
    "hole effect": HoleEffect,
}
_CELL, _COUNT, _PADDED = 2, 150, 256  # The padding is longer than any range on offer.
_SIDE, _SHORT, _ENDLESS = _CELL * _COUNT, 12, 1e6
_STEPS = np.r_[1, 2, 3:50:3]  # The experimental variogram's lags, in cells.


class ModelFieldWidget(Widget):
    """A synthetic Gaussian field, 300 m square, beside its model and its own variograms.

    The random numbers stay the same while the model changes, so what moves is the model's doing.

    >>> ModelFieldWidget().set(nugget=0.2, east=20).model
    Nugget(0.2) + Spherical(1, Ellipsoid(50, 20))
    """

    def __init__(self) -> None:
        main: Group = {
            "shape": Choice("Shape", "spherical", tuple(_SHAPES)),
            "north": Slider("Range north", 50, 10, 120, 1),
            "east": Slider("Range east", 50, 10, 120, 1),
        }
        added: Group = {
            "nugget": Slider("Nugget", 0, 0, 1, 0.01),
            "short": Slider(f"Short ({_SHORT} m)", 0, 0, 1, 0.01),
            "zonal": Slider("Zonal, east", 0, 0, 1, 0.01),
        }
        ground: Group = {
            "trend": Slider("Trend, east", 0, 0, 2, 0.05),
            "seed": Slider("Deposit", 1, 1, 20, 1),
        }
        groups = {"Main structure (sill 1)": main, "Sills to add": added, "Ground": ground}
        super().__init__(groups, (10, 3.9))

    @property
    def model(self) -> Model:
        """The model that the controls show now. The trend, in units per 100 m, is no part of it."""
        return _model_of(self.settings)

    @property
    def field(self) -> pd.DataFrame:
        """The `x`, `y` and `value` of every cell on show."""
        cells = Blocks((0, 0), _CELL, _COUNT).to_frame()
        return cells.assign(value=_field_of(self.settings).ravel())

    def _lay_out(self, figure: Figure) -> None:
        self._map, self._scale = figure.add_axes((0.06, 0.13, 0.31, 0.79)), Normalize(-3, 3)
        self._map.set(xlim=(0, _SIDE), ylim=(0, _SIDE), title="A synthetic field")
        frame_map(self._map, "m")
        colours = ScalarMappable(self._scale, GRADES)
        colour_bar(self._map, colours, "Value less the mean", np.array([-4.0, 4.0]))
        self._curves = figure.add_axes((0.54, 0.13, 0.445, 0.79), xlim=(0, 100))
        self._curves.set_title("Lines: the model. Points: measured on the field")
        frame_variogram(self._curves, "", "m")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        model, field = _model_of(settings), _field_of(settings)
        shown = {"extent": (0, _SIDE, 0, _SIDE), "origin": "lower", "interpolation": "nearest"}
        self._map.imshow(field, GRADES, self._scale, **shown)  # type: ignore[arg-type]
        distance, highest = np.linspace(0.01, 100, 150), 1.22 * model.sill
        looks = [("north", 0, field, BLUE, "o", "-"), ("east", 90, field.T, ORANGE, "s", "--")]
        for name, azimuth, rows, colour, marker, line in looks:
            gamma = [np.mean((rows[step:] - rows[:-step]) ** 2) / 2 for step in _STEPS]
            self._curves.plot(distance, model.gamma(distance, Direction(azimuth)), line, c=colour)
            self._curves.plot(_CELL * _STEPS, gamma, marker, color=colour, ms=4, label=name)
            highest = max(highest, *gamma)
        self._curves.set_ylim(0, np.ceil(highest + 0.4) - 0.3)
        legend(self._curves, "lower right")
        return [
            f"{model}"
            + f", and a trend of {settings['trend']:g} per 100 m" * bool(settings["trend"]),
            f"The model's sill is {model.sill:.2f}. This field's variance is {field.var():.2f}.",
        ]


def _structures(settings: dict[str, Any]) -> tuple[Structure, ...]:
    north, east = settings["north"], settings["east"]
    return (
        Spherical(settings["short"], _SHORT),
        _SHAPES[settings["shape"]](1, north if north == east else Ellipsoid(north, east)),
        Spherical(settings["zonal"], Ellipsoid(_ENDLESS, east)),
    )


def _model_of(settings: dict[str, Any]) -> Model:
    return nested(settings["nugget"], tuple(s for s in _structures(settings) if s.sill))


def _field_of(settings: dict[str, Any]) -> Array:
    """Rows run north. Each part has random numbers of its own, so it leaves the others alone."""
    noise, *others = np.random.default_rng(int(settings["seed"])).spawn(4)
    field = np.sqrt(settings["nugget"]) * noise.standard_normal((_COUNT, _COUNT))
    for structure, random in zip(_structures(settings), others, strict=True):
        if structure.sill:
            field += (_waves if isinstance(structure, HoleEffect) else _filtered)(structure, random)
    return np.asarray(
        field + settings["trend"] * (np.arange(_COUNT) - (_COUNT - 1) / 2) * _CELL / 100
    )


def _filtered(structure: Structure, random: np.random.Generator) -> Array:
    """White noise given the structure's spectrum, on a padded grid that never changes its size."""
    lags = fft.fftfreq(_PADDED, 1 / (_PADDED * _CELL))
    spectrum = fft.rfft2(structure.covariance_at(np.stack(np.meshgrid(lags, lags), axis=-1))).real
    noise = fft.rfft2(random.standard_normal((_PADDED, _PADDED)))
    return np.asarray(fft.irfft2(np.sqrt(spectrum.clip(0)) * noise)[:_COUNT, :_COUNT])


def _waves(structure: Structure, random: np.random.Generator) -> Array:
    """A hole effect dies away too slowly for any padding, but is a sum of waves of one length."""
    east, north, _ = np.pi * (all_directions(3)[:, :2] @ reducer(structure.range)[:2]).T
    amplitudes = (
        random.standard_normal((len(east), 2)) @ [1, 1j] * np.sqrt(structure.sill / len(east))
    )
    places = 1j * _CELL * np.arange(_COUNT)
    return np.asarray(
        (np.exp(np.outer(places, north)) * amplitudes @ np.exp(np.outer(east, places))).real
    )
