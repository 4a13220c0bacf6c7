"""Pairs of assays. Each function takes a result of `ol.duplicate_pairs`, or a dict of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns, require_probability
from orelab.core.errors import InputError, counted, warn
from orelab.plots.common.scales import log_axis
from orelab.plots.common.style import COLOURS, GREY, INK, MARKERS, legend, panels, plain, with_unit
from orelab.plots.common.text import shows_names

Pairs = pd.DataFrame | Mapping[str, pd.DataFrame]
_COLUMNS = ("original", "duplicate", "mean", "relative_difference", "half_difference", "hard")
_DASHES = (":", "--", "-.", "-")


@shows_names
def duplicate_scatter(
    pairs: Pairs, *, ax: Axes | None = None, unit: str = "", log: bool = True
) -> Axes:
    """Duplicates against originals on equal scales, with the line on which they agree.

    Parameters
    ----------
    pairs
        A result of `ol.duplicate_pairs`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.
    log
        Whether both axes are logarithmic. Pairs with a zero are then left out, with a warning.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> ax = duplicate_scatter(ol.duplicate_pairs([1, 9], [2, 11]), ax=Figure().subplots())
    >>> ax.lines[-1].get_xydata().tolist()
    [[1.0, 2.0], [9.0, 11.0]]
    """
    named = _named(pairs, ["original", "duplicate"] if log else [])
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    grades = pd.concat(named.values())[["original", "duplicate"]].to_numpy()
    ends = (grades.min() / 1.5, 1.5 * grades.max()) if log else (0, 1.05 * grades.max() or 1)
    ax.plot(ends, ends, color=INK, lw=1)
    _dots(ax, named, "original", "duplicate")
    if log:
        log_axis(ax, "xy")
    ax.set(xlim=ends, ylim=ends, aspect="equal")
    ax.set(xlabel=with_unit("Original", unit), ylabel=with_unit("Duplicate", unit))
    _key(ax, "upper left")
    return ax


@shows_names
def relative_difference(
    pairs: Pairs, *, ax: Axes | None = None, unit: str = "", limit: float = 0.1
) -> Axes:
    """The duplicate less the original, in per cent of their mean, against that mean.

    Parameters
    ----------
    pairs
        A result of `ol.duplicate_pairs`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis label.
    limit
        The relative difference to mark with a line on each side of zero: give 0.1 for 10 %.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> ax = relative_difference(ol.duplicate_pairs([3, 9], [1, 11]), ax=Figure().subplots())
    >>> ax.lines[-1].get_xydata().round(6).tolist()
    [[2.0, -100.0], [10.0, 20.0]]
    """
    named, band = _named(pairs, ["mean"]), 100 * require_probability(limit, "limit")
    ax = ax or panels(1)[0]
    ax.axhline(0, color=INK, lw=1)
    ax.axhline(band, color=GREY, ls="--", lw=1, label=f"± {band:g} %")
    ax.axhline(-band, color=GREY, ls="--", lw=1)
    _dots(ax, named, "mean", "relative_difference", scale=100)
    log_axis(ax, "x")
    reach = 1.25 * max(band, 100 * pd.concat(named.values()).relative_difference.abs().max())
    ax.set(xlabel=with_unit("Mean of the pair", unit), ylabel="Relative difference (%)")
    ax.set_ylim(-reach, reach)
    _key(ax, "upper right", ncols=3, columnspacing=0.8)
    return ax


@shows_names
def precision(
    pairs: Pairs,
    *,
    ax: Axes | None = None,
    unit: str = "",
    levels: Sequence[float] = (0.05, 0.1, 0.2),
) -> Axes:
    """A precision plot: half the absolute difference of each pair, against its mean.

    The scales are logarithmic, so pairs that agree exactly are drawn along the bottom.

    Parameters
    ----------
    pairs
        A result of `ol.duplicate_pairs`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    unit
        The unit of the grades, for the axis labels.
    levels
        The fractions of the mean at which to draw lines.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> ax = precision(ol.duplicate_pairs([1, 9], [2, 13]), ax=Figure().subplots())
    >>> ax.lines[0].get_xydata().tolist()
    [[1.5, 0.5], [11.0, 2.0]]
    """
    named = _named(pairs, ["mean"])
    every = pd.concat(named.values())
    ends = np.array([every["mean"].min() / 1.5, 1.5 * every["mean"].max()])
    gaps = every.half_difference[every.half_difference > 0]
    floor = gaps.min() / 2 if len(gaps) else ends[0] / 100
    ax = ax or panels(1)[0]
    raised = {name: t.assign(gap=t.half_difference.clip(floor)) for name, t in named.items()}
    _dots(ax, raised, "mean", "gap")
    for number, level in enumerate(levels):
        name = f"{100 * require_probability(level, 'A level'):g} %"
        ax.plot(ends, level * ends, color=INK, lw=1, ls=_DASHES[number % len(_DASHES)], label=name)
    log_axis(ax, "xy")
    ax.set(xlim=tuple(ends), xlabel=with_unit("Mean of the pair", unit))
    ax.set_ylim(bottom=floor / 1.15)
    ax.set_ylabel(with_unit("Half the absolute difference", unit))
    _key(ax, "upper left")
    return ax


@shows_names
def ranked_hard(pairs: Pairs, *, ax: Axes | None = None, share: float = 0.9) -> Axes:
    """The half absolute relative differences (HARD) of pairs of assays, in rising order.

    Parameters
    ----------
    pairs
        A result of `ol.duplicate_pairs`, or a dict of them by name.
    ax
        The axes to draw on. By default a new figure is made.
    share
        A share of the pairs, between 0 and 1. The legend gives the difference that this share is
        within.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> ax = ranked_hard(ol.duplicate_pairs([1, 9, 4], [3, 11, 4]), ax=Figure().subplots())
    >>> ax.lines[1].get_ydata().round(6).tolist()
    [0.0, 10.0, 50.0]
    """
    named, mark = _named(pairs, ["mean"]), 100 * require_probability(share, "share")
    ax = ax or panels(1)[0]
    ax.axvline(mark, color=GREY, lw=1)
    for number, (name, table) in enumerate(named.items()):
        hard, look = 100 * np.sort(table.hard), _look(number)
        within = np.percentile(hard, mark)
        ax.plot(np.linspace(0, 100, len(hard)), hard, color=look["color"])
        text = f"{name}{': ' if name else ''}{mark:g} % within {within:.1f} %"
        ax.plot(mark, within, ms=7, label=text, **look)
    ax.set(xlim=(0, 100), ylim=(0, None), xlabel="Pairs, in order of disagreement (%)")
    ax.set_ylabel("Half absolute relative difference (%)")
    ax.grid(alpha=0.25)
    _key(ax, "upper left")
    return ax


def _named(pairs: Pairs, positive: list[str]) -> dict[str, pd.DataFrame]:
    """Each table by its name, without the pairs that have a zero in these columns."""
    given = pairs if isinstance(pairs, Mapping) else {"": pairs}
    for table in given.values():
        require_columns(table, _COLUMNS, "the result of ol.duplicate_pairs")
    kept = {plain(name): t[(t[positive] > 0).all(axis=1)] for name, t in given.items()}
    if not kept or not all(map(len, kept.values())):
        raise InputError("There is no pair above zero to draw.")
    if zeros := sum(map(len, given.values())) - sum(map(len, kept.values())):
        warn(
            f"The plot leaves out {counted(zeros, 'pair')} with a grade of zero.",
            "values not drawn",
            zeros,
        )
    return kept


def _look(number: int) -> dict[str, Any]:
    return {"color": COLOURS[number % len(COLOURS)], "marker": MARKERS[number % len(MARKERS)]}


def _dots(ax: Axes, named: dict[str, pd.DataFrame], x: str, y: str, scale: float = 1) -> None:
    for number, (name, table) in enumerate(named.items()):
        look = {"ls": "", "ms": 4, "mew": 0, "alpha": 0.75, **_look(number)}
        ax.plot(table[x], scale * table[y], label=name, **look)


def _key(ax: Axes, place: str, **options: Any) -> None:
    if ax.get_legend_handles_labels()[0]:
        legend(ax, place, **options)
