"""Plans and sections of the resource classes."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.patches import Patch
from numpy.typing import ArrayLike

from orelab.core.checks import require_columns, require_matching, require_type
from orelab.core.errors import InputError
from orelab.geometry.block_model import BlockModel
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import CLASS_COLOURS, legend, panels
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.slices import Slices, frame_slice
from orelab.resources.classification import CLASSES, ranks_of


@shows_names
def class_map(
    classes: ArrayLike | BlockModel,
    blocks: Blocks | BlockModel | str = "class",
    across: str = "z",
    at: float | None = None,
    *,
    samples: pd.DataFrame | None = None,
    ax: Axes | None = None,
    key: bool = True,
    length_unit: str = "m",
) -> Axes:
    """The resource classes on one bench or section, with its samples as dots.

    Call it as `class_map(blocks)` on a block model that has a `class` column, or as
    `class_map(classes, blocks)`.

    Parameters
    ----------
    classes
        The class of each block, as `ol.classify` gives, or an `ol.BlockModel` that holds the
        classes.
    blocks
        The `ol.Blocks` or `ol.BlockModel` that the classes belong to. If `classes` is a block
        model, this is the name of its column of classes.
    across
        The axis to cut across: "z" gives a bench, "y" a west-east section and "x" a south-north
        section.
    at
        Where on that axis to cut, as in `block_slice`. By default it is the slice with the most
        samples, or else with the most blocks.
    samples
        A frame of samples. Those within half a parent block of the cut are drawn.
    ax
        The axes to draw on. By default a new figure is made.
    key
        Whether to draw the legend of the classes.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Returns
    -------
    The axes.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> ax = class_map(["Inferred", "Measured"], Blocks((0, 0), 10, (2, 1)), ax=Figure().subplots())
    >>> ax.images[0].get_array().tolist()
    [[1.0, 3.0]]
    """
    if isinstance(classes, BlockModel):
        require_type(blocks, "blocks", str, "the name of the block model's column of classes")
        require_columns(classes.table, [str(blocks)], "the blocks")
        blocks, classes = classes, classes.table[str(blocks)]
    if not isinstance(blocks, Blocks | BlockModel):
        raise InputError("Give a block model, or the classes and then their ol.Blocks.")
    slices = Slices(blocks, None, samples)
    require_matching(classes=classes, blocks=pd.Series(0, blocks.index))
    if len(ranks_of(classes)) != len(blocks):
        raise InputError(f"classes needs one for each of the {len(blocks):,} blocks.")
    level = slices.chosen(across, at)
    ax = ax or panels(1, height=4.8)[0]
    draw_classes(ax, slices, across, level, classes)
    frame_slice(ax, slices, across, length_unit)
    ax.set_title(slices.title(across, level), loc="left")
    if key:
        legend(ax, "upper left", handles=class_key(), bbox_to_anchor=(1, 1), handlelength=1)
    return ax


def draw_classes(ax: Axes, slices: Slices, across: str, at: float, classes: ArrayLike) -> None:
    ranks = ranks_of(classes).astype(np.float64)
    slices.draw(ax, across, at, (ranks, None), CLASS_COLOURS, Normalize(-0.5, 3.5))


def class_key() -> Sequence[Patch]:
    return [Patch(color=CLASS_COLOURS(n), label=c) for n, c in enumerate(CLASSES.categories)][::-1]
