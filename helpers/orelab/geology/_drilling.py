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


class Spacing(NamedTuple):
    """The distance from ore to the third nearest other hole: the side of a square grid."""

    usual: float  # For the median metre of ore in the holes.
    wide: float  # By volume of ore, which infill drilling does not shorten.

    @classmethod
    def of(cls, marks: Marks) -> "Spacing":
        # Each hole in ore is as likely to be sampled, so that infill does not hide the wide ones.
        ore = np.flatnonzero(marks.ore)
        in_hole = np.bincount(marks.hole[ore], marks.length[ore])[marks.hole[ore]]
        totals = np.cumsum(marks.length[ore] / in_hole)
        chosen = np.searchsorted(totals, (np.arange(_SAMPLED) + 0.5) / _SAMPLED * totals[-1])
        found, lengths = _to_other_holes(marks, marks.places[ore[chosen]]), in_hole[chosen]
        if not (usual := weighted_median(found, lengths)):
            raise InputError("The holes lie on top of one another. Check their coordinates.")
        # A few lonely intercepts would otherwise stand for most of the volume.
        lonely = np.clip(_LONELY / totals[-1], 0.02, 0.25)
        found = found.clip(max=min(_WIDEST * usual, np.quantile(found, 1 - lonely)))
        # A hole beside a cluster stands for more ground than its spacing says, so lean to the wide.
        volumes = lengths * found**2
        return cls(usual, float(np.quantile(found, 2 / 3, weights=volumes, method="inverted_cdf")))


def _to_other_holes(marks: Marks, places: Array) -> Array:
    order = np.argsort(marks.hole, kind="stable")
    core, firsts = marks.places[order], np.flatnonzero(changes(marks.hole[order]))
    rank = min(3, len(firsts) - 1)
    nearest = (np.minimum.reduceat(cdist([at], core, "sqeuclidean")[0], firsts) for at in places)
    return np.sqrt([np.partition(row, rank)[rank] for row in nearest])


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
