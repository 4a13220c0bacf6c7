"""Wireframes in OBJ and STL files."""

from __future__ import annotations

import os
import re
from pathlib import Path

import numpy as np

from orelab.core.arrays import Array, Integers
from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, prefixed
from orelab.files.replacing import replace_files
from orelab.files.sources import PathLike, checked_path, read_text
from orelab.files.tables import tell
from orelab.geometry.coordinates import require_mappable
from orelab.geometry.faces import triangulated
from orelab.geometry.solids import Solid

_STL_HEADER = 84  # Bytes.
_STL_TRIANGLE = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_CORNER = re.compile(r"(-?\d{1,12})(/[-\d/]*)?", re.ASCII)
_ADVICE = "Export the wireframe as OBJ or STL."

_Mesh = tuple[Array, Integers | list[list[int]]]  # The vertices, and each face's corners from 0.


def read_solid(path: PathLike) -> Solid:
    """Read a wireframe from an OBJ file, or from an STL file in text or binary form.

    Everything in the file makes one solid, and z is taken as up. An OBJ face may have any number of
    corners, and may be concave.

    Parameters
    ----------
    path
        The file. Its content decides how it is read, whatever its name.

    Returns
    -------
    The solid. One that is not closed is read with a warning, so that its `problems` can be listed.

    Examples
    --------
    >>> vertices = ["v 0 0 0", "v 3 0 0", "v 0 4 0", "v 0 0 5"]
    >>> faces = ["f 1 2 3", "f 1 2 4", "f 1 3 4", "f 2 3 4"]
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lens.obj")
    ...     _ = path.write_text("\\n".join(vertices + faces))
    ...     read_solid(path).volume
    10.0
    """
    file, notes = checked_path(path), list[str]()
    binary = _is_binary_stl(content := file.read_bytes())
    vertices, faces = _binary_stl(content) if binary else _from_text(file, notes)
    require_mappable(vertices, file.name)
    with prefixed(f"{file.name}: "):
        solid = Solid(vertices, triangulated(vertices, faces))
    step = float(np.spacing(np.abs(solid.vertices).max().astype(np.float32)))
    if binary and step > 0.01:
        notes.append(
            f"Binary STL has rounded coordinates this large to steps of {step:.2g}. OBJ and text "
            "STL can keep them whole."
        )
    if not solid.closed:
        notes.append(f"The solid is not closed: it has {solid._faults}. See its .problems.")
    tell(file.name, notes)
    return solid


def write_solid(solid: Solid, path: PathLike) -> None:
    """Write a solid as an OBJ or STL file.

    STL is written as text, since its binary form would round a UTM northing to half a metre.

    Parameters
    ----------
    solid
        The `ol.Solid` to write.
    path
        The file, which must end in .obj or .stl. A file that is already there is replaced only once
        the new one is complete.

    Examples
    --------
    >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lens.stl")
    ...     write_solid(Solid.from_sections({0: square, 50: square}), path)
    ...     round(read_solid(path).volume, 6)
    5000.0
    """
    import trimesh  # Slow to import, and seldom needed.

    require_type(solid, "solid", Solid, "an ol.Solid")
    require_type(path, "path", (str, os.PathLike), "the name of a file")
    file = Path(path).expanduser()
    if (ending := file.suffix.lower()) not in (".obj", ".stl"):
        raise InputError(f"{file.name} must end in '.obj' or '.stl'.")
    mesh = trimesh.Trimesh(solid.vertices, solid.faces, process=False)
    if ending == ".obj":
        text = mesh.export(file_type="obj", header="Written by orelab", digits=9)
    else:
        text = mesh.export(file_type="stl_ascii")
    content = str(text).replace("\n\n", "\n").encode()  # Blank lines trip some readers.
    replace_files({file: lambda stream: stream.write(content)})


def _is_binary_stl(content: bytes) -> bool:
    """Judged by its length, since its header may begin with 'solid' as the text form does."""
    triangles = int.from_bytes(content[_STL_HEADER - 4 : _STL_HEADER], "little")
    return triangles > 0 and len(content) == _STL_HEADER + _STL_TRIANGLE.itemsize * triangles


def _binary_stl(content: bytes) -> _Mesh:
    corners = np.frombuffer(content, _STL_TRIANGLE, offset=_STL_HEADER)["corners"]
    with np.errstate(invalid="ignore"):  # Damage can leave a signalling NaN.
        return _in_threes(corners.reshape(-1, 3).astype(np.float64))


def _in_threes(vertices: Array) -> _Mesh:
    return vertices, np.arange(len(vertices)).reshape(-1, 3)


def _from_text(file: Path, notes: list[str]) -> _Mesh:
    """The geometry, checked line by line, since mesh libraries pass over what they cannot read."""
    try:
        text = read_text(file, None, [])
    except InputError:
        text = file.read_bytes().decode("latin-1")  # Only names and comments can have accents.
    text = re.sub(r"\\\n(.*)", r" \1\n", re.sub("#.*", "", text.lower()))
    rows = [(n, words) for n, line in enumerate(text.split("\n"), 1) if (words := line.split())]
    keys = {words[0] for _, words in rows}
    if "\0" in text or not ("vertex" in keys or {"v", "f"} <= keys):
        raise InputError(
            f"{file.name} holds no triangles: it is empty, cut short or in another form. {_ADVICE}"
        )
    read, starts = (_stl, "solid") if "vertex" in keys else (_obj, "o")
    if (objects := sum(words[0] == starts for _, words in rows)) > 1:
        notes.append(f"Its {counted(objects, 'object')} were read as one solid.")
    return read(rows, file)


def _stl(rows: list[tuple[int, list[str]]], file: Path) -> _Mesh:
    places = [_place(*row, file) for row in rows if row[1][0] == "vertex"]
    keys = [words[0] for _, words in rows]
    if len(places) != 3 * keys.count("facet") or keys.count("solid") > keys.count("endsolid"):
        raise InputError(f"{file.name} is cut short, or a facet lacks three vertices. {_ADVICE}")
    return _in_threes(np.array(places))


def _obj(rows: list[tuple[int, list[str]]], file: Path) -> _Mesh:
    vertices, faces = list[list[float]](), []
    total = sum(words[0] == "v" for _, words in rows)
    for number, words in rows:
        if words[0] == "v":
            vertices.append(_place(number, words, file))
        elif words[0] == "f":
            given = [int(m[1]) if (m := _CORNER.fullmatch(word)) else 0 for word in words[1:]]
            # −1 is the latest vertex.
            corners = [at + len(vertices) + 1 if at < 0 else at for at in given]
            if len(corners) < 3 or min(corners) < 1 or max(corners) > total:
                raise InputError(
                    f"{file.name}, line {number}: '{' '.join(words)[:60]}' must name three or more "
                    f"of the vertices, which are numbered from 1 to {total}."
                )
            faces.append([corner - 1 for corner in corners])
    return np.array(vertices), faces


def _place(number: int, words: list[str], file: Path) -> list[float]:
    """After x, y and z, OBJ allows a weight or a colour."""
    if len(words) not in (4, 5, 7, 8) or not all(map(_NUMBER.fullmatch, words[1:])):
        raise InputError(
            f"{file.name}, line {number}: '{' '.join(words)[:60]}' is not x, y and z. Write three "
            "numbers with decimal points, and spaces between them."
        )
    return [float(word) for word in words[1:4]]
