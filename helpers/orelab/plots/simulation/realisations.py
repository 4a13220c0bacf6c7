"""What simulations give: a grade-tonnage curve for each realisation, and maps of codes."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.patches import Patch

from orelab.core.checks import require_columns, require_probability
from orelab.core.errors import InputError, counted
from orelab.plots.common.style import BLUE, COLOURS, panels, plain
from orelab.plots.common.text import shows_names
from orelab.plots.resources.curves import grade_tonnage
from orelab.plots.spatial.maps import Raster, frame_map
from orelab.resources.outcomes import central_range


@shows_names
def grade_tonnage_fan(
    curves: pd.DataFrame,
    others: Mapping[str, pd.DataFrame] | None = None,
    *,
    coverage: float = 0.9,
    axes: Sequence[Axes] | None = None,
    unit: str = "g/t",
) -> list[Axes]:
    """The median and the central range of a result of `ol.grade_tonnage_by_realisation`.

    `others` are single curves by name, such as the kriged model's. The grade stops at the first
    cut-off that leaves some realisation with no ore.

    >>> import orelab as ol
    >>> from matplotlib.figure import Figure
    >>> curves = ol.grade_tonnage_by_realisation(pd.DataFrame([[1, 3, 5]]), 100, [0, 2, 4])
    >>> grade_tonnage_fan(curves, axes=Figure().subplots(1, 2))[0].lines[0].get_ydata()
    array([100., 100.,   0.])
    """
    require_columns(curves, ["realisation", "cutoff", "tonnes", "grade"], "the curves")
    share = require_probability(coverage, "coverage")
    if curves.realisation.nunique() < 2:
        raise InputError("A fan needs two realisations or more. For one, use grade_tonnage.")
    wide = curves.drop_duplicates(["realisation", "cutoff"]).set_index(["cutoff", "realisation"])
    tables = {name: wide[name].unstack() for name in ("tonnes", "grade")}
    middle = pd.DataFrame({name: t.median(axis=1, skipna=False) for name, t in tables.items()})
    named = {"simulated: median": middle.reset_index(), **(others or {})}
    drawn = grade_tonnage(named, axes=axes, unit=unit)
    for ax, table in zip(drawn, tables.values(), strict=True):
        lower, upper = central_range(table.to_numpy(np.float64), share)
        label = f"simulated: {100 * share:.4g} % range"
        ax.fill_between(table.index, lower, upper, color=BLUE, alpha=0.25, lw=0, label=label)
        ax.set_ylim(top=1.05 * max(ax.dataLim.y1, 0) or 1)
    drawn[0].legend(loc="upper right")
    return drawn


@shows_names
def code_map(
    blocks: pd.DataFrame, by: str, *, ax: Axes | None = None, length_unit: str = "m"
) -> Axes:
    """One level of a regular grid, with a colour for each of up to six codes in the column `by`.

    A categorical column, as `ol.simulate_categories` gives, keeps its colours from one realisation
    to the next, even if a code is missing from one. Blocks with no code are white.

    >>> from matplotlib.figure import Figure
    >>> blocks = pd.DataFrame({"x": [0, 1, 2], "y": 0, "rock": ["shale", "dyke", "shale"]})
    >>> code_map(blocks, "rock", ax=Figure().subplots()).images[0].get_array().tolist()
    [[1.0, 0.0, 1.0]]
    """
    require_columns(blocks, [by], "the blocks")
    if (grid := Raster.of(blocks)) is None:
        raise InputError(
            "code_map needs one level of a regular grid. Pick one z, or use domain_map."
        )
    coded = pd.Categorical(blocks[by])
    if not 1 <= (count := len(coded.categories)) <= len(COLOURS):
        raise InputError(
            f"Column '{by}' has {counted(count, 'code')}, and a map can tell 1 to "
            f"{len(COLOURS)} apart. Merge some, or draw a few at a time."
        )
    ax = ax or panels(1, height=4.8, width=6.4)[0]
    colours = ListedColormap(COLOURS[:count]).with_extremes(bad="white")
    numbers = np.where(coded.codes < 0, np.nan, coded.codes)
    grid.draw(ax, numbers, colours, Normalize(-0.5, count - 0.5))
    frame_map(ax, length_unit)
    keys = [Patch(fc=COLOURS[k], label=plain(code)) for k, code in enumerate(coded.categories)]
    ax.legend(handles=keys, loc="upper left", bbox_to_anchor=(1, 1), handlelength=1)
    return ax
