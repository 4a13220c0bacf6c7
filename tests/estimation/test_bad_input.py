"""Input that is known to break kriging programs."""

import numpy as np
import pandas as pd
import pytest
import shapely

import orelab as ol
from support import plain
from support.gstat import D_ROT, NEST2, NEST3

GRID = ol.Blocks((0, 0), 20, 5)
NUMBERS = ["estimate", "variance", "samples", "slope", "efficiency", "lagrange"]
every_path = pytest.mark.parametrize(
    "search", [None, ol.Search(radius=500), ol.Search(max_per_octant=50)], ids=repr
)


def with_rows(samples, *rows):
    return pd.concat([samples, pd.DataFrame(rows, columns=["x", "y", "au"])], ignore_index=True)


def at(*places):
    return ol.Points(pd.DataFrame(places, columns=["x", "y"]))


@every_path
@pytest.mark.parametrize(("gap", "model"), [(0, NEST2), (1e-9, ol.Spherical(1, 50))])
def test_coincident_samples_are_one(gap, model, search):
    others = plain.scattered(20)
    with pytest.warns(ol.DataWarning, match="Merged 2 samples at the same coordinates into 1"):
        twins = with_rows(others, (10, 10, 2), (10 + gap, 10, 4))
        result = ol.krige(twins, "au", GRID, model, search)
    expected = ol.krige(with_rows(others, (10, 10, 3)), "au", GRID, model, search)
    np.testing.assert_allclose(result[NUMBERS], expected[NUMBERS], rtol=1e-9)


def test_unusable_rows_are_left_out_with_one_warning_and_the_frame_is_untouched():
    clean = plain.scattered(20)
    dirty = with_rows(clean, (1, 1, np.nan), (np.nan, 2, 1), (3, np.inf, 1))
    before = dirty.copy()
    with pytest.warns(ol.DataWarning) as caught:
        result = ol.krige(dirty, "au", GRID, NEST2)
    (warning,) = caught
    assert "3 of 23 samples: 2 with a missing or infinite coordinate, 1 with no" in str(warning)
    assert warning.filename == __file__
    pd.testing.assert_frame_equal(result, ol.krige(clean, "au", GRID, NEST2))
    pd.testing.assert_frame_equal(dirty, before)


@pytest.mark.parametrize(
    ("samples", "value", "message"),
    [
        (plain.scattered(5).assign(au=np.nan), "au", "no usable sample"),
        (plain.scattered(5)[:0], "au", "no usable sample"),
        (plain.scattered(5), "Au", "no column 'Au'.*'x', 'y', 'au', 'hole'"),
        (plain.scattered(5).rename(columns={"x": "east"}), "au", "no column 'x'.*'east'"),
        (plain.scattered(2).assign(au=[1, "<0.01"]), "au", "'<0.01' in row 1"),
        (plain.scattered(5).to_numpy(), "au", "must be a pandas DataFrame"),
    ],
)
def test_samples_that_cannot_be_used(samples, value, message):
    with pytest.raises(ol.InputError, match=message):
        ol.krige(samples, value, GRID, NEST2)


@every_path
@pytest.mark.parametrize("count", [1, 30])
def test_equal_grades_or_a_single_sample_give_that_grade(count, search):
    result = ol.krige(plain.scattered(count).assign(au=0.7), "au", GRID, NEST2, search)
    assert (result.estimate == 0.7).all()
    assert np.isfinite(result.variance).all() and (result.variance >= 0).all()


@every_path
@pytest.mark.parametrize("mean", [None, 2])
def test_a_point_on_a_sample_has_its_value_and_no_variance_at_all(mean, search):
    samples = plain.scattered(30)
    result = ol.krige(samples, "au", ol.Points(samples), NEST2, search, mean=mean)
    assert result.estimate.tolist() == samples.au.tolist()
    assert result.variance.tolist() == [0] * 30


@pytest.mark.parametrize("search", [None, ol.Search(12, radius=D_ROT.structures[1].range)])
def test_utm_coordinates(search):
    samples, far = plain.scattered(60, 3), np.array([500_000, 7_000_000, 0])
    moved = samples.assign(x=samples.x + far[0], y=samples.y + far[1])
    result = ol.krige(moved, "au", ol.Blocks(far, 25, 4), NEST3, search)
    expected = ol.krige(samples, "au", ol.Blocks((0, 0, 0), 25, 4), NEST3, search)
    np.testing.assert_allclose(result[NUMBERS], expected[NUMBERS], rtol=0, atol=1e-7)


@every_path
@pytest.mark.parametrize("count", [2, 3, 8])
def test_a_gaussian_model_on_close_samples_is_flagged_and_a_nugget_cures_it(count, search):
    close = pd.DataFrame({"x": 0.01 * np.arange(count), "y": 0, "au": np.arange(count) % 2 + 1})
    samples, targets = with_rows(close, (60, 5, 2), (30, 70, 1)), at((20, 10), (5, 0))
    with pytest.warns(ol.DataWarning, match="2 targets.*ill-conditioned.*nugget"):
        result = ol.krige(samples, "au", targets, ol.Gaussian(1, 100), search)
    assert set(result.status) == {"ill-conditioned"}
    assert result[["estimate", "variance"]].isna().all(axis=None)
    cured = ol.krige(samples, "au", targets, ol.Nugget(0.01) + ol.Gaussian(1, 100), search)
    assert cured.estimate.between(1, 2).all()


@pytest.mark.parametrize("search", [None, ol.Search(100), ol.Search(150)])
def test_a_model_that_is_not_positive_definite_says_so(search):
    samples = ol.Blocks((0, 0), 6, 14).to_frame().assign(au=plain.scattered(196).au)
    model = ol.Linear(1, 6 * np.sqrt(2))
    near = plain.places(samples)[np.argsort(np.hypot(samples.x - 41, samples.y - 40))[:100]]
    assert np.linalg.eigvalsh(plain.covariance(model, near, near))[0] < 0
    with pytest.warns(ol.DataWarning) as caught:
        result = ol.krige(samples, "au", at((41, 40)), model, search)
    assert result.status[0] == "not positive definite" and np.isnan(result.estimate[0])
    assert "valid on a line only" in str(caught[0]) and "not positive definite" in str(caught[1])


def test_a_linear_structure_warns_off_a_line_only():
    samples = pd.DataFrame({"x": [0, 10, 30], "y": [0, 20, 60], "au": [1, 2, 3]})
    assert ol.krige(samples, "au", at((5, 10)), ol.Linear(1, 100)).estimate[0] == pytest.approx(1.5)
    with pytest.warns(ol.DataWarning, match="valid on a line only"):
        ol.krige(samples, "au", at((5, 11)), ol.Linear(1, 100))


def test_too_few_samples_spoil_only_their_own_target():
    search = ol.Search(min_samples=3, radius=40)
    result = ol.krige(plain.scattered(30), "au", at((50, 50), (900, 900)), NEST2, search)
    assert result.status.tolist() == ["ok", "too few samples"]
    assert result.estimate.isna().tolist() == [False, True]


def test_a_negative_estimate_is_kept_and_counted_unless_the_user_asks():
    samples = pd.DataFrame({"x": [0, 10], "y": 0, "au": [0.1, 9]})
    model, target = ol.Nugget(0.01) + ol.Gaussian(1, 60), at((-5, 0))
    with pytest.warns(ol.DataWarning, match="1 negative estimate.*positive_weights=True"):
        result = ol.krige(samples, "au", target, model)
    expected, _ = plain.krige(plain.places(samples), samples.au, np.array([[-5, 0]]), model)
    assert result.estimate[0] == pytest.approx(expected) and expected < 0
    assert ol.krige(samples, "au", target, model, positive_weights=True).estimate[0] == 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ol.Spherical(-1, 10), "sill"),
        (lambda: ol.Nugget(-1), "nugget"),
        (lambda: ol.Exponential(1, 0), "range"),
        (lambda: ol.Gaussian(1, np.nan), "range"),
        (lambda: ol.Ellipsoid(10, 0), "semi_major"),
        (lambda: ol.Ellipsoid(10, 5, dip=-20), "ellipse has no dip"),
        (lambda: ol.Search(max_samples=4, min_samples=8), "min_samples"),
        (lambda: ol.Search(max_samples=2.5), "max_samples"),
        (lambda: ol.Search(radius=-3), "radius"),
        (lambda: ol.lower_limit(20, 25, confidence=70), "confidence.*write 0.7"),
        (lambda: ol.krige(plain.scattered(5), "au", GRID, ol.Nugget(0)), "total sill"),
        (lambda: ol.krige(plain.scattered(5), "au", GRID, "spherical"), "model must be"),
        (lambda: ol.krige(plain.scattered(5), "au", GRID, NEST2, mean=np.nan), "mean"),
        (lambda: ol.krige(plain.scattered(5), "au", GRID.to_frame(), NEST2), r"ol\.Points"),
    ],
)
def test_a_bad_argument_is_named(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("dimension", "targets", "model", "search"),
    [
        (3, GRID, ol.Spherical(1, 9), None),
        (3, ol.Blocks((0, 0, 0), 9, 1), NEST2, None),
        (3, ol.Blocks((0, 0, 0), 9, 1), NEST3, ol.Search(radius=ol.Ellipsoid(9, 5))),
        (2, ol.Blocks((0, 0, 0), 9, 1), ol.Spherical(1, 9), None),
        (2, GRID, NEST3, None),
    ],
)
def test_two_and_three_dimensions_do_not_mix(dimension, targets, model, search):
    with pytest.raises(ol.InputError, match=r"2D.*3D|3D.*2D"):
        ol.krige(plain.scattered(9, dimension), "au", targets, model, search)


RING = shapely.box(10, 10, 70, 60).difference(shapely.box(25, 20, 60, 50))


@pytest.mark.parametrize(
    ("outline", "boxes"),
    [
        ([(10, 40), (90, 40), (90, 40.3), (10, 40.3)], [(10, 40, 90, 40.3)]),
        ([(10, 10), (10, 50), (43, 50), (43, 10)], [(10, 10, 43, 50)]),
        (RING, [(10, 10, 70, 20), (10, 50, 70, 60), (10, 20, 25, 50), (60, 20, 70, 50)]),
    ],
    ids=["thinner than the spacing", "clockwise", "with a hole"],
)
def test_awkward_polygons_are_the_mean_of_the_rectangles_that_tile_them(outline, boxes):
    samples = plain.scattered(40)
    tiles = [ol.Blocks(box[:2], np.subtract(box[2:], box[:2]), 1, points=60) for box in boxes]
    grades = [ol.krige(samples, "au", tile, NEST2).estimate[0] for tile in tiles]
    result = ol.krige(samples, "au", ol.Polygons({"a": outline}, spacing=2), NEST2)
    expected = np.average(grades, weights=[tile.volume for tile in tiles])
    assert result.estimate["a"] == pytest.approx(expected, rel=1e-3)


def test_impossible_sizes_are_refused_with_the_limit_and_a_way_out():
    with pytest.raises(ol.InputError, match=r"200,000 samples.*limit is 10,000.*ol\.Search"):
        ol.krige(plain.scattered(200_000), "au", GRID, NEST2)
    with pytest.raises(ol.InputError, match=r"limit is 10,000.*tighter search"):
        ol.krige(plain.scattered(20_000), "au", GRID, NEST2, ol.Search(radius=500))
    with pytest.raises(ol.InputError, match=r"limit is 50,000,000.*coarser grid"):
        ol.Blocks((0, 0, 0), 1, (10_000, 10_000, 10_000))


@pytest.mark.parametrize("search", [None, ol.Search(12), ol.Search(12, max_per_hole=1)])
def test_threads_and_row_order_change_nothing(search):
    samples, grid = plain.scattered(200), ol.Blocks((0, 0), 1, 90, points=2)
    with ol.threads(1):
        expected = ol.krige(samples, "au", grid, NEST2, search)
    with ol.threads(8):
        result = ol.krige(samples.sample(frac=1, random_state=1), "au", grid, NEST2, search)
    pd.testing.assert_frame_equal(result, expected, check_exact=True)
