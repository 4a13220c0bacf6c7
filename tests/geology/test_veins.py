import pickle

import numpy as np
import pandas as pd
import pytest
import shapely
import trimesh

import orelab as ol
from orelab.core.errors import expecting
from orelab.geology import vein
from support.bodies import CUTOFF, SEEDS, TABULAR, curved_lode, steep_lens, waves
from support.layers import DOWN, between, drilled, frame, grid


def span(solid, x, y):
    """The lowest and highest z of the solid at one place."""
    line = solid.section(y, "y").intersection(shapely.LineString([(x, -1e4), (x, 1e4)]))
    return line.bounds[1], line.bounds[3]


@pytest.mark.slow
@pytest.mark.parametrize("make", TABULAR)
def test_known_bodies_are_closed_and_have_their_volumes_and_contacts(make):
    errors = []
    for body in map(make, SEEDS):
        solid = vein(body.holes, "rock", "QV")
        mesh = trimesh.Trimesh(solid.vertices - solid.vertices[0], solid.faces, process=False)
        assert mesh.is_volume and solid.problems.empty
        assert mesh.volume == pytest.approx(solid.volume)
        errors.append(solid.volume / body.volume - 1)
    assert solid.report.ore_left_out + solid.report.waste_taken_in < 0.001 * solid.report.ore_logged
    assert np.median(np.abs(errors)) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("make", TABULAR)
def test_stray_assays_with_more_length_than_the_vein_do_not_move_its_volume(make):
    errors = []
    for seed in SEEDS[:5]:
        body = make(seed, nugget=1.2)
        with pytest.warns(ol.DataWarning, match="Set aside"), expecting("intercepts open"):
            errors.append(vein(body.holes, "au", CUTOFF).volume / body.volume - 1)
    assert np.median(np.abs(errors)) < 0.1


def test_the_solid_is_where_the_curved_lode_is():
    body = curved_lode(0)
    solid = vein(body.holes, "rock", "QV")
    points = np.random.default_rng(0).uniform(*solid.bounds.to_numpy(), (400_000, 3))
    modelled = points[solid.contains(pd.DataFrame(points, columns=[*"xyz"]))]
    assert body.inside(modelled).mean() > 0.7  # A slab on the best plane would have under 0.2.


@pytest.mark.parametrize("extend", [0, 10, 35])
def test_an_open_layer_stops_at_the_stated_distance(extend):
    solid = vein(drilled(between(40, 44)), "rock", "QV", extend=extend)
    reach = max(extend, 0.2)
    area = 100**2 + 4 * 100 * reach + np.pi * reach**2
    assert solid.volume == pytest.approx(4 * area, rel=0.005)
    expected = [[-reach, -reach, 40], [100 + reach, 100 + reach, 44]]
    assert solid.bounds.to_numpy() == pytest.approx(np.array(expected), abs=0.1)


def test_the_default_extension_is_half_the_spacing_and_the_choices_repeat_the_solid():
    holes = drilled(between(40, 44))
    solid = vein(holes, "rock", "QV")
    assert solid.choices["extend"] == pytest.approx(10)
    assert vein(holes, "rock", "QV", **solid.choices).volume == pytest.approx(solid.volume)
    assert pickle.loads(pickle.dumps(solid)).report.equals(solid.report)


def test_it_pinches_out_before_barren_holes_and_keeps_the_volume_of_polygons():
    holes = drilled(lambda at: between(40, 44)(at) & (at[:, 0] < 50))
    solid = vein(holes, "rock", "QV", extend=10)
    assert solid.volume == pytest.approx(4 * 60 * 120, rel=0.04)
    far = vein(holes, "rock", "QV", extend=2)
    thickness = [np.ptp(span(far, x, 40)) for x in (40, 46, 51)]
    assert thickness[0] == pytest.approx(4, abs=0.01) and thickness == sorted(thickness)[::-1]
    assert far.contains(frame((51, 40, 42), (56, 40, 42))).tolist() == [True, False]


def test_a_barren_hole_among_ore_makes_a_window():
    def inside(at):
        return between(40, 44)(at) & (np.hypot(at[:, 0] - 40, at[:, 1] - 60) > 5)

    solid = vein(drilled(inside), "rock", "QV")
    assert solid.contains(frame((40, 60, 42), (55, 60, 42))).tolist() == [False, True]
    assert solid.problems.empty and solid.report.waste_taken_in == 0


@pytest.mark.parametrize("depth", [30, 55])
def test_a_hole_that_stops_short_is_not_barren(depth):
    depths = np.where(np.arange(36) == 14, depth, 100)
    solid = vein(drilled(between(40, 44), depths=depths), "rock", "QV")
    assert span(solid, 40, 40) == pytest.approx((40, 44), abs=0.01)


def test_the_vein_bends_under_a_hole_that_stopped_in_waste_where_it_was_expected():
    def inside(at):
        sag = 5 * (np.hypot(at[:, 0] - 40, at[:, 1] - 40) < 5)
        return between(40, 44)(at + sag[:, None] * [0, 0, 1])

    solid = vein(drilled(inside, depths=np.where(np.arange(36) == 14, 59, 100)), "rock", "QV")
    low, high = span(solid, 40, 40)
    assert 40 < high < 41 and high - low == pytest.approx(4, abs=0.1)
    assert solid.report.waste_taken_in == 0


@pytest.mark.parametrize(("floor", "depth", "expected"), [(40, 57, 40), (30, 65, 35)])
def test_a_hole_that_ends_in_ore_gives_a_least_thickness(floor, depth, expected):
    def inside(at):
        return (at[:, 2] < 44) & (
            at[:, 2] > np.where((at[:, 0] == 40) & (at[:, 1] == 40), floor, 40)
        )

    holes = drilled(inside, depths=np.where(np.arange(36) == 14, depth, 100))
    with pytest.warns(ol.DataWarning, match=r"1 intercept.*'H14'") as caught:
        solid = vein(holes, "rock", "QV")
    assert caught[0].message.kind == "intercepts open"
    assert span(solid, 40, 40) == pytest.approx((expected, 44), abs=0.25)
    assert solid.report.ore_left_out == 0


def test_a_hole_that_cuts_a_fold_twice_is_honoured_twice():
    def inside(at):
        return np.abs(at[:, 2] - 60 + ((at[:, 0] - 50) / 11) ** 2) < 2

    collars = np.vstack([grid(), (-20, 50, 50)])
    ways = np.vstack([np.tile(DOWN, (36, 1)), (1, 0, 0)])
    solid = vein(drilled(inside, collars, ways, np.r_[[100] * 36, 140]), "rock", "QV")
    assert solid.report.ore_logged == pytest.approx(36 * 4 + 2 * 11 * (12**0.5 - 8**0.5), abs=0.1)
    assert solid.report.ore_left_out + solid.report.waste_taken_in < 0.2


def test_internal_waste_is_bridged_and_a_splay_is_not():
    def inside(at):
        here = (at[:, 0] == 40) & (at[:, 1] == 40)
        return (between(40, 46)(at) & ~(here & between(42, 43)(at))) | (here & between(20, 22)(at))

    holes = drilled(inside)
    with pytest.warns(ol.DataWarning, match=r"Set aside 1 intercept.*'H14'"):
        report = vein(holes, "rock", "QV").report
    assert (report.ore_left_out, report.waste_taken_in) == (2, 1)
    assert vein(holes, "rock", "QV", max_gap=20).report.waste_taken_in == 19


def test_two_parallel_veins_come_one_at_a_time():
    def inside(at):  # Each is the thicker in half of the holes.
        swell = np.sin(at[:, 0] * at[:, 1] + 1)
        return (np.abs(at[:, 2] - 60) < 2 + swell) | (np.abs(at[:, 2] - 45) < 2 - swell)

    holes = drilled(inside)
    with pytest.warns(ol.DataWarning, match="Set aside 36 intercepts"):
        first = vein(holes, "rock", "QV")
    second = vein(holes, "rock", "QV", exclude=first)
    levels = sorted(round(each.bounds.z.mean()) for each in (first, second))
    assert levels == [45, 60] and max(np.ptp(each.bounds.z) for each in (first, second)) < 6.5
    with pytest.raises(ol.InputError, match="no other vein"):
        vein(holes, "rock", "QV", exclude=[first, second])


@pytest.mark.slow
def test_a_minimum_thickness_is_measured_across_the_vein():
    holes = drilled(lambda at: np.abs(at[:, 2] - 10 - 0.75 * at[:, 0]) < 0.5)  # Truly 0.8 m.
    level = ol.Plane(0, 0)
    for plane in None, level:
        solid = vein(holes, "rock", "QV", min_thickness=2, plane=plane)
        assert span(solid, 50, 50) == pytest.approx((47.5 - 1.25, 47.5 + 1.25), abs=0.01)
        assert solid.report.waste_taken_in == pytest.approx(36 * 1.5, abs=0.1)


def test_scout_holes_and_the_order_of_holes_change_nothing():
    def inside(at):
        return between(40, 44)(at) & (at[:, 0] < 500)

    alone = vein(drilled(inside), "rock", "QV").volume
    scouts = np.vstack([grid(3, 1500) + np.array([600, -1000, 0]), grid()[::-1]])
    assert vein(drilled(inside, scouts), "rock", "QV").volume == pytest.approx(alone, rel=0.005)


def test_a_far_intercept_is_not_joined_to_the_rest():
    solid = vein(drilled(between(40, 44), np.vstack([grid(), (2000, 900, 100)])), "rock", "QV")
    assert solid.volume == pytest.approx(4 * (100**2 + 4000 + 2 * np.pi * 100), rel=0.02)


def test_twin_holes_that_disagree_make_no_spike():
    def inside(at):
        return between(40, 44)(at - (at[:, :1] == 40.5) * [0, 0, 3])

    solid = vein(
        drilled(inside, np.vstack([grid(), (40.5, 40, 100), (0.001, 0, 100)])), "rock", "QV"
    )
    assert solid.problems.empty and solid.report.ore_left_out == 0
    assert solid.bounds.z.tolist() == pytest.approx([40, 47], abs=0.5)


def test_unassayed_holes_are_barren_unless_they_are_ignored():
    holes = drilled(between(40, 44))
    assay = holes.assay.query("hole != 'H14'")
    collar = holes.collar.assign(azimuth=0, dip=-90)
    with expecting("drillhole problems"):
        holes = ol.Drillholes(collar, None, assay, dips="negative down")
    with pytest.warns(ol.DataWarning, match="1 hole with no 'au' at all as waste: 'H14'"):
        assert not vein(holes, "au", 1).contains(frame((40, 40, 42)))[0]
    assert vein(holes, "au", 1, missing="ignore").contains(frame((40, 40, 42)))[0]


def test_lost_core_within_ore_is_ore():
    holes = drilled(between(40, 44))
    assay = holes.assay.query("not (hole == 'H14' and depth_from == 57)")
    with expecting("drillhole problems"):
        holes = ol.Drillholes(holes.collar, holes.survey, assay, dips="negative down")
    report = vein(holes, "au", 1, max_gap=0).report
    assert (report.ore_logged, report.waste_taken_in) == (36 * 4, 0)


def test_one_section_needs_a_plane():
    def inside(at):
        return np.abs(at[:, 2] - 40 - 8 * np.sin(at[:, 0] / 30)) < 2

    holes = drilled(inside, grid()[1::6])
    with pytest.raises(ol.InputError, match=r"one line or one section.*plane="):
        vein(holes, "rock", "QV")
    solid = vein(holes, "rock", "QV", plane=ol.Plane(0, 0), extend=10)
    assert solid.volume == pytest.approx(4 * (100 * 20 + np.pi * 100), rel=0.03)


def test_three_holes_are_enough():
    solid = vein(drilled(between(40, 44), grid()[[0, 1, 6]]), "rock", "QV", extend=0)
    assert solid.volume == pytest.approx(4 * 200, rel=0.08)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("rock", "BX"), {}, "No interval has rock = 'BX'. The values are 'AND', 'QV'"),
        (("au", 100), {}, "No interval has au of 100 or more. The highest is"),
        (("au", float("nan")), {}, "cut-off"),
        (("lith", "QV"), {}, "lith"),
        (("rock", []), {}, "No interval has rock"),
        (("rock", "QV"), {"extend": -1}, "extend"),
        (("rock", "QV"), {"min_thickness": "2"}, "min_thickness"),
        (("rock", "QV"), {"plane": (30, 70)}, "ol.Plane"),
        (("rock", "QV"), {"missing": "ore"}, "missing"),
        (("rock", "QV"), {"exclude": "main"}, "exclude"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(ol.InputError, match=message):
        vein(drilled(between(40, 44), grid(2)), *arguments, **options)


def test_too_few_intercepts_and_unused_codes():
    holes = drilled(lambda at: between(40, 44)(at) & (at[:, 0] + at[:, 1] / 4 < 6))
    with pytest.raises(ol.InputError, match="three holes or more, and there is ore in 2 holes"):
        vein(holes, "rock", "QV")
    with pytest.warns(ol.DataWarning, match="1 code of those given: 'BX'"):
        vein(steep_lens(0).holes, "Rock", ["qv", "BX"])
    with pytest.raises(ol.InputError, match="Drillholes"):
        vein(holes.intervals, "rock", "QV")


def test_close_infill_holes_do_not_shrink_the_vein_round_the_others():
    infill = grid(9, 4) + np.array([21, 21, 0])
    solid = vein(drilled(between(40, 44), np.vstack([grid(), infill])), "rock", "QV")
    assert solid.volume == pytest.approx(4 * (100**2 + 4000 + np.pi * 100), rel=0.01)


def test_holes_that_run_along_the_vein_are_named():
    holes = drilled(
        lambda at: np.abs(at[:, 0] - 5 - 0.1 * at[:, 2]) < 0.5, grid(6, 1) * [1, 20, 1] + [7, 1, 0]
    )
    with pytest.raises(ol.InputError, match="run along the body"):
        vein(holes, "rock", "QV")
    with pytest.warns(ol.DataWarning, match="nearly along the vein in 36 intercepts"):
        solid = vein(holes, "rock", "QV", plane=ol.Plane(180, 84.3), extend=0)
    assert solid.volume == pytest.approx(100 * 50, rel=0.25)


def shoots(seed):
    """A layer of 4 m in patches, and the volume of its polygons of influence."""
    patches = waves(np.random.default_rng(seed), 30)
    volume = 4 * 20**2 * np.sum(patches(grid(10)[:, :2]) > 0)
    return drilled(lambda at: between(40, 44)(at) & (patches(at[:, :2]) > 0), grid(10)), volume


@pytest.mark.slow
@pytest.mark.parametrize("least", [0, 4])
def test_shoots_among_barren_holes_have_the_volume_of_their_polygons(least):
    for holes, volume in map(shoots, SEEDS[:5]):
        solid = vein(holes, "rock", "QV", min_thickness=least)
        assert solid.choices["extend"] == pytest.approx(10)
        assert solid.volume == pytest.approx(volume, rel=0.1)


def test_between_wide_fences_the_vein_reaches_halfway_to_a_barren_one():
    holes = drilled(
        lambda at: between(40, 44)(at) & (abs(at[:, 0] - 250) < 200), grid() * [5, 1, 1]
    )
    assert vein(holes, "rock", "QV", extend=10).volume == pytest.approx(4 * 400 * 120, rel=0.06)


def test_holes_of_unknown_length_and_a_cutoff_as_text_are_named():
    full = steep_lens(0).holes
    picks = full.assay.query("rock == 'QV'")
    with expecting("drillhole problems"):
        collar = full.collar.drop(columns="total_depth")
        holes = ol.Drillholes(collar, full.survey, picks, dips="negative down")
    with (
        pytest.warns(ol.DataWarning, match="holes with no intervals and no depth"),
        expecting("intercepts open"),
    ):
        vein(holes, "rock", "QV")
    with pytest.raises(ol.InputError, match="give the cut-off as one number"):
        vein(full, "au", "2.5")
