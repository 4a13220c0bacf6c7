"""A study that worker processes can import."""

import numpy as np
import pandas as pd

import orelab as ol


def study(seed, spread=1):
    grades = np.random.default_rng(seed).normal(0, spread, 3)
    ol.grade_tonnage([1, *[np.nan] * (seed % 3)], 1, [0])
    return pd.DataFrame({"grade": grades}, pd.Index(["a", "b", "c"], name="block"))
