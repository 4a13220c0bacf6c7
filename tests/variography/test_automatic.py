import numpy as np
import pandas as pd
import pytest

import orelab as ol

TILTED = ol.Ellipsoid(160, 90, 30, azimuth=30, dip=-15, rake=50)


def drilled(model):
    grid = ol.Blocks((5e5, 7e6, 0), (10, 10, 4), (60, 60, 40))
    field = grid.to_frame().assign(v=ol.gaussian_field(grid, model)[0], hole=grid.index % 3600)
    return field[field.hole.isin(np.random.default_rng(0).permutation(3600)[:250])]


def test_a_tilted_ellipsoid_is_found_from_vertical_holes():
    truth = ol.Nugget(0.2) + ol.Spherical(0.8, TILTED)
    found = ol.automatic_variogram(drilled(truth), "v")
    assert found.nugget / found.sill == pytest.approx(0.2, abs=0.07)
    for axis, radius in zip(ol.Direction.along_axes(TILTED), TILTED.radii, strict=True):
        distances = radius * np.array([0.25, 0.5, 1])
        ours = found.gamma(distances, axis) / found.sill
        np.testing.assert_allclose(ours, truth.gamma(distances, axis), atol=0.12)


def test_noise_has_no_continuity_at_the_spacing_of_its_samples():
    grid = ol.Blocks((0, 0), 10, 40).to_frame()
    found = ol.automatic_variogram(grid.assign(v=np.random.default_rng(0).normal(size=1600)), "v")
    assert found.gamma(10) > 0.9 * found.sill


def test_row_order_does_not_matter_and_too_few_samples_are_refused():
    samples = ol.datasets.load("coalash")
    assert ol.automatic_variogram(samples, "coalash") == ol.automatic_variogram(
        samples[::-1], "coalash"
    )
    for few in (samples[:9], samples.assign(coalash=1)):
        with pytest.raises(ol.InputError, match="Give a model"):
            ol.automatic_variogram(few, "coalash")
    line = pd.DataFrame({"x": np.arange(50.0), "y": 0, "v": np.sin(np.arange(50) / 4)})
    found = ol.automatic_variogram(line, "v")
    assert found.gamma(1, ol.Direction(90)) < 0.2 * found.sill


@pytest.mark.slow
def test_rounding_errors_in_evenly_spaced_samples_do_not_move_the_model():
    samples = drilled(ol.Nugget(0.2) + ol.Spherical(0.8, TILTED))
    errors = np.random.default_rng(0).normal(0, 1e-11, len(samples))
    rounded = samples.assign(z=samples.z + errors)
    assert ol.automatic_variogram(rounded, "v") == ol.automatic_variogram(samples, "v")


def test_a_trend_does_not_fix_the_range():
    random = np.random.default_rng(0)
    samples = pd.DataFrame(random.uniform(0, 300, (300, 2)), columns=["x", "y"])
    samples["score"] = samples.x / 100 + random.normal(0, 0.2, 300)
    with pytest.warns(ol.DataWarning, match="Look for a trend") as caught:
        ol.automatic_variogram(samples, "score")
    assert [each.message.kind for each in caught] == ["range not fixed"]
