from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import orelab as ol
from support import plain

MODEL = ol.Nugget(1) + ol.Spherical(1, 40)


def by_brute_force(samples, centre, search):
    lags = plain.reduced(plain.places(samples) - centre, search.radius or 1e9)
    distance, taken, in_hole, in_octant = np.linalg.norm(lags, axis=1), [], Counter(), Counter()
    for i in np.argsort(distance):
        hole, octant = samples.hole[i], tuple(lags[i] >= 0)
        full = in_hole[hole] == search.max_per_hole or in_octant[octant] == search.max_per_octant
        if distance[i] <= 1 and not full:
            taken.append(i)
            in_hole[hole] += 1
            in_octant[octant] += 1
    return sorted(taken[: search.max_samples])


@st.composite
def searches(draw):
    dimension = draw(st.sampled_from([2, 3]))
    shape = ol.Ellipsoid(70, 25, azimuth=40)
    if dimension == 3:
        shape = ol.Ellipsoid(90, 50, 25, azimuth=40, dip=-30, rake=20)
    return dimension, ol.Search(
        max_samples=draw(st.sampled_from([None, 1, 5, 24, 140])),
        radius=draw(st.sampled_from([None, 8, 35, shape])),
        max_per_hole=draw(st.sampled_from([None, 1, 3])),
        max_per_octant=draw(st.sampled_from([None, 1, 4])),
    )


@given(searches(), st.sampled_from([1, 12, 13, 25, 97, 400]), st.integers(0, 1000))
@pytest.mark.slow
def test_the_tree_finds_what_brute_force_finds(drawn, count, seed):
    dimension, search = drawn
    samples, targets = plain.scattered(count, dimension, seed), plain.scattered(4, dimension, 5000)
    points = ol.Points(targets * 1.3 - 15)
    counts = ol.krige(samples, "au", points, MODEL, search).samples
    for label, centre in enumerate(plain.places(points.to_frame())):
        expected = by_brute_force(samples, centre, search)
        why = ol.explain(samples, "au", points, MODEL, search, target=label)
        assert sorted(why.samples.index) == expected
        assert counts[label] == len(expected)


@pytest.mark.parametrize("quota", [{}, {"max_per_octant": 2}])
@pytest.mark.parametrize("origin", [(0, 0), (500_000.1, 7_000_000.3)])
def test_ties_on_a_regular_grid_break_the_same_way_in_any_order_and_place(quota, origin):
    def kriged(corner, seed):
        samples = ol.Blocks(corner, 1.1, 12).to_frame().assign(au=plain.scattered(144).au)
        shuffled, targets = samples.sample(frac=1, random_state=seed), np.add(corner, 0.55)
        return ol.krige(shuffled, "au", ol.Blocks(targets, 1.1, 11), MODEL, ol.Search(6, **quota))

    np.testing.assert_allclose(kriged(origin, 1).estimate, kriged((0, 0), 2).estimate, rtol=1e-7)


def test_a_sample_exactly_at_the_radius_is_inside():
    samples = pd.DataFrame({"x": [0.3, 0.6], "y": [0.4, 0.8], "au": [1, 2]})
    origin = ol.Points(pd.DataFrame({"x": [0], "y": [0]}))
    assert ol.krige(samples, "au", origin, MODEL, ol.Search(radius=0.5)).samples[0] == 1


def test_a_target_without_a_list_is_not_estimated():
    lists = ol.SampleLists({0: [1, 2, 2], 2: [4], 3: []}, min_samples=2)
    result = ol.krige(plain.scattered(9), "au", ol.Blocks((0, 0), 50, 2), MODEL, lists)
    assert result.samples.tolist() == [2, 0, 1, 0]
    assert result.status.tolist() == ["ok"] + ["too few samples"] * 3


@pytest.mark.parametrize(
    ("search", "message"),
    [
        (ol.Search(max_per_hole=2), "no column 'hole'"),
        (ol.Search(min_samples=5, max_per_octant=1), "max_per_octant allows"),
        (ol.SampleLists({0: [1, 77]}), "names 77"),
        (ol.SampleLists({"0": [1]}), "No list"),
        (16, "search must be an ol.Search"),
    ],
)
def test_a_search_that_cannot_work_is_refused(search, message):
    samples = plain.scattered(9).drop(columns="hole")
    with pytest.raises(ol.InputError, match=message):
        ol.krige(samples, "au", ol.Blocks((0, 0), 50, 2), MODEL, search)


def test_a_list_for_no_target_is_reported():
    with pytest.warns(ol.DataWarning, match="1 list for no target: '9'"):
        lists = ol.SampleLists({0: [1], 9: [2]})
        ol.krige(plain.scattered(9), "au", ol.Blocks((0, 0), 50, 1), MODEL, lists)


@pytest.mark.parametrize(
    "quotas",
    [{}, {"max_per_hole": 3}, {"max_per_octant": 2}, {"max_per_hole": 20, "max_per_octant": 3}],
)
def test_a_query_does_not_depend_on_the_one_before(quotas):
    """Each starts from the last one's radius, so jump between a dense cluster and empty ground."""
    cluster, sparse = plain.scattered(1500, 3), plain.scattered(60, 3, 1)
    cluster[["x", "y", "z"]] /= 1000
    samples, search = pd.concat([cluster, sparse], ignore_index=True), ol.Search(12, **quotas)
    places = pd.concat(
        [cluster[:6][["x", "y", "z"]] * 1.01, plain.scattered(6, 3, 2)[["x", "y", "z"]] * 9]
    )
    points = ol.Points(places.sort_index(kind="stable").reset_index(drop=True))
    means = ol.inverse_distance(samples, "au", points, search, power=0).estimate
    expected = [
        samples.au[by_brute_force(samples, at, search)].mean()
        for at in plain.places(points.to_frame())
    ]
    np.testing.assert_allclose(means, expected, rtol=1e-12)


@pytest.mark.parametrize(("per_hole", "per_octant"), [(4, None), (4, 3), (2, 5), (17, 17)])
def test_quotas_among_closely_sampled_holes(per_hole, per_octant):
    """A shell then holds far more of each hole than can be taken, and is thinned before sorting."""
    rng, depths = np.random.default_rng(0), np.arange(0, 60, 0.5)
    holes = rng.random((20, 1, 3)) * (100, 100, 1) + depths[:, None] * rng.normal(
        1, 0.3, (20, 1, 3)
    )
    samples = pd.DataFrame(holes.reshape(-1, 3), columns=["x", "y", "z"])
    samples = samples.assign(hole=np.arange(20).repeat(len(depths)), au=rng.random(len(samples)))
    search = ol.Search(24, radius=80, max_per_hole=per_hole, max_per_octant=per_octant)
    centres = rng.uniform((20, 20, 0), (130, 130, 60), (12, 3))
    points = ol.Points(pd.DataFrame(centres, columns=["x", "y", "z"]))
    means = ol.inverse_distance(samples, "au", points, search, power=0).estimate
    expected = [samples.au[by_brute_force(samples, at, search)].mean() for at in centres]
    np.testing.assert_allclose(means, expected, rtol=1e-12)
