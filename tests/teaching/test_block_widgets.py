"""The widgets of the lessons on block kriging and neighbourhoods."""

from itertools import product

import numpy as np
import pytest

import orelab as ol
from orelab.teaching import NeighbourhoodWidget, SupportWidget
from support import plain
from support.widgets import drive, shown

REACH = ol.Ellipsoid(60, 30, azimuth=166)
MODEL = ol.Nugget(22_000) + ol.Spherical(70_000, REACH)
GRIDS = {side: ol.Blocks((0.5, 0.5), side, (260 // side, 300 // side)) for side in (10, 20)}


@pytest.fixture(scope="module")
def truth():
    return ol.datasets.load("walker_lake_exhaustive")


@pytest.fixture
def support(truth):
    return SupportWidget(ol.datasets.load("walker_lake"), "v", truth, MODEL, GRIDS, cutoff=500)


@pytest.fixture
def neighbourhood(truth):
    return NeighbourhoodWidget(truth, "v", MODEL, REACH)


def true_blocks(truth, side):
    image = truth.pivot_table("v", "y", "x").to_numpy()
    return image.reshape(300 // side, side, -1, side).mean(axis=(1, 3)).ravel()


@pytest.mark.slow
def test_every_control_works(support, neighbourhood):
    drive(support)
    drive(neighbourhood)


def test_the_support_widget_reports_what_the_mill_gets(support, truth):
    blocks, real = support.set(size=10, samples=3).blocks, true_blocks(truth, 10)
    np.testing.assert_allclose(blocks.truth, real)
    assert (blocks.samples == 3).all()
    mined = blocks.estimate >= 500
    expected = (
        f"expect {blocks.estimate[mined].mean():.0f} g/t and get {real[mined].mean():.0f} g/t"
    )
    assert expected in shown(support)[1]


def test_the_neighbourhood_widget_drills_the_truth_and_kriges_it(neighbourhood, truth):
    widget = neighbourhood.set(spacing=20, size=20, points=3, samples=32, radius=1)
    holes, blocks = widget.holes, widget.blocks
    assert len(holes) == 13 * 15 and set(np.diff(np.unique(holes.x))) == {20}
    drilled = holes.merge(truth, on=["x", "y"])
    assert drilled.v.tolist() == holes.grade.tolist()
    np.testing.assert_allclose(blocks.truth, true_blocks(truth, 20))

    points = plain.places(ol.Blocks.at(blocks[["x", "y"]], 20, 3).points_of(97))
    lags = plain.reduced(plain.places(holes) - points.mean(axis=0), REACH)
    near = holes[np.linalg.norm(lags, axis=1) <= 1]
    expected = plain.krige(plain.places(near), near.grade.to_numpy(), points, MODEL)
    assert (blocks.estimate[97], blocks.variance[97]) == pytest.approx(expected)
    assert f"True: slope {np.polyfit(blocks.estimate, blocks.truth, 1)[0]:.2f}" in shown(widget)[1]


@pytest.mark.parametrize("reach", [REACH, 5])
def test_the_sparsest_settings_say_how_many_blocks_were_estimated(truth, reach):
    widget = NeighbourhoodWidget(truth, "v", MODEL, reach).set(radius=0.25)
    for spacing, size in product((10, 60), (5, 40)):
        blocks = widget.set(spacing=spacing, size=size).blocks
        assert f"{blocks.estimate.count():,} of {len(blocks):,} blocks" in shown(widget)[1]


def test_bad_input_is_refused(truth):
    with pytest.raises(ol.InputError, match="full, regular"):
        NeighbourhoodWidget(ol.datasets.load("walker_lake"), "v", MODEL, REACH)
    with pytest.raises(ol.InputError, match="at least one grid"):
        SupportWidget(truth[:9], "v", truth, MODEL, {}, cutoff=1)
    points = {"points": ol.Blocks((100, 100), 10, 3).centres}
    with pytest.raises(ol.InputError, match="A grid must be"):
        SupportWidget(truth[:9], "v", truth, MODEL, points, cutoff=1)
