"""Wireframes in OBJ and STL files."""

import re
from pathlib import Path
from typing import BinaryIO

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError
from orelab.files._items import Item, ready, require_places, rounding
from orelab.files.sources import read_text
from orelab.geometry.faces import triangulated

_STL_HEADER = 84  # Bytes.
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_CORNER = re.compile(r"(-?\d{1,12})(/[-\d/]*)?", re.ASCII)
_ADVICE = "Export the wireframe as DXF, OBJ, STL, PLY or OMF."
_OBJ_OR_STL = re.compile(rb"(?im)^\s*(v\s+\S+\s+\S+\s+\S+|vertex\s|facet\s|mtllib\s)")

_Rows = list[tuple[int, list[str]]]  # Each line's number and words.
_Faces = dict[str, list[list[int]]]  # For each object, each face's corners from 0.


def is_obj_or_stl(file: Path) -> bool:
    """As opposed to a table, whose rows may begin with a word too."""
    content = file.read_bytes()
    text = content.replace(b"\0", b"").replace(b"\r", b"\n")
    faces = re.search(rb"(?im)^[ \t]*(f[ \t]+-?\d|endloop)", text)
    return _is_binary_stl(content) or bool(faces and _OBJ_OR_STL.search(text))


def obj_or_stl_items(file: Path, notes: list[str]) -> list[Item]:
    if _is_binary_stl(content := file.read_bytes()):
        corners = np.frombuffer(content, _STL_TRIANGLE, offset=_STL_HEADER)["corners"]
        with np.errstate(invalid="ignore"):  # Damage can leave a signalling NaN.
            triangles = require_places(corners.astype(np.float64))
        notes += rounding(triangles, "Binary STL", "OBJ and text STL can keep them whole.")
        return [ready(file.stem, "triangles", triangles)]
    rows = _rows(file)
    keys = [words[0].lower() for _, words in rows]
    if not ("vertex" in keys or {"v", "f"} <= set(keys)):
        raise InputError(
            f"It holds no triangles: it is empty, cut short or in another form. {_ADVICE}"
        )
    vertices, objects = (_stl if "vertex" in keys else _obj)(rows, keys, file.stem)
    require_places(vertices)
    if lines := keys.count("l"):
        notes.append(f"Left out its lines, of which it has {lines:,}.")
    return [
        ready(name, "triangles", vertices[triangulated(vertices, faces)])
        for name, faces in objects.items()
    ]


def write_obj_or_stl(vertices: Array, faces: Integers, ending: str, stream: BinaryIO) -> None:
    import trimesh  # Slow to import, and seldom needed.

    mesh = trimesh.Trimesh(vertices, faces, process=False)
    if ending == ".obj":
        text = mesh.export(file_type="obj", header="Written by orelab", digits=9)
    else:
        text = mesh.export(file_type="stl_ascii")
    stream.write(str(text).replace("\n\n", "\n").encode())  # Blank lines trip some readers.


def _is_binary_stl(content: bytes) -> bool:
    """Judged by its length, since its header may begin with 'solid' as the text form does."""
    triangles = int.from_bytes(content[_STL_HEADER - 4 : _STL_HEADER], "little")
    return triangles > 0 and len(content) == _STL_HEADER + _STL_TRIANGLE.itemsize * triangles


def _rows(file: Path) -> _Rows:
    """They are checked one by one, since mesh libraries pass over what they cannot read."""
    try:
        text = read_text(file, None, [])
    except InputError:
        text = file.read_bytes().decode("latin-1")  # Only names and comments can have accents.
    text = re.sub(r"\\\n(.*)", r" \1\n", re.sub("#.*", "", "" if "\0" in text else text))
    return [(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())]


def _stl(rows: _Rows, keys: list[str], stem: str) -> tuple[Array, _Faces]:
    vertices, objects, name = list[list[float]](), _Faces(), stem
    for (number, words), key in zip(rows, keys, strict=True):
        if key == "solid":
            name = " ".join(words[1:]) or stem
            name = f"{name}-{len(objects) + 1}" if name in objects else name
        elif key == "vertex":
            vertices.append(_place(number, words))
            if (count := len(vertices)) % 3 == 0:
                objects.setdefault(name, []).append([count - 3, count - 2, count - 1])
    if len(vertices) != 3 * keys.count("facet") or keys.count("solid") > keys.count("endsolid"):
        raise InputError(f"It is cut short, or a facet lacks three vertices. {_ADVICE}")
    return np.array(vertices), objects


def _obj(rows: _Rows, keys: list[str], stem: str) -> tuple[Array, _Faces]:
    vertices, objects, name = list[list[float]](), _Faces(), stem
    total, naming = keys.count("v"), "o" if "o" in keys else "g"
    for (number, words), key in zip(rows, keys, strict=True):
        if key == naming:
            name = " ".join(words[1:]) or stem
        elif key == "v":
            vertices.append(_place(number, words))
        elif key == "f":
            given = [int(m[1]) if (m := _CORNER.fullmatch(word)) else 0 for word in words[1:]]
            # −1 is the latest vertex.
            corners = [at + len(vertices) + 1 if at < 0 else at for at in given]
            if len(corners) < 3 or min(corners) < 1 or max(corners) > total:
                raise InputError(
                    f"On line {number}: '{' '.join(words)[:60]}' must name three or more of the "
                    f"vertices, which are numbered from 1 to {total}."
                )
            objects.setdefault(name, []).append([corner - 1 for corner in corners])
    return np.array(vertices), objects


def _place(number: int, words: list[str]) -> list[float]:
    """After x, y and z, OBJ allows a weight or a colour."""
    if len(words) not in (4, 5, 7, 8) or not all(map(_NUMBER.fullmatch, words[1:])):
        raise InputError(
            f"On line {number}: '{' '.join(words)[:60]}' is not x, y and z. Write three "
            "numbers with decimal points, and spaces between them."
        )
    return [float(word) for word in words[1:4]]
