"""Several named things in one file: the layers of DXF, and the elements of OMF."""

from __future__ import annotations

import os
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.checks import number_column, require_choice, require_columns, require_type
from orelab.core.errors import InputError, counted, listed, once_each, warn
from orelab.files._dxf_writing import write_dxf
from orelab.files._items import Item
from orelab.files._obj_stl import write_obj_or_stl
from orelab.files._omf_writing import write_omf
from orelab.files._ply import write_ply
from orelab.files._shapes import mesh_of, opened, strings_of
from orelab.files.replacing import Writer, replace_files
from orelab.files.sources import PathLike, checked_path
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES, coordinate_frame
from orelab.geometry.faces import vector_area
from orelab.geometry.solids import Solid
from orelab.geometry.surfaces import Surface
from orelab.geometry.triangulations import Triangulation

_ENDINGS = (".dxf", ".omf", ".obj", ".stl", ".ply")
_KINDS = "a solid, a surface, a block model, drillholes, or a frame with x, y and z"


def read_layers(path: PathLike, *, encoding: str | None = None) -> dict[str, Any]:
    """Read everything in a DXF, OMF, OBJ, STL or PLY file, each thing under its name.

    Parameters
    ----------
    path
        The file. Its content decides how it is read.
    encoding
        Such as "cp1251", for a DXF file that is not Unicode and does not name its code page.

    Returns
    -------
    A dict by layer, element or object. Closed triangles are an `ol.Solid`, and others an
    `ol.Surface`. Lines are a frame as from `ol.read_strings`. Points, and the middles of intervals
    down holes, are a frame of x, y, z and their values. A volume is an `ol.BlockModel`. If a layer
    holds a second kind of thing, that has a name such as "pit (lines)".

    Examples
    --------
    >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    >>> lodes = {"north": Solid.from_sections({50: square, 80: square})}
    >>> lodes["south"] = Solid.from_sections({0: square, 20: square})
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_layers(lodes, path := pathlib.Path(folder, "lodes.dxf"))
    ...     {name: round(solid.volume) for name, solid in read_layers(path).items()}
    {'north': 3000, 'south': 2000}
    """
    layers = dict[str, Any]()
    with opened(checked_path(path), encoding) as (items, notes):
        if not items:
            raise InputError(f"It holds no triangles, lines or points. {' '.join(notes)}".strip())
        for item in sorted(items, key=lambda item: item.content in ("lines", "points")):
            name = item.layer
            while name in layers:
                name += f" ({item.content})"
            layers[name] = _built(item, notes)
    return layers


def _built(item: Item, notes: list[str]) -> Any:
    if item.content != "triangles":
        return strings_of([item]) if item.content == "lines" else item.load()
    solid = Solid(*mesh_of([item]))
    if solid.closed:
        return solid
    # The ground and a pit have one elevation at each place. A wireframe with a leak has two.
    surface = Surface(solid.vertices, solid.faces)
    corners = surface.vertices[surface.faces[:: len(surface.faces) // 2000 + 1]]
    middles, plan = corners.mean(axis=1), np.abs(vector_area(corners)[:, 2])
    hidden = surface.elevation(coordinate_frame(middles)).to_numpy() > middles[:, 2] + 1e-3
    if plan[hidden].sum() > plan.sum() / 4:
        notes.append(
            f"'{item.layer}' looks like a solid, but it has {solid._faults}, so it was read as a "
            "surface. Read it with ol.read_solid, and see its .problems."
        )
    return surface


def write_layers(layers: Mapping[str, Any] | Any, path: PathLike, *, fastest: str = "z") -> None:
    """Write solids, surfaces, strings and more into one file, each under its name.

    Parameters
    ----------
    layers
        A dict by name, or one thing, which takes the file's name. Each is an `ol.Solid`, an
        `ol.Surface`, an `ol.BlockModel`, `ol.Drillholes`, or a frame with `x`, `y` and `z`. A frame
        is points, or strings if it has a `segment` column, as that of `ol.read_strings` does.
    path
        The file. An .omf file holds all of those with their values. A .dxf file holds shapes
        without values, and no block model. An .obj, .stl or .ply file holds one solid or surface. A
        file that is already there is replaced only once the new one is complete.
    fastest
        "z" or "x": the axis along which a block model's values run first in OMF. Programs differ
        on this. If yours shows the model scrambled, write it again with the other.

    Examples
    --------
    >>> square = [(0, 0), (10, 0), (10, 10), (0, 10)]
    >>> lode = Solid.from_sections({0: square, 20: square})
    >>> blocks = BlockModel(lode.grid(10)).assign(au=[1.5, 4.0])
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_layers({"lode": lode, "model": blocks}, path := pathlib.Path(folder, "mine.omf"))
    ...     read_layers(path)["model"]["au"].tolist()
    [1.5, 4.0]
    """
    require_type(path, "path", (str, os.PathLike), "the name of a file")
    file = Path(path).expanduser()
    with once_each():
        replace_files({file: layers_writer(layers, file, fastest)})


def layers_writer(layers: Mapping[str, Any] | Any, file: Path, fastest: str = "z") -> Writer:
    """What `write_layers` would write, for `replace_files` to write along with other files."""
    require_choice(fastest, "fastest", ("x", "z"))
    if (ending := file.suffix.lower()) not in _ENDINGS:
        raise InputError(f"{file.name} must end in one of {listed(_ENDINGS)}.")
    given = layers if isinstance(layers, Mapping) else {file.stem: layers}
    named = dict[str, Any]()
    for name, layer in given.items():
        for label, part in _parts(str(name), layer, ending).items():
            if label in named or not label.strip():
                raise InputError(f"Each layer needs a name of its own, and '{label}' is not one.")
            named[label] = part
    if not named:
        raise InputError(f"There is nothing to write. Give {_KINDS}, or a dict of them.")
    if ending == ".omf":
        return partial(write_omf, named, file.stem, fastest)
    if ending == ".dxf":
        return partial(write_dxf, named)
    mesh, *others = named.values()
    if others or not isinstance(mesh, Triangulation):
        raise InputError(f"{file.name} can hold only one solid or surface. Write .dxf or .omf.")
    if ending == ".ply":
        return partial(write_ply, mesh.vertices, mesh.faces)
    return partial(write_obj_or_stl, mesh.vertices, mesh.faces, ending)


def _parts(name: str, layer: Any, ending: str) -> dict[str, Any]:
    """The layers that one thing makes."""
    if isinstance(layer, Triangulation):
        return {name: layer}
    if isinstance(layer, pd.DataFrame):
        return {name: _placed(name, layer)}
    if isinstance(layer, BlockModel):
        if ending != ".omf":
            raise InputError(f"'{name}' is a block model. Write it as .omf, .csv or .vtk.")
        if not len(layer):
            raise InputError(f"The block model '{name}' has no rows, so there is nothing to write.")
        return {name: layer}
    # Drillholes are defined in a package above this one.
    if not (hasattr(layer, "traces") and hasattr(layer, "locate")):
        raise InputError(f"'{name}' must be {_KINDS}, not {type(layer).__name__}.")
    traces = layer.traces()
    traces = traces.assign(segment=traces["hole"])
    try:
        intervals = layer.intervals
    except InputError:  # They have only collars and surveys.
        intervals = pd.DataFrame()
    if ending == ".omf":
        return {name: layer, f"{name} traces": traces} if len(intervals) else {name: traces}
    warn(
        f"DXF holds only shapes, so '{name}' is written as the paths of the holes, without their "
        "names or values. OMF keeps them.",
        "columns left out",
        max(intervals.shape[1], 1),
    )
    return {name: traces[["segment", *AXES]]}


def _placed(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """With numbers for its coordinates, and the rows of each segment together."""
    require_columns(frame, AXES, f"'{name}'")
    frame = frame.assign(**{axis: number_column(frame, axis, f"'{name}'") for axis in AXES})
    wrong = ~np.isfinite(frame[list(AXES)].to_numpy()).all(axis=1)
    if "segment" in frame:
        wrong = wrong | frame["segment"].isna().to_numpy()
    if wrong.any() or frame.empty:
        fault = f"lacks them in {counted(int(wrong.sum()), 'row')}" if len(frame) else "has no rows"
        raise InputError(f"'{name}' needs x, y and z, and any segment, in every row, but {fault}.")
    if "segment" not in frame:
        return frame
    return frame.iloc[np.argsort(pd.factorize(frame["segment"])[0], kind="stable")]
