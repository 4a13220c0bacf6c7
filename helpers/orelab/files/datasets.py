"""The data sets that come with the course. data/README.md gives their credits and licences.

>>> load("jura")[["x", "y", "cd"]].shape
(259, 3)
"""

from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from orelab.core.errors import InputError, listed
from orelab.files import tables
from orelab.files.course import course_root

__all__ = ["load", "names"]

_RENAMED = {
    "walker_lake_samples": "walker_lake",
    "jura_prediction": "jura",
    "cluster": "gslib_cluster",
    "true": "gslib_true",
}
_GSLIB_COLUMNS = {
    "oilsands": ["hole", "x", "y", "z", "bitumen", "fines", "chlorides", "facies"],
    "gslib_cluster": ["x", "y", "primary", "secondary", "weight"],
    "gslib_true": ["primary", "secondary"],
}


def names() -> list[str]:
    """The names of the data sets that `load` knows.

    Returns
    -------
    The names, in alphabetical order.

    Examples
    --------
    >>> [name for name in names() if name.startswith("walker")]
    ['walker_lake', 'walker_lake_exhaustive']
    """
    return sorted(_paths())


def load(name: str) -> pd.DataFrame:
    """Load a public data set, or a table published in one of the case studies.

    The data come with the course, so nothing is downloaded.

    Parameters
    ----------
    name
        Its name, such as "walker_lake". `names()` lists them all.

    Returns
    -------
    A fresh copy of the table. Coordinates are in `x`, `y` and `z`, and missing values are NaN.

    Examples
    --------
    >>> load("walker_lake").shape
    (470, 6)
    """
    paths = _paths()
    if not isinstance(name, str) or name not in paths:
        close = get_close_matches(str(name), paths, n=1)
        hint = f" Did you mean '{close[0]}'?" if close else ""
        raise InputError(f"There is no data set {name!r}.{hint} The names are {listed(names())}.")
    if name not in _GSLIB_COLUMNS:
        return pd.read_csv(paths[name], dtype={"block": str})
    frame = tables.load(paths[name], {}).frame.set_axis(_GSLIB_COLUMNS[name], axis=1)
    frame = frame.reset_index(drop=True)
    frame.attrs = {}
    if name == "gslib_true":  # A 50 × 50 grid of unit cells, stored without its coordinates.
        frame.insert(0, "y", np.arange(len(frame)) // 50 + 0.5)
        frame.insert(0, "x", np.arange(len(frame)) % 50 + 0.5)
    return frame


def _paths() -> dict[str, Path]:
    files = (course_root() / "data").glob("*/*")
    return {_RENAMED.get(p.stem, p.stem): p for p in files if p.suffix in (".csv", ".dat")}
