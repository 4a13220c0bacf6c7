import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support import plain
from support.chance import within_sampling_error
from support.divided import GRIDS, divided
from support.gstat import D_ROT, W_ANI


@pytest.mark.parametrize(("length", "expected"), [(50, 1 / 4 - 1 / 160), (200, 1 - 3 / 8 + 1 / 20)])
def test_a_line_has_matherons_closed_form(length, expected):
    model = ol.Nugget(2) + ol.Spherical(1, 100)
    assert ol.mean_variogram(model, (0, length)) == pytest.approx(2 + expected, abs=1e-4)


def test_simulated_variances_follow_the_formula_and_kriges_relation():
    model, nodes = ol.Spherical(2, ol.Ellipsoid(30, 12, azimuth=30)), ol.Blocks((0, 0), 1, 40)
    fields = ol.gaussian_field(nodes, model, 400, seed=1).to_numpy().reshape(4, 10, 4, 10, -1)
    unit, panel = ol.Blocks((0, 0), 10, 1, points=10), ol.Blocks((0, 0), 10, 4, points=10)
    within, between = (
        ol.dispersion_variance(model, None, unit),
        ol.dispersion_variance(model, unit, panel),
    )
    within_sampling_error(fields.var(axis=(1, 3)).mean(axis=(0, 1)), within)
    within_sampling_error(fields.mean(axis=(1, 3)).var(axis=(0, 1)), between)
    within_sampling_error(fields.var(axis=(0, 1, 2, 3)), within + between)
    assert ol.dispersion_variance(model, None, (40, 40)) == pytest.approx(within + between, 1e-3)


def test_any_two_supports_equal_the_plain_double_sum():
    tilted = ol.Blocks((3, 4, 5), (20, 9, 4), (2, 1, 2), azimuth=20, dip=-30, rake=50)
    points = np.vstack([plain.places(tilted.points_of(label)) for label in tilted.index])
    samples = plain.scattered(7, 3)
    for other, places in [(None, points), (ol.Points(samples), plain.places(samples))]:
        expected = D_ROT.sill - plain.covariance(D_ROT, points, places).mean()
        assert ol.mean_variogram(D_ROT, tilted, other) == pytest.approx(expected)
    lags = plain.places(samples)[:, None] - plain.places(samples)
    assert ol.mean_variogram(D_ROT, ol.Points(samples)) == pytest.approx(
        D_ROT.gamma_at(lags).mean()
    )


def test_polygons_count_by_area_and_the_three_means_give_the_kriging_variance():
    parts = {"a": [(0, 0), (5, 0), (5, 20), (0, 20)], "b": [(5, 0), (30, 0), (30, 20), (5, 20)]}
    whole, sample = (
        ol.Blocks((0, 0), (30, 20), 1, (30, 20)),
        pd.DataFrame({"x": [4], "y": 9, "v": 1}),
    )
    own = ol.mean_variogram(W_ANI, ol.Polygons(parts, 1))
    assert own == pytest.approx(ol.mean_variogram(W_ANI, whole))
    variance = 2 * ol.mean_variogram(W_ANI, ol.Points(sample), whole) - own
    assert variance == pytest.approx(ol.krige(sample, "v", whole, W_ANI).variance[0])


@pytest.mark.parametrize(
    ("small", "large", "message"),
    [
        ((30, 30), (5, 5), "wrong way round"),
        (5, None, "two or three sides"),
        ((5, -1), None, "side"),
        ((5, 5, 5), None, "2D"),
    ],
)
def test_bad_supports(small, large, message):
    with pytest.raises(ol.InputError, match=message):
        ol.dispersion_variance(W_ANI, small, large)


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_a_block_model_counts_by_volume(grid):
    model = ol.Nugget(0.2) + ol.Spherical(0.8, ol.Ellipsoid(90, 40, 20, azimuth=20))
    whole, expected = ol.BlockModel(grid), ol.mean_variogram(model, grid)
    assert ol.mean_variogram(model, whole) == expected
    blocks = divided(whole, list(range(10)))  # The same rock, with more points at one end.
    assert ol.mean_variogram(model, blocks) == pytest.approx(expected, rel=1e-3)
    emptied = ol.BlockModel(grid, whole.table.assign(volume=[1000] * 20 + [1e-6] * 20))
    lower = ol.mean_variogram(model, grid.take(np.arange(20)))
    assert ol.mean_variogram(model, emptied) == pytest.approx(lower) and lower < expected
    eighth = ol.Blocks((0, 0, 0), (5, 10, 2.5), 1, **grid.angles)
    large, small = (ol.dispersion_variance(model, unit) for unit in (grid, eighth))
    assert ol.dispersion_variance(model, blocks) == pytest.approx(0.75 * large + 0.25 * small)
