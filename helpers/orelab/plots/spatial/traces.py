"""Drillholes as lines in space, and those lines and their names on a picture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import Colormap, Normalize

from orelab.core.arrays import Array, Integers
from orelab.geometry.coordinates import AXES
from orelab.plots.common.style import GREY, INK, plain
from orelab.samples.drilling.drillholes import Drillholes


def trace_step(holes: Drillholes) -> float:
    """A length over which a hole looks straight, in a picture that holds the longest one."""
    return float(max(holes.collar.total_depth.max() / 100, 1e-3))


def interval_ends(
    holes: Drillholes, rows: pd.DataFrame, longest: float = np.inf
) -> tuple[Array, Integers]:
    """Intervals as straight pieces, by piece, end and axis, and the row that each belongs to.

    An interval is divided if it is longer than `longest`, so that it follows a curved hole.
    """
    top, length = rows.depth_from.to_numpy(), (rows.depth_to - rows.depth_from).to_numpy()
    parts = np.ceil(length / longest).clip(1).astype(np.int64)
    owner = np.arange(len(rows)).repeat(parts)
    part = np.arange(len(owner)) - (parts.cumsum() - parts)[owner]
    names, step = rows.hole.to_numpy()[owner], (length / parts)[owner]
    ends = [holes.locate(names, top[owner] + (part + end) * step) for end in (0, 1)]
    return np.stack([end[list(AXES)].to_numpy() for end in ends], axis=1), owner


def clipped(pieces: Array, half: float, axis: int = 2) -> tuple[Array, Integers]:
    """The parts of straight pieces that lie within `half` of zero on an axis, and whose they are.

    >>> clipped(np.array([[(0, 0, -4), (8, 0, 4)], [(0, 0, 2), (1, 0, 3)]]), 1)[0].tolist()
    [[[3.0, 0.0, -1.0], [5.0, 0.0, 1.0]]]
    """
    first, last = pieces[:, 0, axis], pieces[:, 1, axis]
    rows = np.flatnonzero((np.minimum(first, last) <= half) & (np.maximum(first, last) >= -half))
    kept = pieces[rows]
    run, over = kept[:, 1:] - kept[:, :1], kept[..., axis].clip(-half, half) - kept[..., axis]
    share = np.divide(over, run[..., axis], np.zeros(over.shape), where=over != 0)
    return kept + share[..., None] * run, rows


def draw_paths(ax: Axes, paths: Array, collars: Array, colour: str = GREY) -> None:
    """`paths` are points on the picture, with a row of NaN wherever the line breaks."""
    ax.plot(*paths.T[:2], color=colour, lw=0.6, zorder=1)
    ax.plot(*collars.T[:2], "o", color=INK, ms=2.5, zorder=3)


def draw_graded(
    ax: Axes, pieces: Array, values: Array, colours: Colormap, scale: Normalize
) -> LineCollection:
    order = np.argsort(values)  # Rich intervals lie on top.
    look: dict[str, Any] = {"cmap": colours, "norm": scale, "lw": 2.5, "capstyle": "projecting"}
    lines = LineCollection(list(pieces[order]), array=values[order], **look)
    ax.add_collection(lines)
    return lines


def name_holes(
    ax: Axes, names: Sequence[object], toes: Array, room: tuple[float, float], **look: Any
) -> None:
    """Hang each name under its toe, unless it would be within `room` of an earlier one.

    They go at the toes because a fan of holes shares its collar.
    """
    named = np.empty((0, 2))
    look = {"size": 8, "rotation": 90, "ha": "center", "va": "top", **look}
    for name, place in zip(names, toes, strict=True):
        if (np.abs(named - place) > room).any(axis=1).all():
            named = np.vstack([named, place])
            ax.annotate(plain(name), tuple(place), (0, -4), textcoords="offset points", **look)
