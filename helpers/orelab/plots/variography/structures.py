"""A variogram model, and the structures that add up to it."""

from __future__ import annotations

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from orelab.core.checks import require_positive
from orelab.plots.common.style import COLOURS, GREY, INK, panels
from orelab.plots.common.text import shows_names
from orelab.plots.variography.variograms import frame_variogram
from orelab.variography.direction import Direction
from orelab.variography.models import Model, require_model


@shows_names
def nested_structures(
    model: Model,
    reach: float,
    direction: Direction | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "",
    length_unit: str = "m",
) -> Axes:
    """The nugget and each structure of a variogram model, as bands stacked up to its curve.

    Parameters
    ----------
    model
        The variogram model.
    reach
        The longest distance to draw.
    direction
        The `ol.Direction` to draw it along. By default an anisotropic model is averaged over all
        directions.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades. The axis shows its square.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> model = ol.Nugget(0.2) + ol.Spherical(0.8, 50)
    >>> ax = nested_structures(model, reach=80, ax=Figure().add_subplot())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['1: spherical', 'nugget']
    """
    require_model(model, getattr(model, "dimension", None) or 2)
    distance = np.linspace(1e-4, 1, 200) * require_positive(reach, "reach")
    curves = [structure.gamma(distance, direction) for structure in model.structures]
    ax = ax or panels(1)[0]
    top, band = np.full(len(distance), model.nugget), partial(ax.fill_between, alpha=0.45, lw=0)
    bands = [band(distance, top, color=GREY, label="nugget")] if model.nugget else []
    for number, (structure, curve) in enumerate(zip(model.structures, curves, strict=True)):
        name = type(structure).__name__.replace("HoleEffect", "hole effect")
        label = f"{number + 1}: {name if name == 'Gaussian' else name.lower()}"
        colour = COLOURS[number % len(COLOURS)]
        bands.append(band(distance, top, top + curve, color=colour, label=label))
        top = top + curve
    ax.plot(distance, top, color=INK)
    ax.legend(handles=bands[::-1], loc="upper left")
    frame_variogram(ax, unit, length_unit)
    ax.set(xlim=(0, reach), ylim=(0, 1.3 * max(model.sill, top.max())))
    return ax
