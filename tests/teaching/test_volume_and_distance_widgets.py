import numpy as np
import pandas as pd
import pytest
import shapely

import orelab as ol
from orelab.teaching import InverseDistanceWidget, SulphideLens, VolumeWidget
from support.widgets import drive

GRID = ol.Blocks((0.5, 0.5), 20, (13, 15))


@pytest.fixture(scope="module")
def lens():
    return SulphideLens(seed=3)


@pytest.fixture(scope="module")
def solid(lens):
    return ol.Solid.from_sections({y: lens.outline(y) for y in lens.SECTIONS}, ends=25, taper=0.5)


def test_the_lens_has_one_shape_however_it_is_asked(lens):
    nodes = ol.Blocks((20, 0, 0), 2.5, (60, 160, 80)).to_frame()
    assert lens.contains(nodes).sum() * 2.5**3 == pytest.approx(lens.volume, rel=0.003)
    areas = [shapely.Polygon(lens.outline(y, 400)).area for y in np.arange(1, 400, 2)]
    assert 2 * sum(areas) == pytest.approx(lens.volume, rel=0.001)


def test_the_lens_is_sampled_fairly(lens):
    samples, true = lens.samples, lens.rock(lens.samples)
    assert lens.contains(samples).all() and samples.density.notna().mean() == pytest.approx(
        1 / 3, 0.01
    )
    error = (samples.density - true.density).dropna()
    assert abs(error.mean()) < 0.02 and error.std() == pytest.approx(0.06, rel=0.25)
    pores = (1 - true.density / true.grain_density).groupby(true.weathering).mean()
    assert pores.fresh < pores.transition < pores.oxide
    assert samples.equals(SulphideLens(3).samples) and not samples.equals(SulphideLens(4).samples)


@pytest.mark.slow
def test_every_control_of_the_volume_widget(solid):
    drive(VolumeWidget(solid))


@pytest.mark.parametrize(("size", "shift"), [(10, 0), (14, 6), (32, 20)])
@pytest.mark.slow
def test_the_volume_widget_agrees_with_share_inside(solid, size, shift):
    widget, grid = VolumeWidget(solid).set(shift=shift), solid.grid(size, size // 2, shift)
    share, scale = ol.share_inside(grid, solid), grid.volume / solid.volume
    rules = {
        "centre inside": solid.contains(grid.to_frame()),
        "half inside": share >= 0.5,
        "any part inside": share > 0,
    }
    for rule, kept in rules.items():
        expected = scale * np.array([kept.sum(), (1 - share[kept]).sum(), share[~kept].sum()])
        np.testing.assert_allclose(
            widget.set(rule=rule).errors.loc[size], expected - [1, 0, 0], atol=1e-9
        )
    assert widget.set(rule="proportions").errors.abs().max().max() < 0.001


@pytest.mark.slow
def test_the_volume_widget_in_mine_coordinates_and_on_benches(solid):
    far = ol.Solid(solid.vertices / 10 + [512_345.6, 7_012_345.7, -300], solid.faces)
    widget = VolumeWidget(far, "z")
    drive(widget)
    assert widget.set(rule="proportions").errors.volume.abs().max() < 0.005


def test_the_volume_widget_needs_a_closed_solid(solid):
    with pytest.raises(ol.InputError, match="not closed"):
        VolumeWidget(ol.Solid(solid.vertices, solid.faces[1:]))


@pytest.mark.slow
def test_the_distance_widget_reports_what_its_line_of_code_gives(walker):
    truth = ol.average(ol.datasets.load("walker_lake_exhaustive"), "v", GRID)
    widget = InverseDistanceWidget(walker, "V", GRID, truth[::-1], unit="ppm")
    drive(widget)
    widget.set(power=3.5, radius=5, ratio=0.35, azimuth=166, per_quadrant="2")
    summary, code = widget._lines
    given = eval(f"dict({code})", {"ol": ol})
    assert given == {"power": widget.power, "search": widget.search}
    estimate = ol.inverse_distance(walker, "V", GRID, **given).estimate
    assert f"error {np.sqrt(((estimate - truth) ** 2).mean()):.3g}." in summary
    assert f"No estimate for {estimate.isna().sum()} blocks" in summary


def test_the_distance_widget_with_nothing_in_reach():
    far = pd.DataFrame({"x": [9000], "y": [0], "au": [1.0]})
    assert "No block" in InverseDistanceWidget(far, "au", GRID, np.ones(len(GRID)))._lines[0]


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        (GRID, "each of the 195"),
        (ol.Blocks((0, 0, 0), 9, 2), "2D"),
        (ol.Blocks((0, 0), 1, 99), "fewer"),
    ],
)
def test_bad_input_to_the_distance_widget(walker, grid, message):
    with pytest.raises(ol.InputError, match=message):
        InverseDistanceWidget(walker, "V", grid, [1, 2])
