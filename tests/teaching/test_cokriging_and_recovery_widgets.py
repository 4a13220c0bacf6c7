import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import orelab as ol
from orelab.teaching import CokrigingWidget, RecoveryWidget
from support.widgets import drive


def simple_kriging(values, step):
    """From every `step`th metre of the widget's line, in plain NumPy."""
    x = np.arange(len(values))
    h = np.minimum(np.abs(x[:, None] - x[::step]) / 60, 1)
    covariance = 0.95 * (1 - 1.5 * h + 0.5 * h**3) + 0.05 * (h == 0)
    weights = np.linalg.solve(covariance[::step], covariance.T).T
    return weights @ values.to_numpy()[::step], 1 - np.sum(weights * covariance, axis=1)


@pytest.mark.parametrize("rho", [-0.9, 0, 0.6])
def test_cokriging_splits_into_two_krigings_when_variograms_are_in_proportion(rho):
    line = CokrigingWidget().set(correlation=rho, spacing=32, density=4).line
    dense, dense_variance = simple_kriging(line.secondary, 8)
    residual, sparse_variance = simple_kriging(line.primary - rho * line.secondary, 32)
    assert np.allclose(line.cokriging, rho * dense + residual)
    assert np.allclose(
        line.cokriging_variance, rho**2 * dense_variance + (1 - rho**2) * sparse_variance
    )
    assert np.allclose(line.kriging, simple_kriging(line.primary, 32)[0])


def test_a_secondary_at_the_same_places_adds_nothing_and_the_dot_is_on_the_curve():
    widget = CokrigingWidget().set(correlation=0.95, density=1)
    assert np.allclose(widget.line.cokriging, widget.line.kriging)
    curve, dot = widget.set(correlation=-0.5, density=8)._gain.lines
    assert np.interp(-0.5, *curve.get_data()) == pytest.approx(dot.get_ydata()[0])
    assert widget.ratio < 0.9
    drive(widget)


@pytest.fixture(scope="module")
def arguments():
    samples, truth = map(ol.datasets.load, ["walker_lake", "walker_lake_exhaustive"])
    samples["weight"] = ol.cell_weights(samples, "v", 20)
    model = ol.Nugget(2) + ol.Spherical(8, 45)
    panels = pd.DataFrame({"estimate": ol.average(truth, "v", ol.Blocks((0.5, 0.5), 20, (13, 15)))})
    grids = {side: ol.Blocks((0.5, 0.5), side, (260 // side, 300 // side)) for side in (10, 5)}
    return samples, "v", truth, model, panels, grids


@pytest.mark.slow
def test_the_recovery_widget_counts_true_units_and_keeps_the_declustered_mean(arguments):
    samples, _, truth, _, panels, _ = arguments
    widget = RecoveryWidget(*arguments, weights="weight").set(size=10, cutoff=310)
    units = truth.groupby([(truth.x - 1) // 10, (truth.y - 1) // 10]).v.mean()
    for name, grades in [("true units", units), ("kriged panels", panels.estimate)]:
        assert widget.table.tonnes[name] == pytest.approx(100 * np.mean(grades >= 310))
        assert widget.table.grade[name] == pytest.approx(grades[grades >= 310].mean())
    for method in ("affine", "indirect lognormal", "discrete Gaussian"):
        row = widget.set(method=method, cutoff=0).table.loc[method]
        assert (row.tonnes, row.grade) == pytest.approx((100, samples.weight @ samples.v))
    drive(widget.set(cutoff=300, size=5))


@pytest.mark.parametrize("method", ["affine", "discrete Gaussian", "uniform conditioning"])
@pytest.mark.slow
def test_normal_samples_give_normal_units(arguments, method):
    scores = norm.ppf((np.arange(4000) + 0.5) / 4000)
    samples, panels = pd.DataFrame({"v": 400 + 80 * scores}), {"estimate": 400 + 30 * scores[5::10]}
    model = ol.Nugget(3) + ol.Spherical(1, 1e7)  # Units keep a quarter of the variance.
    widget = RecoveryWidget(
        samples, "v", arguments[2], model, pd.DataFrame(panels), arguments[5]
    ).set(cutoff=440)
    assert widget.set(method=method).table.tonnes[method] == pytest.approx(
        100 * norm.sf(1), abs=0.1
    )


def test_bad_grids_and_units_as_large_as_the_panels(arguments):
    for grids in ({}, {"a": 5}):
        with pytest.raises(ol.InputError, match="grids"):
            RecoveryWidget(*arguments[:5], grids)
    large = {50: ol.Blocks((0.5, 0.5), 50, 5)}
    widget = RecoveryWidget(*arguments[:5], large).set(method="uniform conditioning")
    assert "Panels must vary less" in widget._readout.value
