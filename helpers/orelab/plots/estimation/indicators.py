"""The distribution of grades in one target, and how grades cross thresholds."""

from __future__ import annotations

from collections.abc import Hashable, Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.arrays import Array
from orelab.core.checks import require_columns, require_number, require_positive, require_type
from orelab.core.errors import InputError
from orelab.estimation import IndicatorDistributions, LocalDistributions
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, legend, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.variography.variograms import variogram_comparison


@shows_names
def local_distribution(
    local: LocalDistributions,
    target: Hashable,
    *,
    truth: LocalDistributions | None = None,
    cutoff: float | None = None,
    highest: float | None = None,
    ax: Axes | None = None,
    unit: str = "g/t",
) -> Axes:
    """The cumulative distribution in one target: the share of it that is below each grade.

    For indicator kriging, dots also show the kriged indicators before any correction.

    Parameters
    ----------
    local
        Local distributions, as `ol.estimate` gives with `distributions=True`.
    target
        The label of the target's row.
    truth
        A second result for the same targets, such as that of `ol.distributions_within`, to draw as
        a dashed line.
    cutoff
        A grade to mark with a line.
    highest
        The grade at which the axis ends. By default it is a little above the 99th percentile, the
        thresholds and the cut-off.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis label.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> holes = pd.DataFrame({"x": [1, 2, 3, 4], "y": 5, "au": [1, 1, 2, 6]})
    >>> local = ol.distributions_within(holes, "au", ol.Blocks((0, 0), 10, 1))
    >>> ax = local_distribution(local, 0, highest=4, ax=Figure().subplots())
    >>> float(ax.lines[0].get_ydata()[-1])
    75.0
    """
    require_matching_targets(local, truth)
    found = np.flatnonzero([label == target for label in local.table.index])
    if len(found) != 1:
        raise InputError(f"target must be the label of one row of the table, not {target!r}.")
    row = int(found[0])
    if (status := local.table.status.iloc[row]) != "ok":
        raise InputError(f"Target {target!r} has no distribution: its status is '{status}'.")
    level = None if cutoff is None else require_number(cutoff, "cutoff")
    if highest is None:
        ends = [each.quantile(0.99).iloc[row] for each in (local, truth) if each is not None]
        highest = 1.1 * float(np.nanmax([*ends, *_thresholds(local), level or 0])) or 1
    grades = grade_steps(local, require_positive(highest, "highest"))
    ax = ax or panels(1)[0]
    frame_local(ax, highest, unit)
    true_shares = None if truth is None else shares_below(truth, grades)[row]
    draw_local(ax, local, row, grades, shares_below(local, grades)[row], true_shares, level)
    return ax


def require_matching_targets(local: LocalDistributions, truth: LocalDistributions | None) -> None:
    require_type(
        local, "local", LocalDistributions, "a result of ol.estimate with distributions=True"
    )
    if truth is not None:
        require_type(truth, "truth", LocalDistributions, "a result of ol.distributions_within")
        if not truth.table.index.equals(local.table.index):
            raise InputError("truth must be for the same targets as local.")


def grade_steps(local: LocalDistributions, highest: float) -> Array:
    return np.union1d(np.linspace(0, highest, 121), _thresholds(local).clip(0, highest))


def shares_below(local: LocalDistributions, grades: Array) -> Array:
    """Per cent, as (targets, grades)."""
    return 100 - 100 * np.array([local.above(grade).proportion for grade in grades]).T


def frame_local(ax: Axes, highest: float, unit: str) -> None:
    ax.set(xlabel=with_unit("Grade", unit), ylabel="Share below that grade (%)")
    ax.set(xlim=(0, highest), ylim=(-8, 108))
    ax.grid(alpha=0.25)


def draw_local(
    ax: Axes,
    local: LocalDistributions,
    row: int,
    grades: Array,
    shares: Array,
    true_shares: Array | None,
    cutoff: float | None,
) -> None:
    ax.plot(grades, shares, color=BLUE, lw=1.8, label="estimated")
    if true_shares is not None:
        ax.plot(grades, true_shares, color=INK, lw=1.3, ls="--", label="true")
    if isinstance(local, IndicatorDistributions):
        raw = 100 * local.raw.iloc[row]
        ax.plot(raw.index, raw, "o", color=ORANGE, ms=4.5, label="kriged indicators")
    if cutoff is not None:
        ax.axvline(cutoff, color=GREY, lw=1, ls=":", label="cut-off")
    legend(ax, "lower right" if shares[len(shares) * 2 // 3] > 35 else "upper left")


def _thresholds(local: LocalDistributions) -> Array:
    if isinstance(local, IndicatorDistributions):
        return local.raw.columns.to_numpy(np.float64)
    return np.zeros(0)


@shows_names
def border_effect(
    ratios: pd.DataFrame | Mapping[str, pd.DataFrame],
    *,
    ax: Axes | None = None,
    length_unit: str = "m",
) -> Axes:
    """The border effect of a pair of thresholds, against distance.

    Points are larger where they rest on more pairs. A flat line is the mark of a mosaic, in which
    grades jump from one level to another without passing through those between.

    Parameters
    ----------
    ratios
        A result of `ol.border_effect` for one direction, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> table = pd.DataFrame({"distance": [5, 10], "ratio": [0.1, 0.3], "pairs": 50})
    >>> border_effect(table, ax=Figure().subplots()).lines[0].get_ydata()
    array([0.1, 0.3])
    """
    named = {"samples": ratios} if isinstance(ratios, pd.DataFrame) else ratios
    require_type(named, "ratios", Mapping, "a result of ol.border_effect, or a dict of them")
    for name, table in named.items():
        require_columns(table, ["distance", "ratio", "pairs"], f"the ratios '{name}'")
    tables = {name: table.assign(gamma=table.ratio) for name, table in named.items()}
    label = "Chance of passing both thresholds"
    ax = variogram_comparison(tables, ax=ax, label=label, length_unit=length_unit)
    ax.set_ylim(0, 1)
    legend(ax, "best")
    return ax
