"""Outlines from tables of vertices, GeoJSON, Surpac, DXF and OMF. See docs/outlines.md."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from orelab.core.checks import number_column
from orelab.core.errors import InputError, counted, listed, prefixed
from orelab.files import _geojson, _surpac, column_names
from orelab.files._items import Item, Names, chosen, lines_in
from orelab.files._rings import Outlines, Part, chained, holes_among, is_closed, numbered, parts_of
from orelab.files._shapes import opened, strings_of
from orelab.files._views import SECTIONS, flattened
from orelab.files.degrees import require_projected
from orelab.files.grids import cell_text
from orelab.files.sources import PathLike, checked_path, is_workbook, read_text, shape_format
from orelab.files.tables import Reading, Table, load, tell
from orelab.geometry.coordinates import require_mappable
from orelab.geometry.planes import Plane
from orelab.geometry.polygons import Polygons


def read_outlines(
    path: PathLike,
    spacing: float | None = None,
    *,
    plane: str | Plane = "xy",
    columns: Mapping[str, str | None] | None = None,
    layer: str | Sequence[str] | None = None,
    **options: Unpack[Reading],
) -> Polygons:
    """Polygons from a table of vertices in order, GeoJSON, or closed strings in Surpac, DXF or OMF.

    Parameters
    ----------
    path
        The file. Its content decides how it is read.
    spacing
        The distance between the points that stand for each outline, as in `Polygons`.
    plane
        What the outlines are laid on: "xy" for a plan, "xz" or "yz" for a vertical section, or an
        `ol.Plane` for a vein. They then have the coordinates that its `to_plane` gives samples.
        Outlines that lie at an angle to it are reported, since their areas come out too small.
    columns
        The column for any of "x", "y", "z" and "outline", which in GeoJSON is a property.
        {"z": None} ignores the elevations, in any format.
    layer
        The name of a layer of a DXF file or an element of an OMF file, or the number of a Surpac
        string, or a list of them. By default all are read.
    **options
        Those of `read_table`.

    Returns
    -------
    The outlines, under their names.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "stopes.csv")
    ...     _ = path.write_text("outline,x,y\\nA,0,0\\nA,30,0\\nA,0,10\\n")
    ...     read_outlines(path).area.to_dict()
    {'A': 150.0}
    """
    if not (isinstance(plane, Plane) or (isinstance(plane, str) and plane in SECTIONS)):
        raise InputError(f"plane must be one of {listed(SECTIONS)} or an ol.Plane, not {plane!r}.")
    given = column_names.checked_overrides(columns, ("x", "y", "z", "outline"))
    file, notes = checked_path(path), list[str]()
    drawn, encoding = shape_format(file), options.get("encoding")
    text = "" if drawn or is_workbook(file) else read_text(file, encoding, notes)
    laid_out = options.get("header") is not None or given.get("x") or given.get("y")
    if drawn:
        with opened(file, encoding) as (items, own):
            outlines = _closed_lines(chosen(items, ["lines"], layer, own, one=False), own)
            notes, own[:] = own.copy(), []  # They are told with the rest.
    elif not (laid_out or _geojson.is_json(text)) and _surpac.is_surpac(text, file):
        outlines = _surpac.closed_strings(_surpac_points(text, file, layer, notes), notes)
    elif layer is not None:
        raise InputError(f"{file.name} has no layers: only DXF, OMF and Surpac files do.")
    elif _geojson.is_json(text):
        outlines = _geojson.read_areas(text, file, given.get("outline"), notes)
    else:
        table, axes = load(file, options, given), "xyz" if isinstance(plane, Plane) else plane
        outlines, notes = _from_vertices(table, axes, given, file.stem), table.notes
    if not outlines:
        raise InputError(f"{file.name} holds no closed outline. {' '.join(notes)}".strip())
    parts = [part for own in outlines.values() for part in own]
    require_projected(np.vstack([part.shell[:, :2] for part in parts]), file.name)
    if given.get("z", "") is None:
        for ring in (ring for part in parts for ring in (part.shell, *part.holes)):
            ring[:, 2] = np.nan
    with prefixed(f"{file.name}: "):
        polygons = Polygons(flattened(outlines, plane, notes), spacing)
    tell(file.name, notes)
    return polygons


def read_strings(
    path: PathLike, layer: str | Sequence[str] | None = None, *, encoding: str | None = None
) -> pd.DataFrame:
    """Every point of the lines in a DXF, OMF or text Surpac file, whether open or closed.

    Parameters
    ----------
    path
        The file. Its content decides how it is read.
    layer
        The name of a layer of a DXF file or an element of an OMF file, or the number of a Surpac
        string, or a list of them. By default all are read.
    encoding
        Such as "cp1251", if the file is neither Unicode nor Windows-1252.

    Returns
    -------
    A row for each point, with its `segment` (counted from 1), `string`, `x`, `y`, `z` and
    `description`. The description keeps its commas, so an empty field keeps its place. From DXF
    and OMF, `string` is the layer's name. A closed line ends with its first point again.

    Examples
    --------
    >>> lines = ["drive", "0, 0,0,0, 0,0,0", "7, 820, 500, 95", "7, 830, 505, 95", "0, 0,0,0, END"]
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "drive.str")
    ...     _ = path.write_text("\\n".join(lines))
    ...     read_strings(path).drop(columns="description")
       segment  string      x      y     z
    0        1       7  500.0  820.0  95.0
    1        1       7  505.0  830.0  95.0
    """
    file, notes = checked_path(path), list[str]()
    if shape_format(file):
        with opened(file, encoding) as (items, notes):
            points = strings_of(chosen(items, ["lines"], layer, notes, one=False))
            require_projected(points[["x", "y"]].to_numpy(np.float64), "It")
            return points
    text = "" if is_workbook(file) else read_text(file, encoding, notes)
    if not _surpac.is_surpac(text, file):
        raise InputError(
            f"{file.name} is not a Surpac string file in text form: it has neither an axis record "
            "on its second line nor an END record. Nor is it DXF or OMF."
        )
    points = _surpac_points(text, file, layer, notes)
    require_projected(points[["x", "y"]].to_numpy(np.float64), file.name)
    tell(file.name, notes)
    return points


def _surpac_points(text: str, file: Path, layer: Names, notes: list[str]) -> pd.DataFrame:
    points = _surpac.read_points(text, file, notes)
    if layer is None:
        return points
    with prefixed(f"{file.name}: "):
        items = chosen(_surpac.items_of(points), ["lines"], layer, notes, one=False)
    return pd.concat([item.load() for item in items]).sort_index().reset_index(drop=True)


def _closed_lines(items: list[Item], notes: list[str]) -> Outlines:
    """Each under its layer's name. Drawings keep no rule on which way round a hole runs."""
    names, parts, left, holes = list[str](), list[Part](), list[str](), 0
    for item in items:
        lines = lines_in(item.load())
        loose = [line for line in lines if not is_closed(line)]
        ends = [(tuple(line[0].round(3)), tuple(line[-1].round(3))) for line in loose]
        lines = [line for line in lines if is_closed(line)] + chained(loose, ends)
        rings = [np.vstack([line[:-1], line[:1]]) for line in lines if is_closed(line)]
        own = parts_of(rings, holes_among(rings, by_winding=False)).values()
        names += [item.layer] * len(own)
        parts += own
        left += [item.layer] * (len(lines) - len(rings))
        holes += len(rings) - len(own)
    if left:
        notes.append(
            f"Left out {counted(len(left), 'open line')}, on {listed(dict.fromkeys(left), 6)}. "
            "ol.read_strings reads those too."
        )
    if holes:
        notes.append(
            f"Made {counted(holes, 'hole')}: a closed line inside another, on its layer and in its "
            "plane, is a hole in it."
        )
    return {name: [part] for name, part in zip(numbered(names), parts, strict=True)}


def _from_vertices(table: Table, axes: str, given: Mapping[str, str | None], stem: str) -> Outlines:
    frame = table.frame
    if frame.empty:
        return {}
    mapping = column_names.recognise(frame.columns, axes, ["outline"], given, table.name)
    places = np.full((len(frame), 3), np.nan)
    for axis in axes:
        places[:, "xyz".index(axis)] = number_column(frame, mapping[axis], table.name)
    if (missing := np.isnan(places[:, ["xyz".index(axis) for axis in axes]]).any(axis=1)).any():
        raise InputError(
            f"{table.name}, row {frame.index[int(missing.argmax())]}: a coordinate is missing."
        )
    require_mappable(places, table.name)
    for axis in set("xyz") - set(axes):
        with contextlib.suppress(InputError):  # The third axis only serves to find the attitude.
            column = column_names.recognise(frame.columns, [axis], (), {**mapping, **given}, "")[
                axis
            ]
            require_mappable(third := number_column(frame, column, ""), "")
            places[:, "xyz".index(axis)] = third
    table.notes.extend(column_names.described(mapping))
    if "outline" not in mapping or (
        frame[mapping["outline"]].nunique() == len(frame) and "outline" not in given
    ):
        table.notes.append("No column names the outlines, so all the rows make one.")
        return {stem: [Part(places)]}
    names = frame[mapping["outline"]].ffill()  # People write a name on its first row only.
    if names.isna().any():
        raise InputError(f"{table.name}, row {frame.index[0]}: the outline has no name.")
    codes, labels = pd.factorize(names)
    return {cell_text(label): [Part(places[codes == code])] for code, label in enumerate(labels)}
