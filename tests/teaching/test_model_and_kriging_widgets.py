import numpy as np
import pytest

import orelab as ol
from orelab.teaching import KrigingWidget, ModelFieldWidget
from orelab.teaching.widgets.model_field import _field_of
from support import plain
from support.widgets import drive


@pytest.mark.slow
@pytest.mark.parametrize("widget", [KrigingWidget, ModelFieldWidget])
def test_every_control(widget):
    drive(widget())


@pytest.mark.parametrize(("method", "mean"), [("ordinary", None), ("simple", 2)])
def test_the_kriging_on_show_is_the_plain_one(method, mean):
    widget = KrigingWidget().set(others="a cluster", a_y=9, east=40, nugget=0.3, method=method)
    model = ol.Nugget(0.3) + ol.Spherical(0.7, ol.Ellipsoid(80, 40))
    places, grades = plain.places(widget.samples), np.array([5] + [2] * 6)
    estimate, variance = plain.krige(places, grades, np.zeros((1, 2)), model, mean, point=True)
    assert widget.model == model
    assert widget.variance == pytest.approx(variance)
    assert f"Estimate {estimate:.2f} g/t" in widget._readout.value


@pytest.mark.parametrize("method", ["ordinary, solved again", "ordinary, Deutsch's rule"])
def test_a_correction_removes_the_negative_estimate_at_a_price(method):
    widget = KrigingWidget().set(a_x=30, b_x=15, b_y=0, nugget=0, grade=100)
    least = widget.variance
    assert "Estimate −" in widget._readout.value
    assert widget.set(method=method).samples.weight.min() == 0
    assert widget.variance > least


def test_samples_on_each_other_or_on_the_target_or_too_close():
    widget = KrigingWidget().set(others="none", b_x=20, b_y=0)
    assert widget.samples.weight.tolist() == pytest.approx([0.5, 0.5])
    assert widget.set(a_x=0).variance == pytest.approx(0)
    widget.set(
        others="a cluster", shape="Gaussian", nugget=0, north=200, east=200, a_x=-21, b_x=-23
    )
    for method in widget._controls["method"].options:
        assert "Add a nugget" in widget.set(method=method)._readout.value


@pytest.mark.parametrize("shape", ["spherical", "exponential", "Gaussian", "hole effect"])
@pytest.mark.slow
def test_over_many_deposits_the_field_has_the_models_variogram_and_the_trends(shape):
    widget = ModelFieldWidget().set(
        shape=shape, north=60, east=20, nugget=0.2, short=0.3, zonal=0.5, trend=1
    )
    fields = np.array([_field_of(widget.settings | {"seed": seed}) for seed in range(40)])
    for step in (1, 5, 14, 25, 45):
        north, east = fields[:, step:] - fields[:, :-step], fields[..., step:] - fields[..., :-step]
        for differences, lag in [(north, (0, 2 * step)), (east, (2 * step, 0))]:
            gamma = np.mean(differences**2, axis=(1, 2)) / 2
            expected = widget.model.gamma_at(lag) + (lag[0] / 100) ** 2 / 2
            assert gamma.mean() == pytest.approx(expected, abs=4 * gamma.std() / np.sqrt(40))


def test_the_field_keeps_its_pattern_as_the_model_changes_and_knows_north():
    widget = ModelFieldWidget()
    before = widget.field.value
    assert before.corr(widget.set(north=55, nugget=0.02).field.value) > 0.95
    tilted = widget.set(north=50, nugget=0, trend=2).field
    np.testing.assert_allclose(tilted.value - before, (tilted.x - 150) / 50, atol=1e-12)
