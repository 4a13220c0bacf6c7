"""Intervals down many holes at once.

A place is one complex number, hole + i × depth. NumPy orders those by hole and then by depth,
exactly, so one sort or one search serves every hole.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from orelab.core.arrays import Array, Integers

Keys = NDArray[np.complex128]
DIGITS = 6  # Depths are rounded to this, so that 0.1 + 0.2 meets 0.3.
SLACK = 1e-3  # Depths stored in single precision disagree by less than this.


def keys(holes: ArrayLike, depths: ArrayLike) -> Keys:
    return np.asarray(holes) + 1j * np.asarray(depths)


class Spans(NamedTuple):
    """Intervals that do not overlap, in order of hole and depth."""

    hole: Integers
    top: Array
    bottom: Array

    @property
    def length(self) -> Array:
        return self.bottom - self.top

    def take(self, rows: np.ndarray) -> "Spans":
        return Spans(self.hole[rows], self.top[rows], self.bottom[rows])

    def covering(self, pieces: "Spans") -> Integers:
        """The interval that holds the top of each piece, or -1."""
        places = keys(pieces.hole, pieces.top)
        row = np.searchsorted(keys(self.hole, self.top), places, side="right") - 1
        return np.where(places < np.r_[keys(self.hole, self.bottom), -1][row], row, -1)

    def joined(self, starts: np.ndarray) -> "Spans":
        """From each interval that is marked as a start to the last one before the next."""
        first = np.flatnonzero(starts)
        last = np.r_[first[1:], len(starts)][: len(first)] - 1
        return Spans(self.hole[first], self.top[first], self.bottom[last])


def between(places: Keys) -> Spans:
    """The intervals from each place to the next in its hole."""
    cuts = np.unique(places)
    same = cuts.real[1:] == cuts.real[:-1]
    return Spans(cuts.real[1:][same].astype(np.int64), cuts.imag[:-1][same], cuts.imag[1:][same])


def ends(*tables: Spans) -> Keys:
    return np.concatenate([keys(t.hole, depths) for t in tables for depths in (t.top, t.bottom)])


def overlay(*tables: Spans) -> tuple[Spans, list[Integers]]:
    """Cut at every boundary of every table. Returns the pieces, and each table's row for each."""
    pieces = between(ends(*tables))
    return pieces, [table.covering(pieces) for table in tables]


def changes(values: np.ndarray) -> np.ndarray:
    """True at the first value, and wherever one differs from the one before."""
    return np.r_[True, values[1:] != values[:-1]][: len(values)]


def counting(counts: Integers) -> tuple[Integers, Integers]:
    """For groups of these sizes, each member's group and its number within it."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]
