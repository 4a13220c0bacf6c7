"""Sections against closed forms: where things land, how much is cut, and what the margins say."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import shapely
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

import orelab as ol
from orelab import plots

UTM = np.array([548_000.0, 7_623_000.0, 1200.0])
SQUARE = [(-20, -10), (20, -10), (20, 10), (-20, 10)]


def direction(azimuth, dip=0):
    a, d = np.radians([azimuth, dip])
    return np.array([np.sin(a) * np.cos(d), np.cos(a) * np.cos(d), np.sin(d)])


def drilled(places, azimuth=90, dip=-60, depth=100):
    """Straight synthetic holes, each with one rich intercept from 40 to 50."""
    names = [f"DD{number}" for number in range(len(places))]
    collar = pd.DataFrame(UTM + places, columns=[*"xyz"]).assign(hole=names)
    log = {"from": [0, 40, 50], "to": [40, 50, depth], "au": [0.1, 9, 0.2]}
    log["rock"] = ["host", "vein", "host"]
    assay = pd.concat([pd.DataFrame(log).assign(hole=name) for name in names], ignore_index=True)
    return ol.Drillholes(collar.assign(azimuth=azimuth, dip=dip), None, assay, dips="negative down")


def fences(azimuth, dip=-60):
    """Five fences 50 apart, each of four holes 20 apart."""
    along, across = direction(azimuth), direction(azimuth + 90)
    places = [20 * i * along + 50 * j * across for i in range(4) for j in range(5)]
    return drilled(np.array(places), azimuth, dip)


def box():
    """40 by 60 by 20, about the point UTM."""
    small = ol.Solid.from_sections({-30: SQUARE, 30: SQUARE})
    return ol.Solid(small.vertices + UTM, small.faces)


def model(**turn):
    blocks = ol.BlockModel(ol.Blocks(tuple(UTM), (10, 8, 5), (6, 5, 4), **turn))
    return blocks.assign(au=np.arange(120.0))


def only(ax, kind):
    (found,) = [each for each in ax.collections if isinstance(each, kind)]
    return found


def intercept(ax):
    lines = only(ax, LineCollection)
    return np.array(lines.get_segments())[lines.get_array() == 9]


def shapes(ax):
    return [shapely.Polygon(path.vertices) for path in only(ax, PolyCollection).get_paths()]


def line(ax, name):
    (found,) = [each for each in ax.lines if each.get_gid() == name]
    return found.get_xydata()


def keys(ax):
    (legend,) = filter(None, (each.get_legend() for each in ax.figure.axes))
    return dict(zip((text.get_text() for text in legend.texts), legend.legend_handles, strict=True))


def number(text):
    return float(text.split()[0].replace(",", "").replace("−", "-"))


def test_an_intercept_lands_at_its_place_on_an_oblique_section():
    holes = drilled([(30, 10, 0)], azimuth=100, dip=-55)
    ax = plots.section(holes, value="au", azimuth=60, through=UTM[:2], width=200)
    start = 30 * np.sin(np.radians(60)) + 10 * np.cos(np.radians(60))
    depth = np.array([40, 50])
    right = start + depth * np.cos(np.radians(55)) * np.cos(np.radians(100 - 60))
    up = 1200 - depth * np.sin(np.radians(55))
    pieces = intercept(ax).reshape(-1, 2)
    ends = pieces[[pieces[:, 1].argmax(), pieces[:, 1].argmin()]]
    np.testing.assert_allclose(ends, np.c_[right, up], rtol=0, atol=1e-6)
    assert ax.get_aspect() == 1 and "DD0" in [text.get_text() for text in ax.texts]


def test_a_hole_is_cut_off_exactly_where_it_leaves_the_corridor():
    """Going north at 60°, it is 22.3 from the section at a depth of 44.6, within the intercept."""
    holes = drilled([(0, 0, 0), (5, 500, 0)], azimuth=0)
    ax = plots.section(holes, value="au", azimuth=90, through=UTM[:2], width=44.6)
    drawn = np.abs(np.diff(intercept(ax)[..., 1])).sum()
    assert drawn == pytest.approx(4.6 * np.sin(np.radians(60)))
    assert "DD1" not in [text.get_text() for text in ax.texts]


def test_a_long_interval_follows_a_curved_hole():
    """The hole is a quarter of a circle, whose chord lies 0.29 radii inside it."""
    collar = pd.DataFrame({"hole": ["A"], "x": 0, "y": 0, "z": 0})
    turn = np.linspace(0, 90, 5)
    survey = pd.DataFrame({"hole": "A", "depth": 100 * np.radians(turn), "dip": turn - 90})
    survey["azimuth"] = 90
    log = pd.DataFrame({"hole": ["A"], "from": 0, "to": 50 * np.pi, "au": 9})
    holes = ol.Drillholes(collar, survey, log, dips="negative down")
    middles = intercept(plots.section(holes, value="au", azimuth=90, through=(0, 0))).mean(axis=1)
    np.testing.assert_allclose(np.hypot(middles[:, 0] - 100, middles[:, 1]), 100, atol=0.01)


@pytest.mark.parametrize("azimuth", [20, 45, 70, 200])
def test_the_areas_of_cut_blocks_add_up_to_the_chord_times_the_height(azimuth):
    east, north, _ = np.abs(direction(azimuth))
    ax = plots.section(model(), value="au", azimuth=azimuth, through=np.add(UTM[:2], (30, 20)))
    expected = min(60 / east, 40 / north) * 20
    assert shapely.area(shapes(ax)).sum() == pytest.approx(expected, rel=1e-5)
    assert shapely.union_all(shapes(ax), grid_size=1e-5).area == pytest.approx(expected, rel=1e-5)


def test_a_cube_cut_across_its_diagonal_is_a_regular_hexagon():
    cube = ol.BlockModel(ol.Blocks(tuple(UTM), 10, 1)).assign(au=1)
    plane = ol.Plane(135, np.degrees(np.arctan(2**0.5)), UTM + 5)
    (hexagon,) = shapes(plots.section(cube, value="au", plane=plane))
    assert (hexagon.area, hexagon.length) == pytest.approx((75 * 3**0.5, 30 * 2**0.5), rel=1e-5)


def test_each_piece_of_rotated_sub_blocks_has_the_grade_of_the_block_at_its_place():
    whole = model(azimuth=35, dip=-20, rake=10)
    axes, centres, halved = whole.grid.axes, whole.coordinates, np.arange(120) % 3 == 0
    places = np.vstack([centres[~halved], *(centres[halved] + d * axes[0] for d in (-2.5, 2.5))])
    table = pd.DataFrame(places, columns=[*"xyz"]).assign(dx=[10] * 80 + [5] * 80, dy=8, dz=5)
    blocks = ol.BlockModel(whole.grid, table.assign(au=np.arange(160.0)))
    middle = centres.mean(axis=0) + 0.3
    ax = plots.section(blocks, value="au", azimuth=110, through=middle[:2])
    grades = only(ax, PolyCollection).get_array().astype(int)
    right, up = shapely.get_coordinates(shapely.centroid(shapes(ax))).T
    spots = np.c_[middle[:2] + right[:, None] * direction(110)[:2], up]
    inside = np.abs((spots - places[grades]) @ axes.T) < table[["dx", "dy", "dz"]].iloc[grades] / 2
    assert inside.all(axis=None) and grades.min() < 80 <= grades.max()
    same = plots.section(whole, value="au", azimuth=110, through=middle[:2])
    assert shapely.area(shapes(ax)).sum() == pytest.approx(shapely.area(shapes(same)).sum(), 1e-5)


@pytest.mark.parametrize(("azimuth", "first"), [(90, 12), (270, 17)])
def test_along_a_wall_one_layer_is_cut_from_either_side(azimuth, first):
    ax = plots.section(model(), value="au", azimuth=azimuth, through=np.add(UTM[:2], (0, 16)))
    image = ax.images[0].get_array()
    assert image.shape == (4, 6) and image[0, 0] == first


def test_a_solid_and_the_ground_are_drawn_where_they_are():
    x, y = np.meshgrid([-900.0, 900], [-900.0, 900])
    ground = ol.Surface.from_grid(UTM[0] + x[0], UTM[1] + y[:, 0], 1250 + 0.1 * x - 0.2 * y)
    ax = plots.section({"lode": box(), "ground": ground}, azimuth=60, through=UTM[:2])
    reach = 20 / np.sin(np.radians(60))
    assert shapely.Polygon(line(ax, "lode")).bounds == pytest.approx((-reach, 1190, reach, 1210))
    right, up = line(ax, "ground").T
    np.testing.assert_allclose(
        up, 1250 + right * (direction(60) @ (0.1, -0.2, 0)), rtol=0, atol=1e-6
    )
    assert ax.get_ylim()[1] > 1250 and np.ptp(ax.get_xlim()) < 100, "Only up to the ground."
    assert list(keys(ax)) == ["lode", "ground"]


def test_a_torn_solid_is_still_outlined():
    torn = ol.Solid(box().vertices, box().faces[1:])
    places = line(plots.section(torn, azimuth=90), "solid")
    assert np.nanmax(places, axis=0) - np.nanmin(places, axis=0) == pytest.approx((40, 20))


def test_a_plan_has_north_up_and_shows_a_vertical_hole():
    holes = drilled([(7, 3, 45)], dip=-90)
    ax = plots.section(holes, box(), value="au", plane=ol.Plane(123, 0, UTM), width=4)
    corners = shapely.Polygon(line(ax, "solid") - UTM[:2]).bounds
    assert corners == pytest.approx((-20, -30, 20, 30))
    assert np.abs(intercept(ax) - UTM[:2] - (7, 3)).max() < 1e-4
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    column, row = ax.transData.transform(np.add(UTM[:2], (7, 3))).astype(int)
    assert pixels[row, column, :3].tolist() == [253, 231, 37], "The top of the colour scale."


@pytest.mark.parametrize("size", [(10, 6), (5, 3.5)])
@pytest.mark.parametrize(("strike", "dip"), [(90, 90), (0, 90), (237, 90), (30, 50), (0, 0)])
def test_ticks_give_the_full_coordinates_of_their_places_and_do_not_overlap(strike, dip, size):
    ax = Figure(size, layout="constrained").subplots()
    plots.section(box(), plane=ol.Plane(strike, dip, UTM), ax=ax)
    ax.figure.draw_without_rendering()
    across, up = (
        [t for t in labels if low <= t.get_position()[side] <= high]
        for side, labels, (low, high) in [
            (0, ax.get_xticklabels(), ax.get_xlim()),
            (1, ax.get_yticklabels(), ax.get_ylim()),
        ]
    )
    assert across and len(up) > 1 and not ax.xaxis.get_offset_text().get_text()
    assert not any(
        a.get_window_extent().overlaps(b.get_window_extent()) for a, b in pairwise(across)
    )
    sine = np.sin(np.radians(dip)) or 1
    assert [number(t.get_text()) for t in up] == pytest.approx(
        [t.get_position()[1] * sine for t in up], abs=0.01
    )
    edge = UTM + (1200 / sine - ax.get_ylim()[0]) * direction(strike + 90, -dip)
    for tick in across:
        right = tick.get_position()[0]
        place = (edge + right * direction(strike))[:2] if dip else [right]
        assert [number(row) for row in tick.get_text().split("\n")] == pytest.approx(place, abs=0.5)


def test_the_key_plan_has_the_collars_and_follows_the_frame():
    holes = fences(60)
    ax = plots.section(holes, azimuth=60, through=UTM[:2], length=300)
    key = ax.figure.axes[1]
    assert ax.get_xlim() == (-150, 150) and "looking north-west" in ax.get_title("left")
    np.testing.assert_allclose(key.lines[1].get_xydata(), holes.collar[["x", "y"]])
    ax.set_xlim(-20, 100)
    ends = (UTM + np.c_[[-20, 100]] * direction(60))[:, :2]
    assert len(key.lines) == 4 and np.abs(key.lines[-1].get_xydata() - ends).max() < 1e-6
    letters = {text.get_text(): text.get_position() for text in key.texts}
    assert np.subtract(letters["A'"], letters["A"]) @ direction(60)[:2] > 120
    arrow = key.patches[-1].get_xy()[0] - ends[1]
    np.testing.assert_allclose(arrow / np.hypot(*arrow), direction(330)[:2], atol=1e-6)


@pytest.mark.parametrize(
    ("drilled_to", "dip", "azimuth"), [(55, -60, "055"), (300, -50, "120"), (35, -90, "035")]
)
def test_by_default_the_section_follows_the_middle_fence(drilled_to, dip, azimuth):
    ax = plots.section(fences(drilled_to, dip))
    heading, caption = ax.get_title("left").splitlines()
    assert (
        f"at {azimuth}°" in heading and caption == "True scale, with holes up to 25 m to each side"
    )
    assert {text.get_text() for text in ax.texts} >= {"DD2", "DD7", "DD12", "DD17"}
    assert len(ax.lines[1].get_xdata()) == 4, "The collars of one fence."


@pytest.mark.slow
def test_without_inclined_holes_a_solid_or_the_blocks_give_the_strike():
    strike, dip, normal = ol.Plane(25, 70).axes
    slab = (box().vertices - UTM) @ np.array([dip, strike, normal / 10])
    assert "at 115°" in plots.section(ol.Solid(slab, box().faces)).get_title("left")
    blocks = model(azimuth=20)  # They reach 60 along their first axis, and 40 along the second.
    across = np.degrees(np.arctan2(*blocks.grid.axes[1, :2])) % 180
    assert f"at {across:03.0f}°" in plots.section(blocks).get_title("left")


def test_a_section_can_pass_through_a_hole():
    ax = plots.section(fences(90), through="DD4", width=1)
    assert ax.get_title("left").startswith("Section at y = 7,622,800,")


def test_holes_samples_and_blocks_share_one_scale():
    holes, blocks = drilled([(5, 20, 40)]), model()
    samples = holes.composite("au", 5)
    ax = plots.section(holes, samples, blocks, value="au", azimuth=80, through="DD0")
    assert len(ax.collections) == 3
    for drawn in ax.collections:
        assert drawn.get_clim() == pytest.approx((0, 0.98 * 119))
    assert ax.figure.axes[2].get_xlim() == pytest.approx((0, 0.98 * 119))
    kriged = ol.BlockModel(blocks.grid).assign(estimate=2.0)
    ax = plots.section(holes, kriged, value="au", azimuth=80, through="DD0", limits=(1, 3))
    assert [each.get_clim() for each in ax.collections] == [(1, 3)] * 2


def test_the_scale_reaches_a_vein_that_is_one_sample_in_a_hundred():
    samples = pd.DataFrame({"x": range(1000), "y": 0, "z": 0, "au": np.linspace(0, 0.2, 1000)})
    samples.loc[::100, "au"] = 8
    assert plots.section(samples, value="au").collections[0].get_clim() == (0, 8)


def test_a_code_has_one_colour_in_holes_blocks_and_legend():
    blocks = model().assign(domain=np.where(np.arange(120) < 60, "vein", "cover"))
    place = {"azimuth": 80, "through": "DD0"}
    ax = plots.section(drilled([(5, 20, 40)]), blocks, value=("domain", "rock"), **place)
    named = {key.get_facecolor(): name for name, key in keys(ax).items() if hasattr(key, "get_xy")}
    for kind, expected in [(PolyCollection, {"vein", "cover"}), (LineCollection, {"vein", "host"})]:
        drawn = only(ax, kind)
        assert {named[tuple(each)] for each in drawn.to_rgba(drawn.get_array())} == expected
    assert not ax.figure.axes[2].get_visible()


def test_rare_rocks_are_others_but_every_domain_has_a_colour():
    samples = pd.DataFrame({"x": range(12), "y": 0, "z": 0, "domain": range(12)})
    samples["rock"] = [f"rock {number}" for number in range(12)]
    assert list(keys(plots.section(samples, value="rock")))[-2:] == ["rock 9", "others"]
    assert list(keys(plots.section(samples, value="domain")))[1:] == [*map(str, range(12))]


def test_a_stretch_is_stated():
    ax = plots.section(box(), stretch=5, ax=Figure().add_axes((0.1, 0.1, 0.8, 0.8)))
    assert ax.get_aspect() == 5 and "Stretched 5 times" in ax.get_title("left")
    assert ax.get_position(original=True).x1 < ax.figure.axes[1].get_position().x0 < 0.9


@pytest.mark.parametrize(
    ("things", "options", "message"),
    [
        ([], {}, "Give something to draw"),
        ([box(), "au"], {}, "write value='au'"),
        ([pd.DataFrame({"x": [0], "y": [0]})], {}, "have no z"),
        ([model()], {"value": "cu"}, "values of 'cu'.*'au'"),
        ([model()], {"value": ["au"] * 3}, "or two"),
        ([model()], {"value": "au", "limits": (2, 1)}, "a higher one"),
        ([box()], {"through": (0, 0)}, "meets nothing.*x 547,980 to 548,020"),
        ([box()], {"through": 5}, r"an \(x, y\)"),
        ([box()], {"through": "DD1"}, "no hole 'DD1'"),
        ([box()], {"width": 0}, "width"),
        ([box()], {"plane": ol.Plane(0, 90), "azimuth": 5}, "not both"),
        ([box()], {"plane": ol.Plane(0, 0, UTM), "stretch": 2}, "cannot be stretched"),
    ],
)
def test_bad_input_says_what_to_do(things, options, message):
    with pytest.raises(ol.InputError, match=message):
        plots.section(*things, **options, ax=Figure().subplots())


@pytest.mark.filterwarnings("ignore::orelab.DataWarning")
def test_wolfpass_is_cut_along_its_drilling(trial):
    names = ("collar", "survey", "WP_assay", "WP_lith")
    holes = ol.Drillholes.read(*(trial / "wolfpass" / f"Wolfpass_{name}.csv" for name in names))
    ax = plots.section(holes, value="CU_pct")
    assert "looking north" in ax.get_title("left") and 3 <= len(ax.lines[1].get_xdata()) <= 10


@pytest.mark.parametrize("stretch", [0.5, 1.6, 1.9, 2.1, 3])
def test_the_axis_labels_stay_on_the_page_whatever_the_shape(stretch):
    ax = plots.section(box(), azimuth=90, stretch=stretch)
    ax.figure.draw_without_rendering()
    assert ax.xaxis.label.get_window_extent().y0 >= 0 and ax.yaxis.label.get_window_extent().x0 >= 0


@pytest.mark.parametrize("rest", ["waste", None])
def test_a_model_of_proportions_shows_the_true_area_of_its_lode(rest):
    wall = [(12, 0), (13, 0), (13, 40), (12, 40)]
    lode = ol.Solid.from_sections({0: wall, 40: wall})
    blocks = ol.BlockModel(ol.Blocks((0, 0, 0), 10, 4))
    blocks = blocks.split({"lode": lode}, proportions=True, rest=rest)
    shares = blocks["domain_share_lode"]
    blocks = blocks.assign(au=np.where(shares > 0, 5, np.nan), au_covered=shares)
    ax = plots.section(blocks, value="au", azimuth=90)
    graded = ~np.ma.getmaskarray(only(ax, PolyCollection).get_array())
    assert shapely.area(shapes(ax))[graded].sum() == pytest.approx(1 * 40)
    assert "shrunk" in ax.get_title("left")
    said = plots.section(blocks, value="domain", azimuth=90).get_title("left")
    assert ("main 'domain'" if rest else "shrunk") in said


@pytest.mark.parametrize("column", ["rock", "domain"])
def test_a_rock_keeps_its_colour_when_coded_blocks_are_added(column):
    holes, place = drilled([(5, 20, 40)]), {"azimuth": 80, "through": "DD0"}
    blocks = model().assign(**{column: np.where(np.arange(120) < 90, "vein", "cover")})
    alone = keys(plots.section(holes, value="rock", **place))
    both = keys(plots.section(blocks, holes, value=(column, "rock"), **place))
    assert all(alone[k].get_facecolor() == both[k].get_facecolor() for k in ("host", "vein"))
    assert len({both[k].get_facecolor() for k in ("host", "vein", "cover")}) == 3
