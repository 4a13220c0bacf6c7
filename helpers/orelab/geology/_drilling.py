"""How the ore was drilled: which holes belong together, and how far apart they are."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, counted
from orelab.core.graphs import linked_groups
from orelab.geology._logs import Marks
from orelab.samples.drilling.depths import changes

_SAMPLED = 300
_LONELY = 4  # So many of the loneliest holes count as no wider apart than the next.
_APART = 8.0  # Holes are another prospect's if they are about this many spacings from the rest.
_WIDEST = 10.0  # The wide spacing is at most this many times the usual one.
_NARROWEST = 0.15  # The least standard deviation across a section, in spacings.
_FEWEST = 3
_NEIGHBOURS = 100
_WIDEST_FENCES = 6.0  # In distances to the third nearest hole, which is two steps along a fence.
_WAYS = np.exp(1j * np.radians(np.arange(0, 180, 15)))


class Spacing(NamedTuple):
    """The side of a square grid with as many holes to the hectare as there are round the ore.

    It is the distance to the third nearest other hole, unless the holes are in fences.
    """

    usual: float  # For the median metre of ore in the holes.
    wide: float  # By volume of ore, which infill drilling does not shorten.
    gap: float  # From one fence to the next, or `wide` if that is more.
    stranded: float  # The share of the ore whose next fence is too far off to be measured by.

    @classmethod
    def of(cls, marks: Marks) -> "Spacing":
        # Each hole in ore is as likely to be sampled, so that infill does not hide the wide ones.
        ore = np.flatnonzero(marks.ore)
        in_hole = np.bincount(marks.hole[ore], marks.length[ore])[marks.hole[ore]]
        totals = np.cumsum(marks.length[ore] / in_hole)
        chosen = np.searchsorted(totals, (np.arange(_SAMPLED) + 0.5) / _SAMPLED * totals[-1])
        (third, across), lengths = _to_other_holes(marks, ore[chosen]), in_hole[chosen]
        gaps = np.minimum(across, _WIDEST_FENCES * third)
        found = np.maximum(third, np.sqrt(gaps * third / 2))
        if not (usual := weighted_median(found, lengths)):
            raise InputError("The holes lie on top of one another. Check their coordinates.")
        # A few lonely intercepts would otherwise stand for most of the volume.
        lonely = np.clip(_LONELY / totals[-1], 0.02, 0.25)
        widest, widest_gap = np.quantile([found, gaps], 1 - lonely, axis=1, method="lower")
        found = found.clip(max=min(_WIDEST * usual, widest))
        # A hole beside a cluster stands for more ground than its spacing says, so lean to the wide.
        volumes = lengths * found**2
        wide = float(np.quantile(found, 2 / 3, weights=volumes, method="inverted_cdf"))
        gap = max(wide, min(weighted_median(gaps, volumes), float(widest_gap)))
        return cls(usual, wide, gap, float(np.average(across > gaps, weights=volumes)))


def _to_other_holes(marks: Marks, rows: Integers) -> tuple[Array, Array]:
    """How far these marks are from the third nearest other hole, and from the next fence."""
    order = np.argsort(marks.hole, kind="stable")
    core, firsts = marks.places[order], np.flatnonzero(changes(marks.hole[order]))
    counts, kept = np.diff(np.r_[firsts, len(core)]), min(_NEIGHBOURS, len(firsts))
    places, own = marks.places[rows], np.searchsorted(marks.hole[order][firsts], marks.hole[rows])
    ends, nearest = np.empty(len(rows), int), np.empty((len(rows), kept), int)
    for row, (at, hole) in enumerate(zip(places, own, strict=True)):
        squares = cdist([at], core, "sqeuclidean")[0]
        least = np.minimum.reduceat(squares, firsts)
        closest = np.flatnonzero(squares == least.repeat(counts))
        nearest[row] = closest[closest.searchsorted(firsts[least.argpartition(kept - 1)[:kept]])]
        ends[row] = firsts[hole] + squares[firsts[hole] : firsts[hole] + counts[hole]].argmax()
    lags = core[nearest] - places[:, None]
    third = np.sort(np.linalg.norm(lags, axis=2))[:, min(3, kept - 1)]
    return third, _to_next_fence(lags, core[ends] - places, third)


def _to_next_fence(lags: Array, along: Array, third: Array) -> Array:
    """Look down each hole, and find the two opposite quadrants that stay empty furthest out.

    The holes of its own fence or fan are then in a line. It is 0 if there is no other fence.
    """
    sideways = np.linalg.svd(along[:, None])[2][:, 1:]
    seen = lags @ sideways.mT @ [1, 1j]
    # A twin, or a hole that crosses this one, may lie on any side.
    away = np.where(np.abs(seen) > third[:, None] / 3, np.linalg.norm(lags, axis=2), np.inf)
    turned = seen / _WAYS[:, None, None]
    gaps = np.where(np.abs(turned.real) >= np.abs(turned.imag), away, np.inf).min(axis=2)
    return np.where(np.isfinite(gaps) & along.any(axis=1), gaps, 0).max(axis=0)


def weighted_median(values: Array, weights: Array | None = None) -> float:
    """By default each value is its own weight, so that half of their total lies in smaller ones."""
    weights = values if weights is None else weights
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


def main_holes(marks: Marks) -> Integers:
    """The group of holes with the most ore. Scout holes far from it have no say in the settings."""
    cells, cell = np.unique(
        np.floor((marks.places - marks.places[marks.ore][0]) / (_APART * Spacing.of(marks).wide)),
        axis=0,
        return_inverse=True,
    )
    touching = KDTree(cells).query_pairs(1, p=np.inf, output_type="ndarray")
    group = linked_groups(touching, len(cells))[cell.ravel()]
    main = np.unique(marks.hole[group == np.bincount(group, marks.length * marks.ore).argmax()])
    return main if len(main) >= _FEWEST else np.unique(marks.hole)


def require_a_body(marks: Marks) -> None:
    """Refuse ore in too few holes, or holes in one plane, which give a body no third dimension."""
    if (count := len(np.unique(marks.hole[marks.ore]))) < _FEWEST:
        raise InputError(
            f"There is ore in {counted(count, 'hole')}, and a shell needs it in {_FEWEST} or more. "
            "Lower the cut-off or `shortest`, or give more codes."
        )
    if _in_one_section(marks):
        raise InputError(
            "The holes are all on one line, or the samples in one plane, so nothing shows how far "
            "the ore runs to either side. Add holes off that section, or draw an outline on it "
            "and use ol.Solid.from_sections with `ends`."
        )


def _in_one_section(marks: Marks) -> bool:
    """Short holes in level ground are near one plane too, but they run across it."""
    variances, axes = np.linalg.eigh(np.cov(marks.places.T))
    middles = pd.DataFrame(marks.places).groupby(marks.hole).transform("mean").to_numpy()
    along_holes = ((marks.places - middles) @ axes).var(axis=0)
    crossing = along_holes[0] > 0.25 * along_holes.sum() + 1e-12
    return bool(variances[0] < (_NARROWEST * Spacing.of(marks).usual) ** 2 and not crossing)


def rounded(size: float) -> float:
    """To two figures, as a person would choose a setting."""
    return float(f"{size:.2g}")
