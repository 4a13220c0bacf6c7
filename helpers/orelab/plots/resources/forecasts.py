"""Forecasts of mining units: the anamorphosis behind them, and their errors."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns, require_type
from orelab.core.errors import InputError
from orelab.plots.common.style import COLOURS, INK, panels, plain, thousands, with_unit
from orelab.plots.common.text import shows_names
from orelab.samples.anamorphosis import Anamorphosis

_DASHES = ("-", "--", "-.", ":")


@shows_names
def anamorphosis(
    shape: Anamorphosis,
    variances: Mapping[str, float] | None = None,
    *,
    ax: Axes | None = None,
    unit: str = "g/t",
) -> Axes:
    """Grade against normal score, for the samples and for blocks of larger supports.

    Parameters
    ----------
    shape
        The `ol.Anamorphosis` of the samples.
    variances
        A dict of block variances by name. Each adds a curve, and the legend gives its support
        coefficient r. By default only the samples' curve is drawn.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis label.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = anamorphosis(Anamorphosis([1, 2, 3, 10]), {"units": 5}, ax=Figure().subplots())
    >>> samples, units = (line.get_ydata() for line in ax.lines)
    >>> bool(samples[0] < units[0] < units[-1] < samples[-1])
    True
    """
    require_type(shape, "shape", Anamorphosis, "an ol.Anamorphosis of the samples")
    require_type(variances, "variances", (Mapping, type(None)), "a dict of variances by name")
    supports = {"samples": 1.0}
    for name, variance in (variances or {}).items():
        r = shape.support_coefficient(variance)
        supports[f"{name}, r = {r:.2f}"] = r
    ax, scores = ax or panels(1)[0], np.linspace(-3, 3, 601)
    for (name, r), dashes in zip(supports.items(), cycle(_DASHES)):
        ax.plot(scores, shape.grades(scores, r), ls=dashes, label=plain(name))
    ax.set(xlabel="Normal score", ylabel=with_unit("Grade", unit), xlim=(-3, 3))
    ax.yaxis.set_major_formatter(thousands())
    ax.grid(alpha=0.25)
    ax.legend(loc="upper left")
    return ax


@shows_names
def recovery_errors(
    curves: Mapping[str, pd.DataFrame],
    truth: pd.DataFrame,
    *,
    axes: Sequence[Axes] | None = None,
    unit: str = "g/t",
) -> list[Axes]:
    """The errors of some grade-tonnage tables, in per cent of the true tonnes and grade.

    Curves that overlap in `grade_tonnage` come apart here.

    Parameters
    ----------
    curves
        A dict of grade-tonnage tables by name. All need the same cut-offs as the truth.
    truth
        The true grade-tonnage table. A cut-off at which it has no ore is left blank.
    axes
        Two axes, for the tonnes and the grade. By default a new figure is made.
    unit
        The unit of the cut-offs, for the axis labels.

    Returns
    -------
    A list of the two axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> truth = pd.DataFrame({"cutoff": [0, 1], "tonnes": [200, 100], "grade": [1.0, 2.0]})
    >>> forecast = {"panels": truth.assign(tonnes=[200, 125], grade=[1.0, 1.5])}
    >>> axes = recovery_errors(forecast, truth, axes=Figure().subplots(1, 2))
    >>> [ax.lines[1].get_ydata().tolist() for ax in axes]
    [[0.0, 25.0], [0.0, -25.0]]
    """
    if not isinstance(curves, Mapping) or not curves:
        raise InputError("curves must map a name to each grade-tonnage table.")
    if axes is not None and len(axes) != 2:
        raise InputError("axes must be two: one for tonnes and one for grade.")
    true = _by_cutoff(truth, "the truth")
    errors = {}
    for name, curve in curves.items():
        given = _by_cutoff(curve, f"the curve '{name}'")
        if len(given) != len(true) or not np.allclose(given.index, true.index):
            raise InputError(f"The curve '{name}' needs the same cut-offs as the truth.")
        errors[name] = 100 * (given.to_numpy() / true.where(true > 0) - 1)
    used = panels(2, height=3.4) if axes is None else list(axes)
    for ax, column in zip(used, ("tonnes", "grade"), strict=True):
        ax.axhline(0, color=INK, lw=0.8)
        for (name, error), colour, dashes in zip(errors.items(), cycle(COLOURS), cycle(_DASHES)):
            ax.plot(error.index, error[column], color=colour, ls=dashes, label=plain(name))
        ax.set(xlabel=with_unit("Cut-off", unit), ylabel=f"Error in {column} (%)")
        ax.margins(x=0)
        ax.grid(alpha=0.25)
    used[0].legend(loc="best")
    return used


def _by_cutoff(curve: pd.DataFrame, name: str) -> pd.DataFrame:
    require_columns(curve, ["cutoff", "tonnes", "grade"], name)
    return curve.set_index("cutoff")[["tonnes", "grade"]].sort_index()
