"""Where domains are, and how grade crosses their contacts."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.checks import require_columns
from orelab.core.errors import InputError, counted, warn
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import read_coordinates
from orelab.plots.common.codes import code_name, require_few
from orelab.plots.common.frames import frame_map
from orelab.plots.common.style import COLOURS, GREY, MARKERS, panels, plain, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.blocks import code_map


@shows_names
def boundary_profile(
    profile: pd.DataFrame,
    *,
    ax: Axes | None = None,
    label: str = "Mean grade",
    length_unit: str = "m",
) -> Axes:
    """A boundary plot: the mean grade at each distance from the contact between two domains.

    Each bar reaches two standard errors above and below its mean.

    Parameters
    ----------
    profile
        A result of `ol.boundary_profile`.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name of the grade axis.
    length_unit
        The unit of distances, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> table = pd.DataFrame({"domain": [*"ab"], "distance": [-1, 1], "mean": [2, 5], "error": 1})
    >>> boundary_profile(table, ax=Figure().subplots()).get_legend_handles_labels()[1]
    ['a', 'b']
    """
    require_columns(profile, ["domain", "distance", "mean", "error"], "the profile")
    if profile.domain.nunique() not in (1, 2):
        raise InputError("The profile must be of one contact, as ol.boundary_profile gives it.")
    ax = ax or panels(1)[0]
    ax.axvline(0, color=GREY, lw=1, ls="--")
    for k, (code, rows) in enumerate(profile.groupby("domain", sort=False, observed=True)):
        look = {"c": COLOURS[k], "marker": MARKERS[k], "elinewidth": 1, "label": code_name(code)}
        ax.errorbar(rows.distance, rows["mean"], 2 * rows.error, **look)  # type: ignore[arg-type]
    if (profile["mean"] >= 0).all():
        ax.set_ylim(bottom=0)
    ax.set(xlabel=with_unit("Distance from the contact", length_unit), ylabel=label)
    rising = profile["mean"].iloc[-1] > profile["mean"].iloc[0]
    ax.legend(loc="upper left" if rising else "upper right")
    return ax


@shows_names
def domain_map(
    samples: pd.DataFrame | BlockModel, by: str, *, ax: Axes | None = None, length_unit: str = "m"
) -> Axes:
    """A plan of samples, with a colour and a marker for each of up to six codes.

    Parameters
    ----------
    samples
        A frame with `x` and `y`. Samples with no code or no place are left out, with a warning. An
        `ol.BlockModel` is drawn as `code_map` draws it.
    by
        The column of codes.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> frame = pd.DataFrame({"x": [0, 1, 2], "y": [0, 1, 0], "group": [2.0, 1.0, 2.0]})
    >>> domain_map(frame, "group", ax=Figure().subplots()).get_legend_handles_labels()[1]
    ['1', '2']
    """
    if isinstance(samples, BlockModel):
        return code_map(samples, by, ax=ax, length_unit=length_unit)
    require_columns(samples, [by], "the samples")
    places = read_coordinates(samples, "the samples")[:, :2]
    numbers, codes = pd.factorize(samples[by], sort=True)
    require_few(len(codes), by)
    if missing := int(((numbers < 0) | ~np.isfinite(places.sum(axis=1))).sum()):
        message = f"Left {counted(missing, 'sample')} with no '{by}' or no place off the map."
        warn(message, "samples left out", missing)
    ax, size = ax or panels(1, height=4.8, width=6.4)[0], np.clip(6000 / len(places), 3, 30)
    for k, code in enumerate(codes):
        x, y = places[numbers == k].T
        ax.scatter(x, y, size, COLOURS[k], marker=MARKERS[k], lw=0, label=code_name(code))
    frame_map(ax, length_unit)
    options = {"markerscale": (30 / size) ** 0.5, "handletextpad": 0, "borderaxespad": 0}
    ax.legend(title=plain(by), loc="upper left", bbox_to_anchor=(1, 1), **options)
    return ax
