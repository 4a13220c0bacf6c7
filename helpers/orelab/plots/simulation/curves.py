"""The spread of the realisations' grade-tonnage curves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import either, require_columns, require_probability
from orelab.core.errors import InputError
from orelab.plots.common.style import BLUE
from orelab.plots.common.text import shows_names
from orelab.plots.resources.curves import grade_tonnage
from orelab.resources.outcomes import central_range


@shows_names
def grade_tonnage_fan(
    curves: pd.DataFrame,
    others: Mapping[str, pd.DataFrame] | None = None,
    *,
    coverage: float | None = None,
    axes: Sequence[Axes] | None = None,
    unit: str = "g/t",
    confidence: float | None = None,
) -> list[Axes]:
    """The median of the realisations' grade-tonnage curves, in a band that shows their spread.

    The curve of grade stops at the first cut-off that leaves some realisation with no ore.

    Parameters
    ----------
    curves
        A result of `ol.grade_tonnage_by_realisation`.
    others
        A dict of single curves by name, such as the kriged model's, to draw as well.
    coverage
        The older name of `confidence`.
    axes
        Two axes, for the tonnes and the grade. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.
    confidence
        The probability that the band should hold, between 0 and 1. By default it is 0.9.

    Returns
    -------
    A list of the two axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> curves = ol.grade_tonnage_by_realisation(pd.DataFrame([[1, 3, 5]]), 100, [0, 2, 4])
    >>> grade_tonnage_fan(curves, axes=Figure().subplots(1, 2))[0].lines[0].get_ydata()
    array([100., 100.,   0.])
    """
    require_columns(curves, ["realisation", "cutoff", "tonnes", "grade"], "the curves")
    given = either("confidence", confidence, "coverage", coverage, 0.9)
    share = require_probability(given, "confidence" if coverage is None else "coverage")
    if curves.realisation.nunique() < 2:
        raise InputError("A fan needs two realisations or more. For one, use grade_tonnage.")
    wide = curves.drop_duplicates(["realisation", "cutoff"]).set_index(["cutoff", "realisation"])
    tables = {name: wide[name].unstack() for name in ("tonnes", "grade")}
    middle = pd.DataFrame({name: t.median(axis=1, skipna=False) for name, t in tables.items()})
    named = {"simulated: median": middle.reset_index(), **(others or {})}
    drawn = grade_tonnage(named, axes=axes, unit=unit)
    for ax, table in zip(drawn, tables.values(), strict=True):
        lower, upper = central_range(table.to_numpy(np.float64), share)
        label = f"simulated: {100 * share:.4g} % range"
        ax.fill_between(table.index, lower, upper, color=BLUE, alpha=0.25, lw=0, label=label)
        ax.set_ylim(top=1.05 * max(ax.dataLim.y1, 0) or 1)
    drawn[0].legend(loc="upper right")
    return drawn
