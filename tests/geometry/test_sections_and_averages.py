import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab.geometry.rotation import rotation

LINES = pd.DataFrame(
    {
        "line": ["a", "b"],
        "x_from": [0, 9],
        "y_from": 0,
        "z_from": 5,
        "x_to": [8, 9],
        "y_to": [4, 6],
        "z_to": [5, -1],
    }
)


def test_samples_are_spread_along_their_own_lines_in_order():
    samples = pd.DataFrame({"line": ["b", "a", "b", "c", "a", "b", None]}, index=[7] * 7)
    with pytest.warns(ol.DataWarning, match="2 samples.*'c'"):
        placed = ol.place_along_lines(samples, LINES)[["x", "y", "z"]]
    lost = [np.nan] * 3
    np.testing.assert_allclose(
        placed, [[9, 1, 4], [2, 1, 5], [9, 3, 2], lost, [6, 3, 5], [9, 5, 0], lost]
    )
    assert list(samples) == ["line"]
    with pytest.raises(ol.InputError, match="more than once: 'a'"):
        ol.place_along_lines(samples, LINES.assign(line="a"))


def test_true_area_undoes_a_projection():
    down_dip, along_strike, _ = rotation(110, -55)  # A unit square that strikes 020.
    on_a_north_section = abs(np.linalg.det([down_dip[1:], along_strike[1:]]))
    assert ol.true_area(on_a_north_section, -55, strike_offset=20) == pytest.approx(1)
    with pytest.raises(ol.InputError, match="edge on"):
        ol.true_area(1, dip=0)


def test_true_areas_of_poura_as_published():
    table = ol.datasets.load("poura_blocks")
    np.testing.assert_allclose(
        ol.true_area(table.apparent_area_m2, 70), table.true_area_m2, atol=1.1
    )


@pytest.mark.parametrize("corner", [0.5, 1])  # Nodes inside the blocks, and on their edges.
def test_grids_loose_blocks_and_polygons_agree_with_a_reshape(corner):
    nodes = ol.datasets.load("walker_lake_exhaustive")
    expected = nodes.sort_values(["y", "x"]).v.to_numpy().reshape(10, 30, 13, 20).mean(axis=(1, 3))
    grid = ol.Blocks((corner, corner), (20, 30), (13, 10))
    box = np.array([(-10, -15), (10, -15), (10, 15), (-10, 15)])
    boxes = ol.Polygons(dict(enumerate(grid.to_frame().to_numpy()[:, None] + box)), spacing=10)
    for targets in (grid, ol.Blocks.at(grid.to_frame(), grid.size), boxes):
        np.testing.assert_allclose(ol.average(nodes, "v", targets), expected.ravel())


def test_realisations_in_3d_and_an_empty_block():
    fine = ol.Blocks((0, 0, 0), 1, 4)
    nodes = fine.to_frame().join(ol.gaussian_field(fine, ol.Nugget(1), 2))
    with pytest.warns(ol.DataWarning, match="1 target"):
        means = ol.average(nodes, [0, 1], ol.Blocks((0, 0, 0), (4, 4, 2), (1, 1, 3)))
    np.testing.assert_allclose(means[:2], nodes.groupby(nodes.z > 2)[[0, 1]].mean())
    assert means.loc[2].isna().all()
