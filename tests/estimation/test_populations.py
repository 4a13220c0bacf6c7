import numpy as np
import pandas as pd
import pytest

import orelab as ol
from support import plain
from support.gstat import NEST3, agrees, reference

EVEN = ol.Part(ol.Nugget(1))
FAR = ol.Blocks((0, 0), 5, 1)


def test_the_published_block_of_deutsch_1989():
    """Its variograms are not known, so its weights are taken as printed."""
    holes = ol.datasets.load("eastmain_block_example").eval("content = thickness_m * grade_gpt")
    thickness, share = (
        holes.thickness_weight @ holes.thickness_m,
        holes.indicator_weight @ holes.indicator,
    )
    low = holes.low_weight @ holes.content
    assert (round(thickness, 5), round(share, 3), round(low, 3)) == (1.63426, 0.228, 24.797)
    # Equal weights on 1,000 samples with that share and that low mean put the library in its place.
    samples = plain.scattered(1000).assign(
        au=np.where(np.arange(1000) < round(1000 * share), 61, low)
    )
    block = ol.krige_two_populations(samples, "au", FAR, 60, proportion=EVEN, low=EVEN, high=130)
    mined = ol.vein_inventory(
        ol.blocks_within(FAR, [(0, 0), (5, 0), (0, 5)]),
        thickness=thickness,
        accumulation=block.estimate,
        density=1,
        min_width=1.5,
    )
    assert round(mined.grade[0], 2) == 29.85


@pytest.mark.filterwarnings("ignore:Raised to 0")
def test_the_proportion_is_gstats_indicator_kriging(walker):
    expected = reference("indicator_kriging")
    part = ol.Part(ol.Nugget(0.1) + ol.Spherical(0.14, ol.Ellipsoid(50, 25, azimuth=166)))
    result = ol.krige_two_populations(
        walker, "V", ol.Points(expected), 500, proportion=part, low=EVEN
    )
    agrees(result.proportion, (1 - expected.filter(like="500").iloc[:, 0]).clip(0, 1))


@pytest.mark.filterwarnings("ignore:Raised to 0")
def test_each_part_has_its_own_model_and_search():
    samples, blocks = plain.scattered(80, 3), ol.Blocks((20, 20, 20), 30, 2, points=2)
    parts = {
        "proportion": ol.Part(NEST3, ol.Search(20)),
        "low": ol.Part(ol.Spherical(1, 40), ol.Search(9)),
        "high": ol.Part(ol.Exponential(1, 90), ol.Search(4)),
    }
    sets = {
        "proportion": samples.assign(au=1.0 * (samples.au > 2.4)),
        "low": samples.query("au <= 2.4"),
        "high": samples.query("au > 2.4"),
    }
    for label, row in ol.krige_two_populations(samples, "au", blocks, 2.4, **parts).iterrows():
        points, found = plain.places(blocks.points_of(label)), {}
        for name, part in parts.items():
            distance = np.linalg.norm(plain.places(sets[name]) - points.mean(axis=0), axis=1)
            near = sets[name].iloc[np.argsort(distance)[: part.search.max_samples]]
            found[name] = plain.krige(plain.places(near), near.au, points, part.model)[0]
        share = np.clip(found["proportion"], 0, 1)
        assert row.estimate == pytest.approx(share * found["high"] + (1 - share) * found["low"])


def test_with_equal_weights_it_is_the_plain_mean_and_a_tie_is_low():
    samples = pd.DataFrame({"x": range(4), "y": 0, "au": [1, 60, 61, 500]})
    row = ol.krige_two_populations(samples, "au", FAR, 60, proportion=EVEN, low=EVEN).loc[0]
    assert (row.proportion, row.low, row.estimate) == pytest.approx((0.5, 30.5, samples.au.mean()))


def test_a_part_that_fails_matters_only_where_it_is_needed():
    samples = pd.DataFrame({"x": [0, 1, 100, 101, 200, 201], "y": 0, "au": [1, 3, 1, 90, 70, 80]})
    near, strict = (ol.Part(ol.Nugget(1), ol.Search(min_samples=n, radius=9)) for n in (1, 2))
    targets = ol.Points(pd.DataFrame({"x": [2, 102, 202, 900], "y": 0}))
    result = ol.krige_two_populations(
        samples, "au", targets, 60, proportion=near, low=near, high=strict
    )
    np.testing.assert_allclose(result.estimate, [2, np.nan, 75, np.nan])
    assert result.status.tolist() == ["ok", "too few samples"] * 2


def test_a_threshold_beyond_all_the_samples_and_a_bad_row():
    samples = pd.DataFrame({"x": range(3), "y": 0, "au": [1, 3, np.nan]})
    with pytest.warns(ol.DataWarning) as caught:
        assert (
            ol.krige_two_populations(samples, "au", FAR, 9, proportion=EVEN, low=EVEN).estimate[0]
            == 2
        )
    assert [str(warning.message)[:9] for warning in caught] == ["Left out ", "No sample"]
    assert (
        ol.krige_two_populations(samples[:2], "au", FAR, 0, proportion=EVEN, low=EVEN).estimate[0]
        == 2
    )
    with pytest.raises(ol.InputError, match="above the threshold"):
        ol.krige_two_populations(samples[:2], "au", FAR, 9, proportion=EVEN, low=EVEN, high=5)
    with pytest.raises(ol.InputError, match=r"ol\.Part"):
        ol.krige_two_populations(samples, "au", FAR, 9, proportion=ol.Nugget(1), low=EVEN)
