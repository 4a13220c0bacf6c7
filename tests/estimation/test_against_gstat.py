import numpy as np
import pytest

import orelab as ol
from support.gstat import D_ROT, W_ANI, W_ISO, agrees, polygons, reference

# Some of gstat's estimates are negative too. test_bad_input.py tests the warning.
pytestmark = pytest.mark.filterwarnings("ignore:Negative weights")


@pytest.mark.parametrize(("kind", "mean"), [("ok", None), ("sk", 278)])
@pytest.mark.parametrize(
    ("name", "model", "search"),
    [
        ("point_global", W_ANI, None),
        ("point_nearest16", W_ISO, ol.Search(max_samples=16)),
        ("point_radius", W_ISO, ol.Search(min_samples=4, radius=20)),
    ],
)
def test_points(walker, name, model, search, kind, mean):
    expected = reference(name)
    result = ol.krige(walker, "V", ol.Points(expected), model, search, mean=mean)
    agrees(result.estimate, expected[f"{kind}_estimate"])
    agrees(result.variance, expected[f"{kind}_variance"])
    if "samples" in expected:
        assert result.samples.tolist() == expected.samples.tolist()
        assert set(result.status[expected.samples < 4]) == {"too few samples"}


def test_points_on_samples(walker):
    expected = reference("point_on_sample")
    result = ol.krige(walker, "V", ol.Points(expected), W_ANI)
    np.testing.assert_allclose(result.estimate, expected.ok_estimate, rtol=0, atol=1e-6)
    np.testing.assert_allclose(result.variance, expected.ok_variance, rtol=0, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "model", "search"),
    [
        ("block_2d_global", W_ANI, None),
        ("block_2d_nearest16", W_ISO, ol.Search(max_samples=16)),
        ("block_2d_slope_efficiency", W_ISO, ol.Search(max_samples=16)),
    ],
)
def test_blocks(walker, name, model, search):
    expected = reference(name).drop(columns="exhaustive_mean", errors="ignore")
    result = ol.krige(walker, "V", ol.Blocks.at(expected, (10, 10), points=(4, 4)), model, search)
    for column in expected:
        agrees(result[column], expected[column])


def test_rotated_blocks_and_points_in_3d(drillholes):
    expected = reference("block_3d_rotated")
    blocks = ol.Blocks.at(expected, (10, 10, 5), points=(4, 4, 2))
    for targets, prefix in [(blocks, ""), (blocks.centres, "point_")]:
        result = ol.krige(drillholes, "grade", targets, D_ROT)
        agrees(result.estimate, expected[f"{prefix}estimate"])
        agrees(result.variance, expected[f"{prefix}variance"])


@pytest.mark.parametrize(("size", "points"), [((10, 10), (4, 4)), ((10, 10, 5), (4, 4, 2))])
def test_block_points_are_the_listed_offsets(size, points):
    ours = ol.Blocks(-np.array(size) / 2, size, 1, points).points_of(0).drop(columns="share")
    theirs = reference(f"block_{len(size)}d_offsets")
    assert sorted(map(tuple, ours.to_numpy())) == sorted(map(tuple, theirs.to_numpy()))


def test_polygons(walker):
    expected, stopes = reference("polygon_kriging"), polygons()
    result = ol.krige(walker, "V", stopes, W_ANI)
    assert result.index.tolist() == expected.polygon.tolist()
    assert [len(stopes.points_of(name)) for name in result.index] == expected.points.tolist()
    agrees(stopes.area, expected.area)
    agrees(result.estimate, expected.estimate, 1e-5)
    agrees(result.variance, expected.variance, 1e-5)


@pytest.mark.parametrize("search", [None, ol.Search(radius=1000)], ids=["inverse", "one by one"])
def test_cross_validation(walker, search):
    expected = reference("cross_validation")
    result = ol.cross_validate(walker.set_index("id"), "V", W_ANI, search).loc[expected.id]
    agrees(result.observed, expected.V)
    for column in ("x", "y", "estimate", "variance", "error", "standardised"):
        agrees(result[column], expected[column])
