"""The most that a layer holds, and what is drawn in place of more."""

from dataclasses import replace

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.errors import warn
from orelab.plots.view.pose import Pose
from orelab.plots.view.scene import Boxes, Scene, Sticks

MOST_BLOCKS = 1_000_000
MOST_STICKS = 300_000
MOST_TRIANGLES = 500_000


def thin_sticks(scene: Scene, sticks: Sticks, noun: str) -> Sticks:
    if (count := len(sticks.starts)) <= MOST_STICKS:
        return sticks
    rows = _sample(count, MOST_STICKS)
    _say(
        scene, sticks.entry, f"a sample of {len(rows):,} of the {count:,} {noun}", count - len(rows)
    )
    starts, ends, paint = sticks.starts[rows], sticks.ends[rows], sticks.paint.take(rows)
    owners = None if sticks.owners is None else sticks.owners[rows]
    return replace(sticks, starts=starts, ends=ends, paint=paint, owners=owners)


def thin_boxes(scene: Scene, boxes: Boxes, pose: Pose) -> Boxes:
    """Give up lower cut-offs first, then the inside of the model, and only then its outside."""
    if (count := len(boxes.centres)) <= MOST_BLOCKS:
        return boxes
    grades, rows = boxes.paint.grades, np.arange(count)
    if grades is not None and pose.cutoff is not None:
        rows, scene.floor = np.flatnonzero(grades >= pose.least), pose.cutoff
    what, advice = f"the {len(rows):,} of {count:,} blocks that reach the first cut-off", ""
    if len(rows) > MOST_BLOCKS:
        outer = replace(pose, plane=None, hidden=()).exposes(boxes) | pose.exposes(boxes)
        rows = np.flatnonzero(outer)
        what = f"the outer {len(rows):,} of {count:,} blocks"
        advice = " Another cut-off or slice shows a hollow model: give it to ol.view instead."
    cover = boxes.cover
    if len(rows) > MOST_BLOCKS:
        rows, advice = rows[_sample(len(rows), MOST_BLOCKS)], ""
        what, cover = f"a sample of {len(rows):,} of {count:,} blocks", np.full_like(cover, -np.inf)
    _say(scene, boxes.entry, what, count - len(rows), advice)
    centres, sizes, paint = boxes.centres[rows], boxes.sizes[rows], boxes.paint.take(rows)
    return replace(boxes, centres=centres, sizes=sizes, paint=paint, cover=cover[rows])


def thin_mesh(scene: Scene, entry: int, vertices: Array, faces: Integers) -> tuple[Array, Integers]:
    """Merge the vertices in each cell of a grid, which grows until the triangles are few enough."""
    if (count := len(faces)) <= MOST_TRIANGLES:
        return vertices, faces
    sides = np.linalg.norm(vertices[faces[:, 0]] - vertices[faces[:, 1]], axis=1)
    cell, kept = np.median(sides) * np.sqrt(count / MOST_TRIANGLES), faces
    cell = max(cell, np.ptp(vertices, axis=0).max() / 1e6)  # So that cells can be numbered.
    while len(kept) > MOST_TRIANGLES:
        cells = ((vertices - vertices.min(axis=0)) // cell).astype(np.int64)
        group = np.unique(cells @ [1, 2**20, 2**40], return_inverse=True)[1]
        kept, cell = group[faces], 1.25 * cell
        kept = kept[(kept != np.roll(kept, 1, axis=1)).all(axis=1)]
    _say(scene, entry, f"{len(kept):,} larger triangles in place of {count:,}", count - len(kept))
    sums = np.column_stack([np.bincount(group, along) for along in vertices.T])
    return sums / np.bincount(group)[:, None], kept


def _sample(count: int, most: int) -> Integers:
    """Every n-th row would draw stripes on a grid. The seed is fixed, so a picture repeats."""
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))


def _say(scene: Scene, entry: int, what: str, left_out: int, advice: str = "") -> None:
    scene.notes.append(f"For '{scene.entries[entry].label}', the view shows {what}.{advice}")
    warn(scene.notes[-1], "view thinned", left_out)
