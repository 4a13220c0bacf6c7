"""A k-d tree whose queries know about holes, octants and barred samples, as scipy's cannot.

Candidates are ranked by one integer key: the squared distance in single precision, then the
sample's number. Distances that agree to seven digits therefore tie, and ties break the same way
wherever the origin is.

A query gathers the samples in a shell round its centre, sorts them, takes those that the quotas
allow, and goes on to the next shell if it needs more. The first shell is sized from the query
before, so that one is usually enough. The sizes change the speed, and never the result.

A query can measure in a frame of its own, for an ellipsoid that turns from target to target. numba
compiles the kernel apart for a frame of None, so a fixed search pays nothing for that.

Indices are made unsigned in the inner loops, so that numba does not test them for a minus sign.
"""

from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import compiled, inlined

_LEAF = 48
_LOW_BITS = (1 << 32) - 1
_EMPTY = (1 << 63) - 1
_DOUBLING = 1 << 55  # Added to a key, it doubles the squared distance.
_FAN = 8  # The descendants of a node that are tested together, three levels down.
# Sets of octants, with a bit for each. An octant's number adds 1, 2 and 4 for these three sides.
_EAST, _NORTH, _UP, _ALL = 0b10101010, 0b11001100, 0b11110000, 0b11111111

Place = tuple[float, float, float]
Frame = tuple[Place, Place, Place] | None  # The rows of the matrix that turns and stretches a lag.


class Tree(NamedTuple):
    """Node 1 is the root, node n has children 2n and 2n + 1, and the last half are leaves."""

    points: Array  # (leaves, 3, slots), infinite in unused slots.
    samples: Integers  # (leaves, slots)
    boxes: Array  # (2, 3, nodes): lowest and highest corner.
    labels: Integers  # (leaves, slots). A query can bar a range of labels.
    label_ranges: Integers  # (nodes, 2): lowest and highest label.


def build(points: Array, labels: Integers) -> Tree:
    """Split every node of a level at once, at the median of its longest side."""
    depth = max(0, int(np.ceil(np.log2(len(points) / _LEAF))))
    slots = -(-len(points) // 2**depth)
    padded = np.full((3, slots * 2**depth), np.nan)
    padded[:, : len(points)] = points.T
    order: Integers = np.arange(padded.shape[1])
    boxes = [np.zeros((1, 2, 3))]
    for level in range(depth + 1):
        order = order.reshape(2**level, -1)
        if level == depth:
            order.sort(axis=1)  # Down each hole, which makes the branches of `_thin` predictable.
        nodes = np.take(padded, order, axis=1)
        low, high = np.fmin.reduce(nodes, axis=2).T, np.fmax.reduce(nodes, axis=2).T
        boxes.append(np.nan_to_num(np.stack([low, high], axis=1), nan=np.inf, posinf=np.inf))
        if level < depth:
            along = nodes[np.nan_to_num(high - low).argmax(axis=1), np.arange(len(order))]
            order = np.take_along_axis(order, along.argpartition(order.shape[1] // 2, axis=1), 1)
    samples = np.minimum(order, len(points) - 1)
    leaves = labels[samples]
    ranges = [np.c_[leaves.min(axis=1), leaves.max(axis=1)]]
    while len(ranges[-1]) > 1:
        halves = ranges[-1].reshape(-1, 2, 2)
        ranges.append(np.c_[halves[:, :, 0].min(axis=1), halves[:, :, 1].max(axis=1)])
    in_leaves = np.ascontiguousarray(np.where(np.isnan(nodes), np.inf, nodes).transpose(1, 0, 2))
    all_boxes = np.ascontiguousarray(np.vstack(boxes).transpose(1, 2, 0))
    return Tree(in_leaves, samples, all_boxes, leaves, np.vstack([ranges[-1], *ranges[::-1]]))


@compiled
def _key(squared: float, number: int) -> int:
    return int(np.int64(np.float32(squared).view(np.int32))) << 32 | number


@compiled
def _squared(key: int) -> float:
    return float(np.int32(key >> 32).view(np.float32))


@compiled
def _frame_of(frames: Array | None, t: int) -> Frame:
    if frames is None:
        return None
    return (
        (frames[t, 0, 0], frames[t, 0, 1], frames[t, 0, 2]),
        (frames[t, 1, 0], frames[t, 1, 1], frames[t, 1, 2]),
        (frames[t, 2, 0], frames[t, 2, 1], frames[t, 2, 2]),
    )


@compiled
def _turned(frame: Frame, x: float, y: float, z: float) -> Place:
    if frame is None:
        return x, y, z
    (a, b, c), (d, e, f), (g, h, i) = frame
    return a * x + b * y + c * z, d * x + e * y + f * z, g * x + h * y + i * z


@compiled
def _extents(frame: Frame, behind: Place, ahead: Place) -> tuple[Place, Place]:
    """How far a box extends behind and ahead of a centre, along each of the frame's axes."""
    if frame is None:
        return behind, ahead
    (a, b, c), (d, e, f), (g, h, i) = frame
    (west, south, down), (east, north, up) = behind, ahead
    u, v, w = _turned(frame, (east - west) / 2, (north - south) / 2, (up - down) / 2)
    x, y, z = (east + west) / 2, (north + south) / 2, (up + down) / 2
    slack = 1e-9 * (abs(u) + abs(v) + abs(w) + x + y + z)  # Rounding must lose no sample.
    du = abs(a) * x + abs(b) * y + abs(c) * z + slack
    dv = abs(d) * x + abs(e) * y + abs(f) * z + slack
    dw = abs(g) * x + abs(h) * y + abs(i) * z + slack
    return (du - u, dv - v, dw - w), (du + u, dv + v, dw + w)


@inlined
def _leaves(
    tree: Tree,
    centre: Place,
    frame: Frame,
    bound: float,
    barred: tuple[int, int],
    vacant: int,
    nodes: Integers,
) -> tuple[int, int]:
    """List the nodes that may hold a wanted sample, level by level. The leaves end the list.

    Returns where they begin and end. No test is a branch: it would often be mispredicted.
    """
    boxes, label_ranges, leaves = tree.boxes, tree.label_ranges, len(tree.points)
    (x, y, z), (low, high) = centre, barred
    nodes[_FAN], begin, end, level = 1, _FAN, _FAN + 1, 1  # The slots before hold the verdicts.
    while level < leaves:
        fan, top = min(_FAN, leaves // level), end
        for i in range(begin, end):
            first = np.uint64(fan * nodes[np.uint64(i)])
            for k in range(np.uint64(fan)):
                at = first + k
                (west, south, down), (east, north, up) = _extents(
                    frame,
                    (x - boxes[0, 0, at], y - boxes[0, 1, at], z - boxes[0, 2, at]),
                    (boxes[1, 0, at] - x, boxes[1, 1, at] - y, boxes[1, 2, at] - z),
                )
                dx, dy, dz = min(west, east, 0.0), min(south, north, 0.0), min(down, up, 0.0)
                wanted = dx * dx + dy * dy + dz * dz <= bound
                if low < high:
                    wanted &= (label_ranges[at, 0] < low) | (high <= label_ranges[at, 1])
                if vacant != _ALL:
                    touched = ~_EAST * (west > 0) | _EAST * (east >= 0)
                    touched &= ~_NORTH * (south > 0) | _NORTH * (north >= 0)
                    touched &= ~_UP * (down > 0) | _UP * (up >= 0)
                    wanted &= touched & vacant != 0
                nodes[k] = wanted
            for k in range(np.uint64(fan)):
                nodes[np.uint64(top)] = first + k
                top += nodes[k]
        begin, end, level = end, top, level * fan
    return begin, end


@inlined
def _gather(
    tree: Tree,
    centre: Place,
    frame: Frame,
    shell: tuple[int, int],
    barred: tuple[int, int],
    vacant: int,
    nodes: Integers,
    keys: Integers,
) -> int:
    """Put the keys in (inner, outer] in `keys`, and count them. −1 says that they do not fit.

    Only the `vacant` octants are searched. An unwanted key is made −1.
    """
    points, samples, labels = tree.points, tree.samples, tree.labels
    (x, y, z), (inner, outer), (low, high) = centre, shell, barred
    begin, end = _leaves(tree, centre, frame, _squared(outer) * (1 + 1e-6), barred, vacant, nodes)
    count, slots = 0, np.uint64(points.shape[2])
    for i in range(begin, end):
        if count + points.shape[2] >= len(keys):
            return -1
        leaf, start = np.uint64(nodes[i] - len(points)), np.uint64(count)
        for slot in range(slots):
            dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
            dx, dy, dz = _turned(frame, dx, dy, points[leaf, 2, slot] - z)
            key = _key(dx * dx + dy * dy + dz**2, samples[leaf, slot])
            if vacant != _ALL:
                key |= (vacant >> ((dx >= 0) + 2 * (dy >= 0) + 4 * (dz >= 0)) & 1) - 1
            keys[start + slot] = key
        for slot in range(slots if low < high else np.uint64(0)):
            keys[start + slot] |= -np.int64(
                (low <= labels[leaf, slot]) & (labels[leaf, slot] < high)
            )
        for slot in range(slots):
            key = keys[np.uint64(count)] = keys[start + slot]
            count += int(np.uint64(key - inner - 1) < np.uint64(outer - inner))  # In the shell.
    return count


@compiled
def _sort(keys: Integers, count: int, ordered: Integers) -> None:
    """Distinct keys. Counting the lesser ones has no branches, and is the quickest way for few."""
    if count > 200:
        ordered[:count] = np.sort(keys[:count])
        return
    for i in range(count):
        key, rank = keys[i], 0
        for j in range(count):
            rank += keys[j] < key
        ordered[rank] = key


class Quotas(NamedTuple):
    places: Array  # (samples, 3)
    holes: Integers
    per_hole: int  # 0 for no limit.
    per_octant: int


@inlined
def _octant(places: Array, sample: int | np.uint64, centre: Place, frame: Frame) -> int:
    x, y, z = centre
    dx, dy, dz = _turned(frame, places[sample, 0] - x, places[sample, 1] - y, places[sample, 2] - z)
    return (dx >= 0) + 2 * (dy >= 0) + 4 * (dz >= 0)


@compiled
def _thinning_table(holes: int, per_hole: int, per_octant: int) -> Integers:
    """For `_thin`. It has no rows if it would cost more than it saves."""
    groups = 8 * holes if per_octant else holes
    quota = min(per_hole or per_octant, per_octant or per_hole)
    return np.full((groups if 0 < quota <= 16 and groups <= 200_000 else 0, quota), _EMPTY)


@inlined
def _thin(
    keys: Integers,
    count: int,
    quotas: Quotas,
    centre: Place,
    frame: Frame,
    least: Integers,
    seen: Integers,
) -> int:
    """Keep the lowest keys of each hole in each octant: no others can be taken.

    `least` has a row for each such group, as long as the smaller quota. It starts and ends empty.
    """
    for i in range(count):
        sample = np.uint64(keys[i] & _LOW_BITS)
        hole = quotas.holes[sample]
        seen[i] = (
            8 * hole + _octant(quotas.places, sample, centre, frame) if quotas.per_octant else hole
        )
    touched, quota = 0, np.uint64(least.shape[1])
    for i in range(count):
        key, row = keys[np.uint64(i)], np.uint64(seen[np.uint64(i)])
        if key > least[row, quota - np.uint64(1)]:
            continue
        if least[row, 0] == _EMPTY:
            seen[np.uint64(touched)], touched = row, touched + 1
        for j in range(quota):
            held = least[row, j]
            least[row, j], key = min(held, key), max(held, key)
    count = 0
    for i in range(touched):
        row = np.uint64(seen[i])
        for j in range(quota):
            key, least[row, j] = least[row, j], _EMPTY
            keys[np.uint64(count)], count = key, count + (key != _EMPTY)
    return count


@inlined
def _has_room(
    quotas: Quotas, sample: int, centre: Place, frame: Frame, in_hole: Integers, vacant: int
) -> int:
    room = vacant >> _octant(quotas.places, sample, centre, frame) & 1 if quotas.per_octant else 1
    return room & (in_hole[quotas.holes[sample]] < quotas.per_hole) if quotas.per_hole else room


@inlined
def _limit(root: Array, centre: Place, frame: Frame, reach: float) -> int:
    """The last key to look at: that of the reach, or of the furthest corner of the samples."""
    x, y, z = centre
    behind, ahead = _extents(
        frame,
        (x - root[0, 0], y - root[0, 1], z - root[0, 2]),
        (root[1, 0] - x, root[1, 1] - y, root[1, 2] - z),
    )
    furthest = 0.0
    for axis in range(3):
        furthest += max(behind[axis], ahead[axis]) ** 2
    return _key(min(reach * reach, 1.001 * furthest, 1e37), _LOW_BITS)


@compiled
def nearest(
    tree: Tree,
    centres: Array,
    frames: Array | None,
    barred: Integers,
    width: int,
    reach: float,
    quotas: Quotas,
) -> Integers:
    """Up to `width` samples within `reach` of each centre, nearest first, padded with -1."""
    (places, holes, per_hole, per_octant), root = quotas, tree.boxes[:, :, 1]
    found = np.full((len(centres), width), -1)
    nodes = np.empty(_FAN + 2 * len(tree.points) + 1, np.int64)
    room = 3 * width + 3 * _LEAF + (1000 if per_hole or per_octant else 0)
    keys, ordered = np.empty(room, np.int64), np.empty(room, np.int64)
    in_hole = np.zeros(holes.max() + 1 if per_hole or per_octant else 0, np.int64)
    in_octant, least = np.zeros(8, np.int64), _thinning_table(len(in_hole), per_hole, per_octant)
    guess = _key(np.sum((root[1] - root[0]) ** 2) / len(tree.points), _LOW_BITS)
    margin = (0 if per_hole else _DOUBLING // 4) + 2 * _DOUBLING // width
    for t in range(len(centres)):
        centre, bar = (centres[t, 0], centres[t, 1], centres[t, 2]), (barred[t, 0], barred[t, 1])
        frame = _frame_of(frames, t)
        limit, count, met, vacant = _limit(root, centre, frame, reach), 0, 0, _ALL
        inner, outer, in_octant[:] = -1, min(guess, limit), 0
        while count < width and inner < limit and vacant:
            size = _gather(tree, centre, frame, (inner, outer), bar, vacant, nodes, keys)
            if size < 0:
                outer = max(outer - _DOUBLING, inner + (outer - inner) // 2)
                continue
            if len(least) and size > 40 and (count or per_hole):
                size = _thin(keys, size, quotas, centre, frame, least, ordered)
            if count and per_hole:  # Spare the sort what is over quota already.
                gathered, size = size, 0
                for i in range(gathered):
                    keys[size] = keys[i]
                    size += _has_room(quotas, keys[i] & _LOW_BITS, centre, frame, in_hole, vacant)
            _sort(keys, size, ordered)
            if met < width:  # The next query starts a little beyond this one's last candidate.
                last = ordered[width - met - 1] if met + size >= width else outer
                guess, met = last + margin if last > _LOW_BITS else guess, met + size
            for i in range(size):
                sample = ordered[i] & _LOW_BITS
                if count < width and _has_room(quotas, sample, centre, frame, in_hole, vacant):
                    found[t, count], count = sample, count + 1
                    if per_hole:
                        in_hole[holes[sample]] += 1
                    if per_octant:
                        octant = _octant(places, sample, centre, frame)
                        in_octant[octant] += 1
                        vacant &= ~((in_octant[octant] == per_octant) << octant)
            inner, outer = outer, min(outer + (_DOUBLING if met else 2 * _DOUBLING), limit)
        for i in range(count if per_hole else 0):
            in_hole[holes[found[t, i]]] = 0
    return found
