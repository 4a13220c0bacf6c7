"""One kriging system, seen from above."""

import numpy as np
from matplotlib.axes import Axes

from orelab.core.checks import require_type
from orelab.estimation.explanation import Explanation
from orelab.plots.maps import frame_map
from orelab.plots.style import BLUE, GREY, ORANGE, panels

_MAX_LABELS = 16


def weights(explanation: Explanation, *, ax: Axes | None = None, length_unit: str = "m") -> Axes:
    """The target's points and its samples, whose areas show their weights.

    The heaviest samples are labelled, as far as there is room.
    """
    require_type(explanation, "explanation", Explanation, "a result of ol.explain")
    ax = ax or panels(1, height=4.6, width=6.4)[0]
    points, samples = explanation.points, explanation.samples
    size = np.clip(40 / np.sqrt(len(points)), 1.5, 6)
    ax.plot(points.x, points.y, "+", color=GREY, ms=size, mew=0.8, label="target")
    x, y, weight = samples.x.to_numpy(), samples.y.to_numpy(), np.nan_to_num(explanation.weights)
    areas = 6 + 260 * np.abs(weight) / (np.abs(weight).max(initial=0) or 1)
    signs = {
        "positive weight": (weight >= 0, BLUE, "o"),
        "negative weight": (weight < 0, ORANGE, "v"),
    }
    for name, (rows, colour, marker) in signs.items():
        if rows.any():
            ax.scatter(x[rows], y[rows], areas[rows], colour, marker=marker, lw=0, label=name)
    span = max(np.ptp(np.r_[x, points.x]), np.ptp(np.r_[y, points.y]))
    labelled: list[int] = []
    for i in np.argsort(-np.abs(weight))[:_MAX_LABELS]:
        crowded = (np.abs(x[labelled] - x[i]) < span / 9) & (np.abs(y[labelled] - y[i]) < span / 16)
        if abs(weight[i]) >= 0.005 and not crowded.any():
            labelled.append(i)
            text, above = f"{weight[i]:.2f}".replace("-", "−"), (0, np.sqrt(areas[i]) / 2 + 2)
            ax.annotate(text, (x[i], y[i]), above, textcoords="offset points", ha="center", size=9)
    ax.margins(0.1)
    frame_map(ax, length_unit)
    key = ax.legend(loc="upper left", bbox_to_anchor=(1, 1))
    for handle in key.legend_handles[1:]:
        handle.set(sizes=[40])  # type: ignore[union-attr]
    return ax
