"""Holes as lines of samples, from Drillholes or from a frame, and their runs of ore and waste."""

from collections.abc import Callable
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.checks import number_column
from orelab.core.graphs import linked_groups
from orelab.geology._drilling import rounded
from orelab.geology._logs import Logs, Marks, Ore, Runs, is_cutoff, marks_of, numbered
from orelab.geometry.coordinates import AXES
from orelab.samples.drilling.codes import column_named
from orelab.samples.drilling.depths import changes, counting, overlay

_GAP = 1.5  # Rows of a frame touch unless they are this many times their length apart.
_STRAIGHT = 0.98  # The cosine of the sharpest bend between the rows of one hole.


class Core(NamedTuple):
    """Samples in order down each hole. For a cut-off, `excess` is each one's grade less that."""

    samples: Runs
    excess: Array | None
    at: Callable[[Integers, Array], Array]

    def runs(self, shortest: float) -> Runs:
        """Ore and waste, with no run under `shortest` between others."""
        samples = self.samples
        if shortest and self.excess is not None:
            rich = _window_sums(samples, self.excess * samples.length, shortest) >= 0
            # A long run of like assays needs no average, which would smear a sharp contact.
            run = np.cumsum(~samples.touching | changes(samples.ore))
            plain = np.bincount(run, samples.length)[run] >= 2 * shortest
            samples = samples._replace(ore=np.where(plain, samples.ore, rich))
        return _absorbed(samples.joined(), shortest).joined()

    def usual_shortest(self, spacing: float, holes: Integers | slice = slice(None)) -> float:
        """The length under which a run of grades is likelier to be noise than geology."""
        if self.excess is None:
            return 0.0
        in_each = np.bincount(self.samples.hole, self.samples.length * self.samples.ore)[holes]
        return rounded(min(spacing, np.median(in_each[in_each > 0])) / 4)

    def marks(self, runs: Runs, step: float | Array) -> Marks:
        """The middles of equal pieces of each run, in an order that owes nothing to the rows'."""
        counts = np.ceil(runs.length / step - 1e-6).astype(np.int64).clip(1)
        run, number = counting(counts)
        length = (runs.length / counts)[run]
        places = self.at(runs.hole[run], runs.top[run] + (number + 0.5) * length)
        order = np.lexsort((runs.ore[run], *places.T))
        return Marks(places[order], length[order], runs.ore[run][order], runs.hole[run][order])

    def contacts(self, runs: Runs) -> Array:
        places = self.at(runs.hole[runs.touching], runs.top[runs.touching])
        return places[np.lexsort(places.T)]


def core_of_holes(logs: Logs) -> Core:
    table, value, ore = logs.holes.intervals, logs.value, logs.ore
    if not is_cutoff(table, value, ore):
        return Core(logs.runs, None, logs.at)
    pieces, (run, row) = overlay(logs.runs.spans, numbered(table, logs.names))
    samples = Runs(*pieces, logs.runs.ore[run]).take(run >= 0)
    excess = np.r_[_excess(table, value, ore), np.nan][row[run >= 0]]
    # Core that was lost within ore counts neither way, and other blank core is barren.
    blank = np.where(samples.ore, 0, -abs(np.float64(ore)))  # type: ignore[arg-type]
    return Core(samples, np.where(np.isnan(excess), blank, excess), logs.at)


def core_of_frame(frame: pd.DataFrame, value: str, ore: Ore) -> tuple[Core, Marks]:
    """The rows strung into holes, and the same as the marks that a report counts."""
    marks = marks_of(frame, value, ore)
    if "hole" not in frame:
        marks = marks._replace(hole=_strung(marks))
    order = _down_the_holes(marks)
    places, hole = marks.places[order], np.cumsum(changes(marks.hole[order])) - 1
    gaps = np.where(changes(hole), np.inf, np.linalg.norm(places - np.roll(places, 1, 0), axis=1))
    length = np.minimum(gaps, np.roll(gaps, -1))
    length = marks.length[order] if "length" in frame else length
    usable = np.isfinite(length) & (length > 0)
    length = np.where(usable, length, np.median(length[usable]) if usable.any() else 1)
    steps = pd.Series(np.where(np.isinf(gaps), 0, gaps.clip(1e-3)))
    depth = np.asarray(steps.groupby(hole).cumsum(), np.float64)
    samples = Runs(hole, *_ends(depth, length, gaps), marks.ore[order])
    excess = None
    if is_cutoff(frame, value, ore):
        every = [number_column(frame, axis, "the samples") for axis in AXES]
        excess = _excess(frame, value, ore)
        excess = excess[np.isfinite(every).all(axis=0) & ~np.isnan(excess)][order]
    return Core(samples, excess, _locator(hole, depth, places)), marks


def _excess(table: pd.DataFrame, value: str, cutoff: Ore) -> Array:
    grades = table[column_named(table, value, "the samples")]
    return grades.to_numpy(np.float64, na_value=np.nan) - cutoff


def _strung(marks: Marks) -> Integers:
    """Holes for rows that name none: those with one x and y, and those that lie along a line."""
    count, places = len(marks.hole), marks.places
    links = np.c_[np.arange(count), np.unique(marks.hole, return_index=True)[1][marks.hole]]
    if count >= 5:
        away, near = KDTree(places).query(places, range(2, 6))
        ways = (places[near] - places[:, None]) / away.clip(1e-9)[..., None]
        lined = np.flatnonzero((np.abs(np.vecdot(ways, ways[:, :1])) > _STRAIGHT).all(axis=1))
        links = np.vstack([links, np.c_[lined.repeat(4), near[lined].ravel()]])
    return linked_groups(links, count)


def _down_the_holes(marks: Marks) -> Integers:
    """The rows in order of hole, and along the axis on which each hole is longest."""
    holes = pd.DataFrame(marks.places).groupby(marks.hole)
    axis = (holes.max() - holes.min()).to_numpy().argmax(axis=1)[marks.hole]
    along = marks.places[np.arange(len(axis)), axis]
    return np.lexsort((marks.ore, *marks.places.T, -along, marks.hole))


def _ends(depth: Array, length: Array, gaps: Array) -> tuple[Array, Array]:
    """Tops and bottoms, which meet between rows that touch."""
    both = length + np.roll(length, 1)
    touching = gaps <= _GAP * both / 2
    top = depth - np.where(touching, gaps.clip(1e-3) * length / both, length / 2)
    return top, np.where(np.roll(touching, -1), np.roll(top, -1), depth + length / 2)


def _locator(hole: Integers, depth: Array, places: Array) -> Callable[[Integers, Array], Array]:
    keys = hole + 1j * depth

    def at(holes: Integers, depths: Array) -> Array:
        first, last = np.searchsorted(hole, holes), np.searchsorted(hole, holes, "right") - 1
        after = np.minimum(np.searchsorted(keys, holes + 1j * depths).clip(first + 1), last)
        before = np.maximum(after - 1, first)
        share = (depths - depth[before]) / (depth[after] - depth[before]).clip(1e-3)
        return places[before] + share[:, None] * (places[after] - places[before])

    return at


def _stretches(samples: Runs) -> list[slice]:
    """The rows of each unbroken stretch of core."""
    starts = np.flatnonzero(~samples.touching).tolist()
    return [slice(*ends) for ends in zip(starts, [*starts[1:], len(samples.hole)], strict=True)]


def _window_sums(samples: Runs, metal: Array, half: float) -> Array:
    """The metal within `half` of the middle of each sample, in its own stretch."""
    sums, middle = metal.copy(), (samples.top + samples.bottom) / 2
    for rows in _stretches(samples):
        if rows.stop - rows.start > 1:
            depths = np.r_[samples.top[rows.start], samples.bottom[rows]]
            totals = np.r_[0, np.cumsum(metal[rows])]
            above, below = np.interp(middle[rows] + [[-half], [half]], depths, totals)
            sums[rows] = below - above
    return sums


def _absorbed(runs: Runs, shortest: float) -> Runs:
    """Relabel the least length of core, when each contact costs half of `shortest` (Viterbi)."""
    cost = shortest / 2

    def step(lead: float, row: tuple[float, bool]) -> float:
        return row[0] + (min(max(lead, -cost), cost) if row[1] else 0)

    # By how much the best reading that ends in ore beats the best that ends in waste.
    gains, touching = np.where(runs.ore, 1, -1) * runs.length, runs.touching
    rows = zip(gains.tolist(), touching.tolist(), strict=True)
    leads = np.array(list(accumulate(rows, step, initial=0.0))[1:]).round(6)
    settled: Mask = (np.abs(leads) >= cost) | ~np.roll(touching, -1)
    decider = np.flatnonzero(settled)[np.cumsum(settled) - settled]
    return runs._replace(ore=leads[decider] > 0)
