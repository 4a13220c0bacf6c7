"""What a verb asks of an estimator, and what it gets back."""

from collections.abc import Hashable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import number_column
from orelab.core.labels import weights_in
from orelab.estimation.distributions import LocalDistributions
from orelab.estimation.explanation import Explanation
from orelab.estimation.search import Search
from orelab.geometry.ellipsoid import Ellipsoid
from orelab.geometry.orientations import Orientations
from orelab.geometry.targets import Targets
from orelab.samples.located import Located, locate

StoredWeights = str | tuple[float, ...] | Mapping[Hashable, float] | None


class Restriction(NamedTuple):
    level: float
    reach: float | Ellipsoid
    times: str | None = None  # A column that multiplies the level, as thickness does in a vein.


@dataclass(frozen=True)
class Call:
    """The part of a task that no wrapper changes."""

    samples: pd.DataFrame
    labels: pd.Index  # Of all the targets.
    groups: Integers | None = None  # For each row of the samples, what it is left out with.
    executor: Executor | None = None
    diagnostics: bool = False
    distributions: bool = False
    explain: bool = False  # The first target. Any others are sub-blocks of its parent.
    from_parents: bool = True
    searched: dict[Hashable, Any] | None = None  # Neighbours that other estimators have found.


@dataclass(frozen=True)
class Data:
    """The samples as a method gets them."""

    names: tuple[str, ...]
    samples: Located
    # A row for each name: the samples' values, and then the same again cut to each restriction.
    grades: Array
    caps: tuple[tuple[Array, float | Ellipsoid], ...] = ()  # Each restriction's levels and reach.
    groups: Integers | None = None
    columns: Mapping[str, Array] = field(default_factory=dict)  # Whatever else the method needs.
    others: tuple["Data", ...] = ()  # Secondary variables, with samples of their own.

    def bare(self) -> Self:
        """Without the columns of the frame that a search does not need, to send to a worker."""
        samples = replace(self.samples, frame=self.samples.frame.filter(["hole"]))
        return replace(self, samples=samples, others=tuple(each.bare() for each in self.others))


@dataclass(frozen=True)
class Task:
    """Some grades to estimate at some targets. Each wrapper hands on a changed copy."""

    call: Call
    samples: pd.DataFrame
    rows: Integers  # Of these samples, in the call's.
    values: tuple[str, ...]
    targets: Targets
    barred: Integers | None = None  # For each target, the group of samples that it may not use.
    domains: Any = None  # The verb's argument, until a ByDomain has used it.
    searches: tuple[Search, ...] = ()
    restrictions: tuple[Restriction, ...] = ()
    orientation: Orientations | None = None  # For the methods that have none of their own.

    def among(self, rows: Mask) -> Self:
        """The same with fewer samples."""
        return replace(self, samples=self.samples[rows], rows=self.rows[rows])

    def at(self, positions: Integers) -> Self:
        """The same with fewer targets."""
        barred = None if self.barred is None else self.barred[positions]
        return replace(self, targets=self.targets.take(positions), barred=barred)

    def alike(self) -> Iterator[Self]:
        """A task for each set of grades that were assayed in the same rows."""
        sets: dict[bytes, list[str]] = {}
        for value in self.values:
            known = np.isfinite(number_column(self.samples, value, "the samples"))
            sets.setdefault(known.tobytes(), []).append(value)
        return (replace(self, values=tuple(values)) for values in sets.values())

    def singly(self) -> Iterator[Self]:
        return (replace(self, values=(value,)) for value in self.values)

    def data(self, *also: str) -> Data:
        """The usable samples of grades that are `alike`. They must `also` have these columns."""
        first, *rest = self.values
        samples = locate(self.samples, first, *rest, *also)
        values = np.array([samples.values, *map(samples.column, rest)])
        caps = tuple(
            (level * (samples.column(times) if times else np.ones(len(samples))), reach)
            for level, reach, times in self.restrictions
        )
        grades = np.hstack([values, *(np.minimum(values, cap) for cap, _ in caps)])
        groups = None if self.call.groups is None else self.call.groups[self.rows[samples.rows]]
        columns = {name: samples.column(name) for name in also}
        return Data(self.values, samples, grades, caps, groups, columns)

    def weights(self, weights: StoredWeights) -> str | Array | None:
        """Declustering weights for these samples, from those given for all the call's."""
        if weights is None or isinstance(weights, str):
            return weights
        given = pd.Series(dict(weights)) if isinstance(weights, Mapping) else weights
        return weights_in(self.call.samples, given)[self.rows]


class Result(NamedTuple):
    """One grade at a task's targets."""

    table: (
        pd.DataFrame
    )  # With the centres and `status`; and `estimate`, unless `local` was asked for.
    local: LocalDistributions | None = None  # If the method gives distributions.
    why: Explanation | None = None  # If the call asks for it.


Results = dict[str, Result]
