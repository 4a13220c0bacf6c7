"""The formulas of the structures, compiled. Every covariance in the library comes from here."""

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.compiled import compiled

SPHERICAL, EXPONENTIAL, GAUSSIAN, LINEAR, HOLE_EFFECT = range(5)
_TILE = 512  # Lags worked on at a time, so that they stay in the fastest cache.


@compiled
def _add_structure(kind: int, sill: float, squared: Array, out: Array, count: int) -> None:
    """Add one structure's covariance at these squared reduced distances."""
    if kind == SPHERICAL:
        for i in range(count):
            h = np.sqrt(squared[i])
            out[i] += sill * (1 - h * (1.5 - 0.5 * squared[i])) if h < 1 else 0.0
    elif kind == EXPONENTIAL:
        for i in range(count):
            out[i] += sill * np.exp(-3 * np.sqrt(squared[i]))
    elif kind == GAUSSIAN:
        for i in range(count):
            out[i] += sill * np.exp(-3 * squared[i])
    elif kind == HOLE_EFFECT:
        for i in range(count):
            angle = np.pi * np.sqrt(squared[i])
            out[i] += sill * np.sin(angle) / angle if angle > 0 else sill
    else:
        for i in range(count):
            h = np.sqrt(squared[i])
            out[i] += sill * (1 - h) if h < 1 else 0.0


@compiled
def mean_covariance(
    lags: Array, offsets: Array, shares: Array, kinds: Integers, sills: Array, reducers: Array
) -> Array:
    """Covariance, without the nugget, from each of the (3, n) lags to a weighted set of points."""
    out = np.zeros(lags.shape[1])
    u, v, w, squared = np.empty(_TILE), np.empty(_TILE), np.empty(_TILE), np.empty(_TILE)
    for s in range(len(kinds)):
        (ux, uy, uz), (vx, vy, vz), (wx, wy, wz) = reducers[s, 0], reducers[s, 1], reducers[s, 2]
        for start in range(0, len(out), _TILE):
            x, y, z, tile = lags[0, start:], lags[1, start:], lags[2, start:], out[start:]
            count = min(_TILE, len(tile))
            for i in range(count):
                u[i] = ux * x[i] + uy * y[i] + uz * z[i]
                v[i] = vx * x[i] + vy * y[i] + vz * z[i]
                w[i] = wx * x[i] + wy * y[i] + wz * z[i]
            for p in range(len(shares)):
                px, py, pz = offsets[p, 0], offsets[p, 1], offsets[p, 2]
                pu = ux * px + uy * py + uz * pz
                pv = vx * px + vy * py + vz * pz
                pw = wx * px + wy * py + wz * pz
                for i in range(count):
                    squared[i] = (u[i] - pu) ** 2 + (v[i] - pv) ** 2 + (w[i] - pw) ** 2
                _add_structure(kinds[s], sills[s] * shares[p], squared, tile, count)
    return out


@compiled
def turned_covariance(
    lags: Array,
    turns: Array,
    offsets: Array,
    shares: Array,
    kinds: Integers,
    sills: Array,
    reducers: Array,
) -> Array:
    """As `mean_covariance`, where each target has the model turned its own way.

    `lags` is (3, samples, targets), `turns` is (3, 3, targets) and the result (samples, targets).
    """
    _, size, total = lags.shape
    out, tile = np.zeros((size, total)), min(total, _TILE // 4)
    frame, reduced = np.empty((3, 3, tile)), np.empty((3, size, tile))
    point, squared = np.empty((3, tile)), np.empty(tile)
    for s in range(len(kinds)):
        for start in range(0, total, tile):
            count = min(tile, total - start)
            for axis in range(3):
                a, b, c = reducers[s, axis]
                for k in range(3):
                    x, y, z = turns[0, k, start:], turns[1, k, start:], turns[2, k, start:]
                    for t in range(count):
                        frame[axis, k, t] = a * x[t] + b * y[t] + c * z[t]
                for i in range(size):
                    x, y, z = lags[0, i, start:], lags[1, i, start:], lags[2, i, start:]
                    for t in range(count):
                        reduced[axis, i, t] = (
                            frame[axis, 0, t] * x[t]
                            + frame[axis, 1, t] * y[t]
                            + frame[axis, 2, t] * z[t]
                        )
            for p in range(len(shares)):
                a, b, c = offsets[p, 0], offsets[p, 1], offsets[p, 2]
                for axis in range(3):
                    for t in range(count):
                        point[axis, t] = (
                            frame[axis, 0, t] * a + frame[axis, 1, t] * b + frame[axis, 2, t] * c
                        )
                for i in range(size):
                    for t in range(count):
                        du, dv = reduced[0, i, t] - point[0, t], reduced[1, i, t] - point[1, t]
                        squared[t] = du**2 + dv**2 + (reduced[2, i, t] - point[2, t]) ** 2
                    _add_structure(kinds[s], sills[s] * shares[p], squared, out[i, start:], count)
    return out


@compiled
def pair_covariances(lags: Array, kinds: Integers, sills: Array, reducers: Array) -> Array:
    """Covariances, without the nugget, among the samples of several neighbourhoods.

    `lags` is (3, samples, lanes), with one neighbourhood in each lane. The result holds the lower
    triangles, row after row with the diagonal, as (pairs, lanes).
    """
    _, size, lanes = lags.shape
    out = np.zeros(size * (size + 1) // 2 * lanes)
    reduced, squared = np.empty((3, size, lanes)), np.empty(size * lanes)
    for s in range(len(kinds)):
        for axis in range(3):
            a, b, c = reducers[s, axis]
            for i in range(size):
                for lane in range(lanes):
                    x, y, z = lags[0, i, lane], lags[1, i, lane], lags[2, i, lane]
                    reduced[axis, i, lane] = a * x + b * y + c * z
        u, v, w = reduced[0], reduced[1], reduced[2]
        for i in range(size):
            for j in range(i + 1):
                row = squared[j * lanes :]
                for lane in range(lanes):
                    du, dv = u[i, lane] - u[j, lane], v[i, lane] - v[j, lane]
                    row[lane] = du**2 + dv**2 + (w[i, lane] - w[j, lane]) ** 2
            start = i * (i + 1) // 2 * lanes
            _add_structure(kinds[s], sills[s], squared, out[start:], (i + 1) * lanes)
    return out.reshape(-1, lanes)
