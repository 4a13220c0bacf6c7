import numpy as np
import pandas as pd
import pytest
import shapely
from scipy.interpolate import LinearNDInterpolator

import orelab as ol
from orelab.core.errors import collecting

UTM = np.array([512_345.6, 7_012_345.7, 1234.5])


def frame(points):
    return pd.DataFrame(points, columns=[*"xyz"][: np.shape(points)[1]])


def kinds(caught):
    return {warning.kind: warning.count for warning in caught}


def test_scattered_points_against_scipy_at_utm_coordinates():
    random = np.random.default_rng(0)
    points, at = random.uniform(0, 500, (300, 3)), random.uniform(-50, 550, (5000, 2))
    found = ol.Surface.from_points(frame(points + UTM)).elevation(frame(at + UTM[:2]))
    expected = LinearNDInterpolator(points[:, :2], points[:, 2])(at) + UTM[2]
    assert 500 < np.isnan(expected).sum() < 2500
    np.testing.assert_allclose(found, expected, atol=1e-5, rtol=0)


def test_every_vertex_and_every_edge_is_covered():
    ground = ol.Surface.from_points(frame(np.random.default_rng(1).uniform(0, 90, (40, 3)) + UTM))
    corners = ground.vertices[ground.faces]
    for share in (0, 0.3, 0.5):
        on = (share * corners + (1 - share) * np.roll(corners, 1, axis=1)).reshape(-1, 3)
        np.testing.assert_allclose(ground.elevation(frame(on)), on[:, 2], atol=1e-5, rtol=0)


@pytest.mark.parametrize("step", [1, -1])
def test_a_grid_keeps_a_plane_up_to_its_very_edge(step):
    x, y = np.array([0, 10, 15, 40.0]), np.array([0, 5, 30.0])[::step]
    ground = ol.Surface.from_grid(x + UTM[0], y + UTM[1], 0.5 * x - 0.25 * y[:, None])
    at = ol.Blocks((-7.5, -7.5), 5, (11, 9)).to_frame()
    expected = (0.5 * at.x - 0.25 * at.y).where(at.x.between(0, 40) & at.y.between(0, 30))
    np.testing.assert_allclose(ground.elevation(at + UTM[:2]), expected, atol=1e-8)


def test_a_missing_node_takes_only_the_triangles_beside_it():
    z = np.ones((3, 3))
    z[1, 1] = np.nan
    ground = ol.Surface.from_grid([0, 1, 2], [0, 1, 2], z)
    assert ground.area == 2
    at = frame([(1, 1), (0.2, 0.2), (1.8, 0.2), (np.nan, 1)])
    assert ground.elevation(at).isna().tolist() == [True, False, False, True]


@pytest.mark.parametrize("toe", [10, 6], ids=["vertical", "overhanging"])
def test_a_wall_has_the_elevation_of_its_crest(toe):
    profile = [(0, 50), (10, 50), (toe, 20), (30, 20)]
    faces = [(k, k + 1, k + 2) for k in range(6)]
    pit = ol.Surface([(x, y, z) for x, z in profile for y in (0, 10)], faces)
    at = pd.DataFrame({"x": [8, 10, 10, 10.001], "y": [5, 5, 0, 5]})
    assert pit.elevation(at).tolist() == [50, 50, 50, 20]


@pytest.mark.parametrize(
    "flat",
    [
        np.random.default_rng(2).uniform(0, 100, (30, 2)),
        np.indices((4, 4)).reshape(2, -1).T * 30.0,
        np.outer([0, 3, 1, 7], [6, 8.0]),
        np.array([(0, 0), (50.0, 0)]),
        np.array([(20.0, 20)]),
    ],
    ids=["scattered", "a grid", "a line", "two", "one"],
)
def test_a_margin_is_level_with_the_nearest_part_of_the_edge(flat):
    slope, hull = np.array([0.2, -0.1]), shapely.MultiPoint(flat).convex_hull
    ground = ol.Surface.from_points(frame(np.c_[flat, flat @ slope] + UTM), margin=40)
    at = np.random.default_rng(3).uniform(-60, 160, (4000, 2))
    lines = shapely.shortest_line(hull, shapely.points(at))
    nearest, away = shapely.get_coordinates(lines)[::2], shapely.length(lines)
    found = ground.elevation(frame(at + UTM[:2])) - UTM[2]
    np.testing.assert_allclose(found[away <= 40], nearest[away <= 40] @ slope, atol=1e-6)
    assert found[away > 42].isna().all()


def test_repeated_and_missing_points():
    points = [(0, 0, 10), (0, 0, 14), (9, 0, 5), (9, 0, 5), (0, 9, 7), (3, 3, np.nan)]
    with collecting() as caught:
        ground = ol.Surface.from_points(frame(points))
    assert kinds(caught) == {"missing coordinates": 1, "points merged": 1}
    assert ground.vertices.tolist() == [[0, 0, 12], [0, 9, 7], [9, 0, 5]]


def test_collars_are_checked_and_counted():
    ground = ol.Surface.from_grid([0, 100], [0, 100], [[50, 60], [50, 60]])
    collars = pd.DataFrame(
        {"hole": [*"ABCDE"], "x": [10, 50, 100, 101, 5], "y": 0, "z": [53, 65, 57, 60, np.nan]}
    )
    with collecting() as caught:
        table = ground.check_collars(collars)
    assert table.status.tolist() == ["ok", "above", "below", "not covered", "no coordinates"]
    np.testing.assert_allclose(table.difference, [2, 10, -3, np.nan, np.nan])
    expected = {"collars off the ground": 2, "surface too small": 1, "missing coordinates": 1}
    assert kinds(caught) == expected


def test_drillholes_lie_on_the_surface_through_their_collars():
    collar = pd.DataFrame({"hole": [*"ABC"], "x": [0, 90, 0], "y": [0, 0, 70], "z": [5, 9, 2]})
    assay = pd.DataFrame({"hole": [*"ABC"], "from": 0, "to": 10, "au": 1.0})
    survey = pd.DataFrame({"hole": [*"ABC"], "depth": 0, "azimuth": 0, "dip": -90})
    holes = ol.Drillholes(collar, survey, assay, dips="negative down")
    table = ol.Surface.from_points(holes).check_collars(holes, tolerance=0)
    assert table.hole.tolist() == [*"ABC"] and table.ground.tolist() == [5, 9, 2]


def test_each_place_is_on_one_side():
    contact = ol.Surface.from_grid([0, 10], [0, 10], [[5, 5], [5, 5]])
    at = frame([(1, 1, 4), (1, 1, 5), (1, 1, 6), (11, 1, 6), (1, 1, np.nan)])
    with collecting() as caught:
        assert contact.above.contains(at).tolist() == [False, True, True, False, False]
        assert contact.below.contains(at).tolist() == [True, False, False, True, False]
    assert kinds(caught) == {"missing coordinates": 1, "surface too small": 1}


def test_the_share_below_a_surface():
    ground = ol.Surface.from_grid([0, 20], [0, 10], [[0, 10], [0, 10]])
    grid = ol.Blocks((0, 0, 0), 10, (2, 1, 1), points=20)
    assert ol.share_inside(grid, ground).tolist() == [0.25, 0.75]
    assert ol.share_inside(grid, ground.above).tolist() == [0.75, 0.25]
    with pytest.warns(ol.DataWarning, match="does not cover 1 target"):
        assert ol.share_inside(ol.Blocks((20, 0, 90), 10, 1), ground).tolist() == [1]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ol.Surface.from_points(frame([(0, 0), (1, 0), (0, 1)])), "no column 'z'"),
        (lambda: ol.Surface.from_points(frame(np.outer(range(5), [3, 4, 1]) + UTM)), "one line"),
        (lambda: ol.Surface.from_points(frame([(0, 0, 1)])), "one place"),
        (lambda: ol.Surface.from_points(frame([(0, 0, np.nan)])), "None of the points"),
        (lambda: ol.Surface.from_points(frame(np.eye(3) * 1e30)), "on no map"),
        (lambda: ol.Surface.from_points(frame(np.eye(3)), margin=-1), "margin"),
        (lambda: ol.Surface.from_grid([0, 1, 2], [0, 1], np.ones((3, 2))), r"\(2, 3\), not"),
        (lambda: ol.Surface.from_grid([0, 2, 1], [0, 1], np.ones((2, 3))), "rise or fall"),
        (lambda: ol.Surface.from_grid([0, 1], [0, 1], np.full((2, 2), np.nan)), "missing"),
        (
            lambda: ol.share_inside(ol.Blocks((0, 0), 1, 1), ol.Surface(np.eye(3), [(0, 1, 2)])),
            "3D",
        ),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(ol.InputError, match=message):
        make()
