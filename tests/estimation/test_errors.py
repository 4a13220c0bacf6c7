import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support import plain
from support.gstat import NEST2

SAMPLES = plain.scattered(30)
OUTLINES = {
    "a": [(0, 0), (40, 0), (9, 30)],
    "b": [(30, 9), (70, 9), (60, 50)],
    "c": [(80, 80), (99, 80), (99, 99)],
}
CASES = {
    "own lists": (
        ol.Polygons(OUTLINES, 8),
        ol.SampleLists({"a": range(9), "b": range(5, 20), "c": [29]}),
    ),
    "blocks": (ol.Blocks((0, 0), 30, 3, points=2), ol.Search(5)),
    "global": (ol.Blocks((0, 0), 30, 2, points=1), None),
    "points": (
        ol.Points(pd.concat([plain.scattered(3, seed=1)] * 2 + [SAMPLES[:1]], ignore_index=True)),
        ol.Search(5),
    ),
}


@pytest.mark.parametrize(
    "model",
    [NEST2, ol.Nugget(0.3) + ol.Spherical(1, ol.Ellipsoid(45, 15, azimuth=60))],
    ids=["long", "short"],
)
@pytest.mark.parametrize("mean", [None, 0])
@pytest.mark.parametrize(("targets", "search"), CASES.values(), ids=CASES)
def test_the_covariance_of_errors_is_the_full_quadratic_form(targets, search, mean, model):
    arguments = SAMPLES, "au", targets, model, search
    weights, kriged = ol.kriging_weights(*arguments, mean=mean), ol.krige(*arguments, mean=mean)
    np.testing.assert_allclose(weights @ SAMPLES.au, kriged.estimate)
    points = pd.concat({label: targets.points_of(label) for label in targets.index})
    owner = points.index.get_level_values(0).to_numpy() == targets.index.to_numpy()[:, None]
    sums = np.hstack([weights, -points.share.to_numpy() * owner])
    places = np.vstack([plain.places(SAMPLES), plain.places(points)])
    same = (places[:, None] == places).all(axis=2)
    same[30:, 30:] &= isinstance(targets, ol.Points)
    expected = sums @ (plain.covariance(model, places, places) + model.nugget * same) @ sums.T
    result = ol.error_covariance(*arguments, mean=mean)
    np.testing.assert_allclose(result, expected, atol=1e-10)
    np.testing.assert_allclose(np.diag(result), kriged.variance, atol=1e-10)


def test_the_variance_of_a_sum_of_blocks_is_that_of_their_union():
    parts = ol.Blocks((10, 10), 20, 3, points=2)
    kriged = ol.krige(SAMPLES, "au", parts, NEST2).assign(tonnes=1 / 9)
    total = ol.total_metal(
        kriged, grade_covariance=ol.error_covariance(SAMPLES, "au", parts, NEST2)
    )
    union = ol.krige(SAMPLES, "au", ol.Blocks((10, 10), 60, 1, points=6), NEST2).loc[0]
    assert total == pytest.approx((union.estimate, union.variance))


def test_total_metal_with_both_covariances_against_simulation():
    blocks = pd.DataFrame(
        {"estimate": [3, 9], "variance": [4, 9], "tonnes": [5, 8], "tonnes_variance": [4, 1]},
        ["a", "b"],
    )
    grade, mass = np.array([[4, 3], [3, 9]]), np.array([[4, -1.5], [-1.5, 1]])
    draw = np.random.default_rng(0).multivariate_normal
    totals = (draw(blocks.estimate, grade, 500_000) * draw(blocks.tonnes, mass, 500_000)).sum(
        axis=1
    )
    thickness = mass / np.outer([7, 2], [7, 2])
    given = [pd.DataFrame(each, blocks.index, blocks.index) for each in (grade, thickness)]
    total = ol.total_metal(blocks[::-1], grade_covariance=given[0], tonnes_covariance=given[1])
    assert total == pytest.approx((totals.mean(), totals.var()), rel=0.007)
    with pytest.raises(ol.InputError, match="lacks values for some blocks: 'c'"):
        ol.total_metal(blocks.rename({"b": "c"}), grade_covariance=given[0])
    with pytest.raises(ol.InputError, match="not both"):
        ol.total_metal(blocks, 0.5, grade_covariance=given[0])


def test_unestimated_targets_and_merged_samples():
    samples = pd.DataFrame({"x": [0, 0, 9, 5], "y": 0, "au": [1, 3, 8, np.nan]})
    targets = ol.Points(pd.DataFrame({"x": [4.5, 900], "y": 0}))
    arguments = samples, "au", targets, NEST2, ol.Search(radius=50)
    with pytest.warns(ol.DataWarning):
        weights, covariance = ol.kriging_weights(*arguments), ol.error_covariance(*arguments)
    np.testing.assert_allclose(weights, [[0.25, 0.25, 0.5, 0], [np.nan] * 4])
    assert covariance.isna().to_numpy().tolist() == [[False, True], [True, True]]


def test_too_many_targets():
    with pytest.raises(ol.InputError, match="limit is 5,000"):
        ol.error_covariance(SAMPLES, "au", ol.Blocks((0, 0), 1, 100), NEST2)
