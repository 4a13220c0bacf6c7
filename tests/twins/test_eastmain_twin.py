"""The twin against the inputs in Deutsch (1989)."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import orelab as ol
from orelab.twins import EastmainTwin, eastmain
from support.chance import within_sampling_error

every_texture = pytest.mark.parametrize("texture", EastmainTwin.TEXTURES)


@every_texture
@pytest.mark.slow
def test_its_holes_are_like_the_published_ones_and_fair_to_its_truth(texture):
    twins = [eastmain(seed, texture) for seed in range(300)]
    holes, paper = (
        pd.concat(t.intercepts for t in twins),
        ol.datasets.load("eastmain_block_example"),
    )
    moments = ["mean", "std"]
    np.testing.assert_allclose(
        holes.thickness.agg(moments), paper.thickness_m.agg(moments), rtol=0.1
    )
    assert holes.accumulation[holes.accumulation > 60].mean() == pytest.approx(130, rel=0.1)
    assert stats.ks_2samp(paper.thickness_m * paper.grade_gpt, holes.accumulation).pvalue > 0.05
    for name in ("thickness", "accumulation"):
        within_sampling_error([t.intercepts[name].mean() - t.truth[name].mean() for t in twins], 0)


@every_texture
@pytest.mark.parametrize("seed", range(5))
def test_its_tables_are_clean_and_give_its_intercepts(seed, texture):
    twin = eastmain(seed, texture)
    holes = ol.Drillholes(twin.collar, twin.survey, twin.assay, dips="negative down")
    assert holes.problems.empty
    found = holes.intercepts("au", twin.PLANE, within={"rock": "chert"})
    flat = twin.PLANE.to_plane(found).set_index("hole").rename(columns={"au": "grade"})
    np.testing.assert_allclose(flat[["x", "y"]], twin.intercepts[["x", "y"]], atol=0.02)
    names = ["thickness", "grade", "accumulation"]
    np.testing.assert_allclose(flat[names], twin.intercepts[names])
    fitted = ol.Plane.fit(found)
    assert abs(fitted.strike - 34) < 5 and abs(fitted.dip + 35) < 5 and 0.5 < flat.offset.std() < 5
    assert twin.blocks.area.sum() == pytest.approx(twin.BOUNDARY.area)
