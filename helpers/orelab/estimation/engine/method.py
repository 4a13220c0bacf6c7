"""What a method must say, so that the driver can do the rest."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array
from orelab.core.values import settle
from orelab.estimation.distributions import LocalDistributions
from orelab.estimation.engine.near import Near, Weights
from orelab.estimation.engine.neighbours import Neighbours
from orelab.estimation.engine.scene import Scene
from orelab.estimation.engine.task import Data, Task
from orelab.estimation.search import AnySearch, require_search
from orelab.geometry.orientations import Orientations
from orelab.variography.coregionalisation import Coregionalisation
from orelab.variography.models import Model

Columns = dict[str, np.ndarray]  # The last axis of each is the target.


class Weighed(NamedTuple):
    """A method's answer for a run of targets, which are the last axis of every array."""

    weights: Weights
    estimates: Array  # By grade first. `_finish` gets each grade's part.
    columns: Columns  # The same for every grade, in the order of the result.
    parts: Mapping[Any, tuple[Weights, Array, float]] = {}  # To explain: values and estimate.


class Worker(NamedTuple):
    weigh: Callable[[Near], Weighed]  # Threads share it, so it keeps no state.
    chunk: int  # How many targets make a few hundredths of a second of work.
    threaded: bool = True


class Hooks(ABC):
    """Only `_worker` must be written. It may run on another machine, and so must not warn."""

    search: AnySearch
    orientation: Orientations | None

    def __post_init__(self) -> None:
        require_search(self.search)
        settle(self, orientation=checked_orientation(self.orientation))

    @property
    def _models(self) -> tuple[Model | Coregionalisation, ...]:
        """The driver checks them, and warns of their faults."""
        return ()

    @property
    def _of_targets(self) -> tuple[str, ...]:
        """The targets' columns that the method needs."""
        return ()

    def _sharing(self, task: Task) -> Iterator[Task]:
        """The sets of grades that can share their weights."""
        return task.alike()

    def _data(self, task: Task) -> Data:
        """The samples, with their grades transformed as the method weighs them."""
        return task.data()

    def _narrowed(self, search: AnySearch) -> AnySearch:
        """The search to run in place of this one, if the method needs fewer samples."""
        return search

    @abstractmethod
    def _worker(self, scene: Scene, neighbours: Neighbours) -> Worker: ...

    def _finish(
        self, table: pd.DataFrame, estimates: Array, data: Data, grade: int
    ) -> pd.DataFrame | LocalDistributions:
        """One grade's result, from a table of the centres, the shared columns and the status."""
        return with_estimate(table, estimates)


def with_estimate(table: pd.DataFrame, estimate: Array, **more: Array) -> pd.DataFrame:
    """The table with these columns after its coordinates."""
    table, place = table.copy(deep=False), 3 if "z" in table.columns else 2
    for at, (name, column) in enumerate({"estimate": estimate, **more}.items(), place):
        table.insert(at, name, column)
    return table


def checked_orientation(given: object) -> Orientations | None:
    return given if isinstance(given, Orientations | None) else Orientations(given)  # type: ignore[arg-type]
