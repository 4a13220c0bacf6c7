"""Repeated samples of one lot, and the nomogram of a sampling protocol."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator
from numpy.typing import ArrayLike

from orelab.core.checks import require_number, require_probability, require_weighted
from orelab.core.errors import InputError, counted, warn
from orelab.plots.common.style import BLUE, GREY, INK, ORANGE, panels, plain, thousands
from orelab.plots.common.text import shows_names
from orelab.samples.sampling import Material, protocol_errors

_BACKING = {"fc": "white", "ec": "none", "pad": 1}


@shows_names
def repeats(
    results: Mapping[str, ArrayLike],
    truth: float,
    *,
    ax: Axes | None = None,
    label: str = "Grade",
    bins: int | ArrayLike = 50,
) -> Axes:
    """A row for each way of measuring one thing, with the histogram of its results and their mean.

    The width of a histogram shows precision, and the gap between its mean and the truth shows bias.
    Each row is scaled to the same height.

    Parameters
    ----------
    results
        A dict with a list of results under each name.
    truth
        The true value, to mark with a line.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the horizontal axis.
    bins
        The number of bins, or a list of their edges. All rows share them.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = repeats({"scoop": [1, 2, 9], "splitter": [2, 3, 4]}, truth=3, ax=Figure().subplots())
    >>> ax.lines[-1].get_xdata().tolist()  # The means.
    [4.0, 3.0]
    """
    if not isinstance(results, Mapping) or not results:
        raise InputError("results must be a dict with a list of results under each name.")
    checked = [require_weighted(each, None, f"'{name}'") for name, each in results.items()]
    rows = [values[known] for values, known, _ in checked]
    every = np.concatenate(rows)
    edges = np.histogram_bin_edges(every, bins)
    if outside := int(np.sum((every < edges[0]) | (every > edges[-1]))):
        warn(
            f"The bins leave out {counted(outside, 'result')}. The means include every result.",
            "values not drawn",
            outside,
        )
    ax = ax or panels(1, height=1.1 + 0.6 * len(rows), width=7.5)[0]
    for row, values in enumerate(rows):
        counts = np.histogram(values, edges)[0]
        heights = 0.8 * counts / max(counts.max(), 1)
        ax.stairs(heights - row, edges, baseline=-row, fill=True, color=BLUE, alpha=0.5)
    floors = -np.arange(len(rows))
    ax.axvline(require_number(truth, "truth"), color=INK, ls="--", lw=1.2, label="truth")
    ax.plot([row.mean() for row in rows], floors, "^", color=ORANGE, ms=7, label="mean")
    ax.set_yticks(floors + 0.3, [plain(name) for name in results])
    ax.set(xlabel=label, ylim=(0.8 - len(rows), 1))
    ax.tick_params("y", length=0)
    ax.spines.left.set_visible(False)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=2, borderaxespad=0)
    return ax


@shows_names
def nomogram(
    material: Material,
    lot: float,
    stages: Sequence[tuple[float, float]],
    *,
    ax: Axes | None = None,
    limit: float = 0.1,
    variances: tuple[float, float] | None = None,
) -> Axes:
    """The path of a sampling protocol on a nomogram of relative variance against sample mass.

    There is a grey line for each fragment size. A split climbs its size's line, and the rise is its
    variance. Crushing drops straight to a lower line.

    Parameters
    ----------
    material
        The `ol.Material` that is sampled.
    lot
        The mass at the start, in grams.
    stages
        A list of (size, mass) pairs, as for `ol.protocol_errors`: the size to crush to, in
        centimetres, and the mass then kept, in grams.
    ax
        The axes to draw on. By default a new figure is made.
    limit
        The relative error that a stage should stay under, to mark with a line: give 0.1 for 10 %.
    variances
        The two ends of the vertical axis, for comparing protocols on one scale. By default they fit
        this protocol.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ore = Material(1.6e6, liberation=1e-4)  # Its heterogeneity at 1 cm is 20 g.
    >>> ax = nomogram(ore, 4000, [(1, 2000), (0.1, 50)], ax=Figure().subplots())
    >>> [line.get_xydata().round(6).tolist() for line in ax.lines[-2:]]  # The two corners.
    [[[2000.0, 0.01]], [[50.0, 0.0004]]]
    """
    errors = protocol_errors(material, lot, stages)
    grams = material.heterogeneity(errors["size"])
    heights = np.r_[
        grams / errors.lot, grams / errors.mass, require_probability(limit, "limit") ** 2
    ]
    ax = ax or panels(1, height=4.6, width=7)[0]
    masses = errors.mass.min() / 15, 3 * lot
    frame_nomogram(ax, masses, variances or (heights.min() / 3, 10 * heights.max()), limit)
    draw_protocol(ax, material, errors)
    return ax


def frame_nomogram(
    ax: Axes, masses: tuple[float, float], variances: tuple[float, float], limit: float
) -> None:
    ax.set(xscale="log", yscale="log", xlim=masses, ylim=variances)
    ax.set(xlabel="Sample mass (g)", ylabel="Relative variance (and error)")
    ax.xaxis.set_major_formatter(thousands())
    ax.yaxis.set_major_formatter(
        lambda variance, _: f"{_digits(variance)} ({_percent(variance**0.5)})"
    )
    ax.yaxis.set_minor_locator(NullLocator())
    ax.grid(alpha=0.25)
    ax.axhline(limit**2, color=ORANGE, ls="--", lw=1.2)
    ax.text(masses[1], limit**2, _percent(limit), color=ORANGE, ha="right", va="bottom")


def draw_protocol(ax: Axes, material: Material, errors: pd.DataFrame) -> None:
    """Draw a result of `protocol_errors` on a framed nomogram."""
    masses, (bottom, top) = np.array(ax.get_xlim()), ax.get_ylim()
    for size in errors["size"].unique():
        grams = float(material.heterogeneity(size))
        ax.plot(masses, grams / masses, color=GREY, lw=0.8)
        mass = 2.5 * max(masses[0], grams / top)  # Where the line comes into the frame.
        if mass < masses[1] and grams / mass > 2 * bottom:
            ax.text(mass / 2.1, grams / mass, f"{size:g} cm", va="center", size=9, bbox=_BACKING)
    path = errors[["lot", "mass"]].to_numpy()
    heights = material.heterogeneity(errors["size"])[:, None] / path
    ax.plot(path.ravel(), heights.ravel(), color=BLUE, lw=2.2)
    for stage, mass, height in zip(errors.index, errors.mass, heights[:, 1], strict=True):
        ax.plot(mass, height, "o", color=BLUE, ms=14)
        number = ax.text(mass, height, str(stage), color="white", size=9, weight="bold")
        number.set(ha="center", va="center_baseline", clip_on=True)


def _percent(share: float) -> str:
    return f"{_digits(100 * share)} %"


def _digits(number: float) -> str:
    return np.format_float_positional(number, 2, fractional=False, trim="-")
