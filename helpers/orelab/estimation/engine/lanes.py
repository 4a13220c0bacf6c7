"""Many small linear systems solved side by side, one in each lane of the vector registers.

The lane is the last index of every array, so each innermost loop runs over independent systems.
"""

import numpy as np

from orelab.core.arrays import Array, Integers, Mask
from orelab.core.compiled import compiled

LANES = 128


@compiled
def gather_lags(local: Array, centres: Array, table: Integers) -> Array:
    """Lags from targets to their neighbours, as (3, neighbours, targets); zero where padded."""
    lags = np.zeros((3, table.shape[1], len(table)))
    for i in range(table.shape[1]):
        for t in range(len(table)):
            if table[t, i] >= 0:
                for axis in range(3):
                    lags[axis, i, t] = local[table[t, i], axis] - centres[t, axis]
    return lags


@compiled
def some_lanes(whole: Array, size: int, start: int, count: int) -> Array:
    """A copy of `whole[:, :size, start : start + count]`. NumPy would hold the GIL to make it."""
    part = np.empty((len(whole), size, count))
    for k in range(len(whole)):
        for i in range(size):
            row = whole[k, i, start:]
            for lane in range(count):
                part[k, i, lane] = row[lane]
    return part


@compiled
def put_lanes(whole: Array, start: int, part: Array) -> None:
    """The reverse of `some_lanes`. The rows that the part lacks become zero."""
    for k in range(len(whole)):
        for i in range(whole.shape[1]):
            row = whole[k, i, start:]
            for lane in range(part.shape[2]):
                row[lane] = part[k, i, lane] if i < part.shape[1] else 0.0


@compiled
def coincident(lags: Array, samples: Integers, same_place: float) -> Integers:
    """For each target, the first of its neighbours that lies on it, or -1."""
    found = np.full(lags.shape[2], -1)
    for i in range(len(samples) - 1, -1, -1):
        for t in range(len(found)):
            squared = lags[0, i, t] ** 2 + lags[1, i, t] ** 2 + lags[2, i, t] ** 2
            found[t] = i if (squared <= same_place**2) & (samples[i, t] >= 0) else found[t]
    return found


@compiled
def constrain(sides: Array, solutions: Array, floors: Array) -> tuple[Array, Array, Array, Mask]:
    """The weights that meet the constraints, the first multiplier, Σ λ c, and who lost one.

    `sides` is c and then the rows of F, and `solutions` is a and B with C a = c and C B = F. The
    weights are a − B μ, where (F B) μ = F a − (1, 0, ...). A constraint that says nothing beyond
    those before it, or is below its floor as a share of the first, is left out.
    """
    terms, size, count = len(floors), sides.shape[1], sides.shape[2]
    gram, multipliers = np.zeros((terms, terms, count)), np.zeros((terms, count))
    for i in range(size):
        for j in range(terms):
            for t in range(count):
                multipliers[j, t] += sides[j + 1, i, t] * solutions[0, i, t]
            for k in range(j + 1):
                for t in range(count):
                    gram[j, k, t] += sides[j + 1, i, t] * solutions[k + 1, i, t]
    lost, inverse = np.zeros(count, np.bool_), np.empty(terms)
    for t in range(count * (terms > 0)):  # Gaussian elimination, on the lower triangle.
        multipliers[0, t] -= 1
        for j in range(terms):
            least = 1e-10 * gram[j, j, t] + floors[j] * gram[0, 0, t]
            for k in range(j):
                ratio = gram[j, k, t] * inverse[k]
                multipliers[j, t] -= ratio * multipliers[k, t]
                for m in range(k + 1, j + 1):
                    gram[j, m, t] -= ratio * gram[m, k, t]
            inverse[j] = 1 / gram[j, j, t] if gram[j, j, t] > abs(least) else 0.0
            lost[t] |= inverse[j] == 0
        for j in range(terms - 1, -1, -1):
            for k in range(j + 1, terms):
                multipliers[j, t] -= gram[k, j, t] * multipliers[k, t]
            multipliers[j, t] *= inverse[j]
    weights, explained = solutions[0], np.zeros(count)
    for i in range(size):
        for j in range(terms):
            for t in range(count):
                weights[i, t] -= multipliers[j, t] * solutions[j + 1, i, t]
        for t in range(count):
            explained[t] += weights[i, t] * sides[0, i, t]
    return weights, multipliers[0] if terms else np.zeros(count), explained, lost


@compiled
def weighted_sums(values: Array, samples: Integers, weights: Array) -> tuple[Array, Array]:
    """Each target's heaviest neighbour's value, and the weighted sum of differences from it."""
    heaviest, chosen = weights[0].copy(), samples[0].copy()
    for i in range(1, len(samples)):
        for t in range(len(chosen)):
            chosen[t] = samples[i, t] if weights[i, t] > heaviest[t] else chosen[t]
            heaviest[t] = max(heaviest[t], weights[i, t])
    base, total = values[chosen], np.zeros(len(chosen))
    for i in range(len(samples)):
        for t in range(len(chosen)):
            total[t] += weights[i, t] * (values[samples[i, t]] - base[t])
    return base, total


@compiled
def coregionalise(
    correlations: Array, lags: Array, variables: Integers, sills: Array, same_place: float
) -> Array:
    """Lower triangles for cokriging, as (pairs, lanes), from each structure's own.

    `correlations` is (structures, pairs, lanes) and `variables` is (rows, lanes). `sills` is
    (structures + 1, variables, variables), with the nugget's last.
    """
    size, lanes = variables.shape
    matrix = np.zeros((size * (size + 1) // 2, lanes))
    for i in range(size):
        for j in range(i):
            pair = i * (i + 1) // 2 + j
            for lane in range(lanes):
                a, b, squared = variables[i, lane], variables[j, lane], 0.0
                for axis in range(3):
                    squared += (lags[axis, i, lane] - lags[axis, j, lane]) ** 2
                total = sills[-1, a, b] if squared <= same_place**2 else 0.0
                for s in range(len(correlations)):
                    total += sills[s, a, b] * correlations[s, pair, lane]
                matrix[pair, lane] = total
    return matrix


@compiled
def cholesky_solve(matrix: Array, diagonal: float, counts: Integers, sides: Array) -> Array:
    """Replace each right-hand side by its solution. Returns each system's smallest pivot.

    `matrix` holds lower triangles as (pairs, lanes), and is overwritten by their factors. `sides`
    is (sides, rows, lanes). Rows beyond a lane's count become rows of the identity, and solve to
    zero. A lane with a pivot of zero or less is left with meaningless numbers.
    """
    _, size, lanes = sides.shape
    pivots, inverse, total = np.full(lanes, diagonal), np.empty((size, lanes)), np.empty(lanes)
    for i in range(size):
        row = i * (i + 1) // 2
        for j in range(i + 1):
            other = j * (j + 1) // 2
            for lane in range(lanes):
                total[lane] = diagonal if i == j else matrix[row + j, lane] * (i < counts[lane])
            for k in range(j):
                for lane in range(lanes):
                    total[lane] -= matrix[row + k, lane] * matrix[other + k, lane]
            if j < i:
                for lane in range(lanes):
                    matrix[row + j, lane] = total[lane] * inverse[j, lane]
        for lane in range(lanes):
            pivots[lane] = min(pivots[lane], total[lane]) if pivots[lane] > 0 else pivots[lane]
            inverse[i, lane] = 1 / np.sqrt(total[lane]) if pivots[lane] > 0 else 0.0
    for number in range(len(sides)):
        side = sides[number]
        for i in range(size):  # Forward, through the factor.
            row = i * (i + 1) // 2
            for lane in range(lanes):
                total[lane] = side[i, lane] * (i < counts[lane])
            for k in range(i):
                for lane in range(lanes):
                    total[lane] -= matrix[row + k, lane] * side[k, lane]
            for lane in range(lanes):
                side[i, lane] = total[lane] * inverse[i, lane]
        for i in range(size - 1, -1, -1):  # Back, through its transpose.
            row = i * (i + 1) // 2
            for lane in range(lanes):
                total[lane] = side[i, lane] = side[i, lane] * inverse[i, lane]
            for k in range(i):
                for lane in range(lanes):
                    side[k, lane] -= matrix[row + k, lane] * total[lane]
    return pivots
