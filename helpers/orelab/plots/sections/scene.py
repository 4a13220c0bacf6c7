"""All that is to go on a section, and the drawing of it on one sheet."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from orelab.core.arrays import Array
from orelab.core.errors import InputError, listed
from orelab.files.column_names import tidy_name
from orelab.plots.common.style import INK, ORANGE
from orelab.plots.common.things import Things
from orelab.plots.sections.layers import BlockLayer, Drawn, HoleLayer, MeshLayer, SampleLayer
from orelab.plots.sections.paints import Paint
from orelab.plots.sections.sheets import Sheet
from orelab.plots.spatial.slices import Slices
from orelab.plots.spatial.traces import name_holes

Tabled = BlockLayer | HoleLayer | SampleLayer
Layer = Tabled | MeshLayer
Paints = Mapping[Tabled, Paint]

_OUTLINES = (ORANGE, "#CC79A7", "#56B4E9", "#882255", "#E69F00")  # None is on the scale of grades.
_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)), (0, (5, 1.5, 1, 1.5)))
_EARTH = "#54391B"
_NAME_POINTS = 7


class Shown(NamedTuple):
    """What each layer has put on a sheet, and the style of each solid and surface that it cuts."""

    layers: dict[Layer, Drawn]
    lines: dict[str, dict[str, Any]]


class Scene:
    def __init__(self, things: Things) -> None:
        self.holes = [HoleLayer(each) for each in things.holes.values()]
        self.samples = [SampleLayer(each) for each in things.samples.values()]
        self.blocks = [BlockLayer(each, Slices(each)) for each in things.blocks.values()]
        self.solids = [MeshLayer(*each) for each in things.solids.items()]
        self.surfaces = [MeshLayer(*each) for each in things.surfaces.items()]

    @property
    def tabled(self) -> list[Tabled]:
        """The layers that can be coloured. Blocks come first, so that they set the scale."""
        return [*self.blocks, *self.holes, *self.samples]

    @property
    def subject(self) -> Array:
        """Places that span what the section is of: the model, or failing that the drilling."""
        kinds: list[Sequence[Layer]] = [[*self.blocks, *self.solids], self.tabled, self.surfaces]
        return np.vstack([layer.places for layer in next(filter(None, kinds))])

    def holds(self, name: str) -> bool:
        """Whether any holes or samples have values of this column."""
        others = self.tabled[len(self.blocks) :]
        return any(_column(each.table, name) is not None for each in others)

    def columns(
        self, of_blocks: str | None, of_others: str | None
    ) -> dict[Tabled, "pd.Series[Any]"]:
        """The column of each layer that has it. A name that none has is an error."""
        found, names = {}, dict.fromkeys(filter(None, [of_blocks, of_others]), False)
        for layer in self.tabled:
            name = of_blocks if layer in self.blocks else of_others
            if name and (column := _column(layer.table, name)) is not None:
                found[layer], names[name] = column, True
        if missing := [name for name, seen in names.items() if not seen]:
            known = dict.fromkeys(name for layer in self.tabled for name in layer.table.columns)
            advice = f"The columns are {listed(known)}." if known else "Leave value out."
            raise InputError(f"Nothing here has values of {listed(missing)} to colour by. {advice}")
        return found

    def draw(self, ax: Axes, sheet: Sheet, half: float, paints: Paints) -> Shown:
        """`half` is how far from the sheet holes and samples may be."""
        shown = Shown({}, {})
        for layer in self.tabled:
            shown.layers[layer] = layer.draw(ax, sheet, half, paints.get(layer))
        coded = any(paint.names for paint in paints.values())
        for mesh, look in zip([*self.solids, *self.surfaces], self._looks(coded), strict=True):
            shown.layers[mesh] = mesh.draw(ax, sheet, look, filled=not self.blocks)
            if len(shown.layers[mesh].pieces):
                shown.lines[mesh.name] = look
        return shown

    def notes(self, paints: Paints) -> list[str]:
        """What must be said of blocks that are not all one thing."""
        painted = [(layer, paints[layer].column) for layer in self.blocks if layer in paints]
        return list(dict.fromkeys(note for each, name in painted for note in each.part(name).notes))

    def name_holes(self, ax: Axes, sheet: Sheet, half: float, most: int) -> None:
        """Name the holes with most length in the frame, each under its lowest place on show."""
        corners = np.array([ax.get_xlim(), ax.get_ylim()]).T
        names, toes, lengths = list[object](), [np.empty((0, 2))], list[int]()
        for layer in self.holes:
            framed = (near := layer.near(sheet, half)).framed(ax)
            framed = framed[np.lexsort((-near.spots[framed, 1], near.rows[framed]))]
            numbers, counts = np.unique(near.rows[framed], return_counts=True)
            names, lengths = [*names, *layer.names[numbers]], [*lengths, *counts]
            toes.append(near.spots[framed][counts.cumsum() - 1])
        if len(order := np.argsort(-np.array(lengths), kind="stable")[:most]):
            ax.apply_aspect()
            per_point = np.ptp(corners, axis=0) / ax.bbox.size * ax.figure.dpi / 72
            letters = max(len(str(names[each])) for each in order)
            wide, tall = _NAME_POINTS * np.array([1.3, 0.68 * letters + 0.5]) * per_point
            backing = {"fc": "white", "lw": 0, "alpha": 0.75, "pad": 0.4}
            look = {"size": _NAME_POINTS, "bbox": backing, "clip_on": True, "in_layout": False}
            name_holes(ax, [names[k] for k in order], np.vstack(toes)[order], (wide, tall), **look)

    def _looks(self, coded: bool) -> list[dict[str, Any]]:
        """Where codes have the colours, solids are told apart by their dashes."""
        colours, dashes = cycle([INK] if coded else _OUTLINES), cycle(_DASHES if coded else ["-"])
        solids = [{"color": next(colours), "ls": next(dashes), "lw": 1.4} for _ in self.solids]
        styles = zip(self.surfaces, cycle(_DASHES))
        return [*solids, *({"color": _EARTH, "ls": dash, "lw": 1.5} for _, dash in styles)]


def _column(table: pd.DataFrame, name: str) -> "pd.Series[Any] | None":
    """Drillholes keep their columns under tidied names, and pass those on to their composites."""
    held = [each for each in (name, tidy_name(name)) if each in table.columns]
    return table[held[0]] if held and table[held[0]].notna().any() else None
