"""Trying many models on the same samples, with every search done once."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, some
from orelab.core.checks import require_type
from orelab.estimation import Search
from orelab.estimation.engine.near import Near
from orelab.estimation.engine.neighbours import Bar, find_neighbours
from orelab.estimation.engine.solver import Solver
from orelab.geometry.targets import Blocks, Points
from orelab.plots.spatial.tiles import Raster
from orelab.samples.located import Located
from orelab.variography.models import Model, Nugget

MAX_NEIGHBOURS, MAX_CHECKED, _NODES = 48, 1000, 2500


class Outcome(NamedTuple):
    """The kriged map, and the cross-validation of the checked samples."""

    mapped: Array
    estimate: Array
    variance: Array


class Trial:
    """A map, in 3D of the median level, and a cross-validation, by hole if there are holes."""

    def __init__(self, samples: Located, search: Search | None) -> None:
        holes = "hole" in samples.frame.columns and samples.frame.hole.notna().all()
        self.by_hole = bool(holes and 1 < samples.frame.hole.nunique() < len(samples))
        if search is None:
            search = Search(24, max_per_hole=4) if self.by_hole else Search(16)
        require_type(search, "search", Search, "an ol.Search or None")
        self.capped = min(search.max_samples or len(samples), len(samples)) > MAX_NEIGHBOURS
        most = MAX_NEIGHBOURS if self.capped else search.max_samples
        search = replace(search, max_samples=most)
        self.samples = samples

        groups = samples.groups("hole") if self.by_hole else np.arange(len(samples))
        checked = some(len(samples), MAX_CHECKED)
        self.observed = samples.values[checked]
        nodes, checks = Points(self._lay_grid()), Points(samples.table(checked))
        self._jobs = []  # The neighbours and the lags to them, which no model changes.
        for targets, bar in [(nodes, None), (checks, Bar.of(groups, groups[checked]))]:
            neighbours = find_neighbours(samples, targets, search, bar)
            near = Near.find(samples, targets, neighbours, slice(0, len(targets)))
            self._jobs.append((targets, neighbours, near))

    def _lay_grid(self) -> pd.DataFrame:
        samples = self.samples
        spans = samples.local[:, :2].max(axis=0)
        padded = 1.06 * np.maximum(spans, spans.max() / 5 or 1)
        step = np.sqrt(padded.prod() / _NODES)
        count = np.ceil(padded / step).astype(int)
        low = samples.origin[:2] + (spans - count * step) / 2
        nodes = Blocks(tuple(low), step, tuple(count)).to_frame()
        self.raster = Raster(nodes.to_numpy(), np.full(2, step))
        self.level = float(samples.origin[2] + np.median(samples.local[:, 2]))
        return nodes if samples.dimension == 2 else nodes.assign(z=self.level)

    def can_solve(self, model: Model) -> bool:
        """Whether it estimates every place that has enough neighbours, as a pure nugget does."""
        pairs = zip(self.run(model), self.run(Nugget(1)), strict=True)
        return not any((np.isnan(found) & ~np.isnan(sure)).any() for found, sure in pairs)

    def run(self, model: Model) -> Outcome:
        solved = [
            Solver(self.samples, targets, model, neighbours).solve(near)
            for targets, neighbours, near in self._jobs
        ]
        mapped, checked = (each.estimate(self.samples.values, None) for each in solved)
        return Outcome(mapped, checked, solved[1].variance)
