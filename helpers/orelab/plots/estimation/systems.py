"""One kriging system, seen from above."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from orelab.core.checks import require_type
from orelab.estimation import Explanation
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import BLUE, GREY, ORANGE, panels
from orelab.plots.common.text import shows_names

_SIGNS = {"positive weight": (BLUE, "o"), "negative weight": (ORANGE, "v")}


@shows_names
def weights(
    explanation: Explanation, *, ax: Axes | None = None, length_unit: str = "m", legend: bool = True
) -> Axes:
    """A plan of one target and its samples, with markers whose areas show the weights.

    The heaviest samples are labelled, as far as there is room. Samples in 3D are seen from above.

    Parameters
    ----------
    explanation
        A result of `ol.explain`.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    legend
        Whether to draw the key to the markers.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> import pandas as pd
    >>> line = pd.DataFrame({"x": [-10, 30], "y": 0, "au": [2.0, 6.0]})
    >>> why = ol.explain(line, "au", ol.Points(line[:1].assign(x=0)), ol.Spherical(1, 1e4))
    >>> [label.get_text() for label in weights(why, ax=Figure().add_subplot()).texts]
    ['0.75', '0.25']
    """
    require_type(explanation, "explanation", Explanation, "a result of ol.explain")
    ax = ax or panels(1, height=4.6, width=6.4)[0]
    draw_weights(ax, explanation)
    ax.margins(0.1)
    frame_map(ax, length_unit)
    if legend:
        ax.legend(handles=weight_keys(), loc="upper left", bbox_to_anchor=(1, 1))
    return ax


def weight_keys() -> list[Line2D]:
    looks = {"target": (GREY, "+"), **_SIGNS}
    return [
        Line2D([], [], color=c, marker=m, ms=7, lw=0, label=name) for name, (c, m) in looks.items()
    ]


def draw_weights(ax: Axes, explanation: Explanation) -> None:
    points, samples = explanation.points, explanation.samples
    size = np.clip(50 / np.sqrt(len(points)), 1, 6)
    size, width = (12, 2) if len(points) == 1 else (size, min(0.8, size / 3))
    ax.plot(points.x, points.y, "+", color=GREY, ms=size, mew=width, zorder=0.5)
    x, y, weight = samples.x.to_numpy(), samples.y.to_numpy(), np.nan_to_num(explanation.weights)
    weight = np.where(np.abs(weight) < 1e-9, 0, weight)  # Or rounding would choose a zero's sign.
    largest = 260 if len(x) <= 24 else 60
    areas = 6 + largest * np.abs(weight) / (np.abs(weight).max(initial=0) or 1)
    for rows, (colour, marker) in zip([weight >= 0, weight < 0], _SIGNS.values(), strict=True):
        ax.scatter(x[rows], y[rows], areas[rows], colour, marker=marker, lw=0.3, ec="white")
    span = max(np.ptp(np.r_[x, points.x]), 1.2 * np.ptp(np.r_[y, points.y]))
    labelled: list[int] = []
    for i in np.argsort(-np.abs(weight))[: 16 if len(x) <= 24 else 5]:
        crowded = (np.abs(x[labelled] - x[i]) < span / 10) & (
            np.abs(y[labelled] - y[i]) < span / 18
        )
        if abs(weight[i]) >= 0.005 and not crowded.any():
            labelled.append(i)
            text, above = f"{weight[i]:.2f}".replace("-", "−"), (0, np.sqrt(areas[i]) / 2 + 2)
            label = ax.annotate(text, (x[i], y[i]), above, textcoords="offset points", ha="center")
            label.set(size=9, path_effects=[withStroke(linewidth=3, foreground="white")])
