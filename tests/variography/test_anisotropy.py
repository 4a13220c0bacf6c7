import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import cosdg, sindg

import orelab as ol
from orelab.geometry.rotation import rotation
from support import plain
from support.gstat import agrees


def line(azimuth, plunge):
    return np.array(
        [sindg(azimuth) * cosdg(plunge), cosdg(azimuth) * cosdg(plunge), -sindg(plunge)]
    )


def in_plane(strike, dip, pitch):
    return cosdg(pitch) * line(strike, 0) + sindg(pitch) * line(strike + 90, dip)


@pytest.mark.parametrize("plane", [None, ol.Plane(120, 90), ol.Plane(210, 35)])
def test_each_cell_of_a_map_equals_a_loop_over_all_pairs(plane):
    samples = plain.scattered(400, 3)
    fan = ol.variogram_map(samples, "au", 15, 3, plane=plane, sectors=6, tolerance=20)
    i, j = np.triu_indices(len(samples), 1)
    lags = plain.places(samples)[i] - plain.places(samples)[j]
    distance = np.linalg.norm(lags, axis=1)
    halves = (samples.au.to_numpy()[i] - samples.au.to_numpy()[j]) ** 2 / 2
    assert set(fan.angle) == {0, 30, 60, 90, 120, 150}
    for cell in fan.itertuples():
        axis = in_plane(*((plane.strike, -plane.dip) if plane else (0, 0)), cell.angle)
        inside = abs(lags @ axis) >= cosdg(20) * distance
        inside &= (distance > cell.lower) & (distance <= cell.upper)
        assert (cell.pairs, cell.gamma) == pytest.approx((inside.sum(), halves[inside].mean()))


@pytest.mark.parametrize("azimuth", [3, 47, 90, 166])
def test_the_most_continuous_direction_of_an_exact_map(azimuth):
    model = ol.Spherical(1, ol.Ellipsoid(100, 30, azimuth=azimuth))
    cells = [(a, h) for a in range(0, 180, 10) for h in (10, 20, 40)]
    fan = pd.DataFrame(cells, columns=["angle", "upper"]).assign(pairs=50)
    fan["gamma"] = [float(model.gamma(h, ol.Direction(a))) for a, h in cells]
    assert ol.most_continuous(fan) == pytest.approx(azimuth, abs=0.5)


@pytest.mark.slow
def test_three_maps_find_the_attitude_of_a_known_field():
    """Within three standard errors, over twenty lodes.

    What a map sees is the ellipsoid's section, whose long axis is only near the strike or the dip.
    """
    major, middle, pole = in_plane(30, 60, 40), in_plane(30, 60, 130), line(300, 30)
    reduce, turn = np.array([major / 100, middle / 50, pole / 20]), np.arange(0, 180, 0.1)
    sections = [[in_plane(*plane, a) for a in turn] for plane in [(0, 0), (120, 90), (30, 60)]]
    truth = turn[np.linalg.norm(sections @ reduce.T, axis=2).argmin(axis=1)]
    found = []
    for seed in range(20):
        lode = ol.teaching.DippingLode(seed)
        samples = lode.samples.assign(log=np.log(lode.samples.au))
        planes = None, ol.Plane(120, 90), lode.PLANE
        fans = [ol.variogram_map(samples, "log", 10, 7, plane=plane) for plane in planes]
        found.append([ol.most_continuous(fan) for fan in fans])
    errors = np.std(found, axis=0, ddof=1) / np.sqrt(len(found))
    assert (errors < 3).all()
    assert (abs(np.mean(found, axis=0) - truth) < 3 * errors).all(), (np.mean(found, 0), truth)


def test_the_downhole_variogram_pairs_within_holes_only(drillholes):
    drillholes[["x", "y"]] += np.array([500_000, 7_000_000])
    ours = ol.downhole_variogram(drillholes, "grade", lag=12, lags=5)
    both = drillholes.reset_index().merge(drillholes.reset_index(), on="hole")
    both = both[both.index_x < both.index_y]
    distance = np.sqrt(sum((both[f"{c}_x"] - both[f"{c}_y"]) ** 2 for c in "xyz"))
    halves = ((both.grade_x - both.grade_y) ** 2 / 2)[distance <= 66]
    bins = halves.groupby(np.ceil(distance / 12 - 0.5 - 1e-7))
    assert ours.pairs.tolist() == bins.size().tolist()
    agrees(ours.gamma, bins.mean())


def test_holes_with_one_sample_do_not_set_the_downhole_lag():
    single = pd.DataFrame({"hole": range(1, 9), "x": np.arange(1, 9) * 50, "y": 0, "au": 1})
    long = pd.DataFrame({"hole": 0, "x": 0, "y": [0, 2, 4], "au": [1, 2, 4]})
    table = ol.downhole_variogram(pd.concat([single, long]), "au")
    assert table.to_numpy().tolist() == [[2, 1.25, 2], [4, 4.5, 1]]


angles = st.integers(0, 359), st.integers(0, 90), st.integers(0, 179)


@given(*angles)
def test_an_ellipsoid_in_a_plane_has_its_pitch_and_its_pole(strike, dip, pitch):
    shape = ol.Plane(strike, dip).ellipsoid(3, 2, 1, pitch)
    major, _, minor = rotation(shape.azimuth, shape.dip, shape.rake)
    assert abs(major @ in_plane(strike, dip, pitch)) == pytest.approx(1)
    assert abs(minor @ line(strike - 90, 90 - dip)) == pytest.approx(1)
    assert sindg(-shape.dip) == pytest.approx(sindg(dip) * sindg(pitch), abs=1e-7)


@given(st.integers(0, 359), st.integers(-90, 90), st.integers(-180, 180))
def test_any_ellipsoid_goes_to_a_plane_and_back(azimuth, dip, rake):
    plane, pitch = ol.Plane.of_ellipsoid(ol.Ellipsoid(3, 2, 1, azimuth=azimuth, dip=dip, rake=rake))
    back = plane.ellipsoid(3, 2, 1, pitch)
    cosines = rotation(azimuth, dip, rake) @ rotation(back.azimuth, back.dip, back.rake).T
    np.testing.assert_allclose(abs(cosines), np.eye(3), atol=1e-6)


def test_bad_input_is_named():
    flat = plain.scattered(30).assign(hole=range(30))
    calls = {
        "no z column": lambda: ol.variogram_map(flat, "au", plane=ol.Plane(0, 60)),
        "ol.Plane": lambda: ol.variogram_map(flat, "au", plane=(0, 60)),
        "sectors": lambda: ol.variogram_map(flat, "au", sectors=2),
        "No pair": lambda: ol.variogram_map(flat, "au", 1e-4),
        "two places": lambda: ol.variogram_map(flat[:1], "au"),
        "three directions": lambda: ol.most_continuous(ol.variogram_map(flat[:2], "au", 100)),
        "'angle'": lambda: ol.most_continuous(ol.variogram(flat, "au")),
        "No hole has two": lambda: ol.downhole_variogram(flat, "au"),
        "'hole'": lambda: ol.downhole_variogram(flat.drop(columns="hole"), "au"),
        "longer lag": lambda: ol.downhole_variogram(flat.assign(hole=1), "au", 1e-4),
    }
    for message, call in calls.items():
        with pytest.raises(ol.InputError, match=message):
            call()


@pytest.mark.parametrize(("measure", "level"), [("variogram", 601.25), ("madogram", 12.5)])
def test_a_downhole_variogram_can_be_standardised(measure, level):
    holes = pd.DataFrame({"hole": [*"aabb"], "x": [0, 0, 2, 2], "y": [0, 2] * 2})
    holes["au"] = [1, 3, 50, 52]
    plain = ol.downhole_variogram(holes, "au", measure=measure)
    scaled = ol.downhole_variogram(holes, "au", measure=measure, standardise=True)
    assert scaled.gamma.item() == pytest.approx(plain.gamma.item() / level)
