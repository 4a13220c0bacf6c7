"""What kriging does whatever the samples and the model."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from support import plain

pytestmark = pytest.mark.filterwarnings("ignore:Negative weights")


@st.composite
def cases(draw):
    """Samples, blocks, a model and a search."""
    dimension, seed = draw(st.sampled_from([2, 3])), draw(st.integers(0, 10_000))
    model = ol.Nugget(draw(st.floats(0.05, 1)))
    for _ in range(draw(st.integers(1, 3))):
        angles = {"azimuth": draw(st.floats(0, 360))}
        if dimension == 3:
            angles |= {"dip": draw(st.floats(-90, 90)), "rake": draw(st.floats(-90, 90))}
        reach = ol.Ellipsoid(*(draw(st.floats(10, 200)) for _ in range(dimension)), **angles)
        kind = draw(st.sampled_from([ol.Spherical, ol.Exponential, ol.Gaussian]))
        model += kind(draw(st.floats(0.1, 1)), reach)
    samples = plain.scattered(draw(st.integers(2, 60)), dimension, seed)
    blocks = ol.Blocks.at(plain.scattered(6, dimension, seed + 1), 10, points=2)
    return samples, blocks, model, draw(st.sampled_from([None, ol.Search(4), ol.Search(16)]))


def krige(samples, targets, model, search, **options):
    result = ol.krige(samples, "au", targets, model, search, **options)
    assert (result.status == "ok").all()
    return result


def same(a, b, tolerance=1e-9):
    np.testing.assert_allclose(a, b, rtol=tolerance, atol=tolerance)


@given(cases())
def test_it_is_exact_at_the_samples(case):
    samples, _, model, search = case
    result = krige(samples, ol.Points(samples), model, search)
    assert result.estimate.tolist() == samples.au.tolist()
    assert (result.variance == 0).all()


@given(cases(), st.floats(-1e4, 1e4))
def test_it_is_unchanged_by_translation(case, shift):
    samples, blocks, model, search = case
    centres = blocks.to_frame() + shift
    moved = samples.assign(**{axis: samples[axis] + shift for axis in centres})
    result, expected = krige(moved, ol.Blocks.at(centres, 10, 2), model, search), krige(*case)
    same(result[["estimate", "variance"]], expected[["estimate", "variance"]])


@given(cases(), st.floats(0, 360))
def test_it_is_unchanged_if_the_model_turns_with_the_map(case, angle):
    samples, blocks, model, search = case

    def turn(frame):
        place = (frame.x + 1j * frame.y).to_numpy() * np.exp(-1j * np.radians(angle))
        return frame.assign(x=place.real, y=place.imag)

    turned = ol.Nugget(model.nugget) + sum(
        replace(s, range=replace(s.range, azimuth=s.range.azimuth + angle))
        for s in model.structures
    )
    result = krige(turn(samples), ol.Points(turn(blocks.to_frame())), turned, search)
    expected = krige(samples, blocks.centres, model, search)
    same(result[["estimate", "variance"]], expected[["estimate", "variance"]])


@given(cases(), st.sampled_from([1e-12, 0.01, 7, 1e12]))
def test_the_sill_scales_the_variance_and_leaves_the_estimate(case, factor):
    samples, blocks, model, search = case
    parts = [ol.Nugget(model.nugget), *model.structures]
    scaled = sum(replace(part, sill=part.sill * factor) for part in parts)
    result, expected = krige(samples, blocks, scaled, search), krige(*case)
    same(result.estimate, expected.estimate)
    same(result.variance / factor, expected.variance)


@given(cases(), st.floats(-5, 5), st.floats(-100, 100))
def test_the_estimate_is_linear_in_the_values_and_the_variance_ignores_them(case, times, plus):
    samples, *rest = case
    result, expected = krige(samples.assign(au=samples.au * times + plus), *rest), krige(*case)
    same(result.estimate, expected.estimate * times + plus)
    assert result.variance.tolist() == expected.variance.tolist()


@given(cases())
def test_knowing_the_mean_or_more_samples_never_raises_the_variance(case):
    samples, blocks, model, _ = case
    ordinary = krige(samples, blocks, model, None).variance
    assert (krige(samples, blocks, model, None, mean=2).variance <= ordinary + 1e-12).all()
    assert (ordinary <= krige(samples[1:], blocks, model, None).variance + 1e-12).all()


@given(cases())
def test_a_block_is_the_mean_of_its_points(case):
    samples, blocks, model, _ = case
    points = krige(samples, ol.Points(blocks.points_of(0)), model, None)
    block = krige(samples, blocks, model, None).loc[0]
    same(block.estimate, points.estimate.mean())
    assert block.variance < points.variance.mean()


@given(cases())
def test_a_pure_nugget_gives_the_mean_and_its_standard_error(case):
    samples, blocks, _, _ = case
    result = krige(samples, blocks, ol.Nugget(3), None)
    same(result.estimate, samples.au.mean())
    same(result.variance, 3 / len(samples))


@given(cases())
def test_simple_kriging_has_no_conditional_bias(case):
    result = krige(*case, mean=2)
    assert (result.slope == 1).all() and (result.lagrange == 0).all()


def test_the_variance_is_the_mean_squared_error_and_the_slope_the_regression():
    samples, model = plain.scattered(5), ol.Nugget(0.5) + ol.Spherical(1, 70)
    why = ol.explain(samples, "au", block := ol.Blocks((40, 40), 20, 1), model)
    both = plain.places(pd.concat([why.samples, why.points]))
    matrix = plain.covariance(model, both, both) + np.diag([0.5] * 5 + [0] * 16)
    fields = np.random.default_rng(0).multivariate_normal(np.zeros(21), matrix, 200_000)
    estimate, truth = fields[:, :5] @ why.weights, fields[:, 5:].mean(axis=1)
    row = ol.krige(samples, "au", block, model).loc[0]
    assert np.mean((estimate - truth) ** 2) == pytest.approx(row.variance, rel=0.015)
    assert np.polyfit(estimate, truth, 1)[0] == pytest.approx(row.slope, abs=0.015)
