"""The elements of an OMF file, as items."""

import contextlib
import json
import struct
import zlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, counted, listed
from orelab.files import _omf_volumes
from orelab.files._block_columns import LABEL, PARENT_CENTRE, parent_centres
from orelab.files._esri import grid_triangles
from orelab.files._items import (
    MAX_POINTS,
    MAX_TRIANGLES,
    Content,
    Item,
    line_frame,
    require_places,
    undamaged,
)
from orelab.files._omf import BLOCK_MODEL, MAX_CELLS, Entry, Source
from orelab.files._rings import chained, numbered
from orelab.files.grids import require_cells
from orelab.geometry.block_model import GEOMETRY, BlockModel
from orelab.geometry.coordinates import AXES, coordinate_frame
from orelab.geometry.targets import Blocks

_FAULTS = (struct.error, zlib.error, RecursionError)


def omf_items(file: Path, notes: list[str], fastest: str | None = None) -> list[Item]:
    """`fastest` is the axis along which the values of a volume run first, if it is known."""
    with undamaged("OMF", *_FAULTS):
        source = Source(file)
        entries = [source.index[key] for key in source.project["elements"]]
        names = numbered([str(entry.get("name") or "unnamed") for entry in entries])
        return [
            Item(name, content, partial(_guarded, load))
            for name, entry in zip(names, entries, strict=True)
            for content, load in _Element(source, entry, name, notes).contents(fastest).items()
        ]


def _guarded(load: Callable[[], Any]) -> Any:
    with undamaged("OMF", *_FAULTS), np.errstate(all="ignore"):
        return load()


class _Element:
    def __init__(self, source: Source, entry: Entry, name: str, notes: list[str]) -> None:
        self._source, self._name, self._notes = source, name, notes
        self._geometry = source.index[entry["geometry"]]
        self._data = [source.index[key] for key in entry.get("data", [])]
        origins = [each.get("origin", [0, 0, 0]) for each in (source.project, self._geometry)]
        self._origin = np.array(origins, np.float64).reshape(2, 3).sum(axis=0)
        about = entry.get("description", "")
        ours = about.startswith(BLOCK_MODEL)
        self._grid = json.loads(about.removeprefix(BLOCK_MODEL)) if ours else None
        self._fastest = self._grid.pop("fastest") if self._grid else None

    def contents(self, fastest: str | None) -> dict[Content, Callable[[], Any]]:
        match self._geometry["__class__"]:
            case "SurfaceGeometry":
                return {"triangles": self._mesh}
            case "SurfaceGridGeometry":
                return {"triangles": self._gridded}
            case "LineSetGeometry":
                logged = any(data["location"] == "segments" for data in self._data)
                lines: dict[Content, Callable[[], Any]] = {"lines": self._lines}
                return {"intervals": self._intervals, **lines} if logged else lines
            case "PointSetGeometry":
                return {"blocks": self._listed_blocks} if self._grid else {"points": self._points}
            case "VolumeGridGeometry":
                return {"blocks": partial(self._volume, fastest)}
        self._notes.append(f"Left out '{self._name}', which is of a kind that OMF 1 does not have.")
        return {}

    def _vertices(self) -> Array:
        places = self._source.array(self._geometry["vertices"], 3 * MAX_POINTS)
        return require_places(np.reshape(places, (-1, 3)) + self._origin)

    def _numbers(self, key: str, width: int, count: int) -> Integers:
        numbers = np.reshape(self._source.array(self._geometry[key], MAX_POINTS), (-1, width))
        if not len(numbers) or numbers.min() < 0 or numbers.max() >= count:
            raise InputError(f"'{self._name}' has no {key}, or they name vertices that it lacks.")
        return numbers

    def _tensors(self, axes: str) -> tuple[list[Array], Array]:
        """The widths of a grid's cells, and its axes as rows."""
        widths = [np.array(self._geometry[f"tensor_{a}"], np.float64).ravel() for a in axes]
        usual = dict(zip("uvw", np.eye(3), strict=True))
        vectors = np.array([self._geometry.get(f"axis_{a}", usual[a]) for a in axes], np.float64)
        return widths, require_places(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))

    def _mesh(self) -> Array:
        self._leave_out(self._data)
        vertices = self._vertices()
        faces = self._numbers("triangles", 3, len(vertices))
        self._source.spend(len(faces), MAX_TRIANGLES, "triangle")
        return vertices[faces]

    def _gridded(self) -> Array:
        self._leave_out(self._data)
        widths, (u, v) = self._tensors("uv")
        self._source.spend(2 * len(widths[0]) * len(widths[1]), MAX_TRIANGLES, "triangle")
        along, across = np.meshgrid(*(np.r_[0, np.cumsum(each)] for each in widths))
        key = self._geometry.get("offset_w")
        above = np.reshape(self._source.array(key, along.size), along.shape) if key else 0 * along
        nodes = np.stack([along, across, above], axis=-1) @ [u, v, np.cross(u, v)]
        return grid_triangles(nodes + self._origin)

    def _points(self) -> pd.DataFrame:
        places = self._vertices()
        return coordinate_frame(places).join(self._values("vertices", len(places), AXES))

    def _lines(self) -> pd.DataFrame:
        vertices = self._vertices()
        pairs = self._numbers("segments", 2, len(vertices))
        runs = np.split(pairs, np.flatnonzero(pairs[1:, 0] != pairs[:-1, 1]) + 1)
        lines = [np.r_[run[0, 0], run[:, 1]] for run in runs]
        lines = chained(lines, [(line[0], line[-1]) for line in lines])
        rows = np.concatenate(lines).astype(np.int64)
        if unused := len(vertices) - len(np.unique(rows)):
            self._notes.append(f"Left out {counted(unused, 'point')} of '{self._name}' on no line.")
        values = self._values("vertices", len(vertices), ("segment", *AXES))
        frame = line_frame(np.split(vertices[rows], np.cumsum(list(map(len, lines)))[:-1]))
        return frame.join(values.iloc[rows].reset_index(drop=True))

    def _intervals(self) -> pd.DataFrame:
        vertices = self._vertices()
        middles = vertices[self._numbers("segments", 2, len(vertices))].mean(axis=1)
        return coordinate_frame(middles).join(self._values("segments", len(middles), AXES))

    def _listed_blocks(self) -> BlockModel:
        """Blocks that OMF's volume could not hold, and that were written as their centres."""
        assert self._grid
        table = _labelled(self._points())
        table = table.drop(columns=list(AXES[len(self._grid["size"]) :]))
        if "corner" in self._grid:
            return BlockModel(Blocks(**self._grid), table)
        grid = Blocks.at(parent_centres(table, len(self._grid["size"])), **self._grid)
        return BlockModel(grid, table.drop(columns=[*PARENT_CENTRE, "parent"], errors="ignore"))

    def _volume(self, fastest: str | None) -> BlockModel:
        widths, axes = self._tensors("uvw")
        count = [len(each) for each in widths]
        self._source.spend(cells := count[0] * count[1] * count[2], MAX_CELLS, "cell")
        self._leave_out([data for data in self._data if data["location"] != "cells"])
        # Another program may have moved or cut our grid, and kept its description.
        ours = self._grid and self._grid["count"] == count
        if ours and self._grid and np.allclose(self._grid["corner"], self._origin, rtol=0):
            values = self._values("cells", cells, (), typed=False)
            table = _omf_volumes.in_grid_order(values, count, fastest or self._fastest, self._notes)
            table = self._typed(table[table["volume"] > 0].copy())
            grid = Blocks(**self._grid)
            centres = coordinate_frame(grid.coordinates[table.index], table.index)
            return BlockModel(grid, _labelled(centres.join(table.drop(columns="z"))))
        values = self._values("cells", cells, GEOMETRY)
        table = _omf_volumes.in_grid_order(values, count, fastest, self._notes)
        return _omf_volumes.placed(table, self._origin, widths, axes, self._name)

    def _values(
        self, location: str, count: int, reserved: tuple[str, ...], typed: bool = True
    ) -> pd.DataFrame:
        """The data at one kind of place. A name that is `reserved` gets "other" before it."""
        own = [data for data in self._data if data["location"] == location]
        require_cells(count, len(own), f"'{self._name}'")
        plain = ("ScalarData", "MappedData", "StringData", "DateTimeData")
        self._leave_out([data for data in own if data["__class__"] not in plain])
        own = [data for data in own if data["__class__"] in plain]
        names = [str(data.get("name") or "unnamed") for data in own]
        if taken := [name for name in names if name in reserved]:
            self._notes.append(f"Put 'other' before its values {listed(taken)}.")
        names = numbered([f"other {name}" if name in taken else name for name in names])
        columns = {name: self._column(data, count) for name, data in zip(names, own, strict=True)}
        frame = pd.DataFrame(columns, pd.RangeIndex(count))
        return self._typed(frame) if typed else frame

    def _column(self, data: Entry, count: int) -> Any:
        values = self._source.array(data["array"], count)
        if len(values) != count:
            raise ValueError(f"'{data.get('name')}' has {len(values):,} values for {count:,}")
        if data["__class__"] != "MappedData":
            return values
        keys = [self._source.index[legend]["values"] for legend in data.get("legends", [])]
        named = [key for key in keys if self._source.index[key]["__class__"] == "StringArray"]
        if not named:
            return np.where(np.less(values, 0), np.nan, values)
        codes, names = pd.factorize(pd.Series(self._source.array(named[0], 0), dtype=str))
        return pd.Categorical.from_codes(np.r_[codes, -1][values], names)

    def _typed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Our own files give each column's type in its description."""
        for data in self._data:
            kind = str(data.get("description")).partition("orelab type: ")[2]
            if (name := data.get("name")) in frame and kind:
                with contextlib.suppress(TypeError, ValueError):
                    frame[name] = _as(frame[name], kind)
        return frame

    def _leave_out(self, data: list[Entry]) -> None:
        if data:
            names = listed((each.get("name") for each in data), 6)
            self._notes.append(f"Left out the values {names} of '{self._name}'.")


def _as(column: "pd.Series[Any]", kind: str) -> "pd.Series[Any]":
    if kind == "ordered":
        return column.cat.as_ordered()
    plain = column.astype(object) if column.dtype == "category" and kind != "category" else column
    # Older versions of pandas would turn a missing text into "nan".
    return plain.infer_objects() if kind == "str" else plain.astype(pd.api.types.pandas_dtype(kind))


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.set_index(LABEL).rename_axis(None) if LABEL in table else table
