import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.core.errors import collecting

PLANE = [ol.Direction(azimuth) for azimuth in (0, 45, 90, 135)]
SPACE = [*PLANE, *(ol.Direction(azimuth, -45) for azimuth in (0, 90, 200)), ol.Direction(0, -90)]
DISTANCE = np.arange(5, 160, 7.0)


def exact(model, directions=(None,)):
    """The experimental variogram of endless data."""
    tables = []
    for d in directions:
        table = pd.DataFrame({"distance": DISTANCE, "gamma": model.gamma(DISTANCE, d), "pairs": 50})
        tables.append(table.assign(azimuth=d.azimuth) if d else table)
        if model.dimension == 3:
            tables[-1]["dip"] = d.dip
    return tables


def same_everywhere(fitted, truth):
    lags = np.random.default_rng(0).normal(0, 40, (500, truth.dimension or 2))
    np.testing.assert_allclose(fitted.gamma_at(lags), truth.gamma_at(lags), atol=1e-3 * truth.sill)


def test_meuse_as_in_the_gstat_tutorial():
    meuse = ol.datasets.load("meuse").assign(log_zinc=lambda frame: np.log(frame.zinc))
    edges = np.linspace(0, np.hypot(np.ptp(meuse.x), np.ptp(meuse.y)) / 3, 16)
    table = ol.variogram(meuse, "log_zinc", edges=edges)
    model = ol.fit_variogram(table, ol.Nugget(1) + ol.Spherical(1, 900))
    (structure,) = model.structures
    fitted = model.nugget, structure.sill, structure.range
    assert fitted == pytest.approx((0.05066, 0.59061, 897.0), rel=5e-4)


@pytest.mark.parametrize(
    ("truth", "directions"),
    [
        (ol.Nugget(2e-7) + ol.Spherical(8e-7, 75), [None]),
        (ol.Exponential(9e8, 60), [None]),
        (ol.Nugget(1) + ol.Spherical(3, 25) + ol.Spherical(4, 130), [None]),
        (ol.Nugget(1) + ol.Spherical(3, ol.Ellipsoid(120, 40, azimuth=90)), PLANE[::2]),
        (ol.Nugget(1) + ol.Spherical(3, ol.Ellipsoid(120, 40, azimuth=160)), PLANE),
        (
            ol.Nugget(1) + ol.Spherical(3, ol.Ellipsoid(120, 70, 30, azimuth=35, dip=-20, rake=15)),
            SPACE,
        ),
    ],
)
def test_finds_a_known_model_from_nothing(truth, directions):
    fitted = ol.fit_variogram(exact(truth, directions))
    same_everywhere(fitted, truth)
    for found, true in zip(fitted.structures, truth.structures, strict=True):
        if isinstance(true.range, ol.Ellipsoid):
            ours, theirs = ((*e.radii, e.azimuth, e.dip, e.rake) for e in (found.range, true.range))
            assert ours == pytest.approx(theirs, rel=1e-3, abs=0.01)


@pytest.mark.parametrize("kind", [ol.Spherical, ol.Exponential, ol.Gaussian, ol.Linear])
@pytest.mark.parametrize("first_range", [0.1, 50, 5000])
def test_recovers_from_a_poor_start(kind, first_range):
    truth = ol.Nugget(2) + kind(5, 80)
    same_everywhere(ol.fit_variogram(exact(truth), kind(100, first_range)), truth)


def test_fixed_parameters_keep_their_values_and_the_others_move():
    truth = (
        ol.Nugget(1)
        + ol.Spherical(2, ol.Ellipsoid(30, 20))
        + ol.Spherical(3, ol.Ellipsoid(120, 60))
    )
    start = ol.Nugget(1 / 3) + sum(
        ol.Spherical(1, ol.Ellipsoid(r, r, azimuth=10)) for r in (25, 99)
    )
    fitted = ol.fit_variogram(exact(truth, PLANE), start, fixed=["nugget", "range1", "angles"])
    first, second = fitted.structures
    assert (fitted.nugget, first.range) == (1 / 3, start.structures[0].range)
    assert second.range.azimuth == 10 and second.range.major > 1.5 * second.range.semi_major
    start = (
        ol.Nugget(1) + ol.Spherical(9, ol.Ellipsoid(30, 20)) + ol.Spherical(9, ol.Ellipsoid(70, 70))
    )
    same_everywhere(ol.fit_variogram(exact(truth, PLANE), start, fixed=["nugget", "range1"]), truth)


def test_one_direction_scales_an_ellipse_without_changing_its_shape():
    table = exact(ol.Spherical(1, 100), PLANE[:1])
    (found,) = ol.fit_variogram(table, ol.Spherical(1, ol.Ellipsoid(40, 10))).structures
    assert found.range == ol.Ellipsoid(100, 25)


def test_weights_follow_pairs_and_distance():
    table = pd.DataFrame({"distance": [1, 2], "gamma": [1, 4], "pairs": [10, 20]})
    assert ol.fit_variogram(table, ol.Nugget(1)) == ol.Nugget(2)
    assert ol.fit_variogram(table, ol.Nugget(1), power=0) == ol.Nugget(3)


def test_a_variogram_with_no_sill_is_reported():
    with pytest.warns(ol.DataWarning, match="reaches no sill"):
        ol.fit_variogram(exact(ol.Linear(1, 1e4)), ol.Spherical(1, 50))


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (exact(ol.Nugget(0)), {}, "nothing to fit"),
        ([], {}, "nothing to fit"),
        (exact(ol.Nugget(1))[0][:2], {}, "2 experimental points cannot fix 3"),
        (exact(ol.Nugget(1))[0].drop(columns="pairs"), {}, "no column 'pairs'"),
        (exact(ol.Nugget(1)), {"fixed": "nugget"}, "give a start"),
        (exact(ol.Nugget(1)), {"start": ol.Spherical(1, 9), "fixed": "range2"}, "'range2'"),
    ],
)
def test_what_cannot_be_fitted(table, options, message):
    with pytest.raises(ol.InputError, match=message):
        ol.fit_variogram(table, **options)


def loose(tables, start, **options):
    """The count of ranges that the fit reports."""
    with collecting() as said:
        ol.fit_variogram(tables, start, **options)
    assert {each.kind for each in said} <= {"range not fixed"}
    return sum(each.count for each in said)


def from_20_to_200(model, direction=None, scale=1):
    lags = np.arange(20, 201, 20) * scale
    table = pd.DataFrame({"distance": lags, "gamma": model.gamma(lags, direction), "pairs": 50})
    return table.assign(azimuth=direction.azimuth) if direction else table


@pytest.mark.parametrize("kind", [ol.Spherical, ol.Exponential, ol.Gaussian])
@pytest.mark.parametrize(
    ("reach", "count"), [(0.5, 1), (10, 1), (30, 0), (200, 0), (500, 0), (900, 1), (2000, 1)]
)
def test_a_range_far_outside_the_lags_is_reported_unless_it_is_fixed(kind, reach, count):
    truth = ol.Nugget(1) + kind(3, reach)
    assert loose(from_20_to_200(truth), truth, fixed="nugget") == count
    assert loose(from_20_to_200(truth), truth, fixed="range") == 0


def test_a_flat_variogram_fixes_no_range_wherever_the_fit_starts():
    flat = from_20_to_200(ol.Nugget(4))
    assert loose(flat, ol.Nugget(1) + ol.Spherical(3, 80), fixed="nugget") == 1
    assert loose(flat, ol.Nugget(4) + ol.Spherical(0, 0.5), fixed="sill") == 0  # It has no effect.


@pytest.mark.parametrize(
    ("radii", "fixed", "count"),
    [
        ((100, 5), (), 0),  # The short axis is within its own, shorter, lags.
        ((100, 100), (), 1),  # And this one is far beyond them.
        ((8, 8), (), 1),
        ((8, 100), (), 2),
        ((8, 100), ["major"], 1),
    ],
)
def test_each_axis_is_judged_by_the_lags_along_it(radii, fixed, count):
    truth = ol.Spherical(1, ol.Ellipsoid(*radii))
    tables = [from_20_to_200(truth, PLANE[0]), from_20_to_200(truth, PLANE[2], scale=0.1)]
    assert loose(tables, truth, fixed=fixed) == count


def test_one_direction_is_judged_by_the_range_along_it():
    truth = ol.Spherical(1, ol.Ellipsoid(1000, 100))
    assert [loose(from_20_to_200(truth, PLANE[at]), truth) for at in (0, 2)] == [1, 0]


def test_noisy_variograms_of_a_sound_model_raise_no_alarm():
    grid, truth = ol.Blocks((0, 0), 5, 100), ol.Spherical(0.8, ol.Ellipsoid(140, 60, azimuth=45))
    for number, field in ol.gaussian_field(grid, truth + ol.Nugget(0.2), 8).items():
        samples = grid.to_frame().assign(v=field).sample(400, random_state=number)
        assert loose(ol.variogram(samples, "v", 20, 10, direction=PLANE), truth) == 0
