"""PLY meshes and point clouds, in text or binary form."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, listed
from orelab.files._items import Item, ready, require_places, rounding, undamaged
from orelab.files.sources import read_text
from orelab.geometry.coordinates import AXES, coordinate_frame
from orelab.geometry.faces import triangulated

_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4"}
_TYPES |= {"float": "f4", "double": "f8"}
_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}
_END = re.compile(rb"(?i)end_header[ \t]*(\r?\n|\r)")


class _Property(NamedTuple):
    name: str
    kind: str
    counter: str | None  # For a list, the type of its length.


class _Element(NamedTuple):
    name: str
    rows: int
    properties: list[_Property]


def ply_items(file: Path, notes: list[str]) -> list[Item]:
    with undamaged("PLY"), np.errstate(invalid="ignore"):  # Damage can leave a signalling NaN.
        raw = file.read_bytes()
        if not _END.search(raw, 0, 100_000):
            raw = read_text(file, None, []).encode()
        if not (end := _END.search(raw, 0, 100_000)):
            raise ValueError("its header has no end")
        form, elements = _header(raw[: end.start()].decode("utf-8", "replace").lower())
        tables = _tables(raw[end.end() :], form, elements)
        places = np.column_stack([tables["vertex"][axis] for axis in AXES]).astype(np.float64)
        require_places(places)
        faces = [v for n, v in tables.get("face", {}).items() if n.startswith("vertex_ind")]
        triangles = _triangles(places, faces[0]) if faces else places[:0]
    kinds = {p.kind for e in elements if e.name == "vertex" for p in e.properties if p.name in AXES}
    if "f4" in kinds and _has_32_bits(places):
        notes += rounding(places, "The type 'float'", "Export it with 'double', or as DXF or OBJ.")
    if others := [e.name for e in elements if e.rows and e.name not in ("vertex", "face")]:
        notes.append(f"Left out its elements {listed(others)}.")
    if len(triangles):
        return [ready(file.stem, "triangles", triangles)]
    return [ready(file.stem, "points", coordinate_frame(places))] if len(places) else []


def _has_32_bits(places: Array) -> bool:
    """Whether each large coordinate is a 32-bit number, as nearly as its decimals can give one.

    Text that is declared as 'float' may hold more digits than that, and has then lost nothing.
    """
    large = places[np.spacing(np.abs(places).astype(np.float32)) > 0.01]
    errors, fits = np.abs(large.astype(np.float32) - large), np.zeros(len(large), bool)
    for decimals in range(8):
        fits |= (large.round(decimals) == large) & (errors <= 0.501 * 10.0**-decimals)
    return bool(fits.all())


def _header(text: str) -> tuple[str, list[_Element]]:
    form, elements = "", list[_Element]()
    for key, *words in filter(None, map(str.split, text.splitlines())):
        if key == "format":
            form = words[0]
        elif key == "element":
            elements.append(_Element(words[0], int(words[1]), []))
        elif key == "property":
            *counter, kind = (_type(word) for word in words[:-1] if word != "list")
            elements[-1].properties.append(_Property(words[-1], kind, next(iter(counter), None)))
    return form, elements


def _type(word: str) -> str:
    if word not in _TYPES and not re.fullmatch(r"u?int(8|16|32|64)|float(32|64)", word):
        raise ValueError(f"'{word}' is no type of number")
    return _TYPES.get(word) or np.dtype(word).str[1:]


def _tables(body: bytes, form: str, elements: list[_Element]) -> dict[str, dict[str, Any]]:
    """Text is first turned into binary doubles, so that one routine reads both forms."""
    if form == "ascii":
        body = np.array(body.decode().rstrip("\x1a\0").split(), np.float64).tobytes()
    order, at, tables = None if form == "ascii" else _ORDERS[form], 0, {}
    for element in elements:
        if not 0 <= element.rows <= len(body) - at:
            raise ValueError(f"its header promises {element.rows:,} of '{element.name}'")
        tables[element.name], at = _table(
            body, at, element, lambda kind: np.dtype(order + kind if order else "f8")
        )
    if body[at:].strip():
        raise ValueError("it has more numbers than its header says")
    return tables


def _table(
    body: bytes, at: int, element: _Element, stored: Callable[[str], Any]
) -> tuple[dict[str, Any], int]:
    """An element's columns, and where it ends. It is read at once if all its rows are alike."""
    if not element.rows or not element.properties:
        return {each.name: [] for each in element.properties}, at
    fields, lists = list[Any](), {}
    for each, first in zip(element.properties, _row(body, at, element, stored)[0], strict=True):
        if each.counter:
            fields.append((f"{each.name} length", stored(each.counter)))
            lists[f"{each.name} length"] = len(first)
        fields.append((each.name, stored(each.kind), first.shape if each.counter else ()))
    if (end := at + np.dtype(fields).itemsize * element.rows) <= len(body):
        table = np.frombuffer(body, fields, element.rows, at)
        if all((table[name] == length).all() for name, length in lists.items()):
            return {each.name: table[each.name] for each in element.properties}, end
    elif not lists:
        raise ValueError(f"its header promises {element.rows:,} of '{element.name}'")
    columns: dict[str, Any] = {each.name: [] for each in element.properties}
    for _ in range(element.rows):
        row, at = _row(body, at, element, stored)
        for column, value in zip(columns.values(), row, strict=True):
            column.append(value.tolist())
    return columns, at


def _row(
    body: bytes, at: int, element: _Element, stored: Callable[[str], Any]
) -> tuple[list[Any], int]:
    row = []
    for each in element.properties:
        length = 1
        if each.counter:
            length = int(np.frombuffer(body, stored(each.counter), 1, at)[0])
            at += stored(each.counter).itemsize
        if length < 0:
            raise ValueError("a list has a negative length")
        values = np.frombuffer(body, stored(each.kind), length, at)
        row.append(values if each.counter else values[0])
        at += values.nbytes
    return row, at


def _triangles(places: Array, faces: Any) -> Array:
    if not len(faces):
        return places[:0]
    alike = isinstance(faces, np.ndarray)
    corners = faces if alike else np.concatenate(faces)
    known = (corners >= 0) & (corners < len(places)) & (corners == np.round(corners))
    if not known.all() or (faces.shape[1] if alike else min(map(len, faces))) < 3:
        raise InputError(
            "A face must name three or more of the vertices, which are numbered from 0 to "
            f"{len(places) - 1:,}."
        )
    whole = faces.astype(np.int64) if alike else [list(map(int, face)) for face in faces]
    return places[triangulated(places, whole)]


def write_ply(vertices: Array, faces: Integers, stream: BinaryIO) -> None:
    """In doubles, since the usual floats would round a UTM northing to half a metre."""
    lines = ["ply", "format binary_little_endian 1.0", "comment Written by orelab"]
    lines += [f"element vertex {len(vertices)}", *(f"property double {axis}" for axis in AXES)]
    lines += [f"element face {len(faces)}", "property list uchar int vertex_indices", "end_header"]
    rows = np.empty(len(faces), [("length", "u1"), ("corners", "<i4", 3)])
    rows["length"], rows["corners"] = 3, faces
    stream.write(("\n".join(lines) + "\n").encode() + vertices.astype("<f8").tobytes())
    stream.write(rows.tobytes())
