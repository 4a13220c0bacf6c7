"""Naming the zones of a twin."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_columns
from orelab.geometry.block_model import BlockModel, table_of
from orelab.geometry.coordinates import AXES, read_coordinates


def named_zones(
    places: pd.DataFrame | BlockModel, numbers: Callable[[Array], Integers], names: Sequence[str]
) -> "pd.Series[str]":
    """Each row's zone, which is missing where a coordinate is."""
    frame = table_of(places)
    require_columns(frame, AXES, "the places")
    coordinates = read_coordinates(frame, "the places")
    known = np.isfinite(coordinates.sum(axis=1))
    zones = np.array(names)[numbers(np.where(known[:, None], coordinates, 0))]
    return pd.Series(zones, places.index, name="zone").where(known)
