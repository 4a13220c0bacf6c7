import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support import plain
from support.chance import within_sampling_error
from support.gstat import NEST2, NEST3

MODEL = ol.Nugget(0.2) + ol.Spherical(0.8, ol.Ellipsoid(30, 15, azimuth=90))
SEARCH = ol.Search(32, radius=ol.Ellipsoid(90, 45, azimuth=90))
GRID = ol.Blocks((0, 0), 10, 10, points=2)


def scored(count, dimension=2):
    return plain.scattered(count, dimension).assign(score=lambda f: ol.NormalScores(f.au).scores)


@pytest.mark.parametrize(
    "search", [None, SEARCH, ol.Search(8, 4, 5, max_per_hole=1, max_per_octant=2)]
)
@pytest.mark.parametrize("shared", [True, False])
def test_it_honours_the_samples_and_gives_one_place_one_value(search, shared):
    samples, others = plain.scattered(40), plain.scattered(9, seed=1)
    targets = pd.concat([others, samples, others], ignore_index=True)
    result = ol.simulate(samples, "au", ol.Points(targets), MODEL, search, 3, shared_path=shared)
    assert (result[9:49].to_numpy() == samples[["au"]].to_numpy()).all()
    assert (result[:9].to_numpy() == result[49:].to_numpy()).all()
    assert (result[:9].nunique(axis=1) > 1).all()


def test_near_a_sample_it_is_near_the_samples_value():
    samples = plain.scattered(40)
    beside = ol.Points(samples.assign(x=samples.x + 1e-4))
    result = ol.simulate(samples, "au", beside, ol.Spherical(1, 50), SEARCH, 5)
    np.testing.assert_allclose(result, np.tile(samples[["au"]], 5), rtol=0.02)


@pytest.mark.parametrize(
    ("dimension", "model", "search"),
    [(2, NEST2, None), (3, NEST3, ol.Search(99)), (2, NEST2, ol.Search(140)), (2, MODEL, SEARCH)],
    ids=["global", "3D lanes", "large systems", "limited search"],
)
def test_the_scores_converge_on_simple_kriging(dimension, model, search):
    samples, points = scored(50, dimension), ol.Points(plain.scattered(70, dimension, seed=1))
    draws = ol.simulate_scores(samples, "score", points, model, search, 3000).to_numpy()
    kriged = ol.krige(samples, "score", points, model, mean=0)
    errors = draws - kriged[["estimate"]].to_numpy()
    within_sampling_error(errors, 0)
    within_sampling_error(errors**2, kriged.variance)
    within_sampling_error(
        errors * errors[0], ol.error_covariance(samples, "score", points, model, mean=0)[0]
    )


@pytest.mark.parametrize("shared", [True, False])
def test_it_reproduces_the_variogram_and_the_declustered_histogram(shared):
    far = plain.scattered(300).assign(x=lambda f: f.x + 1e4, weight=lambda f: 1 / f.au**2)
    grid = ol.Blocks((0, 0), 3, 40, points=1)
    options = {"realisations": 60, "shared_path": shared}
    grades = ol.simulate(far, "au", grid, MODEL, SEARCH, weights="weight", **options).to_numpy()
    for cutoff in (1.5, 1.8, 2.4):
        within_sampling_error(
            (grades <= cutoff).mean(axis=0), np.average(far.au <= cutoff, weights=far.weight)
        )
    scores = (
        ol.simulate_scores(far, "au", grid, MODEL, SEARCH, **options).to_numpy().reshape(40, 40, -1)
    )
    for step in (1, 2, 4, 8, 16):
        for azimuth, field in [(0, scores), (90, scores.swapaxes(0, 1))]:
            gamma = ((field[step:] - field[:-step]) ** 2 / 2).mean(axis=(0, 1))
            within_sampling_error(gamma, MODEL.gamma(3 * step, ol.Direction(azimuth)))


def test_blocks_and_polygons_are_the_means_of_their_points():
    samples = plain.scattered(20)
    stopes = ol.Polygons({"a": [(0, 0), (30, 0), (0, 25)], "b": [(50, 9), (70, 9), (70, 30)]}, 4)
    for targets in (stopes, ol.Blocks.at(samples[:3].set_axis(["p", "q", "r"]), 10)):
        points = pd.concat({name: targets.points_of(name) for name in targets.index})
        each = ol.simulate(samples, "au", ol.Points(points), MODEL, SEARCH, 3)
        expected = each.mul(points.share, axis=0).groupby(level=0).sum()
        result = ol.simulate(samples, "au", targets, MODEL, SEARCH, 3)
        pd.testing.assert_frame_equal(result, expected, check_index_type=False)


@pytest.mark.parametrize("shared", [True, False])
def test_only_the_seed_decides(shared):
    samples = plain.scattered(60).round({"au": 0})

    def run(frame, count, seed=3, corner=(0, 0)):
        grid = ol.Blocks(corner, 5, 20)
        return ol.simulate(frame, "au", grid, MODEL, SEARCH, count, seed, shared_path=shared)

    with ol.threads(1):
        expected = run(samples, 2)
    with ol.threads(8):
        np.testing.assert_allclose(
            run(samples.sample(frac=1, random_state=0), 3)[[0, 1]], expected, 1e-12
        )
    far = samples.assign(x=samples.x + 5e5, y=samples.y + 7e6)
    np.testing.assert_allclose(run(far, 2, corner=(5e5, 7e6)), expected, 1e-6)
    assert not np.allclose(run(samples, 2, seed=4), expected)


def test_tails_bound_the_grades():
    samples = plain.scattered(9)
    tight, wide = (
        ol.simulate(samples, "au", GRID.centres, MODEL, SEARCH, 9, tails=t) for t in (None, (0, 50))
    )
    assert (tight.min(axis=None), tight.max(axis=None)) == (samples.au.min(), samples.au.max())
    assert 0 < wide.min(axis=None) < samples.au.min() < samples.au.max() < wide.max(axis=None) < 50


def test_a_sill_that_is_not_one_is_reported():
    with pytest.warns(ol.DataWarning, match="sill is 1.3"):
        ol.simulate(plain.scattered(9), "au", GRID, ol.Spherical(1.3, 9), SEARCH)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"model": ol.Spherical(7e4, 30)}, "normal scores"),
        ({"model": ol.Linear(1, 30)}, "Linear"),
        ({"model": ol.Gaussian(1, 300)}, "nugget"),
        ({"model": ol.Gaussian(1, 300), "search": None}, "nugget"),
        ({"search": None, "targets": ol.Blocks((0, 0), 1, 99)}, "limit is 10,000"),
        ({"targets": ol.Blocks((0, 0), 1, 999, points=30)}, "limit is 20,000,000"),
        ({"targets": ol.Blocks((0, 0, 0), 1, 2)}, "3D"),
        ({"search": ol.SampleLists({0: [1]})}, "ol.Search"),
        ({"realisations": 0}, "realisations"),
        ({"weights": "w"}, "no column 'w'"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ol.InputError, match=message):
        ol.simulate(
            plain.scattered(9),
            "au",
            **{"targets": GRID, "model": MODEL, "search": SEARCH} | changes,
        )
