"""Grade-tonnage curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns
from orelab.core.errors import InputError
from orelab.plots.common.style import COLOURS, GRADES, panels, plain, thousands, with_unit
from orelab.plots.common.text import shows_names

_DASHES = ("-", "--", "-.", ":")


@shows_names
def grade_tonnage(
    curves: pd.DataFrame | Mapping[str, pd.DataFrame],
    *,
    axes: Sequence[Axes] | None = None,
    unit: str = "g/t",
) -> list[Axes]:
    """Grade-tonnage curves: the tonnes above each cut-off, and their mean grade.

    Parameters
    ----------
    curves
        A result of `ol.grade_tonnage`, a dict of such results by name, or a family of curves from
        `ol.grade_tonnage_by_confidence`.
    axes
        Two axes, for the tonnes and the grade. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    A list of the two axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> curve = ol.grade_tonnage([1, 2, 6], tonnes=100, cutoffs=[0, 2])
    >>> axes = grade_tonnage(curve, axes=Figure().subplots(1, 2))
    >>> [ax.lines[0].get_ydata().tolist() for ax in axes]
    [[300.0, 200.0], [3.0, 4.0]]
    """
    family = isinstance(curves, pd.DataFrame) and "confidence" in curves.columns
    if not isinstance(curves, pd.DataFrame):
        named = dict(curves)
    elif family:
        named = {f"{100 * c.confidence.iloc[0]:.4g} %": c for _, c in curves.groupby("confidence")}
    else:
        named = {"": curves}
    if axes is not None and len(axes) != 2:
        raise InputError("axes must be two: one for tonnes and one for grade.")
    tonnes, grade = panels(2) if axes is None else axes
    shades = GRADES(np.linspace(0.85, 0, len(named)))
    for number, (name, curve) in enumerate(named.items()):
        require_columns(curve, ["cutoff", "tonnes", "grade"], "the curve")
        rows = curve.sort_values("cutoff")
        colour = shades[number] if family else COLOURS[number % len(COLOURS)]
        dashes = "-" if family else _DASHES[number % len(_DASHES)]
        for ax, column in [(tonnes, rows.tonnes), (grade, rows.grade)]:
            ax.plot(rows.cutoff, column, color=colour, ls=dashes, label=plain(name))
    labels = ["Tonnes above cut-off", with_unit("Mean grade above cut-off", unit)]
    for ax, label in zip((tonnes, grade), labels, strict=True):
        ax.set(
            xlabel=with_unit("Cut-off", unit),
            ylabel=label,
            xlim=tuple(tonnes.dataLim.intervalx) if tonnes.dataLim.width else None,
        )
        ax.set_ylim(min(0, ax.dataLim.y0), 1.05 * max(ax.dataLim.y1, 0) or 1)
        ax.grid(alpha=0.25)
        ax.yaxis.set_major_formatter(thousands())
    if any(named):
        tonnes.legend(loc="upper right", title="Confidence" if family else None)
    return [tonnes, grade]
