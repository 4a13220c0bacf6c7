"""The interpolation, contouring and compositing under a shell."""

from itertools import product

import numpy as np
import pytest
import trimesh
from scipy.interpolate import RBFInterpolator

import orelab as ol
from orelab.geology._contouring import Lattice, without_specks
from orelab.geology._cores import Core
from orelab.geology._drilling import Spacing
from orelab.geology._envelope import Envelope
from orelab.geology._fields import interpolated
from orelab.geology._logs import Marks, Runs


def cube(side):
    return Lattice(np.indices((side,) * 3).reshape(3, -1).T - side // 2)


@pytest.mark.parametrize(("count", "within"), [(100, 1e-5), (1500, 0.02)])
def test_the_patches_agree_with_one_fit_by_scipy(count, within):
    random = np.random.default_rng(0)
    points, places = random.uniform(-4, 4, (count, 3)), random.uniform(-3.5, 3.5, (2000, 3))
    values = np.c_[np.sin(points).sum(axis=1) / 3, points[:, 0] / 4]
    expected = RBFInterpolator(points, values, kernel="linear")(places)
    assert interpolated(points, values, places) == pytest.approx(expected, abs=within)
    assert interpolated(points, values, points) == pytest.approx(values, abs=1e-5)


def test_noise_with_exact_zeros_gives_a_sound_mesh():
    lattice = cube(9)
    field = np.random.default_rng(0).integers(-2, 3, len(lattice.nodes)).astype(float)
    vertices, faces = lattice.surface(field)
    assert trimesh.Trimesh(vertices, faces).is_volume
    solid = ol.Solid(vertices, faces)
    assert solid.problems.empty
    assert len(solid.faces) == len(faces)


def test_a_ball_keeps_its_volume_and_loses_a_speck_and_a_cavity():
    lattice = cube(25)
    field = 10 - np.linalg.norm(lattice.nodes, axis=1)
    field[(lattice.nodes == 0).all(axis=1) | (lattice.nodes == 10).all(axis=1)] *= -1
    vertices, faces = lattice.surface(field)
    assert lattice.triangles(field > 0) == len(faces)
    assert trimesh.Trimesh(vertices, faces).body_count == 3
    ball = trimesh.Trimesh(vertices, without_specks(vertices, faces, 5))
    assert ball.body_count == 1
    assert ball.volume == pytest.approx(4 / 3 * np.pi * 10**3, rel=0.01)


def lines(xs, ys):
    return np.array(list(product(xs, ys)), float)


FENCES = lines(range(0, 750, 150), range(0, 750, 25))


@pytest.mark.parametrize(
    ("collars", "wide", "gap"),
    [
        (lines(range(0, 400, 40), range(0, 400, 40)), 40, 40),
        (FENCES, np.sqrt(150 * 25), 150),
        (np.vstack([FENCES, lines(range(205, 245, 5), range(300, 340, 5))]), 61, 150),
        (np.vstack([FENCES, lines([-4000, 5000], [0, 6000])]), 61, 150),
    ],
    ids=["square", "fences", "infill", "scouts"],
)
def test_the_spacing_sees_the_gap_between_fences(collars, wide, gap):
    hole = np.arange(len(collars)).repeat(4)
    depths = np.tile([0, 5, 10, 15], len(collars))
    places = np.c_[collars[hole], -depths]
    spacing = Spacing.of(Marks(places, np.full(len(hole), 5.0), depths > 0, hole))
    assert (spacing.wide, spacing.gap) == pytest.approx((wide, gap), rel=0.02)


def test_an_envelope_spans_close_points_and_not_a_wide_gap():
    block = np.indices((5, 5, 5)).reshape(3, -1).T - 2.0
    envelope = Envelope(np.vstack([block, block + np.array([12, 0, 0])]), radius=2)
    places = np.array([(0.5, 0.5, 0.5), (3, 0, 0), (6, 0, 0), (0, 0, 9)])
    assert envelope.beyond(places) == pytest.approx([0, 1, 4, 7], abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_short_runs_are_absorbed_at_the_least_cost(seed):
    lengths, shortest = np.random.default_rng(seed).uniform(0.2, 6, 9), 3
    depths, ore = np.r_[0, lengths.cumsum()], np.arange(9) % 2 == 0
    runs = Core(Runs(np.zeros(9, int), depths[:-1], depths[1:], ore), None, None).runs(shortest)

    def cost(labels):
        return lengths[labels != ore].sum() + shortest / 2 * np.diff(labels).sum()

    best = min((np.array(labels) for labels in product((False, True), repeat=9)), key=cost)
    assert runs.ore[np.searchsorted(runs.bottom, depths[:-1], "right")].tolist() == best.tolist()
    assert (runs.length[1:-1] >= shortest).all()
