"""Outlines as files hold them: named rings in space, some of which are holes in others."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from orelab.core.arrays import Array
from orelab.geometry.faces import broadside, vector_area

# How far a hole may lie off its outline's plane, beyond the outline's own unevenness. It allows
# for a rough floor, and is less than the height of a bench or a level.
_OFF_PLANE = 2.0


class Part(NamedTuple):
    """Rings of (x, y, z) rows. An axis that the file lacks is NaN."""

    shell: Array
    holes: Sequence[Array] = ()


Outlines = dict[str, list[Part]]


def is_closed(line: Array) -> bool:
    return len(line) > 3 and bool(np.abs(np.nan_to_num(line[0] - line[-1])).max() < 1e-3)


def chained(lines: Sequence[Array], ends: Sequence[tuple[Hashable, Hashable]]) -> list[Array]:
    """Join lines wherever just two of them meet. `ends` names each one's first and last point.

    >>> lines = [np.array([1, 2]), np.array([3, 2]), np.array([0, 1])]
    >>> [line.tolist() for line in chained(lines, [(1, 2), (3, 2), (0, 1)])]
    [[0, 1, 2, 3]]
    """
    meeting = defaultdict[Hashable, list[tuple[int, int]]](list)
    for at, pair in enumerate(ends):
        for side, end in enumerate(pair):
            meeting[end].append((at, side))
    used = set[int]()

    def onwards(at: int, side: int) -> list[Array]:
        pieces = []
        while len(met := meeting[ends[at][side]]) == 2:
            at, entry = met[met[0] == (at, side)]
            if at in used:
                break
            used.add(at)
            pieces.append((lines[at][::-1] if entry else lines[at])[1:])
            side = 1 - entry
        return pieces

    chains = []
    for at in (at for at in range(len(lines)) if at not in used):
        used.add(at)
        after, before = onwards(at, 1), onwards(at, 0)
        chains.append(np.concatenate([*(p[::-1] for p in before[::-1]), lines[at], *after]))
    return chains


def numbered(names: list[str]) -> list[str]:
    """Names that repeat get a number each, so that no outline replaces another.

    >>> numbered(["2", "7", "2"])
    ['2-1', '7', '2-2']
    """
    totals, seen, unique = Counter(names), Counter[str](), []
    for name in names:
        label = name
        while totals[name] > 1 and label in totals:
            seen[name] += 1
            label = f"{name}-{seen[name]}"
        unique.append(label)
    return unique


def holes_among(rings: Sequence[Array], by_winding: bool) -> dict[int, int]:
    """For each ring that is a hole, the ring that it is a hole in, both by position.

    A hole lies inside the other ring and in its plane, and `by_winding` asks that it run the other
    way round. A ring inside a hole is an island, and no hole.
    """
    if len(rings) < 2:
        return {}
    rings = [np.nan_to_num(ring) for ring in rings]
    areas = np.array([vector_area(ring) for ring in rings])
    sizes = np.linalg.norm(areas, axis=1)
    low, high = (np.array([end(ring, axis=0) for ring in rings]) for end in (np.min, np.max))
    owners = dict[int, int]()
    for inner in np.argsort(-sizes)[: np.count_nonzero(sizes)]:
        boxed = ((low - _OFF_PLANE <= high[inner]) & (high + _OFF_PLANE >= low[inner])).all(axis=1)
        larger = np.flatnonzero(boxed & (sizes > sizes[inner]))
        around = (
            outer
            for outer in larger[np.argsort(sizes[larger])]
            if _encloses(rings[outer], areas[outer], rings[inner])
        )
        outer = next(around, None)
        if outer is None or outer in owners:
            continue
        if not by_winding or areas[outer] @ areas[inner] < 0:
            owners[int(inner)] = int(outer)
    return owners


def parts_of(rings: Sequence[Array], owners: dict[int, int]) -> dict[int, Part]:
    """Each ring that is not a hole, with its holes."""
    holes: dict[int, list[Array]] = {at: [] for at in range(len(rings)) if at not in owners}
    for inner, outer in owners.items():
        holes[outer].append(rings[inner])
    return {at: Part(rings[at], own) for at, own in holes.items()}


def _encloses(outer: Array, area: Array, inner: Array) -> bool:
    normal, centre = area / np.linalg.norm(area), outer.mean(axis=0)
    uneven, off = (np.abs((ring - centre) @ normal).max() for ring in (outer, inner))
    if off > 2 * uneven + _OFF_PLANE:
        return False
    # Rounded coordinates can put a hole that runs along the edge just outside it.
    shape = shapely.Polygon(broadside(outer, area))
    line = shapely.LineString(broadside(inner, area))
    return bool(shape.is_valid and shape.intersects(line) and shape.buffer(1e-3).covers(line))
