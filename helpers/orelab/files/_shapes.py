"""From a file of shapes, in whichever format, to its items."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, prefixed
from orelab.files._dxf_reading import dxf_items
from orelab.files._esri import grid_items
from orelab.files._items import MAX_TRIANGLES, Item, require_at_most
from orelab.files._obj_stl import obj_or_stl_items
from orelab.files._omf_reading import omf_items
from orelab.files._ply import ply_items
from orelab.files.sources import shape_format
from orelab.files.tables import tell


@contextmanager
def opened(
    file: Path, encoding: str | None = None, fastest: str | None = None
) -> Iterator[tuple[list[Item], list[str]]]:
    """The items, and the notes to add to. Errors get the file's name, and the notes are told."""
    notes = list[str]()
    try:
        with prefixed(f"{file.name}: "):
            yield _items(file, encoding, fastest, notes), notes
    except InputError as error:  # Some messages begin with the name already.
        raise InputError(str(error).replace(f"{file.name}: {file.name}", file.name, 1)) from None
    tell(file.name, list(dict.fromkeys(notes)))


def _items(file: Path, encoding: str | None, fastest: str | None, notes: list[str]) -> list[Item]:
    match shape_format(file):
        case "dxf":
            return dxf_items(file, encoding, notes)
        case "omf":
            return omf_items(file, notes, fastest)
        case "ply":
            return ply_items(file, notes)
        case "grid":
            return grid_items(file, encoding, notes)
    return obj_or_stl_items(file, notes)


def mesh_of(items: list[Item]) -> tuple[Array, Integers]:
    """The vertices and faces of these items of triangles."""
    corners = np.concatenate([item.load() for item in items]).reshape(-1, 3)
    require_at_most(len(corners) // 3, MAX_TRIANGLES, "triangle")
    return corners, np.arange(len(corners)).reshape(-1, 3)


def strings_of(items: list[Item]) -> pd.DataFrame:
    """These items of lines, as `read_strings` gives them."""
    frames, count = [], 0
    for item in items:
        frame = item.load()
        frames.append(frame.assign(segment=frame["segment"] + count))
        frames[-1]["string"] = frame.get("string", item.layer)
        count = int(frames[-1]["segment"].max())
    points = pd.concat(frames, ignore_index=True)
    points["description"] = points["description"].fillna("") if "description" in points else ""
    first = ["segment", "string", "x", "y", "z", "description"]
    return points[[*first, *points.columns.drop(first)]]
