"""PLY, ESRI grids and tables of points, and the formats that are refused."""

import io
import struct
import zipfile

import meshio
import numpy as np
import pandas as pd
import pytest
import trimesh

import orelab as ol

WEDGE = np.array([(512_345.678, 100), (512_375.678, 100), (512_345.678, 140)])
LODE = ol.Solid.from_sections({7_012_345.123: WEDGE, 7_012_395.123: WEDGE})
PYRAMID = [(0, 0, 0), (3, 0, 0), (3, 2, 0), (0, 2, 0), (1, 1, 5)]
FACES = [(0, 1, 4), (0, 1, 2, 3), (1, 2, 4), (2, 3, 4), (3, 0, 4)]
HEADER = (
    "ply\nformat {} 1.0\ncomment by hand\nelement vertex 5\nproperty float x\nproperty float y\n"
    "property float z\nproperty uchar red\nelement face 5\nproperty list uchar int vertex_index\n"
    "property short flag\nend_header\n"
)
PLY = HEADER.format("ascii") + "".join(
    " ".join(map(str, row)) + "\n"
    for row in [*((*place, 255) for place in PYRAMID), *((len(f), *f, 7) for f in FACES)]
)
BIG_ENDIAN = HEADER.format("binary_big_endian").encode() + b"".join(
    [struct.pack(">3fB", *place, 255) for place in PYRAMID]
    + [struct.pack(f">B{len(face)}ih", len(face), *face, 7) for face in FACES]
)
# The plane z = x − 500 + 10 (y − 800), at the centres of cells of 2 m.
VALUES = "51 53 55\n31 33 35\n11 13 15\n"
GRID = f"ncols 3\nnrows 3\nxllcorner 500\nyllcorner 800\ncellsize 2\nNODATA_value -99\n{VALUES}"
PLACES = pd.DataFrame({"x": [501, 504.5], "y": [805, 801.5]})


@pytest.mark.parametrize("content", [PLY, PLY.replace("\n", "\r\n"), BIG_ENDIAN], ids=[*"abc"])
def test_ply_with_faces_of_two_kinds(saved, content):
    assert ol.read_solid(saved(content)).volume == pytest.approx(10)


@pytest.mark.parametrize("binary", [False, True])
def test_ply_from_another_program(tmp_path, binary):
    path, cells = tmp_path / "lode.ply", {"triangle": LODE.faces.astype(np.int32)}
    meshio.write_points_cells(path, LODE.vertices, cells, binary=binary)
    assert np.array_equal(ol.read_solid(path).vertices, LODE.vertices)
    meshio.write_points_cells(path, LODE.vertices.astype(np.float32), cells, binary=binary)
    with pytest.warns(ol.DataWarning, match=r"'float' has rounded.*steps of 0\.5"):
        ol.read_solid(path)


@pytest.mark.parametrize("written", ["{:.8f}".format, "{:.2f}".format, "{:.9g}".format, str])
def test_text_ply_of_floats_warns_only_if_its_digits_are_lost(saved, written):
    ball = trimesh.creation.icosphere(1, 50).apply_translation([512_000.123, 3_234_000.456, 1000])
    header = ball.export(file_type="ply", encoding="ascii").decode().partition("end_header")[0]
    assert "float x" in header

    def read(vertices):
        rows = [" ".join(map(written, row)) for row in vertices]
        rows += [f"3 {a} {b} {c}" for a, b, c in ball.faces]
        return ol.read_solid(saved("\n".join([f"{header}end_header", *rows]).encode(), "ball.ply"))

    assert read(np.array(ball.vertices)).volume == pytest.approx(ball.volume, rel=1e-3)
    with pytest.warns(ol.DataWarning, match=r"steps of 0\.25"):
        read(np.array(ball.vertices, np.float32))


def test_written_ply_keeps_mine_coordinates(tmp_path):
    ol.write_solid(LODE, path := tmp_path / "lode.ply")
    theirs = trimesh.load(path, process=False)
    assert np.array_equal(theirs.vertices, LODE.vertices) and np.array_equal(
        theirs.faces, LODE.faces
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (PLY[:60], "header has no end"),
        (PLY[:-8], "cut short"),
        (BIG_ENDIAN[:-8], "cut short"),
        (PLY + "3 0 1 2 7\n", "more numbers"),
        (PLY.replace("vertex 5", "vertex 4000000000000"), "promises 4,000,000,000,000"),
        (PLY.replace("4 0 1 2 3", "4000000000000 0 1 2 3"), "damaged"),
        (PLY.replace("3 3 0 4", "3 3 0 5"), "from 0 to 4"),
        (PLY.replace("1 1 5", "1 1 nan"), "not a number"),
        (PLY.replace("1 1 5", "1 1 5,5"), "5,5"),
    ],
    ids=lambda value: value if len(value) < 40 else "",
)
def test_bad_ply(saved, content, message):
    with pytest.raises(ol.InputError, match=f"lode.ply: .*{message}"):
        ol.read_solid(saved(content, "lode.ply"))


@pytest.mark.parametrize("ending", ["dxf", "omf", "ply", "obj", "stl"])
def test_a_surface_comes_back_from_each_format(tmp_path, saved, ending):
    ol.write_solid(ol.read_surface(saved(GRID)), path := tmp_path / f"ground.{ending}")
    ground = ol.read_surface(path.rename(tmp_path / "ground.txt"))
    assert ground.elevation(PLACES).tolist() == pytest.approx([51, 19.5])


def test_objects_of_obj_by_name(saved):
    corners = "v {0} 0 0\nv {1} 0 0\nv {0} 4 0\nv {0} 0 5\n"
    corners += "f -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n"
    path = saved(f"g Main Lode\n{corners.format(0, 3)}g Splay\n{corners.format(9, 15)}")
    assert ol.read_solid(path, "Splay").volume == pytest.approx(20)
    assert list(ol.files.read_layers(path)) == ["Main Lode", "Splay"]


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.upper().replace("\n", "\r\n").replace(" ", "\t"),
        GRID.replace("corner 500", "center 501").replace("corner 800", "center 801"),
        GRID.replace(VALUES, "51 53\n55 31\n33 35\n11 13\n15"),
        GRID.replace("NODATA_value -99\n", ""),
        "nrows 2\nncols 3\nxllcorner 500\nyllcorner 799\ndx 2\ndy 4\n51 53 55\n11 13 15",
    ],
    ids=["corner", "Windows", "centre", "wrapped", "no code", "oblong cells"],
)
def test_forms_of_grid(saved, text):
    ground = ol.read_surface(saved(text))
    assert ground.elevation(PLACES).tolist() == pytest.approx([51, 19.5])
    assert ground.bounds.to_numpy().tolist() == [[501, 801, 11], [505, 805, 55]]


@pytest.mark.parametrize(
    ("code", "value"),
    [("-99", "-99.0"), ("nan", "nan"), ("-3.4028235e+38", "-3.40282346639e+38"), ("0", "0")],
)
def test_a_cell_with_no_value_leaves_a_gap(saved, code, value):
    with pytest.warns(ol.DataWarning, match="no value in 1 cell"):
        ground = ol.read_surface(saved(GRID.replace("-99", code).replace("55", value)))
    found = ground.elevation(pd.DataFrame({"x": [504.5, 503.5], "y": [804.5, 803.5]}))
    assert found.tolist() == pytest.approx([np.nan, 38.5], nan_ok=True)


def test_what_is_assumed_of_a_grid(saved):
    with pytest.warns(ol.DataWarning, match="commas as decimal marks"):
        assert ol.read_surface(saved(GRID.replace("55", "55,5"))).bounds.z.high == 55.5
    with pytest.warns(ol.DataWarning, match=r"-9999. If that is a code"):
        ol.read_surface(saved(GRID.replace("55", "-9999")))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("11 13 15\n", "", "cut short.*3 rows of 3, and it has 6"),
        ("15\n", "15 17\n", "too many"),
        ("33", "3;3", "line 8, '3;3'"),
        ("ncols 3\nnrows 3", "ncols 300000\nnrows 300000", "the limit"),
        ("ncols 3", "ncols 2.5", "whole number"),
        ("cellsize 2", "cellsize 0", "cellsize"),
        ("yllcorner 800\n", "", "yllcorner"),
        ("500\nyllcorner 800\ncellsize 2", "121\nyllcorner -30\ncellsize 0.00027", "degrees"),
        ("31 33 35", "-99 -99 -99", "no surface"),
    ],
)
def test_bad_grids(saved, old, new, message):
    with pytest.raises(ol.InputError, match=f"ground.asc: .*{message}"):
        ol.read_surface(saved(GRID.replace(old, new), "ground.asc"))


POINTS = [(501, 801, 11), (505, 801, 15), (501, 805, 51), (505, 805, 55)]


@pytest.mark.parametrize(
    ("start", "row", "end", "note"),
    [
        ("Easting;Northing;RL\n", "{0};{1};{2}\n", "503;803;\n", "'rl' as z|1 row with a missing"),
        ("", "{0}.0 {1}.0 {2}.0\n", "", "no headings"),
        ("", "{0},{1},{2}\n", "", "no headings"),
        ("topo\n0, 0,0,0, 0,0,0\n", "1, {1}, {0}, {2}\n0, 0,0,0\n", "0, 0,0,0, END", "4 lines"),
    ],
)
def test_points_as_a_surface(saved, start, row, end, note):
    with pytest.warns(ol.DataWarning, match=note):
        ground = ol.read_surface(saved(start + "".join(row.format(*p) for p in POINTS) + end))
    assert ground.elevation(PLACES).tolist() == pytest.approx([51, 19.5])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("x,y,z\n0,0,1\n50,0,1\n90,0,1", "on one line"),
        ("x,y,cu\n0,0,1\n50,0,1\n0,50,1", "no column of elevations"),
    ],
)
def test_bad_tables_of_points(saved, content, message):
    with pytest.raises(ol.InputError, match=message):
        ol.read_surface(saved(content))


def test_shapes_are_sent_to_their_own_readers(saved):
    for reader in (ol.read_table, ol.read_solid, ol.BlockModel.read):
        with pytest.raises(ol.InputError, match=r"grid.*ol.read_surface"):
            reader(saved(GRID))


def omf_2():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("index.json.gz", b"")
    return content.getvalue()


# These are stand-ins: only the signatures are those of the real formats.
NUMBERS = np.arange(600.0).tobytes()
BOX = trimesh.creation.box()
FOREIGN = {
    "lode.str": (b"lode,1-Jan-24,,\n0, 0,0,0, 0,0,0\n" + NUMBERS, "Surpac.*as text or.*DXF"),
    "lode.dtm": (b"lode.str,\n" + NUMBERS, "Surpac.*DXF"),
    "text.dtm": (
        b"lode.str,\n0, 0,0,0, END\nOBJECT, 1,\nTRISOLATION, 1,\n1, 1, 2, 3",
        "Surpac.*DXF",
    ),
    "model.mdl": (NUMBERS, "Surpac block model.*CSV"),
    "LODETR.DM": (b"LODETR  " + NUMBERS, "Datamine.*DXF.*CSV"),
    "model.dmx": (NUMBERS, "Datamine.*DXF.*CSV"),
    "lode.00t": (NUMBERS, "Vulcan.*DXF"),
    "lode.msh": (b"%ARANZ-1.0\n\n[index]\n", "Leapfrog.*OBJ"),
    "lode.off": (BOX.export(file_type="off").encode(), "OFF mesh.*OBJ"),
    "lode.glb": (BOX.export(file_type="glb"), "glTF.*OBJ"),
    "lode.gltf": (BOX.export(file_type="gltf")["model.gltf"], "glTF.*OBJ"),
    "lode.vtk": (b"# vtk DataFile Version 5.1\nlode\nBINARY\n" + NUMBERS, "VTK.*OBJ"),
    "lode.vtu": (b'<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid">', "VTK.*OBJ"),
    "renamed.dxf": (b"AC1027\0\0" + NUMBERS, "DWG.*DXF"),
    "mine.omf": (omf_2(), "version 2.*version 1"),
    "dem.tif": (b"II*\0" + NUMBERS, "gdal_translate -of AAIGrid dem.tif"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_every_reader_gives_advice_on_a_format_that_it_cannot_read(saved, name):
    content, advice = FOREIGN[name]
    readers = [ol.read_solid, ol.read_surface, ol.read_strings, ol.read_outlines, ol.read_table]
    readers += [ol.read_samples, ol.BlockModel.read, ol.Drillholes.read, ol.files.read_layers]
    for reader in readers:
        with pytest.raises(ol.InputError, match=f"{name} is .*{advice}"):
            reader(saved(content, name))


def test_text_is_read_whatever_its_ending(saved):
    assert ol.read_table(saved("a,b\n1,2\n", "table.dm", "utf-16")).b.tolist() == [2]
