import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import orelab as ol
from support import plain

pytestmark = pytest.mark.filterwarnings("ignore:Left out")
ODD = shapely.Polygon(
    [(5, 0), (95, 10), (60, 50), (99, 90), (0, 95)], [[(20, 20), (40, 25), (25, 45)]]
)


@given(
    st.integers(1, 40),
    st.integers(0, 999),
    st.sampled_from([0, 7e6]),
    st.sampled_from(["scattered", "grid", "line"]),
)
def test_areas_add_up_to_the_boundary_and_each_point_goes_to_its_nearest_sample(
    count, seed, shift, kind
):
    samples = plain.scattered(count, seed=seed)[["x", "y"]]
    samples = {
        "scattered": samples,
        "grid": (samples // 20 * 20).drop_duplicates(),
        "line": samples.assign(y=50.0),
    }[kind] + shift
    boundary = shapely.transform(ODD, lambda at: at + shift)
    polygons = ol.polygons_of_influence(samples, boundary)
    sections = ol.sectional_blocks(
        samples.assign(section=samples.x // 25, y=samples.y + 1e-3 * samples.index), boundary
    )
    for tiling in (
        polygons,
        sections,
        ol.blocks_within(ol.Blocks((shift, shift), 20, 5), boundary),
    ):
        assert tiling.area.sum() == pytest.approx(ODD.area, rel=1e-8)
        np.testing.assert_allclose(ol.overlap(tiling, polygons).sum(axis=1), tiling.area, atol=1e-5)
    probes = plain.places(plain.scattered(200, seed=1000)) + shift
    nearest = samples.index[cdist(probes, samples).argmin(axis=1)]
    inside = shapely.contains_xy(boundary, probes)
    for label, shape in polygons.outlines.items():
        assert (shapely.contains_xy(shape, probes) == (inside & (nearest == label))).all()


def test_sections_reach_halfway():
    samples = pd.DataFrame(
        {"x": [9, 11, 30, 70], "y": [80, 20, 50, 5], "line": [1, 1, 2, 3]}, [*"abcd"]
    )
    shapes = ol.sectional_blocks(samples, shapely.box(0, 0, 100, 100), by="line").outlines
    assert [shapes[name].bounds for name in "abcd"] == [
        (0, 50, 20, 100),
        (0, 0, 20, 50),
        (20, 0, 50, 100),
        (50, 0, 100, 100),
    ]


def test_a_sample_with_no_area_is_counted():
    with pytest.warns(ol.DataWarning, match="1 sample with no area"):
        ol.polygons_of_influence(pd.DataFrame({"x": [50, 900], "y": 70}), ODD)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: ol.polygons_of_influence(s.assign(z=1), ODD), "to_plane"),
        (lambda s: ol.polygons_of_influence(s.assign(x=1, y=1), ODD), "share a place"),
        (lambda s: ol.polygons_of_influence(s.assign(x=np.nan), ODD), "coordinates in every row"),
        (
            lambda s: ol.polygons_of_influence(s, [(0, 0), (9, 9), (9, 0), (0, 9)]),
            "'boundary' crosses",
        ),
        (lambda s: ol.sectional_blocks(s, ODD), "no column 'section'"),
        (lambda s: ol.sectional_blocks(s.assign(section=1, y=5), ODD), "must run along y"),
        (lambda s: ol.blocks_within(ol.Blocks((500, 500), 1, 2), ODD), "same coordinates"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ol.InputError, match=message):
        call(plain.scattered(5))
