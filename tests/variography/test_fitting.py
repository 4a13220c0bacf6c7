import numpy as np
import pandas as pd
import pytest

import orelab as ol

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
