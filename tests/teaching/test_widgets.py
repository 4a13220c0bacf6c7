import io
import re
import threading

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import orelab as ol
from orelab.teaching import (
    ConfidenceWidget,
    SpacingWidget,
    ThresholdWidget,
    VariogramWidget,
    WeightsWidget,
)
from support import plain
from support.gstat import D_ROT, NEST2, W_ANI
from support.widgets import drive, shown

WALKER = ol.datasets.load("walker_lake")


def blocks(gridded=False):
    frame = ol.Blocks((0, 0), 10, (6, 5)).to_frame().assign(tonnes=np.arange(30.0) + 50)
    frame = frame.assign(estimate=np.linspace(-1, 20, 30), variance=np.arange(30) % 7 * 3.0)
    return frame if gridded else frame.drop(columns="x")


STOPES = ol.Polygons(
    {
        7: [(0, 0), (90, 0), (90, 3), (0, 3)],
        "b": [(9, 9), (70, 20), (30, 80)],
        "c": [(0, 0), (1, 0), (0, 1)],
    }
)
LISTS = ol.SampleLists({7: range(30), "b": [4]})
PART = ol.Part(ol.Nugget(1) + ol.Spherical(1, 70), ol.Search(12))
WIDGETS = {
    "threshold": lambda: ThresholdWidget(ol.twins.eastmain(), PART, PART, PART),
    "variogram long": lambda: VariogramWidget(WALKER.assign(x=5 * WALKER.x), "v", W_ANI),
    "weights": lambda: WeightsWidget(WALKER, {"v": W_ANI, "t": NEST2}, STOPES, LISTS),
    "spacing": lambda: SpacingWidget(ol.Nugget(1) + ol.Spherical(1, 50), mean=2),
    "variogram 2D": lambda: VariogramWidget(WALKER, "v", W_ANI),
    "variogram 3D": lambda: VariogramWidget(plain.scattered(200, 3), "au", D_ROT),
    "confidence ranked": lambda: ConfidenceWidget(blocks()[::3]),
    "confidence map": lambda: ConfidenceWidget(blocks(gridded=True), block=29),
}


@pytest.mark.slow
@pytest.mark.parametrize("make", WIDGETS.values(), ids=WIDGETS)
def test_every_control_works_and_one_output_holds_the_view_and_a_picture(make):
    drive(make())


def pixels(widget):
    return np.asarray(Image.open(io.BytesIO(widget._image.value)).convert("RGB"))


@pytest.mark.parametrize(
    "make",
    [
        lambda **title: VariogramWidget(WALKER, "v", W_ANI, **title),
        lambda **title: ConfidenceWidget(blocks(gridded=True), **title),
        lambda **title: WeightsWidget(WALKER, {"v": W_ANI}, STOPES, LISTS, **title),
        lambda **title: SpacingWidget(ol.Nugget(1), mean=2, **title),
    ],
)
def test_a_title_stands_above_the_same_picture(make):
    bare, titled = pixels(make()), make(title="Synthetic data, in $ and $_^")
    band, rest = np.split(pixels(titled), [-len(bare)])
    np.testing.assert_array_equal(rest, bare)
    assert band.min() < 100
    assert int(titled._image.height) == len(band) + len(bare)


def test_nothing_of_an_earlier_state_stays_in_the_picture():
    widget = VariogramWidget(WALKER, "v", W_ANI, lag=10)
    first = shown(widget)
    widget.set(lag=3, nugget=90_000).set(tolerance=90).set(lag=10, nugget=22_000, tolerance=22.5)
    assert shown(widget) == first


def test_events_that_arrive_during_a_drawing_are_dropped_but_for_the_last(monkeypatch):
    widget, drawn = ConfidenceWidget(blocks()), []
    begun, go_on = threading.Event(), threading.Event()

    def slow(settings):
        drawn.append(settings["cutoff"])
        begun.set()
        assert go_on.wait(30)
        return []

    monkeypatch.setattr(widget, "_draw", slow)
    (thread := threading.Thread(target=widget.set, kwargs={"cutoff": 1})).start()
    assert begun.wait(30)
    widget.set(cutoff=2).set(cutoff=3)
    go_on.set()
    thread.join()
    assert drawn == [1, 3]


@pytest.mark.parametrize(
    ("samples", "value", "model", "by"),
    [
        (WALKER, "v", W_ANI, None),
        (plain.scattered(90, 3), "au", D_ROT, "hole"),
        (plain.scattered(4), "au", ol.Nugget(2), None),
    ],
)
@pytest.mark.filterwarnings("ignore:Negative weights")
def test_the_model_comes_back_whole_with_the_librarys_cross_validation(samples, value, model, by):
    widget = VariogramWidget(samples, value, model, ol.Search(12))
    line, errors, *_ = widget._lines
    exec(line, pasted := {"ol": ol})
    assert pasted["model"] == widget.model == model
    error = ol.cross_validate(samples, value, model, ol.Search(12), by=by).error
    assert f"squared error {np.sqrt(np.mean(error**2)):.4g}," in errors


def test_the_fit_button_fits_the_points_on_show():
    widget = VariogramWidget(WALKER, "v", lag=10).set(azimuth=166)
    widget._inputs["fit"].click()
    table = ol.variogram(WALKER, "v", 10, direction=[ol.Direction(166), ol.Direction(76)])
    lags = np.random.default_rng(0).normal(0, 30, (50, 2))
    start = ol.Nugget(1) + ol.Spherical(1, ol.Ellipsoid(50, 50, azimuth=166))
    expected = ol.fit_variogram(table, start)
    np.testing.assert_allclose(widget.model.gamma_at(lags), expected.gamma_at(lags), rtol=0.005)
    assert widget._inputs["nugget"].value == widget.model.nugget
    assert widget.set(tolerance=90, range1=50, across1=50).fit().model.dimension is None


def test_trouble_is_said_in_the_widget_and_passes():
    grid = ol.Blocks((0, 0), 10, 9).to_frame().assign(v=WALKER.v[:81])
    widget = VariogramWidget(grid, "v").set(nugget=0, type1="none")
    assert "total sill must be above zero" in widget._readout.value
    assert "needs a nugget" in widget.set(type1="gaussian", range1=500, across1=500)._readout.value
    widget.set(nugget=9000, lag=widget._controls["lag"].low, tolerance=2.5, azimuth=15)
    assert "no pairs" in widget._readout.value
    widget._inputs["fit"].click()
    assert re.search("nothing to fit|cannot fix", widget._readout.value)
    assert "fit" not in widget.set(lag=10, tolerance=20)._readout.value


@pytest.mark.parametrize(
    ("samples", "value"),
    [
        (ol.datasets.load("jura"), "cd"),
        (ol.datasets.load("meuse"), "zinc"),
        (ol.datasets.load("coalash"), "coalash"),
        (plain.scattered(40).assign(y=7e6), "au"),
        (plain.scattered(40, 3).assign(x=1.0, y=2.0, hole="DH1"), "au"),
        (plain.scattered(3).assign(au=[1e-6, 2e-6, 5e-6]), "au"),
        (plain.scattered(60).rename(columns={"au": "$<b>x_^$"}), "$<b>x_^$"),
    ],
    ids=["km", "national grid", "regular", "a line", "one hole", "three samples", "odd name"],
)
@pytest.mark.slow
def test_the_variogram_widget_takes_any_samples(samples, value):
    widget = VariogramWidget(samples, value)
    assert "root mean squared error" in widget._readout.value
    widget._inputs["fit"].click()
    assert widget.model.sill > 0


def test_shortcuts_for_many_samples_are_stated():
    text = VariogramWidget(
        ol.datasets.load("oilsands"), "bitumen", search=ol.Search()
    )._readout.value
    for words in ("by hole", "1,000 of 5,808", "random 4,000", "stops at 48"):
        assert words in text


@pytest.mark.parametrize("distribution", ["normal", "lognormal"])
def test_the_confidence_widget_shows_the_librarys_numbers(distribution):
    table = blocks().set_axis(["<b>x</b>"] * 30)
    widget = ConfidenceWidget(table, 6).set(confidence=0.8, distribution=distribution)
    with pytest.warns(ol.DataWarning, match="negative limit"):
        row = ol.grade_tonnage_by_confidence(table, [6], 0.8, distribution).iloc[0]
    assert (
        f"{row.tonnes:,.0f} t at {row.grade:.4g} g/t, {row.metal / 1e3:.4g} kg" in widget._lines[0]
    )
    assert widget.ore.metal.sum() == pytest.approx(row.metal)
    assert "<b>" not in widget._readout.value


def test_the_weights_widget_shows_what_krige_gives():
    widget = WeightsWidget(WALKER, {"v": W_ANI}, STOPES, LISTS).set(points=3200)
    expected = ol.krige(WALKER, "v", STOPES, W_ANI, LISTS).loc[7]
    assert widget.explanation.estimate == pytest.approx(expected.estimate, rel=1e-3)
    assert "too few samples" in widget.set(block="c")._readout.value


def test_the_spacing_widget_with_a_pure_nugget_is_the_standard_error_of_a_mean():
    widget = SpacingWidget(ol.Nugget(120), mean=10).set(spacing=4, length=60, shortfall=20)
    assert widget.variance == pytest.approx(120 / 30)
    assert "30 samples" in widget._lines[0] and "84 % chance" in widget._lines[1]


def test_the_spacing_widget_has_the_variance_that_krige_gives():
    model = ol.Nugget(3) + ol.Spherical(5, 50)
    widget = SpacingWidget(model, mean=10).set(pattern="one level", spacing=4, length=60, height=40)
    samples = pd.DataFrame({"x": np.arange(2, 60, 4), "y": 0, "au": 10})
    kriged = ol.krige(samples, "au", ol.Blocks((0, 0), (60, 40), 1, points=(20, 16)), model)
    assert widget.variance == pytest.approx(kriged.variance[0])


def test_the_threshold_widget_with_nothing_high_or_cut_is_kriging_and_polygons():
    twin, rules = ol.twins.eastmain(), {"density": 2.8, "cutoff": 5, "min_width": 1.5}
    holes, names = twin.intercepts, ("thickness", "accumulation")
    assert holes.accumulation.max() < 250 and holes.grade.max() < 150
    totals = ThresholdWidget(twin, PART, PART, PART).set(cut=150, threshold=250).totals
    kriged = {n: ol.krige(holes, n, twin.grid, PART.model, PART.search).estimate for n in names}
    polygons = ol.polygons_of_influence(holes, twin.BOUNDARY)
    expected = [
        ol.vein_inventory(polygons, **{n: holes[n] for n in names}, **rules),
        ol.vein_inventory(twin.blocks, **kriged, **rules),
    ]
    np.testing.assert_allclose(totals[:2], [ol.ore_total(each) for each in expected])


def test_the_confidence_widget_takes_a_large_3d_result_of_krige():
    grid, search = ol.Blocks((0, 0, 0), 5, 20, points=1), ol.Search(8, radius=15)
    kriged = ol.krige(plain.scattered(200, 3), "au", grid, D_ROT, search).assign(tonnes=300)
    with pytest.warns(ol.DataWarning, match="Left out"):
        widget = ConfidenceWidget(kriged, cutoff=0, unit="%", metal="copper")
    assert len(widget.ore) == kriged.estimate.count()
    assert "t of copper" in widget._readout.value


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: VariogramWidget(WALKER, "au"), "no column 'au'"),
        (lambda: VariogramWidget(WALKER.assign(v=1), "v"), "differing"),
        (lambda: VariogramWidget(WALKER, "v", NEST2), "same angles"),
        (lambda: VariogramWidget(WALKER, "v", D_ROT), "3D"),
        (lambda: ConfidenceWidget(pd.DataFrame({"estimate": [1]})), "no column 'variance'"),
        (lambda: ConfidenceWidget(blocks(), confidence=70), "write 0.7"),
        (lambda: ConfidenceWidget(blocks(), block="2A"), "label '2A'"),
        (lambda: ConfidenceWidget(blocks()).set(cut_off=1), "no control 'cut_off'"),
        (lambda: ConfidenceWidget(blocks()).set(confidence=2), "confidence must be from"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()
