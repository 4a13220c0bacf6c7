"""A k-d tree whose queries know about holes, octants and barred samples, as scipy's cannot.

Candidates are ranked by one integer key: the squared distance in single precision, then the
sample's number. Distances that agree to seven digits therefore tie, and ties break the same way
wherever the origin is.
"""

from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import compiled

_LEAF = 12
_LOW_BITS = (1 << 32) - 1
_SAMPLE = 1 << 31  # Marks a sample's key, which then sorts after a node's at the same distance.


class Tree(NamedTuple):
    """Node 1 is the root, node n has children 2n and 2n + 1, and the last half are leaves."""

    points: Array  # (leaves, 3, slots), NaN in unused slots.
    samples: Integers  # (leaves, slots)
    boxes: Array  # (nodes, 2, 3): lowest and highest corner.
    labels: Integers  # Of each sample. A query can bar a range of labels.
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
    in_leaves = np.ascontiguousarray(nodes.transpose(1, 0, 2))
    all_boxes = np.ascontiguousarray(np.vstack(boxes))
    return Tree(in_leaves, samples, all_boxes, labels, np.vstack([ranges[-1], *ranges[::-1]]))


@compiled
def _key(squared: float, number: int) -> int:
    return int(np.int64(np.float32(squared).view(np.int32))) << 32 | number


@compiled
def _to_box(boxes: Array, node: int, x: float, y: float, z: float) -> float:
    dx = max(boxes[node, 0, 0] - x, x - boxes[node, 1, 0], 0.0)
    dy = max(boxes[node, 0, 1] - y, y - boxes[node, 1, 1], 0.0)
    dz = max(boxes[node, 0, 2] - z, z - boxes[node, 1, 2], 0.0)
    return dx * dx + dy * dy + dz * dz


@compiled
def nearest(tree: Tree, centres: Array, barred: Integers, width: int, reach: float) -> Integers:
    """The `width` nearest samples within `reach` of each centre, nearest first, padded with -1."""
    points, samples, boxes, labels, label_ranges = tree
    found = np.full((len(centres), width), -1)
    keys, stack, gaps = np.empty(width, np.int64), np.empty(64, np.int64), np.empty(64, np.int64)
    for t in range(len(centres)):
        x, y, z, low, high = centres[t, 0], centres[t, 1], centres[t, 2], barred[t, 0], barred[t, 1]
        count, worst = 0, _key(reach * reach, _LOW_BITS)
        stack[0], gaps[0], top = 1, 0, 1
        while top:
            top -= 1
            node = stack[top]
            if gaps[top] > worst or (low <= label_ranges[node, 0] and label_ranges[node, 1] < high):
                continue
            if node < len(points):
                left = _key(_to_box(boxes, 2 * node, x, y, z), 0)
                right = _key(_to_box(boxes, 2 * node + 1, x, y, z), 0)
                near = 2 * node + (right < left)
                stack[top], gaps[top] = near ^ 1, max(left, right)
                stack[top + 1], gaps[top + 1] = near, min(left, right)
                top += 2
                continue
            leaf = node - len(points)
            for slot in range(points.shape[2]):
                dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
                squared = dx * dx + dy * dy + (points[leaf, 2, slot] - z) ** 2
                key = _key(squared, samples[leaf, slot])
                if key > worst or np.isnan(squared) or low <= labels[key & _LOW_BITS] < high:
                    continue
                at = min(count, width - 1)
                while at and keys[at - 1] > key:
                    keys[at] = keys[at - 1]
                    at -= 1
                keys[at], count = key, min(count + 1, width)
                if count == width:
                    worst = keys[width - 1]
        for i in range(count):
            found[t, i] = keys[i] & _LOW_BITS
    return found


@compiled
def _push(heap: Integers, size: int, key: int) -> int:
    at = size
    while at and heap[(at - 1) // 2] > key:
        heap[at], at = heap[(at - 1) // 2], (at - 1) // 2
    heap[at] = key
    return size + 1


@compiled
def _pop(heap: Integers, size: int) -> int:
    """Remove the least of `size` keys and return it."""
    least, key, at, child = heap[0], heap[size - 1], 0, 1
    while child < size - 1:
        child += heap[child + 1] < heap[child]
        if key <= heap[child]:
            break
        heap[at], at, child = heap[child], child, 2 * child + 1
    heap[at] = key
    return least


@compiled
def _octants_touched(boxes: Array, node: int, centres: Array, t: int) -> int:
    """One bit for each octant. Octant numbers add 1, 2 and 4 for the upper side of each axis."""
    touched = 0xFF
    for axis, upper in enumerate((0b10101010, 0b11001100, 0b11110000)):
        if boxes[node, 0, axis] >= centres[t, axis]:
            touched &= upper
        elif boxes[node, 1, axis] < centres[t, axis]:
            touched &= ~upper
    return touched


@compiled
def nearest_with_quotas(
    tree: Tree,
    centres: Array,
    barred: Integers,
    width: int,
    reach: float,
    holes: Integers,
    per_hole: int,
    per_octant: int,
) -> Integers:
    """As `nearest`, but meeting the samples in order of distance and skipping those over quota."""
    points, samples, boxes, labels, label_ranges = tree
    found, limit = np.full((len(centres), width), -1), _key(reach * reach, _LOW_BITS)
    heap, octant_of = np.empty(len(boxes) + len(holes), np.int64), np.empty(len(holes), np.int64)
    in_hole, in_octant = np.zeros(holes.max() + 1, np.int64), np.zeros(8, np.int64)
    for t in range(len(centres)):
        x, y, z, low, high = centres[t, 0], centres[t, 1], centres[t, 2], barred[t, 0], barred[t, 1]
        heap[0], size, count, vacant = 1, 1, 0, 0xFF
        in_octant.fill(0)
        while size and count < width:
            item, size = _pop(heap, size) & _LOW_BITS, size - 1
            if item >= _SAMPLE:
                sample = item - _SAMPLE
                hole, octant = holes[sample], octant_of[sample]
                if in_hole[hole] < per_hole and vacant >> octant & 1:
                    found[t, count], count = sample, count + 1
                    in_hole[hole] += 1
                    in_octant[octant] += 1
                    vacant &= ~((in_octant[octant] == per_octant) << octant)
            elif not vacant & _octants_touched(boxes, item, centres, t) or (
                low <= label_ranges[item, 0] and label_ranges[item, 1] < high
            ):
                continue
            elif item < len(points):
                for child in range(2 * item, 2 * item + 2):
                    key = _key(_to_box(boxes, child, x, y, z), child)
                    if key <= limit:
                        size = _push(heap, size, key)
            else:
                leaf = item - len(points)
                for slot in range(points.shape[2]):
                    dx, dy = points[leaf, 0, slot] - x, points[leaf, 1, slot] - y
                    dz, sample = points[leaf, 2, slot] - z, samples[leaf, slot]
                    if np.isnan(dx) or low <= labels[sample] < high:
                        continue
                    octant_of[sample] = octant = (dx >= 0) + 2 * (dy >= 0) + 4 * (dz >= 0)
                    key = _key(dx * dx + dy * dy + dz * dz, _SAMPLE + sample)
                    if key <= limit and in_hole[holes[sample]] < per_hole and vacant >> octant & 1:
                        size = _push(heap, size, key)
        for i in range(count):
            in_hole[holes[found[t, i]]] = 0
    return found
