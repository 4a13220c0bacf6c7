"""Where composites begin and end, and the means within them."""

from typing import Any, NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError
from orelab.samples.drilling._desurvey import Paths
from orelab.samples.drilling.depths import (
    DIGITS,
    Spans,
    between,
    changes,
    counting,
    ends,
    keys,
    overlay,
)

RESIDUALS = ("keep", "merge", "spread", "drop")
MAX_COMPOSITES = 20_000_000


class Means(NamedTuple):
    """For each composite."""

    grade: Array
    length: Array  # That has a grade.
    density: Array
    guessed: int  # Pieces whose density had to be assumed.


def runs_of(intervals: Spans, domains: Integers, assayed: np.ndarray) -> Spans:
    """Each stretch of one domain in one hole, from its first assay to its last."""
    run = np.cumsum(changes(intervals.hole) | changes(domains))
    return intervals.take(assayed).joined(changes(run[assayed]))


def _require_few_enough(total: float, name: str) -> None:
    if total > MAX_COMPOSITES:
        raise InputError(
            f"{name} is so short that it would make over {MAX_COMPOSITES:,} pieces. Use a longer "
            "one."
        )


def by_length(runs: Spans, length: float, residual: str) -> Spans:
    exact = np.round(runs.length / length, 9)
    _require_few_enough(exact.sum(), "length")
    if residual == "keep":
        counts = np.ceil(exact)
    else:
        counts = np.floor(exact) if residual == "drop" else np.maximum(np.floor(exact + 0.5), 1)
    run, number = counting(counts.astype(np.int64))
    step: Any = (runs.length / np.maximum(counts, 1))[run] if residual == "spread" else length
    top, bottom = (np.round(runs.top[run] + n * step, DIGITS) for n in (number, number + 1))
    if residual != "drop":
        bottom = np.where(number == counts[run] - 1, runs.bottom[run], bottom)
    return Spans(runs.hole[run], top, bottom).take(bottom > top)


def by_bench(runs: Spans, paths: Paths, height: float, base: float) -> Spans:
    """Cut the runs wherever a hole passes the floor of a bench, going down or up."""
    _require_few_enough(4 * runs.length.sum() / height, "height")
    steps = by_length(runs, height / 4, "spread")
    above, below = ((paths.at(steps.hole, depth)[0][:, 2] - base) / height for depth in steps[1:])
    crossing = np.floor(above) != np.floor(below)
    steps, above, below = steps.take(crossing), above[crossing], below[crossing]
    floor = np.floor(np.maximum(above, below))
    depth = steps.top + steps.length * (floor - above) / (below - above)
    for _ in range(3):  # Newton's method, since the hole curves a little within a step.
        place, tangent = paths.at(steps.hole, depth)
        slope = np.where(np.abs(tangent[:, 2]) > 1e-6, tangent[:, 2], np.inf)
        depth = np.clip(
            depth + (base + floor * height - place[:, 2]) / slope, steps.top, steps.bottom
        )
    pieces = between(np.r_[ends(runs), keys(steps.hole, depth.round(DIGITS))])
    return pieces.take(runs.covering(pieces) >= 0)


class Averager:
    """Takes values from intervals to composites."""

    def __init__(self, intervals: Spans, composites: Spans) -> None:
        pieces, (interval, composite) = overlay(intervals, composites)
        inside = composite >= 0
        self._interval, self._composite = interval[inside], composite[inside]
        self._length, self._count = pieces.length[inside], len(composites.hole)

    def _sum(self, values: Array) -> Array:
        return np.bincount(self._composite, values, self._count).astype(np.float64)

    def _mean(self, values: Array, weights: Array) -> Array:
        known = ~np.isnan(values)
        total = self._sum(np.where(known, weights, 0))
        return self._sum(np.where(known, values * weights, 0)) / np.where(total > 0, total, np.nan)

    def assayed(self, known: np.ndarray) -> Array:
        """The length of each composite that lies in the marked intervals."""
        return self._sum(self._length * np.r_[known, False][self._interval])

    def means(self, grades: Array, densities: Array | None, unassayed: float | None) -> Means:
        grade = np.r_[grades, np.nan][self._interval]
        if unassayed is not None:
            grade = np.where(np.isnan(grade), unassayed, grade)
        length = np.where(np.isnan(grade), 0, self._length)
        if densities is None:
            return Means(self._mean(grade, length), self._sum(length), np.empty(0), 0)
        density = np.r_[np.where(densities > 0, densities, np.nan), np.nan][self._interval]
        mean, missing = self._mean(density, length), np.isnan(density)
        filled = np.where(missing, np.nan_to_num(mean, nan=1)[self._composite], density)
        return Means(
            self._mean(grade, length * filled),
            self._sum(length),
            mean,
            int(np.sum(missing & (length > 0))),
        )
