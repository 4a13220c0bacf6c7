import numpy as np
import pandas as pd
import pytest

import orelab as ol
from orelab import plots

WEDGE = ol.Solid.from_sections({0: [(0, 0), (30, 0), (0, 20)], 40: [(0, 0), (30, 0), (0, 20)]})
GRID = WEDGE.grid(10)
SAMPLES = pd.DataFrame({"x": [103, 80, 300], "y": [210, 190, 0], "au": [1.0, 2, 3]})


def test_a_wireframe_marks_its_problems():
    assert not plots.wireframe(WEDGE).lines
    torn = ol.Solid(WEDGE.vertices, WEDGE.faces[1:])
    (marks,) = plots.wireframe(torn).lines
    np.testing.assert_array_equal(np.transpose(marks.get_data_3d()), torn.problems[[*"xyz"]])


@pytest.mark.parametrize(("axis", "across", "up"), ["xyz", "yxz", "zxy"])
def test_a_section_shows_the_blocks_that_it_cuts(axis, across, up):
    blocks = GRID.to_frame().assign(share=np.linspace(0, 1, len(GRID)))
    ax = plots.solid_section(WEDGE, 12, axis, blocks=GRID, shares=blocks.share[::-1])
    expected = blocks[blocks[axis] == 15].pivot_table("share", up, across)
    np.testing.assert_array_equal(ax.collections[0].get_array(), expected)
    assert (ax.get_xlabel(), ax.get_ylabel()) == (f"{across} (m)", f"{up} (m)")
    assert ax.patches[0].get_path().get_extents().extents == pytest.approx(
        WEDGE.section(12, axis).bounds
    )


def test_a_search_is_drawn_along_its_azimuth():
    search = ol.Search(radius=ol.Ellipsoid(80, 40, azimuth=30), max_per_octant=1)
    centre = ol.Points(pd.DataFrame({"x": [100], "y": [200]}))
    used = ol.inverse_distance_weights(SAMPLES, "au", centre, search)
    ax = plots.search_map(SAMPLES, used, (100, 200), search)
    _, rim, long, short, _ = (line.get_xydata() - (100, 200) for line in ax.lines)
    along, across = np.array([1, 3**0.5]) / 2, np.array([3**0.5, -1]) / 2
    np.testing.assert_allclose(np.hypot(rim @ along / 80, rim @ across / 40), 1)
    np.testing.assert_allclose(np.abs([long @ along, short @ across]), [[80, 80], [40, 40]])
    np.testing.assert_array_equal(ax.collections[0].get_offsets(), SAMPLES[["x", "y"]][:2])


@pytest.mark.parametrize("search", [ol.Search(max_per_octant=1), ol.Search(radius=1)])
def test_a_search_with_no_radius_or_no_samples(search):
    used = ol.inverse_distance_weights(SAMPLES, "au", ol.Points(SAMPLES[:1] + 5), search)
    ax = plots.search_map(SAMPLES, used, (108, 215), search)
    assert len(ax.collections[0].get_offsets()) == len(used)
    assert np.mean(ax.get_xlim()) == pytest.approx(108)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plots.wireframe(WEDGE, ax=plots.panels(1)[0]), "3D"),
        (lambda: plots.solid_section(WEDGE, 50), "y is 0 to 40"),
        (lambda: plots.solid_section(WEDGE, 5, shares=[1]), "a 3D block model or grid"),
        (lambda: plots.solid_section(WEDGE, 5, blocks=GRID, shares=[1]), "each of the 24"),
        (
            lambda: plots.solid_section(WEDGE, 30, blocks=ol.Blocks((0, 0, 0), 9, 1), shares=[1]),
            "blocks: y",
        ),
        (lambda: plots.search_map(SAMPLES.assign(z=0), SAMPLES, (0, 0), ol.Search()), "2D"),
        (lambda: plots.search_map(SAMPLES, SAMPLES, (0, 0), ol.Search()), "'weight'"),
    ],
)
def test_bad_input(draw, message):
    with pytest.raises(ol.InputError, match=message):
        draw()
