"""Wireframes and surfaces in files. docs/exchange.md lists the formats and their limits."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from orelab.core.checks import require_type
from orelab.core.errors import InputError, counted, listed, prefixed
from orelab.files import _surpac, column_names
from orelab.files._contours import following
from orelab.files._items import Item, chosen, lines_in, ready
from orelab.files._obj_stl import is_obj_or_stl
from orelab.files._shapes import mesh_of, opened
from orelab.files.degrees import require_projected
from orelab.files.layers import write_layers
from orelab.files.sources import PathLike, checked_path, is_workbook, read_text, shape_format
from orelab.files.tables import Reading, read_samples, tell
from orelab.geometry.coordinates import AXES, coordinate_frame
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface


def read_solid(path: PathLike, layer: str | Sequence[str] | None = None) -> Solid:
    """Read a wireframe from a DXF, OMF, OBJ, STL or PLY file.

    z is taken as up. A face may have any number of corners, and may be concave.

    Parameters
    ----------
    path
        The file. Its content decides how it is read, whatever its name.
    layer
        The name of a layer of a DXF file, an element of an OMF file, or an object of an OBJ or STL
        file. A list of names makes one solid of them. It is needed if several layers or elements
        have triangles. Without it, the objects of OBJ and STL make one solid, with a warning. To
        get each under its name, use `ol.files.read_layers`.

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
    file = checked_path(path)
    if (kind := shape_format(file)) == "grid":
        raise InputError(f"{file.name} is a grid of elevations, not a solid. Use ol.read_surface.")
    with opened(file) as (items, notes):
        found = chosen(items, ["triangles"], layer, notes, one=kind is not None)
        if layer is None and len(found) > 1:
            notes.append(
                f"Its {counted(len(found), 'object')} were read as one solid. To keep them apart, "
                f"give layer= one of {listed((item.layer for item in found), 6)}."
            )
        solid = Solid(*mesh_of(found))
        if not solid.closed:
            notes.append(
                f"The solid is not closed: it has {solid._faults}. See its .problems. If it is the "
                "ground or another open surface, use ol.read_surface."
            )
    return solid


def read_surface(
    path: PathLike,
    layer: str | Sequence[str] | None = None,
    *,
    columns: Mapping[str, str | None] | None = None,
    **options: Unpack[Reading],
) -> Surface:
    """Read the ground, a pit or another open surface, from triangles, a grid, lines or points.

    Triangles come from DXF, OMF, OBJ, STL or PLY, and a grid from an ESRI ASCII or OMF file. If
    there are none, contours, Surpac strings or points are joined by triangles, as are the rows of a
    table with x, y and z.

    Parameters
    ----------
    path
        The file. Its content decides how it is read, whatever its name.
    layer
        The name of a layer of a DXF file, an element of an OMF file or an object of an OBJ file, or
        the number of a Surpac string. A list makes one surface of them, as for major and minor
        contours. It is needed if there are several, except among Surpac strings.
    columns
        For a table, the column for any of "x", "y" and "z", if it is not recognised.
    **options
        For a table, those of `read_table`. `encoding` serves any text file.

    Returns
    -------
    The `ol.Surface`. A closed solid is refused.

    Examples
    --------
    >>> lines = ["ncols 2", "nrows 2", "xllcorner 0", "yllcorner 0", "cellsize 10", "7 7", "5 5"]
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ground.asc")
    ...     _ = path.write_text("\\n".join(lines))
    ...     ground = read_surface(path)
    >>> ground.elevation(pd.DataFrame({"x": [10], "y": [10]})).tolist()
    [6.0]
    """
    file, encoding = checked_path(path), options.get("encoding")
    if not (shape_format(file) or is_obj_or_stl(file)):
        return _from_text(file, layer, columns, options)
    if extra := [*(["columns"] if columns else []), *(options.keys() - {"encoding"})]:
        raise InputError(f"{file.name} is not a table, so {listed(extra)} cannot apply to it.")
    with opened(file, encoding) as (items, notes):
        found = chosen(items, ["triangles", "lines", "points"], layer, notes)
        if found[0].content != "triangles":
            return _joined(found, notes)
        solid = Solid(*mesh_of(found))
        if solid.closed:
            raise InputError(
                "It is a closed solid, not a surface. Read it with ol.read_solid. If you want its "
                "top, then use ol.Surface(solid.vertices, solid.faces)."
            )
        require_projected(solid.vertices[:, :2], "It")
        return Surface(solid.vertices, solid.faces)


def write_solid(solid: Solid | Surface, path: PathLike) -> None:
    """Write a solid or a surface as a DXF, OMF, OBJ, STL or PLY file.

    Every form keeps UTM coordinates whole: STL is written as text, and PLY in double precision. To
    put several things in one file, use `ol.files.write_layers`.

    Parameters
    ----------
    solid
        The `ol.Solid` or `ol.Surface` to write.
    path
        The file. Its ending chooses the format, and the rest of its name is that of the layer. A
        file that is already there is replaced only once the new one is complete.

    Examples
    --------
    >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "lens.dxf")
    ...     write_solid(Solid.from_sections({0: square, 50: square}), path)
    ...     round(read_solid(path).volume, 6)
    5000.0
    """
    require_type(solid, "solid", (Solid, Surface), "an ol.Solid or an ol.Surface")
    write_layers(solid, path)


def _from_text(
    file: Path,
    layer: str | Sequence[str] | None,
    columns: Mapping[str, str | None] | None,
    options: Reading,
) -> Surface:
    """From Surpac strings, or from a table of points."""
    notes, laid_out = list[str](), columns or options.get("header") is not None
    text = "" if is_workbook(file) else read_text(file, options.get("encoding"), notes)
    if not laid_out and _surpac.is_surpac(text, file):
        items = _surpac.items_of(_surpac.read_points(text, file, notes))
    else:
        if not laid_out and _is_bare_xyz(text):
            options = {**options, "header": list(AXES)}
            notes.append("It has no headings, so its columns were read as x, y and z.")
        column_names.checked_overrides(columns, AXES)
        points = read_samples(file, columns, **options)
        if "z" not in points:
            raise InputError(
                f"{file.name} has no column of elevations. Its columns are {listed(points)}. Name "
                "it, as in columns={'z': 'its name'}."
            )
        if unplaced := int(points[list(AXES)].isna().any(axis=1).sum()):
            notes.append(f"Left out {counted(unplaced, 'row')} with a missing coordinate.")
        items = [ready(file.stem, "points", points[list(AXES)].dropna())]
    with prefixed(f"{file.name}: "):
        surface = _joined(chosen(items, ["lines", "points"], layer, notes, one=False), notes)
    tell(file.name, notes)
    return surface


def _is_bare_xyz(text: str) -> bool:
    number = r'"?[-+]?\d+([.,]\d*)?([eE][-+]?\d+)?"?'
    return bool(re.match(rf"\s*{number}([,;| \t]+{number}){{2}}[ \t]*\n", text[:500]))


def _joined(items: list[Item], notes: list[str]) -> Surface:
    lines = [line for item in items if item.content == "lines" for line in lines_in(item.load())]
    frames = [item.load()[list(AXES)] for item in items if item.content == "points"]
    places = pd.concat(frames).to_numpy(np.float64) if frames else np.empty((0, 3))
    if lines:
        notes.append(f"It has no triangles, so they were made from {counted(len(lines), 'line')}.")
        places = following(lines, places, notes)
    require_projected(places[:, :2], "It")
    if len(places) < 3 or np.linalg.matrix_rank(places[:, :2] - places[0, :2], tol=1e-6) < 2:
        raise InputError("In plan its points all lie on one line, so they make no surface.")
    raised = np.abs(places[places[:, 2] != 0, 2])
    # A frame or a label that was drawn flat, among contours that are far above it.
    if (flat := len(places) - len(raised)) and (not len(raised) or raised.min() > np.ptp(raised)):
        notes.append(f"It has {counted(flat, 'point')} at z = 0, which may lack an elevation.")
    return Surface.from_points(coordinate_frame(places))
