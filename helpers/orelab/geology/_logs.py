"""What the holes say: which stretches are ore, and which are waste."""

from collections.abc import Collection
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import number_column, require_choice, require_number, require_type
from orelab.core.errors import InputError, counted, listed, warn
from orelab.geometry.coordinates import AXES
from orelab.samples.drilling.codes import column_named, has_code
from orelab.samples.drilling.compositing import Averager
from orelab.samples.drilling.depths import Spans, between, changes, counting, ends
from orelab.samples.drilling.drillholes import Drillholes

Ore = float | str | Collection[Any]  # A cut-off, a code, or several codes.
MISSING = ("waste", "ignore")
_MOST_CODES = 30  # More numbers than this, with fractions, are grades.


class Runs(NamedTuple):
    """Stretches of ore and of waste, in order of hole and depth. Holes are numbered from 0."""

    hole: Integers
    top: Array
    bottom: Array
    ore: Mask

    @property
    def spans(self) -> Spans:
        return Spans(self.hole, self.top, self.bottom)

    @property
    def length(self) -> Array:
        return self.bottom - self.top

    @property
    def touching(self) -> Mask:
        """Whether each run begins where the one before it ends."""
        same = (self.hole[1:] == self.hole[:-1]) & (self.top[1:] <= self.bottom[:-1])
        return np.r_[False, same][: len(self.hole)]

    def take(self, rows: np.ndarray) -> "Runs":
        return Runs(*(column[rows] for column in self))

    def joined(self) -> "Runs":
        """With each two touching runs of one kind made into one."""
        starts = ~self.touching | changes(self.ore)
        return Runs(*self.spans.joined(starts), self.ore[starts])


class Marks(NamedTuple):
    """Points that are known to be ore or waste, each standing for a length of hole."""

    places: Array
    length: Array
    ore: Mask
    hole: Integers


class Logs:
    """Drillholes, read as ore and waste by one column."""

    def __init__(self, holes: Drillholes, value: str, ore: Ore, missing: str = "waste") -> None:
        require_type(holes, "holes", Drillholes, "ol.Drillholes")
        require_choice(missing, "missing", MISSING)
        intervals, collar = holes.intervals, holes.collar
        self.holes, self.value, self.ore, self.names = holes, value, ore, collar.hole.to_numpy()
        self.depths: Array = collar.total_depth.to_numpy(np.float64)
        known, is_ore = judged(intervals, value, ore, "interval")
        pieces = Runs(*numbered(intervals, self.names), is_ore)
        self.runs = _through_lost_core(pieces.take(known).joined())
        self._pieces, self._richness = pieces.take(is_ore).spans, np.ones(is_ore.sum())
        if is_cutoff(intervals, value, ore) and (cutoff := require_number(ore, "ore")) > 0:
            grades = intervals[column_named(intervals, value, "the intervals")][is_ore]
            self._richness += np.log(grades.to_numpy(np.float64) / cutoff)
        blank = ~np.isin(np.arange(len(self.names)), self.runs.hole) & (self.depths > 0)
        if missing == "waste":
            if count := int((unknown := self.depths == 0).sum()):
                warn(
                    f"Left out {counted(count, 'hole')} with no intervals and no depth: "
                    f"{listed(self.names[unknown], 5)}. Barren holes close a solid, so give their "
                    "total depths in the collar table.",
                    "holes left out",
                    count,
                )
            self.runs = _filled(self.runs, self.depths)
            if count := int(blank.sum()):
                warn(
                    f"Took {counted(count, 'hole')} with no '{value}' at all as waste: "
                    f"{listed(self.names[blank], 5)}. To leave such core out, give "
                    "missing='ignore'.",
                    "holes taken as waste",
                    count,
                )

    def at(self, hole: Integers, depth: Array) -> Array:
        """The x, y and z at some depths. A hole runs straight on past its end."""
        if not len(hole):
            return np.empty((0, 3))
        return self.holes.locate(self.names[hole], depth).to_numpy()

    def strength(self, spans: Spans) -> Array:
        """The length of ore in each span, where a metre at e times the cut-off counts twice."""
        return Averager(self._pieces, spans).means(self._richness, None, 0).grade * spans.length

    def along(self, runs: Runs, step: float) -> tuple[Integers, Array]:
        """Points from the top of each run to its bottom: the number of the run, and x, y and z."""
        counts = np.ceil(runs.length / step).astype(np.int64)
        run, number = counting(counts + 1)
        return run, self.at(runs.hole[run], runs.top[run] + number * (runs.length / counts)[run])


def numbered(intervals: pd.DataFrame, names: np.ndarray | pd.Index) -> Spans:
    """A table of intervals, with each hole's position among the names in place of its name."""
    top, bottom = intervals[["depth_from", "depth_to"]].to_numpy(np.float64).T
    return Spans(pd.Index(names).get_indexer(pd.Index(intervals.hole)), top, bottom)


def marks_of(samples: pd.DataFrame, value: str, ore: Ore) -> Marks:
    """A frame's rows. With no `length` each counts as 1, and with no `hole` x and y name it."""
    places = np.column_stack([number_column(samples, axis, "the samples") for axis in AXES])
    known, is_ore = judged(samples, value, ore, "sample")
    known = known & np.isfinite(places).all(axis=1)
    if count := int((~known).sum()):
        warn(
            f"Left out {counted(count, 'sample')} with no '{value}' or no coordinates.",
            "samples left out",
            count,
        )
    if not (is_ore & known).any():
        raise InputError("No sample of ore has all three coordinates.")
    length = np.ones(len(samples))
    if "length" in samples:
        length = np.nan_to_num(number_column(samples, "length", "the samples"))
    names = samples.hole.to_numpy() if "hole" in samples else places[:, 0] + 1j * places[:, 1]
    hole = pd.factorize(names[known], use_na_sentinel=False)[0]
    return Marks(places[known], length[known], is_ore[known], hole)


def is_cutoff(table: pd.DataFrame, value: str, ore: Ore) -> bool:
    """One number is a cut-off, unless the column holds text. Numbers in a list are codes."""
    numbers = table[column_named(table, value, "the logs")].infer_objects().dtype.kind in "iuf"
    return isinstance(ore, Real) and not isinstance(ore, bool) and numbers


def judged(table: pd.DataFrame, value: str, ore: Ore, noun: str) -> tuple[Mask, Mask]:
    """Which rows have a grade or a code, and which of them are ore."""
    column = table[column_named(table, value, f"the {noun}s")]
    if not is_cutoff(table, value, ore):
        if column.dtype.kind == "f" and column.nunique() > _MOST_CODES and (column % 1 > 0).any():
            raise InputError(
                f"'{value}' holds grades, so give the cut-off as one number, and not as {ore!r}."
            )
        return column.notna().to_numpy(), has_code(column, ore, noun, every=True)
    grades = column.to_numpy(np.float64, na_value=np.nan)
    if not (rich := grades >= require_number(ore, "The cut-off")).any():
        found = f"The highest is {column.max():g}" if column.notna().any() else "None has a value"
        raise InputError(f"No {noun} has {value} of {ore:g} or more. {found}.")
    return ~np.isnan(grades), rich


def _through_lost_core(runs: Runs) -> Runs:
    """A blank stretch is ore if there is ore on both sides, and more of that than of it."""
    both = runs.ore[1:] & runs.ore[:-1] & (runs.hole[1:] == runs.hole[:-1])
    lost = both & (runs.top[1:] - runs.bottom[:-1] < runs.length[1:] + runs.length[:-1])
    bottom = np.r_[np.where(lost, runs.top[1:], runs.bottom[:-1]), runs.bottom[-1]]
    return runs._replace(bottom=bottom).joined()


def _filled(runs: Runs, depths: Array) -> Runs:
    """With waste wherever nothing is known, from each collar to the end of its hole."""
    whole = Spans(np.arange(len(depths)), np.zeros(len(depths)), depths)
    pieces = between(ends(whole, runs.spans))
    row = runs.spans.covering(pieces)
    return Runs(*pieces, (row >= 0) & runs.ore[row]).joined()
