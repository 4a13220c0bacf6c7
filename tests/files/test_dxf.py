"""ezdxf draws what we read, and reads what we write by hand."""

import subprocess
import sys

import ezdxf
import numpy as np
import pandas as pd
import pytest
from ezdxf.render import forms

import orelab as ol
from orelab.files import read_layers, write_layers
from support.holes import drilled

UTM = np.array([512_345.678, 7_012_345.123, 250.5])
SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]


@pytest.fixture
def drawn(tmp_path):
    """Gives an empty drawing's model space, and a function that saves it."""
    document = ezdxf.new("R2000")

    def save(form="asc"):
        document.saveas(path := tmp_path / "drawing", fmt=form)
        return path

    return document.modelspace(), save


def box(east=0):
    return forms.cube(center=False).scale(2, 3, 4).translate(*(UTM + np.array([east, 0, 0])))


def on(layer):
    return {"dxfattribs": {"layer": layer}}


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("render", ["render_3dfaces", "render_polyface", "render_mesh"])
def test_a_box_of_quadrilaterals_in_each_kind_of_mesh(drawn, render, form):
    space, save = drawn
    getattr(box(), render)(space)
    solid = ol.read_solid(save(form))
    assert solid.volume == pytest.approx(24) and len(solid.faces) == 12
    np.testing.assert_allclose(solid.bounds.loc["low"], UTM, rtol=0, atol=1e-8)


def test_a_bare_drawing_with_padded_lines_and_a_code_page(saved):
    """It has no tables, and its one face has no fourth corner."""
    tags = "0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1251 0 ENDSEC 0 SECTION 2 ENTITIES 0 3DFACE "
    tags += "8 Рельеф 10 0 20 0 30 5 11 30 21 0 31 5 12 0 22 40 32 5 0 ENDSEC 0 EOF"
    path = saved("".join(f" {tag} \r\n" for tag in tags.split()), "a.dxf", "cp1251")
    assert ol.read_surface(path, "Рельеф").area == 600


def test_a_polygon_mesh_may_close_on_itself(drawn):
    space, save = drawn
    mesh = space.add_polymesh((4, 3))
    for m, (x, y) in enumerate(SQUARE):
        for n, place in enumerate([(5, 5, -3), (x, y, 0), (5, 5, 6)]):
            mesh.set_mesh_vertex((m, n), place)
    assert len(ol.read_surface(save()).faces) == 6
    mesh.close(m_close=True)
    assert ol.read_solid(save()).volume == pytest.approx(100 * 9 / 3)


def test_layers_are_never_merged_unasked(drawn):
    space, save = drawn
    box().render_3dfaces(space, **on("Lode"))
    box(10).scale(1, 1, 2).render_mesh(space, **on("Жила"))
    space.add_line((0, 0, 0), (5, 5, 5), **on("Lode"))
    with pytest.raises(ol.InputError, match=r"2 layers: .*'Lode'.*layer="):
        ol.read_solid(path := save())
    with pytest.raises(ol.InputError, match=r"no layer 'halo'.*'Lode'"):
        ol.read_solid(path, "halo")
    assert ol.read_solid(path, "Жила").volume == pytest.approx(48)
    with pytest.warns(ol.DataWarning, match="Left out its lines on 'Lode'"):
        assert ol.read_solid(path, ["LODE", "Жила"]).volume == pytest.approx(72)
    layers = read_layers(path)
    assert set(layers) == {"Lode", "Жила", "Lode (lines)"}
    assert layers["Lode"].volume == pytest.approx(24)


def test_what_is_not_read_is_counted(drawn):
    space, save = drawn
    box().render_3dfaces(space)
    space.add_text("lode"), space.add_text("halo")
    space.add_3dsolid().sat = ["400 0 1 0"]
    space.add_blockref("absent", (0, 0))
    space.doc.layout().add_line((0, 0), (1, 1))
    with pytest.warns(
        ol.DataWarning, match=r"2 TEXT, 1 3DSOLID, 1 INSERT.*mesh.*1 object in paper"
    ):
        ol.read_solid(save())


def test_nested_and_repeated_inserts(drawn):
    space, save = drawn
    forms.cube(center=False).render_3dfaces(space.doc.blocks.new("cube", base_point=(1, 0, 0)))
    space.doc.blocks.new("tall").add_blockref("cube", (0, 0, 0), {"zscale": 5})
    turned = {"rotation": 90, "xscale": 2, "layer": "stopes"}
    space.add_blockref("tall", (100, 200, 300), turned).grid((1, 3), (0, 10))
    solid = ol.read_solid(save(), "stopes")
    assert solid.volume == pytest.approx(3 * 2 * 5)
    np.testing.assert_allclose(solid.bounds, [[99, 198, 300], [100, 220, 305]])


def test_inserts_that_would_fill_the_memory(drawn):
    space, save = drawn
    forms.cube().render_3dfaces(block := space.doc.blocks.new("cube"))
    insert = space.add_blockref("cube", (0, 0, 0)).grid((30_000, 30_000), (1, 1))
    with pytest.raises(ol.InputError, match="the limit is"):
        ol.read_solid(save())
    insert.grid((1, 1))
    block.add_blockref("cube", (0, 0, 0))
    with pytest.raises(ol.InputError, match="contains itself"):
        ol.read_solid(save())


def test_flat_polylines_have_an_elevation_a_plane_and_arcs(drawn):
    space, save = drawn
    rounded = [(0, 0, 0), (20, 0, 1), (20, 10, 0), (0, 10, 0)]  # Its east end is a half circle.
    space.add_lwpolyline(rounded, "xyb", close=True, dxfattribs={"elevation": 70, "layer": "a"})
    mirrored = {"elevation": (0, 0, 70), "extrusion": (0, 0, -1), "layer": "b"}
    space.add_polyline2d(rounded, "xyb", close=True, dxfattribs=mirrored)
    upright = {"elevation": 5, "extrusion": (0, -1, 0), "layer": "c"}
    space.add_lwpolyline(rounded, "xyb", close=True, dxfattribs=upright)
    strings = ol.read_strings(path := save()).groupby("string")[["x", "y", "z"]]
    np.testing.assert_allclose(strings.min(), [[0, 0, 70], [-25, 0, -70], [0, -5, 0]], atol=1e-3)
    np.testing.assert_allclose(strings.max(), [[25, 10, 70], [0, 10, -70], [25, -5, 10]], atol=1e-3)
    area = pytest.approx(200 + np.pi * 25 / 2, rel=1e-4)
    assert ol.read_outlines(path, layer=["a", "b"]).area.to_dict() == {"a": area, "b": area}
    assert ol.read_outlines(path, layer="c", plane="xz").area["c"] == area


def test_curves_joined_lines_and_holes_as_outlines(drawn):
    space, save = drawn
    space.add_circle((50, 0, 0), 10, **on("circle"))
    space.add_ellipse((90, 0, 0), (10, 0, 0), 0.5, **on("ellipse"))
    space.add_arc((0, 50), 10, 270, 90, **on("half"))
    space.add_line((0, 40), (0, 60), **on("half"))
    space.add_open_spline([(0, 0), (3, 6), (6, 0)], degree=2, **on("parabola"))
    space.add_line((0, 0), (6, 0), **on("parabola"))
    space.add_polyline3d([(x, y, 0) for x, y in SQUARE], close=True, **on("stope"))
    space.add_lwpolyline([(2, 2), (4, 2), (4, 4), (2, 4)], close=True, **on("stope"))
    space.add_line((0, 0), (-5, -5), **on("drive"))
    with pytest.warns(ol.DataWarning, match=r"1 open line, on 'drive'.*1 hole"):
        areas = ol.read_outlines(save()).area.to_dict()
    exact = {"circle": 100 * np.pi, "ellipse": 50 * np.pi, "half": 50 * np.pi}
    assert areas == pytest.approx(exact | {"parabola": 12, "stope": 96}, rel=3e-4)


def test_triangles_follow_a_long_crest(drawn):
    """Joined as they stand, the two toes would be nearer each other than the crest's ends are."""
    space, save = drawn
    space.add_polyline3d([(0, 0, 110), (100, 0, 110)], **on("crest"))
    space.add_point((50, 8, 100), **on("toe")), space.add_point((50, -8, 100), **on("toe"))
    with pytest.raises(ol.InputError, match="A list of names"):
        ol.read_surface(path := save())
    with pytest.warns(ol.DataWarning, match="made from 1 line"):
        ground = ol.read_surface(path, ["crest", "toe"])
    places = pd.DataFrame({"x": 50, "y": [0, 4]})
    assert ground.elevation(places).tolist() == pytest.approx([110, 105])


def test_contours_that_cross_or_lack_an_elevation(drawn):
    space, save = drawn
    space.add_lwpolyline([(0, 0), (100, 3)], dxfattribs={"elevation": 500})
    space.add_lwpolyline([(31, -20), (37, 50)], dxfattribs={"elevation": 510})
    space.add_lwpolyline([(-10, -30), (110, -30)])
    with pytest.warns(ol.DataWarning, match=r"cut across the lines.* near \(3.*2 points at z = 0"):
        ol.read_surface(save())


def test_the_wrong_kind_of_shape(drawn):
    space, save = drawn
    with pytest.raises(ol.InputError, match="drawing: It holds no triangles"):
        ol.read_solid(save())
    box().render_3dfaces(space)
    with pytest.raises(ol.InputError, match=r"closed solid.*read_solid"):
        ol.read_surface(save())
    with pytest.raises(
        ol.InputError, match=r"no lines. It has triangles on '0'. Use ol.read_solid"
    ):
        ol.read_strings(save())
    space.delete_entity(space[0])
    with pytest.warns(ol.DataWarning, match=r"4 open edges.*read_surface"):
        assert not ol.read_solid(save()).closed
    space.delete_entity(space[0])
    forms.cube().scale(9, 9, 9).render_3dfaces(space, **on("leaky"))
    space.delete_entity(space.query("3DFACE[layer=='leaky']")[2])
    with pytest.warns(ol.DataWarning, match="'leaky' looks like a solid"):
        read_layers(save())


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_drawing_that_is_cut_short(drawn, saved, form):
    space, save = drawn
    box().render_3dfaces(space)
    content = save(form).read_bytes()
    for end in (40, content.index(b"ENTITIES") + 700, content.rindex(b"3DFACE") - 3):
        with pytest.raises(ol.InputError, match="cut short"):
            ol.read_solid(saved(content[:end]))


def test_ezdxf_reads_what_is_written(tmp_path):
    wedge = np.array([(0, 0), (30, 0), (0, 40.001)]) + UTM[[0, 2]]
    lode = ol.Solid.from_sections({UTM[1]: wedge, UTM[1] + 50: wedge})
    ground = ol.Surface.from_grid([0, 10], [0, 10], [[1, 2], [3, 4]])
    places = np.array([(0, 0, 0), (9, 0, 0), (9, 9, 1), (0, 0, 0), (5, 5, 5), (6, 6, 6)]) + UTM
    strings = pd.DataFrame(places, columns=[*"xyz"]).assign(segment=[1, 1, 1, 1, 2, 2])
    layers = {"Жила": lode, "ground": ground, "pit": strings, "pegs": strings[[*"xyz"]]}
    write_layers(layers, path := tmp_path / "mine.dxf")
    document = ezdxf.readfile(path)
    audit, by_layer = document.audit(), document.modelspace().groupby("layer")
    assert (
        not audit.errors
        and not audit.fixes
        and set(by_layer) < {n.dxf.name for n in document.layers}
    )
    faces = by_layer[r"\U+0416\U+0438\U+043B\U+0430"]
    a, b, c = (np.array([face[n].xyz for face in faces]) - UTM for n in range(3))
    assert np.sum(a * np.cross(b, c)) / 6 == pytest.approx(30 * 40.001 / 2 * 50, rel=1e-9)
    assert [(len(line), line.is_closed) for line in by_layer["pit"]] == [(3, True), (2, False)]
    assert [point.dxf.location.xyz for point in by_layer["pegs"]] == list(map(tuple, places))
    again = read_layers(path)
    assert (
        np.array_equal(again["Жила"].vertices, lode.vertices)
        and again["ground"].area == ground.area
    )
    pd.testing.assert_frame_equal(again["pit"][strings.columns], strings)


def test_what_dxf_cannot_hold_is_told(tmp_path):
    pegs = pd.DataFrame({"x": [1], "y": [2], "z": [3]})
    path = tmp_path / "mine.dxf"
    with pytest.warns(ol.DataWarning, match="Renamed 2 layers"):
        write_layers({"a_b": pegs, "A/B": pegs, "c\n0": pegs}, path)
    assert list(read_layers(path)) == ["a_b", "A_B_2", "c_0"]
    with pytest.warns(ol.DataWarning, match="'au' of 'mine' are left out"):
        write_layers(pegs.assign(au=1), path)
    with pytest.warns(ol.DataWarning, match="paths of the holes"):
        write_layers(drilled([("A", 0, 10, 1.5)]), path)
    assert ol.read_strings(path).z.tolist() == [100, 95, 90]


@pytest.mark.slow
def test_ezdxf_is_not_imported_until_needed():
    code = "import sys, orelab; sys.exit('ezdxf' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
