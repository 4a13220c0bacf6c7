"""A local orientation must give what a fixed one gives, target by target."""

import json

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.estimation import Estimator
from support.estimators import BLOCKS, METHODS, POINTS, SAMPLES, SEARCHES, domained, methods, shape
from support.gstat import polygons, reference

pytestmark = pytest.mark.filterwarnings("ignore::orelab.DataWarning")
RANDOM = np.random.default_rng(1)
ANGLES = pd.DataFrame(
    RANDOM.uniform([0, -90, -90], [360, 90, 90], (len(BLOCKS), 3)),
    columns=["azimuth", "dip", "rake"],
)
STORED = {"azimuth": 25, "dip": -35, "rake": 50}  # The ellipsoids' own, which must not matter.


@pytest.mark.parametrize("targets", [BLOCKS, POINTS], ids=["blocks", "points"])
@pytest.mark.parametrize("method", METHODS)
def test_every_method(method, targets):
    def restricted(each, **angles):
        return ol.Restricted(each[method], 2, shape(0.4, **angles))

    turned = restricted(methods(orientation=ANGLES, **STORED), **STORED)
    table = ol.estimate(SAMPLES, "au", targets, turned)
    for label in (3, 18, 36):
        angles = ANGLES.loc[label].to_dict()
        fixed = ol.estimate(
            SAMPLES, "au", targets.take([label]), restricted(methods(**angles), **angles)
        )
        pd.testing.assert_frame_equal(table.loc[[label]], fixed, rtol=1e-9, atol=1e-11)


@pytest.mark.parametrize(
    "limits",
    [
        {"max_samples": 20},
        {},
        {"max_per_octant": 2},
        {"max_samples": 150, "max_per_hole": 2},
        {"max_samples": 12, "max_per_hole": 2, "max_per_octant": 2},
    ],
)
def test_the_search_finds_the_same_samples_in_a_deep_tree(limits):
    rng = np.random.default_rng(2)
    samples = pd.DataFrame(rng.uniform(-60, 180, (4000, 3)), columns=["x", "y", "z"])
    samples = samples.assign(au=rng.random(4000), hole=rng.integers(0, 90, 4000))
    turned = ol.InverseDistance(ol.Search(radius=shape(), **limits), 0, orientation=ANGLES)
    table = ol.estimate(samples, "au", POINTS, turned)
    for label, angles in ANGLES[::4].iterrows():
        fixed = ol.InverseDistance(ol.Search(radius=shape(**angles), **limits), 0)
        expected = ol.estimate(samples, "au", POINTS.take([label]), fixed)
        pd.testing.assert_frame_equal(table.loc[[label]], expected, rtol=1e-12)


def test_other_structures_keep_their_attitude_to_the_longest_on_polygons_with_no_search():
    def model(azimuth):
        short = ol.Spherical(2, ol.Ellipsoid(30, 10, azimuth=azimuth + 40))
        return ol.Nugget(1) + short + ol.Exponential(3, ol.Ellipsoid(90, 30, azimuth=azimuth))

    walker, outlines = reference("data_walker")[::4], polygons()
    angles = pd.DataFrame({"azimuth": [10, 75, 160]}, outlines.index)
    table = ol.estimate(walker, "V", outlines, ol.Kriging(model(100), orientation=angles[::-1]))
    for label, azimuth in angles.azimuth.items():
        fixed = ol.krige(walker, "V", outlines, model(azimuth))
        pd.testing.assert_series_equal(table.loc[label], fixed.loc[label], rtol=1e-9)


def test_angles_with_coordinates_serve_domains_passes_and_cross_validation():
    limbs = pd.DataFrame({"x": [0, 128], "y": 60, "z": 15, "azimuth": [20, 110], "dip": [0, -30]})

    def kriging(**options):
        return ol.Passes(methods(**options)["kriging"], [ol.Search(12, 8, 25), ol.Search(12)])

    turned = domained(kriging(orientation=limbs))
    fixed = ol.ByDomain({"west": kriging(azimuth=20), "east": kriging(azimuth=110, dip=-30)})
    pd.testing.assert_frame_equal(*(ol.estimate(SAMPLES, "au", BLOCKS, e) for e in (turned, fixed)))
    pd.testing.assert_frame_equal(*(ol.cross_validate(SAMPLES, "au", e) for e in (turned, fixed)))
    why = ol.explain(SAMPLES, "au", BLOCKS, turned, target=9)
    np.testing.assert_allclose(
        why.matrix, ol.explain(SAMPLES, "au", BLOCKS, fixed, target=9).matrix
    )


def test_following_a_fold_beats_any_one_direction():
    """The synthetic grades are constant along arcs round the origin."""
    rng = np.random.default_rng(0)
    at = pd.DataFrame(rng.uniform(20, 200, (1500, 2)), columns=["x", "y"])
    at["au"] = 2 + np.sin(np.hypot(at.x, at.y) / 4)
    samples, truth = at[:400], at[400:]
    along = truth[["x", "y"]].assign(azimuth=np.degrees(np.arctan2(truth.x, truth.y)) + 90)

    def error(azimuth, **options):
        reach = ol.Ellipsoid(60, 10, azimuth=azimuth)
        kriging = ol.Kriging(ol.Nugget(0.01) + ol.Spherical(1, reach), ol.Search(16), **options)
        return (ol.estimate(samples, "au", ol.Points(truth), kriging).estimate - truth.au).std()

    assert error(0, orientation=along) < 0.7 * min(map(error, range(0, 180, 15)))


@pytest.mark.parametrize(
    "frame", [ANGLES, ANGLES.set_axis([f"b{n}" for n in range(40)]), ANGLES.join(BLOCKS.to_frame())]
)
def test_an_orientation_is_part_of_the_value(frame):
    given = frame.copy()
    estimator = ol.Passes(ol.InverseDistance(orientation=given), SEARCHES)
    given["azimuth"] += 1
    assert estimator != ol.Passes(ol.InverseDistance(orientation=given), SEARCHES)
    assert eval(repr(estimator), vars(ol).copy()) == estimator
    assert Estimator.from_dict(json.loads(json.dumps(estimator.to_dict()))) == estimator


def test_angles_that_belong_to_other_targets_are_refused():
    estimator = methods(orientation=ANGLES)["kriging"]
    with pytest.raises(ol.InputError, match="x, y and z columns"):
        ol.cross_validate(SAMPLES, "au", estimator)
    with pytest.raises(ol.InputError, match="been made for other"):
        ol.cross_validate(SAMPLES[:30], "au", estimator)
    flat = ol.InverseDistance(orientation=ANGLES)
    with pytest.raises(ol.InputError, match="2D has no dip"):
        ol.estimate(SAMPLES.drop(columns="z"), "au", ol.Points(POINTS.table[["x", "y"]]), flat)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (ANGLES.drop(columns="azimuth"), "no column 'azimuth'"),
        (ANGLES.assign(dip=100), "from -90 to 90"),
        (ANGLES.assign(rake=np.nan), "missing in 40 rows"),
        (30, "a frame with azimuth"),
    ],
)
def test_bad_angles(given, message):
    with pytest.raises(ol.InputError, match=message):
        ol.NearestNeighbour(orientation=given)
