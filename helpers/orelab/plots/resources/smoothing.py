"""What a larger support, and an estimate, do to the spread of grades."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import require_array, require_count, require_positive, require_type
from orelab.core.errors import InputError
from orelab.plots.common.style import (
    BLUE,
    COLOURS,
    GREY,
    INK,
    ORANGE,
    legend,
    panels,
    plain,
    with_unit,
)
from orelab.plots.common.text import shows_names
from orelab.resources.smoothing import known_pairs
from orelab.variography.dispersion import Shape, dispersion_variance
from orelab.variography.models import Model

_DASHES = ("-", "--", "-.", ":")


@shows_names
def volume_variance(
    models: Model | Mapping[str, Model],
    largest: float,
    within: Shape = None,
    *,
    observed: Mapping[float, float] | None = None,
    ax: Axes | None = None,
    length_unit: str = "m",
) -> Axes:
    """The share of the samples' variance that square blocks keep, against their size.

    Parameters
    ----------
    models
        A 2D variogram model, or a dict of models by name.
    largest
        The side of the largest block to draw.
    within
        The deposit, as `large` is in `ol.dispersion_variance`. By default it is far longer than the
        ranges.
    observed
        A dict of measured shares by the side of the block, to draw as dots.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> ax = volume_variance(ol.Nugget(1) + ol.Spherical(3, 50), 20, ax=Figure().subplots())
    >>> float(ax.lines[0].get_ydata()[1].round(2))  # The smallest block loses the nugget.
    0.74
    """
    named = models if isinstance(models, Mapping) else {"model": models}
    sides = require_positive(largest, "largest") * np.linspace(0, 1, 13) ** 1.5
    ax = ax or panels(1)[0]
    for (name, model), colour, dashes in zip(named.items(), cycle(COLOURS), cycle(_DASHES)):
        kept = np.array([dispersion_variance(model, (side, side), within) for side in sides])
        shares = kept / dispersion_variance(model, None, within)
        ax.plot(sides, shares, color=colour, ls=dashes, label=plain(name))
    if observed is not None:
        require_type(observed, "observed", Mapping, "a dict of shares by block side")
        ax.plot(list(observed), list(observed.values()), "o", color=INK, label="measured")
    ax.set(xlabel=with_unit("Side of the block", length_unit), xlim=(0, None), ylim=(0, 1.03))
    ax.set_ylabel("Block variance / sample variance")
    ax.grid(alpha=0.25)
    legend(ax, "lower left")
    return ax


@shows_names
def conditional_bias(
    estimate: ArrayLike,
    truth: ArrayLike,
    *,
    ax: Axes | None = None,
    classes: int = 10,
    limits: tuple[float, float] | None = None,
    unit: str = "g/t",
) -> Axes:
    """True grades against their estimates, with the least-squares line and the 1:1 line.

    Parameters
    ----------
    estimate, truth
        The estimated and the true grade of each block.
    ax
        The axes to draw on. By default a new figure is made.
    classes
        The blocks are ranked by estimate into this many equal groups. The groups' means are drawn,
        and show any bend.
    limits
        The two ends of both axes. By default they take in zero and every block.
    unit
        The unit of the grades, for the axis labels.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = conditional_bias([0, 2, 4], [1, 2, 3], ax=Figure().subplots())
    >>> ax.get_legend_handles_labels()[1]
    ['1:1', 'slope 0.50', 'class means']
    """
    guess, real = known_pairs(estimate, truth)
    if not np.ptp(guess):
        raise InputError("The estimates are all the same, so no line can be drawn through them.")
    ends = limits or (min(0, guess.min(), real.min()), 1.04 * max(guess.max(), real.max()))
    count = require_count(classes, "classes")
    ax = ax or panels(1, height=4.2, width=4.6)[0]
    draw_regression(ax, guess, real, ends, count)
    ax.set(xlim=ends, ylim=ends, aspect="equal")
    ax.set(xlabel=with_unit("Estimate", unit), ylabel=with_unit("True grade", unit))
    legend(ax, "upper left")
    return ax


def draw_regression(
    ax: Axes, estimate: Array, truth: Array, ends: tuple[float, float], classes: int
) -> None:
    size = float(np.clip(80 / len(truth) ** 0.5, 1.5, 4))
    ax.plot(estimate, truth, "o", color=BLUE, ms=size, mew=0, alpha=0.45)
    ax.plot(ends, ends, color=GREY, lw=1, label="1:1")
    line = np.polyfit(estimate, truth, 1)
    ax.plot(ends, np.polyval(line, ends), color=ORANGE, label=f"slope {line[0]:.2f}")
    groups = np.array_split(np.argsort(estimate, kind="stable"), min(classes, len(truth)))
    means = [[values[group].mean() for group in groups] for values in (estimate, truth)]
    ax.plot(*means, "D", color=INK, mec="white", mew=0.6, ms=5.5, label="class means")


@shows_names
def support_histograms(
    grades: Mapping[str, ArrayLike], *, ax: Axes | None = None, bins: int = 25, unit: str = "g/t"
) -> Axes:
    """The histograms of several sets of grades, in outline and on the same bins.

    Heights are in per cent of each set, so sets of different sizes can be compared.

    Parameters
    ----------
    grades
        A dict of lists of grades by name, such as those of the samples and of the blocks.
    ax
        The axes to draw on. By default a new figure is made.
    bins
        The number of bins.
    unit
        The unit of the grades, for the axis label.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> grades = {"samples": [0, 1, 2, 9], "blocks": [3, 3]}
    >>> ax = support_histograms(grades, bins=3, ax=Figure().subplots())
    >>> [outline.get_data().values.tolist() for outline in ax.patches]
    [[75.0, 0.0, 25.0], [0.0, 100.0, 0.0]]
    """
    require_type(grades, "grades", Mapping, "a dict of grades by name")
    sets = {name: require_array(each, str(name)).ravel() for name, each in grades.items()}
    sets = {name: each[np.isfinite(each)] for name, each in sets.items()}
    if not sets or not all(map(len, sets.values())):
        raise InputError("Each set of grades needs at least one value.")
    edges = np.histogram_bin_edges(np.hstack(list(sets.values())), require_count(bins, "bins"))
    ax = ax or panels(1)[0]
    draw_outlines(ax, sets, edges)
    ax.set(xlabel=with_unit("Grade", unit), ylabel="Share (%)")
    return ax


def draw_outlines(ax: Axes, sets: Mapping[str, Array], edges: Array) -> None:
    for (name, values), colour, dashes in zip(sets.items(), cycle(COLOURS), cycle(_DASHES)):
        counts = np.histogram(values.clip(edges[0], edges[-1]), edges)[0]
        ax.stairs(
            100 * counts / len(values), edges, ec=colour, ls=dashes, lw=1.6, label=plain(name)
        )
    legend(ax, "upper right")
