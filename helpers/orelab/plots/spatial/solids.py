"""Solids in perspective and on section."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LightSource, LinearSegmentedColormap, Normalize
from matplotlib.patches import PathPatch
from numpy.typing import ArrayLike

from orelab.core.arrays import Array
from orelab.core.checks import (
    number_column,
    require_array,
    require_choice,
    require_number,
    require_type,
)
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES
from orelab.geometry.solids import Solid
from orelab.geometry.targets import Blocks
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import GREY, INK, ORANGE, PALE, panels, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.maps import outline_path
from orelab.plots.spatial.slices import Slices
from orelab.plots.spatial.tiles import Mosaic

SHARES = LinearSegmentedColormap.from_list("shares", ["white", "#56B4E9"])
_MOST_EDGED = 3000  # More triangles than this would be all edges.


@shows_names
def wireframe(
    solid: Solid,
    *,
    ax: Any = None,
    azimuth: float = 120,
    elevation: float = 20,
    length_unit: str = "m",
) -> Axes:
    """A view of a solid in perspective and to scale, with a cross at each of its `problems`.

    Parameters
    ----------
    solid
        The `ol.Solid` to draw.
    ax
        The 3D axes to draw on, as `add_subplot(projection="3d")` makes. By default a new figure is
        made.
    azimuth
        The direction from the solid to the viewer, in degrees clockwise from north.
    elevation
        How far above the horizontal the viewer is, in degrees.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> solid = Solid.from_sections({0: [(0, 0), (9, 0), (0, 9)]}, ends=5)
    >>> torn = Solid(solid.vertices, solid.faces[1:])
    >>> (crosses,) = wireframe(torn, ax=Figure().add_subplot(projection="3d")).lines
    >>> len(crosses.get_xdata())  # One on each side of the missing triangle.
    3
    """
    require_type(solid, "solid", Solid, "an ol.Solid")
    view = require_number(elevation, "elevation"), 90 - require_number(azimuth, "azimuth")
    if ax is None:
        (flat,) = panels(1, height=4.6, width=8)
        ax = flat.figure.add_subplot(flat.get_subplotspec(), projection="3d")
        flat.remove()
    if ax.name != "3d":
        raise InputError("ax must be 3D: make it with add_subplot(projection='3d').")
    ax.computed_zorder = False
    edges = {"edgecolor": "#33333388", "linewidth": 0.3 * (len(solid.faces) <= _MOST_EDGED)}
    look = {"color": "#B3D5E8", "lightsource": LightSource(azimuth + 40, 30), **edges}
    ax.plot_trisurf(*solid.vertices.T, triangles=solid.faces, **look)
    if len(problems := solid.problems):
        ax.plot(problems.x, problems.y, problems.z, "x", color=ORANGE, mew=2, label="problem")
        ax.legend(loc="upper right")
    spans = np.ptp(solid.vertices, axis=0)
    ax.view_init(*view)
    ax.set_box_aspect(np.maximum(spans, spans.max() / 100), zoom=1.1)
    for axis, span in zip(AXES, spans, strict=True):
        ax.locator_params(axis, nbins=max(2, round(5 * span / spans.max())))
        label = getattr(ax, f"set_{axis}label")
        label(with_unit(axis, length_unit), labelpad=16 * span / spans.max())
    return ax


@shows_names
def solid_section(
    solid: Solid,
    position: float,
    axis: str = "y",
    *,
    blocks: Blocks | BlockModel | None = None,
    shares: str | ArrayLike | None = None,
    ax: Axes | None = None,
    label: str | None = "Share of the block",
    length_unit: str = "m",
) -> Axes:
    """The outline of a solid on one section, over the blocks that the section cuts.

    Parameters
    ----------
    solid
        The `ol.Solid` to cut.
    position
        Where on the `axis` to cut.
    axis
        The axis to cut across: "x", "y" or "z".
    blocks
        A 3D `ol.Blocks` or `ol.BlockModel`, which may be rotated or hold sub-blocks. By default the
        solid is drawn alone.
    shares
        A number from 0 to 1 by which to shade each block, such as its share inside the solid. Give
        a list in order, a Series by label, or the name of a block model's column. By default only
        the blocks' edges are drawn.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar. None leaves the bar out.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> solid = Solid.from_sections({0: [(0, 0), (9, 0), (0, 9)]}, ends=5)
    >>> ax = solid_section(solid, 6, "z", ax=Figure().add_subplot())
    >>> ax.dataLim.extents.round(6).tolist()  # At this height it is 3 wide and 10 long.
    [0.0, -5.0, 3.0, 5.0]
    """
    require_type(solid, "solid", Solid, "an ol.Solid")
    require_choice(axis, "axis", AXES)
    if (shape := solid.section(position, axis)).is_empty:
        low, high = solid.bounds[axis]
        raise InputError(f"The section misses the solid, whose {axis} is {low:g} to {high:g}.")
    ax = ax or panels(1, height=4.6, width=5.6)[0]
    gridded = blocks is not None or shares is not None
    cells = draw_blocks(ax, _checked(blocks), shares, position, axis) if gridded else None
    draw_outline(ax, shape, filled=not gridded)
    ax.autoscale_view()
    frame_map(ax, length_unit)
    across, up = (with_unit(each, length_unit) for each in AXES if each != axis)
    ax.set(xlabel=across, ylabel=up)
    if cells is not None and shares is not None and label is not None:
        colour_bar(ax, cells, label, np.zeros(0))
    return ax


def draw_outline(ax: Axes, shape: Any, filled: bool = False) -> None:
    if not shape.is_empty:
        fill = PALE if filled else "none"
        ax.add_patch(PathPatch(outline_path(shape), fc=fill, ec=INK, lw=1.2, zorder=1.5))
        ax.update_datalim(shapely.get_coordinates(shape))


def draw_blocks(
    ax: Axes, blocks: Blocks | BlockModel, shares: Any, position: float, axis: str
) -> Any:
    """The blocks that a section cuts, with their edges. With no shares, they are left white."""
    values, along = _shares_of(blocks, shares), AXES.index(axis)
    if not isinstance(blocks, Blocks) or not blocks.corner or not blocks.count or blocks.angles:
        rows, tiles = (slices := Slices(blocks)).cut(axis, position)
        if tiles is None:
            raise _missed(axis, slices.low[along], slices.high[along])
        cells = Mosaic(tiles.outlines).draw(ax, values[rows], SHARES, Normalize(0, 1))
        cells.set(edgecolor=GREY, linewidth=0.3, antialiased=True)
        return cells
    edges = [
        corner + size * np.arange(count + 1)
        for corner, size, count in zip(blocks.corner, blocks.size, blocks.count, strict=True)
    ]
    walls = edges.pop(along)
    if not walls[0] <= position <= walls[-1]:
        raise _missed(axis, walls[0], walls[-1])
    layer = np.searchsorted(walls[:-1], position, side="right") - 1
    shown = np.take(values.reshape(blocks.count, order="F"), layer, axis=along).T
    return ax.pcolormesh(
        *edges, shown, cmap=SHARES, norm=Normalize(0, 1), ec=PALE, lw=0.3, snap=False
    )


def _shares_of(blocks: Blocks | BlockModel, shares: Any) -> Array:
    if shares is None:
        return np.zeros(len(blocks))
    if isinstance(shares, str):
        return number_column(blocks.table, shares, "the blocks")
    matched = shares.reindex(blocks.index) if isinstance(shares, pd.Series) else shares
    if (values := require_array(matched, "shares")).shape != (len(blocks),):
        raise InputError(f"shares must be one number for each of the {len(blocks):,} blocks.")
    return values


def _missed(axis: str, low: float, high: float) -> InputError:
    return InputError(f"The section misses the blocks: {axis} is {low:g} to {high:g}.")


def _checked(blocks: Any) -> Blocks | BlockModel:
    if not isinstance(blocks, Blocks | BlockModel) or blocks.dimension != 3:
        raise InputError("blocks must be a 3D block model or grid, such as solid.grid(10) gives.")
    return blocks
