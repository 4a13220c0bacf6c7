"""Points along contours and other lines, close enough that triangles between them follow each."""

import numpy as np
from scipy.spatial import Delaunay, QhullError

from orelab.core.arrays import Array, Mask
from orelab.core.errors import counted

_ROUNDS = 8


def following(lines: list[Array], points: Array, notes: list[str]) -> Array:
    """Left alone, a triangle could cut across a long straight crest, and shave the bench off.

    So each stretch that is no side of Delaunay's triangles is halved, until all are.
    """
    places = np.vstack([points, *lines])
    stretches = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    for halvings in range(_ROUNDS + 1):
        crossed = _crossed(places, stretches)
        if not crossed.any() or halvings == _ROUNDS or len(places) > 2_000_000:
            break
        starts, ends = stretches[crossed].transpose(1, 0, 2)
        middles = (starts + ends) / 2
        halves = [np.stack(half, axis=1) for half in ((starts, middles), (middles, ends))]
        places, stretches = np.vstack([places, middles]), np.vstack([stretches[~crossed], *halves])
    if crossed.any():
        x, y, _ = stretches[crossed][0, 0]
        notes.append(
            f"The triangles cut across the lines in {counted(int(crossed.sum()), 'place')}, first "
            f"near ({x:.1f}, {y:.1f}). Lines that cross or touch in plan cause that."
        )
    return np.unique(places, axis=0)


def _crossed(places: Array, stretches: Array) -> Mask:
    plan = np.unique(places[:, 0] + 1j * places[:, 1])
    try:
        faces = Delaunay(np.c_[(plan - plan[0]).real, (plan - plan[0]).imag]).simplices
    except QhullError:  # They make no surface, which is reported when it is built.
        return np.zeros(len(stretches), bool)
    sides = np.sort(np.c_[faces.ravel(), np.roll(faces, 1, axis=1).ravel()]).astype(np.int64)
    ends = np.sort(np.searchsorted(plan, stretches[..., 0] + 1j * stretches[..., 1]))
    return ~np.isin(ends @ [len(plan), 1], sides @ [len(plan), 1]) & (ends[:, 0] != ends[:, 1])
