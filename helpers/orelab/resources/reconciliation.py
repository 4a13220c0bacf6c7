"""Comparing what a model promised with what the mine and the mill found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from orelab.core.checks import require_positive, require_type
from orelab.core.errors import InputError


def reconcile(stages: Mapping[str, Sequence[float]]) -> pd.DataFrame:
    """Compare the tonnes, grade and metal that were found at each stage of mining.

    With the model, grade control and the mill as the stages, the factors of the second row are
    Parker's (2012) F1, those of the third are F2, and their product is F3.

    Parameters
    ----------
    stages
        A dict from each stage's name to its (tonnes, grade), in the order in which the ore is
        measured. All must be for the same ground.

    Returns
    -------
    A frame with each stage's `tonnes`, `grade` and `metal`, and their ratios to those of the stage
    before: `tonnes_factor`, `grade_factor` and `metal_factor`.

    Examples
    --------
    >>> reconcile({"model": (100, 2.0), "mill": (110, 1.8)}).loc["mill"].round(2).tolist()
    [110.0, 1.8, 198.0, 1.1, 0.9, 0.99]
    """
    require_type(stages, "stages", Mapping, "a dict from each stage's name to (tonnes, grade)")
    if len(stages) < 2 or any(np.shape(pair) != (2,) for pair in stages.values()):
        raise InputError("stages needs two names or more, each with its (tonnes, grade).")
    rows = [
        (require_positive(mass, f"{name}'s tonnes"), require_positive(grade, f"{name}'s grade"))
        for name, (mass, grade) in stages.items()
    ]
    table = pd.DataFrame(rows, pd.Index(list(stages), name="stage"), ["tonnes", "grade"], float)
    table["metal"] = table.tonnes * table.grade
    return table.join((table / table.shift()).add_suffix("_factor"))
