"""Results of reference materials and blanks, in the order in which they were assayed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    require_array,
    require_choice,
    require_number,
    require_positive,
    require_probability,
    require_weighted,
)
from orelab.core.errors import expecting
from orelab.plots.common.style import BLUE, GREEN, GREY, INK, ORANGE, panels, plain, with_unit
from orelab.plots.common.text import shows_names
from orelab.samples.control import blank_summary, run_rules

_REACH = 5  # Standard deviations on show. One swapped sample must not flatten all the others.


@shows_names
def run_chart(
    results: ArrayLike, *, ax: Axes | None = None, label: str = "Result", limit: float | None = None
) -> Axes:
    """Results in the order in which they were assayed, with a ring round those above a limit.

    Parameters
    ----------
    results
        The assays, in order. They are numbered from 1, unless they are a Series with a named,
        rising index, such as dates.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the vertical axis.
    limit
        The highest acceptable result, to mark with a line. By default there is none.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = run_chart([0.01, 0.2, 0.02], limit=0.05, ax=Figure().subplots())
    >>> ax.lines[-1].get_xydata().tolist()  # The rings.
    [[2.0, 0.2]]
    """
    values = require_weighted(results, None, "results")[0]
    ax = ax or panels(1, height=3, width=8)[0]
    order = _draw_run(ax, results, values, label)
    if limit is not None:
        ax.axhline(require_number(limit, "limit"), color=ORANGE, lw=1)
        _ring(ax, order[values > limit], values[values > limit])
    return ax


@shows_names
def control_chart(
    results: ArrayLike,
    expected: float,
    deviation: float,
    *,
    ax: Axes | None = None,
    label: str = "Result",
    rules: Sequence[str] | None = None,
    tolerance: float | None = None,
) -> Axes:
    """A control chart of a reference material, with a ring round each result that gives an alarm.

    Lines mark 2 and 3 standard deviations on each side of the expected value. A result off the
    chart is a triangle on its edge.

    Parameters
    ----------
    results
        The assays, in order, as for `run_chart`.
    expected, deviation
        The material's certified value and its standard deviation.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the vertical axis.
    rules
        The names of the columns of `ol.run_rules` that give an alarm. By default all of them do.
    tolerance
        A fraction of the expected value, such as 0.1, to mark with a dotted line on each side.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = control_chart([10, 12.5, 9, 40], 10, 1, rules=["1 beyond 3"], ax=Figure().subplots())
    >>> ax.lines[-1].get_xydata().tolist()  # One ring, round the fourth result, on the edge.
    [[4.0, 15.0]]
    """
    alarms = run_rules(results, expected, deviation)
    every = alarms.columns.tolist()
    chosen = every if rules is None else [rules] if isinstance(rules, str) else list(rules)
    for rule in chosen:
        require_choice(rule, "A rule", every)
    margin = 0 if tolerance is None else require_probability(tolerance, "tolerance") * abs(expected)
    reach = max(_REACH * deviation, 1.2 * margin)
    values = require_array(results, "results")
    shown = np.clip(values, expected - reach, expected + reach)
    ax = ax or panels(1, height=3, width=8)[0]
    ax.axhspan(expected - deviation, expected + deviation, color="#EEEEEE", lw=0, zorder=0)
    ax.axhline(expected, color=INK, lw=1)
    for side, marker in [(1, "^"), (-1, "v")]:
        ax.axhline(expected + 2 * side * deviation, color=GREY, ls="--", lw=1)
        ax.axhline(expected + 3 * side * deviation, color=ORANGE, lw=1)
        if margin:
            ax.axhline(expected + side * margin, color=GREEN, ls=":", lw=1.5)
        off = side * (values - expected) > reach
        ax.plot(_order(results)[off], shown[off], marker, color=INK, ms=7, zorder=4)
    order, rung = _draw_run(ax, results, shown, label), alarms[chosen].any(axis=1).to_numpy()
    _ring(ax, order[rung], shown[rung])
    ax.set_ylim(expected - 1.12 * reach, expected + 1.12 * reach)
    return ax


@shows_names
def carry_over(
    results: ArrayLike, limit: float, previous: ArrayLike, *, ax: Axes | None = None, unit: str = ""
) -> Axes:
    """Each blank against the sample prepared just before it, with the line of `ol.blank_summary`.

    The line's slope is the share of a sample that is carried into the next.

    Parameters
    ----------
    results
        The assays of the blanks.
    limit
        The highest acceptable result for a blank.
    previous
        The grade of the sample before each blank. A blank that lacks either grade is not drawn.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = carry_over([0.01, 0.11, 0.02], 0.05, [0, 10, 1], ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['limit', 'carry-over 1.00 %']
    """
    with expecting("samples left out"):  # A blank needs both grades to have a dot.
        slope = blank_summary(results, limit, previous)["carry_over"]
    points = np.array([require_array(previous, "previous"), require_array(results, "results")])
    before, blanks = points[:, ~np.isnan(points).any(axis=0)]
    ends = np.array([before.min(), before.max()])
    ax = ax or panels(1)[0]
    ax.axhline(require_positive(limit, "limit"), color=ORANGE, lw=1, label="limit")
    line = blanks.mean() + slope * (ends - before.mean())
    ax.plot(ends, line, color=INK, lw=1, label=f"carry-over {100 * slope:.2f} %")
    ax.plot(before, blanks, "o", color=BLUE, ms=4)
    ax.set(xlabel=with_unit("Sample before the blank", unit), ylabel=with_unit("Blank", unit))
    ax.legend(loc="upper left")
    return ax


def _order(results: ArrayLike) -> pd.Index[int]:
    if isinstance(results, pd.Series):
        index = results.index
        if index.name and index.dtype.kind in "iufM" and index.is_monotonic_increasing:
            return index
    return pd.RangeIndex(1, np.size(results) + 1, name="order of assay")


def _draw_run(ax: Axes, results: ArrayLike, heights: Array, label: str) -> pd.Index[int]:
    order = _order(results)
    ax.plot(order, heights, "o-", color=BLUE, lw=0.8, ms=3.5, zorder=3)
    ax.set(xlabel=plain(str(order.name).capitalize()), ylabel=label)
    return order


def _ring(ax: Axes, order: ArrayLike, heights: Array) -> None:
    ax.plot(order, heights, "o", mfc="none", mec=ORANGE, mew=1.3, ms=9, zorder=5, label="alarm")
