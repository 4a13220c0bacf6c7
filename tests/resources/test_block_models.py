"""A block model gives what its plain frame gives, however it is turned or divided."""

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal, assert_series_equal

import orelab as ol
from support.divided import GRIDS, divided, of_parents

RANDOM = np.random.default_rng(0)
FRAME = pd.DataFrame(
    {
        "estimate": RANDOM.lognormal(0, 0.4, 40),
        "variance": RANDOM.uniform(0.02, 0.2, 40),
        "status": "ok",
        "arsenic": RANDOM.uniform(0, 9, 40),
        "density": RANDOM.uniform(2.5, 3.5, 40),
        "class": RANDOM.choice(["Unclassified", "Inferred", "Indicated", "Measured"], 40),
    }
)
TONNES = 1000 * FRAME.density
NAMES = {"estimate": "au", "variance": "au_variance", "status": "au_status"}
RICHEST = FRAME.estimate.nlargest(12).index  # So that counting rows would be far out.
DRAWN = pd.DataFrame(RANDOM.lognormal(size=(40, 25)))
CUTOFFS = [0, 1, 1.5]


def model_on(grid):
    return ol.BlockModel(grid).assign(**FRAME.rename(columns=NAMES))


@pytest.fixture(params=["upright", "rotated", "upright, divided", "rotated, divided"])
def blocks(request):
    whole = model_on(GRIDS[request.param.partition(",")[0]])
    return divided(whole, RICHEST) if "divided" in request.param else whole


def test_grade_tonnage_needs_no_geometry(blocks):
    expected = ol.grade_tonnage(FRAME.estimate, TONNES, CUTOFFS)
    weighed = blocks.assign(ore=blocks.table.volume * blocks.table.density)
    for found in [
        ol.grade_tonnage(blocks, "au", cutoffs=CUTOFFS),
        ol.grade_tonnage(blocks, "au", CUTOFFS),
        ol.grade_tonnage(blocks, cutoffs=CUTOFFS),
        ol.grade_tonnage(blocks.table, "au", CUTOFFS),
        ol.grade_tonnage(blocks, value="au", cutoffs=CUTOFFS, density="density"),
        ol.grade_tonnage(weighed.assign(density=1), cutoffs=CUTOFFS, tonnes="ore"),
        ol.grade_tonnage(weighed.assign(density=1), "au", CUTOFFS, tonnes=weighed.table.ore[::-1]),
        ol.grade_tonnage(blocks.assign(density=1, tonnes=weighed.table.ore), "au", CUTOFFS),
    ]:
        assert_frame_equal(found, expected)
    given = ol.grade_tonnage(blocks.assign(tonnes=1), "au", 0, density=2.7)
    assert given.tonnes.item() == pytest.approx(50 * 80 * 10 * 2.7)


def test_a_partly_filled_block_counts_by_its_volume():
    grid = ol.Blocks((0, 0, 0), 10, (2, 1, 1))
    blocks = ol.BlockModel(grid, ol.BlockModel(grid).table.assign(au=[1, 6], volume=[1000, 250]))
    assert ol.grade_tonnage(blocks, "au", 0, density=2).iloc[0].tolist() == [0, 2500, 2, 5000]


def test_in_2d_the_tonnes_need_a_thickness():
    blocks = ol.BlockModel(ol.Blocks((0, 0), 10, (2, 1))).assign(au=[1, 6], density=2)
    assert ol.grade_tonnage(blocks.assign(thickness=[4, 1]), "au", 0).metal.item() == 2000
    with pytest.warns(ol.DataWarning, match="volume is an area") as caught:
        assert ol.grade_tonnage(blocks, "au", 0).tonnes.item() == 400
    assert caught[0].message.kind == "thickness assumed"


def test_a_frame_of_numbers_is_still_an_array_of_grades():
    assert ol.grade_tonnage(DRAWN, 2, 0).tonnes.item() == 2 * DRAWN.size


def test_statements(blocks):
    assert_frame_equal(
        ol.resource_table(blocks, "au", cutoff=1, unit="g/t", figures=None),
        ol.resource_table(FRAME.estimate, TONNES, FRAME["class"], 1, "g/t", None),
    )
    assert_frame_equal(
        ol.joint_grade_tonnage(blocks, "au", CUTOFFS, "arsenic", 5),
        ol.joint_grade_tonnage(FRAME.estimate, TONNES, CUTOFFS, FRAME.arsenic, 5),
    )


def test_limits(blocks):
    frame = FRAME.assign(tonnes=TONNES)
    found = ol.block_limits(blocks, 0.8)[["tonnes", "metal"]].groupby(blocks.table.parent).sum()
    np.testing.assert_allclose(found, ol.block_limits(frame, 0.8)[["tonnes", "metal"]])
    assert_frame_equal(
        ol.grade_tonnage_by_confidence(blocks, CUTOFFS, [0.6, 0.8], value="au"),
        ol.grade_tonnage_by_confidence(frame, CUTOFFS, [0.6, 0.8]),
    )


@pytest.mark.parametrize("correlation", [0, 0.4])
def test_dividing_a_block_makes_its_metal_no_surer(blocks, correlation):
    frame = FRAME.assign(tonnes=TONNES, tonnes_variance=(TONNES / 5) ** 2)
    blocks = blocks.assign(tonnes_variance=(blocks.table.volume * blocks.table.density / 5) ** 2)
    expected = ol.total_metal(frame, correlation)
    assert ol.total_metal(blocks, correlation) == pytest.approx(expected)
    if not correlation:
        same = pd.DataFrame(np.equal.outer(*[blocks.table.parent.to_numpy()] * 2) * 1.0)
        assert ol.total_metal(blocks, grade_covariance=same) == pytest.approx(expected)


def test_recovery(blocks):
    variance, plain = ol.unit_variance(blocks, 0.3), ol.unit_variance(FRAME, 0.3)
    assert_series_equal(variance, of_parents(plain, blocks))
    shape = ol.Anamorphosis(np.random.default_rng(1).lognormal(0, 0.9, 500))
    for found, expected in [
        (
            ol.lognormal_shortcut(blocks.assign(v=variance), "v"),
            ol.lognormal_shortcut(FRAME, plain),
        ),
        (ol.uniform_conditioning(blocks, shape, 1), ol.uniform_conditioning(FRAME, shape, 1)),
    ]:
        assert_frame_equal(found.above(1.2), of_parents(expected.above(1.2), blocks))
        assert_series_equal(found.table.volume, blocks.table.volume)


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_local_histograms_keep_the_grades_status(grid):
    status = ["singular", *["ok"] * 39]
    blocks, frame = model_on(grid), grid.to_frame().join(FRAME).assign(status=status)
    found = ol.local_histograms(blocks.assign(au_status=status), 0.01, ol.Search(radius=33))
    assert found.table.status.tolist() == status
    expected = ol.local_histograms(frame, 0.01, ol.Search(radius=33))
    assert_frame_equal(found.above(1), expected.above(1))


def test_validation(blocks):
    # Each piece holds a sample with its parent's grade, so its nearest sample is known.
    grades = FRAME.estimate * 1.5 + FRAME.arsenic / 10
    samples = blocks.to_frame().assign(au=of_parents(grades, blocks))
    means = ol.compare_grades(samples, "au", blocks)["mean"]
    nearest, own = (np.average(each, weights=TONNES) for each in (grades, FRAME.estimate))
    assert means[["nearest neighbour", "blocks"]].tolist() == pytest.approx([nearest, own])
    assert ol.check_model(samples, "au", blocks).value["mean"] == pytest.approx(own / nearest - 1)
    bare = ol.BlockModel(blocks.grid, blocks.table.drop(columns="density"))
    assert ol.with_nearest(samples, "au", bare).tonnes.sum() == pytest.approx(40_000)
    holed = bare.assign(au=bare.table.au.mask(bare.table.parent == RICHEST[0]))
    assert ol.check_model(samples, "au", holed).value["unestimated"] == pytest.approx(1 / 40)
    holed = holed.assign(density=2.7 + 0 * holed.table.au)
    assert ol.check_model(samples, "au", holed).value["unestimated"] == pytest.approx(1 / 40)


def test_accuracy(blocks):
    truth = FRAME.estimate.clip(0, 1)
    found = ol.accuracy(blocks.assign(truth=of_parents(truth, blocks)), "truth")
    assert_frame_equal(found, ol.accuracy(FRAME, truth))


def test_classes(blocks):
    table, plain = blocks.table, GRIDS["upright"]
    classes = ol.classify(
        measured=table.au_variance < 0.05, indicated=table.au_variance < 0.1, inferred=table.au > 0
    )
    assert classes.index.equals(blocks.index)
    for passes in (1, 2):
        expected = ol.remove_spots(FRAME["class"], plain, (3, 3, 1), passes)
        assert (expected != FRAME["class"]).any()
        found = ol.remove_spots("class", blocks, (3, 3, 1), passes)
        assert_series_equal(found, of_parents(expected, blocks))


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_bodies_in_some_of_a_grid(grid):
    kept = np.flatnonzero(np.arange(40) % 5 != 2)  # A missing slice parts the rest in two.
    some = model_on(grid).assign(**{"class": "Measured"}).take(kept)
    assert ol.class_bodies("class", some).loc["Measured"].tolist() == [32, 2, 16]


def test_realisations(blocks):
    drawn, periods = of_parents(DRAWN, blocks), pd.Series(np.arange(40) % 3)
    assert_frame_equal(
        ol.grade_tonnage_by_realisation(drawn, blocks, CUTOFFS),
        ol.grade_tonnage_by_realisation(DRAWN, TONNES, CUTOFFS),
    )
    assert_frame_equal(
        ol.production_precision(drawn, "year", blocks.assign(year=of_parents(periods, blocks))),
        ol.production_precision(DRAWN, periods, TONNES),
    )
    expected = ol.moving_precision(DRAWN, GRIDS["upright"], 3, TONNES)
    assert_frame_equal(ol.moving_precision(drawn, blocks, 3), of_parents(expected, blocks))


WHOLE = model_on(GRIDS["upright"])
DIVIDED, BARE = divided(WHOLE, RICHEST), ol.BlockModel(WHOLE.grid).assign(au=1, au_variance=1)
TWO = WHOLE.assign(ag=2 * FRAME.estimate, ag_variance=4 * FRAME.variance, ag_status="ok")


def test_an_argument_too_many_is_not_taken_for_another():
    with pytest.raises(TypeError, match="positional"):
        ol.grade_tonnage(WHOLE, "au", 2700, CUTOFFS)


def test_value_picks_among_several_grades():
    gold, silver = (ol.total_metal(TWO, value=name) for name in ("au", "ag"))
    assert silver == pytest.approx((2 * gold.estimate, 4 * gold.variance))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ol.grade_tonnage(BARE, "au", 0), "tonnes are not known.*density=2.7"),
        (lambda: ol.block_limits(BARE, 0.7, value="au"), "tonnes are not known"),
        (lambda: ol.grade_tonnage(TWO, cutoffs=0), "Name the grade.*'au', 'ag'"),
        (lambda: ol.grade_tonnage(WHOLE, "cu", 0), "no column 'cu'"),
        (lambda: ol.grade_tonnage(WHOLE, "au"), "Give cutoffs"),
        (lambda: ol.grade_tonnage([1, 2], cutoffs=0), "Give tonnes"),
        (lambda: ol.grade_tonnage([1, 2], 5, 0, density=2), "not plain grades"),
        (lambda: ol.grade_tonnage(WHOLE, "au", 0, tonnes=5, density=2), "not both"),
        (lambda: ol.grade_tonnage(DIVIDED, "au", 0, tonnes=2700), "differ in volume"),
        (lambda: ol.grade_tonnage(WHOLE, "au", 0, density=-1), "cannot be negative"),
        (lambda: ol.resource_table(BARE, "au", None, 1, "%", density=3), "no column 'class'"),
        (lambda: ol.check_model(WHOLE.table.assign(cu=1), "cu", WHOLE), "no column 'cu'"),
        (lambda: ol.class_bodies("class", DIVIDED), "class_bodies.*reblock"),
        (lambda: ol.local_histograms(DIVIDED, 1, ol.Search(8)), "local_histograms.*reblock"),
    ],
)
def test_what_is_refused(call, message):
    with pytest.raises(ol.InputError, match=message):
        call()
