"""Stepping through the benches and sections of a deposit."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Self

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_number, require_type
from orelab.core.errors import InputError, counted
from orelab.core.values import literal, significant
from orelab.geometry.block_model import BlockModel
from orelab.geometry.planes import Plane
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.geometry.targets import Blocks
from orelab.plots.common.style import with_unit
from orelab.plots.common.things import Things, sort_things
from orelab.plots.sections import key_plan, margins
from orelab.plots.sections.choices import first_azimuth, first_width
from orelab.plots.sections.layers import BlockLayer, SampleLayer
from orelab.plots.sections.scene import Paints, Scene, Shown
from orelab.plots.sections.sheets import Sheet
from orelab.plots.spatial.slices import Slices, stretch_for
from orelab.resources.columns import covered
from orelab.samples.drilling.drillholes import Drillholes
from orelab.teaching.framework.controls import Choice, Control, Slider
from orelab.teaching.framework.grids import fills
from orelab.teaching.framework.picture import say_why_empty, show_to_scale
from orelab.teaching.framework.shell import Widget
from orelab.teaching.widgets._section_colours import Colours
from orelab.teaching.widgets._section_places import ACROSS, ANY, AZIMUTHS, BENCH, Places

_MOST_NAMED = 20
_ADVICE = "Rich samples should lie in rich blocks, with no streaks or steps between."


class SectionWidget(Widget):
    """Step through benches, and sections at any azimuth, of blocks, holes, solids and the ground.

    It shows the blocks' estimate, and their class, domain, slope and efficiency if they have them,
    and any grade or code of the holes. The blocks on show are in `slice`, and the place of the
    section is in `plane`. `plots.section` draws the same section for a report.

    Parameters
    ----------
    blocks
        An `ol.BlockModel`, which may be rotated or hold sub-blocks, or a frame with the centres of
        upright blocks and their `estimate`. Leave it out if there are no blocks yet.
    size
        For a frame only: the size of its blocks, as one number or as one for each axis.
    samples
        A frame of samples. Those within half a parent block of the cut are drawn, unless there are
        holes or no blocks: then a control sets the corridor.
    value
        The samples' and the holes' column of grades, which is also the blocks' if they have no
        `estimate`. By default it is `grade`, or else the only grade that has been estimated in the
        block model.
    holes
        An `ol.Drillholes`. Its traces are drawn where they lie within the corridor.
    solids
        An `ol.Solid`, or a dict of several by name, to draw as outlines.
    ground
        An `ol.Surface`, or a dict of several by name, to draw as lines.
    azimuth
        The direction in which the first section runs from left to right, in degrees clockwise from
        north. By default it crosses the strike, but blocks and samples alone open on a bench.
    title
        A line to stand above the picture, for instance to say that the data are synthetic.
    unit
        The unit of the grades, for the labels and the text.
    length_unit
        The unit of the coordinates, as the axis labels should give it.

    Examples
    --------
    >>> import orelab as ol
    >>> blocks = ol.Blocks((0, 0, 0), 10, 3).to_frame().assign(estimate=range(27))
    >>> SectionWidget(blocks, 10).set(view="bench", position=100).slice.z.unique().tolist()
    [25.0]
    >>> SectionWidget(blocks, 10).set(azimuth=30, position=50).plane
    Plane(strike=30, dip=-90, through=(15, 15, 15))
    """

    def __init__(
        self,
        blocks: pd.DataFrame | BlockModel | None = None,
        size: float | Sequence[float] | None = None,
        samples: pd.DataFrame | None = None,
        value: str | None = None,
        *,
        holes: Drillholes | None = None,
        solids: Solid | Mapping[str, Solid] | None = None,
        ground: Surface | Mapping[str, Surface] | None = None,
        azimuth: float | None = None,
        title: str = "",
        unit: str = "",
        length_unit: str = "m",
    ) -> None:
        blocks = BlockModel(blocks) if isinstance(blocks, Blocks) else blocks
        self._scene = scene = _scene(blocks, size, samples, holes, solids, ground)
        self._colours, self._places = Colours(scene, value), Places(scene)
        self._volumes = np.zeros(0) if blocks is None else fills(blocks)
        self._unit, self._length_unit = unit, length_unit
        given = {
            "holes": holes,
            "samples": samples,
            "blocks": blocks,
            "solids": solids,
            "ground": ground,
        }
        self._names = [name for name, thing in given.items() if thing is not None]
        self._flat = len(self._places.levels) == 1
        self._can_paste = not self._flat and not isinstance(blocks, pd.DataFrame)
        options = tuple(self._colours.options)
        groups = {} if self._flat else self._placing(azimuth)
        super().__init__(
            groups | {"Colours": {"show": Choice("Show", options[0], options)}}, (10, 5.1), title
        )

    @property
    def slice(self) -> pd.DataFrame:
        """The blocks on show. The frame is empty if there are none."""
        sheet = Sheet(self.plane)
        for layer in self._scene.blocks:
            return layer.table.iloc[layer.slices.cut_by(sheet.origin, sheet.axes).rows]
        return pd.DataFrame()

    @property
    def plane(self) -> Plane:
        """The `ol.Plane` of the section on show, as `plots.section` and `Solid.section` take it."""
        return self._plane(self._settings)

    def _plane(self, settings: dict[str, Any]) -> Plane:
        view, azimuth = settings.get("view", BENCH), settings.get("azimuth", 90)
        return self._places.plane(view, azimuth, settings.get("position", 0))

    def _placing(self, azimuth: float | None) -> dict[str, dict[str, Control]]:
        scene, places = self._scene, self._places
        alone = scene.blocks and not (scene.holes or scene.solids or scene.surfaces)
        view = BENCH if alone and azimuth is None else ANY
        azimuth = (
            first_azimuth(scene) if azimuth is None else require_number(azimuth, "azimuth") % 360
        )
        step = 0.5 if max(map(len, places.levels.values()), default=0) <= 200 else 0.1
        place: dict[str, Control] = {
            "position": Slider("Position (%)", places.start(view, azimuth), 0, 100, step)
        }
        if scene.holes or (scene.samples and not scene.blocks):
            width = significant(first_width(scene, Plane(azimuth, 90)), 2)
            place["width"] = Slider(
                "Corridor", width, significant(width / 10, 2), significant(10 * width, 2)
            )
        turn: dict[str, Control] = {
            "view": Choice("View", view, (*ACROSS, ANY)),
            "azimuth": Slider("Azimuth (°)", azimuth, 0, max(359, azimuth), 1),
        }
        return {"Slice": turn, "Place": place}

    def _apply(self, settings: dict[str, Any], notice: str) -> Self:
        """The view and the azimuth follow each other, so that neither contradicts the picture."""
        if not self._flat and (view := str(settings.get("view"))) in ACROSS:
            settings = settings | {"azimuth": AZIMUTHS.get(view, self._controls["azimuth"].value)}
        elif not self._flat and "azimuth" in settings:
            settings = {"view": ANY} | settings
        return super()._apply(settings, notice)

    def _moved(self, name: str, reported: Any) -> None:
        value = self._controls[name].moved(self._settings[name], reported)
        if name in ("view", "azimuth") and value != self._settings[name]:
            self._apply({name: value}, "")
        else:
            super()._moved(name, reported)

    def _lay_out(self, figure: Figure) -> None:
        self._map = figure.add_axes((0.115, 0.125, 0.67, 0.785))
        self._bar = figure.add_axes((0.81, 0.485, 0.17, 0.025))
        self._legend = figure.add_axes((0.81, 0, 0.19, 0.42))
        self._key = figure.add_axes((0.81, 0.577, 0.17, 1 / 3), visible=not self._flat)
        margins.style_axes(self._map)
        margins.style_bar(self._bar)
        self._legend.set_axis_off()
        key_plan.draw_ground_plan(self._key, self._scene)
        self._framed: object = None

    def _draw(self, settings: dict[str, Any]) -> list[str]:
        scene, sheet, ax = self._scene, Sheet(self._plane(settings)), self._map
        half = (settings.get("width") or self._thickness(sheet)) / 2
        paints = self._colours.paints(show := settings["show"])
        shown, stretch = scene.draw(ax, sheet, half, paints), self._stretch(sheet)
        ax.set_aspect("auto")
        show_to_scale(ax, self._places.held(sheet) * (1, stretch))
        ax.set_ylim(np.array(ax.get_ylim()) / stretch)
        margins.frame_sheet(ax, sheet, self._length_unit)
        margins.mark_ends(ax, sheet)
        scene.name_holes(ax, sheet, half, _MOST_NAMED)
        caption = margins.caption(scene, half, stretch, self._length_unit)
        heading = "Plan" if self._flat else f"{sheet.heading}\n{caption}"
        ax.text(0, 1.015, heading, transform=ax.transAxes, va="bottom")
        if not any(len(drawn.pieces) for drawn in shown.layers.values()):
            say_why_empty(ax, "Nothing lies on this section.")
        self._draw_keys(show, shown, paints)
        if not self._flat:
            self._draw_key_plan(settings, sheet, half if scene.holes or scene.samples else 0)
        return [*self._numbers(sheet, half, shown, show), self._code(sheet, half, stretch, show)]

    def _thickness(self, sheet: Sheet) -> float:
        slices = [layer.slices for layer in self._scene.blocks]
        return slices[0].thickness(sheet.axes[2]) if slices and not self._flat else 1

    def _stretch(self, sheet: Sheet) -> int:
        return 1 if sheet.level else stretch_for(*np.ptp(self._places.held(sheet), axis=0))

    def _draw_keys(self, show: str, shown: Shown, paints: Paints) -> None:
        label = with_unit(show, self._unit * (show == self._colours.grade))
        self._picture.keep("bar", show, lambda: margins.draw_bar(self._bar, paints, label))
        keys = margins.legend_keys(self._map, self._scene, shown, paints)
        place = (0.81, 0, 0.19, 0.42 if self._bar.get_visible() else 0.56)
        self._legend.set_position(place)
        self._picture.keep("legend", keys, lambda: margins.draw_legend(self._legend, keys))

    def _draw_key_plan(self, settings: dict[str, Any], sheet: Sheet, half: float) -> None:
        corners = np.array([self._map.get_xlim(), self._map.get_ylim()]).T
        if self._framed != (turn := (settings["view"], settings["azimuth"])):
            ends = [Sheet(self._plane(settings | {"position": end})) for end in (0, 100)]
            lines = np.vstack([key_plan.section_line(end, corners) for end in ends])
            key_plan.frame_key(self._key, self._scene, lines)
            self._framed = turn
        line = key_plan.section_line(sheet, corners)
        key_plan.draw_line(self._key, sheet, line, half, self._length_unit)

    def _numbers(self, sheet: Sheet, half: float, shown: Shown, show: str) -> list[str]:
        scene, grade = self._scene, self._colours.grade
        paints, parts = self._colours.paints(grade) if grade else {}, []
        graded = {layer: paint.values for layer, paint in paints.items() if not paint.names}
        for blocks in scene.blocks:
            rows = shown.layers[blocks].rows
            weights = self._volumes[rows]
            if blocks in graded:
                weights = weights * covered(blocks.table.iloc[rows], paints[blocks].column)
            parts.append(
                counted(len(rows), "block") + self._mean(graded.get(blocks), rows, weights)
            )
        for samples in scene.samples:
            if len(rows := shown.layers[samples].rows):
                parts.append(
                    counted(len(rows), "sample")
                    + self._mean(graded.get(samples), rows, np.ones(len(rows)))
                )
        for holes in scene.holes:
            near = holes.near(sheet, half)
            parts.append(counted(len(np.unique(near.rows[near.framed(self._map)])), "hole"))
        if not parts:
            parts.append(counted(len(shown.lines), "outline"))
        advised = show == "estimate" and len(paints) > 1
        notes = " ".join(scene.notes(self._colours.paints(show)))
        return [f"{', and '.join(parts)}.", notes or (_ADVICE if advised else "")]

    def _mean(self, grades: Array | None, rows: Integers, weights: Array) -> str:
        if grades is None or not (weights := weights * np.isfinite(grades[rows])).any():
            return ""
        mean = np.nan_to_num(grades[rows]) @ weights / weights.sum()
        return f" averaging {mean:.3g} {self._unit}".rstrip()

    def _code(self, sheet: Sheet, half: float, stretch: float, show: str) -> str:
        """The call that draws this section, with each thing under the name of its argument."""
        if not self._can_paste:
            return ""
        near = self._scene.holes or self._scene.samples
        first, second = pair = self._colours.options[show]
        options = [f"value={pair if second not in (first, None) else first!r}"] if first else []
        options.append(f"plane=ol.{sheet.plane!r}")
        options += [f"width={literal(significant(2 * half, 6))}"] if near else []
        options += [f"stretch={stretch}"] if stretch > 1 else []
        return f"plots.section({', '.join([*self._names, *options])})"


def _scene(blocks: Any, size: Any, samples: Any, holes: Any, solids: Any, ground: Any) -> Scene:
    if isinstance(blocks, Drillholes | Solid | Surface | Mapping):
        raise InputError(
            "The first argument is the blocks. Give the rest by name: holes=, solids= and ground=."
        )
    require_type(holes, "holes", (Drillholes, type(None)), "an ol.Drillholes")
    others = [holes, solids, {"ground": ground}, samples if blocks is None else None]
    if blocks is None:
        return Scene(sort_things(others))
    slices = Slices(blocks, size, samples)
    beside = any(each is not None for each in (holes, solids, ground))
    if beside and len(slices.across) == 1:
        raise InputError("The blocks have no z, so they cannot go with holes, solids or ground.")
    scene = Scene(sort_things(others) if beside else Things({}, {}, {}, {}, {}))
    scene.blocks.append(BlockLayer(blocks, slices))
    scene.samples += [] if samples is None else [SampleLayer(samples)]
    return scene
