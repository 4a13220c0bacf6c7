"""Plans and sections of block models, coloured by a number or by a code."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.patches import Patch

from orelab.core.arrays import Array
from orelab.core.checks import either, number_column, require_columns
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel, table_of
from orelab.plots.common.codes import code_name, require_few
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import COLOURS, GRADES, panels, plain
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.slices import Slices, frame_slice, grade_scale
from orelab.plots.spatial.tiles import Raster
from orelab.resources.columns import grade_name


@shows_names
def block_map(
    blocks: pd.DataFrame | BlockModel,
    value: str | None = None,
    *,
    ax: Axes | None = None,
    label: str | None = None,
    limits: tuple[float, float] | None = None,
    length_unit: str = "m",
    across: str = "z",
    at: float | None = None,
) -> Axes:
    """A plan or section of blocks, coloured by a grade or any other number.

    Each block of a block model is drawn at its true size and angle. Absent and unestimated blocks
    are white.

    Parameters
    ----------
    blocks
        An `ol.BlockModel`, or a frame of centres such as `ol.krige` returns. A frame must hold one
        level of an upright, regular grid, and its block size is taken from the spacing of the
        centres.
    value
        The column to draw. By default it is `estimate`, or else the only grade that has been
        estimated in the block model.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar. By default it is the column's.
    limits
        The two ends of the colour bar. By default they are the lowest and highest values on show.
        Give the same limits to maps that are to be compared.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    across
        For a 3D block model, the axis to cut across: "z" gives a bench, "y" a west-east section and
        "x" a south-north section.
    at
        Where on that axis to cut, as in `block_slice`. By default it is the slice with the most
        blocks.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> blocks = ol.BlockModel(ol.Blocks((0, 0), (10, 4), (3, 1))).assign(au=[1, 2, 3])
    >>> (image,) = block_map(blocks, "au", ax=Figure().subplots()).images
    >>> image.get_array().tolist(), np.array(image.get_extent()).tolist()
    ([[1.0, 2.0, 3.0]], [0.0, 30.0, 0.0, 4.0])
    """
    name = grade_name(blocks, value)
    values = number_column(table_of(blocks), name, "the blocks")
    view = _View(blocks, across, at, ("block_map", "sample_map"))
    ax = ax or panels(1, height=4.8, width=5.6)[0]
    colours = view.draw(ax, values, GRADES, Normalize(*limits or ()), length_unit)
    colour_bar(ax, colours, label or plain(name), values[view.rows])
    return ax


@shows_names
def code_map(
    blocks: pd.DataFrame | BlockModel,
    by: str,
    *,
    ax: Axes | None = None,
    length_unit: str = "m",
    across: str = "z",
    at: float | None = None,
) -> Axes:
    """A plan or section of blocks, with a colour for each of up to six codes, such as rock types.

    Each block of a block model is drawn at its true size and angle. Blocks with no code are white.

    Parameters
    ----------
    blocks
        An `ol.BlockModel`, or a frame of centres that holds one level of an upright, regular grid.
    by
        The column of codes. A categorical column, as `ol.simulate_categories` gives, keeps its
        colours from one realisation to the next, even if a code is missing from one.
    ax
        The axes to draw on. By default a new figure is made.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    across
        For a 3D block model, the axis to cut across: "z" gives a bench, "y" a west-east section and
        "x" a south-north section.
    at
        Where on that axis to cut, as in `block_slice`. By default it is the slice with the most
        blocks.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> blocks = pd.DataFrame({"x": [0, 1, 2], "y": 0, "rock": ["shale", "dyke", "shale"]})
    >>> code_map(blocks, "rock", ax=Figure().subplots()).images[0].get_array().tolist()
    [[1.0, 0.0, 1.0]]
    """
    require_columns(table := table_of(blocks), [by], "the blocks")
    view, coded = _View(blocks, across, at, ("code_map", "domain_map")), pd.Categorical(table[by])
    require_few(count := len(coded.categories), by)
    ax = ax or panels(1, height=4.8, width=6.4)[0]
    colours = ListedColormap(COLOURS[:count]).with_extremes(bad="white")
    numbers = np.where(coded.codes < 0, np.nan, coded.codes)
    view.draw(ax, numbers, colours, Normalize(-0.5, count - 0.5), length_unit)
    keys = [Patch(fc=COLOURS[k], label=code_name(code)) for k, code in enumerate(coded.categories)]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
    return ax


class _View:
    """One slice of a block model, or all of a plain frame. `plots` are this and the next best."""

    def __init__(
        self,
        blocks: pd.DataFrame | BlockModel,
        across: str,
        at: float | None,
        plots: tuple[str, str],
    ) -> None:
        self._slices, self._across = None, across
        if isinstance(blocks, BlockModel):
            self._slices = Slices(blocks)
            self._at = self._slices.chosen(across, at)
            self.rows, tiles = self._slices.cut(across, self._at)
        elif across != "z" or at is not None:
            raise InputError("across and at need an ol.BlockModel. For a frame, use block_slice.")
        else:
            self.rows, tiles = np.arange(len(blocks)), Raster.of(blocks)
        if tiles is None:
            raise InputError(
                f"{plots[0]} needs an ol.BlockModel, or a frame that holds one level of a regular "
                f"grid. Give the block model itself, pick one z, or use {plots[1]}."
            )
        self._tiles = tiles

    def draw(
        self, ax: Axes, values: Array, colours: Colormap, scale: Normalize, length_unit: str
    ) -> ScalarMappable:
        drawn = self._tiles.draw(ax, values[self.rows], colours, scale)
        if self._slices and len(self._slices.across) > 1:
            frame_slice(ax, self._slices, self._across, length_unit)
            ax.set_title(self._slices.title(self._across, self._at), loc="left")
        else:
            frame_map(ax, length_unit)
        return drawn


@shows_names
def block_slice(
    blocks: pd.DataFrame | BlockModel,
    size: float | Sequence[float] | None = None,
    across: str = "z",
    at: float | None = None,
    *,
    samples: pd.DataFrame | None = None,
    values: tuple[str, str] | None = None,
    ax: Axes | None = None,
    label: str | None = None,
    length_unit: str = "m",
    value: str | tuple[str, str] | None = None,
) -> Axes:
    """One bench or section of a block model, with the samples that lie in it.

    Blocks and samples share one colour scale. It is the same for every slice, and ends at the 98th
    percentile of the blocks. A section that is very long for its height is stretched upwards, and
    its title says so.

    Parameters
    ----------
    blocks
        An `ol.BlockModel`, which may be rotated or hold sub-blocks, or a frame of the centres of
        upright blocks.
    size
        For a frame only: the size of its blocks, as one number or as one for each axis.
    across
        The axis to cut across: "z" gives a bench, "y" a west-east section and "x" a south-north
        section.
    at
        Where on that axis to cut. Equal blocks that form layers are cut through the middle of the
        nearest layer. Others are cut exactly there, or at the nearest slice if no block is there.
        By default it is the slice with the most samples, or else with the most blocks.
    samples
        A frame of samples. Those within half a parent block of the cut are drawn as dots.
    values
        The older name of `value`.
    ax
        The axes to draw on. By default a new figure is made.
    label
        The name on the colour bar. By default it is the name of the blocks' column.
    length_unit
        The unit of the coordinates, as the axis labels should give it.
    value
        The column to draw, in both the blocks and the samples, or a pair of names: the blocks' and
        the samples'. By default it is `estimate` in the blocks and `grade` in the samples, or else
        the only grade that has been estimated in the block model.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, 3)).assign(au=range(27))
    >>> ax = block_slice(blocks, across="y", at=12, value="au", ax=Figure().subplots())
    >>> ax.get_title("left")
    'Section at y = 15'
    """
    slices = Slices(blocks, size, samples)
    name, of_samples = _names(blocks, either("value", value, "values", values))
    grades, level = number_column(table_of(blocks), name, "the blocks"), slices.chosen(across, at)
    known = None if samples is None else number_column(samples, of_samples, "the samples")
    ax = ax or panels(1, height=4.8)[0]
    scale = grade_scale(grades)
    slices.draw(ax, across, level, (grades, known), GRADES, scale)
    frame_slice(ax, slices, across, length_unit)
    ax.set_title(slices.title(across, level), loc="left")
    colour_bar(ax, ScalarMappable(scale, GRADES), label or plain(name), grades)
    return ax


def _names(blocks: pd.DataFrame | BlockModel, value: str | Sequence[str] | None) -> Sequence[str]:
    """The blocks' column and the samples'."""
    if value is None or isinstance(value, str):
        name = grade_name(blocks, value)
        return name, "grade" if name == "estimate" else name
    if not isinstance(value, Sequence) or len(value) != 2:
        raise InputError("value must be one column's name, or two: the blocks' and the samples'.")
    return value
