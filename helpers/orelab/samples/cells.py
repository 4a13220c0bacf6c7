"""Sorting samples into the cells of a regular grid."""

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers


def cell_numbers(scaled: Array) -> Integers:
    """A number from 0 for each occupied unit cell, given for each point."""
    numbers = np.zeros(len(scaled), np.int64)
    for axis in np.floor(scaled + 1e-9).T:  # A sample on an edge stays on it through rounding.
        along, known = pd.factorize(axis, sort=True)
        numbers = pd.factorize(numbers * len(known) + along, sort=True)[0]
    return numbers
