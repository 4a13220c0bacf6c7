import subprocess
import sys

import meshio
import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.spatial.transform import Rotation

import orelab as ol

CORNERS = "v 0 0 0\nv 3 0 0\nv 0 4 0\nv 0 0 5\n"
OBJ = CORNERS + "f 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\n"
RELATIVE = "f -4 -2 -3\nf -4 -3 -1\nf -4 -1 -2\nf -3 -2 -1\n"
WEDGE = np.array([(512_345.678, 100), (512_375.678, 100), (512_345.678, 140.001)])
FAR = ol.Solid.from_sections({7_012_345.123: WEDGE, 7_012_395.456: WEDGE})


@pytest.mark.filterwarnings("ignore:overflow:RuntimeWarning")
@pytest.mark.parametrize("name", ["lode.obj", "lode.STL"])
def test_written_files_keep_mine_coordinates(tmp_path, name):
    ol.write_solid(FAR, path := tmp_path / name)
    again = ol.read_solid(path)
    np.testing.assert_allclose(again.vertices, FAR.vertices, rtol=0, atol=1e-9)
    assert again.volume == pytest.approx(30 * 40.001 / 2 * 50.333)
    theirs = meshio.read(path, name[-3:].lower())
    a, b, c = (theirs.points - theirs.points[0])[theirs.cells_dict["triangle"]].transpose(1, 0, 2)
    assert np.sum(a * np.cross(b, c)) / 6 == pytest.approx(FAR.volume)  # So its faces look out.


@pytest.mark.parametrize("binary", [False, True])
def test_stl_from_another_program(tmp_path, saved, binary):
    solid, path = ol.read_solid(saved(OBJ)), tmp_path / "lode.stl"
    meshio.write_points_cells(path, solid.vertices, {"triangle": solid.faces}, binary=binary)
    content = path.read_bytes()
    for variant in (content, b"solid" + content[5:] if binary else content.upper()):
        assert ol.read_solid(saved(variant, "no_ending")).volume == pytest.approx(10)
    with pytest.raises(ol.InputError, match="cut short"):
        ol.read_solid(saved(content[:-30]))


def test_binary_stl_in_mine_coordinates_is_rounded(tmp_path):
    path = tmp_path / "lode.stl"
    meshio.write_points_cells(path, FAR.vertices, {"triangle": FAR.faces}, binary=True)
    with pytest.warns(ol.DataWarning, match=r"steps of 0\.5"):
        assert ol.read_solid(path).bounds.y.tolist() == [7_012_345, 7_012_395.5]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (OBJ.replace("\n", "\r\n"), "utf-8-sig"),
        (OBJ.replace(" ", "\t").replace("\n", " # note\n  "), "utf-16"),
        ("# Жила\nmtllib absent.mtl\nusemtl ore\n" + OBJ, "cp1251"),
        (
            CORNERS
            + "vt 0 0\nvn 0 0 1\nf 1/1/1 3/1/1 2/1/1\nf 1//1 2//1 4//1\nf 1 4 3\nf 2 \\\n3 4",
            "ascii",
        ),
        (OBJ.replace("v 3 0 0", "v 3.0E+00 0 -0. 0.5 0.5 0.5"), "ascii"),
        (
            "v 0 0 0\nv 3 0 0\nv 3 2 0\nv 0 2 0\nv 1 1 5\n"
            "f 1 2 3 4\nf 1 2 5\nf 2 3 5\nf 3 4 5\nf 4 1 5",
            "ascii",
        ),
    ],
    ids=["Windows", "tabs and comments", "materials", "textures", "colours", "a quadrilateral"],
)
def test_forms_of_obj(saved, text, encoding):
    assert ol.read_solid(saved(text, "lode.obj", encoding)).volume == pytest.approx(10)


def test_objects_with_relative_numbers(saved):
    second = "v 9 0 0\nv 15 0 0\nv 9 4 0\nv 9 0 5\n"
    with pytest.warns(ol.DataWarning, match="2 objects"):
        solid = ol.read_solid(saved(f"o a\n{CORNERS}{RELATIVE}o b\n{second}{RELATIVE}"))
    assert solid.volume == pytest.approx(30)


def test_an_open_surface_is_read_with_a_warning(saved):
    with pytest.warns(ol.DataWarning, match="3 open edges"):
        assert not ol.read_solid(saved(OBJ.replace("f 2 3 4\n", ""))).closed


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no triangles"),
        (CORNERS, "no triangles"),
        ("x,y,z\n1,2,3\n", "no triangles"),
        (b"\x89PNG" + bytes(range(256)), "no triangles"),
        (OBJ.replace("3 0 0", "3,5 0 0"), "line 2: 'v 3,5 0 0'"),
        (OBJ.replace("3 0 0", "3 0"), "line 2"),
        (OBJ.replace("3 0 0", "nan 0 0"), "line 2"),
        (OBJ.replace("3 0 0", "1e999 0 0"), "infinite"),
        (OBJ.replace("f 2 3 4", "f 2 3 5"), "line 8.*from 1 to 4"),
        (OBJ.replace("f 2 3 4", "f 0 1 2"), "line 8"),
        (OBJ[:-3], "line 8"),
    ],
)
def test_bad_files(saved, content, message):
    with pytest.raises(ol.InputError, match=f"lode.obj.*{message}"):
        ol.read_solid(saved(content, "lode.obj"))


def test_bad_places_to_write(tmp_path):
    for path, message in [("lode.dwg", "must end in"), ("absent/lode.obj", "Cannot write")]:
        with pytest.raises(ol.InputError, match=message):
            ol.write_solid(FAR, tmp_path / path)
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_trimesh_is_not_imported_until_needed():
    code = "import sys, orelab; sys.exit('trimesh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


FACES = {
    "a U": ([(0, 0), (30, 0), (30, 30), (20, 30), (20, 10), (10, 10), (10, 30), (0, 30)], 700),
    "a dart": ([(0, 0), (20, 10), (40, 0), (20, 40)], 600),
    "corners in a line": (
        [
            (0, 0),
            (10, 0),
            (20, 0),
            (30, 0),
            (30, 10),
            (20, 10),
            (10, 10),
            (10, 20),
            (0, 20),
            (0, 7),
        ],
        400,
    ),
    "a triangle with four corners": ([(0, 0), (10, 0), (20, 0), (0, 10)], 100),
    "a corner twice": ([(0, 0), (20, 10), (20, 10), (40, 0), (20, 40)], 600),
    "a slit to a hole": (
        [
            (0, 0),
            (30, 0),
            (30, 30),
            (0, 30),
            (0, 0),
            (10, 10),
            (10, 20),
            (20, 20),
            (20, 10),
            (10, 10),
        ],
        800,
    ),
}


@pytest.mark.parametrize("name", FACES)
@pytest.mark.parametrize("angles", [(0, 0, 0), (90, 0, 0), (0, 90, 0), (20, 70, 150)])
def test_a_prism_on_any_face_has_no_problems(saved, name, angles):
    (ring, area), turn = FACES[name], Rotation.from_euler("xyz", angles, degrees=True)
    count, sides = len(ring), list(zip(ring, [*ring[1:], ring[0]], strict=True))
    places = turn.apply([(x, y, z) for z in (0, 10) for x, y in ring]) + np.array(
        [512_000, 7_012_000, 0]
    )
    walls = [
        (n, (n + 1) % count, (n + 1) % count + count, n + count)
        for n, (start, end) in enumerate(sides)
        if (end, start) not in sides
    ]
    for first in range(count):
        cap = np.roll(np.arange(count), first)
        lines = [f"v {x:.4f} {y:.4f} {z:.4f}" for x, y, z in places]
        lines += [f"f {' '.join(str(n + 1) for n in face)}" for face in [cap, cap + count, *walls]]
        solid = ol.read_solid(saved("\n".join(lines), "prism.obj"))
        assert solid.problems.empty and solid.volume == pytest.approx(10 * area, rel=1e-4)
        probe = turn.apply([(15, 15, 5)]) + np.array([512_000, 7_012_000, 0])
        inside = solid.contains(pd.DataFrame(probe, columns=[*"xyz"]))
        assert inside.item() == shapely.Polygon(ring).contains(shapely.Point(15, 15))
