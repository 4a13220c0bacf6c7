"""The blocks: their size, which of them are drilled, their domains and their tonnes."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import ConvexHull, KDTree

from orelab.core.arrays import Array, Mask
from orelab.core.checks import require_per_axis, require_positive
from orelab.core.errors import InputError, counted, warn
from orelab.core.values import significant
from orelab.geometry.coordinates import read_coordinates
from orelab.geometry.ellipsoid import reducer
from orelab.geometry.masks import share_inside
from orelab.geometry.targets import Blocks
from orelab.geometry.unfolding import elevation
from orelab.workflow._layout import round_number
from orelab.workflow._study import GIVEN, Step, Study, running
from orelab.workflow._units import METRES
from orelab.workflow._variograms import shape_of

_BENCH = 15  # Metres: the tallest that is chosen unasked.
_MOST_CELLS, _MOST_UNASKED = 10_000_000, 2_000_000  # In the box round the samples.


def lay_out_blocks(
    study: Study, block_size: float | Sequence[float] | None = None, reach: float | None = None
) -> Study:
    """Fill the drilled volume with blocks, and give each the domain of its nearest sample.

    A block is kept if it touches the samples' convex hull, lies within `reach` of a sample, is no
    nearer to unassayed core, and is not above the collars. A `limit` given to `read` then trims it.

    Parameters
    ----------
    study
        What `fit_variograms` or a later step returned.
    block_size
        The side of a block, in the study's length unit: one number, or one for each axis. By
        default it is half the drill spacing in plan, and a likely bench in height.
    reach
        How far a block may be from the nearest sample, in the same unit. It is shortened up and
        down if the grades lie in layers. By default it is enough to fill in between the sparser
        holes.

    Returns
    -------
    A new `Study` with its `targets`, and `blocks` that have a `domain` and `tonnes`.

    Examples
    --------
    >>> from orelab import datasets, workflow
    >>> holes = datasets.load("walker_lake_exhaustive").query("x % 30 == 10 and y % 30 == 10")
    >>> study = workflow.finish(workflow.read("v", samples=holes))
    >>> workflow.lay_out_blocks(study, block_size=20).blocks.tonnes.unique().tolist()  # 1 m thick.
    [1080.0]
    """
    with running("lay_out_blocks", study) as step:
        study, samples = step.earlier, step.earlier.samples
        places = read_coordinates(samples, "the samples")
        size = _size(study, places, block_size, step)
        frame = _grid(places, size).to_frame()
        far = _reach(study, size, reach, step)
        frame = frame[_touching_hull(frame.to_numpy(), places, size)]
        frame = frame[_tree(places / far).query(frame / far, distance_upper_bound=1)[0] <= 1]
        frame = frame[_underground(study, frame.to_numpy(), places, size, step)]
        distance, nearest = _tree(places).query(frame)
        blocks = frame.assign(domain=samples.domain.to_numpy()[nearest])
        if len(gaps := study._unassayed):
            blocks = blocks[distance <= _tree(gaps.to_numpy()).query(frame)[0]]
        if blocks.empty:
            raise InputError("No block lies in the drilled volume. Use a smaller block_size.")
        blocks["share"] = _inside_limit(study, Blocks.at(blocks, size), step)
        blocks = blocks[blocks.share > 0].reset_index(drop=True)
        volume = math.prod(size) * METRES[study.length_unit] ** 3
        thickness = study._thickness if isinstance(study._thickness, float) else 1
        tonnes = volume * thickness * blocks.pop("share") * blocks.domain.map(study._densities)
        reason = "Each has the domain of its nearest sample, which is no geological interpretation."
        several = len(study.domains) > 1
        step.choose("blocks", f"{len(blocks):,}", reason if several else "In the drilled volume.")
        return step.done(targets=Blocks.at(blocks, size), blocks=blocks.assign(tonnes=tonnes))


def _size(
    study: Study, places: Array, given: float | Sequence[float] | None, step: Step
) -> tuple[float, ...]:
    extent, reason = np.ptp(places, axis=0), GIVEN
    if given is not None:
        size = require_per_axis(given, len(extent), "block_size", require_positive)
    else:
        side = round_number(study.spacing / 2)
        reason = "Half the drill spacing: smaller blocks would only repeat their neighbours."
        while True:
            size = (side, side, *([_height(study, side, extent[2])] if len(extent) == 3 else []))
            if np.prod(extent / size + 1) <= _MOST_UNASKED:
                break
            side, reason = round_number(1.5 * side), "The smallest that keeps the model manageable."
        reason += " The height is a likely bench; set your own." * (len(extent) == 3)
    if (cells := np.prod(extent / size + 1)) > _MOST_CELLS:
        raise InputError(
            f"The box round the samples holds {cells:,.0f} such blocks, and the limit is "
            f"{_MOST_CELLS:,}. Use a larger block_size, and look for a misplaced hole."
        )
    step.choose("block_size", f"{' × '.join(f'{s:,g}' for s in size)} {study.length_unit}", reason)
    return size


def _height(study: Study, side: float, depth: float) -> float:
    bench = min(side / 2, _BENCH / METRES[study.length_unit], depth / 10)
    return round_number(max(bench, study._layout.step))


def _grid(places: Array, size: tuple[float, ...]) -> Blocks:
    corner = np.floor(places.min(axis=0) / size) * size
    if len(size) == 3:  # Samples taken bench by bench should lie in the middle of theirs.
        rhythm = np.exp(2j * np.pi * places[:, 2] / size[2]).mean()
        if abs(rhythm) > 0.5:
            corner[2] += round(size[2] * (np.angle(rhythm) / (2 * np.pi) - 0.5), 1)
    return Blocks(corner.tolist(), size, ((places.max(axis=0) - corner) // size + 1).tolist())


def _reach(study: Study, size: tuple[float, ...], given: float | None, step: Step) -> Array:
    """Along each axis. It is shorter upwards if the main domain's grades lie in layers."""
    least = max(1.25 * study.spacing, 0.75 * study._layout.sparse, *size[:2])
    reach = round_number(least) if given is None else require_positive(given, "reach")
    reason = "Enough to fill in between the sparser holes. No block lies outside the outer holes."
    text, reaches = f"{reach:,g} {study.length_unit}", np.full(len(size), reach)
    main = study.models[study.samples.domain.mode()[0]]
    if len(size) == 3:
        east, north, up = 1 / np.linalg.norm(reducer(shape_of(main, 3) or 1), axis=0)
        layered, bench = reach * min(up / min(east, north), 1), max(size[2], study._layout.step)
        if (upward := significant(max(layered, 0.75 * bench), 2)) != significant(reach, 2):
            text, reaches[2] = f"{text}, and {upward:,g} up or down", upward
    step.choose("reach", text, GIVEN if given else reason)
    return reaches


def _tree(places: Array) -> KDTree:
    return KDTree(places, balanced_tree=False, compact_nodes=False)  # Quicker far from holes.


def _touching_hull(centres: Array, places: Array, size: tuple[float, ...]) -> Mask:
    """The hull is grown by half a block, which also gives one of flat samples a volume."""
    origin, count = places.min(axis=0), len(size)
    outer = places[ConvexHull(places - origin, qhull_options="QJ").vertices] - origin
    corners = (np.indices([2] * count).reshape(count, -1).T - 0.5) * size
    faces = ConvexHull((outer[:, None] + corners).reshape(-1, count)).equations
    parts = np.array_split(centres - origin, 1 + len(centres) // 20_000)
    return np.concatenate([(p @ faces[:, :-1].T + faces[:, -1] < -1e-6).all(axis=1) for p in parts])


def _underground(
    study: Study, centres: Array, places: Array, size: tuple[float, ...], step: Step
) -> Mask:
    if study.holes is None:
        return np.ones(len(centres), bool)
    collars = study.holes.collar.groupby(["x", "y"], as_index=False).z.max().to_numpy()
    if np.mean(places[:, 2] > elevation(collars, places) + size[2]) > 0.02:
        reason = "Many samples lie above the collars, as underground. Give a limit to keep out air."
        step.choose("surface", "none", reason, lesson="10_volume_and_density", assumed=True)
        return np.ones(len(centres), bool)
    reason = "No topography was given. Old workings and pits are not taken out."
    step.choose("surface", "through the collars", reason, lesson="10_volume_and_density")
    return centres[:, 2] <= elevation(collars, centres)


def _inside_limit(study: Study, blocks: Blocks, step: Step) -> pd.Series[float] | float:
    if study._limit is None:
        return 1.0
    shares = share_inside(blocks, study._limit)
    if not shares.any():
        raise InputError(
            "No drilled block lies inside the limit. Are both in the same coordinates?"
        )
    reason = "Blocks on its edge count in part. Ground in it that is not drilled is left out."
    step.choose("limit", f"{shares.mean():.0%} of the drilled volume", reason)
    if outside := int((shares == 0).sum()):
        warn(
            f"Left out {counted(outside, 'block')} outside the limit. All samples still count.",
            "blocks left out",
            outside,
        )
    return shares
