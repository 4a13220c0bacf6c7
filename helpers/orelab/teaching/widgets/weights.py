"""One polygon at a time: its points, its samples and their kriging weights."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, expecting
from orelab.estimation import Explanation, SampleLists, Search, explain
from orelab.geometry.polygons import Polygons
from orelab.plots.common.style import BLUE, GREY, INK, with_unit
from orelab.plots.estimation.systems import draw_weights, weight_keys
from orelab.plots.spatial.maps import outline_path
from orelab.teaching.framework.controls import Choice, Group
from orelab.teaching.framework.numbers import rounded
from orelab.teaching.framework.picture import show_to_scale
from orelab.teaching.framework.shell import Widget
from orelab.variography.models import Model

_POINTS = ("4", "12", "50", "200", "800", "3200")


class WeightsWidget(Widget):
    """Pick a polygon, and see its points, its samples and their kriging weights.

    Parameters
    ----------
    samples
        A frame with `x`, `y` and the columns to krige.
    models
        A dict with a variogram model for each column on offer.
    polygons
        The `ol.Polygons` to choose from.
    search
        An `ol.Search`, or `ol.SampleLists` that name each polygon's samples. By default every
        sample is used.
    block
        The name of the polygon that is shown first. By default it is the first one.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.

    Examples
    --------
    >>> import orelab as ol
    >>> samples = pd.DataFrame({"x": [0, 20], "y": [5, 5], "au": [2.0, 6.0]})
    >>> stopes = ol.Polygons({"a": [(5, 0), (15, 0), (15, 10), (5, 10)]})
    >>> WeightsWidget(samples, {"au": ol.Spherical(1, 50)}, stopes).explanation.weights.round(2)
    array([0.5, 0.5])
    """

    def __init__(
        self,
        samples: pd.DataFrame,
        models: Mapping[str, Model],
        polygons: Polygons,
        search: Search | SampleLists | None = None,
        *,
        block: Any = None,
        length_unit: str = "m",
        title: str = "",
    ) -> None:
        require_type(models, "models", Mapping, "a dict of columns and their models")
        require_type(polygons, "polygons", Polygons, "ol.Polygons")
        if not models:
            raise InputError("models is empty: give a model for at least one column.")
        first = polygons.index[0] if block is None else block
        for value, model in models.items():  # Refuse bad input, and warn of bad rows, now.
            explain(samples, value, polygons, model, search, target=first)
        self._samples, self._models, self._search = samples.copy(), dict(models), search
        self._outlines = {str(name): (name, shape) for name, shape in polygons.outlines.items()}
        self._length_unit = length_unit
        target: Group = {
            "block": Choice("Block", str(first), tuple(self._outlines)),
            "points": Choice("Points, about", "200", _POINTS),
        }
        variable: Group = {"value": Choice("Column", next(iter(models)), tuple(models))}
        super().__init__({"Target": target, "Variable": variable}, (10, 4.0), title)

    @property
    def explanation(self) -> Explanation:
        """What `ol.explain` gives for the block on show."""
        return self._explained(self.settings)

    def _explained(self, settings: dict[str, Any]) -> Explanation:
        (name, shape), value, search = (
            self._outlines[settings["block"]],
            settings["value"],
            self._search,
        )
        target = Polygons({name: shape}, spacing=np.sqrt(shape.area / int(settings["points"])))
        if isinstance(search, SampleLists):
            search = SampleLists({name: search.lists.get(name, ())}, search.min_samples)
        # The constructor has warned of the samples, and the text gives the estimate or its status.
        with expecting(
            "samples left out", "samples merged", "negative estimates", "ill-conditioned"
        ):
            return explain(self._samples, value, target, self._models[value], search)

    def _lay_out(self, figure: Figure) -> None:
        x, y = (with_unit(axis, self._length_unit) for axis in "xy")
        self._map = figure.add_axes((0.07, 0.13, 0.55, 0.78), xlabel=x, ylabel=y)
        self._map.locator_params(nbins=5)
        self._stems = figure.add_axes((0.71, 0.13, 0.275, 0.78), xlabel=x, ylabel="Weight")
        self._stems.set_title("Weights (dotted: all equal)")
        self._stems.locator_params(nbins=4)
        self._stems.axhline(0, color=GREY, lw=0.8)
        figure.legend(handles=weight_keys(), loc="upper left", ncols=3, bbox_to_anchor=(0.06, 1))

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        why, shape = self._explained(settings), self._outlines[settings["block"]][1]
        for ring in outline_path(shape).to_polygons():
            self._map.plot(*np.transpose(ring), color=INK, lw=0.8, zorder=0.7)
        draw_weights(self._map, why)
        places = why.samples[["x", "y"]].to_numpy()
        show_to_scale(self._map, np.vstack([places, np.reshape(shape.bounds, (2, 2))]))
        counts = counted(len(places), "sample"), counted(len(why.points), "point")
        title = f"{settings['block']}: {', '.join(counts)}"
        if why.status != "ok":
            return [f"{title}. No estimate: {why.status}."]
        self._stems.vlines(places[:, 0], 0, why.weights, color=BLUE, lw=1)
        self._stems.axhline(1 / len(places), color=INK, ls=":", lw=1.2)
        margin, top = 0.05 * np.ptp(places[:, 0]) or 1, 1.1 * why.weights.max()
        self._stems.set_xlim(places[:, 0].min() - margin, places[:, 0].max() + margin)
        self._stems.set_ylim(min(1.1 * why.weights.min(), -0.03 * top), top)
        return [
            f"{title}. The heaviest sample has {100 * why.weights.max():.1f} % of the weight.",
            f"Kriged {settings['value']} {rounded(why.estimate, 4)}, with a variance of "
            f"{rounded(why.variance, 4)}. The plain mean is "
            f"{rounded(why.samples[settings['value']].mean(), 4)}.",
        ]
