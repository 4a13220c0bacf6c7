"""From where rays meet walls to sub-blocks, without making or losing any rock.

Each ray is divided into runs of one label. The rays of a column are averaged into layers, and
neighbouring columns with like layers are averaged into boxes.
"""

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.compiled import compiled, inlined


@compiled
def runs_of_rays(
    inside: Mask,
    changes: Integers,
    distances: Array,
    lengths: Array,
    areas: Array,
    claims: Integers,
) -> tuple[Integers, Integers, Array, Array]:
    """Each ray's first run, each run's label and end, and the volume that each claim lost to each.

    `inside` says for each ray and wall where it starts. A row of `changes` is a ray and the wall
    that it passes. A row of `claims` is a wall, the side of it that is claimed, and a label. The
    first claim that holds wins, and the last is to whatever is left.
    """
    starts, count, change = np.zeros(len(inside) + 1, np.int64), 0, 0
    labels, ends = (
        np.empty(len(inside) + len(changes), np.int64),
        np.empty(len(inside) + len(changes)),
    )
    each = len(inside) // len(lengths)  # The rays in a column.
    tally, rest = np.zeros((len(claims), len(claims))), len(claims) - 1
    for ray in range(len(inside)):
        start, length, more = 0.0, lengths[ray // each], True
        while more:
            more = change < len(changes) and changes[change, 0] == ray
            end = distances[change] if more else length
            if end - start > 1e-9 * length:  # Two solids can have a wall in common.
                winner = rest
                for claim in range(rest):
                    if inside[ray, claims[claim, 0]] == claims[claim, 1]:
                        winner = min(winner, claim)
                        tally[claim, winner] += (end - start) * areas[ray // each] / each
                if count == starts[ray] or labels[count - 1] != claims[winner, 2]:
                    labels[count] = claims[winner, 2]
                    count += 1
                ends[count - 1] = end
                start = end
            if more:
                inside[ray, changes[change, 1]] = not inside[ray, changes[change, 1]]
                change += 1
        starts[ray + 1] = count
    return starts, labels[:count], ends[:count], tally


@inlined
def _alike(labels: Integers, ours: int, theirs: int, count: int) -> bool:
    differing = 0
    for step in range(count):
        differing += labels[ours + step] != labels[theirs + step]
    return differing == 0


@inlined
def _make_place(
    label: int, at: float, reach: float, names: Integers, cuts: Array, count: int
) -> int:
    """Put in an empty layer, unless one with this label is within reach. Gives the new count."""
    host = 0
    for layer in range(count):
        if names[layer] == label and cuts[layer] - reach < at < cuts[layer + 1] + reach:
            return count
        if cuts[layer] <= at:
            host = layer
    # Near the end of a layer it goes at that end, so as not to cut it in two.
    start, end = cuts[host], cuts[host + 1]
    nearer = start if at - start <= end - at else end
    at = nearer if abs(at - nearer) < reach or count == 1 else at
    for layer in range(count - 1, host - 1, -1):
        names[layer + 2], cuts[layer + 3] = names[layer], cuts[layer + 1]
    names[host + 1], cuts[host + 1], cuts[host + 2] = label, at, at
    return count + 2


@compiled
def _pattern(
    starts: Integers, labels: Integers, ends: Array, reach: float, names: Integers, cuts: Array
) -> int:
    """Write out the order of a column's layers, and roughly where they are cut. Gives their count.

    It is that of the ray with most runs, with a place made for any run that has no like one near.
    """
    best, each = 0, len(starts) - 1
    for ray in range(each):
        if starts[ray + 1] - starts[ray] > starts[best + 1] - starts[best]:
            best = ray
    count, cuts[0] = starts[best + 1] - starts[best], 0.0
    for layer in range(count):
        names[layer], cuts[layer + 1] = labels[starts[best] + layer], ends[starts[best] + layer]
    for ray in range(each):
        if starts[ray + 1] - starts[ray] == count and _alike(
            labels, starts[ray], starts[best], count
        ):
            continue
        for run in range(starts[ray], starts[ray + 1]):
            start, end = ends[run - 1] if run > starts[ray] else 0.0, ends[run]
            # A long run needs several places, or it would push the other layers from theirs.
            parts = int(np.ceil((end - start) / reach)) if count > 1 else 1
            for part in range(parts):
                at = start + (part + 0.5) * (end - start) / parts
                count = _make_place(labels[run], at, reach, names, cuts, count)
    return count


@inlined
def _spread(
    label: int, start: float, end: float, names: Integers, cuts: Array, count: int, sums: Array
) -> None:
    """Give each part of a run to the nearest layer that has its label."""
    last = -1
    for layer in range(count):
        if names[layer] == label:
            if last >= 0:
                parting = min(max((cuts[last + 1] + cuts[layer]) / 2, start), end)
                sums[last] += parting - start
                start = parting
            last = layer
    sums[last] += end - start


@compiled
def layers_of_columns(
    starts: Integers, labels: Integers, ends: Array, reaches: Array
) -> tuple[Integers, Integers, Array]:
    """Each column's first layer, and each layer's label and end. A label keeps its mean length."""
    firsts, total = np.zeros(len(reaches) + 1, np.int64), 0
    each = (len(starts) - 1) // len(reaches)
    # Enough for the most places that could be made. Only what is written on takes any memory.
    room = 2 * (len(labels) + each * int(len(reaches) * np.ceil(ends.max() / reaches.min()))) + 1
    found, tops = np.empty(room, np.int64), np.empty(room)
    names, cuts, sums = np.empty(room, np.int64), np.empty(room), np.empty(room)
    for column in range(len(reaches)):
        own = starts[each * column : each * (column + 1) + 1]
        count = _pattern(own, labels, ends, reaches[column], names, cuts)
        sums[:count] = 0
        for ray in range(each):
            fits = own[ray + 1] - own[ray] == count
            for layer in range(count):
                fits = fits and labels[own[ray] + layer] == names[layer]
            for run in range(own[ray], own[ray + 1]):
                start = ends[run - 1] if run > own[ray] else 0.0
                if fits:
                    sums[run - own[ray]] += ends[run] - start
                else:
                    _spread(labels[run], start, ends[run], names, cuts, count, sums)
        top = 0.0
        for layer in range(count):
            if sums[layer] > 0:
                top += sums[layer] / each
                if total == firsts[column] or found[total - 1] != names[layer]:
                    total += 1
                found[total - 1], tops[total - 1] = names[layer], top
        firsts[column + 1] = total
    return firsts, found[:total].copy(), tops[:total].copy()


@compiled
def _mergeable(
    firsts: Integers,
    labels: Integers,
    tops: Array,
    taken: Mask,
    patch: tuple[int, int, int, int],
    reach: float,
) -> bool:
    """Whether the columns of a patch are all free and alike, with each cut within a reach."""
    corner, wide, long, stride = patch
    count = firsts[corner + 1] - firsts[corner]
    for layer in range(count):
        low, high = np.inf, -np.inf
        for line in range(long):
            for column in range(corner + line * stride, corner + line * stride + wide):
                at = firsts[column] + layer
                if taken[column] or firsts[column + 1] - firsts[column] != count:
                    return False
                if labels[at] != labels[firsts[corner] + layer]:
                    return False
                low, high = min(low, tops[at]), max(high, tops[at])
        if high - low > reach:
            return False
    return True


@compiled
def boxes_of_blocks(
    firsts: Integers, labels: Integers, tops: Array, counts: Integers, reaches: Array
) -> tuple[Integers, Array]:
    """Each box's block, label, first column and numbers of columns; and its start and end.

    `counts` has each block's numbers of columns, of which the first runs fastest.
    """
    boxes, spans = np.empty((len(labels), 6), np.int64), np.empty((len(labels), 2))
    taken, total, base = np.zeros(len(firsts) - 1, np.bool_), 0, 0
    for block in range(len(counts)):
        stride, lines, reach = counts[block, 0], counts[block, 1], reaches[block]
        for corner in range(base, base + stride * lines):
            if taken[corner]:
                continue
            u, v, wide, long = (corner - base) % stride, (corner - base) // stride, 1, 1
            for _ in range(stride - u - 1):
                if not _mergeable(
                    firsts, labels, tops, taken, (corner, wide + 1, 1, stride), reach
                ):
                    break
                wide += 1
            for _ in range(lines - v - 1):
                patch = corner, wide, long + 1, stride
                if not _mergeable(firsts, labels, tops, taken, patch, reach):
                    break
                long += 1
            start = 0.0
            for layer in range(firsts[corner + 1] - firsts[corner]):
                end = 0.0
                for line in range(long):
                    for column in range(corner + line * stride, corner + line * stride + wide):
                        end += tops[firsts[column] + layer] / (wide * long)
                        taken[column] = True
                boxes[total, 0], boxes[total, 1] = block, labels[firsts[corner] + layer]
                boxes[total, 2], boxes[total, 3] = u, v
                boxes[total, 4], boxes[total, 5] = wide, long
                spans[total, 0], spans[total, 1] = start, end
                start, total = end, total + 1
        base += stride * lines
    return boxes[:total], spans[:total]
