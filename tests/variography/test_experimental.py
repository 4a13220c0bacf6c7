import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from support import plain
from support.gstat import agrees, reference


def same_table(result, expected):
    assert result.pairs.tolist() == expected.pairs.tolist()
    agrees(result.distance, expected.distance)
    agrees(result.gamma, expected.value)


def edges_of(expected):
    return np.unique(expected[["lower", "upper"]])


def test_all_directions(walker, drillholes):
    for samples, value, name in [(walker, "V", "omni"), (drillholes, "grade", "3d_omni")]:
        expected = reference(f"variogram_{name}")
        same_table(ol.variogram(samples, value, edges=edges_of(expected)), expected)


def test_missing_values(walker):
    expected = reference("variogram_omni_u")
    with pytest.warns(ol.DataWarning, match="195 of 470"):
        same_table(ol.variogram(walker, "U", edges=edges_of(expected)), expected)


def test_directions_in_2d(walker):
    expected, both = reference("variogram_directional"), [ol.Direction(166), ol.Direction(76)]
    result = ol.variogram(walker, "V", edges=edges_of(expected), direction=both)
    same_table(result, expected)
    assert result.azimuth.tolist() == expected.azimuth.tolist()


def test_cones_in_3d(drillholes):
    expected = reference("variogram_3d_directional")
    for (azimuth, dip), rows in expected.groupby(["azimuth", "dip"]):
        cone = ol.Direction(azimuth, dip=dip)
        same_table(
            ol.variogram(drillholes, "grade", edges=edges_of(expected), direction=cone), rows
        )


@given(
    st.floats(0, 360),
    st.floats(-90, 90),
    st.floats(20, 90),
    st.sampled_from([None, 12, 30]),
    st.floats(5, 30),
)
@pytest.mark.slow
def test_equals_a_loop_over_all_pairs(azimuth, dip, tolerance, bandwidth, lag):
    samples, direction = plain.scattered(600, 3), ol.Direction(azimuth, dip, tolerance, bandwidth)
    i, j = np.triu_indices(len(samples), 1)
    lags = plain.places(samples)[i] - plain.places(samples)[j]
    along, *across = plain.reduced(lags, ol.Ellipsoid(1, 1, 1, azimuth=azimuth, dip=dip)).T
    aside, distance = np.hypot(*across), np.linalg.norm(lags, axis=1)
    inside = (np.degrees(np.arctan2(aside, abs(along))) <= tolerance) & (
        aside <= (bandwidth or 999)
    )
    halves = (samples.au.to_numpy()[i] - samples.au.to_numpy()[j]) ** 2 / 2
    pairs = pd.DataFrame({"distance": distance, "value": halves})[inside & (distance < 4.5 * lag)]
    bins = pairs.groupby((pairs.distance / lag).round())
    result = ol.variogram(samples, "au", lag=lag, lags=4, direction=direction)
    same_table(result, bins.mean().assign(pairs=bins.size()))


def test_pairs_on_the_edge_of_a_bin_or_cone_are_inside_it_at_any_origin():
    grid = ol.Blocks((500_000.05, 7_000_000.05), 2.5, 3).to_frame().assign(au=np.arange(9.0))
    wide = ol.Direction(0, tolerance=45)
    assert ol.variogram(grid, "au", edges=[0, 2.5, 4], direction=wide).pairs.tolist() == [6, 8]


def test_a_lag_with_no_pairs_is_left_out():
    line = pd.DataFrame({"x": [0, 10, 50], "y": 0, "au": [1, 2, 4]})
    assert ol.variogram(line, "au", lag=10).distance.tolist() == [10, 40, 50]


def test_all_pairs_beyond_the_last_lag():
    grid = ol.Blocks((0, 0), 50, 4).to_frame().assign(au=np.arange(16))
    with pytest.raises(ol.InputError, match="spacing is about 50"):
        ol.variogram(grid, "au", lag=1)


def test_an_empty_direction_among_others_is_reported():
    line = pd.DataFrame({"x": [0, 10, 20], "y": 0, "au": [1, 2, 4]})
    with pytest.warns(ol.DataWarning, match="1 of 2 directions"):
        result = ol.variogram(line, "au", direction=[ol.Direction(0), ol.Direction(90)])
    assert set(result.azimuth) == {90}


def test_threads_and_row_order_change_nothing():
    samples = plain.scattered(2000)
    with ol.threads(1):
        expected = ol.variogram(samples, "au")
    with ol.threads(8):
        result = ol.variogram(samples.sample(frac=1, random_state=0), "au")
    pd.testing.assert_frame_equal(result, expected, check_exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lag": 0}, "lag"),
        ({"lags": 0}, "lags"),
        ({"lags": 10**9}, "limit"),
        ({"lag": 5, "edges": [0, 5]}, "not both"),
        ({"edges": [0, 9, 9]}, "edges"),
        ({"edges": [0, np.nan]}, "edges"),
        ({"direction": 45}, "ol.Direction"),
        ({"direction": ol.Direction(0, dip=-30)}, "no z column"),
    ],
)
def test_a_bad_argument_is_named(options, message):
    with pytest.raises(ol.InputError, match=message):
        ol.variogram(plain.scattered(9), "au", **options)
