"""How a view opens: its cut-off, the frame round it, and where the camera stands."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.ticker import MaxNLocator

from orelab.core.arrays import Array
from orelab.geometry.planes import strike_and_dip
from orelab.plots.view.pose import Pose
from orelab.plots.view.scene import Boxes, Scene, Sticks, Tick

_CORNERS = np.array(list(itertools.product([0, 1], repeat=3)))
_MARGINS = np.array([1.32, 1.09])  # Room for the coordinates, across and up.


def cutoff_stops(scene: Scene) -> list[float]:
    """Round cut-offs for the slider, closest where there are most grades. The first shows all."""
    parts: list[Boxes | Sticks] = [*scene.boxes, *scene.sticks]
    each = [part.paint.grades for part in parts if part.paint.grades is not None]
    if not len(grades := np.concatenate([[], *each])):
        return []
    ranked = np.quantile(grades, np.r_[np.linspace(0, 0.98, 50), 0.99, 0.995, 0.999])
    stops = np.r_[ranked, np.linspace(ranked[0], ranked[-2], 40)]
    narrow = np.abs(ranked).max() / (np.ptp(ranked) or np.inf)
    digits = 2 + int(np.log10(max(3 * narrow, 1)))
    rounded = {float(f"{stop:.{digits}g}") for stop in stops}
    return sorted(stop for stop in rounded if grades.min() < np.float32(stop) <= grades.max())


def first_cutoff(scene: Scene) -> float | None:
    """None, unless the blocks fill a box and would hide all else: then about the top quarter."""
    for boxes in scene.boxes:
        if (grades := boxes.paint.grades) is None or scene.scale is None:
            continue
        extent = np.ptp(boxes.centres @ boxes.axes.T, axis=0) + boxes.sizes.max(axis=0)
        filled = boxes.sizes.prod(axis=1, dtype=float).sum() / extent.prod()
        if filled > 0.8 and (boxes.cover > -np.inf).mean() > 0.25:
            quartile = np.quantile(grades, 0.75)
            useful = [level for level in scene.scale.levels if grades.min() < level < grades.max()]
            return min(useful, key=lambda level: abs(level - quartile), default=None)
    return None


def subject_of(scene: Scene, pose: Pose) -> Array:
    """Places in what the reader has come to see: a solid, or else the ore, or else anything."""
    choices = [skin.vertices for skin in scene.skins if skin.opacity is None]
    choices += [boxes.centres[pose.shows(boxes.paint)] for boxes in scene.boxes]
    for sticks in scene.sticks:
        if (grades := sticks.paint.grades) is not None and len(grades):
            choices.append(sticks.starts[grades >= np.quantile(grades, 0.85)])
    choices += [sticks.starts for sticks in scene.sticks] + [skin.vertices for skin in scene.skins]
    places = next((each for each in choices if len(each)), np.zeros((1, 3)))
    return places[:: len(places) // 50_000 + 1].astype(np.float64)


def best_direction(subject: Array, plane: tuple[float, ...] | None) -> tuple[float, float]:
    """Look at a slice or a steep body from its hanging wall, and at any other across its length.

    The camera stands a little to one side and above, so that depth can be seen.
    """
    if plane is not None:
        strike, dip = plane
        return ((strike - 70) % 360, -20) if abs(dip) > 45 else (20, -55)
    centred = subject - subject.mean(axis=0)
    spreads, axes = np.linalg.eigh(centred.T @ centred)
    strike, dip = strike_and_dip(axes[:, 0])
    if spreads[0] < 0.3 * spreads[1] and dip > 30:
        return _oblique(strike - 90), -20
    spreads, axes = np.linalg.eigh(centred[:, :2].T @ centred[:, :2])
    across = np.degrees(np.arctan2(*axes[:, 0])) if spreads[0] < 0.5 * spreads[1] else 0
    return _oblique((across + 90) % 180 - 90), -25


def _oblique(square_on: float) -> float:
    """About 30° to one side, but not along the grid, where blocks and fences would look flat."""
    choices = [5 * round(square_on / 5) + turn for turn in (30, -30, 20, -20, 40, -40)]
    return next(each for each in choices if 20 <= each % 90 <= 70) % 360


def set_frame(scene: Scene) -> None:
    """A box round all that shows, with true coordinates. Wide ground may run out of it."""
    ground = [skin.vertices for skin in scene.skins if skin.opacity is not None]
    places: list[np.ndarray] = [skin.vertices for skin in scene.skins if skin.opacity is None]
    drilled = np.vstack([np.empty((0, 3)), *(e for s in scene.sticks for e in (s.starts, s.ends))])
    places.append(_without_strays(drilled))
    for boxes in scene.boxes:
        reach = boxes.sizes @ np.abs(boxes.axes).astype(np.float32) / 2
        places += [boxes.centres - reach, boxes.centres + reach]
    low, high = _ends([each for each in places if len(each)] or ground or [np.zeros((1, 3))])
    room = 0.08 * (high - low).max() * np.array([1, 1, 1e9])
    for vertices in ground:
        near = vertices.clip(low - room, high + room)
        within = (near == vertices).all(axis=1)
        near[:, 2] = near[:, 2].clip(*_ends([near[within] if within.any() else near])[:, 2])
        low, high = _ends([near, np.array([low, high])])
    margin = 0.02 * (high - low).max() or 1
    scene.frame = np.array([low - margin, high + margin])
    if ((drilled < scene.frame[0]) | (drilled > scene.frame[1])).any():
        scene.notes.append("A few outlying holes or points are outside the frame.")
    longest = np.ptp(scene.frame, axis=0).max()
    scene.ticks = [
        _ticks(ends, origin, suffix, longest)
        for ends, origin, suffix in zip(scene.frame.T, scene.origin, [" E", " N", ""], strict=True)
    ]


def _without_strays(places: Array) -> Array:
    """Leave out the few that would make the rest half the size, as distant scout holes do."""
    if len(places) < 100:
        return places
    low, high = np.quantile(places[:, :2], [0.02, 0.98], axis=0)
    room = 0.15 * max((high - low).max(), np.ptp(places[:, 2]))
    near = places[((places[:, :2] >= low - room) & (places[:, :2] <= high + room)).all(axis=1)]
    return near if 0 < 2 * np.ptp(near, axis=0).max() < np.ptp(places, axis=0).max() else places


def _ends(places: Sequence[np.ndarray]) -> Array:
    lows, highs = [each.min(axis=0) for each in places], [each.max(axis=0) for each in places]
    return np.array([np.min(lows, axis=0), np.max(highs, axis=0)], np.float64)


def _ticks(ends: Array, origin: float, suffix: str, longest: float) -> list[Tick]:
    low, high = ends + origin
    locator = MaxNLocator(max(3, round(7 * (high - low) / longest)), steps=[1, 2, 5, 10])
    return [
        Tick(float(place - origin), f"{round(place, 6) + 0:,.12g}{suffix}".replace("-", "−"))
        for place in locator.tick_values(low, high)
        if low <= place <= high
    ]


def aimed(scene: Scene, pose: Pose, subject: Array, zoom: float) -> Pose:
    """Fit the frame in the picture. Zooming in moves the middle of the picture to the subject."""
    corners = scene.frame[_CORNERS, [0, 1, 2]]
    span = np.ptp(corners @ pose.axes[:2].T, axis=0) * _MARGINS / zoom
    share = min(1, 2 * (1 - 1 / max(zoom, 1)))
    centre = (1 - share) * corners.mean(axis=0) + share * np.median(subject, axis=0)
    return replace(pose, centre=tuple(centre.tolist()), span=tuple(span.tolist()))
