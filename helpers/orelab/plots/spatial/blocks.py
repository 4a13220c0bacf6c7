"""Plans and sections of block models, coloured by a number or by a code."""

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
from orelab.plots.common.columns import grade_name
from orelab.plots.common.frames import colour_bar, frame_map
from orelab.plots.common.style import COLOURS, GRADES, panels, plain
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.slices import Slices, frame_slice, grade_scale
from orelab.plots.spatial.tiles import Raster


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
    """A plan.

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
    """A plan.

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
    """A slice.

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
