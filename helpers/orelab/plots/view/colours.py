"""Which column colours each thing, and the one scale and one set of codes that they all share."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import to_hex
from matplotlib.ticker import MaxNLocator

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_array, require_columns
from orelab.core.errors import InputError, listed, warn
from orelab.plots.common.style import COLOURS, GRADES, GREY, PALE
from orelab.plots.sections.paints import paints_for
from orelab.plots.view.scene import NO_ENTRY, Paint, Scale, Scene

Column = pd.Series
MOST_LEVELS = 15
MOST_CODES = 60  # A shader holds only so many colours.
# Those that viridis lacks come first, so that a solid stands out from the grades.
_LAYER_COLOURS = [COLOURS[rank] for rank in (1, 3, 4, 5, 0, 2)]
_NOT_ROCKS = ["#3D3D3D", "#9B5DE5", "#00CED1", "#7F4F24", "#A6E22E"]  # No code has any of these.


def chosen_columns(
    tables: Mapping[str, pd.DataFrame], value: str | Sequence[str] | None
) -> dict[str, Column]:
    """For each table that has one, the first column that `value` names, or else a likely one."""
    given: Any = [] if value is None else value
    wanted: list[str] = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(name, str) for name in wanted):
        raise InputError("value must be the name of a column, or a list of names.")
    offered = dict.fromkeys(name for table in tables.values() for name in table.columns)
    if missing := [name for name in wanted if name not in offered]:
        have = f"The columns are {listed(offered)}." if offered else "Leave value out."
        raise InputError(f"Nothing in the view has a column '{missing[0]}'. {have}")
    wanted = wanted or [name for name in offered if f"{name}_status" in offered][:1]
    columns = {}
    for layer, table in tables.items():
        if names := [name for name in [*wanted, "estimate", "domain"] if name in table.columns]:
            require_columns(table, names[:1], f"'{layer}'")
            if known(table[names[0]]).any():
                columns[layer] = table[names[0]]
            elif names[0] in wanted:
                warn(
                    f"'{layer}' has no value of '{names[0]}', so it has one colour.",
                    "values not drawn",
                )
    return columns


def is_grade(column: Column) -> bool:
    return column.dtype.kind in "iuf" and column.name != "domain"


def grades_of(column: Column) -> Array:
    return column.to_numpy(np.float64, na_value=np.nan)


def known(column: Column) -> Mask:
    return np.isfinite(grades_of(column)) if is_grade(column) else column.notna().to_numpy()


class Palette:
    """It adds the scale and the codes to the scene's legend, and paints each layer from them."""

    def __init__(self, scene: Scene, columns: Mapping[str, Column], levels: Any, unit: str) -> None:
        self._scene, self._columns = scene, columns
        if graded := [column for column in columns.values() if is_grade(column)]:
            scene.scale = _scale(graded, levels, unit)
        self._coded = _enter_codes(scene, {k: v for k, v in columns.items() if not is_grade(v)})

    def paint(self, layer: str, count: int, cut: bool) -> tuple[Paint, Mask]:
        """The paint of every row, and which rows have a value. `cut` lets the cut-off act."""
        if (column := self._columns.get(layer)) is None:
            return Paint.plain(count, GREY), np.ones(count, bool)
        if is_grade(column):
            scale = self._scene.scale
            assert scale is not None
            grades, entries = grades_of(column), [NO_ENTRY] * len(scale.colours)
            shades = np.searchsorted(scale.levels, grades, "right").astype(np.uint8)
            tested = grades.clip(-1e29, 1e29).astype(np.float32) if cut else None
            return Paint(shades, scale.colours, entries, tested), known(column)
        return self._coded[layer], known(column)

    def colour_for(self, name: str) -> str:
        """The colour of the code of that name, or else the least used that no code has."""
        entries = self._scene.entries
        own = [each.colour for each in entries if each.heading and each.label == name]
        used = [each.colour.upper() for each in entries]
        return own[0] if own else min(_NOT_ROCKS if self._coded else _LAYER_COLOURS, key=used.count)


def _enter_codes(scene: Scene, columns: Mapping[str, Column]) -> dict[str, Paint]:
    """Give codes the colours that they have on a section, and an entry under their column."""
    painted, entries = {}, dict[tuple[str, int], int]()
    for layer, (ranks, colours, _, _, names) in paints_for(columns).items():
        column, rest = columns[layer], min(len(names) - 1, MOST_CODES)
        ranks = np.where(known(column), ranks, np.nanmin(ranks)).clip(max=rest).astype(np.int64)
        used, shades = np.unique(ranks, return_inverse=True)
        keys = [(str(column.name), rank) for rank in used.tolist()]
        for heading, rank in (key for key in keys if key not in entries):
            code = _written(column.iloc[np.argmax((ranks == rank) & known(column))])
            look = ("others", PALE) if rank == rest else (code, to_hex(colours(rank)))
            entries[heading, rank] = scene.enter(*look, heading)
        own = [entries[key] for key in keys]
        painted[layer] = Paint(shades.astype(np.uint8), [scene.entries[n].colour for n in own], own)
    return painted


def _written(code: object) -> str:
    return f"{code:.15g}" if isinstance(code, float) else str(code)


def _scale(columns: list[Column], levels: Any, unit: str) -> Scale:
    if levels is None:
        # Each layer counts alike, or a million smooth blocks would leave the assays no colours.
        shares = np.linspace(0, 1, 10_001)
        each = [np.quantile(grades_of(column)[known(column)], shares) for column in columns]
        levels = round_levels(np.concatenate(each))
    levels = require_array(levels, "levels")
    if levels.ndim != 1 or not 1 <= len(levels) <= MOST_LEVELS or not _rising(levels):
        raise InputError(f"levels must be 1 to {MOST_LEVELS} rising grades, such as [0.5, 1, 2].")
    names = [str(name) for name in dict.fromkeys(column.name for column in columns)]
    label = ", ".join([name for name in names if name != "estimate"] or names)
    colours = [to_hex(colour) for colour in GRADES(np.linspace(0.04, 1, len(levels) + 1))]
    return Scale(f"{label} ({unit})" if unit else label, levels.tolist(), colours)


def _rising(levels: Array) -> bool:
    return bool(np.isfinite(levels).all() and (np.diff(levels) > 0).all())


def round_levels(grades: Array) -> list[float]:
    """Up to nine round numbers between classes. Their steps grow if the grades are skewed.

    >>> round_levels(np.linspace(50, 66, 100))
    [52.0, 54.0, 56.0, 58.0, 60.0, 62.0, 64.0]
    >>> round_levels(np.geomspace(0.1, 30, 100))
    [0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0]
    """
    low, middle, high = np.quantile(grades, [0.02, 0.5, 0.99])
    rising = np.sort(grades.clip(0, np.quantile(grades, 0.999)))
    rich = rising[np.searchsorted(metal := rising.cumsum(), 0.85 * metal[-1])]
    # Round a narrow vein, 99 assays in 100 are waste, which is then given one class.
    waste, high = (0.9, rich) if rich > 5 * high >= 0 else (0.2, high)
    if middle >= 0 and high > 4 * middle:
        low = max(np.quantile(grades, waste), grades[grades > 0].min(), high / 200)
        for steps in ([1, 1.5, 2, 3, 5, 7], [1, 2, 3, 5], [1, 2, 5]):
            levels = np.outer(10 ** (np.floor(np.log10(low)) + np.arange(4)), steps).ravel()
            if len(levels := levels[(levels >= low) & (levels <= high)]) <= 9:
                break
    else:
        levels = np.array(MaxNLocator(10, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
        levels = levels[(levels > low) & (levels <= high)]
    return [float(f"{level:.10g}") for level in (levels if len(levels) else [grades.max()])]
