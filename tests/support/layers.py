"""Simple layers under a square grid of vertical holes, whose solids are known exactly."""

import numpy as np
import pandas as pd

from support.bodies import drill

DOWN = np.array([0, 0, -1.0])


def grid(count=6, spacing=20, z=100):
    x, y = np.mgrid[:count, :count].reshape(2, -1) * float(spacing)
    return np.c_[x, y, np.full(len(x), z)]


def drilled(inside, collars=None, ways=DOWN, depths=100):
    def grade(places):
        return np.where(inside(places), 5, 0.1)

    return drill(grid() if collars is None else collars, ways, depths, inside, grade)


def between(low, high):
    return lambda places: (places[:, 2] > low) & (places[:, 2] < high)


def frame(*places):
    return pd.DataFrame(places, columns=[*"xyz"], dtype=float)
