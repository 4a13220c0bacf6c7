"""From merged intervals to tables of composites and intercepts."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import (
    number_column,
    require_between,
    require_number,
    require_type,
)
from orelab.core.errors import InputError, counted, listed, warn
from orelab.samples.drilling._desurvey import Paths
from orelab.samples.drilling._overlaps import spans_of
from orelab.samples.drilling._validation import loose_key
from orelab.samples.drilling.codes import column_named, has_code
from orelab.samples.drilling.compositing import Averager, runs_of
from orelab.samples.drilling.depths import DIGITS, Spans, changes, keys

_OWN_COLUMNS = ("hole", "depth_from", "depth_to", "length", "x", "y", "z")


class Assays:
    """Some columns of the intervals, ready to be averaged."""

    def __init__(
        self,
        intervals: pd.DataFrame,
        value: str | Sequence[str],
        by: str | None,
        density: str | None,
        unassayed: float | None,
    ) -> None:
        names = (
            [value] if isinstance(value, str) or not isinstance(value, Sequence) else list(value)
        )
        if not names:
            raise InputError("value is empty: name at least one column.")
        self._intervals, self.spans = intervals, spans_of(intervals)
        self._shown = intervals.drop(columns="_number")
        self.grades = {self._name(name): self._numbers(name) for name in names}
        self._density = None if density is None else (self._name(density), self._numbers(density))
        self._unassayed = None if unassayed is None else require_number(unassayed, "unassayed")
        self._by = None if by is None else self._name(by)
        if clashes := [n for n in (*self.grades, self._by) if n in _OWN_COLUMNS]:
            raise InputError(f"{listed(clashes)} is a column of every composite already.")
        self._known = np.any([~np.isnan(grades) for grades in self.grades.values()], axis=0)
        if not self._known.any():
            raise InputError(f"No interval has a value of {listed(self.grades)}.")

    def _name(self, column: str) -> str:
        return column_named(self._shown, column, "the intervals")

    def _numbers(self, column: str) -> Array:
        return number_column(self._shown, self._name(column), "the intervals")

    def runs(self) -> Spans:
        domains: Integers = np.zeros(len(self._known), np.int64)
        if self._by:
            domains, labels = pd.factorize(self._intervals[self._by])
            if bare := float(self.spans.length[self._known & (domains < 0)].sum()):
                warn(
                    f"A length of {bare:,.6g} has assays but no '{self._by}'. Its composites have "
                    "none.",
                    "unlogged assays",
                )
            spellings = pd.Series([str(label) for label in labels], dtype=object)
            if len(alike := spellings[spellings.map(loose_key).duplicated(keep=False)]):
                warn(
                    f"These values of '{self._by}' differ only in case or punctuation, and are "
                    f"kept apart: {listed(alike)}.",
                    "similar codes",
                    len(alike),
                )
        return runs_of(self.spans, domains, self._known | (self._unassayed is not None))

    def in_vein(
        self, within: Mapping[str, Any] | None, cutoff: float | None, max_gap: float
    ) -> Spans:
        """Stretches of the marked intervals, bridging gaps up to a length."""
        if within is None and cutoff is None:
            raise InputError("Say what the vein is: within={'rock': 'QV'}, or a cutoff.")
        require_type(within, "within", (Mapping, type(None)), "a dict such as {'rock': 'QV'}")
        marked = np.ones(len(self._known), bool)
        for column, wanted in (within or {}).items():
            marked &= has_code(self._intervals[self._name(column)], wanted, "interval")
        if cutoff is not None:
            marked &= next(iter(self.grades.values())) >= require_number(cutoff, "cutoff")
        vein = self.spans.take(marked)
        apart = np.round(vein.top - np.roll(vein.bottom, 1), DIGITS) > max_gap
        return vein.joined(changes(vein.hole) | apart)

    def table(self, composites: Spans, paths: Paths, holes: np.ndarray) -> pd.DataFrame:
        """`length` is the length that has a grade; with several grades, that has any."""
        averager = Averager(self.spans, composites)
        hole, top, bottom = composites
        x, y, z = paths.at(hole, (top + bottom) / 2)[0].T
        length = composites.length if self._unassayed is not None else averager.assayed(self._known)
        own = [holes[hole], top, bottom, length.round(DIGITS), x, y, z]
        columns: dict[str, Any] = dict(zip(_OWN_COLUMNS, own, strict=True))
        columns |= self._means(averager)
        if self._by:
            tops = keys(self.spans.hole, self.spans.top)
            above = np.searchsorted(tops, keys(hole, top), "right")
            columns[self._by] = self._intervals[self._by].array[above - 1]
        return pd.DataFrame(columns)

    def _means(self, averager: Averager) -> dict[str, Array]:
        """Each grade, its own length if there are several, and the density."""
        columns, densities, guessed = {}, self._density and self._density[1], 0
        for name, grades in self.grades.items():
            means = averager.means(grades, densities, self._unassayed)
            columns[name], guessed = means.grade, max(guessed, means.guessed)
            if len(self.grades) > 1:
                columns[f"{name}_length"] = means.length.round(DIGITS)
            if self._density:
                columns.setdefault(self._density[0], means.density)
        if guessed:
            warn(
                f"There is no density above zero for {counted(guessed, 'assayed piece')}. Each "
                "took the mean of its composite, and a composite with none at all is weighted by "
                "length.",
                "densities assumed",
                guessed,
            )
        return columns


def covered(table: pd.DataFrame, full_length: float | Array, min_coverage: float) -> pd.DataFrame:
    """Without the composites that have no assay, or too little."""
    least = require_between(min_coverage, "min_coverage", 0, 1) * full_length - 10.0**-DIGITS
    empty, thin = table.length == 0, table.length < least
    if count := int((thin & ~empty).sum()):
        warn(
            f"Left out {counted(count, 'composite')} under min_coverage, with an assayed length of "
            f"{table.length[thin].sum():,.6g}.",
            "composites left out",
            count,
        )
    return table[~(empty | thin)].reset_index(drop=True)
