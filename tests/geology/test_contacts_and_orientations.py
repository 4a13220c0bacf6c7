import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.geology import contact, orientations, vein
from orelab.geometry.rotation import rotation
from support.bodies import curved_lode, waves
from support.layers import between, drilled, frame, grid

LINES = np.arange(-40, 141, 2.0)
PLACES = pd.DataFrame(np.random.default_rng(0).uniform(0, 100, (500, 2)), columns=[*"xy"])


def hilly(depth):
    """Holes from rough hills, the hills, and a cap whose depth below them is `depth(x)`."""
    hills = waves(np.random.default_rng(0), 12)
    nodes = np.stack(np.meshgrid(LINES, LINES), axis=-1)
    ground = ol.Surface.from_grid(LINES, LINES, 100 + 8 * hills(nodes))
    collars = grid()
    collars[:, 2] = ground.elevation(frame(*collars))
    return drilled(
        lambda at: at[:, 2] > 100 + 8 * hills(at[:, :2]) - depth(at[:, 0]), collars
    ), ground


def test_a_sloping_contact_is_found_exactly():
    holes = drilled(lambda at: at[:, 2] > 60 + 0.2 * at[:, 0] - 0.1 * at[:, 1])
    base = contact(holes, "rock", "QV", extend=15)
    assert base.elevation(PLACES).to_numpy() == pytest.approx(
        60 + 0.2 * PLACES.x - 0.1 * PLACES.y, abs=1e-3
    )
    assert base.bounds.x.tolist() == pytest.approx([-15, 115], abs=0.02)


def test_a_contact_follows_hills_that_the_holes_are_too_sparse_to_show():
    holes, ground = hilly(lambda x: 20 + 0.05 * x)
    true = ground.elevation(PLACES) - 20 - 0.05 * PLACES.x
    following, free = (contact(holes, "rock", "QV", follow=each) for each in (ground, None))
    assert (following.elevation(PLACES) - true).abs().max() < 0.3
    assert (free.elevation(PLACES) - true).abs().max() > 3


def test_where_the_cap_is_absent_the_contact_meets_the_ground_and_never_passes_it():
    holes, ground = hilly(lambda x: 30 - 0.5 * x)
    base = contact(holes, "rock", "QV", follow=ground)
    nodes = frame(*base.vertices)
    assert (nodes.z <= ground.elevation(nodes) + 1e-6).all()
    collars = holes.collar
    depths = collars.z - base.elevation(collars)
    assert depths.to_numpy() == pytest.approx((30 - 0.5 * collars.x).clip(0), abs=0.06)


@pytest.mark.parametrize(("floor", "depth", "expected"), [(60, 10, 60), (20, 55, 45)])
def test_a_hole_that_ends_above_the_contact_is_only_a_limit(floor, depth, expected):
    def inside(at):
        return at[:, 2] > np.where((at[:, 0] == 40) & (at[:, 1] == 40), floor, 60)

    base = contact(drilled(inside, depths=np.where(np.arange(36) == 14, depth, 100)), "rock", "QV")
    assert base.elevation(frame((40, 40, 0)))[0] == pytest.approx(expected, abs=0.02)


def test_a_deep_oxidised_fault_and_a_fresh_boulder_do_not_move_the_contact():
    def inside(at):
        return ((at[:, 2] > 60) & ~between(80, 83)(at)) | between(10, 14)(at)

    assert contact(drilled(inside), "rock", "QV").bounds.z.tolist() == pytest.approx([60, 60])


def test_a_contact_refuses_what_cannot_fix_it():
    holes = drilled(between(60, 200))
    with pytest.raises(ol.InputError, match=r"three holes or more.*there are 0"):
        contact(holes, "rock", ["QV", "AND"])
    with pytest.raises(ol.InputError, match="covers fewer than three"):
        contact(
            holes, "rock", "QV", follow=ol.Surface.from_grid([500, 600], [0, 9], np.ones((2, 2)))
        )
    half = ol.Surface.from_grid([-5, 50], [-5, 105], np.full((2, 2), 100))
    with pytest.warns(ol.DataWarning, match="Left out 18 holes"):
        assert contact(holes, "rock", "QV", follow=half).bounds.x.tolist() == [-5, 50]


def axes_at(found, places):
    return rotation(*found.at(places).to_numpy().T)


def degrees_between(first, second):
    return np.degrees(np.arccos(np.abs(np.vecdot(first, second)).clip(max=1)))


@pytest.mark.parametrize("pitch", [0, 35, 90])
def test_a_flat_slab_of_twelve_triangles_has_its_planes_ellipsoid(pitch):
    plane = ol.Plane(130, 65, (500_000, 7_000_000, 0))
    square = [(0, 0), (200, 0), (200, 8), (0, 8)]
    box = ol.Solid.from_sections({0: square, 120: square})
    slab = ol.Solid(box.vertices @ plane.axes + plane.through, box.faces)
    wanted = plane.ellipsoid(3, 2, 1, pitch)
    places = plane.from_plane(pd.DataFrame({"x": [0, 100, 199], "y": [0, 60, 50], "offset": 4}))
    found = axes_at(orientations(slab, pitch=pitch), places)
    assert degrees_between(found, rotation(wanted.azimuth, wanted.dip, wanted.rake)).max() < 0.1


def test_on_a_dome_the_major_axis_keeps_its_azimuth_and_lies_in_the_surface():
    x, y = np.meshgrid(LINES, LINES)
    dome = ol.Surface.from_grid(LINES, LINES, -((x - 50) ** 2 + (y - 50) ** 2) / 200)
    places = PLACES.assign(z=dome.elevation(PLACES))
    found = orientations(dome, azimuth=40)
    normals = np.c_[(PLACES - 50) / 100, np.ones(len(PLACES))]
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    assert degrees_between(axes_at(found, places)[:, 2], normals).max() < 2
    assert set(found.at(places).azimuth) == {40, 220}


def test_round_a_pipe_every_place_has_angles():
    turn = np.linspace(0, 2 * np.pi, 40, endpoint=False)
    ring = 20 * np.c_[np.cos(turn), np.sin(turn)]
    pipe = ol.Solid.from_sections({0: ring, 300: ring}, axis="z")
    places = pd.DataFrame(ring, columns=[*"xy"]).assign(z=150)
    found = axes_at(orientations(pipe, radius=8), places)
    assert degrees_between(found[:, 2], np.c_[ring / 20, 0 * turn]).max() < 8


@pytest.mark.slow
def test_kriging_along_a_modelled_lode_beats_its_mean_plane():
    body, random = curved_lode(0), np.random.default_rng(0)
    solid = vein(body.holes, "rock", "QV")
    nodes = frame(*solid.vertices[random.choice(len(solid.vertices), 900, replace=False)])
    flat = body.plane.to_plane(nodes)[["x", "y"]].to_numpy()
    nodes["au"] = waves(random, 40)(flat)
    model = ol.Nugget(0.01) + ol.Spherical(1, solid.choices["plane"].ellipsoid(120, 120, 8))
    errors = []
    for turning in orientations(solid), None:
        kriging = ol.Kriging(
            model, ol.Search(12, radius=model.structures[0].range), orientation=turning
        )
        with ol.DataWarning.ignore("negative estimates"):
            found = ol.estimate(nodes[:200], "au", ol.Points(nodes[200:]), kriging)
        errors.append((found.estimate.fillna(0) - nodes.au[200:]).abs().mean())
    assert errors[0] < 0.9 * errors[1]


def test_orientations_refuse_bad_input():
    level = ol.Surface.from_grid([0, 9], [0, 9], np.ones((2, 2)))
    for shape, options, message in [
        (PLACES, {}, "ol.Solid"),
        (level, {"pitch": 10, "azimuth": 0}, "not both"),
        (level, {"radius": 0}, "radius"),
    ]:
        with pytest.raises(ol.InputError, match=message):
            orientations(shape, **options)
