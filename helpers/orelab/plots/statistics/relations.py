"""Variables against each other: every pair at once, or one pair with its fitted line."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from orelab.core.checks import either, require_type
from orelab.core.errors import InputError
from orelab.core.labels import Weights
from orelab.plots.common.codes import code_name
from orelab.plots.common.style import BLUE, COLOURS, INK, MARKERS, PALE, panels, plain
from orelab.plots.common.text import shows_names
from orelab.samples.regressions import Regression
from orelab.samples.statistics import complete_rows, correlations

_MOST_VARIABLES = 8


@shows_names
def scatter_matrix(
    samples: pd.DataFrame,
    values: Sequence[str] | None = None,
    *,
    weights: Weights | None = None,
    by: str | None = None,
    labels: Sequence[str] | None = None,
    ax: Axes | None = None,
    value: Sequence[str] | None = None,
) -> Axes:
    """Each column against each other, with histograms on the diagonal and correlations above it.

    Parameters
    ----------
    samples
        A frame with a row for each sample. Rows that lack any of the columns are left out, with a
        warning.
    values
        The older name of `value`. It is the name under which the columns are given by position.
    weights
        The name of a column of weights, or a weight for each sample. They apply to the histograms
        and the correlations. By default all are equal.
    by
        A column of up to six codes, which colour the dots.
    labels
        A name for each column on the axes. By default they are the columns' own.
    ax
        The axes to draw on. By default a new figure is made.
    value
        A list of two to eight columns. Either this or `values` must be given.

    Returns
    -------
    The axes. The panels are its `child_axes`, row by row.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> frame = pd.DataFrame({"au": [1, 2, 9], "cu": [2, 4, 5]})
    >>> ax = scatter_matrix(frame, ["au", "cu"], ax=Figure().add_subplot())
    >>> ax.child_axes[1].texts[0].get_text().splitlines()
    ['r 0.83', 'rank 1.00']
    """
    name = "value" if values is None else "values"
    values = either("value", value, "values", values)
    if values is None or isinstance(values, str) or not 2 <= len(values) <= _MOST_VARIABLES:
        raise InputError(f"{name} must be a list of 2 to {_MOST_VARIABLES} columns.")
    names, count = list(values if labels is None else labels), len(values)
    if len(names) != count:
        raise InputError(f"labels must be a list of {count} names, one for each column.")
    table = _coded(complete_rows(samples, values, weights, by), by)
    used = samples.iloc[table.index]
    plain_r, rank_r = (
        correlations(used, values, table.weight.to_numpy(), rank=r).to_numpy()
        for r in (False, True)
    )
    ax = ax or panels(1, height=1.2 + 1.3 * count, width=1.6 + 1.45 * count)[0]
    ax.set_axis_off()
    for row, column in product(range(count), repeat=2):
        cell = ax.inset_axes(tuple(np.array([column, count - 1 - row, 0.92, 0.92]) / count))
        if column > row:
            text = f"r {plain_r[row, column]:.2f}\nrank {rank_r[row, column]:.2f}"
            cell.text(0.5, 0.5, text.replace("-", "−"), ha="center", va="center")
            cell.set_axis_off()
            continue
        _draw_cell(cell, table, row, column)
        cell.tick_params(labelbottom=row == count - 1, labelleft=column == 0)
        cell.set_xlabel(plain(names[column]) if row == count - 1 else "")
        cell.set_ylabel(plain(names[row]) if column == 0 else "")
    if by:
        place: dict[str, Any] = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.98), "ncols": 6}
        dots = ax.child_axes[count].lines
        ax.legend(handles=dots, markerscale=2, handletextpad=0, columnspacing=0.6, **place)
    return ax


@shows_names
def regression(
    samples: pd.DataFrame,
    fit: Regression,
    *,
    by: str | None = None,
    labels: tuple[str, str] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The samples and the curve of a regression on one predictor, over the range that it fitted.

    Parameters
    ----------
    samples
        A frame with the predictor and the predicted column.
    fit
        A result of `ol.regression`.
    by
        A column of up to six codes, which colour the dots.
    labels
        The names of the two axes. By default they are the columns'.
    ax
        The axes to draw on. By default a new figure is made.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> frame = pd.DataFrame({"fe": [20, 40, 60], "density": [3, 3.5, 4]})
    >>> ax = regression(frame, ol.regression(frame, "density", "fe"), ax=Figure().add_subplot())
    >>> ax.lines[-1].get_xydata()[-1].round(6).tolist()
    [60.0, 4.0]
    """
    require_type(fit, "fit", Regression, "a result of ol.regression")
    if len(fit.centre) != 1:
        raise InputError(
            "The fit has several predictors. Draw fit.predict(samples) against the values with "
            "plots.scatter."
        )
    on = str(fit.centre.index[0])
    table = _coded(complete_rows(samples, [on, fit.value], None, by), by)
    along = pd.DataFrame({on: np.linspace(fit._ends[0, 0], fit._ends[1, 0], 100)})
    ax = ax or panels(1)[0]
    _dots(ax, table, 0, 1, size=np.clip(70 / len(table) ** 0.5, 1.5, 5))
    ax.plot(along[on], fit.predict(along), color=INK, label=f"fit, r² = {fit.explained:.2f}")
    across, up = labels or (plain(on), plain(fit.value))
    ax.set(xlabel=across, ylabel=up)
    ax.legend(loc="best")
    return ax


def _coded(table: pd.DataFrame, by: str | None) -> pd.DataFrame:
    if by and table.code.nunique() > len(COLOURS):
        raise InputError(f"Column '{by}' has over {len(COLOURS)} codes. Merge some, or pick a few.")
    return table if by else table.assign(code="")


def _draw_cell(cell: Axes, table: pd.DataFrame, row: int, column: int) -> None:
    low, high = table[column].min(), table[column].max()
    margin = 0.05 * (high - low) or 1
    if row == column:
        cell.hist(table[row], 20, weights=table.weight, color=PALE, ec=BLUE, lw=0.3)
        cell.set_yticks([])
    else:
        _dots(cell, table, column, row, size=np.clip(40 / len(table) ** 0.5, 1, 3.5))
        cell.yaxis.set_major_locator(MaxNLocator(3))
    cell.set_xlim(low - margin, high + margin)
    cell.xaxis.set_major_locator(MaxNLocator(3))


def _dots(ax: Axes, table: pd.DataFrame, across: int, up: int, size: float) -> None:
    groups = table.groupby("code", observed=True)
    for (code, rows), colour, marker in zip(groups, COLOURS, MARKERS, strict=False):
        layer = 2 - len(rows) / len(table)  # Rare codes lie on top.
        look: dict[str, Any] = {"c": colour, "ms": size, "mew": 0, "alpha": 0.75, "zorder": layer}
        ax.plot(rows[across], rows[up], marker, label=code_name(code), **look)
