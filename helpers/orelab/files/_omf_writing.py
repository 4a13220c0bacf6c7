"""Solids, surfaces, lines, points, drillholes and block models as the elements of an OMF file."""

import colorsys
import json
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np
import pandas as pd

from orelab.core.arrays import Array, Integers
from orelab.core.errors import InputError, counted, listed, warn
from orelab.files._block_columns import ANGLES, LABEL, PARENT_CENTRE, PER_AXIS, is_ours
from orelab.files._omf import BLOCK_MODEL, MAX_CELLS, Target
from orelab.files._rings import numbered
from orelab.geometry.block_model import BlockModel
from orelab.geometry.coordinates import AXES, SIZES, in_space
from orelab.geometry.triangulations import Triangulation

_ORIGIN = [0.0, 0.0, 0.0]  # Some readers ignore any other, and doubles need none.


def write_omf(layers: Mapping[str, Any], title: str, fastest: str, stream: BinaryIO) -> None:
    """Frames have been checked: they have places, and the rows of a `segment` are together."""
    project = _Project(Target(stream))
    for name, layer in layers.items():
        if isinstance(layer, Triangulation):
            project.mesh(name, layer)
        elif isinstance(layer, BlockModel):
            project.blocks(name, layer, fastest)
        elif not isinstance(layer, pd.DataFrame):
            project.intervals(name, layer)
        elif "segment" in layer:
            project.lines(name, layer)
        else:
            project.points(name, layer[list(AXES)].to_numpy(), layer.drop(columns=list(AXES)))
    project.target.finish(title, project.elements)


def _colour(number: int) -> list[int]:
    """Steps of the golden angle keep neighbours apart, however many there are."""
    return [round(255 * part) for part in colorsys.hsv_to_rgb(number * 0.382 % 1, 0.55, 0.85)]


class _Project:
    def __init__(self, target: Target) -> None:
        self.target, self.elements = target, list[str]()

    def mesh(self, name: str, mesh: Triangulation) -> None:
        triangles = self.target.array("Int3Array", mesh.faces)
        geometry = self._geometry("Surface", mesh.vertices, triangles=triangles)
        self._element("Surface", name, geometry, [], subtype="surface", textures=[])

    def points(self, name: str, places: Array, values: pd.DataFrame, about: str = "") -> None:
        geometry, data = self._geometry("PointSet", places), self._data(values, "vertices")
        self._element("PointSet", name, geometry, data, about, subtype="point", textures=[])

    def lines(self, name: str, frame: pd.DataFrame) -> None:
        segment = pd.factorize(frame["segment"])[0]
        starts = np.flatnonzero(np.diff(segment) == 0)
        alone = np.flatnonzero(np.bincount(segment)[segment] == 1)  # Each is joined to itself.
        pairs = np.r_[np.c_[starts, starts + 1], np.c_[alone, alone]]
        data = self._data(frame.drop(columns=["segment", *AXES]), "vertices")
        self._line_set(name, frame[list(AXES)].to_numpy(), pairs[pairs[:, 0].argsort()], data)

    def intervals(self, name: str, holes: Any) -> None:
        table = holes.intervals
        ends = [holes.locate(table["hole"], table[depth]) for depth in ("depth_from", "depth_to")]
        places = np.stack(ends, axis=1).reshape(-1, 3)
        data = self._data(table.drop(columns=list(AXES), errors="ignore"), "segments")
        self._line_set(name, places, np.arange(len(places)).reshape(-1, 2), data, "borehole")

    def blocks(self, name: str, blocks: BlockModel, fastest: str) -> None:
        grid, table = blocks.grid, _block_table(blocks)
        known = {key: getattr(grid, key) for key in (*PER_AXIS, *ANGLES)} | {"fastest": fastest}
        about = BLOCK_MODEL + json.dumps({k: v for k, v in known.items() if v is not None})
        if obstacle := _obstacle(blocks):
            warn(
                f"OMF 1 cannot hold {obstacle}, so '{name}' is written as a point at the centre of "
                f"each of its {counted(len(blocks), 'row')}, with their sizes and values. "
                "ol.BlockModel.read rebuilds it, but other programs will show points. For them, "
                f"write it as CSV{', or add its .reblock()' * blocks.has_sub_blocks}.",
                "blocks written as points",
                len(blocks),
            )
            self.points(name, in_space(blocks.coordinates), table, about)
            return
        assert grid.corner and grid.count
        rows = np.full(len(grid), -1)
        rows[grid.holding(blocks.coordinates)] = np.arange(len(blocks))
        rows = rows if fastest == "x" else rows.reshape(grid.count[::-1]).T.ravel()
        # Programs differ on that order. Cells coloured by their z show whether it was understood.
        table = table.assign(z=blocks.coordinates[:, 2])
        fields: dict[str, Any] = {"origin": list(map(float, grid.corner))}
        for axis, vector, side, count in zip("uvw", grid.axes, grid.size, grid.count, strict=True):
            fields |= {f"axis_{axis}": vector.tolist(), f"tensor_{axis}": [float(side)] * count}
        data = self._data(table.drop(columns=list(SIZES)), "cells", rows)
        geometry = self.target.add("VolumeGridGeometry", **fields)
        self._element("Volume", name, geometry, data, about, subtype="volume")

    def _line_set(
        self, name: str, places: Array, pairs: Integers, data: list[str], subtype: str = "line"
    ) -> None:
        geometry = self._geometry("LineSet", places, segments=self.target.array("Int2Array", pairs))
        self._element("LineSet", name, geometry, data, subtype=subtype)

    def _geometry(self, kind: str, places: Array, **fields: str) -> str:
        vertices = self.target.array("Vector3Array", places.astype(np.float64))
        return self.target.add(f"{kind}Geometry", origin=_ORIGIN, vertices=vertices, **fields)

    def _element(
        self, kind: str, name: str, geometry: str, data: list[str], about: str = "", **fields: Any
    ) -> None:
        fields |= {"name": name, "description": about, "color": _colour(len(self.elements))}
        self.elements.append(
            self.target.add(f"{kind}Element", geometry=geometry, data=data, **fields)
        )

    def _data(self, table: pd.DataFrame, location: str, rows: Integers | None = None) -> list[str]:
        """`rows` gives the row for each place, or -1 for a place that has none."""
        names = numbered([str(name) for name in table.columns])
        return [
            self._column(name, column, location, rows)
            for name, (_, column) in zip(names, table.items(), strict=True)
        ]

    def _column(
        self, name: str, column: "pd.Series[Any]", location: str, rows: Integers | None
    ) -> str:
        add, kind = self.target.add, "ordered" if getattr(column.dtype, "ordered", 0) else None
        fields: dict[str, Any] = {"name": name, "location": location}
        fields["description"] = f"orelab type: {kind or column.dtype}"
        if column.dtype.kind in "biuf":
            whole = column.dtype.kind != "f" and not column.hasnans
            values = column.to_numpy(np.int64) if whole else column.to_numpy(float, na_value=np.nan)
            if rows is not None:
                values = values[rows] if rows.min() >= 0 else np.r_[values, np.nan][rows]
            return add("ScalarData", array=self.target.array("ScalarArray", values), **fields)
        coded = column.astype("category").cat
        texts = [str(category) for category in coded.categories] or [""]
        codes = coded.codes.to_numpy() if rows is None else np.r_[coded.codes, -1][rows]
        keys = {"StringArray": texts, "ColorArray": list(map(_colour, range(len(texts))))}
        legends = [
            add("Legend", name=name, description="", values=add(form, array=key))
            for form, key in keys.items()
        ]
        array = self.target.array("ScalarArray", codes)
        return add("MappedData", array=array, legends=legends, **fields)


def _obstacle(blocks: BlockModel) -> str | None:
    """Why these blocks cannot be a volume."""
    reasons = {
        "sub-blocks": blocks.has_sub_blocks,
        "blocks in 2D": blocks.dimension == 2,
        "blocks that form no grid": not blocks.grid.count,
        f"a grid of over {MAX_CELLS:,} cells here": len(blocks.grid) > MAX_CELLS,
    }
    return next((reason for reason, holds in reasons.items() if holds), None)


def _block_table(blocks: BlockModel) -> pd.DataFrame:
    """All that the centres and the grid do not say."""
    table = blocks.table.drop(columns=list(AXES), errors="ignore")
    if taken := [name for name in table.columns if is_ours(str(name))]:
        raise InputError(f"The file needs the name {listed(taken)} itself. Rename that column.")
    labels = blocks.index.to_flat_index()
    usual = np.arange(len(blocks)) if _obstacle(blocks) else table["parent"].to_numpy()
    if not labels.equals(pd.Index(usual)):
        table[LABEL] = labels
    if blocks.grid.count:
        return table.drop(columns="parent")
    parents, numbers = blocks.parents()
    return table.assign(**dict(zip(PARENT_CENTRE, parents.coordinates[numbers].T, strict=False)))
