"""Shells, against bodies whose shape is known. All the data here are synthetic."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import trimesh

import orelab as ol
from orelab.core.errors import collecting, expecting
from orelab.geology import shell
from orelab.geometry.ellipsoid import reducer
from orelab.geometry.rotation import directions, rotation
from support.bodies import (
    CUTOFF,
    ORIGIN,
    SEEDS,
    curved_lode,
    drill,
    layer_under_hills,
    pattern,
    soft_blob,
    steep_lens,
)

pytestmark = pytest.mark.slow

LENS = ol.Ellipsoid(90, 60, 30, azimuth=40, dip=-20, rake=25)
VOLUME = 4 / 3 * np.pi * np.prod(LENS.radii)
DOWN, SPHERE = directions(0, -90), ol.Ellipsoid(1, 1, 1)
blob = cache(soft_blob)


def in_lens(places):
    return np.linalg.norm((places - ORIGIN) @ reducer(LENS).T, axis=1) < 1


def drilled(aims, inside=in_lens, way=DOWN, half=70):
    """Holes whose middles are at these offsets from the origin, in plan."""
    collars = np.c_[aims, np.zeros(len(aims))] + ORIGIN - half * way
    return drill(collars, way, 2 * half, inside, lambda at: np.where(inside(at), 2, 0.1), 4)


def grid(half=100, spacing=30):
    return pattern(np.random.default_rng(0), np.broadcast_to(half, 2), spacing)


def square(half, spacing):
    line = np.arange(-half, half + 1, spacing)
    return np.stack(np.meshgrid(line, line), axis=-1).reshape(-1, 2)


def fenced(gap, step, ring=0, scatter=0):
    """A layer of 30 m in four fences of 12 holes, and the volume of the ground they stand for."""
    nodes = np.mgrid[-ring : 4 + ring, -ring : 12 + ring].reshape(2, -1).T - np.array([1.5, 5.5])
    aims = nodes * [gap, step] + np.random.default_rng(0).normal(0, scatter, nodes.shape)
    half = np.array([2 * gap, 6 * step, 15])
    holes = drilled(aims, lambda at: (np.abs(at - ORIGIN) < half).all(axis=1), half=35)
    return holes, 8 * half.prod()


def frame_of(places):
    return pd.DataFrame(places, columns=[*"xyz"])


def overlap(solid, inside, volume):
    """The volume in both the solid and the truth, over the mean of their volumes."""
    places = np.random.default_rng(0).uniform(*solid.bounds.to_numpy(), (30_000, 3))
    right = inside(places[solid.contains(frame_of(places))]).mean()
    return 2 * right * solid.volume / (solid.volume + volume)


def parts(solid):
    return trimesh.Trimesh(solid.vertices - ORIGIN, solid.faces, process=False).body_count


@pytest.fixture(scope="module")
def holes():
    return drilled(grid())


@pytest.fixture(scope="module")
def lens(holes):
    return shell(holes, "rock", "QV")


@pytest.fixture(scope="module")
def samples(holes):
    return holes.composite("au", 2)


@pytest.mark.parametrize(
    ("value", "ore", "seeds"), [("au", CUTOFF, SEEDS), ("rock", "QV", SEEDS[:3])]
)
def test_soft_blobs_have_their_volume_and_place(value, ore, seeds):
    errors = []
    for body in map(blob, seeds):
        solid = shell(body.holes, value, ore)
        assert solid.problems.empty
        assert overlap(solid, body.inside, body.volume) > 0.9
        errors.append(solid.volume / body.volume - 1)
    assert np.median(np.abs(errors)) < 0.05


def test_noisy_assays_give_no_froth():
    body = soft_blob(0, nugget=0.8)
    solid = shell(body.holes, "au", CUTOFF)
    assert solid.volume == pytest.approx(body.volume, rel=0.1)
    assert parts(solid) <= 3


def test_the_mesh_is_sound_and_honours_codes(lens):
    mesh = trimesh.Trimesh(lens.vertices - ORIGIN, lens.faces)
    assert mesh.is_volume
    assert lens.problems.empty
    assert mesh.volume == pytest.approx(VOLUME, rel=0.1)
    assert lens.report.ore_left_out + lens.report.waste_taken_in < 0.05 * lens.report.ore_logged


def test_averaging_does_not_smear_a_sharp_contact(holes, lens):
    assert shell(holes, "au", 0.3).volume == pytest.approx(lens.volume, rel=0.02)


@pytest.mark.parametrize(
    ("aims", "way"),
    [(grid(), DOWN), (grid(130), directions(250, -50)), (grid(130) * [0.6, 1.3], DOWN)],
    ids=["vertical", "inclined", "fences"],
)
def test_the_anisotropy_is_the_ores_and_not_the_drillings(aims, way):
    solid = shell(drilled(aims, way=way, half=90), "rock", "QV")
    found = solid.choices["anisotropy"]
    axes = [rotation(each.azimuth, each.dip, each.rake) for each in (found, LENS)]
    assert (np.abs(np.vecdot(*axes)) > np.cos(np.radians(15))).all()
    assert found.radii == pytest.approx((1, 2 / 3, 1 / 3), abs=0.15)
    assert solid.volume == pytest.approx(VOLUME, rel=0.1)


def test_infill_holes_do_not_shrink_the_rest():
    solid = shell(drilled(np.vstack([grid(), grid(16, 8)])), "rock", "QV")
    assert solid.volume == pytest.approx(VOLUME, rel=0.1)
    assert overlap(solid, in_lens, VOLUME) > 0.9


@pytest.mark.parametrize(("gap", "step", "ring", "scatter"), [(150, 25, 0, 3), (250, 25, 1, 0)])
def test_fences_are_joined(gap, step, ring, scatter):
    holes, volume = fenced(gap, step, ring, scatter)
    solid = shell(holes, "rock", "QV")
    assert parts(solid) == 1
    assert solid.choices["anisotropy"].radii[1] > 0.5
    assert solid.volume == pytest.approx(volume, rel=0.1)
    if ring:
        assert solid.report.nearest_neighbour_volume == pytest.approx(volume, rel=0.05)


def test_a_curved_lode_on_fences_keeps_its_volume_and_is_sent_to_vein():
    def inside(at):
        x, y, z = (at - ORIGIN).T
        return (np.abs(z - 35 * np.sin(x / 110)) < 2) & (np.abs(x) < 205) & (np.abs(y) < 85)

    aims = (np.mgrid[-3:4, -6:6].reshape(2, -1).T + np.array([0, 0.5])) * [82, 17]
    aims += np.random.default_rng(0).normal(0, 1, aims.shape)
    with collecting() as told:
        solid = shell(drilled(aims, inside, half=45), "rock", "QV", resolution=16)
    assert solid.volume == pytest.approx(410 * 170 * 4, rel=0.15)
    assert ["ol.geology.vein" in str(each) for each in told] == [True]


@pytest.mark.parametrize(
    ("gap", "anisotropy", "message"),
    [
        (150, ol.Ellipsoid(1, 0.1, 0.05), "times the volume"),
        (500, ol.Ellipsoid(1, 1, 0.1), "fences of holes"),
    ],
)
def test_a_shell_that_may_not_join_the_fences_is_reported(gap, anisotropy, message):
    with collecting() as told:
        shell(fenced(gap, 25)[0], "rock", "QV", anisotropy=anisotropy, resolution=40)
    assert [(each.kind, message in str(each)) for each in told] == [("logs not honoured", True)]


def test_separate_bodies_stay_separate():
    shift = np.array([110, 0, 0])
    both = drilled(grid((200, 100)), lambda at: in_lens(at - shift) | in_lens(at + shift))
    solid = shell(both, "rock", "QV")
    assert parts(solid) == 2
    assert solid.volume == pytest.approx(2 * VOLUME, rel=0.1)


def test_looser_shells_hold_tighter_ones_and_bracket_the_truth(holes, lens):
    tight, loose = (shell(holes, "rock", "QV", looseness=share) for share in (0.25, 0.75))
    assert tight.volume < VOLUME < loose.volume
    places = frame_of(np.random.default_rng(0).uniform(*loose.bounds.to_numpy(), (50_000, 3)))
    inside = np.array([solid.contains(places) for solid in (tight, lens, loose)], int)
    assert (np.diff(inside, axis=0) >= 0).all()


@pytest.mark.parametrize("looseness", [0.25, 0.75])
def test_looseness_is_the_share_of_the_way_to_a_barren_hole(looseness):
    wall = drilled(square(80, 40), lambda at: at[:, 0] < ORIGIN[0] + 1)
    solid = shell(wall, "rock", "QV", looseness=looseness, anisotropy=SPHERE)
    line = ORIGIN + np.arange(0.25, 40, 0.5)[:, None] * [1, 0, 0]
    assert solid.contains(frame_of(line)).mean() == pytest.approx(looseness, abs=0.08)


@pytest.mark.parametrize(("extend", "reach"), [(None, 20), (8, 8), (90, 90)])
def test_ore_at_both_ends_of_every_hole_is_closed_by_extend(extend, reach):
    everywhere = drilled(square(60, 40), lambda at: at[:, 2] > -np.inf, half=30)
    with collecting() as told:
        solid = shell(everywhere, "au", 1, extend=extend)
    assert [(each.kind, each.count) for each in told] == [("intercepts open", 16)]
    assert solid.problems.empty
    beyond = np.abs(solid.bounds.to_numpy() - ORIGIN) - [60, 60, 30]
    assert beyond == pytest.approx(reach, abs=4)


def test_scout_holes_change_nothing_and_are_not_joined(lens):
    scouts = np.array([(3000, 0), (0, -5000), (-4000, 4000)])

    def inside(at):
        return in_lens(at) | in_lens(at - [3000, 0, 0])

    with expecting("drillhole problems"):
        scouted = drilled(np.vstack([grid(), scouts]), inside)
    solid = shell(scouted, "rock", "QV")
    assert solid.choices == lens.choices
    near = solid.vertices[:, 0] < ORIGIN[0] + 1000
    assert solid.vertices[near] == pytest.approx(lens.vertices, abs=0.05, rel=0)
    assert np.abs(solid.vertices[~near] - ORIGIN - [3000, 0, 0]).max() < 60


def test_choices_give_the_same_solid(holes, lens):
    assert np.array_equal(shell(holes, "rock", "QV", **lens.choices).vertices, lens.vertices)


def test_the_order_of_rows_does_not_matter(holes, lens, samples):
    collar, logs = (table.sample(frac=1, random_state=0) for table in (holes.collar, holes.assay))
    mixed = ol.Drillholes(collar, holes.survey, logs, dips="negative down")
    assert np.array_equal(shell(mixed, "rock", "QV").vertices, lens.vertices)
    first, second = (shell(samples.sample(frac=1, random_state=k), "au", 1) for k in (0, 1))
    assert np.array_equal(first.vertices, second.vertices)


def test_bare_points_in_feet_along_inclined_holes():
    points = drilled(grid(130), way=directions(250, -50), half=90).composite("au", 2)
    solid = shell((points[[*"xyz"]] / 0.3048).assign(au=points.au), "au", 1)
    assert solid.volume * 0.3048**3 == pytest.approx(VOLUME, rel=0.1)


def test_scattered_points_with_twins_and_grades_at_the_cutoff():
    places = ORIGIN + np.random.default_rng(0).uniform(-1, 1, (1500, 3)) * [100, 100, 70]
    points = frame_of(places).assign(au=1.0 * in_lens(places))
    solid = shell(pd.concat([points, points[:50]]), "au", 1, resolution=10)
    assert solid.problems.empty
    assert solid.volume == pytest.approx(VOLUME, rel=0.1)


def test_blank_core_is_waste_unless_it_is_ignored(holes):
    logs = holes.assay
    middle = holes.collar.hole[np.hypot(*(holes.collar[[*"xy"]] - ORIGIN[:2]).T.to_numpy()) < 30]
    blank = logs.assign(au=logs.au.mask(logs.hole.isin(middle)))
    gappy = ol.Drillholes(holes.collar, holes.survey, blank, dips="negative down")
    with expecting("holes taken as waste"):
        assert shell(gappy, "au", 1).volume < 0.9 * VOLUME
    assert shell(gappy, "au", 1, missing="ignore").volume == pytest.approx(VOLUME, rel=0.1)


def test_a_flat_lens_needs_no_warning():
    body = steep_lens(0)
    solid = shell(body.holes, "rock", "QV")
    assert overlap(solid, body.inside, body.volume) > 0.9


@pytest.mark.parametrize("make", [curved_lode, layer_under_hills])
def test_a_thin_curved_sheet_is_sent_to_vein(make):
    body = make(0)
    with collecting() as told:
        solid = shell(body.holes, "rock", "QV")
    assert [each.kind for each in told] == ["logs not honoured"]
    assert "vein" in str(told[0])
    assert solid.volume == pytest.approx(body.volume, rel=0.1)


def test_a_mesh_too_coarse_for_the_ore_is_reported(holes):
    with collecting() as told:
        shell(holes, "rock", "QV", anisotropy=SPHERE, resolution=50, smallest=0)
    assert [each.kind for each in told] == ["logs not honoured"]
    assert "leaves out" in str(told[0])


@pytest.mark.parametrize(
    ("ore", "settings", "message"),
    [
        ("BX", {}, "BX"),
        ("QV", {"looseness": 1}, "looseness must be from"),
        ("QV", {"extend": 0}, "extend must be above zero"),
        ("QV", {"shortest": -1}, "shortest must be zero or more"),
        ("QV", {"shortest": 500}, "ore in 0 holes"),
        ("QV", {"smallest": 1e9}, "too thin or too scattered"),
        ("QV", {"anisotropy": 3}, "an ol.Ellipsoid"),
        ("QV", {"anisotropy": ol.Ellipsoid(2, 1)}, "3 radii"),
        ("QV", {"missing": "ore"}, "missing must be one of"),
        ("QV", {"resolution": 0.01}, "larger `resolution`"),
    ],
)
def test_bad_settings(holes, ore, settings, message):
    with pytest.raises(ol.InputError, match=message):
        shell(holes, "rock", ore, **{"anisotropy": LENS, **settings})


def test_bad_holes(samples):
    with pytest.raises(ol.InputError, match="all on one line"):
        shell(drilled(np.arange(-90, 91, 20)[:, None] * [0.6, 0.8]), "rock", "QV")
    with pytest.raises(ol.InputError, match="ore in 1 hole,"):
        shell(drilled(square(200, 200)), "rock", "QV")
    with pytest.raises(ol.InputError, match="The highest is 2"):
        shell(samples, "au", 5)
    with pytest.raises(ol.InputError, match="'z'"):
        shell(samples.drop(columns="z"), "au", 1)
    with pytest.raises(ol.InputError, match="Drillholes or a frame"):
        shell("assay.csv", "au", 1)


def test_wolfpass_is_near_its_nearest_neighbour_volume(trial):
    names = ("collar", "survey", "WP_assay", "WP_lith")
    with collecting():
        holes = ol.Drillholes.read(*(trial / "wolfpass" / f"Wolfpass_{n}.csv" for n in names))
    solid = shell(holes, "grouped_lith", "Early Diorite")
    assert solid.problems.empty
    assert solid.volume == pytest.approx(solid.report.nearest_neighbour_volume, rel=0.2)
    assert solid.report.ore_left_out < 0.05 * solid.report.ore_logged
