"""The method of Poura's feasibility study, as Roy (2000) describes it."""

from __future__ import annotations

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_positive, require_type
from orelab.core.errors import InputError, counted
from orelab.estimation import SampleLists


def howe_grades(samples: pd.DataFrame, lists: SampleLists, cut: float = 57) -> pd.DataFrame:
    """Estimate blocks by ACA Howe's method, that of Poura's feasibility study (Roy, 2000).

    Parameters
    ----------
    samples
        A table with the `grade` and `thickness` of each sample. Those that are listed must have
        both above zero.
    lists
        The samples that belong to each block, as `ol.SampleLists`.
    cut
        The top cut, in the unit of the grades. The default is the study's 57 g/t.

    Returns
    -------
    A table with a row for each block:

    thickness
        The plain mean of its samples' thicknesses.
    uncut
        The mean of grade × thickness, divided by that thickness.
    cut_average
        The same, after the top cut.
    log_average
        The geometric mean of cut grade × thickness, divided by that thickness.
    grade
        The mean of the last two, which is what the study reported.

    Examples
    --------
    >>> samples = pd.DataFrame({"grade": [1, 100], "thickness": [2, 2]})
    >>> howe_grades(samples, SampleLists({"a": [0, 1]}), cut=49)
       thickness  uncut  cut_average  log_average  grade
    a        2.0   50.5         25.0          7.0   16.0
    """
    require_type(lists, "lists", SampleLists, "an ol.SampleLists")
    labels = [list(each) for each in lists.lists.values()]
    if not samples.index.is_unique:
        raise InputError("SampleLists needs unique row labels: call samples.reset_index() first.")
    rows = samples.index.get_indexer(pd.Index([label for each in labels for label in each]))
    if (rows < 0).any() or not all(labels):
        raise InputError("Every list must name one or more rows, all of them in the samples.")
    grade, width = (number_column(samples, n, "the samples")[rows] for n in ("grade", "thickness"))
    if bad := len(np.unique(rows[~((grade > 0) & (width > 0))])):
        raise InputError(
            "A logarithmic average needs grades and thicknesses above zero, which "
            f"{counted(bad, 'sample')} "
            "lack. Leave those out, or raise them to half the detection limit."
        )
    block = np.repeat(np.arange(len(labels)), [len(each) for each in labels])
    content = np.minimum(grade, require_positive(cut, "cut")) * width
    thickness, uncut, after_cut, logs = (
        np.bincount(block, each) / np.bincount(block)
        for each in (width, grade * width, content, np.log(content))
    )
    averages = {"uncut": uncut, "cut_average": after_cut, "log_average": np.exp(logs)}
    averages["grade"] = (after_cut + np.exp(logs)) / 2
    columns = {name: each / thickness for name, each in averages.items()}
    return pd.DataFrame({"thickness": thickness, **columns}, list(lists.lists))
