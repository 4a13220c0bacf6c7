"""A few samples round a point: move them, change the model, and watch the weights."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.errors import expecting
from orelab.estimation import correct_weights, estimation_variance, kriging_weights
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.targets import Points
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Exponential, Gaussian, Model, Nugget, Spherical

_OTHERS = {
    "all round": [(-20, 0), (0, -20), (-24, 26), (-26, -26), (26, -28)],
    "a cluster": [(-20, 0), (-22, 6), (-22, -6), (-27, 3), (-27, -3)],
    "a drillhole": [(-15, -20), (-15, -10), (-15, 0), (-15, 10), (-15, 20)],
    "none": [],
}
_SHAPES = {"spherical": Spherical, "exponential": Exponential, "Gaussian": Gaussian}
_METHODS = ("ordinary", "simple", "ordinary, solved again", "ordinary, Deutsch's rule")
_TARGET, _NAMES = Points(pd.DataFrame({"x": [0], "y": [0]})), [*"ABCDEFG"]
_GRADE, _EDGE = 2.0, 52  # The mean, and every grade but A's; and the half width of the plan.


class _Kriged(NamedTuple):
    samples: pd.DataFrame
    variance: float


class KrigingWidget(Widget):
    """Krige the point (0, 0) from invented samples, of which A and B can be moved.

    The total sill is 1. Every grade but A's is 2 g/t, which is also simple kriging's mean.

    >>> widget = KrigingWidget().set(others="none", b_x=-20, b_y=0)
    >>> widget.samples.weight.round(2).to_dict()
    {'A': 0.5, 'B': 0.5}
    """

    def __init__(self) -> None:
        samples: Group = {
            "a_x": Slider("A, east", 20, -45, 45, 1),
            "a_y": Slider("A, north", 0, -45, 45, 1),
            "b_x": Slider("B, east", 0, -45, 45, 1),
            "b_y": Slider("B, north", 20, -45, 45, 1),
        }
        model: Group = {
            "shape": Choice("Structure", "spherical", tuple(_SHAPES)),
            "nugget": Slider("Nugget share", 0.1, 0, 1, 0.01),
            "north": Slider("Range north", 80, 5, 200, 1),
            "east": Slider("Range east", 80, 5, 200, 1),
        }
        rest: Group = {
            "others": Choice("The others", "all round", tuple(_OTHERS)),
            "method": Choice("Kriging", "ordinary", _METHODS),
            "grade": Slider("Grade of A", 5, 0, 100, 1),
        }
        super().__init__({"Move (m)": samples, "Model": model, "Estimate": rest}, (10, 3.8))

    @property
    def model(self) -> Model:
        """The model that the controls show now."""
        return _model_of(self.settings)

    @property
    def samples(self) -> pd.DataFrame:
        """The samples on show, with `x`, `y`, `grade` and `weight`."""
        return _kriged(self.settings).samples

    @property
    def variance(self) -> float:
        """The estimation variance of the weights on show."""
        return _kriged(self.settings).variance

    def _lay_out(self, figure: Figure) -> None:
        self._plan = figure.add_axes((0.07, 0.13, 0.3, 0.79), xlabel="x (m)", ylabel="y (m)")
        self._plan.set(xlim=(-_EDGE, _EDGE), ylim=(-_EDGE, _EDGE), aspect="equal")
        self._plan.set_title("Synthetic samples (dashed: half the range)")
        self._plan.plot(0, 0, "+", color=INK, ms=12, mew=2)
        self._bars = figure.add_axes((0.48, 0.13, 0.505, 0.79), ylabel="Weight", xlim=(-0.6, 7.6))
        self._bars.set_title("Weights (blue: positive; orange: negative)")
        self._bars.set_xticks(range(8), [*_NAMES, "mean"])
        self._bars.axhline(0, color=GREY, lw=0.8)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        samples, variance = _kriged(settings)
        self._draw_plan(samples, settings)
        if np.isnan(variance):
            return ["No estimate: the model is too smooth for samples so close. Add a nugget."]
        rest = 1 - samples.weight.sum()
        self._draw_bars(dict(enumerate(samples.weight)) | {7: rest})
        estimate, negative = (
            samples.weight @ samples.grade + rest * _GRADE,
            samples.weight.clip(upper=0),
        )
        return [
            f"Estimate {_signed(estimate)} g/t, with A at {settings['grade']:g} g/t and the other "
            f"samples at {_GRADE:g}.",
            f"Estimation variance {variance:.3f} of the sill. Negative weights add up to "
            f"{_signed(negative.sum())}.",
        ]

    def _draw_plan(self, samples: pd.DataFrame, settings: dict[str, Any]) -> None:
        turn, weights = np.linspace(0, 2 * np.pi, 90), samples.weight.fillna(0).to_numpy()
        ring = settings["east"] / 2 * np.sin(turn), settings["north"] / 2 * np.cos(turn)
        self._plan.plot(*ring, color=GREY, ls="--", lw=1)
        areas = 14 + 420 * np.abs(weights).clip(0, 1)
        self._plan.scatter(samples.x, samples.y, areas, _colours(weights), lw=0.4, ec="white")
        for name, x, y, area in zip(samples.index, samples.x, samples.y, areas, strict=True):
            side = (np.sqrt(area) / 2 + 6) * (1 if x >= 0 or (x > -25 and abs(y) < 1) else -1)
            self._plan.annotate(
                name, (x, y), (side, 0), textcoords="offset points", ha="center", va="center"
            )

    def _draw_bars(self, weights: dict[int, float]) -> None:
        heights = np.array(list(weights.values()))
        self._bars.vlines(list(weights), 0, heights, _colours(heights), lw=26)
        for at, weight in weights.items():
            above = (at, max(weight, 0)), (0, 3)
            self._bars.annotate(_signed(weight), *above, textcoords="offset points", ha="center")
        # Limits move in steps, which keeps the axes still and the drawing fast.
        top = np.ceil(2 * heights.max() + 0.1) / 2
        self._bars.set_ylim(min(-0.2, np.floor(5 * heights.min()) / 5), top + 0.1)


def _model_of(settings: dict[str, Any]) -> Model:
    north, east, nugget = settings["north"], settings["east"], settings["nugget"]
    reach = north if north == east else Ellipsoid(north, east)
    return Nugget(nugget) + _SHAPES[settings["shape"]](round(1 - nugget, 10), reach)


def _kriged(settings: dict[str, Any]) -> _Kriged:
    moved = [(settings[f"{name}_x"], settings[f"{name}_y"]) for name in "ab"]
    places, method = moved + _OTHERS[settings["others"]], settings["method"]
    samples = pd.DataFrame(places, _NAMES[: len(places)], ["x", "y"], float).assign(grade=_GRADE)
    samples.loc["A", "grade"], model = settings["grade"], _model_of(settings)
    mean, again = _GRADE if method == "simple" else None, method.endswith("again")
    # The picture and its text show each of these.
    with expecting("samples merged", "negative estimates", "ill-conditioned"):
        weights = kriging_weights(
            samples, "grade", _TARGET, model, mean=mean, positive_weights=again
        )
    if method.endswith("rule"):
        weights = correct_weights(samples, weights, _TARGET, model)
    variance = estimation_variance(samples, weights, _TARGET, model, known_mean=True)
    return _Kriged(samples.assign(weight=weights.iloc[0]), float(variance.iloc[0]))


def _colours(weights: Any) -> list[str]:
    return [ORANGE if weight < -1e-9 else BLUE for weight in weights]


def _signed(number: float) -> str:
    return f"{round(number, 2) + 0:.2f}".replace("-", "−")
