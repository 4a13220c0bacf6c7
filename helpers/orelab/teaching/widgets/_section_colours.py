"""What the section widget can colour by, and how."""

import pandas as pd

from orelab.core.checks import number_column
from orelab.core.errors import InputError
from orelab.files.column_names import tidy_name
from orelab.plots.sections.paints import paints_for
from orelab.plots.sections.scene import Paints, Scene
from orelab.plots.spatial.slices import grade_scale
from orelab.resources.columns import grade_name

_SHARES = ("slope", "efficiency")
_PLACES = ("hole", "depth_from", "depth_to", "length", "x", "y", "z")


class Colours:
    """`options` maps each name in the list to the blocks' column and that of holes and samples."""

    def __init__(self, scene: Scene, value: str | None) -> None:
        self._scene, self._made = scene, dict[str, Paints]()
        self.options: dict[str, tuple[str | None, str | None]] = {}
        self.grade = None  # The option whose numbers are in the widget's unit.
        if estimated := self._estimated(value):
            self.grade = "estimate"
            self.options["estimate"] = estimated, self._beside(estimated, value)
        elif value:
            self.grade = str(next(iter(scene.columns(value, value).values())).name)
            self.options[self.grade] = value, value
        for blocks in scene.blocks:
            self._add_results(blocks.table, estimated)
        taken = {tidy_name(name or "") for _, name in self.options.values()} | {*_PLACES}
        for layer in scene.holes or ([] if scene.blocks else scene.samples):
            for name in layer.table.columns:
                if isinstance(name, str) and tidy_name(name) not in taken and scene.holds(name):
                    self.options.setdefault(name, (name, name))
        self.options = self.options or {"outlines": (None, None)}

    def paints(self, option: str) -> Paints:
        if option not in self._made:
            columns = self._scene.columns(*self.options[option])
            limits = (0, 1) if option in _SHARES else None
            self._made[option] = paints_for(columns, limits, last=self._scene.blocks)
        return self._made[option]

    def _estimated(self, value: str | None) -> str | None:
        """The blocks' grade. They may have none yet, if there are holes or solids to look at."""
        for blocks in self._scene.blocks:
            try:  # In a frame from krige, the grade's name is that of the samples' column alone.
                name = grade_name(blocks.given, None if "estimate" in blocks.table else value)
                grade_scale(number_column(blocks.table, name, "the blocks"))
                return name
            except InputError:
                if not self._scene.holes and not self._scene.solids:
                    raise
        return None

    def _beside(self, estimated: str, value: str | None) -> str | None:
        """The grade in the holes and samples. Holes need not have it unless it is named."""
        name = value or ("grade" if estimated == "estimate" else estimated)
        for samples in self._scene.samples:
            number_column(samples.table, name, "the samples")
        return name if self._scene.holds(name) or (value and self._scene.holes) else None

    def _add_results(self, table: pd.DataFrame, estimated: str | None) -> None:
        for result in ("class", "domain", *_SHARES):
            own = f"{estimated}_{result}"
            name = own if result in _SHARES and own in table.columns else result
            if name in table.columns and table[name].nunique() > 1:
                self.options.setdefault(result, (name, None))
