import re

import numpy as np
import pandas as pd
import pytest
from scipy.stats import lognorm

import orelab as ol
from orelab.teaching import ShortcutWidget
from orelab.teaching.framework.controls import Choice

MODEL = ol.Nugget(0.5) + ol.Spherical(0.5, ol.Ellipsoid(90, 55, 32.5, azimuth=7, rake=55))
SIZE, EFFECT, RATIO = (30, 30, 6), ol.ProportionalEffect(0.27, 2.47), np.array([0.8, 1, 1.5])
GRID = ol.Blocks((0, 0, 0), SIZE, (3, 1, 1))
BLOCKS = GRID.to_frame().assign(estimate=[2.0, 0.8, 1.4], variance=[0.05, 0.1, 0.9])


def true_units(side):
    units = ol.Blocks((0, 0, 0), (side, side, 6), (90 // side, 30 // side, 1)).to_frame()
    return units.assign(au=np.random.default_rng(side).lognormal(0.2, 0.5, len(units)))


TRUTH = {side: ol.distributions_within(true_units(side), "au", GRID) for side in (30, 5, 10)}


def full():
    return ShortcutWidget(BLOCKS, MODEL, SIZE, TRUTH, effect=EFFECT, ratio=RATIO)


def shown(widget):
    return bytes(widget._image.value), widget._readout.value


def reported(widget, name):
    found = re.search(rf"{name}: ([\d.]+) % at ([\d.]+) g/t", " ".join(widget._lines))
    return float(found[1]) / 100, float(found[2])


@pytest.mark.parametrize(("shape", "error"), [(1, 1), (1.57, 0), (0, 3)])
def test_the_units_are_scipys_lognormal_with_the_published_variance(shape, error):
    widget = full().set(side=5, cutoff=1.1, shape=shape, error=error, block=100)
    means = BLOCKS.estimate.to_numpy()
    variances = RATIO * 0.27 * means**2.47 * (shape * 0.168 + error * BLOCKS.variance.to_numpy())
    spreads = np.sqrt(np.log1p(variances / means**2))
    laws = [lognorm(s, scale=m * np.exp(-(s**2) / 2)) for m, s in zip(means, spreads, strict=True)]
    shares, metal = np.array([(law.sf(1.1), law.expect(lb=1.1)) for law in laws]).T
    np.testing.assert_allclose(widget.units.above(1.1).proportion, shares, atol=5e-4)
    assert reported(widget, "Shortcut")[0] == pytest.approx(shares.mean(), abs=1e-3)
    assert reported(widget, "Shortcut")[1] == pytest.approx(metal.sum() / shares.sum(), abs=6e-3)
    assert widget._lines[0].startswith("Block 0: estimate 2, D² 0.168")
    assert reported(widget, "Ore")[0] == pytest.approx(shares[0], abs=1e-3)

    grades, heights = widget._axes[0].lines[1].get_data()
    expected = 100 * laws[0].pdf(grades) * widget._levels[1]
    np.testing.assert_allclose(heights, expected, atol=0.02)
    levels, tonnes = widget._axes[1].lines[0].get_data()
    expected = 100 * np.mean([law.sf(levels) for law in laws], axis=0)
    np.testing.assert_allclose(tonnes, expected, atol=0.05)


@pytest.mark.parametrize("side", [5, 10])
def test_the_truth_is_a_count_of_the_units(side):
    widget, units = full().set(side=side, cutoff=1.1, block=0), true_units(side)
    ore = units.au[units.au >= 1.1]
    assert reported(widget, "True units")[0] == pytest.approx(len(ore) / len(units), abs=5e-4)
    assert reported(widget, "True units")[1] == pytest.approx(ore.mean(), abs=5e-3)
    poorest = units.au[units.x.between(30, 60)]
    heights, edges, _ = widget._axes[0].patches[0].get_data()
    np.testing.assert_allclose(heights, 100 * np.histogram(poorest, edges)[0] / len(poorest))


def test_a_unit_as_large_as_a_block_with_no_error_is_the_block():
    widget = full().set(side=30, error=0, cutoff=1.1)
    assert reported(widget, "Shortcut") == reported(widget, "Whole blocks")
    assert reported(widget, "Shortcut") == pytest.approx((0.667, 1.7))
    assert "Shortcut: none" in widget.set(cutoff=3)._lines[1]


def walker_lake():
    grid, model = ol.Blocks((0, 0), (20, 30), (13, 10)), ol.Nugget(2e4) + ol.Spherical(7e4, 40)
    samples = ol.datasets.load("walker_lake")
    blocks = ol.krige(samples, "v", grid, model, ol.Search(8), positive_weights=True)
    return ShortcutWidget(blocks, model, grid.size, unit="ppm")


@pytest.mark.parametrize("make", [full, walker_lake])
def test_every_control_changes_the_picture_and_leaves_nothing_behind(make):
    widget = make()
    first, settings = shown(widget), widget.settings
    for name, control in widget._controls.items():
        ends = control.options if isinstance(control, Choice) else (control.low, control.high)
        pictures = set()
        for value in ends:
            widget._inputs[name].value = value
            assert widget._lines[0].startswith("Block")
            pictures.add(shown(widget)[0])
        assert len(pictures) == len(ends), name
        assert shown(widget.set(**settings)) == first


def test_blocks_without_an_estimate_are_counted_and_left_out_of_the_truth_too():
    with pytest.warns(ol.DataWarning, match="Left out 1 block"):
        widget = ShortcutWidget(BLOCKS.assign(estimate=[2, np.nan, 0]), MODEL, SIZE, TRUTH)
    kept = true_units(5).query("x < 30 or x > 60").au
    widget.set(side=5, cutoff=0, block=0)
    assert reported(widget, "Shortcut") == (1, 1)
    assert reported(widget, "True units")[1] == pytest.approx(kept.mean(), abs=5e-3)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"blocks": [1, 2]}, "DataFrame"),
        ({"blocks": BLOCKS.drop(columns="variance")}, "variance"),
        ({"blocks": BLOCKS.assign(estimate=np.nan)}, "No block"),
        ({"blocks": BLOCKS.assign(estimate=0)}, "above zero"),
        ({"blocks": pd.DataFrame(columns=["estimate", "variance"])}, "No block"),
        ({"model": "spherical"}, "model"),
        ({"model": ol.Spherical(0.5, 50), "effect": EFFECT}, "sill must be 1"),
        ({"size": 30}, "two or three sides"),
        ({"size": (30, 0, 6)}, "size"),
        ({"ratio": [1, 2]}, "ratio"),
        ({"effect": 2}, "effect"),
        ({"truth": TRUTH[5]}, "dict"),
        ({"truth": {5: true_units(5)}}, "distributions_within"),
        ({"truth": {60: TRUTH[5]}}, "side 60"),
        ({"truth": TRUTH, "blocks": BLOCKS[::-1]}, "same rows"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ol.InputError, match=message):
        ShortcutWidget(**{"blocks": BLOCKS, "model": MODEL, "size": SIZE} | change)
