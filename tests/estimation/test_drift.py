"""What test_drift_against_gstat.py leaves: the laws of a drift, and where it cannot be fitted."""

import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support.estimators import BLOCKS, METHODS, POINTS, SAMPLES

MODEL, XYZ = METHODS["kriging"].model, ["x", "y", "z"]


def plane(at):
    return 9 + 0.03 * at.x - 0.02 * at.y + 0.1 * at.z + 0.5 * at.depth


@pytest.mark.parametrize("search", [None, ol.Search(20, max_per_hole=4)])
@pytest.mark.parametrize("shift", [0, 7e6])
def test_a_drift_is_reproduced_exactly_at_any_origin(search, shift):
    samples, table = (
        each.assign(au=plane(each), y=each.y + shift) for each in (SAMPLES, BLOCKS.table)
    )
    kriging = ol.Kriging(MODEL, search, drift=[*XYZ, "depth"])
    found = ol.estimate(samples, "au", ol.Blocks.at(table, BLOCKS.size), kriging)
    np.testing.assert_allclose(found.estimate, table.au, rtol=1e-9)


def test_points_listed_by_hand_give_the_drift_at_their_own_mean():
    samples = SAMPLES[::6].drop(columns="z").assign(au=lambda at: 1 + at.x / 10)
    square = ol.Polygons({1: [(0, 0), (80, 0), (80, 80), (0, 80)]}, points={1: [(10, 5), (20, 70)]})
    found = ol.estimate(samples, "au", square, ol.Kriging(ol.Spherical(1, 50), drift="x"))
    assert found.estimate.item() == pytest.approx(2.5)


def test_the_slope_and_the_variance_follow_from_the_weights():
    why = ol.explain(SAMPLES, "au", BLOCKS, METHODS["drift"], target=0)
    weights, count = why.weights, len(why.weights)
    together, spread = (
        weights @ why.samples.covariance,
        weights @ why.matrix[:count, :count] @ weights,
    )
    assert why.matrix.shape == (count + 3, count + 3)
    assert why.row.slope == pytest.approx(together / spread)
    assert why.variance == pytest.approx(why.block_variance - 2 * together + spread)


SECTION = SAMPLES.assign(y=0.37 * SAMPLES.x + 5)


@pytest.mark.parametrize(
    ("samples", "search", "drift"),
    [
        (SAMPLES, ol.Search(3), XYZ),
        (SAMPLES[SAMPLES.hole == 4], None, ["x"]),
        (SECTION, ol.Search(24), XYZ),
        (SECTION.assign(y=SECTION.y + 1e-3 * np.sin(SECTION.hole)), ol.Search(24), XYZ),
        (SAMPLES.assign(depth=0.1), ol.Search(12), ["depth"]),
    ],
    ids=["too few", "one hole", "one section", "nearly one section", "constant"],
)
def test_a_neighbourhood_that_cannot_carry_it_gets_a_status(samples, search, drift):
    with pytest.warns(ol.DataWarning) as said:
        found = ol.estimate(samples, "au", POINTS, ol.Kriging(MODEL, search, drift=drift))
    assert (found.status == "cannot fit drift").all()
    assert found[["estimate", "variance", "slope"]].isna().all(axis=None)
    assert [(each.message.kind, each.message.count) for each in said] == [("no drift", 40)]


def test_a_later_pass_mends_it_and_nothing_is_said():
    searches = [ol.Search(3), ol.Search(24, max_per_hole=3)]
    found = ol.estimate(SAMPLES, "au", POINTS, ol.Passes(ol.Kriging(MODEL, drift=XYZ), searches))
    assert (found.search_pass == 2).all()


def test_a_missing_value_of_an_external_drift():
    samples = SAMPLES.assign(depth=SAMPLES.depth.mask(SAMPLES.index < 3))
    targets = ol.Points(POINTS.table.assign(depth=lambda at: at.depth.mask(at.index == 5)))
    with pytest.warns(ol.DataWarning) as said:
        found = ol.estimate(samples, "au", targets, METHODS["drift"])
    assert {each.message.kind: each.message.count for each in said} == {
        "samples left out": 3,
        "no drift": 1,
    }
    whole = ol.estimate(SAMPLES[3:], "au", POINTS, METHODS["drift"])
    pd.testing.assert_frame_equal(found.drop(5), whole.drop(5))
    assert found.status[5] == "cannot fit drift"
    with pytest.raises(ol.InputError, match="no column 'depth' in the targets"):
        ol.estimate(SAMPLES, "au", ol.Points(POINTS.to_frame()), METHODS["drift"])
