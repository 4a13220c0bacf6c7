"""What the place and the hardness of a domain's boundaries do to an estimate."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from orelab.core.checks import require_type
from orelab.estimation import ByDomain, Kriging, Search, estimate
from orelab.geometry.targets import Points
from orelab.plots.common.style import BLUE, GRADES, GREY, INK, ORANGE, legend
from orelab.plots.spatial.tiles import Raster
from orelab.samples.drilling.drillholes import Drillholes
from orelab.teaching.deposits.prospect import Prospect
from orelab.teaching.framework.controls import Group, Slider
from orelab.teaching.framework.notices import remembered
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model, require_model

_WALLS = {"footwall": "shale", "hanging_wall": "basalt"}
_BAND, _REACH, _SCALE = 2, 14, Normalize(0, 6)
_SHAPING = ("footwall", "hanging_wall", "footwall_soft", "hanging_wall_soft")


class BoundaryWidget(Widget):
    """Move and soften the walls of a lode, and krige a section of its fresh rock.

    A wall is moved outwards from its true place, for the 2 m composites and the section alike.

    Parameters
    ----------
    prospect
        The `Prospect` whose lode is estimated.
    model
        A 3D variogram model of the gold, which serves every domain.
    search
        The `ol.Search` for each cell of the section.

    Examples
    --------
    >>> import orelab as ol
    >>> widget = BoundaryWidget(Prospect(), ol.Nugget(1) + ol.Spherical(2, 60), ol.Search(8))
    >>> widget.set(footwall=6).section.query("domain == 'lode'").rock.nunique()
    2
    """

    def __init__(self, prospect: Prospect, model: Model, search: Search) -> None:
        require_type(prospect, "prospect", Prospect, "a Prospect")
        require_type(search, "search", Search, "an ol.Search")
        require_model(model, 3)
        tables = prospect.collar, prospect.survey, prospect.assay, prospect.geology
        holes = Drillholes(*tables, dips="negative down")
        composites = holes.composite("au", 2, by="rock", residual="spread")
        located = prospect.truth(composites).assign(au=composites.au)
        self._samples, self._truth = (
            table.query("weathering == 'fresh'").reset_index(drop=True)
            for table in (located, prospect.section())
        )
        self._model, self._search = model, search
        self._estimated = remembered(self._estimate, 64)
        groups: dict[str, Group] = {
            "Footwall (sharp)": {
                "footwall": Slider("Move out (m)", 0, -4, 10, 1),
                "footwall_soft": Slider("Soft (m)", 0, 0, 10, 1),
            },
            "Hanging wall (gradual)": {
                "hanging_wall": Slider("Move out (m)", 0, -6, 12, 1),
                "hanging_wall_soft": Slider("Soft (m)", 0, 0, 10, 1),
            },
            "Mining": {"cutoff": Slider("Cut-off (g/t)", 1, 0.5, 3, 0.1)},
        }
        super().__init__(groups, (10, 3.9))

    @property
    def section(self) -> pd.DataFrame:
        """The prospect's true section, with the `domain` and `estimate` on show."""
        return self._estimated(*(self.settings[name] for name in _SHAPING)).copy()

    def _estimate(self, footwall: float, hanging_wall: float, *reaches: float) -> pd.DataFrame:
        def domains(table: pd.DataFrame) -> Any:
            outside = [table.footwall <= -footwall, table.hanging_wall <= -hanging_wall]
            return np.select(outside, list(_WALLS.values()), "lode")

        kriging = Kriging(self._model, self._search, positive_weights=True)
        walls = zip(_WALLS.values(), reaches, strict=True)
        soft = {pair: reach for host, reach in walls for pair in [(host, "lode"), ("lode", host)]}
        samples, cells = self._samples.assign(domain=domains(self._samples)), self._truth
        gold = ByDomain(dict.fromkeys(["lode", *_WALLS.values()], kriging), soft=soft)
        found = estimate(samples, "au", Points(cells), gold, domains=domains(cells))
        return cells.assign(domain=found.domain, estimate=found.estimate)

    def _lay_out(self, figure: Figure) -> None:
        self._raster = Raster(self._truth[["x", "z"]].to_numpy(), np.array([2.0, 2.0]))
        self._map = figure.add_axes((0.06, 0.13, 0.33, 0.77), title="Estimated section (synthetic)")
        left, right, bottom, top = self._raster.extent
        self._map.set(
            xlim=(left, right), ylim=(bottom, top), xlabel="x (m)", ylabel="Elevation (m)"
        )
        self._map.set_aspect("equal")
        bar = figure.add_axes((0.4, 0.13, 0.012, 0.77))
        figure.colorbar(ScalarMappable(_SCALE, GRADES), bar, label="Gold (g/t)")
        bar.set_yticks([0, 2, 4, 6], ["0", "2", "4", "≥ 6"])
        self._profiles = {}
        for wall, start in zip(_WALLS, (0.525, 0.775), strict=True):
            ax = self._profiles[wall] = figure.add_axes((start, 0.13, 0.215, 0.77))
            ax.set(xlim=(-_REACH, _REACH), ylim=(0, 6), xlabel="Distance into the lode (m)")
            ax.set_title(wall.replace("_", " ").capitalize())
            ax.plot(_profile(self._truth, wall, "au"), color=INK, lw=1.2, label="truth")
        self._profiles["footwall"].set_ylabel("Mean gold (g/t)")

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        cells = self._estimated(*(settings[name] for name in _SHAPING))
        self._raster.draw(self._map, cells.estimate.to_numpy(), GRADES, _SCALE)
        for wall, ax in self._profiles.items():
            ax.plot(_profile(cells, wall, "estimate"), "o", color=BLUE, ms=4, label="estimate")
            ax.axvline(at := -settings[wall], color=ORANGE, ls="--", lw=1.2, label="boundary")
            soft = settings[f"{wall}_soft"]
            ax.axvspan(at - soft, at + soft, color=GREY, alpha=0.2, lw=0)
            on_wall = cells[(cells[wall] - at).abs() < 0.35].sort_values("z")
            self._map.plot(on_wall.x, on_wall.z, color=ORANGE, lw=1.2)
        legend(self._profiles["hanging_wall"], "upper left")
        return _outcome(cells, settings["cutoff"])


def _profile(cells: pd.DataFrame, wall: str, value: str) -> pd.Series[float]:
    """Mean grades in bands along one wall, leaving out what lies beyond the other."""
    other = next(name for name in _WALLS if name != wall)
    near = cells[(cells[wall].abs() < _REACH) & (cells[other] > 0)]
    return near[value].groupby((near[wall] // _BAND + 0.5) * _BAND).mean()


def _outcome(cells: pd.DataFrame, cutoff: float) -> list[str]:
    mined, error = cells[cells.estimate >= cutoff], cells.estimate - cells.au
    overall = (
        f"Root mean squared error {(error**2).mean() ** 0.5:.2f} g/t. The estimated metal "
        f"is {100 * cells.estimate.sum() / cells.au.sum():.0f} % of the truth."
    )
    if mined.empty:
        return [overall, "No cell is estimated to reach the cut-off."]
    shale = (mined.rock == "shale").sum()
    best = (cells.au - cutoff).clip(lower=0).sum()
    return [
        overall,
        f"{len(mined):,} cells are mined, promising {mined.estimate.mean():.2f} g/t and giving "
        f"{mined.au.mean():.2f} g/t. Barren shale among them: {shale}.",
        f"The profit, if each cell costs the cut-off's worth of gold to treat, is "
        f"{100 * (mined.au - cutoff).sum() / best:.0f} % of what perfect knowledge would win.",
    ]
