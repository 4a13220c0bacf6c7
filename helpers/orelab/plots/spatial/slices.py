"""Benches and sections of a block model, with the samples in them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Colormap, Normalize

from orelab.core.arrays import Array
from orelab.core.checks import (
    number_column,
    require_choice,
    require_number,
    require_per_axis,
    require_positive,
)
from orelab.core.errors import InputError
from orelab.geometry.coordinates import AXES, read_coordinates
from orelab.plots.common.style import GRADES, panels, plain, with_unit
from orelab.plots.common.text import shows_names
from orelab.plots.spatial.maps import Raster, colour_bar, frame_map

_FLATTEST = 6  # A section longer than this many times its height is stretched upwards.


class Slices:
    """An upright grid of blocks, and samples, ready to be cut across any axis."""

    def __init__(
        self, blocks: pd.DataFrame, size: float | Sequence[float], samples: pd.DataFrame | None
    ) -> None:
        self.centres = read_coordinates(blocks, "the blocks")
        count = self.centres.shape[1]
        self.size = np.array(require_per_axis(size, count, "size", require_positive))
        self.places = (
            np.empty((0, count)) if samples is None else read_coordinates(samples, "the samples")
        )
        if not len(blocks) or self.places.shape[1] != count:
            raise InputError(
                "There must be blocks, and both they and the samples need a z, or neither."
            )
        self.low = self.centres.min(axis=0) - self.size / 2
        self.high = self.centres.max(axis=0) + self.size / 2
        self.across = ("z", "y", "x")[: 3 if count == 3 else 1]

    def levels(self, across: str) -> Array:
        """The middle of each slice that holds blocks."""
        require_choice(across, "across", self.across)
        flat = self.centres.shape[1] == 2
        return np.zeros(1) if flat else np.unique(self.centres[:, AXES.index(across)].round(6))

    def fullest(self, across: str) -> float:
        """The slice that holds the most samples, or else the most blocks."""
        levels, points = self.levels(across), self.places if len(self.places) else self.centres
        return float(levels[np.argmax([self._in(points, across, at).sum() for at in levels])])

    def draw(
        self,
        ax: Axes,
        across: str,
        at: float,
        values: tuple[Array, Array | None],
        colours: Colormap,
        scale: Normalize,
    ) -> tuple[int, int]:
        """`values` are the blocks' and the samples', or None for dots. Gives both counts."""
        shown, (of_blocks, of_samples) = self.shown(across), values
        blocks, near = self._in(self.centres, across, at), self._in(self.places, across, at)
        if blocks.any():
            raster = Raster(self.centres[blocks][:, shown], self.size[shown])
            raster.draw(ax, of_blocks[blocks], colours, scale)
        x, y = self.places[near][:, shown].T
        size = float(np.clip(5000 / max(near.sum(), 1), 3, 22))
        if of_samples is None:
            ax.scatter(x, y, size / 3, "black", lw=0)
        elif near.any():
            edge = 0.4 if near.sum() < 400 else 0.1
            ax.scatter(x, y, size, of_samples[near], cmap=colours, norm=scale, ec="white", lw=edge)
        return int(blocks.sum()), int(near.sum())

    def shown(self, across: str) -> list[int]:
        return [axis for axis in range(3) if AXES[axis] != across]

    def stretch(self, across: str) -> int:
        """The vertical exaggeration that a section needs to be read."""
        width, height = (self.high - self.low)[self.shown(across)]
        needed = 1 if across == "z" else width / height / _FLATTEST
        return next((times for times in (1, 2, 5, 10, 20, 50) if times >= needed), 100)

    def title(self, across: str, at: float) -> str:
        kind = "Bench" if across == "z" else "Section"
        stretched = (
            f", stretched {times} times upwards" if (times := self.stretch(across)) > 1 else ""
        )
        return "Plan" if len(self.across) == 1 else f"{kind} at {across} = {at:,.10g}{stretched}"

    def _in(self, points: Array, across: str, at: float) -> np.ndarray:
        if (axis := AXES.index(across)) == points.shape[1]:
            return np.ones(len(points), bool)
        return np.asarray(np.abs(points[:, axis] - at) < self.size[axis] / 2 * (1 + 1e-9))


@shows_names
def block_slice(
    blocks: pd.DataFrame,
    size: float | Sequence[float],
    across: str = "z",
    at: float | None = None,
    *,
    samples: pd.DataFrame | None = None,
    values: tuple[str, str] = ("estimate", "grade"),
    ax: Axes | None = None,
    label: str | None = None,
    length_unit: str = "m",
) -> Axes:
    """The slice of blocks nearest to `at`, by default the one with most samples, and those samples.

    `values` names the blocks' column and the samples'. They share one scale, which is the same for
    every slice, and ends at the 98th percentile of the blocks.

    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> blocks = ol.Blocks((0, 0, 0), 10, 3).to_frame().assign(estimate=range(27))
    >>> block_slice(blocks, 10, "y", 12, ax=Figure().subplots()).get_title("left")
    'Section at y = 15'
    """
    slices, grades = Slices(blocks, size, samples), number_column(blocks, values[0], "the blocks")
    levels = slices.levels(across)
    wanted = slices.fullest(across) if at is None else require_number(at, "at")
    level = float(levels[np.abs(levels - wanted).argmin()])
    known = None if samples is None else number_column(samples, values[1], "the samples")
    ax = ax or panels(1, height=4.8)[0]
    scale = grade_scale(grades)
    slices.draw(ax, across, level, (grades, known), GRADES, scale)
    frame_slice(ax, slices, across, length_unit)
    ax.set_title(slices.title(across, level), loc="left")
    colour_bar(ax, ScalarMappable(scale, GRADES), label or plain(values[0]), grades)
    return ax


def grade_scale(values: Array) -> Normalize:
    if np.isnan(values).all():
        raise InputError("No block has a value to draw.")
    low, high = min(np.nanmin(values), 0), np.nanquantile(values, 0.98)
    return Normalize(low, high if high > low else low + 1)


def frame_slice(ax: Axes, slices: Slices, across: str, length_unit: str) -> None:
    first, second = slices.shown(across)
    ax.set(
        xlim=(slices.low[first], slices.high[first]), ylim=(slices.low[second], slices.high[second])
    )
    frame_map(ax, length_unit)
    labels = (with_unit(AXES[axis], length_unit) for axis in (first, second))
    ax.set(aspect=slices.stretch(across), xlabel=next(labels), ylabel=next(labels))
