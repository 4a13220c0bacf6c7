"""Reading a twin's true values between the nodes of its grid."""

import numpy as np
from scipy.sparse import csr_array

from orelab.core.arrays import Array
from orelab.geometry.targets import Blocks


def bilinear(grid: Blocks, places: Array) -> csr_array:
    """The matrix that interpolates values at a 2D grid's centres to these places."""
    assert grid.count is not None
    local, columns = (places[:, :2] - grid.coordinates[0]) / grid.size, grid.count[0]
    cell = np.minimum(np.floor(local), np.array(grid.count) - 2).astype(np.int64)
    (u, v), first = (local - cell).T, cell @ (1, columns)
    weights = np.c_[(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v]
    nodes = first[:, None] + np.array([0, 1, columns, columns + 1])
    rows = np.arange(0, weights.size + 1, 4)
    return csr_array((weights.ravel(), nodes.ravel(), rows), shape=(len(places), len(grid)))
