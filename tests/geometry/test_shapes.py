import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from orelab.geometry.ellipsoid import longest_first
from support import plain

radii, turns = st.floats(1, 100), st.floats(-400, 400)


@given(radii, radii, st.none() | radii, turns, st.floats(-90, 90), turns)
def test_longest_first_keeps_the_shape(a, b, c, azimuth, dip, rake):
    shape = ol.Ellipsoid(a, b, c, azimuth=azimuth, **({"dip": dip, "rake": rake} if c else {}))
    tidy, lags = longest_first(shape), np.random.default_rng(0).normal(size=(9, shape.dimension))
    assert list(tidy.radii) == sorted(shape.radii, reverse=True) and tidy.dip <= 0
    lengths = [np.linalg.norm(plain.reduced(lags, each), axis=1) for each in (shape, tidy)]
    np.testing.assert_allclose(*lengths, rtol=1e-3)


def test_a_grid_runs_x_then_y_then_z():
    grid = ol.Blocks((10, 20, 30), (2, 4, 6), (2, 2, 2))
    expected = [[x, y, z] for z in (33, 39) for y in (22, 26) for x in (11, 13)]
    assert grid.centres.to_frame().to_numpy().tolist() == expected
    assert (len(grid), grid.volume, grid.points) == (8, 48, (4, 4, 2))


def test_targets_keep_the_frames_index_and_not_the_frame():
    frame = pd.DataFrame({"x": [1.0, 2], "y": [3.0, 4]}, index=["b", "a"])
    points = ol.Points(frame)
    frame.loc["b", "x"] = 99
    result = ol.krige(plain.scattered(5), "au", points, ol.Spherical(1, 9))
    assert result.x.to_dict() == {"b": 1, "a": 2}


@given(st.integers(0, 1000), st.sampled_from([None, 0.7, 3, 500]))
def test_a_polygons_points_have_its_centroid_and_lie_within_its_hull(seed, spacing):
    random = np.random.default_rng(seed)
    star = random.uniform(3, 30, 9) * np.exp(2j * np.pi * (np.arange(9) + random.random(9)) / 9)
    stopes = ol.Polygons({"a": np.c_[star.real + 5e5, star.imag + 7e6]}, spacing)
    points, shape = stopes.points_of("a"), stopes.outlines["a"]
    assert points.share.sum() == pytest.approx(1)
    np.testing.assert_allclose(points.share @ points[["x", "y"]], shape.centroid.coords[0], 0, 1e-5)
    assert shapely.contains_xy(shape.convex_hull, points.x, points.y).all()


SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (
            lambda: ol.Polygons({"a": SQUARE, "bow": [(0, 0), (9, 9), (9, 0), (0, 9)]}),
            "'bow' crosses",
        ),
        (lambda: ol.Polygons({"flat": [(0, 0), (1, 1), (2, 2)]}), "'flat' encloses no area"),
        (lambda: ol.Polygons({"two": SQUARE[:2]}), "'two' needs 3"),
        (lambda: ol.Polygons({"gap": [*SQUARE, (np.nan, 1)]}), "'gap' needs"),
        (lambda: ol.Polygons({"a": SQUARE}, spacing=1e-6), "too fine for polygon 'a'"),
        (lambda: ol.Polygons({"a": SQUARE}, points={}), "no entry for polygon 'a'"),
        (lambda: ol.Polygons(SQUARE), "dict of names"),
        (lambda: ol.Polygons({}), "empty"),
        (lambda: ol.Blocks((0, 0), (1, 0), (2, 2)), "size"),
        (lambda: ol.Blocks((0, 0), (1, 1, 1), (2, 2)), "size needs 2"),
        (lambda: ol.Blocks((0, 0), 1, (2.5, 2)), "count"),
        (lambda: ol.Blocks(0, 1, 2), "corner"),
        (lambda: ol.Blocks((0, 0), 1, 2, points=1000), "limit"),
        (lambda: ol.Points(pd.DataFrame({"x": [1, np.nan], "y": 0})), "row 1"),
        (lambda: ol.Points(pd.DataFrame({"x": [], "y": []})), "no targets"),
    ],
)
def test_bad_targets(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()
