import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from support import plain

planes = st.builds(ol.Plane, st.floats(0, 360), st.floats(-90, 90), st.just((5e5, 7e6, 300)))


def test_a_plane_that_strikes_east_dips_south():
    points = pd.DataFrame({"x": [4, 0, 0], "y": [0, -(3**0.5), 0], "z": [0, -1, 2]})
    np.testing.assert_allclose(
        ol.Plane(90, 30).to_plane(points), [[4, 0, 0], [0, 2, 0], [0, -1, 3**0.5]], atol=1e-12
    )


@given(planes)
def test_the_rotation_round_trips_and_keeps_distances(plane):
    samples = plain.scattered(20, 3).eval("x = x + 5e5").eval("y = y + 7e6")
    flat = plane.to_plane(samples)
    pd.testing.assert_frame_equal(plane.from_plane(flat), samples, rtol=0, atol=1e-8)
    steps = [
        np.linalg.norm(np.diff(frame.iloc[:, :3], axis=0), axis=1) for frame in (samples, flat)
    ]
    np.testing.assert_allclose(*steps)
    assert eval(repr(plane), vars(ol)) == plane


@given(planes)
def test_a_fit_finds_the_plane_of_its_points(plane):
    points = plane.from_plane(plain.scattered(9))
    fitted = ol.Plane.fit(points)
    assert abs(fitted.axes[2] @ plane.axes[2]) == pytest.approx(1)
    assert fitted.to_plane(points).offset.abs().max() < 1e-6


def test_true_thickness_by_the_spherical_cosine_rule():
    azimuth, plunge, dip = np.radians([[304, 10, 124], [50, 70, 35], [35, 35, 35]])
    cosine = np.sin(plunge) * np.cos(dip) - np.cos(plunge) * np.sin(dip) * np.cos(
        azimuth - np.radians(124)
    )
    found = ol.Plane(34, 35).true_thickness(2, np.degrees(azimuth), -np.degrees(plunge))
    np.testing.assert_allclose(found, 2 * np.abs(cosine), atol=1e-12)


def test_points_that_fix_no_plane():
    with pytest.raises(ol.InputError, match="one line"):
        ol.Plane.fit(plain.scattered(9, 3).assign(x=0, y=0))
    with pytest.warns(ol.DataWarning, match="poorly fixed"):
        ol.Plane.fit(plain.scattered(50, 3))
    with pytest.raises(ol.InputError, match="no column 'z'"):
        ol.Plane(0, 9).to_plane(plain.scattered(9))
    with pytest.raises(ol.InputError, match="'offset' already"):
        ol.Plane(0, 9).to_plane(plain.scattered(9, 3).assign(offset=1))
