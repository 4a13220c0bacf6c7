"""ESRI ASCII grids: a header of keywords, then a value for each cell, from the north-west."""

import re
from pathlib import Path

import numpy as np

from orelab.core.arrays import Array
from orelab.core.errors import InputError, counted
from orelab.files._items import MAX_TRIANGLES, Item, ready, require_at_most, require_places
from orelab.files.degrees import require_projected
from orelab.files.sources import read_text

_KEYS = "ncols|nrows|[xy]llc(?:orner|enter|entre)|cellsize|dx|dy|nodata(?:_value)?"
_ENTRY = re.compile(rf"\s*({_KEYS})\s+(\S+)", re.I)
_USUAL_CODE = -9999  # The format's own, for a header that gives none.
_BEYOND_EARTH = 40_000  # Higher than any mountain, in feet.


def grid_items(file: Path, encoding: str | None, notes: list[str]) -> list[Item]:
    text, header, at = read_text(file, encoding, notes), dict[str, float](), 0
    if "," in text and "." not in text:
        text = text.replace(",", ".")
        notes.append("Read its commas as decimal marks.")
    while entry := _ENTRY.match(text, at):
        key = entry[1].lower().replace("centre", "center").removesuffix("_value")
        header[key], at = float(_numbers([entry[2]], text)[0]), entry.end()
    columns, rows = (_count(header, key) for key in ("ncols", "nrows"))
    require_at_most(columns * rows, MAX_TRIANGLES // 2, "cell")
    x, y = _centres(header, "x", columns), _centres(header, "y", rows)
    words = text[at:].split(None, columns * rows + 1000)
    values = _numbers(words[: columns * rows + 1000], text)
    if len(values) != columns * rows:
        fault = "It is cut short" if len(values) < columns * rows else "It has too many values"
        raise InputError(
            f"{fault}: its header promises {rows:,} rows of {columns:,}, and it has "
            f"{'over ' * (len(words) > len(values))}{len(values):,} values in all."
        )
    z = _known(values, header.get("nodata", _USUAL_CODE), notes).reshape(rows, columns)[::-1]
    nodes = np.stack([*np.meshgrid(x, y), z], axis=-1)
    require_projected(nodes.reshape(-1, 3)[:: z.size // 1000 + 1, :2], "It")
    return [ready(file.stem, "triangles", grid_triangles(nodes))]


def grid_triangles(nodes: Array) -> Array:
    """Two to each cell of an array of (row, column, axis), or one if a corner is NaN."""
    a, b, c, d = (
        corner.reshape(-1, 3)
        for corner in (nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, 1:], nodes[1:, :-1])
    )
    other = np.isnan(a + c).any(axis=1, keepdims=True)  # Then the other diagonal may leave one.
    halves = [(a, b, np.where(other, d, c)), (np.where(other, b, a), c, d)]
    triangles = np.concatenate([np.stack(half, axis=1) for half in halves])
    if not len(triangles := triangles[~np.isnan(triangles).any(axis=(1, 2))]):
        raise InputError("No three neighbouring cells have values, so it makes no surface.")
    return require_places(triangles)


def _numbers(words: list[str], text: str) -> Array:
    try:
        return np.array(words, np.float64)
    except ValueError:
        number = re.compile(r"[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|nan|inf)", re.I)
        word = next(word for word in words if not number.fullmatch(word))
    found = re.search(rf"(?<!\S){re.escape(word)}(?!\S)", text)
    line = text.count("\n", 0, found.start() if found else 0) + 1
    raise InputError(
        f"On line {line}, '{word[:40]}' is not a number. Write numbers with decimal points, and "
        "spaces between them."
    )


def _count(header: dict[str, float], key: str) -> int:
    if not (header.get(key, 0) >= 2 and header[key].is_integer()):
        raise InputError(f"Its header needs {key}, as a whole number of 2 or more.")
    return int(header[key])


def _centres(header: dict[str, float], axis: str, count: int) -> Array:
    step = header.get(f"d{axis}", header.get("cellsize", 0))
    if not 0 < step < 1e12:
        raise InputError("Its header needs a cellsize above zero, or else a dx and a dy.")
    first = header.get(f"{axis}llcenter", header.get(f"{axis}llcorner", np.nan) + step / 2)
    if not abs(first) < 1e12:
        raise InputError(f"Its header needs {axis}llcorner or {axis}llcenter.")
    return first + step * np.arange(count)


def _known(values: Array, code: float, notes: list[str]) -> Array:
    """A code that has been through 32 bits is often written to other digits than the header's."""
    missing = np.isclose(values, code, rtol=1e-6, atol=0) | ~(np.abs(values) < 1e20)
    if missing.any():
        notes.append(f"It has no value in {counted(int(missing.sum()), 'cell')}, which leave gaps.")
    coded = np.isin(values, [-999, -9999, -32767, -32768]) | (np.abs(values) > _BEYOND_EARTH)
    if len(odd := values[coded & ~missing]):
        notes.append(
            f"Kept {counted(len(odd), 'elevation')} such as {odd[0]:g}. If that is a code for no "
            "value, give it in the header as NODATA_value."
        )
    return np.where(missing, np.nan, values)
