"""A tree of boxes, for finding quickly which triangles lie near a place, a line or a block."""

from typing import NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import compiled, fresh, inlined

_LEAF = 4
_BITS = 20


class Lists(NamedTuple):
    """The list of number i is `items[starts[i] : starts[i + 1]]`."""

    starts: Integers
    items: Integers


class BoxTree:
    """The boxes round some triangles, nested along a curve that keeps neighbours together."""

    def __init__(self, vertices: Array, faces: Integers) -> None:
        boxes, keys = _boxes_and_keys(fresh(vertices), fresh(faces), *_extent(vertices))
        self._order = np.argsort(keys)
        self._boxes = boxes[self._order]
        self._nodes, self._bounds = _nest(keys[self._order], self._boxes)

    def meeting(self, low: Array, high: Array) -> Lists:
        """For each box, the triangles whose own boxes touch it. A side may be infinitely long."""
        sought = np.ascontiguousarray(np.hstack([low, high]))
        starts, done = np.zeros(len(sought) + 1, np.int64), 0
        found = np.empty(len(self._order) + 32 * len(sought), np.int64)
        tree = self._nodes, self._bounds, self._boxes, self._order
        while (done := _search(*tree, sought, starts, found, done)) < len(sought):
            found = np.r_[found, found]
        return Lists(starts, found[: starts[-1]])


def _extent(vertices: Array) -> tuple[Array, float]:
    low = vertices.min(axis=0)
    return low, float((vertices.max(axis=0) - low).max())


@compiled
def _boxes_and_keys(
    vertices: Array, faces: Integers, low: Array, span: float
) -> tuple[Array, Integers]:
    """The key is Morton's: the bits of the centre's x, y and z, taken in turn."""
    boxes, keys = np.empty((len(faces), 6)), np.zeros(len(faces), np.int64)
    for face in range(len(faces)):
        for axis in range(3):
            a, b = vertices[faces[face, 0], axis], vertices[faces[face, 1], axis]
            c = vertices[faces[face, 2], axis]
            boxes[face, axis], boxes[face, axis + 3] = min(a, b, c), max(a, b, c)
            cell = int(((a + b + c) / 3 - low[axis]) / span * (2**_BITS - 1))
            for bit in range(_BITS):
                keys[face] |= (cell >> bit & 1) << (3 * bit + axis)
    return boxes, keys


@compiled
def _nest(keys: Integers, boxes: Array) -> tuple[Integers, Array]:
    """Each node's first box, the end of its boxes and its first child, which is 0 in a leaf."""
    nodes, count, node = np.zeros((2 * len(keys), 3), np.int64), 1, 0
    nodes[0, 1] = len(keys)
    while node < count:
        start, end = nodes[node, 0], nodes[node, 1]
        if end - start > _LEAF:
            middle, first, last = (start + end) // 2, keys[start], keys[end - 1]
            if first != last:  # Divide where the highest bit that differs turns to 1.
                middle = start + 1
                while keys[middle] ^ first < keys[middle] ^ last:
                    middle += 1
            nodes[node, 2] = count
            nodes[count, 0], nodes[count, 1] = start, middle
            nodes[count + 1, 0], nodes[count + 1, 1] = middle, end
            count += 2
        node += 1
    bounds = np.empty((count, 6))
    for node in range(count - 1, -1, -1):
        child = nodes[node, 2]
        parts = bounds[child : child + 2] if child else boxes[nodes[node, 0] : nodes[node, 1]]
        for axis in range(3):
            low, high = np.inf, -np.inf
            for part in range(len(parts)):
                low, high = min(low, parts[part, axis]), max(high, parts[part, axis + 3])
            bounds[node, axis], bounds[node, axis + 3] = low, high
    return nodes[:count].copy(), bounds


@inlined
def _touch(ours: Array, our: int, theirs: Array, their: int) -> bool:
    return (
        (ours[our, 0] <= theirs[their, 3])
        & (ours[our, 1] <= theirs[their, 4])
        & (ours[our, 2] <= theirs[their, 5])
        & (ours[our, 3] >= theirs[their, 0])
        & (ours[our, 4] >= theirs[their, 1])
        & (ours[our, 5] >= theirs[their, 2])
    )


@compiled
def _search(
    nodes: Integers,
    bounds: Array,
    boxes: Array,
    order: Integers,
    sought: Array,
    starts: Integers,
    found: Integers,
    first: int,
) -> int:
    """Go on from the box `first` for as long as `found` is sure to have room."""
    waiting, count = np.empty(3 * _BITS + 64, np.int64), starts[first]
    for box in range(first, len(sought)):
        if count + len(order) > len(found):
            return box
        waiting[0], depth = 0, 1
        while depth:
            depth -= 1
            node = waiting[depth]
            if not _touch(bounds, node, sought, box):
                continue
            child = nodes[node, 2]
            if child:
                waiting[depth], waiting[depth + 1] = child + 1, child
                depth += 2
                continue
            for each in range(nodes[node, 0], nodes[node, 1]):
                if _touch(boxes, each, sought, box):
                    found[count] = order[each]
                    count += 1
        starts[box + 1] = count
    return len(sought)
