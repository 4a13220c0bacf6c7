"""Signs that a table's rows are not where its coordinates seem to put them."""

from collections.abc import Mapping

import pandas as pd

from orelab.files import column_names


def stacked_samples(frame: pd.DataFrame, mapping: Mapping[str, str]) -> str:
    """Why most of these rows cannot be where their coordinates put them, if they cannot.

    `mapping` gives the name that each coordinate had in the user's table.
    """
    axes = [axis for axis in "xyz" if axis in frame.columns]
    placed = frame.dropna(subset=axes)
    placed = placed.set_axis(column_names.distinct_names(placed.columns, []), axis=1)
    places, names = len(placed[axes].drop_duplicates()), list(placed.columns)
    tops = column_names.candidates(names, "depth_from", needed=True)
    depths = tops or column_names.candidates(names, "depth", needed=True)
    stacked = 0 < 2 * places <= len(placed)
    moving = stacked and depths and len(placed[[*axes, *depths]].drop_duplicates()) > 1.5 * places
    if moving or (tops and "z" in axes and "collar" in mapping["x"]):
        return (
            f"Its rows lie down holes, by '{depths[0]}', but their coordinates are the collars'. "
            "Read it as drillholes, with this table as both the collar and the assay table, and "
            "the holes are desurveyed."
        )
    if len(axes) == 2 and len(placed) >= 3 * places > 0:
        return (
            "Most rows share their x and y with others, and no column was recognised as the "
            "elevation. Name it, as in columns={'z': 'its name'}, or pass columns={'z': None} if "
            "the samples really are 2D."
        )
    return ""


def unknown_elevation(frame: pd.DataFrame) -> str:
    """A note for samples that were taken as 2D, and might not be."""
    if "z" in frame.columns:
        return ""
    likely = column_names.candidates(frame.columns, "z", needed=True)
    in_holes = "hole" in frame.columns and len(frame) >= 3 * frame.hole.nunique() > 0
    if not likely and not in_holes:
        return ""
    return (
        "No column was taken for the elevation, so the samples are 2D. If there is one, name it, "
        f"as in {column_names.override({'z': next(iter(likely), 'its name')})}."
    )
