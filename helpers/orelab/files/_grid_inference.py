"""Finding the grid of parent blocks that some centres and sizes fit."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from orelab.core.arrays import Array
from orelab.core.checks import require_number, require_per_axis, require_positive
from orelab.core.errors import InputError, counted, listed
from orelab.files._block_columns import ANGLES, PER_AXIS
from orelab.geometry.coordinates import AXES, SIZES
from orelab.geometry.targets import Blocks

_SLACK = 0.01  # Of a parent's side: what a block model allows for rounded numbers.
_MOST_ALONE = 0.02  # The share of blocks that may touch no other, if their size has to be guessed.


class _Misfit(Exception):
    """The blocks do not fit the grid that was tried. The text says what to give."""


def inferred_grid(rows: pd.DataFrame, known: Mapping[str, Any], notes: list[str]) -> Blocks:
    """`known` holds any of the arguments of `Blocks`. The others are found, except the angles."""
    if unknown := known.keys() - {*PER_AXIS, *ANGLES}:
        raise InputError(
            f"grid has {listed(unknown)}. Its keys are {listed([*PER_AXIS, *ANGLES])}."
        )
    dimension = 2 + ("z" in rows)
    angles = {name: known[name] for name in ANGLES if name in known}
    axes = Blocks((0,) * dimension, 1, 1, **angles).axes
    centres = rows[list(AXES[:dimension])].to_numpy(np.float64)
    sizes = rows[list(SIZES[:dimension])].to_numpy(np.float64) if "dx" in rows else None
    try:
        corner, size, count = _fitted(centres @ axes.T, sizes, known, axes, notes)
    except _Misfit as misfit:
        raise InputError((not angles and _rotation_of(centres)) or str(misfit)) from None
    grid = Blocks(**{"corner": corner.tolist(), "size": size.tolist(), "count": count, **known})
    if not {"corner", "size"} <= known.keys():
        basis = "the spacing of the centres" if sizes is None else "the largest blocks"
        notes.append(
            f"It does not define its grid, which was taken to be {grid}"
            f"{f', with the size from {basis}' * ('size' not in known)}. If that is wrong, give "
            "what you know, as in grid={'size': (20, 20, 10)}."
        )
    return grid


def _fitted(
    centres: Array, sizes: Array | None, known: Mapping[str, Any], axes: Array, notes: list[str]
) -> tuple[Array, Array, list[int]]:
    """The corner, size and count, from centres along the grid's own axes."""
    if "size" in known:
        size = np.array(require_per_axis(known["size"], len(axes), "size", require_positive))
    else:
        size = _spacing(centres, notes) if sizes is None else sizes.max(axis=0)
    halves = (size if sizes is None else sizes) / 2
    low, high = centres - halves, centres + halves
    if "corner" in known:
        start = axes @ require_per_axis(known["corner"], len(axes), "corner", require_number)
    else:
        start = np.array([_start(*each) for each in zip(low.T, high.T, size, AXES, strict=False)])
    count = np.maximum(np.floor((centres.max(axis=0) - start) / size) + 1, 1)
    return (start @ axes).round(6) + 0.0, size, [int(each) for each in count]


def _start(low: Array, high: Array, side: float, axis: str) -> float:
    """The first of the planes, a side apart, that cut no block. On a tie, round numbers win."""
    spans = np.unique(low + 1j * high)
    low, high = spans.real, spans.imag
    slack = np.minimum(_SLACK * side, (high - low) / 4)
    _, first, uses = np.unique(((low - low[0]) / side).round(3) % 1, True, False, True)
    whole = high - low > 0.999 * side
    fits = dict[float, float]()
    for edge in [0.0, *low[first[np.argsort(-uses)[:100]]]]:
        cells = np.floor((low + slack - edge) / side)
        before, beyond = low - edge - cells * side, high - edge - (cells + 1) * side
        if (beyond <= slack).all():
            # Whole blocks decide together, so that one rounded centre does not shift the grid.
            shift = np.median((before + beyond)[whole]) / 2 if whole.any() else 0
            overhang = max((shift - before).max(), (beyond - shift).max(), 0)
            fits.setdefault(round(overhang / side, 4), float(edge + shift + cells.min() * side))
    if fits:
        return fits[min(fits)]
    raise _Misfit(
        f"Its blocks fit no grid whose parents are {side:g} long in {axis}. Give the size of the "
        "parents, as in grid={'size': (20, 20, 10)}. Sub-blocks also need their own sizes, as in "
        "columns={'dx': 'its name', 'dy': ..., 'dz': ...}."
    )


def _spacing(centres: Array, notes: list[str]) -> Array:
    """The size of equal blocks: the least step along each axis, if they then touch each other."""
    advice = (
        "Give the size of the blocks, as in grid={'size': (10, 10, 5)}. Sub-blocks need their own "
        "sizes, as in columns={'dx': 'its name', 'dy': ..., 'dz': ...}."
    )
    nearest = np.median(KDTree(centres).query(centres[:: len(centres) // 2000 + 1], [2])[0])
    size = np.zeros(centres.shape[1])
    for axis, along in enumerate(centres.T):
        gaps = np.diff(levels := np.unique(along))
        level = np.r_[0, np.cumsum(gaps > nearest / 20)]  # Less than that is rounding.
        if not level[-1]:
            raise _Misfit(f"It has no sizes, nor any steps in {AXES[axis]} to judge by. {advice}")
        gaps = np.diff(np.bincount(level, levels) / np.bincount(level))
        steps = np.round(gaps / np.median(gaps[gaps < 1.1 * gaps.min()]))
        size[axis] = gaps.sum() / steps.sum()
        if abs(size[axis] - round(size[axis], 2)) * steps.sum() < _SLACK * size[axis] / 2:
            size[axis] = round(size[axis], 2)
    cells = (centres - centres[0]) / size
    apart = KDTree(cells).query(cells, [2], p=1, distance_upper_bound=2)[0]
    if (alone := int((apart > 1.5).sum())) > _MOST_ALONE * len(apart):
        raise _Misfit(
            f"It has no sizes, and its centres are not evenly spaced: of "
            f"{counted(len(apart), 'row')}, {alone:,} would touch no other block. {advice}"
        )
    if alone:
        notes.append(
            f"It has {counted(alone, 'block')} touching no other. If those are larger than the "
            "rest, their volume is understated: export the sizes too."
        )
    return size


def _rotation_of(centres: Array) -> str | None:
    """Advice, if the steps between neighbours in plan keep to two directions other than x, y."""
    plan = np.unique(centres[:, 0] + 1j * centres[:, 1])
    places = np.c_[plan.real, plan.imag]
    if len(plan) < 4:
        return None
    steps = plan[KDTree(places).query(places, [2])[1][:, 0]] - plan
    turn = np.mean(np.exp(4j * np.angle(steps)))  # Directions 90° apart are then one.
    if abs(turn) < 0.9:
        return None
    # The longest line of centres fixes the direction far better than short steps can.
    heading = np.exp(1j * np.angle(turn) / 4)
    for reach in (4, 16, 64, 256, 1024):
        along = (plan - plan[np.abs(plan - plan.mean()).argmin()]) / heading
        step = np.median(np.abs(steps))
        line = along[(np.abs(along.imag) < step / 10) & (np.abs(along.real) < reach * step)]
        if len(line) > 1:
            heading *= np.exp(1j * np.arctan(np.polyfit(line.real, line.imag, 1)[0]))
    azimuth = round(float(90 - np.degrees(np.angle(heading))), 3)
    if azimuth == 90:
        return None
    return (
        f"The model is rotated: its rows run at an azimuth of about {azimuth:g}°. Give the "
        f"direction of its first axis, as in grid={{'azimuth': {azimuth:g}}}. If dx lies across "
        "that, add or take away 90°."
    )
