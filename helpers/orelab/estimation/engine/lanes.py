"""Many small linear systems solved side by side, one in each lane of the vector registers.

The lane is the last index of every array, so each innermost loop runs over independent systems.
"""

import numpy as np

from orelab.core.arrays import Array, Integers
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
def coincident(lags: Array, samples: Integers, same_place: float) -> Integers:
    """For each target, the first of its neighbours that lies on it, or -1."""
    found = np.full(lags.shape[2], -1)
    for i in range(len(samples) - 1, -1, -1):
        for t in range(len(found)):
            squared = lags[0, i, t] ** 2 + lags[1, i, t] ** 2 + lags[2, i, t] ** 2
            found[t] = i if (squared <= same_place**2) & (samples[i, t] >= 0) else found[t]
    return found


@compiled
def combine(
    simple: Array, spread: Array, covariances: Array, ordinary: bool
) -> tuple[Array, Array, Array]:
    """The weights simple − μ spread, the μ that makes them sum to 1, and their Σ λ c."""
    size, count = simple.shape
    lagrange, total, explained = np.full(count, -1.0 * ordinary), np.zeros(count), np.zeros(count)
    for i in range(size * ordinary):
        for t in range(count):
            lagrange[t] += simple[i, t]
            total[t] += spread[i, t]
    for t in range(count):
        lagrange[t] = lagrange[t] / total[t] if total[t] > 0 else 0.0
    weights = np.empty((size, count))
    for i in range(size):
        for t in range(count):
            weights[i, t] = simple[i, t] - lagrange[t] * spread[i, t]
            explained[t] += weights[i, t] * covariances[i, t]
    return weights, lagrange, explained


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
