import pickle

import numpy as np
import pytest

import orelab as ol
from support.gstat import NEST2, NEST3, agrees, reference


@pytest.mark.parametrize(("name", "model"), [("model_2d", NEST2), ("model_3d", NEST3)])
def test_against_gstat(name, model):
    expected = reference(name)
    lags = expected.filter(regex="^d[xyz]$")
    for structure in model.structures:
        agrees(structure.gamma_at(lags), expected[type(structure).__name__.lower()])
    agrees(model.gamma_at(lags), expected.gamma)
    agrees(model.covariance_at(lags), expected.covariance)


def test_the_bounded_linear_structure():
    assert ol.Linear(4, 10).gamma([0, 2.5, 10, 99]).tolist() == pytest.approx([0, 1, 4, 4])


def test_along_an_axis_an_ellipsoid_is_its_radius():
    model, distance = ol.Spherical(2, ol.Ellipsoid(90, 40, 10, azimuth=30, dip=-20)), [3, 9, 50]
    for radius, direction in [(90, (30, -20)), (40, (120, 0)), (10, (30, 70))]:
        expected = ol.Spherical(2, radius).gamma(distance)
        np.testing.assert_allclose(model.gamma(distance, ol.Direction(*direction)), expected)


@pytest.mark.parametrize(("model", "dimension"), [(NEST2, 2), (NEST3, 3)])
def test_with_no_direction_it_is_the_mean_over_all(model, dimension):
    lags = np.random.default_rng(0).normal(size=(100_000, dimension))
    lags *= 20 / np.linalg.norm(lags, axis=1, keepdims=True)
    assert model.gamma(20) == pytest.approx(model.gamma_at(lags).mean(), rel=0.003)


@pytest.mark.parametrize(
    "value",
    [
        NEST2,
        NEST3,
        ol.Nugget(1 / 3),
        ol.Linear(1e-7, 2e20),
        ol.Direction(5, -3, 10, 2),
        ol.Search(8, 2, ol.Ellipsoid(9, 3), max_per_hole=2),
    ],
    ids=repr,
)
def test_values_survive_their_repr_and_pickling_and_cannot_be_changed(value):
    assert eval(repr(value), vars(ol)) == value
    assert {pickle.loads(pickle.dumps(value))} == {value}
    with pytest.raises(AttributeError):
        setattr(value, next(iter(vars(value))), 1)


def test_adding_models():
    a, b = ol.Spherical(1, 10), ol.Exponential(1, 10)
    assert a != b
    assert sum([ol.Nugget(1), a, ol.Nugget(2), b]) == ol.Nugget(3) + a + b
    assert ol.Nugget(0) + a == a
    with pytest.raises(ol.InputError, match="mix 2D and 3D"):
        NEST2 + NEST3
    with pytest.raises(TypeError):
        a + 1
