"""Cutting high grades back to a level."""

from typing import TypeVar

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_positive
from orelab.samples.drilling.drillholes import Drillholes

Samples = TypeVar("Samples", pd.DataFrame, Drillholes)


def top_cut(samples: Samples, value: str, level: float) -> Samples:
    """Cut the grades that are above a level back to that level.

    Parameters
    ----------
    samples
        `Drillholes`, whose assays are cut before any compositing, or a table. Cutting a table of
        composites or intercepts removes less metal, and an accumulation in it must then be worked
        out again.
    value
        The name of the column of grades.
    level
        The top cut, in the unit of the grades.

    Returns
    -------
    A copy of the samples, in which no grade is above the level.

    Examples
    --------
    >>> top_cut(pd.DataFrame({"au": [2, 90]}), "au", 34.3).au.tolist()
    [2.0, 34.3]
    """
    ceiling = require_positive(level, "level")

    def cut(frame: pd.DataFrame, column: str) -> pd.DataFrame:
        return frame.assign(
            **{column: np.minimum(number_column(frame, column, "the samples"), ceiling)}
        )

    return samples._changed(value, cut) if isinstance(samples, Drillholes) else cut(samples, value)
