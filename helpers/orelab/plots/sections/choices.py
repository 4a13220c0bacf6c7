"""Where a geologist would first cut a deposit, and how wide a corridor of holes to draw."""

import numpy as np
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.values import significant
from orelab.geometry.planes import Plane
from orelab.plots.sections.scene import Scene

_ALIGNED = 0.5  # Of 1, when all directions are the same. Those within 55° either way give this.
_INCLINED = 0.15  # The share of the holes' length that is horizontal, at a dip of about 81°.
_NEIGHBOURS = 24


def first_azimuth(scene: Scene) -> float:
    """Across the strike, as the drilling, a solid, the blocks or the collars show it: 0 to 180."""
    for layer in scene.holes:
        tops = layer.pieces[np.unique(layer.owners, return_index=True)[1]]  # As they were planned.
        runs = tops[:, 1] - tops[:, 0]
        level, whole = (np.linalg.norm(each, axis=1).sum() for each in (runs[:, :2], runs))
        if level > _INCLINED * whole and (azimuth := _common(runs)) is not None:
            return azimuth
    for solid in scene.solids:
        a, b, c = solid.mesh.vertices[solid.mesh.faces.T]
        if (azimuth := _common(np.cross(b - a, c - a))) is not None:
            return azimuth
    if scene.blocks:
        return scene.blocks[0].slices.narrowest()
    places = _middles(scene)
    places = places if len(places) else scene.subject
    along = _common(places - places.mean(axis=0))
    if along is None:
        return 90
    across = (places - places.mean(axis=0)) @ Plane(along, 90).axes.T
    one_fence = np.ptp(across[:, 2]) < np.ptp(across[:, 0]) / 10
    return along if one_fence else (along + 90) % 180


def first_width(scene: Scene, plane: Plane) -> float:
    """The spacing of the fences of holes. For a plan, or with no holes, a block's thickness."""
    normal, middles = plane.axes[2], _middles(scene)
    spacing = _spacing(middles, _lengths(scene), normal if plane.dip == -90 else None)
    if scene.blocks and (plane.dip == 0 or not scene.holes):
        return scene.blocks[0].slices.thickness(normal)
    if spacing:
        return significant(spacing, 2)
    places = np.vstack([scene.subject, *(layer.places for layer in scene.holes)])
    return significant(np.ptp(places, axis=0).max() / (1 if len(middles) else 10), 2) or 1


def first_point(scene: Scene, azimuth: float) -> tuple[float, ...]:
    """The middle of the deposit, moved onto the nearest fence of holes."""
    middles, plane = _middles(scene), Plane(azimuth, 90)
    places = np.vstack([solid.places for solid in scene.solids] or [scene.subject])
    middle = (places.min(axis=0) + places.max(axis=0)) / 2
    if len(middles):
        if not scene.solids and not scene.blocks:  # Scouting holes far out should not draw it away.
            middle = np.median(middles, axis=0)
        offsets = (middles - middle) @ plane.axes[2]
        fence = np.abs(offsets - offsets[np.abs(offsets).argmin()]) <= first_width(scene, plane) / 2
        shift, reach = np.median(offsets[fence]), np.abs((places - middle) @ plane.axes[2]).max()
        if abs(shift) <= reach * (1 + 1e-9):
            middle = middle + shift * plane.axes[2]
    return rounded(middle, np.ptp(places, axis=0).max())


def rounded(place: Array, size: float) -> tuple[float, ...]:
    """To a hundredth or less of the deposit's size, and to whole numbers at least."""
    return tuple(place.round(max(0, 2 - int(np.floor(np.log10(size or 1))))).tolist())


def _middles(scene: Scene) -> Array:
    return np.vstack([np.empty((0, 3)), *(each.middles for each in scene.holes or scene.samples)])


def _common(vectors: Array) -> float | None:
    """The azimuth, to 5°, that vectors share in plan either way round, if they do."""
    flat = vectors[:, 1] + 1j * vectors[:, 0]
    doubled = (np.abs(flat) * np.exp(2j * np.angle(flat))).sum()
    if abs(doubled) <= _ALIGNED * np.abs(flat).sum():
        return None
    return 5.0 * round(np.degrees(np.angle(doubled)) / 10) % 180


def _lengths(scene: Scene) -> Array:
    """In the order of `_middles`. Samples tell nothing of them, so their holes count equally."""
    lengths = [each.lengths for each in scene.holes]
    return np.concatenate(lengths) if lengths else np.ones(len(_middles(scene)))


def _spacing(middles: Array, lengths: Array, normal: Array | None) -> float:
    """How far a typical metre of hole is from the next hole across the section, or from any.

    Counting holes instead would let a cluster of short ones decide.
    """
    places, place = np.unique(middles[:, :2], axis=0, return_inverse=True)
    if len(places) < 2:
        return 0
    ranks = list(range(2, min(len(places), _NEIGHBOURS) + 1))
    distances, others = KDTree(places).query(places, ranks)
    gaps, weights = distances[:, 0], np.bincount(place.ravel(), lengths)
    if normal is not None:
        across = np.abs((places[others] - places[:, None]) @ normal[:2])
        if len(held := np.flatnonzero((beyond := across > distances / np.sqrt(2)).any(axis=1))):
            gaps, weights = across[held, beyond[held].argmax(axis=1)], weights[held]
    below = weights[order := gaps.argsort()].cumsum()
    return float(gaps[order][np.searchsorted(below, below[-1] / 2)])
