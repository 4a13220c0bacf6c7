"""An invented mine on a longitudinal section: remnant blocks, and the sampled drives and raises.

Only the blocks' areas, the number of samples and the rough size of the workings are Poura's.
"""

import itertools
from collections import Counter
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
import shapely.affinity

from orelab.files.datasets import load
from orelab.geometry.sections import place_along_lines

SAMPLES = 3232
LEFT, RIGHT = 950, 2450
LEVELS = np.arange(720, 961, 20)  # Roy's pairs down the dip peak at multiples of 20 m.
_UNPUBLISHED_AREAS = (1200, 1900, 2600, 3400, 4300, 5400)  # To hold the six blocks' 116,808 t.
_SLIVER_HEIGHT, _RAISE_SPACING, _LINE_LENGTH = 4, 8, 120

# Outlines in a unit square, standing on a level.
_PILLARS = (
    [(0, 0), (1, 0), (0.8, 1), (0.1, 1)],
    [(0, 0), (1, 0), (0.25, 1), (0, 1)],
    [(0, 0), (1, 0), (0.7, 0.5), (0.9, 1), (0.1, 1), (0.3, 0.5)],
    [(0, 0), (1, 0), (1, 0.6), (0.4, 1)],
)
_STOPES = (
    [(0, 0), (1, 0), (1, 1), (0.6, 1), (0.55, 0.4), (0.3, 0.5), (0.25, 1), (0, 1)],
    [(0, 0), (1, 0), (1, 0.35), (0.55, 0.45), (0.45, 1), (0.05, 1)],
    [(0, 0), (0.3, 0), (0.4, 0.45), (0.6, 0.5), (0.7, 0), (1, 0), (0.95, 1), (0.1, 1)],
    [(0, 0), (1, 0), (0.9, 0.7), (0.7, 1), (0.35, 1), (0.3, 0.6), (0.05, 0.5)],
)


class Mine(NamedTuple):
    outlines: dict[str, Any]
    lines: pd.DataFrame
    samples: pd.DataFrame  # line, x, y
    lists: dict[str, list[int]]


@cache
def mine() -> Mine:
    """The same for every seed of the twin."""
    random = np.random.default_rng(0)
    outlines = _blocks(random)
    lines = _lines(list(outlines.values()), random)
    samples = place_along_lines(
        pd.DataFrame({"line": np.repeat(lines.line.to_numpy(), lines.samples)}), lines
    )
    places = shapely.points(samples[["x", "y"]].to_numpy())
    lists = {
        name: np.flatnonzero(shapely.dwithin(shape.envelope, places, 2)).tolist()
        for name, shape in outlines.items()
    }
    return Mine(outlines, lines, samples, lists)


def _blocks(random: np.random.Generator) -> dict[str, Any]:
    published = load("poura_blocks").set_index("block").apparent_area_m2
    chain = published[published.index.str.startswith("22-")]
    # As at Poura, one long sill pillar is cut into eight blocks, end to end.
    ends = LEFT + 380 + np.r_[0, chain.cumsum()] / _SLIVER_HEIGHT
    placed = [
        ("sliver", shapely.box(a, LEVELS[7], b, LEVELS[7] + _SLIVER_HEIGHT))
        for a, b in itertools.pairwise(ends)
    ]
    areas = sorted([*published.drop(chain.index), *_UNPUBLISHED_AREAS], reverse=True)
    for number, area in enumerate(areas):
        kind, shape = _shape(area, number)
        shape = (
            shapely.transform(shape, lambda at: at * [-1, 1]) if random.random() < 0.5 else shape
        )
        placed.append((kind, _somewhere_free(shape, [other for _, other in placed], random)))
    numbers, named = Counter[str](), {}
    for kind, shape in sorted(placed, key=lambda block: (block[0], block[1].centroid.x)):
        numbers[kind] += 1
        named[f"{kind} {numbers[kind]}"] = shape
    return named


def _shape(area: float, number: int) -> tuple[str, Any]:
    corners: Any
    if area > 900:
        kind, corners, height = (
            "stope",
            _STOPES[number % 4],
            20 * (1 + (area > 1400) + (area > 3300)),
        )
    elif 200 < area < 500 and number % 4 == 0:
        kind, corners, height = "sliver", [(0, 0), (1, 0), (1, 1), (0, 1)], _SLIVER_HEIGHT
    else:
        kind, corners, height = (
            "pillar",
            _PILLARS[number % 4],
            20 if area > 360 else 10 if area > 100 else 5,
        )
    width = area / (shapely.Polygon(corners).area * height)
    return kind, shapely.Polygon(np.array(corners) * [width, height])


def _somewhere_free(shape: Any, others: list[Any], random: np.random.Generator) -> Any:
    left, _, right, height = shape.bounds
    taken = shapely.union_all(shapely.envelope(others))
    while True:
        corner = (
            random.integers(LEFT - left + 2, RIGHT - right - 2),
            random.choice(LEVELS[LEVELS + height <= LEVELS[-1]]),
        )
        moved = shapely.affinity.translate(shape, *corner)
        room = shapely.box(*(np.array(moved.bounds) + np.array([-6, 0.1, 6, -0.1])))
        if not room.intersects(taken):
            return moved


def _lines(shapes: list[Any], random: np.random.Generator) -> pd.DataFrame:
    """Every block has a sampled drive under it. Some have one over them too, or a raise."""
    stretches: dict[int, list[Any]] = {int(level): [] for level in LEVELS}
    raises: list[tuple[Any, ...]] = []
    for shape in shapes:
        left, floor, right, roof = shape.bounds
        for level in [
            round(floor),
            *([round(roof)] if roof in LEVELS and random.random() < 0.5 else []),
        ]:
            stretches[level].append(shapely.box(left, 0, right, 1))
        if roof - floor >= 40 and random.random() < 0.6:
            corners = shapely.get_coordinates(shape)
            top = corners[corners[:, 1] == roof][:, 0].min()
            raises.append((f"raise {len(raises) + 1}", left, floor + 2, top, roof - 2))
    drives = []
    for level, boxes in stretches.items():
        spans = sorted(shapely.bounds(shapely.get_parts(shapely.union_all(boxes)))[:, ::2].tolist())
        cuts = [np.linspace(a, b, 1 + int(np.ceil((b - a) / _LINE_LENGTH))) for a, b in spans]
        parts = [pair for ends in cuts for pair in itertools.pairwise(ends)]
        drives += [(f"level {level}-{n}", a, level, b, level) for n, (a, b) in enumerate(parts, 1)]
    lines = pd.DataFrame(
        drives + raises, columns=["line", "x_from", "y_from", "x_to", "y_to"]
    ).round(1)
    length = np.asarray(np.hypot(lines.x_to - lines.x_from, lines.y_to - lines.y_from))
    in_raises = np.round(length[len(drives) :] / _RAISE_SPACING)
    wanted = np.cumsum(length[: len(drives)] * random.uniform(0.7, 1.3, len(drives)))
    in_drives = np.diff(np.round(wanted / wanted[-1] * (SAMPLES - in_raises.sum())), prepend=0)
    return lines.assign(samples=np.r_[in_drives, in_raises].astype(np.int64))
