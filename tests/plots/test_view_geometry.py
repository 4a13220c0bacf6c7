"""The still picture of a 3D view, against places and areas that are worked out by hand."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import orelab as ol
from orelab.plots.view import still
from orelab.plots.view.raster import render
from support.views import UTM, box, painted, pixels_of, rich_core, vertical_holes

SIDE = 200
SOUTH, PLAN = {"azimuth": 0, "dip": 0}, {"azimuth": 0, "dip": -90}  # Where the reader stands.


def drawn(shown, pixel=1.0, centre=(0, 0, 0)):
    """A square picture, with UTM + `centre` in its middle."""
    middle, span = UTM + centre - shown._scene.origin, (SIDE * pixel, SIDE * pixel)
    return render(shown._scene, replace(shown._pose, centre=middle, span=span), SIDE, SIDE)


def middle_of(weights):
    """Pixels to the right of the picture's middle, and above it."""
    row, column = (np.average(each, weights=weights) + 0.5 for each in np.indices(weights.shape))
    return column - SIDE / 2, SIDE / 2 - row


def points(*offsets, **columns):
    return pd.DataFrame(UTM + np.array(offsets), columns=[*"xyz"]).assign(**columns)


def colour(shown, label):
    return next(entry.colour for entry in shown._scene.entries if entry.label == label)


def shade(shown, grade):
    scale = shown._scene.scale
    return scale.colours[sum(grade >= level for level in scale.levels)]


@pytest.mark.parametrize(
    ("azimuth", "dip", "expected"),
    [
        (0, -90, (30, 50)),
        (90, -90, (-50, 30)),
        (0, 0, (30, 20)),
        (90, 0, (-50, 20)),
        (180, 0, (-30, 20)),
        (0, 90, (30, -50)),
        (0, -30, (30, 50 / 2 + 20 * 3**0.5 / 2)),
        (45, 0, ((30 - 50) / 2**0.5, 20)),
    ],
)
@pytest.mark.parametrize("pixel", [1, 0.001])  # 32 bits hold a northing only to half a metre.
def test_a_point_lands_on_its_pixel(azimuth, dip, expected, pixel):
    shown = ol.view(points(pixel * np.array([30, 50, 20])), azimuth=azimuth, dip=dip)
    assert middle_of(drawn(shown, pixel)[..., 3]) == pytest.approx(expected, abs=0.2)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(("azimuth", "nearer"), [(0, "south"), (180, "north")])
def test_the_nearer_solid_hides_the_farther(order, azimuth, nearer):
    pair = [
        ("south", box((-20, -30, -20), (20, -10, 20))),
        ("north", box((-20, 10, -20), (20, 30, 20))),
    ]
    shown = ol.view(dict(pair[::order]), azimuth=azimuth, dip=0, opacity=1)
    assert painted(drawn(shown), colour(shown, nearer)).sum() == 40 * 40


def test_a_hole_is_hidden_inside_a_solid_and_seen_through_a_clear_one():
    things = vertical_holes(at=[(0, 0)]), {"lode": box((-20, -20, -10), (20, 20, 10))}
    shown = ol.view(*things, value="rock", opacity=1, **SOUTH)
    seen = painted(drawn(shown), colour(shown, "AND"))[:, SIDE // 2]
    heights = SIDE / 2 - 0.5 - np.arange(SIDE)
    clear_of_ends = (np.abs(heights - 50) > 3) & (np.abs(heights + 30) > 3)
    expected = (heights > -30) & (heights < 50) & (np.abs(heights) > 10)
    assert (seen == expected)[clear_of_ends].all()
    clear = drawn(ol.view(*things, value="rock", **SOUTH))[SIDE // 2]
    assert clear[SIDE // 2, 3] == 1 and 0.1 < clear[SIDE // 2 + 10, 3] < 0.6


def test_a_rotated_block_is_long_towards_its_azimuth():
    grid = ol.Blocks.at(points((0, 0, 0)), (80, 10, 5), azimuth=30)
    cover = drawn(ol.view(grid, **PLAN))[..., 3]
    assert cover.sum() == pytest.approx(800, rel=0.01)
    assert cover[SIDE // 2 - 30, SIDE // 2 + 17] == 1 and cover[SIDE // 2 - 30, SIDE // 2 - 17] == 0


def test_sub_blocks_have_their_own_sizes_and_the_cutoff_keeps_an_equal_grade():
    table = points((10, 20, 20), (30, 20, 10), dx=20, dy=40, dz=[40, 20], au=[0.1, 0.7])
    blocks = ol.BlockModel(ol.Blocks(UTM, 40, 1), table)
    for cutoff, area in [(None, 1200), (0.1, 1200), (0.7, 400), (0.71, 0)]:
        assert drawn(ol.view(blocks, value="au", cutoff=cutoff, **SOUTH))[..., 3].sum() == area


def test_a_slice_through_a_cube_shows_a_hexagon_and_keeps_the_far_side():
    cube, tilt = ol.Blocks.at(points((0, 0, 0)), 80), np.degrees(np.arctan(2**0.5))
    plane = ol.Plane(135, tilt, UTM)
    thin = ol.view(cube, plane=plane, thickness=0.01, azimuth=45, dip=tilt - 90)
    assert drawn(thin)[..., 3].sum() == pytest.approx(3 * 3**0.5 / 4 * 80**2, rel=0.005)
    for azimuth, side in [(45, 1), (315, -1)]:  # From the south-west, the east half is left.
        half = drawn(ol.view(cube, plane=ol.Plane(0, 90, UTM), azimuth=azimuth, dip=-89.99))
        assert middle_of(half[..., 3]) == pytest.approx((side * 200**0.5, 200**0.5), abs=0.1)


@pytest.mark.parametrize("north", [32, 35])  # Between two rows of blocks, and through one.
def test_a_cut_face_has_the_legends_colour_for_the_block_behind_it(north):
    blocks = rich_core()
    plane = ol.Plane(90, 90, UTM + np.r_[0, north, 0])
    shown = ol.view(blocks, value="au", cutoff=0, plane=plane, **SOUTH)
    picture, row = drawn(shown), blocks.table[np.isclose(blocks["y"] - UTM[1], 36)]
    assert len(row) == 100
    for x, z, grade in zip(row.x - UTM[0], row.z - UTM[2], row.au, strict=True):
        assert painted(picture[int(SIDE / 2 - z), int(SIDE / 2 + x)], shade(shown, grade))


def test_a_slice_keeps_the_part_of_a_hole_within_it_and_outlines_a_solid():
    level = {"plane": ol.Plane(0, 0, UTM + np.r_[0, 0, 13]), "thickness": 30}
    cover = drawn(ol.view(vertical_holes(at=[(0, 0)]), **level, **SOUTH))[..., 3]
    assert middle_of(cover)[1] == pytest.approx(13, abs=0.2)
    assert cover.any(axis=1).sum() == pytest.approx(30, abs=2)
    cover = drawn(
        ol.view(box((-40, -20, -50), (40, 20, 50)), **level, azimuth=20, dip=-60, opacity=0)
    )
    sides = 80 * np.hypot(np.cos(np.radians(20)), np.sin(np.radians(20)) * 3**0.5 / 2)
    sides += 40 * np.hypot(np.sin(np.radians(20)), np.cos(np.radians(20)) * 3**0.5 / 2)
    assert cover[..., 3].sum() == pytest.approx(2 * 2 * sides * 1.6, rel=0.03)  # Two rings.


@pytest.mark.parametrize("value", ["au", "domain"])
@pytest.mark.parametrize("sliced", [False, True])
def test_leaving_out_buried_blocks_changes_no_pixel(value, sliced):
    parents = rich_core(azimuth=60, dip=-20)
    table, up = parents.table.drop(columns=["volume", "parent"]), parents.grid.axes[2]
    halves = pd.concat(
        table[::3].assign(dz=2.5, **{a: table[a] + s * up[k] for k, a in enumerate("xyz")})
        for s in (-1.25, 1.25)
    )
    table = pd.concat([table.drop(table.index[::3]), halves], ignore_index=True)
    table = table.sample(frac=0.98, random_state=0).assign(domain=lambda t: t.au > 0.35)
    options = {"cutoff": 0.3} if value == "au" else {"hide": "False"}
    plane = ol.Plane(20, 70, parents.coordinates.mean(axis=0)) if sliced else None
    shown = ol.view(ol.BlockModel(parents.grid, table), value=value, plane=plane, **options)
    scene, pose, (boxes,) = shown._scene, shown._pose, shown._scene.boxes
    every = replace(boxes, cover=np.full_like(boxes.cover, -np.inf))
    assert pose.exposes(boxes).sum() < 0.9 * pose.exposes(every).sum()
    whole = render(replace(scene, boxes=[every]), pose, SIDE, SIDE)
    np.testing.assert_array_equal(render(scene, pose, SIDE, SIDE), whole)


@pytest.mark.parametrize(
    ("search", "look", "radii"),
    [
        (ol.Ellipsoid(80, 40, 10, azimuth=90), PLAN, (80, 40)),
        (ol.Search(radius=ol.Ellipsoid(80, 40, 10, azimuth=0)), SOUTH, (40, 10)),
        (ol.Ellipsoid(70, 40, 10, azimuth=90, dip=-90), SOUTH, (10, 70)),
        (ol.Search(radius=25), PLAN, (25, 25)),
    ],
)
def test_a_search_has_its_radii_and_its_place(search, look, radii):
    shown = ol.view(points((0, 0, 0)), search=search, at=points((10, 0, 0)), hide="samples", **look)
    cover = drawn(shown)[..., 3] > 0
    assert middle_of(cover) == pytest.approx((10, 0), abs=0.2)
    assert [cover.any(axis=k).sum() / 2 for k in (0, 1)] == pytest.approx(radii, abs=1)


def test_strings_are_joined_within_a_segment_only():
    corners = [(-50, 20, 0), (50, 20, 0), (50, -20, 0), (-50, -20, 0)]
    shown = ol.view(points(*corners, segment=[1, 1, 2, 2], string=7), **PLAN)
    cover = drawn(shown)[..., 3]
    assert cover[80, 100] > 0.5 and cover[120, 100] > 0.5 and not cover[85:115].any()
    assert repr(shown) == "<View: 'strings'>"


@pytest.fixture
def lettering(monkeypatch):
    """Gives a view's picture, and each of its texts with the column and row where it stands."""

    def read(shown):
        figures = []
        monkeypatch.setattr(still, "fit_fonts", figures.append)
        pixels = pixels_of(shown.to_png())
        assert isinstance(figures[0], Figure)
        texts = [text for ax in figures[0].axes for text in ax.texts]
        places = [text.get_transform().transform(text.get_position()) for text in texts]
        named = zip(texts, places, strict=True)
        return pixels, {text.get_text(): np.r_[x, len(pixels) - y] for text, (x, y) in named}

    return read


def where(shown, pixels, code):
    return (
        np.argwhere(painted(pixels[:, : still.STAGE], colour(shown, code))).mean(axis=0)[::-1] + 0.5
    )


@pytest.mark.parametrize(("azimuth", "dip"), [(0, -90), (70, -40), (200, -60), (300, 50)])
def test_north_points_from_a_southern_point_to_a_northern_one(lettering, azimuth, dip):
    pair = points((0, 0, 0), (0, 100, 0), end=["south", "north"])
    shown = ol.view(pair, value="end", azimuth=azimuth, dip=dip)
    pixels, texts = lettering(shown)
    arrow, line = (
        texts["N"] - [46, 46],
        where(shown, pixels, "north") - where(shown, pixels, "south"),
    )
    assert arrow / np.hypot(*arrow) == pytest.approx(line / np.hypot(*line), abs=0.01)


def test_the_scale_and_the_coordinates_measure_the_picture(lettering):
    shown = ol.view(points((0, 0, 0), (400, 200, 0), end=["a", "b"]), value="end", **PLAN)
    pixels, texts = lettering(shown)
    a, b = where(shown, pixels, "a"), where(shown, pixels, "b")
    assert (texts["512,000 E"][0], texts["7,204,000 N"][1]) == pytest.approx(a, abs=1)
    assert (texts["512,400 E"][0], texts["7,204,200 N"][1]) == pytest.approx(b, abs=1)
    bar = np.flatnonzero(pixels[round(texts["50 m"][1]) + 12, :140].max(axis=1) < 0.7)
    assert np.ptp(bar) == pytest.approx((b[0] - a[0]) / 8, abs=1.5)


@pytest.mark.parametrize("strike", range(0, 360, 50))
@pytest.mark.parametrize("dip", [45, 80])
def test_a_tabular_body_is_seen_from_its_hanging_wall(strike, dip):
    plane, slab = ol.Plane(strike, dip), box((-200, -100, -3), (200, 100, 3))
    shown = ol.view(ol.Solid((slab.vertices - UTM) @ plane.axes + UTM, slab.faces))
    off = abs((shown.azimuth - (strike - 90) + 180) % 360 - 180)
    assert 15 <= off <= 45 and shown.dip < 0
