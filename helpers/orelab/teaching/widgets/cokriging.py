"""What a second variable adds, for any correlation and any density of its samples."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import Array
from orelab.core.errors import expecting
from orelab.estimation import Cokriging, estimate, krige
from orelab.geometry.targets import Blocks, Points
from orelab.plots.common.style import BLUE, GREEN, GREY, INK, ORANGE, legend
from orelab.simulation.fields import gaussian_field
from orelab.teaching.framework.controls import Choice, Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.shell import Widget
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model, Nugget, Spherical

_LENGTH, _RANGE, _NUGGET = 384, 60, 0.05
_DENSITIES = ("1", "2", "4", "8")


class CokrigingWidget(Widget):
    """Simple kriging and cokriging along a synthetic line, whose true grades are known.

    Both variables have a mean of 0 and the same variogram, with a sill of 1. The secondary is
    measured wherever the primary is, and the `density` control says how many times as often. The
    primary's truth stays the same as the controls move.

    Parameters
    ----------
    seed
        The seed of the random numbers that make the line.

    Examples
    --------
    >>> widget = CokrigingWidget()
    >>> round(widget.set(density=1).ratio, 6), widget.set(density=8).ratio < 1
    (1.0, True)
    """

    def __init__(self, seed: int = 0) -> None:
        line = Blocks((0, -0.5), 1, (_LENGTH + 1, 1))
        self._fields = gaussian_field(line, _model(1), 2, seed=seed).to_numpy().T
        self._places = pd.DataFrame({"x": np.arange(_LENGTH + 1.0), "y": 0.0})
        self._line, self._kriged = self._places, remembered(self._krige, 16)
        ground: Group = {"correlation": Slider("Correlation", 0.8, -0.95, 0.95, 0.05)}
        primary: Group = {"spacing": Choice("Spacing (m)", "32", ("16", "32", "64"))}
        secondary: Group = {"density": Choice("Per primary", "4", _DENSITIES)}
        groups = {"The ground": ground, "Primary samples": primary, "Secondary samples": secondary}
        super().__init__(groups, (10, 4.2))

    @property
    def line(self) -> pd.DataFrame:
        """At each metre: both true variables, both estimates and their variances."""
        return self._line.copy()

    @property
    def ratio(self) -> float:
        """The mean variance of cokriging over that of kriging."""
        return float(self._line.cokriging_variance.mean() / self._line.kriging_variance.mean())

    def _estimated(self, correlation: float, spacing: int, step: int) -> pd.DataFrame:
        primary, own = self._fields
        secondary = correlation * primary + np.sqrt(1 - correlation**2) * own
        line = self._places.assign(primary=primary, secondary=secondary)
        samples = line.assign(primary=line.primary.where(line.x % spacing == 0))[::step]
        cross = _model(abs(correlation)) if correlation else Nugget(0)
        model = Coregionalisation(
            {
                "primary": _model(1),
                "secondary": _model(1),
                ("primary", "secondary"): -cross if correlation < 0 else cross,
            }
        )
        means, targets = {"primary": 0, "secondary": 0}, Points(self._places)
        with expecting("negative estimates"):  # The mean is zero.
            both = estimate(
                samples, "primary", targets, Cokriging(model, constraint="none", mean=means)
            )
        alone = self._kriged(spacing)
        return line.assign(
            kriging=alone.estimate,
            cokriging=both.estimate,
            kriging_variance=alone.variance,
            cokriging_variance=both.variance,
        )

    def _krige(self, spacing: int) -> pd.DataFrame:
        samples = self._places.assign(primary=self._fields[0])[::spacing]
        with expecting("negative estimates"):  # The mean is zero.
            return krige(samples, "primary", Points(self._places), _model(1), mean=0)

    def _lay_out(self, figure: Figure) -> None:
        reach = 1.1 * np.hypot(*self._fields).max()  # No correlation takes the secondary further.
        self._top = figure.add_axes((0.06, 0.44, 0.62, 0.48), title="A synthetic line")
        low, high = self._fields[0].min(), self._fields[0].max()
        self._top.set(ylabel="Primary", xlim=(0, _LENGTH), ylim=(low - 0.3, high + 1))
        self._top.tick_params(labelbottom=False)
        self._low = figure.add_axes((0.06, 0.12, 0.62, 0.27), xlabel="Distance (m)")
        self._low.set(ylabel="Secondary", xlim=(0, _LENGTH), ylim=(-reach, reach))
        self._gain = ax = figure.add_axes((0.76, 0.12, 0.225, 0.8), title="What is left")
        ax.set(xlabel="Correlation", ylabel="Cokriging variance / kriging variance")
        ax.set(xlim=(-1, 1), ylim=(0, 1.05))
        ax.grid(alpha=0.25)

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        correlation, spacing = settings["correlation"], int(settings["spacing"])
        step = spacing // int(settings["density"])
        self._line = line = self._estimated(correlation, spacing, step)
        self._top.plot(line.x, line.primary, color=GREY, lw=0.8, label="truth")
        self._top.plot(line.x, line.kriging, color=ORANGE, ls="--", lw=1.6, label="kriging")
        self._top.plot(line.x, line.cokriging, color=BLUE, lw=1.6, label="cokriging")
        self._top.plot(line.x[::spacing], line.primary[::spacing], "o", color=INK, label="samples")
        legend(self._top, "upper right", ncols=4)
        self._low.plot(line.x[::step], line.secondary[::step], "o-", color=GREEN, ms=3, lw=0.5)
        # With variograms in proportion, the share ρ² of the error is that of the denser samples.
        floor = self._kriged(step).variance.mean() / line.kriging_variance.mean()
        correlations: Array = np.linspace(-1, 1, 81)
        self._gain.plot(correlations, 1 - correlations**2 * (1 - floor), color=BLUE, lw=1.6)
        self._gain.plot(correlation, self.ratio, "o", color=INK, ms=8)
        alone, both = (
            np.sqrt(np.mean((line[name] - line.primary) ** 2)) for name in ("kriging", "cokriging")
        )
        return [
            f"The cokriging variance is {100 * self.ratio:.0f} % of the kriging variance.",
            f"Root mean squared error on this one line: kriging {alone:.2f}, cokriging {both:.2f}.",
        ]


def _model(sill: float) -> Model:
    return Nugget(_NUGGET * sill) + Spherical((1 - _NUGGET) * sill, _RANGE)
