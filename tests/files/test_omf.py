"""VTK's own OMF reader reads what we write. Other programs' files are put together here by hand."""

import json
import struct
import uuid
import zlib

import numpy as np
import pandas as pd
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkCellCenters
from vtkmodules.vtkIOOMF import vtkOMFReader

import orelab as ol
from orelab.files import read_layers, write_layers
from support.block_models import GRIDS, sub_blocked
from support.holes import drilled

WEDGE = np.array([(512_345.678, 100), (512_375.678, 100), (512_345.678, 140)])
LODE = ol.Solid.from_sections({7_012_345.123: WEDGE, 7_012_395.123: WEDGE})
ASSAYS = [("A", 0, 4, 1.5), ("A", 4, 10, None), ("A", 10, 12, 0.25)]


def by_vtk(path, fastest="z"):
    reader = vtkOMFReader()
    reader.SetColumnMajorOrdering(fastest == "z")
    reader.SetFileName(str(path))
    reader.Update()
    found = reader.GetOutput()
    return {
        found.GetMetaData(n).Get(found.NAME()): found.GetPartition(n, 0)
        for n in range(found.GetNumberOfPartitionedDataSets())
    }


def centres(cells):
    finder = vtkCellCenters()
    finder.SetInputData(cells)
    finder.Update()
    return vtk_to_numpy(finder.GetOutput().GetPoints().GetData())


def made(kind, arrays=(), cells=None, origin=(0, 0, 0), **geometry):
    """The bytes of a file with one element. An array may be given already packed."""
    body, index = b"", {}

    def add(entry):
        index[key := str(uuid.uuid4())] = entry
        return key

    def array(values):
        nonlocal body
        packed = (
            values if isinstance(values, bytes) else zlib.compress(np.asarray(values).tobytes())
        )
        dtype = "<i8" if np.asarray(values).dtype.kind == "i" else "<f8"
        place = {"start": 60 + len(body), "length": len(packed), "dtype": dtype}
        body += packed
        return add({"array": place})

    shape = add({"__class__": kind, "origin": list(origin), **geometry})
    index[shape] |= {name: array(values) for name, values in dict(arrays).items()}
    data = [
        add({"__class__": "ScalarData", "name": name, "location": "cells", "array": array(values)})
        for name, values in (cells or {}).items()
    ]
    element = add({"name": "it", "geometry": shape, "data": data})
    project = uuid.UUID(add({"elements": [element], "origin": [1000, 2000, 0]}))
    header = struct.pack(
        "<4s32s16sQ", b"\x84\x83\x82\x81", b"OMF-v0.9.0", project.bytes, 60 + len(body)
    )
    return header + body + json.dumps(index).encode()


def volume(values, count=(6, 5, 4), **geometry):
    sides = {f"tensor_{axis}": [10.0] * n for axis, n in zip("uvw", count, strict=True)}
    return made("VolumeGridGeometry", cells={"au": values}, **sides | geometry)


@pytest.mark.parametrize("fastest", ["x", "z"])
def test_vtk_reads_each_kind_of_thing_from_one_file(tmp_path, fastest):
    holes = drilled(ASSAYS)
    grid = ol.Blocks((100, 200, 30), (10, 5, 2), (4, 3, 2), azimuth=30, dip=-10, rake=20)
    blocks = ol.BlockModel(grid).assign(code=lambda t: t.x + 3 * t.y + 7 * t.z)
    samples = pd.DataFrame({"x": [1, 2], "y": [3, 4], "z": [5, 6], "au": [0.5, 2.5]})
    layers = {"lode": LODE, "holes": holes, "model": blocks, "samples": samples}
    write_layers(layers, path := tmp_path / "mine.omf", fastest=fastest)
    theirs = by_vtk(path, fastest)
    assert list(theirs) == ["lode", "holes", "holes_traces", "model", "samples"]
    places = vtk_to_numpy(theirs["lode"].GetPoints().GetData()) - LODE.vertices[0]
    faces = vtk_to_numpy(theirs["lode"].GetPolys().GetConnectivityArray()).reshape(-1, 3)
    assert np.linalg.det(places[faces]).sum() / 6 == pytest.approx(30 * 40 / 2 * 50)
    assert centres(theirs["holes"])[:, 2].tolist() == [98, 93, 89]
    np.testing.assert_array_equal(theirs["holes"].cell_data["cu"], [1.5, np.nan, 0.25])
    code = centres(theirs["model"]) @ [1, 3, 7]  # VTK's places have only seven digits.
    np.testing.assert_allclose(theirs["model"].cell_data["code"], code, rtol=1e-6)
    assert theirs["samples"].point_data["au"].tolist() == [0.5, 2.5]

    ours = read_layers(path)
    pd.testing.assert_frame_equal(ours["model"].table, blocks.table)
    assert np.array_equal(ours["lode"].vertices, LODE.vertices)
    pd.testing.assert_frame_equal(ours["samples"], samples, check_dtype=False)
    assert ours["holes"][["hole", "z", "cu"]].dropna().to_numpy().tolist() == [
        ["A", 98, 1.5],
        ["A", 89, 0.25],
    ]


def test_strings_keep_their_numbers_and_descriptions(tmp_path, saved):
    rows = ["pit", "0, 0,0,0, 0,0,0", "7, 820, 500, 95, crest", "7, 830, 505, 95", "0, 0,0,0"]
    rows += ["8, 830, 505, 95", "8, 840, 500, 90", "0, 0,0,0, END"]
    strings = ol.read_strings(saved("\n".join(rows)))
    write_layers(strings, path := tmp_path / "pit.omf")
    pd.testing.assert_frame_equal(ol.read_strings(path), strings)


def with_every_type(blocks):
    rows = np.arange(len(blocks))
    return blocks.assign(
        au=np.where(rows % 5, rows / 7, np.nan),
        samples=rows,
        mined=rows % 2 == 0,
        rock=[[None, "001", "NA"][row % 3] for row in rows],
        rank=pd.Categorical.from_codes(rows % 2, ["measured", "inferred"], ordered=True),
    )


def test_a_volume_comes_back_with_its_gaps_and_types(tmp_path):
    blocks = with_every_type(ol.BlockModel(GRIDS["3D rotated"])[3:50:2])
    blocks.write(path := tmp_path / "model.omf")
    again = ol.BlockModel.read(path)
    assert repr(again.grid) == repr(blocks.grid)
    pd.testing.assert_frame_equal(again.table, blocks.table, check_index_type=False)
    assert np.isnan(by_vtk(path)["model"].cell_data["volume"]).sum() == 60 - len(blocks)


@pytest.mark.parametrize("regular", [True, False])
@pytest.mark.parametrize("name", GRIDS)
def test_sub_blocks_become_points_and_come_back(tmp_path, name, regular):
    blocks = with_every_type(sub_blocked(GRIDS[name]))
    if not regular:
        blocks = ol.BlockModel(blocks.grid.take(np.arange(len(blocks.grid))), blocks.table)
    with pytest.warns(ol.DataWarning, match=r"cannot hold sub-blocks.*reblock"):
        blocks.write(path := tmp_path / "model.omf")
    pd.testing.assert_frame_equal(
        ol.BlockModel.read(path).table, blocks.table, check_index_type=False
    )
    assert by_vtk(path)["model"].point_data["dx"].tolist() == blocks["dx"].tolist()


@pytest.mark.parametrize(("order", "fastest"), [("C", "z"), ("F", "x")])
def test_the_order_of_another_program_s_cells_is_judged(saved, order, fastest):
    i, j, k = np.indices((6, 5, 4)) * 10.0 + 5
    path = saved(volume((i + 2 * j + 3 * k).ravel(order), origin=(0, 0, 50)))
    with pytest.warns(ol.DataWarning, match=f"with {fastest} fastest, since"):
        table = ol.BlockModel.read(path).table
    np.testing.assert_allclose(table.au, table.x - 1000 + 2 * (table.y - 2000) + 3 * (table.z - 50))
    assert ol.BlockModel.read(path, fastest=fastest).table.equals(table)
    assert not ol.BlockModel.read(path, fastest={"x": "z", "z": "x"}[fastest]).table.equals(table)


def test_a_turned_volume_whose_levels_count_downwards(saved):
    axes = {"axis_u": [0.6, 0.8, 0], "axis_v": [-0.8, 0.6, 0], "axis_w": [0, 0, -1]}
    path = saved(volume(np.arange(4.0), (2, 1, 2), **axes))
    table = ol.BlockModel.read(path, fastest="z").table.sort_values("au")
    expected = [[999, 2007, -5], [999, 2007, -15], [1005, 2015, -5], [1005, 2015, -15]]
    np.testing.assert_allclose(table[[*"xyz"]], expected)


def test_a_gridded_surface_has_two_origins_and_its_own_axes(saved):
    grid = {"tensor_u": [10, 20], "tensor_v": [5], "axis_u": [0, 1, 0], "axis_v": [-1, 0, 0]}
    content = made("SurfaceGridGeometry", {"offset_w": np.arange(6.0)}, origin=(5, 0, 100), **grid)
    places = pd.DataFrame({"x": [1005, 1005, 1000], "y": [2010, 2030, 2000]})
    assert ol.read_surface(saved(content)).elevation(places).tolist() == pytest.approx(
        [101, 102, 103]
    )


def test_segments_in_any_order_make_one_outline(saved):
    corners = [(0.0, 0, 0), (4, 0, 0), (4, 3, 0), (0, 3, 0)]
    arrays = {"vertices": corners, "segments": [(2, 3), (1, 0), (0, 3), (1, 2)]}
    path = saved(made("LineSetGeometry", arrays))
    assert ol.read_outlines(path).area.to_dict() == {"it": 12}
    assert ol.read_strings(path).segment.tolist() == [1] * 5


CORNERS = np.eye(3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (volume(np.ones(120))[:30], "cut short"),
        (volume(np.ones(120))[:-9], "cut short"),
        (volume(np.ones(119)), "119 values for 120"),
        (volume(zlib.compress(bytes(10**7))), "more than the 120 numbers"),
        (volume(zlib.compress(bytes(960))[:-5]), "stops early"),
        (volume(np.ones(1), (1000, 1000, 1000)), "1,000,000,000 cells, and the limit"),
        (volume(np.ones(120), tensor_w=[5, 5, 5, 10]), "vary in size"),
        (volume(np.ones(120), axis_u=[1, 1, 0]), "right angles"),
        (volume(np.ones(120)).replace(b"v0.9.0", b"v3.1.0"), "version 'OMF-v3.1.0'"),
        (made("SurfaceGeometry", {"vertices": CORNERS, "triangles": [0, 1, -1]}), "that it lacks"),
        (made("SurfaceGeometry", {"vertices": CORNERS * np.nan}), "not a number"),
        (made("SurfaceGridGeometry", tensor_u=[1] * 9000, tensor_v=[1] * 9000), "the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_files(saved, content, message):
    with pytest.raises(ol.InputError, match=f"mine.omf: .*{message}"):
        read_layers(saved(content, "mine.omf"))


def test_a_volume_of_ours_that_another_program_has_moved(tmp_path, saved):
    ol.BlockModel(GRIDS["3D"]).write(path := tmp_path / "model.omf")
    moved = path.read_bytes().replace(b'"origin": [-20.0,', b'"origin": [480.0,')
    with pytest.warns(ol.DataWarning, match="order"):
        assert ol.BlockModel.read(saved(moved)).grid.corner == (480, -8, -5)


def test_several_volumes_need_a_name(tmp_path):
    blocks = ol.BlockModel(GRIDS["3D"])
    layers = {"old": blocks.assign(au=1), "new": blocks.assign(au=2), "lode": LODE}
    write_layers(layers, path := tmp_path / "mine.omf")
    with pytest.raises(ol.InputError, match=r"'old', 'new'. Choose"):
        ol.BlockModel.read(path)
    assert (ol.BlockModel.read(path, layer="new")["au"] == 2).all()
    with pytest.warns(ol.DataWarning, match="Left out its blocks on 'old', 'new'"):
        assert ol.read_solid(path).closed


@pytest.mark.parametrize(
    ("layers", "name", "message"),
    [
        ({}, "a.omf", "nothing to write"),
        ({"a": [1, 2]}, "a.omf", "'a' must be a solid"),
        ({1: LODE, "1": LODE}, "a.omf", "name of its own"),
        ({"a": pd.DataFrame({"x": [1], "y": [2]})}, "a.omf", "'z'"),
        ({"a": pd.DataFrame({"x": [1], "y": [2], "z": [np.nan]})}, "a.dxf", "in 1 row"),
        ({"a": LODE, "b": LODE}, "a.obj", "only one"),
        ({"a": ol.BlockModel(GRIDS["3D"])}, "a.dxf", "is a block model"),
        ({"a": LODE, "b": ol.BlockModel(GRIDS["3D"]).assign(block_label=1)}, "a.omf", "Rename"),
    ],
)
def test_a_refusal_leaves_the_old_file(saved, layers, name, message):
    with pytest.raises(ol.InputError, match=message):
        write_layers(layers, path := saved("old", name))
    assert [file.read_text() for file in path.parent.iterdir()] == ["old"]
