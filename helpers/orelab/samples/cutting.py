"""Cutting high grades back to a level."""

from typing import TypeVar

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_positive
from orelab.samples.drilling.drillholes import Drillholes

Samples = TypeVar("Samples", pd.DataFrame, Drillholes)


def top_cut(samples: Samples, value: str, level: float) -> Samples:
    """A copy in which no `value` is above the level.

    Given Drillholes, it cuts the assays, before any compositing. Given a frame of composites or
    intercepts, it cuts those, which removes less metal; an accumulation must then be worked out
    again.

    >>> top_cut(pd.DataFrame({"au": [2, 90]}), "au", 34.3).au.tolist()
    [2.0, 34.3]
    """
    ceiling = require_positive(level, "level")

    def cut(frame: pd.DataFrame, column: str) -> pd.DataFrame:
        return frame.assign(
            **{column: np.minimum(number_column(frame, column, "the samples"), ceiling)}
        )

    return samples._changed(value, cut) if isinstance(samples, Drillholes) else cut(samples, value)
