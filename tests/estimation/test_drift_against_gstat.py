"""Kriging with a drift, against the values of tests/reference/make_drift.R."""

import pytest

import orelab as ol
from support.gstat import D_ROT, J_ISO, W_ANI, W_ISO, agrees, reference

# Some of gstat's estimates are negative too. test_bad_input.py tests the warning.
pytestmark = pytest.mark.filterwarnings("ignore:Negative weights")

WALKER, JURA, HOLES = (reference(f"data_{name}") for name in ("walker", "jura", "drillholes"))
SEARCHES = {"global": None, "nearest16": ol.Search(max_samples=16)}
WALKER_MODELS = {"global": W_ANI, "nearest16": W_ISO}

each_search = pytest.mark.parametrize("search", SEARCHES)
each_support = pytest.mark.parametrize("support", ["points", "blocks"])


def targets_of(expected, support, size=None, points=(4, 4)):
    """The targets without gstat's answers, and the prefix of those answers' columns."""
    frame = expected.filter(["x", "y", "z", "Zn"])
    if support == "points":
        return ol.Points(frame), ""
    return ol.Blocks.at(frame, size, points=points), "block_"


def check(result, expected, prefix, columns=("estimate", "variance")):
    assert set(result.status) == {"ok"}
    for column in columns:
        agrees(result[column], expected[prefix + column])


@each_search
@each_support
@pytest.mark.parametrize("drift", ["xy", "x"])
def test_a_drift_in_the_coordinates(drift, support, search):
    expected = reference(f"drift_{drift}_{search}")
    targets, prefix = targets_of(expected, support, (10, 10))
    kriging = ol.Kriging(WALKER_MODELS[search], SEARCHES[search], drift=list(drift))
    check(ol.estimate(WALKER, "V", targets, kriging), expected, prefix)


@each_search
def test_a_drift_in_map_coordinates(search):
    """Northings in the millions must not cost the drift its precision."""
    expected = reference(f"drift_xy_{search}")
    samples, moved = (at.assign(x=at.x + 5e5, y=at.y + 7e6) for at in (WALKER, expected))
    targets, prefix = targets_of(moved, "blocks", (10, 10))
    kriging = ol.Kriging(WALKER_MODELS[search], SEARCHES[search], drift=["x", "y"])
    check(ol.estimate(samples, "V", targets, kriging), expected, prefix)


@each_support
@pytest.mark.parametrize("search", [None, ol.Search(radius=1000)], ids=["inverse", "one by one"])
def test_a_drift_in_3d(search, support):
    expected = reference("drift_xyz_global")
    targets, prefix = targets_of(expected, support, (10, 10, 5), (4, 4, 2))
    kriging = ol.Kriging(D_ROT, search, drift=["x", "y", "z"])
    check(ol.estimate(HOLES, "grade", targets, kriging), expected, prefix)


@each_search
@each_support
@pytest.mark.parametrize(
    ("name", "drift"), [("external", ["Zn"]), ("external_xy", ["Zn", "x", "y"])]
)
def test_an_external_drift(name, drift, support, search):
    expected = reference(f"drift_{name}_{search}")
    targets, prefix = targets_of(expected, support, (0.2, 0.2))
    kriging = ol.Kriging(J_ISO, SEARCHES[search], drift=drift)
    check(ol.estimate(JURA[JURA.index % 7 > 0], "Cd", targets, kriging), expected, prefix)


@each_search
def test_a_point_on_a_sample_follows_its_own_external_drift(search):
    expected = reference("drift_external_on_sample")
    targets, _ = targets_of(expected, "points")
    result = ol.estimate(JURA, "Cd", targets, ol.Kriging(J_ISO, SEARCHES[search], drift=["Zn"]))
    check(result, expected, f"{search}_")


@each_search
@pytest.mark.parametrize("name", ["xy", "external"])
def test_cross_validation(name, search):
    samples, value, model, drift = {
        "xy": (WALKER, "V", WALKER_MODELS[search], ["x", "y"]),
        "external": (JURA, "Cd", J_ISO, ["Zn"]),
    }[name]
    expected = reference(f"drift_{name}_cross_validation")
    kriging = ol.Kriging(model, SEARCHES[search], drift=drift)
    result = ol.cross_validate(samples, value, kriging).loc[expected.row]
    agrees(result.observed, expected.observed)
    check(result, expected, f"{search}_", ("estimate", "variance", "error", "standardised"))
